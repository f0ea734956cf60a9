//! The result of a run.

use std::fmt;

use wardrop_network::{ClassId, StrandedTrips};

use crate::analyses::Analyses;
use crate::final_routes::FinalRoutes;
use crate::monitor::{Measure, Monitor};
use crate::numeric::sum;
use crate::problem::{Problem, describe};
use crate::routes::Routes;
use crate::{Error, Method, Progress, Status};

/// Where the trips went, in vehicles of all classes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct DemandAccount {
    pub(crate) read: f64,
    pub(crate) intrazonal: f64,
    pub(crate) unreachable: f64,
    pub(crate) assigned: f64,
}

impl DemandAccount {
    /// All the trips of the model: the sum of the other three.
    pub fn read(&self) -> f64 {
        self.read
    }

    /// Those within one zone, which use no link.
    pub fn intrazonal(&self) -> f64 {
        self.intrazonal
    }

    /// Those that were dropped because they have no route.
    pub fn unreachable(&self) -> f64 {
        self.unreachable
    }

    /// Those on the network.
    pub fn assigned(&self) -> f64 {
        self.assigned
    }
}

/// What a method hands back: its last iterate.
pub(crate) struct Outcome {
    pub(crate) status: Status,
    pub(crate) measure: Measure,
    /// Each commodity's flow on each edge, in car units.
    pub(crate) edge_flows: Vec<Vec<f64>>,
    pub(crate) routes: FinalRoutes,
}

/// The last iterate of a run. Everything here describes that one point, and every list by link is in the model's order.
pub struct Equilibrium {
    pub(crate) problem: Problem,
    pub(crate) outcome: Outcome,
    pub(crate) analyses: Analyses,
    method: Method,
    history: Vec<Progress>,
    seconds: f64,
    flows: Vec<f64>,
    times: Vec<f64>,
    costs: Vec<f64>,
    marginal_tolls: Option<Vec<f64>>,
    pub(crate) warnings: Vec<String>,
}

impl Equilibrium {
    pub(crate) fn new(
        problem: Problem,
        outcome: Outcome,
        monitor: Monitor<'_>,
        method: Method,
        system_optimum: bool,
    ) -> Result<Self, Error> {
        let links = problem.model.links();
        let flow = |link: usize| outcome.edge_flows.iter().fold(0.0, |all, flows| all + flows[link]);
        let flows: Vec<f64> = (0..links.len()).map(flow).collect();
        let (conserved, times) =
            rayon::join(|| check_conservation(&problem, &outcome.edge_flows), || problem.model.travel_times(&flows));
        conserved?;
        let toll = |(link, &flow): (&wardrop_network::Link, &f64)| {
            if flow > 0.0 { flow * link.slope(link.preload + flow) } else { 0.0 }
        };
        let dropped = (!problem.stranded.is_empty()).then(|| describe(&problem.model, &problem.stranded));
        let mut equilibrium = Self {
            analyses: Analyses::new(problem.commodities.len()),
            method,
            seconds: monitor.seconds(),
            history: monitor.history,
            times,
            costs: Vec::new(),
            marginal_tolls: system_optimum.then(|| links.iter().zip(&flows).map(toll).collect()),
            warnings: dropped.into_iter().map(|trips| format!("{trips}, and were left out")).collect(),
            flows,
            problem,
            outcome,
        };
        equilibrium.costs = equilibrium.class_costs(ClassId::new(0)).unwrap_or_else(|_| equilibrium.times.clone());
        Ok(equilibrium)
    }

    /// Each commodity's routes.
    pub(crate) fn final_routes(&self) -> Result<&[Routes], Error> {
        self.outcome.routes.get(&self.problem)
    }

    /// Why the run ended.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// The method that was used.
    pub fn method(&self) -> Method {
        self.method
    }

    /// (Σ flow × cost − Σ demand × least cost) / Σ flow × cost, in car units and generalized cost, over the whole
    /// network. For a system optimum, the costs are marginal ones.
    pub fn relative_gap(&self) -> f64 {
        self.outcome.measure.relative_gap()
    }

    /// What the average car unit pays above the least cost of its trip.
    pub fn average_excess_cost(&self) -> f64 {
        if self.problem.car_units > 0.0 { self.outcome.measure.excess() / self.problem.car_units } else { 0.0 }
    }

    /// What the flows minimize: Beckmann's sum of the costs' integrals, or for a system optimum the total cost in car
    /// units. A model whose links interact has none.
    pub fn objective(&self) -> Option<f64> {
        self.outcome.measure.objective
    }

    /// Σ flow × time, in car units, with the penalties of turns.
    pub fn total_travel_time(&self) -> f64 {
        let times = || self.times.iter().chain(&self.problem.graph.penalties);
        sum(self.outcome.edge_flows.iter().flat_map(|flows| flows.iter().zip(times()).map(|(flow, time)| flow * time)))
    }

