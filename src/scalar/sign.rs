//! A sign that may be unknown.

/// The sign of a computed value, as far as its error bound can tell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sign {
    Negative,
    Zero,
    Positive,
    Unsure,
}
