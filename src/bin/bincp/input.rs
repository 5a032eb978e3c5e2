//! Where the problems come from: the arguments, a file, or standard input.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use bincp::Number;
use bincp::limits::MAX_COVARIANCE;

use crate::args::{Common, Errors};
use crate::escape::printable;
use crate::progress::Bar;
use crate::read::{self, Exposures, Mark, Points, Reader, Row, Trials};

type Bytes = Box<dyn Read + Send>;

/// Rows, or the points or the trials of one problem.
pub struct Input<R> {
    reader: R,
    take_notes: fn(&mut R) -> Vec<String>,
    /// What precedes a message about the input as a whole.
    prefix: String,
    bar: Bar,
}

/// With a column of `errors`, the entries come with their error bars.
pub fn rows(args: &Common, errors: Option<&Errors>, bar: &Bar) -> Result<Input<Reader<'static>>, String> {
    let mut options = args.file.options();
    if let (Some(Errors::Listed(errors)), Some(column)) = (errors, &options.column)
        && let [error] = &errors[..]
        && column.parse::<usize>().is_ok()
        && error.to_string().parse::<usize>().is_ok()
        && error.is_exact()
    {
        return Err(format!(
            "--errors {error} could be a column or a standard error: pass the column's name, or write {error}.0"
        ));
    } else if let Some(Errors::Column(name)) = errors {
        if options.column.is_none() {
            return Err(format!(
                "--errors {:?} names a column, so --column must name that of the entries",
                printable(name)
            ));
        }
        options.errors = Some(name.clone());
    }
    Input::open(args, options, bar, Reader::new, Reader::take_notes)
}

pub fn points(args: &Common, bar: &Bar) -> Result<Input<Points<'static>>, String> {
    Input::open(args, args.file.options(), bar, Points::new, Points::take_notes)
}

pub fn trials(args: &Common, bar: &Bar) -> Result<Input<Trials<'static>>, String> {
    Input::open(args, args.file.options(), bar, Trials::new, Trials::take_notes)
}

pub fn exposures(args: &Common, bar: &Bar) -> Result<Input<Exposures<'static>>, String> {
    Input::open(args, args.file.options(), bar, Exposures::new, Exposures::take_notes)
}

/// The rows of a covariance matrix, and one too many if it is past the limit.
pub fn matrix(path: &Path, args: &Common) -> Result<Vec<Vec<Number>>, String> {
    let read::Options { decimal, encoding, .. } = args.file.options();
    let read = |decimal| {
        let file = File::open(path).map_err(|error| error.to_string())?;
        let options = read::Options { decimal, encoding, ..Default::default() };
        let rows = Reader::new(file, &options).map_err(|error| error.to_string())?;
        let entries = |row: Result<Row, read::Error>| {
            let row = row.map_err(|error| error.to_string())?;
            row.entries().map_err(|why| format!("line {}: {why}", row.line))
        };
        rows.take(MAX_COVARIANCE + 1).map(entries).collect::<Result<_, String>>()
    };
    // A matrix is no column, so a comma between two whole numbers separates them.
    let rows = read(decimal).or_else(|error| read(decimal.or(Some(Mark::Point))).map_err(|_| error));
    rows.map_err(|error| format!("{}: {error}", printable(&path.to_string_lossy())))
}

impl<R> Input<R> {
    fn open(
        args: &Common,
        mut options: read::Options,
        bar: &Bar,
        start: fn(Bytes, &read::Options) -> Result<R, read::Error>,
        take_notes: fn(&mut R) -> Vec<String>,
    ) -> Result<Self, String> {
        let (prefix, bytes): (String, Bytes) = match &args.file.file {
            _ if !args.entries.is_empty() => {
                // Every argument is an entry, so a word among them is a mistake and not a label.
                options = read::Options { labels: Some(Vec::new()), header: Some(false), ..options };
                (String::new(), Box::new(Cursor::new(join(&args.entries)?)))
            }
            Some(path) if path != Path::new("-") => {
                let prefix = format!("{}: ", printable(&path.to_string_lossy()));
                let file = File::open(path).map_err(|error| format!("{prefix}{error}"))?;
                let length = file.metadata().ok().filter(|about| about.is_file()).map(|about| about.len());
                (prefix, Box::new(bar.measure(file, length)))
            }
            _ => {
                if io::stdin().is_terminal() {
                    bar.note("reading standard input; end with Ctrl-D");
                }
                ("standard input: ".into(), Box::new(io::stdin()))
            }
        };
        let reader = start(bytes, &options).map_err(|error| format!("{prefix}{error}"))?;
        Ok(Self { reader, take_notes, prefix, bar: bar.clone() })
    }
}

impl<T, R: Iterator<Item = Result<T, read::Error>>> Iterator for Input<R> {
    type Item = Result<T, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.reader.next();
        for note in (self.take_notes)(&mut self.reader) {
            self.bar.note(&format!("{}{note}", self.prefix));
        }
        row.map(|row| row.map_err(|error| format!("{}{error}", self.prefix)))
    }
}

/// The arguments as one line of text.
fn join(entries: &[String]) -> Result<String, String> {
    if let [first, ..] = entries
        && first.parse::<bincp::Number>().is_err()
        && Path::new(first).is_file()
    {
        return Err(format!("to read a file, pass --file {}", printable(first)));
    }
    // In a line of text, `nodes=2` would name the list and be its first entry.
    let is_setting = |entry: &&String| {
        entry.split_once(['=', ':']).is_some_and(|(_, value)| value.parse::<bincp::Number>().is_ok())
    };
    if let Some(setting) = entries.iter().find(is_setting) {
        return Err(format!("{setting:?} is not a number: a flag starts with --"));
    }
    // These would vanish there, or hide what follows them.
    let vanishes = |entry: &String| entry.trim().is_empty() || entry.trim().starts_with(['#', '%', '!', '/']);
    match entries.iter().position(vanishes) {
        Some(k) => Err(format!("entry {k}, {:?}, is not a number", entries[k])),
        None => Ok(entries.join(" ")),
    }
}
