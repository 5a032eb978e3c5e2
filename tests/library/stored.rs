//! The stored format: what was stored opens whole, and what no constructor would make is refused.

use std::fmt::Debug;

use bincp::*;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::numbers::{big, two_to};

/// One of each type, as version 1 stores it. These lines must open in every later release, so they never change.
const VERSION_1: &str = include_str!("stored/version-1.jsonl");

/// The same values in postcard's bytes, which hold the order of the fields and of the variants.
const VERSION_1_BYTES: &str = include_str!("stored/version-1.hex");

trait Stored: Serialize + DeserializeOwned + PartialEq + Debug {}

impl<A: Serialize + DeserializeOwned + PartialEq + Debug> Stored for A {}

/// Through JSON, and through a binary format that does not describe itself.
#[track_caller]
fn back<A: Stored>(value: &A) -> A {
    let text = serde_json::to_string(value).unwrap();
    let from_text: A = serde_json::from_str(&text).expect(&text);
    let from_bytes: A = postcard::from_bytes(&postcard::to_allocvec(value).unwrap()).unwrap();
    assert_eq!([&from_text, &from_bytes], [value; 2]);
    assert_eq!(serde_json::to_string(&from_bytes).unwrap(), text);
    from_text
}

fn number(text: &str) -> Number {
    text.parse().unwrap()
}

/// The sample of this `name`, which must be stored again as it was.
#[track_caller]
fn sample<A: Stored>(name: &str) -> A {
    let line = VERSION_1
        .lines()
        .map(|line| serde_json::from_str::<Value>(line).unwrap())
        .find(|line| line[0] == name);
    let stored = &line.expect(name)[1];
    let value: A = serde_json::from_value(stored.clone()).unwrap();
    assert_eq!(&serde_json::to_value(&value).unwrap(), stored);
    let bytes: String =
        postcard::to_allocvec(&value).unwrap().iter().map(|byte| format!("{byte:02x}")).collect();
    let line = format!("{name} {bytes}");
    assert!(VERSION_1_BYTES.lines().any(|stored| stored == line), "{line}");
    back(&value)
}

/// Why a sample is refused once the value at this `path` is replaced.
#[track_caller]
fn refusal<A: Stored>(name: &str, path: &str, spoilt: Value) -> String {
    let mut stored = serde_json::to_value(sample::<A>(name)).unwrap();
    *stored.pointer_mut(path).expect(path) = spoilt;
    serde_json::from_value::<A>(stored).unwrap_err().to_string()
}

#[test]
fn a_number_keeps_its_value_and_its_rounding() {
    let third = DoubleDouble::from(1) / DoubleDouble::from(3);
    let typed = [
        "7",
        "-1/3",
        "0.1",
        "0.0",
        "1.50e-320",
        "1.5e-100000",
        "0.333333333333333333333333",
        &format!("0.{}", "3".repeat(50)),
    ];
    let binary =
        [Number::from(0.1), 5e-324.into(), 0.1_f32.into(), third.into(), DoubleDouble::from(0).into()];
    for given in typed.map(number).into_iter().chain(binary) {
        let tensor = |entry: &Number| BinaryTensor::new([entry, entry]).unwrap();
        let found = back(&given);
        assert_eq!(found.is_exact(), given.is_exact());
        assert_eq!(tensor(&found).tolerance(), tensor(&given).tolerance());
        assert_eq!(tensor(&found).with_printed_tolerance(), tensor(&given).with_printed_tolerance());
    }
    assert_eq!(back(&(DoubleDouble::from(1) + 1e-300)).parts(), [1.0, 1e-300]);
    assert!(back(&DoubleDouble::from(-0.0)).parts()[0].is_sign_negative());
    back(&DoubleDouble::from(f64::NEG_INFINITY));
    assert!(
        serde_json::from_value::<DoubleDouble>(json!(DoubleDouble::from(f64::NAN))).unwrap().parts()[0]
            .is_nan()
    );
}

#[test]
fn a_wide_number_keeps_every_digit_and_any_exponent() {
    let third = big(1, 1000) / 3.0;
    for exponent in [0, -2000, 1 << 29] {
        let given = third.clone() * two_to(exponent, 53);
        assert_eq!(back(&given).significand_bits(), 1000);
        assert!(serde_json::to_string(&given).unwrap().len() < 400);
    }
    assert_eq!(back(&big(0.5, 300)).significand_bits(), 300);
    back(&Mp::<256>::from(Number::from(&third)));
    let narrowed = serde_json::from_value::<Mp<256>>(json!(third));
    assert!(narrowed.unwrap_err().to_string().contains("more digits"));
}

#[test]
fn text_that_is_no_stored_number_is_refused() {
    for text in [
        "",
        "0.1",
        "1/0",
        "1/-2",
        "+1",
        "1;bits=0",
        "1;bits=x",
        "1;float=3",
        "1p;bits=53",
        "1p99999999999;bits=53",
        "1p2147483647;bits=53",
        "1e999999;digits=20",
        "x;f64",
    ] {
        assert!(serde_json::from_value::<Number>(json!(text)).is_err(), "{text}");
    }
}

