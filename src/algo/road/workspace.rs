//! Memory that a caller keeps between calls.

use crate::algo::correct::Corrector;
use crate::algo::measure::Measure;
use crate::hankel::Jacobi;

/// Work space for [`decompose_into`](crate::algo::decompose_into), and for those methods of [`Jacobi`] that end in `_into`.
///
/// One serves them all, at any size, and carries no result from one call to the next. Once it and the outputs have grown, a call
/// allocates nothing but what the numbers themselves do.
///
/// ```
/// use bincp::algo::Workspace;
/// use bincp::hankel::Jacobi;
///
/// let mut space = Workspace::default();
/// let mut matrix = Jacobi::default();
/// let mut nodes = Vec::new();
/// let mut weights = Vec::new();
/// for cell in [[2.0, 4.0, 10.0, 28.0], [2.0, 6.0, 18.0, 54.0]] {
///     Jacobi::from_moments_into(&cell, &mut matrix, &mut space)?;
///     matrix.gauss_into(matrix.alpha().len(), &mut nodes, &mut weights)?;
/// }
/// assert_eq!((nodes, weights), (vec![3.0], vec![2.0]));
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Workspace<T> {
    /// The input in the working units, or the places of some points.
    pub(super) input: Vec<T>,
    /// How far each moment may move.
    pub(super) changes: Vec<T>,
    pub(super) spare: Vec<T>,
    /// A basis, or the matrix of a tensor.
    pub(super) open: Jacobi<T>,
    /// The matrix of one rule.
    pub(super) closed: Jacobi<T>,
    pub(super) rule: Measure<T>,
    /// The rule as a tensor's vectors give it back.
    pub(super) rounded_rule: Measure<T>,
    pub(super) corrector: Corrector<T>,
}

impl<T> Default for Workspace<T> {
    fn default() -> Self {
        Self {
            input: Vec::new(),
            changes: Vec::new(),
            spare: Vec::new(),
            open: Jacobi::default(),
            closed: Jacobi::default(),
            rule: Measure::default(),
            rounded_rule: Measure::default(),
            corrector: Corrector::default(),
        }
    }
}
