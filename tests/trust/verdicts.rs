//! Verdicts, witnesses, terms and their errors, against the truth in rationals and the planted measure.

use std::cell::LazyCell;

use bincp::rug::Rational;
use bincp::*;

use crate::cases::Case;
use crate::oracle::{self, Ends, apply, multiply, power};
use crate::{Checked, exact, require};

fn check_witness(case: &Case, witness: &Witness) -> Checked {
    let [factor, q] = [witness.factor(), witness.q()].map(|p| p.iter().map(exact).collect::<Vec<_>>());
    let ends = case.support.clone().unwrap_or(Ends(Some(0.into()), None));
    require!(ends.factors().contains(&factor), "the factor is not allowed");
    let values = apply(&case.entries, &multiply(&factor, &multiply(&q, &q)));
    require!(values.first().is_some_and(|value| *value < 0), "the witness is not negative");
    Ok(())
}

pub fn check_terms<T: Field>(case: &Case, terms: &Decomposition<T>, tolerance: &Rational) -> Checked {
    let d = case.entries.len() - 1;
    let [nodes, weights, excess] =
        [terms.nodes(), terms.weights(), terms.excess()].map(|x| x.iter().map(exact).collect::<Vec<_>>());
    require!(
        nodes.is_sorted() && weights.iter().all(|w| *w > 0),
        "nodes out of order, or a weight not positive"
    );
    let vectors: Vec<_> = terms.vectors().iter().map(|vector| vector.each_ref().map(exact)).collect();
    require!(vectors.iter().flatten().all(|x| *x >= 0), "a vector is negative");
    if let Some(Ends(lo, hi)) = &case.support {
        let beyond =
            |x: &Rational, end: &Rational, sign: i32| (x.clone() - end) * sign > end.clone().abs() >> 52;
        let outside = |x| lo.iter().any(|lo| beyond(x, lo, -1)) || hi.iter().any(|hi| beyond(x, hi, 1));
        require!(!nodes.iter().any(outside), "a node is outside the support");
    }
    for (k, entry) in case.entries.iter().enumerate() {
        let mut parts: Vec<Rational> = match case.support {
            None => vectors.iter().map(|[x, y]| power(x, d - k) * power(y, k)).collect(),
            Some(_) => nodes.iter().zip(&weights).map(|(x, w)| power(x, k) * w).collect(),
        };
        parts.extend(excess.iter().rev().nth(d - k).cloned());
        let scale: Rational = parts.iter().map(|part| part.clone().abs()).sum();
        require!(
            (parts.into_iter().sum::<Rational>() - entry).abs() <= scale * tolerance,
            "entry {k} is not reproduced"
        );
    }
    Ok(())
}

/// Where the planted measure is the only one, the answer must be it to the last digits.
pub fn check_digits<T: Field>(
    planted: &[[Rational; 2]],
    terms: &Decomposition<T>,
    epsilon: &Rational,
) -> Checked {
    let largest = planted.iter().map(|[x, _]| x.clone().abs()).max().unwrap();
    for ([node, weight], (x, w)) in planted.iter().zip(terms.nodes().iter().zip(terms.weights())) {
        let scale = if exact(x) == 0 { largest.clone() } else { node.clone().abs() };
        require!((exact(x) - node).abs() <= scale * epsilon * 2, "a node has a wrong digit");
        require!((exact(w) - weight).abs() <= weight.clone() * epsilon * 2, "a weight has a wrong digit");
    }
    Ok(())
}

/// Where the errors are small enough for the first order to hold, the planted measure is within them.
pub fn check_errors<T: Field>(
    planted: &[[Rational; 2]],
    terms: &Decomposition<T>,
    errors: &Uncertainty<T>,
) -> Checked {
    let gaps = planted.windows(2).map(|pair| pair[1][0].clone() - &pair[0][0]);
    let is_small =
        gaps.min().is_none_or(|gap| errors.node_errors().iter().all(|error| exact(error) * 1000 < gap))
            && planted
                .iter()
                .zip(errors.weight_errors())
                .all(|([_, weight], error)| exact(error) * 1000 < *weight);
    for (j, [node, weight]) in planted.iter().enumerate().filter(|_| is_small) {
        require!(
            (exact(&terms.nodes()[j]) - node).abs() <= exact(&errors.node_errors()[j]),
            "a node is off by more than its error"
        );
        require!(
            (exact(&terms.weights()[j]) - weight).abs() <= exact(&errors.weight_errors()[j]),
            "a weight is off by more than its error"
        );
    }
    Ok(())
}

/// A hardware type with so many `bits` may refuse an answer only if it cannot hold one of its numbers.
pub fn check_out_of_range<'a>(
    terms: &'a Decomposition<BigFloat>,
    others: impl IntoIterator<Item = &'a BigFloat>,
    bits: i32,
) -> Checked {
    let held = exact(f64::MIN_POSITIVE) << (bits - 53)..=exact(f64::MAX);
    let own = [terms.nodes(), terms.weights(), terms.excess(), terms.vectors().as_flattened()];
    let mut sizes = own.into_iter().flatten().chain(others).map(|number| exact(number).abs());
    require!(sizes.any(|size| size != 0 && !held.contains(&size)), "out of range, but the answer is not");
    Ok(())
}

