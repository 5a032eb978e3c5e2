//! The longest prefix of a set of moments that is realizable.

use crate::answer::{Decomposition, Verdict};
use crate::error::{Error, Report};
use crate::hankel::{Ends, Shape};
use crate::scalar::{Number, Sign};
use crate::solver::decompose::exact;
use crate::solver::decompose::reading;
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::Posed;

pub(crate) fn realizable_prefix(data: &Posed, settings: &Settings) -> Result<usize, Error> {
    if data.is_exact() {
        let data = &data.in_powers(settings)?;
        let mut report = Report::default();
        return match exact::shape(data, settings, &mut report)? {
            Some(Shape::Boundary { realized, .. } | Shape::Outside { realized }) => Ok(realized),
            Some(_) => Ok(data.entries.len()),
            None => Err(Error::Undecided(report)),
        };
    }
    // A prefix of realizable moments is realizable, so halving finds the last. Most rows pass the first try.
    let mut good = usize::from(data.entries[0].sign() != Sign::Negative);
    let mut bad = data.entries.len() + 1;
    let mut len = data.entries.len();
    while good > 0 && good + 1 < bad {
        let prefix = (len < data.entries.len()).then(|| data.prefix(len));
        match reading::check(prefix.as_ref().unwrap_or(data), settings)? {
            Verdict::Cp(_) => good = len,
            Verdict::Undecided(report) => return Err(Error::Undecided(report)),
            _ => bad = len,
        }
        len = good.midpoint(bad);
    }
    Ok(good)
}

/// The rule of the longest realizable prefix that has at least two moments, for moments that are not realizable.
pub(crate) fn longest_rule(
    data: &Posed,
    settings: &Settings,
) -> Result<Option<Decomposition<Number>>, Error> {
    for len in (2..data.entries.len()).rev() {
        let rule = prefix_rule(settings.rule, len, &data.support.0);
        if let Verdict::Cp(terms) =
            reading::decompose(&data.prefix(len), &Settings { rule, ..settings.clone() })?
        {
            return Ok(Some(terms));
        }
    }
    Ok(None)
}

/// The rule for a prefix of `len` moments. The one that suits the whole row may need an infinite end at the other parity.
pub(crate) fn prefix_rule<T>(rule: Rule, len: usize, ends: &Ends<T>) -> Rule {
    if rule.member(len - 1, ends).is_ok() { rule } else { Rule::Auto }
}
