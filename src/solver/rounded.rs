//! The rounded reading: the fewest terms within the tolerance, by the cheapest route that settles it.
//!
//! 1. The direct inversion, which serves empty cells, point masses and well-conditioned data.
//! 2. A witness that holds for everything within the tolerance, which serves plain violations.
//! 3. The search, for data near a rank boundary. If it finds no fit, the entries are read exactly.

use super::family::Choice;
use super::frame::Frame;
use super::ladder::{Halt, Task, climb};
use super::search::{Search, fewest_terms};
use super::settings::{Method, RESERVED_EPSILONS, Rule};
use super::{Settings, exact, publish, range, refute, roots};
use crate::algo::invert::{Inversion, Plan, Terms, space};
use crate::algo::measure::Measure;
use crate::decomposition::Decomposition;
use crate::error::Error;
use crate::hankel::{Ends, Jacobi, Member};
use crate::problem::Data;
use crate::report::{Reason, Report};
use crate::scalar::{Ball, Format, Lanewise, Number, Real};
use crate::verdict::Verdict;
use crate::witness::Witness;

type Answer = Verdict<Decomposition<Number>>;

/// From this order on, data that is proven to need every term is read exactly first, in O(d²). The search would
/// add the terms one by one, in O(d⁴), and its only gain is to put a node on an end.
const LONG: usize = 48;

pub(super) fn decompose(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    let mut report = Report::default();
    let mut direct = Direct { data, settings, needs_full_rank: false };
    match climb(&mut direct, settings.format.bits(), settings, &mut report)? {
        Some(Found::Terms(terms)) => Ok(publish::verdict(*terms, report)),
        Some(Found::Witness(witness)) => Ok(Verdict::NotCp(Witness { report, ..witness })),
        Some(Found::Fit(measure)) => from_fit(data, &measure, settings, report),
        None if direct.needs_full_rank && data.order() >= LONG => {
            match exactly(data, settings, report.clone()) {
                Ok(Verdict::NotCp(_) | Verdict::Undecided(_)) => search(data, settings, report),
                answer => answer,
            }
        }
        None => search(data, settings, report),
    }
}

/// The last two steps, for a row that the vector path has tried and left.
pub(super) fn after_inversion(data: &Data, settings: &Settings) -> Result<Answer, Error> {
    match refute::plainly(data, settings, &0.0)? {
        Some(witness) => Ok(Verdict::NotCp(witness)),
        None if Frame::of(data) == Frame::default() && data.order() < LONG => {
            search(data, settings, Report::default())
        }
        // The vector path does not scale, so it may have failed on the range alone; and a long row has another route.
        None => decompose(data, settings),
    }
}

fn search(data: &Data, settings: &Settings, mut report: Report) -> Result<Answer, Error> {
    match fewest_terms(data, settings, &mut report)? {
        Search::Fit(measure) => from_fit(data, &measure, settings, report),
        // Entries that are exactly CP have a fit after all.
        Search::NoFit => exactly(data, settings, report),
        Search::Undecided => Ok(Verdict::Undecided(report)),
    }
}

/// The answer for the entries exactly as they are.
fn exactly(data: &Data, settings: &Settings, report: Report) -> Result<Answer, Error> {
    within(data, exact::decompose(&data.exactly(data.entries.clone()), settings, report)?, settings)
}

/// Publishes a fit. One inside the cone stands for a family, from which the exact reading takes the rule asked for.
fn from_fit(
    data: &Data,
    fit: &Measure<Number>,
    settings: &Settings,
    mut report: Report,
) -> Result<Answer, Error> {
    let interior = fit.freedom(&data.support.0) > data.order();
    if interior || settings.next.is_some() {
        let fitted = data.exactly(exact::moments_of(fit, data.order()));
        let mut answer = exact::decompose(&fitted, settings, report.clone())?;
        if matches!(answer, Verdict::Undecided(_)) && !settings.fixed {
            // The ladder had no bits to spare for proving digits, and rounded data needs only the residual.
            answer =
                exact::decompose(&fitted, &Settings { fixed: true, ..settings.clone() }, report.clone())?;
        }
        match within(data, answer, settings)? {
            Verdict::Undecided(_) if settings.rule == Rule::Auto && settings.next.is_none() => {}
            verdict => return Ok(verdict),
        }
    }
    Ok(match publish::boundary(data, fit, Some(&data.tolerance), settings)? {
        Some(terms) if interior => publish::verdict(
            Decomposition { unique: data.order() % 2 == 1, next_range: None, ..terms },
            report,
        ),
        Some(terms) => publish::verdict(terms, report),
        None => {
            report.climbs.push((report.precision, Reason::Residual));
            Verdict::Undecided(report)
        }
    })
}

