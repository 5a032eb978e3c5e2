//! Checks certificates from their definitions, in rationals. It shares no code with the library's own checks, which it compares.

use bincp::rug::{Float, Rational};
use bincp::*;

use crate::oracle::{multiply, power};
use crate::{Checked, exact, require};

fn all_exact(numbers: &[Number]) -> Vec<Rational> {
    numbers.iter().map(exact).collect()
}

pub fn value(form: &[Rational], [x, y]: &[Rational; 2]) -> Rational {
    form.iter().enumerate().map(|(k, c)| power(x, form.len() - 1 - k) * power(y, k) * c).sum()
}

/// The form at `u·(1 − s, s) + v·(1 − t, t)`, by Horner's rule.
fn restricted(form: &[Rational], s: &Rational, t: &Rational) -> Vec<Rational> {
    let x = [1 - s.clone(), 1 - t.clone()];
    let y = [s.clone(), t.clone()];
    let mut power_of_y = vec![Rational::from(1)];
    let mut sum = vec![form[0].clone()];
    for c in &form[1..] {
        power_of_y = multiply(&power_of_y, &y);
        sum = multiply(&sum, &x)
            .into_iter()
            .zip(&power_of_y)
            .map(|(sum, term)| sum + term.clone() * c)
            .collect();
    }
    sum
}

pub fn check_form(form: &[Rational], certificate: &FormCertificate) -> Checked {
    let root = all_exact(certificate.square());
    let square = multiply(&root, &root);
    require!(square[0] != 0 && square.len() <= form.len(), "the square has a factor y, or is too long");
    let mut rest = Vec::<Rational>::new();
    for coefficient in &form[..=form.len() - square.len()] {
        let known: Rational = rest.iter().rev().zip(&square[1..]).map(|(a, b)| a.clone() * b).sum();
        rest.push((coefficient - known) / &square[0]);
    }
    require!(multiply(&rest, &square) == form, "the square does not divide the form");
    let places = [vec![0.into()], all_exact(certificate.cuts()), vec![1.into()]].concat();
    for ends in places.windows(2) {
        require!(ends[0] < ends[1], "the cuts do not rise");
        require!(
            restricted(&rest, &ends[0], &ends[1]).iter().all(|c| *c >= 0),
            "a piece has a negative coefficient"
        );
    }
    Ok(())
}

/// Certifies the `nearest` point of a tensor, whose norm has these `weights`. The bounds must hold, and have the answer's digits.
pub fn check_distance<T: Field>(
    tensor: &BinaryTensor,
    objective: &Objective,
    weights: &[Rational],
    nearest: &Nearest<T>,
) -> Checked {
    let certificate = Solver::<T>::new()
        .certify(tensor, objective, nearest)
        .map_err(|error| format!("certify: {error}"))?;
    let entries = all_exact(tensor.entries());
    let order = tensor.order();
    let separator = all_exact(certificate.separator());
    let lower = exact(certificate.lower());
    let upper = exact(certificate.upper());
    check_form(&separator, certificate.form_certificate())?;

    let margin = -separator.iter().zip(&entries).map(|(c, a)| c.clone() * a).sum::<Rational>();
    let dual: Rational = separator.iter().zip(weights).map(|(c, weight)| power(c, 2) / weight).sum();
    require!(
        lower == 0 || margin > 0 && power(&lower, 2) * dual <= power(&margin, 2),
        "the lower bound is not proven"
    );
    let vectors: Vec<[Rational; 2]> =
        nearest.decomposition().vectors().iter().map(|pair| pair.each_ref().map(exact)).collect();
    let miss = |k: usize| {
        vectors.iter().map(|[x, y]| power(x, order - k) * power(y, k)).sum::<Rational>() - &entries[k]
    };
    let square: Rational = (0..=order).map(|k| power(&miss(k), 2) * &weights[k]).sum();
    require!(square <= power(&upper, 2), "the upper bound is not proven");
    require!(power(&upper, 2) - &square <= square >> 49, "the upper bound is loose");
    let distance = exact(nearest.distance());
    // A subnormal distance has fewer digits than its bounds.
    let last_digits = (distance.clone() >> 49_u32).max(exact(f64::from_bits(1)).min(distance.clone()));
    require!(
        !tensor.is_exact() || (lower.clone() - &distance).abs() <= last_digits,
        "the lower bound {:e} is not the distance {:e}: {:?}",
        Float::with_val(64, lower),
        nearest.distance(),
        nearest.report()
    );
    require!(certificate.holds_for(tensor, objective) == Ok(true), "the library refuses its own certificate");
    Ok(())
}
