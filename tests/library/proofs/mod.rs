//! Certificates, and the checks that anyone can make of them.

mod distance;
mod forms;

use std::ops::ControlFlow;

use bincp::*;

fn numbers(text: &str) -> Vec<Number> {
    text.split_whitespace().map(|number| number.parse().unwrap()).collect()
}
