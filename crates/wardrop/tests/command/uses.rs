//! Who may take a link or a turn, with edits and without.

use serde_json::json;
use wardrop::assign::Assignment;
use wardrop::io::{Edit, read};

use crate::support::{Desk, assert_mentions, assert_near};

pub(crate) const CLASSES: &str = "[[class]]\nname = 'car'\n[[class]]\nname = 'truck'\nscale = 0.1\npce = 2\n";

/// The link `in` forks into A and B, which admit these uses and take 10 and 20 minutes. There are 1,000 cars.
pub(crate) fn fork([a, b]: [&str; 2]) -> Desk {
    let desk = Desk::new();
    desk.write("g/node.csv", "node_id,zone_id\n1,1\n2,\n3,2\n");
    let header = "link_id,from_node_id,to_node_id,free_flow_time,vdf_alpha,allowed_uses";
    desk.write("g/link.csv", &format!("{header}\nin,1,2,1,0,\nA,2,3,10,0,{a}\nB,2,3,20,0,{b}\n"));
    desk.write("g/demand.csv", "o_zone_id,d_zone_id,volume\n1,2,1000\n");
    desk
}

pub(crate) fn scenario(desk: &Desk, rest: &str) {
    desk.write("s.toml", &format!("[network]\npath = 'g'\n{rest}"));
}

fn edit(link: &str, uses: &str) -> String {
    format!("[[edit]]\nlink = '{link}'\nallowed_uses = '{uses}'\n")
}

/// The car units on A and on B.
#[track_caller]
fn flows(desk: &Desk, rest: &str) -> Vec<f64> {
    scenario(desk, rest);
    desk.assign("s.toml").numbers("flow")[1..3].to_vec()
}

#[test]
fn edits_of_uses_hold_in_a_file_after_loading_and_after_converting() {
    for (base, edits, on_a) in [
        (["", ""], &[("A", "truck")][..], 200.0),
        (["", ""], &[("A", "bus")], 0.0),
        (["", ""], &[("A", "none")], 0.0),
        (["", ""], &[("A", "Bus; TRUCK")], 200.0),
        (["", ""], &[("A", "car")], 1200.0),
        (["", ""], &[("A", "car"), ("B", "truck")], 1000.0),
        (["", ""], &[("B", "truck"), ("A", "car")], 1000.0),
        (["", "auto"], &[("A", "truck")], 200.0),
        (["bus", ""], &[("A", "")], 1200.0),
        // The trucks take A in the base case, or do not, and an edit of B leaves that so.
        (["auto", ""], &[("B", "truck")], 1200.0),
        (["auto", "truck"], &[("B", "all")], 1000.0),
    ] {
        let (desk, expected) = (fork(base), [on_a, 1200.0 - on_a]);
        let tables: String = edits.iter().map(|(link, uses)| edit(link, uses)).collect();
        assert_eq!(flows(&desk, &format!("{CLASSES}{tables}")), expected, "{base:?} {edits:?}");
        desk.run(0, "convert s.toml project");
        assert_eq!(desk.assign("project").numbers("flow")[1..], expected, "{base:?} {edits:?}");

        scenario(&desk, CLASSES);
        desk.run(0, "convert s.toml base");
        for input in ["s.toml", "base"] {
            let mut model = read(desk.path(input)).unwrap();
            for (link, uses) in edits {
                let edit: Edit = serde_json::from_value(json!({ "link": link, "allowed_uses": [uses] })).unwrap();
                edit.apply(&mut model).unwrap();
            }
            let equilibrium = Assignment::new(&model).solve().unwrap();
            assert_eq!(equilibrium.flows()[1..], expected, "{input} {base:?} {edits:?}");
        }
    }
}

#[test]
fn a_new_lane_carries_its_class_alone() {
    let lane = edit("N", "truck") + "from = 2\nto = 3\ncapacity = 1000\nfree_flow_time = 1\n";
    for base in ["", "auto"] {
        assert_near(&flows(&fork([base, ""]), &format!("{CLASSES}{lane}")), &[1000.0, 0.0], 1e-9);
    }
}

