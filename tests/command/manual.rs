//! The commands shown in the manual are what the command prints.

use crate::run;

#[test]
fn the_manual_shows_real_output() {
    for name in [
        "../README",
        "bounds",
        "closures",
        "command",
        "examples",
        "files",
        "guarantees",
        "mathematics",
        "nearest",
        "noise",
        "paper",
        "proofs",
        "rounded",
        "rules",
    ] {
        let page = std::fs::read_to_string(format!("{}/docs/{name}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
        let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        let examples: Vec<_> = blocks.flat_map(|block| block.split("$ bincp ").skip(1)).collect();
        assert!(!examples.is_empty());
        for example in examples {
            let (arguments, shown) = example.split_once('\n').unwrap();
            assert_eq!(run(arguments).out, shown, "bincp {arguments}");
        }
    }
}
