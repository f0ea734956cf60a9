//! The scenario file.

use wardrop_io::{Error, Input, LinkSelection, ReadOptions, threads_of};
use wardrop_network::{ClassId, Delay, LinkId};

use crate::common::{Folder, NET, TRIPS, assert_at, assert_close, assert_says, solve, titles};

/// Reads a scenario on the two parallel links, of which `rest` follows the second line.
fn try_read(rest: &str, files: &[(&str, &str)]) -> Result<Input, Error> {
    let scenario = format!("[network]\npath = \".\"\n{rest}");
    Folder::gmns(&[files, &[("s.toml", &scenario)]].concat()).try_read("s.toml")
}

#[track_caller]
fn flows(rest: &str, files: &[(&str, &str)]) -> Vec<f64> {
    solve(try_read(rest, files).unwrap_or_else(|error| panic!("{error}")).model()).flows().to_vec()
}

#[test]
fn edits_close_widen_toll_and_add_links() {
    assert_close(&flows("[[edit]]\nlink = 'a'\nclosed = true", &[]), &[0.0, 30.0]);
    // 10 + x / 2 = 20 + (30 - x).
    assert_close(&flows("[[edit]]\nlink = 'a'\nlanes = 2", &[]), &[80.0 / 3.0, 10.0 / 3.0]);
    assert_close(&flows("[[edit]]\nlink = 'a'\ncapacity = 20", &[]), &[80.0 / 3.0, 10.0 / 3.0]);
    assert_close(&flows("toll_factor = 2\n[[edit]]\nlink = 'a'\ntoll = 5", &[]), &[15.0, 15.0]);
    let new = "[[edit]]\nlink = 'c'\nfrom = 1\nto = 2\ncapacity = 1\nfree_flow_time = 25\nalpha = 0";
    assert_close(&flows(new, &[]), &[15.0, 5.0, 10.0]);
}

#[test]
fn a_toll_that_no_class_weighs_is_a_warning() {
    assert_eq!(
        titles(try_read("[[edit]]\nlink = 'a'\ntoll = 5", &[]).unwrap().warnings()),
        ["Tolls that nobody weighs"]
    );
}

#[test]
fn an_edit_does_not_open_the_zones() {
    let nodes = "node_id,zone_id\n1,1\n2,2\n3,3\n";
    let links = "link_id,from_node_id,to_node_id,free_flow_time,vdf_alpha\na,1,2,9,0\nb,1,3,1,0\nc,3,2,1,0\n";
    let input = try_read("[[edit]]\nlink = 'a'\nclosed = true", &[("node.csv", nodes), ("link.csv", links)]).unwrap();
    assert_eq!(input.model().stranded_trips().unwrap().len(), 1);
}

#[test]
fn a_toll_is_paid_by_the_vehicle() {
    let rest = "[[class]]\nname = 'truck'\nscale = 0.5\npce = 2\ntoll_factor = 1\n[[edit]]\nlink = 'a'\ntoll = 4";
    let input = try_read(rest, &[]).unwrap();
    assert_close(&solve(input.model()).class_flows(ClassId::new(0)).unwrap(), &[9.0, 6.0]);
}

#[test]
fn classes_keep_their_own_demand_and_uses() {
    let rest = "[[class]]\nname = 'car'\nscale = 0.2\n[[class]]\nname = 'heavy'\ndemand = 'in\\h.csv'\nuses = ['TRUCK']\n\
                [[edit]]\nlink = 'a'\nallowed_uses = ['car']";
    assert_close(&flows(rest, &[("in/h.csv", "o,d,trips\n1,2,24\n")]), &[6.0, 24.0]);
}

