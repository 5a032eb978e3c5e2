//! Any bytes give rows or points in the order of their lines, or an error that says something, and never a panic.

#![no_main]

#[path = "../../src/bin/bincp/read/mod.rs"]
mod read;

use libfuzzer_sys::fuzz_target;
use read::{Exposures, Mark, Options, Point, Points, Reader, Separator, Trials};

/// The first byte chooses the flags, so that most inputs have none.
fn options(choice: u8) -> Options {
    let mut options = Options::default();
    match choice {
        0 => options.column = Some("2".into()),
        1 => options.column = Some("value".into()),
        2 => options.labels = Some(vec!["1".into()]),
        3 => options.labels = Some(Vec::new()),
        4 | 5 => options.header = Some(choice == 4),
        6 => options.separator = Some(Separator::Space),
        7 => options.decimal = Some(Mark::Point),
        8 => options.decimal = Some(Mark::Comma),
        9 => options.encoding = Some(encoding_rs::SHIFT_JIS),
        10 => options.column = Some("2,1".into()),
        11 => (options.column, options.errors) = (Some("1".into()), Some("2".into())),
        _ => {}
    }
    options
}

fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_first() else { return };
    read_rows(file, &options(choice));
    read_points(file, &options(choice));
    if let Ok(trials) = Trials::new(file, &options(choice)) {
        assert!(trials.flatten().all(|(successes, trials)| successes <= trials));
    }
    if let Ok(exposures) = Exposures::new(file, &options(choice)) {
        assert!(exposures.flatten().all(|(_, exposure)| exposure.to_f64() >= 0.0));
    }
});

fn read_rows(file: &[u8], options: &Options) {
    let mut reader = match Reader::new(file, options) {
        Ok(reader) => reader,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let (rows, mut line): (Vec<_>, _) = (reader.by_ref().collect(), 1);
    assert!(!rows.is_empty(), "a file without a problem is an error");
    for row in rows.into_iter().flatten() {
        assert!(row.line >= line && row.line <= file.len() as u64);
        // A byte of Windows-1252 takes up to three of UTF-8, and each cell has an end. A namelist's `9*1.0` takes more.
        assert!(row.bytes() <= 8 * file.len() || file.contains(&b'*'));
        match row.entries() {
            Ok(entries) => assert!(entries.len() <= bincp::limits::MAX_ORDER + 1),
            Err(message) => assert!(!message.is_empty() && !message.contains('\n')),
        }
        assert!(!row.is_dense || row.tensor().err().is_none_or(|message| !message.is_empty()));
        line = row.line;
    }
    assert!(reader.next().is_none());
    assert!(reader.take_notes().iter().all(|note| !note.contains('\n')));
}

fn read_points(file: &[u8], options: &Options) {
    let mut points = match Points::new(file, options) {
        Ok(points) => points,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let items: Vec<_> = points.by_ref().collect();
    let (_, before_last) = items.split_last().expect("a file without points is an error");
    assert!(before_last.iter().all(Result::is_ok));
    let found: Vec<&Point> = items.iter().flatten().collect();
    assert!(found.is_sorted_by_key(|point| point.line));
    for Point { line, place, weight } in &found {
        assert!((1..=file.len() as u64).contains(line) && !place.to_f64().is_nan());
        assert_eq!(weight.is_some(), found[0].weight.is_some());
        assert!(weight.as_ref().is_none_or(|weight| weight.to_f64() >= 0.0));
    }
    assert!(points.next().is_none());
    assert!(points.take_notes().iter().all(|note| !note.contains('\n')));
}