/// Checks an answer to a nearby exact problem against `data` itself.
fn within(data: &Data, answer: Answer, settings: &Settings) -> Result<Answer, Error> {
    let (Verdict::Cp(terms) | Verdict::Limit(terms)) = answer else { return Ok(answer) };
    let report = terms.report.clone();
    Ok(match publish::recheck(data, terms, settings)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(report),
    })
}

/// What the rows of `len` moments share, given their tolerance and the format of the answer.
#[inline(always)]
pub(super) fn shared<F: Lanewise>(
    len: usize,
    ends: Ends<F>,
    signed: bool,
    tolerance: F,
    epsilon: &F,
) -> Terms<F> {
    let budget = tolerance.minus(&epsilon.times(&epsilon.int((RESERVED_EPSILONS as usize * len) as i32)));
    Terms { ends, signed, tolerance, budget }
}

/// The rule that the direct inversion can give for these settings, if any.
pub(super) fn direct_member(data: &Data, settings: &Settings) -> Option<Member> {
    let member = Choice::by_rule(data, settings.rule).ok()?;
    (settings.next.is_none() && !(data.is_tensor() && member.ends().upper)).then_some(member)
}

/// Publishes a rule that the direct inversion passed, in the frame's units.
pub(super) fn finish<F: Real>(
    data: &Data,
    frame: Frame,
    rule: &Measure<F>,
    member: Member,
    format: Format,
    like: &F,
) -> Result<Decomposition<Number>, Halt> {
    let len = data.entries.len();
    if data.is_tensor() && 2 * rule.nodes.len() > len && is_nearly_on_axis(data, frame, rule) {
        return Err(Halt::GiveUp(Reason::UnsurePivot));
    }
    let measure = frame.with_units(data.order(), rule, |x, unit| Ball::exact(x.clone()).shifted(unit));
    let terms =
        publish::store(data, publish::translate(data, measure, like), format, Some(&data.tolerance), like)?;
    let full = rule.nodes.len() >= len.div_ceil(2);
    let terms = Decomposition {
        unique: !full || len.is_multiple_of(2) || spans_interval(data, frame, &rule.nodes),
        ..terms
    };
    Ok(range::attach(data, terms, full.then_some(member), format, like))
}

/// The bits by which the factorization may magnify the rounding of the entries, on data fit for the direct route.
const MAGNIFIED: f64 = 8.0;

/// Whether both ends are nodes but for rounding, which at even order leaves no family to choose from.
fn spans_interval<F: Real>(data: &Data, frame: Frame, nodes: &[F]) -> bool {
    let (Ends { lower: Some(lower), upper: Some(upper) }, [first, .., last]) = (&data.support.0, nodes)
    else {
        return false;
    };
    let [lower, upper] = [lower, upper].map(|end| first.rounded(end, -frame.length));
    let rounding =
        upper.minus(&lower).log2_size() + (data.tolerance.log2_size() + MAGNIFIED).min(-4.0 * MAGNIFIED);
    (lower - first).log2_size().max((upper - last).log2_size()) <= rounding
}

/// Whether the steepest vector is `(0, β)` but for rounding, in that it all but vanishes from `a[d−1]`. At even order and
/// full rank that decides uniqueness, so the search should try the axis itself.
fn is_nearly_on_axis<F: Real>(data: &Data, frame: Frame, rule: &Measure<F>) -> bool {
    let (k, last) = (data.order() - 1, rule.nodes.len() - 1);
    let term =
        rule.weights[last].log2_size() + k as f64 * rule.nodes[last].log2_size() + frame.unit(k) as f64;
    term - data.entries[k].log2_size() < (data.tolerance.log2_size() + MAGNIFIED).min(-MAGNIFIED)
}

