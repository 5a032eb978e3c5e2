//! The classifier of columns: what each column of a table holds, judged from its header and its first rows.
//!
//! A column in the wrong role still gives a plausible answer. So every table is judged by the same evidence, in this order:
//!
//! 1. the flags `--column` and `--label`;
//! 2. the header, which has one name for each column by the time it comes here;
//! 3. the cells: words are labels, and whole numbers that count up may be;
//! 4. the order of the columns.
//!
//! The labels are set apart first, in [`classifier`]. The other columns are then the [`entries`] of problems, or the [`pairs`] of
//! a file of points or trials. Where the evidence fits two readings, the table is refused with the flags that choose between
//! them. Where only the order speaks and something hints at another reading, a note says what was done.

mod classifier;
mod entries;
mod pairs;
mod sample;

pub use classifier::Classifier;
pub use entries::{Layout, OR_POINTS};
pub use pairs::{Pairs, Role, Subject};
pub use sample::Sample;
