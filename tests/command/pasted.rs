//! What a console printed is read whole, or refused with the cause.

use super::feed;
use super::files::{assert_reads, read, strings};

const ONE: &[f64] = &[1.0, 5.0, 26.0, 140.0];
const TWO: &[f64] = &[2.0, 3.0, 5.0, 9.0];

#[track_caller]
fn assert_refused_whole(file: &str, cause: &str) {
    let run = read("", file);
    run.assert_refused(cause);
    assert!(strings(&run, "status").iter().all(|status| status == "error"), "{file}");
}

#[test]
fn a_number_is_read_in_each_program_s_notation() {
    for file in [
        "{1.`, 5.`20., 2.6``15.3*^1, 1400.*^-1}",
        "[np.float64(1.0), np.int64(5), np.longdouble('26.0'), Decimal('1.4E+2')]",
        "np.float64(1.0),np.float64(5.0),np.float64(26.0),np.float64(140.0)",
        " 0.1+001  0.5D+01  260.0-001  0.14+003",
        "0.1+001\n0.5+001\n0.26+002\n0.14+003",
    ] {
        assert_reads("", file, &[ONE]);
    }
}

#[test]
fn a_printed_decimal_is_answered_like_the_same_digits_typed() {
    for (printed, typed) in [
        ("{1`20, 2`20, 4`20}", "1. 2. 4."),
        ("1.0e+03 *\n0.0010 0.0020 0.0040", "1.0 2.0 4.0"),
        ("1.0e-02 *\n300 100.0000000000000000000001 70", "3. 1.000000000000000000000001 0.70"),
        ("[np.int64(1), np.int64(2), np.int64(4)]", "1 2 4"),
    ] {
        assert_eq!(read("", printed).object(), read("", typed).object(), "{printed}");
    }
}

#[test]
fn a_wrapped_row_is_one_problem() {
    for file in [
        "> x <- c(1, 5,\n+ 26, 140)\n> x\n[1]   1   5  26\n[4] 140\n> ",
        "[1] \"moments\"\n[1] 1 5\n[3] 26 140",
        " m0  m1  m2 \n  1   5  26 \n m3 \n140 ",
        "     [,1]\n[1,]    1\n[2,]    5\n[3,]   26\n[4,]  140",
        ">> m\n\nm =\n\n   1.0e+03 *\n\n  Columns 1 through 3\n\n 0.0010 0.0050 0.0260\n\n  Column 4\n\n 0.1400\n\n>> ",
        "m =\n\n   1.0e+02 *\n\n 0.01\n 0.05\n 0.26\n 1.40\n",
        "m =\n\n  1×4 int32 row vector\n\n 1 5 26 140\n",
        "In[3]:= Table[f[k],\n {k, 0, 3}]\n\nOut[3]= {1, 5, 2\\\n6, \\\n140}",
        "Out[3]//InputForm= {1, 5,\n \n>   26, 1\\\n>   40}",
        ">>> m\narray([  1.,   5.,\n        26., 140.], dtype=float32)\n>>> ",
        "In [1]: m\nOut[1]: array([1, 5, 26, 140],\n      dtype=int32)",
        "1 5 \\\n26 140",
    ] {
        assert_reads("", file, &[ONE]);
    }
    let full = "[1.00000000e+00 2.00000000e+00 4.00000000e+00 8.00000000e+00\n \
                1.60000000e+01 3.20000000e+01 6.40000000e+01 1.28000000e+02]";
    assert_reads("", full, &[&[1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0]]);
}

#[test]
fn blocks_of_columns_are_joined_row_by_row() {
    for file in [
        "[1] 1 5\n[3] 26 140\n[1] 2 3 5 9",
        "[[1]]\n[1] 1 5 26 140\n\n$b\n[1] 2 3 5 9\n",
        "     [,1] [,2] [,3]\n[1,] 1 5 26\n[2,] 2 3 5\n     [,4]\n[1,] 140\n[2,] 9",
        "     m0 m1\n[1,] 1 5\n[2,] 2 3\n     m2 m3\n[1,] 26 140\n[2,] 5 9",
        "   m0 m1  \\\n0 1 5\n1 2 3\n\n   m2 m3\n0 26 140\n1 5 9",
        "m =\n\n Columns 1 and 2:\n\n 1 5\n 2 3\n\n Columns 3 and 4:\n\n 26 140\n 5 9\n",
        "a =\n 1.0e+03 *\n 0.0010 0.0050 0.0260 0.1400\nb =\n 2 3 5 9",
    ] {
        assert_reads("", file, &[ONE, TWO]);
    }
    let named = "    [,1] [,2]\nin 1 5\nout 2 3\n    [,3] [,4]\nin 26 140\nout 5 9";
    assert_eq!(strings(&assert_reads("", named, &[ONE, TWO]), "label"), ["in", "out"]);
}

