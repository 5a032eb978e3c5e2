//! The verdict and the terms, by the reading that the problem carries.

use super::exact;
use super::{margins, rounded};
use crate::answer::{Decomposition, Summary, Verdict};
use crate::error::{Error, Report};
use crate::hankel::Shape;
use crate::scalar::{Format, Number};
use crate::solver::options::Settings;
use crate::solver::pose::Posed;
use crate::solver::publish::{Route, take_back};

pub(crate) fn check(data: &Posed, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    if data.is_exact() {
        return exact::check(&data.about_zero(settings)?, settings);
    }
    // The rank of rounded data is that of a fit, and any rule will do for it.
    let (verdict, _) = decompose_in_any_range(data, settings);
    Ok(verdict?.map(|terms| Summary { rank: terms.rank(), unique: terms.unique, report: terms.report }))
}

/// The default rule, for a question whose answer does not hold it, and so in a wider range if it needs one. It comes with the
/// format that it is stored in.
pub(crate) fn decompose_in_any_range(
    data: &Posed,
    settings: &Settings,
) -> (Result<Verdict<Decomposition<Number>>, Error>, Format) {
    let settings = settings.any_rule();
    match decompose(data, &settings) {
        Err(Error::OutOfRange) if !settings.fixed => {
            let format = Format::Mpfr(settings.format.working().bits());
            (decompose(data, &Settings { format, ..settings }), format)
        }
        verdict => (verdict, settings.format),
    }
}

/// A verdict with the default rule, and where in the cone the entries lie.
pub(crate) struct Located {
    pub verdict: Verdict<Decomposition<Number>>,
    /// What the rule is stored in, which may have a wider range than the answer.
    pub format: Format,
    /// Whether the rule is one of many that have the entries: no margin is zero, or for rounded entries within the tolerance of zero.
    pub is_interior: bool,
}

/// For a question that treats entries on a rank boundary apart.
pub(crate) fn locate(data: &Posed, settings: &Settings) -> Result<Located, Error> {
    let (verdict, format) = decompose_in_any_range(data, settings);
    let mut located = Located { verdict: verdict?, format, is_interior: false };
    let Verdict::Cp(terms) = &located.verdict else { return Ok(located) };
    if data.is_exact() {
        located.is_interior = is_exactly_interior(data, settings)?;
    } else if margins::are_clear(data, &terms.measure, settings)? {
        located.is_interior = true;
    } else if data.given().basis.is_none() && 2 * terms.rank() >= data.entries.len() {
        // A row that was inverted directly has its node next to the end, and the search puts it there.
        let settings = Settings { format, ..settings.without_nodes() };
        if let searched @ Verdict::Cp(_) = rounded::decompose_near_boundary(data, &settings)? {
            located.verdict = searched;
        }
    }
    Ok(located)
}

/// Whether the entries, read exactly, are proven to be inside the cone.
pub(crate) fn is_exactly_interior(data: &Posed, settings: &Settings) -> Result<bool, Error> {
    let powers = data.in_powers(settings)?;
    Ok(exact::shape(&powers, settings, &mut Report::default())? == Some(Shape::Interior))
}

pub(crate) fn decompose(data: &Posed, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    if let Some(next) = &settings.next {
        data.require_powers(next.name())?;
    }
    take_back(data, settings, |data, settings| read(data, settings, rounded::decompose))
}

/// [`decompose`] with no basis and no origin, so that a program which has only tensors links neither.
pub(crate) fn decompose_tensor(
    data: &Posed,
    settings: &Settings,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    read(data, settings, rounded::decompose_in_powers)
}

fn read(
    data: &Posed,
    settings: &Settings,
    as_rounded: Route,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    if settings.next.is_some() && data.order() % 2 == 1 {
        Err(Error::NextAtOddOrder)
    } else if data.is_exact() {
        exact::decompose(&data.in_powers(settings)?, settings, Report::default())
    } else {
        as_rounded(data, settings)
    }
}
