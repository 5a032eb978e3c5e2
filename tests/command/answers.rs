//! Each flag reaches the solver, and its answer comes back whole.

use serde_json::json;

use super::{assert_close, feed, numbers, run};

#[test]
fn the_exit_status_tells_yes_from_no() {
    for (arguments, status) in [
        ("check 2 1 1", 0),
        ("check 1 2 1", 1),
        ("check --from moments 1 1 1 2", 1),
        ("nearest 1 2 1", 0),
        ("nearest --from moments 1 2 3 20", 0),
    ] {
        assert_eq!(run(arguments).status, status, "{arguments}");
    }
}

#[test]
fn a_negative_number_is_never_a_flag() {
    for entry in ["-1", "-1e-3", "-1/2", "-.5", "−1"] {
        assert_eq!(run(&format!("check 1 {entry} 1 --json")).object()["status"], "not_cp");
    }
    let rule = run("decompose --support -inf,inf 1 -2 4 -8 --from moments --json").object();
    assert_eq!(numbers(&rule["nodes"]), [-2.0]);
}

#[test]
fn the_rules_of_the_uniform_weight_are_gauss_and_lobatto() {
    let rule = |name| {
        run(&format!("decompose --json --from moments --support -1,1 --rule {name} 2 0 2/3 0")).object()
    };
    assert_close(&numbers(&rule("lower")["nodes"]), &[-1.0 / 3_f64.sqrt(), 1.0 / 3_f64.sqrt()], 1e-15);
    assert_close(&numbers(&rule("upper")["weights"]), &[1.0 / 3.0, 4.0 / 3.0, 1.0 / 3.0], 1e-15);
}

#[test]
fn the_range_of_the_next_moment_comes_as_numbers_and_as_fractions() {
    let answer = run("check --json 1 1/2 1/3 1/4 1/5").object();
    assert_eq!([&answer["l_exact"], &answer["u_exact"]], ["9/100", "71/780"]);
    assert_close(&numbers(&json!([answer["l"], answer["u"]])), &[0.09, 71.0 / 780.0], 1e-15);
    assert!(run("decompose --json --from moments 1 1 2 6").object().get("u").unwrap().is_null());
}

#[test]
fn the_chosen_next_moment_is_met() {
    let rule = run("decompose --json --from moments --next 7 1 1 2").object();
    let next =
        numbers(&rule["nodes"]).iter().zip(numbers(&rule["weights"])).map(|(x, w)| w * x.powi(3)).sum();
    assert_close(&[next], &[7.0], 1e-14);
}

#[test]
fn digits_beyond_f64_are_printed() {
    // 1/√3.
    let rule = "decompose --from moments --support -1,1 2 0 2/3 0";
    for (flags, node) in [
        ("--digits 40 --json", "0.5773502691896257645091487805019574556476]"),
        ("--digits 3 --csv", ",0.577,"),
        ("--precision dd", "0.57735026918962576450914878050"),
        ("--precision 200 --json", "0.57735026918962576450914878050195745564760175127012687601"),
    ] {
        let out = run(&format!("{rule} {flags}")).out;
        assert!(out.contains(node), "{flags}: {out}");
    }
    assert!(run("decompose --json --from moments --digits 70000 3 1").out.contains(&"3".repeat(70_000)));
}

#[test]
fn a_result_beyond_f64_keeps_its_exponent() {
    let out = feed("decompose --json --from moments --tolerance 0", "2 1\n2e400 1e400\n1 1e200").out;
    assert!(out.contains("\"nodes\":[0.5],\"weights\":[2e400]"), "{out}");
    assert!(out.contains("\"l\":1e400"), "{out}");
}