#[test]
fn an_edit_leaves_stated_uses_alone_and_knows_the_groups() {
    let (desk, edits) = (fork(["auto", ""]), edit("B", "truck"));
    assert_eq!(flows(&desk, &format!("{CLASSES}[[class]]\nname = 'heavy'\nuses = 'truck'\n{edits}")), [1200.0, 1000.0]);
    desk.run(0, "convert s.toml project");
    assert_eq!(desk.assign("project").numbers("flow")[1..], [1200.0, 1000.0]);
    for (uses, on_a) in [("'all'", 200.0), ("['auto', 'car', 'sov', 'drive']", 0.0)] {
        assert_eq!(flows(&desk, &format!("{CLASSES}uses = {uses}\n{}", edit("A", "truck")))[0], on_a);
    }
    desk.write("g/use_group.csv", "use_group,uses\nfreight,truck\n");
    assert_eq!(flows(&desk, &format!("{CLASSES}{}", edit("A", "freight"))), [200.0, 1000.0]);
}

#[test]
fn a_bus_lane_bars_traffic_of_no_class_and_the_cars_of_made_cities() {
    let desk = fork(["", ""]);
    assert_eq!(flows(&desk, &edit("A", "bus")), [0.0, 1000.0]);
    desk.run(0, "generate city --links 600 --zones 12");
    for input in ["demo".into(), desk.path("city")] {
        let mut model = read(input).unwrap();
        let bus_lane = json!({ "link": model.links()[0].name, "allowed_uses": ["bus"] });
        serde_json::from_value::<Edit>(bus_lane).unwrap().apply(&mut model).unwrap();
        assert!(!model.usable_links(&model.classes()[0])[0]);
    }
}

#[test]
fn the_uses_of_turns_count_where_no_link_is_restricted() {
    let desk = fork(["", ""]);
    let turns = |rows| desk.write("g/movement.csv", &format!("ib_link_id,ob_link_id,penalty,allowed_uses\n{rows}"));
    turns("in,A,6000,bike\n");
    assert_eq!(flows(&desk, CLASSES), [1200.0, 0.0]);
    turns("in,A,0,bike\nin,B,0,all\n");
    assert_eq!(flows(&desk, &format!("unlisted_turns = 'banned'\n{CLASSES}")), [0.0, 1200.0]);
    turns("in,A,6000,truck\n");
    for uses in ["", "uses = 'truck'"] {
        scenario(&desk, &format!("{CLASSES}{uses}"));
        assert_mentions(&desk.run(0, "assign s.toml").errors, &["movement.csv, line 2", "bars some classes"]);
    }
}

#[test]
fn a_class_is_said_to_count_as_a_car_if_any_link_is_restricted() {
    for (uses, is_said) in [("car", true), ("bus", true), ("truck", false), ("", false)] {
        let desk = fork([uses, ""]);
        scenario(&desk, CLASSES);
        assert_eq!(desk.run(0, "assign s.toml").out.contains("Class truck counts as a car"), is_said, "{uses}");
    }
}

#[test]
fn tolls_by_class_steer_each_class_and_count_in_its_skim_and_the_total() {
    let desk = fork(["", ""]);
    let header = "link_id,from_node_id,to_node_id,free_flow_time,vdf_alpha,toll,toll_truck";
    desk.write("g/link.csv", &format!("{header}\nin,1,2,1,0,1,\nA,2,3,10,0,2,15\nB,2,3,20,0,,3\n"));
    scenario(&desk, &format!("toll_factor = 1\n{CLASSES}"));
    desk.run(0, "convert s.toml copy");
    for input in ["s.toml", "copy"] {
        desk.run(0, &format!("assign {input} --skims toll --out o"));
        let written = |name| std::fs::read_to_string(desk.path("o").join(name)).unwrap();
        assert_mentions(&written("skims.csv"), &["car,1,2,3.0", "truck,1,2,4.0"]);
        assert_mentions(&written("summary.json"), &["\"total_toll\": 3400.0"]);
    }
    assert_eq!(flows(&desk, &format!("toll_factor = 1\n{CLASSES}[[edit]]\nlink = 'A'\ntoll = 2")), [1200.0, 0.0]);
}
