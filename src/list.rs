//! Collecting and sorting, for code that is compiled once for each rung.
//!
//! Each `collect` instantiates a dozen functions of the standard library, and each `sort_by` a whole merge sort. On three rungs, those would
//! be a fifth of the time that the crate takes to compile. The lists here are short, and a plain loop fills them as fast.

use std::cmp::Ordering;

pub(crate) trait IntoVec: Iterator + Sized {
    /// `collect`, into a vector.
    fn into_vec(mut self) -> Vec<Self::Item> {
        if const { std::mem::needs_drop::<Self::Item>() } {
            return drained(self.size_hint().0, &mut self);
        }
        let mut items = with_capacity(self.size_hint().0);
        for item in self {
            items.push(item);
        }
        items
    }

    /// `collect`, into a vector or the first error.
    fn try_into_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut items = with_capacity(self.size_hint().0);
        for item in self {
            items.push(item?);
        }
        Ok(items)
    }

    /// `unzip`, into two vectors.
    fn into_vecs<A, B>(self) -> (Vec<A>, Vec<B>)
    where
        Self: Iterator<Item = (A, B)>,
    {
        let mut firsts = with_capacity(self.size_hint().0);
        let mut seconds = with_capacity(self.size_hint().0);
        for (first, second) in self {
            firsts.push(first);
            seconds.push(second);
        }
        (firsts, seconds)
    }
}

impl<I: Iterator> IntoVec for I {}

/// An iterator with one method. The table of a `dyn Iterator` or a `dyn FnMut` would hold several copies of it.
trait Source<T> {
    fn next_item(&mut self) -> Option<T>;
}

impl<I: Iterator> Source<I::Item> for I {
    fn next_item(&mut self) -> Option<I::Item> {
        self.next()
    }
}

/// One loop for each type of item that owns memory. Making such an item takes far longer than the indirect call.
#[inline(never)]
fn drained<T>(len: usize, source: &mut dyn Source<T>) -> Vec<T> {
    let mut items = Vec::with_capacity(len);
    while let Some(item) = source.next_item() {
        items.push(item);
    }
    items
}

/// `vec![value; len]`. For zeros that macro calls `calloc`, which in glibc takes several times as long as `malloc` for a short list.
#[inline(never)]
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Vec<T> {
    let mut items = with_capacity(len);
    items.resize(len, value);
    items
}

/// `to_vec`, with one copy for each type of item.
#[inline(never)]
pub(crate) fn copied<T: Clone>(items: &[T]) -> Vec<T> {
    items.to_vec()
}

/// One copy for each type of item, where inlining would make one for each loop.
#[inline(never)]
fn with_capacity<T>(len: usize) -> Vec<T> {
    Vec::with_capacity(len)
}

/// A stable sort. Every caller shares one copy of the standard one, which sorts the places of the items.
pub(crate) fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    if let Some(places) = sorted_places(items.len(), &|i: usize, j: usize| order(&items[i], &items[j])) {
        permute(items, places);
    }
}

/// Puts the item from `places[i]` at i.
#[inline(never)]
fn permute<T>(items: &mut [T], mut places: Vec<usize>) {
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

/// The order of the items at two places. Like [`Source`], it has one method.
trait Order {
    fn of(&self, i: usize, j: usize) -> Ordering;
}

impl<C: Fn(usize, usize) -> Ordering> Order for C {
    fn of(&self, i: usize, j: usize) -> Ordering {
        self(i, j)
    }
}

/// `None` if the items are in order as they are.
fn sorted_places(len: usize, order: &dyn Order) -> Option<Vec<usize>> {
    if (1..len).all(|i| order.of(i - 1, i).is_le()) {
        return None;
    }
    let mut places = (0..len).into_vec();
    places.sort_by(|&i, &j| order.of(i, j));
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
