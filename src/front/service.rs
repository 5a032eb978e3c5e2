//! Answers a request in the narrowest type that it allows, and again in MPFR if that type cannot hold the answer.

use super::answer::Answer;
use super::asker::Asker;
use super::request::{Precision, Printable, Question, Request};
use crate::algo::forms::IntegerForm;
use crate::error::Error;
use crate::problem::{AnyProblem, BinaryTensor, Moments, Observations, Problem, Support};
use crate::scalar::{BigFloat, DoubleDouble, Number};
use crate::solver::{Outline, Solver};

/// An answer, in the type that it came to.
pub enum AnyAnswer {
    Double(Answer<f64>),
    DoubleDouble(Answer<DoubleDouble>),
    Big(Answer<BigFloat>),
}

enum Primary<'r> {
    Double(Asker<'r, f64>),
    DoubleDouble(Asker<'r, DoubleDouble>),
    Big(Asker<'r, BigFloat>),
}

/// Evaluates `$body` with the primary `$asker`, whatever its type. `$wrap` makes an [`AnyAnswer`] of that type's.
macro_rules! with_primary {
    ($service:ident, |$asker:ident, $wrap:pat_param| $body:expr) => {
        match &$service.primary {
            Primary::Double($asker) => with_primary!(@arm Double, $wrap, $body),
            Primary::DoubleDouble($asker) => with_primary!(@arm DoubleDouble, $wrap, $body),
            Primary::Big($asker) => with_primary!(@arm Big, $wrap, $body),
        }
    };
    (@arm $variant:ident, $wrap:pat_param, $body:expr) => {{
        let $wrap = AnyAnswer::$variant;
        $body
    }};
}

/// Answers any number of problems for one request.
pub struct Service<'r> {
    request: &'r Request,
    primary: Primary<'r>,
    /// For a problem whose answer or tolerance is beyond `f64`.
    fallback: Asker<'r, BigFloat>,
}

impl<'r> Service<'r> {
    #[inline]
    pub fn new(request: &'r Request) -> Self {
        let wide = |digits: Option<usize>| {
            Asker::new(request, digits.into_iter().fold(Solver::new(), Solver::digits), false)
        };
        let primary = match request.precision {
            Precision::Narrowest(_) => Primary::Double(Asker::new(request, Solver::new(), true)),
            Precision::Digits(digits) => Primary::Big(wide(Some(digits))),
            Precision::Double => Primary::Double(Asker::new(request, Solver::fixed(), false)),
            Precision::DoubleDouble => Primary::DoubleDouble(Asker::new(request, Solver::fixed(), false)),
            Precision::Bits(bits) => Primary::Big(Asker::new(request, Solver::fixed().bits(bits), false)),
        };
        let digits = if let Precision::Narrowest(digits) = request.precision { digits } else { None };
        Self { request, primary, fallback: wide(digits) }
    }

    /// The leading entries that the request is about.
    #[inline]
    pub fn leading(&self, problem: AnyProblem) -> Result<AnyProblem, Error> {
        match problem.as_moments().filter(|_| self.request.chooses_rule()) {
            Some(moments) => self.fallback.solver.leading(moments).map(AnyProblem::from),
            None => Ok(problem),
        }
    }

    /// The tensor with these `counts`. A form that is too large for its question is refused before any coefficient is spelled out.
    #[inline]
    pub fn tensor_of_counts(&self, counts: Vec<Number>) -> Result<BinaryTensor, Error> {
        if let Question::Copositive = self.request.question {
            IntegerForm::new(BinaryTensor::new(&counts)?.entries().iter().map(Number::to_ratio))?;
        }
        BinaryTensor::from_counts(counts)
    }

    /// For the nearest point, the entries may have standard `errors` of their own.
    #[inline]
    pub fn ask(&self, problem: &AnyProblem, errors: &[Number]) -> Result<AnyAnswer, Error> {
        let answer = with_primary!(self, |asker, wrap| asker.ask(problem, errors).map(wrap));
        self.or_wider(answer, |wider| wider.ask(problem, errors))
    }

    /// [`ask`](Self::ask) for each problem, on the vector lanes where they can share them.
    #[inline]
    pub fn ask_all(&self, problems: &[AnyProblem], errors: &[&[Number]]) -> Vec<Result<AnyAnswer, Error>> {
        let widened =
            |(place, answer)| self.or_wider(answer, |wider| wider.ask(&problems[place], errors[place]));
        with_primary!(self, |asker, wrap| {
            let answers = asker.ask_all(problems, errors).into_iter().map(|answer| answer.map(wrap));
            answers.enumerate().map(widened).collect()
        })
    }

    #[inline]
    pub fn fit(&self, observations: &Observations) -> Result<AnyAnswer, Error> {
        let answer = with_primary!(self, |asker, wrap| asker.fit(observations).map(wrap));
        self.or_wider(answer, |wider| wider.fit(observations))
    }

    /// [`Solver::moments_of_points`], to the digits of the answer.
    #[inline]
    pub fn moments_of_points(
        &self,
        points: &mut dyn Iterator<Item = (Number, Number)>,
        nodes: usize,
        support: Support,
    ) -> Result<Moments, Error> {
        with_primary!(self, |asker, _| asker.solver.moments_of_points(
            points,
            self.request.rows_for(nodes),
            support
        ))
    }

    /// [`Solver::moments_of_samples`], likewise.
    #[inline]
    pub fn moments_of_samples(
        &self,
        samples: &mut dyn Iterator<Item = Number>,
        nodes: usize,
        support: Support,
    ) -> Result<Moments, Error> {
        with_primary!(self, |asker, _| asker.solver.moments_of_samples(
            samples,
            self.request.rows_for(nodes),
            support
        ))
    }

    /// [`Solver::moments_of_weight`], likewise, for a function that takes many places at once.
    #[inline]
    pub fn moments_of_weight(
        &self,
        weights: &mut dyn FnMut(&[&dyn Printable]) -> Vec<Number>,
        outline: &Outline,
        nodes: usize,
        support: Support,
    ) -> Result<(Moments, Number), Error> {
        with_primary!(self, |asker, _| asker.solver.moments_of_outlined_weight(
            &mut |places| weights(&places.iter().map(|x| x as &dyn Printable).collect::<Vec<_>>()),
            outline,
            self.request.rows_for(nodes),
            support,
        ))
    }

    fn or_wider(
        &self,
        answer: Result<AnyAnswer, Error>,
        again: impl FnOnce(&Asker<BigFloat>) -> Result<Answer<BigFloat>, Error>,
    ) -> Result<AnyAnswer, Error> {
        let has_fallback = with_primary!(self, |asker, _| asker.has_fallback);
        match answer {
            Err(error) if error.needs_wider_type() && has_fallback => {
                again(&self.fallback).map(AnyAnswer::Big)
            }
            answer => answer,
        }
    }
}
