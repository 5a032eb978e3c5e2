//! Decides whether a form is copositive.
//!
//! Less its factors x and y, the form is [`q²·h`](super::square), and h has no repeated root. If h is copositive it is therefore positive from
//! 0 to 1. The controls of a piece tend to its values as it shrinks, so [cutting](super::cut) ends with pieces that have no negative
//! control. If h is not copositive, it is negative on a whole interval, and a cut must fall there. Either way the search ends.

use super::cut::Cutter;
use super::form::{IntegerForm, point_at};
use super::piece::Piece;
use super::square::split_square;
use crate::error::{Error, Step};
use crate::scalar::{Arithmetic, Integer, Ratio, Sign};

pub(crate) enum Proof {
    /// The form over the square of `root` has no negative coefficient between neighbours among 0, the rising `cuts` and 1.
    Copositive { root: IntegerForm, cuts: Vec<Ratio> },
    /// The form is negative at this point.
    Negative([Integer; 2]),
}

/// What comes of cutting h.
enum Subdivision {
    Cuts(Vec<Ratio>),
    /// h is negative here, or has a simple root.
    NotPositiveAt(Ratio),
}

/// `step` is told how many thousandths of the way from 0 to 1 are done.
pub(crate) fn decide(form: &IntegerForm, step: Step) -> Result<Proof, Error> {
    if form.0.iter().all(|coefficient| coefficient.sign() != Sign::Negative) {
        return Ok(Proof::Copositive { root: IntegerForm::one(), cuts: Vec::new() });
    }
    // The factors x and y have no negative coefficient on any piece, so they change no proof.
    let first = form.0.iter().take_while(|coefficient| coefficient.is_zero()).count();
    let last = form.degree() - form.0.iter().rev().take_while(|coefficient| coefficient.is_zero()).count();
    let [root, rest] = split_square(&IntegerForm(form.0[first..=last].to_vec()), step)?;
    Ok(match subdivide(&rest, step)? {
        Subdivision::Cuts(cuts) => Proof::Copositive { root, cuts },
        Subdivision::NotPositiveAt(place) => Proof::Negative(negative_beside(form, &place, step)?),
    })
}

fn subdivide(form: &IntegerForm, step: Step) -> Result<Subdivision, Error> {
    for (end, coefficient) in [(0, &form.0[0]), (1, &form.0[form.degree()])] {
        if coefficient.sign() == Sign::Negative {
            return Ok(Subdivision::NotPositiveAt(Ratio::integer(end)));
        }
    }
    if form.0.iter().all(|coefficient| coefficient.sign() != Sign::Negative) {
        return Ok(Subdivision::Cuts(Vec::new()));
    }
    let cutter = Cutter::new(form);
    let mut ends = Vec::new();
    // From right to left, each with whether it may be cut near an end. One that is nearly all of its parent may not, or the search could creep.
    let mut pieces = vec![(Piece::whole(form), true)];
    while let Some((piece, may_trim)) = pieces.pop() {
        if piece.is_nonnegative() {
            ends.push(piece.span[1].clone());
            continue;
        }
        let done = (1000.0 * piece.span[0].to_f64()) as usize;
        let step = &|_| step(done);
        let near_end = may_trim.then(|| cutter.past_roots(&piece)).flatten();
        let is_trimmed = near_end.is_some();
        let cut = near_end.map_or_else(|| cutter.inside(&piece, step), Ok)?;
        if cut.sign != Sign::Positive {
            return Ok(Subdivision::NotPositiveAt(cut.place));
        }
        let half = piece.width().shifted(-1);
        let parts = piece.fine_enough(form, cut.level as i64, step)?.split(&cut.place, step)?;
        for part in parts.into_iter().rev() {
            let may_trim = !is_trimmed || part.width() <= half;
            pieces.push((part, may_trim));
        }
    }
    ends.pop();
    Ok(Subdivision::Cuts(ends))
}

/// A point where the whole `form` is negative. On one side of the `place` at least, it is so at every point that is near enough.
fn negative_beside(form: &IntegerForm, place: &Ratio, step: Step) -> Result<[Integer; 2], Error> {
    let mut near = vec![place.clone()];
    let mut distance = Ratio::integer(1).shifted(-1);
    loop {
        step(0)?;
        let is_negative = |point: &[Integer; 2]| {
            point.iter().all(|part| part.sign() != Sign::Negative)
                && form.value(point).sign() == Sign::Negative
        };
        if let Some(point) = near.iter().map(point_at).find(is_negative) {
            return Ok(point);
        }
        near = vec![place.minus(&distance), place.plus(&distance)];
        distance = distance.squared();
    }
}
