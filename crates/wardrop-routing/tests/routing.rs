//! Distances and routes against Bellman and Ford's plain method.

use wardrop_routing::{Error, Hierarchy, Metric};

fn bellman_ford(vertices: usize, edges: &[[u32; 2]], weights: &[f64], source: u32) -> Vec<f64> {
    let mut distance = vec![f64::INFINITY; vertices];
    distance[source as usize] = 0.0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (&[tail, head], weight) in edges.iter().zip(weights) {
            if distance[tail as usize] + weight < distance[head as usize] {
                distance[head as usize] = distance[tail as usize] + weight;
                changed = true;
            }
        }
    }
    distance
}

/// Whole weights keep sums exact, and make ties and zero cycles common.
fn check(hierarchy: &Hierarchy, edges: &[[u32; 2]], ends: &[u32], random: &mut fastrand::Rng) {
    let mut metric = Metric::new(hierarchy, &vec![1.0; edges.len()]).unwrap();
    let weights: Vec<_> =
        edges.iter().map(|_| if random.u8(..12) == 0 { f64::INFINITY } else { f64::from(random.u8(..5)) }).collect();
    metric.set_weights(&weights).unwrap();
    let doubled: Vec<_> = weights.iter().map(|weight| 2.0 * weight).collect();
    let table = metric.table(ends, ends, &[&doubled]).unwrap();
    for (row, &source) in ends.iter().enumerate() {
        let expected = bellman_ford(hierarchy.vertices(), edges, &weights, source);
        for (column, &target) in ends.iter().enumerate() {
            let (cell, least) = (row * ends.len() + column, expected[target as usize]);
            assert_eq!((table.distances[cell], table.sums[0][cell]), (least, 2.0 * least));
            let route = metric.route(source, target).unwrap();
            assert_eq!(route.is_some(), least.is_finite());
            if let Some(route) = route {
                let end = route.iter().try_fold(source, |at, &edge| (edges[edge][0] == at).then_some(edges[edge][1]));
                assert_eq!(end, Some(target));
                assert_eq!(route.iter().map(|&edge| weights[edge]).sum::<f64>(), least);
            }
        }
    }
}

#[test]
fn small_awkward_graphs_in_any_order() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..300 {
        let vertices = random.u32(1..20);
        let edges: Vec<_> = (0..random.u32(..3 * vertices)).map(|_| [(); 2].map(|()| random.u32(..vertices))).collect();
        let all: Vec<_> = (0..vertices).collect();
        check(&Hierarchy::new(all.len(), &edges).unwrap(), &edges, &all, &mut random);
        let order: Vec<_> = all.iter().map(|_| random.u32(..vertices)).collect();
        check(&Hierarchy::with_order(all.len(), &edges, &order).unwrap(), &edges, &all, &mut random);
    }
}

#[test]
fn a_grid_large_enough_to_be_customized_in_parallel() {
    const SIDE: u32 = 60;
    let mut random = fastrand::Rng::with_seed(2);
    let streets = (0..SIDE * SIDE).flat_map(|v| [[v, v + 1], [v, v + SIDE]]).filter(|street| street[1] < SIDE * SIDE);
    let edges: Vec<_> = streets.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let ends: Vec<_> = (0..20).map(|_| random.u32(..SIDE * SIDE)).collect();
    check(&Hierarchy::new((SIDE * SIDE) as usize, &edges).unwrap(), &edges, &ends, &mut random);
}

#[test]
fn bad_input_is_an_error_and_empty_input_is_not() {
    assert!(matches!(Hierarchy::new(2, &[[0, 2]]), Err(Error::UnknownVertex { vertex: 2, vertices: 2, .. })));
    let hierarchy = Hierarchy::new(2, &[[0, 1]]).unwrap();
    assert!(matches!(Metric::new(&hierarchy, &[]), Err(Error::WrongLength { found: 0, edges: 1, .. })));
    assert!(matches!(Metric::new(&hierarchy, &[f64::NAN]), Err(Error::BadWeight { edge: 0, .. })));
    let mut metric = Metric::new(&hierarchy, &[3.0]).unwrap();
    assert!(metric.set_weights(&[-1.0]).is_err());
    assert_eq!(metric.distances(&[0], &[1]).unwrap(), [3.0]);
    assert!(metric.route(0, 5).is_err());
    assert_eq!(metric.distances(&[0], &[]).unwrap(), []);
    assert_eq!(Metric::new(&Hierarchy::new(0, &[]).unwrap(), &[]).unwrap().distances(&[], &[]).unwrap(), []);
}
