//! Batches in each type, and batches of tensors. A planted row, or one of the [hard cases](crate::cases), stands between bad neighbours.

use bincp::rug::Rational;
use bincp::*;
use fastrand::Rng;

use super::atoms::{Atom, nearest_doubles, power_moments, ratio, weighted};
use super::{answered, realized};
use crate::cases::case;
use crate::oracle::{Ends, power};
use crate::{Checked, exact, require, support_of};

const INSTRUCTIONS: [Instructions; 3] = [Instructions::Auto, Instructions::Avx2, Instructions::Scalar];

/// Exact moments, and the measure that has them if the type can be held to it.
#[derive(Debug)]
struct Row {
    moments: Vec<Rational>,
    ends: Ends,
    planted: Option<Vec<Atom>>,
}

impl Row {
    /// A hard case for an odd seed. Else nodes that double. With r of them the condition number is about `2^(r²)`, which is kept to half of
    /// the `bits`.
    fn new(seed: u64, bits: u32) -> Self {
        let half_line = Ends(Some(0.into()), None);
        if seed % 2 == 1 {
            let case = case(seed);
            return Self { moments: case.entries, ends: case.support.unwrap_or(half_line), planted: None };
        }
        let rng = &mut Rng::with_seed(seed);
        let count = rng.usize(1..=(bits as usize / 2).isqrt());
        let unit = ratio(rng.i64(1..20), 10) >> (count / 2);
        let nodes: Vec<_> = (0..count).map(|j| unit.clone() << j).collect();
        let planted = weighted(rng, nodes);
        let later = if seed % 197 == 196 { rng.usize(3..20) } else { rng.usize(..3) };
        let around = Ends(Some(0.into()), Some(unit << count));
        let ends = rng.choice([half_line, Ends(None, None), around]).unwrap();
        Self { moments: power_moments(&planted, 2 * count + later), ends, planted: Some(planted) }
    }
}

#[derive(Debug, PartialEq)]
struct Found<T> {
    outcome: Outcome,
    nodes: Vec<T>,
    weights: Vec<T>,
}

/// The `row` at the odd places, with a row of NaN and an empty one between.
fn among_neighbours<T: Field>(row: &[T]) -> Vec<T> {
    let [nan, empty] = [f64::NAN, 0.0].map(|x| vec![row[0].constant(x); row.len()]);
    [&nan, row, &empty, row].concat()
}

/// What the `batch` gives the `row`, which must not depend on its neighbours or on the instructions.
fn invert<T: Field>(batch: &Batch, row: &[T]) -> Checked<Found<T>> {
    let stride = batch.rule_len();
    let invert_all = |batch: &Batch, rows: &[T]| {
        let count = rows.len() / row.len();
        let mut nodes = vec![row[0].int(7); count * stride];
        let mut weights = nodes.clone();
        let mut ranks = vec![7; count];
        let mut codes = ranks.clone();
        answered(batch.invert_as(rows, &mut nodes, &mut weights, &mut ranks, Some(&mut codes)))?;
        let found = |i: usize| {
            let rank = ranks[i].max(0) as usize;
            let [nodes, weights] = [&nodes, &weights].map(|all| all[i * stride..][..stride].split_at(rank));
            require!(nodes.1.iter().chain(weights.1).all(|x| *x == x.int(0)), "an unused slot is not 0");
            require!(ranks[i].min(0) == codes[i].min(0), "the rank and the outcome disagree");
            let outcome = Outcome::from_code(codes[i]).unwrap();
            Ok(Found { outcome, nodes: nodes.0.to_vec(), weights: weights.0.to_vec() })
        };
        (0..count).map(found).collect::<Checked<Vec<_>>>()
    };
    let alone = invert_all(batch, row)?.remove(0);
    for instructions in INSTRUCTIONS {
        let all = invert_all(&batch.clone().instructions(instructions), &among_neighbours(row))?;
        require!(
            all[0].outcome == Outcome::NotFinite && all[2].nodes.is_empty(),
            "the neighbours get {all:?}"
        );
        require!(all[1] == alone && all[3] == alone, "{instructions:?} gives {:?} for {alone:?}", all[1]);
    }
    Ok(alone)
}

