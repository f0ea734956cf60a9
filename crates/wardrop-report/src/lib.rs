#![doc = include_str!("../README.md")]

mod comparison;
mod congestion;
mod error;
mod geometry;
mod map;
mod number;
mod page;
mod plot;
mod report;
mod run;

pub use error::Error;
pub use report::report;
pub use run::Run;

// For the command alone.
#[doc(hidden)]
pub use {
    comparison::{Verdict, comparison},
    map::connectors,
};
