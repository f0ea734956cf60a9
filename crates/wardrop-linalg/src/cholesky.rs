//! The Cholesky factor of a sparse matrix: PAPᵀ = LLᵀ, in an approximate minimum degree order P.
//!
//! L is found a row at a time. Row k solves a triangular system with the rows above it, and its nonzeros are the
//! columns met on the way up the elimination tree from the nonzeros of row k of PAPᵀ.

use feral_amd::{CscPattern, amd_order};

use crate::{Error, Operator, SparseMatrix};

#[derive(Debug)]
pub(crate) struct Cholesky {
    /// The row of A that is eliminated at each step.
    order: Vec<usize>,
    diagonal: Vec<f64>,
    /// The entries of L below the diagonal, in compressed columns.
    offsets: Vec<usize>,
    rows: Vec<u32>,
    values: Vec<f64>,
}

impl Cholesky {
    /// Factors a symmetric matrix, unless the factor would have more than `limit` entries.
    pub(crate) fn new(matrix: &SparseMatrix, limit: usize) -> Result<Self, Error> {
        let order = fill_reducing_order(matrix)?;
        let (dim, mut step) = (order.len(), vec![0; order.len()]);
        order.iter().enumerate().for_each(|(k, &row)| step[row] = k);
        let below = |k: usize| matrix.row(order[k]).map(|(j, value)| (step[j], value)).filter(move |entry| entry.0 < k);

        let (mut tree, mut offsets, mut entries) = (Tree::new(dim), vec![0; dim + 1], dim);
        for k in 0..dim {
            for &j in tree.reach(k, below(k).map(|entry| entry.0)) {
                offsets[j + 1] += 1;
                entries += 1;
            }
            if entries > limit {
                return Err(Error::TooDense);
            }
        }
        (0..dim).for_each(|j| offsets[j + 1] += offsets[j]);

        let (mut rows, mut values) = (vec![0; offsets[dim]], vec![0.0; offsets[dim]]);
        let (mut tree, mut ends) = (Tree::new(dim), offsets.clone());
        let (mut diagonal, mut row) = (vec![0.0; dim], vec![0.0; dim]);
        for k in 0..dim {
            below(k).for_each(|(j, value)| row[j] = value);
            let mut pivot = matrix.get(order[k], order[k]);
            for &j in tree.reach(k, below(k).map(|entry| entry.0)) {
                let (entry, column) = (std::mem::take(&mut row[j]) / diagonal[j], offsets[j]..ends[j]);
                subtract(entry, &rows[column.clone()], &values[column], &mut row);
                pivot -= entry * entry;
                (rows[ends[j]], values[ends[j]]) = (k as u32, entry);
                ends[j] += 1;
            }
            diagonal[k] = if pivot > 0.0 { pivot.sqrt() } else { return Err(Error::NotPositiveDefinite) };
        }
        Ok(Self { order, diagonal, offsets, rows, values })
    }

    /// Replaces x with A⁻¹x.
    pub(crate) fn solve(&self, x: &mut [f64]) {
        let mut y: Vec<f64> = self.order.iter().map(|&row| x[row]).collect();
        for j in 0..y.len() {
            let (rows, values) = self.column(j);
            y[j] /= self.diagonal[j];
            subtract(y[j], rows, values, &mut y);
        }
        for j in (0..y.len()).rev() {
            let (rows, values) = self.column(j);
            let known: f64 = rows.iter().zip(values).map(|(&i, value)| value * y[i as usize]).sum();
            y[j] = (y[j] - known) / self.diagonal[j];
            x[self.order[j]] = y[j];
        }
    }

    fn column(&self, j: usize) -> (&[u32], &[f64]) {
        let column = self.offsets[j]..self.offsets[j + 1];
        (&self.rows[column.clone()], &self.values[column])
    }
}

/// Takes `factor` times a sparse column, whose `rows` rise, from `x`.
fn subtract(factor: f64, rows: &[u32], values: &[f64], x: &mut [f64]) {
    match *rows {
        // Most of the work is in columns with no holes, for which the compiler can use vector instructions.
        [first, .., last] if (last - first) as usize + 1 == rows.len() => {
            x[first as usize..].iter_mut().zip(values).for_each(|(x, value)| *x -= factor * value);
        }
        _ => rows.iter().zip(values).for_each(|(&i, value)| x[i as usize] -= factor * value),
    }
}

fn fill_reducing_order(matrix: &SparseMatrix) -> Result<Vec<usize>, Error> {
    let dim = matrix.shape().0;
    if dim.max(2 * matrix.nnz()) > i32::MAX as usize {
        return Err(Error::TooDense);
    }
    // The ordering needs a symmetric pattern, and a stored zero may have no mirror image.
    let mirrored = matrix.entries().filter(|(i, j, _)| j < i).flat_map(|(i, j, _)| [(i, j, 1.0), (j, i, 1.0)]);
    let pattern = SparseMatrix::from_triplets(dim, dim, mirrored)?;
    let (mut offsets, mut columns) = (vec![0], Vec::with_capacity(pattern.nnz()));
    for i in 0..dim {
        columns.extend(pattern.row(i).map(|(j, _)| j as i32));
        offsets.push(columns.len() as i32);
    }
    let order = CscPattern::new(dim, &offsets, &columns).and_then(|pattern| amd_order(&pattern).ok());
    Ok(order.ok_or(Error::Decomposition)?.into_iter().map(|row| row as usize).collect())
}

/// The elimination tree, which grows with each row: a column's parent is the first later row with an entry in it.
struct Tree {
    parents: Vec<usize>,
    /// The last row that reached each column.
    seen: Vec<usize>,
    reached: Vec<usize>,
}

impl Tree {
    fn new(dim: usize) -> Self {
        Self { parents: vec![usize::MAX; dim], seen: (0..dim).collect(), reached: Vec::new() }
    }

    /// The columns of row `k` of L, each before its ancestors, from those of the matrix. Rows must come in order.
    fn reach(&mut self, k: usize, columns: impl Iterator<Item = usize>) -> impl Iterator<Item = &usize> {
        self.reached.clear();
        for mut j in columns {
            let start = self.reached.len();
            while self.seen[j] != k {
                self.seen[j] = k;
                self.reached.push(j);
                self.parents[j] = self.parents[j].min(k);
                j = self.parents[j];
            }
            self.reached[start..].reverse();
        }
        self.reached.iter().rev()
    }
}
