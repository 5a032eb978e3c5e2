//! An answer for a person: the verdict, a table of the terms, and what to try after a "no".

use std::fmt::{self, Write};

use bincp::front::{Answer, Outcome, Status};
use bincp::{Basis, Decomposition, Norm, Number};

use super::digits::{GLANCE_DIGITS, Show};
use super::tables::{
    bounds_table, count_table, density_tables, entry_table, rank_table, recurrence_table, term_table,
    write_table,
};
use super::{density, noise, proofs, words};
use crate::advice::Advice;
use crate::args::Precision;
use crate::escape::printable;
use crate::figure::{AllDigits, Real, brief};
use crate::job::{Form, Job, Verb};
use crate::read::Row;

pub fn answer<T: Real>(
    out: &mut String,
    job: &Job,
    row: &Row,
    answer: &Answer<T>,
    advice: Option<&Advice>,
) -> fmt::Result {
    let show = Show::new(job, answer);
    writeln!(out, "{}{}", place(job, row), words::headline(job, answer))?;
    distance(out, job, show, answer)?;
    if let Some([lower, upper]) = answer.proven_bounds() {
        writeln!(
            out,
            "Proven to be from {} to {} (--json gives the certificate).",
            AllDigits(&lower),
            AllDigits(&upper)
        )?;
    }
    if let Some(mixture) = answer.mixture() {
        writeln!(out, "{}", noise::merits(show, mixture))?;
    }
    match &answer.outcome {
        Outcome::NotCp(witness) => {
            writeln!(out, "{}", proofs::refutation(job, witness, &answer.coefficients, answer.is_exact()))?
        }
        Outcome::Copositivity(proof, _) => writeln!(out, "{}", proofs::copositivity(proof))?,
        Outcome::Undecided(_) if job.precision != Precision::Auto => {
            writeln!(out, "That precision cannot settle it: try more bits, or --precision auto.")?;
        }
        Outcome::Undecided(report) => writeln!(out, "{}", words::stop(report))?,
        _ => {}
    }
    if let Some(prefix) = answer.prefix.filter(|&prefix| prefix <= answer.order) {
        let last = prefix.checked_sub(1).map(|last| format!("The moments up to m[{last}] are realizable."));
        writeln!(out, "{}", last.as_deref().unwrap_or("Not even m[0] is realizable."))?;
    }
    if matches!(answer.outcome, Outcome::NotCp(_)) {
        if answer.is_realizable_on_line {
            writeln!(
                out,
                "They are realizable on the whole line: if the nodes may be anywhere, pass --support -inf,inf."
            )?;
        }
        advise(out, job, advice)?;
    }
    let mut tables = Vec::new();
    tables.extend(
        answer
            .terms()
            .filter(|_| job.request.shows_terms(answer.status()))
            .map(|terms| term_table(job, show, terms, answer.uncertainty.as_ref())),
    );
    tables.extend(
        answer
            .nearest()
            .filter(|_| answer.has_moved())
            .map(|nearest| entry_table(show, row, nearest, &answer.errors)),
    );
    tables.extend(
        answer
            .mixture()
            .into_iter()
            .flat_map(|found| [count_table(show, row, found), rank_table(show, found.ranks())]),
    );
    tables.extend(answer.recurrence.as_ref().map(|recurrence| recurrence_table(job, show, recurrence)));
    tables.extend(answer.bounds().map(|bounds| bounds_table(job, show, bounds)));
    tables.extend(answer.density().into_iter().flat_map(|smooth| density_tables(job, show, smooth)));
    tables.retain(|table| table.iter().any(|column| !column.cells.is_empty()));
    tables.iter().try_for_each(|table| write_table(out, table))?;

    let remarks = [noise::remarks(job, show, row, answer), remarks(job, show, row, answer)].concat();
    if !tables.is_empty() && !remarks.is_empty() {
        out.push('\n');
    }
    remarks.iter().try_for_each(|remark| writeln!(out, "{remark}"))?;
    part(out, job)
}

/// Among many rows a bad one keeps its place. Alone, it is reported on standard error only.
pub fn error(out: &mut String, job: &Job, row: &Row, message: &str) -> fmt::Result {
    if !job.has_many_rows {
        return Ok(());
    }
    writeln!(out, "{}Error: {}.", place(job, row), printable(message))?;
    part(out, job)
}

/// Which row this is, where that needs saying.
fn place(job: &Job, row: &Row) -> String {
    match &row.label {
        Some(label) if job.has_many_rows => format!("{} (line {}): ", printable(label), row.line),
        Some(label) => format!("{}: ", printable(label)),
        None if job.has_many_rows => format!("Line {}: ", row.line),
        None => String::new(),
    }
}

