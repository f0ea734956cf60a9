//! GMNS folders, by the specification and in its dialects.

use wardrop_io::{LengthUnit, ReadOptions, ZoneSource};
use wardrop_network::{Delay, Link};

use crate::common::{Folder, LINKS, assert_at, assert_close, assert_says, solve, titles, trips};

/// A folder of one link from node 1 to node 2, with these further columns.
fn one_link(columns: &str, cells: &str) -> Folder {
    Folder::gmns(&[("link.csv", &format!("link_id,from_node_id,to_node_id,{columns}\n7,1,2,{cells}\n"))])
}

fn link(folder: &Folder) -> Link {
    folder.read("").model().links()[0].clone()
}

#[test]
fn parallel_links_reach_their_equilibrium() {
    let folder = Folder::gmns(&[]);
    for path in ["", "link.csv"] {
        assert_close(solve(folder.read(path).model()).flows(), &[20.0, 10.0]);
    }
}

#[test]
fn undeclared_units_are_those_that_give_plausible_times() {
    for (length, unit) in [(1000, Some(LengthUnit::Metre)), (1, None)] {
        let input = one_link("length,free_speed,capacity", &format!("{length},60,900")).read("");
        assert_eq!((input.model().links()[0].free_flow_time, input.length_unit()), (1.0, unit));
        assert_says(input.assumptions().join(" "), "taken to be");
    }
}

#[test]
fn coordinates_tell_short_links_in_metres_from_long_ones_in_miles() {
    let nodes: String = (1..=12).map(|id| format!("{id},{id},0,{}\n", f64::from(id) * 20.0 / 111_195.0)).collect();
    let links: String = (1..12).map(|id| format!("{id},{},20,60,900\n", id + 1)).collect();
    let nodes = format!("node_id,zone_id,x_coord,y_coord\n{nodes}");
    let links = format!("from_node_id,to_node_id,length,free_speed,capacity\n{links}");
    assert_close(&[link(&Folder::gmns(&[("node.csv", &nodes), ("link.csv", &links)])).free_flow_time], &[0.02]);
}

#[test]
fn declared_units_are_obeyed_unless_absurd() {
    let folder = one_link("length,free_speed,capacity", "5280,60,900");
    folder.write("config.csv", "long_length,speed,crs\nfeet,mph,4326\n");
    assert_close(&[link(&folder).free_flow_time], &[1.0]);
    assert_eq!(folder.read("").crs(), Some("4326"));

    folder.write("config.csv", "long_length,speed\nmile,mph\n");
    let error = folder.try_read("").unwrap_err();
    assert_at(&error, "config.csv", 2, "mile");
    assert_says(error, "--length-unit foot");
    let input = ReadOptions::new().length_unit(LengthUnit::Foot).read(folder.path("")).unwrap();
    assert_close(&[input.model().links()[0].free_flow_time], &[1.0]);

    folder.write("config.csv", "long_length,speed\nfurlong,mph\n");
    assert_at(&folder.try_read("").unwrap_err(), "config.csv", 2, "furlong");
}

#[test]
fn capacity_is_by_lane() {
    assert_eq!(link(&one_link("vdf_fftt,capacity,lanes", "1,900,2")).time(1800.0), 1.15);
    assert_eq!(link(&one_link("vdf_fftt,capacity,lanes", "1,900,")).capacity, 900.0);
    let input = one_link("VDF_fftt1,capacity,lanes,VDF_cap1", "1,900,2,900").read("");
    assert_eq!(titles(input.warnings()), ["Capacities given twice"]);
}

#[test]
fn a_link_that_is_not_directed_runs_both_ways() {
    let folder = one_link("directed,free_flow_time,capacity,geometry", "false,1,900,\"LINESTRING Z (0 0 9, 1 2 9)\"");
    folder.write("demand.csv", "orig_taz,dest_taz,total\n1,2,10\n2,1,4\n");
    let input = folder.read("");
    assert_eq!(solve(input.model()).flows(), [10.0, 4.0]);
    assert_eq!(input.model().links()[1].geometry, [[1.0, 2.0], [0.0, 0.0]]);
    let input = one_link("directed,dir_flag,free_flow_time,capacity", ",0,1,900").read("");
    assert_eq!((input.model().links().len(), titles(input.warnings())), (1, vec!["Links whose direction is in doubt"]));
}

