//! Classes, skims, routes, turns, select-link, the system optimum and warm starts, from scenario files and options.

use crate::support::{Desk, METHODS, P, Road, assert_mentions, assert_near, constant, expect, number};

const ON_P: &str = "[network]\npath = \"p_net.tntp\"\n";

#[test]
fn a_toll_is_paid_by_the_vehicle_and_not_by_the_car_unit() {
    let desk = Desk::new();
    desk.tntp("p", 2, 1, &[Road { toll: 2.0, ..P[0] }, P[1]], &[(1, 2, 15.0)]);
    desk.write("s.toml", &format!("{ON_P}[[class]]\nname = \"truck\"\npce = 2\ntoll_factor = 2\n"));
    for (method, gap) in METHODS {
        let links = desk.assign(&format!("s.toml --method {method} --gap {gap} --select-link a=1"));
        assert_near(&links.numbers("flow_truck"), &[9.0, 6.0], 1e3 * gap);
        assert_near(&links.numbers("select_a"), &[18.0, 0.0], 1e3 * gap);
        assert_near(&desk.table("wardrop-out/select_a.csv").numbers("flow"), &[9.0], 1e3 * gap);
        assert_near(&[number(&desk.summary()["total_toll"])], &[18.0], 1e3 * gap);
    }
}

#[test]
fn like_classes_keep_their_own_trips() {
    let desk = Desk::with_p();
    desk.write(
        "s.toml",
        &format!("{ON_P}[[class]]\nname = \"a\"\nscale = 0.8\n[[class]]\nname = \"b\"\nscale = 0.2\n"),
    );
    for (method, gap) in METHODS {
        let links = desk.assign(&format!("s.toml --method {method} --gap {gap}"));
        assert_near(&links.numbers("flow"), &[20.0, 10.0], 1e3 * gap);
        assert_near(&["flow_a", "flow_b"].map(|class| links.numbers(class).iter().sum()), &[24.0, 6.0], 1e-9);
    }
}

#[test]
fn options_override_the_scenario_file() {
    let desk = Desk::with_p();
    desk.write(
        "study/s.toml",
        "[network]\npath = \"../p_net.tntp\"\n[solve]\nmax_iterations = 1\nout = \"own\"\ndemand_scale = 2\n",
    );
    desk.run(3, "assign study/s.toml");
    assert_eq!(desk.table("study/own/links.csv").numbers("flow"), [60.0, 0.0]);
    let links = desk.assign("study/s.toml --max-iterations 50 --demand-scale 1 --out wardrop-out");
    assert_near(&links.numbers("flow"), &[20.0, 10.0], 1e-6);
}

#[test]
fn every_file_describes_the_iterate_at_which_the_run_stopped() {
    let desk = Desk::with_p();
    desk.run(3, "assign p_net.tntp --max-iterations 1 --skims cost,time --paths");
    assert_eq!(desk.read("wardrop-out/paths.csv"), "class,origin,destination,flow,cost,links\nall,1,2,30.0,40.0,1\n");
    let skims = desk.table("wardrop-out/skims.csv");
    assert_eq!(skims.header.join(","), "class,origin,destination,cost,time");
    assert_eq!([skims.numbers("cost")[1], skims.numbers("time")[1]], [20.0, 40.0]);
}

#[test]
fn skims_cover_every_pair_and_do_not_depend_on_a_tie() {
    let desk = Desk::new();
    desk.tntp("p", 3, 1, &[Road { toll: 10.0, ..P[0] }, P[1], constant(2, 3, 4.0)], &[(1, 2, 30.0)]);
    desk.write("s.toml", &format!("{ON_P}[output]\nskims = [\"cost\", \"time\", \"toll\"]\n"));
    for (method, gap) in METHODS {
        desk.assign(&format!("s.toml --toll-factor 1 --method {method} --gap {gap}"));
        let (skims, none) = (desk.table("wardrop-out/skims.csv"), f64::INFINITY);
        assert_eq!(skims.texts("origin").concat() + &skims.texts("destination").concat(), "111222333123123123");
        assert_near(&skims.numbers("cost"), &[0.0, 35.0, 39.0, none, 0.0, 4.0, none, none, 0.0], 1e3 * gap);
        assert_near(&[skims.numbers("time")[1], skims.numbers("toll")[1]], &[30.0, 5.0], 1e3 * gap);
    }
}

#[test]
#[ignore = "needs the openmatrix package"]
fn openmatrix_reads_our_skims() {
    let desk = Desk::new();
    desk.assign("demo --skims cost,distance");
    let table = desk.table("wardrop-out/skims.csv");
    desk.assign("demo --skims cost,distance --skim-format omx");
    let script = "import json, openmatrix\n\
        with openmatrix.open_file('wardrop-out/skims.omx') as file:\n  \
        print(json.dumps([[int(zone) for zone in file.map_entries('zone')], \
        *(file[name][:].ravel().tolist() for name in ('car_cost', 'car_distance'))]))";
    let read: [Vec<f64>; 3] =
        serde_json::from_str(&expect(0, desk.program("python3").args(["-c", script])).out).unwrap();
    assert_eq!(read, [table.numbers("destination")[..100].to_vec(), table.numbers("cost"), table.numbers("distance")]);
}

