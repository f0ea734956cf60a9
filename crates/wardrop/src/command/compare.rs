//! `wardrop compare`.

use std::io;
use std::path::PathBuf;

use serde_json::{Map, Value, json};
use wardrop_io::results::{self, Comparison, Destination, LinkTable, SavedRun, Verdict};

use super::Exit;
use super::console::{Console, DOUBTFUL, GOOD, grouped, signed};
use crate::job::{Error, REPORT, TOTALS, describe};

const LINKS_SHOWN: usize = 10;

/// Show what changed between two runs, and whether they were converged well enough to tell
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  wardrop assign base.toml --out base
  wardrop assign toll.toml --out toll
  wardrop compare base toll --out change")]
pub(super) struct Arguments {
    /// The results of the run without the project
    #[arg(value_name = "BASE_DIR")]
    base: PathBuf,
    /// The results of the run with it
    #[arg(value_name = "BUILD_DIR")]
    build: PathBuf,
    /// The folder for the comparison's files
    #[arg(long, short, value_name = "DIR", default_value = "wardrop-compare")]
    out: PathBuf,
    /// Leave out report.html and links.geojson
    #[arg(long)]
    no_report: bool,
    /// Print only warnings and errors
    #[arg(long, short)]
    quiet: bool,
}

pub(super) fn run(arguments: &Arguments, console: &mut Console) -> Result<Exit, Error> {
    console.quiet = arguments.quiet;
    let comparison = Comparison::new(SavedRun::read(&arguments.base)?, SavedRun::read(&arguments.build)?)?;
    let changes = comparison.changes();
    let files = write(arguments, &comparison, &changes)?;

    show_totals(&comparison, console);
    show_links(&comparison, &changes, console);
    comparison.warnings().iter().for_each(|warning| console.warning(warning));
    match comparison.verdict() {
        Verdict::Unconverged if arguments.quiet => console.warning(explain(&comparison)),
        Verdict::Unconverged => console.say(format_args!("\n{DOUBTFUL}{}{DOUBTFUL:#}", explain(&comparison))),
        _ => console.say(format_args!("\n{GOOD}{}{GOOD:#}", explain(&comparison))),
    }
    console.say(format_args!("Wrote {} in {}", files.join(", "), arguments.out.display()));
    Ok(Exit::Success)
}

fn write(arguments: &Arguments, comparison: &Comparison, changes: &LinkTable<'_>) -> Result<Vec<String>, Error> {
    let has_map = !arguments.no_report && LinkTable::has_shapes(comparison.links());
    let wanted = [(results::LINKS, true), (REPORT, !arguments.no_report), (results::GEOJSON, has_map)];
    let names = wanted.iter().filter(|file| file.1).map(|file| file.0.to_owned()).collect();
    let inputs: Vec<PathBuf> = comparison.runs().iter().flat_map(SavedRun::files).collect();
    let destination = Destination::new(&arguments.out, names, &inputs)?;

    let mut folder = destination.stage()?;
    folder.write(results::LINKS, |out| changes.write_csv(out))?;
    if !arguments.no_report {
        folder.write(REPORT, |out| out.write_all(page(arguments, comparison).map_err(io::Error::other)?.as_bytes()))?;
    }
    if has_map {
        let crs = comparison.runs()[0].summary()["network"]["crs"].as_str();
        let connectors = wardrop_report::connectors(comparison.links());
        folder.write(results::GEOJSON, |out| changes.write_geojson(out, crs, &connectors))?;
    }
    Ok(folder.commit(summary(arguments, comparison))?)
}

fn page(arguments: &Arguments, comparison: &Comparison) -> Result<String, wardrop_report::Error> {
    let (sides, runs) = (comparison.sides(), comparison.runs());
    let [base, build] = [0, 1].map(|side| describe(&sides[side], runs[side].summary(), runs[side].gaps()));
    let build = comparison.warnings().iter().fold(build, wardrop_report::Run::warning);
    let folders = [&arguments.base, &arguments.build];
    let mut names = folders.map(|folder| folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy());
    if names[0] == names[1] {
        names = folders.map(|folder| folder.to_string_lossy());
    }
    let verdict = match comparison.verdict() {
        Verdict::Unconverged => wardrop_report::Verdict::Doubtful(explain(comparison)),
        _ => wardrop_report::Verdict::Sound(explain(comparison)),
    };
    let title = format!("{} against {}", names[1], names[0]);
    wardrop_report::comparison(&title, comparison.links(), [(&names[0], &base), (&names[1], &build)], verdict)
}

