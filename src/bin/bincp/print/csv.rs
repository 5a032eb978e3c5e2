//! A table with one line a term or a pair of bounds, so that the columns are the same whatever the rank.

use std::fmt::{self, Write};

use bincp::{Bounds, Mixture, Nearest, Uncertainty};

use super::digits::ROUND_TRIP_DIGITS;
use super::figure::{Figure, Real, brief};
use super::values::{criteria, figures, heights, is_bounded, list, nullable, tolerance};
use crate::answer::{Answer, DensityAnswer, Outcome, Status};
use crate::escape::printable;
use crate::job::{Form, Job, Verb};
use crate::read::Row;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Line,
    Label,
    Status,
    Order,
    Matched,
    Asked,
    Lower,
    Upper,
    Rank,
    Unique,
    Prefix,
    Term,
    Alpha,
    Beta,
    Node,
    Offset,
    Weight,
    NodeError,
    WeightError,
    Distance,
    /// One of the [`criteria`].
    Criterion(usize),
    Gap,
    Local,
    L,
    U,
    Residual,
    Tolerance,
    Precision,
    Bits,
    Entries,
    Width,
    PointMass,
    Density,
    SecondaryNodes,
    SecondaryWeights,
    Posterior,
    Inequality,
    Excess,
    Witness,
    Message,
}

fn columns(job: &Job) -> impl Iterator<Item = (Column, &'static str)> {
    let [check, nearest, fit, bounds] =
        [Verb::Check, Verb::Nearest, Verb::Fit, Verb::Bounds].map(|verb| job.verb == verb);
    let density = job.verb == Verb::Density;
    let (moments, terms, optimum) = (job.form == Form::Moments, !check && !bounds, nearest || fit);
    [
        (Column::Line, "line", true),
        (Column::Label, "label", true),
        (Column::Status, "status", true),
        (Column::Order, "order", true),
        (Column::Matched, "matched", job.chooses_rule || density),
        (Column::Asked, job.asked().1, bounds),
        (Column::Lower, "lower", bounds),
        (Column::Upper, "upper", bounds),
        (Column::Rank, "rank", !bounds),
        (Column::Unique, "unique", !bounds && !density),
        (Column::Prefix, "prefix", moments && check),
        (Column::Term, "term", terms),
        (Column::Alpha, "alpha", terms && !moments),
        (Column::Beta, "beta", terms && !moments),
        (Column::Node, "node", terms),
        (Column::Offset, "offset", terms && job.is_centred() && !density),
        (Column::Weight, "weight", terms),
        (Column::Width, "width", density),
        (Column::PointMass, "point_mass", density),
        (Column::Density, "density", density && !job.places.at.is_empty()),
        (Column::SecondaryNodes, "secondary_nodes", density && job.nodes.is_some()),
        (Column::SecondaryWeights, "secondary_weights", density && job.nodes.is_some()),
        (Column::NodeError, "node_error", terms && job.wants_uncertainty),
        (Column::WeightError, "weight_error", terms && job.wants_uncertainty),
        (Column::Distance, "distance", nearest),
        (Column::Criterion(0), "log_likelihood", fit),
        (Column::Criterion(1), "deviance", fit),
        (Column::Criterion(2), "aic", fit),
        (Column::Criterion(3), "bic", fit),
        (Column::Gap, "gap", optimum),
        (Column::Local, "local", job.limits_rank()),
        (Column::L, "l", !optimum && !bounds && !density),
        (Column::U, "u", !optimum && !bounds && !density),
        (Column::Residual, "residual", !bounds && !density),
        (Column::Tolerance, "tolerance", true),
        (Column::Precision, "precision", true),
        (Column::Bits, "bits", true),
        (Column::Entries, "entries", optimum),
        (Column::Posterior, "posterior", fit),
        (Column::Inequality, "inequality", nearest && job.has_errors),
        (Column::Excess, "excess", moments && !bounds && !density),
        (Column::Witness, "witness", !optimum),
        (Column::Message, "message", true),
    ]
    .into_iter()
    .filter_map(|(column, name, is_shown)| is_shown.then_some((column, name)))
}

pub fn header(job: &Job) -> String {
    columns(job).map(|column| column.1).collect::<Vec<_>>().join(",") + "\n"
}

pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, answer: &Answer<T>) -> fmt::Result {
    let terms = answer.terms().filter(|_| job.verb != Verb::Check).map_or(0, |terms| terms.rank());
    let terms = answer.density().map_or(terms, |smooth| smooth.density.rank());
    (0..terms.max(answer.bounds().map_or(1, |bounds| bounds.lower().len()))).try_for_each(|term| {
        line(out, job, row, answer.status(), |out, column| cell(out, job, answer, column, term))
    })
}

pub fn error(out: &mut String, job: &Job, row: &Row, message: &str) -> fmt::Result {
    line(
        out,
        job,
        row,
        Status::Error,
        |out, column| if column == Column::Message { text(out, message) } else { Ok(()) },
    )
}

fn line(
    out: &mut String,
    job: &Job,
    row: &Row,
    status: Status,
    other: impl Fn(&mut String, Column) -> fmt::Result,
) -> fmt::Result {
    for (column, _) in columns(job) {
        match column {
            Column::Line => write!(out, "{}", row.line)?,
            Column::Label => row.label.as_ref().map_or(Ok(()), |label| text(out, label))?,
            Column::Status => out.push_str(status.name()),
            _ => other(out, column)?,
        }
        out.push(if column == Column::Message { '\n' } else { ',' });
    }
    Ok(())
}

fn cell<T: Real>(
    out: &mut String,
    job: &Job,
    answer: &Answer<T>,
    column: Column,
    term: usize,
) -> fmt::Result {
    let (terms, nearest) = (answer.terms(), answer.nearest());
    let range = terms.and_then(|terms| terms.next_range());
    let vector = terms.and_then(|terms| terms.vectors().get(term));
    let figure = |number| Figure(number, job.digits);
    let error = |of: fn(&Uncertainty<T>) -> &[T]| {
        Some(Figure(of(answer.uncertainty.as_ref()?).get(term)?, job.error_digits()))
    };
    let bound =
        |of: fn(&Bounds<T>) -> &[T]| of(answer.bounds()?).get(term).filter(|x| is_bounded(*x)).map(figure);
    // A list is as long as the order, so only a problem's first line has it.
    let mut bracketed =
        |numbers: Option<&[T]>| match numbers.filter(|numbers| term == 0 && !numbers.is_empty()) {
            Some(numbers) => in_quotes(out, |out| figures(out, job, numbers)),
            None => Ok(()),
        };
    match column {
        _ if let Some(written) =
            answer.density().and_then(|smooth| kernel_cell(job, smooth, column, term)) =>
        {
            out.write_str(&written)
        }
        Column::Entries => {
            bracketed(nearest.map(Nearest::entries).or(answer.mixture().map(Mixture::entries)))
        }
        Column::Inequality => bracketed(nearest.map(Nearest::inequality)),
        Column::Posterior if let Some(mixture) = answer.mixture().filter(|_| term == 0) => {
            in_quotes(out, |out| {
                list(out, mixture.posterior(), |out, mean| nullable(out, mean.as_ref().map(figure)))
            })
        }
        Column::Criterion(at) => {
            optional(out, answer.mixture().map(|mixture| figure(criteria(mixture)[at].1)))
        }
        Column::Local => optional(out, answer.is_local()),
        Column::Excess => bracketed(terms.map(|terms| terms.excess())),
        Column::Order => optional(out, Some(answer.order)),
        Column::Matched => optional(out, job.matched(answer.order)),
        Column::Asked => optional(
            out,
            answer
                .bounds()
                .map(|_| brief(&job.asked().0[term], job.digits.unwrap_or(0).max(ROUND_TRIP_DIGITS))),
        ),
        Column::Lower => optional(out, bound(Bounds::lower)),
        Column::Upper => optional(out, bound(Bounds::upper)),
        Column::Offset => optional(out, terms.and_then(|terms| terms.offsets().get(term)).map(figure)),
        Column::Rank => optional(out, answer.rank().map(|rank| rank.0)),
        Column::Unique => optional(out, answer.rank().map(|rank| rank.1)),
        Column::Prefix => optional(out, answer.prefix),
        Column::Term => optional(out, terms.filter(|terms| term < terms.rank()).map(|_| term + 1)),
        Column::Alpha => optional(out, vector.map(|vector| figure(&vector[0]))),
        Column::Beta => optional(out, vector.map(|vector| figure(&vector[1]))),
        Column::Node => optional(out, terms.and_then(|terms| terms.nodes().get(term)).map(figure)),
        Column::Weight => optional(out, terms.and_then(|terms| terms.weights().get(term)).map(figure)),
        Column::NodeError => optional(out, error(Uncertainty::node_errors)),
        Column::WeightError => optional(out, error(Uncertainty::weight_errors)),
        Column::Distance => optional(out, nearest.map(|nearest| figure(nearest.distance()))),
        Column::Gap => {
            let gap = nearest.map(Nearest::gap).or(answer.mixture().map(Mixture::gap));
            optional(out, gap.map(|gap| Figure(gap, job.error_digits())))
        }
        Column::L => optional(out, range.and_then(|range| range.lower()).map(figure)),
        Column::U => optional(out, range.and_then(|range| range.upper()).map(figure)),
        Column::Residual => optional(out, terms.map(|terms| Figure(terms.residual(), job.error_digits()))),
        Column::Tolerance => tolerance(out, &answer.tolerance),
        Column::Precision => out.write_str(answer.report().precision().name()),
        Column::Bits => optional(out, answer.report().precision().bits()),
        Column::Witness if let Outcome::NotCp(witness) = &answer.outcome => in_quotes(out, |out| {
            let parts = [witness.factor(), witness.q(), &answer.coefficients];
            list(out, parts.into_iter().filter(|part| !part.is_empty()), |out, numbers| {
                list(out, numbers, |out, x| write!(out, "{x}"))
            })
        }),
        Column::Width
        | Column::PointMass
        | Column::Density
        | Column::SecondaryNodes
        | Column::SecondaryWeights => Ok(()),
        Column::Posterior
        | Column::Witness
        | Column::Line
        | Column::Label
        | Column::Status
        | Column::Message => Ok(()),
    }
}

