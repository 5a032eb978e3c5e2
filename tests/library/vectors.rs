//! `algo::decompose` in any scalar: planted vectors come back, and "not CP" and "too few digits" are true.

use approx::assert_relative_eq;
use bincp::algo::{Workspace, decompose, decompose_into};
use bincp::ladder::Halt;
use bincp::scalar::Scalar;
use bincp::{BinaryTensor, DoubleDouble, Error, Verdict};
use fastrand::Rng;
use num_dual::{Dual2_64, Dual64};

use crate::boxed::Boxed;
use crate::counting;
use crate::numbers::big;

fn entries_of<T: Scalar>(vectors: &[[T; 2]], order: usize, like: &T) -> Vec<T> {
    let entry = |k| vectors.iter().fold(like.int(0), |sum, [x, y]| sum + x.power(order - k) * y.power(k));
    (0..=order).map(entry).collect()
}

/// Vectors a fair way apart, by rising node and some on the axes, with an order at which they are the only decomposition.
fn planted(rng: &mut Rng, most_inner: usize) -> (Vec<[f64; 2]>, usize) {
    let inner = rng.usize(..=most_inner);
    let [has_first, has_last] = [rng.u8(..3) == 0, rng.u8(..3) == 0];
    let mut vectors = Vec::new();
    vectors.extend(has_first.then(|| [1.0 + 0.2 * rng.f64(), 0.0]));
    for j in 0..inner {
        let angle = 0.1 + 1.35 * (j as f64 + 0.3 + 0.4 * rng.f64()) / inner as f64;
        vectors.push([angle.cos(), angle.sin()].map(|part| part * (1.1 + 0.1 * rng.f64())));
    }
    vectors.extend(has_last.then(|| [0.0, 1.0 + 0.2 * rng.f64()]));
    let freedom = 2 * inner + usize::from(has_first) + usize::from(has_last);
    let least_order = if has_first || has_last { freedom.max(2) } else { freedom.max(2) - 1 };
    (vectors, least_order + rng.usize(..5))
}

fn assert_planted_vectors_come_back<T: Scalar>(like: T, most_inner: usize, exponent: i32) {
    let mut rng = Rng::with_seed(1);
    for _ in 0..400 {
        let (vectors, order) = planted(&mut rng, most_inner);
        let units = [(); 2].map(|()| like.constant(2f64.powi(rng.i32(-exponent..=exponent) / order as i32)));
        let in_units = |vector: &[f64; 2]| [0, 1].map(|i| like.constant(vector[i]) * units[i].clone());
        let vectors: Vec<[T; 2]> = vectors.iter().map(in_units).collect();
        let entries = entries_of(&vectors, order, &like);
        let tolerance = like.machine_epsilon() * like.int(8 * entries.len() as i32);
        let found =
            decompose(&entries, &tolerance).unwrap_or_else(|error| panic!("{error}: {vectors:?}")).unwrap();
        assert_eq!(found.len(), vectors.len(), "{found:?} is not {vectors:?} at order {order}");
        for (back, entry) in entries_of(&found, order, &like).iter().zip(&entries) {
            assert!(back.minus(entry).absolute() <= entry.times(&tolerance));
        }
        for (found, planted) in found.iter().zip(&vectors) {
            for i in 0..2 {
                let allowed = tolerance.times(&units[i]) * like.int(10).power(vectors.len());
                assert!(found[i].minus(&planted[i]).absolute() <= allowed, "{found:?} is not {planted:?}");
            }
        }
    }
}

#[test]
fn planted_vectors_come_back_at_any_parity_and_rank_in_any_scalar() {
    assert_planted_vectors_come_back(0f32, 2, 60);
    assert_planted_vectors_come_back(0f64, 7, 800);
    assert_planted_vectors_come_back(DoubleDouble::default(), 10, 800);
    assert_planted_vectors_come_back(Dual64::from(0.0), 3, 100);
    assert_planted_vectors_come_back(Boxed(Box::default()), 3, 100);
    assert_planted_vectors_come_back(big(0, 300), 6, 800);
}

