//! Where the data starts, and which line above it names the columns.

use super::assignment::names_numbers;
use super::cell::{Kind, quoted};
use super::error::Error;
use super::frame::Frame;
use super::line::{Cells, Line, Separator};
use super::marker::series_name;
use super::names::{Meaning, Series, counts_from, is_sentence};
use super::notation::is_digits;
use super::options::{Goal, Options};
use super::table::EMPTY_CELL;

/// The names of a table's columns.
pub struct Header {
    pub names: Cells,
    /// Whether the first column holds a data frame's row names. Its own name is then empty, unless it was given one.
    pub has_row_names: bool,
    /// Whether the names may only be the words of a title, such as `Mass distribution` over two columns.
    pub may_be_title: bool,
}

impl Header {
    fn new(names: Cells, spaced: bool) -> Self {
        let text = names.iter().collect::<Vec<_>>().join(" ");
        let may_be_title = spaced && is_sentence(&text) && !names.iter().all(Meaning::is_known);
        Self { has_row_names: names.get(0).is_empty(), may_be_title, names }
    }

    /// The header of a data frame, whose row names are called `index`.
    fn of_frame(index: &str, names: &Cells) -> Self {
        Self {
            names: std::iter::once(index).chain(names.iter()).collect(),
            has_row_names: true,
            may_be_title: false,
        }
    }
}

/// Removes the titles and the header from the first lines of a file, and returns the header.
pub fn take(
    lines: &mut Vec<Line>,
    options: &Options,
    goal: Goal,
    separator: Option<Separator>,
    notes: &mut Vec<String>,
) -> Result<Option<Header>, Error> {
    if options.header == Some(false) {
        return Ok(None);
    }
    // Between spaces, the words of a title look like names.
    let spaced = separator == Some(Separator::Space);
    if let Some(header) = take_series_foot(lines) {
        return Ok(Some(header));
    }
    drop_empty_cells_above_words(lines);
    let mut start = data_start(lines, separator);
    if is_units(lines, start) {
        notes.push(format!(
            "line {} was taken for units; pass --header no if it is data",
            lines.remove(start).number
        ));
        start = data_start(lines, separator);
    }
    if goal == Goal::Points {
        start = first_point(lines, start, spaced || options.header == Some(true));
    }
    let mut above: Vec<Line> = lines.drain(..start).filter(|line| !line.is_blank()).collect();
    let rows: Vec<&Cells> = lines.iter().filter(|line| line.is_data()).map(|line| &line.cells).collect();
    // Where every label starts like a comment, the last of those shows the width.
    let last_width = || Some(above.last()?.uncommented.as_ref()?.len());
    let width = rows.iter().map(|cells| cells.len()).max().or_else(last_width).unwrap_or(0);
    let frame = Frame::new(lines);
    let index = take_index_name(&mut above, &frame, spaced);
    let best_fit = choose(&above, width, spaced);
    let framed = frame.header_among(&above, best_fit, separator, options, notes)?;
    let is_one_name = |&at: &usize| {
        goal == Goal::Points && width == 2 && above[at].is_words() && above[at].cells.len() == 1
    };
    let chosen = framed.or(best_fit).or(above.len().checked_sub(1).filter(is_one_name));
    if chosen.is_none() && options.header.is_none() {
        frame.refuse_quoted_row_numbers(options)?;
    }
    if let (true, None, Some(line), Some(first)) = (spaced, chosen, above.last(), rows.first()) {
        refuse_names_with_spaces(line, first, width)?;
    }

    let has_written_header = chosen.is_some_and(|at| !above[at].is_comment && above[at].cells.len() > 1);
    let first_row_is_header = !has_written_header
        && framed.is_none()
        && is_header_of_numbers(lines, options, chosen.is_some(), notes)?;
    let mut has_row_names = framed.is_some();
    let header = if first_row_is_header {
        has_row_names = Frame::new(&lines[1..]).is_headed_by(&lines[0]);
        Some(lines.remove(0))
    } else if let Some(at) = chosen {
        // Under the header, a line of words gives units. A word alone is a row that lacks its entries.
        let (words, rest): (Vec<_>, Vec<_>) =
            above.drain(at + 1..).partition(|line| !line.is_comment && line.cells.len() > 1);
        for line in words {
            notes.push(format!("line {} has no entries and was skipped", line.number));
        }
        lines.splice(..0, rest);
        if width == 1
            && lines
                .iter()
                .find(|line| !line.is_comment)
                .is_some_and(|first| first.number > above[at].number + 1)
        {
            notes.push(format!("line {} is not counted as an entry of the column", above[at].number + 1));
        }
        above.pop()
    } else {
        lines.splice(..0, above.extract_if(.., |line| line.is_comment));
        None
    };
    let header = header.map(|line| {
        if has_row_names { Header::of_frame(&index, &line.cells) } else { Header::new(line.cells, spaced) }
    });
    let has_number =
        |cells: &Cells| cells.iter().flat_map(str::split_whitespace).any(|w| Kind::of(w) == Kind::Number);
    for line in above.iter().filter(|line| !line.is_comment && has_number(&line.cells)) {
        notes.push(format!("line {} was taken for a title; pass --header no if it is data", line.number));
    }
    // Under another line of words, it may be the first sample.
    let is_second = goal == Goal::Points && width == 1 && above.iter().any(Line::is_data);
    if let Some(name) = header
        .as_ref()
        .map(|header| &header.names)
        .filter(|names| names.len() == 1 && (is_second || has_number(names)))
    {
        notes.push(format!("{} was taken for a header; pass --header no if it is data", quoted(name.get(0))));
    }
    Ok(header)
}

