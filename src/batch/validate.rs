//! Checks a batch's options, and makes the route that they ask for.

use super::alone::Alone;
use super::job::Job;
use super::options::{Batch, Extension, Mode};
use super::route::Route;
use crate::error::Error;
use crate::problem::{DEFAULT_EPSILONS, SIMULATION_TOLERANCE};
use crate::scalar::Format;
use crate::solver::{RESERVED_EPSILONS, Rule};

impl Batch {
    #[inline(always)]
    pub(super) fn chooses_moments(&self) -> bool {
        self.nodes.is_some() || self.extension.is_some() || self.rule.is_named()
    }

    /// How many leading moments of a row its rule needs, or `None` if they must be continued.
    pub(super) fn needed(&self) -> Result<Option<usize>, Error> {
        if !self.chooses_moments() {
            return Ok(Some(self.len));
        } else if self.rule.is_estimate() {
            return Err(Error::NotForThisRule { what: "a batch" });
        }
        self.rule.needed(
            self.extension.map(|extension| extension.family),
            self.nodes,
            [self.len, 0],
            &self.bounds.ends,
        )
    }

    /// The route of the moments that the rule needs, and the extension if they must be continued.
    pub(super) fn chosen_route(&self, format: Format) -> Result<(Route<'_>, Option<Extension>), Error> {
        let mode = if self.extension.is_some() { Mode::Direct } else { self.mode };
        Ok(match self.needed()? {
            Some(needed) => (self.route(needed, self.rule, mode, format)?, None),
            None => (self.route(self.len, Rule::Auto, mode, format)?, self.extension),
        })
    }

    /// The way of the first `len` moments of each row to this `rule`.
    #[inline(always)]
    pub(super) fn route(
        &self,
        len: usize,
        rule: Rule,
        mode: Mode,
        format: Format,
    ) -> Result<Route<'_>, Error> {
        let row = Alone {
            support: self.support.as_ref(),
            rule,
            fallback: self.fallback,
            watch: &self.watch,
            is_interrupted: false.into(),
        };
        Ok(Route { job: self.job(len, rule, mode, format)?, row })
    }

    #[inline(always)]
    fn job(&self, len: usize, rule: Rule, mode: Mode, format: Format) -> Result<Job<'_>, Error> {
        let is_direct = mode == Mode::Direct;
        let tolerance = self.tolerance.unwrap_or(self.default_epsilons(is_direct, format) * format.epsilon());
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::BadTolerance);
        }
        let least = f64::from(2 * RESERVED_EPSILONS * self.len as u32) * format.epsilon();
        if (is_direct || tolerance != 0.0) && tolerance < least || is_direct && self.tolerance == Some(0.0) {
            return Err(Error::ToleranceTooFine);
        }
        if !(0.0..=f64::MAX).contains(&self.empty_below) {
            return Err(Error::BadEmptyBelow);
        }
        let member = rule.member(len - 1, &self.bounds.ends)?;
        let job = Job::new(len, member, &self.bounds, tolerance, self.instructions.arch());
        if is_direct && !self.bounds.is_held {
            return Err(Error::EndOutOfRange);
        }
        Ok(Job { format, direct: is_direct.then_some(self.empty_below), ..job })
    }

    /// The default tolerance, in the ε of `format`. A simulation's moments drift by as many roundings in a finer type as in doubles. An
    /// `f32` has no digits to spare for that.
    #[inline(always)]
    pub(super) fn default_epsilons(&self, is_direct: bool, format: Format) -> f64 {
        let usual = f64::from(DEFAULT_EPSILONS * self.len as u32);
        if is_direct && format != Format::Single {
            usual.max(SIMULATION_TOLERANCE / f64::EPSILON)
        } else {
            usual
        }
    }
}
