//! One JSON object a problem. Numbers are written here and not by a serializer, which would hold them in `f64`.

use std::fmt::{self, Write};

use bincp::{Decomposition, Mixture, Number, Precision};

use super::figure::{Figure, Real};
use super::values::{criteria, figures, heights, is_bounded, list, nullable, shows_terms, tolerance};
use crate::answer::{Answer, DensityAnswer, Outcome, Status};
use crate::escape::is_unsafe;
use crate::job::{Form, Job};
use crate::read::Row;

pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, answer: &Answer<T>) -> fmt::Result {
    open(out, row, answer.status())?;
    write!(key(out, "order"), "{}", answer.order)?;
    if let Some(matched) = job.matched(answer.order) {
        write!(key(out, "matched"), "{matched}")?;
    }
    for (name, side) in
        answer.bounds().iter().flat_map(|found| [("lower", found.lower()), ("upper", found.upper())])
    {
        list(key(out, name), side, |out, bound| {
            nullable(out, is_bounded(bound).then_some(Figure(bound, job.digits)))
        })?;
    }
    if let Some((rank, unique)) = answer.rank() {
        write!(key(out, "rank"), "{rank}")?;
        key(out, "unique").push_str(if unique { "true" } else { "false" });
    }
    if let Some(nearest) = answer.nearest() {
        write!(key(out, "distance"), "{}", Figure(nearest.distance(), job.digits))?;
        write!(key(out, "gap"), "{}", Figure(nearest.gap(), job.error_digits()))?;
        figures(key(out, "entries"), job, nearest.entries())?;
        if !nearest.inequality().is_empty() {
            figures(key(out, "inequality"), job, nearest.inequality())?;
        }
    }
    if let Some(found) = answer.density() {
        smooth(out, job, found)?;
    }
    if let Some(found) = answer.mixture() {
        mixture(out, job, found)?;
    }
    if let Some(is_local) = answer.is_local().filter(|_| job.limits_rank() || answer.mixture().is_some()) {
        write!(key(out, "local"), "{is_local}")?;
    }
    if let Some(found) = answer.terms() {
        if shows_terms(job, answer) {
            terms(out, job, found)?;
            if let Some(found) = &answer.uncertainty {
                errors(key(out, "node_errors"), job, found.node_errors())?;
                if job.is_centred() {
                    errors(key(out, "offset_errors"), job, found.offset_errors())?;
                }
                errors(key(out, "weight_errors"), job, found.weight_errors())?;
                if job.form != Form::Moments {
                    list(key(out, "vector_errors"), found.vector_errors(), |out, pair| {
                        errors(out, job, pair)
                    })?;
                }
                if !found.excess_errors().is_empty() {
                    errors(key(out, "excess_errors"), job, found.excess_errors())?;
                }
            }
        }
        for (name, end) in
            found.next_range().iter().flat_map(|range| [("l", range.lower()), ("u", range.upper())])
        {
            nullable(key(out, name), end.map(|end| Figure(end, job.digits)))?;
        }
        write!(key(out, "residual"), "{}", Figure(found.residual(), job.error_digits()))?;
    }
    if let Some(range) = &answer.exact_range {
        for (name, end) in [("l_exact", range.lower()), ("u_exact", range.upper())] {
            nullable(key(out, name), end.map(|end| format!("\"{end}\"")))?;
        }
    }
    if let Outcome::NotCp(witness) = &answer.outcome {
        key(out, "witness").push_str("{\"factor\":");
        fractions(out, witness.factor())?;
        fractions(key(out, "q"), witness.q())?;
        if !answer.coefficients.is_empty() {
            fractions(key(out, "coefficients"), &answer.coefficients)?;
        }
        out.push('}');
    }
    if let Some(prefix) = answer.prefix {
        write!(key(out, "prefix"), "{prefix}")?;
    }
    for (name, values) in answer.recurrence.iter().flat_map(|r| {
        [("alpha", r.alpha()), ("beta", r.beta()), ("zeta", r.zeta()), ("canonical", r.canonical())]
    }) {
        figures(key(out, name), job, values)?;
    }
    if let Some(found) = answer.recurrence.as_ref().filter(|_| job.wants_uncertainty) {
        errors(key(out, "alpha_errors"), job, found.alpha_errors())?;
        errors(key(out, "beta_errors"), job, found.beta_errors())?;
        errors(key(out, "zeta_errors"), job, found.zeta_errors())?;
        errors(key(out, "canonical_errors"), job, found.canonical_errors())?;
    }
    tolerance(key(out, "tolerance"), &answer.tolerance)?;
    rung(key(out, "precision"), answer.report().precision())?;
    if !answer.report().climbs().is_empty() {
        list(key(out, "climbs"), answer.report().climbs(), |out, (precision, reason)| {
            out.push_str("{\"precision\":");
            rung(out, *precision)?;
            write!(key(out, "reason"), "\"{reason}\"}}")
        })?;
    }
    if let (Status::Undecided, Some(budget)) = (answer.status(), answer.report().exhausted()) {
        string(key(out, "exhausted"), budget.name())?;
    }
    out.write_str("}\n")
}

