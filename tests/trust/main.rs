//! Seeded cases against exact arithmetic, across questions, readings, supports, rules, methods, precisions, instruction
//! sets and units.
//!
//! `BINCP_CASES` sets how many cases run, `BINCP_PLANTED` how many of each [planted] family, and `BINCP_SEED` the first.
//! `make trust` runs a million, and 20,000 of each family.
#![cfg(feature = "rug")]

mod cases;
mod certificates;
mod direct;
#[cfg(not(feature = "mpfr"))]
mod floats;
mod kernels;
mod measures;
mod nearest;
mod oracle;
mod planted;
mod runner;
mod starts;
#[cfg(feature = "serde")]
mod stored;
mod units;
mod verdicts;

use bincp::rug::Rational;
use bincp::*;
use cases::{Case, case};
use oracle::Ends;

/// Seeds that hold a rare case: a mean that only rounding takes past an end, a light node on an end, slopes so steep that
/// their nodes round out of order, an excess that underflows, an error that overflows, points so close that their
/// polynomial cancels, an excess that a far node can stand for, a dual that is level at a node, a mean as large as the spread,
/// scales that dip before the last, a node at a minimum of the dual, a heavy point at 0, a root whose error shows only
/// in a late moment, pairs of nodes that straddle the dual's maxima, weights that have no digit on the first rung of MPFR, a heavy
/// node just off 0, and a distance that first shows past 512 bits.
const REGRESSIONS: [u64; 22] = [
    5160, 87_219, 5_010_507, 5_042_366, 156_494, 185_939, 652_158, 848_195, 1_069_688, 2_002_252, 4_099_344,
    10_068_956, 10_815_447, 176_034, 4_412_161, 8_846_272, 9_636_141, 7_888_688, 11_042, 32_982, 123_611,
    598_234,
];

type Checked<T = ()> = Result<T, String>;

macro_rules! require {
    ($condition:expr, $($why:tt)*) => {{
        let holds: bool = $condition;
        if !holds {
            return Err(format!($($why)*));
        }
    }};
}
use require;

fn exact(x: impl Into<Number>) -> Rational {
    x.into().to_rational().expect("answers are finite")
}

fn support_of(Ends(lo, hi): &Ends) -> Support {
    let end = |end: &Option<Rational>, infinite: f64| end.clone().map_or(infinite.into(), Number::from);
    Support::interval(end(lo, f64::NEG_INFINITY), end(hi, f64::INFINITY)).unwrap()
}

fn problem_of(case: &Case) -> AnyProblem {
    let entries: Vec<Number> = match &case.floats {
        Some(floats) => floats.iter().map(Number::from).collect(),
        None => case.entries.iter().map(Number::from).collect(),
    };
    match &case.support {
        None => BinaryTensor::new(entries).unwrap().into(),
        Some(ends) => Moments::new(entries, support_of(ends)).unwrap().into(),
    }
}

/// Every case has its verdict checked. The dearer checks each take a share, by a divisor that no other choice uses.
fn run(seed: u64) -> Checked<&'static str> {
    let case = case(seed);
    let (problem, is_short) = (problem_of(&case), !seed.is_multiple_of(cases::LONG_EVERY));
    if let (Some(floats), Some(ends), Some(moments)) = (&case.floats, &case.support, problem.as_moments())
        && seed.is_multiple_of(3)
    {
        verdicts::check_batch(floats, moments)?;
        direct::check(floats, ends, seed)?;
    }
    if let (AnyProblem::Tensor(tensor), true) =
        (&problem, is_short && (problem.is_exact() || seed.is_multiple_of(7)))
    {
        nearest::check_certificate(&case, tensor)?;
    }
    match seed % 13 {
        0 | 1 if is_short => nearest::check(&case, &problem, seed)?,
        2 if is_short => units::check(&case, &problem, seed)?,
        3 | 4 if is_short => kernels::check(&case)?,
        5 | 6 if is_short => measures::check(&case, &problem, seed)?,
        #[cfg(feature = "serde")]
        7 if is_short => stored::check(&problem)?,
        _ => {}
    }
    verdicts::at_some_precision(&case, &problem, seed)
}

#[test]
fn every_answer_agrees_with_exact_arithmetic() {
    let check = |seed| run(seed).map_err(|fault| format!("{fault}\n    {:?}", case(seed)));
    runner::run("verdicts", runner::setting("BINCP_CASES", 3000), &REGRESSIONS, check);
}
