//! Fits a mixture of binomials to a histogram, without being told how many components it has.

use bincp::{Error, Observations, Rank, Solver};

fn main() -> Result<(), Error> {
    // Made-up data: how many of 1,000 batches of 10 seeds had 0, 1, …, 10 that sprouted.
    let counts = Observations::from_counts([61, 165, 178, 128, 58, 31, 38, 79, 124, 96, 42])?;
    let mixture = Solver::<f64>::new().fit_with(&counts, Rank::Bic)?;

    let terms = mixture.decomposition();
    println!("deviance {:.3} with {} components", mixture.deviance(), terms.rank());
    for (chance, batches) in terms.nodes().iter().zip(terms.weights()) {
        println!("{batches:5.1} batches sprout with chance {chance:.3}");
    }
    Ok(())
}
