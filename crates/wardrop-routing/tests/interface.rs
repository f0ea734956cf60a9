//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use std::fmt::Debug;

use wardrop_routing::{Error, Hierarchy, Metric, Table};

const EDGES: [[u32; 2]; 3] = [[0, 1], [1, 2], [0, 2]];

fn is_shareable<T: Clone + Debug + Send + Sync + 'static>() {}

#[test]
fn every_type_can_be_shared_between_threads() {
    is_shareable::<Hierarchy>();
    is_shareable::<Metric>();
    is_shareable::<Table>();
    is_shareable::<Error>();
}

#[test]
fn routes_and_tables() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let first: Hierarchy = Hierarchy::new(3, &EDGES)?;
    let order: &[u32] = first.order();
    let hierarchy = Hierarchy::with_order(3, &EDGES, order)?;
    assert_eq!((hierarchy.vertices(), hierarchy.edges()), (3_usize, 3_usize));

    let mut metric: Metric = Metric::new(&hierarchy, &[1.0, 1.0, 5.0])?;
    // A metric borrows nothing.
    drop(hierarchy);
    assert_eq!(metric.hierarchy().vertices(), 3);
    assert_eq!(metric.route(0, 2)?, Some(vec![0_usize, 1]));
    assert_eq!(metric.route(2, 0)?, None);

    metric.set_weights(&[1.0, 7.0, 5.0])?;
    assert_eq!(metric.distances(&[0, 1], &[2, 0])?, vec![5.0, 0.0, 7.0, f64::INFINITY]);
    let Table { distances, sums, .. } = metric.table(&[0], &[1, 2], &[&[10.0, 20.0, 40.0]])?;
    assert_eq!((distances, sums), (vec![1.0, 5.0], vec![vec![10.0, 40.0]]));
    Ok(())
}

#[test]
fn errors_say_what_was_wrong() {
    let hierarchy = Hierarchy::new(3, &EDGES).unwrap();
    let refused = [
        Hierarchy::new(2, &EDGES).unwrap_err(),
        Metric::new(&hierarchy, &[1.0]).unwrap_err(),
        Metric::new(&hierarchy, &[1.0, -2.0, 1.0]).unwrap_err(),
        Error::TooDense,
    ];
    let named = refused.each_ref().map(|error| match *error {
        Error::UnknownVertex { vertex, vertices, .. } => format!("{vertex} of {vertices}"),
        Error::WrongLength { found, edges, .. } => format!("{found} for {edges}"),
        Error::BadWeight { edge, weight, .. } => format!("{weight} on {edge}"),
        Error::TooDense => "dense".to_owned(),
        _ => "of a later release".to_owned(),
    });
    assert_eq!(named, ["2 of 2", "1 for 3", "-2 on 1", "dense"]);
    assert_eq!(format!("{:?}", refused[1]), refused[1].to_string());
}
