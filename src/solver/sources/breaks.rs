//! The places at which a support is split into pieces.

use super::edge::{End, has_room};
use crate::error::Error;
use crate::error::limits::MAX_BREAKS;
use crate::problem::Support;
use crate::scalar::{Format, Number};

/// Pieces that are narrow beside the others need fewer samples, but no fewer than a quarter: at the first level that is a spacing of
/// ¼ in t, where the rule has just begun to double its digits.
const MOST_COARSENING: i64 = 2;

/// The ends of the support, and the breaks between them in rising order.
pub(super) struct Breaks {
    pub ends: Vec<End>,
    format: Format,
}

impl Breaks {
    /// With the breaks that the caller has `given`.
    pub fn new(support: &Support, given: &[Number], format: Format) -> Result<Self, Error> {
        let ends = [0, 1].map(|side| End { place: support.end(side), is_break: false });
        let mut breaks = Self { ends: ends.into(), format };
        for (index, place) in given.iter().enumerate() {
            let refuse = |needed| Err(Error::BadArgument { name: "breaks", index, needed });
            if index == MAX_BREAKS {
                return refuse("among the first 1,024, which is the limit");
            } else if !place.is_finite() {
                return refuse("finite");
            }
            place.check_size()?;
            if !support.contains(place) {
                return refuse("in the support");
            }
            breaks.add(format.store_within_range(place)?);
        }
        Ok(breaks)
    }

    /// Adds a break, and says so, unless its type can hardly tell it from an end that is there.
    pub fn add(&mut self, place: Number) -> bool {
        let index = self.ends.partition_point(|end| end.place < place).clamp(1, self.ends.len() - 1);
        let is_apart = has_room(&self.ends[index - 1].place, &place, self.format)
            && has_room(&place, &self.ends[index].place, self.format);
        if is_apart {
            self.ends.insert(index, End { place: place.into_exact(), is_break: true });
        }
        is_apart
    }

    pub fn places(&self) -> impl Iterator<Item = f64> {
        self.ends.iter().filter(|end| end.is_break).map(|end| end.place.to_f64())
    }

    /// The ends of each piece, and by how many bits its spacing may be wider than that of a piece from the first finite end to the
    /// last.
    pub fn pieces(&self) -> impl Iterator<Item = ([&End; 2], i64)> {
        let mut finite = self.ends.iter().map(|end| &end.place).filter(|place| place.is_finite());
        let span = finite.next().zip(finite.next_back()).map(|(first, last)| last.minus(first).log2_size());
        self.ends.windows(2).map(move |pair| {
            let is_bounded = pair.iter().all(|end| end.place.is_finite());
            let narrowing = |span: f64| span - pair[1].place.minus(&pair[0].place).log2_size();
            let bits = span.filter(|_| is_bounded).map_or(0.0, narrowing);
            ([&pair[0], &pair[1]], (bits as i64).min(MOST_COARSENING))
        })
    }
}
