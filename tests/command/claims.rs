//! An answer says only what is so, and what rounded data leave open.

use super::{assert_close, numbers, run};

fn row(count: i32, entry: impl Fn(f64) -> String) -> String {
    (0..count).map(|k| entry(f64::from(k))).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_person_is_told_when_the_digits_ran_out() {
    for verb in ["decompose", "nearest"] {
        let shown = run(&format!(
            "{verb} --from moments --support 0,1 {}",
            row(30, |k| format!("{:e}", (k + 1.0).powi(-2)))
        ))
        .out;
        assert!(
            shown.contains("12 of the 15 nodes")
                && shown.contains("exact entries")
                && !shown.contains("unique"),
            "{shown}"
        );
    }
    let full = run("decompose --from moments 2.0 4 10 28").out;
    assert!(full.contains("2 nodes, unique") && !full.contains('±') && !full.contains("support"), "{full}");
}

#[test]
fn no_open_digit_is_shown_without_its_error() {
    // Half a unit at 4 and half at 6, to three digits.
    let flags = "decompose --from moments --tolerance 1e-4 1.00 5.00 26.0 140.";
    let (shown, answer) = (run(flags).out, run(&format!("{flags} --uncertainty --json")).object());
    let cells: Vec<&str> = shown.lines().nth(3).unwrap().split_whitespace().collect();
    assert_eq!(cells, ["4.00", "0.06", "0.50", "0.03"], "{shown}");
    // The lower node moves by the change in (x − 4)(x − 6)²/2, whose terms add up to 560.
    assert_close(&numbers(&answer["node_errors"])[..1], &[0.056], 1e-9);
    assert!((0.02..=0.03).contains(&numbers(&answer["weight_errors"])[0]));
    assert!(run(&format!("{flags} --digits 8")).out.contains("4.0000000     0.06"));
    assert!(run(&format!("{flags} --uncertainty --csv")).out.contains("weight,node_error,weight_error,"));
    assert!(run(&format!("{flags} --json")).object().get("node_errors").is_none());
}

#[test]
fn a_node_that_is_only_noise_shows_as_zero() {
    let shown = run("decompose --from moments --support -1,1 2.0 1e-17 0.6666666666666666 0 0.4 0").out;
    assert!(shown.lines().any(|line| line.split_whitespace().eq(["0", "0.8889"])), "{shown}");
}

#[test]
fn exact_input_has_errors_of_zero() {
    let answer = run("decompose --from moments --recurrence --uncertainty --json 2 4 10 28").object();
    for key in ["node_errors", "weight_errors", "alpha_errors", "beta_errors"] {
        assert_eq!(numbers(&answer[key]), [0.0; 2]);
    }
}

#[test]
fn the_next_moment_of_a_fit_is_not_called_the_datas() {
    let shown = run("decompose --from moments --support 0,1 --tolerance 0.057 3173. 2391. 1726. 1388. 1057. 786. 598. 443. 339. 263.").out;
    assert!(shown.contains("of this fit, m[10], is 200 ± 40") && !shown.contains("can only be"), "{shown}");
}

#[test]
fn printed_digits_are_suggested_and_pass() {
    let flags =
        format!("check --from moments --support 0,1 {}", row(14, |k| format!("{:.5e}", 1.0 / (k + 1.0))));
    assert!(run(&flags).out.contains("--tolerance printed"));
    assert_eq!(run(&format!("{flags} --tolerance printed")).status, 0);
    assert!(!run("check 1.00000 2.00000 1.00000").out.contains("printed"));
}

#[test]
fn a_suggested_tolerance_is_within_a_factor_two_of_the_least() {
    for entries in ["1 2 1 2 1 2 1 2 1", "1 1 1 1 1 2 1 2", "1 9 1", "1.0 0.5001 0.25", "5 1 1 9 1 1 5"] {
        let shown = run(&format!("check {entries}")).out;
        let hint = shown.split("would pass with --tolerance ").nth(1).expect(&shown);
        let hint: f64 = hint.trim_end().trim_end_matches('.').parse().unwrap();
        let status = |tolerance: f64| run(&format!("check {entries} --tolerance {tolerance}")).status;
        assert_eq!([status(hint), status(hint / 2.0)], [0, 1], "{entries}");
    }
}

#[test]
fn a_repair_shows_the_digits_that_it_changed() {
    let shown = run("nearest --from moments --keep 0,1 1.0 0.3 0.0899999").out;
    assert!(
        shown.lines().any(|line| line.split_whitespace().eq(["2", "0.0899999", "0.09000000"])),
        "{shown}"
    );
}

#[test]
fn a_witness_has_one_style() {
    for entries in ["1.5e12 3.1e13 6.5e14 1.2e16 2.3e17", "1.0 39914922307033.0 1e27", "7.0 1.0 3.0 1e7 2.0"]
    {
        let shown = run(&format!("check --from moments {entries}")).out;
        let formula = shown.lines().nth(1).unwrap().split(" (--json").next().unwrap().trim_end_matches('.');
        assert!(!formula.contains('/') || !formula.contains('.') && formula.len() < 40, "{formula}");
    }
}

#[test]
fn nearest_entries_do_not_underflow_where_the_norm_would_see_it() {
    let shown = run("nearest --from moments --json 1.0 1e-200 2e-400 6e-600").out;
    assert!(shown.contains("1e-200,2e-400,6e-600]"), "{shown}");
    let [plain, tiny] = ["1.0 1 3 8", "1.0 1e-400 3e-800 8e-1200"].map(|entries| {
        let shown = run(&format!("nearest --from moments --keep 0,1 --csv {entries}")).out;
        let mut cells = shown.lines().map(|line| line.split(','));
        let place = cells.next().unwrap().position(|name| name == "distance").unwrap();
        cells.next().unwrap().nth(place).unwrap().parse::<f64>().unwrap()
    });
    assert_close(&[tiny], &[plain], 1e-12);
}

#[test]
fn entries_that_something_has_can_be_kept_however_far_it_is() {
    let answer = run("nearest --from moments --keep 0,2 --json 1 1 1 1e-60").object();
    assert_close(&numbers(&answer["entries"]), &[1.0; 4], 1e-14);
    run("nearest --from moments --keep 0,2,4 1 1 4 1 2").assert_refused("entries to keep");
}

#[test]
fn kept_entries_that_nothing_has_are_refused_in_any_units() {
    for entries in ["0.0 1 1 1", "0.0 1e400 1e800 1e1200", "0.0 1e-400 1e-800 1e-1200"] {
        run(&format!("nearest --from moments --keep 0,1 {entries}")).assert_refused("entries to keep");
    }
}

#[test]
fn each_end_of_the_next_moments_range_has_its_own_error() {
    // Within the tolerance, 0.99 1.01 1.98 6.06 has u = 233.9. Whichever rule is shown, l is m[2]²/m[1].
    let shown = run("decompose --from moments --support 0,100 --tolerance 0.01 1.0 1.0 2.0 6.0").out;
    assert!(shown.contains("u = 220 ± 20"), "{shown}");
    assert!(
        run("decompose --from moments --tolerance 0.01 1.0 1.0 2.0 --next 7").out.contains("l = 4.0 ± 0.2")
    );
}

#[test]
fn a_next_moment_that_the_entries_allow_is_not_refused_for_the_fit() {
    let flags =
        "decompose --from moments --support 0,1 --tolerance printed --json 1.00 0.500 0.333 0.250 0.200";
    let answer = run(&format!("{flags} --next 0.1675")).object();
    let terms = numbers(&answer["nodes"]).into_iter().zip(numbers(&answer["weights"]));
    assert_close(&[terms.map(|(x, w)| w * x.powi(5)).sum()], &[0.1675], 1e-13);
    assert!(run(&format!("{flags} --next 0.5")).out.contains("for the fit"));
}

#[test]
fn the_recurrence_of_a_huge_mass_is_given_at_a_fixed_precision() {
    let answer =
        run("check --from moments --precision f64 --recurrence --json 1e200 1e200 2e200 6e200").object();
    assert_close(&numbers(&answer["alpha"]), &[1.0, 3.0], 1e-14);
}

#[test]
fn no_table_shows_an_integer_with_zeros_in_place_of_its_digits() {
    let shown = run("nearest --from moments --support 0,1 169954 20599 7309 1000").out;
    assert!(shown.lines().any(|line| line.split_whitespace().take(2).eq(["0", "169954"])), "{shown}");
    for (arguments, cell) in [
        ("decompose --from moments 169954 169954", "1.6995e5"),
        ("decompose --from moments 169950 169950", "169950"),
        ("decompose --from moments --digits 2 1234 1234", "1.2e3"),
        ("fit 169954 0", "1.6995e5"),
        ("bounds --from moments --quantile 0.5 1 169954 28884362116", "1.6995e5"),
    ] {
        let shown = run(arguments).out;
        assert!(shown.split_whitespace().any(|word| word == cell), "{shown}");
    }
}

#[test]
fn one_of_a_thing_is_singular() {
    for (arguments, words) in [
        ("decompose --from moments --support 0,1 --rule upper 2 1", "where 1 is enough"),
        ("check --from counts 1 -1", "in 1 trial has"),
    ] {
        let shown = run(arguments).out;
        assert!(shown.contains(words), "{shown}");
    }
}

#[test]
fn a_violation_that_is_tiny_beside_the_largest_entry_points_to_errors_of_a_fixed_size() {
    let populations = "--from counts 0.999999999997 3e-12 1e-25 -3e-32";
    assert!(run(&format!("check {populations}")).out.contains("nearest --errors"));
    let repaired = run(&format!("nearest --errors 1e-12 --json {populations}")).object();
    assert!(repaired["distance"].as_f64().unwrap() < 1e-6);
    for entries in ["1.0 0.5001 0.25", "1000000000000 1 -1/1000000"] {
        assert!(!run(&format!("check {entries}")).out.contains("--errors"), "{entries}");
    }
}
