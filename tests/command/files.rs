//! A file as people save it gives the entries that were meant, or a message that names the cause.

use super::{Run, assert_close, feed, numbers, run, scratch};

const ONE: &[f64] = &[6.5, 2.5, 1.0, 0.5];
const TWO: &[f64] = &[2.0, 1.5, 1.25, 1.125];
const CSV: &str = "6.5,2.5,1.0,0.5\n2.0,1.5,1.25,1.125\n";

pub(super) fn read(flags: &str, file: impl Into<Vec<u8>>) -> Run {
    feed(&format!("decompose --from moments --json {flags}"), file)
}

/// The rules that came back have these moments.
#[track_caller]
pub(super) fn assert_reads(flags: &str, file: impl Into<Vec<u8>>, rows: &[&[f64]]) -> Run {
    let file = file.into();
    let run = read(flags, file.clone());
    let shown = String::from_utf8_lossy(&file);
    assert_eq!((run.status, run.objects().len()), (0, rows.len()), "{shown:?}: {}{}", run.out, run.err);
    for (answer, row) in run.objects().iter().zip(rows) {
        let (nodes, weights) = (numbers(&answer["nodes"]), numbers(&answer["weights"]));
        let moment = |k| nodes.iter().zip(&weights).map(|(x, w)| w * x.powi(k as i32)).sum();
        assert_close(&(0..=answer["order"].as_u64().unwrap()).map(moment).collect::<Vec<f64>>(), row, 1e-13);
    }
    run
}

pub(super) fn strings(run: &Run, key: &str) -> Vec<String> {
    run.objects().iter().map(|answer| answer[key].as_str().unwrap_or_default().to_owned()).collect()
}

#[test]
fn every_separator_and_line_end_gives_the_same_rows() {
    for separator in [",", ", ", ";", "\t", " ", "   ", " | ", ",\t"] {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            assert_reads("", CSV.replace(',', separator).replace('\n', end), &[ONE, TWO]);
        }
    }
}

#[test]
fn every_encoding_gives_the_same_label() {
    let text = "Größe,6.5,2.5,1.0,0.5";
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.into(),
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|c| c as u8).collect::<Vec<u8>>(),
    ] {
        assert_eq!(strings(&assert_reads("", bytes, &[ONE]), "label"), ["Größe"]);
    }
}

#[test]
fn a_code_page_is_guessed_aloud_or_named() {
    let file = b"\xe4\xe0,6.5,2.5,1.0,0.5";
    assert!(assert_reads("", file, &[ONE]).err.contains("--encoding"));
    assert_eq!(strings(&assert_reads("--encoding windows-1251", file, &[ONE]), "label"), ["да"]);
}

#[test]
fn what_surrounds_the_rows_is_passed_over() {
    let spaced = CSV.replace(',', " ");
    for file in [
        format!("Cell moments\n\nm0,m1,m2,m3\n,m,m^2,m^3\n{CSV}"),
        format!("0th,1st,2nd,3rd\n{CSV}"),
        format!("sep=,\n{CSV}"),
        format!("```csv\n{CSV}```\n"),
        format!("# one\n% two\n{}", spaced.replace('\n', " # remark\n")),
        format!("Run 5 of 12\n{spaced}"),
        format!("Moments m0 to m3 of each cell\n{spaced}"),
        CSV.replace('\n', ",,\n,,,,\n"),
        CSV.lines().map(|row| format!("m0,m1,m2,m3\n{row}\n")).collect(),
        "| m0 | m1 | m2 | m3 |\n|---|---|---|---|\n| 6.5 | 2.5 | 1 | 0.5 |\n| 2 | 1.5 | 1.25 | 1.125 |"
            .into(),
    ] {
        assert_reads("", file, &[ONE, TWO]);
    }
}

#[test]
fn numbers_are_read_in_every_spelling() {
    for file in [
        "6,5;2,5;1;0,5",
        "6,5\t2,5\t1\t0,5",
        "\"6,5\",\"2,5\",\"1\",\"0,5\"",
        "13/2 5/2 1 1/2",
        "0.65D+01 25d-1 +1. .5",
    ] {
        assert_reads("", file, &[ONE]);
    }
    let large: &[f64] = &[6500.5, 2500.0, 1000.0];
    for file in ["6.500,5;2500;1000", "6\u{a0}500,5;2500;1000", "\"6,500.5\",2500,1000"] {
        assert_reads("", file, &[large]);
    }
    assert_reads("--decimal comma", "6.500,5;2.500;1.000", &[large]);
    assert_reads("--decimal point", "6,500.5\t2,500\t1,000", &[large]);
    assert_reads("--decimal comma", "6,5 2,5 1 0,5", &[ONE]);
}

