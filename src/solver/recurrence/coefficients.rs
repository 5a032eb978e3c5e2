//! The recurrence coefficients, the ζ chain and the canonical moments of the longest realizable prefix.

use super::prefix::realizable_prefix;
use crate::answer::{Recurrence, Verdict};
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::{Ends, Jacobi, Shape};
use crate::problem::Data;
use crate::scalar::{Arithmetic, Ball, Magnitude, Number, Real};
use crate::solver::exact::Classifier;
use crate::solver::ladder::{Task, climb};
use crate::solver::reading;
use crate::solver::settings::Settings;

pub(crate) fn recurrence(data: &Data, settings: &Settings) -> Result<Recurrence<Number>, Error> {
    let prefix = match realizable_prefix(data, settings)? {
        0 => return Ok(Recurrence::empty()),
        len if len == 1 || data.is_exact() => data.exactly(data.entries[..len].to_vec()),
        // Rounding has blurred the coefficients past the rank, and those of the fit stop there.
        len => fitted(&data.prefix(len), settings)?,
    };
    let (mut classifier, mut report) = (Classifier::new(&prefix, settings), Report::default());
    classifier.wanted = settings.format.bits();
    climb(&mut Coefficients(classifier), settings.format.bits() + 1, settings, &mut report)?
        .ok_or(Error::Undecided(report))
}

/// The exact moments of a fit to realizable rounded ones.
fn fitted(data: &Data, settings: &Settings) -> Result<Data, Error> {
    let mut fit = match reading::decompose(data, &settings.any_rule())? {
        Verdict::Cp(fit) => fit.measure,
        Verdict::Undecided(report) => return Err(Error::Undecided(report)),
        _ => return Err(Error::Undecided(Report::default())),
    };
    data.support.restore_ends(&mut fit.nodes, |end| settings.format.store_number(end));
    Ok(data.of_measure(&fit))
}

struct Coefficients<'a>(Classifier<'a>);

impl Task for Coefficients<'_> {
    type Output = Recurrence<Number>;

    fn attempt<F: Real>(&mut self, like: &F) -> Result<Self::Output, Halt> {
        let Classifier { data, settings, frame, .. } = self.0;
        let factored = self.0.factor(like)?;
        let matrix = frame.leave_matrix(&factored.found.jacobi, Ball::shifted);
        let ends = factored.ends.map(|end| end.shifted(frame.length));
        let [zeta, canonical] = chains(&matrix, &ends, factored.found.shape);
        let Jacobi { mut alpha, beta } = matrix;

        if !beta.iter().chain(&zeta).all(Ball::in_range) {
            return Err(Reason::Range.into());
        }
        let mut accuracy =
            beta.iter().chain(&zeta).chain(&canonical).map(Ball::accuracy).fold(f64::INFINITY, f64::min);
        for (k, alpha) in alpha.iter_mut().enumerate() {
            // A diagonal entry that may be zero counts its digits from an entry beside it.
            let beside = beta.get(k + 1).or(beta[1..].last()).map_or(Magnitude::ZERO, Ball::least);
            accuracy =
                accuracy.min(alpha.zero_if_unsure(beside.square_root(), data.support.straddles_zero()));
        }
        if !settings.fixed && accuracy < f64::from(settings.format.bits() + 1) {
            return Err(Reason::Digits.into());
        }
        if ![&alpha, &beta, &zeta, &canonical].into_iter().flatten().all(|x| settings.format.holds(&x.mid)) {
            return Err(Error::OutOfRange.into());
        }
        let found = Recurrence { realizable: data.entries.len(), alpha, beta, zeta, canonical };
        Ok(found.map(|x| settings.format.store(&x.mid)))
    }
}

/// ζ and the canonical moments. On the boundary they stop at the moment that has no margin, where the canonical moment
/// is 0 with ζ, or else 1.
fn chains<F: Real>(matrix: &Jacobi<Ball<F>>, ends: &Ends<Ball<F>>, shape: Shape) -> [Vec<Ball<F>>; 2] {
    let (Some(end), mut zeta) = (ends.iter().next(), matrix.zeta(ends)) else { return Default::default() };
    let (mut canonical, mut at_top) = (Vec::new(), false);
    if let Shape::Boundary { index: index @ 1.., at, .. } = shape {
        at_top = at.upper && ends.lower.is_some();
        zeta.truncate(index - usize::from(!at_top));
        zeta.resize(index, end.int(0));
    }
    if let Ends { lower: Some(lower), upper: Some(upper) } = ends {
        // ζₖ = (hi − lo)·(1 − pₖ₋₁)·pₖ.
        for zeta in &zeta {
            let share = canonical.last().map_or(end.int(1), |last| end.int(1) - last);
            canonical.push(zeta.over(&(upper.minus(lower) * share)));
        }
    }
    if let (true, Some(last)) = (at_top, canonical.last_mut()) {
        *last = end.int(1);
    }
    [zeta, canonical]
}