#[test]
fn options_come_before_a_class_and_a_class_before_the_solve_table() {
    let scenario = "[network]\npath = '.'\n[solve]\ntoll-factor = 1\ndemand_scale = 2\n\
                    [[class]]\nname = 'a'\n[[class]]\nname = 'b'\ntoll_factor = 2\nscale = 0.5";
    let folder = Folder::gmns(&[("s.toml", scenario)]);
    let classes = |options: ReadOptions| -> Vec<_> {
        let input = options.read(folder.path("s.toml")).unwrap();
        input.model().classes().iter().map(|class| (class.toll_factor, class.demand.total())).collect()
    };
    assert_eq!(classes(ReadOptions::new()), [(1.0, 60.0), (2.0, 30.0)]);
    assert_eq!(classes(ReadOptions::new().toll_factor(3.0).demand_scale(1.0)), [(3.0, 30.0), (3.0, 15.0)]);
    let error = ReadOptions::new().demand(folder.path("demand.csv")).read(folder.path("s.toml")).unwrap_err();
    assert_says(error, "one table cannot be the demand of each");
}

/// From node 1 by a two-way road to node 3, and on to node 2 in 1 minute or in 3.
const FORK: [(&str, &str); 2] = [
    ("node.csv", "node_id,zone_id\n1,1\n2,2\n3,\n"),
    (
        "link.csv",
        "link_id,from_node_id,to_node_id,directed,free_flow_time,vdf_alpha\nin,3,1,0,1,0\nfast,3,2,1,1,0\nslow,3,2,1,3,0\n",
    ),
];

#[test]
fn turns_have_penalties_in_seconds_and_bans() {
    let with = |rest: &str, row: &str| {
        flows(rest, &[&FORK[..], &[("movement.csv", &format!("ib_link_id,ob_link_id,penalty\n{row}\n"))]].concat())
    };
    let (fast, slow) = ([0.0, 30.0, 30.0, 0.0], [0.0, 30.0, 0.0, 30.0]);
    assert_eq!(with("", "in,fast,119"), fast);
    assert_eq!(with("turns = 'movement.csv'", "in,fast,121"), slow);
    assert_eq!(with("", "in,fast,inf"), slow);
    assert_eq!(with("turns = false", "in,fast,inf"), fast);
    assert_eq!(with("unlisted_turns = 'banned'", "in,slow,"), slow);
    let error =
        try_read("", &[&FORK[..], &[("movement.csv", "ib_link_id,ob_link_id,penalty\nfast,slow,5\n")]].concat());
    assert_at(&error.unwrap_err(), "movement.csv", 2, "slow");
}

#[test]
fn interactions_add_to_the_load_of_a_link() {
    // 10 + x + (30 - x) / 2 = 20 + (30 - x).
    let found = flows("interactions = 'cross.csv'", &[("cross.csv", "link_id,other_link_id,weight\na,b,0.5\n")]);
    assert_close(&found, &[50.0 / 3.0, 40.0 / 3.0]);
}

#[test]
fn a_two_way_road_needs_a_direction_where_it_matters() {
    let cross = |row: &str| {
        let table = format!("link_id,other_link_id,weight,from_node_id\n{row}\n");
        let input = try_read("", &[&FORK[..], &[("interaction.csv", &table)]].concat())?;
        Ok::<Vec<_>, Error>(
            input.model().interactions().iter().map(|term| [term.link.index(), term.other.index()]).collect(),
        )
    };
    assert_eq!(cross("in,in,1,").unwrap(), [[0, 1], [1, 0]]);
    assert_eq!(cross("in,fast,1,1").unwrap(), [[1, 2]]);
    assert_at(&cross("in,fast,1,").unwrap_err(), "interaction.csv", 2, "in");

    let select = |links: &str| try_read(&format!("[[select_link]]\nname = 'x'\nall = true\nlinks = [{links}]"), &FORK);
    assert_eq!(select("{ link = 'in', from = 1 }, 'fast'").unwrap().select_links()[0].links(), [1, 2].map(LinkId::new));
    assert_at(&select("'in', 'fast'").unwrap_err(), "s.toml", 6, "in");
}

