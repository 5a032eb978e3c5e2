//! Closures: more than the moments fix, by a family of distributions. Each is written once, for numbers and for vector lanes.
//!
//! | file | job |
//! | --- | --- |
//! | `family` | the four families, and the supports that they suit |
//! | `extend` | GQMOM: the chain is continued as the family's is |
//! | `kernel` | the moments of a family's members |
//! | `mix` | EQMOM: the kernels of one width that have the moments |
//! | `work` | the steps that the two share |
//! | `value` | the density of a kernel |

mod extend;
mod family;
mod kernel;
mod mix;
mod value;
mod work;

pub(crate) use extend::extend;
pub use family::Family;
pub(crate) use kernel::Kernel;
pub(crate) use mix::{Mixer, mixed_len};
pub(crate) use value::density_at;
pub(crate) use work::{Work, check_size};
