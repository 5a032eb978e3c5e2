//! The *scale* of an entry: what its rounding and its tolerance are relative to. For a power moment it is `Σ w·|x|ᵏ`.
//!
//! That is the entry's own size, unless its terms can cancel. Then the scale depends on the measure, which is seldom known yet. A proof
//! needs a bound on it, and a search only an estimate:
//!
//! | formula | gives | for |
//! | --- | --- | --- |
//! | [`Bound`] | the most that any fit can have | witnesses, and bounds on a distribution |
//! | [`PrefixBound`] | the same, with no later entry where an end serves | witnesses on the lanes |
//! | [`Typical`] | an estimate from the root mean square | the margins of power moments |
//! | [`TypicalInBasis`] | an estimate from the basis's own norms | the margins of modified moments in any scalar |
//! | [`LogConvex`] | an estimate from the neighbours, as a logarithm | the search for the fewest terms |
//! | [`Geometric`] | an estimate that is never zero | the relative norm of the nearest point |
//! | [`Peaks`] | the mass times a polynomial's largest value | another basis on a bounded support |
//! | [`OfMeasure`] | the scale of a known measure | the check of an answer in another basis |

mod bounds;
mod estimates;
mod fitted;
mod formula;
mod geometric;

pub(crate) use bounds::{Bound, PrefixBound};
pub(crate) use estimates::{LogConvex, Typical, TypicalInBasis};
pub(crate) use fitted::{OfMeasure, Peaks, Sums};
pub(crate) use formula::{Scale, can_cancel};
pub(crate) use geometric::Geometric;
