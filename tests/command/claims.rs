//! An answer says only what is so, and what rounded data leave open.

use super::{assert_close, numbers, run};

fn row(count: i32, entry: impl Fn(f64) -> String) -> String {
    (0..count).map(|k| entry(f64::from(k))).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_person_is_told_when_the_digits_ran_out() {
    let shown = run(&format!(
        "decompose --from moments --support 0,1 {}",
        row(30, |k| format!("{:e}", (k + 1.0).powi(-2)))
    ))
    .out;
    assert!(
        shown.contains("12 of the 15 nodes") && shown.contains("exact entries") && !shown.contains("unique"),
        "{shown}"
    );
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