#[test]
fn columns_have_aliases_and_may_be_cut_short() {
    let links = "LINK_ID,from_node_,To Node ID,free_flow_,capacity,VDF_alpha1,VDF_beta1,allowed_us,facility_t,preload\n\
                 a 1,1,2,3,900,0.5,2,auto;bike,ramp,40\n";
    let link = link(&Folder::gmns(&[("link.csv", links)]));
    assert_eq!((&*link.name, link.free_flow_time, &*link.link_type, link.preload), ("a 1", 3.0, "ramp", 40.0));
    assert_eq!(
        (link.delay, link.allowed_uses),
        (Delay::Bpr { alpha: 0.5, beta: 2.0 }, vec!["auto".into(), "bike".into()])
    );
}

#[test]
fn each_link_may_name_its_delay_function() {
    let delay = |columns: &str, cells: &str| {
        link(&one_link(&format!("vdf_fftt,capacity,{columns}"), &format!("1,9,{cells}"))).delay
    };
    assert_eq!(delay("delay,vdf_alpha,vdf_beta", "BPR2,1,2"), Delay::Bpr2 { alpha: 1.0, beta: 2.0 });
    assert_eq!(delay("vdf_type,vdf_alpha,conic_a,conic_b", "1,0.15,4,1.2"), Delay::Conical { alpha: 4.0, beta: 1.2 });
    assert_eq!(delay("delay,vdf_alpha,vdf_beta", "conical,0.15,5"), Delay::conical(5.0));
    assert_at(&one_link("vdf_fftt,capacity,delay", "1,9,bqr").try_read("").unwrap_err(), "link.csv", 2, "bqr");
}

#[test]
fn cars_keep_off_footpaths_which_need_no_values() {
    let links = "from_node_id,to_node_id,free_flow_time,capacity,allowed_uses,allowed_use\n\
                 1,2,,,WALK,\n1,2,1,900,,closed\n1,2,1,900,bus,\n1,2,5,900,motor,\n";
    let groups = "use_group,uses\nmotor,\"private, bus\"\nprivate,\"sov, motor\"\n";
    let input = Folder::gmns(&[("link.csv", links), ("use_group.csv", groups)]).read("");
    assert_eq!(solve(input.model()).flows(), [0.0, 0.0, 0.0, 30.0]);
}

#[test]
fn a_missing_value_names_the_option_that_fills_it() {
    let folder = one_link("length,free_speed,capacity,lanes", "2,,,2");
    let error = folder.try_read("").unwrap_err();
    assert_says(&error, "--default-speed");
    assert_says(&error, "--default-capacity");
    let input = ReadOptions::new().default_speed(30.0).default_capacity(800.0).read(folder.path("")).unwrap();
    assert_eq!((input.model().links()[0].free_flow_time, input.model().links()[0].capacity), (4.0, 1600.0));
}

#[test]
fn zones_are_closed_unless_that_strands_demand() {
    let nodes = "node_id,zone_id\n1,1\n2,2\n3,3\n4,0\n5,0\n";
    let short = "from_node_id,to_node_id,free_flow_time,vdf_alpha\n1,3,1,0\n3,2,1,0\n";
    let long = format!("{short}1,4,5,0\n4,2,5,0\n");
    for (links, total, said) in [(short, 60.0, "Zones are open"), (&long, 300.0, "Zones are closed")] {
        let input = Folder::gmns(&[("node.csv", nodes), ("link.csv", links)]).read("");
        assert_eq!(solve(input.model()).total_travel_time(), total);
        assert_says(input.assumptions().join(" "), said);
    }
}

#[test]
fn a_trip_uses_the_cheapest_node_of_its_zone() {
    let nodes = "node_id,zone_id\nnorth,1.0\nsouth,1\nend,2\n";
    let links = LINKS.replace("a,1,2", "a,north,end").replace("b,1,2", "b,south,end");
    assert_close(
        solve(Folder::gmns(&[("node.csv", nodes), ("link.csv", &links)]).read("").model()).flows(),
        &[20.0, 10.0],
    );
}

