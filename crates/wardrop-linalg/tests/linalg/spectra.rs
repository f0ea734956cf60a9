use std::f64::consts::PI;

use fastrand::Rng;
use wardrop_linalg::{DenseMatrix, Error, MatrixFree, Metric, Operator, SparseMatrix, spectrum};

use crate::support::*;

#[test]
fn extreme_eigenvalues_of_a_tridiagonal_matrix_match_the_closed_form() {
    for (n, tolerance) in [(1, 1e-14), (2, 1e-14), (150, 1e-13), (600, 1e-10), (20_000, 1e-5)] {
        // The symmetric part has 4 on the diagonal and −½ beside it.
        let (matrix, swing) = (tridiagonal(n, 1.0, 4.0, -2.0), (PI / (n + 1) as f64).cos());
        let least = spectrum::least(&matrix, &Metric::identity()).unwrap();
        let greatest = spectrum::greatest(&matrix, &Metric::identity()).unwrap();
        assert_near(&[least.value(), greatest.value()], &[4.0 - swing, 4.0 + swing], tolerance);
        assert!(least.value() >= 4.0 - swing - 1e-13 && greatest.value() <= 4.0 + swing + 1e-13);
        assert_eq!(least.is_exact(), n <= 150);
    }
}

#[test]
fn a_pencil_of_tridiagonal_matrices_matches_the_closed_form() {
    for n in [30, 500] {
        let (stiffness, mass) =
            (tridiagonal(n, -1.0, 2.0, -1.0), Metric::sparse(tridiagonal(n, 1.0, 4.0, 1.0)).unwrap());
        let c = (PI / (n + 1) as f64).cos();
        let found = spectrum::greatest(&stiffness, &mass).unwrap();
        assert_near(&[found.value(), mass.norm(found.vector())], &[(1.0 + c) / (2.0 - c), 1.0], 1e-9);
        let scaled = spectrum::scaled_norm(&mass, &stiffness, &mass).unwrap();
        assert_near(&[scaled.value()], &[found.value()], 1e-9);
    }
}

#[test]
fn hard_matrices_are_decomposed_to_rounding() {
    let rng = &mut Rng::with_seed(4);
    for n in (1..44).chain([60, 150]) {
        let (u, noise, middle) = (random_vector(rng, n), random_matrix(rng, n, n), n / 2);
        let (noise, on) = (|i: usize, j: usize| noise[(i.min(j), i.max(j))], |holds: bool| f64::from(holds));
        let kinds: [&dyn Fn(usize, usize) -> f64; 13] = [
            &noise,
            &|_, _| 0.0,
            &|_, _| 1.0,
            &|i, j| u[i] * u[j],
            &|i, j| u[i].powi(99) * u[j].powi(99),
            &|i, j| on(i == j) - u[i] * u[j],
            &|i, j| on((i < middle) != (j < middle)),
            &|i, j| on(i.abs_diff(j) == 1),
            &|i, j| on(i == j) * i.abs_diff(middle) as f64 + on(i.abs_diff(j) == 1),
            &|i, j| on(i == j) * (i % 3) as f64 + 1e-9 * noise(i, j),
            &|i, j| on(i == j) + 1e-15 * noise(i, j),
            &|i, j| noise(i, j) * 1e-8_f64.powi((i + j) as i32),
            &|i, j| noise(i, j) * 1e-8_f64.powi((2 * n - 2 - i - j) as i32),
        ];
        for (kind, entry) in kinds.into_iter().enumerate() {
            let size = [1.0, 1e-200, 1e200][(n + kind) % 3];
            let matrix = DenseMatrix::from_fn(n, n, |i, j| size * entry(i, j));
            let (values, vectors) = spectrum::decompose(&matrix).unwrap_or_else(|_| panic!("kind {kind}, size {n}"));
            let tolerance = 1e-14 * n as f64;
            assert!(values.is_sorted());
            for (k, value) in values.iter().enumerate() {
                let (v, unit) = (vectors.row(k), (0..n).map(|i| on(i == k)).collect::<Vec<_>>());
                assert_near(&times(&vectors, v), &unit, tolerance);
                assert_near(&times(&matrix, v), &v.iter().map(|v| value * v).collect::<Vec<_>>(), size * tolerance);
            }
        }
    }
}

/// G^`power`, from the eigenvectors.
fn power(matrix: &DenseMatrix, power: f64) -> DenseMatrix {
    let (values, vectors) = spectrum::decompose(matrix).unwrap();
    let n = values.len();
    DenseMatrix::from_fn(n, n, |i, j| (0..n).map(|k| vectors[(k, i)] * values[k].powf(power) * vectors[(k, j)]).sum())
}

#[test]
fn the_g_norm_is_the_norm_of_the_similar_matrix() {
    let rng = &mut Rng::with_seed(1);
    let product = |a: &DenseMatrix, b: &DenseMatrix| a.to_sparse().unwrap().multiply(&b.to_sparse().unwrap()).unwrap();
    for n in 1..12 {
        let (g, b) = (random_definite(rng, n), random_matrix(rng, n, n));
        let (metric, root) = (Metric::dense(&g).unwrap(), power(&g, 0.5));
        (0..n).for_each(|i| assert_near(&times(&root, root.row(i)), g.row(i), 1e-12));
        let similar = product(&product(&root, &b).to_dense(), &power(&g, -0.5));
        let found = spectrum::norm(&b, &metric).unwrap();
        assert_near(&[found.value()], &[spectrum::norm(&similar, &Metric::identity()).unwrap().value()], 1e-10);
        assert_near(&[metric.norm(&times(&b, found.vector()))], &[found.value()], 1e-12);
        for x in (0..20).map(|_| random_vector(rng, n)) {
            assert!(metric.norm(&times(&b, &x)) <= found.value() * metric.norm(&x) + 1e-12);
        }
    }
}

#[test]
fn operators_with_few_eigenvalues_or_extreme_sizes_end_the_iteration_cleanly() {
    for n in [0, 3, 1000] {
        for size in [0.0, 1e-60, 1.0, 1e60] {
            let matrix =
                SparseMatrix::from_diagonal(&(0..n).map(|i| size * (i % 3) as f64).collect::<Vec<_>>()).unwrap();
            let found = [spectrum::least, spectrum::greatest, spectrum::norm]
                .map(|extreme| extreme(&matrix, &Metric::identity()).unwrap().value());
            let top = if n == 0 { 0.0 } else { 2.0 * size };
            assert_near(&found, &[0.0, top, top], 1e-12 * size);
        }
    }
    let ones = DenseMatrix::from_fn(4, 900, |_, _| 1.0);
    assert_near(&[spectrum::norm(&ones, &Metric::identity()).unwrap().value()], &[60.0], 1e-10);
}

#[test]
fn bad_operators_are_errors() {
    for n in [2, 500] {
        let broken = MatrixFree::new(n, n, |_, out| out.fill(f64::NAN), |_, out| out.fill(f64::NAN));
        assert_eq!(spectrum::least(&broken, &Metric::identity()), Err(Error::Decomposition));
        assert!(matches!(spectrum::norm(&broken, &Metric::diagonal([1.0]).unwrap()), Err(Error::Dimension { .. })));
    }
    assert!(spectrum::least(&DenseMatrix::from_fn(1, 2, |_, _| 1.0), &Metric::identity()).is_err());
}