#[test]
fn a_printout_with_a_part_missing_gets_no_answer() {
    for (file, cause) in [
        ("[1] 1 5\n[4] 140", "line 2: this goes on at entry 4 of a row, but entry 3 is due"),
        ("[3] 26 140", "entry 1 is due"),
        ("[1] 1 5\n26 140", "no index"),
        ("[1] 1 5 26\n [ reached getOption(\"max.print\") -- omitted 1 entries ]", "left out"),
        ("Columns 1 through 3\n1 5 26", "columns are missing"),
        ("Columns 1 through 3\n1 5 26\n2 3 5\nColumn 4\n140", "rows are missing"),
        ("Columns 1 through 3\n1 5\nColumn 4\n140", "entries is 2, not 3"),
        ("  [,1] [,2]\na 1 5\n  [,3]\nb 26", "none of the rows"),
        ("  mass size\n[1,] 1 5\n  area\n[1,] 26", "more columns"),
        ("  [,1] [,2]\n[1,] 1 5 26", "entries is 3, not 2"),
        ("2.5 *\n1 5 26", "common factor"),
        ("1.0e+03 *\n\n1 5 26\n\n2 3 5", "may or may not"),
        ("a =\n1\n5\nb =\n26\n140", "among other arrays"),
        ("1 5 \\", "cut short"),
        ("array([1, 5, ..., 140])", "left out"),
        ("{1, 5, <<7>>, 140}", "left out"),
        ("0.1+001 ******* 0.26+002", "entry 1"),
        ("[np.float64(nan), np.float64(1.0), np.float64(5.0)]", "entry 0"),
    ] {
        assert_refused_whole(file, cause);
    }
    read("", "2 3 5 9\n".repeat(3000) + "1.0e+03 *\n1 5 26").assert_refused("common factor");
}

#[test]
fn a_label_or_a_title_that_looks_like_a_marker_stays_one() {
    for file in ["> note\n> mean,1,5,26,140", "Column 1\n1\n5\n26\n140", "C:\\run1\\\n1 5 26 140"] {
        assert_reads("", file, &[ONE]);
    }
}

#[test]
fn a_printed_data_frame_has_its_row_numbers_for_labels() {
    for frame in [
        "    mass  mean  sq\n0  1.0  1.0  2.0\n1  1.0  2.0  5.0\n",
        "  a b c\n1 1 1 2\n2 1 2 5\n",
        "     0    1    2\n0  1.0  1.0  2.0\n1  1.0  2.0  5.0\n",
    ] {
        let run = feed("check --from moments --json", frame);
        let orders: Vec<_> = run.objects().iter().map(|answer| answer["order"].as_u64()).collect();
        assert_eq!((run.status, orders), (0, vec![Some(2); 2]), "{frame}");
    }
    assert_eq!(feed("check --json", "Two tensors\n1 2 4\n2 4 8\n").objects()[0]["order"], 2);
}

#[test]
fn a_tibble_that_was_printed_in_part_is_refused() {
    for foot in ["# ℹ 2 more variables: m3 <dbl>, m4 <dbl>", "# … with 1,000 more rows"] {
        feed("check --from moments", format!("m0 m1 m2\n1 1 2\n{foot}\n")).assert_refused("only in part");
    }
}

#[test]
fn a_printed_table_from_zero_is_its_counts() {
    for file in [
        "x\n  0   1   2   3 \n  1   5  26 140 \n",
        "\r\n  0   1   2   3 \r\n  1   5  26 140 \r\n",
        "  0   1   2   3 \n  1   5  26 140 \n",
        "> table(rbinom(172, 3, 0.9))\n\n  0   1   2 \n  1   5  26 \n  3 \n140 \n> ",
        "x\n  0   1   2\n  1   5  26\n  3\n140",
    ] {
        assert_reads("", file, &[ONE]);
        assert_reads("--header yes", file, &[ONE]);
    }
    assert_reads("", "x\n0 1 \n2 3 \ny\n0 1 2 3 \n2 3 5 9 \n", &[&TWO[..2], TWO]);
}

#[test]
fn a_printed_table_that_lacks_a_value_gets_no_answer() {
    for (file, cause) in [
        ("x\n 1  2  3  4 \n14 11 17 12 \n", "line 2: entry 0 is due, not \"1\""),
        ("\n 0  1  3 \n14 11 17 \n", "line 2: entry 2 is due"),
        ("x\n 0  1  2 \n14 11 17 \n 4 \n12 \n", "line 4: entry 3 is due"),
        ("> table(x)\nx\n 1  2  3 \n14 11 17 \n 4  5 \n12  1 \n", "line 3: entry 0 is due"),
        ("> table(rbinom(42, 3, 0.9))\n\n 1  2  3\n14 11 17\n", "line 3: entry 0 is due"),
        ("x\n  0 0.5   1 \n 14  11  17 \n", "entry 1 is due"),
        ("x\n   0    1 <NA> \n  14   11   17 \n", "entry 2 is due"),
    ] {
        assert_refused_whole(file, cause);
        assert_refused_whole(file, "every k from 0");
    }
}

