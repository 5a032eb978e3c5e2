//! The long numbers in pure Rust, on dashu.
//!
//! | file | job |
//! | --- | --- |
//! | `exact` | integers and fractions, which are dashu's |
//! | `float` | a float, how it is rounded, and its conversions |
//! | `operations` | `+ − × ÷` and the square root: exact on dashu's integers, and then rounded |
//! | `decimal` | digits |
//! | `functions` | the elementary functions, which are dashu's. No proof rests on them |
//! | `foreign` | conversions to and from rug's numbers |

mod decimal;
mod exact;
mod float;
#[cfg(feature = "rug")]
mod foreign;
mod functions;
mod operations;

pub use decimal::*;
pub use exact::*;
pub use float::*;
#[cfg(feature = "rug")]
pub use foreign::*;
pub use functions::*;
pub use operations::*;
