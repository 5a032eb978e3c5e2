//! The sessions shown in the manual are what the command prints.

use crate::run;

#[test]
fn the_manual_shows_real_output() {
    for page in [include_str!("../../README.md"), include_str!("../../docs/command.md")] {
        let blocks = page.split("```console\n").skip(1).map(|rest| rest.split("```").next().unwrap());
        let sessions: Vec<_> = blocks.flat_map(|block| block.split("$ bincp ").skip(1)).collect();
        assert!(!sessions.is_empty());
        for session in sessions {
            let (arguments, shown) = session.split_once('\n').unwrap();
            assert_eq!(run(arguments).out, shown, "bincp {arguments}");
        }
    }
}
