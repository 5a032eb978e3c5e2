//! Bracketed text as lines of cells: JSON, and arrays as Python, MATLAB, R or Mathematica print them.
//!
//! Each innermost list is one line. Only that list is held, so a matrix on a single line still streams.

use std::collections::VecDeque;

use bincp::limits::MAX_DENSE_ORDER;

use super::cell::{Kind, is_elision, quoted};
use super::dense::{Dense, LEAST_ORDER};
use super::error::Error;
use super::line::{Line, Separator, Splitter, trim};
use super::notation::is_scalar_type;
use super::object::{json_row, not_a_number, rows_of_object};
use super::options::Goal;
use super::table::is_content;
use super::text::{Text, decode};

/// The largest dense tensor, with room for a name and `array(...)` around it.
const MAX_DEPTH: usize = MAX_DENSE_ORDER + 3;
const CONSTRUCTORS: [&str; 7] = ["array", "np.array", "numpy.array", "matrix", "Matrix", "tensor", "c"];
/// NumPy fills its lines up to this many characters.
const NUMPY_WIDTH: usize = 75;

/// Whether a file that opens so is made of lists. A title such as `[Run 5]` or a header `a[0]` is not one.
pub fn is_bracketed(opening: &str) -> bool {
    let Some((_, first)) = first_line(opening) else { return false };
    let Some(at) = first.find(['[', '(', '{']) else { return false };
    let inside = first[at..].trim_start_matches(['[', '(', '{', ' ', '\t']);
    let item = inside.split([',', ' ', ';', ']', '(', ')', '}']).next().unwrap_or_default();
    let before = trim(&first[..at]);
    let is_named = trim(&first[..at]).ends_with(['=', ':']);
    name_of(before).is_ok()
        && !(is_named && before.contains([',', ';', '\t']))
        && (Kind::of(item) != Kind::Text || item.starts_with(['"', '\'']) || is_scalar_type(item.as_bytes()))
}

/// Refuses pairs in parentheses that stand as Fortran writes complex numbers and Python never writes tuples: side by
/// side with no comma, or indented with no space inside.
pub fn refuse_complex(opening: &str) -> Result<(), Error> {
    let Some((number, line)) = first_line(opening) else { return Ok(()) };
    let Some((before, pairs)) = line.trim_end().split_once('(') else { return Ok(()) };
    let is_pair = |item: &str| {
        let parts = item.trim_start().trim_start_matches('(').split_once(',');
        parts.is_some_and(|(real, imaginary)| {
            [real, imaginary]
                .iter()
                .all(|part| !part.contains([',', '(']) && Kind::of(part.trim()).is_entry())
        })
    };
    let count = pairs.split_terminator(')').take_while(|item| is_pair(item)).count();
    let is_fortran =
        before.starts_with(' ') && pairs.contains('.') && (pairs.starts_with(' ') || !pairs.contains(", "));
    if !before.contains(['[', '{']) && (count > 1 || (count == 1 && is_fortran && pairs.ends_with(')'))) {
        let message =
            "these pairs look like complex numbers: print the real parts, or put a comma after each pair";
        return Err(Error::at(number, message));
    }
    Ok(())
}

fn first_line(opening: &str) -> Option<(u64, &str)> {
    (1..).zip(opening.lines()).find(|(_, line)| is_content(line))
}

/// A bracket that has not been closed yet.
#[derive(Clone, Copy)]
struct Open {
    closing: u8,
    line: u64,
    /// How many dimensions of its array lie outside it. A name starts a new array.
    level: usize,
    /// The parenthesis of `array([...])` is no dimension.
    is_call: bool,
    /// How many lists it has held so far.
    lists: usize,
}

