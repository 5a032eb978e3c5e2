//! Central moments are answered as powers of the offset from the mean, and the answer is taken back.

use super::exact;
use super::settings::Settings;
use crate::answer::{Decomposition, Verdict, Witness};
use crate::error::Error;
use crate::hankel::Jacobi;
use crate::problem::Data;
use crate::scalar::{Format, Number, Ratio};

type Answer = Verdict<Decomposition<Number>>;

/// A question about moments in powers, whose answer moves with the origin.
type Question = fn(&Data, &Settings) -> Result<Answer, Error>;

/// The answer to `question`, if `data` are central moments.
pub(super) fn answer(data: &Data, settings: &Settings, question: Question) -> Option<Result<Answer, Error>> {
    let (mean, offsets) = data.about_mean()?;
    let answer = || {
        let mut verdict = restore(question(&offsets, settings)?, data, (mean, &offsets), settings.format)?;
        if matches!(verdict, Verdict::NotCp(_) | Verdict::Limit(_))
            && !data.is_exact()
            && !data.support.0.is_line()
        {
            // A rounded mean may be what takes a node past an end.
            let wider = Data { support: offsets.support.widened(&data.error_of(mean)), ..offsets.clone() };
            let fitted = question(&wider, settings)?;
            if fitted.cp().is_some() || fitted.limit().is_some() && verdict.witness().is_some() {
                verdict = restore(fitted, data, (mean, &wider), settings.format)?;
            }
        }
        if let Verdict::Cp(terms) | Verdict::Limit(terms) = &mut verdict
            && data.is_exact()
            && !settings.fixed
            && !mean.is_zero()
            && may_cancel(terms)
        {
            // Exact entries owe every digit of every node, and the same problem in powers gives them.
            match question(&*exact::in_powers(data, settings)?, settings)? {
                Verdict::Cp(own) | Verdict::Limit(own) => terms.measure.nodes = own.measure.nodes,
                undecided => return Ok(undecided),
            }
        }
        Ok(verdict)
    };
    Some(answer())
}

/// Whether a node may have lost digits as the sum of the mean and its offset. An offset errs by at most the last digit of the
/// largest, so a node that is no smaller than that keeps its own.
fn may_cancel(terms: &Decomposition<Number>) -> bool {
    let largest = terms.offsets.iter().map(Number::log2_size).fold(f64::NEG_INFINITY, f64::max);
    terms.nodes().iter().any(|node| node.log2_size() < largest)
}

/// The answer for `data`, from that for its `offsets` from the `mean`.
fn restore(
    verdict: Answer,
    data: &Data,
    (mean, offsets): (&Number, &Data),
    format: Format,
) -> Result<Answer, Error> {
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
