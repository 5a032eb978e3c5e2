//! An answer as a list of named values. JSON, CSV and Python all walk this one list.

use super::answer::{Answer, DensityAnswer, Outcome, Status};
use super::key::Key;
use super::request::{Question, Request};
use crate::answer::{
    Bounds, Copositivity, Decomposition, FormCertificate, Mixture, Nearest, Recurrence, Uncertainty, Witness,
};
use crate::error::{Precision, Reason, Report};
use crate::scalar::{Field, Number, is_finite};

/// A value whose `None` is JSON's `null`.
pub enum Value<'a, T> {
    Name(&'static str),
    Flag(bool),
    Count(Option<usize>),
    Real(Option<&'a T>),
    Reals(&'a [T]),
    SomeReals(Vec<Option<&'a T>>),
    Lists(Vec<&'a [T]>),
    /// Of this and the next two, only the size matters.
    Error(&'a T),
    Errors(&'a [T]),
    ErrorLists(Vec<&'a [T]>),
    /// A density's values, shares or quantiles, which are doubles in any answer. One may be infinite.
    Doubles(&'a [f64]),
    /// It may be far below the range of a double.
    Tolerance(Number),
    Fraction(Option<&'a Number>),
    Fractions(&'a [Number]),
    /// A proven bound in scientific notation, which must keep all its digits.
    Bound(String),
    /// With its coefficients in the problem's basis, or none for the powers.
    Witness(&'a Witness, &'a [Number]),
    Climbs(&'a [(Precision, Reason)]),
    Answers(Vec<Fields<'a, T>>),
}

/// The fields that apply to one answer, in the order in which they are written.
pub struct Fields<'a, T>(Vec<(Key, Value<'a, T>)>);

/// Few answers have more fields, so the list is allocated once.
const USUAL_LEN: usize = 16;

impl<'a, T: Field> Fields<'a, T> {
    pub fn of(answer: &'a Answer<T>, request: &Request) -> Self {
        let mut fields = Self::opening(answer.status(), answer.order);
        if let Some(matched) = answer.matched.or(answer.density().map(|smooth| smooth.density.matched())) {
            fields.count(Key::Matched, matched);
        }
        if let Some((rank, unique)) = answer.rank() {
            fields.rank(rank, unique);
        }
        match &answer.outcome {
            Outcome::Bounds(bounds, _) => fields.bounds(bounds),
            Outcome::Nearest(nearest) => fields.nearest(nearest, request),
            Outcome::Density(smooth, _) => fields.density(smooth, request),
            Outcome::Mixture(mixture) => fields.mixture(mixture, answer.order),
            Outcome::Copositivity(Copositivity::Copositive(certificate), _) => {
                fields.form_certificate(certificate)
            }
            Outcome::Copositivity(Copositivity::NotCopositive(point), _) => {
                fields.push(Key::Point, Value::Fractions(point))
            }
            Outcome::Cp(_)
            | Outcome::Limit(_)
            | Outcome::Rank(..)
            | Outcome::NotCp(_)
            | Outcome::Undecided(_) => {}
        }
        if let Some(terms) = answer.terms() {
            if request.shows_terms(answer.status()) {
                fields.terms(terms, answer.is_tensor, answer.is_centred);
                answer.uncertainty.iter().for_each(|errors| fields.errors(errors, answer));
            }
            fields.range_and_residual(terms);
        }
        if let Some((certificate, [lower, upper])) = answer.certificate.as_ref().zip(answer.proven_bounds()) {
            fields.push(Key::Lower, Value::Bound(lower));
            fields.push(Key::Upper, Value::Bound(upper));
            fields.push(Key::Separator, Value::Fractions(certificate.separator()));
            fields.form_certificate(certificate.form_certificate());
        }
        if let Some(range) = &answer.exact_range {
            fields.push(Key::LExact, Value::Fraction(range.lower()));
            fields.push(Key::UExact, Value::Fraction(range.upper()));
        }
        if let Outcome::NotCp(witness) = &answer.outcome {
            fields.push(Key::Witness, Value::Witness(witness, &answer.coefficients));
        }
        if answer.is_realizable_on_line {
            fields.push(Key::RealizableOnLine, Value::Flag(true));
        }
        if let Some(prefix) = answer.prefix {
            fields.count(Key::Prefix, prefix);
        }
        if let Some(recurrence) = &answer.recurrence {
            fields.recurrence(recurrence, request);
        }
        fields.closing(answer.tolerance.clone(), answer.report());
        if let (Status::Undecided, Some(budget)) = (answer.status(), answer.report().exhausted()) {
            fields.push(Key::Exhausted, Value::Name(budget.name()));
        }
        fields
    }

    pub fn iter(&self) -> impl Iterator<Item = &(Key, Value<'a, T>)> {
        self.0.iter()
    }

    pub fn get(&self, key: Key) -> Option<&Value<'a, T>> {
        self.0.iter().find(|field| field.0 == key).map(|field| &field.1)
    }

    fn opening(status: Status, order: usize) -> Self {
        let mut fields = Self(Vec::with_capacity(USUAL_LEN));
        fields.push(Key::Status, Value::Name(status.name()));
        fields.count(Key::Order, order);
        fields
    }

    fn closing(&mut self, tolerance: Number, report: &'a Report) {
        self.push(Key::Tolerance, Value::Tolerance(tolerance));
        self.push(Key::Precision, Value::Name(report.precision().name()));
        self.push(Key::Bits, Value::Count(report.precision().bits().map(|bits| bits as usize)));
        self.push(Key::Climbs, Value::Climbs(report.climbs()));
    }

    fn rank(&mut self, rank: usize, unique: bool) {
        self.count(Key::Rank, rank);
        self.push(Key::Unique, Value::Flag(unique));
    }

    /// A quantile that has no bound has an infinite one.
    fn bounds(&mut self, bounds: &'a Bounds<T>) {
        for (key, side) in [(Key::Lower, bounds.lower()), (Key::Upper, bounds.upper())] {
            self.push(
                key,
                Value::SomeReals(side.iter().map(|bound| is_finite(bound).then_some(bound)).collect()),
            );
        }
    }

    fn nearest(&mut self, nearest: &'a Nearest<T>, request: &Request) {
        self.real(Key::Distance, nearest.distance());
        self.push(Key::Gap, Value::Error(nearest.gap()));
        self.reals(Key::Entries, nearest.entries());
        self.reals_if_any(Key::Inequality, nearest.inequality());
        if matches!(&request.question, Question::Nearest(objective) if objective.rank.is_some()) {
            self.push(Key::Local, Value::Flag(nearest.is_local()));
        }
    }

    fn form_certificate(&mut self, certificate: &'a FormCertificate) {
        self.push(Key::Square, Value::Fractions(certificate.square()));
        self.push(Key::Cuts, Value::Fractions(certificate.cuts()));
    }

    fn density(
        &mut self,
        DensityAnswer { density, values, shares, quantiles, rules, .. }: &'a DensityAnswer<T>,
        request: &Request,
    ) {
        self.count(Key::Rank, density.rank());
        self.real(Key::Width, density.width());
        self.reals(Key::Nodes, density.nodes());
        self.reals(Key::Weights, density.weights());
        self.push(Key::PointMasses, Value::SomeReals(density.point_masses().map(Some).collect()));
        for (key, doubles) in [(Key::Density, values), (Key::Cdf, shares), (Key::Quantiles, quantiles)] {
            if !doubles.is_empty() {
                self.push(key, Value::Doubles(doubles));
            }
        }
        if request.nodes.is_some() {
            self.push(Key::SecondaryNodes, Value::Lists(rules.iter().map(Decomposition::nodes).collect()));
            self.push(
                Key::SecondaryWeights,
                Value::Lists(rules.iter().map(Decomposition::weights).collect()),
            );
        }
    }

    fn mixture(&mut self, mixture: &'a Mixture<T>, order: usize) {
        self.real(Key::LogLikelihood, mixture.log_likelihood());
        self.real(Key::Deviance, mixture.deviance());
        self.real(Key::Aic, mixture.aic());
        self.real(Key::Bic, mixture.bic());
        self.push(Key::Gap, Value::Error(mixture.gap()));
        if !mixture.entries().is_empty() {
            self.reals(Key::Entries, mixture.entries());
            self.push(
                Key::Posterior,
                Value::SomeReals(mixture.posterior().iter().map(Option::as_ref).collect()),
            );
        }
        if !mixture.ranks().is_empty() {
            self.push(
                Key::Ranks,
                Value::Answers(mixture.ranks().iter().map(|each| Self::of_rank(each, order)).collect()),
            );
        }
        self.push(Key::Local, Value::Flag(mixture.is_local()));
    }

    /// Those of the best mixture of one rank, among which a criterion chose.
    fn of_rank(mixture: &'a Mixture<T>, order: usize) -> Self {
        let terms = mixture.decomposition();
        let mut fields = Self::opening(Status::Cp, order);
        fields.rank(terms.rank(), terms.is_unique());
        fields.mixture(mixture, order);
        fields.terms(terms, !terms.vectors().is_empty(), false);
        fields.range_and_residual(terms);
        fields.closing(0.into(), terms.report());
        fields
    }

    fn terms(&mut self, terms: &'a Decomposition<T>, is_tensor: bool, is_centred: bool) {
        if is_tensor {
            self.push(Key::Vectors, Value::Lists(terms.vectors().iter().map(|pair| &pair[..]).collect()));
        }
        self.reals(Key::Nodes, terms.nodes());
        if is_centred {
            self.reals(Key::Offsets, terms.offsets());
        }
        self.reals(Key::Weights, terms.weights());
        self.reals_if_any(Key::EmbeddedWeights, terms.embedded_weights());
        self.reals_if_any(Key::Excess, terms.excess());
    }

    fn errors(&mut self, errors: &'a Uncertainty<T>, answer: &Answer<T>) {
        self.push(Key::NodeErrors, Value::Errors(errors.node_errors()));
        if answer.is_centred {
            self.push(Key::OffsetErrors, Value::Errors(errors.offset_errors()));
        }
        self.push(Key::WeightErrors, Value::Errors(errors.weight_errors()));
        if answer.is_tensor {
            self.push(
                Key::VectorErrors,
                Value::ErrorLists(errors.vector_errors().iter().map(|pair| &pair[..]).collect()),
            );
        }
        if !errors.excess_errors().is_empty() {
            self.push(Key::ExcessErrors, Value::Errors(errors.excess_errors()));
        }
    }

    fn range_and_residual(&mut self, terms: &'a Decomposition<T>) {
        if let Some(range) = terms.next_range() {
            self.push(Key::L, Value::Real(range.lower()));
            self.push(Key::U, Value::Real(range.upper()));
        }
        self.push(Key::Residual, Value::Error(terms.residual()));
    }

    fn recurrence(&mut self, recurrence: &'a Recurrence<T>, request: &Request) {
        self.reals(Key::Alpha, recurrence.alpha());
        self.reals(Key::Beta, recurrence.beta());
        self.reals(Key::Zeta, recurrence.zeta());
        self.reals(Key::Canonical, recurrence.canonical());
        if request.wants_uncertainty {
            self.push(Key::AlphaErrors, Value::Errors(recurrence.alpha_errors()));
            self.push(Key::BetaErrors, Value::Errors(recurrence.beta_errors()));
            self.push(Key::ZetaErrors, Value::Errors(recurrence.zeta_errors()));
            self.push(Key::CanonicalErrors, Value::Errors(recurrence.canonical_errors()));
        }
    }

    fn push(&mut self, key: Key, value: Value<'a, T>) {
        self.0.push((key, value));
    }

    fn count(&mut self, key: Key, count: usize) {
        self.push(key, Value::Count(Some(count)));
    }

    fn real(&mut self, key: Key, real: &'a T) {
        self.push(key, Value::Real(Some(real)));
    }

    fn reals(&mut self, key: Key, reals: &'a [T]) {
        self.push(key, Value::Reals(reals));
    }

    fn reals_if_any(&mut self, key: Key, reals: &'a [T]) {
        if !reals.is_empty() {
            self.reals(key, reals);
        }
    }
}
