//! Central moments are answered as powers of the offset from the mean. This takes the answer back.

use crate::answer::{Decomposition, Verdict, Witness};
use crate::error::Error;
use crate::hankel::Jacobi;
use crate::problem::Data;
use crate::scalar::{Format, Number, Ratio};

/// The answer for `data`, from that for its `offsets` from the `mean`.
pub(super) fn restore(
    verdict: Verdict<Decomposition<Number>>,
    data: &Data,
    (mean, offsets): (&Number, &Data),
    format: Format,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    let moved = |mut terms: Decomposition<Number>| {
        terms.offsets.clone_from(&terms.measure.nodes);
        offsets.support.restore_ends(&mut terms.measure.nodes, |end| format.store_number(end));
        for node in &mut terms.measure.nodes {
            // The rounding of an offset may have taken it past an end.
            *node = format.store_within_range(data.support.nearest(&node.plus(mean)))?;
        }
        Ok::<_, Error>(terms.without_range())
    };
    Ok(match verdict {
        Verdict::Cp(terms) => Verdict::Cp(moved(terms)?),
        Verdict::Limit(terms) => Verdict::Limit(moved(terms)?),
        Verdict::NotCp(Witness { factor, q, report }) => {
            Verdict::NotCp(Witness { factor: in_powers(&factor, mean), q: in_powers(&q, mean), report })
        }
        undecided => undecided,
    })
}

/// `p(x − mean)`.
fn in_powers(p: &[Number], mean: &Number) -> Vec<Number> {
    // In powers of the offset from `−mean`, the coefficients of p(x) are those that are wanted.
    let (alpha, beta) = (vec![-mean.to_ratio(); p.len()], vec![Ratio::default(); p.len()]);
    let powers: Vec<_> = p.iter().map(Number::to_ratio).collect();
    Jacobi { alpha, beta }.expand(&powers).into_iter().map(Number::from).collect()
}
