//! What one cell holds, and how a number is spelled where the decimal mark is not a point.

use std::borrow::Cow;

use super::notation::{is_digits, is_plain, respell, scalar_value, unsigned};

/// What a cell looks like. The value of a number is the library's business.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Empty,
    Number,
    /// What programs print for a number that is not finite, or does not fit its field.
    NotFinite,
    /// A placeholder such as `n/a`, or a damaged number such as `2x`.
    Damaged,
    Text,
}

impl Kind {
    pub fn of(cell: &str) -> Self {
        const PLACEHOLDERS: [&str; 7] = ["na", "n/a", "n.a.", "<na>", "null", "none", "missing"];
        if cell.is_empty() {
            Self::Empty
        } else if let Some((value, _)) =
            with_error_bar(cell).filter(|(_, error)| Self::of(error) == Self::Number)
        {
            if Self::of(value) == Self::Number { Self::Number } else { Self::Damaged }
        } else if is_plain(cell)
            || Mark::Point.read(cell).or_else(|| Mark::Comma.read(cell)).or_else(|| respell(cell)).is_some()
        {
            Self::Number
        } else if is_not_finite(scalar_value(cell).unwrap_or(cell)) {
            Self::NotFinite
        } else if is_spreadsheet_error(cell)
            || PLACEHOLDERS.iter().any(|word| cell.eq_ignore_ascii_case(word))
        {
            Self::Damaged
        } else if cell.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| !c.is_numeric())
            || cell.chars().all(|c| !c.is_ascii() && !c.is_numeric() && !"–—−…".contains(c))
            || is_ordinal(cell)
            || is_date_or_time(cell)
        {
            Self::Text
        } else {
            Self::Damaged
        }
    }

    /// Whether the cell stands where a number was meant.
    pub fn is_entry(self) -> bool {
        !matches!(self, Self::Empty | Self::Text)
    }
}

/// The ways to write ±.
pub const ERROR_MARKS: [&str; 3] = ["±", "+/-", "+-"];

/// The value and the error of a cell such as `0.060±0.008`. No other cell has a second such mark.
pub fn with_error_bar(cell: &str) -> Option<(&str, &str)> {
    let split = |cell| ERROR_MARKS.iter().find_map(|mark| str::split_once(cell, mark));
    // Nearly every cell ends at this test.
    let (value, error) = cell.contains(['±', '+']).then(|| split(cell)).flatten()?;
    (split(value).is_none() && split(error).is_none()).then(|| (value.trim(), error.trim()))
}

/// A decimal mark. The other of the two may then separate thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    fn symbols(self) -> (char, char) {
        match self {
            Self::Point => ('.', ','),
            Self::Comma => (',', '.'),
        }
    }

    /// The cell with a decimal point and no grouping, if it is a number under this mark.
    fn read(self, cell: &str) -> Option<String> {
        let (decimal, thousands) = self.symbols();
        let (whole, fraction) = cell.split_once(decimal).map_or((cell, None), |(w, f)| (w, Some(f)));
        let mut groups = whole.split([thousands, '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’']);
        let mut plain = groups.next()?.to_owned();
        let leading = unsigned(&plain);
        let may_group = is_digits(leading) && leading.len() <= 3 && !leading.starts_with('0');
        for group in groups {
            (may_group && group.len() == 3 && is_digits(group)).then(|| plain.push_str(group))?;
        }
        if let Some(fraction) = fraction {
            // "1," is an item of a list, though "1." is a number.
            let digit = |c: char| c.is_ascii_digit();
            (self == Self::Point || (plain.ends_with(digit) && fraction.starts_with(digit))).then_some(())?;
            plain.extend([".", fraction]);
        }
        is_plain(&plain).then_some(plain)
    }
}

/// How a file's numbers are spelled. Only a cell such as `1,250` or `1.250` depends on it.
#[derive(Clone, Copy, Debug)]
pub enum Spelling {
    /// The user named the mark, so the other one separates thousands.
    Given(Mark),
    /// The file's other numbers suggest the mark.
    Seen(Mark),
    /// Cells are separated by spaces, where a comma may be one more separator.
    NoCommas,
}

