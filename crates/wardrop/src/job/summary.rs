//! The content of `summary.json`.

use std::path::Path;

use serde_json::{Map, Value, json};
use wardrop_io::results::total_cost_margin;
use wardrop_network::{Class, Link, Model};

use super::Run;

/// A figure for the whole network.
pub(crate) struct Total {
    /// Its key in the summary.
    pub(crate) name: &'static str,
    pub(crate) label: &'static str,
    pub(crate) decimals: usize,
    of: fn(&Run) -> Option<f64>,
}

const fn total(name: &'static str, label: &'static str, of: fn(&Run) -> Option<f64>) -> Total {
    Total { name, label, decimals: 2, of }
}

pub(crate) const TOTALS: &[Total] = &[
    total("total_travel_time", "Total travel time", |run| Some(run.equilibrium.total_travel_time())),
    total("total_cost", "Total cost", |run| Some(run.equilibrium.total_cost())),
    total("total_distance", "Total distance", |run| Some(run.over_vehicles(|_, link| link.length))),
    total("total_toll", "Tolls paid", |run| Some(run.over_vehicles(Class::toll))),
    total("objective", "Objective", |run| run.equilibrium.objective()),
    Total { decimals: 4, ..total("price_of_anarchy", "Price of anarchy", |run| run.price_of_anarchy) },
];

impl Run {
    /// The totals that exist for this run and are not zero.
    pub(crate) fn totals(&self) -> Vec<(&'static Total, f64)> {
        TOTALS.iter().filter_map(|total| Some((total, (total.of)(self).filter(|&value| value != 0.0)?))).collect()
    }

    /// Σ vehicles × `amount`, over the links.
    fn over_vehicles(&self, amount: impl Fn(&Class, &Link) -> f64) -> f64 {
        let (links, classes) = (self.model().links(), self.model().classes().iter().zip(&self.class_flows));
        let flows = classes.flat_map(|(class, flows)| flows.iter().zip(links).map(move |on| (class, on)));
        flows.fold(0.0, |sum, (class, (flow, link))| sum + flow * amount(class, link))
    }

    /// All that `summary.json` says of the run.
    pub fn summary(&self) -> Value {
        let (equilibrium, model, source) = (&self.equilibrium, self.model(), &self.job.source);
        let demand = equilibrium.demand();
        let outcome = json!({
            "name": source.name,
            "status": equilibrium.status().name(),
            "method": equilibrium.method(),
            "relative_gap": equilibrium.relative_gap(),
            "average_excess_cost": equilibrium.average_excess_cost(),
            "iterations": equilibrium.iterations(),
            "seconds": equilibrium.seconds(),
        });
        let context = json!({
            "total_cost_margin": total_cost_margin(model, equilibrium),
            "demand": {
                "read": demand.read(),
                "intrazonal": demand.intrazonal(),
                "unreachable": demand.unreachable(),
                "assigned": demand.assigned(),
            },
            "warnings": self.warnings(),
            "assumptions": source.assumptions,
            "settings": self.settings(),
            "classes": model.classes().iter().map(|each| class(model, each)).collect::<Value>(),
            "network": {
                "links": model.links().len(),
                "nodes": model.nodes().len(),
                "zones": model.zones().len(),
                "length_unit": source.length_unit,
                "crs": source.crs,
            },
            "inputs": source.files.iter().map(|file| file.to_string_lossy()).collect::<Value>(),
        });
        let totals = TOTALS.iter().map(|total| (total.name.to_owned(), (total.of)(self).into()));
        members(outcome).into_iter().chain(totals).chain(members(context)).collect::<Value>()
    }

    fn warnings(&self) -> Vec<String> {
        self.job.warnings().iter().cloned().chain(self.own_warnings()).collect()
    }

    /// Every setting of the solver, and the reading options that were given.
    fn settings(&self) -> Map<String, Value> {
        let settings = &self.job.settings;
        let mut all = members(json!({
            "gap": settings.gap,
            "method": settings.method,
            "threads": settings.threads,
            "max_iterations": settings.max_iterations,
            "time_limit": settings.time_limit.map(|limit| limit.as_secs_f64()),
            "system_optimum": settings.system_optimum,
            "unreachable": settings.unreachable,
            "warm_start": settings.warm_start.as_deref().map(Path::to_string_lossy),
        }));
        for (name, text) in &self.job.source.options {
            let number = text.parse::<f64>().ok().filter(|_| !["demand", "matrix", "lookup"].contains(name));
            all.insert((*name).to_owned(), number.map_or_else(|| text.as_str().into(), Value::from));
        }
        all
    }
}

fn class(model: &Model, class: &Class) -> Value {
    let Class { name, pce, toll_factor, distance_factor, demand, .. } = class;
    json!({
        "name": name,
        "trips": demand.total(),
        "pce": pce,
        "toll_factor": toll_factor,
        "distance_factor": distance_factor,
        "uses": model.uses_of(class).unwrap_or_else(|| vec!["all".to_owned()]),
    })
}

fn members(object: Value) -> Map<String, Value> {
    if let Value::Object(members) = object { members } else { Map::new() }
}
