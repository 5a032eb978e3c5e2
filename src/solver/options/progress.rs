//! How a long computation reports its progress, and learns that it should stop.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::error::Error;

/// Where a computation stands: see [`Solver::on_progress`](crate::Solver::on_progress).
#[derive(Clone, Copy, Debug)]
pub struct Progress {
    stage: &'static str,
    bits: u32,
    fraction: f64,
}

impl Progress {
    /// What is being done, in words for a person.
    pub fn stage(&self) -> &'static str {
        self.stage
    }

    /// The working precision.
    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// How much of this stage is done, from 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.fraction
    }
}

type Callback = dyn Fn(&Progress) -> ControlFlow<()> + Send + Sync;

/// The caller's callback, if any.
#[derive(Clone, Default)]
pub(crate) struct Watch(pub Option<Arc<Callback>>);

impl Watch {
    /// Reports that `done` of `total` steps are done. Every loop that can run for long calls this.
    #[inline]
    pub fn step(&self, stage: &'static str, bits: u32, done: usize, total: usize) -> Result<(), Error> {
        let progress = || Progress { stage, bits, fraction: (done as f64 / total.max(1) as f64).min(1.0) };
        match &self.0 {
            Some(callback) if callback(&progress()).is_break() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Some(callback)" } else { "None" })
    }
}
