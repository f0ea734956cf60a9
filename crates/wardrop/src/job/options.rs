//! What a user may ask for, as flags of the command or as keywords in Python.

use std::path::PathBuf;

use serde::Deserialize;
use wardrop_assign::{Method, Skim};
use wardrop_io::SkimFormat;

use super::Reading;
use super::select::SelectLink;
use super::values::{at_least_one, at_least_zero, by_name, one_of};

/// The options of `wardrop assign`. Each one that is set overrides the scenario file.
#[derive(Clone, Debug, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[command(about = None, long_about = None, next_help_heading = "Solving", allow_negative_numbers = true)]
pub struct Options {
    /// The relative gap to reach [default: 1e-8]
    #[arg(long, value_parser = at_least_zero)]
    pub(super) gap: Option<f64>,
    /// How to seek the equilibrium [default: paths]
    #[arg(long, value_parser = one_of!(Method))]
    pub(super) method: Option<Method>,
    /// The number of threads, which does not change the results [default: one for each core]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    pub(crate) threads: Option<usize>,
    /// Stop after this many iterations [default: 10000]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    pub(super) max_iterations: Option<usize>,
    /// Stop at the first iteration that ends after this much solving
    #[arg(long, value_name = "SECONDS", value_parser = at_least_zero)]
    pub(super) time_limit: Option<f64>,
    /// Find the flows of least total cost, the tolls that bring them about, and the price of anarchy
    #[arg(long, num_args = 0, default_missing_value = "true")]
    pub(super) system_optimum: Option<bool>,
    /// Start from the routes of an earlier run with --save-state
    #[arg(long, value_name = "DIR")]
    pub(super) warm_start: Option<PathBuf>,

    /// The folder for the results [default: wardrop-out]
    #[arg(long, short, value_name = "DIR", help_heading = "Results")]
    pub(super) out: Option<PathBuf>,
    /// Write these skims for every class and pair of zones
    #[arg(long, value_name = "SKIM,...", value_delimiter = ',', value_parser = one_of!(Skim), help_heading = "Results")]
    pub(super) skims: Option<Vec<Skim>>,
    /// The format of the skims [default: csv]
    #[arg(long, value_name = "FORMAT", value_parser = one_of!(SkimFormat), help_heading = "Results")]
    #[serde(deserialize_with = "by_name")]
    pub(super) skim_format: Option<SkimFormat>,
    /// Write the used routes
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) paths: Option<bool>,
    /// Write the turn volumes
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) turns: Option<bool>,
    /// Trace the trips that use any of these links. It may be given several times
    #[arg(long, value_name = "NAME=ID,...", help_heading = "Results")]
    pub(super) select_link: Vec<SelectLink>,
    /// Keep the routes among the results, for --warm-start
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) save_state: Option<bool>,
    /// Leave out report.html and links.geojson
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) no_report: Option<bool>,
    /// Write links.geojson even with --no-report
    #[arg(long, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) geojson: Option<bool>,
    /// Print only warnings and errors
    #[arg(long, short, num_args = 0, default_missing_value = "true", help_heading = "Results")]
    pub(super) quiet: Option<bool>,

    #[serde(flatten)]
    #[command(flatten)]
    pub(super) reading: Reading,
}
