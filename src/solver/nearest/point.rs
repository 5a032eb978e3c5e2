//! Kept entries that are those of one point, `w·xᵏ`. They need not be consecutive to determine it.
//!
//! They do if some polynomial in their powers is zero at x, and positive elsewhere on the support: its integral is zero, so no mass can
//! lie elsewhere. Take places `i < j < k`, where tⁱ has one sign on the support. With `s = t/x`, `J = j − i` and `K = k − i`, each of these
//! times tⁱ is such a polynomial:
//!
//! | name | polynomial | if |
//! | --- | --- | --- |
//! | tangent | `J·s^K − K·s^J + K − J` | K is even, or the support ends before the one negative root |
//! | end | `±(s^K − 1)` | x is an end. If K is even, no end may be further from 0 |
//!
//! A polynomial with only even powers is zero at −x too.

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
    let node = nodes.first()?;
    let is_end = size_of_end(data, [first, last]).is_some() && data.support.0.iter().any(|end| end == node);
    is_forced(data, places, node, is_end).then_some(nodes)
}

/// Whether the table has a polynomial for this `node` among the powers at these `places`.
fn is_forced(data: &Data, places: &[usize], node: &Number, is_end: bool) -> bool {
    if !data.support.straddles_zero() {
        return is_end || places.len() > 2;
    }
    let ends = &data.support.0;
    let is_even = |k: &usize| k.is_multiple_of(2);
    let Some(first_even) = places.iter().position(is_even) else { return false };
    let last_even = places.iter().rposition(is_even).unwrap_or(first_even);
    let is_farthest =
        ends.is_interval() && ends.iter().all(|end| end.to_ratio().size() <= node.to_ratio().size());

    let has_even_tangent = last_even - first_even >= 2;
    let has_even_end = is_end && is_farthest && last_even > first_even;
    // Those may leave x and −x. An odd entry decides between them, unless it is the top one and mass at infinity can make it up.
    let decides_sign = |k: &usize| !is_even(k) && (ends.is_interval() || *k < data.order());
    let is_sign_sound = places.iter().all(is_even) || places.iter().any(decides_sign);

    let has_odd_tangent = places
        .array_windows()
        .any(|&[i, j, k]| is_even(&i) && !is_even(&k) && ends_before_root(data, node, j - i, k - i));
    let has_odd_end = is_end && !places[first_even..].iter().all(is_even);
    (has_even_tangent || has_even_end) && is_sign_sound || has_odd_tangent || has_odd_end
}

/// Whether the tangent is still positive at the end that lies across 0 from the `node`, for an odd K.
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
    let sizes = match size_of_end(data, [i, k]) {
        Some(size) => [size.clone(), size],
        None => size_ratio(data, i, k).root_between((k - i) as u32, u64::from(bits + GUARD_BITS)),
    };
    let inside = |size: Ratio| {
        [size.negated(), size]
            .into_iter()
            .map(Number::from)
            .filter(|node| data.support.contains(node))
            .into_vec()
    };
    // A node next to an end may have only one of its two bounds in the support.
    sizes.into_iter().map(inside).find(|nodes| !nodes.is_empty()).unwrap_or_default()
}

/// That `|x|`, if an end has it within the tolerance.
fn size_of_end(data: &Data, [i, k]: [usize; 2]) -> Option<Ratio> {
    let mut sizes = data.support.0.iter().map(|end| end.to_ratio().size());
    sizes.find(|size| are_equal(data, (size.clone(), k - i), (size_ratio(data, i, k), 1), 2))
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
