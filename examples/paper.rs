//! The paper's algorithm for odd order, written once for any `Field`, and run at rising precision until it can vouch
//! for 53 bits. No precision can vouch for a pivot of zero: for tensors of lower rank, use `Solver`.

use bincp::ladder::{Computation, Halt, Ladder};
use bincp::{BinaryTensor, Error, Field, Number, Reason, algo, hankel};

/// The moments y of a tensor.
struct Paper(Vec<Number>);

impl Computation for Paper {
    /// The vectors, if the tensor is CP.
    type Output = Option<Vec<[f64; 2]>>;

    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt> {
        let y: Vec<T> = self.0.iter().map(|y| zero.number(y)).collect();
        let (order, rank) = (y.len() - 1, y.len() / 2);

        // Step 0: H₃ and H₄ must be positive. The later steps lose about as much again as these pivots.
        let differences: Vec<T> = y.windows(2).map(|pair| pair[0].minus(&pair[1])).collect();
        for factors in [hankel::factor(&y[1..])?, hankel::factor(&differences)?] {
            if factors.lost_bits().iter().any(|lost| 2 * lost + 53 > zero.significand_bits()) {
                return Err(Reason::UnsurePivot.into());
            } else if factors.pivots().iter().any(|pivot| pivot < zero) {
                return Ok(None);
            }
        }
        // Steps 1 to 3: the polynomial g, its roots, and their weights.
        let g = hankel::factor(&y)?.polynomial(rank);
        let nodes = algo::companion_roots(&g)?;
        let weights = algo::vandermonde_solve(&nodes, &y[..rank])?;

        // Step 4: the vectors λ^(1/d)·(1 − x, x).
        let round = |x: T| x.into().to_f64();
        let vector = |(x, weight): (T, T)| {
            let length = round(weight).powf(1.0 / order as f64);
            [x.int(1).minus(&x), x].map(|part| length * round(part))
        };
        Ok(Some(nodes.into_iter().zip(weights).map(vector).collect()))
    }
}

fn main() -> Result<(), Error> {
    // Two of the vectors agree to nine digits.
    let tensor = BinaryTensor::from_vectors(5, [[3e9, 1e9], [1e9, 2e9], [1e9, 2e9 + 1.0]])?;
    let (found, report) = Ladder::up_to(4096).climb(&mut Paper(tensor.y()))?;
    report.climbs().iter().for_each(|(rung, reason)| println!("{rung:?}: {reason}"));
    println!("{:?}: {:.3?}", report.precision(), found.expect("a sum of powers is CP"));
    Ok(())
}

#[test]
fn the_close_pair_needs_mpfr_and_a_negative_pivot_is_not_cp() {
    let vectors = [[3e9, 1e9], [1e9, 2e9], [1e9, 2e9 + 1.0]];
    let climb = |tensor: BinaryTensor| Ladder::up_to(4096).climb(&mut Paper(tensor.y())).unwrap();
    let (found, report) = climb(BinaryTensor::from_vectors(5, vectors).unwrap());
    approx::assert_relative_eq!(found.unwrap().as_flattened(), vectors.as_flattened(), max_relative = 1e-14);
    assert_eq!((report.climbs()[0].0.name(), report.precision().name()), ("f64", "mpfr"));
    assert_eq!(climb(BinaryTensor::new([1, 2, 1, 2]).unwrap()).0, None);
}
