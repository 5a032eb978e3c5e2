//! Rules from other inputs, bounds, fits and closures, in each format.

use crate::{assert_close, feed, numbers, run, scratch};

#[test]
fn chosen_nodes_count_the_entries_that_they_match() {
    let answer = run("decompose --from moments --nodes 2 --json 2 4 10 28 -1 0").object();
    assert_eq!((numbers(&answer["nodes"]), &answer["matched"]), (vec![1.0, 3.0], &4.into()));
    run("decompose --from moments --nodes 3 2 4 10 28").assert_refused("needs 6 entries");
    run("decompose --nodes 1 2 4 10 28").assert_refused("nearest");
}

#[test]
fn central_moments_give_offsets_beside_their_nodes() {
    let answer = run("decompose --from moments --basis central --json 2 1000 4 0").object();
    assert_eq!([numbers(&answer["offsets"]), numbers(&answer["nodes"])], [[-2.0, 2.0], [998.0, 1002.0]]);
}

#[test]
fn a_table_of_points_is_one_problem_and_a_bad_line_is_named() {
    let table = "size,count\n0,1\n1,4\n2,6\n3,4\n4,1\n";
    let answer = feed("decompose --from points --nodes 2 --json", table).object();
    assert_close(
        &[numbers(&answer["nodes"]), numbers(&answer["weights"])].concat(),
        &[1.0, 3.0, 8.0, 8.0],
        1e-15,
    );
    feed("decompose --from points --nodes 2", table.replace("2,6", "2,-6")).assert_refused("line 4");
    assert!(feed("decompose --from moments", "0.5 1.5\n0.7 2.5\n1.1 0.5\n").err.contains("--from points"));
}

#[test]
fn an_unbounded_quantile_is_null() {
    let answer = run("bounds --from moments --support -inf,inf --quantile 0,0.5 --json 1 3 13").object();
    assert!(answer["lower"][0].is_null());
    assert_eq!([&answer["lower"][1], &answer["upper"][1]], [1.0, 5.0]);
}

#[test]
fn rows_of_equal_trials_fit_as_their_histogram() {
    let rows =
        feed("fit --from trials --json", "successes,trials\n0,3\n0,3\n1,3\n3,3\n3,3\n2,3\n0,3\n").object();
    let counts = run("fit --json 3 1 1 2").object();
    assert_close(
        &[rows["log_likelihood"].as_f64().unwrap()],
        &[counts["log_likelihood"].as_f64().unwrap()],
        1e-14,
    );
    feed("fit --from trials", "1,3\n5,3\n").assert_refused("line 2");
    assert!(run("nearest --from counts 30 2 14 1 20").out.contains("bincp fit"));
}

#[test]
fn rows_of_unit_exposure_fit_as_their_poisson_histogram() {
    let rows = feed("fit --from exposures --json", "claims,years\n0,1\n0,1\n1,1\n4,1\n4,1\n").object();
    let counts = run("fit --kernel poisson --json 2 1 0 0 2").object();
    assert_close(&numbers(&rows["nodes"]), &numbers(&counts["nodes"]), 1e-12);
    let reversed = feed("fit --from exposures --json", "years,claims\n2.5,1\n5.5,3\n").object();
    assert_close(&numbers(&reversed["nodes"]), &[0.5], 1e-14);
    for (row, cause) in [("2,0", "not positive"), ("2,-1", "negative"), ("-2,1", "at least 0")] {
        let refusal = feed("fit --from exposures", format!("1,3\n{row}\n"));
        refusal.assert_refused("line 2");
        refusal.assert_refused(cause);
    }
}

#[test]
fn beside_error_bars_the_uncertainty_is_the_standard_error() {
    // The one node is held on the end, so the weight is the mean of four entries.
    let level = run("nearest --from moments --support 0,1 --errors 0.1 --uncertainty --json 2 2.1 1.9 2.2");
    assert_close(&numbers(&level.object()["weight_errors"]), &[0.05], 1e-6);
}

#[test]
fn errors_are_the_same_typed_listed_in_a_column_or_as_a_covariance() {
    let path = scratch("covariance.txt");
    std::fs::write(&path, "0.0004 0 0\n0 0.0009 0\n0 0 0.0004\n").unwrap();
    let answers = [
        run("nearest --from counts --json 0.1±0.02 0.8±0.03 0.1±0.02"),
        run("nearest --from counts --json --errors 0.02,0.03,0.02 0.1 0.8 0.1"),
        feed("nearest --from counts --json --column p --errors s", "p,s\n0.1,0.02\n0.8,0.03\n0.1,0.02\n"),
        run(&format!("nearest --from counts --json --covariance {} 0.1 0.8 0.1", path.display())),
    ];
    std::fs::remove_file(path).unwrap();
    // By symmetry the inequality is c[0] − c[1] + c[2] ≥ 0, whose variance here is 0.0017.
    let unit = 0.0017f64.sqrt().recip();
    for answer in answers.map(|answer| answer.object()) {
        assert_close(&numbers(&answer["inequality"]), &[unit, -unit, unit], 1e-12);
        assert_close(&[answer["distance"].as_f64().unwrap()], &[0.6 * unit], 1e-12);
    }
}

