//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use wardrop_network::{Link, Model, Node, NodeId};
use wardrop_report::{Error, Run, report};

fn one_road() -> Model {
    let mut model = Model::new();
    let [from, to] = [0.0, 900.0].map(|x| model.add_node(Node::new(x.to_string()).at(x, 0.0)));
    model.add_link(Link::new("road", from, to, 10.0, 1800.0));
    model
}

#[test]
fn all_that_a_program_says_of_a_run_is_on_the_page() -> Result<(), Error> {
    let run: Run = Run::new(&[1800.0], &[11.5], &[1.0])
        .costs(&[12.75])
        .outcome("guesswork", "solved", 1e-9, 2, 0.5)
        .history([0.1, 1e-9])
        .total("Fuel burnt", 4321.0)
        .demand(0.0, 0.0, 1800.0)
        .class("tractor", &[600.0])
        .class("lorry", &[600.0])
        .selection("ford", &[100.0])
        .warning("It may flood.")
        .assumption("It is dry.")
        .setting("season", "autumn");
    let page: String = report("Lowlands", &one_road(), &run.clone())?;
    let texts = [
        "Lowlands",
        "12.75",
        "guesswork",
        "<polyline",
        "4,321",
        "Trips read",
        "tractor",
        "ford",
        "flood",
        "is dry",
        "autumn",
    ];
    texts.iter().for_each(|text| assert!(page.contains(text), "{text}"));
    Ok(())
}

#[test]
fn a_program_tells_errors_apart() {
    fn value<T: std::error::Error + Clone + Eq + Send + Sync + 'static>(error: T) -> T {
        error
    }
    let (mut model, run) = (one_road(), Run::new(&[0.0; 2], &[0.0; 2], &[0.0; 2]));
    let error = value(report("", &model, &run).unwrap_err());
    assert!(matches!(error, Error::Length { list, values: 2, links: 1, .. } if list == "flows"));
    model.add_link(Link::new("stray", NodeId::new(0), NodeId::new(9), 1.0, 1.0));
    assert!(matches!(report("", &model, &run), Err(Error::UnknownNode { link, .. }) if link == "stray"));
}