#[test]
fn lists_are_read_as_each_language_prints_them() {
    for file in [
        "[[6.5,2.5,1.0,0.5],[2.0,1.5,1.25,1.125]]",
        "[6.5, 2.5, 1.0, 0.5]\n[\"2\", \"3/2\", \"5/4\", \"9/8\"]",
        "[[6.5   2.5   1.    0.5  ]\n [2.    1.5   1.25\n  1.125]]",
        "array([[6.5, 2.5, 1., 0.5],\n       [2., 1.5, 1.25, 1.125]])",
        "a = [6.5 2.5 1 0.5; 2 1.5 1.25 1.125];",
        "{{13/2, 5/2, 1, 1/2}, {2, 3/2, 5/4, 9/8}}",
        "{\"moments\": [[6.5, 2.5, 1.0, 0.5], [2.0, 1.5, 1.25, 1.125]]}",
    ] {
        assert_reads("", file, &[ONE, TWO]);
    }
}

#[test]
fn labels_are_found_wherever_tools_put_them() {
    let (one, two) = CSV.trim().split_once('\n').unwrap();
    for (flags, file, labels) in [
        ("", format!("in,{one}\nout,{two}"), ["in", "out"]),
        ("", format!("{one},in\n{two},out"), ["in", "out"]),
        ("", format!("\"a,\"\"b\"\"\",{one}\n\"c\nd\",{two}"), ["a,\"b\"", "c\nd"]),
        ("", format!(",0,1,2,3\n0,{one}\n1,{two}"), ["0", "1"]),
        ("", format!("cell,m0,m1,m2,m3\n17,{one}\n4,{two}"), ["17", "4"]),
        ("", format!("# time m0 m1 m2 m3\n0.1,{one}\n0.2,{two}").replace(',', " "), ["0.1", "0.2"]),
        ("", format!("\"V1\" \"V2\" \"V3\" \"V4\"\n\"1\",{one}\n\"2\",{two}").replace(',', " "), ["1", "2"]),
        ("", "m3,m2,m1,m0,name\n0.5,1,2.5,6.5,in\n1.125,1.25,1.5,2,out".into(), ["in", "out"]),
        ("", format!("in = [{one}]\nout = [{two}]"), ["in", "out"]),
        ("", format!("[[\"in\",{one}],[\"out\",{two}]]"), ["in", "out"]),
        ("", format!("[{{\"label\":\"i]\",\"entries\":[{one}]}},{{\"id\":7,\"m\":[{two}]}}]"), ["i]", "7"]),
        ("--label 1,2", format!("7,8,{one}\n3,4,{two}"), ["7 8", "3 4"]),
    ] {
        assert_eq!(strings(&assert_reads(flags, file, &[ONE, TWO]), "label"), labels);
    }
}

#[test]
fn a_column_is_one_problem() {
    for (flags, file) in [
        ("", "6.5\n2.5\n1.0\n0.5"),
        ("", "Run 5\nmoment\n6.5\n2.5\n1.0\n0.5\n\n"),
        ("", "m0 6.5\nm1 2.5\nm2 1.0\nm3 0.5"),
        ("", ",0\n0,6.5\n1,2.5\n2,1.0\n3,0.5"),
        ("", "[6.5; 2.5; 1.0; 0.5]"),
        ("--decimal comma", "6,5\n2,5\n1\n0,5"),
        ("--column Value", "k,value\n0,6.5\n1,2.5\n2,1.0\n3,0.5"),
        ("--column 1", "6.5,1\n2.5,1\n1.0,1\n0.5,1\n,1"),
        ("--column b", "{\"a\": [1, 1], \"b\": [6.5, 2.5, 1.0, 0.5]}"),
    ] {
        assert_reads(flags, file, &[ONE]);
    }
}

#[test]
fn a_file_with_two_readings_is_refused_with_the_flag_that_decides() {
    for (file, cause) in [
        ("k,value\n0,6.5\n1,2.5\n2,1.0", "--column \"value\""),
        ("0 6.5\n1 2.5\n2 1.0", "--column 2"),
        ("1,6.5,2.5\n2,6.5,2.5\n3,6.5,2.5", "--label 1"),
        ("id,a,b,c\n17,6.5,2.5,1.0", "--label \"id\""),
        ("N,m1,m2\n6.5,2.5,1.0", "--label none"),
        ("m0,m1,m2,skew\n6.5,2.5,1.0,0.3", "\"skew\""),
        ("m0,m1,m3\n6.5,2.5,0.5", "skip or repeat"),
        ("cell id m0 m1\n7 6.5 2.5", "more words"),
        ("0,1,2,3\n6.5,2.5,1.0,0.5", "--header yes"),
        ("6,5\n2,5\n1,0", "--decimal comma"),
        ("6,5 2,5 1,0", "separator"),
        ("3;24;1.033", "--decimal"),
        ("3\t24\t1,033", "--decimal"),
        ("name,a,b\nm0,6.5,2.0\nm1,2.5,1.5", "down the columns"),
        ("[6.5 2.5\n 2.0 1.5]", "one problem or one each"),
        ("{\"a\": [1, 1], \"b\": [2, 1]}", "--column"),
    ] {
        read("", file).assert_refused(cause);
    }
}

