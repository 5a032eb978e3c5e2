//! The defaults, flags and keys that the manual lists have the values that it gives them.

use serde_json::Value;

use super::files::{assert_reads, strings};
use super::{assert_close, feed, numbers, run};

fn json(arguments: &str) -> Value {
    run(&format!("{arguments} --json")).object()
}

fn number(answer: &Value, key: &str) -> f64 {
    answer[key].as_f64().unwrap_or_else(|| panic!("no {key} in {answer}"))
}

#[test]
fn the_default_tolerance_follows_from_how_the_entries_are_typed() {
    for (entries, tolerance) in [
        ("2 1 2/3", 0.0),
        ("2 1 1.0", 24.0 * f64::EPSILON),
        ("2 1 1e0", 24.0 * f64::EPSILON),
        ("2 1 0.66666666666666666667", 24.0 * 1e-19),
        ("2 1 0.66666666666666662966", 24.0 * f64::EPSILON),
        ("2 1 1.0 --tolerance 0", 0.0),
    ] {
        assert_close(&[number(&json(&format!("decompose {entries}")), "tolerance")], &[tolerance], 1e-14);
    }
}

#[test]
fn an_undecided_answer_names_the_budget_that_ran_out() {
    let hilbert: String = (1..=42).map(|k| format!(" 1/{k}")).collect();
    let fixed = json(&format!("check --precision f64 {hilbert}"));
    assert_eq!([&fixed["status"], &fixed["exhausted"]], ["undecided", "cap"]);
    assert!(json(&format!("check {hilbert}")).get("exhausted").is_none());
}

#[test]
fn the_precision_of_an_answer_is_told_with_the_reason_for_each_climb() {
    let hilbert: String = (1..=42).map(|k| format!(" 1/{k}")).collect();
    let shown = run(&format!("check --verbose {hilbert}")).out;
    assert!(shown.contains("Worked in") && shown.contains("(unsure pivot)"), "{shown}");
    assert_eq!(json("decompose --precision 200 13 5 2 1 1")["bits"], 200);
}

#[test]
fn both_methods_find_the_same_terms_of_a_tensor() {
    // The cubes of (2, 1) and (1, 3).
    for method in ["jacobi", "companion"] {
        let answer = json(&format!("decompose --method {method} 9 7 11 28"));
        assert_close(&numbers(&answer["nodes"]), &[1.0 / 3.0, 0.75], 1e-14);
        assert_close(&numbers(&answer["weights"]), &[27.0, 64.0], 1e-14);
        assert_close(&numbers(&answer["vectors"][1]), &[1.0, 3.0], 1e-14);
        assert_eq!(answer["unique"], true);
    }
}

#[test]
fn the_upper_rule_has_one_more_term_and_check_ignores_it() {
    assert_eq!(json("decompose --rule upper 9 7 11 28")["rank"], 3);
    assert_eq!(json("check --rule upper 9 7 11 28"), json("check 9 7 11 28"));
    assert_eq!(json("check --next 5 1 1/2 1/3"), json("check 1 1/2 1/3"));
}

#[test]
fn each_norm_and_weight_measures_the_distance_in_its_own_way() {
    // With the ends kept, the middle entry moves from 3 to 1.
    for (flags, distance) in [
        ("", 8f64.sqrt()),
        ("--norm hilbert-schmidt", 8f64.sqrt()),
        ("--norm relative", 2.0 / 3.0),
        ("--from moments", 2.0 / 3.0),
        ("--norm chi-square", (16.0f64 / 6.0).sqrt()),
        ("--weights 1,9,1", 6.0),
        ("--weights 1,9,1 --norm relative", 2.0),
    ] {
        assert_close(
            &[number(&json(&format!("nearest --keep 0,2 {flags} 1 3 1")), "distance")],
            &[distance],
            1e-13,
        );
    }
    assert!(number(&json("nearest 1 3 1"), "gap").abs() < 1e-10);
}

