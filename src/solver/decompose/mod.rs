//! The verdict and the terms, on which the other questions build.
//!
//! | part | job |
//! | --- | --- |
//! | `reading` | chooses between the next two |
//! | `exact` | proves the verdict, and then every digit |
//! | `rounded` | finds the fewest terms within the tolerance |
//! | `margins` | says whether rounded entries are on a rank boundary |
//! | `refute` | finds a witness |
//! | `roots` | turns a Jacobi matrix into its rule |
//! | `agreement` | vouches for digits that have no proof |

pub(super) mod agreement;
pub(super) mod exact;
pub(super) mod margins;
pub(super) mod reading;
mod refute;
pub(super) mod roots;
pub(super) mod rounded;
