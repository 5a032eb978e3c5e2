//! Extended rules. A member of a family gets its classical rule, and a measure on a rank boundary keeps its own, in the solver and on
//! the lanes.

use bincp::rug::ops::Pow;
use bincp::rug::{Float, Rational};
use bincp::*;
use fastrand::Rng;

use super::atoms::{Atom, central_moments, entries, nearest_doubles, on_an_end, power_moments, ratio};
use super::{answered, realized, within_steps};
use crate::oracle::Ends;
use crate::verdicts::check_digits;
use crate::{Checked, exact, require, support_of};

const MOST_STEPS: u64 = 100_000;

/// The first `len` moments of a seeded member of `family`, and its support.
fn member(rng: &mut Rng, family: Family, len: usize) -> (Vec<Rational>, Ends) {
    let a = ratio(rng.i64(1..40), 8);
    let b = ratio(rng.i64(1..40), 8);
    let mut moments = vec![Rational::from(rng.u8(1..10))];
    for k in 0..len - 1 {
        let last = moments[k].clone();
        moments.push(match family {
            Family::Normal => last * &a + b.clone() * k * &moments[k.saturating_sub(1)],
            Family::Gamma => last * (a.clone() + k) * &b,
            Family::Beta => last * (a.clone() + k) / (a.clone() + &b + k),
            _ => last * &a * (b.clone() / 4u8 + 1u8).pow(k as u32),
        });
    }
    let ends = match family {
        Family::Normal => Ends(None, None),
        Family::Beta => Ends(Some(0.into()), Some(1.into())),
        _ => Ends(Some(0.into()), None),
    };
    (moments, ends)
}

/// The Gauss rule is the only one that has twice as many `moments` as nodes.
fn check_gauss<T: Field>(nodes: &[T], weights: &[T], moments: &[Rational], tolerance: f64) -> Checked {
    require!(2 * nodes.len() == moments.len(), "{} nodes, for {} moments", nodes.len(), moments.len());
    let float = |x: &T| Float::with_val(128, exact(x));
    let nodes: Vec<_> = nodes.iter().map(float).collect();
    let mut terms: Vec<_> = weights.iter().map(float).collect();
    for (k, moment) in moments.iter().enumerate() {
        let sum = terms.iter().fold(Float::new(128), |sum, term| sum + term);
        let size = terms.iter().fold(Float::new(128), |sum, term| sum + &*term.as_abs());
        let comes_back = (sum - moment).abs() <= size * tolerance;
        require!(comes_back, "moment {k} is not the family's");
        terms.iter_mut().zip(&nodes).for_each(|(term, node)| *term *= node);
    }
    Ok(())
}

fn check_member(rng: &mut Rng, is_large: bool) -> Checked<&'static str> {
    let family = rng.choice([Family::Normal, Family::Gamma, Family::Lognormal, Family::Beta]).unwrap();
    let known = rng.usize(3..8);
    let count = known / 2 + if is_large { rng.usize(8..148) } else { rng.usize(1..8) };
    let (moments, ends) = member(rng, family, 2 * count);
    let described = |fault| format!("{count} nodes from {known} moments of {family:?}: {fault}");

    let is_rounded = !is_large && rng.bool();
    let problem = Moments::new(entries(&moments[..known], is_rounded), support_of(&ends)).unwrap();
    let solver = within_steps(Solver::<BigFloat>::new().nodes(count).extend(family), MOST_STEPS);
    let terms = realized(solver.decompose(&problem)).map_err(described)?;
    // The family is fitted to differences of the moments, which lose some digits of rounded ones.
    let tolerance = if is_rounded { 1e-6 } else { 1e-15 * moments.len() as f64 };
    check_gauss(terms.nodes(), terms.weights(), &moments, tolerance).map_err(described)?;
    if !is_rounded {
        return Ok("an exact member");
    }
    let batch = Batch::new(known).unwrap().support(support_of(&ends)).tolerance(1e-12);
    let mut rules = Rules::new();
    answered(batch.nodes(count).extend(family).invert(&nearest_doubles(&moments[..known]), &mut rules))?;
    let rule = rules.get(0).unwrap();
    check_gauss(rule.nodes(), rule.weights(), &moments, tolerance)
        .map_err(|fault| described(format!("the lanes: {fault}")))?;
    Ok("a rounded member")
}

