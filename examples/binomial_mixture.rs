//! Fits a mixture of binomials to a histogram, without being told how many components it has.

use bincp::{BinaryTensor, Error, Norm, Objective, Solver};

fn main() -> Result<(), Error> {
    // Made-up data: how many of 1,000 batches of 10 seeds had 0, 1, …, 10 that sprouted.
    let counts = [61, 165, 178, 128, 58, 31, 38, 79, 124, 96, 42];
    let histogram = BinaryTensor::from_counts(counts)?;
    let fit = Solver::<f64>::new().nearest_with(&histogram, &Objective::new().norm(Norm::ChiSquare))?;

    let mixture = fit.decomposition();
    let total: f64 = mixture.weights().iter().sum();
    println!("chi-square {:.3} with {} components", fit.distance().powi(2), mixture.rank());
    for (chance, weight) in mixture.nodes().iter().zip(mixture.weights()) {
        println!("{:5.1}% of the batches sprout with chance {chance:.3}", 100.0 * weight / total);
    }
    Ok(())
}
