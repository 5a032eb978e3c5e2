//! The library's answers as a dictionary with the keys of the command's JSON.

use bincp::rug::Float;
use bincp::{
    BigFloat, Decomposition, Error, Field, Nearest, NextRange, Number, Problem, Recurrence, Report, Summary,
    Uncertainty, Verdict,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::value_error;

pub enum Answer<T> {
    Checked(Verdict<Summary>),
    Decomposed(Verdict<Decomposition<T>>),
    Nearest(Nearest<T>),
}

impl<T> Answer<T> {
    /// The rank of input that is CP.
    pub fn cp_rank(&self) -> Option<usize> {
        match self {
            Self::Checked(verdict) => verdict.cp().map(Summary::rank),
            Self::Decomposed(verdict) => verdict.cp().map(Decomposition::rank),
            Self::Nearest(_) => None,
        }
    }

    pub fn terms(&self) -> Option<&Decomposition<T>> {
        match self {
            Self::Decomposed(Verdict::Cp(terms) | Verdict::Limit(terms)) => Some(terms),
            Self::Nearest(nearest) => Some(nearest.decomposition()),
            _ => None,
        }
    }
}

/// What is reported beside an answer.
pub struct Extras<T> {
    pub exact_range: Option<NextRange<Number>>,
    pub uncertainty: Option<Uncertainty<T>>,
    /// How many leading moments are realizable.
    pub prefix: Option<usize>,
    pub recurrence: Option<Recurrence<T>>,
}

pub type Found<T> = Result<(Answer<T>, Extras<T>), Error>;

pub struct Fields<'py> {
    dict: Bound<'py, PyDict>,
    decimal: Bound<'py, PyAny>,
    order: usize,
    tolerance: Number,
    of_moments: bool,
    with_errors: bool,
}

impl<'py> Fields<'py> {
    pub fn new(decimal: Bound<'py, PyAny>, problem: &impl Problem, with_errors: bool) -> Self {
        let (order, tolerance) = (problem.order(), problem.tolerance().clone());
        Self {
            dict: PyDict::new(decimal.py()),
            decimal,
            order,
            tolerance,
            of_moments: problem.as_moments().is_some(),
            with_errors,
        }
    }

