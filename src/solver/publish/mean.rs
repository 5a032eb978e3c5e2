//! Moves a rounded mean within its tolerance, until central moments fit their support.
//!
//! An error in the mean moves both ends of the offsets the same way. All the means of a bracket are tried at once by moving each end
//! outward as far as any of them would. If nothing fits there, none of those means serves. A fit suggests the mean at which its outer nodes
//! come inside, but it may be too long for the support. Then the bracket is halved, and the half that still has a fit is kept.
//!
//! Where both halves have one, the witness at the middle decides. Raising the mean by s gives `factor·q²` the value
//! `W(s) = ∫ factor(x + s)·q(x)² dμ`. That is concave in s, since a factor is linear or `(x − a)·(b − x)`. So it can become positive only on
//! the side to which it rises.

use num_traits::clamp;

use crate::answer::{Answer, Decomposition, Verdict, Witness};
use crate::error::Error;
use crate::list::IntoVec;
use crate::scalar::{Number, Ratio, Sign};
use crate::solver::options::Settings;
use crate::solver::pose::{Origin, Posed};

/// A way from a problem to its verdict and its terms.
pub(crate) type Route = fn(&Posed, &Settings) -> Result<Answer, Error>;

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
    let search = Search { data, settings, route, takes_a_limit: verdict.witness().is_some() };
    let mut bracket = [origin.mean.minus(&origin.error), origin.mean.plus(&origin.error)];
    let Some(mut terms) = search.fit_within(&bracket)? else { return Ok(None) };
    // The bracket starts as the tolerance times the mean. After so many halvings it is the tolerance times the mean's last digit.
    for _ in 0..settings.format.bits() {
        let mean = clamp(&search.suggested(&origin.mean, &terms), &bracket[0], &bracket[1]).clone();
        let answer = search.at(&mean)?;
        if search.is_better(&answer) {
            return Ok(Some((mean, answer)));
        }
        let middle = middle_of(&bracket);
        let [least, most] = bracket;
        let halves = [[least, middle.clone()], [middle.clone(), most]];
        let mut fits = [search.fit_within(&halves[0])?, search.fit_within(&halves[1])?];
        let mut half = usize::from(fits[0].is_none());
        if fits.iter().all(Option::is_some) {
            match search.at(&middle)? {
                Verdict::NotCp(witness) => half = usize::from(search.rises(&witness)),
                answer if search.is_better(&answer) => return Ok(Some((middle, answer))),
                _ => {}
            }
        }
        let Some(fit) = fits[half].take() else { break };
        terms = fit;
        bracket = halves[half].clone();
    }
    Ok(None)
}

struct Search<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    route: Route,
    /// Whether a limit is better than the answer at the given mean.
    takes_a_limit: bool,
}

impl Search<'_> {
    fn at(&self, mean: &Number) -> Result<Answer, Error> {
        (self.route)(&self.data.with_mean(mean), self.settings)
    }

    fn is_better(&self, answer: &Answer) -> bool {
        answer.cp().is_some() || self.takes_a_limit && answer.limit().is_some()
    }

    /// A better answer on the support that all the means of the `bracket` cover together. Its nodes are offsets.
    fn fit_within(&self, bracket: &[Number; 2]) -> Result<Option<Decomposition<Number>>, Error> {
        let middle = middle_of(bracket);
        let centred = self.data.with_mean(&middle);
        let answer = (self.route)(&centred.widened(&bracket[1].minus(&middle)), self.settings)?;
        Ok(answer.cp().or(answer.limit()).filter(|_| self.is_better(&answer)).cloned())
    }

    /// The mean nearest to the `given` one at which these `terms` lie in the support. If they are too long, they overhang both ends alike.
    fn suggested(&self, given: &Number, terms: &Decomposition<Number>) -> Number {
        let support = &self.data.given().support;
        let offsets = [terms.nodes().first(), terms.nodes().last()];
        let means = [0, 1].map(|side| match (support.end(side), offsets[side]) {
            (end, Some(offset)) if end.is_finite() => end.minus(offset),
            (end, _) => end,
        });
        if means[0] <= means[1] { clamp(given, &means[0], &means[1]).clone() } else { middle_of(&means) }
    }

    /// Whether `W′ > 0`.
    fn rises(&self, witness: &Witness) -> bool {
        let derived = |(k, c): (usize, &Number)| Number::from(c.to_ratio() * Ratio::integer(k as i128));
        let factor = witness.factor.iter().enumerate().skip(1).map(derived).into_vec();
        !factor.is_empty() && Witness { factor, ..witness.clone() }.value(self.data).sign() == Sign::Positive
    }
}

fn middle_of([a, b]: &[Number; 2]) -> Number {
    a.plus(b).shifted(-1)
}
