//! A solved job, and the routes that another can start from.

use std::io;
use std::path::PathBuf;

use pyo3::prelude::*;
use wardrop::assign::{self, Skim};
use wardrop::command;
use wardrop::io::results;
use wardrop::network::ClassId;

use crate::arrays::{Array, to_array};
use crate::errors::{Error, OptionError, raised};

#[pyclass(frozen, module = "wardrop._core")]
pub(crate) struct Run(pub(crate) command::Run);

/// The content of a result file.
fn file(py: Python<'_>, write: impl FnOnce(&mut Vec<u8>) -> io::Result<()> + Send) -> PyResult<Vec<u8>> {
    let mut content = Vec::new();
    py.detach(|| write(&mut content)).map_err(|error| Error::new_err(error.to_string()))?;
    Ok(content)
}

#[pymethods]
impl Run {
    /// As JSON.
    fn summary(&self, py: Python<'_>) -> String {
        py.detach(|| self.0.summary().to_string())
    }

    fn link_columns<'py>(&self, py: Python<'py>) -> PyResult<Vec<(String, Array<'py>)>> {
        self.0.link_columns().into_iter().map(|(name, values)| Ok((name, to_array(py, &values)?))).collect()
    }

    fn history(&self) -> Vec<(usize, f64, f64, Option<f64>)> {
        let history = self.0.equilibrium().history().iter();
        history.map(|at| (at.iteration(), at.seconds(), at.relative_gap(), at.objective())).collect()
    }

    fn skim<'py>(&self, py: Python<'py>, kind: &str, position: usize) -> PyResult<Array<'py>> {
        let kind: Skim = kind.parse().map_err(raised)?;
        let skims = py.detach(|| self.0.equilibrium().skims(ClassId::new(position), &[kind])).map_err(raised)?;
        to_array(py, skims.matrix(kind).unwrap_or_default())
    }

    fn paths(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        file(py, |out| results::write_paths(out, self.0.model(), self.0.equilibrium()))
    }

    fn turns(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        file(py, |out| results::write_turns(out, self.0.model(), self.0.equilibrium()))
    }

    fn selected(&self, py: Python<'_>, name: &str) -> PyResult<Vec<u8>> {
        let Some((_, by_class)) = self.0.selections().find(|selection| selection.0 == name) else {
            let remedy = format!("solve with select_link={{{name:?}: [link ids]}}");
            return Err(OptionError::new_err(format!("the run has no selection `{name}`: {remedy}")));
        };
        file(py, |out| results::write_selected(out, self.0.model(), by_class))
    }

    fn state(&self, py: Python<'_>) -> PyResult<State> {
        py.detach(|| self.0.equilibrium().state()).map(State).map_err(raised)
    }

    fn write(&self, py: Python<'_>, folder: PathBuf) -> PyResult<Vec<String>> {
        py.detach(|| self.0.write(&folder)).map_err(|error| Error::new_err(error.to_string()))
    }
}

#[pyclass(frozen, module = "wardrop._core")]
pub(crate) struct State(pub(crate) assign::State);

#[pymethods]
impl State {
    fn pack(&self, py: Python<'_>) -> PyResult<Vec<u8>> {
        file(py, |out| self.0.write(out))
    }

    #[staticmethod]
    fn unpack(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        py.detach(|| assign::State::read(bytes)).map(Self).map_err(raised)
    }
}
