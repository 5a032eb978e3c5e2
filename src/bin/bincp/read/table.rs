//! Delimited text as lines of cells: comments, quoted line breaks, and which separator a file uses.

use std::collections::VecDeque;

use bincp::limits::MAX_DIGITS;

use super::cell::{Kind, Mark, is_elision, is_spreadsheet_error};
use super::error::Error;
use super::head::Head;
use super::line::{Line, Separator, Splitter, trim};
use super::options::Options;
use super::text::Text;

/// A quoted cell may span this many lines. After that its quotation mark is taken to be a stray one.
const MAX_QUOTED_LINES: usize = 50;
/// The separator shows within this much of a line.
const SAMPLE_BYTES: usize = 4096;
/// One number can be longer than that. So a sample goes on for this many bytes that are not digits, which a few numbers have.
const SAMPLE_MARKS: usize = 16;

pub const EMPTY_CELL: &str = "the line's only cell is empty";

struct RawLine {
    number: u64,
    text: String,
    guessed_encoding: bool,
}

pub struct Table<'a> {
    text: Text<'a>,
    ahead: VecDeque<RawLine>,
    splitter: Splitter,
}

impl<'a> Table<'a> {
    pub fn new(text: Text<'a>, options: &Options) -> Result<Self, Error> {
        let mut table = Self { text, ahead: VecDeque::new(), splitter: Splitter::new(Separator::Tab) };
        let mut head = Head::default();
        while head.wants_more()
            && let Some(raw) = table.read()?
        {
            head.count(raw.text.len(), comment(&raw.text).is_none() && raw.text.contains(char::is_numeric));
            table.ahead.push_back(raw);
        }
        let declared = table.ahead.front().and_then(|raw| declared_separator(&raw.text));
        if declared.is_some() {
            table.ahead.pop_front();
        }
        let separator = options.separator.or(declared).unwrap_or_else(|| table.best_separator(options));
        table.splitter = Splitter::new(separator);
        Ok(table)
    }

    pub fn separator(&self) -> Separator {
        self.splitter.separator()
    }

    /// The separator that yields the most numbers. A tie goes to the one least likely to be inside a cell.
    fn best_separator(&self, options: &Options) -> Separator {
        use Separator::{Bar, Comma, Semicolon, Space, Tab};
        let lines = self.ahead.iter().filter(|raw| comment(&raw.text).is_none());
        let samples = lines.map(|raw| without_remark(sample(&raw.text)));
        let score = |separator| -> usize {
            let mut splitter = Splitter::new(separator);
            let may_use = |text: &&str| match separator {
                Comma => options.decimal != Some(Mark::Comma) || text.contains('"'),
                // Between tabs, "1 250" may be one number.
                Space => !trim(text).contains('\t'),
                _ => true,
            };
            let numbers =
                |text| splitter.split(text).cells.kinds().filter(|&kind| kind == Kind::Number).count();
            let found: usize = samples.clone().filter(may_use).map(numbers).sum();
            // Titles have spaces too, and the numbers in them must not outvote one column.
            if separator == Space { found.div_ceil(2) } else { found }
        };
        let occurs =
            |&separator: &Separator| samples.clone().any(|text| text.contains(char::from(separator as u8)));
        let candidates: Vec<_> = [Space, Comma, Bar, Semicolon, Tab].into_iter().filter(occurs).collect();
        // A tab stands for no separator at all: the file may be one column under a title with spaces.
        let scores = candidates.iter().chain(&[Tab]).map(|&separator| (score(separator), separator));
        let best = scores.filter(|&(score, _)| score > 0).max_by_key(|&(score, _)| score);
        best.map(|(_, separator)| separator).or(candidates.last().copied()).unwrap_or(Tab)
    }

    fn read(&mut self) -> Result<Option<RawLine>, Error> {
        let number = self.text.line();
        Ok(self.text.read_line()?.map(|(text, guessed_encoding)| RawLine { number, text, guessed_encoding }))
    }

    pub fn next_line(&mut self) -> Result<Option<Line>, Error> {
        let Some(mut raw) = self.ahead.pop_front().map_or_else(|| self.read(), |raw| Ok(Some(raw)))? else {
            return Ok(None);
        };
        let remark = comment(&raw.text);
        if remark.map_or_else(|| is_elision(&raw.text), tells_of_more) {
            return Err(Error::omission(raw.number));
        }
        let line = if let Some(text) = remark {
            // Between spaces, a mark that stands apart is no part of a label.
            let may_be_label = self.separator() != Separator::Space || !text.starts_with(char::is_whitespace);
            let uncommented =
                may_be_label.then(|| self.splitter.split(without_remark(&raw.text)).cells.into());
            Line { is_comment: true, uncommented, fault: None, ..self.splitter.split(text) }
        } else if is_decoration(&raw.text) {
            Line::default()
        } else if raw.text == "\"\"" {
            // This is how CSV tells a missing value in a single column from a blank line.
            Line::faulty(EMPTY_CELL)
        } else if self.ends_in_quotes(&raw.text, false) && !self.join_quoted_lines(&mut raw)? {
            Line::faulty("a quotation mark is never closed")
        } else {
            self.splitter.split(without_remark(&raw.text))
        };
        let RawLine { number, text, guessed_encoding } = raw;
        Ok(Some(Line { number, text, guessed_encoding, ..line }))
    }

