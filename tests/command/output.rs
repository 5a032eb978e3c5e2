//! What is printed, and where.

use std::io::{BufRead, BufReader};

use super::{feed, numbers, run, scratch, start};

/// Markup, a formula, a terminal's escape and a change of writing direction.
const LABEL: &str = "=cmd|<b>&\u{1b}[31m\u{202e}";

fn labelled(flags: &str) -> String {
    feed(&format!("decompose {flags}"), format!("\"{LABEL}\",2,1,1\nplain,2,1,1")).out
}

/// Rows of point masses, of which row n has the weight n.
fn numbered_rows(count: usize) -> String {
    (1..=count).map(|n| format!("r{n} {n}.0 {}.0 {}.0 {}.0\n", 2 * n, 4 * n, 8 * n)).collect()
}

#[test]
fn the_first_example_of_the_paper_reads_as_a_table() {
    let expected = "\
Completely positive: order 4, cp-rank 2, unique.

       α        β      node    weight
  1.8983   0.7251    0.2764    47.361
  0.3523   0.9223    0.7236    2.6393
";
    assert_eq!(run("decompose 13 5 2 1 1").out, expected);
}

#[test]
fn counts_are_answered_as_a_mixture() {
    // 64 series with the chance 1/4, and 192 with 3/4.
    let out = run("decompose --from counts 30 54 90 82").out;
    let rows: Vec<Vec<_>> = out.lines().skip(2).map(|line| line.split_whitespace().collect()).collect();
    assert_eq!(
        rows,
        [["chance", "share", "count"], ["0.2500", "0.2500", "64.000"], ["0.7500", "0.7500", "192.00"]]
    );
}

#[test]
fn close_nodes_print_differently() {
    let out = run("decompose --from moments 2 0 2/100000000000000 0 --support -1,1").out;
    assert!(out.contains("-1.000e-7"), "{out}");
    let out =
        run("decompose --from moments 2 2 200000000000002/100000000000000 200000000000006/100000000000000")
            .out;
    assert!(out.contains("0.9999999") && out.contains("1.0000001"), "{out}");
}

#[test]
fn a_no_says_why_and_how_far_off() {
    let out = run("check 1 2 1 2 1 2 1 2 1").out;
    assert!(
        out.contains("(x − 2)²") && out.contains("It is 8 away") && out.contains("bincp nearest"),
        "{out}"
    );
}

#[test]
fn a_label_stays_text_everywhere() {
    let is_safe = |text: &str| !text.contains(['\u{1b}', '\u{202e}']);
    let json = labelled("--json");
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(json.lines().next().unwrap()).unwrap()["label"],
        LABEL
    );
    let csv = labelled("--csv");
    assert!(csv.contains(",\"'=cmd|"), "{csv}");
    let path = scratch("label.svg");
    let text = labelled(&format!("--plot {}", path.display()));
    let svg = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(svg.contains("=cmd|&lt;b&gt;&amp;"), "{svg}");
    assert!([json, csv, text, svg].iter().all(|output| is_safe(output)));
}

#[test]
fn csv_has_a_line_for_each_term_under_one_header() {
    let out = feed("decompose --csv --from moments", "2 3 5 9\n1 2 1\n1 x").out;
    let rows: Vec<Vec<_>> = out.lines().map(|line| line.split(',').collect()).collect();
    let column = |name| {
        rows[1..].iter().map(|row| row[rows[0].iter().position(|&n| n == name).unwrap()]).collect::<Vec<_>>()
    };
    assert_eq!(column("line"), ["1", "1", "2", "3"]);
    assert_eq!(column("status"), ["cp", "cp", "not_cp", "error"]);
    assert_eq!(column("node"), ["1.0", "2.0", "", ""]);
}

#[test]
fn a_plot_has_finite_marks_for_numbers_of_any_size() {
    let path = scratch("sizes.svg");
    feed(&format!("decompose --plot {}", path.display()), "0 0 0\n1e900 1e-5 1e-900\n13 5 2 1 1");
    let svg = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    assert_eq!(svg.matches("class=\"stem\"").count(), 2 + 2);
}

#[test]
fn rows_come_back_in_order_and_alike_on_any_number_of_threads() {
    let one = feed("decompose --json --from moments --threads 1", numbered_rows(5000));
    assert_eq!(one.objects().len(), 5000);
    for (answer, n) in one.objects().iter().zip(1..) {
        assert_eq!(answer["label"], format!("r{n}"));
        assert!((numbers(&answer["weights"])[0] / f64::from(n) - 1.0).abs() < 1e-14);
    }
    assert!(feed("decompose --json --from moments --threads 3", numbered_rows(5000)).out == one.out);
    assert_eq!(one.err, "", "there is no progress bar off a terminal");
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for flags in ["--json --threads 1", "--csv --threads 2", ""] {
        let mut child = start(&format!("decompose {flags}"), numbered_rows(20_000).into());
        BufReader::new(child.stdout.take().unwrap()).read_line(&mut String::new()).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &[][..]));
    }
}

#[test]
fn the_examples_in_the_help_run() {
    let statuses = |verb: &str| -> Vec<_> {
        let help = run(&format!("{verb} --help")).out;
        let examples = help.lines().filter_map(|line| line.strip_prefix("  bincp "));
        let with_files =
            |line: &str| line.split("  ").next().unwrap().replace("--file ", "--file examples/data/");
        examples.map(|line| run(&with_files(line)).status).collect()
    };
    assert_eq!(statuses(""), [0; 5]);
    assert_eq!(statuses("check"), [0, 1, 0]);
    assert_eq!(statuses("decompose"), [0, 0, 0, 0, 0, 0, 1]);
    assert_eq!(statuses("density"), [0; 3]);
    assert_eq!(statuses("nearest"), [0; 5]);
    assert_eq!(statuses("copositive"), [0; 2]);
    assert_eq!(statuses("fit"), [0; 5]);
    assert_eq!(statuses("bounds"), [0; 2]);
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        assert!(run(&format!("completions {shell}")).out.contains("tolerance"), "{shell}");
    }
}

#[test]
fn quantiles_that_differ_do_not_print_alike() {
    let table = crate::run("density --kernel normal --basis standardized --quantile 0.5,0.9 1000 0.01").out;
    assert!(table.contains("1000.00") && table.contains("1000.01"), "{table}");
}
