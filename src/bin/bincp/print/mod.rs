//! Answers as text for a person, as JSON, or as CSV.

mod csv;
mod figure;
mod json;
mod summary;
mod tables;
mod text;
mod words;

use std::fmt::{self, Write};

pub use figure::{Real, brief, widen};
pub use summary::Tally;
pub use words::headline;

use crate::answer::{Answer, Status};
use crate::job::{Format, Job, Verb};
use crate::read::Row;

/// What comes before the first row.
pub fn preamble(job: &Job) -> String {
    if job.format == Format::Csv { csv::header(job) } else { String::new() }
}

pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, answer: &Answer<T>) {
    infallible(match job.format {
        Format::Text => text::answer(out, job, row, answer),
        Format::Json => json::answer(out, job, row, answer),
        Format::Csv => csv::answer(out, job, row, answer),
    });
}

pub fn error(out: &mut String, job: &Job, row: &Row, message: &str) {
    infallible(match job.format {
        Format::Text => text::error(out, job, row, message),
        Format::Json => json::error(out, row, message),
        Format::Csv => csv::error(out, job, row, message),
    });
}

/// Writing to a `String` cannot fail.
pub fn infallible(result: fmt::Result) {
    debug_assert!(result.is_ok());
}

/// `check` leaves the terms out, but for a limit, which they explain.
fn shows_terms<T>(job: &Job, answer: &Answer<T>) -> bool {
    job.verb != Verb::Check || answer.status() == Status::Limit
}

/// Whether a character would command a terminal, break a line, reorder the text around it, or spoil XML.
fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// The text with such characters spelled out.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    text.chars().for_each(|c| if is_unsafe(c) { safe.extend(c.escape_default()) } else { safe.push(c) });
    safe
}

/// `[a,b,c]`.
fn list<I>(
    out: &mut String,
    items: impl IntoIterator<Item = I>,
    write: impl Fn(&mut String, I) -> fmt::Result,
) -> fmt::Result {
    out.push('[');
    for (index, item) in items.into_iter().enumerate() {
        if index > 0 {
            out.push(',');
        }
        write(out, item)?;
    }
    out.write_char(']')
}

fn figures<T: Real>(out: &mut String, job: &Job, numbers: &[T]) -> fmt::Result {
    list(out, numbers, |out, number| write!(out, "{}", figure::Figure(number, job.digits)))
}

/// A tolerance, which may be far below the range of an `f64`.
fn tolerance(out: &mut String, tolerance: &bincp::Number) -> fmt::Result {
    match tolerance.to_f64() {
        near if near.is_normal() => write!(out, "{}", figure::Figure(&near, None)),
        _ if *tolerance == 0.into() => out.write_char('0'),
        _ => out.write_str(&brief(tolerance, f64::DIGITS as usize)),
    }
}
