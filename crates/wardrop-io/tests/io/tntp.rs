//! TNTP files, as published and as written by hand.

use wardrop_io::ReadOptions;

use crate::common::{Folder, NET, TRIPS, assert_at, assert_close, assert_says, solve, titles, trips};

fn folder(net: &str, trips: &str) -> Folder {
    Folder::with(&[("p_net.tntp", net), ("p_trips.tntp", trips)])
}

#[test]
fn parallel_links_keep_their_rows() {
    let input = folder(NET, TRIPS).read("p_net.tntp");
    let links: Vec<_> = input.model().links().iter().map(|link| (link.name.as_str(), link.time(5.0))).collect();
    assert_eq!(links, [("1", 15.0), ("2", 25.0)]);
    assert_eq!(trips(input.model(), 0), [("1", "2", 30.0)]);
    assert_eq!(input.warnings(), []);
}

#[test]
fn bad_trips_are_named_by_file_line_and_value() {
    for (cell, value) in [("9 : 1", "9"), ("2 : NaN", "NaN"), ("2 : -1", "-1"), ("2 : inf", "inf"), ("2 : 3x", "3x")] {
        let error = folder(NET, &format!("{TRIPS}{cell};\n")).try_read("p_net.tntp").unwrap_err();
        assert_at(&error, "p_trips.tntp", 7, value);
    }
}

#[test]
fn published_quirks_change_nothing() {
    let net = "<NUMBER OF ZONES> 2\t\n<NUMBER OF NODES> 9\n<FIRST THRU NODE> -1\n<NUMBER OF LINKS> -1\n\
               <END OF METADATA> and more\n1 \t2 1.0e+001 1 10 1 1 0 0 1;\n1 2 20 1 20 1 1 0 0 1\n";
    let input = folder(net, "<TOTAL OD FLOW> 30.0002\n<END OF METADATA>\nOrigin\t1\n1:0;2:3e+001;").read("p_net.tntp");
    assert_close(solve(input.model()).flows(), &[20.0, 10.0]);
    assert_eq!(input.warnings(), []);
}

#[test]
fn tags_give_the_cost_factors_unless_an_option_does() {
    let folder = folder(&format!("<TOLL FACTOR> 0.5\n<DISTANCE FACTOR> 2\n{NET}"), TRIPS);
    let input = ReadOptions::new().distance_factor(3.0).demand_scale(2.0).read(folder.path("p_net.tntp")).unwrap();
    let class = &input.model().classes()[0];
    assert_eq!((class.toll_factor, class.distance_factor, class.demand.total()), (0.5, 3.0, 60.0));
}

#[test]
fn critical_speed_and_lanes_are_no_toll() {
    let net = "<END OF METADATA>\n~ from to capacity length time b power speed critical_speed lanes\n1 2 10 1 10 1 1 60 45 3\n";
    let input = folder(net, TRIPS).read("p_net.tntp");
    let link = &input.model().links()[0];
    assert_eq!((link.toll, link.lanes, link.capacity), (0.0, 3.0, 10.0));
}

#[test]
fn a_file_by_hand_may_have_any_name_text_types_and_wrong_counts() {
    let net = "<NUMBER OF ZONES> 1\n<NUMBER OF NODES> 1\n<NUMBER OF LINKS> 7\n<END OF METADATA>\n\
               1 2 10 1 10 1 1 0 0 main road\n1 2 20 1 20 1 1 0 0 lane\n";
    let input = Folder::with(&[("roads.txt", net), ("morning.dat", TRIPS)]).read("roads.txt");
    assert_eq!(input.model().links()[0].link_type, "main road");
    assert_eq!(
        titles(input.warnings()),
        ["Header counts that are wrong", "Trips that end at nodes which are not zones"]
    );
    assert_close(solve(input.model()).flows(), &[20.0, 10.0]);
}

#[test]
fn the_first_through_node_closes_those_below_it() {
    for (first, option, total) in
        [(4, None, 100.0), (3, None, 20.0), (1, None, 20.0), (4, Some(true), 20.0), (1, Some(false), 100.0)]
    {
        let net = format!(
            "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> {first}\n<END OF METADATA>\n\
             1 3 1 0 1 0 1\n3 2 1 0 1 0 1\n1 4 1 0 5 0 1\n4 2 1 0 5 0 1\n"
        );
        let options = option.map_or_else(ReadOptions::new, |open| ReadOptions::new().through_zones(open));
        let input = options.read(folder(&net, "Origin 1\n2 : 10;").path("p_net.tntp")).unwrap();
        assert_eq!(solve(input.model()).total_travel_time(), total, "{first} {option:?}");
    }
}

