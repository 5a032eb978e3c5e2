//! The [margins](crate::hankel::clearance) of a rounded problem, in whichever basis it has.

use super::rounded::levels;
use crate::algo::Measure;
use crate::error::{Error, Halt, Report};
use crate::hankel::{CLEARANCE_SPACE, Clearance, Jacobi, Variables, clearance};
use crate::list::IntoVec;
use crate::problem::Kind;
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, InBasis, Posed};

/// Whether every margin of rounded `data` is clear. In another basis, the tolerance is relative to the scales of their `fit`.
pub(crate) fn are_clear(data: &Posed, fit: &Measure<Number>, settings: &Settings) -> Result<bool, Error> {
    let mut task = Judgement { data, fit, settings };
    let bits = settings.format.bits() + GUARD_BITS;
    Ok(climb(&mut task, bits, settings, &mut Report::default())? == Some(true))
}

struct Judgement<'a> {
    data: &'a Posed<'a>,
    fit: &'a Measure<Number>,
    settings: &'a Settings,
}

impl Task for Judgement<'_> {
    type Output = bool;

    fn budget(&self) -> Budget {
        Budget::for_range()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<bool, Halt> {
        let row = RoundedRow::new(self.data, self.fit, rung.zero());
        let matrix = row.basis.matrix(self.settings)?;
        Ok(row.clearance(&matrix).count == self.data.entries.len() as f64)
    }
}

/// Rounded entries on one rung, and how far the tolerance lets each move.
pub(crate) struct RoundedRow<F> {
    pub basis: InBasis<F>,
    pub changes: Vec<Wide<F>>,
    /// In their own basis the entries are exact, and this is the tolerance on the coefficients.
    own_tolerance: Option<Wide<F>>,
}

impl<F: Real> RoundedRow<F> {
    pub fn new(data: &Posed, fit: &Measure<Number>, like: &F) -> Self {
        // The tolerance on a mean can bring either end nearer.
        let narrowed = data.origin().map(|origin| data.widened(&Number::from(0).minus(&origin.error)));
        let data = narrowed.as_ref().unwrap_or(data);
        let wide = |number: &Number| Wide::rounded(number, like);
        let basis = InBasis::new(data, like);
        let tolerance = wide(&data.tolerance);
        let is_own = data.kind() == Some(&Kind::Own);
        let scales = match data.basis {
            _ if is_own => vec![tolerance.int(0); data.entries.len()],
            Some(_) => basis.scales(&fit.to_wide(like)),
            None => {
                levels(data, Frame::default()).into_iter().map(|level| Wide::two_to(level, like)).into_vec()
            }
        };
        let changes = scales.into_iter().map(|scale| scale * &tolerance).into_vec();
        Self { basis, changes, own_tolerance: is_own.then_some(tolerance) }
    }

    /// For a row in its own basis, how far each coefficient of its `matrix` may move: a β beside itself, and an α beside the entries
    /// of its row.
    pub fn own_changes(&self, matrix: &Jacobi<Wide<F>>) -> Option<Vec<Wide<F>>> {
        let tolerance = self.own_tolerance.as_ref()?;
        let Jacobi { alpha, beta } = matrix;
        let beside =
            |k: usize| beta.get(k.max(1)).map_or(tolerance.int(0), |beta| beta.absolute().square_root());
        let size = |j: usize| match j % 2 {
            0 => beta[j / 2].absolute(),
            _ => alpha[j / 2].absolute() + beside(j / 2),
        };
        Some((0..alpha.len() + beta.len()).map(|j| size(j) * tolerance).into_vec())
    }

    /// Judges the moments that a leading part of the row's `matrix` rests on.
    pub fn clearance(&self, matrix: &Jacobi<Wide<F>>) -> Clearance<f64> {
        let Jacobi { alpha, beta } = matrix;
        let Some(mass) = beta.first() else { return Clearance::all(0, &0.0) };
        let len = alpha.len() + beta.len();
        let own_changes = self.own_changes(matrix);
        let (variables, changes) = match &own_changes {
            Some(changes) => (Variables::Coefficients, &changes[..]),
            None => (Variables::Modified(&self.basis.monic), &self.changes[..len]),
        };
        let mut space = vec![mass.clone(); CLEARANCE_SPACE * len];
        let found = clearance(alpha, beta, &self.basis.ends, variables, changes, &mut space);
        Clearance { count: found.count.in_units(0).convert(&0.0), is_at_top: found.is_at_top }
    }
}
