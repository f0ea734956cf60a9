//! The pages as text. Each test also leaves its page in the build folder, for `tests/browser.js` to drive.

mod interface;
mod towns;

use serde_json::{Value, json};
use towns::{HOSTILE, QUOTES, metropolis, run_with, street, street_run};
use wardrop_network::{Link, Model, NodeId};
use wardrop_report::{Run, Verdict, comparison, report};

fn keep(name: &str, page: &str) {
    std::fs::write(format!("{}/{name}.html", env!("CARGO_TARGET_TMPDIR")), page).unwrap();
}

fn between<'a>(page: &'a str, start: &str, end: &str) -> &'a str {
    page.split_once(start).unwrap().1.split_once(end).unwrap().0
}

/// The words of the part that has this id, with a bar wherever there was markup.
fn words(page: &str, id: &str) -> String {
    let pieces = between(page, &format!("id=\"{id}\""), "</section>").split('<');
    let texts: Vec<_> = pieces.map(|piece| piece.split_once('>').unwrap().1).filter(|text| !text.is_empty()).collect();
    texts.join("|")
}

fn data(page: &str) -> Value {
    serde_json::from_str(between(page, "type=\"application/json\">", "</script>")).unwrap()
}

#[test]
fn the_figures_are_those_of_the_run() {
    let page = report(HOSTILE, &street(), &street_run()).unwrap();
    keep("street", &page);
    // The delay is Σ flow² / 1000.
    assert!(words(&page, "totals").ends_with("|10,590|Delay above free-flow time|3,590"));
    assert!(page.contains(">33.9%<"));
    assert!(
        words(&page, "demand")
            .ends_with("Within one zone|100|5.0%|Left out for want of a route|7|0.35%|Trips read|2,000|100.0%")
    );
    assert!(words(&page, "bands").ends_with("0.8|1|16.7%|0.8 to 1.0|1|16.7%|1.0 to 1.2|0|0.0%|Over 1.2|1|16.7%"));
    let congested = words(&page, "congested");
    assert!(congested.contains("|1.50|1,500|1,000|3.50|2.00|hill road|west| → |7|0.90|"), "{congested}");
    assert!(!congested.contains("lost"));
    assert!(page.contains("Not drawn, for want of coordinates: 1 link."));
    assert_eq!(data(&page)["connectors"], json!([4]));
}

#[test]
fn names_stay_text() {
    let run = street_run().outcome(HOSTILE, HOSTILE, 0.5, 1, 0.0).selection(QUOTES, &[0.0; 6]);
    let verdict = Verdict::Doubtful(HOSTILE.into());
    let compared = comparison(QUOTES, &street(), [(HOSTILE, &run), (QUOTES, &run)], verdict);
    for page in [report(HOSTILE, &street(), &run).unwrap(), compared.unwrap()] {
        assert!(!page.contains("<img") && !page.contains("<!--"));
        assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (2, 2));
        assert_eq!((&data(&page)["links"][0][0], &data(&page)["nodes"][1]), (&json!(HOSTILE), &json!(QUOTES)));
    }
}

#[test]
fn a_run_cut_short_says_so() {
    let page = report("", &street(), &street_run().outcome("fw", "time_limit", 0.01, 9, 1.0)).unwrap();
    assert!(page.contains("class=\"badge warn\">Not converged: time limit<"));
}

#[test]
fn a_network_without_coordinates_gets_the_rest() {
    for position in [None, Some([0.0, 0.0]), Some([f64::NAN, 1.0])] {
        let mut model = street();
        model.nodes_mut().iter_mut().for_each(|node| node.position = position);
        model.links_mut()[3].geometry.clear();
        let page = report("Nowhere", &model, &street_run()).unwrap();
        assert!(page.contains("There is no map") && !page.contains("<script") && !page.contains("<button"));
        assert!(words(&page, "congested").contains("hill road") && page.contains("<polyline"));
    }
}

#[test]
fn degrees_of_longitude_are_narrower_than_those_of_latitude() {
    let corner_at = |west: f64, south: f64| {
        let mut model = street();
        model.links_mut()[3].geometry.clear();
        for [x, y] in model.nodes_mut().iter_mut().flat_map(|node| &mut node.position) {
            (*x, *y) = (west + *x / 1000.0, south + *y / 1000.0);
        }
        data(&report("", &model, &street_run()).unwrap())["points"][1].clone()
    };
    assert_eq!(corner_at(10.0, 59.5), json!([500_000, 1_000_000]));
    assert_eq!(corner_at(1000.0, 59.5), json!([1_000_000, 1_000_000]));
    assert_eq!(corner_at(0.0, 0.0), json!([1_000_000, 1_000_000]));
}

#[test]
fn odd_numbers_leave_no_trace() {
    let odd = [f64::NAN, f64::INFINITY, -1.0, 0.0, 1e300, 5e-324];
    let run = Run::new(&odd, &odd, &odd).history(odd).demand(0.0, 0.0, 0.0).total("Total", f64::NAN);
    let compared = comparison("", &street(), [("", &run), ("", &run)], Verdict::Sound(String::new()));
    let empty = report("", &Model::new(), &Run::new(&[], &[], &[]));
    for page in [report("", &street(), &run), compared, empty].map(Result::unwrap) {
        let body = between(&page, "<body>", "<footer>");
        assert!(!body.contains("NaN") && !body.contains("inf"), "{body}");
    }
}

#[test]
fn lists_that_do_not_fit_the_model_are_refused() {
    let error = report("", &street(), &street_run().class("bus", &[1.0])).unwrap_err();
    assert!(error.to_string().starts_with("`bus` has 1 values for 6 links"));
    let mut model = Model::new();
    model.add_link(Link::new("a", NodeId::new(0), NodeId::new(1), 1.0, 1.0));
    assert!(report("", &model, &run_with(&[0.0])).unwrap_err().to_string().starts_with("link a ends at a node"));
}

#[test]
fn a_comparison_counts_new_and_removed_links() {
    let base = run_with(&[1500.0, 600.0, f64::NAN, 100.0, 400.0, 0.0]).total("Time", 200.0).history([0.1, 0.0]);
    let build = run_with(&[1000.0, 600.0, 750.0, f64::NAN, 400.0, 0.0]).total("Other", 1.0).total("Time", 150.0);
    let verdict = Verdict::Sound("The change is real.".into());
    let page = comparison("A new road", &street(), [("today", &base), ("plan", &build)], verdict).unwrap();
    keep("comparison", &page);
    assert!(words(&page, "rises").ends_with("hill road|west| → |7|+750|no link|750|–|0.75"));
    assert!(words(&page, "falls").contains("|−500|1,500|1,000|1.50|1.00|park road|"));
    assert!(words(&page, "falls").ends_with("|−100|100|no link|0.10|–"));
    assert!(page.contains(">Time</th><td>200</td><td>150</td><td>−50</td><td>−25.0%<") && !page.contains(">Other<"));
    assert_eq!(data(&page)["columns"][0]["values"], json!([-500.0, 0.0, 750.0, -100.0, 0.0, 0.0]));
}

#[test]
fn forty_thousand_links_take_under_five_megabytes() {
    let (model, run) = metropolis();
    let page = report("Metropolis", &model, &run.history((1..=10_000).map(|step| 1.0 / f64::from(step)))).unwrap();
    keep("metropolis", &page);
    assert!(page.len() < 5_000_000, "{} bytes", page.len());
    assert!(between(&page, "<polyline", ">").len() < 10_000);
}
