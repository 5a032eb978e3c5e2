//! The sizes at which the command stops reading, or stops adding to an answer.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use super::{feed, run, scratch};

/// Exact moments of half a unit at 1 and at 2, times two.
fn two_atoms(order: u32) -> String {
    (0..=order).map(|k| format!("{} ", 1 + (1u128 << k))).collect()
}

#[test]
fn rows_are_answered_before_the_file_ends() {
    let mut child = Command::new(env!("CARGO_BIN_EXE_bincp"))
        .args(["check", "--json", "--threads", "1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // Far more than any buffer holds. The writing fails once the command has gone.
    let writer = std::thread::spawn(move || {
        (0..20_000).all(|_| stdin.write_all(&b"2.0 1.0 1.0\n".repeat(100)).is_ok())
    });
    let mut first = String::new();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut first).unwrap();
    child.wait().unwrap();
    assert!(first.contains("\"cp\"") && !writer.join().unwrap());
}

#[test]
fn the_first_64_rows_settle_the_form() {
    let file = |rows| "2 1 1\n".repeat(rows) + "...\n2 1 1\n";
    assert_eq!(feed("check --json", file(63)).out, "");
    assert_eq!(feed("check --json", file(64)).objects().len(), 64);
}

#[test]
fn text_past_a_limit_is_refused_with_the_limit() {
    feed("check", vec![b'7'; (256 << 20) + 1]).assert_refused("256 MiB");
    feed("check", format!("[1] 2 1\n{}", "\n".repeat(1_000_000))).assert_refused("1000000 lines");
    feed("check", format!("[1] 2 1\n{}", "7".repeat(64 << 20))).assert_refused("64 MiB");
}

#[test]
fn check_finds_no_roots_of_exact_rows_past_order_64() {
    let has_range = |order| {
        let answer = run(&format!("check --from moments --json {}", two_atoms(order))).object();
        ["l", "u", "residual"].map(|key| answer.get(key).is_some())
    };
    assert_eq!([has_range(64), has_range(65)], [[true; 3], [false; 3]]);
}

#[test]
fn the_range_comes_in_fractions_up_to_order_24() {
    let exact_lower =
        |order| run(&format!("check --from moments --json {}", two_atoms(order))).object()["l_exact"].clone();
    assert_eq!(exact_lower(24), (1 + (1 << 25)).to_string());
    assert!(exact_lower(25).is_null());
}

#[test]
fn a_no_gets_advice_up_to_order_200_and_in_the_first_1000_rows() {
    let is_advised = |order: usize| feed("check", "1 ".repeat(order) + "-1").out.contains(" away, ");
    assert_eq!([is_advised(200), is_advised(201)], [true, false]);
    let shown = feed("check", "2 1 1\n".repeat(999) + "1 2 1\n1 2 1\n").out;
    assert_eq!([" away, ", "Witness"].map(|words| shown.matches(words).count()), [1, 2]);
}

#[test]
fn a_plot_shows_the_first_8_rows() {
    let path = scratch("nine.svg");
    let file: String = (1..=9).map(|n| format!("row{n},2,1,1\n")).collect();
    let run = feed(&format!("decompose --plot {}", path.display()), file);
    let svg = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    assert!(svg.contains("row8") && !svg.contains("row9") && run.err.contains("first 8 rows"));
}
