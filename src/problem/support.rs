//! Where the nodes of a measure may lie.

use crate::error::Error;
use crate::hankel::Ends;
use crate::scalar::{Number, Sign};

/// An interval, a half-line or the whole line. The default is `[0, ∞)`.
///
/// ```
/// use bincp::Support;
///
/// assert_eq!(Support::interval(0, f64::INFINITY)?, Support::half_line());
/// assert!(Support::interval(f64::NEG_INFINITY, 2)?.lower().is_none());
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Support(pub(crate) Ends<Number>);

impl Support {
    /// `[lower, upper]`, with the ends taken exactly. Either may be an infinity.
    ///
    /// ```
    /// use bincp::Support;
    ///
    /// assert_eq!(Support::interval(0, f64::INFINITY)?, Support::half_line());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::BadSupport`] unless `lower < upper`, and [`Error::ExponentTooLarge`] for a number past the
    /// [limit](crate::limits::MAX_EXPONENT).
    pub fn interval(lower: impl Into<Number>, upper: impl Into<Number>) -> Result<Self, Error> {
        let lower = lower.into();
        let upper = upper.into();
        lower.check_size().and(upper.check_size())?;
        if lower.partial_cmp(&upper) != Some(std::cmp::Ordering::Less) {
            return Err(Error::BadSupport);
        }
        let [lower, upper] = [lower, upper].map(|end| end.is_finite().then(|| end.into_exact()));
        Ok(Self(Ends { lower, upper }))
    }

    /// `[0, ∞)`: sizes, volumes, and the slopes of a tensor's vectors.
    #[inline]
    pub fn half_line() -> Self {
        Self(Ends { lower: Some(0.into()), upper: None })
    }

    /// The whole line: velocities.
    pub fn line() -> Self {
        Self(Ends { lower: None, upper: None })
    }

    /// The lower end, unless it is infinite.
    pub fn lower(&self) -> Option<&Number> {
        self.0.lower.as_ref()
    }

    /// The upper end, unless it is infinite.
    pub fn upper(&self) -> Option<&Number> {
        self.0.upper.as_ref()
    }

    /// The lower end for `side` 0, and the upper for 1. It may be infinite.
    pub(crate) fn end(&self, side: usize) -> Number {
        [self.lower(), self.upper()][side].cloned().unwrap_or([f64::NEG_INFINITY, f64::INFINITY][side].into())
    }

    /// The support of `x − origin`.
    pub(crate) fn less(&self, origin: &Number) -> Self {
        Self(self.0.map(|end| end.minus(origin).into_exact()))
    }

    /// The support with each finite end moved outward by `distance`, or inward if that is negative.
    pub(crate) fn widened(&self, distance: &Number) -> Self {
        let lower = self.lower().map(|end| end.minus(distance).into_exact());
        let upper = self.upper().map(|end| end.plus(distance).into_exact());
        Self(Ends { lower, upper })
    }

    pub(crate) fn contains(&self, x: &Number) -> bool {
        self.lower().is_none_or(|end| end <= x) && self.upper().is_none_or(|end| x <= end)
    }

    /// The point of the support that is nearest to `x`.
    pub(crate) fn nearest<'a>(&'a self, x: &'a Number) -> &'a Number {
        self.lower().filter(|end| x < *end).or(self.upper().filter(|end| *end < x)).unwrap_or(x)
    }

    /// Makes each node that is an end, as `round` rounds it, that end exactly.
    pub(crate) fn restore_ends(&self, nodes: &mut [Number], round: impl Fn(&Number) -> Number) {
        let rounded = self.0.map(round);
        for node in nodes {
            if let Some((end, _)) = self.0.iter().zip(rounded.iter()).find(|(_, rounded)| *rounded == node) {
                node.clone_from(end);
            }
        }
    }

    /// Whether there are nodes of both signs, so that an odd moment can cancel.
    #[inline]
    pub(crate) fn straddles_zero(&self) -> bool {
        self.lower().is_none_or(|end| end.sign() == Sign::Negative)
            && self.upper().is_none_or(|end| end.sign() == Sign::Positive)
    }
}

impl Default for Support {
    #[inline]
    fn default() -> Self {
        Self::half_line()
    }
}
