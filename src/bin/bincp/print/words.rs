//! The sentences of an answer, in the language of its input: tensors, mixtures or moments.

use bincp::front::{Answer, DensityAnswer, Status};
use bincp::{Family, Field, Number, Precision, Rank, Report, Rule, Support};

use super::digits::GLANCE_DIGITS;
use crate::args::Law;
use crate::figure::brief;
use crate::job::{Form, Job, Verb};

/// A fraction with more characters than this says nothing to the eye.
pub const LONGEST_FRACTION: usize = 20;

/// The digits of an end of the support, unless it takes more to tell the two apart.
const END_DIGITS: usize = 6;
/// More than these would not fit a headline.
const MOST_END_DIGITS: usize = 20;

pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The verdict in one sentence.
pub fn headline<T: Field>(job: &Job, answer: &Answer<T>) -> String {
    let order = answer.order;
    let support = interval(&job.support);
    let (rank, is_unique) = answer.rank().unwrap_or_default();
    // On the boundary of the cone, the data cannot be told from their neighbours inside it.
    let unique = match is_unique {
        _ if answer.is_short_fit() => "within the tolerance",
        true if answer.is_fit() && order.is_multiple_of(2) => "unique as fitted",
        true => "unique",
        false => "not unique",
    };
    // The upper rule has one term more than the cp-rank at odd order.
    let is_shortest = 2 * rank <= order + 2;
    let shape = match job.form {
        Form::Entries if is_shortest => format!("order {order}, cp-rank {rank}, {unique}"),
        Form::Entries => format!("order {order}, cp-rank {}, here with {rank} terms", rank - 1),
        Form::Counts => {
            let terms = count(rank as u64, "binomial");
            let trials = count(order as u64, "trial");
            format!(
                "a mixture of {terms} in {trials}{}",
                if is_shortest { format!(", {unique}") } else { String::new() }
            )
        }
        Form::Moments if is_shortest => format!("order {order}, {}, {unique}", count(rank as u64, "node")),
        Form::Moments if rank == 2 => format!("order {order}, 2 nodes, where 1 is enough"),
        Form::Moments => format!("order {order}, {rank} nodes, where {} are enough", rank - 1),
    };
    match (answer.status(), job.form, answer.nearest().is_some()) {
        (Status::Cp | Status::Limit, ..) if job.verb == Verb::Bounds => {
            let of = if job.form == Form::Moments {
                format!("measure on {support}")
            } else {
                "decomposition".into()
            };
            let within = if answer.is_exact() || job.has_points { "" } else { ", within the tolerance" };
            let limit = if answer.status() == Status::Limit {
                ", which are only a limit of realizable ones"
            } else {
                ""
            };
            let entries = if job.has_points { "the points' moments" } else { "these entries" };
            format!("Bounds for every {of} with {entries} up to order {order}{within}{limit}.")
        }
        (status, ..) if let Some(DensityAnswer { density, .. }) = answer.density() => {
            let kernels = count(density.rank() as u64, &format!("{} kernel", family_name(job)));
            let limit = if status == Status::Limit { ", for a limit of realizable moments" } else { "" };
            format!(
                "A density on {support}: {kernels} of width {}{limit}.",
                brief(&density.width().into(), job.digits.unwrap_or(GLANCE_DIGITS))
            )
        }
        (Status::Cp, ..) if job.request.family.is_some() && 2 * rank > order + 1 && !is_unique => {
            format!(
                "Realizable on {support}: order {order}, extended to {rank} nodes by the {} family.",
                family_name(job)
            )
        }
        (Status::Cp, ..) if job.verb == Verb::Fit => {
            let choice = match job.rank {
                Some(Rank::Aic) => "Least AIC".into(),
                Some(Rank::Bic) => "Least BIC".into(),
                Some(Rank::AtMost(most)) => {
                    format!("Greatest likelihood with at most {}", count(most as u64, "term"))
                }
                _ => "Greatest likelihood".into(),
            };
            if job.law == Law::Poisson {
                return format!("{choice}: a mixture of {}.", count(rank as u64, "Poisson distribution"));
            }
            let terms = count(rank as u64, "binomial");
            let trials = count(order as u64, "trial");
            let most = if job.has_observations { "up to " } else { "" };
            let others = if is_unique { "" } else { ", not unique" };
            format!("{choice}: a mixture of {terms} in {most}{trials}{others}.")
        }
        (Status::Cp, ..) if answer.is_closed => {
            let (name, degree) = match (&job.request.through, job.request.rule) {
                (Some(node), _) => (format!("The rule through {}", brief(node, GLANCE_DIGITS)), order),
                (_, Rule::Kronrod) => ("Kronrod's rule".into(), order),
                _ => ("The anti-Gauss rule".into(), order - 2),
            };
            format!("{name} on {support}: {rank} nodes, exact up to degree {degree}.")
        }
        (Status::Cp, ..) if job.has_points => {
            format!(
                "A rule with {}, which has the points' moments up to order {order}.",
                count(rank as u64, "node")
            )
        }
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
            let trials = count(order as u64, "trial");
            format!("Not completely positive: no mixture of binomials in {trials} has these counts.")
        }
        (Status::NotCp, Form::Moments, _) => format!("Not realizable on {support}: order {order}."),
        (Status::Copositive, ..) => format!("Copositive: degree {order}."),
        (Status::NotCopositive, ..) => format!("Not copositive: degree {order}."),
        (Status::Undecided | Status::Error, ..) => {
            format!("Undecided in {}: order {order}.", rung(answer.report().precision()))
        }
    }
}

