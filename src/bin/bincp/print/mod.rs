//! Answers as text for a person, as JSON, or as CSV.

mod csv;
mod density;
mod digits;
mod json;
mod noise;
mod proofs;
mod summary;
mod tables;
mod text;
mod values;
mod words;

use std::fmt;

pub use digits::GLANCE_DIGITS;
pub use summary::Tally;
pub use values::are_whole;
pub use words::{headline, shortfall};

use bincp::front::{Answer, Fields};

use crate::advice::Advice;
use crate::figure::Real;
use crate::job::{Format, Job};
use crate::read::Row;

/// What comes before the first row.
pub fn preamble(job: &Job) -> String {
    if job.format == Format::Csv { csv::header(job) } else { String::new() }
}

/// The `advice` is for a person who is told "not CP".
pub fn answer<T: Real>(out: &mut String, job: &Job, row: &Row, answer: &Answer<T>, advice: Option<&Advice>) {
    infallible(match job.format {
        Format::Text => text::answer(out, job, row, answer, advice),
        Format::Json => json::answer(out, job, row, &Fields::of(answer, &job.request)),
        Format::Csv => csv::answer(out, job, row, &Fields::of(answer, &job.request)),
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
