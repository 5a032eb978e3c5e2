//! Where the problems come from: the arguments, a file, or standard input.

use std::fs::File;
use std::io::{self, Cursor, IsTerminal, Read};
use std::path::Path;

use crate::args::Common;
use crate::escape::printable;
use crate::progress::Bar;
use crate::read::{self, Reader, Row};

pub struct Input {
    reader: Reader<'static>,
    /// What precedes a message about the input as a whole.
    prefix: String,
    bar: Bar,
}

impl Input {
    pub fn open(args: &Common, bar: &Bar) -> Result<Self, String> {
        let mut options = args.file.options();
        let (prefix, bytes): (String, Box<dyn Read + Send>) = match &args.file.file {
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
                    bar.note("reading one problem a line; end with Ctrl-D");
                }
                ("standard input: ".into(), Box::new(io::stdin()))
            }
        };
        let reader = Reader::new(bytes, &options).map_err(|error| format!("{prefix}{error}"))?;
        Ok(Self { reader, prefix, bar: bar.clone() })
    }
}

impl Iterator for Input {
    type Item = Result<Row, String>;

    fn next(&mut self) -> Option<Self::Item> {
        let row = self.reader.next();
        for note in self.reader.take_notes() {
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
    // In a line of text these would vanish, or hide what follows them.
    let vanishes = |entry: &String| entry.trim().is_empty() || entry.trim().starts_with(['#', '%', '!', '/']);
    match entries.iter().position(vanishes) {
        Some(k) => Err(format!("entry {k}, {:?}, is not a number", entries[k])),
        None => Ok(entries.join(" ")),
    }
}
