//! Collecting and sorting, for code that is compiled once for each rung.
//!
//! Each `collect` instantiates a dozen functions of the standard library, and each `sort_by` a whole merge sort. On three rungs, those would
//! be a fifth of the time that the crate takes to compile. The lists here are short, and a plain loop fills them as fast.

use std::cmp::Ordering;

pub(crate) trait IntoVec: Iterator + Sized {
    /// `collect`, into a vector.
    fn into_vec(self) -> Vec<Self::Item> {
        let mut items = with_capacity(self.size_hint().0);
        for item in self {
            items.push(item);
        }
        items
    }
}

impl<I: Iterator> IntoVec for I {}

/// `vec![value; len]`. For zeros that macro calls `calloc`, which in glibc takes several times as long as `malloc` for a short list.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut items = with_capacity(len);
    items.resize(len, value);
    items
}

/// One copy for each type of item, where inlining would make one for each loop.
#[inline(never)]
fn with_capacity<T>(len: usize) -> Vec<T> {
    Vec::with_capacity(len)
}

/// A stable sort. Every caller shares one copy of the standard one, which sorts the places of the items.
pub(crate) fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    let Some(mut places) = sorted_places(items.len(), &|i, j| order(&items[i], &items[j])) else { return };
    for i in 0..items.len() {
        // An item that was before place i has been swapped away, to where its own place now says.
        let mut from = places[i];
        while from < i {
            from = places[from];
        }
        places[i] = from;
        items.swap(i, from);
    }
}

/// `None` if the items are in order as they are.
fn sorted_places(len: usize, order: &dyn Fn(usize, usize) -> Ordering) -> Option<Vec<usize>> {
    if (1..len).all(|i| order(i - 1, i).is_le()) {
        return None;
    }
    let mut places = (0..len).into_vec();
    places.sort_by(|&i, &j| order(i, j));
    Some(places)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorts_as_the_standard_stable_sort_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for len in 0..60 {
            let mut items = (0..len).map(|place| (rng.u8(..9), place)).into_vec();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            sort_by(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, expected);
        }
    }
}