pub fn family_name(job: &Job) -> &'static str {
    Family::NAMED.iter().find(|(_, family)| Some(*family) == job.request.family).map_or("", |(name, _)| name)
}

/// Why a rule has fewer nodes than were asked for, if it has.
pub fn shortfall<T: Field>(job: &Job, answer: &Answer<T>) -> Option<String> {
    let rank = answer.rank()?.0;
    let asked = job.request.asked_nodes(answer.order + 1)?;
    let nodes = count(rank as u64, "node");
    (rank < asked && job.verb == Verb::Decompose && answer.status() == Status::Cp).then(|| match answer.is_exact() {
        _ if job.has_points => format!("The rule has {nodes}, not {asked}: it is the points themselves."),
        true => format!("The rule has {nodes}, not {asked}: no other measure has these moments."),
        false => format!(
            "The rule has {nodes}, not {asked}: as they stand the entries allow no more, and this is the shortest fit. \
             Exact entries, more digits or another --basis may give all."
        ),
    })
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

/// Why an undecided climb ended.
pub fn stop(report: &Report) -> String {
    match report.exhausted() {
        Some(budget) => format!("The solver stopped at {budget}."),
        None => "More precision would not help.".into(),
    }
}

fn rung(precision: Precision) -> String {
    match precision {
        Precision::DoubleDouble => "double-double".into(),
        Precision::Mpfr(bits) => format!("{bits} bits"),
        Precision::Rational => "exact rationals".into(),
        other => other.name().into(),
    }
}

pub fn interval(support: &Support) -> String {
    let tell_apart = |digits: &usize| {
        let [lower, upper] = [support.lower(), support.upper()].map(|end| end.map(|end| brief(end, *digits)));
        lower != upper
    };
    let digits = (END_DIGITS..MOST_END_DIGITS).find(tell_apart).unwrap_or(MOST_END_DIGITS);
    let lower = support.lower().map_or("(-∞".into(), |end| format!("[{}", brief(end, digits)));
    let upper = support.upper().map_or("∞)".into(), |end| format!("{}]", brief(end, digits)));
    format!("{lower}, {upper}")
}

/// The number as an integer or a fraction, if that is short.
pub fn short_fraction(number: &Number) -> Option<String> {
    Some(number.to_string()).filter(|fraction| fraction.len() <= LONGEST_FRACTION)
}
