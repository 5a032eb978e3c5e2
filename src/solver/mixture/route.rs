//! The way to a mixture: the histogram's own terms if it has any, or else an ascent; and more ascents if a rank binds.

use super::ascent::ascend;
use super::figures::Figures;
use crate::algo::Measure;
use crate::algo::fit::{Law, seeds};
use crate::answer::Mixture;
use crate::error::Error;
use crate::error::limits::{MAX_FIT_WORK, MAX_TRIALS};
use crate::list::IntoVec;
use crate::problem::{Observations, Rank};
use crate::scalar::Number;
use crate::solver::decompose::reading;
use crate::solver::decompose::rounded::rules_out;
use crate::solver::nearest::starts::{slope_of, starts};
use crate::solver::options::Settings;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn fit(
    observations: &Observations,
    rank: Rank,
    settings: &Settings,
) -> Result<Mixture<Number>, Error> {
    if rank == Rank::AtMost(0) {
        return Err(Error::BadRank);
    }
    let cells = observations.cells.len() as u64;
    let most_places = (MAX_FIT_WORK / cells).isqrt() as usize;
    if seeds(&observations.kernel, &observations.cells).len() > most_places {
        return Err(Error::TooMany {
            what: "places for a term among so many different rows",
            limit: most_places,
        });
    }
    let best = greatest(observations, settings)?;
    let terms = best.decomposition.rank();
    let criterion: fn(&Mixture<Number>) -> &Number = match rank {
        Rank::AtMost(rank) if rank < terms => {
            return with_entries(limited(observations, rank, &[&best], settings)?, observations, settings);
        }
        Rank::Any | Rank::AtMost(_) => return Ok(best),
        Rank::Aic => Mixture::aic,
        Rank::Bic => Mixture::bic,
    };
    // From the most terms down, since a mixture with one term more is the best start.
    let mut ranks = vec![best];
    for rank in (1..terms).rev() {
        let longer = [&ranks[0], &ranks[ranks.len() - 1]];
        let mixture = limited(observations, rank, &longer[..ranks.len().min(2)], settings)?;
        ranks.push(mixture);
    }
    ranks.reverse();
    // A local maximum may be worse than one with fewer terms.
    for place in 1..terms - 1 {
        if ranks[place - 1].log_likelihood > ranks[place].log_likelihood {
            ranks[place] = Mixture { is_local: true, ..ranks[place - 1].clone() };
        }
    }
    let chosen = ranks
        .iter()
        .fold(&ranks[0], |chosen, next| if criterion(next) < criterion(chosen) { next } else { chosen });
    let chosen = with_entries(chosen.clone(), observations, settings)?;
    let ranks = ranks
        .into_iter()
        .map(|each| Mixture { entries: Vec::new(), posterior: Vec::new(), ..each })
        .into_vec();
    Ok(Mixture { ranks, ..chosen })
}

/// The best mixture of this `rank` that is found from `longer` ones. Their terms are merged in the natural variable, in which a distance
/// costs the same likelihood everywhere.
#[cfg_attr(not(debug_assertions), inline)]
fn limited(
    observations: &Observations,
    rank: usize,
    longer: &[&Mixture<Number>],
    settings: &Settings,
) -> Result<Mixture<Number>, Error> {
    let kernel = &observations.kernel;
    let as_fitted = if kernel.is_binomial() { slope_of } else { Number::clone };
    let moved = |rule: &Measure<Number>, by: &dyn Fn(&Number) -> f64| {
        Measure::finite(rule.nodes.iter().map(|node| by(node).into()).into_vec(), rule.weights.clone())
    };
    let mut all = Vec::new();
    for mixture in longer.iter().filter(|mixture| mixture.decomposition.rank() >= rank) {
        let natural = moved(&mixture.decomposition.measure, &|node| kernel.natural(as_fitted(node).to_f64()));
        let found = starts(&natural, rank, observations.cells.len(), settings)?;
        all.extend(found.iter().map(|start| moved(start, &|place| kernel.node_at(place.to_f64()))));
    }
    // A merged node can round to an end, where most cells have no chance. One node inside gives a chance to every cell.
    for start in
        all.iter_mut().filter(|start| start.nodes.iter().all(|node| node.is_zero() || !node.is_finite()))
    {
        start.nodes[0] = start.nodes[0].to_f64().clamp(f64::EPSILON, f64::EPSILON.recip()).into();
    }
    if let Law::Poisson(exposures) = kernel {
        // Merging rates that are many decades apart can leave the largest exposure no chance at all. No count is above this mean.
        let most_rate = MAX_TRIALS as f64 / exposures.iter().map(Number::to_f64).fold(0.0, f64::max);
        for least in all
            .iter_mut()
            .filter_map(|start| start.nodes.iter_mut().min_by(|a, b| a.to_f64().total_cmp(&b.to_f64())))
        {
            *least = least.to_f64().min(most_rate).into();
        }
    }
    // One term's log-likelihood is concave in its node.
    Ok(Mixture { is_local: rank > 1, ..ascend(observations, all, true, settings)? })
}

/// Gives a mixture of limited rank the figures of each row.
#[cfg_attr(not(debug_assertions), inline)]
fn with_entries(
    mixture: Mixture<Number>,
    observations: &Observations,
    settings: &Settings,
) -> Result<Mixture<Number>, Error> {
    if !mixture.entries.is_empty() {
        return Ok(mixture);
    }
    let terms = mixture.decomposition.clone();
    match (Figures { observations, terms, is_limited: true, has_entries: true, settings }).find()? {
        Some(whole) => Ok(Mixture { is_local: mixture.is_local, ..whole }),
        None => Err(Error::Undecided(mixture.decomposition.report)),
    }
}

#[cfg_attr(not(debug_assertions), inline)]
fn greatest(observations: &Observations, settings: &Settings) -> Result<Mixture<Number>, Error> {
    // A histogram that is a mixture has many maxima, or one that an ascent would only approach.
    if let Some(data) = observations.tensor.as_ref().filter(|data| !rules_out(data)) {
        let suits = Settings::bits_for(data) <= settings.format.bits();
        if suits
            && let Some(terms) = reading::decompose(&data.into(), settings)?.into_cp()
            && let Some(mixture) =
                (Figures { observations, terms, is_limited: false, has_entries: true, settings }).find()?
        {
            return Ok(mixture);
        }
    }
    ascend(observations, vec![Measure::default()], false, settings)
}
