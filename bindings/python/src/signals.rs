//! Lets Ctrl-C through while the interpreter is released.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use bincp::Progress;
use pyo3::prelude::*;

/// Too short for a person to notice, and ten times the 5 ms that taking the GIL from a busy thread can cost.
pub const INTERVAL: Duration = Duration::from_millis(50);

/// When the handlers last ran, and what one raised.
pub struct Signals(Mutex<(Instant, Option<PyErr>)>);

impl Signals {
    pub fn new() -> Self {
        Self(Mutex::new((Instant::now(), None)))
    }

    /// Runs Python's signal handlers if they are due, and says whether one has raised.
    pub fn interrupted(&self) -> bool {
        let (checked, raised) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if raised.is_none() && checked.elapsed() >= INTERVAL {
            // At the interpreter's exit there is nothing to attach to, and a daemon thread may still be here.
            *raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            *checked = Instant::now();
        }
        raised.is_some()
    }

    /// The library's progress callback, which stops it once a handler has raised.
    pub fn watch(self: &Arc<Self>) -> impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + use<> {
        let signals = Arc::clone(self);
        move |_| if signals.interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    /// What a handler raised, if one did.
    pub fn finish(&self) -> PyResult<()> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).1.take().map_or(Ok(()), Err)
    }
}
