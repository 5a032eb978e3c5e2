//! The two rules that estimate the error of a Gauss rule.

use super::rules::check_count;
use crate::algo::gauss::gauss_rule;
use crate::error::Error;
use crate::hankel::{Jacobi, embedded_weights};
use crate::scalar::{Scalar, check_result};

impl<T: Scalar> Jacobi<T> {
    /// The nodes, the weights and the embedded weights of Kronrod's rule with `n = 2m + 1` nodes. It has the nodes of the Gauss rule with m,
    /// and is exact up to the degree 3m + 1. It needs 3m + 2 moments.
    ///
    /// The embedded weights are that Gauss rule's, and 0 at the added nodes. The two outer nodes may lie outside the measure's support.
    ///
    /// ```
    /// let legendre = bincp::hankel::Jacobi::from_moments(&[2.0, 0.0, 2.0 / 3.0, 0.0, 2.0 / 5.0])?;
    /// let [nodes, _weights, embedded] = legendre.kronrod(3)?;
    /// approx::assert_relative_eq!(nodes[2], f64::sqrt(0.6));
    /// assert_eq!(embedded, [0.0, 2.0, 0.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NoKronrod`] if no such rule is real and positive, as far as `T` can tell. [`Error::EvenKronrod`] or [`Error::BadNodes`] unless
    /// `n` is odd and at least 3, [`Error::MatrixTooShort`], and as for [`gauss_rule`].
    pub fn kronrod(&self, n: usize) -> Result<[Vec<T>; 3], Error> {
        let moments = self.alpha.len() + self.beta.len();
        if n >= 3 && n.is_multiple_of(2) {
            return Err(Error::EvenKronrod);
        }
        check_count(n, 3, 2 * (moments.saturating_sub(2) / 3) + 1)?;
        let half = n / 2;
        // The pivots are products of as many β as Gauss's rule has nodes. In this unit those are near 1.
        let square = &self.beta[half];
        let unit = square.square_root();
        let mut scaled = Jacobi {
            alpha: self.alpha.iter().map(|alpha| alpha.over(&unit)).collect(),
            beta: self.beta.iter().map(|beta| beta.over(square)).collect(),
        };
        // The mass is not a squared length, and could overflow in this unit.
        scaled.beta[0] = unit.int(1);
        let mut closed = scaled.closed_by_kronrod(half, |pivot| pivot.int(0) < *pivot, &|_| Ok(()))?;
        check_result("alpha", &closed.alpha)?;
        check_result("beta", &closed.beta)?;
        if closed.alpha.len() < n {
            return Err(Error::NoKronrod { nodes: n });
        }
        closed.beta[0].clone_from(&self.beta[0]);
        let (mut nodes, weights) = gauss_rule(&closed.alpha, &closed.beta)?;
        nodes.iter_mut().for_each(|node| node.multiply_by(&unit));
        let embedded = embedded_weights(&self.gauss(half)?.1, unit.int(0));
        Ok([nodes, weights, embedded])
    }

    /// The anti-Gauss rule with `n` nodes. Up to the degree 2n − 1, its error is minus that of the Gauss rule with n − 1. It needs 2n moments.
    ///
    /// It always exists, but its two outer nodes may lie outside the measure's support.
    ///
    /// # Errors
    /// As for [`gauss`](Self::gauss), and [`Error::BadNodes`] if `n` is 1.
    pub fn anti_gauss(&self, n: usize) -> Result<(Vec<T>, Vec<T>), Error> {
        check_count(n, 2, self.alpha.len())?;
        let closed = self.closed_by_anti_gauss(n);
        check_result("beta", &closed.beta)?;
        gauss_rule(&closed.alpha, &closed.beta)
    }
}
