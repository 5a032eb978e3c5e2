//! The first lines of a file, from which its form is judged.

/// Longer than any likely preamble.
const MAX_HEAD_LINES: usize = 10_000;

/// Counts those lines.
#[derive(Default)]
pub struct Head {
    lines: usize,
    rows: usize,
    bytes: usize,
}

impl Head {
    pub fn count(&mut self, bytes: usize, has_numbers: bool) {
        self.lines += 1;
        self.rows += usize::from(has_numbers);
        self.bytes += bytes;
    }

    /// Enough rows to outvote a few bad ones, in about a megabyte; or three rows, unless they are huge.
    pub fn wants_more(&self) -> bool {
        self.rows < 64
            && self.lines < MAX_HEAD_LINES
            && (self.bytes < 1 << 20 || (self.rows < 3 && self.bytes < 1 << 26))
    }
}
