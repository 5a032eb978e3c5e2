//! Bounds on a quantile: where the bounds on the distribution function reach its level.
//!
//! A point whose greatest share is below the level is surely left of the quantile, and one whose least share is above it is surely
//! right. The search only ever returns such a point, or an end of the support.

use std::cmp::Ordering;

use super::envelope::Envelope;
use crate::error::{Halt, Reason};
use crate::list::sort_by;
use crate::scalar::{Arithmetic, Number, Ratio, Real, Wide};

/// Halving never arrives at 0, so the search ends this many times the answer's bits below the spread of the measure, and for exact
/// entries further by all the bits that they have. It ends on a point that is sure, so this decides only how sharp a bound is.
const DEPTH: i64 = 4;

/// A bound is confirmed this many bits above the last that is wanted of it: beyond the search's bracket, and below the answer's last.
const CONFIRMED_BITS: i64 = 5;

/// A point, and by how much its share has passed the level. The point is sure while that is negative.
#[derive(Clone)]
struct Probe<F> {
    t: Wide<F>,
    excess: F,
}

/// The lower bound on the quantile for `side` 0, and the upper for 1, to the `wanted` bits.
pub(super) fn bound<F: Real>(
    envelope: &Envelope<F>,
    level: &Number,
    side: usize,
    wanted: u32,
) -> Result<Number, Halt> {
    let data = envelope.source.data;
    // On the whole line, a mean alone allows nearly all the mass to lie anywhere.
    if *level == side.into() || data.support.0.is_line() && data.order() < 2 {
        return Ok(data.support.end(side));
    }
    // A level near 1 needs the digits of its distance from 1.
    let mut shares = wanted
        + Number::from(Ratio::integer(1) - level.to_ratio()).exponent().map_or(0, |e| -e.min(0)) as u32;
    loop {
        let found = search(envelope, level, side, wanted, shares)?;
        if !data.is_exact() || envelope.is_last() {
            return Ok(found);
        }
        match bits_to_improve(envelope, level, side, &found, wanted, shares)? {
            Some(bits) => shares = bits,
            None => return Ok(found),
        }
    }
}

/// The bits of the shares that show a point just inside `found` to be sure too. `None` if it is not, so that `found` is sharp.
///
/// Where little mass lies the share is nearly flat, and needs more bits than the quantile has. A share that is the level exactly
/// would need them all. So it counts as the level once it agrees with that to as many more bits as the longest number has.
fn bits_to_improve<F: Real>(
    envelope: &Envelope<F>,
    level: &Number,
    side: usize,
    found: &Number,
    wanted: u32,
    shares: u32,
) -> Result<Option<u32>, Halt> {
    let data = envelope.source.data;
    let [_, spread] = envelope.middle();
    let size = found.exponent().unwrap_or(spread.exponent);
    let step = Number::from([1, -1][side]).shifted(size + CONFIRMED_BITS - i64::from(wanted));
    let inside = found.plus(&step);
    let longest = data.numbers().chain([level]).map(Number::most_bits).max().unwrap_or(0);
    let mut more = 0;
    loop {
        let bits = shares + more;
        let level = level_in(envelope, level, bits, &spread.value)?;
        let [lower, upper] = envelope.at(&inside, bits)?;
        let noise = upper.shifted(2 - i64::from(bits));
        let excess = if side == 0 { upper - level } else { level - lower };
        if excess.plus(&noise).negative() && more > 0 {
            return Ok(Some(bits));
        } else if excess >= noise || u64::from(more) > longest {
            return Ok(None);
        }
        more = (2 * more).max(16);
    }
}

/// The `level` on the rung of `like`, if that can compare it with shares of so many `bits`.
fn level_in<F: Real>(envelope: &Envelope<F>, level: &Number, bits: u32, like: &F) -> Result<F, Halt> {
    if like.bits() < bits && !envelope.is_last() {
        return Err(Halt::Climb(Reason::Digits, Some(bits)));
    }
    Ok(like.rounded(level, 0))
}