pub fn error(out: &mut String, row: &Row, message: &str) -> fmt::Result {
    open(out, row, Status::Error)?;
    write!(key(out, "line"), "{}", row.line)?;
    string(key(out, "message"), message)?;
    out.write_str("}\n")
}

fn open(out: &mut String, row: &Row, status: Status) -> fmt::Result {
    out.extend(["{\"status\":\"", status.name(), "\""]);
    row.label.as_ref().map_or(Ok(()), |label| string(key(out, "label"), label))
}

fn terms<T: Real>(out: &mut String, job: &Job, terms: &Decomposition<T>) -> fmt::Result {
    if job.form != Form::Moments {
        list(key(out, "vectors"), terms.vectors(), |out, vector| figures(out, job, vector))?;
    }
    figures(key(out, "nodes"), job, terms.nodes())?;
    if job.is_centred() {
        figures(key(out, "offsets"), job, terms.offsets())?;
    }
    figures(key(out, "weights"), job, terms.weights())?;
    if terms.excess().is_empty() { Ok(()) } else { figures(key(out, "excess"), job, terms.excess()) }
}

fn smooth<T: Real>(
    out: &mut String,
    job: &Job,
    DensityAnswer { density, values, rules, .. }: &DensityAnswer<T>,
) -> fmt::Result {
    write!(key(out, "matched"), "{}", density.matched())?;
    write!(key(out, "rank"), "{}", density.rank())?;
    write!(key(out, "width"), "{}", Figure(density.width(), job.digits))?;
    figures(key(out, "nodes"), job, density.nodes())?;
    figures(key(out, "weights"), job, density.weights())?;
    figures(key(out, "point_masses"), job, &density.point_masses().cloned().collect::<Vec<_>>())?;
    if !values.is_empty() {
        heights(key(out, "density"), job, values)?;
    }
    if job.nodes.is_some() {
        list(key(out, "secondary_nodes"), rules, |out, rule| figures(out, job, rule.nodes()))?;
        list(key(out, "secondary_weights"), rules, |out, rule| figures(out, job, rule.weights()))?;
    }
    Ok(())
}

fn mixture<T: Real>(out: &mut String, job: &Job, mixture: &Mixture<T>) -> fmt::Result {
    let merits = |out: &mut String, mixture: &Mixture<T>| {
        for (name, value) in criteria(mixture) {
            write!(key(out, name), "{}", Figure(value, job.digits))?;
        }
        write!(key(out, "gap"), "{}", Figure(mixture.gap(), job.error_digits()))
    };
    merits(out, mixture)?;
    figures(key(out, "entries"), job, mixture.entries())?;
    list(key(out, "posterior"), mixture.posterior(), |out, mean| {
        nullable(out, mean.as_ref().map(|mean| Figure(mean, job.digits)))
    })?;
    if mixture.ranks().is_empty() {
        return Ok(());
    }
    list(key(out, "ranks"), mixture.ranks(), |out, each| {
        write!(out, "{{\"rank\":{}", each.decomposition().rank())?;
        merits(out, each)?;
        figures(key(out, "nodes"), job, each.decomposition().nodes())?;
        figures(key(out, "weights"), job, each.decomposition().weights())?;
        write!(key(out, "local"), "{}}}", each.is_local())
    })
}

fn errors<T: Real>(out: &mut String, job: &Job, errors: &[T]) -> fmt::Result {
    list(out, errors, |out, error| write!(out, "{}", Figure(error, job.error_digits())))
}

/// A rung's name, and then its bits as the next member.
fn rung(out: &mut String, precision: Precision) -> fmt::Result {
    out.extend(["\"", precision.name(), "\""]);
    nullable(key(out, "bits"), precision.bits())
}

/// Starts a member that is not an object's first.
fn key<'o>(out: &'o mut String, name: &str) -> &'o mut String {
    out.extend([",\"", name, "\":"]);
    out
}

fn fractions(out: &mut String, numbers: &[Number]) -> fmt::Result {
    list(out, numbers, |out, number| write!(out, "\"{number}\""))
}

/// JSON requires fewer escapes than a terminal does, and its output is often read on one.
fn string(out: &mut String, text: &str) -> fmt::Result {
    let quoted = serde_json::to_string(text).map_err(|_| fmt::Error)?;
    quoted.chars().try_for_each(|c| {
        if is_unsafe(c) { write!(out, "\\u{:04x}", u32::from(c)) } else { out.write_char(c) }
    })
}
