//! What the user says of a file.

use encoding_rs::Encoding;

use super::cell::Mark;
use super::line::Separator;

/// What the user says of a file. Whatever is `None` is worked out from the file itself.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Read one problem down this column, given by name or by position from 1.
    pub column: Option<String>,
    /// The column that holds the error bars of that one.
    pub errors: Option<String>,
    /// The columns that label a row.
    pub labels: Option<Vec<String>>,
    /// With `false`, every line is data.
    pub header: Option<bool>,
    pub separator: Option<Separator>,
    pub decimal: Option<Mark>,
    pub encoding: Option<&'static Encoding>,
}

/// What a file is read for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    Problems,
    Points,
}
