//! A table with one line a term or a pair of bounds, so that the columns are the same whatever the rank.

use std::fmt::{self, Write};

use bincp::front::{Fields, Key, Status, Value};
use bincp::{Number, Rule};

use super::digits::ROUND_TRIP_DIGITS;
use super::json;
use super::values::{figures, list};
use crate::args::Law;
use crate::escape::printable;
use crate::figure::{Figure, Real, brief};
use crate::job::{Form, Job, Verb};
use crate::read::Row;

/// What a column holds on the line of one term.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    Line,
    Label,
    /// A single value, on every line.
    Same(Key),
    /// A list is as long as the order, so only a problem's first line has it.
    Once(Key),
    /// This term's item of a list.
    Each(Key),
    /// This coordinate of its vector.
    Coordinate(usize),
    /// The number of the term, from 1.
    Term,
    /// The point or the level of a pair of bounds.
    Asked,
    /// Whether the kernel is one.
    PointMass,
    Message,
}

fn columns(job: &Job) -> impl Iterator<Item = (Column, &'static str)> {
    let check = job.verb == Verb::Check;
    let nearest = job.verb == Verb::Nearest;
    let fit = job.verb == Verb::Fit;
    let bounds = job.verb == Verb::Bounds;
    let density = job.verb == Verb::Density;
    let copositive = job.verb == Verb::Copositive;
    let certified = job.distance.certify;
    let moments = job.form == Form::Moments;
    let terms = !check && !bounds && !copositive;
    let optimum = nearest || fit;
    let vectors = terms && !moments && job.law != Law::Poisson;
    let rule = !bounds && !density && !copositive;
    let same = |key: Key, is_shown: bool| (Column::Same(key), key.name(), is_shown);
    let once = |key: Key, is_shown: bool| (Column::Once(key), key.name(), is_shown);
    let each = |key: Key, is_shown: bool| (Column::Each(key), key.name(), is_shown);
    [
        (Column::Line, "line", true),
        (Column::Label, "label", true),
        same(Key::Status, true),
        same(Key::Order, true),
        same(Key::Matched, job.request.chooses_rule() || density),
        (Column::Asked, job.asked().1, bounds),
        each(Key::Lower, bounds),
        each(Key::Upper, bounds),
        same(Key::Rank, !bounds && !copositive),
        same(Key::Unique, rule),
        same(Key::Prefix, moments && check),
        (Column::Term, "term", terms),
        (Column::Coordinate(0), "alpha", vectors),
        (Column::Coordinate(1), "beta", vectors),
        (Column::Each(Key::Nodes), "node", terms),
        (Column::Each(Key::Offsets), "offset", terms && job.is_centred() && !density),
        (Column::Each(Key::Weights), "weight", terms),
        (Column::Each(Key::EmbeddedWeights), "embedded_weight", terms && job.request.rule == Rule::Kronrod),
        same(Key::Width, density),
        (Column::PointMass, "point_mass", density),
        once(Key::Density, density && !job.places.at.is_empty()),
        each(Key::SecondaryNodes, density && job.request.nodes.is_some()),
        each(Key::SecondaryWeights, density && job.request.nodes.is_some()),
        (Column::Each(Key::NodeErrors), "node_error", terms && job.request.wants_uncertainty),
        (Column::Each(Key::WeightErrors), "weight_error", terms && job.request.wants_uncertainty),
        same(Key::Distance, nearest),
        same(Key::Lower, certified),
        same(Key::Upper, certified),
        same(Key::LogLikelihood, fit),
        same(Key::Deviance, fit),
        same(Key::Aic, fit),
        same(Key::Bic, fit),
        same(Key::Gap, optimum),
        same(Key::Local, job.limits_rank()),
        same(Key::L, rule && !optimum),
        same(Key::U, rule && !optimum),
        same(Key::Residual, rule),
        same(Key::Tolerance, true),
        same(Key::Precision, true),
        same(Key::Bits, true),
        once(Key::Entries, optimum),
        once(Key::Posterior, fit),
        once(Key::Inequality, nearest && job.has_errors),
        once(Key::Excess, moments && rule),
        once(Key::Witness, !optimum && !copositive),
        once(Key::Point, copositive),
        once(Key::Separator, certified),
        once(Key::Square, copositive || certified),
        once(Key::Cuts, copositive || certified),
        once(Key::Cdf, density && !job.places.at.is_empty()),
        once(Key::Quantiles, density && !job.places.quantile.is_empty()),
        (Column::Message, "message", true),
    ]
    .into_iter()
    .filter_map(|(column, name, is_shown)| is_shown.then_some((column, name)))
}

