use fastrand::Rng;
use wardrop_linalg::{DenseMatrix, Error, Metric, Operator, SparseMatrix};

use crate::support::*;

#[test]
fn every_kind_of_metric_agrees_with_its_matrix() {
    let rng = &mut Rng::with_seed(1);
    for dim in (0..12).chain([150]) {
        let weights: Vec<f64> = (0..dim).map(|_| 0.1 + rng.f64()).collect();
        let diagonal =
            |entry: &dyn Fn(usize) -> f64| DenseMatrix::from_fn(dim, dim, |i, j| f64::from(i == j) * entry(i));
        let (full, banded) = (random_definite(rng, dim), tridiagonal(dim, -1.0, 2.5, -1.0));
        for (metric, matrix) in [
            (Metric::identity(), diagonal(&|_| 1.0)),
            (Metric::diagonal(weights.clone()).unwrap(), diagonal(&|i| weights[i])),
            (Metric::dense(&full).unwrap(), full.clone()),
            (Metric::sparse(banded.clone()).unwrap(), banded.to_dense()),
        ] {
            let (x, y, mut image) = (random_vector(rng, dim), random_vector(rng, dim), vec![f64::NAN; dim]);
            metric.apply(&x, &mut image);
            assert_near(&image, &times(&matrix, &x), 1e-12);
            let norm = dot(&x, &image).sqrt();
            let found = [metric.inner(&y, &x), metric.norm(&x), metric.dual_norm(&image)];
            assert_near(&found, &[dot(&y, &image), norm, norm], 1e-10);
            assert!(norm * norm <= metric.eigenvalue_bound() * dot(&x, &x) * (1.0 + 1e-12));
            metric.solve(&mut image);
            assert_near(&image, &x, 1e-10);
            assert_eq!(metric.to_sparse(dim).unwrap().to_dense(), matrix);
        }
    }
}

#[test]
fn a_sparse_metric_of_any_pattern_undoes_its_product() {
    let rng = &mut Rng::with_seed(2);
    for dim in (1..40).chain([500, 2000]) {
        for edges in [dim / 2, dim, 2 * dim] {
            // A weighted graph's Laplacian plus the identity, with a hub, and with zeros stored on one side only.
            let mut entries: Vec<_> = (0..dim).map(|i| (i, i, 1.0)).collect();
            for edge in 0..edges {
                let (i, j, weight) = (if edge % 4 == 0 { 0 } else { rng.usize(..dim) }, rng.usize(..dim), rng.f64());
                entries.extend([(i, i, weight), (j, j, weight), (i, j, -weight), (j, i, -weight), (j / 2, j, 0.0)]);
            }
            let metric = Metric::sparse(SparseMatrix::from_triplets(dim, dim, entries).unwrap()).unwrap();
            let (x, mut image) = (random_vector(rng, dim), vec![0.0; dim]);
            metric.apply(&x, &mut image);
            metric.solve(&mut image);
            assert_near(&image, &x, 1e-12);
        }
    }
}

#[test]
fn the_order_keeps_an_arrow_sparse_and_a_factor_too_dense_is_declined() {
    let star = |dim: usize, hub: &mut dyn FnMut(usize) -> usize| {
        let edges = (0..3 * dim).map(|k| (k % dim, hub(k))).flat_map(|(i, j)| [(i, j, 1.0), (j, i, 1.0)]);
        SparseMatrix::from_triplets(dim, dim, edges.chain((0..dim).map(|i| (i, i, 1e6)))).unwrap()
    };
    assert_eq!(star(40_000, &mut |_| 0).is_positive_definite(), Some(true));
    let rng = &mut Rng::with_seed(3);
    assert_eq!(star(25_000, &mut |_| rng.usize(..25_000)).is_positive_definite(), None);
}

#[test]
fn a_matrix_that_is_no_metric_is_refused() {
    let dense = |rows: [[f64; 2]; 2]| Metric::dense(&DenseMatrix::from_rows(&rows).unwrap()).unwrap_err();
    assert_eq!(dense([[1.0, 0.5], [0.0, 1.0]]), Error::NotSymmetric);
    assert_eq!(dense([[1.0, 2.0], [2.0, 1.0]]), Error::NotPositiveDefinite);
    assert_eq!(dense([[1.0, 1.0], [1.0, 1.0]]), Error::NotPositiveDefinite);
    assert_eq!(dense([[0.0, 1.0], [1.0, 0.0]]), Error::NotPositiveDefinite);
    assert_eq!(Metric::diagonal([1.0, 0.0]).unwrap_err(), Error::NotPositiveDefinite);
    assert!(matches!(Metric::dense(&DenseMatrix::from_fn(1, 2, |_, _| 1.0)), Err(Error::Dimension { .. })));
    assert!(matches!(Metric::dense(&DenseMatrix::from_fn(2, 2, |_, _| f64::NAN)), Err(Error::NotFinite { .. })));
}

#[test]
fn definiteness_turns_at_the_least_eigenvalue() {
    let edge = 2.0 * (std::f64::consts::PI / 2001.0).cos();
    assert_eq!(tridiagonal(2000, -1.0, edge + 1e-10, -1.0).is_positive_definite(), Some(true));
    assert_eq!(tridiagonal(2000, -1.0, edge - 1e-10, -1.0).is_positive_definite(), Some(false));
    assert_eq!(tridiagonal(3, -1.0, 9.0, 1.0).is_positive_definite(), Some(false));
    assert_eq!(tridiagonal(0, 1.0, 1.0, 1.0).is_positive_definite(), Some(true));
}
