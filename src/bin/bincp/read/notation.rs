//! How programs write a number, and the same digits as the library reads them.

pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub fn unsigned(cell: &str) -> &str {
    cell.strip_prefix(['+', '-', '−']).unwrap_or(cell)
}

/// An integer, a fraction, or a decimal with a point.
pub fn is_plain(cell: &str) -> bool {
    let cell = unsigned(cell);
    if let Some((numerator, denominator)) = cell.split_once('/') {
        return is_digits(numerator) && is_digits(unsigned(denominator));
    }
    let (mantissa, exponent) = cell.split_once(['e', 'E', 'd', 'D']).unwrap_or((cell, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = whole.bytes().chain(fraction.bytes());
    digits.clone().next().is_some() && { digits }.all(|b| b.is_ascii_digit()) && is_digits(unsigned(exponent))
}

/// The cell as the library reads numbers, if it is one such as ``2.6`20.*^1``, `0.26+002` or `np.float64(26.0)`.
pub fn respell(cell: &str) -> Option<String> {
    if let Some(value) = scalar_value(cell) {
        return is_plain(value).then(|| value.to_owned());
    }
    let (mantissa, exponent) = cell.split_once("*^").or_else(|| bare_exponent(cell)).unwrap_or((cell, "0"));
    let (digits, precision) = mantissa.split_once('`').unwrap_or((mantissa, ""));
    let precision = precision.strip_prefix('`').unwrap_or(precision);
    let plain = (digits.len() < cell.len()).then(|| format!("{digits}e{exponent}"))?;
    (is_plain(&plain) && (precision.is_empty() || is_plain(precision))).then_some(plain)
}

/// Fortran drops the letter to make room for an exponent's third digit.
fn bare_exponent(cell: &str) -> Option<(&str, &str)> {
    let (mantissa, exponent) = cell.split_at_checked(cell.len().checked_sub(4)?)?;
    (is_digits(exponent.strip_prefix(['+', '-'])?) && mantissa.contains('.')).then_some((mantissa, exponent))
}

/// What stands inside `np.float64(…)` or `Decimal('…')`.
pub fn scalar_value(cell: &str) -> Option<&str> {
    let (name, value) = cell.strip_suffix(')')?.split_once('(')?;
    is_scalar_type(name.as_bytes()).then(|| value.trim_matches(['\'', '"']))
}

/// Whether Python prints this name around a single real number.
pub fn is_scalar_type(name: &[u8]) -> bool {
    match name.strip_prefix(b"np.").or(name.strip_prefix(b"numpy.")) {
        Some(name) => ["float", "int", "uint", "long"].iter().any(|kind| name.starts_with(kind.as_bytes())),
        None => matches!(name, b"Decimal" | b"mpf"),
    }
}

/// A decimal's digits and its exponent.
pub fn split_exponent(cell: &str) -> Option<(&str, i64)> {
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    is_plain(&format!("{digits}e0")).then_some((digits, exponent.parse::<i32>().ok()?.into()))
}
