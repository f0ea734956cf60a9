#![doc = include_str!("../README.md")]

mod check;
mod choice;
mod classes;
mod delay;
mod demand;
mod draft;
mod edit;
mod error;
mod find;
mod flows;
mod gmns;
mod input;
mod junctions;
mod limits;
mod load;
mod log;
mod names;
mod omx;
mod options;
mod problem;
#[doc(hidden)]
pub mod results;
mod scenario;
mod text;
mod tntp;
mod uses;
mod write;

use std::path::Path;

use wardrop_network::Model;

pub use check::Check;
pub use choice::{BlankDemand, Decimal, Format, LengthUnit, SpeedUnit, ZoneSource};
pub use error::Error;
pub use flows::Flows;
pub use input::Input;
pub use options::ReadOptions;
pub use problem::{Finding, Problem};
pub use write::{Writer, Written};
// These serve the command and the Python package, and may change in any release.
#[doc(hidden)]
pub use {
    choice::SkimFormat,
    edit::Edit,
    scenario::{LinkSelection, OutputSettings, SolveSettings, threads_of},
};

/// Reads a scenario file, a GMNS folder, a TNTP network file or its folder, or a benchmark or built-in model by name.
///
/// [`ReadOptions`] takes options, and gives the warnings and assumptions too.
///
/// # Errors
/// If a file cannot be read, is ambiguous, or describes a model that is not valid.
pub fn read(input: impl AsRef<Path>) -> Result<Model, Error> {
    ReadOptions::new().read(input).map(Input::into_model)
}