/// The nodes are a twentieth of their span apart, or more. Rounded moments of up to five have them to a thousandth of it.
fn check_own(nodes: &[f64], planted: &[Atom]) -> Checked {
    require!(nodes.len() <= planted.len(), "{} nodes, where {} were planted", nodes.len(), planted.len());
    let span = planted[planted.len() - 1][0].clone() - &planted[0][0];
    let allowed = span / 1000 + (planted[0][0].clone().abs() >> 40);
    let is_near = |(found, [node, _]): (&f64, &Atom)| (exact(found) - node).abs() <= allowed;
    require!(
        nodes.len() < planted.len() || planted.len() > 5 || nodes.iter().zip(planted).all(is_near),
        "other nodes"
    );
    Ok(())
}

/// Far from 0, the rounding of the mean is what moves a node off its end.
fn check_far_central(
    solver: &Solver<f64>,
    ends: &Ends,
    planted: &[Atom],
    len: usize,
) -> Checked<&'static str> {
    let distance: Rational = (planted[1][0].clone() - &planted[0][0]) * 100_001;
    let moved: Vec<Atom> = planted.iter().map(|[x, w]| [distance.clone() + x, w.clone()]).collect();
    let [lower, upper] = [&ends.0, &ends.1].map(|end| end.clone().map(|end| end + &distance));
    let central = entries(&central_moments(&moved, len), true);
    let problem = answered(Moments::in_basis(central, &Basis::Central, support_of(&Ends(lower, upper))))?;
    let described = |fault| format!("{len} central moments, far from {ends:?}: {fault}: {planted:?}");
    check_own(realized(solver.decompose(&problem)).map_err(described)?.nodes(), &moved).map_err(described)?;
    Ok("central, far from 0")
}

fn check_boundary(rng: &mut Rng) -> Checked<&'static str> {
    let count = rng.usize(2..8);
    let (ends, planted) = on_an_end(rng, count);
    let is_on_end = |[node, _]: &&Atom| [&ends.0, &ends.1].contains(&&Some(node.clone()));
    let len = 2 * count + 1 - planted.iter().filter(is_on_end).count() + [0, 0, 1, 2][rng.usize(..4)];
    let family = match ends {
        Ends(Some(_), Some(_)) => Family::Beta,
        _ => rng.choice([Family::Gamma, Family::Lognormal]).unwrap(),
    };
    let wanted = len / 2 + rng.usize(1..5);
    let solver = within_steps(Solver::<f64>::new(), MOST_STEPS);
    let support = support_of(&ends);
    let moments = power_moments(&planted, len);
    let (kind, problem) = match rng.u8(..7) {
        6 => return check_far_central(&solver.nodes(wanted).extend(family), &ends, &planted, len),
        0 => ("exact on the boundary", Moments::new(entries(&moments, false), support.clone())),
        1 => {
            let central = entries(&central_moments(&planted, len), true);
            ("central on the boundary", Moments::in_basis(central, &Basis::Central, support.clone()))
        }
        2 => (
            "points on the boundary",
            solver.moments_of_points(planted.iter().map(|[x, w]| (x, w)), count, support.clone()),
        ),
        _ => ("rounded on the boundary", Moments::new(entries(&moments, true), support.clone())),
    };
    let described = |fault| format!("{kind}, {len} moments on {ends:?}: {fault}: {planted:?}");
    let problem = answered(problem)?;
    let terms = realized(solver.nodes(wanted).extend(family).decompose(&problem)).map_err(described)?;
    check_own(terms.nodes(), &planted).map_err(described)?;
    if problem.is_exact() {
        check_digits(&planted, &terms, &exact(f64::EPSILON)).map_err(described)?;
    }

    let mut rules = Rules::new();
    let batch = Batch::new(len).unwrap().support(support).nodes(wanted).extend(family);
    answered(batch.invert(&nearest_doubles(&moments), &mut rules))?;
    let rule = rules.get(0).unwrap();
    // The tolerance of the lanes cannot always tell more than five of these nodes apart.
    require!(
        rule.outcome() == Outcome::Boundary || count > 5,
        "{}",
        described(format!("the lanes give {rule:?}"))
    );
    require!(rule.outcome() != Outcome::Realized, "{}", described("the lanes extend it".into()));
    Ok(kind)
}

