//! The range of the next moment, the paper's l and u, as it goes with a decomposition.

use crate::answer::{Decomposition, NextRange};
use crate::hankel::{Ends, Jacobi, Member, positive_matrix};
use crate::problem::Data;
use crate::scalar::{Arithmetic, Format, Number, Real};
use crate::solver::pose::Frame;

/// How far the next moment can fall and rise from that of `member`. `open` is what the moments determine of the Jacobi
/// matrix. For a tensor, [`Member::UpperRadau`] is the rule with the vector `(0, β)`.
pub(crate) fn leeway<F: Arithmetic>(
    data: &Data,
    open: &Jacobi<F>,
    ends: &Ends<F>,
    member: Member,
) -> NextRange<F> {
    let width = if data.is_tensor() { Some(open.tensor_width()) } else { open.next_width(ends) };
    within(width, member, &open.beta[0])
}

/// The same, given the `width` of the whole range.
pub(crate) fn within<F: Arithmetic>(width: Option<F>, member: Member, like: &F) -> NextRange<F> {
    let none = Some(like.int(0));
    match member {
        Member::Gauss | Member::LowerRadau => NextRange { lower: none, upper: width },
        Member::Lobatto | Member::UpperRadau => NextRange { lower: width, upper: none },
        Member::Centred => NextRange { lower: None, upper: None },
    }
}

/// Whether a decomposition of this rank comes with a range.
pub(crate) fn is_reported(data: &Data, rank: usize) -> bool {
    if data.is_tensor() { 2 * rank == data.order() + 2 } else { data.basis.is_none() }
}

/// The range, given the next moment of one member of the family and its [`leeway`]. On the boundary of the cone there is
/// no family, and no leeway.
pub(crate) fn around<F: Arithmetic>(next: F, leeway: Option<NextRange<F>>) -> NextRange<F> {
    match leeway {
        Some(NextRange { lower, upper }) => NextRange {
            lower: lower.map(|below| next.minus(&below)),
            upper: upper.map(|above| above.plus(&next)),
        },
        None => NextRange { lower: Some(next.clone()), upper: Some(next) },
    }
}

/// The range [`around`] the next moment of these nodes and weights, unless a step on the way is not `in_range`.
pub(crate) fn around_terms<F: Arithmetic>(
    mut terms: impl Iterator<Item = (F, F)>,
    order: usize,
    leeway: Option<NextRange<F>>,
    zero: F,
    in_range: impl Fn(&F) -> bool,
) -> Option<NextRange<F>> {
    let next = terms.try_fold(zero, |sum, (node, weight)| {
        let power = Some(node.power(order + 1)).filter(&in_range)?;
        Some(power * weight).filter(&in_range).map(|part| sum + part)
    })?;
    Some(around(next, leeway))
}

/// Gives stored terms for rounded data their range, if `format` holds it. They are the rule `member` of the entries, or
/// else on the boundary.
pub(crate) fn attach<F: Real>(
    data: &Data,
    mut terms: Decomposition<Number>,
    member: Option<Member>,
    format: Format,
    like: &F,
) -> Decomposition<Number> {
    if terms.has_range {
        terms.next_range = of_fit(data, &terms, member, format, like);
        // The next moment is a step beyond the entries, and may be the first thing to leave the range of `F`.
        if terms.next_range.is_none() {
            terms.next_range =
                of_fit(data, &terms, member, format, &crate::scalar::BigFloat::zero(like.bits()));
        }
    }
    terms
}

fn of_fit<F: Real>(
    data: &Data,
    terms: &Decomposition<Number>,
    member: Option<Member>,
    format: Format,
    like: &F,
) -> Option<NextRange<Number>> {
    let mut width = None;
    if member == Some(Member::Gauss) && !data.is_tensor() && !data.support.0.is_interval() {
        // A node far out raises the next moment without bound, and no matrix is needed to say so.
        width = Some(within(None, Member::Gauss, like));
    } else if let Some(member) = member {
        let (entries, ends) = Frame::default().round(data, like)?;
        let open = positive_matrix(&entries, &|_| Ok(())).ok()?.filter(|open| open.pivot().normal())?;
        // On the boundary the width is zero, and rounding can take it below.
        width = Some(leeway(data, &open, &ends, member).map(|width| like.int(0).larger(width.clone())));
    }
    let rule = terms.nodes().iter().zip(terms.weights()).filter(|(node, _)| !node.is_zero());
    let rule = rule.map(|(node, weight)| (like.rounded(node, 0), like.rounded(weight, 0)));
    let range = around_terms(rule, data.order(), width, like.int(0), F::normal)?;
    range
        .lower
        .iter()
        .chain(&range.upper)
        .all(|end| format.holds(end))
        .then(|| range.map(|end| format.store(end)))
}
