//! Bad input and bad usage exit with 2 and name the cause.

use super::{feed, run};

#[test]
fn a_bad_entry_is_named() {
    for (entries, cause) in [
        ("1", "at least two"),
        ("1 nan 1", "entry 1"),
        ("1 -inf 1", "entry 1"),
        ("x 2 1", "entry 0"),
        ("2 1 #1", "entry 2"),
        ("1 1/0 1", "denominator"),
        ("1 1e999999999999", "100000"),
    ] {
        run(&format!("decompose {entries}")).assert_refused(cause);
    }
}

#[test]
fn a_bad_option_is_named() {
    for (flags, cause) in [
        ("--digits 0", "100000"),
        ("--digits 2000000000", "100000"),
        ("--precision 4000000000", "1048576"),
        ("--precision f64 --digits 30", "holds 17 digits"),
        ("--precision f64 --tolerance 1e-30", "cannot meet"),
        ("--tolerance -1", "at least 0"),
        ("--support 0,1", "--from moments"),
        ("--from moments --support 2,1", "lower end"),
        ("--from moments --rule upper", "infinite"),
        ("--next 5", "0.09 and 0.0910256"),
        ("--threads 0", "--threads"),
        ("--json --csv", "--csv"),
        ("--keep 0", "--keep"),
    ] {
        run(&format!("decompose {flags} 1 1/2 1/3 1/4 1/5")).assert_refused(cause);
    }
    run("check --file missing.csv").assert_refused("missing.csv");
    run("check 2 1 --plot missing/plot.svg").assert_refused("missing/plot.svg");
}

#[test]
fn a_bad_objective_is_named() {
    for (flags, cause) in [
        ("--weights 1,-1,1", "weight 1"),
        ("--weights 1,1", "length 2"),
        ("--keep 3", "entry 3"),
        ("--keep 0,1,2", "keep fewer"),
        ("--from moments --norm chi-square", "not moments"),
    ] {
        run(&format!("nearest {flags} 1 2 1")).assert_refused(cause);
    }
}

#[test]
fn a_size_past_a_limit_names_the_limit() {
    feed("check", "1 ".repeat(4098)).assert_refused("4096");
    feed("check", "1 ".repeat(1_000_000)).assert_refused("4096");
    feed("check", "1\n".repeat(5000)).assert_refused("4096");
    feed("check", format!("1 {}", "7".repeat(100_001))).assert_refused("100000");
    feed("check", "[".repeat(1_000_000)).assert_refused("nested");
}

#[test]
fn the_highest_order_is_accepted() {
    assert_eq!(feed("check --json", "1 ".repeat(4097)).object()["rank"], 1);
}

#[test]
fn a_setting_among_the_entries_is_not_an_entry() {
    crate::run("decompose --from moments nodes=2 1 1 2 6").assert_refused("a flag starts with --");
    crate::run("check --from moments nodes:2 1 1 2").assert_refused("a flag starts with --");
    crate::run("check m0=1 m1=1 2 6").assert_refused("a flag starts with --");
}

#[test]
fn a_second_assignment_on_a_line_does_not_hide_the_first() {
    for line in ["m = 1, 1, 2, 6; w = 1, 2", "a = 1, 2, 5, b = 4, 5, 7", "a = 1|2|5| b = 1|1|2"] {
        crate::feed("check", line).assert_refused("several assignments");
    }
    assert_eq!(crate::feed("check --json", "T = 300, m = 1, 1, 2, 6").object()["order"], 3);
    assert_eq!(crate::feed("check --json", "T = 1,5; m = 1,0; 1,5; 3,5").object()["order"], 2);
}