/// A printed frame has the name of its row names, if they have one, on a line of its own under the header.
fn take_index_name(above: &mut Vec<Line>, frame: &Frame, spaced: bool) -> String {
    let follows_header = spaced && matches!(&above[..], [.., header, _] if frame.is_headed_by(header));
    let line = above.pop_if(|line| follows_header && line.is_data() && !line.is_indented());
    line.map(|line| line.text).unwrap_or_default()
}

/// A printed series has its name at its foot, and that of its row names, if any, above them.
fn take_series_foot(lines: &mut Vec<Line>) -> Option<Header> {
    let foot = lines.iter().rposition(Line::is_data)?;
    let name = std::iter::once(series_name(&lines[foot].text)?).collect();
    lines.truncate(foot);
    lines.retain(Line::is_data);
    let index = lines.first().is_some_and(Line::is_words).then(|| lines.remove(0).text);
    Some(Header::of_frame(&index.unwrap_or_default(), &name))
}

/// An empty cell is a missing entry under a column's name, but only a gap above it.
fn drop_empty_cells_above_words(lines: &mut Vec<Line>) {
    let preamble = lines.iter().take_while(|line| line.is_comment || !line.cells.kinds().any(Kind::is_entry));
    let last_words = preamble.filter(|line| line.is_words()).last().map_or(0, |line| line.number);
    lines.retain(|line| line.number >= last_words || line.fault.as_deref() != Some(EMPTY_CELL));
}

/// Whether the line at `at` stands under a header, and has units such as `-`, `1`, `1/m` and `m^2` over numbers.
fn is_units(lines: &[Line], at: usize) -> bool {
    let is_filled = |line: &&Line| line.is_data();
    let above = lines[..at].iter().rfind(is_filled);
    let mut rest = lines[at..].iter().filter(is_filled);
    let (Some(header), Some(line), Some(row)) = (above, rest.next(), rest.next()) else { return false };
    let cells = line.cells.iter().zip(row.cells.kinds()).filter(|&(_, kind)| kind == Kind::Number);
    let is_unit = |cell: &&str| Kind::of(cell.strip_prefix("1/").unwrap_or(cell)) == Kind::Text;
    let (units, others): (Vec<_>, Vec<_>) = cells.map(|(cell, _)| cell).partition(is_unit);
    let is_no_unit =
        |cell: &&str| ["", "1", "-", "–", "—", "%"].contains(&cell.trim_matches(['[', ']', '(', ')']));
    // Dashes alone may be a row of missing values, unless the label that a row would have is missing too.
    let lacks_label = line.cells.get(0).is_empty() && Kind::of(row.cells.get(0)) == Kind::Text;
    header.is_words()
        && header.cells.len() + 1 >= line.cells.len()
        && others.iter().all(is_no_unit)
        && units.len() + usize::from(lacks_label) > others.iter().filter(|&&cell| cell == "1").count()
}

/// The first line with entries. Among rows of many numbers, a title such as "Run 5 of 12" is not one.
fn data_start(lines: &[Line], separator: Option<Separator>) -> usize {
    let filled = |line: &Line| line.cells.kinds().filter(|&kind| kind != Kind::Empty).collect::<Vec<_>>();
    let has_pair = |kinds: &[Kind]| kinds.windows(2).any(|pair| pair[0].is_entry() && pair[1].is_entry());
    let is_named =
        |line: &Line| line.name.is_some() || separator.is_some_and(|between| names_numbers(line, between));
    let mut with_entries = (lines.iter().enumerate())
        .filter(|(_, line)| !line.is_comment)
        .map(|(at, line)| (at, line.fault.is_some() || is_named(line), filled(line)))
        .filter(|(_, is_row, kinds)| *is_row || kinds.iter().any(|kind| kind.is_entry()));
    // A few lines are enough to show whether rows have several numbers.
    let sample: Vec<_> = with_entries.clone().take(9).collect();
    let is_wide = 2 * sample.iter().filter(|(_, _, kinds)| has_pair(kinds)).count() >= sample.len();
    let first =
        with_entries.find(|(_, is_row, kinds)| *is_row || !is_wide || has_pair(kinds) || kinds[0].is_entry());
    first.map_or(lines.len(), |(at, ..)| at)
}