#[test]
fn a_refusal_offers_points_only_for_two_columns() {
    for file in ["k,value\n0,6.5\n1,2.5", "1,2\n2,3\n3,1", "1 6.5\n2 2.5\n3 1.0", ",x,Freq\n1,2,4\n2,5,2"] {
        read("", file).assert_refused("--from points");
    }
    let run = read("", "k,p,err\n0,0.5,0.1\n1,0.2,0.1");
    assert!(run.status == 2 && !run.err.contains("--from points"));
}

#[test]
fn a_column_with_a_missing_entry_is_refused_at_its_line() {
    for (flags, file, cause) in [
        ("", "6.5\n2.5\n\n0.5", "line 3"),
        ("", "value\n\"\"\n2.5\n1.0\n0.5", "line 2"),
        ("", "nan\n2.5\n1.0", "line 1"),
        ("--column value", "k,value\n0,6.5\n1,\n2,1.0", "line 3"),
        ("--column value", "k,value\n0,6.5\n2,1.0", "line 3"),
        ("--column n", "bin,n\na,3\nb,4\nTotal,7", "line 4"),
        ("--column other", "k,value\n0,6.5\n1,2.5", "no column \"other\""),
    ] {
        read(flags, file).assert_refused(cause);
    }
}

#[test]
fn a_bad_row_keeps_its_place_and_costs_no_other() {
    for bad in [
        "1,,2",
        "nan,1,2",
        "-inf,1,2",
        "****,1,2",
        "#DIV/0!,1,2",
        "n/a,1,2",
        "2x,1,2",
        "1,2,x",
        "1,1/0",
        "7",
        "\"1,2,3",
    ] {
        for (file, at) in [(format!("{bad}\n{CSV}"), 0), (format!("{CSV}{bad}\n"), 2)] {
            let run = read("", file);
            let mut expected = ["cp"; 3];
            expected[at] = "error";
            assert_eq!(strings(&run, "status"), expected, "{bad}");
            assert_eq!(run.objects()[at]["line"], at + 1);
            run.assert_refused(&format!("line {}", at + 1));
        }
    }
}

#[test]
fn a_number_or_a_nan_among_labels_is_not_taken_for_one() {
    for file in ["a,2,1,1\nb,2,1,1\n9,2,1,1", "cell,m0,m1\na,2,1\nb,2,1\nnan,2,1"] {
        assert_eq!(strings(&read("", file), "status"), ["cp", "cp", "error"]);
    }
}

#[test]
fn the_rows_before_a_cut_are_answered() {
    let run = read("", "[[2, 1, 1],\n [2, 1, 1],\n [2, 1");
    assert_eq!(strings(&run, "status"), ["cp", "cp"]);
    run.assert_refused("line 3: a bracket is never closed");
}

#[test]
fn a_file_without_a_problem_is_an_error() {
    for file in ["", "\n \n", "# comment", "m0,m1,m2", ",0,1\n,0,1\n"] {
        read("", file).assert_refused("no problem");
    }
    read("", "words\n".repeat(20_000) + CSV).assert_refused("in the first 10000 lines");
    read("", "PK\x03\x04\x14\0").assert_refused("save the sheet as CSV");
    read("", [0; 100]).assert_refused("binary");
}

#[test]
fn a_file_is_read_by_name_and_never_overwritten() {
    let path = scratch("Größen.csv");
    std::fs::write(&path, CSV).unwrap();
    let name = path.display();
    assert_reads(&format!("--file {name}"), "", &[ONE, TWO]);
    run(&format!("check {name}")).assert_refused("--file");
    run(&format!("check --file {name} --plot {name}")).assert_refused("overwrite");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), CSV);
    std::fs::remove_file(path).unwrap();
}

#[test]
fn units_and_gaps_above_the_data_are_no_entries() {
    for header in ["m0,m1,m2,m3\n-,m,m^2,m^3", "a,b,c,d\n1,m,m^2,m^3", "m0,m1,m2,m3\n1/m^3,1/m^2,1/m,[-]"] {
        assert_reads("", format!("{header}\n{CSV}"), &[ONE, TWO]);
    }
    assert_reads("", "cell,m0,m1,m2,m3\n,-,-,,\nin,6.5,2.5,1.0,0.5", &[ONE]);
    assert_reads("", "Run 7\n\"\"\nmoment\n6.5\n2.5\n1.0\n0.5", &[ONE]);
    read("", format!("m0,m1,m2,m3\n-,-,-,-\n{CSV}")).assert_refused("line 2");
}