#[test]
fn demand_may_name_nodes_of_any_size() {
    let [a, b] = ["9007199254740993", "9007199254740992"];
    let folder = Folder::gmns(&[
        ("node.csv", &format!("node_id,zone_id\n{a},1\n{b},1\n")),
        ("link.csv", &LINKS.replace(",1,2,", &format!(",{a},{b},"))),
        ("demand.csv", &format!("o_zone_id,d_zone_id,volume\n{a},{b},30\n")),
    ]);
    assert_says(folder.try_read("").unwrap_err(), "--zones node-id");
    let input = ReadOptions::new().zones(ZoneSource::NodeId).read(folder.path("")).unwrap();
    assert_eq!(trips(input.model(), 0), [(a, b, 30.0)]);
    assert_close(solve(input.model()).flows(), &[20.0, 10.0]);
}

#[test]
fn a_repeated_link_id_is_an_error_only_where_it_is_referred_to() {
    let folder = Folder::gmns(&[
        ("link.csv", &LINKS.replace("b,1", "a,1")),
        ("s.toml", "[network]\npath = \".\"\n[[edit]]\nlink = \"a\"\nclosed = true\n"),
    ]);
    assert_eq!(titles(folder.read("").warnings()), ["Repeated link ids"]);
    assert_at(&folder.try_read("s.toml").unwrap_err(), "s.toml", 3, "a");
}

#[test]
fn classes_come_from_the_table_of_modes() {
    let links = "from_node_id,to_node_id,capacity,free_flow_time,vdf_alpha,vdf_beta,vdf_toll,allowed_use\n\
                 1,2,10,10,1,1,2,sov;trk\n1,2,20,20,1,1,,trk\n";
    let modes = "mode_type,vot,pce,demand_file\nsov,20,1,cars.csv\ntrk,30,2,TRUCKS.csv\n";
    let [cars, trucks] = [2, 14].map(|trips| format!("o_zone_id,d_zone_id,volume\n1,2,{trips}\n"));
    let folder =
        Folder::gmns(&[("link.csv", links), ("mode_type.csv", modes), ("cars.csv", &cars), ("trucks.csv", &trucks)]);
    // The toll is worth 4 minutes to a truck, so 10 + x + 4 = 20 + (30 - x).
    assert_close(solve(folder.read("").model()).flows(), &[18.0, 12.0]);
}

#[test]
fn shapes_come_from_the_table_of_geometry_in_either_order() {
    let folder = one_link("directed,vdf_fftt,capacity,geometry_id,dir_flag", "1,1,9,g,-1");
    folder.write("geometry.csv", "geometry_id,geometry\ng,\"MULTILINESTRING ((0 0,1 1),(1 1,2 0))\"\nh,POINT (1 2)\n");
    assert_eq!(link(&folder).geometry, [[2.0, 0.0], [1.0, 1.0], [1.0, 1.0], [0.0, 0.0]]);
    assert_eq!(titles(folder.read("").warnings()), ["Shapes that cannot be read"]);
}

#[test]
fn columns_that_other_tools_obey_are_not_passed_over_in_silence() {
    assert_eq!(
        titles(one_link("vdf_fftt,capacity,vdf_phf", "1,9,0.8").read("").warnings()),
        ["Columns that are not used"]
    );
    assert_eq!(one_link("vdf_fftt,capacity,vdf_plf", "1,9,1").read("").warnings(), []);
}

#[test]
fn tables_in_memory_read_as_files_do() {
    let folder = Folder::gmns(&[]);
    let tables =
        ["node.csv", "link.csv", "demand.csv"].map(|name| (name.to_owned(), std::fs::read(folder.path(name)).unwrap()));
    let input = ReadOptions::new().read_tables(tables.into()).unwrap();
    crate::common::assert_same(input.model(), folder.read("").model(), "memory");
}

#[test]
fn hourly_capacities_are_scaled_by_the_period_and_the_load_factor() {
    let folder = one_link("vdf_fftt,capacity,lanes,vdf_plf", "1,1000,2,0.75");
    assert_eq!(folder.read("").model().links()[0].capacity, 1500.0);
    let settings =
        |row| folder.write("settings.csv", format!("demand_period_starting_hours,demand_period_ending_hours\n{row}"));
    settings("6,10");
    assert_eq!(folder.read("").model().links()[0].capacity, 6000.0);
    settings("19,6");
    assert_at(&folder.try_read("").unwrap_err(), "settings.csv", 2, "6");
}

#[test]
fn a_toll_for_no_class_is_a_warning() {
    let input = one_link("vdf_fftt,capacity,toll_trk", "1,1000,2").read("");
    assert_says(&input.warnings()[0], "no class has the name");
}
