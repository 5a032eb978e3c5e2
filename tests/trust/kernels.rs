//! The public kernels against exact pivots and planted measures.

use bincp::rug::Rational;
use bincp::{Error, Mp, algo, hankel};

use crate::cases::Case;
use crate::{Checked, exact, oracle, require};

/// The closest planted nodes and the most unequal weights cost less than half of these bits.
type Wide = Mp<2048>;

pub fn check(case: &Case) -> Checked {
    if let Some(floats) = &case.floats {
        check_doubles(floats, &case.entries)?;
    }
    match &case.planted {
        Some(planted) if case.floats.is_none() && 2 * planted.len() <= case.entries.len() => {
            check_rules(&case.entries[..2 * planted.len()], planted)
        }
        _ => Ok(()),
    }
}

/// A pivot has the bits that are not said to be lost, and nothing is NaN.
fn check_doubles(floats: &[f64], entries: &[Rational]) -> Checked {
    let Ok(factors) = hankel::factor(floats) else { return Ok(()) };
    let is_in_range =
        floats.iter().chain(factors.pivots()).all(|x| *x == 0.0 || (1e-290..1e290).contains(&x.abs()));
    for ((pivot, lost), truth) in
        factors.pivots().iter().zip(factors.lost_bits()).zip(oracle::pivots(entries))
    {
        let allowed = truth.clone().abs() >> (50 - lost as i32);
        require!(
            !is_in_range || lost > 45 || (exact(pivot) - truth).abs() <= allowed,
            "a pivot lost more than {lost} bits"
        );
    }
    let (nodes, weights) = algo::gauss_rule(factors.alpha(), factors.beta()).unwrap_or_default();
    let roots = algo::companion_roots(&factors.polynomial(factors.alpha().len())).unwrap_or_default();
    let solved = algo::vandermonde_solve(&roots, &floats[..roots.len()]).unwrap_or_default();
    require!(
        [nodes, weights, roots, solved].concat().iter().all(|x| x.is_finite()),
        "a kernel's result is not finite"
    );
    Ok(())
}

/// Both routes find the planted measure.
fn check_rules(entries: &[Rational], planted: &[[Rational; 2]]) -> Checked {
    let moments: Vec<Wide> = entries.iter().map(|entry| bincp::Number::from(entry).into()).collect();
    let routes = || {
        let factors = hankel::factor(&moments)?;
        let roots = algo::companion_roots(&factors.polynomial(planted.len()))?;
        let weights = algo::vandermonde_solve(&roots, &moments[..planted.len()])?;
        Ok::<_, Error>([(roots, weights), algo::gauss_rule(factors.alpha(), factors.beta())?])
    };
    let largest = planted.iter().map(|[node, _]| node.clone().abs()).max().unwrap_or_default();
    for (nodes, weights) in routes().map_err(|error| format!("a kernel fails: {error}"))? {
        let is_right = |([node, weight], (x, w)): (&[Rational; 2], (&Wide, &Wide))| {
            (exact(x) - node).abs() <= largest.clone() >> 1024
                && (exact(w) - weight).abs() <= weight.clone() >> 1024
        };
        let mut terms = planted.iter().zip(nodes.iter().zip(&weights));
        require!(nodes.len() == planted.len() && terms.all(is_right), "a kernel misses the planted measure");
    }
    Ok(())
}
