//! The standard errors of a nearest point's terms.
//!
//! With W the map that makes the entries' errors independent and of size 1, the terms move by `(W·J)⁺` times those. So a standard error is
//! the length of a [response](crate::algo::sensitivity).

use super::weighting::Weighting;
use crate::algo::scale::Scale;
use crate::algo::sensitivity::{Atom, Response, Rows, responses};
use crate::answer::{Decomposition, Uncertainty};
use crate::error::{Error, Halt};
use crate::list::IntoVec;
use crate::problem::Objective;
use crate::scalar::{Arithmetic, Floating, Number, Real, Wide};
use crate::solver::ladder::{Budget, Rung, Task, climb_to_output};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;
use crate::solver::publish::{atoms, check_terms, errors_budget, errors_of};

/// A kept entry counts as one whose relative error is this many bits below any other's. What that adds to a variance is below the digits of
/// a first order.
const KEPT_BITS: i64 = 24;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn standard_errors(
    data: &Posed,
    objective: &Objective,
    terms: &Decomposition<Number>,
    settings: &Settings,
) -> Result<Uncertainty<Number>, Error> {
    data.require_powers("standard_errors")?;
    let weighting = Weighting::new(data, objective, settings)?;
    if !weighting.has_errors() {
        return Err(Error::WrongLength { name: "errors", expected: data.entries.len(), found: 0 });
    }
    check_terms(data, terms)?;
    let mut task = StandardErrors { data, weighting, kept: &objective.kept, terms, settings };
    climb_to_output(&mut task, 0, settings)
}

struct StandardErrors<'a> {
    data: &'a Posed<'a>,
    weighting: Weighting<'a>,
    kept: &'a [usize],
    terms: &'a Decomposition<Number>,
    settings: &'a Settings,
}

impl StandardErrors<'_> {
    /// The inverse of each entry's error. A kept entry's own error bar plays no part.
    fn scales<F: Real>(&self, like: &F) -> Vec<Wide<F>> {
        let entries = self.data.wide_entries(like);
        let mut scales = self.weighting.scales(&entries);
        if self.kept.is_empty() {
            return scales;
        }
        let sizes = self.weighting.relative_scale(like).of(&entries);
        let free = (0..entries.len()).filter(|k| !self.kept.contains(k));
        let sharpest = free.map(|k| sizes[k].times(&scales[k])).reduce(Wide::larger);
        // If every entry is kept, they have the precision of the answer. Free entries that are smaller than their errors count as
        // having a relative error of 1.
        let one = sizes[0].int(1);
        let sharpest =
            sharpest.unwrap_or_else(|| one.shifted(self.settings.format.bits().into())).larger(one);
        for &k in self.kept {
            scales[k] = sharpest.over(&sizes[k]).shifted(KEPT_BITS);
        }
        scales
    }
}

impl Task for StandardErrors<'_> {
    type Output = Uncertainty<Number>;

    fn budget(&self) -> Budget {
        errors_budget(self.settings)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, kept, terms, settings, .. } = *self;
        let scales = self.scales(like);
        let map = self.weighting.covariance.as_ref().map(|matrix| matrix.map(kept, like)).transpose()?;
        let whiten = |column: &[Wide<F>]| {
            let scaled = column.iter().zip(&scales).map(|(entry, scale)| entry.times(scale)).into_vec();
            let mapped = |row: &Vec<F>| {
                row.iter()
                    .zip(&scaled)
                    .fold(scaled[0].int(0), |sum, (factor, entry)| sum + Wide::from(factor.clone()) * entry)
            };
            map.as_ref().map(|rows| rows.iter().map(mapped).into_vec()).unwrap_or(scaled)
        };
        let held = |atom: Atom<F>| Atom { is_held: atom.is_at_end, ..atom };
        let atoms = atoms(data, terms, settings.format, like).into_iter().map(held).into_vec();
        let excess = terms.excess().iter().map(|excess| Wide::rounded(excess, like)).into_vec();
        let step = |done, total| Ok(rung.step("uncertainty", done, total)?);
        let found = responses(&atoms, &excess, data.entries.len(), Rows::Whitened(&whiten), like, &step)?;
        let error = |response: &Response<F>| settings.format.store_error(&response.length(like).to_number());
        Ok(errors_of(data, terms, &atoms, &found, &error)?)
    }
}
