//! One JSON object a problem. Numbers are written here and not by a serializer, which would hold them in `f64`.

use std::fmt::{self, Write};

use bincp::Number;
use bincp::front::{Fields, Key, Status, Value};

use super::values::{figures, heights, list, nullable, tolerance};
use crate::escape::is_unsafe;
use crate::figure::{AllDigits, Figure, Real};
use crate::job::Job;
use crate::read::Row;

/// What is said of the best mixture of each rank, after that rank.
const OF_EACH_RANK: [Key; 8] =
    [Key::LogLikelihood, Key::Deviance, Key::Aic, Key::Bic, Key::Gap, Key::Nodes, Key::Weights, Key::Local];

pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, fields: &Fields<T>) -> fmt::Result {
    for (name, field) in fields.iter() {
        match (name, field) {
            (Key::Status, Value::Name(status)) => open(out, row, status)?,
            (_, Value::Climbs([])) => {}
            _ => value(key(out, name.name()), job, field)?,
        }
    }
    out.write_str("}\n")
}

pub fn error(out: &mut String, row: &Row, message: &str) -> fmt::Result {
    open(out, row, Status::Error.name())?;
    write!(key(out, "line"), "{}", row.line)?;
    string(key(out, "message"), message)?;
    out.write_str("}\n")
}

fn open(out: &mut String, row: &Row, status: &str) -> fmt::Result {
    out.extend(["{\"status\":\"", status, "\""]);
    row.label.as_ref().map_or(Ok(()), |label| string(key(out, "label"), label))
}

/// One value as JSON. A list in a CSV cell is written in the same way.
pub fn value<T: Real>(out: &mut String, job: &Job, value: &Value<T>) -> fmt::Result {
    let real = |out: &mut String, real: &Option<&T>| nullable(out, real.map(|real| Figure(real, job.digits)));
    let error = |out: &mut String, error: &T| write!(out, "{}", Figure(error, job.error_digits()));
    match value {
        Value::Name(name) => ["\"", name, "\""].into_iter().try_for_each(|part| out.write_str(part)),
        Value::Flag(flag) => out.write_str(if *flag { "true" } else { "false" }),
        Value::Count(count) => nullable(out, *count),
        Value::Real(number) => real(out, number),
        Value::Reals(numbers) => figures(out, job, numbers),
        Value::SomeReals(numbers) => list(out, numbers, real),
        Value::Lists(lists) => list(out, lists, |out, numbers| figures(out, job, numbers)),
        Value::Error(size) => error(out, size),
        Value::Errors(sizes) => list(out, *sizes, error),
        Value::ErrorLists(lists) => list(out, lists, |out, sizes| list(out, *sizes, error)),
        Value::Doubles(values) => heights(out, job, values),
        Value::Tolerance(size) => tolerance(out, size),
        Value::Fraction(fraction) => nullable(out, fraction.map(|fraction| format!("\"{fraction}\""))),
        Value::Fractions(numbers) => fractions(out, numbers),
        Value::Bound(decimal) => write!(out, "{}", AllDigits(decimal)),
        Value::Witness(witness, coefficients) => {
            out.push_str("{\"factor\":");
            fractions(out, witness.factor())?;
            fractions(key(out, "q"), witness.q())?;
            if !coefficients.is_empty() {
                fractions(key(out, "coefficients"), coefficients)?;
            }
            out.write_char('}')
        }
        Value::Climbs(climbs) => list(out, *climbs, |out, (precision, reason)| {
            write!(out, "{{\"precision\":\"{}\"", precision.name())?;
            nullable(key(out, "bits"), precision.bits())?;
            write!(key(out, "reason"), "\"{reason}\"}}")
        }),
        Value::Answers(answers) => list(out, answers, |out, fields| of_rank(out, job, fields)),
    }
}

fn of_rank<T: Real>(out: &mut String, job: &Job, fields: &Fields<T>) -> fmt::Result {
    out.push_str("{\"rank\":");
    fields.get(Key::Rank).map_or(Ok(()), |rank| value(out, job, rank))?;
    for name in OF_EACH_RANK {
        fields.get(name).map_or(Ok(()), |field| value(key(out, name.name()), job, field))?;
    }
    out.write_char('}')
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
