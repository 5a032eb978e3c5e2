//! A dual as rational Bézier functions, on pieces that cover one side of 0.

use super::piece::Piece;
use crate::error::Reason;

/// Is given the pieces, in rising order.
pub(crate) type Visit<'a, F> = &'a mut dyn FnMut(Piece<F>) -> Result<(), Reason>;

pub(crate) trait Cover<F> {
    /// Shows `visit` the `dual` from `near ≥ 0` to `far`.
    fn visit(&self, dual: &[F], near: F, far: F, visit: Visit<F>) -> Result<(), Reason>;

    /// How far the pieces can be from a dual whose largest entry is 1.
    fn error(&self) -> F;
}
