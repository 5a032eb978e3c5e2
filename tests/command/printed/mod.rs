//! What R, pandas, Octave and gfortran print is read as it was meant, or refused with the cause.
//!
//! Each `.txt` file here is the output of the script beside it, and starts with the program's version. A printout follows a
//! line `==== DATA: FORM`, where DATA says which numbers were printed.

use super::columns::{assert_points, assert_trials, points, trials};
use super::files::{assert_reads, read};
use super::{Run, assert_close, feed, numbers};

const ONE: &[f64] = &[1.0, 5.0, 26.0, 140.0];
const TWO: &[f64] = &[3.0, 4.0, 6.0, 10.0];

/// A printout that cannot be read as it stands: its name, what the command says, and the flags that then read it, if any do.
type Exception = (&'static str, &'static str, Option<&'static str>);

fn answer(data: &str, text: &str) -> Run {
    match data {
        "samples" | "points" => points("", text),
        "trials" => trials("", text),
        "dense" => feed("decompose --json", text),
        _ => read("", text),
    }
}

fn assert_holds(data: &str, flags: &str, text: &str) {
    let long: Vec<_> = (0..12).map(|k| (4f64.powi(k) + 6f64.powi(k)) / 2.0).collect();
    let third = 1.0 / 3.0;
    match data {
        "one" | "row" | "doubt" => assert_reads(flags, text, &[ONE]),
        "two" => assert_reads(flags, text, &[ONE, TWO]),
        "long" => assert_reads(flags, text, &[&long]),
        "flat" => assert_reads(flags, text, &[&[1.0, 1.0, 2.0, 6.0]]),
        "scaled" => assert_reads(flags, text, &[&[12.5, 62.5, 325.0, 1750.0]]),
        "samples" => assert_points(flags, text, &[(1.5, third), (2.5, third), (8.0, third)]),
        "points" => assert_points(flags, text, &[(1.5, 1.0), (2.5, 5.0), (8.0, 2.0)]),
        "trials" => assert_trials(flags, text, 17.0 / 40.0),
        "dense" => {
            let run = answer(data, text);
            assert_eq!(run.object()["order"], 3);
            assert_close(&numbers(&run.object()["vectors"][0]), &[1.0, 2.0], 1e-14);
            run
        }
        _ => panic!("no answer is right for {text}"),
    };
}

/// Every printout gives its numbers, but for those that are `refused`, and those that are `noted` since nothing in them tells.
fn assert_all_read(output: &str, refused: &[Exception], noted: &[Exception]) {
    let printouts: Vec<_> = output.split("==== ").skip(1).filter_map(|part| part.split_once('\n')).collect();
    assert!(refused.iter().chain(noted).all(|exception| printouts.iter().any(|it| it.0 == exception.0)));
    for (name, text) in printouts {
        println!("{name}");
        let (data, _) = name.split_once(':').unwrap();
        let find = |exceptions: &[Exception]| exceptions.iter().find(|it| it.0 == name).copied();
        let mut flags = Some("");
        if let Some((_, cause, remedy)) = find(refused) {
            let run = answer(data, text);
            run.assert_refused(cause);
            assert_eq!(run.out, "");
            flags = remedy;
        } else if let Some((_, note, remedy)) = find(noted) {
            assert!(answer(data, text).err.contains(note));
            flags = remedy;
        }
        flags.into_iter().for_each(|flags| assert_holds(data, flags, text));
    }
}

#[test]
fn what_r_prints_is_read_as_it_was_meant() {
    let refused = [
        ("two: write.table, no quotes", "--label 1", Some("--label 1")),
        ("two: write.table, no column names", "--label 1", Some("--label 1")),
        ("samples: write.table, no quotes", "--label 1", Some("--label 1")),
        ("samples: write.table, no column names", "--label 1", Some("--label 1")),
        ("points: write.csv of all", "--column", Some("--column size,weight")),
        ("trials: numbered", "--column", Some("--column successes,n")),
        ("samples: named vector", "3 columns", None),
        ("points: sorted table", "3 columns", None),
        ("dense: pages", "nested list", None),
        ("gap: filtered frame of one column", "only one entry", None),
        ("gap: table", "entry 2 is due", None),
    ];
    assert_all_read(include_str!("r.txt"), &refused, &[]);
}

#[test]
fn what_pandas_prints_is_read_as_it_was_meant() {
    let refused = [
        ("row: as a series", "--column \"1\"", Some("--column 1")),
        ("samples: to_csv after reset_index", "--column", Some("--column size")),
        ("points: sizes of groups", "--column 1,2", Some("--column 1,2")),
        ("gap: value_counts", "only one entry", None),
        ("gap: to_csv of value_counts", "--from points", None),
        ("gap: filtered series", "only one entry", None),
    ];
    let noted = [
        ("doubt: to_csv of a series, no index", "--header yes", Some("--header yes")),
        ("samples: to_csv, unnamed and no index", "--header yes", Some("--header yes")),
        ("points: unnamed to_csv, no index", "--header yes", Some("--header yes")),
    ];
    assert_all_read(include_str!("pandas.txt"), &refused, &noted);
}

#[test]
fn what_octave_prints_is_read_as_it_was_meant() {
    let refused =
        [("dense: pages", "nested list", None), ("lost: common factor", "lost all its digits", None)];
    assert_all_read(include_str!("octave.txt"), &refused, &[]);
}

#[test]
fn what_gfortran_prints_is_read_as_it_was_meant() {
    assert_all_read(include_str!("gfortran.txt"), &[], &[]);
}
