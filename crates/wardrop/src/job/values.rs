//! Parsers of the options' values, for flags and for keywords.

use std::fmt::Display;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, de};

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

pub(crate) fn at_least_zero(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|value| (0.0..f64::INFINITY).contains(value)).ok_or("give a finite number of at least 0")
}

pub(crate) fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&count| count > 0).ok_or("give a whole number of at least 1")
}

pub(super) fn by_name<'de, D: Deserializer<'de>, T: FromStr<Err: Display>>(from: D) -> Result<Option<T>, D::Error> {
    Option::<String>::deserialize(from)?.map(|name| name.parse().map_err(de::Error::custom)).transpose()
}

pub(super) fn yes_or_no<'de, D: Deserializer<'de>>(from: D) -> Result<Option<bool>, D::Error> {
    match serde_json::Value::deserialize(from)? {
        serde_json::Value::Null => Ok(None),
        word if word == true || word == "yes" => Ok(Some(true)),
        word if word == false || word == "no" => Ok(Some(false)),
        other => Err(de::Error::custom(format!("through_zones is {other}: give yes or no"))),
    }
}
