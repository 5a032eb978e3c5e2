//! The *chain* of some moments: one number for each, which says where it lies in the range that the earlier ones leave it.
//!
//! It is the mass, and then ζ₁, ζ₂, … from the lower end, or from the upper if there is no lower. On the whole line it is the mass,
//! and then α₀, β₁, α₁, …. Moment j lies `mass·ζ₁·…·ζⱼ` above its least value. On an interval of width W, `ζⱼ = roomⱼ·pⱼ` for the
//! canonical moment `pⱼ`, with `roomⱼ = W·(1 − pⱼ₋₁)`.
//!
//! All of this runs on vector lanes too, so its closures must be inlined.

use super::ends::{Chains, Ends, Factor};
use super::margins::Clearance;
use crate::scalar::{Arithmetic, Floating};

impl<F: Arithmetic> Ends<F> {
    /// The width of an interval.
    #[inline(always)]
    pub fn width(&self) -> Option<F> {
        Some(self.upper.as_ref()?.minus(self.lower.as_ref()?))
    }

    /// The point at this `distance` from the end at which the chain begins; on the whole line, from 0.
    #[inline(always)]
    pub fn place(&self, distance: &F) -> F {
        match (&self.lower, &self.upper) {
            (Some(lower), _) => lower.plus(distance),
            (None, Some(upper)) => upper.minus(distance),
            (None, None) => distance.clone(),
        }
    }

    /// The reverse.
    #[inline(always)]
    pub fn distance(&self, place: &F) -> F {
        let origin = self.place(&place.int(0));
        if self.is_reversed() { origin.minus(place) } else { place.minus(&origin) }
    }

    /// Whether those distances run downward.
    #[inline(always)]
    pub fn is_reversed(&self) -> bool {
        self.lower.is_none() && self.upper.is_some()
    }

    /// Turns moments into those of the distance.
    #[inline(always)]
    pub fn to_distances(&self, moments: &mut [F]) {
        if let Some(end) = self.lower.as_ref().or(self.upper.as_ref()) {
            shift(moments, &end.negated());
            self.reflect(moments);
        }
    }

    /// The reverse.
    #[inline(always)]
    pub fn to_places(&self, moments: &mut [F]) {
        if let Some(end) = self.lower.as_ref().or(self.upper.as_ref()) {
            self.reflect(moments);
            shift(moments, end);
        }
    }

    #[inline(always)]
    fn reflect(&self, moments: &mut [F]) {
        for k in (1..if self.is_reversed() { moments.len() } else { 0 }).step_by(2) {
            moments[k] = moments[k].negated();
        }
    }
}

/// Turns the moments of x into those of `x + by`.
#[inline(always)]
fn shift<F: Arithmetic>(moments: &mut [F], by: &F) {
    for pass in 1..moments.len() {
        for k in (pass..moments.len()).rev() {
            moments[k] = by.clone().times_plus(&moments[k - 1], &moments[k]);
        }
    }
}

/// Fills `chain` from the matrix of as many moments.
#[inline(always)]
pub(crate) fn chain_into<F: Arithmetic>(alpha: &[F], beta: &[F], ends: &Ends<F>, chain: &mut [F]) {
    let first_end = ends.only(Factor { lower: true, upper: ends.is_reversed() });
    let mut chains = Chains::new(&first_end);
    chain[0].clone_from(&beta[0]);
    for (j, link) in chain.iter_mut().enumerate().skip(1) {
        let (zeta, coefficient) = if j % 2 == 1 {
            chains.take_alpha(&first_end, &alpha[j / 2]);
            (&chains.odd, &alpha[j / 2])
        } else {
            chains.take_beta(&beta[j / 2]);
            (&chains.even, &beta[j / 2])
        };
        link.clone_from(zeta.lower.as_ref().or(zeta.upper.as_ref()).unwrap_or(coefficient));
    }
}

