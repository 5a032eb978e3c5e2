//! The condition number of a problem's terms.
//!
//! It is the greatest relative [response](crate::algo::sensitivity) of a node or a weight to relative changes of the entries.

use super::uncertainty::atoms;
use crate::algo::sensitivity::{Atom, Rows, responses};
use crate::answer::Decomposition;
use crate::error::{Error, Halt};
use crate::list::IntoVec;
use crate::scalar::{Format, Number, Real, Wide};
use crate::solver::ladder::{Budget, Rung, Task, climb_to_output};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

/// The rung that found the terms had more bits than their condition number, unless it was spared the work by a zero pivot. If this many
/// times its bits do not show that number, the terms are not distinct as they are stored.
const MOST_BITS_FACTOR: u32 = 4;

/// The logarithm to base 2 of the condition number, for `terms` that are stored in `format`.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn condition_bits(
    data: &Posed,
    terms: &Decomposition<Number>,
    format: Format,
    settings: &Settings,
) -> Result<f64, Error> {
    climb_to_output(&mut Condition { data, terms, format }, 0, settings)
}

struct Condition<'a> {
    data: &'a Posed<'a>,
    terms: &'a Decomposition<Number>,
    format: Format,
}

impl Task for Condition<'_> {
    type Output = f64;

    fn budget(&self) -> Budget {
        let found_in = self.terms.report.precision.bits().unwrap_or_default();
        Budget::bits(MOST_BITS_FACTOR * found_in.max(self.format.working().bits()))
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<f64, Halt> {
        let like = rung.zero();
        let Self { data, terms, format } = *self;
        let atoms = atoms(data, terms, format, like);
        let excess = terms.excess().iter().map(|excess| Wide::rounded(excess, like)).into_vec();
        let step = |done, total| Ok(rung.step("uncertainty", done, total)?);
        let found = responses(&atoms, &excess, data.entries.len(), Rows::Relative, like, &step)?;

        // Where the terms of a moment can cancel, a node next to 0 is known only as well as the others.
        let widest = atoms.iter().map(|atom| atom.node.log2_size()).fold(f64::NEG_INFINITY, f64::max);
        let size = |Atom { node, complement, .. }: &Atom<F>| match complement {
            Some(complement) => node.log2_size().min(complement.log2_size()),
            None if data.support.straddles_zero() => widest,
            None => node.log2_size(),
        };
        let mut bits = 0.0;
        for (atom, [node, weight]) in atoms.iter().zip(&found.atoms) {
            bits = f64::max(bits, weight.largest_change(like).log2_size() - atom.weight.log2_size());
            if size(atom).is_finite() {
                bits = f64::max(bits, node.largest_change(like).log2_size() - size(atom));
            }
        }
        Ok(bits)
    }
}
