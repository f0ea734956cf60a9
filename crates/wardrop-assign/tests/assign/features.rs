//! Classes, delay functions, preloads, turns and the system optimum, each against an answer worked on paper.

use std::sync::Arc;

use wardrop_assign::{Assignment, Error};
use wardrop_network::{Class, ClassId, Delay, DelayFunction, LinkId, Turn, UnlistedTurns};

use crate::support::{METHODS, assert_close, assert_flows, bpr, demand, each_solution, linear, model, parallel};

#[test]
fn a_toll_is_paid_by_the_vehicle_and_not_by_the_car_unit() {
    let mut model = model(parallel(), &[(1, 2, 15.0)]);
    model.links_mut()[0].toll = 200.0;
    let trucks = &mut model.classes_mut()[0];
    (trucks.pce, trucks.toll_factor) = (2.0, 0.02);
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(&equilibrium.class_flows(ClassId::new(0)).unwrap(), &[9.0, 6.0], tolerance);
        assert_close(equilibrium.flows(), &[18.0, 12.0], tolerance);
    });
}

#[test]
fn like_classes_share_their_routes_and_keep_their_trips() {
    let mut model = model(parallel(), &[(1, 2, 24.0)]);
    let vans = model.add_class(Class::new("van", demand(&[(1, 2, 6.0)])));
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[20.0, 10.0], tolerance);
        assert_close(&equilibrium.class_flows(ClassId::new(0)).unwrap(), &[16.0, 8.0], tolerance);
        assert_close(&equilibrium.class_flows(vans).unwrap(), &[4.0, 2.0], tolerance);
    });
}

#[test]
fn each_class_goes_by_its_own_weights() {
    // To the five who count length, the first link costs 30 + 15 against 30.
    let mut model = model(parallel(), &[(1, 2, 25.0)]);
    model.links_mut()[0].length = 10.0;
    let thrifty = model.add_class(Class::new("thrifty", demand(&[(1, 2, 5.0)])));
    model.classes_mut()[1].distance_factor = 1.5;
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(&equilibrium.class_flows(ClassId::new(0)).unwrap(), &[20.0, 5.0], tolerance);
        assert_close(&equilibrium.class_flows(thrifty).unwrap(), &[0.0, 5.0], tolerance);
        assert_close(&equilibrium.class_costs(thrifty).unwrap(), &[45.0, 30.0], tolerance);
    });
}

#[test]
fn a_class_keeps_off_the_links_that_bar_it() {
    let mut model = model(parallel(), &[(1, 2, 6.0)]);
    model.links_mut()[0].allowed_uses = vec!["car".into()];
    let mut trucks = Class::new("truck", demand(&[(1, 2, 12.0)]));
    (trucks.pce, trucks.uses) = (2.0, wardrop_network::Uses::of(["truck"]));
    let trucks = model.add_class(trucks);
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[6.0, 24.0], tolerance);
        assert_eq!(equilibrium.class_flows(trucks).unwrap()[0], 0.0);
    });
}

#[derive(Debug)]
struct Exponential;

impl DelayFunction for Exponential {
    fn time(&self, free_flow_time: f64, capacity: f64, load: f64) -> f64 {
        free_flow_time * (load / capacity).exp()
    }
}

/// Beside a constant link, a link fills until it is as slow. Its free-flow time is 2 minutes and its capacity 100 an hour.
#[test]
fn each_delay_function_fills_to_where_its_formula_says() {
    // Spiess's form, at his β for α = 4.
    let cone = |x: f64| 2.0 * (2.0 + (16.0 * (1.0 - x).powi(2) + 49.0 / 36.0).sqrt() - 4.0 * (1.0 - x) - 7.0 / 6.0);
    // Akçelik's form is in hours: a period T of 2, and a delay parameter J of 0.4.
    let queue =
        |x: f64| 2.0 + 60.0 * 0.25 * 2.0 * (x - 1.0 + ((x - 1.0).powi(2) + 8.0 * 0.4 * x / (100.0 * 2.0)).sqrt());
    let akcelik = Delay::Akcelik { alpha: 15.0 * 2.0, beta: 8.0 * 0.4 / 2.0 };
    for (delay, below, above) in [
        (Delay::default(), 2.0 * (1.0 + 0.15 / 16.0), 2.0 * (1.0 + 0.15 * 16.0)),
        (Delay::Bpr2 { alpha: 0.5, beta: 2.0 }, 2.0 * (1.0 + 0.5 / 4.0), 2.0 * (1.0 + 0.5 * 16.0)),
        (Delay::conical(4.0), cone(0.5), cone(2.0)),
        (akcelik, queue(0.5), queue(2.0)),
        (Delay::Inrets { alpha: 0.9 }, 2.0 * (1.1 - 0.45) / (1.1 - 0.5), 2.0 * 4.0 * (1.1 - 0.9) / 0.1),
        (Delay::Custom(Arc::new(Exponential)), 2.0 * 0.5_f64.exp(), 2.0 * 2.0_f64.exp()),
    ] {
        for (flow, time) in [(50.0, below), (200.0, above)] {
            let links = [bpr(1, 2, 2.0, 100.0, 0.0, 0.0).with_delay(delay.clone()), linear(1, 2, time, 0.0)];
            let objective = links[0].integral(flow) + time * (300.0 - flow);
            each_solution(&model(links, &[(1, 2, 300.0)]), |equilibrium, tolerance| {
                assert_close(equilibrium.flows(), &[flow, 300.0 - flow], 100.0 * tolerance);
                assert_close(&[equilibrium.objective().unwrap()], &[objective], 100.0 * tolerance);
            });
        }
    }
}

