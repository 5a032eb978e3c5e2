//! Bytes to text: encodings, line ends, and files that are not text at all.

use std::io::{BufRead, BufReader, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::error::Error;

/// Room for the highest order with 65,000 digits in every entry, and far below a 2 GB address space.
pub const MAX_ROW_BYTES: usize = 256 << 20;
/// How much of a file is looked at to tell its kind.
const OPENING_BYTES: u64 = 16 << 10;

const BINARY_FORMATS: [(&[u8], &str); 7] = [
    (b"PK\x03\x04", "a workbook or a zip archive: save the sheet as CSV"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook: save the sheet as CSV"),
    (b"\x1f\x8b", "compressed with gzip: pipe it through `gunzip -c`"),
    (b"\x93NUMPY", "a NumPy array: write it with `numpy.savetxt`"),
    (b"\x89HDF", "an HDF5 file: export the table as CSV"),
    (b"PAR1\x15", "a Parquet file: export the table as CSV"),
    (b"\xff\xfe\0\0", "UTF-32 text: save it as UTF-8"),
];

/// A stream of bytes that agrees with ASCII, and knows which line it has reached.
pub struct Text<'a> {
    bytes: Box<dyn BufRead + Send + 'a>,
    opening: String,
    line: u64,
    after_return: bool,
}

impl<'a> Text<'a> {
    pub fn new(source: impl Read + Send + 'a, encoding: Option<&'static Encoding>) -> Result<Self, Error> {
        let (raw, source) = peek(source)?;
        if let Some((_, what)) = BINARY_FORMATS.iter().find(|(magic, _)| raw.starts_with(magic)) {
            return Err(Error::new(format!("the file is {what}")));
        }
        let is_marked = Encoding::for_bom(&raw).is_some();
        let decoder = DecodeReaderBytesBuilder::new()
            .encoding(encoding.or_else(|| unmarked_utf16(&raw)).filter(|_| !is_marked))
            .bom_override(true)
            .strip_bom(true)
            .utf8_passthru(true)
            .build(source);
        let (opening, decoder) = peek(decoder)?;
        // Text may have a stray control character, such as a padding NUL, but not one byte in ten.
        let controls = opening.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
        if controls > 2 + opening.len() / 10 {
            return Err(Error::new("the file is binary, not text"));
        }
        let opening = String::from_utf8_lossy(&opening).replace("\r\n", "\n").replace('\r', "\n");
        let bytes = Box::new(BufReader::with_capacity(1 << 16, decoder));
        Ok(Self { bytes, opening, line: 1, after_return: false })
    }

    /// The first few thousand characters, with `\n` for every line end.
    pub fn opening(&self) -> &str {
        &self.opening
    }

    /// The line of the next byte, from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// The next line, as [`decode`] gives it.
    pub fn read_line(&mut self) -> Result<Option<(String, bool)>, Error> {
        let mut bytes = Vec::new();
        Ok((self.read_until(&mut bytes, |_| false)?.is_some() || !bytes.is_empty()).then(|| decode(bytes)))
    }

    /// Appends bytes to `into` up to the first that is a line end or that `stops`, and returns that byte.
    /// Every kind of line end comes back as `\n`.
    pub fn read_until(
        &mut self,
        into: &mut Vec<u8>,
        stops: impl Fn(u8) -> bool,
    ) -> Result<Option<u8>, Error> {
        loop {
            let buffer = self.bytes.fill_buf()?;
            let Some(&first) = buffer.first() else { return Ok(None) };
            if std::mem::take(&mut self.after_return) && first == b'\n' {
                self.bytes.consume(1);
                continue;
            }
            let end = buffer.iter().position(|&byte| byte == b'\n' || byte == b'\r' || stops(byte));
            let length = end.unwrap_or(buffer.len());
            if into.len() + length > MAX_ROW_BYTES {
                let limit = MAX_ROW_BYTES >> 20;
                return Err(Error::at(self.line, format!("the row is longer than the limit of {limit} MiB")));
            }
            into.extend_from_slice(&buffer[..length]);
            let stop = end.map(|end| buffer[end]);
            self.bytes.consume(length + usize::from(stop.is_some()));
            match stop {
                Some(byte @ (b'\n' | b'\r')) => {
                    self.line += 1;
                    self.after_return = byte == b'\r';
                    return Ok(Some(b'\n'));
                }
                Some(byte) => return Ok(Some(byte)),
                None => {}
            }
        }
    }
}

/// The bytes as UTF-8, or else as Windows-1252; and whether that guess was needed.
pub fn decode(bytes: Vec<u8>) -> (String, bool) {
    match String::from_utf8(bytes) {
        Ok(text) => (text, false),
        Err(error) => (WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), true),
    }
}

/// The opening bytes of `source`, and a reader that still starts with them.
fn peek<R: Read>(mut source: R) -> Result<(Vec<u8>, impl Read + use<R>), Error> {
    let mut opening = Vec::new();
    let length = source.by_ref().take(OPENING_BYTES).read_to_end(&mut opening)? as u64;
    // A terminal reports its end only once, so a source that has ended is not asked again.
    let rest = source.take(if length < OPENING_BYTES { 0 } else { u64::MAX });
    Ok((opening.clone(), Cursor::new(opening).chain(rest)))
}

/// In UTF-16, digits and separators have a zero in every second byte.
fn unmarked_utf16(opening: &[u8]) -> Option<&'static Encoding> {
    let zeros = |start| opening.iter().skip(start).step_by(2).filter(|&&byte| byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > opening.len() / 4 => Some(UTF_16LE),
        (even, 0) if even > opening.len() / 4 => Some(UTF_16BE),
        _ => None,
    }
}
