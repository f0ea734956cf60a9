//! Why a graph, its weights or a query is refused.

use std::fmt;

/// Why a graph, its weights or a query is refused.
#[derive(Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An edge, an order or a query names a vertex that does not exist.
    #[error("there is no vertex {vertex}: the graph has {vertices}, numbered from 0")]
    #[non_exhaustive]
    UnknownVertex {
        /// The number given.
        vertex: u32,
        /// How many vertices there are.
        vertices: usize,
    },
    /// A list that needs one value an edge has another length.
    #[error("{found} values were given for {edges} edges: give one for each")]
    #[non_exhaustive]
    WrongLength {
        /// The length given.
        found: usize,
        /// How many edges there are.
        edges: usize,
    },
    /// A weight is negative or not a number.
    #[error("edge {edge} has weight {weight}: give at least zero, or infinity to close it")]
    #[non_exhaustive]
    BadWeight {
        /// The edge's position.
        edge: usize,
        /// Its weight.
        weight: f64,
    },
    /// The graph is too large, or has no small separators, so its hierarchy would take too long to keep up.
    #[error("the graph is too large or too densely connected: it must be nearly planar, as road networks are")]
    TooDense,
}

/// The message, with its remedy, for that is what `?` in `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
