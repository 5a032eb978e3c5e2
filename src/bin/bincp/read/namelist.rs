//! A Fortran namelist, written again as named lists, each on the line where it began.

use std::fmt::Write;

use super::cell::quoted;
use super::error::Error;
use super::line::{MAX_ENTRIES, too_many_entries};
use super::table::is_content;

/// Whether a file that opens so is a namelist: it starts with `&GROUP`, and assigns something.
pub fn is_namelist(opening: &str) -> bool {
    let first = opening.lines().find(|line| is_content(line)).unwrap_or_default();
    let group = first.trim_start().strip_prefix('&');
    group.is_some_and(|group| group.starts_with(char::is_alphabetic)) && opening.contains('=')
}

struct Variable {
    /// The index of its line.
    at: usize,
    name: String,
    /// Each with its repeat count. Two commas in a row leave an empty one.
    values: Vec<(usize, String)>,
}

/// The arrays of the namelist. A variable with one value is a setting, and is left out.
pub fn unwrap(lines: &[String]) -> Result<String, Error> {
    let mut lists = vec![String::new(); lines.len()];
    let mut repeats = 0_usize;
    for Variable { at, name, values } in variables(lines)? {
        let fail = |message: String| Err(Error::at(at as u64 + 1, message));
        if name.contains(['(', ')']) {
            return fail(format!("{} is only a part of an array: assign the array whole", quoted(&name)));
        }
        // Repeats make the text longer. Together they may come to a tensor for each line, or to one long problem.
        repeats = values.iter().fold(repeats, |sum, (count, _)| sum.saturating_add(count - 1));
        if repeats > MAX_ENTRIES.max((bincp::limits::MAX_ORDER + 1) * lines.len().min(64)) {
            return fail(too_many_entries());
        }
        let all = values.iter().flat_map(|(count, value)| std::iter::repeat_n(value.as_str(), *count));
        let entries: Vec<_> = all.collect();
        if entries.len() > 1 {
            write!(lists[at], "{name} = [{}] ", entries.join(",")).ok();
        }
    }
    Ok(lists.join("\n"))
}

fn variables(lines: &[String]) -> Result<Vec<Variable>, Error> {
    let mut variables: Vec<Variable> = Vec::new();
    let mut is_open = false;
    let mut is_value_due = false;
    for (at, line) in lines.iter().enumerate() {
        let spaced = without_strings(line).replace(',', " , ").replace('=', " = ").replace('/', " / ");
        let mut words = spaced.split_whitespace().peekable();
        while let Some(word) = words.next() {
            if word == "/" || word.starts_with('&') {
                is_open = word != "/" && !word.eq_ignore_ascii_case("&end");
            } else if is_open && words.next_if_eq(&"=").is_some() {
                variables.push(Variable { at, name: word.into(), values: Vec::new() });
                is_value_due = true;
            } else if let Some(Variable { values, .. }) = variables.last_mut().filter(|_| is_open) {
                match word {
                    "," if is_value_due => values.push((1, String::new())),
                    "," => {}
                    _ => values.push(with_repeat_count(word)),
                }
                is_value_due = word == ",";
            } else if word != "," {
                return Err(Error::at(
                    at as u64 + 1,
                    format!("{} belongs to no variable of the namelist", quoted(word)),
                ));
            }
        }
    }
    if is_open {
        return Err(Error::new("the namelist is never closed: the file may have been cut short"));
    }
    Ok(variables)
}

/// The line up to its comment, with one word in place of each string.
fn without_strings(line: &str) -> String {
    let mut plain = String::new();
    let mut open = None;
    for c in line.chars() {
        match (open, c) {
            (None, '!') => break,
            (None, '"' | '\'') => {
                open = Some(c);
                plain.push_str("text");
            }
            (None, _) => plain.push(c),
            (Some(mark), _) => open = Some(mark).filter(|&mark| mark != c),
        }
    }
    plain
}

/// `2*1.0` stands for two values.
fn with_repeat_count(word: &str) -> (usize, String) {
    /// A double in full, with room to spare. Repeats of longer text could fill the memory.
    const LONGEST: usize = 100;
    match word.split_once('*').map(|(count, value)| (count.parse(), value)) {
        Some((Ok(count @ 1..), value)) if value.len() <= LONGEST => (count, value.into()),
        _ => (1, word.into()),
    }
}
