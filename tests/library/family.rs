//! The family of decompositions from l to u, by the share of the way.

use approx::assert_relative_eq;
use bincp::*;

use crate::numbers::fraction;

fn nodes(solver: Solver<f64>, problem: &impl Problem) -> Vec<f64> {
    solver.decompose(problem).unwrap().into_cp().unwrap().into_rule().0
}

fn between(share: impl Into<Number>) -> Solver<f64> {
    Solver::new().between(share)
}

#[test]
fn the_shares_0_and_1_are_the_lower_and_the_upper_rule() {
    let entries = [67, 35, 21, 17, 21, 35, 67];
    let moments = Moments::new([12, 6, 4], Support::interval(0, 1).unwrap()).unwrap();
    for problem in [AnyProblem::from(BinaryTensor::new(entries).unwrap()), moments.into()] {
        assert_eq!(nodes(between(0), &problem), nodes(Solver::new().rule(Rule::Lower), &problem));
        assert_eq!(nodes(between(1.0), &problem), nodes(Solver::new().rule(Rule::Upper), &problem));
    }
}

/// The middle of a symmetric measure's family is symmetric, and so is the Gauss rule of the next order.
#[test]
fn a_share_chooses_where_l_and_u_are_one_double() {
    let uniform =
        |len: i32| Moments::new((1..=len).map(|n| fraction(1, n)), Support::interval(0, 1).unwrap()).unwrap();
    let middle = between(0.5).decompose(&uniform(201)).unwrap().into_cp().unwrap();
    assert_eq!(middle.next_range().unwrap().lower(), middle.next_range().unwrap().upper());
    assert_relative_eq!(middle.nodes(), &nodes(Solver::new(), &uniform(202))[..], max_relative = 1e-15);
}

#[test]
fn rounded_entries_have_a_family_too() {
    let uniform = Moments::new([1.0, 0.5, 1.0 / 3.0], Support::interval(0, 1).unwrap()).unwrap();
    let offset = f64::sqrt(1.0 / 12.0);
    assert_relative_eq!(
        nodes(between(0.5), &uniform)[..],
        [0.5 - offset, 0.5 + offset][..],
        max_relative = 1e-14
    );
}

#[test]
fn entries_with_one_decomposition_ignore_the_share() {
    let tensor = BinaryTensor::new([13, 5, 2, 1, 1]).unwrap();
    assert_eq!(nodes(between(0.25), &tensor), nodes(Solver::new(), &tensor));
    assert_eq!(nodes(between(0.25), &Moments::new([1, 2, 4], Support::half_line()).unwrap()), [2.0]);
}

#[test]
fn a_share_that_chooses_nothing_is_an_error() {
    let tensor = BinaryTensor::new([2, 1, 1]).unwrap();
    for share in [-0.1, 1.1, f64::NAN] {
        assert_eq!(between(share).decompose(&tensor), Err(Error::BadShare));
    }
    assert_eq!(between(0.5).decompose(&BinaryTensor::new([2, 1, 1, 2]).unwrap()), Err(Error::NextAtOddOrder));
    for entries in [[2, 1, 1].map(Number::from), [2.0, 1.0, 1.0].map(Number::from)] {
        let unbounded = Moments::new(entries, Support::half_line()).unwrap();
        assert_eq!(between(0.5).decompose(&unbounded), Err(Error::UnboundedRange));
    }
    let legendre = Moments::in_basis([1, 0, 0], &Basis::Legendre, Support::interval(0, 1).unwrap()).unwrap();
    assert_eq!(between(0.5).decompose(&legendre), Err(Error::NeedsPowers { name: "between" }));
}
