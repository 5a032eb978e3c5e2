//! Kronrod's rule, the anti-Gauss rule and the rule through a node, against published and closed forms.

use std::f64::consts::PI;

use approx::{assert_abs_diff_eq, assert_relative_eq};
use bincp::hankel::Jacobi;
use bincp::*;

/// The nodes from the centre outward, the weights and the embedded weights of the 15-point rule, from QUADPACK's table (Piessens and others, 1983).
const KRONROD_15: [[f64; 3]; 8] = [
    [0.0, 0.209_482_141_084_728, 0.417_959_183_673_469],
    [0.207_784_955_007_898, 0.204_432_940_075_299, 0.0],
    [0.405_845_151_377_397, 0.190_350_578_064_785, 0.381_830_050_505_119],
    [0.586_087_235_467_691, 0.169_004_726_639_268, 0.0],
    [0.741_531_185_599_394, 0.140_653_259_715_526, 0.279_705_391_489_277],
    [0.864_864_423_359_769, 0.104_790_010_322_250, 0.0],
    [0.949_107_912_342_759, 0.063_092_092_629_979, 0.129_484_966_168_870],
    [0.991_455_371_120_813, 0.022_935_322_010_529, 0.0],
];

fn solver(rule: Rule, nodes: usize) -> Solver<f64> {
    Solver::new().rule(rule).nodes(nodes)
}

fn unit() -> Support {
    Support::interval(-1, 1).unwrap()
}

/// The measure to which the polynomials of a `basis` are orthogonal.
fn classical(basis: Basis, mass: impl Into<Number>, len: usize) -> Moments {
    let entries = [mass.into()].into_iter().chain(vec![Number::from(0); len - 1]);
    Moments::in_basis(entries, &basis, basis.default_support(None)).unwrap()
}

#[track_caller]
fn terms(solver: &Solver<f64>, moments: &Moments) -> Decomposition<f64> {
    solver.decompose(moments).unwrap().into_cp().unwrap()
}

#[track_caller]
fn assert_kronrod_15(columns: [&[f64]; 3], epsilon: f64) {
    for (c, column) in columns.into_iter().enumerate() {
        assert_abs_diff_eq!(column[7..], KRONROD_15.map(|row| row[c])[..], epsilon = epsilon);
    }
}

fn legendre_recurrence() -> (Vec<f64>, Vec<f64>) {
    let beta = |k: u8| if k == 0 { 2.0 } else { 1.0 / (4.0 - f64::from(k).powi(-2)) };
    (vec![0.0; 12], (0..12).map(beta).collect())
}

#[test]
fn every_form_of_the_flat_measure_gives_the_published_kronrod_rule() {
    let kronrod = solver(Rule::Kronrod, 15);
    let (alpha, beta) = legendre_recurrence();
    let (places, weights) = algo::gauss_rule(&alpha, &beta).unwrap();
    for moments in [
        classical(Basis::Legendre, 2, 23),
        classical(Basis::Legendre, 2.0, 23),
        Moments::from_recurrence(alpha, beta, unit()).unwrap(),
        kronrod.moments_of_weight(|_| 1.0, 12, unit()).unwrap().0,
        kronrod.moments_of_points(places.into_iter().zip(weights), 12, unit()).unwrap(),
    ] {
        let rule = terms(&kronrod, &moments);
        assert_kronrod_15([rule.nodes(), rule.weights(), rule.embedded_weights()], 5e-15);
    }
}

#[test]
fn a_matrix_gives_both_rules_in_its_own_type() {
    let (alpha, beta) = legendre_recurrence();
    let matrix = Jacobi::new(&alpha, &beta).unwrap();
    let [nodes, weights, embedded] = matrix.kronrod(15).unwrap();
    assert_kronrod_15([&nodes, &weights, &embedded], 5e-15);
    assert_eq!(matrix.kronrod(14), Err(Error::EvenKronrod));
    assert_eq!(matrix.kronrod(17), Err(Error::MatrixTooShort { nodes: 17, most: 15 }));

    let error = |(nodes, weights): (Vec<f64>, Vec<f64>)| {
        nodes.iter().zip(weights).map(|(x, w)| w * x.powi(6)).sum::<f64>() - 2.0 / 7.0
    };
    assert_relative_eq!(
        error(matrix.anti_gauss(4).unwrap()),
        -error(matrix.gauss(3).unwrap()),
        max_relative = 1e-13
    );
}

