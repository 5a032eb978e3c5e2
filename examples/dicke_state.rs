//! A mixture of Dicke states is separable exactly when its populations, read as counts, are a CP tensor.

use bincp::{BinaryTensor, Error, Verdict};

fn main() -> Result<(), Error> {
    // Four qubits: a share p of the W state, in noise that is uniform over the five Dicke states.
    for p in [0.05, 0.1, 0.5] {
        let mut populations = [(1.0 - p) / 5.0; 5];
        populations[1] += p;
        let state = BinaryTensor::from_counts(populations)?;
        match state.decompose()? {
            Verdict::Cp(terms) => {
                println!(
                    "p = {p}: separable, into product states excited with chances {:.3?}",
                    terms.nodes()
                );
            }
            Verdict::NotCp(witness) => {
                let q: Vec<f64> = witness.q().iter().map(|c| c.to_f64()).collect();
                println!(
                    "p = {p}: entangled; the witness has q = {q:.3?} and holds: {}",
                    witness.holds_for(&state)
                );
            }
            other => println!("p = {p}: {}", other.status()),
        }
    }
    Ok(())
}