impl Spelling {
    /// The spelling that these cells suggest. Semicolons are how a locale with decimal commas writes CSV.
    pub fn infer<'c>(cells: impl Iterator<Item = &'c str>, semicolons: bool) -> Self {
        let mut integers = false;
        let mut commas = false;
        let mut unsure_points = false;
        for cell in cells.map(|cell| with_error_bar(cell).map_or(cell, |(value, _)| value)) {
            // A row may have a million of these, and reading one takes two allocations.
            if is_digits(unsigned(cell)) {
                integers = true;
                continue;
            }
            match (Mark::Point.read(cell), Mark::Comma.read(cell)) {
                (Some(_), None) => return Self::Seen(Mark::Point),
                (None, Some(_)) => commas = true,
                (Some(a), Some(b)) if a == b => integers = true,
                (Some(_), Some(_)) => unsure_points |= cell.contains('.'),
                (None, None) => {}
            }
        }
        // Where every number has three decimals and none is whole, that is a format and not a grouping.
        let by_custom = semicolons && (integers || !unsure_points);
        Self::Seen(if commas || by_custom { Mark::Comma } else { Mark::Point })
    }

    /// The cell as the library reads numbers. What is no number in any spelling passes through unchanged.
    pub fn normalize(self, cell: &str) -> Result<Cow<'_, str>, &'static str> {
        const UNSURE: &str = "may have a decimal mark or a thousands separator: \
                              pass --decimal point or --decimal comma";
        let points = !matches!(self, Self::Given(Mark::Comma) | Self::Seen(Mark::Comma));
        // Nearly every cell ends here, so the test has no branch for each byte.
        let is_bare =
            cell.bytes().fold(true, |bare, byte| bare & byte.is_ascii() & (byte != b',') & (byte != b'\''));
        if points && is_bare {
            return Ok(cell.into());
        }
        let read = match (self, Mark::Point.read(cell), Mark::Comma.read(cell)) {
            (_, None, None) => return Ok(cell.into()),
            (Self::NoCommas, ..) if cell.contains(',') => {
                return Err("has a comma, in a row separated by spaces: use one kind of separator, \
                            or pass --decimal comma or --decimal point");
            }
            (Self::Given(Mark::Point) | Self::NoCommas, point, _) => point,
            (Self::Given(Mark::Comma), _, comma) => comma,
            (Self::Seen(mark), Some(point), Some(comma)) if point != comma => {
                Some(cell.contains(mark.symbols().0).then(|| mark.read(cell)).flatten().ok_or(UNSURE)?)
            }
            (Self::Seen(_), point, comma) => point.or(comma),
        };
        read.map(Cow::Owned).ok_or("does not have the decimal mark that --decimal names")
    }
}

/// Whether `#` starts a value such as `#DIV/0!` here, and not a comment.
pub fn is_spreadsheet_error(text: &str) -> bool {
    let Some(rest) = text.strip_prefix('#') else { return false };
    let after_name = rest.trim_start_matches(|c: char| c.is_uppercase() || "/0_".contains(c));
    let is_named = rest.starts_with(char::is_uppercase) && after_name.starts_with(['!', '?']);
    is_named || ["N/A", "NV", "N/D"].contains(&&rest[..rest.len() - after_name.len()])
}

/// Whether the text is only what stands in place of entries, such as NumPy's `...` or Mathematica's `<<5>>`.
pub fn is_elision(text: &str) -> bool {
    let is_mark = |word: &str| {
        ["..", "...", "…", "⋮", "⋱"].contains(&word) || (word.starts_with("<<") && word.ends_with(">>"))
    };
    let mut words = text.split([' ', '\t', '\n', ',']).filter(|word| !word.is_empty());
    words.next().is_some_and(is_mark) && words.all(is_mark)
}

/// The cell in quotation marks, shortened and made safe for a message.
pub fn quoted(cell: &str) -> String {
    const SHOWN: usize = 32;
    let shown: String = cell.chars().take(SHOWN).collect();
    format!("{:?}", if shown.len() < cell.len() { shown + "…" } else { shown })
}

fn is_not_finite(cell: &str) -> bool {
    let word = unsigned(cell).split('(').next().unwrap_or_default();
    ["nan", "nanq", "nans", "qnan", "snan", "inf", "infinity", "∞"]
        .iter()
        .any(|w| word.eq_ignore_ascii_case(w))
        || cell.bytes().all(|byte| byte == b'*')
}

/// A header such as `1st moment`.
fn is_ordinal(cell: &str) -> bool {
    let rest = cell.trim_start_matches(|c: char| c.is_ascii_digit());
    ["st", "nd", "rd", "th"].iter().any(|suffix| rest.starts_with(suffix))
}

/// A label such as `2024-01-31` or `12:30`.
fn is_date_or_time(cell: &str) -> bool {
    let shape: String = cell.chars().take(10).map(|c| if c.is_ascii_digit() { '0' } else { c }).collect();
    ["0000-00-00", "0000/00/00", "00/00/0000", "00.00.0000", "00:00"].iter().any(|s| shape.starts_with(s))
}