    /// Appends the lines up to the closing quotation mark. If there is none, they stay rows of their own.
    fn join_quoted_lines(&mut self, raw: &mut RawLine) -> Result<bool, Error> {
        for count in 0..MAX_QUOTED_LINES {
            if count == self.ahead.len() {
                let Some(next) = self.read()? else { break };
                self.ahead.push_back(next);
            }
            let text = &self.ahead[count].text;
            // A mark that opens a cell of a later row does not close this one.
            let after_mark = text.replace("\"\"", "").split_once('"').map(|(_, after)| after.chars().next());
            if after_mark.flatten().is_some_and(char::is_alphanumeric) {
                break;
            }
            if !self.ends_in_quotes(text, true) {
                for next in self.ahead.drain(..=count) {
                    raw.text.extend(["\n", &next.text]);
                    raw.guessed_encoding |= next.guessed_encoding;
                }
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn ends_in_quotes(&self, text: &str, mut inside: bool) -> bool {
        if !text.contains('"') {
            return inside;
        }
        let mut may_open = true;
        for byte in text.bytes() {
            if byte == b'"' && (inside || may_open) {
                // A doubled mark closes the cell and opens it again.
                inside = !inside;
                may_open = true;
            } else {
                may_open = byte == self.separator() as u8 || (may_open && byte == b' ');
            }
        }
        inside
    }
}

/// The text of a line that is a comment.
pub fn comment(text: &str) -> Option<&str> {
    let text = trim(text);
    // A spreadsheet fills a cell that is too narrow with "####".
    let is_overflow = text.starts_with("###") && text.trim_start_matches('#').starts_with([',', ';', '\t']);
    let rest = ["#", "//", "%", "!"].iter().find_map(|marker| text.strip_prefix(marker))?;
    (!is_spreadsheet_error(text) && !is_overflow).then_some(rest)
}

/// Whether a line is more than a blank, a comment or a decoration.
pub fn is_content(text: &str) -> bool {
    !trim(text).is_empty() && comment(text).is_none() && !is_decoration(text)
}

/// A Markdown code fence, or a rule under a header.
fn is_decoration(text: &str) -> bool {
    let text = trim(text);
    let is_rule = text.bytes().all(|byte| b"-=+|: ".contains(&byte)) && text.matches(['-', '=']).count() >= 3;
    is_rule || text.starts_with("```")
}

/// The line without a comment after its last number. Elsewhere, `#` may be part of a label.
fn without_remark(text: &str) -> &str {
    let starts_remark = |&(at, _): &(usize, &str)| {
        let (before, remark) = text.split_at(at);
        before.ends_with([' ', '\t'])
            && before.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '.')
            && !is_spreadsheet_error(remark)
            && !remark[1..].starts_with(|c: char| c.is_ascii_digit() || c == '#')
            && !before.contains('"')
    };
    // Only the first few marks are tried, which keeps a line full of them linear in time.
    text.match_indices('#').take(4).find(starts_remark).map_or(text, |(at, _)| &text[..at])
}

/// Excel's first line `sep=;`.
fn declared_separator(text: &str) -> Option<Separator> {
    use Separator::{Bar, Comma, Semicolon, Space, Tab};
    let declared = text.trim_matches('"').strip_prefix("sep=")?;
    [Tab, Semicolon, Bar, Comma, Space]
        .into_iter()
        .find(|&separator| declared.as_bytes() == [separator as u8])
}

/// Whether a comment is the foot of one of R's tibbles, such as `ℹ 2 more variables: m3 <dbl>, m4 <dbl>`.
fn tells_of_more(comment: &str) -> bool {
    let words: Vec<_> = comment.split_whitespace().take(5).collect();
    let is_count = |word: &str| word.starts_with(|c: char| c.is_ascii_digit());
    matches!(words[..], ["ℹ" | "i", count, "more", ..] | ["…" | "...", "with", count, "more", ..] if is_count(count))
}

/// The start of a line, from which its separator is chosen.
fn sample(line: &str) -> &str {
    let bytes = line.bytes().take(SAMPLE_MARKS * MAX_DIGITS).enumerate();
    let last_mark = bytes.filter(|(_, byte)| !byte.is_ascii_digit()).take(SAMPLE_MARKS).last();
    &line[..line.floor_char_boundary(SAMPLE_BYTES + last_mark.map_or(0, |(place, _)| place))]
}
