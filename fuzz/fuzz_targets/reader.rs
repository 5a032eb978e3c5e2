//! Any bytes give rows in the order of their lines, or an error that says something, and never a panic.

#![no_main]

#[path = "../../src/bin/bincp/read/mod.rs"]
mod read;

use libfuzzer_sys::fuzz_target;
use read::{Mark, Options, Reader, Separator};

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
        _ => {}
    }
    options
}

fuzz_target!(|input: &[u8]| {
    let Some((&choice, file)) = input.split_first() else { return };
    let mut reader = match Reader::new(file, &options(choice)) {
        Ok(reader) => reader,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let mut line = 1;
    for row in reader.by_ref().flatten() {
        assert!(row.line >= line && row.line <= file.len() as u64);
        // A byte of Windows-1252 takes up to three of UTF-8, and each cell has an end.
        assert!(row.bytes() <= 8 * file.len());
        match row.entries() {
            Ok(entries) => assert!(entries.len() <= bincp::limits::MAX_ORDER + 1),
            Err(message) => assert!(!message.is_empty() && !message.contains('\n')),
        }
        line = row.line;
    }
    assert!(reader.next().is_none());
    assert!(reader.take_notes().iter().all(|note| !note.contains('\n')));
});
