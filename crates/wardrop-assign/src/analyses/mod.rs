//! What can be read from an equilibrium's routes. Each analysis is a method of [`Equilibrium`].

mod listing;
mod select;
mod skims;
mod turns;

use std::sync::OnceLock;

use wardrop_network::{Class, ClassId};

pub use listing::Route;
pub use select::{Selected, Selection};
pub use skims::{Skim, Skims};
pub use turns::TurnFlow;

use crate::factored::Factored;
use crate::threads::on_threads;
use crate::{Equilibrium, Error};

/// What the analyses of one equilibrium share.
#[derive(Debug)]
pub(crate) struct Analyses {
    /// As many as solved it.
    pub(crate) threads: usize,
    /// Each commodity's routes, once they have been asked for.
    factored: Vec<OnceLock<Factored>>,
}

impl Analyses {
    pub(crate) fn new(commodities: usize) -> Self {
        Self { threads: rayon::current_num_threads(), factored: (0..commodities).map(|_| OnceLock::new()).collect() }
    }
}

impl Equilibrium {
    /// A class, and its commodity.
    pub(crate) fn class(&self, id: ClassId) -> Result<(&Class, usize), Error> {
        let classes = self.problem.model.classes();
        classes.get(id.index()).zip(self.problem.commodity_of(id)).ok_or_else(|| {
            Error::setting(
                "the class id",
                id.index(),
                format!("use one of the {} that the model gave out", classes.len()),
            )
        })
    }

    pub(crate) fn factored(&self, commodity: usize) -> Result<&Factored, Error> {
        let slot = &self.analyses.factored[commodity];
        if let Some(factored) = slot.get() {
            return Ok(factored);
        }
        // Not within `get_or_init`: a caller's rayon thread takes up other tasks while it waits, which may come here too.
        let zones = self.problem.model.zones().len();
        let routes = &self.final_routes()?[commodity];
        let factored = on_threads(self.analyses.threads, || routes.export(zones))?;
        Ok(slot.get_or_init(|| factored))
    }
}
