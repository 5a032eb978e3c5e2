//! Named lists keep their first entry, and deeply nested ones are dense tensors.

use super::files::{assert_reads, read, strings};
use super::{assert_close, feed, numbers};

const FACTORIALS: &[f64] = &[1.0, 1.0, 2.0, 6.0];

#[test]
fn a_name_does_not_swallow_the_first_entry() {
    for file in [
        "m = 1, 1, 2, 6",
        "m: 1, 1, 2, 6",
        "m = 1 1 2 6",
        "m := 1;1;2;6",
        "m = 1\t1\t2\t6",
        "\"m\": 1, 1, 2, 6",
        "n = 4\nm = 1, 1, 2, 6 # raw",
    ] {
        assert_eq!(strings(&assert_reads("", file, &[FACTORIALS]), "label"), ["m"]);
    }
    assert_reads("", "a = 2, 3\nb = 1, 1, 2, 6", &[&[2.0, 3.0], FACTORIALS]);
    assert!(read("", "moments 1, 1, 2, 6").err.contains("\"moments 1\" was taken for a label"));
}

#[test]
fn a_label_with_a_number_is_told_from_a_name_or_refused() {
    for file in ["T=1,1,2,6", "T=1 1 2 6"] {
        read("", file).assert_refused("--label none");
        assert_reads("--label none", file, &[FACTORIALS]);
        assert_reads("--label 1", file, &[&FACTORIALS[1..]]);
    }
    read("", "T = 300, 1, 2, 6\nT = 400, 1, 2, 6").assert_refused("--label 1");
    for file in ["case,a,b,c\nT=300,1,2,6", "\"T = 300\",1,2,6", "May 5 12:30,1,2,6", "T: 1 2 6"] {
        assert_reads("", file, &[&FACTORIALS[1..]]);
    }
}

#[test]
fn a_named_list_that_goes_on_in_the_next_line_is_refused() {
    for file in ["m = 1, 1,\n 2, 6", "m = 1, 1, 2,\n 6, 24"] {
        let run = read("", file);
        run.assert_refused("line 2: this line has no name");
        assert_eq!(run.out, "");
    }
}

#[test]
fn a_namelist_gives_its_arrays() {
    for file in ["&in m = 1, 1, 2, 6 /", "! input\n&in n=4, title='a=b/c',\n m=2*1.0 2d0 ! so far\n 6\n&end"]
    {
        assert_eq!(strings(&assert_reads("", file, &[FACTORIALS]), "label"), ["m"]);
    }
    for (file, cause) in [
        ("&in m=1,,2,6 /", "entry 1 is empty"),
        ("&in m=1,2*,6 /", "entry 1 is empty"),
        ("&in m(2:4)=1,2,6 /", "part of an array"),
        ("&in m=1,1,2", "never closed"),
        ("&in m=999999999999*1 /", "4096"),
    ] {
        read("", file).assert_refused(cause);
    }
}

/// The outer power of (1, 2) times `scale`, as nested lists.
fn power(order: u32, scale: u64) -> String {
    match order {
        0 => scale.to_string(),
        _ => format!("[{},{}]", power(order - 1, scale), power(order - 1, 2 * scale)),
    }
}

#[test]
fn a_list_nested_three_deep_is_a_dense_tensor() {
    for order in [3, 4, 7, 14] {
        let list = power(order, 1);
        for file in [
            format!("t = {list}"),
            format!("array({list}, dtype=int64)"),
            format!("{{\"entries\": {list}}}"),
            list.replace('[', "{").replace(']', "}"),
        ] {
            let answer = feed("decompose --json", file).object();
            assert_eq!([&answer["order"], &answer["rank"]], [order, 1]);
            assert_close(&numbers(&answer["vectors"][0]), &[1.0, 2.0], 1e-14);
        }
    }
    assert_eq!(feed("check --json", power(2, 1)).objects().len(), 2);
    assert_reads("", "[[\"a\", [1, 1, 2, 6]], [\"b\", [1, 1, 2, 6]]]", &[FACTORIALS; 2]);
}

#[test]
fn another_deep_list_is_an_error_that_names_its_shape() {
    for (list, cause) in [
        ("[[[1,2,4]]]", "(1, 1, 3)"),
        ("[[[1,2],[2,4]],[[2,4],[4,8]],[[2,4],[4,8]]]", "(3, 2, 2)"),
        ("[[[1,2],[2,4]],[[2,4]]]", "ragged"),
        ("[[[1,2],[2,4]],[2,4]]", "ragged"),
        ("[[[1,2],[2,4]],[[2,4],[5,8]]]", "not symmetric"),
    ] {
        feed("check", list).assert_refused(cause);
        feed("check", format!("{{\"entries\": {list}}}")).assert_refused(cause);
    }
    feed("check", "[[1,2],[[2,4],[4,8]]]").assert_refused("ragged");
    for verb in ["check --from moments", "check --from counts", "fit", "check --from points --nodes 1"] {
        feed(verb, power(3, 1)).assert_refused("dense tensor");
    }
}
