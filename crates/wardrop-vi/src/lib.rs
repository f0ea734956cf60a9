#![doc = include_str!("../README.md")]
#![forbid(unsafe_code)]

mod affine;
mod certificate;
pub mod diagnostics;
mod driver;
mod error;
mod jacobian;
mod limits;
mod map;
mod methods;
mod problem;
mod solution;
mod solver;

pub use affine::Affine;
pub use certificate::Criterion;
pub use error::{Error, MapError};
pub use map::{Map, from_fn, try_from_fn};
pub use methods::{Accelerated, Extragradient, FrankWolfe, Linearization, Method, Projection, Relaxation, Scheme};
pub use solution::{Counts, Iterate, Solution, Status};
pub use solver::{Solver, solve};
pub use wardrop_linalg::{DenseMatrix, MatrixFree, Metric, Operator, SparseMatrix};
