//! `copositive` and `nearest --certify`.

use bincp::{BinaryTensor, DistanceCertificate, FormCertificate, Number, Objective};
use serde_json::value::RawValue;

use crate::{feed, run};

/// The numbers of a member of a JSON object, exactly as they were printed.
fn printed(object: &str, key: &str) -> Vec<Number> {
    let members: std::collections::HashMap<&str, &RawValue> = serde_json::from_str(object).unwrap();
    let items = members[key].get().split(['[', ']', ',', '"']).filter(|item| !item.is_empty());
    items.map(|item| item.parse().unwrap()).collect()
}

fn form_certificate(object: &str) -> FormCertificate {
    FormCertificate::new(printed(object, "square"), printed(object, "cuts")).unwrap()
}

#[test]
fn copositive_gives_a_certificate_or_a_point() {
    let yes = run("copositive --json 1 -3 4 -3 1");
    assert_eq!((yes.status, &yes.object()["status"]), (0, &"copositive".into()));
    assert_eq!(
        form_certificate(&yes.out).holds_for(&BinaryTensor::from_counts([1, -3, 4, -3, 1]).unwrap()),
        Ok(true)
    );

    let no = run("copositive --json 900000030000000 -1800000120000001 900000090000002");
    assert_eq!((no.status, &no.object()["status"]), (1, &"not_copositive".into()));
    let form = BinaryTensor::from_counts([900000030000000_i64, -1800000120000001, 900000090000002]).unwrap();
    let point: [Number; 2] = printed(&no.out, "point").try_into().unwrap();
    assert!(form.value(point).unwrap() < 0.into());
}

#[test]
fn copositive_reads_decimals_tensors_and_files() {
    assert_eq!(run("copositive 1.0 -0.2 0.01").status, 0);
    assert_eq!(run("copositive 1.0 -0.2 0.0099999999999999999999").status, 1);
    assert_eq!(run("copositive 1 -1.5 1").status, 0);
    assert_eq!(run("copositive --from entries 1 -1.5 1").status, 1);
    assert_eq!(run("copositive [[[1,-1],[-1,1]],[[-1,1],[1,-1]]]").status, 1);
    let table = feed("copositive --csv", "1 -1 1\n1 -3 1\n").out;
    let lines = [
        "line,label,status,order,tolerance,precision,bits,point,square,cuts,message",
        r#"1,,copositive,2,0,rational,,,"[1]","[1/2]","#,
        r#"2,,not_copositive,2,0,rational,,"[1,1]",,,"#,
    ];
    assert_eq!(table.lines().collect::<Vec<_>>(), lines);
    assert!(
        feed("copositive", "1 -1 1\n1 -3 1\n").out.contains("2 problems: 1 copositive, 1 not copositive.")
    );
}

#[test]
fn a_row_of_very_long_numbers_is_still_split() {
    let long = "1".repeat(8000);
    for separator in [" ", ",", ";"] {
        let row = [&long[..], "-1", &long].join(separator);
        assert_eq!(feed("copositive --json", row).object()["order"], 2);
    }
}

#[test]
fn copositive_refuses_what_does_not_apply() {
    run("copositive --tolerance 1e-3 1 -1 1").assert_refused("--tolerance is not for `copositive`");
    run("copositive --from moments 1 -1 1").assert_refused("invalid value 'moments'");
    feed("copositive", "1e100000 -1e-100000 ".repeat(2048)).assert_refused("too many bits in a coefficient");
}

/// For CP input the upper bound is nothing but the rounding of the vectors, so it tells the printed ones from those in memory.
#[test]
fn the_certificate_holds_for_the_numbers_as_printed() {
    for entries in ["13 5 2 1 1", "1 0 1 0 3 0 15", "0.1 0.7 0.3", "1e-400 3e-400 2e-400"] {
        let tensor =
            BinaryTensor::new(entries.split(' ').map(|entry| entry.parse::<Number>().unwrap())).unwrap();
        for flags in ["", "--digits 3", "--digits 40", "--precision 100"] {
            let out = run(&format!("nearest --certify --json {flags} {entries}")).out;
            let bounds = ["lower", "upper"].map(|key| printed(&out, key).remove(0));
            let vectors = printed(&out, "vectors").as_chunks().0.to_vec();
            let certificate =
                DistanceCertificate::new(bounds, vectors, printed(&out, "separator"), form_certificate(&out));
            assert_eq!(certificate.unwrap().holds_for(&tensor, &Objective::new()), Ok(true), "{out}");
        }
    }
}

#[test]
fn certify_says_why_it_does_not_apply() {
    for (flags, cause) in [
        ("--from moments", "for moments"),
        ("--keep 0", "kept entries"),
        ("--rank 1", "rank"),
        ("--errors 1", "error bars"),
    ] {
        run(&format!("nearest --certify {flags} 1 2 1")).assert_refused(cause);
    }
}
