//! The solver as users see it: its options, and a method for each question. Each method poses its problem, asks the folder of that
//! question, and rounds the answer to the caller's type.

mod bounds;
mod closures;
mod mixture;
mod nearest;
mod proofs;
mod recurrence;
mod shortcuts;
mod solver;
mod sources;
mod verdicts;

pub use solver::Solver;
