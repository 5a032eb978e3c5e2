//! The paper's two algorithms, written once for any `Field`, and run at rising precision until the vectors reproduce 60 digits of
//! each entry. The tensors have both parities, full and deficient ranks, and vectors on the axes.

use bincp::ladder::{Computation, Halt, Ladder};
use bincp::{BinaryTensor, Error, Field, algo};

/// Vectors that agree to nine digits differ from a single one by 10⁻¹⁸ of an entry, and this leaves them 40 digits more.
const TOLERANCE: f64 = 1e-60;

/// An order, and the vectors whose powers are summed.
const PLANTED: [(usize, &[[f64; 2]]); 5] = [
    (3, &[[2.0, 1.0], [1.0, 2.0]]),
    (7, &[[3.0, 1.0], [1.0, 2.0]]),
    (4, &[[2.0, 0.0], [3.0, 1.0], [1.0, 2.0]]),
    (8, &[[2.0, 0.0], [1.0, 1.0], [0.0, 3.0]]),
    (5, &[[3e9, 1e9], [1e9, 2e9], [1e9, 2e9 + 1.0]]),
];

struct Paper(BinaryTensor);

impl Computation for Paper {
    /// The vectors, if the tensor is CP.
    type Output = Option<Vec<[f64; 2]>>;

    fn attempt<T: Field>(&mut self, zero: &T) -> Result<Self::Output, Halt> {
        let entries: Vec<T> = self.0.entries().iter().map(|entry| zero.number(entry)).collect();
        // Where the digits of `T` cannot tell, `?` climbs.
        let vectors = algo::decompose(&entries, &zero.constant(TOLERANCE))?;
        Ok(vectors.map(|vectors| vectors.iter().map(|vector| vector.each_ref().map(T::to_double)).collect()))
    }
}

fn main() -> Result<(), Error> {
    for (order, vectors) in PLANTED {
        let tensor =
            BinaryTensor::from_vectors(order, vectors.iter().map(|vector| vector.map(|x| x as u64)))?;
        let (found, report) = Ladder::up_to(4096).climb(&mut Paper(tensor))?;
        println!("order {order}, at {:?}: {:?}", report.precision(), found.expect("a sum of powers is CP"));
    }
    let (found, report) = Ladder::up_to(4096).climb(&mut Paper(BinaryTensor::new([1, 2, 1, 2, 1])?))?;
    println!("1 2 1 2 1, at {:?}: {found:?}", report.precision());
    Ok(())
}

#[test]
fn the_planted_vectors_need_mpfr_and_a_negative_pivot_only_doubles() {
    let climb = |tensor: BinaryTensor| Ladder::up_to(4096).climb(&mut Paper(tensor)).unwrap();
    for (order, vectors) in PLANTED {
        let (found, report) =
            climb(BinaryTensor::from_vectors(order, vectors.iter().map(|v| v.map(|x| x as u64))).unwrap());
        assert_eq!((&found.unwrap()[..], report.precision().name()), (vectors, "mpfr"));
    }
    let (found, report) = climb(BinaryTensor::new([1, 2, 1, 2, 1]).unwrap());
    assert_eq!((found, report.precision().name()), (None, "f64"));
}
