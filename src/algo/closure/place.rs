//! A place as a kernel sees it.

use crate::scalar::{Arithmetic, Floating, Twofold, Wide};

/// A double-double of any size.
pub(crate) type Long = Wide<Twofold<f64>>;

/// Below this power of two, u − ln(1 + u) is summed as a series. Above it, the difference keeps 80 of a double-double's bits.
const SERIES_EXPONENT: i64 = -10;

/// The series then gains ten bits with each term, and so has those 80 bits after this power of u.
const LAST_POWER: i32 = 10;

/// The distances of a kernel's node and of a place from the ends. Only an interval has the second of each pair. On the line, the first is the
/// number itself.
pub(crate) struct Place {
    pub node: [Long; 2],
    pub at: [Long; 2],
    /// `at[0] − node[0]`, which is subtracted before it is rounded. A narrow kernel needs all its digits.
    pub offset: Long,
}

impl Place {
    /// `ln r` and `r − 1 − ln r`, for the ratio `r = at/node` of two positive distances on one `side`. Each has its own digits.
    pub(super) fn log_ratio(&self, side: usize) -> [Long; 2] {
        let offset = if side == 0 { self.offset.clone() } else { self.offset.negated() };
        let u = offset / &self.node[side];
        if u.int(1).shifted(SERIES_EXPONENT).below(&u.absolute()) {
            let log = Long::from(self.at[side].over(&self.node[side]).logarithm());
            let deficit = u - &log;
            return [log, deficit];
        }
        let series = (2..=LAST_POWER).rev().fold(u.int(0), |sum, k| u.int(k).inverse() - sum * &u);
        let deficit = series * u.squared();
        [u - &deficit, deficit]
    }
}
