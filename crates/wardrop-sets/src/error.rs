use std::fmt;

/// Why a set could not be built, or could not answer.
#[derive(thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A vector or a metric does not fit the set.
    #[error("{what} has size {found}, where {expected} is needed")]
    Dimension {
        /// The thing of the wrong size.
        what: String,
        /// The size needed.
        expected: usize,
        /// The size given.
        found: usize,
    },
    /// A number that describes the set is out of range.
    #[error("{name} is {value}; it must be {need}")]
    Parameter {
        /// What the number is.
        name: String,
        /// The number.
        value: f64,
        /// The range allowed.
        need: &'static str,
    },
    /// No point meets the constraints, for the reason given.
    #[error("the set is empty: {0}")]
    Empty(String),
    /// The point to project, or the cost to minimize, has an infinite or NaN entry, or overflows.
    #[error("the vector has an infinite or NaN entry, or is so large that its projection overflows")]
    NotFinite,
    /// The set has no linear oracle.
    #[error("the set has no linear oracle: it is unbounded, or known only by its projection")]
    NoOracle,
    /// An iterative projection or oracle fell short of its accuracy.
    #[error("{0} did not converge; rescale the problem, or use a better conditioned metric")]
    NotConverged(&'static str),
    /// A matrix that describes the set was refused.
    #[error(transparent)]
    Linalg(#[from] wardrop_linalg::Error),
    /// A user's own set or oracle failed.
    #[error(transparent)]
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Wraps the error of a user's own set or oracle.
    pub fn other(error: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Other(error.into())
    }
}

/// The message, with its remedy, for that is what `?` in `main` and `unwrap` print.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[inline]
pub(crate) fn check_size(what: &str, expected: usize, found: usize) -> Result<(), Error> {
    #[cold]
    fn refuse(what: &str, expected: usize, found: usize) -> Result<(), Error> {
        Err(Error::Dimension { what: what.into(), expected, found })
    }
    if expected == found { Ok(()) } else { refuse(what, expected, found) }
}

#[inline]
pub(crate) fn finite_or_error(finite: bool) -> Result<(), Error> {
    if finite { Ok(()) } else { Err(Error::NotFinite) }
}

/// Checks that a vector has the set's dimension and finite entries.
pub(crate) fn check_point(dim: usize, x: &[f64]) -> Result<(), Error> {
    check_size("the vector", dim, x.len())?;
    finite_or_error(wardrop_linalg::vector::is_finite(x))
}

/// Checks the arguments of a linear oracle.
pub(crate) fn check_oracle(dim: usize, cost: &[f64], out: &[f64]) -> Result<(), Error> {
    check_size("the output", dim, out.len())?;
    check_point(dim, cost)
}

/// Checks the arguments of a projection in a diagonal norm.
pub(crate) fn check_weighted(dim: usize, weights: &[f64], x: &[f64]) -> Result<(), Error> {
    check_size("the metric", dim, weights.len())?;
    Need::Positive.check_all("the metric", weights)?;
    check_point(dim, x)
}

/// A range that a parameter must lie in.
#[derive(Clone, Copy)]
pub(crate) enum Need {
    Finite,
    Nonnegative,
    Positive,
}

impl Need {
    fn holds(self, value: f64) -> bool {
        match self {
            Self::Finite => value.is_finite(),
            Self::Nonnegative => (0.0..f64::INFINITY).contains(&value),
            Self::Positive => (f64::MIN_POSITIVE..f64::INFINITY).contains(&value),
        }
    }

    pub(crate) fn check(self, name: &str, value: f64) -> Result<(), Error> {
        let need = match self {
            Self::Finite => "finite",
            Self::Nonnegative => "finite and at least 0",
            Self::Positive => "finite and above 0",
        };
        if self.holds(value) { Ok(()) } else { Err(Error::Parameter { name: name.into(), value, need }) }
    }

    pub(crate) fn check_all(self, name: &str, values: &[f64]) -> Result<(), Error> {
        let bad = values.iter().position(|&value| !self.holds(value));
        bad.map_or(Ok(()), |i| self.check(&format!("entry {i} of {name}"), values[i]))
    }
}
