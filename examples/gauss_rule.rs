//! The 10-point Gauss rule for the weight −ln x on [0, 1], to 100 digits, all of them proven.

use bincp::{BigFloat, Error, Moments, Number, Solver, Support};

fn main() -> Result<(), Error> {
    // ∫ xᵏ·(−ln x) dx = 1/(k+1)². Fractions are read exactly.
    let entries: Result<Vec<Number>, _> = (1..=20).map(|k| format!("1/{}", k * k).parse()).collect();
    let moments = Moments::new(entries?, Support::interval(0, 1)?)?;
    let verdict = Solver::<BigFloat>::new().digits(100).decompose(&moments)?;
    let rule = verdict.cp().expect("the moments of a weight are realizable");
    for (node, weight) in rule.nodes().iter().zip(rule.weights()) {
        println!("x = {node:.99e}\nw = {weight:.99e}");
    }
    Ok(())
}