#[test]
fn a_preload_slows_a_link_and_is_no_part_of_its_flow() {
    let mut model = model(parallel(), &[(1, 2, 30.0)]);
    model.links_mut()[0].preload = 10.0;
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[15.0, 15.0], tolerance);
        assert_close(equilibrium.times(), &[35.0, 35.0], tolerance);
        assert_close(&[equilibrium.objective().unwrap()], &[825.0], tolerance);
    });
}

#[test]
fn a_turn_penalty_is_time() {
    let mut model = model(parallel().into_iter().chain([linear(3, 1, 1.0, 0.0)]), &[(3, 2, 30.0)]);
    model.add_turn(Turn::new(LinkId::new(2), LinkId::new(0), 4.0));
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[18.0, 12.0, 30.0], tolerance);
        assert_close(&[equilibrium.total_travel_time()], &[30.0 * 33.0], 30.0 * tolerance);
    });
    model.set_unlisted_turns(UnlistedTurns::Banned);
    assert_flows(&model, &[30.0, 0.0, 30.0]);
}

#[test]
fn a_ban_sends_a_route_through_a_node_twice() {
    let links = [(1, 2), (2, 3), (2, 4), (4, 5), (5, 2)].map(|(from, to)| linear(from, to, 1.0, 1.0));
    let mut model = model(links, &[(1, 3, 7.0), (2, 3, 1.0), (1, 2, 2.0)]);
    model.add_turn(Turn::banned(LinkId::new(0), LinkId::new(1)));
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[9.0, 8.0, 7.0, 7.0, 7.0], tolerance);
        let round_the_block = equilibrium.routes(ClassId::new(0)).unwrap().nth(1).unwrap();
        assert_eq!(round_the_block.links(), [0, 2, 3, 4, 1].map(LinkId::new));
    });
    model.add_turn(Turn::banned(LinkId::new(4), LinkId::new(1)));
    assert!(matches!(Assignment::new(&model).solve(), Err(Error::Unreachable { .. })));
}

#[test]
fn the_marginal_tolls_bring_the_system_optimum_about() {
    // With a preload of 10 on the first link, the marginal costs are both 20 + 2x.
    for (preload, flows, total) in [(0.0, [17.5, 12.5], 887.5), (10.0, [15.0, 15.0], 1050.0)] {
        let mut model = model(parallel(), &[(1, 2, 30.0)]);
        model.links_mut()[0].preload = preload;
        for &(method, gap) in METHODS {
            let assignment = Assignment::new(&model).method(method).gap(gap).max_iterations(1_000_000);
            let (optimum, tolerance) = (assignment.system_optimum(true).solve().unwrap(), 1e3 * gap);
            assert_close(optimum.flows(), &flows, tolerance);
            assert_close(&[optimum.total_travel_time(), optimum.objective().unwrap()], &[total; 2], tolerance);
            let (tolls, mut tolled) = (optimum.marginal_tolls().unwrap(), model.clone());
            assert_close(tolls, &flows, tolerance);
            tolled.links_mut().iter_mut().zip(tolls).for_each(|(link, &toll)| link.toll = toll);
            tolled.classes_mut()[0].toll_factor = 1.0;
            let chosen = Assignment::new(&tolled).gap(1e-13).solve().unwrap();
            assert_close(chosen.flows(), &flows, tolerance + 1e-10);
            assert_eq!(chosen.marginal_tolls(), None);
        }
    }
}
