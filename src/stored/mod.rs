//! The stored format of the feature `serde`, which docs/storing.md describes.
//!
//! A value is stored as a *record*: a plain struct whose names and order are the format, and must not change within a version. Restoring a
//! record checks it as a constructor would. No record needs a format that describes itself, so a binary one serves as well as JSON.
//!
//! | file | stores |
//! | --- | --- |
//! | `record` | any record, with the version |
//! | `numbers` | the number types, as text |
//! | `problems` | tensors, moments, observations and objectives |
//! | `report` | how an answer was reached |
//! | `terms` | decompositions, and the verdicts that hold them |
//! | `answers` | the answers to the other questions |
//! | `proofs` | witnesses and certificates |

#[macro_use]
mod record;

mod answers;
mod numbers;
mod problems;
mod proofs;
mod report;
mod terms;
