//! Moves a rounded mean within its tolerance, until central moments fit their support.
//!
//! An error in the mean moves both ends of the support the same way. A fit on a support that is wider at both ends only suggests where the
//! mean is: where its outer nodes come inside. That mean serves if the fit is the only one. Otherwise the witnesses lead from it.
//!
//! Raising the mean by s lowers both ends of the offsets by s. A witness `factor·q²` then has the value `W(s) = ∫ factor(x + s)·q(x)² dμ`,
//! which is concave in s, since a factor is linear or `(x − a)·(b − x)`. A mean that fits has `W ≥ 0`. So it lies on the side to which W
//! rises, and no nearer than Newton's step.

use crate::answer::{Answer, Verdict, Witness};
use crate::error::Error;
use crate::hankel::Ends;
use crate::list::IntoVec;
use crate::problem::Support;
use crate::scalar::{BigFloat, Number, Ratio, Sign, Wide};
use crate::solver::options::Settings;
use crate::solver::pose::{Origin, Posed};

/// A way from a problem to its verdict and its terms.
pub(crate) type Route = fn(&Posed, &Settings) -> Result<Answer, Error>;

/// The bracket is halved this many times for each bit of the answer, at most. A heavy node on an end must be placed to the
/// tolerance of its offset, which can be far below the mean's. Newton's steps do that, and need the halvings only to come near.
const HALVINGS_FOR_EACH_BIT: u32 = 2;

/// A mean within the tolerance at which `route` has a better answer than the `verdict` at the given one, and that answer.
pub(super) fn better_mean(
    data: &Posed,
    origin: &Origin,
    verdict: &Answer,
    settings: &Settings,
    route: Route,
) -> Result<Option<(Number, Answer)>, Error> {
    if !matches!(verdict, Verdict::NotCp(_) | Verdict::Limit(_)) {
        return Ok(None);
    }
    let is_better =
        |other: &Answer| other.cp().is_some() || other.limit().is_some() && verdict.witness().is_some();
    let wide = route(&data.widened(&origin.error), settings)?;
    let Some(terms) = wide.cp().or(wide.limit()).filter(|_| is_better(&wide)) else { return Ok(None) };
    let inward = |offset: &Number| data.support.nearest(offset).minus(offset);
    let outer = terms.nodes().first().into_iter().chain(terms.nodes().last().filter(|_| terms.rank() > 1));
    let suggested = outer.fold(origin.mean.clone(), |mean, offset| mean.plus(&inward(offset)));

    let allowed = Support(Ends {
        lower: Some(origin.mean.minus(&origin.error)),
        upper: Some(origin.mean.plus(&origin.error)),
    });
    let search = Search { data, settings, route };
    Ok(search
        .starting_at(allowed.nearest(&suggested).clone(), [0, 1].map(|side| allowed.end(side)))?
        .filter(|(_, other)| is_better(other)))
}

struct Search<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    route: Route,
}

impl Search<'_> {
    /// Goes from a `mean` to one in the `bracket` that has no witness. Each second step also halves what is left of the bracket.
    fn starting_at(
        &self,
        mut mean: Number,
        mut bracket: [Number; 2],
    ) -> Result<Option<(Number, Answer)>, Error> {
        let mut is_refuted = [false; 2];
        for round in 0..2 * HALVINGS_FOR_EACH_BIT * self.settings.format.bits() {
            let witness = match (self.route)(&self.data.with_mean(&mean), self.settings)? {
                Verdict::NotCp(witness) => witness,
                other => return Ok(Some((mean, other))),
            };
            let Some(step) = self.newton_step(&witness) else { break };
            let ahead = usize::from(step.sign() == Sign::Positive);
            is_refuted[ahead] |= mean == bracket[ahead];
            let target = mean.plus(&step);
            bracket[1 - ahead] = mean;
            is_refuted[1 - ahead] = true;
            mean = match bracket[0] < target && target < bracket[1] {
                false if is_refuted[ahead] => break,
                false => bracket[ahead].clone(),
                true if round % 2 == 1 => target.plus(&bracket[ahead]).shifted(-1),
                true => target,
            };
        }
        Ok(None)
    }

    /// `−W/W′`, rounded so that the means stay short. `None` if the mean makes no difference to the witness.
    fn newton_step(&self, witness: &Witness) -> Option<Number> {
        let derived = |(k, c): (usize, &Number)| Number::from(c.to_ratio() * Ratio::integer(k as i128));
        let factor = witness.factor.iter().enumerate().skip(1).map(derived).into_vec();
        if factor.is_empty() {
            return None;
        }
        let slope = Witness { factor, ..witness.clone() }.value(self.data);
        (slope.sign() != Sign::Zero).then(|| {
            let step = Number::from(-witness.value(self.data) / slope);
            Wide::rounded(&step, &BigFloat::zero(2 * self.settings.format.bits())).to_number()
        })
    }
}