#[test]
fn chebyshevs_kronrod_rule_has_both_ends() {
    for mass in [Number::from(12), Number::from(12.0)] {
        let rule = terms(&solver(Rule::Kronrod, 7), &classical(Basis::Chebyshev, mass, 11));
        let nodes: Vec<_> = (0..7).map(|j| -(f64::from(j) * PI / 6.0).cos()).collect();
        assert_abs_diff_eq!(rule.nodes(), &nodes[..], epsilon = 3e-16);
        assert_eq!([rule.nodes()[0], rule.nodes()[6]], [-1.0, 1.0]);
        assert_abs_diff_eq!(rule.weights(), &[1.0, 2.0, 2.0, 2.0, 2.0, 2.0, 1.0][..], epsilon = 1e-15);
    }
}

#[test]
fn hermite_and_laguerre_lack_the_kronrod_rules_that_kahaner_and_monegato_list() {
    for n in 1..10 {
        let nodes = 2 * n + 1;
        let refusal = |basis| solver(Rule::Kronrod, nodes).decompose(&classical(basis, 1, 30)).err();
        // Hermite's rule around 4 nodes is real, but has a negative weight.
        assert_eq!(refusal(Basis::Hermite), (n > 2).then_some(Error::NoKronrod { nodes }));
        assert_eq!(refusal(Basis::Laguerre), Some(Error::NoKronrod { nodes }));
        assert_eq!(terms(&solver(Rule::AntiGauss, n + 1), &classical(Basis::Laguerre, 1, 30)).rank(), n + 1);
    }
}

#[test]
fn a_measure_of_few_points_is_its_own_rule() {
    let two_points = Moments::new([2, 4, 10, 28, 82, 244, 730, 2188], Support::half_line()).unwrap();
    let rule = terms(&solver(Rule::Kronrod, 5), &two_points);
    assert_eq!([rule.nodes(), rule.weights(), rule.embedded_weights()], [[1.0, 3.0], [1.0, 1.0], [1.0, 1.0]]);
    let spoiled = Moments::new([2, 4, 10, 28, 81, 244, 730, 2188], Support::half_line()).unwrap();
    assert!(solver(Rule::AntiGauss, 4).decompose(&spoiled).unwrap().witness().unwrap().holds_for(&spoiled));
}

#[test]
fn many_rows_get_the_rule_that_one_gets() {
    let rows = vec![Moments::new([2.0, 0.0, 2.0 / 3.0, 0.0], unit()).unwrap(); 20];
    for answer in Solver::<f64>::new().rule(Rule::AntiGauss).decompose_all(&rows) {
        assert_relative_eq!(answer.unwrap().into_cp().unwrap().nodes()[1], f64::sqrt(2.0 / 3.0));
    }
}

#[test]
fn each_refusal_of_a_rule_names_its_cause() {
    let flat = classical(Basis::Legendre, 2, 8);
    let refusal = |solver: Solver<f64>| solver.decompose(&flat).unwrap_err();
    assert_eq!(refusal(solver(Rule::Kronrod, 4)), Error::EvenKronrod);
    assert_eq!(refusal(solver(Rule::Kronrod, 7)), Error::TooFewForNodes { nodes: 7, needed: 11, found: 8 });
    assert_eq!(refusal(Solver::new().through(0).nodes(4)), Error::NoSuchRule { nodes: 4 });
    assert_eq!(refusal(Solver::new().through(2)), Error::NodeOutsideSupport);
    assert!(refusal(Solver::new().through(f64::NAN)).to_string().contains("finite"));
    let kronrod = solver(Rule::Kronrod, 5);
    assert!(matches!(kronrod.uncertainty(&flat, &terms(&kronrod, &flat)), Err(Error::NotForThisRule { .. })));
    assert!(kronrod.check(&flat).unwrap().cp().is_some());
}

#[test]
fn kronrods_rule_does_not_depend_on_the_size_of_the_mass() {
    let rule = |mass: f64| Jacobi::new(&[0.0, 0.0], &[mass, 1e-20, 1e-20]).unwrap().kronrod(3).unwrap();
    let [nodes, weights, _] = rule(1e300);
    assert_eq!(nodes, rule(1.0)[0]);
    assert_relative_eq!(weights[..], [0.25e300, 0.5e300, 0.25e300], max_relative = 1e-14);
}

#[test]
fn a_chosen_node_far_from_a_rounded_mean_keeps_its_digits() {
    for mean in [1e3, 1e15] {
        let moments = Moments::in_basis([1.0, mean, 1.0], &Basis::Central, Support::line()).unwrap();
        let rule = Solver::<f64>::new().through(0.001).decompose(&moments).unwrap();
        assert_eq!(rule.cp().unwrap().nodes()[0], 0.001);
    }
}