/// Exact moments are inside the cone however near its boundary they are, even if a node rounds onto the end.
fn check_barely_inside(rng: &mut Rng) -> Checked<&'static str> {
    let gap = Rational::from(1) >> rng.u32(10..200);
    let planted = [[gap + 1, rng.u8(1..10).into()], [rng.u8(2..10).into(), 1.into()]];
    let problem = Moments::new(power_moments(&planted, 4), support_of(&Ends(Some(1.into()), None))).unwrap();
    let solver = within_steps(Solver::<f64>::new().nodes(3).extend(Family::Gamma), MOST_STEPS);
    let rank = realized(solver.decompose(&problem))?.rank();
    require!(rank == 3, "{planted:?} are not extended");
    Ok("barely inside")
}

fn check(seed: u64) -> Checked<&'static str> {
    let rng = &mut Rng::with_seed(seed);
    match seed % 20 {
        _ if seed % 199 == 198 => check_member(rng, true),
        0 => check_barely_inside(rng),
        1..8 => check_member(rng, false),
        _ => check_boundary(rng),
    }
}

#[test]
fn a_family_is_continued_and_a_boundary_is_not() {
    super::run("extensions", 300, &[], check);
}

#[test]
fn rounded_moments_with_mass_at_zero_keep_their_nodes() {
    let moments = Moments::new([12.0, 19.0, 127.0, 1081.0, 10243.0, 100729.0], Support::half_line()).unwrap();
    let solver = within_steps(Solver::<f64>::new().nodes(4).extend(Family::Gamma), 1000);
    let terms = realized(solver.decompose(&moments)).unwrap();
    assert_eq!(terms.nodes()[0], 0.0);
    approx::assert_relative_eq!(terms.nodes(), &[0.0, 3.0, 10.0][..], max_relative = 1e-13);
}

/// Each row is on a boundary where one polynomial has the value 0. The tolerance moves that value by τ times its terms.
#[test]
fn the_solver_and_the_lanes_find_the_boundary_where_the_tolerance_reaches_it() {
    const TOLERANCE: f64 = 1e-6;
    let interval = |lower: f64, upper: f64| Support::interval(lower, upper).unwrap();
    for (row, inward, support, family) in [
        // (x − 1)², x·(x − 2)², its mirror image, x·(1 − x), and (3 − x)·(x − 1)².
        (&[1.0, 1.0, 1.0][..], 4.0, Support::line(), Family::Normal),
        (&[1.0, 1.0, 2.0, 4.0], 16.0, Support::half_line(), Family::Gamma),
        (&[1.0, -1.0, 2.0, -4.0], -16.0, interval(f64::NEG_INFINITY, 0.0), Family::Gamma),
        (&[1.0, 0.5, 0.5], -1.0, interval(0.0, 1.0), Family::Beta),
        (&[1.0, 2.0, 5.0, 14.0], -56.0, interval(0.0, 3.0), Family::Beta),
    ] {
        for (share, is_inside) in [(0.95, false), (1.05, true)] {
            let mut moved = row.to_vec();
            moved[row.len() - 1] += share * inward * TOLERANCE;
            let moments = Moments::new(&moved, support.clone()).unwrap().with_tolerance(TOLERANCE).unwrap();
            let terms = realized(Solver::<f64>::new().nodes(4).extend(family).decompose(&moments)).unwrap();
            let batch = Batch::new(row.len()).unwrap().support(support.clone()).tolerance(TOLERANCE);
            let mut rules = Rules::new();
            batch.nodes(4).extend(family).invert(&moved, &mut rules).unwrap();
            let on_lanes = rules.get(0).unwrap().nodes().len();
            assert_eq!([terms.rank() == 4, on_lanes == 4], [is_inside; 2], "{moved:?}");
        }
    }
}
