//! Skims of tiny networks.

use wardrop_assign::{Assignment, Equilibrium, Skim};
use wardrop_network::{Class, ClassId, LinkId, Model, Turn};

use crate::support::{assert_close, demand, each_solution, linear, model, parallel};

/// The cost, time, distance and toll between two zones numbered from 1.
fn cell(equilibrium: &Equilibrium, class: usize, from: usize, to: usize) -> Vec<f64> {
    let skims = equilibrium.skims(ClassId::new(class), Skim::ALL).unwrap();
    Skim::ALL.iter().map(|&skim| skims.matrix(skim).unwrap()[(from - 1) * skims.zones() + to - 1]).collect()
}

/// The parallel links, 6 and 12 long, and then a link to zone 3 that takes 4 and is 1 long.
fn onward(trips: &[(usize, usize, f64)]) -> Model {
    let links = parallel().into_iter().chain([linear(2, 3, 4.0, 0.0)]);
    model(links.zip([6.0, 12.0, 1.0]).map(|(link, length)| link.with_length(length)), trips)
}

#[test]
fn tied_routes_are_weighted_by_flow() {
    let mut model = onward(&[(1, 2, 30.0)]);
    model.links_mut()[0].toll = 100.0;
    model.classes_mut()[0].toll_factor = 0.1;
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(equilibrium.flows(), &[15.0, 15.0, 0.0], tolerance);
        assert_close(&cell(equilibrium, 0, 1, 2), &[35.0, 30.0, 9.0, 50.0], 10.0 * tolerance);
    });
}

#[test]
fn pairs_with_no_trips_have_skims_too() {
    each_solution(&onward(&[(1, 2, 30.0)]), |equilibrium, tolerance| {
        assert_close(&cell(equilibrium, 0, 1, 3)[..2], &[34.0, 34.0], tolerance);
        assert_eq!(cell(equilibrium, 0, 2, 3), [4.0, 4.0, 1.0, 0.0]);
        assert_eq!(cell(equilibrium, 0, 3, 1), [f64::INFINITY; 4]);
    });
    each_solution(&onward(&[]), |equilibrium, _| assert_eq!(cell(equilibrium, 0, 1, 3), [14.0, 14.0, 7.0, 0.0]));
}

#[test]
fn a_stopped_run_is_skimmed_at_its_last_iterate() {
    let stopped = Assignment::new(&onward(&[(1, 2, 30.0)])).max_iterations(1).solve().unwrap();
    assert_eq!((stopped.costs(), stopped.relative_gap()), (&[40.0, 20.0, 4.0][..], 0.5));
    assert_eq!(cell(&stopped, 0, 1, 2), [20.0, 40.0, 6.0, 0.0]);
    assert_eq!(cell(&stopped, 0, 1, 3), [24.0, 24.0, 13.0, 0.0]);
}

#[test]
fn a_closed_zone_is_no_distance_from_itself() {
    let mut model = model([linear(1, 2, 3.0, 0.0), linear(2, 1, 5.0, 0.0)], &[(1, 1, 2.0), (1, 2, 1.0)]);
    model.nodes_mut()[0].through = false;
    each_solution(&model, |equilibrium, _| {
        let skims = equilibrium.skims(ClassId::new(0), &[Skim::Time, Skim::Time]).unwrap();
        assert_eq!((skims.matrix(Skim::Time), skims.matrix(Skim::Cost)), (Some(&[0.0, 3.0, 5.0, 0.0][..]), None));
    });
}

#[test]
fn each_class_has_its_own_links_and_weights_and_pays_by_the_vehicle() {
    let mut model = onward(&[(1, 2, 6.0)]);
    model.links_mut()[0].allowed_uses = vec!["car".into()];
    let mut trucks = Class::new("truck", demand(&[(1, 2, 12.0)]));
    (trucks.pce, trucks.distance_factor, trucks.uses) = (2.0, 0.5, wardrop_network::Uses::of(["truck"]));
    model.add_class(trucks);
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(&cell(equilibrium, 0, 1, 2), &[16.0, 16.0, 6.0, 0.0], tolerance);
        assert_close(&cell(equilibrium, 1, 1, 2), &[50.0, 44.0, 12.0, 0.0], tolerance);
    });
}

#[test]
fn turn_penalties_count_as_time() {
    let mut model = onward(&[(1, 3, 30.0)]);
    model.add_turn(Turn::new(LinkId::new(0), LinkId::new(2), 4.0));
    each_solution(&model, |equilibrium, tolerance| {
        assert_close(&cell(equilibrium, 0, 1, 3), &[36.0, 36.0, 9.4, 0.0], tolerance);
        assert_close(&cell(equilibrium, 0, 1, 2), &[28.0, 28.0, 6.0, 0.0], tolerance);
    });
}

#[test]
fn a_system_optimum_has_its_least_private_cost_and_routes_a_first_trip_by_marginal_cost() {
    // From 1 to 3, a bypass takes 40. By way of 2 takes 27.5 + 4, but costs everyone 45 + 4.
    let mut model = onward(&[(1, 2, 30.0)]);
    model.add_link(linear(1, 3, 40.0, 0.0).with_length(20.0));
    let optimum = Assignment::new(&model).system_optimum(true).gap(1e-13).solve().unwrap();
    assert_close(&cell(&optimum, 0, 1, 2), &[27.5, 887.5 / 30.0, 8.5, 0.0], 1e-10);
    assert_close(&cell(&optimum, 0, 1, 3), &[31.5, 40.0, 20.0, 0.0], 1e-10);
}

#[test]
fn skims_go_by_their_names_and_unknown_ones_are_refused() {
    assert!(Skim::ALL.iter().all(|skim| skim.name().to_uppercase().parse() == Ok(*skim)));
    let message = "speed".parse::<Skim>().unwrap_err().to_string();
    assert!(message.contains("`speed`") && message.contains("cost, time, distance, toll"), "{message}");
    let equilibrium = Assignment::new(&onward(&[])).solve().unwrap();
    assert!(equilibrium.skims(ClassId::new(1), Skim::ALL).unwrap_err().to_string().contains("class id is 1"));
}
