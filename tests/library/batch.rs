//! The batch driver: the same answers as the solver, whatever a row's neighbours, and no allocation on the common path.

use bincp::*;

use crate::counting;
use crate::numbers::{big, index};

/// Rows with from no nodes to more than they can show, well apart in [0, 1], and each row's number of nodes.
fn field(len: usize, rows: usize) -> (Vec<f64>, Vec<usize>) {
    let mut rng = fastrand::Rng::with_seed(len as u64);
    let counts: Vec<usize> =
        (0..rows).map(|_| if rng.u8(..4) == 0 { index(&mut rng, 0..3) } else { len }).collect();
    let row = |&count: &usize| {
        let atoms: Vec<_> = (0..count)
            .map(|i| ((i as f64 + 0.2 + 0.6 * rng.f64()) / count as f64, 1.0 + rng.f64()))
            .collect();
        (0..len as i32).map(move |k| atoms.iter().map(|(x, w)| w * x.powi(k)).sum::<f64>())
    };
    (counts.iter().flat_map(row).collect(), counts)
}

fn invert(batch: &Batch, moments: &[f64]) -> Rules {
    let mut rules = Rules::new();
    batch.invert(moments, &mut rules).unwrap();
    rules
}

#[test]
fn every_instruction_set_gives_each_row_the_solvers_bits() {
    let unit = Support::interval(0, 1).unwrap();
    for (support, rule) in [
        (Support::half_line(), Rule::Auto),
        (Support::line(), Rule::Auto),
        (unit.clone(), Rule::Lower),
        (unit, Rule::Upper),
    ] {
        for len in 2..=13 {
            let (moments, counts) = field(len, 70);
            let problems: Vec<_> =
                moments.chunks(len).map(|row| Moments::new(row, support.clone()).unwrap()).collect();
            let solver = Solver::<f64>::new().rule(rule);
            let alone: Vec<_> = problems.iter().map(|problem| solver.decompose(problem)).collect();
            assert_eq!(solver.decompose_all(&problems), alone);
            for instructions in [Instructions::Auto, Instructions::Avx2, Instructions::Scalar] {
                let batch =
                    Batch::new(len).unwrap().support(support.clone()).rule(rule).instructions(instructions);
                for (row, found) in invert(&batch, &moments).iter().enumerate() {
                    let expected = alone[row].as_ref().unwrap().cp().unwrap();
                    assert_eq!((found.nodes(), found.weights()), (expected.nodes(), expected.weights()));
                    assert_eq!(invert(&batch, &moments[row * len..][..len]).get(0), Some(found));
                    assert!(2 * counts[row] >= len || found.nodes().len() == counts[row]);
                }
            }
        }
    }
}

#[test]
fn threads_change_nothing() {
    let ((moments, _), batch) = (field(6, 13_000), Batch::new(6).unwrap());
    let serial = invert(&batch, &moments);
    for threads in [0, 2, 3, usize::MAX] {
        assert!(invert(&batch.clone().threads(threads), &moments) == serial);
    }
}

#[test]
fn the_common_path_allocates_nothing() {
    for len in [4, 7, 12] {
        let ((moments, _), batch) = (field(len, 5000), Batch::new(len).unwrap());
        let mut rules = invert(&batch, &moments);
        let before = counting::allocations();
        batch.invert(&moments, &mut rules).unwrap();
        Batch::new(len).unwrap().invert(&moments[..len], &mut rules).unwrap();
        assert_eq!(counting::allocations(), before);
    }
}

#[test]
fn a_bad_row_gets_what_the_caller_chose_and_spares_the_others() {
    let good = [2.0, 4.0, 10.0, 28.0];
    let moments = [
        good,
        [1.0, 5.0, 26.0, 101.0],
        [1.0, f64::NAN, 1.0, 1.0],
        [1.0, -1.0, 2.0, 3.0],
        [-1.0, 0.0, 0.0, 0.0],
        [1.0, 1.0, 1.0, 2.0],
        good,
    ];
    let with = |fallback| invert(&Batch::new(4).unwrap().fallback(fallback), moments.as_flattened());
    for (fallback, bad) in [
        (Fallback::Status, Outcome::NotRealizable),
        (Fallback::Prefix, Outcome::Truncated),
        (Fallback::Repair, Outcome::Repaired),
    ] {
        let outcomes: Vec<_> = with(fallback).iter().map(|rule| rule.outcome()).collect();
        assert_eq!(
            outcomes,
            [Outcome::Realized, bad, Outcome::NotFinite, bad, bad, Outcome::Limit, Outcome::Realized]
        );
        assert_eq!(with(fallback).get(6).unwrap().nodes(), [1.0, 3.0]);
    }
    let prefix = with(Fallback::Prefix);
    approx::assert_relative_eq!(prefix.get(1).unwrap().nodes(), &[0.0, 5.2][..], max_relative = 1e-14);
    assert_eq!((prefix.get(3).unwrap().nodes(), prefix.get(3).unwrap().weights()), (&[0.0][..], &[1.0][..]));
    let mass: f64 = with(Fallback::Repair).get(1).unwrap().weights().iter().sum();
    approx::assert_relative_eq!(mass, 1.0, max_relative = 1e-14);
}

