//! The verdict on exact entries: a witness outside the cone, and otherwise the rank or the terms.

use super::classify::Classifier;
use super::terms::Decomposer;
use crate::answer::{Decomposition, Summary, Verdict};
use crate::error::{Error, Precision, Reason, Report};
use crate::hankel::Shape;
use crate::scalar::{Format, Number};
use crate::solver::decompose::refute;
use crate::solver::ladder::climb;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;
use crate::solver::publish;

pub(crate) fn check(data: &Posed, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    let mut classifier = Classifier::new(data, settings);
    let mut report = Report::default();
    let shape = match classify(&mut classifier, &mut report)? {
        None => return Ok(Verdict::Undecided(report)),
        Some(Shape::Outside { realized }) => return refuted(data, realized, settings, report),
        Some(shape) => shape,
    };
    if classifier.by_rationals && report.precision != Precision::Rational {
        report
            .climbs
            .push((std::mem::replace(&mut report.precision, Precision::Rational), Reason::UnsurePivot));
    }
    let summary = Summary { report, ..classifier.summary(shape) };
    Ok(match shape {
        Shape::Boundary { realized, .. } if realized <= data.order() && !data.is_tensor() => {
            Verdict::Limit(summary)
        }
        _ => Verdict::Cp(summary),
    })
}

/// The proven shape, or `None` if it is undecided.
pub(crate) fn shape(data: &Posed, settings: &Settings, report: &mut Report) -> Result<Option<Shape>, Error> {
    classify(&mut Classifier::new(data, settings), report)
}

/// The same, which leaves what was found in the `classifier`.
fn classify(classifier: &mut Classifier, report: &mut Report) -> Result<Option<Shape>, Error> {
    let shape = climb(classifier, 0, classifier.settings, report)?;
    if classifier.has_last_resort() {
        report.precision = Precision::Rational;
        return classifier.use_rationals().map(Some);
    }
    Ok(shape)
}

/// `report` tells what was tried before.
pub(crate) fn decompose(
    data: &Posed,
    settings: &Settings,
    mut report: Report,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    let mut task = Decomposer::new(data, settings);
    // Double-double is a cheap first look at how fast this problem loses bits, even where it cannot give the digits.
    let outcome = climb(&mut task, Format::DoubleDouble.bits(), settings, &mut report)?;
    if task.classifier.has_last_resort() {
        task.classifier.use_rationals()?;
    }
    match (outcome, task.classifier.shape) {
        (_, Some(Shape::Outside { realized })) => refuted(data, realized, settings, report),
        (Some(Some(terms)), _) => Ok(publish::verdict(terms, report)),
        _ => Ok(Verdict::Undecided(report)),
    }
}

fn refuted<A>(
    data: &Posed,
    realized: usize,
    settings: &Settings,
    mut report: Report,
) -> Result<Verdict<A>, Error> {
    Ok(refute::outside(data, realized, settings, &mut report)?
        .map_or(Verdict::Undecided(report), Verdict::NotCp))
}
