//! What scripts and stored files depend on. A later release may add to these names, and must keep them all.

use serde_json::Value;

use crate::support::{Desk, assert_near, expect, number};

const READING: &str = "--demand --matrix --lookup --demand-scale --toll-factor --distance-factor --through-zones \
    --unreachable --zones --length-unit --speed-unit --decimal --blank-demand --default-capacity --default-speed";

/// Each of `keys` is a path with `/` between its parts.
#[track_caller]
fn assert_keys(value: &Value, within: &str, keys: &str) {
    for key in keys.split_whitespace() {
        assert!(value.pointer(&format!("{within}/{key}")).is_some(), "no {within}/{key} in {value:#}");
    }
}

#[test]
fn the_flags_stay() {
    let assign = "--gap --method --threads --max-iterations --time-limit --system-optimum --warm-start -o --out --skims \
        --skim-format --paths --turns --select-link --save-state --no-report --geojson -q --quiet";
    for (command, flags) in [
        ("assign", [assign, READING]),
        ("check", ["--flows --tolerance --system-optimum --threads --json", READING]),
        ("compare", ["-o --out --no-report -q --quiet", ""]),
        ("convert", ["--to", READING]),
        ("generate", ["--links --zones --seed --to", ""]),
    ] {
        let help = Desk::new().run(0, &format!("{command} --help")).out;
        let lines = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let listed: Vec<&str> = lines.flat_map(|line| line.split([' ', ',']).take(3)).collect();
        flags.join(" ").split_whitespace().for_each(|flag| assert!(listed.contains(&flag), "{command} {flag}"));
    }
}

#[test]
fn the_columns_and_keys_stay() {
    let desk = Desk::with_p();
    desk.run(
        0,
        "assign p_net.tntp -o a --system-optimum --skims cost,time,distance,toll --paths --turns --select-link x=1",
    );
    desk.run(0, "compare a a -o b");
    for (file, columns) in [
        (
            "a/links.csv",
            "link_id,from_node_id,to_node_id,flow,time,cost,volume_capacity,flow_all,select_x,marginal_toll",
        ),
        ("a/convergence.csv", "iteration,seconds,relative_gap,objective"),
        ("a/skims.csv", "class,origin,destination,cost,time,distance,toll"),
        ("a/paths.csv", "class,origin,destination,flow,cost,links"),
        ("a/turns.csv", "ib_link_id,ob_link_id,from_node_id,node_id,to_node_id,flow"),
        ("a/select_x.csv", "class,origin,destination,flow"),
        ("b/links.csv", "link_id,from_node_id,to_node_id,base_flow,build_flow,change_flow,base_time"),
    ] {
        assert!(desk.read(file).starts_with(columns), "{file}");
    }

    let run = desk.json("a/summary.json");
    let totals = "total_travel_time total_cost total_distance total_toll objective price_of_anarchy";
    assert_keys(&run, "", totals);
    assert_keys(&run, "", "name status method relative_gap average_excess_cost iterations seconds total_cost_margin");
    assert_keys(&run, "", "warnings assumptions inputs wardrop_version files");
    assert_keys(&run, "/demand", "read intrazonal unreachable assigned");
    assert_keys(
        &run,
        "/settings",
        "gap method threads max_iterations time_limit system_optimum unreachable warm_start",
    );
    assert_keys(&run, "/classes/0", "name trips pce toll_factor distance_factor uses");
    assert_keys(&run, "/network", "links nodes zones length_unit crs");

    let change = desk.json("b/summary.json");
    assert_keys(&change, "", "converged_enough verdict explanation margin warnings wardrop_version files");
    ["/base", "/build"].iter().for_each(|side| assert_keys(&change, side, "folder status relative_gap"));
    totals.split(' ').for_each(|total| assert_keys(&change, &format!("/{total}"), "base build change"));

    let check = |status, words| serde_json::from_str::<Value>(&desk.run(status, words).out).unwrap();
    let sound = check(0, "check p_net.tntp --flows a/links.csv --json");
    assert_keys(&sound, "", "sound facts findings assumptions");
    assert_keys(&sound, "/monotonicity", "monotone f_monotone strongly_monotone explanation");
    assert_keys(
        &sound,
        "/flows",
        "feasible faults worst_imbalance relative_gap objective explanation warnings assumptions",
    );
    assert_eq!(sound["monotonicity"]["monotone"], "proved");
    let unsound = check(1, "check nothing --json");
    assert_keys(&unsound, "/findings/0", "severity title count");
    assert_keys(&unsound, "/findings/0/examples/0", "file line value message remedy");
}

#[test]
fn the_first_releases_scenario_resumes_from_its_state() {
    let desk = Desk::new();
    let scenario = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/command/release_1/scenario.toml");
    assert_eq!(expect(0, desk.command("assign --no-report").arg(scenario)).errors, "");
    let summary = desk.summary();
    assert!(number(&summary["iterations"]) <= 2.0, "{summary:#}");
    assert_near(&[number(&summary["objective"])], &[395_568.467_2], 1e-4);
}
