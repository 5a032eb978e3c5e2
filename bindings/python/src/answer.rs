//! The library's answers as a dictionary with the keys of the command's JSON.

use bincp::rug::Float;
use bincp::{
    BigFloat, Bounds, Decomposition, Density, Error, Field, Mixture, Nearest, NextRange, Number, Problem,
    Recurrence, Report, Summary, Uncertainty, Verdict, Witness,
};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyTuple};

use crate::value_error;

pub enum Answer<T> {
    Checked(Verdict<Summary>),
    Decomposed(Verdict<Decomposition<T>>),
    Nearest(Nearest<T>),
    Bounded(Verdict<Bounds<T>>),
    Smooth(Box<Smooth<T>>),
}

/// A density, its values at the points asked for, and the secondary rules if they were.
pub struct Smooth<T> {
    pub verdict: Verdict<Density<T>>,
    pub values: Vec<f64>,
    pub rules: Vec<Decomposition<T>>,
}

impl<T> Answer<T> {
    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Checked(verdict) => verdict.witness(),
            Self::Decomposed(verdict) => verdict.witness(),
            Self::Bounded(verdict) => verdict.witness(),
            Self::Smooth(smooth) => smooth.verdict.witness(),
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
    /// Of a witness, in a basis other than the powers.
    pub coefficients: Vec<Number>,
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

    /// For a mixture in up to `order` trials.
    pub fn of_counts(decimal: Bound<'py, PyAny>, order: usize) -> Self {
        Self {
            dict: PyDict::new(decimal.py()),
            decimal,
            order,
            tolerance: 0.into(),
            of_moments: false,
            with_errors: false,
        }
    }

