//! Finds where a weight is not smooth, by high differences of evenly spaced values.
//!
//! At the spacing h, the sixth difference of a smooth function is of the size h⁶. Across a jump in the k-th derivative it is of the size
//! hᵏ, and h times it is about what the trapezoidal rule errs by there. It is largest in the window that has the jump in its middle.
//! So a *rough place* shows as a difference that stands far above its neighbours, and halving that window closes in on it.

use super::edge::{REACH, has_room};
use super::function::Function;
use crate::error::Error;
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};

/// The order of the differences, and so the cells of a window. It sees the knots of a cubic spline with room to spare.
const ORDER: usize = 6;

/// The places of a grid: two windows, end to end.
const GRID: usize = 2 * ORDER + 1;

/// The largest difference is within a cell and a half of its rough place, and that far off for a cusp midway between two samples. So
/// windows at these distances lie a cell or more clear of it.
const NEIGHBOURS: std::ops::RangeInclusive<usize> = 6..=9;

/// A rough place stands this many bits above those windows. Even the pole of `1/√|x|` stands 8 above them, and noise does so at
/// about one sample in a million.
const PROMINENCE: f64 = 5.0;

/// A jump of 1 gives the difference C(5, 2), and the rule then errs by up to half a cell. This is `log₂` of their ratio.
const GAIN: f64 = 4.3;

/// A grid around a rough place. Its places are multiples of a power of two, and so exact in the function's type.
#[derive(Clone)]
pub(super) struct Rough<F> {
    pub centre: Wide<F>,
    cell: Wide<F>,
    /// `log₂` of the mass by which the rule may err there.
    pub error: f64,
}

/// A sample of the trapezoidal rule: its place, and the mass that it stands for.
pub(super) type Mass<'s, F> = (&'s Wide<F>, Wide<F>);

/// The rough places among evenly spaced `samples` of a piece with these `bounds`. `is_shown` says whether the function is above
/// its underflow around a sample, since that is a jump too.
pub(super) fn find<F: Real>(
    samples: &[Mass<F>],
    is_shown: &dyn Fn(usize) -> bool,
    bounds: &[Number; 2],
    format: Format,
) -> Vec<Rough<F>> {
    let sizes = differences(samples.iter().map(|(_, mass)| mass.clone()).into_vec());
    let reach = *NEIGHBOURS.end();
    let stands_out = |&i: &usize| {
        let is_top = |k: usize| sizes[i - k] < sizes[i] && sizes[i + k] <= sizes[i];
        let is_clear = |k: usize| sizes[i - k].max(sizes[i + k]) + PROMINENCE < sizes[i];
        (1..*NEIGHBOURS.start()).all(is_top)
            && NEIGHBOURS.into_iter().all(is_clear)
            && is_shown(i + ORDER / 2)
    };
    let around = |i: usize| {
        let middle = i + ORDER / 2;
        let width = samples[middle + 1].0.minus(samples[middle - 1].0);
        // The middles of the grid's windows then cover those two cells.
        let cell = width.int(1).shifted(width.exponent - 1);
        Rough { centre: nearest_multiple(samples[middle].0, &cell), cell, error: sizes[i] - GAIN }
    };
    let is_inside = |rough: &Rough<F>| {
        has_room(&bounds[0], &rough.place(0), format)
            && has_room(&rough.place(GRID - 1), &bounds[1], format)
            && rough.cell.exponent > rough.last_digit(format.bits())
    };
    (reach..sizes.len().saturating_sub(reach)).filter(stands_out).map(around).filter(is_inside).into_vec()
}

/// About how many calls it takes to locate a jump, in a type with so many `bits`.
pub(super) fn calls_to_locate(bits: u32) -> usize {
    ORDER * bits as usize
}

/// A rough place that has been closed in on.
pub(super) struct Located<F> {
    pub place: Wide<F>,
    /// `log₂` of the mass that may lie on the wrong side of it.
    pub doubt: f64,
}

/// A rough place on its way to being located.
struct Search<F> {
    grid: Rough<F>,
    /// `log₂` of a mass that does not matter there.
    negligible: f64,
    /// The values at every second place of the grid, once they are known.
    known: Vec<Wide<F>>,
}