    pub fn py(&self) -> Python<'py> {
        self.dict.py()
    }

    pub fn of<T: Field>(self, found: Found<T>) -> PyResult<Bound<'py, PyDict>> {
        self.dict.set_item("order", self.order)?;
        self.dict.set_item("tolerance", self.tolerance()?)?;
        if let Ok((_, extras)) = &found {
            self.extras(extras)?;
        }
        match found.map(|(answer, _)| answer) {
            Ok(Answer::Checked(verdict)) => {
                self.verdict(&verdict, |summary| {
                    self.rank(summary.rank(), summary.is_unique(), summary.report())
                })?;
            }
            Ok(Answer::Decomposed(verdict)) => self.verdict(&verdict, |terms| self.terms(terms))?,
            Ok(Answer::Nearest(nearest)) => {
                self.dict.set_item("status", if nearest.is_limit() { "limit" } else { "cp" })?;
                self.dict.set_item("entries", self.reals(nearest.entries())?)?;
                self.dict.set_item("distance", self.real(nearest.distance())?)?;
                self.dict.set_item("gap", self.real(nearest.gap())?)?;
                self.terms(nearest.decomposition())?;
            }
            Err(Error::Undecided(report)) => self.verdict(&Verdict::<()>::Undecided(report), |()| Ok(()))?,
            Err(error) => return Err(value_error(error)),
        }
        Ok(self.dict)
    }

    fn extras<T: Field>(&self, extras: &Extras<T>) -> PyResult<()> {
        let list = |key: &str, values: &[T]| self.dict.set_item(key, self.reals(values)?);
        self.dict.set_item("prefix", extras.prefix)?;
        if let Some(range) = &extras.exact_range {
            self.dict.set_item("l_exact", range.lower().map(fraction))?;
            self.dict.set_item("u_exact", range.upper().map(fraction))?;
        }
        if let Some(errors) = &extras.uncertainty {
            list("node_errors", errors.node_errors())?;
            list("weight_errors", errors.weight_errors())?;
        }
        if let Some(recurrence) = &extras.recurrence {
            list("alpha", recurrence.alpha())?;
            list("beta", recurrence.beta())?;
            list("zeta", recurrence.zeta())?;
            list("canonical", recurrence.canonical())?;
            if self.with_errors {
                list("alpha_errors", recurrence.alpha_errors())?;
                list("beta_errors", recurrence.beta_errors())?;
            }
        }
        Ok(())
    }

    fn verdict<A>(&self, verdict: &Verdict<A>, describe: impl Fn(&A) -> PyResult<()>) -> PyResult<()> {
        self.dict.set_item("status", verdict.status())?;
        match verdict {
            Verdict::Cp(answer) | Verdict::Limit(answer) => describe(answer),
            Verdict::NotCp(witness) => {
                let fractions = |numbers: &[Number]| numbers.iter().map(fraction).collect::<Vec<_>>();
                self.dict.set_item("witness", [witness.factor(), witness.q()].map(fractions))?;
                self.report(witness.report())
            }
            Verdict::Undecided(report) => self.report(report),
            _ => self.report(&Report::default()),
        }
    }

    fn terms<T: Field>(&self, terms: &Decomposition<T>) -> PyResult<()> {
        if !self.of_moments {
            let vectors: PyResult<Vec<_>> = terms.vectors().iter().map(|vector| self.reals(vector)).collect();
            self.dict.set_item("vectors", PyTuple::new(self.py(), vectors?)?)?;
        }
        self.dict.set_item("nodes", self.reals(terms.nodes())?)?;
        self.dict.set_item("weights", self.reals(terms.weights())?)?;
        if !terms.excess().is_empty() {
            self.dict.set_item("excess", self.reals(terms.excess())?)?;
        }
        for (key, end) in
            terms.next_range().iter().flat_map(|range| [("l", range.lower()), ("u", range.upper())])
        {
            self.dict.set_item(key, end.map(|end| self.real(end)).transpose()?)?;
        }
        self.dict.set_item("residual", self.real(terms.residual())?)?;
        self.rank(terms.rank(), terms.is_unique(), terms.report())
    }

    fn rank(&self, rank: usize, unique: bool, report: &Report) -> PyResult<()> {
        self.dict.set_item("rank", rank)?;
        self.dict.set_item("unique", unique)?;
        self.report(report)
    }

    fn report(&self, report: &Report) -> PyResult<()> {
        self.dict.set_item("precision", report.precision().name())?;
        self.dict.set_item("bits", report.precision().bits())?;
        let climbs =
            report.climbs().iter().map(|(rung, reason)| (rung.name(), rung.bits(), reason.to_string()));
        self.dict.set_item("climbs", climbs.collect::<Vec<_>>())
    }

    /// A float, unless it is too small for one.
    fn tolerance(&self) -> PyResult<Bound<'py, PyAny>> {
        if self.tolerance.to_f64().is_normal() || self.tolerance == 0.into() {
            return self.real(&self.tolerance.to_f64());
        }
        let exact = self.tolerance.to_rational().unwrap_or_default();
        self.real(&BigFloat::from(Float::with_val(f64::MANTISSA_DIGITS, exact)))
    }

    fn real<T: Field>(&self, x: &T) -> PyResult<Bound<'py, PyAny>> {
        match (x as &dyn std::any::Any).downcast_ref::<f64>() {
            Some(x) => x.into_bound_py_any(self.py()),
            None => self.decimal.call1((format!("{x:e}"),)),
        }
    }

    fn reals<T: Field>(&self, values: &[T]) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py(), values.iter().map(|x| self.real(x)).collect::<PyResult<Vec<_>>>()?)
    }
}

/// The numerator and the denominator in hexadecimal, which Python reads at any length.
pub fn fraction(number: &Number) -> (String, String) {
    let x = number.to_rational().unwrap_or_default();
    (x.numer().to_string_radix(16), x.denom().to_string_radix(16))
}
