//! The crate as a library: what it gathers, and the steps that the Python package runs.

use std::ops::ControlFlow;

use serde_json::json;
use wardrop::assign::Assignment;
use wardrop::command::{Job, Options};
use wardrop::network::{Class, Demand, Link, Model, Node, Zone};

use crate::support::{Desk, assert_mentions, assert_near};

#[test]
fn an_outside_program_needs_no_other_crate() {
    let mut model = Model::new();
    let [a, b] = ["a", "b"].map(|name| model.add_node(Node::new(name)));
    let [from, to] = [a, b].map(|node| model.add_zone(Zone::new(node.index().to_string(), [node])));
    model.add_link(Link::new("road", a, b, 10.0, 100.0));
    model.add_class(Class::new("car", Demand::from_trips([(from, to, 100.0)]).unwrap()));
    let equilibrium = Assignment::new(&model).solve().unwrap();
    assert_near(equilibrium.times(), &[11.5], 1e-12);

    let run = wardrop::report::Run::new(equilibrium.flows(), equilibrium.times(), &[1.0]);
    assert_mentions(&wardrop::report::report("One road", &model, &run).unwrap(), &["One road"]);
    assert_eq!(wardrop::io::read("demo").unwrap().links(), wardrop::datasets::demo().links());
}

#[test]
fn options_as_data_do_what_the_flags_do() {
    let desk = Desk::with_p();
    let options = |options| serde_json::from_value::<Options>(options);
    let first = options(
        json!({ "gap": 1e-13, "through_zones": "yes", "select_link": [{ "name": "a", "links": [{ "link": "1" }] }] }),
    );
    let job = Job::load(&desk.path("p_net.tntp"), &first.unwrap()).unwrap();
    let job = job.with_options(&options(json!({ "demand_scale": 2, "no_report": true })).unwrap()).unwrap();
    job.solve(None, |_| ControlFlow::Continue(())).unwrap().write(&desk.path("by-data")).unwrap();
    desk.assign("p_net.tntp --gap 1e-13 --select-link a=1 --demand-scale 2");
    assert_eq!(desk.read("by-data/links.csv"), desk.read("wardrop-out/links.csv"));

    assert_mentions(&options(json!({ "gapp": 1 })).unwrap_err().to_string(), &["gapp"]);
    assert!(job.with_options(&options(json!({ "length_unit": "mile" })).unwrap()).is_err());
}
