//! The count of a run's outcomes: the exit status, and a file's last lines.

use std::collections::BTreeMap;

use bincp::Precision;
use bincp::front::Status;

use super::words::count;
use crate::job::{Form, Job, Verb};

#[derive(Default)]
pub struct Tally {
    statuses: [u64; Status::ALL.len()],
    /// By a rung's place on the ladder and its name.
    rungs: BTreeMap<(u8, &'static str), u64>,
}

impl Tally {
    pub fn count(&mut self, status: Status, rung: Option<Precision>) {
        self.statuses[status as usize] += 1;
        let rung = rung.map(|rung| match rung {
            Precision::Double => (0, "f64"),
            Precision::DoubleDouble => (1, "double-double"),
            Precision::Mpfr(_) => (2, "multiple precision"),
            _ => (3, "exact rationals"),
        });
        rung.into_iter().for_each(|rung| *self.rungs.entry(rung).or_default() += 1);
    }

    pub fn add(&mut self, other: &Self) {
        self.statuses.iter_mut().zip(other.statuses).for_each(|(sum, more)| *sum += more);
        other.rungs.iter().for_each(|(&rung, more)| *self.rungs.entry(rung).or_default() += more);
    }

    pub fn rows(&self) -> u64 {
        self.statuses.iter().sum()
    }

    pub fn of(&self, status: Status) -> u64 {
        self.statuses[status as usize]
    }

    pub fn exit_status(&self, job: &Job) -> u8 {
        let answered = self.of(Status::Cp)
            + self.of(Status::Copositive)
            + if job.verb == Verb::Nearest { self.of(Status::Limit) } else { 0 };
        if self.of(Status::Error) > 0 { 2 } else { u8::from(answered < self.rows()) }
    }

    pub fn summary(&self, job: &Job) -> String {
        let name = |status| match (status, job.form) {
            (Status::Cp, _) if matches!(job.verb, Verb::Nearest | Verb::Fit) => "answered",
            (Status::Cp, Form::Moments) => "realizable",
            (Status::Cp, _) => "completely positive",
            (Status::Limit, _) => "only a limit",
            (Status::NotCp, Form::Moments) => "not realizable",
            (Status::NotCp, _) => "not completely positive",
            (Status::Copositive, _) => "copositive",
            (Status::NotCopositive, _) => "not copositive",
            (Status::Undecided, _) => "undecided",
            (Status::Error, _) => "with bad input",
        };
        let present = Status::ALL.into_iter().filter(|&status| self.of(status) > 0);
        let statuses: Vec<_> =
            present.map(|status| format!("{} {}", self.of(status), name(status))).collect();
        let rungs: Vec<_> = self.rungs.iter().map(|((_, name), rows)| format!("{rows} in {name}")).collect();
        let precision = if rungs.is_empty() {
            String::new()
        } else {
            format!("Precision needed: {}.\n", rungs.join(", "))
        };
        format!("{}: {}.\n{precision}", count(self.rows(), "problem"), statuses.join(", "))
    }
}
