//! The numbers that one problem's charts show.

use bincp::front::numbers::widen;
use bincp::scalar::{Arithmetic, Floating};
use bincp::{AnyProblem, BigFloat, Decomposition, Density, Field, Number, Problem, Solver};

use super::band::Band;
use crate::job::Form;

pub struct Panel {
    pub form: Form,
    pub label: Option<String>,
    pub headline: String,
    /// Whether the terms and the fit are those of the nearest point, and not of the data itself.
    pub is_nearest: bool,
    /// Whether the nodes are Poisson rates, and the data say how often there were so many events.
    pub is_poisson: bool,
    pub nodes: Vec<Number>,
    pub weights: Vec<Number>,
    /// Empty where the entries have no curve.
    pub data: Vec<Number>,
    /// The data's error bars, if it has any.
    pub errors: Vec<Number>,
    pub fit: Vec<Number>,
    /// It stands in place of the terms and the data.
    pub band: Option<Band>,
    /// Places, and the density there. It stands in place of the data.
    pub density: Option<[Vec<Number>; 2]>,
}

impl Panel {
    /// The data alone.
    pub fn new(form: Form, label: Option<String>, headline: String, data: Vec<Number>) -> Self {
        Self {
            form,
            label,
            headline,
            is_nearest: false,
            is_poisson: false,
            nodes: Vec::new(),
            weights: Vec::new(),
            data,
            errors: Vec::new(),
            fit: Vec::new(),
            band: None,
            density: None,
        }
    }

    /// The two ends of each error bar.
    pub fn bars(&self) -> Vec<Number> {
        let float = |number| widen(number, f64::MANTISSA_DIGITS);
        let ends =
            |(entry, error)| [float(entry) - float(error), float(entry) + float(error)].map(Number::from);
        self.data.iter().zip(&self.errors).flat_map(ends).collect()
    }

    /// Adds the kernels, and their density within four standard deviations of the mean.
    pub fn with_density<T: Field>(
        self,
        solver: &Solver<BigFloat>,
        problem: &AnyProblem,
        density: &Density<T>,
    ) -> Self {
        const PLACES: i32 = 300;
        let curve = problem.as_moments().and_then(|moments| {
            let found = solver.recurrence(moments).ok()?;
            let mean = widen(&found.alpha().first()?.into(), 64);
            let radius = found.beta().get(1)?.square_root() * 4.0;
            let end = |end: Option<&Number>, none: f64| widen(end.unwrap_or(&none.into()), 64);
            let left = mean.minus(&radius).larger(end(moments.support().lower(), f64::NEG_INFINITY));
            let right = mean.plus(&radius).smaller(end(moments.support().upper(), f64::INFINITY));
            // Between the ends, at which the density may be infinite.
            let place = |j: i32| right.minus(&left) * f64::from(2 * j + 1) / f64::from(2 * PLACES) + &left;
            let places = (0..PLACES).map(place).map(Number::from);
            let points = places
                .filter_map(|x| Some((density.at(&x).ok().filter(|value| value.is_finite())?.into(), x)));
            let (values, places) = points.unzip();
            Some([places, values]).filter(|[places, _]: &[Vec<Number>; 2]| !places.is_empty())
        });
        let numbers = |values: &[T]| values.iter().map(Number::from).collect();
        let nodes = numbers(density.nodes());
        let weights = numbers(density.weights());
        Self {
            nodes,
            weights,
            data: Vec::new(),
            density: curve.filter(|_| density.point_masses().count() < density.rank()),
            ..self
        }
    }

    /// Adds the terms, and the curve that they trace.
    pub fn with_terms<T: Field>(self, terms: &Decomposition<T>, is_nearest: bool) -> Self {
        let numbers = |values: &[T]| values.iter().map(Number::from).collect();
        let fit = (self.data.len() as u32)
            .checked_sub(1)
            .map_or(Vec::new(), |order| curve(self.form, terms, order));
        Self { is_nearest, nodes: numbers(terms.nodes()), weights: numbers(terms.weights()), fit, ..self }
    }
}

/// The entries of these terms, in the input's form, well enough to draw.
fn curve<T: Field>(form: Form, terms: &Decomposition<T>, order: u32) -> Vec<Number> {
    let float = |value: &T| widen(&value.into(), f64::MANTISSA_DIGITS);
    let pairs: Vec<[BigFloat; 2]> = match form {
        Form::Moments => {
            terms.weights().iter().zip(terms.nodes()).map(|(w, x)| [float(w), float(x)]).collect()
        }
        _ => terms.vectors().iter().map(|vector| vector.each_ref().map(float)).collect(),
    };
    let zero = widen(&0.into(), f64::MANTISSA_DIGITS);
    let mut binomial = zero.int(1);
    let entry = |k: u32| {
        let power = if form == Form::Moments { 1 } else { order - k };
        let parts = pairs.iter().map(|[a, b]| a.power(power as usize) * b.power(k as usize));
        let excess = terms.excess().iter().rev().nth((order - k) as usize).map(float);
        let sum = parts.chain(excess).fold(zero.clone(), |sum, part| sum + part);
        let entry = if form == Form::Counts { sum * &binomial } else { sum };
        binomial *= f64::from(order - k) / f64::from(k + 1);
        entry
    };
    (0..=order).map(entry).map(Number::from).collect()
}
