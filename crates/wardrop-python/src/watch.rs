//! Solving without the interpreter lock, and yet with Ctrl-C and a callback.
//!
//! Python handles signals only on its main thread. So the solver gets a thread of its own, and the caller's waits.

use std::ops::ControlFlow;
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel};
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use pyo3::types::PyDict;
use wardrop::assign::Progress;

const SIGNAL_POLL: Duration = Duration::from_millis(50);

pub(crate) type Observer = Box<dyn FnMut(&Progress) -> ControlFlow<()> + Send>;

/// Runs `solve`, and calls `callback` at each iterate. An exception of either it or a signal ends the run there.
pub(crate) fn watched<R: Send>(
    py: Python<'_>,
    callback: Option<&Py<PyAny>>,
    solve: impl FnOnce(Observer) -> R + Send,
) -> PyResult<R> {
    py.detach(|| {
        let ((report, reports), (carry_on, answers)) = (channel(), channel());
        let observer = move |progress: &Progress| {
            let goes_on = report.send(*progress).is_ok() && answers.recv().is_ok();
            if goes_on { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        };
        std::thread::scope(|scope| {
            let solver = scope.spawn(|| solve(Box::new(observer)));
            let watched = watch(reports, carry_on, callback);
            let solved = solver.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            watched.map(|()| solved)
        })
    })
}

/// Answers each iterate until the solver is done. An exception closes the channels, which tells the solver to stop.
fn watch(reports: Receiver<Progress>, carry_on: Sender<()>, callback: Option<&Py<PyAny>>) -> PyResult<()> {
    let mut polled = Instant::now();
    loop {
        let report = reports.recv_timeout(SIGNAL_POLL);
        if polled.elapsed() >= SIGNAL_POLL {
            Python::attach(|py| py.check_signals())?;
            polled = Instant::now();
        }
        match report {
            Ok(at) => {
                if let Some(callback) = callback {
                    Python::attach(|py| callback.call1(py, (fields(py, &at)?,)).map(drop))?;
                }
                _ = carry_on.send(());
            }
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => return Ok(()),
        }
    }
}

/// The fields of `wardrop.Progress`.
fn fields<'py>(py: Python<'py>, at: &Progress) -> PyResult<Bound<'py, PyDict>> {
    let fields = PyDict::new(py);
    fields.set_item("iteration", at.iteration())?;
    fields.set_item("seconds", at.seconds())?;
    fields.set_item("relative_gap", at.relative_gap())?;
    fields.set_item("objective", at.objective())?;
    Ok(fields)
}
