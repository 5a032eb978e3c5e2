//! A computation of the caller's on the ladder, and what it needs of a field.

use super::*;

/// The weights that give the moments 0 and 1 at the roots of `(x − 1)² + offset`.
struct Pair(&'static str);

impl Computation for Pair {
    type Output = Vec<Number>;

    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt> {
        let offset = zero.number(&self.0.parse()?);
        let roots = companion_roots(&[zero.int(1) + offset, zero.int(-2), zero.int(1)])?;
        let weights = vandermonde_solve(&roots, &[zero.int(0), zero.int(1)])?;
        Ok(weights.into_iter().map(Into::into).collect())
    }
}

#[test]
fn a_field_knows_its_epsilon_and_rounds_a_number_to_its_precision() {
    fn check<T: Field>(like: T, bits: u32) {
        assert_eq!(like.significand_bits(), bits);
        assert_eq!(like.machine_epsilon() * like.int(2).power(bits as usize - 1), like.int(1));
        let third = like.number(&"1/3".parse().unwrap());
        assert!((third * like.int(3) - like.int(1)).absolute() <= like.machine_epsilon());
    }
    check(0.0, 53);
    check(DoubleDouble::default(), 105);
    check(Mp::<200>::default(), 200);
    check(big(0, 700), 700);
}

#[test]
fn the_ladder_climbs_from_a_kernels_error_and_stops_at_its_top() {
    let (weights, report) = Ladder::up_to(105).climb(&mut Pair("-1e-20")).unwrap();
    assert_eq!(
        (report.climbs(), report.precision()),
        (&[(Precision::Double, Reason::Convergence)][..], Precision::DoubleDouble)
    );
    assert_relative_eq!(weights[1].to_f64(), 5e9, max_relative = 1e-10);

    let Err(Error::Undecided(report)) = Ladder::up_to(300).starting_at(54).climb(&mut Pair("1")) else {
        panic!()
    };
    let rungs: Vec<_> = report.climbs().iter().filter_map(|(rung, _)| rung.bits()).collect();
    assert_eq!(rungs, &[105, 255, 300][..]);
    assert_eq!(Ladder::up_to(300).climb(&mut Pair("1/0")), Err(Error::ZeroDenominator));
    assert_eq!(Ladder::up_to(52).climb(&mut Pair("-1")), Err(Error::BadPrecision));
}
