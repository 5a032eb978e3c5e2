//! The direct mode and the prefix fallback on the cells that simulations have. `tests/trust` holds single rows against the
//! mode's definition.

use approx::assert_relative_eq;
use bincp::*;

use crate::counting;
use crate::flow::FLOWS;

const GRID: [usize; 2] = [20, 12];

fn direct(len: usize) -> Batch {
    Batch::new(len).unwrap().mode(Mode::Direct)
}

fn invert(batch: &Batch, moments: &[f64]) -> Rules {
    let mut rules = Rules::new();
    batch.invert(moments, &mut rules).unwrap();
    rules
}

/// The outcome, nodes and weights of one row.
fn one(batch: &Batch, row: &[f64]) -> (Outcome, Vec<f64>, Vec<f64>) {
    let rules = invert(batch, row);
    let rule = rules.get(0).unwrap();
    (rule.outcome(), rule.nodes().to_vec(), rule.weights().to_vec())
}

/// Every flow's cells, with NaN, infinity, subnormal rows and negative means among them.
fn medley(len: usize) -> Vec<f64> {
    let mut moments: Vec<f64> = FLOWS.iter().flat_map(|flow| flow.field(len, GRID)).collect();
    for (place, row) in moments.chunks_mut(len).enumerate() {
        match place % 37 {
            0 => row[place % len] = f64::NAN,
            1 => row[place % len] = f64::INFINITY,
            2 => row.iter_mut().for_each(|moment| *moment *= 1e-300),
            3 => row[1] *= -1.0,
            _ => {}
        }
    }
    moments
}

