use std::ops::{Index, Range};

use crate::error::{Error, check_finite, check_size};
use crate::operator::{Operator, assert_shape};
use crate::{SparseMatrix, vector};

/// A dense matrix, stored row by row. Index it with `matrix[(row, col)]`.
#[derive(Clone, Debug, PartialEq)]
pub struct DenseMatrix {
    rows: usize,
    cols: usize,
    entries: Vec<f64>,
}

impl DenseMatrix {
    /// A matrix from its entries in row-major order, which must be finite.
    pub fn new(rows: usize, cols: usize, entries: impl Into<Vec<f64>>) -> Result<Self, Error> {
        let entries = entries.into();
        check_size("the list of entries", rows.saturating_mul(cols), entries.len())?;
        entries.iter().enumerate().try_for_each(|(k, &value)| check_finite(k / cols, k % cols, value))?;
        Ok(Self { rows, cols, entries })
    }

    /// A matrix from its rows, which must be finite and of one length.
    pub fn from_rows(rows: &[impl AsRef<[f64]>]) -> Result<Self, Error> {
        let cols = rows.first().map_or(0, |row| row.as_ref().len());
        if let Some(i) = rows.iter().position(|row| row.as_ref().len() != cols) {
            check_size(&format!("row {i}"), cols, rows[i].as_ref().len())?;
        }
        Self::new(rows.len(), cols, rows.iter().flat_map(AsRef::as_ref).copied().collect::<Vec<_>>())
    }

    /// The matrix of `entry(row, col)`, which is called in row-major order and not checked.
    pub fn from_fn(rows: usize, cols: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Self {
        Self { rows, cols, entries: (0..rows * cols).map(|k| entry(k / cols, k % cols)).collect() }
    }

    /// One row.
    ///
    /// # Panics
    /// If there is no such row.
    pub fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.cols..][..self.cols]
    }

    /// The transpose.
    pub fn transpose(&self) -> Self {
        Self::from_fn(self.cols, self.rows, |i, j| self[(j, i)])
    }

    pub(crate) fn nonzeros(&self) -> Result<SparseMatrix, Error> {
        let nonzero = self.entries.iter().enumerate().filter(|(_, value)| **value != 0.0);
        let triplets = nonzero.map(|(k, &value)| (k / self.cols, k % self.cols, value));
        SparseMatrix::from_triplets(self.rows, self.cols, triplets)
    }
}

impl Index<(usize, usize)> for DenseMatrix {
    type Output = f64;

    fn index(&self, (row, col): (usize, usize)) -> &f64 {
        &self.row(row)[col]
    }
}

impl Operator for DenseMatrix {
    fn shape(&self) -> (usize, usize) {
        (self.rows, self.cols)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) {
        self.apply_rows(0..self.rows, x, out);
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) {
        assert_shape(self.shape(), x, out);
        vector::scatter_rows(out, self.rows, self.entries.len(), |rows, part| {
            for i in rows {
                let factor = x[i];
                part.iter_mut().zip(self.row(i)).for_each(|(sum, a)| *sum += factor * a);
            }
        });
    }

    fn apply_rows(&self, rows: Range<usize>, x: &[f64], out: &mut [f64]) {
        assert_shape((rows.len(), self.cols), out, x);
        vector::fill_rows(out, rows.len() * self.cols, |i| vector::dot(self.row(rows.start + i), x));
    }

    fn to_sparse(&self) -> Option<SparseMatrix> {
        self.nonzeros().ok()
    }

    fn to_dense(&self) -> DenseMatrix {
        self.clone()
    }

    fn diagonal(&self) -> Vec<f64> {
        (0..self.rows.min(self.cols)).map(|i| self[(i, i)]).collect()
    }
}
