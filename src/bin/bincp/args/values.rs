//! The values that flags take, and their parsers.

use bincp::limits::{MAX_BITS, MAX_DIGITS, MAX_NODES};
use bincp::{BinaryTensor, Number, Rank, Support};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use encoding_rs::Encoding;

use crate::read::Separator;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Precision {
    Auto,
    Double,
    DoubleDouble,
    Bits(u32),
}

#[derive(Clone)]
pub enum Errors {
    Listed(Vec<Number>),
    Column(String),
}

#[derive(Clone)]
pub enum Tolerance {
    Relative(Number),
    Printed,
}

pub const SEPARATORS: [(&str, Separator); 5] = [
    ("comma", Separator::Comma),
    ("semicolon", Separator::Semicolon),
    ("tab", Separator::Tab),
    ("space", Separator::Space),
    ("bar", Separator::Bar),
];

/// A parser for words that stand for values of a type that is not ours to derive `ValueEnum` for.
pub fn one_of<T: Clone + Send + Sync>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices.iter().find(|choice| choice.0 == word).map(|choice| choice.1.clone()).ok_or("no such choice")
    })
}

pub fn nodes(text: &str) -> Result<usize, bincp::Error> {
    text.parse()
        .ok()
        .filter(|nodes| (1..=MAX_NODES).contains(nodes))
        .ok_or(bincp::Error::BadNodes { least: 1 })
}

pub fn rank(text: &str) -> Result<usize, bincp::Error> {
    text.parse().ok().filter(|&rank| rank > 0).ok_or(bincp::Error::BadRank)
}

pub fn fit_rank(text: &str) -> Result<Rank, &'static str> {
    match &*text.to_lowercase() {
        "aic" => Ok(Rank::Aic),
        "bic" => Ok(Rank::Bic),
        number => rank(number).map(Rank::AtMost).map_err(|_| "give a rank of at least 1, aic or bic"),
    }
}

pub fn errors(text: &str) -> Result<Errors, String> {
    let error = |item: &str| match item.parse::<Number>() {
        Ok(error) if error > 0.into() => Ok(error),
        Ok(_) => Err(format!("a standard error must be positive, not {}", item.trim())),
        Err(error) => Err(error.to_string()),
    };
    match text.split(',').map(error).collect() {
        Err(_) if text.starts_with(char::is_alphabetic) || text.starts_with('±') => {
            Ok(Errors::Column(text.into()))
        }
        listed => listed.map(Errors::Listed),
    }
}

pub fn level(text: &str) -> Result<Number, String> {
    let level: Number = text.parse().map_err(|error: bincp::Error| error.to_string())?;
    if (Number::from(0)..=1.into()).contains(&level) {
        Ok(level)
    } else {
        Err("a quantile is from 0 to 1".into())
    }
}

pub fn share(text: &str) -> Result<Number, bincp::Error> {
    let share: Number = text.parse()?;
    if (Number::from(0)..=1.into()).contains(&share) { Ok(share) } else { Err(bincp::Error::BadShare) }
}

pub fn support(text: &str) -> Result<Support, String> {
    let end = |text: &str| match text.trim().to_lowercase().replace('−', "-").as_str() {
        "inf" | "+inf" | "infinity" | "∞" => Ok(f64::INFINITY.into()),
        "-inf" | "-infinity" | "-∞" => Ok(f64::NEG_INFINITY.into()),
        _ => text.parse::<Number>(),
    };
    let text = text.trim();
    let inside = text.strip_prefix(['[', '(', '{']).and_then(|rest| rest.strip_suffix([']', ')', '}']));
    let (lower, upper) =
        inside.unwrap_or(text).split_once(',').ok_or("give both ends, as in 0,1 or -inf,inf")?;
    let is_finite = |end: &str| end.parse::<Number>().is_ok();
    if (text.starts_with('(') && is_finite(lower)) || (text.ends_with(')') && is_finite(upper)) {
        return Err("a support includes its finite ends: write it as in [0, 1] or [0, inf)".into());
    }
    end(lower).and_then(|lower| Support::interval(lower, end(upper)?)).map_err(|error| error.to_string())
}

pub fn tolerance(text: &str) -> Result<Tolerance, bincp::Error> {
    if text == "printed" {
        return Ok(Tolerance::Printed);
    }
    // The library is the judge of a tolerance, and is asked now so that a bad one is refused before any row.
    let tolerance: Number = text.parse()?;
    BinaryTensor::new([1, 1])?.with_tolerance(&tolerance).map(|_| Tolerance::Relative(tolerance))
}

pub fn digits(text: &str) -> Result<usize, bincp::Error> {
    text.parse().ok().filter(|digits| (1..=MAX_DIGITS).contains(digits)).ok_or(bincp::Error::BadDigits)
}

pub fn precision(text: &str) -> Result<Precision, String> {
    match (text, text.parse()) {
        ("auto", _) => Ok(Precision::Auto),
        ("f64", _) => Ok(Precision::Double),
        ("dd", _) => Ok(Precision::DoubleDouble),
        (_, Ok(bits @ f64::MANTISSA_DIGITS..=MAX_BITS)) => Ok(Precision::Bits(bits)),
        _ => Err(format!(
            "give auto, f64, dd, or from {} to the limit of {MAX_BITS} bits",
            f64::MANTISSA_DIGITS
        )),
    }
}

pub fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    // The names of Python, R and Windows that the web's list of encodings lacks.
    const ALIASES: [(&str, &str); 12] = [
        ("utf8sig", "utf-8"),
        ("utf8bom", "utf-8"),
        ("cp65001", "utf-8"),
        ("utf16", "utf-16"),
        ("utf16le", "utf-16le"),
        ("utf16be", "utf-16be"),
        ("macroman", "macintosh"),
        ("cp874", "windows-874"),
        ("cp932", "shift_jis"),
        ("cp936", "gbk"),
        ("cp949", "euc-kr"),
        ("cp950", "big5"),
    ];
    let bare = name.to_lowercase().replace(['-', '_', ' '], "");
    let alias = ALIASES.iter().find(|alias| alias.0 == bare).map_or(&*bare, |alias| alias.1);
    [name, &name.replace('_', "-"), alias]
        .iter()
        .find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()))
        .ok_or("no encoding has this name")
}