#[test]
fn a_capacity_of_zero_is_an_error_only_where_it_is_used() {
    let with_b = |b| folder(&format!("{NET}1 2 0 1 25 {b} 4 0 0 1;\n"), TRIPS).try_read("p_net.tntp");
    assert_close(solve(with_b(0).unwrap().model()).flows(), &[15.0, 5.0, 10.0]);
    let error = with_b(1).unwrap_err();
    assert_eq!(error.line(), Some(10));
    assert_says(error, "link 3 has capacity 0");
}

#[test]
fn ids_are_not_indices() {
    let net = "<END OF METADATA>\n9007199254740993 9007199254740992 10 1 10 1 1\n9007199254740993 9007199254740992 20 1 20 1 1\n";
    let input = folder(net, "Origin 9007199254740993\n9007199254740992 : 30;").read("p_net.tntp");
    assert_eq!(trips(input.model(), 0), [("9007199254740993", "9007199254740992", 30.0)]);
    assert_close(solve(input.model()).flows(), &[20.0, 10.0]);
}

#[test]
fn a_bad_field_and_a_short_row_are_errors() {
    let error = folder(&NET.replace("\t20\t2.5", "\t2O\t2.5"), TRIPS).try_read("p_net.tntp").unwrap_err();
    assert_at(&error, "p_net.tntp", 9, "2O");
    let error = folder(&format!("{NET}1 2 10 10 1 1 0 0 1 ;\n"), TRIPS).try_read("p_net.tntp").unwrap_err();
    assert_eq!(error.line(), Some(10));
}

#[test]
fn node_files_have_any_header_or_none() {
    for header in ["", "Node\tX\tY\t;\n", "node,lon,lat\n"] {
        let folder = folder(NET, TRIPS);
        folder.write("p_node.tntp", format!("{header}1\t0.5\t-2\t;\n2 3 4\n"));
        let positions: Vec<_> = folder.read("").model().nodes().iter().map(|node| node.position).collect();
        assert_eq!(positions, [Some([0.5, -2.0]), Some([3.0, 4.0])]);
    }
}

#[test]
fn a_large_table_is_the_same_by_the_fast_parser_and_the_careful_one() {
    const ZONES: usize = 400;
    let net: String = (1..ZONES).map(|zone| format!("{zone} {} 1 1 1 0 1\n", zone + 1)).collect();
    let net = format!("<NUMBER OF ZONES> {ZONES}\n<END OF METADATA>\n{net}");
    let value = |from: usize, to: usize| ((from * 31 + to * 17) % 101) as f64 / 16.0;
    let row = |from| (1..=ZONES).map(|to| format!("{to} : {};\n", value(from, to))).collect::<String>();
    let table: String = (1..=ZONES).map(|from| format!("Origin {from}\n{}", row(from))).collect();
    // The fast parser gives up at a word in lower case.
    for table in [table.clone(), table.to_lowercase(), table.replace("Origin 200\n", "origin 200\n")] {
        let input = folder(&net, &table).read("p_net.tntp");
        let demand = &input.model().classes()[0].demand;
        let expected = (1..=ZONES).flat_map(|from| (1..=ZONES).map(move |to| (from, to, value(from, to))));
        let found = demand.iter().map(|(from, to, trips)| (from.index() + 1, to.index() + 1, trips));
        assert!(found.eq(expected.filter(|cell| cell.2 > 0.0)));
    }
    let error = folder(&net, &format!("{table}7 : x;\n")).try_read("p_net.tntp").unwrap_err();
    assert_at(&error, "p_trips.tntp", (ZONES * (ZONES + 1) + 1) as u64, "x");
}

#[test]
fn a_mistyped_benchmark_gets_the_nearest_name() {
    assert_says(wardrop_io::read("sioux-fals").unwrap_err(), "did you mean \"sioux-falls\"");
}

#[test]
fn zones_that_are_not_numbered_from_one_get_their_own_trips() {
    let net = "<END OF METADATA>\n30 10 1 1 1 0 1\n10 2 1 1 1 0 1\n";
    let input = folder(net, "Origin 30\n10 : 7; 2 : 1; 10 : 2; 99 : 0;\nOrigin 10\n2 : 4.5").read("p_net.tntp");
    assert_eq!(trips(input.model(), 0), [("10", "2", 4.5), ("30", "2", 1.0), ("30", "10", 9.0)]);
    assert_eq!(titles(input.warnings()), ["Repeated origin-destination pairs"]);
}
