//! The page of the differences between two runs.

use maud::{Markup, html};
use wardrop_network::Model;

use crate::congestion::{BAND_NAMES, coloured, histogram, over_capacity, swatch};
use crate::map::{Map, Paint};
use crate::number::{counted, percent, plain, precise, scientific, signed};
use crate::page::{badge, link_cells, notes, page, ranked, tile, warnings_badge};
use crate::plot::convergence;
use crate::{Error, Run};

/// Whether two runs were converged well enough for their differences to mean anything, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The differences stand clear of the runs' own error.
    Sound(String),
    /// They may be noise.
    Doubtful(String),
}

/// The page of what changed from the first named run to the second, as the text of an HTML file that needs no other.
///
/// `model` has the links of both runs. Only its names, its shapes and its zones are read, and it need not be valid. A
/// flow is NaN where a run lacks the link. Totals are paired by their labels.
///
/// # Errors
/// If a list of a run has not one value for each link, or a link ends at a node that the model lacks.
pub fn comparison(title: &str, model: &Model, runs: [(&str, &Run); 2], verdict: Verdict) -> Result<String, Error> {
    let [(base_name, base), (build_name, build)] = runs;
    base.check(model)?;
    build.check(model)?;
    let changes = changes(&base.flows, &build.flows);
    let map = map(model, base, build, &changes);
    let (Verdict::Sound(reason) | Verdict::Doubtful(reason)) = &verdict;
    let top = html! {
        header {
            div {
                h1 { (title) }
                p {
                    "Base: " bdi { (base_name) } " · Build: " bdi { (build_name) }
                    " · " (counted(model.links().len(), "link"))
                }
            }
            div.badges {
                (warnings_badge(&[base, build]))
                @for outcome in [base, build].into_iter().flat_map(|run| &run.outcome) {
                    @if !outcome.is_solved() { (badge(outcome)) }
                }
            }
        }
        p.banner.warn[matches!(verdict, Verdict::Doubtful(_))] #verdict { (reason) }
        (headlines(base, build, &changes))
    };
    let table = |heading, sign: f64| {
        let links = ranked(changes.iter().map(|change| sign * change));
        link_table(heading, model, [base, build], &changes, &links, map.is_some())
    };
    let rest = html! {
        div #rises { (table("Largest rises in flow", 1.0)) }
        div #falls { (table("Largest falls in flow", -1.0)) }
        div.columns {
            (totals(base, build))
            (demand(base, build))
            (bands(base, build))
            (convergence(&[("Base", &base.gaps), ("Build", &build.gaps)]))
        }
        div.columns #notes {
            (notes("Warnings and assumptions of the base", base))
            (notes("Warnings and assumptions of the build", build))
        }
    };
    Ok(page(title, &top, map.as_ref(), &rest))
}

/// The change on each link. A link that a run lacks carries nothing in it.
fn changes(base: &[f64], build: &[f64]) -> Vec<f64> {
    let carried = |flow: f64| if flow.is_nan() { 0.0 } else { flow };
    base.iter().zip(build).map(|(&base, &build)| carried(build) - carried(base)).collect()
}

/// The values that both runs have under one name.
fn paired<'a, T>(base: &'a [(String, T)], build: &'a [(String, T)]) -> impl Iterator<Item = (&'a str, &'a T, &'a T)> {
    base.iter().filter_map(|(name, before)| {
        build.iter().find(|other| other.0 == *name).map(|(_, after)| (name.as_str(), before, after))
    })
}

fn map<'a>(model: &'a Model, base: &Run, build: &Run, total_changes: &[f64]) -> Option<Map<'a>> {
    let mut map = Map::new(model)?;
    let mut change = |label, unit, before: &[f64], changes: &[f64]| {
        // The floor keeps mere rounding from being drawn at full width.
        let scale = map.scale(changes).max(map.scale(before) / 100.0);
        map.layer(label, unit, changes, scale, Paint::Change);
    };
    change("Change in flow".into(), "car units", &base.flows, total_changes);
    for (name, before, after) in paired(base.distinct_classes(), &build.classes) {
        change(format!("Change in class: {name}"), "vehicles", before, &changes(before, after));
    }
    for (name, before, after) in paired(&base.selections, &build.selections) {
        change(format!("Change in select link: {name}"), "flow", before, &changes(before, after));
    }
    let scale = map.scale(&base.flows).max(map.scale(&build.flows));
    for (name, run) in [("Base", base), ("Build", build)] {
        let ratios = map.column(format!("{name} volume / capacity"), &run.ratios);
        map.layer(format!("{name} flow"), "car units", &run.flows, scale, Paint::Congestion { ratios });
        map.column(format!("{name} time"), &run.times);
    }
    Some(map)
}