/// A line above `start` that is as wide and has a number is a bad point, and no title. The top line may be spared.
fn first_point(lines: &[Line], mut start: usize, spares_top: bool) -> usize {
    let top = lines.iter().position(Line::is_data).filter(|_| spares_top);
    let width = lines.get(start).map(|line| line.cells.len());
    while let Some(at) = lines[..start].iter().rposition(Line::is_data)
        && Some(at) != top
        && Some(lines[at].cells.len()) == width
        && lines[at].cells.kinds().any(|kind| matches!(kind, Kind::Number | Kind::NotFinite))
    {
        start = at;
    }
    start
}

/// Which of the lines above the data is its header: the one with numbered names, or else the best fit.
fn choose(above: &[Line], width: usize, spaced: bool) -> Option<usize> {
    let merit = |at: usize| {
        let Line { cells, is_comment, .. } = &above[at];
        // R and pandas leave out the name of the label column.
        let fits = |series: Series| {
            !spaced || (series.is_unbroken() && [cells.len(), cells.len() + 1].contains(&width))
        };
        let is_series = Series::find(cells.iter()).is_some_and(fits);
        if *is_comment {
            // A comment may be anything, such as a row that was switched off.
            let is_words = !cells.kinds().any(Kind::is_entry);
            let is_row = |line: &Line| {
                line.is_comment && line.cells.len() == width && line.cells.kinds().any(Kind::is_entry)
            };
            let is_last = above[at + 1..].iter().all(|line| is_series && is_row(line));
            let fits = cells.len() == width && is_words && is_last && width > 1;
            return fits.then_some((is_series, false, 0, false));
        }
        let names = cells.iter().filter(|name| !name.is_empty()).count();
        let is_known = cells.len() > 1 && cells.iter().all(Meaning::is_known);
        (is_series || cells.len() == width || (!spaced && cells.len() > 1))
            .then_some((is_series, true, names, is_known))
    };
    let candidates = (0..above.len()).filter_map(|at| Some((merit(at)?, at)));
    // Of two full lines the upper has the names and the lower the units, unless only the lower has names that are
    // known. Over one column, a title comes first.
    let best = if width > 1 { candidates.rev().max_by_key(|c| c.0) } else { candidates.max_by_key(|c| c.0) };
    best.map(|(_, at)| at)
}

/// In `cell id m0 m1` over three numbers, the names say that one is no entry, but do not line up to say which.
fn refuse_names_with_spaces(line: &Line, first_row: &Cells, width: usize) -> Result<(), Error> {
    let entries = first_row.kinds().filter(|kind| kind.is_entry()).count();
    match Series::find(line.cells.iter()) {
        Some(series)
            if series.is_unbroken() && line.cells.len() > width && series.members.len() < entries =>
        {
            Err(Error::at(
                line.number,
                "the header has more words than the rows have cells: quote any name that has a space",
            ))
        }
        _ => Ok(()),
    }
}

/// Whether the first row is a header after all: a data frame numbers its columns 0, 1, 2.
fn is_header_of_numbers(
    lines: &[Line],
    options: &Options,
    has_other: bool,
    notes: &mut Vec<String>,
) -> Result<bool, Error> {
    let rows = lines.iter().filter(|line| line.is_data());
    let Some(first) = lines.first().filter(|first| first.name.is_none() && rows.clone().count() > 1) else {
        return Ok(false);
    };
    let cells = &first.cells;
    let has_corner = matches!(Kind::of(cells.get(0)), Kind::Empty | Kind::Text);
    let numbers = cells.iter().skip(usize::from(has_corner));
    let is_whole = numbers.clone().all(is_digits) && !cells.is_empty();
    let is_numbered = is_whole && counts_from(0, numbers.clone());
    if options.header == Some(true) {
        return Ok(is_numbered || !has_other);
    }
    let frame = Frame::new(&lines[1..]);
    if (is_numbered && (cells.get(0).is_empty() || frame.is_headed_by(first)))
        || (is_whole && frame.is_lined_up_under(first))
    {
        return Ok(true);
    }
    if !is_numbered || rows.clone().any(|row| row.cells.len() > cells.len()) {
        return Ok(false);
    }
    if numbers.count() > 2 {
        let message = "0, 1, 2, … may number the columns or be a problem: pass --header yes or --header no";
        return Err(Error::at(first.number, message));
    }
    // Much data starts with 0, or with 0 and 1.
    if first.number == 1 && first.text.starts_with('0') {
        notes.push(
            "line 1 was read as data; pass --header yes if it numbers the columns, as pandas does".into(),
        );
    }
    Ok(false)
}
