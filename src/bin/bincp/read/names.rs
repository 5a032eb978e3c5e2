//! What the names of columns and rows say.

use std::collections::BTreeMap;

use super::line::Cells;
use super::notation::is_digits;

/// Names of the column that holds k, in a table with one entry a line.
const ORDER_NAMES: [&str; 5] = ["k", "order", "power", "degree", "successes"];
/// Names that programs give the column of a frequency table that says how often each value came.
const TALLY_NAMES: [&str; 6] = ["freq", "frequency", "count", "counts", "n", "proportion"];
/// Names of a column that stands beside the entries and says how they were measured.
const SIDE_NAMES: [&str; 7] = ["trials", "err", "error", "sd", "se", "std", "sigma"];
/// Words in the name of a column that tells rows apart, though it holds numbers.
const LABEL_WORDS: [&str; 20] = [
    "id",
    "index",
    "idx",
    "label",
    "name",
    "cell",
    "row",
    "case",
    "sample",
    "run",
    "step",
    "iteration",
    "no",
    "time",
    "t",
    "year",
    "x",
    "y",
    "z",
    "unnamed",
];

pub fn is_one_of(name: &str, known: &[&str]) -> bool {
    known.iter().any(|known| name.eq_ignore_ascii_case(known))
}

pub fn names_the_order(name: &str) -> bool {
    is_one_of(name, &ORDER_NAMES)
}

pub fn names_a_tally(name: &str) -> bool {
    is_one_of(name, &TALLY_NAMES)
}

pub fn names_a_side_column(name: &str) -> bool {
    is_one_of(name, &SIDE_NAMES)
}

pub fn names_a_total(label: &str) -> bool {
    is_one_of(label, &["total", "sum"])
}

pub fn names_a_label(name: &str) -> bool {
    name.is_empty() || name.split(|c: char| !c.is_alphanumeric()).any(|word| is_one_of(word, &LABEL_WORDS))
}

/// Whether the cells are `start`, `start + 1` and so on.
pub fn counts_from<'c>(start: u32, cells: impl Iterator<Item = &'c str>) -> bool {
    cells.zip(start..).all(|(cell, k)| cell.parse() == Ok(f64::from(k)))
}

/// Names that differ by a running number, such as `m0`, `m1`, `m2`.
#[derive(Debug)]
pub struct Series {
    /// What comes before the number, in lower case.
    pub stem: String,
    /// Each name's number and position, by rising number.
    pub members: Vec<(usize, usize)>,
}

impl Series {
    /// The longest series among the names. One that starts at 0 comes first, even if it has gaps.
    pub fn find<'c>(names: impl Iterator<Item = &'c str>) -> Option<Self> {
        let mut stems = BTreeMap::<String, Vec<_>>::new();
        for (position, name) in names.enumerate() {
            let Some(at) = name.find(|c: char| c.is_ascii_digit()) else { continue };
            let digits = name[at..].split(|c: char| !c.is_ascii_digit()).next().unwrap_or_default();
            if let Ok(number) = digits.parse() {
                stems.entry(name[..at].to_lowercase()).or_default().push((number, position));
            }
        }
        let all = stems.into_iter().filter(|(_, members)| members.len() > 1).map(|(stem, mut members)| {
            members.sort_unstable();
            Self { stem, members }
        });
        let plausible = all.filter(|series| series.starts_at_zero() || series.is_unbroken());
        plausible.max_by_key(|series| (series.starts_at_zero(), series.members.len()))
    }

    pub fn starts_at_zero(&self) -> bool {
        self.members[0].0 == 0
    }

    pub fn is_unbroken(&self) -> bool {
        self.members.windows(2).all(|pair| pair[1].0 - pair[0].0 == 1)
    }

    pub fn positions(&self) -> Vec<usize> {
        self.members.iter().map(|member| member.1).collect()
    }
}

/// Whether the first cells of several rows count them, from 0 or from 1.
pub fn numbers_the_rows(rows: &[&Cells]) -> bool {
    let firsts = || rows.iter().map(|row| row.get(0));
    rows.len() > 1 && firsts().all(is_digits) && (counts_from(0, firsts()) || counts_from(1, firsts()))
}
