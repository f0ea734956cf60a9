//! The dense symmetric eigenproblem, by nalgebra, with a check of its answer.
//!
//! nalgebra's reflections go wrong without notice where their squares underflow, which happens on steeply graded
//! matrices and on some of low rank. Proofs rest on the answer, so it is not taken on trust.

use nalgebra::{DMatrix, DVector};

use crate::error::check_square;
use crate::{DenseMatrix, Error, Operator, lanczos, vector};

/// The most QR sweeps for each eigenvalue. Two or three are usual.
const MAX_SWEEPS: usize = 100;

/// Every eigenvalue of a square matrix's symmetric part, in rising order, and a matrix whose rows are the eigenvectors.
pub fn decompose(matrix: &DenseMatrix) -> Result<(Vec<f64>, DenseMatrix), Error> {
    let (dim, cols) = matrix.shape();
    check_square(dim, cols)?;
    if !(0..dim).all(|i| vector::is_finite(matrix.row(i))) {
        return Err(Error::Decomposition);
    } else if dim == 0 {
        return Ok((Vec::new(), matrix.clone()));
    }
    let size = (0..dim).flat_map(|i| matrix.row(i)).fold(f64::MIN_POSITIVE, |size, entry| entry.abs().max(size));
    let symmetric = DMatrix::from_fn(dim, dim, |i, j| 0.5 * (matrix[(i, j)] / size + matrix[(j, i)] / size));
    let (values, vectors) =
        attempt(symmetric.clone()).or_else(|| attempt_reflected(&symmetric)).ok_or(Error::Decomposition)?;
    let mut order: Vec<usize> = (0..dim).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let values = order.iter().map(|&k| size * values[k]).collect();
    Ok((values, DenseMatrix::from_fn(dim, dim, |k, i| vectors[(i, order[k])])))
}

/// The eigenvalues, and the eigenvectors as columns, if they give back the matrix and the identity on a test vector.
fn attempt(matrix: DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let (dim, size) = (matrix.nrows(), matrix.norm());
    let probe = DVector::from_fn(dim, |i, _| lanczos::scatter(i)).normalize();
    let image = &matrix * &probe;
    let eigen = matrix.try_symmetric_eigen(f64::EPSILON, MAX_SWEEPS * dim)?;
    let (values, vectors) = (eigen.eigenvalues, eigen.eigenvectors);
    let (turned, rounding) = (vectors.tr_mul(&probe), 16.0 * f64::EPSILON * dim as f64);
    let holds = (&vectors * turned.component_mul(&values) - image).norm() <= rounding * size
        && (&vectors * turned - probe).norm() <= rounding;
    holds.then_some((values, vectors))
}

/// The same through HAH, for a reflection H in a vector of no structure, which leaves no entry far below the others.
fn attempt_reflected(matrix: &DMatrix<f64>) -> Option<(DVector<f64>, DMatrix<f64>)> {
    let normal = DVector::from_fn(matrix.nrows(), |i, _| lanczos::scatter(matrix.nrows() + i)).normalize();
    let reflect = |matrix: &DMatrix<f64>| {
        let along = matrix.tr_mul(&normal);
        DMatrix::from_fn(normal.len(), normal.len(), |i, j| matrix[(i, j)] - 2.0 * normal[i] * along[j])
    };
    let (values, vectors) = attempt(reflect(&reflect(matrix).transpose()))?;
    Some((values, reflect(&vectors)))
}