fn headlines(base: &Run, build: &Run, changes: &[f64]) -> Markup {
    let changed = |label: &str, before: f64, after: f64| {
        let change = if after == before { "No change".into() } else { signed(plain(after - before)) };
        tile(label, &change, &format!("{} → {}", plain(before), plain(after)))
    };
    let largest = |sign: f64| changes.iter().fold(0.0, |most: f64, change| most.max(sign * change)) * sign;
    html! {
        dl.tiles {
            @if let Some((label, &before, &after)) = paired(&base.totals, &build.totals).next() {
                @let note = format!("{} → {}", plain(before), plain(after));
                (tile(label, &signed(percent(after - before, before.abs())), &note))
            }
            @if let Some((before, after)) = base.demand.zip(build.demand) {
                (changed("Trips assigned", before.assigned, after.assigned))
            }
            (changed("Links over capacity", over_capacity(&base.ratios) as f64, over_capacity(&build.ratios) as f64))
            (tile("Largest rise on a link", &signed(plain(largest(1.0))), "car units"))
            (tile("Largest fall on a link", &plain(largest(-1.0)), "car units"))
        }
    }
}

fn link_table(
    heading: &str,
    model: &Model,
    runs: [&Run; 2],
    changes: &[f64],
    links: &[usize],
    has_map: bool,
) -> Markup {
    html! {
        section.card {
            h2 { (heading) }
            @if links.is_empty() { p.note { "There are none." } } @else {
                div.scroll { table {
                    thead { tr {
                        th { "Link" } th.text { "From → to" } th { "Change" } th { "Base flow" } th { "Build flow" }
                        th { "Base volume / capacity" } th { "Build volume / capacity" }
                    } }
                    tbody { @for &link in links { tr {
                        (link_cells(model, link, has_map))
                        td { strong { (signed(plain(changes[link]))) } }
                        @for run in runs {
                            td { @if run.flows[link].is_nan() { "no link" } @else { (plain(run.flows[link])) } }
                        }
                        @for run in runs { td { (coloured(run.ratios[link])) } }
                    } } }
                } }
            }
        }
    }
}

/// A card with a table of values before and after.
fn change_table(heading: &str, rows: &Markup) -> Markup {
    html! {
        section.card {
            h2 { (heading) }
            div.scroll { table {
                thead { tr { th {} th { "Base" } th { "Build" } th { "Change" } th { "%" } } }
                tbody { (rows) }
            } }
        }
    }
}

fn change_row(label: impl maud::Render, before: f64, after: f64) -> Markup {
    html! { tr {
        th scope="row" { (label) }
        td { (precise(before)) }
        td { (precise(after)) }
        td { (signed(plain(after - before))) }
        td { (signed(percent(after - before, before.abs()))) }
    } }
}

fn totals(base: &Run, build: &Run) -> Markup {
    let rows = html! {
        @for (label, before, after) in paired(&base.totals, &build.totals) { (change_row(label, *before, *after)) }
        @if let (Some(before), Some(after)) = (&base.outcome, &build.outcome) {
            tr {
                th scope="row" { "Relative gap" }
                td { (scientific(before.relative_gap)) } td { (scientific(after.relative_gap)) } td {} td {}
            }
        }
    };
    change_table("Totals", &rows)
}

fn demand(base: &Run, build: &Run) -> Markup {
    let Some((base, build)) = base.demand.zip(build.demand) else { return html! {} };
    let parts = base.parts().into_iter().zip(build.parts());
    let rows = html! { @for ((label, before), (_, after)) in parts { (change_row(label, before, after)) } };
    change_table("Account of demand", &rows)
}

fn bands(base: &Run, build: &Run) -> Markup {
    let [before, after] = [base, build].map(|run| histogram(&run.ratios));
    let rows = html! {
        @for (band, name) in BAND_NAMES.iter().enumerate() {
            (change_row(html! { (swatch(band)) (name) }, before[band] as f64, after[band] as f64))
        }
    };
    change_table("Links by volume over capacity", &rows)
}
