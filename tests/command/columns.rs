//! Each column gets the role that its header and its cells give it. A table that can mean two things is refused.

use super::files::{assert_reads, read, strings};
use super::{Run, assert_close, feed, numbers};

const WEIGHTED: &[(f64, f64)] = &[(100.0, 1.0), (200.0, 5.0), (300.0, 2.0)];
const SAMPLES: &[(f64, f64)] = &[(165.0, 0.5), (170.5, 0.5)];

pub(super) fn points(flags: &str, file: &str) -> Run {
    feed(&format!("decompose --from points --nodes 3 --json {flags}"), file)
}

pub(super) fn trials(flags: &str, file: &str) -> Run {
    feed(&format!("fit --from trials --rank 1 --json {flags}"), file)
}

/// Up to three points are their own rule.
#[track_caller]
pub(super) fn assert_points(flags: &str, file: &str, expected: &[(f64, f64)]) -> Run {
    let run = points(flags, file);
    let (places, weights): (Vec<_>, Vec<_>) = expected.iter().copied().unzip();
    assert_close(&numbers(&run.object()["nodes"]), &places, 1e-13);
    assert_close(&numbers(&run.object()["weights"]), &weights, 1e-13);
    run
}

/// The likeliest single chance is the successes' share of all trials.
#[track_caller]
pub(super) fn assert_trials(flags: &str, file: &str, share: f64) -> Run {
    let run = trials(flags, file);
    assert_close(&numbers(&run.object()["nodes"]), &[share], 1e-13);
    run
}

#[test]
fn a_header_that_puts_the_weights_first_is_believed() {
    for header in ["weight,size", "w,x", "Count,Diameter (um)", "Freq,particle_size", "# probability,node"] {
        let file = format!("{header}\n1,100\n5,200\n2,300\n");
        assert!(assert_points("", &file, WEIGHTED).err.contains("is read as the weight"), "{header}");
        assert_points("--column 1,2", &file, &[(1.0, 100.0), (2.0, 300.0), (5.0, 200.0)]);
    }
}

#[test]
fn a_header_that_agrees_with_the_order_changes_nothing() {
    for header in
        ["size,weight", "weight,count", "mass,abundance", "size fraction,grams", "step,count", "a,b"]
    {
        assert_eq!(
            assert_points("", &format!("{header}\n100,1\n200,5\n300,2\n"), WEIGHTED).err,
            "",
            "{header}"
        );
    }
}

#[test]
fn the_words_of_a_title_give_no_column_a_role() {
    for title in ["Mass distribution", "Measured sizes", "# Weight spectrum", "Run 5"] {
        assert_points("", &format!("{title}\n100 1\n200 5\n300 2\n"), WEIGHTED);
    }
    assert_points("", "Weight size\n1 100\n5 200\n2 300\n", WEIGHTED);
}

#[test]
fn an_identifier_beside_one_column_leaves_samples() {
    for header in [
        "id,height",
        "ID,weight",
        "sample_id,v",
        "PatientID,v",
        "Nr.,v",
        "Unnamed: 0,v",
        "Who,What\nid,height",
    ] {
        assert_points("", &format!("{header}\n17,170.5\n4,165\n"), SAMPLES);
    }
    assert_points("", "id,v,remark\n1.0,170.5,wet\n2.0,165,\n", SAMPLES);
    assert_points("", "height,id\n170.5,1\n165,2\n", SAMPLES);
    assert_points("--label none", "id,v\n1,170.5\n2,165\n", &[(1.0, 170.5), (2.0, 165.0)]);
    trials("", "id,successes\n1,0\n2,1\n").assert_refused("two numbers");
}

#[test]
fn two_columns_with_several_readings_are_refused_until_one_is_chosen() {
    for header in ["run,v", "sample,weight", "prob,v", "person,height", "v,error", "n,size", ",count", "id,n"]
    {
        let file = format!("{header}\n1,170.5\n2,165\n");
        points("", &file).assert_refused("--column");
        assert_points("--column 2", &file, SAMPLES);
        assert_points("--column 1,2", &file, &[(1.0, 170.5), (2.0, 165.0)]);
    }
    points("", ",size\n200,5\n300,2\n100,1\n").assert_refused("values that were counted");
}

#[test]
fn a_first_column_that_may_only_order_the_rows_is_noted() {
    for file in ["a,b\n1,7\n2,9\n", "year,rain\n1990,7\n1995,9\n"] {
        assert!(points("", file).err.contains("is read as the place"), "{file}");
    }
}

