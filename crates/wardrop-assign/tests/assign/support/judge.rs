//! A plain check of an equilibrium: Dijkstra's search from link to link, on the model as the user gave it.

use wardrop_assign::Equilibrium;
use wardrop_network::{Class, ClassId, LinkId, Model, UnlistedTurns, ZoneId};

/// The time that it takes to go from one link into another; infinite if one cannot.
pub(crate) fn turn_time(model: &Model, from: usize, to: usize) -> f64 {
    let node = model.links()[from].to;
    if model.links()[to].from != node || !model.nodes()[node.index()].through {
        return f64::INFINITY;
    }
    let here = || model.turns().iter().filter(|turn| model.links()[turn.from.index()].to == node);
    let listed = here().filter(|turn| (turn.from, turn.to) == (LinkId::new(from), LinkId::new(to)));
    let is_banned = model.unlisted_turns() == UnlistedTurns::Banned && here().next().is_some();
    listed.map(|turn| turn.penalty).reduce(f64::min).unwrap_or(if is_banned { f64::INFINITY } else { 0.0 })
}

/// A class's least cost from one zone to each zone, given the links' times.
pub(crate) fn least_costs(model: &Model, class: &Class, times: &[f64], origin: ZoneId) -> Vec<f64> {
    let (links, starts) = (model.links(), &model.zones()[origin.index()].nodes);
    let usable = model.usable_links(class);
    let cost = |at: usize| if usable[at] { times[at] + class.fixed_cost(&links[at]) } else { f64::INFINITY };
    let first = |at: usize| if starts.contains(&links[at].from) { cost(at) } else { f64::INFINITY };
    let (mut least, mut open): (Vec<f64>, Vec<usize>) = (0..links.len()).map(|at| (first(at), at)).unzip();
    while let Some(place) = (0..open.len()).min_by(|&a, &b| least[open[a]].total_cmp(&least[open[b]])) {
        let from = open.swap_remove(place);
        open.iter().for_each(|&to| least[to] = least[to].min(least[from] + turn_time(model, from, to) + cost(to)));
    }
    let to_zone = |zone: &wardrop_network::Zone| {
        let arrivals = links.iter().zip(&least).filter(|(link, _)| zone.nodes.contains(&link.to));
        let is_here = zone.nodes.iter().any(|node| starts.contains(node));
        arrivals.map(|(_, &cost)| cost).fold(if is_here { 0.0 } else { f64::INFINITY }, f64::min)
    };
    model.zones().iter().map(to_zone).collect()
}

/// The relative gap of a user equilibrium's flows, which must carry each class's trips on links that it may use.
///
/// Link flows do not say which turns were made, so the time spent on turns is taken from the result's total.
#[track_caller]
pub(crate) fn relative_gap(model: &Model, equilibrium: &Equilibrium) -> f64 {
    let times = model.travel_times(equilibrium.flows());
    let (mut total, mut least, mut car_units) = (0.0, 0.0, vec![0.0; times.len()]);
    for (index, class) in model.classes().iter().enumerate() {
        let flows = equilibrium.class_flows(ClassId::new(index)).unwrap();
        // A zone of several nodes may use any of them, so its nodes are balanced together.
        let mut group: Vec<usize> = (0..model.nodes().len()).collect();
        for zone in model.zones() {
            let merged: Vec<usize> = zone.nodes.iter().map(|node| group[node.index()]).collect();
            group.iter_mut().filter(|group| merged.contains(group)).for_each(|group| *group = merged[0]);
        }
        let (mut surplus, usable) = (vec![0.0; group.len()], model.usable_links(class));
        for (at, (link, &flow)) in model.links().iter().zip(&flows).enumerate() {
            assert!(flow == 0.0 || (flow > 0.0 && usable[at]), "link {at} has a flow of {flow}");
            surplus[group[link.from.index()]] -= flow;
            surplus[group[link.to.index()]] += flow;
            total += class.pce * flow * (times[at] + class.fixed_cost(link));
            car_units[at] += class.pce * flow;
        }
        for (origin, destinations, trips) in class.demand.rows() {
            let costs = least_costs(model, class, &times, origin);
            for (to, trips) in destinations.iter().zip(trips).filter(|(to, _)| costs[to.index()].is_finite()) {
                least += class.pce * trips * costs[to.index()];
                surplus[group[model.zones()[origin.index()].nodes[0].index()]] += trips;
                surplus[group[model.zones()[to.index()].nodes[0].index()]] -= trips;
            }
        }
        assert!(surplus.iter().all(|lost| lost.abs() <= 1e-11 * class.demand.total()), "unbalanced: {surplus:?}");
    }
    super::assert_close(equilibrium.flows(), &car_units, 1e-11 * car_units.iter().sum::<f64>());
    if !model.turns().is_empty() {
        let on_links: f64 = equilibrium.flows().iter().zip(&times).map(|(flow, time)| flow * time).sum();
        total += equilibrium.total_travel_time() - on_links;
    }
    let gap = if total > 0.0 { 1.0 - least / total } else { -least };
    assert!(gap > -1e-11, "the flows cost less than any legal routes do: {gap:e}");
    gap
}
