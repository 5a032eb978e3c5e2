//! The recurrence coefficients, the ζ chain and the canonical moments of exact moments that are realizable.

use crate::answer::Recurrence;
use crate::error::{Error, Halt, Reason};
use crate::hankel::chain::to_canonical;
use crate::hankel::{Ends, Jacobi, Shape};
use crate::problem::Data;
use crate::scalar::{Arithmetic, Ball, Format, Magnitude, Number, Real, Wide};
use crate::solver::decompose::exact::Classifier;
use crate::solver::ladder::{Budget, Rung, Task};

pub(super) struct Coefficients<'a>(pub Classifier<'a>);

impl Task for Coefficients<'_> {
    type Output = Recurrence<Number>;

    fn budget(&self) -> Budget {
        self.0.budget()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Classifier { data, settings, .. } = self.0;
        let frame = data.frame;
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
        publish(data, [alpha, beta, zeta, canonical], settings.format)
    }
}

/// Rounds α, β, ζ and the canonical moments to `format`. For rounded data, their radii are their errors.
pub(super) fn publish<F: Real>(
    data: &Data,
    lists: [Vec<Ball<F>>; 4],
    format: Format,
) -> Result<Recurrence<Number>, Halt> {
    if !lists.iter().flatten().all(|x| format.holds(&x.mid)) {
        return Err(Error::OutOfRange.into());
    }
    let mut found = Recurrence { realizable: data.entries.len(), ..Recurrence::empty() };
    for ((list, values), errors) in lists.iter().zip(&mut found.values).zip(&mut found.errors) {
        for x in list {
            values.push(format.store(&x.mid));
            errors.push(if data.is_exact() {
                0.into()
            } else {
                format.store_error(&Wide::from(x.radius).to_number())?
            });
        }
    }
    Ok(found)
}

/// ζ and the canonical moments. On the boundary they stop at the moment that has no margin, where the canonical moment
/// is 0 with ζ, or else 1.
pub(super) fn chains<F: Real>(
    matrix: &Jacobi<Ball<F>>,
    ends: &Ends<Ball<F>>,
    shape: Shape,
) -> [Vec<Ball<F>>; 2] {
    let Some(end) = ends.iter().next() else { return Default::default() };
    let mut zeta = matrix.zeta(ends);
    let mut canonical = Vec::new();
    let mut at_top = false;
    if let Shape::Boundary { index: index @ 1.., at, .. } = shape {
        at_top = at.upper && ends.lower.is_some();
        zeta.truncate(index - usize::from(!at_top));
        zeta.resize(index, end.int(0));
    }
    if let Some(width) = ends.width() {
        canonical.clone_from(&zeta);
        to_canonical(&mut canonical, &width);
    }
    if let (true, Some(last)) = (at_top, canonical.last_mut()) {
        *last = end.int(1);
    }
    [zeta, canonical]
}
