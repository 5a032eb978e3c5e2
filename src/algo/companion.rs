//! The paper's route to the nodes: the roots of g as the eigenvalues of its companion matrix.
//!
//! The roots are known to be real, so the QR algorithm needs only real shifts. Where rounding has made a
//! pair complex it does not converge, which is a reason to climb.

use super::jacobi::{nearer_shift, sort};
use crate::error::Error;
use crate::scalar::Real;

/// For each eigenvalue. The iteration is quadratic, but may wander first on a matrix this far from normal.
const MOST_SWEEPS: usize = 100;

/// The roots of the monic polynomial `g` in rising order, or `None` if they did not converge. `step` is told
/// of each sweep, with the number of roots found.
pub(crate) fn roots<F: Real>(
    g: &[F],
    step: impl Fn(usize) -> Result<(), Error>,
) -> Result<Option<Vec<F>>, Error> {
    let n = g.len() - 1;
    let entry =
        |i: usize, j: usize| if i == 0 { g[n - 1 - j].negated() } else { g[n].int((i == j + 1).into()) };
    let mut matrix: Vec<Vec<F>> = (0..n).map(|i| (0..n).map(|j| entry(i, j)).collect()).collect();
    balance(&mut matrix);
    let mut roots = Vec::with_capacity(n);
    for last in (0..n).rev() {
        for sweep in 0.. {
            step(roots.len())?;
            let negligible = |i: &usize| {
                let scale = matrix[*i][*i].modulus() + matrix[i - 1][i - 1].modulus();
                matrix[*i][i - 1].modulus() <= scale * g[n].epsilon()
            };
            let first = (1..=last).rev().find(negligible).unwrap_or(0);
            if first == last {
                break;
            }
            if sweep == MOST_SWEEPS {
                return Ok(None);
            }
            let shift = shift(&matrix, last, sweep);
            qr_step(&mut matrix[first..=last], first, &shift);
        }
        roots.push(matrix[last][last].clone());
    }
    sort(&mut roots);
    Ok(Some(roots))
}

/// Scales rows and columns by powers of two until each pair has about the same norm (Parlett and Reinsch).
fn balance<F: Real>(matrix: &mut [Vec<F>]) {
    let n = matrix.len();
    // A pass carries a scale one place along the subdiagonal at least.
    for _ in 0..2 * n + 8 {
        let mut settled = true;
        for i in 0..n {
            settled &= balance_pair(matrix, i);
        }
        if settled {
            return;
        }
    }
}

/// Balances row and column `i`, and says whether they were so already.
fn balance_pair<F: Real>(matrix: &mut [Vec<F>], i: usize) -> bool {
    let others = (0..matrix.len()).filter(|&j| j != i);
    let row = others.clone().map(|j| matrix[i][j].log2_size()).fold(f64::NEG_INFINITY, f64::max);
    let column = others.clone().map(|j| matrix[j][i].log2_size()).fold(f64::NEG_INFINITY, f64::max);
    let half = ((row - column) / 2.0).trunc();
    if !half.is_finite() || half == 0.0 {
        return true;
    }
    for j in others {
        matrix[i][j] = matrix[i][j].shifted(-half as i64);
        matrix[j][i] = matrix[j][i].shifted(half as i64);
    }
    false
}

/// Wilkinson's shift where it is real. Otherwise, and every tenth sweep to break a cycle, one near the corner.
fn shift<F: Real>(matrix: &[Vec<F>], last: usize, sweep: usize) -> F {
    let (corner, below) = (&matrix[last][last], &matrix[last][last - 1]);
    let offset = nearer_shift(corner, &matrix[last - 1][last - 1], &below.times(&matrix[last - 1][last]));
    match sweep % 10 {
        9 => corner.plus(below),
        _ if offset.finite() => corner.minus(&offset),
        _ => corner.clone(),
    }
}

/// Replaces the Hessenberg block `H` in `rows`, which starts at column `first`, by `RQ + shift` for
/// `QR = H − shift`.
fn qr_step<F: Real>(rows: &mut [Vec<F>], first: usize, shift: &F) {
    let size = rows.len();
    let rotate = |a: &mut F, b: &mut F, [cosine, sine]: &[F; 2]| {
        (*a, *b) = (cosine.times(a) + sine.times(b), cosine.times(b) - sine.times(a));
    };
    (0..size).for_each(|i| rows[i][first + i] -= shift);
    let mut rotations = Vec::with_capacity(size);
    for i in 1..size {
        let (above, below) = rows.split_at_mut(i);
        let columns = first + i - 1..first + size;
        let (upper, lower) = (&mut above[i - 1][columns.clone()], &mut below[0][columns]);
        let radius = (upper[0].squared() + lower[0].squared()).square_root();
        let rotation = [upper[0].over(&radius), lower[0].over(&radius)];
        upper.iter_mut().zip(lower.iter_mut()).for_each(|(a, b)| rotate(a, b, &rotation));
        lower[0] = radius.int(0);
        rotations.push(rotation);
    }
    for (i, rotation) in rotations.iter().enumerate() {
        for row in &mut rows[..i + 2] {
            let (left, right) = row.split_at_mut(first + i + 1);
            rotate(&mut left[first + i], &mut right[0], rotation);
        }
    }
    (0..size).for_each(|i| rows[i][first + i] += shift);
}
