//! Why a network could not be had.

use std::fmt;
use std::path::PathBuf;

/// Why a city could not be made, or a benchmark's file could not be had.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No city has this size.
    #[error("cannot make a city of {links} links and {zones} zones: {remedy}")]
    #[non_exhaustive]
    Size {
        /// The links asked for.
        links: usize,
        /// The zones asked for.
        zones: usize,
        /// What to ask for.
        remedy: String,
    },
    /// A file is not where it should be, and cannot be downloaded.
    #[error("{} is missing: {remedy}", path.display())]
    #[non_exhaustive]
    Missing {
        /// Where it was looked for.
        path: PathBuf,
        /// How to get it.
        remedy: &'static str,
    },
    /// A download failed, or did not give the published bytes. Nothing of it is kept.
    #[error(
        "cannot download {url}: {reason}. Try again, or set WARDROP_DATA to a copy of the TransportationNetworks repository"
    )]
    #[non_exhaustive]
    Download {
        /// What was asked for.
        url: String,
        /// What went wrong.
        reason: String,
    },
    /// The cache cannot be written.
    #[error("cannot write {}: {reason}. Set WARDROP_CACHE to a folder with room", path.display())]
    #[non_exhaustive]
    Cache {
        /// The file being written.
        path: PathBuf,
        /// What the system said.
        reason: std::io::Error,
    },
}

/// A `main` that returns the error prints this, so it is the message.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}
