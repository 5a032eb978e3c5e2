//! A mixture of Dicke states is separable exactly when its populations, read as counts, are a CP tensor.

use bincp::{BinaryTensor, Error, Objective, Solver, Verdict};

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

    // Measured populations are almost never CP, so ask by how many standard errors they miss.
    let measured = BinaryTensor::from_counts([0.11, 0.58, 0.12, 0.09, 0.10])?;
    let nearest = Solver::<f64>::new().nearest_with(&measured, &Objective::new().errors([0.02]))?;
    println!(
        "measured: {:.1} standard errors from separable, by {:.1?}",
        nearest.distance(),
        nearest.inequality()
    );
    Ok(())
}
