//! The report of all problems at once.

use wardrop_io::ReadOptions;

use crate::common::{DEMAND, Folder, NET, TRIPS, assert_says, titles};

#[test]
fn every_kind_of_problem_is_listed_with_its_first_lines() {
    let nodes = "node_id,zone_id\n1,1\n2,2\n3,3\n4,\n5,\n5,\n";
    let mut links = "link_id,from_node_id,to_node_id,length,free_speed,capacity\n\
                     a,1,2,1,60,900\na,1,2,1,6000,900\nb,1,2,1,60,9000000\nc,4,5,1,60,900\nd,1,2,1,60,-5\n"
        .to_owned();
    links.extend((0..8).map(|index| format!("e{index},1,9,1,60,900\n")));
    let demand = format!("{DEMAND}2,1,7\n1,8,1\n");
    let folder = Folder::gmns(&[("node.csv", nodes), ("link.csv", &links), ("demand.csv", &demand)]);
    let check = ReadOptions::new().check(folder.path(""));
    let errors =
        ["Repeated node ids", "Negative values", "Unknown nodes", "Unknown zones", "Pairs whose trips have no route"];
    let warnings =
        ["Repeated link ids", "Absurd speeds", "Stranded zones", "Islands", "Nodes with no link", "Absurd capacities"];
    assert_eq!(titles(check.findings()), [&errors[..], &warnings].concat());
    let unknown = &check.findings()[2];
    let lines: Vec<_> = unknown.examples().iter().filter_map(|problem| problem.line()).collect();
    assert_eq!((unknown.count(), lines), (8, vec![7, 8, 9, 10, 11]));
    assert!(!check.is_sound() && check.input().is_none());
    assert_says(&check, "7 trips from zone 2 to zone 1");
    assert_says(&check, "12 errors, 8 warnings");
}

#[test]
fn stranded_demand_is_a_warning_if_it_will_be_dropped() {
    let folder = Folder::gmns(&[("demand.csv", &format!("{DEMAND}2,1,7\n"))]);
    let [kept, dropped] = [false, true].map(|drop| ReadOptions::new().drop_unreachable(drop).check(folder.path("")));
    assert!(!kept.is_sound() && kept.input().is_some() && dropped.is_sound());
    assert_eq!(titles(kept.findings()), titles(dropped.findings()));
}

#[test]
fn a_trip_table_short_of_its_total_is_a_warning() {
    let folder = Folder::with(&[("p_net.tntp", NET), ("p_trips.tntp", &TRIPS.replace("FLOW> 30", "FLOW> 45"))]);
    let check = ReadOptions::new().check(folder.path("p_net.tntp"));
    assert!(check.is_sound());
    assert_says(check, "line 2: the trips add up to 30.00, short of the stated total of 45");
}

#[test]
fn a_network_with_no_demand_is_sound_though_an_assignment_would_need_more() {
    let folder = Folder::with(&[("node.csv", "node_id\n1\n2\n"), ("link.csv", "from_node_id,to_node_id\n1,2\n")]);
    let check = ReadOptions::new().check(folder.path(""));
    assert!(check.is_sound() && check.input().is_none());
    assert_eq!(titles(check.findings()), ["Links with no free-flow time", "Links with no capacity"]);
    assert_says(folder.try_read("").unwrap_err(), "--demand");
}

#[test]
fn the_demo_city_has_no_problem_and_a_missing_file_is_one() {
    assert_eq!(ReadOptions::new().check("demo").findings(), []);
    assert!(!ReadOptions::new().check("no/such/file.tntp").is_sound());
}

#[test]
fn nothing_is_inferred_from_demand_that_could_not_be_read() {
    let check = ReadOptions::new().matrix("trucks").check(Folder::gmns(&[]).path(""));
    assert!(check.facts().contains(&("demand", "none read".to_owned())), "{check}");
    assert!(!check.to_string().contains("through traffic"), "{check}");
}