    pub fn of_mixture<T: Field>(self, found: Result<&Mixture<T>, Error>) -> PyResult<Bound<'py, PyDict>> {
        let mixture = match found {
            Ok(mixture) => mixture,
            Err(error) => return self.of::<T>(Err(error)),
        };
        self.opening()?;
        self.dict.set_item("status", "cp")?;
        self.terms(mixture.decomposition())?;
        let figures =
            [mixture.log_likelihood(), mixture.deviance(), mixture.aic(), mixture.bic(), mixture.gap()];
        for (key, figure) in ["log_likelihood", "deviance", "aic", "bic", "gap"].into_iter().zip(figures) {
            self.dict.set_item(key, self.real(figure)?)?;
        }
        self.dict.set_item("local", mixture.is_local())?;
        if !mixture.entries().is_empty() {
            self.dict.set_item("entries", self.reals(mixture.entries())?)?;
            self.dict.set_item(
                "posterior",
                self.optional_reals(mixture.posterior().iter().map(Option::as_ref))?,
            )?;
        }
        if !mixture.ranks().is_empty() {
            let each = |mixture| Self::of_counts(self.decimal.clone(), self.order).of_mixture(Ok(mixture));
            self.dict.set_item("ranks", mixture.ranks().iter().map(each).collect::<PyResult<Vec<_>>>()?)?;
        }
        Ok(self.dict)
    }

    fn opening(&self) -> PyResult<()> {
        self.dict.set_item("order", self.order)?;
        self.size("tolerance", &self.tolerance)
    }

    fn py(&self) -> Python<'py> {
        self.dict.py()
    }

    /// Adds a number of which only the size matters: a float, unless it is too small for one.
    pub fn size(&self, key: &str, size: &Number) -> PyResult<()> {
        if size.to_f64().is_normal() || *size == 0.into() {
            return self.dict.set_item(key, size.to_f64());
        }
        let exact = size.to_rational().unwrap_or_default();
        self.dict.set_item(key, self.real(&BigFloat::from(Float::with_val(f64::MANTISSA_DIGITS, exact)))?)
    }

    pub fn of<T: Field>(self, found: Found<T>) -> PyResult<Bound<'py, PyDict>> {
        self.opening()?;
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
                if !nearest.inequality().is_empty() {
                    self.dict.set_item("inequality", self.reals(nearest.inequality())?)?;
                }
                self.dict.set_item("local", nearest.is_local())?;
                self.terms(nearest.decomposition())?;
            }
            Ok(Answer::Smooth(smooth)) => {
                self.verdict(&smooth.verdict, |density| self.density(density, &smooth))?
            }
            Ok(Answer::Bounded(verdict)) => self.verdict(&verdict, |bounds| self.bounds(bounds))?,
            Err(Error::Undecided(report)) => self.verdict(&Verdict::<()>::Undecided(report), |()| Ok(()))?,
            Err(error) => return Err(value_error(error)),
        }
        Ok(self.dict)
    }

    fn extras<T: Field>(&self, extras: &Extras<T>) -> PyResult<()> {
        let list = |key: &str, values: &[T]| self.dict.set_item(key, self.reals(values)?);
        self.dict.set_item("prefix", extras.prefix)?;
        if !extras.coefficients.is_empty() {
            self.dict.set_item("coefficients", fractions(&extras.coefficients))?;
        }
        if let Some(range) = &extras.exact_range {
            self.dict.set_item("l_exact", range.lower().map(fraction))?;
            self.dict.set_item("u_exact", range.upper().map(fraction))?;
        }
        if let Some(errors) = &extras.uncertainty {
            list("node_errors", errors.node_errors())?;
            list("weight_errors", errors.weight_errors())?;
            for (key, errors) in
                [("offset_errors", errors.offset_errors()), ("excess_errors", errors.excess_errors())]
            {
                if !errors.is_empty() {
                    list(key, errors)?;
                }
            }
            self.vectors("vector_errors", errors.vector_errors())?;
        }
        if let Some(recurrence) = &extras.recurrence {
            list("alpha", recurrence.alpha())?;
            list("beta", recurrence.beta())?;
            list("zeta", recurrence.zeta())?;
            list("canonical", recurrence.canonical())?;
            if self.with_errors {
                list("alpha_errors", recurrence.alpha_errors())?;
                list("beta_errors", recurrence.beta_errors())?;
                list("zeta_errors", recurrence.zeta_errors())?;
                list("canonical_errors", recurrence.canonical_errors())?;
            }
        }
        Ok(())
    }

    fn verdict<A>(&self, verdict: &Verdict<A>, describe: impl Fn(&A) -> PyResult<()>) -> PyResult<()> {
        self.dict.set_item("status", verdict.status())?;
        match verdict {
            Verdict::Cp(answer) | Verdict::Limit(answer) => describe(answer),
            Verdict::NotCp(witness) => {
                self.dict.set_item("witness", [witness.factor(), witness.q()].map(fractions))?;
                self.report(witness.report())
            }
            Verdict::Undecided(report) => {
                self.dict.set_item("exhausted", report.exhausted().map(bincp::Exhausted::name))?;
                self.report(report)
            }
            _ => self.report(&Report::default()),
        }
    }

    /// Adds pairs that only a tensor has.
    fn vectors<T: Field>(&self, key: &str, pairs: &[[T; 2]]) -> PyResult<()> {
        if self.of_moments {
            return Ok(());
        }
        let pairs: PyResult<Vec<_>> = pairs.iter().map(|pair| self.reals(pair)).collect();
        self.dict.set_item(key, PyTuple::new(self.py(), pairs?)?)
    }

    fn terms<T: Field>(&self, terms: &Decomposition<T>) -> PyResult<()> {
        self.vectors("vectors", terms.vectors())?;
        self.dict.set_item("nodes", self.reals(terms.nodes())?)?;
        self.dict.set_item("weights", self.reals(terms.weights())?)?;
        for (key, values) in [("offsets", terms.offsets()), ("excess", terms.excess())] {
            if !values.is_empty() {
                self.dict.set_item(key, self.reals(values)?)?;
            }
        }
        for (key, end) in
            terms.next_range().iter().flat_map(|range| [("l", range.lower()), ("u", range.upper())])
        {
            self.dict.set_item(key, end.map(|end| self.real(end)).transpose()?)?;
        }
        self.dict.set_item("residual", self.real(terms.residual())?)?;
        self.rank(terms.rank(), terms.is_unique(), terms.report())
    }

    fn density<T: Field>(
        &self,
        density: &Density<T>,
        Smooth { values, rules, .. }: &Smooth<T>,
    ) -> PyResult<()> {
        self.size("tolerance", density.tolerance())?;
        self.dict.set_item("rank", density.rank())?;
        self.dict.set_item("matched", density.matched())?;
        self.dict.set_item("width", self.real(density.width())?)?;
        self.dict.set_item("nodes", self.reals(density.nodes())?)?;
        self.dict.set_item("weights", self.reals(density.weights())?)?;
        self.dict.set_item("point_masses", self.optional_reals(density.point_masses().map(Some))?)?;
        if !values.is_empty() {
            self.dict.set_item("density", self.reals(values)?)?;
        }
        for (key, part) in [
            ("secondary_nodes", Decomposition::nodes as fn(_) -> _),
            ("secondary_weights", Decomposition::weights),
        ] {
            let lists = rules.iter().map(|rule| self.reals(part(rule))).collect::<PyResult<Vec<_>>>()?;
            if !lists.is_empty() {
                self.dict.set_item(key, PyTuple::new(self.py(), lists)?)?;
            }
        }
        self.report(density.report())
    }

    fn bounds<T: Field>(&self, bounds: &Bounds<T>) -> PyResult<()> {
        for (key, side) in [("lower", bounds.lower()), ("upper", bounds.upper())] {
            let is_bounded = |x: &&T| x.absolute().below(&x.constant(f64::INFINITY));
            self.dict.set_item(key, self.optional_reals(side.iter().map(|x| Some(x).filter(is_bounded)))?)?;
        }
        self.report(bounds.report())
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

    fn real<T: Field>(&self, x: &T) -> PyResult<Bound<'py, PyAny>> {
        real(x, &self.decimal)
    }

    fn optional_reals<'a, T: Field>(
        &self,
        values: impl Iterator<Item = Option<&'a T>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let values = values.map(|x| x.map(|x| self.real(x)).transpose());
        PyTuple::new(self.py(), values.collect::<PyResult<Vec<_>>>()?)
    }

    fn reals<T: Field>(&self, values: &[T]) -> PyResult<Bound<'py, PyTuple>> {
        PyTuple::new(self.py(), values.iter().map(|x| self.real(x)).collect::<PyResult<Vec<_>>>()?)
    }
}

/// A float for an `f64`, and otherwise what `decimal` makes of the number's text.
pub fn real<'py, T: Field>(x: &T, decimal: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    match (x as &dyn std::any::Any).downcast_ref::<f64>() {
        Some(x) => x.into_bound_py_any(decimal.py()),
        None => decimal.call1((format!("{x:e}"),)),
    }
}

fn fractions(numbers: &[Number]) -> Vec<(String, String)> {
    numbers.iter().map(fraction).collect()
}

/// The numerator and the denominator in hexadecimal, which Python reads at any length.
pub fn fraction(number: &Number) -> (String, String) {
    let x = number.to_rational().unwrap_or_default();
    (x.numer().to_string_radix(16), x.denom().to_string_radix(16))
}
