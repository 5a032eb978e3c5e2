//! Reads the verdict, the rank and uniqueness off the pivots.
//!
//! Each moment has a range, given those before it, and a *margin* to each limit of that range: the pivot
//! and the room for an even moment, ζ and ζ′ for an odd one. The first margin that is not positive decides.
//!
//! | first such margin | verdict |
//! | --- | --- |
//! | none | inside the cone: rank ⌊d/2⌋ + 1, unique exactly when d is odd |
//! | zero, and the one measure that this leaves has all the later moments | on the boundary, and unique |
//! | the same, but for an excess that mass at an infinite end can supply | likewise; for moments, a limit |
//! | anything else | outside the cone |

use super::{Chains, Ends, Factor, Factorization, Jacobi};
use crate::error::Error;
use crate::scalar::{Proving, Sign};

/// Where the moments lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Interior,
    /// A margin of moment `index` is zero, and `at` are the ends that are nodes. The finite nodes give the
    /// first `realized` moments, which are all of them unless there is mass at infinity.
    Boundary {
        index: usize,
        at: Factor,
        realized: usize,
    },
    /// The first `realized` moments are realizable, and no more.
    Outside {
        realized: usize,
    },
    /// The arithmetic could not tell the sign of something that moment `index` adds.
    Unsure {
        index: usize,
    },
}

/// A factorization, as far as it went.
pub(crate) struct Analysis<P> {
    pub shape: Shape,
    /// On the boundary, the one rule. Otherwise what the moments before the deciding one give.
    pub jacobi: Jacobi<P>,
    /// What the finite nodes leave of the moments from `realized` on.
    pub excess: Vec<P>,
}

/// Factors the moments until a margin decides. A `known` shape is taken as proven, and only its numbers are
/// computed: balls cannot show a zero that rationals have. `step` is told of each row.
pub(crate) fn analyze<P: Proving>(
    moments: &[P],
    ends: &Ends<P>,
    known: Option<Shape>,
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Analysis<P>, Error> {
    let order = moments.len() - 1;
    let (mut row, mut older) = (moments.to_vec(), moments.to_vec());
    let mut table = Factorization::new(&mut row, &mut older);
    let mut found = Analysis {
        shape: Shape::Interior,
        jacobi: Jacobi { alpha: Vec::new(), beta: Vec::new() },
        excess: Vec::new(),
    };
    let mut chains = Chains::new(ends);
    let judge = |margin: Option<&P>, index: usize, at: Factor| {
        let boundary = Shape::Boundary { index, at, realized: order + 1 };
        match (known, margin?.sign()) {
            (Some(shape @ Shape::Boundary { index: i, at: a, .. }), _) if (i, a) == (index, at) => {
                Some(shape)
            }
            (_, Sign::Positive) => None,
            (_, Sign::Zero) => Some(boundary),
            (_, Sign::Negative) => Some(Shape::Outside { realized: index }),
            (_, Sign::Unsure) => Some(Shape::Unsure { index }),
        }
    };

    for k in 0..=order / 2 {
        step(2 * k)?;
        if let Some(shape) = judge(Some(table.pivot()), 2 * k, Factor::ONE) {
            return Ok(found.ending(shape, table.row_from(k + 1), ends, known));
        }
        let beta = table.beta();
        found.jacobi.beta.push(beta.clone());
        if k > 0 {
            chains.take_beta(&beta);
            if let Some(shape) = judge(chains.room(ends).as_ref(), 2 * k, Factor::BOTH) {
                if let (Shape::Boundary { .. }, Some(alpha)) = (shape, chains.alpha_range(ends).lower) {
                    table.advance(&alpha, &beta, k);
                    found.jacobi.alpha.push(alpha);
                }
                return Ok(found.ending(shape, table.row_from(k), ends, known));
            }
        }
        if 2 * k == order {
            break;
        }
        table.invert_pivot();
        let alpha = table.alpha();
        chains.take_alpha(ends, &alpha);
        table.advance(&alpha, &beta, k + 1);
        found.jacobi.alpha.push(alpha);
        let Ends { lower, upper } = &chains.odd;
        let verdict = judge(lower.as_ref(), 2 * k + 1, Factor::LOWER);
        if let Some(shape) = verdict.or_else(|| judge(upper.as_ref(), 2 * k + 1, Factor::UPPER)) {
            return Ok(found.ending(shape, table.row_from(k + 1), ends, known));
        }
    }
    Ok(found)
}

impl<P: Proving> Analysis<P> {
    /// Settles the shape. On the boundary, `rest` is `L(xˡ·g)` for the node polynomial g and each later moment:
    /// zero while the nodes give that moment, and then the amount by which they miss it.
    fn ending(mut self, shape: Shape, rest: &[P], ends: &Ends<P>, known: Option<Shape>) -> Self {
        self.shape = shape;
        let Shape::Boundary { index, at, realized } = shape else { return self };
        let order = index + rest.len();
        let missed = if known.is_some() {
            realized
        } else {
            index + 1 + rest.iter().take_while(|entry| entry.sign() == Sign::Zero).count()
        };
        self.excess = rest[missed - index - 1..].to_vec();
        let Some(sign) = self.excess.first().map(Proving::sign) else { return self };

        let reachable = ends.allow_excess(order, missed, sign == Sign::Positive);
        self.shape = match sign {
            Sign::Unsure => Shape::Unsure { index: missed },
            _ if reachable => Shape::Boundary { index, at, realized: missed },
            _ => Shape::Outside { realized: missed },
        };
        if let [first, second] = &mut self.excess[..] {
            // The second entry also holds the first times the second coefficient of g, which is −Σα.
            self.jacobi.alpha.iter().for_each(|alpha| second.add_product(first, alpha));
        }
        self
    }
}