#[test]
fn links_of_type_zero_give_way() {
    let net = NET.replace("0\t1\t;\n\t1", "0\t0\t;\n\t1");
    let scenario = "[network]\npath = 'p_net.tntp'\ngive_way = { period = 2, minor_capacity = 5 }";
    let input = Folder::with(&[("p_net.tntp", &net), ("p_trips.tntp", TRIPS), ("s.toml", scenario)]).read("s.toml");
    // The minor link is saturated: 5 / (2 × 5) + 20 / (2 × 20) = 1.
    assert_close(&input.model().travel_times(&[5.0, 20.0]), &[10.0 + 2.0_f64.ln() / 0.2, 30.0]);
    assert_says(try_read("give_way = { minor_capacity = 5 }", &[]).unwrap_err(), "no link has the type 0");
}

#[test]
fn the_delay_function_is_that_of_links_which_name_none() {
    let input = try_read("delay = 'bpr2'", &[]).unwrap();
    assert_eq!(input.model().links()[0].delay, Delay::Bpr2 { alpha: 1.0, beta: 1.0 });
}

#[test]
fn every_unknown_key_is_told_with_the_nearest() {
    let error = try_read("[solve]\ngpa = 1e-8\n[[class]]\nname = 'a'\ntol_factor = 1\n[outptu]\n", &[]).unwrap_err();
    assert_at(&error, "s.toml", 4, "gpa");
    for near in ["gap", "toll_factor", "output"] {
        assert_says(format!("{:#}", error.findings()[0]), &format!("did you mean \"{near}\""));
    }
}

#[test]
fn bad_values_are_named_by_line() {
    for (rest, line, value) in [
        ("[solve]\ngap = -1", 4, "-1"),
        ("[solve]\ngap = nan", 4, "nan"),
        ("[solve]\nthreads = 1.5", 4, "1.5"),
        ("[solve]\nmethod = 'bwf'", 4, "bwf"),
        ("[output]\nskims = [\n'cost',\n'tme']", 6, "tme"),
        ("[[class]]\nname = 'a'\npce = 0", 5, "0"),
        ("[[edit]]\nlink = 'z'\nclosed = true", 3, "z"),
        ("[[edit]]\nlink = 'a'\nfrom = 2\nto = 1\nclosed = true", 3, "a"),
        ("[[edit]]\nlink = 'z'\nfrom = 1\nto = 2", 3, "z"),
        ("[[select_link]]\nname = '../x'\nlinks = ['a']", 4, "../x"),
        ("[[select_link]]\nname = 'x'\nlinks = ['a']\n[[select_link]]\nname = 'X'\nlinks = ['b']", 7, "X"),
        ("turns = \"C:\\data\\turns.csv\"", 3, "turns = \"C:\\data\\turns.csv\""),
    ] {
        assert_at(&try_read(rest, &[]).unwrap_err(), "s.toml", line, value);
    }
}

#[test]
fn a_file_of_a_later_release_says_so() {
    let folder = Folder::with(&[("s.toml", "version = 2\n[network]\npath = 'demo'")]);
    assert_says(folder.try_read("s.toml").unwrap_err(), "update Wardrop");
}

#[test]
fn closing_a_link_mends_an_endless_time() {
    let net = format!("{NET}1 2 0 1 inf 0.15 4 0 0 1;\n");
    let scenario = "[network]\npath = 'p_net.tntp'\n[[edit]]\nlink = 3\nclosed = true";
    let folder = Folder::with(&[("p_net.tntp", &net), ("p_trips.tntp", TRIPS), ("s.toml", scenario)]);
    assert_says(folder.try_read("p_net.tntp").unwrap_err(), "close or remove the link");
    assert_close(solve(folder.read("s.toml").model()).flows(), &[20.0, 10.0, 0.0]);
}

#[test]
fn the_manual_shows_a_scenario_that_reads() {
    let manual = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/scenario.md");
    let manual = std::fs::read_to_string(manual).unwrap();
    let scenario: String = manual.split("```toml").skip(1).filter_map(|rest| rest.split("```").next()).collect();
    let input = Folder::with(&[("s.toml", &scenario)]).read("s.toml");
    assert_eq!((input.model().classes().len(), input.model().links_named("bypass").count()), (3, 2));
    let (model, bridge) = (input.model(), input.model().links_named("mill-bridge-north").next().unwrap());
    let may_cross = model.classes().iter().map(|class| model.usable_links(class)[bridge.index()]);
    assert_eq!(may_cross.collect::<Vec<_>>(), [true, true, false]);
    assert_eq!(input.warnings(), []);
}