#[test]
fn a_column_that_numbers_the_trials_is_not_their_count() {
    for header in ["trial,successes", "Trial number,failures", "day,successes", "run,outcome"] {
        trials("", &format!("{header}\n1,0\n2,1\n3,1\n4,0\n")).assert_refused("may number the rows");
    }
    assert_trials("--label none", "trial,successes\n1,0\n2,1\n3,1\n4,0\n", 0.2);
    assert!(assert_trials("", "trial,successes\n10,3\n30,7\n", 0.25).err.contains("as the trials"));
}

#[test]
fn the_trials_are_known_by_any_of_their_names_or_chosen() {
    for name in ["n", "trials", "Trial", "size", "total", "attempts", "tries", "n_trials", "shots"] {
        assert_trials("", &format!("{name},n_successes\n20,17\n"), 0.85);
    }
    assert_trials("--column c,a", "a,b,c\n20,1,17\n", 0.85);
    trials("", "3,10\n2.5,10\n").assert_refused("line 2: 2.5 is not a whole number");
}

#[test]
fn a_header_that_is_one_name_short_leaves_row_names() {
    let rows: &[&[f64]] = &[&[1.0, 1.0, 2.0], &[1.0, 2.0, 5.0]];
    for (file, labels) in [
        ("  a b c\n7 1 1 2\n3 1 2 5\n", ["7", "3"]),
        ("  a b c\n3 1 1 2\n3 1 2 5\n", ["3", "3"]),
        ("    a b c\n0.5 1 1 2\n1.5 1 2 5\n", ["0.5", "1.5"]),
        ("  2 4 6\n7 1 1 2\n3 1 2 5\n", ["7", "3"]),
        ("A title of words\n  a b c\n7 1 1 2\n3 1 2 5\n", ["7", "3"]),
        ("      a     b     c\n  <dbl> <dbl> <dbl>\n7     1     1     2\n3     1     2     5\n", ["7", "3"]),
        ("m0 m1 m2\n7 1 1 2\n3 1 2 5\n", ["7", "3"]),
        ("a;b;c\n7;1;1;2\n3;1;2;5\n", ["7", "3"]),
    ] {
        assert_eq!(strings(&assert_reads("", file, rows), "label"), labels);
    }
    assert_reads("--label id", ",id,a,b,c\n0,7,1,1,2\n1,3,1,2,5\n", rows);
    assert!(read("--column m", "    m\n1   1\n2   5\n4 140\n").err.contains("k = 0, 1, 2"));
}

#[test]
fn a_title_with_as_many_words_is_told_from_such_a_header_or_refused() {
    let rows: &[&[f64]] = &[&[1.0, 2.0, 4.0], &[3.0, 6.0, 12.0]];
    for file in
        ["Two tensors\n1 2 4\n3 6 12\n", "raw moments:\n1 2 4\n3 6 12\n", "moments, raw\n1,2,4\n3,6,12\n"]
    {
        assert!(assert_reads("", file, rows).err.contains("taken for a title"), "{file}");
    }
    for file in ["two tensors\n\n1 2 4\n3 6 12\n", "two tensors\n1.0 2 4\n3.0 6 12\n"] {
        assert_eq!(assert_reads("", file, rows).err, "");
    }
    for file in ["mass mean\n1 2 4\n3 6 12\n", "a,b\n1.0,2,4\n3.0,6,12\n"] {
        read("", file).assert_refused("one name fewer");
        assert_reads("--label none", file, rows);
        assert_reads("--label 1", file, &[&rows[0][1..], &rows[1][1..]]);
    }
    points("", "size\n1,5\n2,5\n").assert_refused("--decimal comma");
}

#[test]
fn a_first_row_that_may_number_the_columns_is_noted() {
    let file = "0\n170.5\n165\n";
    assert!(points("", file).err.contains("--header yes"));
    assert_points("--header yes", file, SAMPLES);
    assert_eq!(points("--header no", file).err, "");

    let file = "0 1 2 \n3 4 5 \n";
    for verb in ["nearest", "fit"] {
        assert!(feed(verb, file).err.contains("--header no"));
        assert_eq!(feed(&format!("{verb} --json --header no"), file).objects().len(), 2);
    }
}

#[test]
fn two_columns_under_a_title_are_no_wrapped_table() {
    // Every second line, read on, would be the values 0, 1, 2, 3.
    assert_points("", "Counts\n0 1\n1 4\n2 3\n5 0\n", &[(0.0, 1.0), (1.0, 4.0), (2.0, 3.0)]);
}

#[test]
fn a_table_that_was_sorted_by_its_counts_is_noted() {
    assert!(read("", "x\n2 0 1 \n5 2 1 \n").err.contains("table(x)"));
}