pub fn header(job: &Job) -> String {
    columns(job).map(|column| column.1).collect::<Vec<_>>().join(",") + "\n"
}

pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, fields: &Fields<T>) -> fmt::Result {
    let lines = match fields.get(Key::Lower) {
        Some(Value::SomeReals(bounds)) => bounds.len(),
        _ if job.verb == Verb::Check => 1,
        _ => nodes(fields).len().max(1),
    };
    (0..lines).try_for_each(|term| line(out, job, row, |out, column| cell(out, job, fields, column, term)))
}

pub fn error(out: &mut String, job: &Job, row: &Row, message: &str) -> fmt::Result {
    line(out, job, row, |out, column| match column {
        Column::Same(Key::Status) => out.write_str(Status::Error.name()),
        Column::Message => text(out, message),
        _ => Ok(()),
    })
}

fn line(
    out: &mut String,
    job: &Job,
    row: &Row,
    other: impl Fn(&mut String, Column) -> fmt::Result,
) -> fmt::Result {
    for (column, _) in columns(job) {
        match column {
            Column::Line => write!(out, "{}", row.line)?,
            Column::Label => row.label.as_ref().map_or(Ok(()), |label| text(out, label))?,
            _ => other(out, column)?,
        }
        out.push(if column == Column::Message { '\n' } else { ',' });
    }
    Ok(())
}

fn cell<T: Real>(
    out: &mut String,
    job: &Job,
    fields: &Fields<T>,
    column: Column,
    term: usize,
) -> fmt::Result {
    match column {
        Column::Same(key) if let Some(value) = fields.get(key) => single(out, job, value),
        Column::Once(key) if let Some(value) = fields.get(key).filter(|_| term == 0) => {
            whole_list(out, job, value)
        }
        Column::Each(key) if let Some(value) = fields.get(key) => item(out, job, value, term),
        Column::Coordinate(axis) if let Some(Value::Lists(vectors)) = fields.get(Key::Vectors) => {
            optional(out, vectors.get(term).map(|vector| Figure(&vector[axis], job.digits)))
        }
        Column::Term => optional(out, (term < nodes(fields).len()).then_some(term + 1)),
        Column::Asked if fields.get(Key::Lower).is_some() => {
            out.write_str(&brief(&job.asked().0[term], job.digits.unwrap_or(0).max(ROUND_TRIP_DIGITS)))
        }
        Column::PointMass if let Some(Value::SomeReals(points)) = fields.get(Key::PointMasses) => {
            optional(out, nodes(fields).get(term).map(|node| points.contains(&Some(node))))
        }
        _ => Ok(()),
    }
}

fn nodes<'a, T: Real>(fields: &Fields<'a, T>) -> &'a [T] {
    if let Some(Value::Reals(nodes)) = fields.get(Key::Nodes) { nodes } else { &[] }
}

/// As in JSON, but a name has no quotes and a null is an empty cell.
fn single<T: Real>(out: &mut String, job: &Job, value: &Value<T>) -> fmt::Result {
    match value {
        Value::Name(name) => out.write_str(name),
        Value::Count(None) | Value::Real(None) => Ok(()),
        _ => json::value(out, job, value),
    }
}

fn whole_list<T: Real>(out: &mut String, job: &Job, value: &Value<T>) -> fmt::Result {
    in_quotes(out, |out| match value {
        Value::Witness(witness, coefficients) => {
            let parts =
                [witness.factor(), witness.q(), coefficients].into_iter().filter(|part| !part.is_empty());
            list(out, parts, fractions)
        }
        Value::Fractions(numbers) => fractions(out, numbers),
        _ => json::value(out, job, value),
    })
}

fn fractions(out: &mut String, numbers: &[Number]) -> fmt::Result {
    list(out, numbers, |out, number| write!(out, "{number}"))
}

fn item<T: Real>(out: &mut String, job: &Job, list: &Value<T>, term: usize) -> fmt::Result {
    match list {
        Value::Reals(numbers) => optional(out, numbers.get(term).map(|x| Figure(x, job.digits))),
        Value::SomeReals(numbers) => {
            optional(out, numbers.get(term).copied().flatten().map(|x| Figure(x, job.digits)))
        }
        Value::Errors(sizes) => optional(out, sizes.get(term).map(|x| Figure(x, job.error_digits()))),
        Value::Lists(lists) if let Some(numbers) = lists.get(term) => {
            in_quotes(out, |out| figures(out, job, numbers))
        }
        _ => Ok(()),
    }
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
