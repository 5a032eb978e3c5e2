//! Finds a witness, and proves that it is negative.

use crate::algo::invert::Criteria;
use crate::algo::violation::plain_witness;
use crate::answer::Witness;
use crate::error::{Error, Halt, Precision, Reason, Report};
use crate::hankel::{Ends, Factor, candidates, moments_times, negative_minors, quadratic_form};
use crate::list::IntoVec;
use crate::scalar::{Ball, LEAST_NORMAL, Number, Proving, Ratio, Real, Sign};
use crate::solver::ladder::{Budget, Rung, Task, climb};
use crate::solver::options::Settings;
use crate::solver::pose::{Posed, blur};

/// The most entries of a witness that is worth keeping short.
const BY_HAND: usize = 10;

/// A witness for entries of which just the first `realized` are proven to be realizable.
pub(crate) fn outside(
    data: &Posed,
    realized: usize,
    settings: &Settings,
    report: &mut Report,
) -> Result<Option<Witness>, Error> {
    // The first entry that no measure gives may still be a limit, but two more cannot.
    let mut task = Refuter { data, settings, len: data.entries.len().min(realized + 3) };
    // Where a person may check it by hand, rationals give the plainest coefficients.
    let is_small = task.len <= BY_HAND
        && data.entries[..task.len]
            .iter()
            .all(|entry| entry.to_ratio().lengths().iter().all(|&bits| bits <= 32));
    let mut witness = None;
    let has_rationals = settings.is_unlimited() || data.has_short_rationals(task.len.div_ceil(2));
    if !(settings.is_unlimited() && is_small) {
        witness = climb(&mut task, report.precision.bits().unwrap_or(0), settings, report)?;
        report.precision =
            if witness.is_none() && has_rationals { Precision::Rational } else { report.precision };
    }
    if witness.is_none() && has_rationals {
        let (entries, ends) = data.frame.lift(data, &Ratio::default());
        witness = task.search(&entries, &entries, &ends, &|x| x.clone().into())?;
    }
    Ok(witness.map(|witness| Witness { report: report.clone(), ..witness }))
}

/// A witness that is negative on all entries within the tolerance, so that no fit exists. This climbs only just past the
/// precision of the answer, which is how a plain violation stays cheap.
pub(crate) fn within_tolerance(data: &Posed, settings: &Settings) -> Result<Option<Witness>, Error> {
    let refuter = Refuter { data, settings, len: data.entries.len() };
    let mut report = Report::default();
    let witness = climb(&mut ToleranceRefuter(refuter), settings.format.bits(), settings, &mut report)?;
    Ok(witness.map(|witness| Witness { report, ..witness }))
}

#[derive(Clone, Copy)]
struct Refuter<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    /// How many entries to look at.
    len: usize,
}

impl Refuter<'_> {
    /// Takes candidates from `entries`, rounds their coefficients by `centre`, and proves one on `judged`.
    fn search<P: Proving>(
        &self,
        entries: &[P],
        judged: &[P],
        ends: &Ends<P>,
        centre: &dyn Fn(&P) -> Number,
    ) -> Result<Option<Witness>, Error> {
        let like = &entries[0];
        for factor in Factor::ALL.into_iter().filter(|factor| factor.degree() < self.len) {
            // The factor is multiplied out first: one end after the other would widen a ball by |lo| + |hi|, and not |lo + hi|.
            let Some(polynomial) = factor.polynomial(ends, like) else { continue };
            let step = |k| self.settings.watch.step("witness", 0, k, self.len);
            for q in candidates(&moments_times(&entries[..self.len], &polynomial), &step)? {
                let q: Vec<Number> = q.iter().map(centre).into_vec();
                let lifted: Vec<P> = q.iter().map(|c| like.lift(c, 0)).into_vec();
                if quadratic_form(&moments_times(&judged[..self.len], &polynomial), &lifted).sign()
                    == Sign::Negative
                {
                    return Ok(Some(self.witness(factor, q)));
                }
            }
        }
        Ok(None)
    }

    /// The witness in the problem's units, from `q` in the frame's.
    fn witness(&self, factor: Factor, q: Vec<Number>) -> Witness {
        let ends = &self.data.support.0;
        let factor = match (factor, &ends.lower) {
            // A tensor's two factors need no rationals.
            (Factor::ONE, _) => vec![1.into()],
            (Factor::LOWER, Some(end)) if end.is_zero() => vec![0.into(), 1.into()],
            _ => {
                let ends = ends.map(Number::to_ratio);
                factor.polynomial(&ends, &Ratio::default()).into_iter().flatten().map(Number::from).into_vec()
            }
        };
        let q = q
            .into_iter()
            .zip(0..)
            .map(|(c, j)| c.shifted(-j * self.data.frame.length).into_exact())
            .into_vec();
        Witness { factor, q, report: Report::default() }
    }
}

impl Task for Refuter<'_> {
    type Output = Witness;

    fn budget(&self) -> Budget {
        Budget::for_exact(self.data.numbers(), self.data.rows(), self.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Witness, Halt> {
        let like = rung.zero();
        let (entries, ends) = self.data.frame.lift(self.data, &Ball::exact(like.clone()));
        Ok(self.search(&entries, &entries, &ends, &|x| x.mid.to_number())?.ok_or(Reason::UnsurePivot)?)
    }
}

/// Refutes all the entries within the tolerance at once.
struct ToleranceRefuter<'a>(Refuter<'a>);

impl ToleranceRefuter<'_> {
    /// The witness that the lanes would find. It bounds the rounding beforehand, at a tenth of the cost of balls.
    fn in_plain_doubles(&self) -> Option<Witness> {
        let data = self.0.data;
        let (entries, ends) = data.frame.round(data, &0.0)?;
        let signed = data.support.straddles_zero();
        let tolerance = data.tolerance.to_f64();
        let criteria =
            Criteria { ends, signed, direct: false, tolerance, budget: tolerance, least: LEAST_NORMAL };
        let (factor, q) = plain_witness(&entries, &criteria)?;
        Some(self.0.witness(factor, q.into_iter().map(Number::from).into_vec()))
    }
}

impl Task for ToleranceRefuter<'_> {
    type Output = Witness;

    fn budget(&self) -> Budget {
        Budget::for_check(self.0.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Witness, Halt> {
        let like = rung.zero();
        if like.bits() == f64::MANTISSA_DIGITS
            && let Some(witness) = self.in_plain_doubles()
        {
            return Ok(witness);
        }
        let data = self.0.data;
        let zero = Ball::exact(like.clone());
        let (entries, ends) = data.frame.lift(data, &zero);
        let widened = |(entry, blur): (&Ball<F>, _)| entry.clone().widened(blur);
        let blurred: Vec<_> = entries.iter().zip(blur(data, &entries, &ends)).map(widened).into_vec();
        let by_minor = |factor: Factor| {
            let (power, q) =
                negative_minors(&moments_times(&blurred, &factor.polynomial(&ends, &zero)?)).next()?;
            let q = std::iter::repeat_n(0.into(), power).chain(q.map(|c| c.mid.to_number()));
            Some(self.0.witness(factor, q.into_vec()))
        };
        let witness = self.0.search(&entries, &blurred, &ends, &|x| x.mid.to_number())?;
        let witness = witness.or_else(|| Factor::ALL.into_iter().find_map(by_minor));
        Ok(witness.ok_or(Reason::UnsurePivot)?)
    }
}