/// How many leading `entries` are the sums of their `terms`, within the `tolerance` and a `grain`.
fn reproduced(
    entries: &[Rational],
    terms: impl Fn(usize) -> Vec<Rational>,
    [tolerance, grain]: [&Rational; 2],
) -> usize {
    let is_missed = |k: &usize| {
        let terms = terms(*k);
        let scale: Rational = terms.iter().map(|term| term.clone().abs()).sum();
        (terms.into_iter().sum::<Rational>() - &entries[*k]).abs() > scale * tolerance + grain
    };
    (0..entries.len()).find(is_missed).unwrap_or(entries.len())
}

fn outcome_of<A>(verdict: &Result<Verdict<A>, Error>) -> Outcome {
    match verdict {
        Ok(Verdict::Cp(_)) => Outcome::Realized,
        Ok(Verdict::Limit(_)) => Outcome::Limit,
        Ok(Verdict::NotCp(_)) => Outcome::NotRealizable,
        Err(Error::OutOfRange) => Outcome::OutOfRange,
        _ => Outcome::Undecided,
    }
}

/// Each planted node must come back with the `bits` that its condition leaves, but for 8.
fn check_nodes(planted: &[Atom], nodes: &[Rational], bits: u32) -> Checked {
    let good_bits = bits - 8 - planted.len().pow(2) as u32;
    let is_near =
        |(found, [node, _]): (&Rational, &Atom)| (found.clone() - node).abs() <= node.clone() >> good_bits;
    require!(
        nodes.len() == planted.len() && nodes.iter().zip(planted).all(is_near),
        "other nodes: {:?} for {planted:?}",
        nodes.iter().map(Rational::to_f64).collect::<Vec<_>>()
    );
    Ok(())
}

/// Both modes in the type of `like`, whose least positive number is the `grain`.
fn check_in<T: Field>(seed: u64, like: T, grain: f64) -> Checked<&'static str> {
    let bits = like.significand_bits();
    let Row { moments, ends, planted } = Row::new(seed, bits);
    let row: Vec<T> = moments.iter().map(|moment| like.number(&moment.into())).collect();
    let batch = Batch::new(row.len()).unwrap().support(support_of(&ends));
    let Ok(problem) = Moments::new(&row, support_of(&ends)) else {
        require!(invert(&batch, &row)?.outcome == Outcome::NotFinite, "an infinite moment is let through");
        return Ok("not finite");
    };
    let entries: Vec<_> = row.iter().map(exact).collect();
    let epsilon = Rational::from(2) >> bits;
    let check = |mode: Mode, epsilons: f64| {
        let found = invert(&batch.clone().mode(mode), &row)?;
        let [nodes, weights] =
            [&found.nodes, &found.weights].map(|all| all.iter().map(exact).collect::<Vec<_>>());
        let is_inside = |x: &Rational| {
            let slack = x.clone().abs() * &epsilon + exact(grain);
            ends.0.iter().all(|end| x.clone() + &slack >= *end)
                && ends.1.iter().all(|end| x.clone() - &slack <= *end)
        };
        require!(nodes.is_sorted() && nodes.iter().all(is_inside), "{found:?} has a node out of place");
        require!(weights.iter().all(|weight| *weight > 0), "{found:?} has a weight that is not positive");
        let terms = |k| nodes.iter().zip(&weights).map(|(x, w)| power(x, k) * w).collect();
        let owed = match found.outcome {
            Outcome::Realized => entries.len(),
            Outcome::Limit => entries.len() - 2,
            // A single node may have moved to an end.
            Outcome::Truncated if nodes.len() == 1 => 1,
            _ => 2 * nodes.len(),
        };
        let held = reproduced(&entries, terms, [&(exact(epsilons) * &epsilon), &exact(grain)]);
        require!(held >= owed, "{found:?} misses the moment {held}");
        if let Some(planted) = &planted {
            require!(found.outcome == Outcome::Realized, "a planted measure gets {found:?}");
            check_nodes(planted, &nodes, bits)?;
        }
        Ok(found.outcome)
    };

    let usual = 8.0 * row.len() as f64;
    let outcome = check(Mode::Verdict, usual)?;
    let verdict = Solver::<T>::new().decompose(&problem);
    let due = outcome_of(&verdict);
    // Of two fits within the tolerance, one may be in range and the other not.
    let agrees = outcome == due || (outcome, due) == (Outcome::Realized, Outcome::OutOfRange);
    require!(
        agrees && due != Outcome::Undecided,
        "{outcome:?}, where the solver says {verdict:?} of {problem:?}"
    );
    let loose = if bits == f32::MANTISSA_DIGITS { usual } else { 1e-10 / f64::EPSILON };
    let direct = check(Mode::Direct, loose).map_err(|fault| format!("directly, {fault}"))?;
    require!(
        direct.code() >= 0 || direct == Outcome::OutOfRange,
        "the direct mode gives no rule: {direct:?}"
    );
    Ok(if planted.is_some() { "planted" } else { "hard" })
}

