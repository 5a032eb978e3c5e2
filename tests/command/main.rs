//! The `bincp` command, run as a user runs it.

#![cfg(feature = "command")]

mod answers;
mod claims;
mod columns;
mod estimates;
mod files;
mod flags;
mod limits;
mod lists;
mod manual;
mod output;
mod pasted;
mod plot;
mod printed;
mod proofs;
mod questions;
mod refusals;

use std::io::Write;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use serde_json::Value;

struct Run {
    status: i32,
    out: String,
    err: String,
}

impl Run {
    fn objects(&self) -> Vec<Value> {
        self.out.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    #[track_caller]
    fn object(&self) -> Value {
        let [object] = &self.objects()[..] else { panic!("not one answer: {}{}", self.out, self.err) };
        object.clone()
    }

    #[track_caller]
    fn assert_refused(&self, cause: &str) {
        assert_eq!(self.status, 2, "{}{}", self.out, self.err);
        assert!(self.err.contains(cause), "{cause:?} is not in {:?}", self.err);
    }
}

/// Starts the command with these arguments, which are parted by spaces, and feeds it `input`.
fn start(arguments: &str, input: Vec<u8>) -> Child {
    let mut child = Command::new(env!("CARGO_BIN_EXE_bincp"))
        .args(arguments.split_whitespace())
        .current_dir(env!("CARGO_MANIFEST_DIR"))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // The command may refuse before it has read everything, so a failed write is no fault.
    std::thread::spawn(move || stdin.write_all(&input));
    child
}

fn feed(arguments: &str, input: impl Into<Vec<u8>>) -> Run {
    let output = start(arguments, input.into()).wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run { status: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
}

fn run(arguments: &str) -> Run {
    feed(arguments, "")
}

fn numbers(array: &Value) -> Vec<f64> {
    array.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], relative: f64) {
    let is_close = |(x, y): (&f64, &f64)| (x - y).abs() <= relative * y.abs();
    assert!(
        found.len() == expected.len() && found.iter().zip(expected).all(is_close),
        "{found:?} is not {expected:?}"
    );
}

/// A path without spaces for a file that a test writes.
fn scratch(name: &str) -> PathBuf {
    std::env::temp_dir().join(format!("bincp-test-{}-{name}", std::process::id()))
}
