//! Kronrod's rule, the anti-Gauss rule and the rule through a chosen node, for exact moments inside the cone.
//!
//! Such a rule need not exist, and may leave the support. Signs decide both, and balls show a sign unless it is zero. As for the verdict, a
//! residue tells whether more bits will show it, or whether it takes rationals.

use super::terms::{Closed, Decomposer};
use crate::answer::{Decomposition, Verdict};
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::{Chains, Ends, Factor, Jacobi, analyze, values_at};
use crate::scalar::{Ball, Format, Number, Proving, Ratio, Real, Residue, Sign};
use crate::solver::ladder::{Budget, Rung, Task, climb};
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::{Frame, Posed};
use crate::solver::publish;

/// The rule that the `settings` ask for. It has the moments that are `matched`.
#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn close(
    data: &Posed,
    matched: &Posed,
    settings: &Settings,
) -> Result<Verdict<Decomposition<Number>>, Error> {
    let mut task = Closer { decomposer: Decomposer::new(data, settings), exact: None };
    task.decomposer.matched = matched;
    let mut report = Report::default();
    Ok(match climb(&mut task, Format::DoubleDouble.bits(), settings, &mut report)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(report),
    })
}

/// A closed matrix, and the ends that are among its nodes; or what stands in its way.
type Closing<P> = Result<(Jacobi<P>, Factor), Obstacle>;

/// A sign that is not what the rule needs.
struct Obstacle {
    /// Otherwise it is zero, or is not known.
    is_sure: bool,
    cause: Error,
}

struct Closer<'a> {
    decomposer: Decomposer<'a>,
    /// The closed matrix in the problem's own units, once it has taken rationals.
    exact: Option<(Jacobi<Number>, Factor)>,
}

impl Task for Closer<'_> {
    type Output = Decomposition<Number>;

    /// The new rows of Kronrod's matrix are determinants in the old ones, and can cancel as many bits again.
    fn budget(&self) -> Budget {
        let classifier = &self.decomposer.classifier;
        let numbers = classifier.data.numbers().chain(classifier.settings.node());
        Budget::for_exact(numbers, 2 * classifier.data.rows(), classifier.settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let (factored, left) = self.decomposer.factor(rung)?.ok_or(Halt::GiveUp(Reason::UnsurePivot))?;
        let frame = self.decomposer.classifier.data.frame;
        let settings = self.decomposer.classifier.settings;
        let zero = Ball::exact(rung.zero().clone());
        let node = settings.node().map(|node| zero.lift(node, -frame.length));
        let in_balls = match self.exact {
            Some(_) => None,
            None => Some(closing(&factored.found.jacobi, &factored.ends, node.as_ref(), settings)?),
        };
        let (jacobi, at) = match in_balls {
            Some(Ok(closed)) => closed,
            Some(Err(Obstacle { is_sure: true, cause })) => return Err(Halt::Fail(cause)),
            _ => {
                let (matrix, at) = self.in_rationals()?;
                let lifted = matrix.map(|entry| zero.lift(entry, 0));
                (frame.enter_matrix(&lifted, Ball::shifted), *at)
            }
        };
        let closed = Closed { jacobi, at, excess: Vec::new(), leeway: None, node };
        self.decomposer.solve(&factored, &closed, left, rung)
    }
}