#[test]
fn a_fixed_precision_may_be_undecided_where_auto_climbs() {
    let hilbert: String = (1..=42).map(|k| format!(" 1/{k}")).collect();
    let fixed = run(&format!("check --json --precision f64 {hilbert}"));
    assert_eq!((fixed.status, &fixed.object()["status"]), (1, &json!("undecided")));
    let auto = run(&format!("check --json {hilbert}")).object();
    assert_eq!((&auto["rank"], &auto["precision"]), (&json!(21), &json!("mpfr")));
    assert_eq!(auto["climbs"][0]["reason"], "unsure pivot");
}

#[test]
fn moments_report_their_prefix_and_recurrence() {
    assert_eq!(run("check --json --from moments 1 5 26 101").object()["prefix"], 3);
    // Laguerre's: α = 2k + 1 and β = k².
    let laguerre = run("check --json --from moments --recurrence 1 1 2 6 24 120").object();
    assert_eq!(numbers(&laguerre["alpha"]), [1.0, 3.0, 5.0]);
    assert_eq!(numbers(&laguerre["beta"]), [1.0, 1.0, 4.0]);
    assert_eq!(numbers(&laguerre["zeta"]), [1.0, 1.0, 2.0, 2.0, 3.0]);
}

#[test]
fn a_limit_comes_with_its_nodes_and_excess() {
    let limit = run("check --json --from moments 1 1 1 2").object();
    assert_eq!(limit["status"], "limit");
    assert_eq!([numbers(&limit["nodes"]), numbers(&limit["excess"])], [[1.0], [1.0]]);
}

#[test]
fn the_nearest_tensor_is_the_papers_and_passes_a_check() {
    let nearest = run("nearest --json 1 2 1 2 1 2 1 2 1");
    assert_close(&numbers(&nearest.object()["entries"]), &[1.5; 9], 1e-14);
    assert_close(&[nearest.object()["distance"].as_f64().unwrap()], &[8.0], 1e-14);
    assert_eq!(feed("check --json", nearest.out).object()["rank"], 1);
}

#[test]
fn kept_entries_do_not_move() {
    let nearest = run("nearest --json --keep 0,2 1 2 1").object();
    assert_close(&numbers(&nearest["entries"]), &[1.0, 1.0, 1.0], 1e-14);
}

#[test]
fn the_advised_tolerance_passes_and_a_tenth_of_it_does_not() {
    for problem in
        ["1.0 0.5001 0.25", "--from counts 100 205 100", "--from moments --support 0,20 1 5 26 101"]
    {
        let out = run(&format!("check {problem}")).out;
        let advised = out.split_once("pass with --tolerance ").expect(&out).1.trim().trim_end_matches('.');
        assert_eq!(run(&format!("check {problem} --tolerance {advised}")).status, 0);
        let tenth = advised.parse::<f64>().unwrap() / 10.0;
        assert_eq!(run(&format!("check {problem} --tolerance {tenth}")).status, 1);
    }
}

#[test]
fn the_example_files_are_what_their_comments_say() {
    assert_eq!(run("decompose --file examples/data/tensors.csv").status, 0);
    for cell in run("decompose --json --from moments --file examples/data/cells.csv").objects() {
        let rank = match cell["label"].as_str().unwrap().split('-').next().unwrap() {
            "wall" => json!(0),
            "nozzle" => json!(1),
            "bulk" => json!(3),
            _ => json!(null),
        };
        assert_eq!(cell["rank"], rank, "{cell}");
    }
}

#[test]
fn between_walks_the_family() {
    let middle = run("decompose --json --from moments --support -2,2 --between 1/2 2 0 2").object();
    assert_close(&numbers(&middle["nodes"]), &[-1.0, 1.0], 0.0);
    run("decompose --between 2 2 1 1").assert_refused("from 0 to 1");
    run("decompose --between 0.5 --next 1 2 1 1").assert_refused("cannot be used with");
    run("decompose --between 0.5 --from moments 2 1 1").assert_refused("no bound");
    let reciprocals: Vec<_> = (1..=31).map(|n| format!("1/{n}")).collect();
    assert!(run(&format!("decompose {}", reciprocals.join(" "))).out.contains("--between chooses"));
}