fn part(out: &mut String, job: &Job) -> fmt::Result {
    if job.has_many_rows { out.write_char('\n') } else { Ok(()) }
}

fn norm_name(job: &Job) -> &'static str {
    match (job.distance.norm, job.form) {
        _ if !job.distance.weights.is_empty() => "weighted",
        (Some(Norm::ChiSquare), _) => "chi-square",
        (Some(Norm::Relative), _) | (None, Form::Moments) => "relative",
        _ => "Hilbert-Schmidt",
    }
}

fn distance<T: Real>(out: &mut String, job: &Job, show: Show, answer: &Answer<T>) -> fmt::Result {
    let Some(nearest) = answer.nearest() else { return Ok(()) };
    if !answer.has_moved() {
        return writeln!(out, "Distance 0: the input is unchanged.");
    }
    let distance = show.number(nearest.distance());
    let gap = brief(&nearest.gap().clone().into(), 2);
    let unit = if answer.errors.is_empty() {
        format!("in the {} norm", norm_name(job))
    } else {
        "standard errors".into()
    };
    // The gap of a limited rank is the gain from a further term.
    let gap = if job.limits_rank() { String::new() } else { format!(", with an optimality gap of {gap}") };
    writeln!(out, "Distance {distance} {unit}{gap}.")
}

fn advise(out: &mut String, job: &Job, advice: Option<&Advice>) -> fmt::Result {
    let nearest = match job.form {
        Form::Entries => "the nearest CP tensor",
        Form::Counts => "the nearest mixture",
        Form::Moments => "the nearest realizable moments",
    };
    let Some(advice) = advice else {
        return if job.basis == Basis::Powers {
            writeln!(out, "`bincp nearest` finds {nearest}.")
        } else {
            Ok(())
        };
    };
    if let Some(distance) = &advice.distance {
        let distance = brief(distance, GLANCE_DIGITS);
        let norm = norm_name(job);
        writeln!(out, "It is {distance} away, in the {norm} norm, from {nearest}: see `bincp nearest`.")?;
    }
    if let Some(change) = &advice.tiny_change {
        writeln!(
            out,
            "No entry has to move by more than about {}, which is tiny beside the largest. A tolerance is relative to each entry: \
             for errors of a fixed size, use `bincp nearest --errors SIZE`.",
            brief(change, 2)
        )?;
    }
    if let Some(tolerance) = &advice.passes_as_printed {
        writeln!(
            out,
            "If these are all the digits there are, it passes: --tolerance printed allows {}.",
            brief(tolerance, 2)
        )?;
    }
    match &advice.passes_at {
        Some((tolerance, Status::Limit)) => writeln!(
            out,
            "With --tolerance {} it would be a limit of realizable moments.",
            brief(tolerance, 2)
        ),
        Some((tolerance, _)) => writeln!(out, "It would pass with --tolerance {}.", brief(tolerance, 2)),
        None => writeln!(out, "No --tolerance was found at which it would pass."),
    }
}