#[test]
fn selected_cells_add_up_to_the_links_flow_at_every_limit() {
    let desk = Desk::new();
    let [a, b] = P.map(|road| Road { ends: [4, 3], ..road });
    desk.tntp("p", 3, 4, &[a, b, constant(1, 4, 1.0), constant(2, 4, 1.0)], &[(1, 3, 18.0), (2, 3, 12.0)]);
    desk.write("s.toml", &format!("{ON_P}[[select_link]]\nname = \"a\"\nlinks = [\"1\"]\n"));
    for (method, _) in METHODS {
        for limit in 1..=4 {
            let words = format!("assign s.toml --method {method} --max-iterations {limit} --no-report");
            assert!(matches!(desk.command(&words).output().unwrap().status.code(), Some(0 | 3)), "{words}");
            let (links, cells) = (desk.table("wardrop-out/links.csv"), desk.table("wardrop-out/select_a.csv"));
            assert_eq!(cells.header.join(","), "class,origin,destination,flow");
            assert_near(
                &[cells.numbers("flow").iter().sum(), links.numbers("select_a")[0]],
                &[links.numbers("flow")[0]; 2],
                1e-9,
            );
        }
    }
    assert_mentions(&desk.run(1, "assign s.toml --select-link b=9").errors, &["\"9\"", "link_id"]);
    assert_mentions(&desk.run(1, "assign s.toml --select-link b=").errors, &["at least one"]);
    assert_mentions(&desk.run(1, "assign s.toml --select-link ../b=1").errors, &["../b", "letters"]);
}

#[test]
fn a_banned_turn_sends_a_route_round_the_block() {
    let desk = Desk::new();
    let roads = [constant(1, 3, 1.0), constant(3, 2, 1.0), constant(3, 4, 2.0), constant(4, 3, 2.0)];
    desk.tntp("p", 2, 3, &roads, &[(1, 2, 5.0)]);
    desk.write("turns.csv", "ib_link_id,ob_link_id,penalty\n1,2,inf\n3,4,30\n");
    desk.write("s.toml", &format!("{ON_P}turns = \"turns.csv\"\n[output]\npaths = true\nturns = true\n"));
    desk.assign("s.toml");
    let paths = desk.table("wardrop-out/paths.csv");
    assert_eq!((paths.texts("links"), paths.numbers("cost")), (vec!["1;3;4;2"], vec![6.5]));
    let turns =
        "ib_link_id,ob_link_id,from_node_id,node_id,to_node_id,flow\n1,3,1,3,4,5.0\n3,4,3,4,3,5.0\n4,2,4,3,2,5.0\n";
    assert_eq!(desk.read("wardrop-out/turns.csv"), turns);
    assert_mentions(&desk.run(1, "assign s.toml --out .").errors, &["turns.csv", "input"]);
}

#[test]
fn the_system_optimums_tolls_bring_it_about() {
    let desk = Desk::with_p();
    let links = desk.assign("p_net.tntp --system-optimum --gap 1e-13");
    assert_near(&links.numbers("flow"), &[17.5, 12.5], 1e-9);
    let totals = ["total_travel_time", "price_of_anarchy"].map(|name| number(&desk.summary()[name]));
    assert_near(&totals, &[887.5, 900.0 / 887.5], 1e-9);
    desk.run(0, "check p_net.tntp --flows wardrop-out/links.csv --system-optimum");

    let tolls = links.numbers("marginal_toll");
    desk.tntp("tolled", 2, 1, &[0, 1].map(|link| Road { toll: tolls[link], ..P[link] }), &[(1, 2, 30.0)]);
    assert_near(&desk.assign("tolled_net.tntp --toll-factor 1 --gap 1e-13").numbers("flow"), &[17.5, 12.5], 1e-9);
    assert!(desk.summary()["price_of_anarchy"].is_null());
}

#[test]
fn a_warm_start_begins_near_the_answer_and_ends_at_it() {
    let desk = Desk::new();
    desk.assign("demo --demand-scale 1.02 --gap 1e-12");
    let (cold, cold_start) = (desk.summary(), desk.table("wardrop-out/convergence.csv").numbers("relative_gap")[0]);
    desk.assign("demo --save-state");
    // A run may start from the folder that it then replaces.
    desk.assign("demo --demand-scale 1.02 --gap 1e-12 --warm-start wardrop-out --save-state");
    assert!(desk.table("wardrop-out/convergence.csv").numbers("relative_gap")[0] < cold_start / 10.0);
    assert_near(&[number(&desk.summary()["objective"]) / number(&cold["objective"])], &[1.0], 2e-12);
}

#[test]
fn a_missing_damaged_or_foreign_state_is_named() {
    let desk = Desk::with_p();
    desk.run(0, "assign --out plain --no-report");
    assert_mentions(&desk.run(1, "assign --warm-start plain").errors, &["state.bin", "--save-state"]);
    desk.run(0, "assign --out saved --no-report --save-state");
    assert_mentions(&desk.run(1, "assign p_net.tntp --warm-start saved").errors, &["state.bin", "network"]);
    let mut bytes = desk.snapshot("saved").remove("state.bin").unwrap();
    let middle = bytes.len() / 2;
    bytes[middle] ^= 1;
    std::fs::write(desk.path("saved/state.bin"), bytes).unwrap();
    assert_mentions(&desk.run(1, "assign --warm-start saved").errors, &["state.bin", "damaged"]);
    assert!(!desk.path("wardrop-out").exists());
}
