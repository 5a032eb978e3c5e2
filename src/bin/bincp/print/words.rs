//! The sentences of an answer, in the language of its input: tensors, mixtures or moments.

use bincp::{Number, Precision, Report, Support, Witness};

use super::figure::brief;
use crate::answer::{Answer, Status};
use crate::args::Form;
use crate::job::Job;

/// A polynomial longer than this says nothing to the eye.
const LONGEST_FORMULA: usize = 160;

pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The verdict in one sentence.
pub fn headline<T>(job: &Job, answer: &Answer<T>) -> String {
    let (order, support) = (answer.order, interval(&job.support));
    let (rank, is_unique) = answer.rank().unwrap_or_default();
    let unique = if is_unique { "unique" } else { "not unique" };
    // The upper rule has one term more than the cp-rank at odd order.
    let is_shortest = 2 * rank <= order + 2;
    let shape = match job.form {
        Form::Entries if is_shortest => format!("order {order}, cp-rank {rank}, {unique}"),
        Form::Entries => format!("order {order}, cp-rank {}, here with {rank} terms", rank - 1),
        Form::Counts => {
            let (terms, trials) = (count(rank as u64, "binomial"), count(order as u64, "trial"));
            format!(
                "a mixture of {terms} in {trials}{}",
                if is_shortest { format!(", {unique}") } else { String::new() }
            )
        }
        Form::Moments if is_shortest => format!("order {order}, {}, {unique}", count(rank as u64, "node")),
        Form::Moments => format!("order {order}, {rank} nodes, where {} are enough", rank - 1),
    };
    match (answer.status(), job.form, answer.nearest().is_some()) {
        (Status::Cp, Form::Moments, true) => format!("Nearest realizable moments on {support}: {shape}."),
        (Status::Cp, Form::Moments, false) => format!("Realizable on {support}: {shape}."),
        (Status::Cp, Form::Counts, true) => format!("Nearest completely positive counts: {shape}."),
        (Status::Cp, _, true) => format!("Nearest completely positive tensor: {shape}."),
        (Status::Cp, _, false) => format!("Completely positive: {shape}."),
        (Status::Limit, _, is_nearest) => {
            let subject = if is_nearest { "The nearest moments are only" } else { "Only" };
            format!(
                "{subject} a limit of realizable ones on {support}: order {order}, {}.",
                count(rank as u64, "finite node")
            )
        }
        (Status::NotCp, Form::Entries, _) => format!("Not completely positive: order {order}."),
        (Status::NotCp, Form::Counts, _) => {
            format!("Not completely positive: no mixture of binomials in {order} trials has these counts.")
        }
        (Status::NotCp, Form::Moments, _) => format!("Not realizable on {support}: order {order}."),
        (Status::Undecided | Status::Error, ..) => {
            format!("Undecided in {}: order {order}.", rung(answer.report().precision()))
        }
    }
}

/// Why a witness refutes the entries.
pub fn refutation(job: &Job, witness: &Witness) -> String {
    let (factor, q) = (polynomial(witness.factor()), polynomial(witness.q()));
    let grouped = |text: &str| {
        if text.contains([' ', '/', '^']) || text.len() > 1 { format!("({text})") } else { text.to_owned() }
    };
    let formula = match (factor.as_str(), q.as_str()) {
        _ if factor.len() + q.len() > LONGEST_FORMULA => {
            format!(
                "a polynomial of degree {}, which --json prints,",
                witness.factor().len() + 2 * witness.q().len() - 3
            )
        }
        (_, "1" | "−1") => factor,
        ("1", _) => format!("{}²", grouped(&q)),
        _ => format!("{}·{}²", grouped(&factor), grouped(&q)),
    };
    let (domain, entry) = match job.form {
        Form::Entries => ("for x ≥ 0".into(), "a[k]"),
        Form::Counts => ("for x ≥ 0".into(), "count[k]/C(d,k)"),
        Form::Moments => (format!("on {}", interval(&job.support)), "m[k]"),
    };
    format!("Witness: {formula} is never negative {domain}, yet it is with {entry} in place of x^k.")
}

/// Which rung gave the answer, and why it was reached.
pub fn climb(report: &Report) -> String {
    let left: Vec<_> = report
        .climbs()
        .iter()
        .map(|(precision, reason)| format!("{} ({reason})", rung(*precision)))
        .collect();
    let after = if left.is_empty() { String::new() } else { format!(", after {}", left.join(", ")) };
    format!("Worked in {}{after}.", rung(report.precision()))
}

fn rung(precision: Precision) -> String {
    match precision {
        Precision::DoubleDouble => "double-double".into(),
        Precision::Mpfr(bits) => format!("{bits} bits"),
        Precision::Rational => "exact rationals".into(),
        other => other.name().into(),
    }
}

fn interval(support: &Support) -> String {
    let lower = support.lower().map_or("(-∞".into(), |end| format!("[{}", brief(end, 6)));
    let upper = support.upper().map_or("∞)".into(), |end| format!("{}]", brief(end, 6)));
    format!("{lower}, {upper}")
}

/// The polynomial with these coefficients, by rising powers. It is cut short once it is too long to show.
fn polynomial(coefficients: &[Number]) -> String {
    let mut text = String::new();
    for (power, coefficient) in coefficients.iter().map(Number::to_string).enumerate() {
        let size = coefficient.trim_start_matches('-');
        if text.len() > LONGEST_FORMULA {
            break;
        } else if size == "0" {
            continue;
        }
        text += match (text.is_empty(), size.len() < coefficient.len()) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        let multiple = if size == "1" { String::new() } else { format!("{size}·") };
        text += &match power {
            0 => size.to_owned(),
            1 => format!("{multiple}x"),
            _ => format!("{multiple}x^{power}"),
        };
    }
    text
}