/// The coefficient that link `j ≥ 1` determines: `α` for odd j, and `β` for even.
#[inline(always)]
pub(crate) fn coefficient<F: Arithmetic>(chain: &[F], j: usize, ends: &Ends<F>) -> F {
    match j {
        _ if ends.is_line() => chain[j].clone(),
        1 => ends.place(&chain[1]),
        _ if j % 2 == 1 => ends.place(&chain[j - 1].plus(&chain[j])),
        _ => chain[j - 1].times(&chain[j]),
    }
}

/// Turns ζ₁, ζ₂, … on an interval of this `width` into the canonical moments.
#[inline(always)]
pub(crate) fn to_canonical<F: Arithmetic>(links: &mut [F], width: &F) {
    let mut room = width.clone();
    for link in links {
        *link = link.over(&room);
        room = link.int(1).minus(link) * width.clone();
    }
}

/// The moments of a `chain` that has an end, by Skibinsky's table, in which nothing cancels before the end is added. `row` is
/// work space of the same length.
#[inline(always)]
pub(crate) fn moments_into<F: Arithmetic>(chain: &[F], ends: &Ends<F>, row: &mut [F], moments: &mut [F]) {
    row.fill(chain[0].clone());
    moments[0].clone_from(&chain[0]);
    for i in 1..chain.len() {
        row[i].multiply_by(&chain[1]);
        for j in i + 1..chain.len() {
            row[j] = row[j].clone().times_plus(&chain[j - i + 1], &row[j - 1]);
        }
        moments[i].clone_from(&row[i]);
    }
    ends.to_places(moments);
}

/// How far each moment in turn is from its limits, as far as the earlier ones are inside theirs.
pub(crate) struct ChainMargins<F> {
    /// From the limit at which the next link is 0. On the whole line an odd moment has none, and this is the one before's.
    pub below: F,
    /// On an interval: from the other limit, and the link that reaches it.
    pub above: Option<[F; 2]>,
    /// W, and the room of the next link.
    interval: Option<[F; 2]>,
    is_line: bool,
}

impl<F: Floating> ChainMargins<F> {
    #[inline(always)]
    pub fn new(mass: &F, ends: &Ends<F>) -> Self {
        let mut margins = Self { below: mass.clone(), above: None, interval: None, is_line: ends.is_line() };
        if let Some(width) = ends.width() {
            margins.interval = Some([width.clone(), width]);
        }
        margins
    }

    /// Goes on to moment j, and says whether it has a limit.
    #[inline(always)]
    pub fn take(&mut self, link: &F, j: usize) -> bool {
        if let Some([width, room]) = &mut self.interval {
            let rest = room.minus(link);
            self.above = Some([self.below.times(&rest), room.clone()]);
            *room = rest.over(room) * width.clone();
        }
        let is_limited = !self.is_line || j.is_multiple_of(2);
        if is_limited {
            self.below.multiply_by(link);
        }
        is_limited
    }
}

/// Ends `chain` at the first moment that is not `clear`, or that is not inside its limits as computed: that link is put on its
/// limit, and the later ones are 0. Gives the number of moments before it.
#[inline(always)]
pub(crate) fn cut<F: Floating>(chain: &mut [F], ends: &Ends<F>, clear: &Clearance<F>) -> F {
    let zero = chain[0].int(0);
    let mut margins = ChainMargins::new(&chain[0], ends);
    let mut is_open = zero.below(&chain[0]);
    let mut count = F::choose(is_open, zero.int(1), zero.clone());
    chain[0].assign_where(!is_open, zero.clone());
    for (j, link) in chain.iter_mut().enumerate().skip(1) {
        let is_clear = zero.int(j as i32).below(&clear.count);
        if margins.take(link, j) {
            is_open = is_open & zero.below(&margins.below) & (is_clear | clear.is_at_top);
        }
        link.assign_where(!is_open, zero.clone());
        if let Some([above, room]) = &margins.above {
            let is_top = is_open & !(is_clear & zero.below(above));
            link.assign_where(is_top, room.clone());
            is_open = is_open & !is_top;
        }
        count.assign_where(is_open, zero.int(j as i32 + 1));
    }
    count
}
