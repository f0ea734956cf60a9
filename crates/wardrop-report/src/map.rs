//! The map: its controls, and the data that the script draws. `assets/data.js` describes the same data.

use maud::{Markup, PreEscaped, html};
use serde::Serialize;
use wardrop_network::{Link, Model};

use crate::congestion::{BAND_ENDS, BAND_NAMES};
use crate::geometry::Geometry;
use crate::number::counted;

/// A value for each link, shown in a link's details.
#[derive(Serialize)]
struct Column {
    label: String,
    signed: bool,
    values: Vec<f32>,
}

/// How a layer is coloured.
#[derive(Clone, Copy, Serialize)]
#[serde(tag = "by", rename_all = "lowercase")]
pub(crate) enum Paint {
    /// By the band of the ratio in this column.
    Congestion { ratios: usize },
    /// In one colour, wherever there is flow.
    Selection,
    /// By the sign.
    Change,
}

#[derive(Serialize)]
struct Layer {
    label: String,
    unit: &'static str,
    /// The column that sets the widths.
    column: usize,
    /// The value that is drawn at full width.
    scale: f64,
    paint: Paint,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Map<'a> {
    links: Vec<(&'a str, usize, usize)>,
    nodes: Vec<&'a str>,
    zones: Vec<(&'a str, usize)>,
    connectors: Vec<usize>,
    #[serde(flatten)]
    geometry: Geometry,
    columns: Vec<Column>,
    layers: Vec<Layer>,
    band_ends: [f64; 4],
    band_names: [&'static str; 5],
}

impl<'a> Map<'a> {
    /// `None` if the model has no coordinates.
    pub(crate) fn new(model: &'a Model) -> Option<Self> {
        let zones = model.zones().iter().filter_map(|zone| Some((zone.name.as_str(), zone.nodes.first()?.index())));
        Some(Self {
            geometry: Geometry::of(model)?,
            links: model.links().iter().map(|link| (link.name.as_str(), link.from.index(), link.to.index())).collect(),
            nodes: model.nodes().iter().map(|node| node.name.as_str()).collect(),
            zones: zones.collect(),
            connectors: connectors(model),
            columns: Vec::new(),
            layers: Vec::new(),
            band_ends: BAND_ENDS,
            band_names: BAND_NAMES,
        })
    }

    /// Adds a line to each link's details, and returns its number.
    pub(crate) fn column(&mut self, label: impl Into<String>, values: &[f64]) -> usize {
        let values = values.iter().map(|&value| shortened(value)).collect();
        self.columns.push(Column { label: label.into(), signed: false, values });
        self.columns.len() - 1
    }

    /// Adds a layer, with its flows as a line of the details. `scale` is the flow to draw at full width.
    pub(crate) fn layer(&mut self, label: String, unit: &'static str, flows: &[f64], scale: f64, paint: Paint) {
        let column = self.column(&label, flows);
        self.columns[column].signed = matches!(paint, Paint::Change);
        self.layers.push(Layer { label, unit, column, scale, paint });
    }

    /// The flow to draw at full width: nearly the largest on a road, so that one giant does not thin out the rest.
    pub(crate) fn scale(&self, flows: &[f64]) -> f64 {
        let roads = flows.iter().enumerate().filter(|(link, _)| self.connectors.binary_search(link).is_err());
        let mut sizes: Vec<f64> = roads.map(|(_, flow)| flow.abs()).filter(|size| size.is_normal()).collect();
        sizes.sort_unstable_by(f64::total_cmp);
        sizes.last().map_or(1.0, |largest| sizes[sizes.len() * 995 / 1000].max(largest / 2.0))
    }

    pub(crate) fn render(&self) -> Markup {
        // In a script element, only `<` can end the data early, and JSON has it nowhere but in strings.
        let data = serde_json::to_string(self).expect("the keys are strings or integers").replace('<', "\\u003c");
        html! {
            section.card #map-card aria-label="Map" {
                div.toolbar {
                    label { "Show " select #layer {
                        @for layer in &self.layers { option { (layer.label) } }
                    } }
                    label hidden[self.connectors.is_empty()] { input #connectors type="checkbox"; "Zone connectors" }
                    label { input #left type="checkbox"; "Drive on the left" }
                    div.search {
                        input #search type="search" placeholder="Find a link, node or zone" autocomplete="off"
                            role="combobox" aria-label="Find a link, node or zone by its id" aria-controls="matches"
                            aria-expanded="false";
                        ul #matches role="listbox" hidden {}
                    }
                }
                div.stage {
                    div #map tabindex="0" role="application" aria-label="Map. Arrow keys pan; plus and minus zoom." {
                        canvas #roads {}
                        canvas #marks {}
                        noscript { p.note { "The map needs JavaScript." } }
                        div #details role="status" hidden {}
                    }
                    div.zoom {
                        button #zoom-in type="button" aria-label="Zoom in" { "+" }
                        button #zoom-out type="button" aria-label="Zoom out" { "−" }
                        button #fit type="button" aria-label="Show the whole network" { "Fit" }
                    }
                    aside #legend aria-label="Legend" {}
                }
                @if self.geometry.unplaced > 0 {
                    p.note { "Not drawn, for want of coordinates: " (counted(self.geometry.unplaced, "link")) "." }
                }
                script #data type="application/json" { (PreEscaped(data)) }
            }
        }
    }
}

/// Six digits, which an `f32` prints as they are.
fn shortened(value: f64) -> f32 {
    let unit = 10f64.powf(value.abs().log10().floor() - 5.0);
    (if unit.is_normal() { (value / unit).round() * unit } else { value }) as f32
}

/// The links that only join a zone to the roads. If most links look so, the zones lie on the roads, and there are none.
pub fn connectors(model: &Model) -> Vec<usize> {
    let mut is_zone = vec![false; model.nodes().len()];
    for node in model.zones().iter().flat_map(|zone| &zone.nodes) {
        is_zone.get_mut(node.index()).into_iter().for_each(|is_zone| *is_zone = true);
    }
    let is_connector = |link: &Link| {
        let is_centroid = |node: usize| is_zone[node] && (!model.nodes()[node].through || link.is_constant());
        is_centroid(link.from.index()) || is_centroid(link.to.index()) || link.link_type.contains("connector")
    };
    let found: Vec<usize> = (0..model.links().len()).filter(|&link| is_connector(&model.links()[link])).collect();
    if 2 * found.len() < model.links().len() { found } else { Vec::new() }
}
