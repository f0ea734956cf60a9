//! The public interface, as an outside program uses it. A change that breaks this file breaks such programs.

use wardrop_linalg::{DenseMatrix, Error, MatrixFree, Metric, Operator, SparseMatrix, spectrum, vector};

/// An operator with only the required methods: the cyclic shift, doubled.
struct Shift(usize);

impl Operator for Shift {
    fn shape(&self) -> (usize, usize) {
        (self.0, self.0)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) {
        vector::fill(out, |i| 2.0 * x[(i + 1) % self.0]);
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) {
        vector::fill(out, |i| 2.0 * x[(i + self.0 - 1) % self.0]);
    }
}

#[test]
fn an_operator_of_ones_own_works_everywhere() -> Result<(), Box<dyn std::error::Error + Send + Sync>> {
    let shift: Box<dyn Operator> = Box::new(Shift(3));
    let norm: spectrum::Extreme = spectrum::norm(&shift, &Metric::default())?;
    assert!((norm.value() - 2.0).abs() < 1e-14 && (vector::norm(norm.vector()) - 1.0).abs() < 1e-14);
    let sparse = SparseMatrix::from_operator(&shift)?;
    assert_eq!(sparse.entries().collect::<Vec<_>>(), [(0, 1, 2.0), (1, 2, 2.0), (2, 0, 2.0)]);
    assert_eq!((sparse.nnz(), sparse.get(0, 0), sparse.is_symmetric()), (3, 0.0, false));
    let metric = Metric::sparse(sparse.multiply(&sparse.transpose())?)?;
    assert_eq!((metric.dim(), metric.is_identity(), metric.as_diagonal()), (Some(3), false, Some(&[4.0; 3][..])));
    Ok(())
}

#[test]
fn every_constructor_gives_the_same_matrix() -> Result<(), Error> {
    let dense = DenseMatrix::new(2, 2, [2.0, 0.0, 0.0, 3.0])?;
    let scale = |x: &[f64], out: &mut [f64]| vector::fill(out, |i| (2 + i) as f64 * x[i]);
    let all: [Box<dyn Operator>; 8] = [
        Box::new(DenseMatrix::from_rows(&[dense.row(0), dense.row(1)])?),
        Box::new(DenseMatrix::from_fn(2, 2, |i, j| dense[(i, j)]).transpose()),
        Box::new(SparseMatrix::from_triplets(2, 2, [(1, 1, 3.0), (0, 0, 2.0)])?),
        Box::new(SparseMatrix::from_diagonal(&[2.0, 3.0])?),
        Box::new(SparseMatrix::from_compressed_rows(2, vec![0, 1, 2], vec![0, 1], vec![2.0, 3.0])?),
        Box::new(std::sync::Arc::new(MatrixFree::new(2, 2, scale, scale))),
        Box::new(Metric::diagonal([2.0, 3.0])?.to_sparse(2)?),
        Box::new(&dense),
    ];
    for operator in all {
        let mut last = [0.0];
        operator.apply_rows(1..2, &[1.0, 1.0], &mut last);
        assert_eq!((operator.to_dense(), operator.diagonal(), last), (dense.clone(), vec![2.0, 3.0], [3.0]));
        assert!(operator.to_sparse().is_none_or(|sparse| sparse.is_positive_definite() == Some(true)));
    }
    Ok(())
}

#[test]
fn a_metric_measures_vectors_and_operators() -> Result<(), Error> {
    let matrix = DenseMatrix::from_rows(&[[5.0, 4.0], [4.0, 5.0]])?;
    let (metric, plain, x, mut y) = (Metric::dense(&matrix)?, Metric::identity(), [1.0, 1.0], [0.0; 2]);
    metric.apply(&x, &mut y);
    let found = [metric.inner(&x, &x), metric.norm(&x).powi(2), metric.dual_norm(&y).powi(2), vector::dot(&x, &y)];
    assert!(vector::distance(&found, &[18.0; 4]) < 1e-13 && metric.eigenvalue_bound() == 9.0);
    metric.solve(&mut y);
    vector::update(&mut y, |i, y| y - x[i]);
    assert!(vector::is_finite(&y) && vector::sum(2, |i| y[i].abs()) < 1e-14);

    let (values, vectors): (Vec<f64>, DenseMatrix) = spectrum::decompose(&matrix)?;
    assert!(vector::distance(&values, &[1.0, 9.0]) < 1e-14 && vector::dot(vectors.row(0), &x).abs() < 1e-15);
    let (least, greatest) = (spectrum::least(&matrix, &plain)?, spectrum::greatest(&matrix, &plain)?);
    let found = [least.value(), greatest.value(), spectrum::scaled_norm(&metric, &matrix, &plain)?.value()];
    assert!(least.is_exact() && vector::distance(&found, &[1.0, 9.0, 3.0]) < 1e-13);
    Ok(())
}

#[test]
fn errors_can_be_told_apart() {
    let remedy = |error: Error| match error {
        Error::Dimension { what, expected, found } => format!("{what}: {found} for {expected}"),
        Error::OutOfBounds { row, col } | Error::NotFinite { row, col, value: _ } => format!("({row}, {col})"),
        Error::NotCompressed | Error::NotSymmetric | Error::NotPositiveDefinite => "mend it".into(),
        Error::TooLarge(_) | Error::TooDense | Error::Decomposition => "simplify it".into(),
        other => other.to_string(),
    };
    assert_eq!(remedy(DenseMatrix::from_rows(&[vec![1.0, 2.0], vec![3.0]]).unwrap_err()), "row 1: 1 for 2");
}

#[test]
fn values_cross_threads() {
    fn shareable<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    shareable::<(DenseMatrix, SparseMatrix, Metric, spectrum::Extreme, Error)>();
}
