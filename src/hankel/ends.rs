//! What the ends of the support allow.
//!
//! The nodes are the eigenvalues of the Jacobi matrix J of `α` and `β`, so they lie above `lo` exactly when
//! `J − lo` is positive definite. Its pivots are the odd members of the Stieltjes chain,
//!
//! ```text
//! ζ₂ₖ = βₖ / ζ₂ₖ₋₁        ζ₂ₖ₊₁ = αₖ − lo − ζ₂ₖ
//! ```
//!
//! and `hi − J` has a chain ζ′ of its own. So `αₖ` may range from `lo + ζ₂ₖ` to `hi − ζ′₂ₖ`, and at either
//! limit that end is a node. One factorization thus serves every support, with no change of variable.

use crate::scalar::Arithmetic;

/// A value for each finite end of the support.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Ends<T> {
    pub lower: Option<T>,
    pub upper: Option<T>,
}

impl<T> Ends<T> {
    pub fn map<U>(&self, change: impl Fn(&T) -> U) -> Ends<U> {
        Ends { lower: self.lower.as_ref().map(&change), upper: self.upper.as_ref().map(&change) }
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.lower.iter().chain(&self.upper)
    }

    /// Whether the support is the whole line.
    pub fn is_line(&self) -> bool {
        self.lower.is_none() && self.upper.is_none()
    }

    /// Whether both ends are finite.
    #[inline(always)]
    pub fn is_interval(&self) -> bool {
        self.lower.is_some() && self.upper.is_some()
    }

    /// Whether mass at an infinite end can supply an excess that begins, with this sign, at moment `first`.
    pub fn allow_excess(&self, order: usize, first: usize, positive: bool) -> bool {
        // A weight 1/|x|ʲ that runs off to infinity leaves ±1 in moment j, and nothing in those below.
        match (self.lower.is_some(), self.upper.is_some()) {
            (true, true) => false,
            (true, false) => first == order && positive,
            (false, true) => first == order && positive == order.is_multiple_of(2),
            (false, false) if first.is_multiple_of(2) => first + 1 >= order && positive,
            (false, false) => first == order,
        }
    }
}

/// The Stieltjes chains of both ends, as far as row `k`.
#[derive(Clone, Debug)]
pub(crate) struct Chains<F> {
    /// `ζ₂ₖ` and `ζ′₂ₖ`.
    pub even: Ends<F>,
    /// `ζ₂ₖ₊₁` and `ζ′₂ₖ₊₁`, once `αₖ` is taken.
    pub odd: Ends<F>,
}

// These run on vector lanes, where a closure might not be inlined.
#[allow(clippy::manual_map)]
impl<F: Arithmetic> Chains<F> {
    #[inline(always)]
    pub fn new(ends: &Ends<F>) -> Self {
        let mut even = Ends { lower: None, upper: None };
        if let Some(lower) = &ends.lower {
            even.lower = Some(lower.int(0));
        }
        if let Some(upper) = &ends.upper {
            even.upper = Some(upper.int(0));
        }
        Self { even, odd: Ends { lower: None, upper: None } }
    }

    /// The chains after all of `alpha` and `beta`, of which there may be one more.
    #[inline(always)]
    pub fn along(alpha: &[F], beta: &[F], ends: &Ends<F>) -> Self {
        let mut chains = Self::new(ends);
        for (k, beta) in beta.iter().enumerate() {
            chains.take_beta(beta);
            if let Some(alpha) = alpha.get(k) {
                chains.take_alpha(ends, alpha);
            }
        }
        chains
    }

    #[inline(always)]
    pub fn take_beta(&mut self, beta: &F) {
        if let Some(odd) = &self.odd.lower {
            self.even.lower = Some(beta.over(odd));
        }
        if let Some(odd) = &self.odd.upper {
            self.even.upper = Some(beta.over(odd));
        }
    }

    #[inline(always)]
    pub fn take_alpha(&mut self, ends: &Ends<F>, alpha: &F) {
        let range = self.alpha_range(ends);
        if let Some(least) = &range.lower {
            self.odd.lower = Some(alpha.minus(least));
        }
        if let Some(most) = range.upper {
            self.odd.upper = Some(most.minus(alpha));
        }
    }

    /// The range of `αₖ`, once `βₖ` is taken.
    #[inline(always)]
    pub fn alpha_range(&self, ends: &Ends<F>) -> Ends<F> {
        Ends {
            lower: match (&ends.lower, &self.even.lower) {
                (Some(lower), Some(zeta)) => Some(lower.plus(zeta)),
                _ => None,
            },
            upper: match (&ends.upper, &self.even.upper) {
                (Some(upper), Some(zeta)) => Some(upper.minus(zeta)),
                _ => None,
            },
        }
    }

    /// The width of that range on an interval, which closes as `βₖ` reaches its own limit.
    #[inline(always)]
    pub fn room(&self, ends: &Ends<F>) -> Option<F> {
        match self.alpha_range(ends) {
            Ends { lower: Some(least), upper: Some(most) } => Some(most - least),
            _ => None,
        }
    }

    /// That limit on `βₖ₊₁`, once `αₖ` is taken: `(hi − lo)/(1/ζ + 1/ζ′)`.
    #[inline(always)]
    pub fn largest_beta(&self, ends: &Ends<F>) -> Option<F> {
        match (&ends.lower, &ends.upper, &self.odd.lower, &self.odd.upper) {
            (Some(lo), Some(hi), Some(left), Some(right)) => {
                Some(hi.minus(lo) / (left.inverse() + right.inverse()))
            }
            _ => None,
        }
    }
}

/// A set of ends, or the polynomial that vanishes at them and is positive inside the support.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Factor {
    pub lower: bool,
    pub upper: bool,
}

impl Factor {
    pub const ONE: Self = Self { lower: false, upper: false };
    pub const LOWER: Self = Self { lower: true, upper: false };
    pub const UPPER: Self = Self { lower: false, upper: true };
    pub const BOTH: Self = Self { lower: true, upper: true };
    pub const ALL: [Self; 4] = [Self::ONE, Self::LOWER, Self::UPPER, Self::BOTH];

    pub fn degree(self) -> usize {
        usize::from(self.lower) + usize::from(self.upper)
    }

    /// The coefficients by rising power, or `None` if one of these ends is infinite.
    pub fn polynomial<F: Arithmetic>(self, ends: &Ends<F>, like: &F) -> Option<Vec<F>> {
        let lo = ends.lower.as_ref();
        let hi = ends.upper.as_ref();
        Some(match self {
            Self::ONE => vec![like.int(1)],
            Self::LOWER => vec![lo?.negated(), like.int(1)],
            Self::UPPER => vec![hi?.clone(), like.int(-1)],
            Self::BOTH => vec![-lo?.times(hi?), lo?.plus(hi?), like.int(-1)],
        })
    }
}

impl<F: Clone> Ends<F> {
    /// Those of the ends that are in `set`.
    #[inline(always)]
    pub fn only(&self, set: Factor) -> Self {
        Self {
            lower: if set.lower { self.lower.clone() } else { None },
            upper: if set.upper { self.upper.clone() } else { None },
        }
    }
}
