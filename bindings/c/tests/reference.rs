//! Inverts rows through the Rust interface, for the bindings to be compared with: `reference LEN ROUNDS`.
//!
//! Reads rows of native `f64` from standard input, and writes the least time of a round in seconds, the nodes,
//! the weights and the ranks, all as native `f64`.

use std::io::{Read, Write};
use std::time::Instant;

use bincp::Batch;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let numbers: Vec<usize> = std::env::args().skip(1).map(|text| text.parse()).collect::<Result<_, _>>()?;
    let [len, rounds] = numbers[..] else { return Err("usage: reference LEN ROUNDS".into()) };
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes)?;
    let moments: Vec<f64> = bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect();

    let batch = Batch::new(len)?;
    let mut ranks = vec![0; moments.len() / len];
    let [mut nodes, mut weights] = [(); 2].map(|()| vec![0.0; ranks.len() * batch.rule_len()]);
    let mut least = f64::INFINITY;
    for _ in 0..rounds {
        let start = Instant::now();
        batch.invert_into(&moments, &mut nodes, &mut weights, &mut ranks, None)?;
        least = least.min(start.elapsed().as_secs_f64());
    }

    let results = [least].into_iter().chain(nodes).chain(weights).chain(ranks.into_iter().map(f64::from));
    Ok(std::io::stdout().write_all(&results.flat_map(f64::to_ne_bytes).collect::<Vec<_>>())?)
}
