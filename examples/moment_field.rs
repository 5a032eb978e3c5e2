//! A population balance on a grid: particles grow and drift, and each step needs a quadrature rule in every cell.

use bincp::{Batch, Error, Fallback, Outcome, Rules};

const CELLS: usize = 10_000;
const MOMENTS: usize = 6;
const STEP: f64 = 0.01;

fn main() -> Result<(), Error> {
    // A lognormal cloud of micrometre particles in the first tenth of the grid, in SI units. The rest is empty.
    let cloud: [f64; MOMENTS] =
        std::array::from_fn(|k| 1e12 * 1e-6f64.powi(k as i32) * (0.08 * (k * k) as f64).exp());
    let mut field = vec![[0.0; MOMENTS]; CELLS];
    field[..CELLS / 10].fill(cloud);

    let batch = Batch::new(MOMENTS)?.fallback(Fallback::Repair);
    let (mut rules, mut repaired) = (Rules::new(), 0);
    for _ in 0..100 {
        batch.invert(field.as_flattened(), &mut rules)?;
        let mut inflow = [0.0; MOMENTS];
        for (cell, rule) in field.iter_mut().zip(&rules) {
            repaired += usize::from(rule.outcome() == Outcome::Repaired);
            // Each node grows by diffusion, dx/dt = G/x, and half of every cell moves downwind.
            let grown =
                || rule.nodes().iter().map(|x| (x * x + 2.0 * 1e-12 * STEP).sqrt()).zip(rule.weights());
            let half: [f64; MOMENTS] =
                std::array::from_fn(|k| grown().map(|(x, w)| 0.5 * w * x.powi(k as i32)).sum());
            *cell = std::array::from_fn(|k| half[k] + inflow[k]);
            inflow = half;
        }
    }

    let total = |k: usize| field.iter().map(|cell| cell[k]).sum::<f64>();
    println!(
        "{:.4e} particles of mean size {:.4e} m; {repaired} cells repaired",
        total(0),
        total(1) / total(0)
    );
    Ok(())
}
