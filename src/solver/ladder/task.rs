//! The solver's own work on the ladder. A task declares its budget and says why a rung failed; the ladder decides when to stop.

use std::cell::Cell;

use super::budget::Budget;
use super::rungs::{Ladder, rung_with};
use crate::error::{Error, Exhausted, Halt, Reason, Report};
use crate::scalar::BigFloat;
use crate::scalar::{Format, Real, Twofold};
use crate::solver::options::Settings;

/// A [`Computation`](super::Computation) of the solver's, on the working types that have error bounds.
pub(in crate::solver) trait Task {
    type Output;

    /// What the task may spend. The ladder asks again for each rung, so it may rest on what the rungs below have found.
    fn budget(&self) -> Budget;

    /// Tries at the precision of `rung`.
    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt>;
}

/// One working precision, and the steps that a task has taken at it.
pub(in crate::solver) struct Rung<'a, F> {
    zero: F,
    settings: &'a Settings,
    steps: &'a StepCount,
}

struct StepCount {
    taken: Cell<usize>,
    allowed: usize,
}

impl StepCount {
    fn are_exhausted(&self) -> bool {
        self.taken.get() > self.allowed
    }
}

impl<F: Real> Rung<'_, F> {
    /// Zero at this precision, from which other numbers are made.
    pub fn zero(&self) -> &F {
        &self.zero
    }

    /// Counts one step against the budget, and reports that `done` of `total` are done. A step past the budget is interrupted.
    pub fn step(&self, stage: &'static str, done: usize, total: usize) -> Result<(), Error> {
        self.steps.taken.update(|taken| taken + 1);
        if self.steps.are_exhausted() {
            return Err(Error::Interrupted);
        }
        self.settings.watch.step(stage, self.zero.bits(), done, total)
    }
}

/// Runs `task` from the first rung with at least `least_bits` bits, and records the way in `report`. `None`
/// means undecided. A fixed precision has one rung, whatever `least_bits` is.
pub(in crate::solver) fn climb<T: Task>(
    task: &mut T,
    least_bits: u32,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<T::Output>, Error> {
    let ladder = if settings.fixed {
        let only = settings.format.working();
        Ladder { first: only, max_bits: only.bits() }
    } else {
        Ladder::up_to(settings.max_bits).starting_at(least_bits)
    };
    report.exhausted = None;
    let mut rung = Some(ladder.first);
    let mut budget = task.budget();
    while let Some(format) = rung {
        report.precision = format.precision();
        let steps = &StepCount { taken: Cell::new(0), allowed: budget.steps };
        let outcome = match format {
            Format::Single | Format::Double => task.attempt(&Rung { zero: 0.0, settings, steps }),
            Format::DoubleDouble => task.attempt(&Rung { zero: Twofold::<f64>::default(), settings, steps }),
            _ => task.attempt(&Rung { zero: BigFloat::zero(format.bits()), settings, steps }),
        };
        match outcome {
            Ok(output) => return Ok(Some(output)),
            Err(_) if steps.are_exhausted() => {
                report.climbs.push((report.precision, Reason::Convergence));
                report.exhausted = Some(Exhausted::Steps(steps.allowed));
                break;
            }
            Err(halt) => {
                budget = task.budget();
                rung = ladder.after(format, halt, budget, report)?;
            }
        }
    }
    Ok(None)
}

/// [`climb`] for a task whose output has no report, so that being undecided is an error.
pub(in crate::solver) fn climb_to_output<T: Task>(
    task: &mut T,
    least_bits: u32,
    settings: &Settings,
) -> Result<T::Output, Error> {
    let mut report = Report::default();
    climb(task, least_bits, settings, &mut report)?.ok_or(Error::Undecided(report))
}

/// Whether the rung with `bits` bits is the last that `settings` allow.
pub(in crate::solver) fn is_top(bits: u32, settings: &Settings) -> bool {
    settings.fixed || rung_with(bits + 1, settings.max_bits).bits() <= bits
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Precision;
    use crate::scalar::Number;

    /// Takes so many steps on each rung, and always ends in the same way.
    struct Hopeless {
        budget: Budget,
        steps: usize,
        halt: Halt,
    }

    impl Task for Hopeless {
        type Output = ();

        fn budget(&self) -> Budget {
            self.budget
        }

        fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<(), Halt> {
            (0..self.steps).try_for_each(|done| rung.step("test", done, self.steps))?;
            Err(self.halt.clone())
        }
    }

    fn stop(budget: Budget, halt: impl Into<Halt>, max_bits: u32) -> (Precision, Option<Exhausted>) {
        let settings = Settings { max_bits, ..Settings::new(Format::Double) };
        let mut report = Report::default();
        let outcome =
            climb(&mut Hopeless { budget, steps: 10, halt: halt.into() }, 0, &settings, &mut report);
        assert_eq!(outcome, Ok(None));
        (report.precision, report.exhausted)
    }

    #[test]
    fn a_climb_ends_at_the_first_budget_that_runs_out_and_names_it() {
        let budget = Budget::bits(1000).failing_at(200);
        let mpfr = Precision::Mpfr;
        let cap = 1 << 20;
        assert_eq!(stop(budget, Reason::Digits, cap), (mpfr(1023), Some(Exhausted::Bits(1000))));
        assert_eq!(stop(budget, Reason::Residual, cap), (mpfr(255), Some(Exhausted::Bits(200))));
        assert_eq!(stop(budget, Reason::Digits, 300), (mpfr(300), Some(Exhausted::Cap(300))));
        assert_eq!(
            stop(budget.steps(9), Reason::Digits, cap),
            (Precision::Double, Some(Exhausted::Steps(9)))
        );
        assert_eq!(stop(budget.steps(10), Reason::Digits, cap).0, mpfr(1023));
        assert_eq!(stop(budget, Halt::Climb(Reason::Digits, Some(cap)), cap).0, mpfr(1023));
        assert_eq!(stop(budget, Halt::GiveUp(Reason::Residual), cap), (Precision::Double, None));
        assert_eq!(stop(Budget::for_range(), Reason::Range, cap), (mpfr(255), None));
    }

    #[test]
    fn no_six_doubles_can_climb_to_a_million_bits() {
        for (size, most) in [(0.1, 1 << 15), (f64::from_bits(1), 1 << 18)] {
            let budget = Budget::for_exact(&vec![Number::from(size); 6], 4, Format::Double);
            assert!(stop(budget, Reason::Digits, 1 << 20).0.bits() < Some(most));
        }
    }
}
