use fastrand::Rng;
use wardrop_linalg::{DenseMatrix, Error, MatrixFree, Operator, SparseMatrix, vector};

use crate::support::*;

/// Ax and Aᵀy, written over NaN.
fn products(operator: &dyn Operator, x: &[f64], y: &[f64]) -> [Vec<f64>; 2] {
    let (mut image, mut back) = (vec![f64::NAN; y.len()], vec![f64::NAN; x.len()]);
    operator.apply(x, &mut image);
    operator.apply_transpose(y, &mut back);
    [image, back]
}

fn assert_acts_as(operator: &dyn Operator, matrix: &DenseMatrix, rng: &mut Rng) {
    let (rows, cols) = matrix.shape();
    let (x, y) = (random_vector(rng, cols), random_vector(rng, rows));
    let [image, back] = products(operator, &x, &y);
    assert_near(&image, &times(matrix, &x), 1e-13);
    assert_near(&back, &times(&matrix.transpose(), &y), 1e-13);
    let mut lower = vec![f64::NAN; rows - rows / 2];
    operator.apply_rows(rows / 2..rows, &x, &mut lower);
    assert_eq!(lower, image[rows / 2..]);
    assert_eq!(operator.to_dense(), *matrix);
    assert_eq!(SparseMatrix::from_operator(operator).unwrap().to_dense(), *matrix);
    assert_eq!(operator.diagonal(), (0..rows.min(cols)).map(|i| matrix[(i, i)]).collect::<Vec<_>>());
}

#[test]
fn every_operator_of_every_small_shape_agrees_with_plain_loops() {
    let rng = &mut Rng::with_seed(1);
    for (rows, cols) in (0..19).flat_map(|rows| (0..19).map(move |cols| (rows, cols))) {
        let dense = random_matrix(rng, rows, cols);
        let (sparse, transposed) = (dense.to_sparse().unwrap(), dense.transpose());
        let free = MatrixFree::new(rows, cols, |x, out| dense.apply(x, out), |x, out| transposed.apply(x, out));
        let offsets = (0..=rows).map(|i| sparse.entries().filter(|entry| entry.0 < i).count()).collect();
        let (columns, values) = sparse.entries().map(|(_, j, value)| (j as u32, value)).unzip();
        let compressed = SparseMatrix::from_compressed_rows(cols, offsets, columns, values).unwrap();
        for operator in [&dense as &dyn Operator, &sparse, &free, &compressed] {
            assert_acts_as(operator, &dense, rng);
        }
        assert_acts_as(&sparse.transpose(), &transposed, rng);
        let gram = sparse.multiply(&sparse.transpose()).unwrap().to_dense();
        (0..rows).for_each(|i| assert_near(gram.row(i), &times(&dense, dense.row(i)), 1e-13));
    }
}

#[test]
fn large_products_are_right_and_the_same_on_any_number_of_threads() {
    let rng = &mut Rng::with_seed(2);
    let dense = random_matrix(rng, 70_000, 8);
    let sparse = dense.to_sparse().unwrap();
    let (x, y) = (random_vector(rng, 8), random_vector(rng, 70_000));
    let on_threads = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let all = [&dense as &dyn Operator, &sparse].map(|operator| products(operator, &x, &y));
            (all, [vector::dot(&y, &y), vector::sum(y.len(), |i| y[i] * y[i])])
        })
    };
    let alone = on_threads(1);
    assert!(alone == on_threads(2) && alone == on_threads(5));
    assert_near(&alone.1, &[dot(&y, &y); 2], 1e-8);
    for [image, back] in &alone.0 {
        assert_near(image, &times(&dense, &x), 1e-13);
        assert_near(back, &times(&dense.transpose(), &y), 1e-10);
    }
}

#[test]
fn bad_matrices_are_errors() {
    assert!(matches!(DenseMatrix::new(2, 2, [1.0]), Err(Error::Dimension { expected: 4, found: 1, .. })));
    assert!(matches!(DenseMatrix::from_rows(&[[1.0, f64::NAN]]), Err(Error::NotFinite { row: 0, col: 1, .. })));
    assert!(matches!(DenseMatrix::from_rows(&[vec![1.0], vec![]]), Err(Error::Dimension { .. })));
    assert!(matches!(SparseMatrix::from_triplets(2, 2, [(2, 0, 1.0)]), Err(Error::OutOfBounds { row: 2, col: 0 })));
    let overflowing = SparseMatrix::from_triplets(1, 1, [(0, 0, f64::MAX); 2]);
    assert!(matches!(overflowing, Err(Error::NotFinite { .. })));
    assert!(matches!(SparseMatrix::from_triplets(usize::MAX, 1, []), Err(Error::TooLarge(_))));
    let compressed = |offsets: &[usize], columns: &[u32]| {
        SparseMatrix::from_compressed_rows(2, offsets.to_vec(), columns.to_vec(), vec![1.0; 2]).unwrap_err()
    };
    for offsets in [&[][..], &[0], &[1, 3], &[0, 1], &[0, 3], &[0, 3, 2], &[0, 2, 1, 2]] {
        assert_eq!(compressed(offsets, &[0, 1]), Error::NotCompressed);
    }
    for columns in [[1, 0], [1, 1], [0, 2]] {
        assert_eq!(compressed(&[0, 2], &columns), Error::NotCompressed);
    }
    assert!(matches!(compressed(&[0, 1], &[0]), Error::Dimension { .. }));
    assert!(tridiagonal(2, 1.0, 1.0, 1.0).multiply(&tridiagonal(3, 1.0, 1.0, 1.0)).is_err());
}
