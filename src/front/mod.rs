//! What the command and the Python package share: a request goes in, and an answer comes out with one list of its fields.
//!
//! This is not part of the public API, and may change in any release. All of it is generic or inline, so only a front end compiles it.
//!
//! | file | job |
//! | --- | --- |
//! | `request` | the question, the precision, and what is wanted beside the answer |
//! | `service` | chooses the type of the answer, and tries again in a wider one |
//! | `asker` | puts the question to a solver |
//! | `extras` | finds what is reported beside the answer |
//! | `answer` | all that is known of one problem |
//! | `key`, `fields` | the same as a list of named values |
//! | `names` | the names of methods and norms, and the length of a row |
//! | `numbers` | arithmetic and text for numbers of any size |

mod answer;
mod asker;
mod extras;
mod fields;
mod key;
mod names;
pub mod numbers;
mod request;
mod service;

pub use crate::solver::Outline;
pub use answer::{Answer, DensityAnswer, Outcome, Status};
pub use fields::{Fields, Value};
pub use key::Key;
pub use names::{METHODS, NORMS, given_len};
pub use request::{AsShown, Callback, Precision, Printable, Question, Request};
pub use service::{AnyAnswer, Service};