fn summary(arguments: &Arguments, comparison: &Comparison) -> Value {
    let mut summary = Map::new();
    let mut put = |name: &str, value: Value| summary.insert(name.to_owned(), value);
    put("converged_enough", (comparison.verdict() != Verdict::Unconverged).into());
    put("verdict", comparison.verdict().name().into());
    put("explanation", explain(comparison).into());
    put("margin", comparison.margin().into());
    let sides = [("base", &arguments.base), ("build", &arguments.build)];
    for ((side, folder), run) in sides.into_iter().zip(comparison.runs()) {
        let (status, gap) = (&run.summary()["status"], run.number("relative_gap"));
        put(side, json!({ "folder": folder.to_string_lossy(), "status": status, "relative_gap": gap }));
    }
    for total in TOTALS {
        if let Some([base, build]) = comparison.totals(total.name) {
            put(total.name, json!({ "base": base, "build": build, "change": build - base }));
        }
    }
    put("warnings", comparison.warnings().into());
    summary.into()
}

/// The verdict, in words.
fn explain(comparison: &Comparison) -> String {
    let [base, build] = comparison.totals("total_cost").unwrap_or_default();
    let [base_gap, build_gap] = comparison.totals("relative_gap").unwrap_or_default();
    let (change, margin) = (signed(build - base, 2), grouped(comparison.margin(), 2));
    let facts = format!(
        "the total cost changes by {change}, and their gaps of {base_gap:.1e} and {build_gap:.1e} leave a margin of {margin}"
    );
    match comparison.verdict() {
        Verdict::Changed => format!("The runs are converged well enough: {facts}."),
        Verdict::Unchanged => format!("The runs are converged well enough, and show no change in total: {facts}."),
        Verdict::Unconverged => format!(
            "The runs are not converged well enough, so the differences may be noise: {facts}. Solve both again with \
             --gap 1e-10."
        ),
    }
}

fn show_totals(comparison: &Comparison, console: &mut Console) {
    let mut rows = vec![["", "Base", "Build", "Change"].map(String::from).to_vec()];
    for total in TOTALS {
        let Some([base, build]) = comparison.totals(total.name).filter(|&both| both != [0.0; 2]) else { continue };
        let [before, after] = [base, build].map(|value| grouped(value, total.decimals));
        let share = if base > 0.0 { signed(100.0 * (build - base) / base, 2) + "%" } else { String::new() };
        rows.push(vec![total.label.into(), before, after, signed(build - base, total.decimals), share]);
    }
    console.table(1, &rows);
}

fn show_links(comparison: &Comparison, changes: &LinkTable<'_>, console: &mut Console) {
    let [base, build, change] =
        ["base_flow", "build_flow", "change_flow"].map(|name| changes.column(name).unwrap_or(&[]));
    let mut changed: Vec<usize> = (0..change.len()).filter(|&link| change[link].abs() >= 0.005).collect();
    changed.sort_by(|&a, &b| change[b].abs().total_cmp(&change[a].abs()));
    if changed.is_empty() {
        return console.say("\nNo link's flow changes.");
    }
    let model = comparison.links();
    let flow = |flow: f64| if flow.is_nan() { "absent".into() } else { grouped(flow, 2) };
    let mut rows = vec![["Link", "From", "To", "Base", "Build", "Change"].map(String::from).to_vec()];
    rows.extend(changed.iter().take(LINKS_SHOWN).map(|&row| {
        let link = &model.links()[row];
        let [from, to] = [link.from, link.to].map(|node| model.nodes()[node.index()].name.clone());
        vec![link.name.clone(), from, to, flow(base[row]), flow(build[row]), signed(change[row], 2)]
    }));
    console.say("\nThe largest changes in flow:");
    console.table(3, &rows);
}
