//! What a user may ask for, as flags of the command or as keywords in Python.

use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;

use clap::builder::BoolishValueParser;
use serde::{Deserialize, Deserializer, de};
use wardrop_assign::threads::cores;
use wardrop_assign::{Method, Skim, Unreachable};
use wardrop_io::{BlankDemand, Decimal, LengthUnit, ReadOptions, SkimFormat, SpeedUnit, ZoneSource};

use super::select::SelectLink;
use super::{Error, Job};

/// A parser of the names in a type's `ALL`, which help and completions then list.
macro_rules! one_of {
    ($type:ty) => {
        clap::builder::TypedValueParser::try_map(
            clap::builder::PossibleValuesParser::new(<$type>::ALL.iter().map(|choice| choice.name())),
            |name| name.parse::<$type>(),
        )
    };
}

pub(crate) use one_of;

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
    pub(super) threads: Option<usize>,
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

impl Options {
    /// The number of threads to read on.
    pub(crate) fn threads(&self) -> usize {
        self.threads.unwrap_or_else(cores)
    }
}

/// How to read an input, for every command that takes one.
#[derive(Clone, Debug, Default, PartialEq, Deserialize, clap::Args)]
#[serde(default)]
#[command(about = None, long_about = None, next_help_heading = "Reading", allow_negative_numbers = true)]
pub(crate) struct Reading {
    /// The trips, as OMX, TNTP, or a CSV list or matrix [default: the file beside the network]
    #[arg(long, value_name = "FILE")]
    demand: Option<PathBuf>,
    /// The matrix of an OMX file, or the column of a list, that holds the trips
    #[arg(long, value_name = "NAME")]
    matrix: Option<String>,
    /// The lookup of an OMX file that holds the zone ids
    #[arg(long, value_name = "NAME")]
    lookup: Option<String>,
    /// Multiply the demand
    #[arg(long, value_name = "FACTOR", value_parser = at_least_zero)]
    demand_scale: Option<f64>,
    /// The minutes that a unit of toll is worth
    #[arg(long, value_name = "MINUTES", value_parser = at_least_zero)]
    toll_factor: Option<f64>,
    /// The minutes that a unit of length is worth
    #[arg(long, value_name = "MINUTES", value_parser = at_least_zero)]
    distance_factor: Option<f64>,
    /// Whether routes may pass through the nodes of zones
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    #[serde(deserialize_with = "yes_or_no")]
    through_zones: Option<bool>,
    /// What to do about trips that have no route [default: error]
    #[arg(long, value_name = "ACTION", value_parser = one_of!(Unreachable))]
    pub(super) unreachable: Option<Unreachable>,
    /// What the demand's zone ids refer to in a GMNS network [default: zone-id]
    #[arg(long, value_name = "COLUMN", value_parser = one_of!(ZoneSource))]
    #[serde(deserialize_with = "by_name")]
    zones: Option<ZoneSource>,
    /// The unit of a GMNS network's lengths: metre, km, foot or mile
    #[arg(long, value_name = "UNIT")]
    #[serde(deserialize_with = "by_name")]
    length_unit: Option<LengthUnit>,
    /// The unit of a GMNS network's speeds: km/h, mph or m/s
    #[arg(long, value_name = "UNIT")]
    #[serde(deserialize_with = "by_name")]
    speed_unit: Option<SpeedUnit>,
    /// The decimal mark, where a file does not show which it uses
    #[arg(long, value_name = "MARK", value_parser = one_of!(Decimal))]
    #[serde(deserialize_with = "by_name")]
    decimal: Option<Decimal>,
    /// What a blank volume means in a list of trips [default: error]
    #[arg(long, value_name = "MEANING", value_parser = one_of!(BlankDemand))]
    #[serde(deserialize_with = "by_name")]
    blank_demand: Option<BlankDemand>,
    /// The capacity of one lane, for GMNS links that give none
    #[arg(long, value_name = "CAPACITY", value_parser = at_least_zero)]
    default_capacity: Option<f64>,
    /// The free speed, for GMNS links that give neither a speed nor a time
    #[arg(long, value_name = "SPEED", value_parser = at_least_zero)]
    default_speed: Option<f64>,
}

impl Reading {
    pub(crate) fn to_read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        macro_rules! pass_on {
            ($($name:ident)+) => {$(
                if let Some(value) = &self.$name {
                    options = options.$name(value.to_owned());
                }
            )+};
        }
        pass_on!(demand matrix lookup demand_scale toll_factor distance_factor through_zones zones);
        pass_on!(length_unit speed_unit decimal blank_demand default_capacity default_speed);
        self.unreachable.map(|rule| rule == Unreachable::Drop).into_iter().fold(options, ReadOptions::drop_unreachable)
    }

    /// Makes the changes that need no files to a model that has been read already.
    pub(super) fn apply(&self, job: &mut Job) -> Result<(), Error> {
        let Self { demand_scale, toll_factor, distance_factor, through_zones, unreachable, .. } = *self;
        if *self != (Self { demand_scale, toll_factor, distance_factor, through_zones, unreachable, ..Self::default() })
        {
            return Err(Error::Option("an option concerns the reading of files: give it when they are read".into()));
        }
        for (name, value) in
            [("demand_scale", demand_scale), ("toll_factor", toll_factor), ("distance_factor", distance_factor)]
        {
            job.source.options.extend(value.map(|value| (name, value.to_string())));
        }
        if demand_scale.or(toll_factor).or(distance_factor).is_some() {
            for class in job.model_mut().classes_mut() {
                class.demand.scale(demand_scale.unwrap_or(1.0)).map_err(wardrop_assign::Error::from)?;
                class.toll_factor = toll_factor.unwrap_or(class.toll_factor);
                class.distance_factor = distance_factor.unwrap_or(class.distance_factor);
            }
        }
        if let Some(through) = through_zones {
            job.source.options.push(("through_zones", if through { "yes" } else { "no" }.into()));
            let model = job.model_mut();
            for node in model.zones().iter().flat_map(|zone| zone.nodes.clone()).collect::<Vec<_>>() {
                model.nodes_mut().get_mut(node.index()).into_iter().for_each(|node| node.through = through);
            }
        }
        Ok(())
    }
}

pub(crate) fn at_least_zero(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value)).ok_or("give a finite number of at least 0")
}

pub(crate) fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("give a whole number of at least 1")
}

fn by_name<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(from: D) -> Result<Option<T>, D::Error> {
    Option::<String>::deserialize(from)?.map(|name| name.parse().map_err(de::Error::custom)).transpose()
}

fn yes_or_no<'de, D: Deserializer<'de>>(from: D) -> Result<Option<bool>, D::Error> {
    match serde_json::Value::deserialize(from)? {
        serde_json::Value::Null => Ok(None),
        word if word == true || word == "yes" => Ok(Some(true)),
        word if word == false || word == "no" => Ok(Some(false)),
        other => Err(de::Error::custom(format!("through_zones is {other}: give yes or no"))),
    }
}
