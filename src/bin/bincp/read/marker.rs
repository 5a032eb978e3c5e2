//! What a console prints around numbers: prompts, names, indices, headings and factors.

use super::cell::Kind;
use super::line::trim;
use super::notation::is_digits;
use super::table::{comment, is_content};

/// What a line of a printout is.
#[derive(Debug, PartialEq, Eq)]
pub enum Marker<'t> {
    /// `> x` or `In[1]:= x`, with the command.
    Prompt(&'t str),
    /// `m =` or `Out[1]=`, with what follows on the line.
    Name(&'t str),
    /// `1.0e+03 *`.
    Factor(&'t str),
    /// `[7] 1 5 26`, with the number of entries that come before these.
    Index(usize, &'t str),
    /// `Columns 8 through 14` or `[,8] [,9]`, with the number of columns before these.
    Columns { before: usize, width: usize, is_wrapped: bool },
    /// R's word that it has stopped printing.
    Omission,
    /// `t(:,:,1) =` or `, , 1`: one page of an array with three or more dimensions.
    Page,
}

impl<'t> Marker<'t> {
    pub fn of(line: &'t str) -> Option<Self> {
        let line = trim(line);
        (command(line).map(Self::Prompt))
            .or_else(|| factor(line).map(Self::Factor))
            .or_else(|| is_page(line).then_some(Self::Page))
            .or_else(|| after_name(line).map(Self::Name))
            .or_else(|| index(line))
            .or_else(|| columns(line))
            .or_else(|| line.starts_with("[ reached ").then_some(Self::Omission))
    }
}

/// Whether a file that opens so is a console's. A marker that a title or a label could look like does not tell.
pub fn is_printout(opening: &str, is_bracketed: bool) -> bool {
    let tells = |line: &str| match Marker::of(line) {
        Some(Marker::Prompt(command)) => !words(command).any(|word| Kind::of(word) == Kind::Number),
        Some(Marker::Name(_)) => line.starts_with("Out[") || (!is_bracketed && line.contains(" =")),
        Some(Marker::Index(_, rest)) => words(rest).next().is_some() && words(rest).all(is_entry),
        Some(Marker::Columns { width, is_wrapped, .. }) => width > 1 || !is_wrapped,
        Some(Marker::Factor(_) | Marker::Omission | Marker::Page) => true,
        None => without_row_index(line).is_some() || before_backslash(line).is_some(),
    };
    let lines = opening.lines().filter(|line| comment(line).is_none());
    let headings = lines.clone().zip(lines.clone().skip(1).chain([""])).filter(|(line, _)| is_heading(line));
    let names_row = |names: &str, row: &str| {
        stands_over(names, row) || (is_numbers(row) && words(names).count() == words(row).count())
    };
    let is_wrapped = |((above, first), (below, second)): ((&str, &str), (&str, &str))| {
        let head_columns = words(first).filter(|word| is_entry(word)).count() > 1
            && names_row(above, first)
            && names_row(below, second)
            && !words(above).eq(words(below));
        trim(above).contains(' ') && (continues(above, below) || head_columns)
    };
    lines.map(trim).any(tells) || headings.clone().zip(headings.skip(1)).any(is_wrapped)
}

/// Whether each word of `row`, but for a label, ends where one of the `names` does, as a console lines them up.
pub fn stands_over(names: &str, row: &str) -> bool {
    let ends = |line: &str| -> Vec<usize> {
        let pairs = line.chars().zip(line.chars().skip(1).chain([' '])).enumerate();
        pairs.filter(|&(_, (this, next))| this != ' ' && next == ' ').map(|(at, _)| at).collect()
    };
    let above = ends(names);
    let below = ends(row);
    let labels = usize::from(names.starts_with(' '));
    above.last() == below.last() && below.iter().skip(labels).all(|end| above.binary_search(end).is_ok())
}

/// Whether the line is a prompt whose command makes a frequency table.
pub fn calls_table(line: &str) -> bool {
    command(line).is_some_and(|command| command.contains("table("))
}

/// Whether the line has entries between spaces, and nothing else.
pub fn is_numbers(line: &str) -> bool {
    is_content(line)
        && command(line).is_none()
        && line.split_whitespace().all(|word| Kind::of(word).is_entry())
}

/// Whether the line has words, and no entries.
pub fn is_heading(line: &str) -> bool {
    words(line).next().is_some() && !words(line).any(is_entry)
}

/// Whether the names `below` take up the count of those `above`, as `m4 m5` does after `m2 m3`.
pub fn continues(above: &str, below: &str) -> bool {
    let next = |name: &str| {
        let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
        Some(format!("{stem}{}", name[stem.len()..].parse::<u16>().ok()?.checked_add(1)?))
    };
    let due = above.split_whitespace().rfind(|&name| name != "\\").and_then(next);
    due.is_some() && due.as_deref() == below.split_whitespace().next()
}

/// The line up to a backslash that continues it. One that ends a folder's name does not.
pub fn before_backslash(line: &str) -> Option<&str> {
    let start = line.trim_end().strip_suffix('\\')?;
    let last = start.rsplit(is_punctuation).next().unwrap_or_default();
    (!start.contains('\\') && Kind::of(last) != Kind::Text).then_some(start)
}

/// The name in the last line of a pandas series, such as `Name: size, dtype: int64`. It is empty if there is none.
pub fn series_name(line: &str) -> Option<&str> {
    let (before, _) = line.rsplit_once("dtype: ")?;
    let name = before.split_once("Name: ").map_or("", |(_, name)| name);
    (before.trim().is_empty() || before.ends_with(", ")).then(|| name.trim_end_matches(", "))
}

/// What follows R's `[2,]`.
pub fn without_row_index(line: &str) -> Option<&str> {
    let (row, rest) = trim(line).strip_prefix('[')?.split_once(",] ")?;
    (is_digits(row) && !rest.contains('[')).then_some(rest)
}

fn is_entry(word: &str) -> bool {
    Kind::of(word.trim_matches('"')).is_entry()
}

fn is_punctuation(c: char) -> bool {
    c.is_whitespace() || ",;|[](){}\\".contains(c)
}

fn words(line: &str) -> impl DoubleEndedIterator<Item = &str> {
    line.split(is_punctuation).filter(|word| !word.is_empty())
}

fn command(line: &str) -> Option<&str> {
    if let Some(rest) = line.strip_prefix("In[").or(line.strip_prefix("In [")) {
        return rest.split_once("]:").filter(|(count, _)| is_digits(count)).map(|(_, command)| command);
    }
    let (prompt, command) = line.split_once(' ').unwrap_or((line, ""));
    let program = prompt.strip_suffix('>')?.trim_end_matches(|c: char| c.is_ascii_digit());
    // A label may start so too, but then numbers follow it.
    let is_number = |word: &&str| Kind::of(word) == Kind::Number;
    let is_row =
        words(command).rev().take(2).filter(is_number).count() == 2 && !command.contains(['[', '(', '{']);
    (["", ">", ">>", "K>", "octave:", "julia"].contains(&program) && !is_row).then_some(command)
}

fn is_page(line: &str) -> bool {
    let is_r = line
        .strip_prefix(", , ")
        .is_some_and(|page| page == "1" || page.starts_with("1, 1") || page.contains(" = "));
    is_r || (line.ends_with('=') && (line.contains("(:,:,") || line.contains("[:, :, ")))
}

fn factor(line: &str) -> Option<&str> {
    let factor = trim(line.strip_suffix(['*', '×'])?.strip_suffix(' ')?.rsplit('=').next()?);
    (Kind::of(factor) == Kind::Number).then_some(factor)
}

fn after_name(line: &str) -> Option<&str> {
    if let Some(rest) = line.strip_prefix("Out[") {
        return rest.split_once(['=', ':']).map(|(_, value)| value);
    }
    let is_size = |text: &str| {
        let size = text.split_whitespace().next().and_then(|word| word.split_once(['×', 'x']));
        size.is_some_and(|(rows, columns)| is_digits(rows) && is_digits(columns))
            && !words(text).skip(1).any(is_entry)
    };
    let is_variable = |(name, rest): (&str, &str)| {
        name.starts_with(char::is_alphabetic) && !name.contains(' ') && (rest.is_empty() || is_size(rest))
    };
    let is_list_item = !line.contains(' ')
        && (line
            .strip_prefix('$')
            .is_some_and(|name| name.starts_with(char::is_alphabetic) && !name.contains(is_punctuation))
            || line.strip_prefix("[[").and_then(|rest| rest.strip_suffix("]]")).is_some_and(is_digits));
    let is_class = is_size(line) && line.contains(' ');
    (line.split_once(" =").is_some_and(is_variable) || is_list_item || is_class).then_some("")
}

fn index(line: &str) -> Option<Marker<'_>> {
    let (index, rest) = line.strip_prefix('[')?.split_once("] ")?;
    let before = index.parse::<usize>().ok()?.checked_sub(1)?;
    (!rest.contains(['[', '#'])).then_some(Marker::Index(before, rest))
}

fn columns(line: &str) -> Option<Marker<'_>> {
    let number = |word: &str| word.parse::<u32>().ok().map(|number| number as usize);
    let (first, last, is_wrapped) = if line.starts_with("[,") {
        let column = |word: &str| number(word.strip_prefix("[,")?.strip_suffix(']')?);
        let mut names = line.split_whitespace();
        (column(names.clone().next()?)?, column(names.next_back()?)?, false)
    } else {
        match line.trim_end_matches(':').split_whitespace().take(5).collect::<Vec<_>>()[..] {
            ["Column", only] => (number(only)?, number(only)?, true),
            ["Columns", first, "through" | "and", last] => (number(first)?, number(last)?, true),
            _ => return None,
        }
    };
    Some(Marker::Columns { before: first.checked_sub(1)?, width: last.checked_sub(first)? + 1, is_wrapped })
}
