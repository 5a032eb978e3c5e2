//! Lets Ctrl-C through while the interpreter is released.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

use bincp::Progress;
use pyo3::prelude::*;

/// Too short for a person to notice, and ten times the 5 ms that taking the GIL from a busy thread can cost.
pub const INTERVAL: Duration = Duration::from_millis(50);

/// The signals of one call, for all its threads.
pub struct Signals {
    /// Python runs handlers only on its main thread, so of the call's threads only the caller's can see a signal.
    caller: ThreadId,
    /// When the handlers last ran, and what one raised.
    handlers: Mutex<(Instant, Option<PyErr>)>,
    has_raised: AtomicBool,
}

impl Signals {
    pub fn new() -> Self {
        Self {
            caller: thread::current().id(),
            handlers: Mutex::new((Instant::now(), None)),
            has_raised: false.into(),
        }
    }

    /// Whether a signal handler has raised. On the caller's thread, the handlers first run if they are due.
    pub fn interrupted(&self) -> bool {
        if thread::current().id() != self.caller {
            return self.has_raised.load(Ordering::Relaxed);
        }
        let (checked, raised) = &mut *self.handlers.lock().unwrap_or_else(PoisonError::into_inner);
        if raised.is_none() && checked.elapsed() >= INTERVAL {
            // At the interpreter's exit there is nothing to attach to, and a daemon thread may still be here.
            *raised = Python::try_attach(|py| py.check_signals().err()).flatten();
            *checked = Instant::now();
            self.has_raised.store(raised.is_some(), Ordering::Relaxed);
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
        self.handlers.lock().unwrap_or_else(PoisonError::into_inner).1.take().map_or(Ok(()), Err)
    }
}
