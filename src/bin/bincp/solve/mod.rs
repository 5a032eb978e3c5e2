//! Turns a chunk of rows into printed answers, each in the narrowest type that can hold it.

mod advice;
mod ask;
mod explain;
mod fit;
mod points;

use bincp::{
    AnyProblem, Basis, BigFloat, BinaryTensor, DoubleDouble, Error, Field, Moments, Number, Problem, Rule,
    Solver,
};

use crate::answer::{Answer, Outcome, Status};
use crate::args::{Precision, Solving, Tolerance};
use crate::job::{Form, Format, Job, Verb};
use crate::plot::{Band, MAX_PANELS, Panel};
use crate::print::{self, Real, Tally};
use crate::progress::Bar;
use crate::read::{Point, Row};
use ask::Asker;
use explain::{explain, explain_for};

const BARS_ARE_FOR_NEAREST: &str = "only `bincp nearest` uses error bars";

/// An error of 2 units in the last place of an `f64` is well below one unit in this many digits.
const DOUBLE_DIGITS: usize = 14;
/// No person reads further into a file than this, so later rows get no advice.
const ADVISED_ROWS: u64 = 1000;

/// What has come of some rows.
#[derive(Default)]
pub struct Printed {
    pub text: String,
    pub tally: Tally,
    pub panels: Vec<Panel>,
    /// Its line and message.
    pub first_error: Option<(u64, String)>,
    /// The same of a rule with fewer nodes than were asked for.
    pub first_short: Option<(u64, String)>,
}

impl Printed {
    fn print<T: Real>(&mut self, job: &Job, row: &Row, answer: &Answer<T>) {
        print::answer(&mut self.text, job, row, answer);
        self.tally.count(answer.status(), Some(answer.report().precision()));
    }

    fn refuse(&mut self, job: &Job, row: &Row, message: String) {
        print::error(&mut self.text, job, row, &message);
        self.tally.count(Status::Error, None);
        self.first_error.get_or_insert((row.line, message));
    }

    /// Takes in what came of later rows, but for their text.
    pub fn add(&mut self, later: Self) {
        self.tally.add(&later.tally);
        self.panels.extend(later.panels);
        self.first_error = self.first_error.take().or(later.first_error);
        self.first_short = self.first_short.take().or(later.first_short);
    }
}

