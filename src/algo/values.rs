//! The orthogonal polynomials of a recurrence at a point, as a polynomial chaos needs them.

use super::gauss::check_beta;
use crate::error::Error;
use crate::hankel::values_at;
use crate::list::IntoVec;
use crate::scalar::{Scalar, check_argument, check_result};

/// `p₀(x), …, pₙ(x)` for the monic polynomials `pₖ₊₁ = (x − αₖ)·pₖ − βₖ·pₖ₋₁`, with n the length of `alpha`.
///
/// `beta[0]` is not used, and one `β` more is allowed.
///
/// ```
/// // Hermite's: 1, x, x² − 1, x³ − 3x.
/// let values = bincp::algo::monic_values(&[0.0; 3], &[1.0, 1.0, 2.0], &2.0)?;
/// assert_eq!(values, [1.0, 2.0, 3.0, 2.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// [`Error::Empty`] if `beta` is empty, [`Error::WrongLength`] if the lengths do not match, [`Error::BadArgument`] if a number is not
/// finite, and [`Error::Overflow`] if a value leaves the range of `T`.
pub fn monic_values<T: Scalar>(alpha: &[T], beta: &[T], x: &T) -> Result<Vec<T>, Error> {
    check(alpha, beta, x)?;
    let values = values_at(alpha, beta, x);
    check_result("value", &values).map(|()| values)
}

/// The same polynomials, each divided by its norm `√(β₀·…·βₖ)`. There is one for each `β`.
///
/// ```
/// let values = bincp::algo::orthonormal_values(&[0.0; 2], &[4.0, 1.0, 4.0], &3.0)?;
/// assert_eq!(values, [0.5, 1.5, 2.0]);
/// # Ok::<(), bincp::Error>(())
/// ```
///
/// # Errors
/// As for [`monic_values`], and [`Error::BadArgument`] if a `β` is not positive.
pub fn orthonormal_values<T: Scalar>(alpha: &[T], beta: &[T], x: &T) -> Result<Vec<T>, Error> {
    check(alpha, beta, x)?;
    check_beta(beta)?;
    // The norms themselves would overflow long before the values do.
    let roots: Vec<T> = beta.iter().map(T::square_root).into_vec();
    let mut values = vec![roots[0].inverse()];
    let mut older = x.int(0);
    for (k, (alpha, pair)) in alpha.iter().zip(roots.windows(2)).enumerate() {
        let next = (x.minus(alpha).times(&values[k]) - older.times(&pair[0])).over(&pair[1]);
        older.clone_from(&values[k]);
        values.push(next);
    }
    check_result("value", &values).map(|()| values)
}

fn check<T: Scalar>(alpha: &[T], beta: &[T], x: &T) -> Result<(), Error> {
    check_argument("beta", beta)?;
    if !(alpha.len()..=alpha.len() + 1).contains(&beta.len()) {
        return Err(Error::WrongLength { name: "beta", expected: alpha.len(), found: beta.len() });
    }
    if !alpha.is_empty() {
        check_argument("alpha", alpha)?;
    }
    check_argument("x", std::slice::from_ref(x))
}
