//! The precision and the steps that the search takes.

use super::*;
use crate::numbers::index;

#[test]
fn fixed_precision_stays_on_its_rung() {
    let found = Solver::<DoubleDouble>::fixed().nearest(&tensor(&[1, 2, 1, 2, 1, 2, 1, 2, 1])).unwrap();
    assert_eq!((found.report().precision(), found.report().climbs()), (Precision::DoubleDouble, &[][..]));
    assert!(Number::from(*found.distance() - DoubleDouble::from(8.0)).to_f64().abs() < 1e-28);
}

#[test]
fn a_cap_is_reported_and_not_passed_off_as_an_answer() {
    let repair = Solver::<f64>::new()
        .max_bits(53)
        .nearest_with(&moments(&[1, 5, 26, 101], SUPPORTS[0]), &Objective::new().keep([0]));
    assert!(matches!(repair, Err(Error::Undecided(report)) if report.precision() == Precision::Double));
}

#[test]
fn callback_can_interrupt_the_projection() {
    let solver = Solver::<f64>::new().on_progress(|progress| match progress.stage() {
        "projection" => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    });
    assert_eq!(solver.nearest(&tensor(&[1, 3, 2])).unwrap_err(), Error::Interrupted);
}

#[test]
fn extreme_input_gives_finite_numbers_or_an_error() {
    let mut rng = Rng::with_seed(7);
    let values = [0.0, 1.0, -1.0, 3.0, 1e-8, 1e30, -1e30, 1e300, 1e-300, f64::MAX, f64::MIN_POSITIVE, 5e-324];
    let mut answered = 0;
    let mut undecided = 0;
    for _ in 0..100 {
        let row: Vec<f64> =
            (0..index(&mut rng, 2..7)).map(|_| values[index(&mut rng, 0..values.len())]).collect();
        let norm = [Norm::HilbertSchmidt, Norm::Relative][index(&mut rng, 0..2)];
        let problem = moments(&row, SUPPORTS[index(&mut rng, 0..SUPPORTS.len())]);
        let keeps_mass = rng.bool();
        match solve(&problem, Objective::new().norm(norm).keep(keeps_mass.then_some(0))) {
            Ok(found) => {
                assert!(found.entries().iter().chain([found.distance(), found.gap()]).all(|x| x.is_finite()));
                // Zero is in the cone, and in the relative norm no entry is further from it than 1.
                let is_bounded = !keeps_mass && norm == Norm::Relative;
                assert!(!is_bounded || found.distance().powi(2) <= row.len() as f64 + 1e-12, "{row:?}");
                assert!(!keeps_mass || found.entries()[0] == row[0], "{row:?}");
                answered += 1;
            }
            Err(Error::CannotKeep) => assert!(keeps_mass && row[0] < 0.0, "{row:?}"),
            Err(Error::OutOfRange) => {}
            Err(Error::Undecided(_)) => undecided += 1,
            Err(error) => panic!("{error}: {row:?}"),
        }
    }
    // The manual allows some rows that jump by hundreds of decades to end undecided.
    assert!(answered >= 60 && undecided <= 12, "{answered} answers, and {undecided} undecided");
}

#[test]
fn the_search_starts_in_doubles_whatever_the_answers_type() {
    let found = Solver::<DoubleDouble>::new().nearest(&tensor(&[1.0, 3.0, 2.0])).unwrap();
    assert_eq!(found.report().climbs()[0].0, Precision::Double);
}

#[test]
fn entries_hundreds_of_decades_apart_get_an_answer_within_two_thousand_bits() {
    let wild = [
        9.526820527087412e139,
        7.1929046e-317,
        0.0,
        0.0,
        1.5412165483814138e-80,
        5.7295376676811026e203,
        1.8059577126578193e-130,
    ];
    let moments = Moments::new(wild, Support::line()).unwrap().with_tolerance(0).unwrap();
    let nearest = moments.nearest().unwrap();
    // Only the fifth moment is out of reach, and giving it up costs 1 in the relative norm.
    assert!((nearest.distance() - 1.0).abs() < 1e-14);
    assert!(nearest.report().climbs().iter().all(|(rung, _)| rung.bits() < Some(2000)));
}

#[test]
fn a_start_from_a_nearby_answer_saves_most_of_the_steps() {
    use std::sync::Arc;
    use std::sync::atomic::{AtomicUsize, Ordering};

    let steps = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&steps);
    let solver = Solver::<f64>::new().on_progress(move |progress| {
        counter.fetch_add(usize::from(progress.stage() == "projection"), Ordering::Relaxed);
        std::ops::ControlFlow::Continue(())
    });
    let nearest_from = |top: f64, nodes: &[f64]| {
        let tensor = BinaryTensor::new([1.0, 0.0, 1.0, 0.0, 3.0, 0.0, top]).unwrap();
        let found = solver.nearest_with(&tensor, &Objective::new().starting_at(nodes)).unwrap();
        (found, steps.swap(0, Ordering::Relaxed))
    };
    let (earlier, _) = nearest_from(15.0, &[]);
    let (cold, cold_steps) = nearest_from(15.01, &[]);
    let (warm, warm_steps) = nearest_from(15.01, earlier.decomposition().nodes());
    approx::assert_relative_eq!(warm.entries(), cold.entries(), max_relative = 1e-13);
    assert!(2 * warm_steps <= cold_steps, "{warm_steps} steps against {cold_steps}");
}
