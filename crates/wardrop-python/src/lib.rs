//! `wardrop._core`, which only the package's own Python calls. `python/wardrop/_core.pyi` gives its types.

mod arrays;
mod errors;
mod job;
mod keywords;
mod pack;
mod run;
mod sets;
mod vi;
mod watch;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs a command line, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| wardrop::command::main(arguments))
}

#[pymodule]
mod _core {
    #[pymodule_export]
    use super::{job::Job, main, run::Run, run::State, sets::Set, vi::solve_vi};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
