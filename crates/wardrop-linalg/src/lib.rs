#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod cholesky;
mod dense;
mod eigen;
mod error;
mod lanczos;
mod metric;
mod operator;
mod sparse;
pub mod spectrum;
pub mod vector;

pub use dense::DenseMatrix;
pub use error::Error;
pub use metric::Metric;
pub use operator::{MatrixFree, Operator};
pub use sparse::SparseMatrix;