/// The cell of a density's kernel, where that is not the same as a rule's.
fn kernel_cell<T: Real>(
    job: &Job,
    DensityAnswer { density, values, rules, .. }: &DensityAnswer<T>,
    column: Column,
    kernel: usize,
) -> Option<String> {
    let (mut cell, figure) = (String::new(), |number| Figure(number, job.digits).to_string());
    match column {
        Column::Matched => return Some(density.matched().to_string()),
        Column::Rank => return Some(density.rank().to_string()),
        Column::Term => return (kernel < density.rank()).then(|| (kernel + 1).to_string()),
        Column::PointMass => {
            let node = density.nodes().get(kernel)?;
            return Some(density.point_masses().any(|point| point == node).to_string());
        }
        Column::Width => return Some(figure(density.width())),
        Column::Node => return density.nodes().get(kernel).map(figure),
        Column::Weight => return density.weights().get(kernel).map(figure),
        Column::Density if kernel == 0 => in_quotes(&mut cell, |out| heights(out, job, values)),
        Column::SecondaryNodes => {
            rules.get(kernel).map(|rule| in_quotes(&mut cell, |out| figures(out, job, rule.nodes())))?
        }
        Column::SecondaryWeights => {
            rules.get(kernel).map(|rule| in_quotes(&mut cell, |out| figures(out, job, rule.weights())))?
        }
        _ => return None,
    }
    .ok()
    .map(|()| cell)
}

fn optional(out: &mut String, value: Option<impl fmt::Display>) -> fmt::Result {
    value.map_or(Ok(()), |value| write!(out, "{value}"))
}

fn in_quotes(out: &mut String, write: impl FnOnce(&mut String) -> fmt::Result) -> fmt::Result {
    out.push('"');
    write(out)?;
    out.write_char('"')
}

/// A spreadsheet runs a cell that starts like a formula, even a quoted one, unless an apostrophe leads.
fn text(out: &mut String, text: &str) -> fmt::Result {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']) {
        "'"
    } else {
        ""
    };
    in_quotes(out, |out| write!(out, "{guard}{}", printable(text).replace('"', "\"\"")))
}
