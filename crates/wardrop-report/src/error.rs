//! Why a page cannot be made.

use std::fmt;

/// Why a page cannot be made.
#[derive(Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A list by link is not as long as the model's links.
    #[error("`{list}` has {values} values for {links} links: give one for each link of the model")]
    #[non_exhaustive]
    Length {
        /// The list's name.
        list: String,
        /// Its length.
        values: usize,
        /// The number of links.
        links: usize,
    },
    /// A link ends at a node that the model lacks.
    #[error("link {link} ends at a node that is not in the model: add the node first")]
    #[non_exhaustive]
    UnknownNode {
        /// The link's name.
        link: String,
    },
}

/// The message, with its remedy, for that is what `?` in `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
