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

use super::ends::{Chains, Ends, Factor};
use super::factorization::{Factorization, Reader};
use super::jacobi::Jacobi;
use crate::error::{Error, Step};
use crate::list::copied;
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

impl Shape {
    /// The degrees of freedom of the shortest measure with `len` moments of this shape: see [`is_unique`].
    pub fn freedom(self, len: usize) -> usize {
        if let Self::Boundary { index, realized, .. } = self { index + len - realized } else { len }
    }
}

/// Whether the shortest measure with moments up to `order` is the only one of its length, given its degrees of
/// freedom: two for a node inside the support, and one for a node at an end or for an excess.
///
/// With no more of them than `order` it is on the boundary of the cone, where no other measure has its moments. Inside,
/// the Gauss rule of an odd order uses up every moment, and at even order one degree is left to choose.
pub(crate) fn is_unique(freedom: usize, order: usize) -> bool {
    freedom <= order || order % 2 == 1
}

/// A factorization, as far as it went.
pub(crate) struct Analysis<P> {
    pub shape: Shape,
    /// On the boundary, the one rule. Otherwise what the moments before the deciding one give.
    pub jacobi: Jacobi<P>,
    /// Those of that matrix.
    pub chains: Chains<P>,
    /// What the finite nodes leave of the moments from `realized` on.
    pub excess: Vec<P>,
}

/// Factors the moments until a margin decides. A `known` shape is taken as proven, and only its numbers are
/// computed: balls cannot show a zero that rationals have. `step` is told of each row.
pub(crate) fn analyze<P: Proving>(
    moments: &[P],
    ends: &Ends<P>,
    known: Option<Shape>,
    step: Step,
) -> Result<Analysis<P>, Error> {
    let mut row = copied(moments);
    let mut older = copied(moments);
    let mut table = Factorization::new(&mut row, &mut older);
    let found = Analysis::interior(Jacobi::default(), Chains::new(ends));
    let mut margins = ShapeReader { found, ends, known, len: moments.len() };
    table.run(&mut margins, step)?;

    let ShapeReader { mut found, .. } = margins;
    if let Shape::Boundary { index, at, .. } = found.shape {
        // Where an end is a node, the node polynomial is one row further. With both ends its α is not the moments' own.
        let k = index / 2;
        let first = if at == Factor::BOTH { k } else { k + 1 };
        if at != Factor::ONE {
            table.advance(&found.jacobi.alpha[k], &found.jacobi.beta[k], first);
        }
        found.take_later_moments(table.row_from(first), ends, known.is_some());
    }
    Ok(found)
}

/// Reads a factorization until a margin decides.
struct ShapeReader<'a, P> {
    found: Analysis<P>,
    ends: &'a Ends<P>,
    known: Option<Shape>,
    len: usize,
}

impl<P: Proving> ShapeReader<'_, P> {
    /// Whether a margin of moment `index` is positive or absent. If not, it decides the shape: were it zero, the ends
    /// `at` would be nodes.
    fn passes(&mut self, margin: Option<Sign>, index: usize, at: Factor) -> bool {
        self.found.shape = match (self.known, margin) {
            (Some(shape @ Shape::Boundary { index: i, at: a, .. }), _) if (i, a) == (index, at) => shape,
            (_, None | Some(Sign::Positive)) => return true,
            (_, Some(Sign::Zero)) => Shape::Boundary { index, at, realized: self.len },
            (_, Some(Sign::Negative)) => Shape::Outside { realized: index },
            (_, Some(Sign::Unsure)) => Shape::Unsure { index },
        };
        false
    }
}

impl<P: Proving> Reader<P> for ShapeReader<'_, P> {
    fn pivot(&mut self, pivot: &P, k: usize) -> bool {
        self.passes(Some(pivot.sign()), 2 * k, Factor::ONE)
    }

    fn coefficients(&mut self, _: &P, beta: &P, alpha: Option<&P>, k: usize) -> bool {
        self.found.jacobi.beta.push(beta.clone());
        self.found.chains.take_beta(beta);
        if k > 0
            && !self.passes(self.found.chains.room(self.ends).map(|room| room.sign()), 2 * k, Factor::BOTH)
        {
            if let Shape::Boundary { .. } = self.found.shape {
                self.found.jacobi.alpha.extend(self.found.chains.alpha_range(self.ends).lower);
            }
            return false;
        }
        let Some(alpha) = alpha else { return true };
        self.found.jacobi.alpha.push(alpha.clone());
        self.found.chains.take_alpha(self.ends, alpha);
        let Ends { lower, upper } = self.found.chains.odd.map(P::sign);
        self.passes(lower, 2 * k + 1, Factor::LOWER) && self.passes(upper, 2 * k + 1, Factor::UPPER)
    }
}

impl<P: Proving> Analysis<P> {
    pub(super) fn interior(jacobi: Jacobi<P>, chains: Chains<P>) -> Self {
        Self { shape: Shape::Interior, jacobi, chains, excess: Vec::new() }
    }

    /// Completes a shape on the boundary. `rest` is `L(xˡ·g)` for the node polynomial g and each later moment: zero
    /// while the nodes give that moment, and then the amount by which they miss it.
    fn take_later_moments(&mut self, rest: &[P], ends: &Ends<P>, is_known: bool) {
        let Shape::Boundary { index, at, realized } = self.shape else { return };
        let order = index + rest.len();
        let missed = if is_known {
            realized
        } else {
            index + 1 + rest.iter().take_while(|entry| entry.sign() == Sign::Zero).count()
        };
        self.excess = copied(&rest[missed - index - 1..]);
        let Some(sign) = self.excess.first().map(Proving::sign) else { return };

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
    }
}
