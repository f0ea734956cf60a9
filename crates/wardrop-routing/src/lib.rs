#![doc = include_str!("../README.md")]

mod customize;
mod error;
mod hierarchy;
mod hubs;
mod join;
mod labels;
mod lanes;
mod metric;
mod order;
mod query;
mod schedule;

pub use error::Error;
pub use hierarchy::Hierarchy;
pub use metric::Metric;
pub use query::Table;

/// What `wardrop-assign` builds its solver on. It is no part of the stable interface.
#[doc(hidden)]
pub mod internals {
    pub use crate::hierarchy::EMPTY;
    pub use crate::join::{Meeting, Tile};
    pub use crate::labels::{Direction, Labels, Search};
    pub use crate::lanes::{LANES, Row, pack, unpack, vectorized};
}
