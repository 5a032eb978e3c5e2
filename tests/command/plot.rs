//! A picture is what its name says, and does not mislead.

use super::{feed, run, scratch};

fn drawn(name: &str, arguments: &str, input: &str) -> String {
    let path = scratch(name);
    feed(&format!("{arguments} --plot {}", path.display()), input);
    let svg = std::fs::read_to_string(&path).unwrap();
    std::fs::remove_file(path).unwrap();
    svg
}

#[test]
fn svg_is_not_written_under_another_format_s_name() {
    for name in ["x.png", "x.PDF", "x.svgz"] {
        run(&format!("check 2 1 --plot {}", scratch(name).display())).assert_refused("only SVG");
        assert!(!scratch(name).exists());
    }
    for name in ["picture", "run.1", "x.SVG"] {
        assert!(drawn(name, "decompose", "2 1").starts_with("<svg"));
    }
}

#[test]
fn a_long_label_leaves_the_verdict_whole() {
    let label = "sample-".repeat(12);
    let svg = drawn("title.svg", "decompose --from counts", &format!("{label},1,9,1"));
    assert!(svg.contains(&label) && svg.contains("has these counts."), "{svg}");
}

#[test]
fn stems_are_as_tall_as_their_shares() {
    // Weights 10000 and 1, at the nodes 1 and 2.
    let svg = drawn("stems.svg", "decompose --from moments", "10001 10002 10004 10008");
    let height = |line: &str| {
        let (base, top) = line.rsplit_once(' ').unwrap().1.trim_end_matches("\"/>").split_once('V').unwrap();
        base.parse::<f64>().unwrap() - top.parse::<f64>().unwrap()
    };
    let heights: Vec<_> = svg.lines().filter(|line| line.contains("class=\"stem\"")).map(height).collect();
    assert!(heights[1] < heights[0] / 1000.0, "{heights:?}");
    assert!(drawn("log.svg", "decompose --from moments", "1 1000 1000000").contains("m[k] (log scale)"));
}

#[test]
fn each_question_draws_its_own_kind_of_picture() {
    assert!(drawn("band.svg", "bounds --from moments --at 1", "1 1 2 6").contains("class=\"band\""));
    assert!(drawn("density.svg", "density --kernel gamma", "1 1 2").contains("class=\"curve\""));
    let marks = |flags| drawn("bars.svg", flags, "0.1 0.8 0.1").matches("class=\"data\"").count();
    assert_eq!(marks("nearest --from counts --errors 0.02"), marks("nearest --from counts") + 3);
}

#[test]
fn a_poisson_fit_is_drawn_in_rates_and_events() {
    let svg = drawn("poisson.svg", "fit --kernel poisson", "120 64 69 72 54 35");
    assert!(svg.contains(">rate") && svg.contains(">events") && !svg.contains("m[k]"), "{svg}");
}
