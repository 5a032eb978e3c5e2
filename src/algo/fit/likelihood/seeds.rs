//! A first mixture, with a term near every cell.

use std::collections::BTreeMap;

use super::cells::{Cell, Law};
use crate::list::{IntoVec, sort_by};

/// A cell takes a term that is within so many of its standard errors. The likeliest mixture has its terms about twice that far apart.
const REACH: f64 = 1.5;

/// The node of each term, rising, and the `cells` that have taken it. The narrowest cells choose first, and one that finds no term
/// puts one at its mode.
pub(crate) fn seeds(kernel: &Law, cells: &[Cell]) -> Vec<(f64, Vec<usize>)> {
    let mut cells = cells.iter().map(|cell| kernel.rough(cell)).enumerate().into_vec();
    sort_by(&mut cells, |(_, a), (_, b)| b.size.total_cmp(&a.size));
    // By the natural variable. The bits of doubles that are not negative are in their order.
    let mut terms = BTreeMap::<u64, (f64, Vec<usize>)>::new();
    for (i, cell) in cells {
        let place = kernel.natural(cell.mode);
        let distance = |key: &u64| (f64::from_bits(*key) - place).abs();
        let sides = [terms.range(..place.to_bits()).next_back(), terms.range(place.to_bits()..).next()];
        let nearest = sides
            .into_iter()
            .flatten()
            .map(|(key, _)| *key)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let key = nearest.filter(|key| distance(key) * cell.size.sqrt() <= REACH).unwrap_or(place.to_bits());
        terms.entry(key).or_insert((cell.mode, Vec::new())).1.push(i);
    }
    terms.into_values().into_vec()
}
