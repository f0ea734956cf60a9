//! A model as bytes, for a worker that runs the same release. It is no stored format.

use pyo3::PyResult;
use serde::{Deserialize, Serialize};
use wardrop::network::{
    Class, Delay, Demand, Interaction, Link, LinkId, Model, Node, NodeId, Turn, UnlistedTurns, Uses, Zone, ZoneId,
};

use crate::errors::Error;

#[derive(Serialize, Deserialize)]
struct PackedModel {
    nodes: Vec<(String, Option<[f64; 2]>, bool)>,
    links: Vec<PackedLink>,
    zones: Vec<(String, Vec<usize>)>,
    classes: Vec<PackedClass>,
    turns: Vec<(usize, usize, f64)>,
    bans_unlisted_turns: bool,
    interactions: Vec<(usize, usize, f64)>,
}

#[derive(Serialize, Deserialize)]
struct PackedLink {
    name: String,
    ends: [usize; 2],
    numbers: [f64; 6],
    delay: PackedDelay,
    class_tolls: Vec<(String, f64)>,
    allowed_uses: Vec<String>,
    base_uses: Option<Vec<String>>,
    closed: bool,
    kind: String,
    geometry: Vec<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
enum PackedDelay {
    Bpr(f64, f64),
    Bpr2(f64, f64),
    Conical(f64, f64),
    Akcelik(f64, f64),
    Inrets(f64),
    GiveWay(f64, f64),
}

#[derive(Serialize, Deserialize)]
struct PackedClass {
    name: String,
    trips: Vec<(u32, u32, f64)>,
    weights: [f64; 3],
    uses: Vec<String>,
}

/// The bytes are read back and compared, so that a part of the model that this file does not know is never lost.
pub(crate) fn pack(model: &Model) -> PyResult<Vec<u8>> {
    let bytes = PackedModel::of(model).and_then(|packed| postcard::to_allocvec(&packed).ok());
    let is_whole = |bytes: &Vec<u8>| {
        unpack(bytes).is_ok_and(|copy| {
            (copy.nodes(), copy.links(), copy.zones()) == (model.nodes(), model.links(), model.zones())
                && (copy.classes(), copy.interactions()) == (model.classes(), model.interactions())
                && (copy.turns(), copy.unlisted_turns()) == (model.turns(), model.unlisted_turns())
                && model.coupled_times().is_none()
        })
    };
    bytes.filter(is_whole).ok_or_else(|| Error::new_err("the model has a part that a sweep cannot carry"))
}

pub(crate) fn unpack(bytes: &[u8]) -> PyResult<Model> {
    let model = postcard::from_bytes(bytes).ok().and_then(PackedModel::into_model);
    model.ok_or_else(|| Error::new_err("the model was damaged on its way to the worker"))
}

impl PackedModel {
    fn of(model: &Model) -> Option<Self> {
        let zone = |zone: &Zone| (zone.name.clone(), zone.nodes.iter().map(|node| node.index()).collect());
        let interaction = |term: &Interaction| (term.link.index(), term.other.index(), term.weight);
        Some(Self {
            nodes: model.nodes().iter().map(|node| (node.name.clone(), node.position, node.through)).collect(),
            links: model.links().iter().map(PackedLink::of).collect::<Option<_>>()?,
            zones: model.zones().iter().map(zone).collect(),
            classes: model.classes().iter().map(PackedClass::of).collect(),
            turns: model.turns().iter().map(|turn| (turn.from.index(), turn.to.index(), turn.penalty)).collect(),
            bans_unlisted_turns: model.unlisted_turns() == UnlistedTurns::Banned,
            interactions: model.interactions().iter().map(interaction).collect(),
        })
    }