#[test]
fn a_slow_row_can_be_stopped_and_leaves_the_quick_ones_settled() {
    let wild = [1e-16, 3e-13, 5e-16, 1e-2, 5e11, 2e-13];
    let moments = [wild, [1.0, 2.0, 4.0, 8.0, 16.0, 32.0], wild];
    let batch =
        Batch::new(6).unwrap().fallback(Fallback::Repair).on_progress(|_| std::ops::ControlFlow::Break(()));
    let (mut nodes, mut weights, mut ranks) = ([0.0; 9], [0.0; 9], [0; 3]);
    let stopped = batch.invert_into(moments.as_flattened(), &mut nodes, &mut weights, &mut ranks, None);
    assert_eq!(
        (stopped, ranks),
        (Err(Error::Interrupted), [Outcome::Undecided.code(), 1, Outcome::Undecided.code()])
    );
}

#[test]
fn a_bad_call_is_an_error() {
    let (batch, rules) = (Batch::new(4).unwrap(), &mut Rules::new());
    assert_eq!(
        batch.invert(&[1.0; 7], rules),
        Err(Error::WrongLength { name: "moments", expected: 4, found: 7 })
    );
    assert_eq!(batch.clone().rule(Rule::Upper).invert(&[1.0; 4], rules), Err(Error::NodeAtInfinity));
    assert_eq!(batch.clone().tolerance(f64::NAN).invert(&[1.0; 4], rules), Err(Error::BadTolerance));
    assert_eq!(batch.tolerance(1e-17).invert(&[1.0; 4], rules), Err(Error::ToleranceTooFine));
    assert!(rules.is_empty());
}

#[test]
fn an_end_that_underflows_is_not_taken_for_zero() {
    let support = Support::interval("1e-400".parse::<Number>().unwrap(), 1).unwrap();
    let rules = invert(&Batch::new(4).unwrap().support(support), &[1.0, 0.0, 0.0, 0.0]);
    assert_eq!(rules.get(0).unwrap().outcome(), Outcome::NotRealizable);
}

/// The nodes, the weights and the outcomes of `moments` in their own type.
fn invert_as<T: Field>(batch: &Batch, len: usize, moments: &[T]) -> (Vec<T>, Vec<T>, Vec<i32>) {
    let count = moments.len() / len;
    let mut nodes = vec![moments[0].clone(); count * batch.rule_len()];
    let mut weights = nodes.clone();
    let mut outcomes = vec![7; count];
    batch.invert_as(moments, &mut nodes, &mut weights, &mut vec![7; count], Some(&mut outcomes)).unwrap();
    (nodes, weights, outcomes)
}

#[test]
fn threads_change_nothing_in_other_types_or_for_tensors() {
    let (moments, _) = field(4, 3000);
    let singles: Vec<_> = moments.iter().map(|&x| x as f32).collect();
    let pairs: Vec<_> = moments.iter().map(|&x| DoubleDouble::from(x)).collect();
    let on_threads = |threads| {
        let batch = Batch::new(4).unwrap().mode(Mode::Direct).threads(threads);
        let mut vectors = vec![[7.0; 2]; 6000];
        batch.decompose_into(&moments, &mut vectors, &mut [7; 3000]).unwrap();
        (invert_as(&batch, 4, &singles), invert_as(&batch, 4, &pairs), vectors)
    };
    let serial = on_threads(1);
    assert!(on_threads(3) == serial);

    // The last row is the one that a share would lose.
    let batch = Batch::new(4).unwrap().mode(Mode::Direct);
    assert_eq!(serial.0.0[5998..], invert_as(&batch, 4, &singles[11_996..]).0);
    assert_eq!(serial.1.1[5998..], invert_as(&batch, 4, &pairs[11_996..]).1);
    assert!(!serial.2.contains(&[7.0; 2]));
}

