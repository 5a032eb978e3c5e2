//! From the chances of 0 to d successes in d trials, to those of some outcomes of fewer trials.
//!
//! Whatever the mixture, forgetting one of `n + 1` trials gives `f(k, n) = ((n + 1 − k)·f(k, n + 1) + (k + 1)·f(k + 1, n + 1))/(n + 1)`.
//! Nothing cancels, and all the outcomes together cost O(d²).

use crate::list::IntoVec;
use crate::scalar::{Real, fused};

/// So many successes in so many trials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cell {
    pub trials: usize,
    pub successes: usize,
}

/// The linear map to the chance of each cell, and last to the total.
pub(crate) struct Marginals<F> {
    cells: Vec<Cell>,
    /// `0..=d`, and the reverse.
    rising: Vec<F>,
    falling: Vec<F>,
}

impl<F: Real> Marginals<F> {
    /// The `cells` are in rising order, so the last has d trials.
    pub fn new(cells: &[Cell], like: &F) -> Self {
        let rising: Vec<F> = (0..=cells[cells.len() - 1].trials).map(|n| like.int(n as i32)).into_vec();
        Self { cells: cells.to_vec(), falling: rising.iter().rev().cloned().into_vec(), rising }
    }

    pub fn order(&self) -> usize {
        self.rising.len() - 1
    }

    pub fn of(&self, chances: &[F]) -> Vec<F> {
        let mut row = chances.to_vec();
        let mut spare = chances.to_vec();
        let mut found = vec![chances.iter().fold(self.rising[0].clone(), |sum, chance| sum + chance)];
        for cell in self.cells.iter().rev() {
            while row.len() > cell.trials + 1 {
                let n = row.len() - 1;
                spare.truncate(n);
                let stay = &self.falling[self.order() - n..];
                combine(&mut spare, [&row, stay], [&row[1..], &self.rising[1..]], &self.rising[n]);
                std::mem::swap(&mut row, &mut spare);
            }
            found.push(row[cell.successes].clone());
        }
        found.reverse();
        found
    }

    /// The transposed map.
    pub fn transposed(&self, values: &[F]) -> Vec<F> {
        let zero = &self.rising[0];
        // Between two zeros.
        let mut row = vec![zero.clone(); self.cells[0].trials + 3];
        let mut spare = Vec::new();
        for (cell, value) in self.cells.iter().zip(values) {
            while row.len() < cell.trials + 3 {
                let n = row.len() - 2;
                spare.resize(n + 3, zero.clone());
                let stay = &self.falling[self.order() - n..];
                combine(&mut spare[1..n + 2], [&row[1..], stay], [&row, &self.rising], &self.rising[n]);
                std::mem::swap(&mut row, &mut spare);
            }
            row[cell.successes + 1] += value;
        }
        row[1..row.len() - 1].iter().map(|entry| entry.plus(&values[self.cells.len()])).into_vec()
    }
}

/// `(a·b + c·d)/divisor`, entry by entry.
fn combine<F: Real>(result: &mut [F], [a, b]: [&[F]; 2], [c, d]: [&[F]; 2], divisor: &F) {
    let scale = divisor.inverse();
    fused::<F, _>(
        #[inline(always)]
        || {
            for (result, ((a, b), (c, d))) in result.iter_mut().zip(a.iter().zip(b).zip(c.iter().zip(d))) {
                *result = a.clone().times_plus(b, &c.times(d)) * &scale;
            }
        },
    );
}