#[test]
fn every_kind_of_problem_comes_back() {
    let solver = Solver::<f64>::new();
    let unit = || Support::interval(0, 1).unwrap();
    let steps = Basis::ThreeTerm(vec![[2, -1, 1].map(Number::from); 5]);
    for basis in Basis::NAMED.iter().map(|(_, basis)| basis).chain([&steps]) {
        let moments = Moments::in_basis([2.0, 0.5, 0.125, 0.01, 0.03], basis, unit()).unwrap();
        assert_eq!(back(&moments).with_printed_tolerance(), moments.clone().with_printed_tolerance());
        back(&solver.clone().nodes(2).leading(&moments).unwrap());
    }
    back(&Moments::from_recurrence([0.0, 0.0], [4.0, 0.5, 0.25], Support::line()).unwrap());
    back(&Moments::new(vec![0.5; limits::MAX_ORDER + 2], unit()).unwrap());
    let points = solver.moments_of_points([(1, 2), (3, 4)], 3, Support::line()).unwrap();
    assert_eq!(solver.bounds(&back(&points), [1]), solver.bounds(&points, [1]));
    back(&BinaryTensor::from_counts([1.0, 0.1, 0.3, 7.0]).unwrap().with_tolerance(0).unwrap());
    back(&Observations::from_counts([3.0, 0.0, 0.5].map(Number::from)).unwrap());
    back(&Observations::from_counts([1.into(), Number::from(0.0), 2.into()]).unwrap());
    back(&Observations::from_poisson_counts([0, 2, 0]).unwrap());
    back(&Objective::new().covariance([[2, 1], [1, 2]]));
}

#[test]
fn the_problems_of_version_1_open() {
    let unit = || Support::interval(0, 1).unwrap();
    let numbers = ["-1/3", "0.10", "0.333333333333333333333333"].map(number);
    assert_eq!(sample::<Vec<Number>>("numbers"), [&numbers[..], &[0.1.into(), 0.1_f32.into()]].concat());
    assert_eq!(sample::<BinaryTensor>("tensor"), BinaryTensor::new([13, 5, 2, 1, 1]).unwrap());
    let counts =
        BinaryTensor::from_counts([0.25, 0.5, 0.25]).unwrap().with_tolerance(number("1/1000")).unwrap();
    assert_eq!(sample::<AnyProblem>("counts"), counts.into());
    assert_eq!(
        sample::<Moments>("legendre"),
        Moments::in_basis([1, 0, 0], &Basis::Legendre, unit()).unwrap()
    );
    assert_eq!(sample::<Moments>("points").decompose().unwrap().cp().unwrap().nodes(), [1.0, 3.0]);
    assert_eq!(sample::<Basis>("steps"), Basis::ThreeTerm(vec![[2, 0, 1].map(Number::from)]));
    assert_eq!(sample::<Support>("support"), Support::half_line());
    let observations = [
        Observations::from_counts([3, 0, 4]),
        Observations::from_poisson_counts([1, 2]),
        Observations::from_trials([(1, 5), (2, 3)]),
        Observations::from_exposures([(1, 2.5)]),
    ];
    assert_eq!(sample::<Vec<Observations>>("observations"), observations.map(Result::unwrap));
    let objective =
        Objective::new().norm(Norm::ChiSquare).weights([1, 2]).keep([0]).rank(1).starting_at([0.5]);
    assert_eq!(sample::<Objective>("objective"), objective);
}

#[test]
fn the_answers_of_version_1_open() {
    assert_eq!(sample::<Verdict<Summary>>("summary").cp().unwrap().rank(), 2);
    let terms = sample::<Verdict<Decomposition<DoubleDouble>>>("decomposition").into_cp().unwrap();
    assert_eq!(format!("{:.25}", terms.nodes()[0]), "0.2763932022500210303590826");
    assert_eq!(sample::<Verdict<Decomposition<f64>>>("limit").limit().unwrap().excess(), [1.0]);
    assert_eq!(sample::<Verdict<Summary>>("undecided").report().exhausted(), Some(Exhausted::Cap(53)));
    assert_eq!(sample::<NextRange<Number>>("range").lower(), Some(&number("11213/252")));
    assert_eq!(*sample::<Nearest<f64>>("nearest").distance(), 1.0);
    assert_eq!(sample::<Mixture<f64>>("mixture").ranks().len(), 2);
    assert_eq!(sample::<Verdict<Bounds<f64>>>("bounds").cp().unwrap().upper(), [f64::INFINITY]);
    let density = sample::<Verdict<Density<f64>>>("density").into_cp().unwrap();
    approx::assert_relative_eq!(density.at(0).unwrap(), 1.0 / f64::sqrt(std::f64::consts::TAU));
    assert_eq!(sample::<Recurrence<f64>>("recurrence").alpha(), [1.0, 3.0]);
    assert!(sample::<Uncertainty<f64>>("uncertainty").node_errors()[0] > 0.0);
    assert_eq!(sample::<Rules>("rules").get(0).unwrap().nodes(), [1.0, 3.0]);
}