pub struct Lists<'a> {
    text: Text<'a>,
    goal: Goal,
    /// The member of a JSON object to read, if the user named one.
    key: Option<String>,
    open: Vec<Open>,
    /// The array being read, if it has three or more dimensions.
    dense: Option<Dense>,
    /// Whether the list being read has held no other list so far.
    is_innermost: bool,
    name: Option<String>,
    ready: VecDeque<Line>,
    /// Whether a member of an object was picked by `key`.
    pub used_key: bool,
}

impl<'a> Lists<'a> {
    pub fn new(text: Text<'a>, key: Option<String>, goal: Goal) -> Self {
        let ready = VecDeque::new();
        Self {
            text,
            goal,
            key,
            open: Vec::new(),
            dense: None,
            is_innermost: false,
            name: None,
            ready,
            used_key: false,
        }
    }

    pub fn next_line(&mut self) -> Result<Option<Line>, Error> {
        while self.ready.is_empty() {
            let mut bytes = Vec::new();
            let bracket = self.read_to_bracket(&mut bytes)?;
            let here = self.text.line();
            if self.is_innermost
                && self.open.last().is_some_and(|open| open.closing == b'}')
                && is_member(&bytes)
            {
                self.read_object(bytes, bracket)?;
                continue;
            }
            let (text, guessed_encoding) = decode(bytes);
            let outside = |text: &str| {
                let line = here.saturating_sub(text.trim_start().matches('\n').count() as u64).max(1);
                match trim(text) {
                    text if is_elision(text) => Error::omission(line),
                    text => Error::at(line, format!("{} stands outside the lists", quoted(text))),
                }
            };
            match bracket {
                Some(opening @ (b'[' | b'(' | b'{')) => {
                    if self.open.len() == MAX_DEPTH {
                        return Err(Error::at(
                            here,
                            format!("brackets are nested more than {MAX_DEPTH} deep"),
                        ));
                    }
                    let name = name_of(&text).map_err(|()| outside(&text))?;
                    let is_call = opening == b'(' && text.trim_end().ends_with(char::is_alphabetic);
                    self.open_list(
                        Open { closing: closing(opening), line: here, level: 0, is_call, lists: 0 },
                        name,
                    );
                }
                Some(bracket) => {
                    let Some(list) = self.open.pop().filter(|open| open.closing == bracket) else {
                        return Err(Error::at(
                            here,
                            format!("the bracket {} closes nothing", char::from(bracket)),
                        ));
                    };
                    if std::mem::take(&mut self.is_innermost) {
                        self.close_innermost(list, &text, guessed_encoding);
                    } else if between_items(&text).is_empty() || (bracket == b')' && is_keywords(&text)) {
                        self.close_outer(list);
                    } else {
                        return Err(outside(&text));
                    }
                }
                None => {
                    return match self.open.last() {
                        Some(open) => Err(never_closed(open.line)),
                        None if between_items(&text).is_empty() => Ok(None),
                        None => Err(outside(&text)),
                    };
                }
            }
        }
        Ok(self.ready.pop_front())
    }

    fn open_list(&mut self, mut list: Open, name: Option<String>) {
        if let Some(outer) = self.open.last_mut() {
            outer.lists += 1;
            if name.is_none() || self.dense.is_some() {
                list.level = outer.level + usize::from(!outer.is_call);
            }
        }
        self.open.push(list);
        self.name = name.or(self.name.take());
        self.is_innermost = true;
    }

    fn close_innermost(&mut self, list: Open, text: &str, guessed_encoding: bool) {
        let rows = rows_of(text, self.name.is_some(), self.goal);
        if self.dense.is_some() || list.level + 1 >= LEAST_ORDER {
            let mut axes = self.open.iter().rev().filter(|outer| !outer.is_call).take(list.level);
            let follows_shallow_list = self.dense.is_none() && axes.any(|outer| outer.lists > 1);
            let dense = self.dense.get_or_insert_with(|| Dense::new(list.level + 1));
            if follows_shallow_list {
                dense.mark_ragged();
            }
            // Semicolons would add one more dimension.
            let level = list.level + usize::from(rows.len() > 1);
            rows.into_iter().for_each(|row| dense.add(level, row));
        } else {
            let name = self.name.take();
            let place = |row| Line { number: list.line, name: name.clone(), guessed_encoding, ..row };
            self.ready.extend(rows.into_iter().map(place));
        }
    }