#[test]
fn other_types_and_tensors_allocate_nothing_on_the_common_path() {
    fn allocations_in<T: Field>(like: T) -> usize {
        let moments: Vec<_> = [6, 3, 2].repeat(2000).into_iter().map(|n| like.int(n)).collect();
        let mut nodes = vec![like; 4000];
        let mut weights = nodes.clone();
        let before = counting::allocations();
        Batch::new(3).unwrap().invert_as(&moments, &mut nodes, &mut weights, &mut [0; 2000], None).unwrap();
        counting::allocations() - before
    }
    assert_eq!([allocations_in(0_f32), allocations_in(DoubleDouble::from(0))], [0, 0]);

    let entries = [9.0, 6.0, 6.0, 9.0].repeat(2000);
    let mut vectors = vec![[0.0; 2]; 4000];
    let before = counting::allocations();
    Batch::new(4).unwrap().decompose_into(&entries, &mut vectors, &mut [0; 2000]).unwrap();
    assert_eq!(counting::allocations(), before);
}

#[test]
fn each_type_extends_to_its_own_precision() {
    // The gamma family continues the exponential distribution's first moments with its own, the factorials.
    fn check<T: Field>(like: T) {
        let batch = Batch::new(3).unwrap().nodes(4).extend(Family::Gamma);
        let (nodes, weights, outcomes) = invert_as(&batch, 3, &[1, 1, 2, 1, 3, 9].map(|n| like.int(n)));
        assert_eq!(outcomes, [Outcome::Realized.code(), Outcome::Boundary.code()]);
        assert!(nodes[4] == like.int(3) && weights[4] == like.int(1));
        let top = (0..4).fold(like.int(0), |sum, j| sum + nodes[j].power(7) * weights[j].clone());
        let error = (top / like.int(5040) - like.int(1)).absolute();
        assert!(error < like.int(100) * like.machine_epsilon(), "{error}");
    }
    check(0_f32);
    check(DoubleDouble::from(0));
    check(Mp::<200>::from(0));
}

#[test]
fn an_extension_in_double_doubles_is_told_from_a_boundary() {
    let batch = Batch::new(3).unwrap().nodes(4).extend(Family::Gamma);
    let (.., outcomes) = invert_as(&batch, 3, &[1, 1, 2, 1, 3, 9].map(DoubleDouble::from));
    assert_eq!(outcomes, [Outcome::Realized.code(), Outcome::Boundary.code()]);
}

#[test]
fn a_row_of_big_floats_is_answered_at_the_precision_of_its_finest_moment() {
    use bincp::scalar::Floating;

    let row = [big(1, 200), big(1, 300), big(2, 200), big(6, 200)];
    for mode in [Mode::Verdict, Mode::Direct] {
        let (nodes, ..) = invert_as(&Batch::new(4).unwrap().mode(mode), 4, &row);
        let error = nodes[1].clone() - 2.0 - big(2, 400).square_root();
        assert!(nodes[1].significand_bits() == 300 && error.to_double().abs() < 1e-88, "{error}");
    }
}

#[test]
fn a_buffer_of_the_wrong_size_is_named_and_nothing_is_written() {
    let batch = Batch::new(4).unwrap();
    let wrong = |name, expected| Err(Error::WrongLength { name, expected, found: expected + 1 });
    for (place, (name, expected)) in
        [("moments", 4), ("nodes", 2), ("weights", 2), ("outcomes", 1)].into_iter().enumerate()
    {
        let mut lens = [4, 2, 2, 1];
        lens[place] += 1;
        let [moments, mut nodes, mut weights] = [0, 1, 2].map(|i| vec![1_f32; lens[i]]);
        let mut ranks = [7];
        let called =
            batch.invert_as(&moments, &mut nodes, &mut weights, &mut ranks, Some(&mut vec![0; lens[3]]));
        assert_eq!((called, ranks), (wrong(name, expected), [7]));
    }
    assert_eq!(batch.decompose_into(&[1.0; 5], &mut [[0.0; 2]; 2], &mut [0]), wrong("entries", 4));
    assert_eq!(batch.decompose_into(&[1.0; 4], &mut [[0.0; 2]; 3], &mut [0]), wrong("vectors", 2));
    assert_eq!(
        batch.clone().nodes(1).decompose_into(&[1.0; 4], &mut [[0.0; 2]], &mut [0]),
        Err(Error::NodesOfTensor)
    );
    let too_fine =
        batch.tolerance(1e-10).invert_as(&[1_f32; 4], &mut [0.0; 2], &mut [0.0; 2], &mut [0], None);
    assert_eq!(too_fine, Err(Error::ToleranceTooFine));
}