/// The innermost point that is sure, as far as `shares` of so many bits can tell.
fn search<F: Real>(
    envelope: &Envelope<F>,
    level: &Number,
    side: usize,
    wanted: u32,
    shares: u32,
) -> Result<Number, Halt> {
    let data = envelope.source.data;
    let [mean, spread] = envelope.middle();
    let like = mean.value.int(0);
    let level = level_in(envelope, level, shares, &like)?;
    let probe = |t: &Number| {
        let [lower, upper] = envelope.at(t, shares)?;
        Ok::<_, Halt>(Probe {
            t: Wide::rounded(t, &like),
            excess: if side == 0 { upper - &level } else { level.minus(&lower) },
        })
    };

    // A point with all the digits of its rung could be too near a jump for that rung, on every rung.
    let shortened =
        |t: Wide<F>| Wide::new(t.value.with_bits(like.bits().min(wanted + 8)), t.exponent).to_number();
    // So could the rounding that is left where the mean and a step cancel.
    let [mean, spread] = [mean, spread].map(|x| Wide::rounded(&shortened(x), &like));

    // The bracket grows from the mean by ever larger steps, until it holds the change or has met the ends.
    let mut bracket = Vec::new();
    for (toward, wants_sure) in [(side, true), (1 - side, false)] {
        let mut step = if toward == 0 { spread.negated() } else { spread.clone() };
        for leap in (0..).map(|j| 1 << j) {
            let t = shortened(mean.plus(&step));
            if t.check_size().is_err() {
                // The tolerance can keep every share from passing the level. An infinite bound still holds.
                let is_wide = wants_sure && !data.is_exact();
                return if is_wide { Ok(data.support.end(side)) } else { Err(Halt::GiveUp(Reason::Range)) };
            }
            let t = data.support.nearest(&t);
            let found = probe(t)?;
            if found.excess.negative() == wants_sure {
                bracket.push(found);
                break;
            } else if data.support.end(toward) == *t {
                return Ok(t.clone());
            }
            step = step.shifted(leap);
        }
    }
    let mut sure = bracket[0].clone();
    let mut unsure = bracket[1].clone();

    // A point within `small` of 0 may be only the rounding of 0.
    let small = (spread.exponent - i64::from(wanted)) as f64;
    let mut guesses = guesses(envelope, &level, wanted);
    guesses.retain(|t| t.log2_size() > small);

    let mut may_be_zero = data.is_exact() && !envelope.is_last();
    let floor =
        spread.exponent - DEPTH * i64::from(wanted) - if may_be_zero { data.bit_length() as i64 } else { 0 };
    let mut was_sure = None;
    let mut widths = [f64::INFINITY; 3];
    loop {
        let width = sure.t.minus(&unsure.t).log2_size();
        let size = sure.t.log2_size().max(unsure.t.log2_size());
        if size < small && std::mem::take(&mut may_be_zero) && is_zero(envelope, &level, side, shares)? {
            return Ok(0.into());
        } else if width <= size - f64::from(wanted.min(like.bits() - 2)) || size < floor as f64 {
            return Ok(sure.t.to_number());
        }
        let depth = if may_be_zero { small as i64 } else { floor };
        // Secants, as long as they halve the bracket in three steps.
        let is_quick = width <= widths[0] - 1.0;
        widths = [widths[1], widths[2], width];
        guesses.retain(|t| (t.minus(&sure.t) * t.minus(&unsure.t)).value.negative());
        let found = probe(&shortened(match guesses.len() {
            0 => next_point(&sure, &unsure, is_quick, wanted, depth),
            len => guesses.remove(len / 2),
        }))?;
        let is_sure = found.excess.negative();
        let (moved, kept) = if is_sure { (&mut sure, &mut unsure) } else { (&mut unsure, &mut sure) };
        *moved = found;
        // An end that stays twice counts half, so that the next secant lands beyond the root (the Illinois rule).
        if was_sure.replace(is_sure) == Some(is_sure) {
            kept.excess = kept.excess.shifted(-1);
        }
    }
}

/// Points to try first, rising, since a secant is no help on a step: the two sides of each jump. Rounded entries blur the jump of
/// their fit over a width that is not known, so the points there are at every distance.
fn guesses<F: Real>(envelope: &Envelope<F>, level: &F, wanted: u32) -> Vec<Wide<F>> {
    const MOST_DISTANCES: usize = 128;
    let nearest = i64::from(wanted) + 2;
    let (jumps, farthest) = match envelope.jump_of_fit(level) {
        Some(jump) => (vec![jump], 2),
        None => (envelope.jumps(), nearest),
    };
    let mut points = Vec::new();
    let stride = 2 + nearest as usize / MOST_DISTANCES;
    for (jump, bits) in
        jumps.iter().flat_map(|jump| (farthest..=nearest).step_by(stride).map(move |bits| (jump, bits)))
    {
        points.extend([jump.minus(&jump.shifted(-bits)), jump.plus(&jump.shifted(-bits))]);
    }
    sort_by(&mut points, |a, b| a.minus(b).value.partial_cmp(&level.int(0)).unwrap_or(Ordering::Equal));
    points
}

/// Whether the shares at 0, to so many `bits`, show that a bound is there: a jump passes the level, or a curve meets it.
fn is_zero<F: Real>(envelope: &Envelope<F>, level: &F, side: usize, bits: u32) -> Result<bool, Halt> {
    let [lower, upper] = envelope.at(&0.into(), bits)?;
    let noise = level.shifted(2 - i64::from(bits));
    let mut gaps = [upper - level, level.minus(&lower)];
    gaps.rotate_left(side);
    let [own, other] = gaps;
    Ok(match envelope.source.boundary {
        Some(_) => !own.negative() && other > noise,
        None => own.absolute() <= noise,
    })
}

/// A point inside the bracket: 0 if it is there, the middle of the exponents while they differ much, and then a secant's root or
/// the middle. The exponent of 0 counts as just below `depth`.
fn next_point<F: Real>(a: &Probe<F>, b: &Probe<F>, by_secant: bool, wanted: u32, depth: i64) -> Wide<F> {
    let [(near, low), (far, high)] = {
        let mut ends = [&a.t, &b.t].map(|t| (t, if t.value.vanishes() { depth - 3 } else { t.exponent }));
        ends.sort_by_key(|end| end.1);
        ends
    };
    if near.times(far).value.negative() {
        return far.int(0);
    } else if high - low > 2 {
        return far.shifted((low - high) / 2);
    }
    let width = b.t.minus(&a.t);
    let half = a.excess.constant(0.5);
    // A step of less than the last digit would never close the bracket.
    let least =
        (far.over(&width).absolute().shifted(-1 - i64::from(wanted)).in_units(0)).smaller(half.clone());
    let share = a.excess.over(&a.excess.minus(&b.excess)).larger(least.clone()).smaller(half.int(1) - least);
    Wide::from(if by_secant { share } else { half }) * width + &a.t
}