fn remarks<T: Real>(job: &Job, show: Show, row: &Row, answer: &Answer<T>) -> Vec<String> {
    let mut remarks = Vec::new();
    remarks.extend(words::shortfall(job, answer));
    let used = match answer.density() {
        Some(_) => Some(job.given_len(answer.order - answer.order % 2)),
        None => answer.matched,
    };
    if let Some((used, all)) = used.and_then(|used| Some((used, row.entries().ok()?.len())))
        && used < all
    {
        remarks.push(match used {
            1 => format!("Only the first of the {all} entries was used, or checked."),
            _ => format!("Only the first {used} of the {all} entries were used, or checked."),
        });
    }
    remarks.extend(density::remarks(job, show, answer));
    if answer.bounds().is_some() && !job.places.at.is_empty() {
        remarks.push("For each place t, as shares of the mass: lower ≤ P(X < t) ≤ P(X ≤ t) ≤ upper.".into());
        if job.form != Form::Moments
            && job.places.at.iter().any(|place| *place < 0.into() || *place > 1.into())
        {
            remarks.push(
                "A tensor's nodes lie from 0 to 1. If these entries are moments, add --from moments.".into(),
            );
        }
    }
    if let Some(terms) = answer.terms().filter(|_| !job.has_points) {
        let first = answer.order + 1 - terms.excess().len();
        let error =
            |k: usize| answer.uncertainty.as_ref().and_then(|errors| errors.excess_errors().get(k - first));
        let excess: Vec<_> = terms
            .excess()
            .iter()
            .zip(first..)
            .map(|(x, k)| format!("{} of m[{k}]", show.measured(x, error(k))))
            .collect();
        if !excess.is_empty() {
            remarks
                .push(format!("The nodes leave {} to a vanishing weight at infinity.", excess.join(" and ")));
        }
        // The ends of a range have errors of their own, which are known only for the shortest fits.
        if answer.nearest().is_none() && (answer.is_exact() || !job.request.chooses_rule()) {
            remarks.extend(next_range(job, show, answer, terms));
        }
        if !answer.is_exact() && answer.nearest().is_none() {
            let residual = brief(&terms.residual().clone().into(), 2);
            let tolerance = brief(&answer.tolerance, 2);
            remarks.push(format!(
                "Read as rounded: relative error {residual}, within the tolerance of {tolerance}."
            ));
        }
        if answer.has_few_digits {
            remarks.push(
                "If the entries were rounded to the digits that they show, pass --tolerance printed.".into(),
            );
        }
        if answer.is_short_fit() && !job.request.chooses_rule() {
            let rank = terms.rank();
            let most = (answer.order + 1).div_ceil(2);
            let noun = if job.form == Form::Moments { "nodes" } else { "terms" };
            remarks.push(format!(
                "The digits support {rank} of the {most} {noun} that so many entries can determine. If there are more, exact \
                 entries or more digits would show them."
            ));
        }
        if !answer.is_exact()
            && answer.uncertainty.is_none()
            && job.request.shows_terms(answer.status())
            && job.request.family.is_none()
            && !job.request.has_closing()
        {
            remarks.push(match job.request.wants_uncertainty || job.precision != Precision::Auto {
                true => "This precision cannot tell how many of these digits the data determine.".into(),
                false => {
                    "The data may not determine all these digits: --uncertainty takes the time to find out."
                        .into()
                }
            });
        }
    }
    if answer
        .recurrence
        .as_ref()
        .is_some_and(|found| found.alpha().len() + found.beta().len() < found.realizable())
        && !answer.is_exact()
        && !job.has_points
    {
        remarks.push("The data determine no digit of a later alpha or beta.".into());
    }
    if job.request.wants_recurrence && answer.recurrence.is_none() {
        remarks.push("This precision cannot settle the recurrence.".into());
    }
    if job.is_verbose {
        remarks.push(words::climb(answer.report()));
    }
    remarks
}

fn next_range<T: Real>(
    job: &Job,
    show: Show,
    answer: &Answer<T>,
    terms: &Decomposition<T>,
) -> Option<String> {
    let range = terms.next_range()?;
    let show = show
        .telling_apart(&[range.lower(), range.upper()].into_iter().flatten().cloned().collect::<Vec<_>>());
    let end = |value: Option<&T>, exact: Option<&Number>, error: &Option<T>| {
        let fraction = exact.and_then(words::short_fraction);
        value.map(|value| match fraction {
            Some(fraction) if fraction.contains('/') => format!("{fraction} ({})", show.number(value)),
            Some(integer) => integer,
            None => show.measured(value, error.as_ref()),
        })
    };
    let exact = answer.exact_range.as_ref();
    let lower = end(range.lower(), exact.and_then(|exact| exact.lower()), &answer.range_errors[0]);
    let upper = end(range.upper(), exact.and_then(|exact| exact.upper()), &answer.range_errors[1]);
    let name = format!("{}[{}]", if job.form == Form::Moments { "m" } else { "y" }, answer.order + 1);
    let choice = if terms.is_unique() || job.verb == Verb::Check { "" } else { "; --next chooses one" };
    Some(match (lower, upper) {
        (Some(l), Some(_)) if range.lower() == range.upper() && answer.is_exact() && !terms.is_unique() => {
            format!(
                "The next moment, {name}, is {l} to all these digits; --between chooses among the decompositions."
            )
        }
        (Some(l), Some(_)) if range.lower() == range.upper() && !answer.is_exact() => {
            format!(
                "The next moment of this fit, {name}, is {l}. With more terms, the data may allow other values."
            )
        }
        (Some(l), Some(_)) if range.lower() == range.upper() => {
            format!("The next moment, {name}, can only be {l}.")
        }
        (Some(l), Some(u)) => format!("The next moment, {name}, can be from l = {l} to u = {u}{choice}."),
        (Some(l), None) => format!("The next moment, {name}, can be anything from l = {l} up{choice}."),
        (None, Some(u)) => format!("The next moment, {name}, can be anything up to u = {u}{choice}."),
        (None, None) => format!("The next moment, {name}, can be anything{choice}."),
    })
}