/// Closes in on each rough place until what is left of its error is below the mass that is given with it, or its type has no places in
/// between. All take their steps together, so that a step is one call.
pub(super) fn locate<F: Real>(
    function: &mut Function,
    rough: impl Iterator<Item = (Rough<F>, f64)>,
    like: &F,
) -> Result<Vec<Located<F>>, Error> {
    let bits = function.settings.format.bits();
    let mut searches =
        rough.map(|(grid, negligible)| Search { grid, negligible, known: Vec::new() }).into_vec();
    let mut located = Vec::new();
    // Around 0 the places never run out.
    for steps_left in (0..REACH * i64::from(bits)).rev() {
        let places =
            searches.iter().flat_map(|search| search.unknown().map(|k| search.grid.place(k))).into_vec();
        if places.is_empty() || 2 * places.len() > function.calls_left() {
            break;
        }
        let mut values = function.values(&places, like)?.into_iter();
        for search in std::mem::take(&mut searches) {
            let new = search.unknown().zip(values.by_ref()).into_vec();
            if let Some((pole, _)) = new.iter().find(|(_, value)| value.is_err()) {
                // A single bad value has no mass. If there are more, the pieces beside it meet them.
                let place = Wide::rounded(&search.grid.place(*pole), like);
                located.push(Located { place, doubt: f64::NEG_INFINITY });
                continue;
            }
            let search = search.narrowed(new.into_iter().flat_map(|(_, value)| value).into_vec());
            let is_resolved = search.grid.cell.exponent < search.grid.last_digit(bits);
            if search.grid.error < search.negligible || is_resolved || steps_left == 0 {
                located.push(search.grid.into_located());
            } else {
                searches.push(search);
            }
        }
    }
    Ok(located)
}

impl<F: Real> Search<F> {
    /// The places of the grid at which the function has yet to be asked.
    fn unknown(&self) -> impl Iterator<Item = usize> + use<F> {
        if self.known.is_empty() { (0..GRID).step_by(1) } else { (1..GRID).step_by(2) }
    }

    /// Makes the window with the largest difference the next grid, given the `new` values.
    fn narrowed(self, new: Vec<Wide<F>>) -> Self {
        let Rough { centre, cell, .. } = self.grid;
        let either =
            |k: usize| if k.is_multiple_of(2) { self.known[k / 2].clone() } else { new[k / 2].clone() };
        let values = if self.known.is_empty() { new } else { (0..GRID).map(either).into_vec() };
        let sizes = differences(values.clone());
        let first = (0..sizes.len()).fold(ORDER / 2, |best, i| if sizes[i] > sizes[best] { i } else { best });
        let grid = Rough {
            centre: centre + cell.int(first as i32 - ORDER as i32 / 2) * &cell,
            cell: cell.shifted(-1),
            error: sizes[first] + cell.log2_size() - GAIN,
        };
        Self { grid, negligible: self.negligible, known: values[first..=first + ORDER].to_vec() }
    }
}

impl<F: Real> Rough<F> {
    fn place(&self, k: usize) -> Number {
        (self.cell.int(k as i32 - ORDER as i32) * &self.cell + &self.centre).to_number()
    }

    /// The exponent of the last digit of the grid's largest place, in a type with so many `bits`.
    fn last_digit(&self, bits: u32) -> i64 {
        (self.cell.int(ORDER as i32) * &self.cell + self.centre.absolute()).exponent + 1 - i64::from(bits)
    }

    /// If it may be 0 it is taken to be, since only there can a piece follow a pole to any depth.
    fn into_located(self) -> Located<F> {
        let is_at_zero = self.centre.log2_size() <= self.cell.log2_size() + 2.0;
        Located { place: if is_at_zero { self.centre.int(0) } else { self.centre }, doubt: self.error }
    }
}

/// `log₂` of the size of the difference in each window of these `values`.
fn differences<F: Real>(mut values: Vec<Wide<F>>) -> Vec<f64> {
    for _ in 0..ORDER {
        for i in 1..values.len() {
            values[i - 1] = values[i].minus(&values[i - 1]);
        }
        values.pop();
    }
    values.iter().map(Wide::log2_size).into_vec()
}

/// The multiple of `cell` that is nearest to x, by taking off 53 bits of the quotient at a time.
fn nearest_multiple<F: Real>(x: &Wide<F>, cell: &Wide<F>) -> Wide<F> {
    let mut multiple = x.int(0);
    loop {
        let rest = x.minus(&multiple);
        let unit = cell.exponent.max(rest.exponent - i64::from(f64::MANTISSA_DIGITS));
        multiple += Wide::new(x.value.constant(rest.in_units(unit).nearest_double().round()), unit);
        if unit == cell.exponent || rest.value.vanishes() {
            return multiple;
        }
    }
}
