//! The paper's first example in a number type of one's own. `boxed.rs` has all that such a type needs.

mod boxed;

use bincp::scalar::Scalar;
use bincp::{Error, algo};
use boxed::Boxed;

fn vectors<T: Scalar>(like: T) -> Result<Option<Vec<[T; 2]>>, Error> {
    let entries = [13, 5, 2, 1, 1].map(|entry| like.int(entry));
    algo::decompose(&entries, &like.constant(1e-12))
}

fn main() -> Result<(), Error> {
    for [alpha, beta] in vectors(Boxed(Box::new(0.0)))?.expect("the tensor is CP") {
        println!("{alpha:.4?} {beta:.4?}");
    }
    Ok(())
}

#[test]
fn a_type_of_ones_own_gets_the_papers_vectors() {
    let found = vectors(Boxed(Box::new(0.0))).unwrap().unwrap();
    let found: Vec<_> = found.iter().flatten().map(|x| format!("{:.4}", x.0)).collect();
    assert_eq!(found, ["1.8983", "0.7251", "0.3523", "0.9223"]);
}