    fn close_outer(&mut self, list: Open) {
        if let Some(dense) = self.dense.as_mut().filter(|_| !list.is_call) {
            dense.end_list(list.level, list.lists);
        }
        if let Some(dense) = self.dense.take_if(|_| list.level == 0) {
            self.ready.push_back(Line { number: list.line, name: self.name.take(), ..dense.finish() });
        }
    }

    /// Reads up to the next bracket that is neither in a string nor in a comment.
    fn read_to_bracket(&mut self, bytes: &mut Vec<u8>) -> Result<Option<u8>, Error> {
        loop {
            match self.text.read_until(bytes, |byte| b"[](){}\"#%/`".contains(&byte))? {
                Some(b'\n') => bytes.push(b'\n'),
                Some(b'"') => self.read_string(bytes)?,
                Some(b'(') if ends_in_scalar_type(bytes) => {
                    bytes.push(b'(');
                    let end = self.text.read_until(bytes, |byte| byte == b')')?;
                    bytes.extend(end);
                }
                Some(b'/') if bytes.last() != Some(&b'/') => bytes.push(b'/'),
                Some(marker @ (b'#' | b'%' | b'/' | b'`')) => {
                    bytes.truncate(bytes.len() - usize::from(marker == b'/'));
                    // A comment follows a space, so "5%" and "1//3" stay in their cell.
                    if bytes.last().is_none_or(u8::is_ascii_whitespace) {
                        self.text.read_until(&mut Vec::new(), |_| false)?;
                        bytes.push(b'\n');
                    } else {
                        bytes.extend(std::iter::repeat_n(marker, 1 + usize::from(marker == b'/')));
                    }
                }
                bracket => return Ok(bracket),
            }
        }
    }

    fn read_string(&mut self, bytes: &mut Vec<u8>) -> Result<(), Error> {
        let start = self.text.line();
        bytes.push(b'"');
        while self.text.read_until(bytes, |byte| byte == b'"')? == Some(b'"') {
            let is_escaped = bytes.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1;
            bytes.push(b'"');
            if !is_escaped {
                return Ok(());
            }
        }
        Err(Error::at(start, "a quotation mark is never closed"))
    }

    /// Reads the rest of a JSON object, of which `bytes` and then `bracket` have been seen.
    fn read_object(&mut self, mut bytes: Vec<u8>, mut bracket: Option<u8>) -> Result<(), Error> {
        let start = self.open.pop().map_or(0, |open| open.line);
        let mut depth = 1_usize;
        bytes.insert(0, b'{');
        loop {
            let byte = bracket.ok_or_else(|| never_closed(start))?;
            bytes.push(byte);
            depth = if b"[({".contains(&byte) { depth + 1 } else { depth - 1 };
            if depth == 0 {
                break;
            }
            bracket = self.read_to_bracket(&mut bytes)?;
        }
        self.is_innermost = false;
        self.used_key = self.key.is_some();
        if let Some(dense) = &mut self.dense {
            dense.mark_ragged();
            return Ok(());
        }
        let (text, guessed_encoding) = decode(bytes);
        let lines =
            rows_of_object(&text, self.key.as_deref()).unwrap_or_else(|fault| vec![Line::faulty(fault)]);
        self.ready.extend(lines.into_iter().map(|line| Line { number: start, guessed_encoding, ..line }));
        Ok(())
    }
}

fn closing(opening: u8) -> u8 {
    match opening {
        b'(' => b')',
        b'[' => b']',
        _ => b'}',
    }
}

fn never_closed(line: u64) -> Error {
    Error::at(line, "a bracket is never closed: the file may have been cut short")
}