#[test]
fn a_comment_that_fits_a_header_with_labels_is_a_row() {
    let (one, two) = CSV.trim().split_once('\n').unwrap();
    for (file, labels) in [
        (format!("site,a,b,c,d\n#1,{one}\n# checked, twice\nx,{two}"), ["#1", "x"]),
        (format!("#id,m0,m1,m2,m3\n#1,{one}\nx,{two}"), ["#1", "x"]),
        (format!("id,m0,m1,m2,m3\n#1,{one}\n% b,{two}"), ["#1", "% b"]),
        (format!("id m0 m1 m2 m3\n#1,{one}\n# {one}\n#2,{two}").replace(',', " "), ["#1", "#2"]),
    ] {
        assert_eq!(strings(&assert_reads("", file, &[ONE, TWO]), "label"), labels);
    }
    assert!(read("", "id,m0,m1,m2\n#1,1,x,4\nb,1,2,4").err.contains("line 2 was skipped"));
    assert_reads("--column v", "id,v\n#1,6.5\nb,2.5\n#3,1.0\nd,0.5", &[ONE]);
    assert_reads("", format!("m0,m1,m2,m3\n#{one}\n{two}"), &[TWO]);
}

#[test]
fn a_value_in_a_list_is_never_dropped_or_overwritten() {
    for (file, cause) in [
        ("{\"entries\":[true,2,4]}", "\"true\""),
        ("{\"entries\":[\"x\",2,4]}", "\"x\""),
        ("[[\"a\",false,2,4]]", "\"false\""),
        ("[('a', True, 2, 4)]", "\"True\""),
        ("{\"entries\":[1,2,1],\"entries\":[1,2,4]}", "more than once"),
        ("{\"id\":1 , \"id\":2,\"m\":[1,2,4]}", "more than once"),
    ] {
        read("", file).assert_refused(cause);
    }
}

#[test]
fn a_frequency_table_lists_every_value_from_zero() {
    let table = |[a, b, c]: [u8; 3]| {
        format!("\"\",\"x\",\"Freq\"\n\"1\",\"{a}\",4\n\"2\",\"{b}\",2\n\"3\",\"{c}\",1")
    };
    assert_reads("--column Freq", table([0, 1, 2]), &[&[4.0, 2.0, 1.0]]);
    read("--column Freq", table([1, 2, 3])).assert_refused("entry 0 is due");
    read("--column Freq", table([0, 1, 3])).assert_refused("entry 2 is due");
    read("", "Var1,Freq\n2,4\n5,2").assert_refused("--column \"Freq\"");
    assert_reads("--label bin", "bin,count\n1,4\n2,2\n3,1", &[&[4.0, 2.0, 1.0]]);
}

#[test]
fn a_hint_names_a_column_that_holds_entries() {
    read("", "k,p,err\n0,0.5,0.1\n1,0.2,0.1\n2,0.1,0.1").assert_refused("--column \"p\"");
    let run = read("", "successes,trials\n3,10\n7,10\n3,10");
    run.assert_refused("count how often");
    assert!(!run.err.contains("--column"));
}

#[test]
fn an_encoding_has_its_usual_names_and_yields_to_a_byte_order_mark() {
    for (name, label, expected) in [
        ("latin-1", &b"\xf6"[..], "ö"),
        ("utf-8-sig", "ö".as_bytes(), "ö"),
        ("cp936", b"\xd6\xd0", "中"),
        ("windows-1251", "\u{feff}ö".as_bytes(), "ö"),
    ] {
        let run = assert_reads(&format!("--encoding {name}"), [label, b",6.5,2.5,1.0,0.5"].concat(), &[ONE]);
        assert_eq!(strings(&run, "label"), [expected]);
    }
}

#[test]
fn the_first_of_several_bad_arguments_is_named_alone() {
    run("check one two three").assert_refused("entry 0: \"one\" is");
    run("check Cargo.toml README.md").assert_refused("--file Cargo.toml");
}

#[test]
fn a_support_may_stand_in_brackets() {
    for (brackets, bare) in [("[0,1]", "0,1"), ("[0,inf)", "0,inf"), ("(-inf,inf)", "-inf,inf")] {
        let answer = |support| read(&format!("--support {support}"), "2 1 1").object();
        assert_eq!(answer(brackets), answer(bare));
    }
    read("--support (0,1)", "2 1").assert_refused("includes its finite ends");
}

#[test]
fn the_help_s_completion_example_writes_no_file() {
    assert!(!run("--help").out.contains("bash >"));
}
