//! The precision ladder: `f64`, double-double, then [`BigFloat`](crate::BigFloat) at ever more bits.
//!
//! A computation is tried on one rung after another, each time from its original input, until it has an answer that it
//! can vouch for. The solver climbs this way, and so can a [`Computation`] of your own:
//!
//! ```
//! use bincp::ladder::{Computation, Halt, Ladder};
//! use bincp::{Field, Precision, Reason, hankel};
//!
//! /// The last pivot of the Hilbert matrix of this size, to 53 bits.
//! struct LastPivot(i32);
//!
//! impl Computation for LastPivot {
//!     type Output = f64;
//!
//!     fn attempt<T: Field>(&mut self, zero: &T) -> Result<f64, Halt> {
//!         let moments: Vec<T> = (1..2 * self.0).map(|k| zero.int(k).inverse()).collect();
//!         let factors = hankel::factor(&moments)?;
//!         let last = factors.pivots().len() - 1;
//!         if factors.lost_bits()[last] + 53 > zero.significand_bits() {
//!             return Err(Reason::Digits.into());
//!         }
//!         Ok(factors.pivots()[last].clone().into().to_f64())
//!     }
//! }
//!
//! let (pivot, report) = Ladder::up_to(1024).climb(&mut LastPivot(4))?;
//! assert_eq!((pivot, report.precision()), (1.0 / 2800.0, Precision::DoubleDouble));
//! # Ok::<(), bincp::Error>(())
//! ```

mod budget;
mod rungs;
mod task;

pub(super) use budget::Budget;
pub(crate) use budget::GUARD_BITS;
pub use rungs::{Computation, Ladder};
pub(super) use task::{Rung, Task, climb, climb_to_output, is_top};

pub use crate::error::Halt;
