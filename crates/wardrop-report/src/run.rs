//! What a page says about one run.

use wardrop_network::Model;

use crate::Error;

/// The results of one run. Every list by link is in the model's order. What is not given is left off the page.
#[derive(Clone, Debug)]
#[must_use]
pub struct Run {
    pub(crate) flows: Vec<f64>,
    pub(crate) times: Vec<f64>,
    pub(crate) ratios: Vec<f64>,
    pub(crate) costs: Option<Vec<f64>>,
    pub(crate) outcome: Option<Outcome>,
    pub(crate) gaps: Vec<f64>,
    pub(crate) totals: Vec<(String, f64)>,
    pub(crate) demand: Option<Trips>,
    pub(crate) classes: Vec<(String, Vec<f64>)>,
    pub(crate) selections: Vec<(String, Vec<f64>)>,
    pub(crate) warnings: Vec<String>,
    pub(crate) assumptions: Vec<String>,
    pub(crate) settings: Vec<(String, String)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub(crate) method: String,
    pub(crate) status: String,
    pub(crate) relative_gap: f64,
    pub(crate) iterations: usize,
    pub(crate) seconds: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Trips {
    pub(crate) intrazonal: f64,
    pub(crate) unreachable: f64,
    pub(crate) assigned: f64,
}

impl Trips {
    pub(crate) fn read(self) -> f64 {
        self.intrazonal + self.unreachable + self.assigned
    }

    pub(crate) fn parts(self) -> [(&'static str, f64); 4] {
        [
            ("Assigned to the network", self.assigned),
            ("Within one zone", self.intrazonal),
            ("Left out for want of a route", self.unreachable),
            ("Trips read", self.read()),
        ]
    }
}

impl Run {
    /// A run with these flows in car units, travel times, and ratios of volume to capacity.
    ///
    /// A ratio is NaN where a link has no capacity.
    pub fn new(flows: &[f64], times: &[f64], volume_capacity: &[f64]) -> Self {
        Self {
            flows: flows.to_vec(),
            times: times.to_vec(),
            ratios: volume_capacity.to_vec(),
            costs: None,
            outcome: None,
            gaps: Vec::new(),
            totals: Vec::new(),
            demand: None,
            classes: Vec::new(),
            selections: Vec::new(),
            warnings: Vec::new(),
            assumptions: Vec::new(),
            settings: Vec::new(),
        }
    }

    /// Says how the run ended. `status` is as in `summary.json`: any but `solved` and `loaded` is shown as a warning.
    pub fn outcome(self, method: &str, status: &str, relative_gap: f64, iterations: usize, seconds: f64) -> Self {
        let outcome = Outcome { method: method.into(), status: status.into(), relative_gap, iterations, seconds };
        Self { outcome: Some(outcome), ..self }
    }

    /// Gives each link's generalized cost.
    pub fn costs(self, costs: &[f64]) -> Self {
        Self { costs: Some(costs.to_vec()), ..self }
    }

    /// Gives the relative gap of each iteration, from the first.
    pub fn history(self, gaps: impl IntoIterator<Item = f64>) -> Self {
        Self { gaps: gaps.into_iter().collect(), ..self }
    }

    /// Adds a total. The first one is also a headline figure.
    pub fn total(mut self, label: impl Into<String>, value: f64) -> Self {
        self.totals.push((label.into(), value));
        self
    }

    /// Says where the trips went. Those read are the sum of the three.
    pub fn demand(self, intrazonal: f64, unreachable: f64, assigned: f64) -> Self {
        Self { demand: Some(Trips { intrazonal, unreachable, assigned }), ..self }
    }

    /// Adds a class's flows, in vehicles, as a layer of the map.
    pub fn class(mut self, name: impl Into<String>, flows: &[f64]) -> Self {
        self.classes.push((name.into(), flows.to_vec()));
        self
    }

    /// Adds the flows of a select-link analysis as a layer of the map.
    pub fn selection(mut self, name: impl Into<String>, flows: &[f64]) -> Self {
        self.selections.push((name.into(), flows.to_vec()));
        self
    }

    /// Adds a warning.
    pub fn warning(mut self, text: impl Into<String>) -> Self {
        self.warnings.push(text.into());
        self
    }

    /// Adds something that was assumed about the input.
    pub fn assumption(mut self, text: impl Into<String>) -> Self {
        self.assumptions.push(text.into());
        self
    }

    /// Adds a setting that the run was made with.
    pub fn setting(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.settings.push((name.into(), value.into()));
        self
    }

    /// Checks all that the pages index by.
    pub(crate) fn check(&self, model: &Model) -> Result<(), Error> {
        if let Some(link) = model.links().iter().find(|link| link.from.max(link.to).index() >= model.nodes().len()) {
            return Err(Error::UnknownNode { link: link.name.clone() });
        }
        let links = model.links().len();
        let fixed = [("flows", &self.flows), ("times", &self.times), ("volume_capacity", &self.ratios)];
        let named = self.classes.iter().chain(&self.selections).map(|(name, flows)| (name.as_str(), flows));
        let mut lists = fixed.into_iter().chain(self.costs.iter().map(|costs| ("costs", costs))).chain(named);
        match lists.find(|(_, values)| values.len() != links) {
            Some((list, values)) => Err(Error::Length { list: list.into(), values: values.len(), links }),
            None => Ok(()),
        }
    }

    /// The flows of the classes, unless one class is all the traffic.
    pub(crate) fn distinct_classes(&self) -> &[(String, Vec<f64>)] {
        if self.classes.len() > 1 { &self.classes } else { &[] }
    }
}

impl Outcome {
    /// How the run ended, in a few words.
    pub(crate) fn ending(&self) -> String {
        match self.status.as_str() {
            "solved" => "Converged".into(),
            "loaded" => "All-or-nothing loading, not an equilibrium".into(),
            other => format!("Not converged: {}", other.replace('_', " ")),
        }
    }

    pub(crate) fn is_solved(&self) -> bool {
        self.status == "solved"
    }
}
