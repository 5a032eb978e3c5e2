//! Where to look for the best few terms, given the best of any number.
//!
//! The problem is not convex. Gauss's rule of the many terms has their first moments, and is usually the best start. The others
//! each cut the terms into runs of neighbours, and put one term at each run's centre of mass.

use crate::algo::Measure;
use crate::error::Error;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::options::Settings;
use crate::solver::sources::Gathered;

/// A node and its weight.
type Run = [Wide<f64>; 2];

/// The most ways of cutting that are tried: for a problem of up to [`SMALL`] rows, and for a larger one, where each takes long.
const MOST_CUTS: [usize; 2] = [24, 4];
const SMALL: usize = 512;

/// Rules with `rank` nodes, which is no more than the `rule` has, for a problem of so many `rows`.
pub(crate) fn starts(
    rule: &Measure<Number>,
    rank: usize,
    rows: usize,
    settings: &Settings,
) -> Result<Vec<Measure<Number>>, Error> {
    let terms = || rule.nodes.iter().zip(&rule.weights);
    let mut runs: Vec<Run> =
        terms().map(|(x, w)| [x, w].map(|number| Wide::rounded(number, &0.0))).into_vec();
    // The neighbours that lose the least variance become one, until all the ways to cut what is left are few enough.
    let cuts = loop {
        if let Some(cuts) = ways_to_cut(runs.len(), rank, MOST_CUTS[usize::from(rows > SMALL)]) {
            break cuts;
        }
        let loss = |i: &usize| {
            let [[x, v], [y, w]] = [&runs[*i], &runs[*i + 1]];
            (x.minus(y).squared() * v * w / v.plus(w)).log2_size()
        };
        let i = (0..runs.len() - 1).min_by(|a, b| loss(a).total_cmp(&loss(b))).unwrap_or(0);
        runs[i] = merged(&runs[i..i + 2]);
        runs.remove(i + 1);
    };
    let rule_of = |ends: Vec<usize>| {
        let parts = ends.windows(2).map(|part| merged(&runs[part[0]..part[1]]).map(|x| x.to_number()).into());
        let (nodes, weights) = parts.into_vecs();
        Measure::finite(nodes, weights)
    };
    let mut found: Vec<_> = cuts.into_iter().map(rule_of).into_vec();
    if rank > 1 {
        let rough = Settings { watch: settings.watch.clone(), ..Settings::new(Format::Double) };
        let mut gathered = Gathered::new(rank, &rough)?;
        terms().try_for_each(|(node, weight)| gathered.add(node.clone(), weight.clone()))?;
        match gathered.matrix() {
            Ok(_) => found.insert(0, gathered.rule()),
            Err(Error::Undecided(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(found)
}

fn merged(runs: &[Run]) -> Run {
    // From the first node, so that a run of one keeps it to the last bit.
    let first = &runs[0][0];
    let zero = Wide::from(0.0);
    let add = |[moment, mass]: Run, [x, w]: &Run| [moment + x.minus(first) * w, mass + w];
    let [moment, mass] = runs.iter().fold([zero.clone(), zero], add);
    [moment / &mass + first, mass]
}

/// The bounds of the `parts` in each way to cut `len` things, from 0 to `len`. `None` if there are more than `most` ways.
fn ways_to_cut(len: usize, parts: usize, most: usize) -> Option<Vec<Vec<usize>>> {
    (1..=parts).try_fold(vec![vec![0]], |ways: Vec<Vec<usize>>, part| {
        let longer = ways.iter().flat_map(|ends| {
            let first = if part == parts { len } else { ends[part - 1] + 1 };
            (first..=len + part - parts).map(|end| [&ends[..], &[end]].concat())
        });
        Some(longer.take(most + 1).into_vec()).filter(|ways| ways.len() <= most)
    })
}

/// The slope `p/(1 − p)` of a tensor's node, to about 16 digits of p.
pub(crate) fn slope_of(node: &Number) -> Number {
    let p = Wide::rounded(node, &0.0);
    let one = Wide::from(1.0);
    let rest = one - &p;
    if rest.value > 0.0 { (p / rest).to_number() } else { f64::INFINITY.into() }
}

/// A node that may be infinite, at the precision of `like`.
pub(crate) fn lift<F: Real>(node: &Number, like: &F) -> F {
    if node.is_finite() { like.rounded(node, 0) } else { like.constant(node.to_f64()) }
}
