//! What the central moments of rounded cumulants lose.

use crate::hankel::binomials;
use crate::list::IntoVec;
use crate::scalar::{Number, Wide};

/// The bits by which a relative error in the `cumulants` can grow in their `central` moments.
///
/// Since `∂μₙ/∂κⱼ = C(n, j)·μₙ₋ⱼ`, it becomes `Σ C(n, j)·|κⱼ·μₙ₋ⱼ|` in μₙ. The scale of μₙ is at least its own size, and by Jensen's
/// inequality at least that of the even moment before it, to the power that gives the degree n.
pub(super) fn cancelled_bits(cumulants: &[Number], central: &[Number]) -> u32 {
    let size = |number: &Number| Wide::rounded(number, &0.0).absolute();
    let cumulants = cumulants.iter().map(size).into_vec();
    let mut sizes = central.iter().map(size).into_vec();
    sizes[1] = 0.0.into();
    let mut even_scale = f64::NEG_INFINITY;
    let mut most = 0.0;
    for n in 2..central.len() {
        let terms = binomials(n, Wide::from(1.0)).enumerate().skip(2);
        let change =
            terms.fold(Wide::from(0.0), |sum, (j, ways)| sum + ways * &cumulants[j - 1] * &sizes[n - j]);
        let scale = sizes[n].log2_size().max(even_scale * n as f64);
        if n % 2 == 0 {
            even_scale = scale / n as f64;
        }
        if scale.is_finite() {
            most = f64::max(most, change.log2_size() - scale);
        }
    }
    most.ceil() as u32
}
