//! The coefficients of a form h on the vectors `u·P + v·Q`, exactly.
//!
//! With `c[k] = C(d,k)·a[k]`, the form is that of the tensor a, and its restriction is that of the paper's `L_T(a)`, for the matrix T with
//! the rows P and Q. Pascal's rule changes one of the two vectors at a time.

use super::form::{IntegerForm, point_at};
use crate::hankel::binomials;
use crate::scalar::{Arithmetic, Integer, Ratio, Sign};

/// Makes each entry of the `row` into q times itself and r times the next, and drops the last.
///
/// For the vector `R = q·P + r·Q`, the first entries of the successive rows are the tensor between P and R. Their last entries are the
/// tensor between Q and R.
pub(crate) fn pascal_step(row: &mut Vec<Integer>, [q, r]: [&Integer; 2]) {
    for j in 1..row.len() {
        let (before, rest) = row.split_at_mut(j);
        before[j - 1] *= q;
        before[j - 1].add_product(&rest[0], r);
    }
    row.pop();
}

/// Whether the `form` has no negative coefficient between any two neighbours of the rising `places`.
pub(crate) fn is_nonnegative_on_pieces(form: &IntegerForm, places: &[Ratio]) -> bool {
    let entries = form.0.iter().zip(binomials(form.degree(), Integer::new(1)));
    let entries: Vec<Ratio> = entries.map(|(c, ways)| Ratio::from(c.clone()) / Ratio::from(ways)).collect();
    let (tensor, _) = Ratio::over_one_denominator(&entries);
    places.windows(2).all(|ends| {
        let [x0, y0] = point_at(&ends[0]);
        let [x1, y1] = point_at(&ends[1]);
        let up_to_end = edge(tensor.clone(), [&x1, &y1], <[_]>::first);
        // y₁·(x₀, y₀) = (x₀·y₁ − x₁·y₀)·(1, 0) + y₀·(x₁, y₁), and no sign depends on the length of a vector.
        let between = edge(up_to_end, [&(x0 * &y1 - x1 * &y0), &y0], <[_]>::last);
        between.iter().all(|entry| entry.sign() != Sign::Negative)
    })
}

/// One entry of each row of Pascal's rule.
fn edge(
    mut row: Vec<Integer>,
    factors: [&Integer; 2],
    pick: fn(&[Integer]) -> Option<&Integer>,
) -> Vec<Integer> {
    let next = || {
        let entry = pick(&row)?.clone();
        pascal_step(&mut row, factors);
        Some(entry)
    };
    std::iter::from_fn(next).collect()
}
