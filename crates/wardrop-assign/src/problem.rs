//! A model in the terms that every method works in.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use wardrop_network::graph::{Graph, is_instant};
use wardrop_network::{ClassId, Model, StrandedTrips};
use wardrop_routing::Hierarchy;

use crate::numeric::sum;
use crate::{DemandAccount, Error, Unreachable};

/// A valid model whose trips all have routes, with its graph.
#[derive(Debug)]
pub(crate) struct Problem {
    pub(crate) model: Model,
    pub(crate) graph: Graph,
    pub(crate) hierarchy: Hierarchy,
    pub(crate) commodities: Vec<Commodity>,
    /// The trips that were dropped, by class and then by pair.
    pub(crate) stranded: Vec<StrandedTrips>,
    pub(crate) account: DemandAccount,
    /// The assigned demand in car units.
    pub(crate) car_units: f64,
    /// The car units that one [`Flow`](crate::routes::Flow) stands for: a power of two.
    pub(crate) unit: f64,
    /// The edges that lie on a cycle which costs some class nothing.
    free_cycles: Vec<usize>,
}

/// Classes that price every edge alike, and so share their routes.
#[derive(Clone, Debug)]
pub(crate) struct Commodity {
    pub(crate) classes: Vec<ClassId>,
    /// Each edge's cost apart from the links' times; infinite where it is barred.
    pub(crate) fixed: Vec<f64>,
}

impl Commodity {
    /// Each edge's whole cost, given the links' times.
    pub(crate) fn costs(&self, times: &[f64]) -> Vec<f64> {
        let mut costs = self.fixed.clone();
        costs.iter_mut().zip(times).for_each(|(cost, time)| *cost += time);
        costs
    }
}

impl Problem {
    pub(crate) fn new(model: &Model, unreachable: Unreachable) -> Result<Self, Error> {
        Self::with_hierarchy(model, unreachable, fresh_hierarchy)
    }

    /// The problem in which any legal flows can be judged, even those that go round in circles at no cost.
    pub(crate) fn to_judge(model: &Model, unreachable: Unreachable) -> Result<Self, Error> {
        model.validate()?;
        Self::on_graph(model, Graph::new(model), unreachable, fresh_hierarchy)
    }

    pub(crate) fn with_hierarchy(
        model: &Model,
        unreachable: Unreachable,
        prepare: impl FnOnce(&Graph) -> Result<Hierarchy, wardrop_routing::Error> + Send,
    ) -> Result<Self, Error> {
        model.validate()?;
        Self::on_graph(model, Graph::without_idle_u_turns(model), unreachable, prepare)
    }

    fn on_graph(
        model: &Model,
        graph: Graph,
        unreachable: Unreachable,
        prepare: impl FnOnce(&Graph) -> Result<Hierarchy, wardrop_routing::Error> + Send,
    ) -> Result<Self, Error> {
        let (hierarchy, (model, stranded, commodities, free_cycles, account)) = rayon::join(
            || prepare(&graph),
            || {
                let (stranded, commodities) = (graph.stranded_trips(model), commodities(model, &graph));
                let (free_cycles, account) = (free_cycles(model, &graph, &commodities), account(model, &stranded));
                (model.clone(), stranded, commodities, free_cycles, account)
            },
        );
        if unreachable == Unreachable::Error && !stranded.is_empty() {
            return Err(Error::Unreachable { description: describe(&model, &stranded), stranded });
        }
        let (account, car_units) = account;
        // All the demand is at most 2⁶¹ units, which leaves room for routes that cross a link more than once.
        let unit = if car_units > 0.0 { (car_units.log2().ceil() - 61.0).exp2() } else { 1.0 };
        if !unit.is_normal() {
            return Err(Error::setting("the total demand", format!("{car_units:e}"), "scale it to a number of trips"));
        }
        let hierarchy = hierarchy.map_err(Error::routing)?;
        Ok(Self { model, graph, hierarchy, commodities, stranded, account, car_units, unit, free_cycles })
    }

