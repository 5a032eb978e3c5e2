//! A witness or a certificate, in words.

use bincp::{Basis, Copositivity, FormCertificate, Number, Witness};

use super::words::{LONGEST_FRACTION, count, interval};
use crate::figure::brief;
use crate::job::{Form, Job};

/// A polynomial with more coefficients than this says nothing to the eye.
const LONGEST_POLYNOMIAL: usize = 6;
/// To someone who typed decimals, nor does a fraction with more characters than these.
const LONGEST_AMONG_DECIMALS: usize = 7;

/// Where a form is negative, or why it is nowhere so.
pub fn copositivity(proof: &Copositivity) -> String {
    match proof {
        Copositivity::Copositive(certificate) => form_certificate(certificate),
        Copositivity::NotCopositive(point @ [x, y]) if are_short(point, true) => {
            format!("It is negative at x = {x}, y = {y}.")
        }
        Copositivity::NotCopositive([x, y]) => {
            format!(
                "It is negative near x = {}, y = {} (--json gives the point exactly).",
                brief(x, 6),
                brief(y, 6)
            )
        }
    }
}

fn form_certificate(certificate: &FormCertificate) -> String {
    let root = certificate.square();
    let cuts = certificate.cuts();
    let is_short = |numbers: &[Number]| numbers.len() <= LONGEST_POLYNOMIAL && are_short(numbers, true);
    let degree = root.len() - 1;
    let subject = match degree {
        0 => "It".into(),
        _ if is_short(root) => {
            let monomial = |k| [power("x", k), power("y", degree - k)].join("·").trim_matches('·').to_owned();
            let by_powers_of_x: Vec<_> = root.iter().rev().cloned().collect();
            format!("It is ({})² times a form that", polynomial(&by_powers_of_x, true, monomial))
        }
        _ => format!("It is the square of a form of degree {degree}, times one that"),
    };
    let pieces = match cuts.len() {
        0 => String::new(),
        _ if is_short(cuts) => {
            let places: Vec<_> = cuts.iter().map(Number::to_string).collect();
            format!(" on any piece, if the vectors are cut where y/(x+y) is {}", places.join(", "))
        }
        len => format!(" on any of {}", count(len as u64 + 1, "piece")),
    };
    let rest = if is_short(root) && is_short(cuts) { "" } else { " (--json gives the certificate)" };
    format!("{subject} has no negative coefficient{pieces}{rest}.")
}

/// Why a witness refutes the entries. In another basis it has these `coefficients`.
pub fn refutation(job: &Job, witness: &Witness, coefficients: &[Number], is_exact: bool) -> String {
    if job.basis != Basis::Powers {
        return refutation_in_basis(job, coefficients, is_exact);
    }
    let factor = witness.factor();
    let q = witness.q();
    let is_shown_exactly =
        q.len() <= LONGEST_POLYNOMIAL && are_short(factor, is_exact) && are_short(q, is_exact);
    let polynomial = |coefficients| polynomial(coefficients, is_shown_exactly, |k| power("x", k));
    let formula = if q.len() > LONGEST_POLYNOMIAL {
        format!("a polynomial of degree {}", factor.len() + 2 * q.len() - 3)
    } else {
        let grouped = |text: String| if text.len() > 1 { format!("({text})") } else { text };
        match (polynomial(factor), polynomial(q)) {
            (factor, q) if q == "1" || q == "−1" => factor,
            (factor, q) if factor == "1" => format!("{}²", grouped(q)),
            (factor, q) => format!("{}·{}²", grouped(factor), grouped(q)),
        }
    };
    let rest = if is_shown_exactly { "" } else { " (--json gives it exactly)" };
    let (domain, entry) = match job.form {
        Form::Entries => ("for x ≥ 0".into(), "a[k]"),
        Form::Counts => ("for x ≥ 0".into(), "count[k]/C(d,k)"),
        Form::Moments => (format!("on {}", interval(&job.support)), "m[k]"),
    };
    format!(
        "Witness: {formula}{rest}.\nIt is never negative {domain}, but its value is negative with {entry} in place of x^k."
    )
}

fn refutation_in_basis(job: &Job, coefficients: &[Number], is_exact: bool) -> String {
    let is_shown_exactly = coefficients.len() <= LONGEST_POLYNOMIAL && are_short(coefficients, is_exact);
    let formula = match coefficients.len() {
        ..=LONGEST_POLYNOMIAL if job.is_centred() => {
            polynomial(coefficients, is_shown_exactly, |k| power("y", k))
        }
        ..=LONGEST_POLYNOMIAL => polynomial(coefficients, is_shown_exactly, |k| format!("P{k}")),
        len => format!("a polynomial of degree {}", len - 1),
    };
    let rest = if is_shown_exactly { "" } else { " (--json gives it exactly)" };
    let (names, swap) = match job.is_centred() {
        true => (", with y = x − mean", "the mass times central moment k in place of y^k"),
        false => ("", "entry k in place of Pk"),
    };
    format!(
        "Witness: {formula}{names}{rest}.\nIt is never negative on {}, but its value is negative with {swap}.",
        interval(&job.support)
    )
}

/// Whether these all read well as fractions.
fn are_short(numbers: &[Number], is_exact: bool) -> bool {
    let longest = if is_exact { LONGEST_FRACTION } else { LONGEST_AMONG_DECIMALS };
    numbers.iter().all(|number| number.to_string().len() <= longest)
}

fn power(variable: &str, k: usize) -> String {
    match k {
        0 => String::new(),
        1 => variable.into(),
        _ => format!("{variable}^{k}"),
    }
}

/// The polynomial with these coefficients, which come by rising degree. They are all fractions, or all rounded.
fn polynomial(coefficients: &[Number], as_fractions: bool, name: impl Fn(usize) -> String) -> String {
    let mut text = String::new();
    for (degree, coefficient) in coefficients.iter().enumerate().rev() {
        let signed = if as_fractions { coefficient.to_string() } else { brief(coefficient, 6) };
        let size = signed.trim_start_matches('-');
        text += match (text.is_empty(), size.len() < signed.len()) {
            _ if size == "0" => continue,
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &match name(degree) {
            name if name.is_empty() => size.to_owned(),
            name if size == "1" => name,
            name => format!("{size}·{name}"),
        };
    }
    text
}
