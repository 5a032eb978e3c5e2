//! A fault that ends the reading of a file.

use std::{fmt, io};

/// Why the rest of a file cannot be read.
#[derive(Debug)]
pub struct Error {
    line: Option<u64>,
    message: String,
    /// The rows above it are only a part of what was printed.
    pub(super) is_omission: bool,
}

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self { line: None, message: message.into(), is_omission: false }
    }

    pub(super) fn at(line: u64, message: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(message) }
    }

    pub(super) fn omission(line: u64) -> Self {
        let message = "entries were left out here, so the array was printed only in part: write it to a file";
        Self { is_omission: true, ..Self::at(line, message) }
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "line {line}: {}", self.message),
            None => f.write_str(&self.message),
        }
    }
}
