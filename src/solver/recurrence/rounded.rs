//! The coefficients that rounded moments determine: their own, each with its error, for as long as it keeps one digit.

use super::coefficients::{chains, publish};
use crate::algo::Measure;
use crate::answer::Recurrence;
use crate::error::Halt;
use crate::hankel::{Clearance, Jacobi, Shape, drifting_matrix, leaves_a_digit};
use crate::scalar::{Arithmetic, Ball, Magnitude, Number, Proving, Real, Wide};
use crate::solver::decompose::margins::RoundedRow;
use crate::solver::ladder::{Budget, Rung, Task};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

pub(super) struct RoundedCoefficients<'a> {
    /// Realizable within the tolerance.
    pub data: &'a Posed<'a>,
    /// For entries in another basis, the rule whose scales they have.
    pub fit: Measure<Number>,
    pub settings: &'a Settings,
}

impl Task for RoundedCoefficients<'_> {
    type Output = Recurrence<Number>;

    fn budget(&self) -> Budget {
        Budget::for_range()
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, settings, .. } = &*self;
        let wide = |number: &Number| Wide::rounded(number, like);
        let row = RoundedRow::new(data, &self.fit, like);
        let step = |k| rung.step("factorization", k, data.entries.len());
        let mut matrix = drifting_matrix(&row.basis.entries, &row.basis.monic, &row.changes, &step)?;
        let centres = matrix.map(|x| Wide::from(x.mid.clone()));
        let clear = row.clearance(&centres);
        for (j, change) in row.own_changes(&centres).iter().flatten().enumerate() {
            let coefficient = &mut [&mut matrix.beta, &mut matrix.alpha][j % 2][j / 2];
            coefficient.radius = coefficient.radius + change.magnitude();
        }
        if let Some(origin) = data.origin() {
            let mean =
                Ball::exact(like.clone()).lift(&origin.mean, 0).widened(wide(&origin.error).magnitude());
            matrix.alpha.iter_mut().for_each(|alpha| *alpha += &mean);
        }

        let ends = data.given().support.0.map(|end| Ball::exact(like.clone()).lift(end, 0));
        let [mut zeta, mut canonical] = chains(&matrix, &ends, Shape::Interior);
        cut_chains(&mut zeta, &mut canonical, &clear);
        cut_matrix(&mut matrix);
        publish(data, [matrix.alpha, matrix.beta, zeta, canonical], settings.format)
    }
}

/// The size of an entry of the symmetric matrix that is next to diagonal entry k.
fn beside<F: Real>(beta: &[Ball<F>], k: usize) -> Magnitude {
    beta.get(k.max(1)).map_or(Magnitude::ZERO, |beta| beta.mid.magnitude().square_root())
}

fn is_determined<F: Real>(x: &Ball<F>) -> bool {
    x.mid.positive() && leaves_a_digit(x.radius, x.mid.magnitude())
}

/// A diagonal entry may be zero, so it also counts its digits from an entry beside it.
fn cut_matrix<F: Real>(Jacobi { alpha, beta }: &mut Jacobi<Ball<F>>) {
    beta.truncate(beta.iter().take_while(|beta| is_determined(beta)).count());
    let has_digit = |&(k, alpha): &(usize, &Ball<F>)| {
        leaves_a_digit(alpha.radius, alpha.mid.magnitude().max(beside(beta, k)))
    };
    alpha.truncate(alpha.iter().enumerate().take_while(has_digit).count());
    beta.truncate(alpha.len() + 1);
}

/// Where the data are plainly on the boundary, the chains end as those of exact moments do: with a canonical moment of 1,
/// or with a ζ of 0 that has its digit counted from the one before.
fn cut_chains<F: Real>(zeta: &mut Vec<Ball<F>>, canonical: &mut Vec<Ball<F>>, clear: &Clearance<f64>) {
    let settle = |x: &mut Ball<F>, at: i32| *x = x.int(at).widened(x.minus(&x.int(at)).most());
    // The mass has no link.
    let clear_links = (clear.count as usize).saturating_sub(1);
    let has_digit =
        |j: usize| zeta.get(j).is_some_and(is_determined) && canonical.get(j).is_none_or(is_determined);
    let mut count = (0..clear_links).take_while(|&j| has_digit(j)).count();
    let is_on_boundary = count == clear_links;
    if is_on_boundary && clear.is_at_top && has_digit(count) {
        settle(&mut canonical[count], 1);
        count += 1;
    } else if let Some(last) = zeta.get(count).filter(|_| is_on_boundary && !clear.is_at_top)
        && zeta[..count].last().is_none_or(|before| leaves_a_digit(last.most(), before.mid.magnitude()))
        && canonical.get(count).is_none_or(|p| leaves_a_digit(p.most(), Magnitude::two_to(0)))
    {
        zeta.get_mut(count).into_iter().chain(canonical.get_mut(count)).for_each(|x| settle(x, 0));
        count += 1;
    }
    zeta.truncate(count);
    canonical.truncate(count);
}
