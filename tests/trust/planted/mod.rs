//! A family of cases for each question. A case plants an answer, and asks for that answer back.
//!
//! The precision is automatic, so "undecided" is a fault. So is a case that takes more steps than its family allows.

// The inputs.
mod bases;
mod bounds;
mod central;
mod orthogonal;
mod points;
mod shapes;
mod weights;

// The closures.
mod densities;
mod estimates;
mod extensions;

// The fits.
mod covariances;
mod curves;
mod events;
mod faint;
mod fit;
mod jumps;
mod kept;
mod projection;
mod rank;

// The proofs, and the family from l to u.
mod forms;
mod shares;

// The batches.
mod batches;
mod ends;

// What the families share.
mod atoms;

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicU64, Ordering};

use bincp::{Error, Field, Solver, Verdict};

use crate::{Checked, runner};

/// Runs a family: its first `few` cases unless `BINCP_PLANTED` asks for more, and the `regressions`.
fn run(name: &str, few: u64, regressions: &[u64], check: fn(u64) -> Checked<&'static str>) {
    runner::run(name, runner::setting("BINCP_PLANTED", few), regressions, check);
}

/// The `solver`, interrupted once it has taken the `most` steps in all. A step counts once for each 64 bits of its precision, so a
/// climb without end is caught as soon as a long iteration.
fn within_steps<T: Field>(solver: Solver<T>, most: u64) -> Solver<T> {
    let taken = AtomicU64::new(0);
    solver.on_progress(move |progress| {
        let cost = u64::from(progress.bits() / 64 + 1);
        let is_spent = taken.fetch_add(cost, Ordering::Relaxed) > most;
        if is_spent { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })
}

/// The answer of a call that must not fail.
fn answered<A>(result: Result<A, Error>) -> Checked<A> {
    result.map_err(|error| match error {
        Error::Interrupted => "it takes too many steps".into(),
        error => error.to_string(),
    })
}

/// The answer for a problem that was planted in the cone.
fn realized<A>(result: Result<Verdict<A>, Error>) -> Checked<A> {
    match answered(result)? {
        Verdict::Cp(answer) => Ok(answer),
        Verdict::Undecided(report) => Err(Error::Undecided(report).to_string()),
        other => Err(format!("a planted measure is called {}", other.status())),
    }
}
