//! Rows that the lanes cannot work on: those in MPFR's types, and the extension of any that is wider than a double.

use super::alone::{Settled, pairs};
use super::options::Batch;
use super::route::Route;
use super::wide_direct;
use crate::algo::closure::{Family, LEAST_MOMENTS};
use crate::answer::{Outcome, Verdict};
use crate::error::Error;
use crate::problem::{Data, Form};
use crate::scalar::{Format, Number};
use crate::solver::{Posed, Settings, extended};

pub(super) struct WideRow<'a> {
    route: &'a Route<'a>,
    data: Result<Data, Error>,
    /// That of the answer.
    format: Format,
}

impl<'a> WideRow<'a> {
    /// For `moments` of a type with this `format`, the finest of which has so many `bits`.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn new(batch: &Batch, route: &'a Route, moments: Vec<Number>, format: Format, bits: u32) -> Self {
        let epsilons = batch.default_epsilons(route.job.direct.is_some(), format);
        let default = || Number::from(epsilons).shifted(1 - i64::from(bits));
        let tolerance = batch.tolerance.map_or_else(default, Number::from);
        let data = route.row.data(moments.into_iter(), Form::Moments, tolerance);
        if format == Format::RunTime {
            let needed = data.as_ref().map_or(0, |data| Settings::bits_for(data) + 1);
            return Self { route, data, format: Format::Mpfr(bits.max(needed).max(format.bits())) };
        }
        Self { route, data, format }
    }

    pub fn bits(&self) -> u32 {
        self.format.bits()
    }

    /// The row's own rule, of at most `room` nodes. `None` for double-doubles, which get theirs on the lanes.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn ordinary(&self, room: usize) -> Option<Settled> {
        if self.format.is_hardware() {
            return None;
        }
        let Route { job, row } = self.route;
        let data = match &self.data {
            Ok(data) => data,
            Err(error) => return Some(row.failure(error)),
        };
        let settled = match job.direct {
            Some(empty_below) => wide_direct::directly(data, job.member, empty_below, self.format),
            None => row.on_ladder(Ok(data.clone()), self.format, room, false),
        };
        settled.or_else(|| Some(wide_direct::mass_alone(data, self.format)))
    }

    /// The extended rule of the longest prefix that is inside its cone. A row that has an ordinary rule for all its moments is on a
    /// rank boundary, unless that prefix is all of it. `None` leaves the ordinary rule.
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn extended(&self, family: Family, nodes: usize, is_realized: bool) -> Option<Settled> {
        let Route { job, row } = self.route;
        let data =
            self.data.as_ref().ok().filter(|data| data.entries[0] > job.direct.unwrap_or_default().into())?;
        let shortest = if is_realized { job.len } else { LEAST_MOMENTS };
        for len in (shortest..=job.len).rev() {
            let verdict = row.settings(self.format).and_then(|settings| {
                let settings = Settings { family: Some(family), nodes: Some(nodes), ..settings };
                extended(&Posed::from(data.prefix(len)), &settings)
            });
            match verdict {
                Ok(Verdict::Cp(terms)) if terms.rank() == nodes && !terms.is_unique() => {
                    return Some((
                        if len == job.len { Outcome::Realized } else { Outcome::Truncated },
                        pairs(terms),
                    ));
                }
                // The ordinary rule would claim a rank boundary.
                Ok(Verdict::Undecided(_)) if is_realized => return Some((Outcome::Undecided, Vec::new())),
                Ok(_) => {}
                Err(error) => return Some(row.failure(&error)),
            }
        }
        None
    }
}
