//! The steps of a row of power moments.

use super::direct::{Inverted, Inverter};
use super::screen;
use super::search::{self, Search};
use super::settle::exactly;
use super::steps::{Found, Steps};
use crate::answer::{Decomposition, Verdict, Witness};
use crate::error::{Error, Report};
use crate::scalar::Number;
use crate::solver::decompose::refute;
use crate::solver::ladder::climb;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;
use crate::solver::publish;

/// From this order on, data that is proven to need every term is read exactly first, in O(d²). The search would
/// add the terms one by one, in O(d⁴), and its only gain is to put a node on an end.
pub(super) const EXACT_FIRST_ORDER: usize = 48;

pub(super) struct PowerSteps<'a> {
    inverter: Inverter<'a>,
    /// For a row that the lanes have failed to invert, or that is known to be near a rank boundary.
    /// Inverting it again, and climbing for a witness, would add two fifths to its cost.
    skips_inversion: bool,
}

impl<'a> PowerSteps<'a> {
    pub fn new(data: &'a Posed, settings: &'a Settings, skips_inversion: bool) -> Self {
        Self { inverter: Inverter { data, settings, needs_full_rank: false }, skips_inversion }
    }
}

impl Steps for PowerSteps<'_> {
    fn may_fit(&self) -> bool {
        !screen::rules_out(self.inverter.data)
    }

    fn invert_all(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        let found = self.invert(report)?;
        Ok(found.filter(|_| self.inverter.needs_full_rank))
    }

    fn invert(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        if self.skips_inversion {
            return Ok(None);
        }
        let settings = self.inverter.settings;
        *report = Report::default();
        Ok(climb(&mut self.inverter, settings.format.bits(), settings, report)?.map(
            |inverted| match inverted {
                Inverted::Terms(terms) => publish::verdict(*terms, report.clone()).into(),
                Inverted::Fit(measure) => Found::Fit(measure),
            },
        ))
    }

    fn refute(&mut self, _: &Report) -> Result<Option<Witness>, Error> {
        let Inverter { data, settings, .. } = self.inverter;
        refute::within_tolerance(
            data,
            &Settings { fixed: settings.fixed || self.skips_inversion, ..settings.clone() },
        )
    }

    fn search(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        let Inverter { data, settings, needs_full_rank } = self.inverter;
        if needs_full_rank
            && data.order() >= EXACT_FIRST_ORDER
            && let answer @ (Verdict::Cp(_) | Verdict::Limit(_)) = exactly(data, settings, report.clone())?
        {
            return Ok(Some(answer.into()));
        }
        Ok(match search::fewest_terms(data, settings, report)? {
            Search::Fit(measure) => Some(Found::Fit(measure)),
            Search::NoFit => None,
            Search::Undecided => Some(Verdict::Undecided(report.clone()).into()),
        })
    }

    /// The inversion takes no pivot that it does not need, and the search shortens its own fit.
    fn prune(&self, _: &mut Decomposition<Number>) -> Result<(), Error> {
        Ok(())
    }
}