#[test]
fn a_density_has_its_values_and_its_secondary_rule() {
    let answer = run("density --kernel gamma --at 1,2 --nodes 2 --json 1 1 2").object();
    assert_close(&numbers(&answer["density"]), &[(-1f64).exp(), (-2f64).exp()], 1e-14);
    assert_close(&numbers(&answer["secondary_nodes"][0]), &[2.0 - 2f64.sqrt(), 2.0 + 2f64.sqrt()], 1e-14);
    run("density --kernel beta --support 0,inf 1 1 2").assert_refused("needs an interval");
}

#[test]
fn a_density_says_when_the_tail_is_too_heavy_or_a_kernel_is_far() {
    let remarks = |arguments: &str| {
        let out = run(&format!("density --kernel {arguments}")).out;
        ["so heavy a tail", "standard deviations away", "no room for a width"]
            .map(|words| out.contains(words))
    };
    assert_eq!(remarks("normal --basis standardized 0 1 0 5"), [true, false, false]);
    assert_eq!(remarks("gamma 1 1 2 5 30"), [true, false, false]);
    assert_eq!(remarks("normal --basis standardized 0 1 0.01 5"), [false, true, false]);
    assert_eq!(remarks("normal 2 0 20 0 276"), [false; 3]);
    assert_eq!(remarks("normal 2 0 2 0 2"), [false, false, true]);
    // For a small skewness s, the far kernel is at (kurtosis − 3)/s, and its weight is s over the cube of that.
    let out = run("density --kernel normal --basis standardized 0 1 0.001 5").out;
    assert!(out.contains("A weight of 1.2e-13 lies at 2000") && out.contains("is 2000 standard"), "{out}");
}

#[test]
fn a_wide_lognormal_kernel_gets_the_digits_that_its_tolerance_needs() {
    let row: Vec<_> = (0..9).map(|k| format!("1e{}", 30 * k * k)).collect();
    for tolerance in ["2e-14", "1e-30"] {
        let arguments =
            format!("density --kernel lognormal --tolerance {tolerance} --json {}", row.join(" "));
        let answer = run(&arguments).object();
        assert_eq!((&answer["rank"], &answer["matched"]), (&1.into(), &9.into()));
    }
}

#[test]
fn every_verb_has_a_table_whose_lines_fill_its_header() {
    for arguments in [
        "bounds --from moments --at 1,2 1 1 2",
        "fit --rank aic 9 14 11 17 12",
        "nearest --from counts --errors 0.02 0.1 0.8 0.1",
        "density --kernel normal --nodes 2 --at 0,1 2 0 20 0 276",
        "decompose --from moments --nodes 4 --extend gamma 1 1 2",
    ] {
        let out = run(&format!("{arguments} --csv")).out;
        let commas =
            |line: &str| line.split('"').step_by(2).map(|part| part.matches(',').count()).sum::<usize>();
        let widths: Vec<_> = out.lines().map(commas).collect();
        assert!(widths.len() > 1 && widths.iter().all(|width| *width == widths[0]), "{out}");
    }
}

#[test]
fn a_header_says_which_columns_count_successes_failures_and_trials() {
    let fit = |table: &str| feed("fit --from trials --json", table);
    for table in [
        "k,n\n17,20",
        "n,k\n20,17",
        "ok,failed\n17,3",
        "failures,ok\n3,17",
        "n,failures\n20,3",
        "fails,n\n3,20",
    ] {
        assert_close(&numbers(&fit(table).object()["nodes"]), &[0.85], 1e-15);
    }
    assert!(fit("dead,alive\n3,17").err.contains("as the trials"));
    assert!(fit("failures,demands\n3,17").err.contains("as the successes"));
    assert_eq!(fit("successes,trials\n3,17").err, "");
}

#[test]
fn a_flag_that_would_do_nothing_or_mislead_is_refused() {
    run("fit --method companion 1 2 1").assert_refused("--method is not for `fit`");
    run("density --kernel gamma --rule upper 1 1 2").assert_refused("--rule is not for `density`");
    run("nearest --from moments --nodes 1 1 3 2 5").assert_refused("--rank");
    feed("nearest --column 1 --errors 2", "1,1\n5,1\n1,1\n").assert_refused("write 2.0");
    feed("nearest --column p --errors s", r#"{"p":[1,5,1],"s":[1,1,1]}"#).assert_refused("not a key");
}

#[test]
fn a_person_is_told_what_an_answer_leaves_out() {
    for (arguments, remark) in [
        ("density --kernel gamma 1 2 6.5 1", "first 3 of the 4 entries"),
        ("decompose --from moments --nodes 2 2 4 10 28 -5", "first 4 of the 5 entries"),
        ("decompose --from moments --support 0,1 --rule lobatto 1 1/2 1/4 1/8", "1 node, not 3"),
        ("decompose --from moments --support 0,1 1 0.5 0.3333 0.25", "--tolerance printed"),
        ("nearest --from counts --errors 0.01 -0.05 0 1.05", "no state"),
        // The distance is 0.6/(√3·error). A χ² with 3 degrees of freedom passes 2.795² with a chance of 5%.
        ("nearest --from counts --errors 0.123 0.1 0.8 0.1", "they show entanglement"),
        ("nearest --from counts --errors 0.125 0.1 0.8 0.1", "do not show entanglement"),
        ("density --kernel gamma --digits 12 --at 1 1 1 2", "0.367879441171"),
    ] {
        let out = run(arguments).out;
        assert!(out.contains(remark), "{out}");
    }
}
