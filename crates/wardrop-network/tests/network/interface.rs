//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use wardrop_network::{
    Class, ClassId, CoupledTimes, Delay, DelayFunction, Demand, DemandBuilder, Interaction, Link, LinkId, Model,
    ModelError, Node, NodeId, StrandedTrips, Subject, Turn, UnlistedTurns, Uses, Zone, ZoneId,
};

/// A time of t₀ + load.
#[derive(Debug)]
struct Linear;

impl DelayFunction for Linear {
    fn time(&self, free_flow_time: f64, _capacity: f64, load: f64) -> f64 {
        free_flow_time + load
    }
}

/// The first link takes a minute more for each car on the second.
#[derive(Debug)]
struct Merge;

impl CoupledTimes for Merge {
    fn add_times(&self, flows: &[f64], times: &mut [f64]) {
        times[0] += flows[1];
    }
}

/// Zone a, the link `in`, a junction, the link `out`, and zone b, with 30 trips.
fn road() -> Result<Model, ModelError> {
    let mut model = Model::new();
    let a: NodeId = model.add_node(Node::new("a").at(1.0, 2.0).with_through(false));
    let [junction, b] = ["junction", "b"].map(|name| model.add_node(Node::new(name)));
    let [from, to]: [ZoneId; 2] = [("a", a), ("b", b)].map(|(name, node)| model.add_zone(Zone::new(name, [node])));
    let _: LinkId = model.add_link(Link::new("in", a, junction, 2.0, 10.0).with_length(3.0).with_toll(4.0));
    model.add_link(Link::new("out", junction, b, 5.0, 10.0).with_delay(Delay::Custom(Arc::new(Linear))));
    let _: ClassId = model.add_class(Class::new("car", Demand::from_trips([(from, to, 30.0)])?));
    model.validate().map(|()| model)
}

#[test]
fn a_program_builds_a_model_and_reads_it_back() -> Result<(), ModelError> {
    fn is_portable<T: Clone + std::fmt::Debug + Send + Sync + 'static>(_: &T) {}
    let model = road()?;
    is_portable(&model);
    let Node { name, position, through, .. } = &model.nodes()[0];
    assert_eq!((name.as_str(), *position, *through), ("a", Some([1.0, 2.0]), false));
    let Zone { name, nodes, .. } = &model.zones()[1];
    assert_eq!((name.as_str(), &nodes[..]), ("b", &[NodeId::new(2)][..]));
    let Link { name, from, to, free_flow_time, capacity, delay, length, toll, preload, lanes, .. } = &model.links()[0];
    assert_eq!((name.as_str(), from.index(), to.index(), delay), ("in", 0, 1, &Delay::default()));
    assert_eq!([free_flow_time, capacity, length, toll, preload, lanes], [&2.0, &10.0, &3.0, &4.0, &0.0, &1.0]);
    let Link { class_tolls, allowed_uses, closed, link_type, geometry, .. } = &model.links()[0];
    assert!(
        class_tolls.is_empty() && allowed_uses.is_empty() && !closed && link_type.is_empty() && geometry.is_empty()
    );
    let Class { name, demand, pce, toll_factor, distance_factor, uses, .. } = &model.classes()[0];
    assert_eq!((name.as_str(), demand.total(), uses), ("car", 30.0, &Uses::Default));
    assert_eq!([*pce, *toll_factor, *distance_factor], [1.0, 0.0, 0.0]);
    assert_eq!(model.links_named("out").collect::<BTreeSet<_>>(), [LinkId::new(1)].into());
    assert_eq!(model.islands()?.concat().into_iter().collect::<HashSet<NodeId>>().len(), 3);
    assert!(Model::default().links().is_empty());
    Ok(())
}

#[test]
fn classes_pay_their_tolls_and_keep_to_their_links() -> Result<(), ModelError> {
    let mut model = road()?;
    model.links_mut()[0].class_tolls.push(("truck".into(), 9.0));
    model.links_mut()[0].allowed_uses.push("auto".into());
    let mut truck = Class::new("truck", Demand::default());
    (truck.toll_factor, truck.distance_factor) = (2.0, 1.0);
    let link = &model.links()[0];
    assert_eq!([model.classes()[0].toll(link), truck.toll(link), truck.fixed_cost(link)], [4.0, 9.0, 21.0]);

    assert_eq!(model.usable_links(&truck), [true, true]);
    assert_eq!(model.uses_of(&truck).unwrap(), ["truck", "auto", "car", "sov", "drive"]);
    model.links_mut()[1].allowed_uses.push("Truck".into());
    assert_eq!(model.usable_links(&truck), [false, true]);
    for (names, uses, usable) in [
        (["default"], Uses::default(), [false, true]),
        (["ALL"], Uses::All, [true, true]),
        (["AUTO"], Uses::Stated(vec!["AUTO".into()]), [true, false]),
    ] {
        truck.uses = Uses::of(names);
        assert_eq!((&truck.uses, &model.usable_links(&truck)[..]), (&uses, &usable[..]));
    }
    Ok(())
}

