//! `--rule kronrod`, `--rule anti-gauss`, `--through`, and the hint at the whole line.

use crate::{assert_close, feed, numbers, run};

const FLAT: &str = "decompose --from moments --basis legendre";

#[test]
fn kronrods_rule_comes_with_its_embedded_weights() {
    let rule = run(&format!("{FLAT} --rule kronrod --json 18 0 0 0 0")).object();
    assert_close(&numbers(&rule["weights"]), &[5.0, 8.0, 5.0], 1e-15);
    assert_eq!(numbers(&rule["embedded_weights"]), [0.0, 18.0, 0.0]);
    let table = run(&format!("{FLAT} --rule kronrod --csv 18 0 0 0 0")).out;
    assert!(table.contains(",weight,embedded_weight"), "{table}");
    run(&format!("{FLAT} --rule kronrod --nodes 4 18 0 0 0 0")).assert_refused("odd number");
}

#[test]
fn points_have_an_anti_gauss_rule_and_a_rule_through_a_node() {
    // The mean is 0, and the variance 2.
    let nodes = |flags| {
        let rule = feed(&format!("decompose --from points --nodes 2 --json {flags}"), "-2\n-1\n0\n1\n2\n");
        numbers(&rule.object()["nodes"])
    };
    assert_close(&nodes("--rule anti-gauss"), &[-2.0, 2.0], 1e-15);
    assert_close(&nodes("--through 1"), &[-2.0, 1.0], 1e-15);
}

#[test]
fn the_whole_line_is_suggested_only_where_it_helps_and_no_support_was_chosen() {
    let is_suggested = |rest| {
        let is_said = run(&format!("check --from moments {rest}")).out.contains("whole line");
        let answer = run(&format!("check --from moments --json {rest}")).object();
        assert_eq!(answer.get("realizable_on_line"), is_said.then_some(&true.into()));
        is_said
    };
    assert!(is_suggested("1 0 1 0"));
    assert!(!is_suggested("--support 0,inf 1 0 1 0"));
    assert!(!is_suggested("1 0 -1 0"));
}

#[test]
fn the_only_measure_is_not_given_the_name_of_another_rule() {
    let headline =
        |rest| run(&format!("decompose --from moments {rest}")).out.lines().next().unwrap().to_owned();
    for only in [
        "--support 0,2 --through 0.5 1 1 2",
        "--rule anti-gauss 1 1 2 4",
        "--basis central --support 0,inf --rule anti-gauss 1 1 1 0",
        "--basis legendre --rule anti-gauss 1 0 1 0",
        "--support 0,2 --rule kronrod 1 1 3/2 5/2 9/2",
    ] {
        assert!(headline(only).starts_with("Realizable"), "{only}");
    }
    assert!(headline("--support 0,3 --through 0.5 1 1 2").starts_with("The rule through"));
    assert!(headline("--rule anti-gauss 1 1 2 6").starts_with("The anti-Gauss"));
    assert!(headline("--basis legendre --rule kronrod 2 0 0 0 0 0 0 0").starts_with("Kronrod's"));
}

#[test]
fn only_gausss_rule_is_advised_to_extend() {
    let advises = |rule| {
        run(&format!("decompose --from moments --rule {rule} --nodes 2 1 1 2")).err.contains("--extend")
    };
    assert!(advises("gauss") && !advises("anti-gauss"));
}

#[test]
fn a_verb_that_gives_no_chosen_rule_refuses_its_flags() {
    run("check --from moments --through 5 1 1 2 1").assert_refused("not for `check`");
    run("nearest --between 1/2 1 1/2 1/3").assert_refused("not for `nearest`");
}

#[test]
fn a_rule_is_found_and_its_support_named_where_doubles_cannot_part_its_nodes() {
    let far = format!("{FLAT} --rule kronrod --support 10000000000000000,10000000000000001");
    assert!(run(&format!("{far} 18.0 0 0 0 0")).out.contains("[1e16, 1.0000000000000001e16]"));
    let rule = run(&format!("{far} --json 18.0 0 0 0 0")).object();
    assert_close(&numbers(&rule["weights"]), &[5.0, 8.0, 5.0], 1e-15);
}
