//! Small random networks with all that is hard on a solver. Some of their trips have no route.

use fastrand::Rng;
use wardrop_network::{Class, Delay, Demand, Link, LinkId, Model, Node, NodeId, Turn, UnlistedTurns, Zone, ZoneId};

fn pick<T: Copy>(random: &mut Rng, values: &[T]) -> T {
    values[random.usize(..values.len())]
}

/// One class on zero-cost cycles, exact ties, parallel links, loops, dead ends, constant costs, powers from 0.5 to 8,
/// and open and closed zones.
pub(crate) fn network(seed: u64) -> Model {
    let (mut model, random) = (Model::new(), &mut Rng::with_seed(seed));
    let nodes = random.usize(3..=40);
    let (zones, closed, has_ties) = (random.usize(2..=nodes.min(20)), pick(random, &[0.0, 0.3, 1.0]), random.bool());
    for index in 0..nodes {
        let node = model.add_node(Node::new(index.to_string()).with_through(index >= zones || random.f64() >= closed));
        if index < zones {
            model.add_zone(Zone::new(index.to_string(), [node]));
        }
    }
    for _ in 0..random.usize(nodes..=3 * nodes) {
        let ends = [(); 2].map(|()| NodeId::new(random.usize(..nodes)));
        let (time, capacity) = if has_ties {
            (pick(random, &[0.0, 1.0, 1.0, 2.0, 3.0]), pick(random, &[10.0, 20.0]))
        } else {
            (pick(random, &[0.0, 1.0, 1.0, 10.0, 10.0]) * random.f64(), 5.0 + 50.0 * random.f64())
        };
        let (alpha, beta) = (pick(random, &[0.0, 0.15, 0.15, 1.0]), pick(random, &[0.5, 1.0, 1.5, 2.0, 4.0, 4.0, 8.0]));
        let (there, back) = (ends, [ends[1], ends[0]]);
        for &[from, to] in pick(random, &[&[there][..], &[there, back], &[there, back], &[there, there]]) {
            let link = Link::new(model.links().len().to_string(), from, to, time, capacity);
            model.add_link(link.with_delay(Delay::Bpr { alpha, beta }));
        }
    }
    let demand = trips(random, zones);
    model.add_class(Class::new("car", demand));
    model
}

/// A [`network`] with classes, tolls, barred links, preloads, every delay function, turns, bans and zones of two nodes.
pub(crate) fn region(seed: u64) -> Model {
    let (mut model, random) = (network(seed), &mut Rng::with_seed(!seed));
    let (nodes, zones, links) = (model.nodes().len(), model.zones().len(), model.links().len());
    for link in model.links_mut() {
        link.length = pick(random, &[0.0, 1.0, 2.5]);
        link.toll = pick(random, &[0.0, 0.0, 0.0, 20.0]);
        link.preload = pick(random, &[0.0, 0.0, 0.5]) * link.capacity;
        link.allowed_uses =
            pick(random, &[&[][..], &[], &[], &[], &["car"], &["truck"]]).iter().map(|name| name.to_string()).collect();
        link.delay = match random.u8(..16) {
            0 => Delay::Bpr2 { alpha: 0.15, beta: 2.0 },
            1 => Delay::conical(4.0),
            2 => Delay::Akcelik { alpha: 15.0, beta: 0.8 },
            3 => Delay::Inrets { alpha: 0.9 },
            _ => continue,
        };
    }
    for index in 0..random.usize(1..=3) {
        let mut class = Class::new(format!("class {index}"), trips(random, zones));
        class.demand.scale(0.3).unwrap();
        class.pce = pick(random, &[1.0, 2.0, 2.5]);
        class.toll_factor = pick(random, &[0.0, 0.0, 0.1]);
        class.distance_factor = pick(random, &[0.0, 0.0, 0.3]);
        class.uses = wardrop_network::Uses::of([pick(random, &["all", "car", "truck"])]);
        model.add_class(class);
    }
    for _ in 0..random.usize(..8 * links) {
        let [from, to] = [(); 2].map(|()| random.usize(..links));
        if model.links()[from].to == model.links()[to].from {
            let penalty = pick(random, &[0.0, 0.5, 2.0, f64::INFINITY]);
            model.add_turn(Turn::new(LinkId::new(from), LinkId::new(to), penalty));
        }
    }
    model.set_unlisted_turns(pick(random, &[UnlistedTurns::Allowed, UnlistedTurns::Allowed, UnlistedTurns::Banned]));
    if nodes > zones && random.bool() {
        model.zones_mut()[0].nodes.push(NodeId::new(nodes - 1));
    }
    model
}

fn trips(random: &mut Rng, zones: usize) -> Demand {
    let (size, mut cells) = (pick(random, &[10.0, 60.0, 200.0]) / zones as f64, Vec::new());
    for cell in 0..zones * zones {
        let trips = size * pick(random, &[0.0, 1e-6, 0.5, 1.0, 1.0]) * if random.bool() { 1.0 } else { random.f64() };
        cells.push((ZoneId::new(cell / zones), ZoneId::new(cell % zones), trips));
    }
    Demand::from_trips(cells).unwrap()
}

/// Names the case in hand, should a check fail while it lives.
pub(crate) struct Culprit(pub(crate) String);

impl Drop for Culprit {
    #[allow(clippy::print_stderr, reason = "the test harness shows it beside the failure")]
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("in the case of {}", self.0);
        }
    }
}
