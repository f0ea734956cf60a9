//! The options that say how to read an input.

use std::path::PathBuf;

use clap::builder::BoolishValueParser;
use serde::Deserialize;
use wardrop_assign::Unreachable;
use wardrop_io::{BlankDemand, Decimal, LengthUnit, ReadOptions, SpeedUnit, ZoneSource};

use super::values::{at_least_zero, by_name, one_of, yes_or_no};
use super::{Error, Job};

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