#[test]
fn small_whole_entries_get_the_proven_verdict_and_rank() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let entries: Vec<u8> = (0..rng.usize(2..8)).map(|_| rng.u8(..6)).collect();
        let found = decompose(&entries.iter().copied().map(f64::from).collect::<Vec<_>>(), &1e-13).unwrap();
        let rank = match BinaryTensor::new(&entries).unwrap().check().unwrap() {
            Verdict::Cp(summary) => Some(summary.rank()),
            _ => None,
        };
        assert_eq!(found.map(|vectors| vectors.len()), rank, "{entries:?}");
    }
}

#[test]
fn noise_within_the_tolerance_adds_no_vector_and_is_never_called_not_cp() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..500 {
        let (vectors, order) = planted(&mut rng, 3);
        let mut entries = entries_of(&vectors, order, &0.0);
        entries.iter_mut().for_each(|entry| *entry *= 1.0 + 4e-9 * (rng.f64() - 0.5));
        assert_eq!(decompose(&entries, &1e-8).unwrap().unwrap().len(), vectors.len());
    }
}

#[test]
fn full_rank_at_even_order_has_a_vector_on_the_first_axis() {
    let vectors = decompose(&[1.0, 1.0, 2.0, 6.0, 24.0], &1e-13).unwrap().unwrap();
    assert!(vectors.len() == 3 && vectors[0][1] == 0.0);
}

#[test]
fn a_vector_has_the_first_and_second_derivatives_of_the_planted_one() {
    let constant = Dual2_64::from;
    let moving = Dual2_64::new(2.0, 1.0, 0.0);
    for order in [4, 5, 7] {
        let planted = [[moving * moving, constant(1.0)], [constant(1.0), moving]];
        let found = decompose(&entries_of(&planted, order, &moving), &constant(1e-13)).unwrap().unwrap();
        for (found, planted) in found.as_flattened().iter().zip(planted.as_flattened()) {
            assert_relative_eq!([found.v1, found.v2][..], [planted.v1, planted.v2], epsilon = 1e-9);
        }
    }
}

#[test]
fn digits_that_cannot_tell_make_the_ladder_climb_and_bad_input_does_not() {
    let entries = [9.0, 6.0, 6.0, 9.0];
    let error = decompose(&entries, &1e-20).unwrap_err();
    assert!(error == Error::TypeTooCoarse && matches!(Halt::from(error), Halt::Climb(..)));
    assert_eq!(decompose(&entries.map(DoubleDouble::from), &1e-20.into()).unwrap().unwrap().len(), 2);
    assert_eq!(decompose(&[1.0, 2.0, 1.0], &0.0), Ok(None));

    assert_eq!(decompose(&[1.0], &0.1), Err(Error::TooFewEntries));
    assert_eq!(decompose(&entries, &f64::NAN), Err(Error::BadTolerance));
    let not_finite = Error::BadArgument { name: "entries", index: 1, needed: "finite" };
    assert_eq!(decompose(&[1.0, f64::INFINITY], &0.1), Err(not_finite));
}

#[test]
fn hostile_entries_give_finite_vectors_or_an_error() {
    let mut rng = Rng::with_seed(4);
    let sizes = [0.0, 1.0, 2.0, 0.3, 1e-320, 1e-300, 1e-150, 1e150, 1e300, f64::MAX];
    for _ in 0..20_000 {
        let entries: Vec<f64> = (0..rng.usize(2..7)).map(|_| sizes[rng.usize(..10)]).collect();
        let tolerance = [0.0, 1e-13, 0.9][rng.usize(..3)];
        let vectors = decompose(&entries, &tolerance).ok().flatten().unwrap_or_default();
        assert!(vectors.as_flattened().iter().all(|x| x.is_finite() && *x >= 0.0), "{entries:?}");
    }
}

#[test]
fn a_loop_over_tensors_allocates_only_once() {
    let mut rng = Rng::with_seed(5);
    let tensors: Vec<_> = (0..50)
        .map(|_| planted(&mut rng, 4))
        .map(|(vectors, order)| entries_of(&vectors, order, &0.0))
        .collect();
    let mut space = Workspace::default();
    let mut vectors = Vec::new();
    let mut round = || {
        assert!(
            tensors
                .iter()
                .all(|entries| decompose_into(entries, &1e-13, &mut vectors, &mut space) == Ok(true))
        );
        counting::allocations()
    };
    assert_eq!(round(), round());
}