#[test]
fn the_witness_in_json_is_negative_on_the_entries() {
    let fraction = |text: &Value| {
        let text = text.as_str().unwrap();
        let (above, below) = text.split_once('/').unwrap_or((text, "1"));
        above.parse::<f64>().unwrap() / below.parse::<f64>().unwrap()
    };
    let entries = [4.0, 1.0, 2.0, 1.0];
    let witness = &json("check 4 1 2 1")["witness"];
    let [factor, q] =
        ["factor", "q"].map(|key| witness[key].as_array().unwrap().iter().map(fraction).collect::<Vec<_>>());
    let mut value = 0.0;
    for (i, f) in factor.iter().enumerate() {
        for (j, a) in q.iter().enumerate() {
            value += q.iter().enumerate().map(|(k, b)| f * a * b * entries[i + j + k]).sum::<f64>();
        }
    }
    assert!(value < 0.0, "{witness}");

    let witness = &json("check --from moments --basis legendre 1 2 1")["witness"];
    let terms = witness["coefficients"].as_array().unwrap().iter().zip([1.0, 2.0, 1.0]);
    assert!(terms.map(|(c, entry)| fraction(c) * entry).sum::<f64>() < 0.0, "{witness}");
}

#[test]
fn the_uniform_weight_has_its_canonical_moments() {
    let answer = json("check --from moments --support 0,1 --recurrence 1 1/2 1/3 1/4");
    assert_close(&numbers(&answer["canonical"]), &[0.5, 1.0 / 3.0, 0.5], 1e-14);
}

#[test]
fn each_number_of_rounded_data_has_an_error_under_its_own_key() {
    for (arguments, pairs) in [
        ("decompose --from moments --basis central 2.0 1000 4 0", &[("offsets", "offset_errors")][..]),
        ("check --from moments 1.0 1 1 2", &[("excess", "excess_errors")]),
        ("decompose 9.0 7 11 28", &[("vectors", "vector_errors")]),
        (
            "check --from moments --support 0,1 --recurrence 1.0 1/2 1/3 1/4",
            &[("zeta", "zeta_errors"), ("canonical", "canonical_errors")],
        ),
    ] {
        let answer = json(&format!("{arguments} --uncertainty"));
        for (values, errors) in pairs {
            let [values, errors] = [values, errors].map(|key| answer[*key].as_array().expect(key));
            let first = errors[0].get(0).unwrap_or(&errors[0]).as_f64().unwrap();
            assert!(values.len() == errors.len() && first > 0.0 && first < 1e-9, "{answer}");
        }
    }
}

#[test]
fn a_density_has_its_width_its_point_masses_and_its_secondary_weights() {
    let normal = json("density --kernel normal --nodes 2 1 0 4");
    assert_close(&[number(&normal, "width")], &[2.0], 1e-12);
    assert_close(&numbers(&normal["secondary_weights"][0]), &[0.5, 0.5], 1e-12);
    assert_eq!(numbers(&json("density --kernel gamma 1 2 4")["point_masses"]), [2.0]);
}

#[test]
fn csv_has_its_lists_in_one_cell_and_for_check_a_line_a_problem() {
    let out = feed("check --csv", "9 7 11 28\n1 2 1\n").out;
    assert!(out.lines().count() == 3 && out.contains("\"[["), "{out}");
    let out = run("nearest --csv --keep 0,2 1 3 1").out;
    assert!(out.contains("\"[1.0,1.0,1.0]\""), "{out}");
}

#[test]
fn the_rarer_spellings_of_a_file_are_read() {
    let row: &[f64] = &[2.0, 1.5, 1.25];
    assert_reads("", "! one\n// two\n2 1.5 1.25", &[row]);
    assert_reads("--separator semicolon", "a b c d;2;1.5;1.25", &[row]);
    for (key, label) in [("counts", "name"), ("moments", "id"), ("entries", "label")] {
        let file = format!("{{\"{label}\": \"a\", \"other\": [1], \"{key}\": [2, 1.5, 1.25]}}");
        assert_eq!(strings(&assert_reads("", file, &[row]), "label"), ["a"]);
    }
    for mark in ["+/-", "+-"] {
        let file = "1±0.1 3±0.2 1±0.1";
        assert_eq!(
            feed("nearest --json", file.replace('±', mark)).object(),
            feed("nearest --json", file).object()
        );
    }
    assert_reads("", "[2 1.5\n 1.25]", &[row]);
    assert_reads("", "[2, 1.5,\n 1.25, 1.125]", &[&[2.0, 1.5, 1.25, 1.125]]);
}
