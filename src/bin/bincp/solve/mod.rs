//! Turns a chunk of rows into printed answers, each in the narrowest type that can hold it.

mod advice;
mod explain;
mod fit;
mod points;

use bincp::front::{Answer, AnyAnswer, Outcome, Service, Status};
use bincp::{AnyProblem, Basis, BigFloat, BinaryTensor, Error, Moments, Number, Problem, Solver};

use crate::advice::Advice;
use crate::args::Tolerance;
use crate::figure::Real;
use crate::job::{Form, Format, Job, Verb};
use crate::plot::{Band, MAX_PANELS, Panel};
use crate::print::{self, Tally};
use crate::read::{Point, Row};
use explain::{explain, explain_for};

const BARS_ARE_FOR_NEAREST: &str = "only `bincp nearest` uses error bars";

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
    fn print<T: Real>(&mut self, job: &Job, row: &Row, answer: &Answer<T>, advice: Option<&Advice>) {
        print::answer(&mut self.text, job, row, answer, advice);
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

pub struct Solvers<'j> {
    job: &'j Job,
    service: Service<'j>,
    /// For what is said beside an answer: it ignores the options.
    plain: Solver<BigFloat>,
}

impl<'j> Solvers<'j> {
    pub fn new(job: &'j Job) -> Self {
        let mut plain = Solver::new();
        if let Some(callback) = job.request.on_progress.clone() {
            plain = plain.on_progress(move |progress| callback(progress));
        }
        Self { job, service: Service::new(&job.request), plain }
    }

    /// Answers `rows`, of which the first has this index in the input.
    pub fn answer(&self, rows: &[Row], index: u64) -> Printed {
        if self.job.verb == Verb::Fit {
            return self.fit_rows(rows, index);
        }
        let mut problems = Vec::with_capacity(rows.len());
        let mut bars = Vec::with_capacity(rows.len());
        let mut pose =
            |row| self.problem(row).map(|(problem, errors)| (problems.push(problem), bars.push(errors)));
        let faults: Vec<_> = rows.iter().map(|row| pose(row).err()).collect();
        let bars: Vec<_> = bars.iter().map(Vec::as_slice).collect();
        let mut answers = problems.iter().zip(&bars).zip(self.service.ask_all(&problems, &bars));
        let mut done = Printed::default();
        for ((row, fault), index) in rows.iter().zip(faults).zip(index..) {
            let fault = fault.or_else(|| {
                let ((problem, bars), answer) = answers.next()?;
                self.record_any(&mut done, (row, index), (problem, bars), answer).err()
            });
            fault.into_iter().for_each(|message| done.refuse(self.job, row, message));
        }
        done
    }

    /// Answers the one problem of these points.
    pub fn answer_points(
        &self,
        points: &mut dyn Iterator<Item = Result<Point, String>>,
    ) -> Result<Printed, String> {
        let (line, moments) = points::moments(&self.service, self.job, points)?;
        let problem = self.service.leading(moments.into()).map_err(|error| explain(&error))?;
        let mut done = Printed::default();
        self.record_any(&mut done, (&Row::at(line), 0), (&problem, &[]), self.service.ask(&problem, &[]))?;
        Ok(done)
    }

    /// Records an answer of any type, for a problem whose entries were typed with these error bars.
    fn record_any(
        &self,
        done: &mut Printed,
        place: (&Row, u64),
        (problem, bars): (&AnyProblem, &[Number]),
        answer: Result<AnyAnswer, Error>,
    ) -> Result<(), String> {
        let errors = if bars.is_empty() { &self.job.errors } else { bars };
        let errors = errors.iter().cycle().take(problem.order() + 1).cloned().collect();
        match answer.map_err(|error| explain_for(problem, &self.plain, &error))? {
            AnyAnswer::Double(answer) => self.record(done, place, problem, &Answer { errors, ..answer }),
            AnyAnswer::DoubleDouble(answer) => {
                self.record(done, place, problem, &Answer { errors, ..answer })
            }
            AnyAnswer::Big(answer) => self.record(done, place, problem, &Answer { errors, ..answer }),
        }
        Ok(())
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
        }
        let problem = match self.job.form {
            _ if row.is_dense && (self.job.form == Form::Entries || self.job.verb == Verb::Copositive) => {
                Ok(row.tensor()?.into())
            }
            _ if row.is_dense => return Err(Row::DENSE_IS_A_TENSOR.into()),
            Form::Entries => BinaryTensor::new(entries).map(AnyProblem::from),
            Form::Counts => self.service.tensor_of_counts(entries).map(AnyProblem::from),
            Form::Moments => {
                Moments::in_basis(entries, &self.job.basis, self.job.support.clone()).map(AnyProblem::from)
            }
        };
        let problem = problem.and_then(|problem| match &self.job.tolerance {
            Some(Tolerance::Relative(tolerance)) => problem.with_tolerance(tolerance),
            Some(Tolerance::Printed) => Ok(problem.with_printed_tolerance()),
            None => Ok(problem),
        });
        let leading = |problem| self.service.leading(problem);
        let explained = |error: Error| match error {
            // The anti-Gauss rule needs as many entries as Gauss's, but is not extended.
            Error::TooFewForNodes { .. } if self.job.request.rule == bincp::Rule::AntiGauss => {
                error.to_string()
            }
            _ => explain(&error),
        };
        Ok((problem.and_then(leading).map_err(explained)?, bars))
    }

    fn record<T: Real>(
        &self,
        done: &mut Printed,
        (row, index): (&Row, u64),
        problem: &AnyProblem,
        answer: &Answer<T>,
    ) {
        let is_advised =
            answer.status() == Status::NotCp && self.job.format == Format::Text && index < ADVISED_ROWS;
        let mut advice = None;
        if is_advised {
            let given = row.entries().unwrap_or_default();
            advice = advice::advise(&self.plain, problem, &given, self.job.basis == Basis::Powers);
        }
        if done.first_short.is_none() {
            done.first_short = print::shortfall(self.job, answer).map(|remark| (row.line, remark));
        }
        done.print(self.job, row, answer, advice.as_ref());
        if self.job.wants_plot && index < MAX_PANELS {
            done.panels.extend(self.panel(row, problem, answer));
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