#[test]
fn delays_have_times_slopes_and_integrals() -> Result<(), ModelError> {
    let mut link = road()?.links()[1].clone();
    assert!((link.slope(2.0) - 1.0).abs() + (link.integral(2.0) - 12.0).abs() < 1e-9 && !link.is_constant());
    assert!((Linear.slope(5.0, 1.0, 2.0) - 1.0).abs() + (Linear.integral(5.0, 1.0, 2.0) - 12.0).abs() < 1e-9);
    for (delay, name, at_capacity) in [
        (Delay::CONSTANT, "bpr", 5.0),
        (Delay::Bpr { alpha: 1.0, beta: 4.0 }, "bpr", 10.0),
        (Delay::Bpr2 { alpha: 1.0, beta: 4.0 }, "bpr2", 10.0),
        (Delay::Conical { alpha: 2.0, beta: 1.5 }, "conical", 10.0),
        (Delay::conical(4.0), "conical", 10.0),
        (Delay::Akcelik { alpha: 3.0, beta: 10.0 }, "akcelik", 8.0),
        (Delay::Inrets { alpha: 0.9 }, "inrets", 10.0),
        (Delay::GiveWay { theta: 1.0, steepness: 4.0 }, "give_way", 5.0 + 2.0_f64.ln()),
    ] {
        link.delay = delay;
        assert!(link.delay.name() == name && (link.time(10.0) - at_capacity).abs() < 1e-12, "{name}");
    }
    Ok(())
}

#[test]
fn links_slow_each_other() -> Result<(), ModelError> {
    let (mut model, [first, second]) = (road()?, [0, 1].map(LinkId::new));
    model.add_interaction(Interaction::new(second, first, 0.5));
    let Interaction { link, other, weight, .. } = model.interactions()[0];
    assert_eq!((link, other, weight, model.travel_times(&[10.0, 1.0])[1]), (second, first, 0.5, 11.0));
    model.clear_interactions();
    assert!(model.is_separable());

    model.set_coupled_times(Some(Arc::new(Merge)));
    let mut slopes = [0.0; 2];
    model.coupled_times().unwrap().add_slopes(&[0.0, 3.0], &mut slopes);
    assert_eq!((model.travel_times(&[0.0, 3.0]), slopes), (vec![5.0, 8.0], [0.0; 2]));
    model.give_way(|link: &Link| link.name == "in", 2.0, 400.0);
    assert_eq!([model.links()[0].capacity, model.links()[1].capacity], [800.0, 20.0]);
    Ok(())
}

#[test]
fn a_banned_turn_strands_trips() -> Result<(), ModelError> {
    let (mut model, [first, second]) = (road()?, [0, 1].map(LinkId::new));
    assert_eq!((model.unlisted_turns(), UnlistedTurns::default()), (UnlistedTurns::Allowed, UnlistedTurns::Allowed));
    model.set_unlisted_turns(UnlistedTurns::Banned);
    model.add_turn(Turn::banned(first, second));
    let Turn { from, to, penalty, .. } = &model.turns()[0];
    assert_eq!(Turn::new(*from, *to, *penalty), Turn::new(first, second, f64::INFINITY));
    let StrandedTrips { class, origin, destination, trips, .. } = model.stranded_trips()?[0];
    assert_eq!((class, origin.index(), destination.index(), trips), (ClassId::new(0), 0, 1, 30.0));
    Ok(())
}

#[test]
fn demand_is_built_read_and_scaled() -> Result<(), ModelError> {
    let ([a, b], mut cells, mut more) = ([0, 1].map(ZoneId::new), DemandBuilder::new(), DemandBuilder::default());
    cells.reserve(2);
    cells.add(a, b, 3.0)?;
    more.add(a, a, 1.0)?;
    cells.append(&more);
    assert_eq!(cells.added(), 2);
    let mut demand: Demand = cells.build();
    demand.scale(2.0)?;
    assert_eq!((demand.len(), demand.is_empty()), (2, false));
    assert_eq!([demand.total(), demand.intrazonal(), demand.get(a, b)], [8.0, 2.0, 6.0]);
    assert_eq!(demand.row(a), (&[a, b][..], &[2.0, 6.0][..]));
    assert_eq!(demand.rows().collect::<Vec<_>>(), [(a, &[a, b][..], &[2.0, 6.0][..])]);
    assert_eq!(Demand::from_trips(demand.iter())?, demand);
    Ok(())
}

#[test]
fn each_error_names_its_subject() -> Result<(), ModelError> {
    let (mut model, link) = (road()?, LinkId::new(0));
    model.nodes_mut()[0].position = Some([f64::NAN; 2]);
    model.links_mut()[0].length = -1.0;
    model.zones_mut()[0].nodes.push(NodeId::new(9));
    model.classes_mut()[0].pce = 0.0;
    model.add_turn(Turn::new(link, link, 0.0));
    model.add_interaction(Interaction::new(link, link, -1.0));
    let expected = [
        Subject::Node(NodeId::new(0)),
        Subject::Link(link),
        Subject::Zone(ZoneId::new(0)),
        Subject::Class(ClassId::new(0)),
        Subject::Turn(0),
        Subject::Interaction(0),
    ];
    assert_eq!(model.errors().iter().map(ModelError::subject).collect::<Vec<_>>(), expected);
    let error = Demand::default().scale(-1.0).unwrap_err();
    let source: &(dyn std::error::Error + Send + Sync) = &error;
    assert_eq!(source.to_string(), format!("{}: {}", error.problem(), error.remedy()));
    assert_eq!(error.subject(), Subject::Model);
    Ok(())
}