    /// The weights to route a commodity by: its [costs](Commodity::costs), with a trace of the cost of an average `trip`
    /// on each free cycle. Without that, rounding could make a route with a loop in it the shortest.
    pub(crate) fn route_weights(&self, commodity: &Commodity, times: &[f64], trip: f64) -> Vec<f64> {
        let mut weights = commodity.costs(times);
        self.free_cycles.iter().for_each(|&edge| weights[edge] += 16.0 * f64::EPSILON * trip);
        weights
    }

    /// The commodity that a class belongs to.
    pub(crate) fn commodity_of(&self, class: ClassId) -> Option<usize> {
        self.commodities.iter().position(|commodity| commodity.classes.contains(&class))
    }
}

fn fresh_hierarchy(graph: &Graph) -> Result<Hierarchy, wardrop_routing::Error> {
    Hierarchy::new(graph.vertices.len(), &graph.edges)
}

/// Says how many trips have no route, and names the first few pairs.
pub(crate) fn describe(model: &Model, stranded: &[StrandedTrips]) -> String {
    const NAMED: usize = 5;
    let name = |trips: &StrandedTrips| {
        let [from, to] = [trips.origin, trips.destination].map(|zone| &model.zones()[zone.index()].name);
        let class = &model.classes()[trips.class.index()].name;
        let class = if model.classes().len() > 1 { format!(" of class {class}") } else { String::new() };
        format!("{} from zone {from} to zone {to}{class}", trips.trips)
    };
    let mut named: Vec<_> = stranded.iter().take(NAMED).map(name).collect();
    if stranded.len() > NAMED {
        named.push(format!("and {} more pairs", stranded.len() - NAMED));
    }
    let total = sum(stranded.iter().map(|trips| trips.trips)) as f32;
    format!("{total} trips have no route ({})", named.join(", "))
}

fn commodities(model: &Model, graph: &Graph) -> Vec<Commodity> {
    let mut commodities: Vec<Commodity> = Vec::new();
    for (index, class) in model.classes().iter().enumerate() {
        let fixed = graph.fixed_costs(model, class);
        match commodities.iter_mut().find(|commodity| commodity.fixed == fixed) {
            Some(commodity) => commodity.classes.push(ClassId::new(index)),
            None => commodities.push(Commodity { classes: vec![ClassId::new(index)], fixed }),
        }
    }
    commodities
}

/// Where the trips went, and the car units of those that are assigned.
fn account(model: &Model, stranded: &[StrandedTrips]) -> (DemandAccount, f64) {
    let (mut account, mut car_units) = (DemandAccount::default(), 0.0);
    for (index, class) in model.classes().iter().enumerate() {
        let lost = stranded.iter().filter(|trips| trips.class.index() == index).map(|trips| trips.trips);
        let read = sum(class.demand.rows().map(|(_, _, trips)| trips.iter().sum()));
        let (intrazonal, unreachable) = (class.demand.intrazonal(), sum(lost));
        let assigned = (read - intrazonal - unreachable).max(0.0);
        account.read += read;
        account.intrazonal += intrazonal;
        account.unreachable += unreachable;
        account.assigned += assigned;
        // The subtraction may have lost a few trips beside very many that use no link.
        car_units += class.pce * assigned.max(1e-12 * read);
    }
    (account, car_units)
}

fn free_cycles(model: &Model, graph: &Graph, commodities: &[Commodity]) -> Vec<usize> {
    let is_free = |&edge: &usize| {
        model.links().get(edge).is_none_or(is_instant) && commodities.iter().any(|some| some.fixed[edge] == 0.0)
    };
    let mut free: Vec<usize> = (0..graph.edges.len()).filter(is_free).collect();
    let ends = free.iter().map(|&edge| (graph.edges[edge][0], graph.edges[edge][1]));
    let mut component = vec![0; graph.vertices.len()];
    for (index, members) in kosaraju_scc(&DiGraph::<(), ()>::from_edges(ends)).iter().enumerate() {
        members.iter().for_each(|vertex| component[vertex.index()] = index);
    }
    free.retain(|&edge| {
        let [tail, head] = graph.edges[edge];
        tail != head && component[tail as usize] == component[head as usize]
    });
    free
}
