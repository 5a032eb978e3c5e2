//! The numbers of a certificate, which may come from anyone.

use crate::error::Error;
use crate::error::limits::MAX_FORM_SIZE;
use crate::problem::listed;
use crate::scalar::{Number, Ratio};

/// Two roots of a form of degree d with b-bit coefficients can agree to about d·b/2 bits. The search overshoots that by a factor of 2 or
/// more, so a cut may have up to this many times d·b bits.
const CUT_FACTOR: u64 = 4;

/// At `most` so many finite `numbers`, read exactly. A fraction may be longer than any input, as a proof can need that.
pub(crate) fn exact_numbers(
    name: &'static str,
    numbers: impl IntoIterator<Item: Into<Number>>,
    most: usize,
) -> Result<Vec<Number>, Error> {
    let numbers = listed(numbers, most);
    if numbers.len() > most {
        return Err(Error::TooMany { what: "numbers in a list of a certificate", limit: most });
    }
    let exact = |(index, number): (usize, Number)| {
        if !number.is_finite() {
            return Err(Error::BadArgument { name, index, needed: "finite" });
        } else if !number.is_exact() {
            number.check_size()?;
        }
        Ok(number.into_exact())
    };
    numbers.into_iter().enumerate().map(exact).collect()
}

pub(super) fn ratios(numbers: &[Number]) -> Vec<Ratio> {
    numbers.iter().map(Number::to_ratio).collect()
}

/// Refuses `numbers` whose powers of this `degree` would be longer than any that a form within the limit needs.
pub(super) fn check_work(degree: usize, numbers: &[Ratio]) -> Result<(), Error> {
    let limit = CUT_FACTOR * MAX_FORM_SIZE / degree.max(1) as u64;
    if numbers.iter().map(Ratio::height_bits).any(|bits| bits > limit) {
        return Err(Error::TooMany { what: "bits in a number of a certificate", limit: limit as usize });
    }
    Ok(())
}