    fn into_model(self) -> Option<Model> {
        let mut model = Model::new();
        for (name, position, through) in self.nodes {
            let mut node = Node::new(name).with_through(through);
            node.position = position;
            model.add_node(node);
        }
        for link in self.links {
            model.add_link(link.into_link());
        }
        for (name, nodes) in self.zones {
            model.add_zone(Zone::new(name, nodes.into_iter().map(NodeId::new)));
        }
        for class in self.classes {
            model.add_class(class.into_class()?);
        }
        for (from, to, penalty) in self.turns {
            model.add_turn(Turn::new(LinkId::new(from), LinkId::new(to), penalty));
        }
        for (link, other, weight) in self.interactions {
            model.add_interaction(Interaction::new(LinkId::new(link), LinkId::new(other), weight));
        }
        if self.bans_unlisted_turns {
            model.set_unlisted_turns(UnlistedTurns::Banned);
        }
        Some(model)
    }
}

impl PackedLink {
    fn of(link: &Link) -> Option<Self> {
        Some(Self {
            name: link.name.clone(),
            ends: [link.from.index(), link.to.index()],
            numbers: [link.free_flow_time, link.capacity, link.length, link.toll, link.preload, link.lanes],
            delay: match link.delay {
                Delay::Bpr { alpha, beta } => PackedDelay::Bpr(alpha, beta),
                Delay::Bpr2 { alpha, beta } => PackedDelay::Bpr2(alpha, beta),
                Delay::Conical { alpha, beta } => PackedDelay::Conical(alpha, beta),
                Delay::Akcelik { alpha, beta } => PackedDelay::Akcelik(alpha, beta),
                Delay::Inrets { alpha } => PackedDelay::Inrets(alpha),
                Delay::GiveWay { theta, steepness } => PackedDelay::GiveWay(theta, steepness),
                _ => return None,
            },
            class_tolls: link.class_tolls.clone(),
            allowed_uses: link.allowed_uses.clone(),
            base_uses: link.base_uses.clone(),
            closed: link.closed,
            kind: link.link_type.clone(),
            geometry: link.geometry.clone(),
        })
    }

    fn into_link(self) -> Link {
        let [from, to] = self.ends.map(NodeId::new);
        let mut link = Link::new(self.name, from, to, 0.0, 0.0).with_delay(match self.delay {
            PackedDelay::Bpr(alpha, beta) => Delay::Bpr { alpha, beta },
            PackedDelay::Bpr2(alpha, beta) => Delay::Bpr2 { alpha, beta },
            PackedDelay::Conical(alpha, beta) => Delay::Conical { alpha, beta },
            PackedDelay::Akcelik(alpha, beta) => Delay::Akcelik { alpha, beta },
            PackedDelay::Inrets(alpha) => Delay::Inrets { alpha },
            PackedDelay::GiveWay(theta, steepness) => Delay::GiveWay { theta, steepness },
        });
        [link.free_flow_time, link.capacity, link.length, link.toll, link.preload, link.lanes] = self.numbers;
        (link.allowed_uses, link.closed) = (self.allowed_uses, self.closed);
        (link.class_tolls, link.base_uses) = (self.class_tolls, self.base_uses);
        (link.link_type, link.geometry) = (self.kind, self.geometry);
        link
    }
}

impl PackedClass {
    fn of(class: &Class) -> Self {
        let trips = class.demand.iter().map(|(from, to, trips)| (from.index() as u32, to.index() as u32, trips));
        let weights = [class.pce, class.toll_factor, class.distance_factor];
        let uses = match &class.uses {
            Uses::Stated(uses) => uses.clone(),
            Uses::All => vec!["all".to_owned()],
            _ => Vec::new(),
        };
        Self { name: class.name.clone(), trips: trips.collect(), weights, uses }
    }

    fn into_class(self) -> Option<Class> {
        let zone = |index: u32| ZoneId::new(index as usize);
        let demand = Demand::from_trips(self.trips.into_iter().map(|(from, to, trips)| (zone(from), zone(to), trips)));
        let mut class = Class::new(self.name, demand.ok()?);
        [class.pce, class.toll_factor, class.distance_factor] = self.weights;
        class.uses = Uses::of(self.uses);
        Some(class)
    }
}