enum Found {
    Terms(Box<Decomposition<Number>>),
    Witness(Witness),
    /// Terms that fit, but are not the rule asked for.
    Fit(Measure<Number>),
}

struct Direct<'a> {
    data: &'a Data,
    settings: &'a Settings,
    /// Whether the pivots have shown that no fit has fewer than ⌊d/2⌋ + 1 terms.
    needs_full_rank: bool,
}

impl Task for Direct<'_> {
    type Output = Found;

    fn attempt<F: Real>(&mut self, like: &F) -> Result<Found, Halt> {
        let Self { data, settings, .. } = *self;
        let (frame, asked) = (Frame::of(data), direct_member(data, settings));
        let member = asked.map_or_else(|| Rule::Auto.member(data.order(), &data.support), Ok)?;
        let outcome = match self.invert(frame, member, like) {
            Ok(rule) if asked.is_none() => Ok(Found::Fit(frame.leave(data, &rule))),
            Ok(rule) => finish(data, frame, &rule, member, settings.format, like)
                .map(|terms| Found::Terms(terms.into())),
            Err(Halt::Climb(Reason::Residual, _)) => {
                refute::plainly(data, settings, like)?.map(Found::Witness).ok_or(Reason::Residual.into())
            }
            Err(halt) => Err(halt),
        };
        publish::conclusive(outcome, settings.format, like)
    }
}

impl Direct<'_> {
    fn invert<F: Real>(&mut self, frame: Frame, member: Member, like: &F) -> Result<Measure<F>, Halt> {
        let Self { data, settings, .. } = *self;
        if data.entries.iter().all(Number::is_zero) {
            return Ok(Measure::default());
        }
        let (entries, ends) = frame.round(data, like).ok_or(Reason::Range)?;
        let epsilon = like.int(1).shifted(1 - i64::from(settings.format.bits()));
        let len = entries.len();
        let terms =
            shared(len, ends, data.support.straddles_zero(), like.rounded(&data.tolerance, 0), &epsilon);
        let mut space = vec![like.clone(); space(len)];
        let mut work = Inversion::new(len, &mut space);
        work.moments.clone_from_slice(&entries);

        // The lanes' own code gives the lanes' own bits. It reports no progress, so it does not serve the high rungs.
        let as_lanes = settings.method == Method::Jacobi && like.bits() <= Format::DoubleDouble.bits();
        let mut plan = Plan::new(len, len.div_ceil(2), member);
        let mut passed = loop {
            let stopped = std::cell::Cell::new(false);
            let go_on = |k| {
                stopped.set(settings.watch.step("factorization", like.bits(), 2 * k, len).is_err());
                !stopped.get()
            };
            let (passed, supported) = if as_lanes && go_on(0) {
                work.run(plan, &terms)
            } else {
                work.factor(plan, &terms, |k| !stopped.get() && go_on(k))
            };
            match supported.convert(&0.0) as usize {
                _ if stopped.get() => return Err(Error::Interrupted.into()),
                0 => return Err(Reason::Residual.into()),
                pivots if pivots < plan.pivots => plan = Plan::new(len, pivots, member),
                _ => break passed,
            }
        };
        self.needs_full_rank = plan.pivots == len.div_ceil(2);
        let n = plan.nodes();
        if !as_lanes {
            let (alpha, beta) = work.matrix(n);
            let matrix = Jacobi { alpha: alpha.to_vec(), beta: beta.to_vec() };
            let rule = roots::compute(&matrix, &entries, &terms.ends, plan.member.ends(), settings)?;
            work.nodes[..n].clone_from_slice(&rule.nodes);
            work.weights[..n].clone_from_slice(&rule.weights);
            passed = work.reproduces(n, &terms);
        }
        let rule = Measure {
            nodes: work.nodes[..n].to_vec(),
            weights: work.weights[..n].to_vec(),
            excess: Vec::new(),
        };
        if passed { Ok(rule) } else { Err(Reason::Residual.into()) }
    }
}
