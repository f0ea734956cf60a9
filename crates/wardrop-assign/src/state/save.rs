//! Writing a state's body.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;
use wardrop_network::graph::Vertex;

use super::State;
use super::bytes::Writer;
use crate::factored::Factored;
use crate::problem::Problem;
use crate::threads::on_threads;
use crate::{Equilibrium, Error};

impl Equilibrium {
    /// The routes of this run, to [start](crate::Assignment::warm_start) another from: now, or later by way of a file.
    ///
    /// # Errors
    /// If the threads cannot be started.
    pub fn state(&self) -> Result<State, Error> {
        let (mut body, commodities) = (Writer::default(), &self.problem.commodities);
        write_names(&mut body, &self.problem);
        body.number(commodities.len());
        for (index, commodity) in commodities.iter().enumerate() {
            let classes = self.problem.model.classes();
            body.list(commodity.classes.iter(), |body, class| body.block(&classes[class.index()].name));
            let factored = self.factored(index)?;
            on_threads(self.analyses.threads, || write_routes(&mut body, factored))?;
        }
        Ok(State { body: Arc::new(body.0) })
    }
}

fn write_names(body: &mut Writer, Problem { model, graph, hierarchy, .. }: &Problem) {
    body.list(model.nodes().iter(), |body, node| body.block(&node.name));
    body.list(model.links().iter(), |body, link| {
        body.number(link.from.index());
        body.number(link.to.index());
        body.block(&link.name);
    });
    body.list(model.zones().iter(), |body, zone| body.block(&zone.name));
    let mut place = vec![0; graph.vertices.len()];
    body.list(hierarchy.order().iter().enumerate(), |body, (at, &vertex)| {
        place[vertex as usize] = at;
        let (kind, index) = match graph.vertices[vertex as usize] {
            Vertex::Node(node) => (0, node.index()),
            Vertex::Arrival(node) => (1, node.index()),
            Vertex::LinkStart(link) => (2, link.index()),
            Vertex::LinkEnd(link) => (3, link.index()),
            Vertex::Origin(zone) => (4, zone.index()),
            Vertex::Destination(zone) => (5, zone.index()),
        };
        body.number(kind);
        body.number(index);
    });
    body.list(graph.edges[graph.links()..].iter(), |body, ends| {
        ends.iter().for_each(|&end| body.number(place[end as usize]));
    });
}

fn write_routes(body: &mut Writer, factored: &Factored) {
    let forks = |block: &mut Writer, range: &Range<usize>, renumber: &dyn Fn([usize; 2]) -> [usize; 2]| {
        block.list(range.clone(), |block, fork| block.fork(0, factored.stretches.get(fork), renumber));
    };
    forks(body, &factored.shared, &|parts| parts);
    // A zone's own forks are numbered from 1, as 0 is no road at all.
    let own = |forks: &Range<usize>, stretch: usize| if stretch == 0 { 0 } else { 1 + stretch - forks.start };
    let blocks = factored.pairs.par_iter().enumerate().map(|(zone, pairs)| {
        let ([mut to, mut from], mut next) = (<[Writer; 2]>::default(), 0);
        let (arriving, leaving) = (&factored.arriving[zone], &factored.leaving[zone]);
        forks(&mut to, arriving, &|[shared, lower]| [own(arriving, lower), shared]);
        forks(&mut from, leaving, &|[lower, shared]| [own(leaving, lower), shared]);
        from.number(pairs.destinations.len());
        for (destination, branches) in pairs.iter() {
            let arriving = &factored.arriving[destination.index()];
            from.fork(destination.index() - next, branches, |[up, down]| [own(leaving, up), own(arriving, down)]);
            next = destination.index() + 1;
        }
        [to.0, from.0]
    });
    blocks.collect::<Vec<_>>().into_iter().flatten().for_each(|block| body.block(block));
}