fn between_items(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || ",;\u{feff}\u{1a}".contains(c))
}

fn ends_in_scalar_type(bytes: &[u8]) -> bool {
    bytes.rsplit(|&byte| !byte.is_ascii_alphanumeric() && byte != b'.').next().is_some_and(is_scalar_type)
}

/// Whether this is what follows the list in `array([1, 2], dtype=int32)`.
fn is_keywords(text: &str) -> bool {
    between_items(text).split(',').all(|argument| argument.contains('='))
}

/// Whether this is how the inside of a JSON object starts.
fn is_member(bytes: &[u8]) -> bool {
    bytes.trim_ascii_start().starts_with(b"\"") && bytes.contains(&b':')
}

/// The name that the text before a bracket gives its list: `name =`, `name:` or `"name",`.
fn name_of(text: &str) -> Result<Option<String>, ()> {
    let text = between_items(text);
    let (name, constructor) = text.rsplit_once(['=', ':']).unwrap_or(("", text));
    if let Ok(name) = serde_json::from_str(text) {
        Ok(Some(name))
    } else if name.contains('\n') || !(constructor.is_empty() || CONSTRUCTORS.contains(&trim(constructor))) {
        Err(())
    } else {
        Ok(Some(trim(name).trim_matches(['"', '\'']).to_owned()).filter(|name| !name.is_empty()))
    }
}

/// The rows in an innermost list: one, or several where MATLAB's semicolons part them.
fn rows_of(text: &str, is_named: bool, goal: Goal) -> Vec<Line> {
    if text.contains('"')
        && let Some(line) = json_row(&format!("[{text}]"))
    {
        return vec![line];
    }
    let split = |text: &str| {
        let separator = if text.contains(',') { Separator::Comma } else { Separator::Space };
        let text = text.replace('\'', "\"");
        if let Some(word) = bare_word(&text) {
            return not_a_number(word);
        }
        let line = Splitter::new(separator).split(&text);
        if line.is_blank() { Line::faulty("the list is empty") } else { line }
    };
    let text = trim(text).trim_end_matches(';');
    if text.contains(';') {
        if text.contains(',') && text.split(';').all(|piece| Kind::of(trim(piece)) == Kind::Number) {
            return vec![Line::faulty(
                "the commas may be decimal marks or separators: leave the brackets out",
            )];
        }
        if text.split(';').all(|piece| !trim(piece).contains([',', ' ', '\t', '\n'])) {
            return vec![split(&text.replace(';', ","))];
        }
        return text.split(';').map(split).collect();
    }
    // NumPy wraps a row when its line is full, where MATLAB would start the next.
    let longest = text.lines().map(str::len).max().unwrap_or(0);
    let is_full = |count: usize| longest <= NUMPY_WIDTH && longest + longest / count + 2 >= NUMPY_WIDTH;
    let is_too_wide = |count: usize| goal == Goal::Points && count > 2;
    let mut widths = text.lines().map(|line| line.split_whitespace().count());
    if let (Some(first @ 2..), Some(second)) = (widths.next(), widths.next())
        && !text.contains(',')
        && first == second
        && (is_named || !(is_full(first) || is_too_wide(first)))
        && widths.all(|width| width == first)
    {
        return vec![Line::faulty(
            "the lines of this list may be one problem or one each: add commas or semicolons",
        )];
    }
    vec![split(text)]
}

/// A word outside quotation marks, such as `True` or `Pi`. It is a value, and must not pass for a label.
fn bare_word(text: &str) -> Option<&str> {
    let words = text.split('"').step_by(2).flat_map(|part| part.split([',', ' ', '\t', '\n']));
    let mut named =
        words.filter(|word| !word.starts_with(|c: char| c.is_ascii_digit()) && !word.ends_with('('));
    named.find(|word| Kind::of(word) == Kind::Text)
}