/// The regressions are a row that fits exactly once it is rounded to doubles, and one with two fits.
#[test]
fn a_batch_in_any_type_gives_the_solvers_verdict_and_the_planted_nodes() {
    let check = |seed| match seed % 5 {
        0 | 1 => check_in(seed, 0_f32, f32::from_bits(1).into()),
        2 | 3 => check_in(seed, DoubleDouble::from(0), f64::from_bits(1)),
        _ => check_in(seed, Mp::<150>::from(0), 0.0),
    };
    super::run("types", 600, &[7209, 17_901], check);
}

fn check_tensor(seed: u64) -> Checked<&'static str> {
    let Row { moments, planted, .. } = Row::new(seed, f64::MANTISSA_DIGITS);
    let mut row = nearest_doubles(&moments);
    // The mirror image of a node at 0 is the vector (0, β).
    let planted = planted.filter(|_| !seed.is_multiple_of(3));
    if seed.is_multiple_of(3) {
        row.reverse();
    }
    let Ok(tensor) = BinaryTensor::new(&row) else { return Ok("not finite") };
    let rule = if seed.is_multiple_of(11) { Rule::Upper } else { Rule::Auto };
    let batch = Batch::new(row.len()).unwrap().rule(rule);
    let stride = batch.rule_len();
    let mut alone = vec![[7.0; 2]; stride];
    let mut rank = [7];
    answered(batch.decompose_into(&row, &mut alone, &mut rank))?;
    for instructions in INSTRUCTIONS {
        let mut all = vec![[7.0; 2]; 4 * stride];
        let mut ranks = [7; 4];
        let batch = batch.clone().instructions(instructions);
        answered(batch.decompose_into(&among_neighbours(&row), &mut all, &mut ranks))?;
        let none = vec![[0.0; 2]; stride];
        require!(ranks == [Outcome::NotFinite.code(), rank[0], 0, rank[0]], "{ranks:?} for {rank:?}");
        require!(all == [&none[..], &alone, &none, &alone].concat(), "{instructions:?} changes {alone:?}");
    }

    let verdict = Solver::<f64>::new().rule(rule).decompose(&tensor);
    let due = match &verdict {
        Ok(Verdict::Cp(terms)) => terms.rank() as i32,
        // The solver's answer has weights too, which may be out of range where the vectors are not.
        Err(Error::OutOfRange) if rank[0] > 0 => {
            realized(Solver::<BigFloat>::new().bits(53).rule(rule).check(&tensor))?.rank() as i32
        }
        other => outcome_of(other).code(),
    };
    require!(
        rank == [due] && due != Outcome::Undecided.code(),
        "{rank:?}, where the solver says {verdict:?}"
    );
    let (vectors, unused) = alone.split_at(due.max(0) as usize);
    require!(unused.iter().all(|vector| *vector == [0.0; 2]), "an unused slot is not 0");
    let vectors: Vec<_> = vectors.iter().map(|vector| vector.map(exact)).collect();
    require!(vectors.iter().flatten().all(|x| *x >= 0), "a vector is negative");
    require!(vectors.is_sorted_by(|[a, b], [c, d]| b.clone() * c <= a.clone() * d), "the nodes do not rise");
    let order = row.len() - 1;
    let entries: Vec<_> = row.iter().map(exact).collect();
    let terms = |k| vectors.iter().map(|[a, b]| power(a, order - k) * power(b, k)).collect();
    let held = reproduced(&entries, terms, [&(exact(f64::EPSILON) * 8 * row.len()), &0.into()]);
    require!(due < 0 || held == row.len(), "{alone:?} misses the entry {held}");
    match planted.filter(|planted| rule == Rule::Auto || 2 * planted.len() < row.len()) {
        Some(planted) => {
            let slopes: Vec<_> = vectors.into_iter().map(|[a, b]| b / a).collect();
            check_nodes(&planted, &slopes, f64::MANTISSA_DIGITS).map(|()| "planted")
        }
        None => Ok("hard"),
    }
}

/// The regressions have weights beyond the range of a double.
#[test]
fn a_batch_of_tensors_gives_the_solvers_verdict_and_the_planted_vectors() {
    super::run("tensors", 600, &[2533, 14_393], check_tensor);
}