    /// Σ flow × generalized cost, in car units, each class at its own prices.
    pub fn total_cost(&self) -> f64 {
        let commodities = self.problem.commodities.iter().zip(&self.outcome.edge_flows);
        sum(commodities.map(|(commodity, flows)| paid(flows, &commodity.costs(&self.times))))
    }

    /// The number of iterations.
    pub fn iterations(&self) -> usize {
        self.history.len()
    }

    /// The time that solving took.
    pub fn seconds(&self) -> f64 {
        self.seconds
    }

    /// The measures of every iterate, this one last.
    pub fn history(&self) -> &[Progress] {
        &self.history
    }

    /// Where the trips went.
    pub fn demand(&self) -> DemandAccount {
        self.problem.account
    }

    /// The trips that were dropped because they have no route.
    pub fn stranded(&self) -> &[StrandedTrips] {
        &self.problem.stranded
    }

    /// What a reader of these results should know.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Each link's flow in car units, without its preload.
    pub fn flows(&self) -> &[f64] {
        &self.flows
    }

    /// Each link's travel time.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// Each link's generalized cost to the first class.
    pub fn costs(&self) -> &[f64] {
        &self.costs
    }

    /// Each link's generalized cost to a vehicle of a class, barred or not.
    ///
    /// # Errors
    /// If the model has no such class.
    pub fn class_costs(&self, class: ClassId) -> Result<Vec<f64>, Error> {
        let (class, _) = self.class(class)?;
        Ok(self
            .problem
            .model
            .links()
            .iter()
            .zip(&self.times)
            .map(|(link, time)| time + class.fixed_cost(link))
            .collect())
    }

    /// Each link's flow of a class, in vehicles.
    ///
    /// # Errors
    /// If the model has no such class, or the class shares its routes with another and they cannot be worked out.
    pub fn class_flows(&self, class: ClassId) -> Result<Vec<f64>, Error> {
        let (own, index) = self.class(class)?;
        let mut flows = if self.problem.commodities[index].classes.len() == 1 {
            self.outcome.edge_flows[index].iter().map(|flow| flow / own.pce).collect()
        } else {
            self.final_routes()?[index].carry(|origin, destination| own.demand.get(origin, destination))
        };
        flows.truncate(self.flows.len());
        Ok(flows)
    }

    /// For a system optimum, the toll on each link, in units of time, under which travellers would choose these flows:
    /// the delay that one more car unit causes the others.
    pub fn marginal_tolls(&self) -> Option<&[f64]> {
        self.marginal_tolls.as_deref()
    }
}

/// Σ flow × cost, over the edges that are used. The others may be barred by an infinite cost.
pub(crate) fn paid(flows: &[f64], costs: &[f64]) -> f64 {
    sum(flows.iter().zip(costs).map(|(&flow, cost)| if flow == 0.0 { 0.0 } else { flow * cost }))
}

/// A gap certifies only flows that carry the demand, so that is checked afresh, from the model.
fn check_conservation(problem: &Problem, edge_flows: &[Vec<f64>]) -> Result<(), Error> {
    let Problem { model, graph, .. } = problem;
    for (commodity, flows) in problem.commodities.iter().zip(edge_flows) {
        let (mut surplus, mut scale) = (vec![0.0; graph.vertices.len()], 0.0);
        let mut send = |[from, to]: [u32; 2], flow: f64| {
            surplus[from as usize] -= flow;
            surplus[to as usize] += flow;
        };
        graph.edges.iter().zip(flows).for_each(|(&edge, &flow)| send(edge, flow));
        for &id in &commodity.classes {
            let class = &model.classes()[id.index()];
            let mut arriving = vec![0.0; model.zones().len()];
            for (origin, destinations, trips) in class.demand.rows() {
                destinations.iter().zip(trips).for_each(|(to, trips)| arriving[to.index()] += trips);
                let (leaving, within) = (trips.iter().sum::<f64>(), class.demand.get(origin, origin));
                arriving[origin.index()] -= within;
                send([0, graph.origins[origin.index()]], class.pce * (leaving - within));
                scale += class.pce * leaving;
            }
            graph.destinations.iter().zip(arriving).for_each(|(&to, trips)| send([to, 0], class.pce * trips));
            for lost in problem.stranded.iter().filter(|lost| lost.class == id) {
                let ends = [graph.origins[lost.origin.index()], graph.destinations[lost.destination.index()]];
                send(ends, class.pce * lost.trips);
            }
        }
        let allowed = 1e-9 * scale.max(problem.car_units);
        let is_sound = |(&flow, &fixed): (&f64, &f64)| flow == 0.0 || (flow > 0.0 && fixed.is_finite());
        if !surplus.iter().all(|surplus| surplus.abs() <= allowed) || !flows.iter().zip(&commodity.fixed).all(is_sound)
        {
            return Err(Error::Internal("the flows found do not carry the demand".into()));
        }
    }
    Ok(())
}

impl fmt::Debug for Equilibrium {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Equilibrium");
        fields.field("status", &self.status()).field("method", &self.method).field("last", &self.history.last());
        fields.finish_non_exhaustive()
    }
}
