#![doc = include_str!("../README.md")]

mod analyses;
mod anarchy;
mod assignment;
mod certify;
mod classic;
mod costs;
mod equilibrium;
mod error;
mod factored;
mod final_routes;
mod interactions;
mod method;
mod monitor;
mod monotonicity;
mod named;
mod numeric;
mod paths;
mod per_thread;
mod problem;
mod progress;
mod routes;
mod state;
#[doc(hidden)]
pub mod threads;

pub use analyses::{Route, Selected, Selection, Skim, Skims, TurnFlow};
pub use anarchy::price_of_anarchy;
pub use assignment::{Assignment, Unreachable};
pub use certify::{Certificate, Certifier};
pub use equilibrium::{DemandAccount, Equilibrium};
pub use error::Error;
pub use method::Method;
pub use monotonicity::{Monotonicity, Verdict, monotonicity};
pub use progress::{Progress, Status};
pub use state::State;