enum Primary<'j> {
    Double(Asker<'j, f64>),
    DoubleDouble(Asker<'j, DoubleDouble>),
    Big(Asker<'j, BigFloat>),
}

pub struct Solvers<'j> {
    job: &'j Job,
    primary: Primary<'j>,
    /// For a row whose answer or tolerance is beyond `f64`.
    fallback: Asker<'j, BigFloat>,
    /// For what is said beside an answer: it ignores the options.
    plain: Solver<BigFloat>,
}

impl<'j> Solvers<'j> {
    pub fn new(job: &'j Job, args: &Solving, bar: &Bar) -> Self {
        fn asker<'j, T: Field>(solver: Solver<T>, job: &'j Job, args: &Solving, bar: &Bar) -> Asker<'j, T> {
            let any_rule = bar.watch(solver).method(args.method);
            let solver = args.nodes.into_iter().fold(any_rule.clone(), Solver::nodes);
            let mut solver = args.extend.into_iter().fold(solver, Solver::extend);
            // `check` speaks of the shortest decomposition, whichever one these two would choose.
            if job.verb != Verb::Check || job.chooses_rule {
                solver = args.next.iter().fold(solver.rule(args.rule.unwrap_or_default()), Solver::next);
            }
            let gives_lower =
                job.verb == Verb::Check || args.next.is_none() && args.rule != Some(Rule::Upper);
            Asker { job, solver, any_rule, gives_lower, has_fallback: false }
        }
        let wide = || job.digits.into_iter().fold(Solver::new(), Solver::digits);
        let primary = match job.precision {
            Precision::Auto if job.digits.is_some_and(|digits| digits > DOUBLE_DIGITS) => {
                Primary::Big(asker(wide(), job, args, bar))
            }
            Precision::Auto => {
                Primary::Double(Asker { has_fallback: true, ..asker(Solver::new(), job, args, bar) })
            }
            Precision::Double => Primary::Double(asker(Solver::fixed(), job, args, bar)),
            Precision::DoubleDouble => Primary::DoubleDouble(asker(Solver::fixed(), job, args, bar)),
            Precision::Bits(bits) => Primary::Big(asker(Solver::fixed().bits(bits), job, args, bar)),
        };
        Self { job, primary, fallback: asker(wide(), job, args, bar), plain: bar.watch(Solver::new()) }
    }

    /// Answers `rows`, of which the first has this index in the input.
    pub fn answer(&self, rows: &[Row], index: u64) -> Printed {
        match &self.primary {
            _ if self.job.verb == Verb::Fit => self.fit_rows(rows, index),
            Primary::Double(asker) => self.answer_with(asker, rows, index),
            Primary::DoubleDouble(asker) => self.answer_with(asker, rows, index),
            Primary::Big(asker) => self.answer_with(asker, rows, index),
        }
    }

    /// Answers the one problem of these points.
    pub fn answer_points(
        &self,
        points: &mut dyn Iterator<Item = Result<Point, String>>,
    ) -> Result<Printed, String> {
        match &self.primary {
            Primary::Double(asker) => self.answer_points_with(asker, points),
            Primary::DoubleDouble(asker) => self.answer_points_with(asker, points),
            Primary::Big(asker) => self.answer_points_with(asker, points),
        }
    }

    fn answer_points_with<T: Real>(
        &self,
        asker: &Asker<T>,
        points: &mut dyn Iterator<Item = Result<Point, String>>,
    ) -> Result<Printed, String> {
        let (line, moments) = points::moments(&asker.solver, self.job, points)?;
        let problem = asker.solver.leading(&moments).map_err(|error| explain(&error))?.into();
        let mut done = Printed::default();
        self.record_or_widen(
            &mut done,
            asker,
            (&Row::at(line), 0),
            (&problem, &[]),
            asker.ask(&problem, &[]),
        )?;
        Ok(done)
    }

    /// Records an answer, or that of a wider type if it needs one.
    fn record_or_widen<T: Real>(
        &self,
        done: &mut Printed,
        asker: &Asker<T>,
        place: (&Row, u64),
        (problem, bars): (&AnyProblem, &[Number]),
        answer: Result<Answer<T>, Error>,
    ) -> Result<(), String> {
        let recorded = match answer {
            Err(error) if error.needs_wider_type() && asker.has_fallback => {
                self.fallback.ask(problem, bars).map(|answer| self.record(done, place, problem, answer))
            }
            answer => answer.map(|answer| self.record(done, place, problem, answer)),
        };
        recorded.map_err(|error| explain_for(problem, &self.plain, &error))
    }

    fn answer_with<T: Real>(&self, asker: &Asker<T>, rows: &[Row], index: u64) -> Printed {
        let (mut problems, mut bars) = (Vec::with_capacity(rows.len()), Vec::with_capacity(rows.len()));
        let mut pose =
            |row| self.problem(row).map(|(problem, errors)| (problems.push(problem), bars.push(errors)));
        let faults: Vec<_> = rows.iter().map(|row| pose(row).err()).collect();
        let mut answers = problems.iter().zip(&bars).zip(asker.ask_all(&problems, &bars));
        let mut done = Printed::default();
        for ((row, fault), index) in rows.iter().zip(faults).zip(index..) {
            let fault = fault.or_else(|| {
                let ((problem, bars), answer) = answers.next()?;
                self.record_or_widen(&mut done, asker, (row, index), (problem, bars), answer).err()
            });
            fault.into_iter().for_each(|message| done.refuse(self.job, row, message));
        }
        done
    }

    /// The problem of a row, and the error bars that its entries were typed with.
    fn problem(&self, row: &Row) -> Result<(AnyProblem, Vec<Number>), String> {
        let (entries, bars) = row.measurements()?;
        if !bars.is_empty() && self.job.verb != Verb::Nearest {
            return Err(BARS_ARE_FOR_NEAREST.into());
        } else if !bars.is_empty() && !self.job.errors.is_empty() {
            return Err(
                "the entries have error bars of their own: leave out --errors and --covariance".into()
            );
        } else if !bars.is_empty() && self.job.wants_uncertainty {
            return Err("--uncertainty speaks of rounding, and cannot carry error bars to the terms".into());
        }
        let problem = match self.job.form {
            Form::Entries if row.is_dense => Ok(row.tensor()?.into()),
            _ if row.is_dense => return Err(Row::DENSE_IS_A_TENSOR.into()),
            Form::Entries => BinaryTensor::new(entries).map(AnyProblem::from),
            Form::Counts => BinaryTensor::from_counts(entries).map(AnyProblem::from),
            Form::Moments => {
                Moments::in_basis(entries, &self.job.basis, self.job.support.clone()).map(AnyProblem::from)
            }
        };
        let problem = problem.and_then(|problem| match &self.job.tolerance {
            Some(Tolerance::Relative(tolerance)) => problem.with_tolerance(tolerance),
            Some(Tolerance::Printed) => Ok(problem.with_printed_tolerance()),
            None => Ok(problem),
        });
        let leading = |problem: AnyProblem| match problem.as_moments().filter(|_| self.job.chooses_rule) {
            Some(moments) => self.fallback.solver.leading(moments).map(AnyProblem::from),
            None => Ok(problem),
        };
        Ok((problem.and_then(leading).map_err(|error| explain(&error))?, bars))
    }

    fn record<T: Real>(
        &self,
        done: &mut Printed,
        (row, index): (&Row, u64),
        problem: &AnyProblem,
        mut answer: Answer<T>,
    ) {
        if answer.status() == Status::NotCp && self.job.format == Format::Text && index < ADVISED_ROWS {
            let given = row.entries().unwrap_or_default();
            answer.advice = advice::advise(&self.plain, problem, &given, self.job.basis == Basis::Powers);
        }
        if done.first_short.is_none() {
            done.first_short = print::shortfall(self.job, &answer).map(|remark| (row.line, remark));
        }
        done.print(self.job, row, &answer);
        if self.job.wants_plot && index < MAX_PANELS {
            done.panels.extend(self.panel(row, problem, &answer));
        }
    }

    fn panel<T: Real>(&self, row: &Row, problem: &AnyProblem, answer: &Answer<T>) -> Option<Panel> {
        // Only powers have a curve to draw beside their data.
        let data = if self.job.basis == Basis::Powers { row.entries().ok()? } else { Vec::new() };
        let data = data.into_iter().take(answer.order + 1).collect();
        let panel = Panel::new(self.job.form, row.label.clone(), print::headline(self.job, answer), data);
        let panel = Panel { errors: answer.errors.clone(), ..panel };
        Some(match (answer.terms(), &answer.outcome) {
            (_, Outcome::Bounds(..)) => {
                Panel { band: Band::new(&self.plain, problem, &self.job.places.at), ..panel }
            }
            (_, Outcome::Density(smooth, _)) => panel.with_density(&self.plain, problem, &smooth.density),
            (Some(terms), _) => panel.with_terms(terms, answer.nearest().is_some()),
            (None, Outcome::NotCp(_)) if let Some(nearest) = advice::nearest(&self.plain, problem) => {
                panel.with_terms(nearest.decomposition(), true)
            }
            _ => panel,
        })
    }
}