#[test]
fn the_certificates_of_version_1_open_and_hold() {
    let tensor = BinaryTensor::new([1, 2, 1]).unwrap();
    assert!(sample::<Verdict<Summary>>("witness").witness().unwrap().holds_for(&tensor));
    assert_eq!(sample::<DistanceCertificate>("distance").holds_for(&tensor, &Objective::new()), Ok(true));
    let forms = [[1, -3, 4, -3, 1], [1, -5, 4, -3, 1]].map(|form| BinaryTensor::from_counts(form).unwrap());
    for (proof, form) in sample::<[Copositivity; 2]>("copositivity").iter().zip(&forms) {
        assert_eq!(proof.holds_for(form), Ok(true));
    }
}

#[test]
fn what_no_constructor_would_make_is_refused() {
    type Terms = Verdict<Decomposition<DoubleDouble>>;
    for (found, cause) in [
        (refusal::<BinaryTensor>("tensor", "/version", json!(2)), "version 2"),
        (refusal::<BinaryTensor>("tensor", "/value/given/entries", json!(["1"])), "at least two entries"),
        (refusal::<BinaryTensor>("tensor", "/value/given/entries/1", json!("NaN;f64")), "entry 1 is NaN"),
        (
            refusal::<BinaryTensor>("tensor", "/value/tolerance/relative", json!("NaN;f64")),
            "the tolerance must",
        ),
        (refusal::<Moments>("legendre", "/value/support/1", json!(null)), "both ends must be finite"),
        (refusal::<Moments>("legendre", "/value/support/1", json!("0")), "lower end must be below"),
        (refusal::<Moments>("legendre", "/value/order", json!(3)), "the order is"),
        (refusal::<Moments>("legendre", "/value/given/moments/basis/named", json!("jacobi")), "no basis"),
        (refusal::<Moments>("points", "/value/given/recurrence/beta/1", json!("-1")), "no β is negative"),
        (refusal::<Moments>("points", "/value/given/recurrence/points/weights/0", json!("0")), "positive"),
        (
            refusal::<Vec<Observations>>("observations", "/2/value/trials/0", json!([6, 5])),
            "at most the trials",
        ),
        (refusal::<Terms>("decomposition", "/value/cp/rule/weights", json!(["1"])), "a weight for each node"),
        (refusal::<Terms>("decomposition", "/value/cp/rule/nodes/0", json!("1")), "rise"),
        (refusal::<Terms>("decomposition", "/value/cp/vectors/0/0", json!("-1")), "negative"),
        (refusal::<Nearest<f64>>("nearest", "/value/distance", json!("1/3")), "more digits"),
        (refusal::<Verdict<Bounds<f64>>>("bounds", "/value/cp/upper", json!([])), "an upper one"),
        (refusal::<Verdict<Density<f64>>>("density", "/value/cp/family", json!("beta")), "needs an interval"),
        (refusal::<Rules>("rules", "/value/ranks/0", json!(3)), "no rank is above"),
        (refusal::<Verdict<Summary>>("witness", "/value/not_cp/q", json!([])), "`q` is empty"),
    ] {
        assert!(found.contains(cause), "{cause:?} is not in {found:?}");
    }
}

#[test]
fn every_variant_of_version_1_opens() {
    let [cap, bits, steps] = sample::<[Report; 3]>("reports");
    let climbs = [
        (Precision::Double, Reason::UnsurePivot),
        (Precision::DoubleDouble, Reason::Range),
        (Precision::Mpfr(255), Reason::Digits),
        (Precision::Mpfr(511), Reason::Residual),
        (Precision::Rational, Reason::Convergence),
    ];
    assert_eq!(cap.climbs(), climbs);
    let exhausted = [Exhausted::Cap(1), Exhausted::Bits(2), Exhausted::Steps(3)];
    assert_eq!([cap, bits, steps].map(|report| report.exhausted().unwrap()), exhausted);
    let families = [Family::Normal, Family::Gamma, Family::Lognormal, Family::Beta];
    assert_eq!(sample::<[Family; 4]>("families"), families);
    assert_eq!(sample::<[Norm; 3]>("norms"), [Norm::HilbertSchmidt, Norm::Relative, Norm::ChiSquare]);
}

#[test]
fn an_answer_opens_in_a_wider_type() {
    let narrow = sample::<Verdict<Decomposition<DoubleDouble>>>("decomposition");
    let wide: Verdict<Decomposition<BigFloat>> = serde_json::from_value(json!(narrow)).unwrap();
    for (narrow, wide) in narrow.cp().unwrap().nodes().iter().zip(wide.cp().unwrap().nodes()) {
        assert_eq!(Number::from(narrow), Number::from(wide));
    }
}
