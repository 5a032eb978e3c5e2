//! Lines such as `m = 1, 1, 2, 6`, whose name shares a cell with the first entry.

use std::collections::BTreeSet;

use super::cell::{Kind, quoted};
use super::error::Error;
use super::line::{Line, Separator, Splitter};
use super::options::Options;

/// A line cut at its last `=` or `:`.
struct Assignment<'l> {
    name: &'l str,
    /// Whether a space follows the mark.
    is_spaced: bool,
    entries: Line,
}

impl<'l> Assignment<'l> {
    fn of(line: &'l Line, separator: Separator) -> Option<Self> {
        let text = line.text.trim_start();
        // Nearly every line ends at this test, which is fast however long the line is.
        (text.contains('=') || text.contains(':')).then_some(())?;
        let (name, rest) = text.split(" #").next()?.rsplit_once(['=', ':'])?;
        let is_time = text[name.len()..].starts_with(':')
            && name.ends_with(|c: char| c.is_ascii_digit())
            && rest.starts_with(|c: char| c.is_ascii_digit());
        // `m:` in a cell of its own is a label like any other.
        let is_label = line.cells.get(0) == &text[..=name.len()];
        let is_in_quotes = name.matches('"').count() % 2 == 1;
        let is_name = name.contains(char::is_alphabetic) && Kind::of(line.cells.get(0)) != Kind::Number;
        (is_name && !is_in_quotes && !is_time && !is_label).then_some(())?;
        let entries = Splitter::new(separator).split(rest);
        let is_list = entries.cells.len() > 1 && Kind::of(entries.cells.get(0)).is_entry();
        is_list.then(|| Self {
            name: name.trim_matches([' ', '\t', '"', ':']),
            is_spaced: rest.starts_with(' '),
            entries,
        })
    }
}

/// Whether `line` gives a name to several numbers, and so is no title however few they are.
pub fn names_numbers(line: &Line, separator: Separator) -> bool {
    Assignment::of(line, separator)
        .is_some_and(|it| it.entries.cells.kinds().all(|kind| kind == Kind::Number))
}

/// Whether the `rows` are assignments. A label such as `T=300` looks the same, so each must have a space after its mark and a
/// name of its own, or else the flags must say.
pub fn are_assignments(rows: &[&Line], separator: Separator, options: &Options) -> Result<bool, Error> {
    let found: Vec<_> = rows.iter().filter_map(|row| Some((*row, Assignment::of(row, separator)?))).collect();
    let Some((first, _)) = found.first() else { return Ok(false) };
    if options.column.is_some() || options.labels.as_ref().is_some_and(|labels| !labels.is_empty()) {
        return Ok(false);
    }
    let is_bare = |row: &&&Line| row.number > first.number && Kind::of(row.cells.get(0)) == Kind::Number;
    if let Some(bare) = rows.iter().find(is_bare) {
        return Err(Error::at(bare.number, UNNAMED));
    }
    let names: BTreeSet<_> = found.iter().map(|(_, assignment)| assignment.name).collect();
    let are_spaced = found.iter().all(|(_, assignment)| assignment.is_spaced);
    if options.labels.is_some() || (are_spaced && names.len() == rows.len()) {
        return Ok(true);
    }
    // Among labels of other forms, it is one more.
    if found.len() < rows.len() && !are_spaced {
        return Ok(false);
    }
    let message = format!(
        "{} may be a label, or a name and the first entry: pass --label 1 if it is a label, or else --label none",
        quoted(first.cells.get(0))
    );
    Err(Error::at(first.number, message))
}

const UNNAMED: &str =
    "this line has no name, so it may continue the one above: put brackets around each list";

const SEVERAL: &str = "this line has several assignments: give each list a line of its own";

/// Whether what stands before the last mark has an assignment of several numbers in it. One number, as in `T = 300, m =`, is part of a name.
fn hides_a_list(name: &str, separator: Separator) -> bool {
    // Between semicolons, a comma is a decimal mark.
    let marks = if separator == Separator::Semicolon { "; \t" } else { ",;| \t" };
    name.split(['=', ':']).skip(1).any(|part| {
        let words = part.split(|c| marks.contains(c)).filter(|word| !word.is_empty());
        words.take_while(|word| Kind::of(word) == Kind::Number).count() > 1
    })
}

/// A line among assignments, with its name taken out of its cells.
pub fn split(line: Line, separator: Separator) -> Line {
    match Assignment::of(&line, separator) {
        _ if !line.is_data() => line,
        Some(Assignment { name, .. }) if hides_a_list(name, separator) => {
            Line { fault: Some(SEVERAL.into()), ..line }
        }
        Some(Assignment { name, entries, .. }) => {
            Line { name: Some(name.to_owned()), cells: entries.cells, empties: entries.empties, ..line }
        }
        None if Kind::of(line.cells.get(0)) == Kind::Number => Line { fault: Some(UNNAMED.into()), ..line },
        None => line,
    }
}
