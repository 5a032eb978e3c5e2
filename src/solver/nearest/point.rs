//! Kept entries that are those of one point, `w·xᵏ`. They need not be consecutive to determine it.
//!
//! They do if some polynomial in their powers is zero at x, and positive elsewhere on the support: its integral is zero, so no mass can
//! lie elsewhere. Take three places `i < j < k`, where tⁱ has one sign on the support. With `s = t/x`, `J = j − i` and `K = k − i`, such a
//! polynomial is tⁱ times
//!
//! | p(s) | if |
//! | --- | --- |
//! | `J·s^K − K·s^J + K − J` | K is even, or the support ends before the one negative root. If J and K are even, p is zero at −x too |
//! | `±(s^K − 1)` | x is an end. If K is even, no end may be further from 0 |

use crate::error::limits::MAX_BITS;
use crate::list::IntoVec;
use crate::problem::Data;
use crate::scalar::{Arithmetic, BigFloat, Floating, Number, Ratio, Sign, Wide, power_of_two};
use crate::solver::ladder::GUARD_BITS;

/// An end is tried this much further out. The root is simple, and a power of up to 2¹² loses 12 bits of a double, so an end that passes
/// is surely before it.
const ROOT_CLEARANCE: f64 = 1.0 + power_of_two(-32);

/// The nodes that the entries at these rising `places` leave to a measure, to so many `bits`. `None` unless they determine one point, or
/// one and its opposite.
pub(super) fn forced_nodes(data: &Data, places: &[usize], bits: u32) -> Option<Vec<Number>> {
    let &[first, .., last] = places else { return None };
    let has_zero = places.iter().any(|&k| data.entries[k].is_zero());
    if has_zero || !is_geometric(data, places) {
        return None;
    }
    let has_signs = |node: &Number| {
        let is_negative = |k: usize| k % 2 == 1 && node.sign() == Sign::Negative;
        places.iter().all(|&k| (data.entries[k].sign() == Sign::Negative) == is_negative(k))
    };
    let mut nodes = nodes_of_ratio(data, [first, last], bits);
    nodes.retain(has_signs);
    is_forced(data, places, nodes.first()?).then_some(nodes)
}

/// Whether the table has a polynomial for this `node` among the powers at these `places`.
fn is_forced(data: &Data, places: &[usize], node: &Number) -> bool {
    let ends = &data.support.0;
    let is_end = ends.iter().any(|end| end == node);
    if !data.support.straddles_zero() {
        return is_end || places.len() > 2;
    }
    let is_bounded = ends.iter().count() == 2;
    let is_even = |k: &usize| k.is_multiple_of(2);
    let Some(start) = places.iter().position(is_even) else { return false };
    let stop = places.iter().rposition(is_even).unwrap_or(start);
    let is_farthest = is_bounded && ends.iter().all(|end| end.to_ratio().size() <= node.to_ratio().size());
    let has_later_odd = !places[start..].iter().all(is_even);

    // An odd entry decides between x and −x, unless it is the top one and mass at infinity can make it up.
    let decides_sign = |k: &usize| !is_even(k) && (is_bounded || *k < data.order());
    let is_sign_sound = places.iter().all(is_even) || places.iter().any(decides_sign);
    let is_size_forced = stop - start >= 2 || stop > start && is_end && is_farthest;
    is_size_forced && is_sign_sound
        || is_end && has_later_odd
        || places
            .array_windows()
            .any(|&[i, j, k]| is_even(&i) && !is_even(&k) && ends_before_root(data, node, j - i, k - i))
}

/// Whether `J·s^K − K·s^J + K − J` is still positive at the end that lies across 0 from the `node`, for an odd K.
fn ends_before_root(data: &Data, node: &Number, lower_power: usize, upper_power: usize) -> bool {
    let across = if node.sign() == Sign::Positive { data.support.lower() } else { data.support.upper() };
    let Some(end) = across else { return false };
    let s = Wide::rounded(end, &0.0) / Wide::rounded(node, &0.0) * Wide::from(ROOT_CLEARANCE);
    let [j, k] = [lower_power, upper_power].map(|power| s.int(power as i32));
    let value = s.power(upper_power) * &j - s.power(lower_power) * &k + k - j;
    value.value > 0.0
}

/// Those of the two nodes with `|x|^(k−i) = |m[k]/m[i]|` that are in the support, to so many `bits`. Neither entry is zero.
pub(super) fn nodes_of_ratio(data: &Data, [i, k]: [usize; 2], bits: u32) -> Vec<Number> {
    let ratio = size_ratio(data, i, k);
    let size = Wide::rounded(&ratio.clone().into(), &BigFloat::zero(bits + GUARD_BITS)).root(k - i);
    let place = |node: Number| {
        let is_node = |end: &&Number| {
            end.sign() == node.sign()
                && are_equal(data, (end.to_ratio().size(), k - i), (ratio.clone(), 1), 2)
        };
        data.support.0.iter().find(is_node).cloned().or(Some(node).filter(|node| data.support.contains(node)))
    };
    [size.negated(), size].iter().map(Wide::to_number).filter_map(place).into_vec()
}

/// Whether `|m[j]|^(k−i) = |m[i]|^(k−j)·|m[k]|^(j−i)` at all the `places`. Each entry may err by the tolerance, and their exponents add up
/// to `2·(k − i)`.
///
/// Exact entries are compared with their neighbours, which keeps the powers short. Rounded ones are compared with the first and the last,
/// so that their errors do not add up.
fn is_geometric(data: &Data, places: &[usize]) -> bool {
    places.array_windows().all(|&[before, j, after]| {
        let [i, k] = if data.is_exact() { [before, after] } else { [places[0], places[places.len() - 1]] };
        are_equal(data, (size_ratio(data, i, j), k - j), (size_ratio(data, j, k), j - i), 2 * (k - i))
    })
}

/// `|m[k]/m[i]|`.
fn size_ratio(data: &Data, i: usize, k: usize) -> Ratio {
    (data.entries[k].to_ratio() / data.entries[i].to_ratio()).size()
}

/// Whether two powers, each a base and its exponent, are equal within so many `tolerances`. Exact ones that are too long to form count as
/// unequal.
fn are_equal(data: &Data, left: (Ratio, usize), right: (Ratio, usize), tolerances: usize) -> bool {
    if data.is_exact() {
        let power = |(base, exponent): (Ratio, usize)| {
            (base.height_bits() * exponent as u64 <= u64::from(MAX_BITS)).then(|| base.power(exponent))
        };
        return power(left).is_some_and(|left| Some(left) == power(right));
    }
    let like = BigFloat::zero(-data.tolerance.log2_size() as u32 + 2 * GUARD_BITS);
    let [left, right] =
        [left, right].map(|(base, exponent)| Wide::rounded(&base.into(), &like).power(exponent));
    let slack = left.int(1) + Wide::rounded(&data.tolerance, &like) * left.int(tolerances as i32);
    left.at_most(&right.times(&slack)) && right.at_most(&left.times(&slack))
}
