//! Nearest points and fits with a chosen rank.

use super::*;

#[test]
fn no_term_is_nearer_than_the_nearest_of_rank_one() {
    for seed in 0..30 {
        let mut rng = Rng::with_seed(seed);
        let counts: Vec<f64> = (0..rng.usize(4..12)).map(|_| rng.f64()).collect();
        let within = |rank| nearest(&counts, Objective::new().errors([1]).rank(rank)).unwrap();
        let (one, two, order) = (within(1), within(2), counts.len() - 1);
        assert!(!one.is_local() && one.decomposition().rank() == 1 && two.decomposition().rank() <= 2);
        assert!(*two.distance() <= one.distance() + 1e-12);
        for p in grid() {
            let term: Vec<f64> = (0..=order).map(|k| binomial(k, order, p)).collect();
            let square = dot(&counts, &counts) - dot(&counts, &term).powi(2) / dot(&term, &term);
            assert!(one.distance().powi(2) <= square + 1e-12, "seed {seed} at {p}");
        }
    }
    assert_eq!(nearest(&[1.0, 2.0], Objective::new().rank(0)), Err(Error::BadRank));
}

#[test]
fn an_optimum_is_local_only_where_a_rank_binds() {
    let counts = [5.0, 1.0, 6.0, 1.0, 4.0];
    let errors = || Objective::new().errors([1]);
    let free = nearest(&counts, errors()).unwrap();
    assert_eq!(free.decomposition().rank(), 3);
    assert_eq!(nearest(&counts, errors().rank(3)).unwrap(), free);
    let is_local = |objective| nearest(&counts, objective).unwrap().is_local();
    assert_eq!(
        [errors(), errors().rank(1), errors().rank(2), errors().rank(1).keep([0])].map(is_local),
        [false, false, true, true]
    );
}

#[test]
fn the_gap_of_a_limited_rank_is_what_one_more_term_could_take() {
    let counts = [5.0, 1.0, 6.0, 1.0, 4.0];
    let found = nearest(&counts, Objective::new().errors([1]).rank(1)).unwrap();
    let residual: Vec<f64> =
        counts.iter().zip(found.entries()).map(|(given, nearest)| given - nearest).collect();
    let dual = |p: f64| {
        let term: Vec<f64> = (0..=4).map(|k| binomial(k, 4, p)).collect();
        dot(&residual, &term) / dot(&term, &term).sqrt()
    };
    assert_relative_eq!(*found.gap(), grid().map(dual).fold(0.0, f64::max), max_relative = 0.02);
}

#[test]
fn kept_entries_that_fix_the_nodes_allow_their_own_rank() {
    let of_rank_one = |entries: [i32; 4], kept: usize| {
        let objective = Objective::new().keep(0..kept).rank(1);
        let found = Solver::<f64>::new().nearest_with(&BinaryTensor::new(entries).unwrap(), &objective);
        found.map(|found| found.entries().to_vec())
    };
    assert_eq!(of_rank_one([1, 1, 1, 5], 3), Ok(vec![1.0; 4]));
    assert_eq!(of_rank_one([1, 0, 0, 5], 2), Ok(vec![1.0, 0.0, 0.0, 0.0]));
    assert_eq!(of_rank_one([1, 1, 2, 5], 3), Err(Error::CannotKeep));
    assert_eq!(of_rank_one([1, 1, 1, 5], 4), Err(Error::CannotKeep));
    // Mass at infinity would be a second term.
    let (moments, objective) =
        (Moments::new([1, 2, 4, 11], Support::line()).unwrap(), Objective::new().keep(0..3).rank(1));
    assert_eq!(
        Solver::<f64>::new().nearest_with(&moments, &objective).unwrap().entries(),
        [1.0, 2.0, 4.0, 8.0]
    );
}
