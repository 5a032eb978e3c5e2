//! Binary forms in exact integers, and whether one is copositive.
//!
//! The vector at the *place* s is `(1 − s, s)`. A form is copositive exactly when it is negative at no place from 0 to 1.
//!
//! | file | job |
//! | --- | --- |
//! | `form` | values, derivatives and quotients |
//! | `square` | the largest square that divides a form |
//! | `restrict` | a form between two places, exactly |
//! | `piece` | the same in fixed point, with a bound on its error |
//! | `cut` | where to cut a piece |
//! | `search` | the cuts that prove a form copositive, or a point where it is negative |

mod cut;
mod form;
mod piece;
mod restrict;
mod search;
mod square;

pub(crate) use form::IntegerForm;
pub(crate) use restrict::{is_nonnegative_on_pieces, pascal_step};
pub(crate) use search::{Proof, decide};
