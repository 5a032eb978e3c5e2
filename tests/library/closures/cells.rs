//! What a batch says of each row, and the cells of simulations.

use super::*;

#[test]
fn the_outcome_says_which_closure_a_row_got() {
    let cells =
        [[1.0, 1.0, 2.0, 6.0], [3.0, 6.0, 12.0, 24.0], [1.0, 1.0, 2.0, 1.0], [1.0, f64::NAN, 1.0, 1.0]];
    let rules = extended(&Batch::new(4).unwrap().nodes(5).extend(Family::Gamma), cells.as_flattened());
    let found: Vec<_> = rules.iter().map(|rule| (rule.outcome(), rule.nodes().len())).collect();
    use Outcome::*;
    assert_eq!(found, [(Realized, 5), (Boundary, 1), (Truncated, 5), (NotFinite, 0)]);
    let wide = extended(&Batch::new(3).unwrap().nodes(150).extend(Family::Lognormal), &[1.0, 1.0, 100.0]);
    assert_eq!(wide.get(0).unwrap().outcome(), OutOfRange);
}

/// Each row's closure has the leading moments that it claims, and the same bits on any instructions.
#[test]
fn every_simulated_cell_gets_a_sound_closure() {
    let cells: Vec<f64> = FLOWS.iter().flat_map(|flow| flow.field(5, [20, 12])).collect();
    let (rows, batch) = (cells.len() / 5, Batch::new(5).unwrap());
    let plain = batch.clone().instructions(Instructions::Scalar);
    for family in [Family::Gamma, Family::Lognormal] {
        let rules = extended(&batch.clone().nodes(4).extend(family), &cells);
        assert_eq!(rules, extended(&plain.clone().nodes(4).extend(family), &cells));
        let found = densities(&batch, family, &cells, rows);
        assert_eq!(found, densities(&plain, family, &cells, rows));
        let ([nodes, weights, widths], [ranks, matched, _]) = found;
        for (i, (cell, rule)) in
            cells.chunks(5).zip(rules.iter()).enumerate().filter(|(_, (cell, _))| cell[0] > 1e-200)
        {
            let len = if rule.outcome() == Outcome::Truncated { 1 } else { 5 };
            assert!(rule.weights().iter().all(|&w| w > 0.0) && rule.nodes().iter().all(|&x| x >= 0.0));
            assert_close(&powers(rule.nodes(), rule.weights(), len), &cell[..len], 2e-10);
            let (kernels, len) = (3 * i..3 * i + ranks[i] as usize, matched[i] as usize);
            assert!(len > 0 && weights[kernels.clone()].iter().all(|&w| w > 0.0) && widths[i] >= 0.0);
            let moments = mixture(family, &nodes[kernels.clone()], &weights[kernels], widths[i], len);
            assert_close(&moments, &cell[..len], 2e-10);
        }
    }
}

#[test]
fn the_outcome_says_which_density_a_row_got() {
    let cells = [
        [1.0, 1.0, 2.0, 6.0, 24.0],
        [1.0, 1.0, 2.0, 5.0, 30.0],
        [2.0, 4.0, 10.0, 28.0, 82.0],
        [1.0, 1.0, 2.0, 1.0, 24.0],
        [1.0, 1.0, 0.5, 1.0, 1.0],
    ];
    let ([_, _, widths], [ranks, matched, outcomes]) =
        densities(&Batch::new(5).unwrap(), Family::Gamma, cells.as_flattened(), 5);
    use Outcome::*;
    assert_eq!(outcomes, [Realized, Truncated, Boundary, Truncated, Truncated].map(Outcome::code));
    assert_eq!((ranks, matched), (vec![1, 2, 2, 1, 1], vec![5, 4, 5, 3, 2]));
    assert_close(&widths, &[1.0, 0.5, 0.0, 1.0, 0.0], 1e-12);
}

#[test]
fn a_batch_finds_a_boundary_within_the_tolerance_of_the_direct_mode() {
    let cells = [1.0, 1.0, 1.0 + 1e-11, 1.0, 1.0, 1.0 + 1e-9];
    let outcomes = |batch: Batch| densities(&batch, Family::Gamma, &cells, 2).1[2].clone();
    let batch = || Batch::new(3).unwrap();
    assert_eq!(outcomes(batch()), [Outcome::Boundary.code(), Outcome::Realized.code()]);
    assert_eq!(outcomes(batch().tolerance(2e-12)), [Outcome::Realized.code(); 2]);

    let [nodes, weights, widths] = &mut [4, 4, 2].map(|len| vec![0.0; len]);
    let [ranks, matched, outcomes] = &mut [[0; 2]; 3];
    let found = Densities { nodes, weights, widths, ranks, matched, outcomes };
    assert_eq!(
        batch().tolerance(1e-12).densities(&cells, Family::Gamma, found),
        Err(Error::ToleranceTooFine)
    );
}

#[test]
fn a_long_row_s_beta_kernels_do_not_depend_on_its_neighbours() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut row = |rank: usize| {
        let nodes: Vec<f64> = (0..rank).map(|i| (i as f64 + rng.f64()) / rank as f64).collect();
        mixture(Family::Beta, &nodes, &vec![1.0; rank], 0.5 * rng.f64().powi(2), 15)
    };
    let cells: Vec<f64> = (0..40).flat_map(|i| row(2 + i % 6)).collect();
    let batch = Batch::new(15).unwrap().support(support(Family::Beta));
    let plain = batch.clone().instructions(Instructions::Scalar);
    assert_eq!(densities(&batch, Family::Beta, &cells, 40), densities(&plain, Family::Beta, &cells, 40));
}
