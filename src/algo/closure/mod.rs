//! Closures: more than the moments determine, by a family of distributions. Each is written once, for numbers and for vector lanes.
//!
//! | file | job |
//! | --- | --- |
//! | `family` | the four families, and the supports that they suit |
//! | `extend` | GQMOM: the chain is continued as the family's is |
//! | `kernel` | the moments of a family's members |
//! | `mix` | EQMOM: the kernels of one width that have the moments |
//! | `path` | the moments of its nodes as the width grows, and the search for their boundary |
//! | `sweep` | the further widths that beta kernels can have |
//! | `work` | the steps that GQMOM and EQMOM share |
//! | `place` | a place, as a kernel sees it |
//! | `value` | the density of a kernel |
//! | `share` | the mass of a kernel on each side of a place |

mod extend;
mod family;
mod kernel;
mod mix;
mod path;
mod place;
mod share;
mod sweep;
mod value;
mod work;

pub(crate) use extend::extend;
pub use family::Family;
pub(crate) use kernel::Kernel;
pub(crate) use mix::{Mixer, mixed_len};
pub(crate) use path::Stopping;
pub(crate) use place::{Long, Place};
pub(crate) use share::shares_at;
pub(crate) use value::density_at;
pub(crate) use work::{LEAST_MOMENTS, Work, check_size};
