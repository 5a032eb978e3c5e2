//! Moments in the classical bases and in a user's own, exact and rounded, with up to twelve more entries than the rule needs.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use super::atoms::{Atom, check_recovered, entries, ratio, weighted};
use super::{realized, within_steps};
use crate::oracle::Ends;
use crate::{Checked, require, support_of};

/// Laguerre's polynomials grow like `exp(x/2)`, so past this many of the planted nodes, doubles hardly determine the small ones. The
/// manual then allows a few more nodes than are needed.
const MOST_DETERMINED: usize = 12;

/// `Pₖ₊₁ = (a·t + b)·Pₖ − c·Pₖ₋₁`, as `[a, b, c]`.
fn step(basis: &Basis, k: i64) -> [Rational; 3] {
    match basis {
        Basis::Legendre => [ratio(2 * k + 1, k + 1), 0.into(), ratio(k, k + 1)],
        Basis::Chebyshev => [(1 + k.min(1)).into(), 0.into(), 1.into()],
        Basis::Hermite => [1.into(), 0.into(), k.into()],
        Basis::Laguerre => [ratio(-1, k + 1), ratio(2 * k + 1, k + 1), ratio(k, k + 1)],
        // Chebyshev's polynomials of the second kind.
        _ => [2.into(), 0.into(), 1.into()],
    }
}

fn modified_moments(basis: &Basis, atoms: &[Atom], len: usize) -> Vec<Rational> {
    let mut moments = vec![Rational::new(); len];
    for [t, weight] in atoms {
        let mut older = Rational::new();
        let mut value = weight.clone();
        for (moment, k) in moments.iter_mut().zip(0..) {
            *moment += &value;
            let [a, b, c] = step(basis, k);
            let next = (a * t + b) * &value - c * older;
            older = std::mem::replace(&mut value, next);
        }
    }
    moments
}

/// `count` rising shares of 1: evenly spaced, each but for a quarter of the spacing, and some on the ends.
fn shares(rng: &mut Rng, count: usize) -> Vec<Rational> {
    let count = count as i64;
    let mut shares: Vec<_> = (0..count).map(|i| ratio(8 * i + 4 + rng.i64(-2..=2), 8 * count)).collect();
    if rng.u8(..4) == 0 {
        shares[0] = 0.into();
    }
    if rng.u8(..4) == 0 {
        shares[count as usize - 1] = 1.into();
    }
    shares
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    let is_rounded = rng.u8(..4) > 0;
    let choice = rng.usize(..5);
    // The manual warns that long rounded rows take minutes on an unbounded support.
    let may_be_long = !is_rounded || choice < 3;
    let most = if may_be_long || seed.is_multiple_of(8) { 16 } else { MOST_DETERMINED };
    let count = if seed % 199 == 198 && may_be_long { rng.usize(17..64) } else { rng.usize(1..=most) };
    let len = if seed % 997 == 996 && may_be_long {
        rng.usize(2 * count..400)
    } else {
        2 * count + rng.usize(..13)
    };
    let own_steps = (0..len).map(|_| [2, 0, 1].map(Number::from)).collect();
    let bases =
        [Basis::Legendre, Basis::Chebyshev, Basis::ThreeTerm(own_steps), Basis::Hermite, Basis::Laguerre];
    let basis = bases[choice].clone();

    // The nodes crowd as the roots of the basis do, more or less.
    let place = |s: Rational| match basis {
        Basis::Hermite => (s * 2 - 1) * (count.isqrt() + 1),
        Basis::Laguerre => s.square() * 3 * count,
        _ if count <= 16 => s * 2 - 1,
        _ => s.clone().square() * (3 - s * 2) * 2 - 1,
    };
    let places: Vec<Rational> = shares(rng, count).into_iter().map(place).collect();
    let mut planted = weighted(rng, places);
    let moments = modified_moments(&basis, &planted, len);
    let ends = match basis {
        Basis::Hermite => Ends(None, None),
        Basis::Laguerre => Ends(Some(0.into()), None),
        Basis::ThreeTerm(_) => Ends(Some((-1).into()), Some(1.into())),
        _ => {
            let (centre, radius) = [(0, 2), (1, 1), (23, 5), (-2000, 1)][rng.usize(..4)];
            planted.iter_mut().for_each(|[node, _]| *node = (node.clone() * radius + centre) / 2);
            Ends(Some(ratio(centre - radius, 2)), Some(ratio(centre + radius, 2)))
        }
    };
    let given = entries(&moments, is_rounded);

    let described = |fault| format!("{count} atoms in {len} entries of {:.9}: {fault}", format!("{basis:?}"));
    let problem = Moments::in_basis(given, &basis, support_of(&ends)).unwrap();
    let solver = within_steps(Solver::new(), 2000 * len as u64);
    if is_rounded && basis == Basis::Laguerre && count > MOST_DETERMINED {
        let rank = realized(solver.decompose(&problem)).map_err(described)?.rank();
        require!(rank <= count + count / 4, "{}", described(format!("{rank} nodes")));
        return Ok(if rank > count { "more nodes, of which some have no digit" } else { "rounded" });
    }
    let terms = check_recovered(&solver, &problem, &planted).map_err(described)?;
    // On a bounded support these bases see every one of such nodes.
    require!(terms.rank() == count || ends.1.is_none(), "{}", described(format!("only {}", terms.rank())));
    Ok(if is_rounded { "rounded" } else { "exact" })
}

#[test]
fn a_measure_comes_back_from_its_moments_in_any_basis() {
    super::run("bases", 150, &[], check);
}

#[test]
fn evenly_spaced_atoms_get_no_node_from_the_noise_in_ten_more_entries() {
    for count in [12, 14] {
        let atom = |i| [ratio(2 * i + 1 - count, count), 1.into()];
        let planted: Vec<Atom> = (0..count).map(atom).collect();
        let moments = modified_moments(&Basis::Chebyshev, &planted, 2 * planted.len() + 10);
        let support = Support::interval(-1, 1).unwrap();
        let problem = Moments::in_basis(entries(&moments, true), &Basis::Chebyshev, support).unwrap();
        assert_eq!(check_recovered(&Solver::new(), &problem, &planted).unwrap().rank(), planted.len());
    }
}