fn check_answer<T: Field>(
    case: &Case,
    problem: &impl Problem,
    solver: Solver<T>,
    bits: i32,
    seed: u64,
) -> Checked<&'static str> {
    let fixed = seed.is_multiple_of(7);
    let method = if seed.is_multiple_of(5) { Method::Companion } else { Method::Jacobi };
    let rule = if seed.is_multiple_of(11) { Rule::Upper } else { Rule::Auto };
    let (len, epsilon) = (case.entries.len(), Rational::from(1) >> (bits - 1));
    let tolerance = if case.floats.is_some() { Rational::from(1) >> 52 } else { epsilon.clone() } * 8 * len;
    let solver = solver.method(method).rule(rule);
    let verdict = match solver.decompose(problem) {
        Err(Error::OutOfRange) if bits <= 105 => {
            let wide = Solver::<BigFloat>::new().bits(bits as u32).rule(rule).decompose(problem);
            let Ok(Verdict::Cp(terms) | Verdict::Limit(terms)) = &wide else {
                return Err(format!("{wide:?} is in range"));
            };
            check_terms(case, terms, &tolerance)?;
            return check_out_of_range(terms, [], bits).map(|()| "out of range");
        }
        Err(Error::NodeAtInfinity) if rule == Rule::Upper => return Ok("node at infinity"),
        verdict => verdict.map_err(|error| error.to_string())?,
    };
    let truth = LazyCell::new(|| match &case.support {
        None => oracle::of_tensor(&case.entries),
        Some(ends) => oracle::of_moments(&case.entries, ends),
    });
    let extra = usize::from(rule == Rule::Upper && len.is_multiple_of(2));
    match &verdict {
        Verdict::NotCp(witness) => {
            check_witness(case, witness)?;
            require!(witness.holds_for(problem), "the witness fails its own check");
            require!(case.planted.is_none(), "planted terms fit, yet the verdict is not CP");
        }
        Verdict::Cp(terms) | Verdict::Limit(terms) => {
            check_terms(case, terms, &tolerance)?;
            if case.floats.is_some() {
                let most = case.planted.as_ref().map_or(len, Vec::len).min(len.div_ceil(2)) + extra;
                require!(terms.rank() <= most, "{} terms, where {most} fit", terms.rank());
                if let (Some(planted), Some(_), false) = (&case.planted, &case.support, fixed)
                    && planted.len() == terms.rank()
                    && 2 * planted.len() <= len
                    && terms.excess().is_empty()
                {
                    match solver.uncertainty(problem, terms) {
                        Err(Error::OutOfRange) => {
                            let wide = Solver::<BigFloat>::new().bits(bits as u32);
                            let terms = wide.decompose(problem).unwrap().into_cp().unwrap();
                            let errors = wide.uncertainty(problem, &terms).unwrap();
                            check_out_of_range(
                                &terms,
                                errors.node_errors().iter().chain(errors.weight_errors()),
                                bits,
                            )?;
                        }
                        errors => check_errors(planted, terms, &errors.map_err(|error| error.to_string())?)?,
                    }
                }
                return Ok(verdict.status());
            }
            require!(verdict.status() == truth.0, "{} where the truth is {}", verdict.status(), truth.0);
            if let Some((rank, unique)) = truth.1 {
                require!(
                    (rank..=rank + extra).contains(&terms.rank()) && terms.is_unique() == unique,
                    "wrong rank or uniqueness"
                );
            }
            if let Some(planted) =
                case.planted.as_ref().filter(|planted| 2 * planted.len() + 2 * extra <= len)
                && case.support.is_some()
                && !fixed
            {
                check_digits(planted, terms, &epsilon)?;
            }
        }
        _ => require!(fixed, "undecided at automatic precision"),
    }
    if case.floats.is_none() {
        let summary = Solver::<f64>::new().check(problem).map_err(|error| error.to_string())?;
        let found = (summary.status(), summary.cp().map(|cp| (cp.rank(), cp.is_unique())));
        require!(found == *truth, "check gives {found:?} where the truth is {:?}", *truth);
    }
    Ok(verdict.status())
}

/// Every instruction set must give each copy of the row what the solver gives it alone.
pub fn check_batch(floats: &[f64], moments: &Moments) -> Checked {
    let alone = moments.decompose();
    let mut rules = Rules::new();
    for instructions in [Instructions::Auto, Instructions::Avx2, Instructions::Scalar] {
        let batch =
            Batch::new(floats.len()).unwrap().support(moments.support().clone()).instructions(instructions);
        batch.invert(&floats.repeat(3), &mut rules).map_err(|error| error.to_string())?;
        for rule in rules.iter() {
            let same = match (&alone, rule.outcome()) {
                (Ok(Verdict::Cp(terms)), Outcome::Realized) | (Ok(Verdict::Limit(terms)), Outcome::Limit) => {
                    (terms.nodes(), terms.weights()) == (rule.nodes(), rule.weights())
                }
                (Ok(Verdict::NotCp(_)), Outcome::NotRealizable)
                | (Err(Error::OutOfRange), Outcome::OutOfRange) => true,
                _ => false,
            };
            require!(same, "{instructions:?} gives {rule:?}, and the solver {alone:?}");
        }
    }
    Ok(())
}

pub fn at_some_precision(case: &Case, problem: &impl Problem, seed: u64) -> Checked<&'static str> {
    fn solver<T: Field>(seed: u64) -> Solver<T> {
        if seed.is_multiple_of(7) { Solver::fixed() } else { Solver::new() }
    }
    match seed % 4 {
        0 => check_answer(case, problem, solver::<DoubleDouble>(seed), 105, seed),
        1 => check_answer(case, problem, solver::<BigFloat>(seed).bits(200), 200, seed),
        _ => check_answer(case, problem, solver::<f64>(seed), 53, seed),
    }
}