impl Closer<'_> {
    /// The closed matrix, unless more bits will do.
    #[cfg_attr(not(debug_assertions), inline)]
    fn in_rationals(&mut self) -> Result<&(Jacobi<Number>, Factor), Halt> {
        let data = self.decomposer.classifier.data;
        let settings = self.decomposer.classifier.settings;
        if self.exact.is_none() {
            let has_residues = data.numbers().chain(settings.node()).all(Residue::exists);
            let is_too_long = settings.fixed && !data.has_short_rationals(data.rows());
            if is_too_long || has_residues && self.exactly(&Residue::default())?.is_ok() {
                return Err(Reason::UnsurePivot.into());
            }
            let (matrix, at) =
                self.exactly(&Ratio::default())?.map_err(|obstacle| Halt::Fail(obstacle.cause))?;
            self.exact = Some((matrix.map(|entry| entry.clone().into()), at));
        }
        self.exact.as_ref().ok_or(Reason::UnsurePivot.into())
    }

    /// The closing in the exact arithmetic of `like`.
    fn exactly<P: Proving>(&self, like: &P) -> Result<Closing<P>, Error> {
        let data = self.decomposer.classifier.data;
        let settings = self.decomposer.classifier.settings;
        let (entries, ends) = Frame::default().lift(data, like);
        let step = |k| settings.watch.step("exact factorization", 0, k, data.order());
        let open = analyze(&entries, &ends, None, &step)?.jacobi;
        // A residue can vanish by chance.
        if open.alpha.len() + open.beta.len() < entries.len() {
            return Ok(Err(Obstacle { is_sure: false, cause: Error::NodeOutsideSupport }));
        }
        closing(&open, &ends, settings.node().map(|node| like.lift(node, 0)).as_ref(), settings)
    }
}

fn closing<P: Proving>(
    open: &Jacobi<P>,
    ends: &Ends<P>,
    node: Option<&P>,
    settings: &Settings,
) -> Result<Closing<P>, Error> {
    let len = open.alpha.len() + open.beta.len();
    let mut outside = Error::NodeOutsideSupport;
    let matrix = match node {
        Some(node) => {
            // The last α makes `pₙ(node) = (node − α)·pₙ₋₁ − β·pₙ₋₂` zero.
            let last = open.alpha.len();
            let values = values_at(&open.alpha, &open.beta, node);
            if !is_nonzero(&values[last]) {
                return Ok(Err(Obstacle { is_sure: false, cause: Error::NoSuchRule { nodes: last + 1 } }));
            }
            let mut matrix = open.clone();
            matrix.alpha.push(node.minus(&open.beta[last].times(&values[last - 1]).over(&values[last])));
            matrix
        }
        None if settings.rule == Rule::Kronrod => {
            let nodes = Rule::Kronrod.most_nodes(len);
            outside = Error::NoKronrod { nodes };
            let step = |k| settings.watch.step("Kronrod's matrix", 0, k, nodes);
            let matrix = open.closed_by_kronrod(nodes / 2, is_nonzero, &step)?;
            let is_complex = matrix.beta.iter().any(|beta| beta.sign() == Sign::Negative);
            if is_complex || matrix.alpha.len() < nodes || !matrix.beta.iter().all(is_nonzero) {
                return Ok(Err(Obstacle { is_sure: is_complex, cause: outside }));
            }
            matrix
        }
        None => open.closed_by_anti_gauss(len / 2),
    };
    Ok(match ends_among_nodes(&matrix, ends) {
        Ok(at) => Ok((matrix, at)),
        Err(sign) => Err(Obstacle { is_sure: sign != Sign::Unsure, cause: outside }),
    })
}

fn is_nonzero<P: Proving>(x: &P) -> bool {
    matches!(x.sign(), Sign::Positive | Sign::Negative)
}

/// The ends that are nodes of a `matrix` whose nodes all lie in the support: the odd links of its [chains](Chains) are positive, but that
/// the last may be zero. Otherwise the sign of the first link that is not.
fn ends_among_nodes<P: Proving>(matrix: &Jacobi<P>, ends: &Ends<P>) -> Result<Factor, Sign> {
    let mut chains = Chains::new(ends);
    let mut signs = Ends { lower: None, upper: None };
    for (alpha, beta) in matrix.alpha.iter().zip(&matrix.beta) {
        if signs.iter().any(|sign| *sign == Sign::Zero) {
            return Err(Sign::Zero);
        }
        chains.take_beta(beta);
        chains.take_alpha(ends, alpha);
        signs = chains.odd.map(P::sign);
        if let Some(&sign) =
            [Sign::Negative, Sign::Unsure].iter().find(|bad| signs.iter().any(|sign| sign == *bad))
        {
            return Err(sign);
        }
    }
    Ok(Factor { lower: signs.lower == Some(Sign::Zero), upper: signs.upper == Some(Sign::Zero) })
}
