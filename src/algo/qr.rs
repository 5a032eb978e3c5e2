//! Linear least squares by Householder reflections: `A = Q·R`, built one column at a time.
//!
//! The result is exact for columns that differ from the given ones by a few ε of their own lengths. Nothing is
//! rescaled here: the squares of a column's largest entries must be within the range of the type.

use crate::list::copied;
use crate::scalar::{Scalar, dot, fused, has_all_bits, inline_dot};

/// The factorization of the columns pushed so far.
#[derive(Clone, Debug)]
pub(crate) struct Qr<F> {
    rows: usize,
    /// Column j holds R above the diagonal, and from there down a reflector v with `vᵀv = 2`, or zero.
    packed: Vec<F>,
    diagonal: Vec<F>,
}

impl<F> Default for Qr<F> {
    fn default() -> Self {
        Self { rows: 0, packed: Vec::new(), diagonal: Vec::new() }
    }
}

impl<F: Scalar> Qr<F> {
    /// No columns yet, with room for `columns` of them.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, packed: Vec::with_capacity(rows * columns), diagonal: Vec::with_capacity(columns) }
    }

    /// Starts again, with no columns and these many `rows`.
    pub fn restart(&mut self, rows: usize) {
        self.truncate(0);
        self.rows = rows;
    }

    pub fn columns(&self) -> usize {
        self.diagonal.len()
    }

    /// Appends a column, and returns its distance from the span of those before it. Past the number of rows
    /// that is zero.
    pub fn push(&mut self, column: impl IntoIterator<Item = F>) -> F {
        self.packed.extend(column);
        self.reflect_last_column()
    }

    /// This is apart from [`push`](Self::push), so that it is not compiled for each kind of iterator.
    fn reflect_last_column(&mut self) -> F {
        let j = self.columns();
        let start = j * self.rows;
        debug_assert_eq!(self.packed.len(), start + self.rows);
        let (earlier, column) = self.packed.split_at_mut(start);
        let like = column[0].int(0);
        apply(earlier, Order::Forward, column);
        let diagonal = make_reflector(&mut column[j.min(self.rows)..], &like);
        let distance = diagonal.absolute();
        self.diagonal.push(diagonal);
        distance
    }

    /// Keeps only the first `columns` columns.
    pub fn truncate(&mut self, columns: usize) {
        self.packed.truncate(columns * self.rows);
        self.diagonal.truncate(columns);
    }

    /// `b ← Qᵀb`. The entries from [`columns`](Self::columns) on are then the residual, in another basis.
    pub fn reduce(&self, b: &mut [F]) {
        apply(&self.packed, Order::Forward, &mut b[..self.rows]);
    }

    /// `b ← Qb`.
    pub fn expand(&self, b: &mut [F]) {
        apply(&self.packed, Order::Backward, &mut b[..self.rows]);
    }

    /// The x that minimizes `‖Ax − b‖`, from the [reduced](Self::reduce) b. A column at distance zero from
    /// those before it gets the coefficient zero.
    pub fn back_substitute(&self, reduced: &[F]) -> Vec<F> {
        let mut x = copied(&reduced[..self.columns().min(self.rows)]);
        self.back_substitute_in_place(&mut x);
        x.resize(self.columns(), reduced[0].int(0));
        x
    }

    /// The same in place, where `x` starts as the first entries of the reduced b: one for each column.
    pub fn back_substitute_in_place(&self, x: &mut [F]) {
        for j in (0..x.len()).rev() {
            let pivot = &self.diagonal[j];
            let zero = pivot.int(0);
            let value = if *pivot == zero { zero } else { x[j].over(pivot) };
            x[..j].iter_mut().zip(&self.packed[j * self.rows..]).for_each(|(x, r)| *x -= r.times(&value));
            x[j] = value;
        }
    }
}

#[derive(Clone, Copy)]
enum Order {
    Forward,
    Backward,
}

/// Applies the reflectors in the `packed` columns, each as long as `b`.
#[inline(never)]
fn apply<F: Scalar>(packed: &[F], order: Order, b: &mut [F]) {
    let rows = b.len();
    let count = (packed.len() / rows).min(rows);
    let like = b[0].int(0);
    fused::<F, _>(
        #[inline(always)]
        || {
            for turn in 0..count {
                let i = match order {
                    Order::Forward => turn,
                    Order::Backward => count - 1 - turn,
                };
                reflect(&packed[i * rows..][i..rows], &mut b[i..], &like);
            }
        },
    );
}

/// `b ← (I − vvᵀ)·b`.
#[inline(always)]
fn reflect<F: Scalar>(v: &[F], b: &mut [F], like: &F) {
    let along = inline_dot(v, b, like);
    for (b, v) in b.iter_mut().zip(v) {
        b.sub_product(&along, v);
    }
}

/// Overwrites `x` with the reflector that takes it to a multiple of the first axis, and returns the multiple.
fn make_reflector<F: Scalar>(x: &mut [F], like: &F) -> F {
    let square = dot(x, x, like);
    // Sixteen bits above the subnormals, thousands of underflows in the sum stay below one rounding error.
    if square < like.int(1) && !has_all_bits(&square.times(&like.constant(1.0 / 65536.0))) {
        x.fill(like.int(0));
        return like.int(0);
    }
    // The image has the sign opposite to the first entry, so that forming v cancels nothing.
    let image = if x[0] < like.int(0) { square.square_root() } else { -square.square_root() };
    let scale = (square - image.times(&x[0])).square_root().inverse();
    x[0] -= image.clone();
    fused::<F, _>(
        #[inline(always)]
        || {
            for entry in x {
                entry.multiply_by(&scale);
            }
        },
    );
    image
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scalar::dot;

    #[test]
    fn residual_is_orthogonal_to_every_column() {
        let mut rng = fastrand::Rng::with_seed(1);
        for (rows, count) in [(1, 1), (3, 5), (7, 3), (40, 12)] {
            let mut random = || (0..rows).map(|_| rng.f64() - 0.5).collect::<Vec<_>>();
            let mut b = random();
            let mut columns = (0..count).map(|_| random()).collect::<Vec<_>>();
            let mut qr = Qr::new(rows, count);
            if rows > count {
                columns.push(vec![0.0; rows]);
            }
            columns.iter().for_each(|column| _ = qr.push(column.iter().copied()));
            let mut reduced = b.clone();
            qr.reduce(&mut reduced);
            for (column, x) in columns.iter().zip(qr.back_substitute(&reduced)) {
                b.iter_mut().zip(column).for_each(|(b, a)| *b -= a * x);
            }
            assert!(columns.iter().all(|column| dot(column, &b, &0.0).abs() < 1e-13));
        }
    }
}