#[test]
fn a_turn_counts_for_the_classes_that_its_uses_admit() {
    let with = |uses: &str| {
        let turns = format!("ib_link_id,ob_link_id,penalty,allowed_uses\nin,fast,inf,{uses}\n");
        let tables = [("movement.csv", &*turns), ("use_group.csv", "use_group,uses\nmotor,truck\n")];
        flows("[[class]]\nname = 'heavy'\nuses = 'truck'", &[FORK, tables].concat())[2]
    };
    assert_eq!([with("motor"), with("bike")], [0.0, 30.0]);
}

#[test]
fn an_edit_of_uses_that_may_not_do_what_it_seems_to_is_a_warning() {
    let warnings = |truck: &str, uses: &str| {
        let classes = "[[class]]\nname = 'car'\n[[class]]\nname = 'truck'\nscale = 0.1";
        let input = try_read(&format!("{classes}\n{truck}\n[[edit]]\nlink = 'a'\nallowed_uses = '{uses}'"), &[]);
        titles(input.unwrap().warnings()).join("; ")
    };
    assert_eq!(warnings("", "car"), "Edits that admit a class which they do not list");
    assert_eq!([warnings("", "cars"), warnings("", "truk")], ["Uses that may be misspelt"; 2]);
    assert_eq!([warnings("uses = 'truck'", "car"), warnings("", "car, truck"), warnings("", "bus, hov")], [""; 3]);
}

#[test]
fn an_edit_names_its_links_by_ids_or_by_nodes_and_takes_the_names_of_columns() {
    let changed = |edit: &str| {
        let input = try_read(&format!("[[edit]]\n{edit}\nvdf_beta = 2"), &FORK)?;
        let is_changed = |link: &wardrop_network::Link| link.delay == Delay::Bpr { alpha: 0.0, beta: 2.0 };
        Ok::<Vec<_>, Error>(input.model().links().iter().map(is_changed).collect())
    };
    assert_eq!(changed("link_id = ['in', 'slow']").unwrap(), [true, true, false, true]);
    assert_eq!(changed("from = 1\nto_node_id = 3").unwrap(), [false, true, false, false]);
    for (edit, words) in [
        ("from = 3\nto = 2", "name one of fast, slow"),
        ("from = 1\nto = 2", "no link runs from node 1 to node 2"),
        ("from = 1", "has no link"),
        ("link = []", "is empty"),
        ("link = 'in'\nbeta = 3", "given twice"),
        ("link = 'in'\nfree_speed = 3", "give the free_flow_time"),
    ] {
        assert_says(changed(edit).unwrap_err(), words);
    }
}

#[test]
fn two_classes_that_each_take_the_whole_table_are_a_warning() {
    let classes = "[[class]]\nname = 'car'\n[[class]]\nname = 'truck'\n";
    assert_eq!(titles(try_read(classes, &[]).unwrap().warnings()), ["Classes with the same trips"]);
    assert_eq!(try_read(&format!("{classes}scale = 1"), &[]).unwrap().warnings(), []);
}

#[test]
fn a_value_in_place_of_a_table_is_one_error() {
    let error = Folder::with(&[("s.toml", "network = 'demo'")]).try_read("s.toml").unwrap_err();
    assert_eq!(titles(error.findings()), ["Values that a key cannot have"]);
}

#[test]
fn the_command_gets_the_threads_and_the_rules_of_selections() {
    let folder = Folder::gmns(&[("s.toml", "network.path = '.'\nsolve.threads = 3")]);
    assert_eq!(["s.toml", "link.csv"].map(|name| threads_of(&folder.path(name))), [Some(3), None]);
    let model = folder.read("").into_model();
    let select = |name, id: &str| LinkSelection::resolve(&model, name, [(id.to_owned(), [None, None])], false);
    assert_eq!(select("a bridge", "b").unwrap().links(), [LinkId::new(1)]);
    assert!(select("../x", "b").is_err() && select("x", "z").is_err());
}