#[test]
fn every_simulated_cell_gets_a_rule_that_deserves_its_outcome() {
    let mut counts = [0; 2];
    for (flow, len) in FLOWS.iter().flat_map(|flow| [(flow, 4), (flow, 7), (flow, 8), (flow, 14)]) {
        let moments = flow.field(len, GRID);
        for (row, rule) in moments.chunks(len).zip(&invert(&direct(len).tolerance(flow.tolerance), &moments))
        {
            let (is_cut, n) = (rule.outcome() == Outcome::Truncated, rule.nodes().len());
            assert!(is_cut || rule.outcome() == Outcome::Realized, "{}: {row:?}", flow.name);
            assert_eq!(n == 0, row[0] <= 0.0);
            // Only Radau's rule has a node on the end, unless the mean has underflowed.
            assert!(rule.nodes().iter().all(|&x| x > 0.0) || 2 * n > len || row[1] == 0.0, "{rule:?}");
            let mut terms = rule.weights().to_vec();
            let is_broken = |k: usize| {
                k >= 2 && (row[k] <= 0.0 || row[k] / row[k - 1] < 0.5001 * row[k - 1] / row[k - 2])
            };
            for (k, &moment) in row.iter().enumerate() {
                let sum: f64 = terms.iter().sum();
                if !is_cut || k < 2 * n {
                    assert_relative_eq!(sum, moment, max_relative = flow.tolerance, epsilon = 1e-322);
                }
                assert!(n < 2 || (2 * n..=k).any(is_broken) || sum <= 2.0001 * moment + 1e-322);
                terms.iter_mut().zip(rule.nodes()).for_each(|(term, x)| *term *= x);
            }
            counts[usize::from(is_cut)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 1000), "{counts:?}");
}

#[test]
fn a_cells_bits_depend_on_nothing_but_its_moments() {
    for len in [4, 6, 7, 8, 12, 16] {
        let (moments, batch) = (medley(len), direct(len));
        let expected = invert(&batch, &moments);
        for (row, rule) in moments.chunks(len).zip(&expected) {
            assert_eq!(invert(&batch, row).get(0), Some(rule));
            assert_eq!(rule.outcome() == Outcome::NotFinite, !row.iter().all(|moment| moment.is_finite()));
        }
        for other in [
            batch.clone().instructions(Instructions::Avx2),
            batch.clone().instructions(Instructions::Scalar),
            batch.clone().threads(2).fallback(Fallback::Repair),
        ] {
            let found = invert(&other, &moments.repeat(3)[len..]);
            assert!(found.iter().eq(expected.iter().cycle().skip(1).take(found.len())));
        }
    }
}

#[test]
fn columns_get_the_bits_of_rows() {
    for (len, rows, threads) in [(2, 1, 1), (5, 13, 1), (6, 5000, 1), (8, 9000, 2), (22, 40, 1)] {
        let (moments, batch) = (&medley(len).repeat(5)[..rows * len], direct(len).threads(threads));
        let columns: Vec<Vec<f64>> =
            (0..len).map(|k| moments[k..].iter().step_by(len).copied().collect()).collect();
        let [mut nodes, mut weights] = [(); 2].map(|()| vec![vec![f64::NAN; rows]; batch.rule_len()]);
        let (mut ranks, mut outcomes) = (vec![9; rows], vec![9; rows]);
        batch.invert_columns(&columns, &mut nodes, &mut weights, &mut ranks, Some(&mut outcomes)).unwrap();
        for (row, rule) in invert(&batch, moments).iter().enumerate() {
            assert_eq!(
                (outcomes[row], ranks[row].max(0)),
                (rule.outcome().code(), rule.nodes().len() as i32)
            );
            for (found, expected) in [(&nodes, rule.nodes()), (&weights, rule.weights())] {
                let padded = expected.iter().chain(&[0.0; 11]).take(found.len());
                assert!(found.iter().map(|column| &column[row]).eq(padded));
            }
        }
        nodes[0].pop();
        let refused = batch.invert_columns(&columns, &mut nodes, &mut weights, &mut ranks, None);
        assert_eq!(refused, Err(Error::WrongLength { name: "nodes", expected: rows, found: rows - 1 }));
    }
}

#[test]
fn nothing_is_allocated_up_to_twenty_moments() {
    for len in [2, 6, 9, 19, 20] {
        for rule in [Rule::Auto, Rule::Upper] {
            let (moments, batch) =
                (medley(len).repeat(3), direct(len).support(Support::interval(0, 1).unwrap()).rule(rule));
            let mut rules = invert(&batch, &moments);
            let columns = vec![&moments[..5000]; len];
            let [mut nodes, mut weights] = [(); 2].map(|()| vec![vec![0.0; 5000]; batch.rule_len()]);
            let before = counting::allocations();
            batch.invert(&moments, &mut rules).unwrap();
            batch.invert_columns(&columns, &mut nodes, &mut weights, &mut [0; 5000], None).unwrap();
            assert_eq!(counting::allocations(), before, "{len} moments");
        }
    }
}

#[test]
fn a_mass_up_to_the_threshold_gets_no_nodes() {
    let batch = direct(4).empty_below(2.0);
    assert_eq!(one(&batch, &[0.0; 4]), (Outcome::Realized, vec![], vec![]));
    for row in [[2.0, 4.0, 10.0, 28.0], [0.0, 1.0, 0.0, 0.0], [-1.0, 1.0, 1.0, 1.0]] {
        assert_eq!(one(&batch, &row), (Outcome::Truncated, vec![], vec![]));
    }
    assert_eq!(one(&batch, &[3.0, 6.0, 12.0, 24.0]), (Outcome::Realized, vec![2.0], vec![3.0]));
}

#[test]
fn one_size_stays_one_node_while_it_drifts_within_the_tolerance() {
    let drifted = |by: f64| [1.0, 3.0, 9.0 * (1.0 + by), 27.0 * (1.0 - by), 81.0, 243.0 * (1.0 + by)];
    for by in [-9e-11, -1e-15, 1e-15, 9e-11] {
        assert_eq!(one(&direct(6), &drifted(by)), (Outcome::Realized, vec![3.0], vec![1.0]));
    }
    assert_eq!(one(&direct(6), &drifted(-2e-10)), (Outcome::Truncated, vec![3.0], vec![1.0]));
}

#[test]
fn a_far_ghost_node_is_left_out() {
    // The first four moments have a node near 1000, which would give the next as 10⁴.
    let ghost = |k: i32| 1.0 + 1e-8 * 1000f64.powi(k);
    let row = [ghost(0), ghost(1), ghost(2), ghost(3), 100.0, 1.0];
    assert_eq!(one(&direct(6), &row), (Outcome::Truncated, vec![ghost(1) / ghost(0)], vec![ghost(0)]));
    let (outcome, nodes, _) =
        one(&direct(6), &[ghost(0), ghost(1), ghost(2), ghost(3), 0.51 * ghost(4), -1.0]);
    assert_eq!(outcome, Outcome::Truncated);
    assert_relative_eq!(nodes[..], [1.0, 1000.0][..], max_relative = 1e-10);
}

#[test]
fn a_plainly_broken_moment_costs_no_earlier_node() {
    // Laguerre's rule of two nodes has m[4] = 20 and m[5] = 68, and Cauchy and Schwarz ask for 18 and 96.
    let rank = |batch: &Batch, row: &[f64]| one(batch, row).1.len();
    for last in [47.0, 33.0, 1e-300, 0.0, -5.0] {
        assert_eq!(rank(&direct(6), &[1.0, 1.0, 2.0, 6.0, 24.0, last]), 2);
    }
    assert_eq!(rank(&direct(6), &[1.0, 1.0, 2.0, 6.0, 8.9, 30.0]), 2);
    // Exactly half is not broken, and the rule more than doubles it.
    assert_eq!(rank(&direct(6), &[1.0, 1.0, 2.0, 6.0, 9.0, 30.0]), 1);

    // Around 0 the even moments ask for m[6] ≥ 9, and the rule of three nodes has just that.
    let line = direct(8).support(Support::line());
    assert_eq!(rank(&line, &[1.0, 0.0, 1.0, 0.0, 3.0, 0.0, 4.0, 0.0]), 3);
    let below = direct(6).support(Support::interval(f64::NEG_INFINITY, 0).unwrap());
    assert_eq!(rank(&below, &[1.0, -1.0, 2.0, -6.0, 8.9, -30.0]), 2);
}

#[test]
fn a_mean_outside_the_support_puts_the_mass_at_the_nearest_end() {
    let batch = direct(4).support(Support::interval(1, 2).unwrap());
    assert_eq!(one(&batch, &[5.0, 1.0, 1.0, 1.0]), (Outcome::Truncated, vec![1.0], vec![5.0]));
    assert_eq!(one(&batch, &[5.0, 11.0, 1.0, 1.0]), (Outcome::Truncated, vec![2.0], vec![5.0]));
    assert_eq!(one(&batch, &[1e-300, 1e300, 1.0, 1.0]), (Outcome::Truncated, vec![2.0], vec![1e-300]));
    assert_eq!(one(&batch, &[1e9, 1e-300, 0.0, 0.0]), (Outcome::Truncated, vec![1.0], vec![1e9]));
    let below = direct(2).support(Support::interval(f64::NEG_INFINITY, -1).unwrap());
    assert_eq!(one(&below, &[1.0, 1e-310]), (Outcome::Truncated, vec![-1.0], vec![1.0]));
    assert!(one(&direct(2), &[1.0, -0.0]).1[0].is_sign_positive());
    assert_eq!(one(&direct(4), &[1e-300, 1e300, 1.0, 1.0]).0, Outcome::OutOfRange);
}

#[test]
fn mass_on_both_ends_gets_two_nodes_however_unequal_it_is() {
    for [lower, upper] in [[0.0, 1.0], [300.0, 2100.0], [-0.7, 0.3]] {
        let batch = direct(6).support(Support::interval(lower, upper).unwrap());
        for share in (1..=90).map(|i| 0.8f64.powi(i)).flat_map(|share| [share, 1.0 - share]) {
            let row =
                [0, 1, 2, 3, 4, 5].map(|k| (1.0 - share) * f64::powi(lower, k) + share * f64::powi(upper, k));
            let (outcome, nodes, _) = one(&batch, &row);
            assert_eq!((outcome, nodes.len()), (Outcome::Realized, 2), "{share} at {upper}");
        }
    }
}

#[test]
fn a_cell_without_noise_keeps_its_node_on_the_end() {
    let batch = direct(6).support(Support::interval(0, 1).unwrap());
    let (outcome, nodes, _) = one(&batch, &[3.0, 2.7, 2.465, 2.27925, 2.1309125, 2.011085625]);
    assert_eq!(outcome, Outcome::Realized);
    assert_relative_eq!(nodes[..], [0.75, 0.95, 1.0][..], max_relative = 1e-9);
}

#[test]
fn a_node_that_is_reflected_keeps_its_weight() {
    let row = [0, 1, 2, 3].map(|k| f64::powi(-1e-5, k) + f64::powi(0.5, k));
    let (outcome, nodes, weights) = one(&direct(4).tolerance(1e-4), &row);
    assert_eq!(outcome, Outcome::Realized);
    assert_relative_eq!([nodes, weights].concat()[..], [1e-5, 0.5, 1.0, 1.0][..], max_relative = 1e-10);
}

#[test]
fn a_coarse_tolerance_still_gives_the_mass_to_distinct_nodes() {
    let found = one(&direct(5).tolerance(0.6), &[2.0, 10.0, 82.0, 730.0, 3000.0]);
    assert_eq!(found, (Outcome::Realized, vec![1.0, 9.0], vec![1.0, 1.0]));
    let lobatto = direct(4).tolerance(0.9).support(Support::interval(0, 1).unwrap()).rule(Rule::Upper);
    let (_, nodes, _) =
        one(&lobatto, &[0.11527070084273842, 0.036052494506238354, 0.03044292719631051, 0.01882142875504316]);
    assert!(!nodes.is_empty() && nodes.is_sorted_by(|a, b| a < b), "{nodes:?}");
}

#[test]
fn a_tail_keeps_its_two_sizes_down_to_the_last_subnormal_digit() {
    for exponent in (-1074..-900).chain(900..1019) {
        let mass = 2f64.powi(exponent / 2) * 2f64.powi(exponent - exponent / 2);
        let row = [2.0, 4.0, 10.0, 28.0].map(|moment| mass * moment);
        assert_eq!(one(&direct(4), &row), (Outcome::Realized, vec![1.0, 3.0], vec![mass; 2]));
    }
}

#[test]
fn bad_options_are_errors() {
    let refusal = |batch: Batch| batch.invert(&[1.0; 4], &mut Rules::new()).unwrap_err();
    for mass in [-1.0, f64::NAN, f64::INFINITY] {
        assert_eq!(refusal(direct(4).empty_below(mass)), Error::BadEmptyBelow);
    }
    assert_eq!(refusal(direct(4).tolerance(0.0)), Error::ToleranceTooFine);
    assert_eq!(refusal(direct(4).support(Support::interval(1e-310, 1).unwrap())), Error::EndOutOfRange);
}

#[test]
fn plain_violations_get_the_solvers_verdict_and_prefix_without_the_ladder() {
    for len in [4, 6, 7, 8] {
        let (moments, solver) = (FLOWS[0].field(len, [40, 15]), Solver::<f64>::new());
        let batch = Batch::new(len).unwrap();
        let prefix = batch.clone().fallback(Fallback::Prefix);
        let (statuses, mut rules, mut broken) = (invert(&batch, &moments), invert(&prefix, &moments), vec![]);
        for (row, (status, rule)) in moments.chunks(len).zip(statuses.iter().zip(&rules)) {
            let problem = |row: &[f64]| {
                let tolerance = 8.0 * len as f64 * f64::EPSILON;
                Moments::new(row, Support::half_line()).unwrap().with_tolerance(tolerance).unwrap()
            };
            let is_broken = matches!(solver.decompose(&problem(row)).unwrap(), Verdict::NotCp(_));
            assert_eq!(status.outcome() == Outcome::NotRealizable, is_broken);
            assert_eq!(rule.outcome() == Outcome::Truncated, is_broken);
            if is_broken {
                let longest = solver.realizable_prefix(&problem(row)).unwrap();
                let expected = solver.decompose(&problem(&row[..longest])).unwrap();
                let expected = expected.cp().unwrap();
                assert_eq!((rule.nodes(), rule.weights()), (expected.nodes(), expected.weights()));
                broken.extend(row);
            }
        }
        let before = counting::allocations();
        prefix.invert(&broken, &mut rules).unwrap();
        assert_eq!(counting::allocations(), before);
        assert!(len == 4 || broken.len() > 10 * len);
    }
}