#[test]
fn rows_that_only_resemble_a_printed_table_stay_rows() {
    let rows: &[&[f64]] = &[&[1.0, 2.0, 4.0], &[1.0, 3.0, 9.0]];
    for (file, is_noted) in [
        ("1 2 4\n1 3 9\n", false),
        ("m =\n\n   1   2   4\n   1   3   9\n", false),
        ("x\n1.0 2.0 4.0 \n1.0 3.0 9.0 \n", false),
        ("1 2 4 \n1 3 9 \n", true),
        ("x\n1 2 4\n1 3 9\n", true),
    ] {
        assert_eq!(assert_reads("", file, rows).err.contains("table(x)"), is_noted, "{file}");
    }
    assert_reads("--header no", "\n1 2 4 \n1 3 9 \n", rows);
    assert_reads("", "x\n1 2 4 \n1 3 9 \n1 2 4 \n", &[rows[0], rows[1], rows[0]]);
}

#[test]
fn complex_numbers_are_refused_and_tuples_are_rows() {
    for file in [
        "(1.0,0.0) (5.0,0.0)",
        "(1,0)(5,0)\n(2,0)(3,0)",
        " m = (  1.00000000    ,  0.00000000    ) (  5.00000000    , -0.00000000    )",
        "             (1.00000000,0.00000000)\n             (5.00000000,0.00000000)\n",
    ] {
        assert_refused_whole(file, "complex");
    }
    for file in
        ["(1.0, 5.0)\n(2.0, 3.0)", "(1.0,5.0)\n(2.0,3.0)", "  (1.0, 5.0)\n  (2.0, 3.0)", "(1,5), (2,3)"]
    {
        assert_reads("", file, &[&ONE[..2], &TWO[..2]]);
    }
    assert_reads("", "(1,5,26,140) (2,3,5,9)", &[ONE, TWO]);
}

#[test]
fn lines_that_look_like_one_wrapped_list_are_rows_with_a_note() {
    let filled = |entry: &str, count| format!(" {entry}").repeat(count) + "\n";
    for (file, rows, is_noted) in [
        ("  1.0E+00  2.0E+00  4.0E+00\n  8.0E+00  1.6E+01\n".into(), 2, true),
        ("1.0 2.0 4.0\n1.0 3.0 9.0\n1.0 2.0\n".into(), 3, true),
        (filled("1.00000000000000", 4).repeat(100) + &filled("1.00000000000000", 2), 101, true),
        (filled("1.", 26) + &filled("1.25", 15) + &filled("2.", 3), 3, true),
        ("1 2 4 8\n1 2 4\n".into(), 2, false),
        (" 1 2 4\n 1 3 9\n".into(), 2, false),
        (" 1 2 4\n 1 3 9 27\n 1 2\n".into(), 3, false),
        ("1,2,4\n1,3,9\n1,2\n".into(), 3, false),
        (" a 1 2 4\n b 1 3\n".into(), 2, false),
        ("[1] 1 2 4\n[1] 1 3 9\n[1] 1 2\n".into(), 3, false),
    ] {
        let run = read("", file.as_str());
        assert_eq!((run.status, run.objects().len()), (0, rows), "{file}");
        assert_eq!(run.err.contains(&format!("line {rows} may end one list")), is_noted, "{file}");
    }
}

#[test]
fn columns_that_wrap_under_any_names_get_no_answer() {
    for file in [
        "  mass   mean spread \n     1      5     26 \n  skew   tail \n   140    776 \n",
        " größe   mean spread\n     1      5     26\n  skew\n   140",
        "alpha beta gamma\n1 5 26\ndelta eps\n140 776\n",
        "all cells mean size \n        1         5 \n     skew \n       26 \n",
        "    mass size\nin     1    5\nout    2    3\n    area bulk\nin    26  140\nout    5    9\n",
        "  mass size\n1    1    5\n2    2    3\n  area\n1   26\n2    5\n",
    ] {
        assert_refused_whole(file, "more columns");
    }
    assert_reads("", "a b  c   d \n1 5 26 140 \na b c d \n2 3 5 9 \n", &[ONE, TWO]);
}

#[test]
fn a_matrix_with_rows_left_out_gets_no_answer() {
    for file in [
        "[[1 5]\n ...\n [2 3]]",
        "array([[1, 5],\n       ...,\n       [2, 3]], shape=(2000, 2))",
        ">>> m\n[[1 5]\n ...\n [2 3]]",
        "{{1, 5}, <<7>>, {2, 3}}",
        "     m0   m1\n0     1    5\n..  ...  ...\n99    2    3\n\n[100 rows x 2 columns]",
        "100×2 Matrix{Int64}:\n 1  5\n ⋮  \n 2  3",
        "m0 m1\n1 5\n# ℹ 90 more rows",
    ] {
        assert_refused_whole(file, "left out");
    }
    assert_refused_whole("[[1 5]\n ...\n [2 3]]", "line 2");
}
