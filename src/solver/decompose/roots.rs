//! Gets the nodes and weights of a Jacobi matrix by the chosen method, at the least precision that serves.

use crate::algo::{
    Effort, Measure, RationalRule, backward, confine, eigenvalues_into, polish, watched_gauss_rule,
};
use crate::error::{Error, Halt, Reason, Step};
use crate::hankel::{Ends, Factor, Jacobi};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Ball, Real, Twofold, Wide};
use crate::solver::options::{Chosen, CompanionSteps, Settings};
use crate::solver::pose::Frame;

/// The rule at the precision of `matrix`, with nothing proven. `moments` are at least its first n.
pub(crate) fn compute<F: Real>(
    matrix: &Jacobi<F>,
    moments: &[F],
    ends: &Ends<F>,
    at: Factor,
    settings: &Settings,
) -> Result<Measure<F>, Halt> {
    let like = &moments[0];
    let n = matrix.alpha.len();
    let step = |k| settings.watch.step("roots", like.bits(), k, n);
    let mut rule = Measure::default();
    if n == 0 {
        return Ok(rule);
    }
    let companion = settings.method.companion();
    match companion {
        None => watched_gauss_rule(
            &matrix.alpha,
            &matrix.beta,
            Effort::Checked,
            &mut rule.nodes,
            &mut rule.weights,
            &step,
        )?,
        Some(steps) => (steps.roots)(&matrix.node_polynomial(like, &step)?, &mut rule.nodes, &step)?,
    }
    confine(&mut rule.nodes, ends, at);
    if !rule.nodes.is_sorted_by(|a, b| a < b) {
        return Err(Reason::Convergence.into());
    }
    if let Some(steps) = companion {
        rule.weights = solved_weights(steps, &rule.nodes, moments)?;
    }
    Ok(rule)
}

/// The same for a matrix of any size, by Jacobi's method.
pub(crate) fn in_any_range<F: Real>(
    matrix: &Jacobi<Wide<F>>,
    ends: &Ends<Wide<F>>,
    at: Factor,
    settings: &Settings,
) -> Result<Measure<Wide<F>>, Halt> {
    let Some((mass, beside)) = matrix.beta.split_first() else { return Ok(Measure::default()) };
    let diagonal = matrix.alpha.iter().filter(|alpha| !alpha.value.vanishes()).map(|alpha| alpha.exponent);
    let length = diagonal.chain(beside.iter().map(|beta| beta.exponent / 2)).max().unwrap_or(0);
    let frame = Frame { mass: mass.exponent, length };
    let scaled = frame.enter_matrix(matrix, Wide::shifted).map(|x| x.in_units(0));
    if !scaled.beta.iter().all(F::normal) {
        return Err(Reason::Range.into());
    }
    let settings = Settings { method: Chosen::default(), ..settings.clone() };
    let rule = compute(&scaled, &scaled.beta, &ends.map(|end| end.in_units(length)), at, &settings)?;
    if !rule.weights.iter().all(F::normal) {
        return Err(Reason::Range.into());
    }
    Ok(frame.with_units(0, &rule, |x, unit| Wide::new(x.clone(), unit)))
}

/// The paper's weights at distinct nodes.
fn solved_weights<F: Real>(steps: &CompanionSteps<F>, nodes: &[F], moments: &[F]) -> Result<Vec<F>, Halt> {
    (steps.weights)(nodes, &moments[..nodes.len()]).map_err(|error| match error {
        // The entries are finite, so one that is not has overflowed on this rung.
        Error::BadArgument { .. } => Reason::Range.into(),
        error => error.into(),
    })
}

/// The rule in balls that hold the true nodes and weights, by their [backward error](backward). `None` if that does not serve.
pub(crate) fn proven_on_one_scale<F: Real>(
    matrix: &Jacobi<Ball<F>>,
    ends: &Ends<Ball<F>>,
    at: Factor,
    settings: &Settings,
) -> Result<Option<Measure<Ball<F>>>, Error> {
    // The few nodes that a double-double can prove are as cheap by their polynomials.
    if F::HAS_LANES || !settings.method.is_jacobi() || matrix.alpha.len() < 2 {
        return Ok(None);
    }
    let step = |k| settings.watch.step("roots", matrix.beta[0].mid.bits(), k, matrix.alpha.len());
    let (centre, centred) = matrix.centred();
    // The answer needs one bit beyond its own, and a tensor's vectors or the next moment cost about another.
    let rule = backward::enclose(&centred, settings.format.bits() + 2, &step)?;
    Ok(rule.map(|rule| placed(rule, centre, ends, at)))
}

/// A `rule` that was found about a `centre`, in its own place. The ends `at` are among its nodes.
fn placed<F: Real>(
    mut rule: Measure<Ball<F>>,
    centre: Option<Ball<F>>,
    ends: &Ends<Ball<F>>,
    at: Factor,
) -> Measure<Ball<F>> {
    centre.iter().for_each(|centre| rule.nodes.iter_mut().for_each(|node| *node += centre));
    let last = rule.nodes.len().saturating_sub(1);
    for (is_node, place, end) in [(at.lower, 0, &ends.lower), (at.upper, last, &ends.upper)] {
        if let (true, Some(node), Some(end)) = (is_node, rule.nodes.get_mut(place), end) {
            node.clone_from(end);
        }
    }
    rule
}

/// The same for any matrix, by its [polynomials](RationalRule).
pub(crate) fn proven<F: Real>(
    matrix: &Jacobi<Ball<F>>,
    entries: &[Ball<F>],
    ends: &Ends<Ball<F>>,
    at: Factor,
    settings: &Settings,
) -> Result<Measure<Ball<F>>, Halt> {
    let n = matrix.alpha.len();
    let mut rule = if n > 1 {
        let (centre, centred) = matrix.centred();
        let moved = ends.map(|end| centre.iter().fold(end.clone(), |end, centre| end - centre));
        placed(enclosed(&centred, &moved, at, settings)?, centre, ends, at)
    } else {
        placed(Measure::finite(matrix.alpha.clone(), matrix.beta[..n].to_vec()), None, ends, at)
    };
    if let Some(steps) = settings.method.companion()
        && n > 0
    {
        // The paper's weights are the answer, and the enclosures say how far off they can be.
        let centres = |balls: &[Ball<F>]| balls.iter().map(|x| x.mid.clone()).into_vec();
        let solved = solved_weights(steps, &centres(&rule.nodes), &centres(entries))?;
        for (weight, solved) in rule.weights.iter_mut().zip(solved.into_iter().map(Ball::exact)) {
            *weight = solved.clone().widened(solved.minus(weight).most());
        }
    }
    Ok(rule)
}

fn enclosed<F: Real>(
    matrix: &Jacobi<Ball<F>>,
    ends: &Ends<Ball<F>>,
    at: Factor,
    settings: &Settings,
) -> Result<Measure<Ball<F>>, Halt> {
    let like = &matrix.beta[0].mid;
    let twofold = Twofold::<f64>::default();
    let step = |stage| move |k| settings.watch.step(stage, like.bits(), k, matrix.alpha.len());
    let rational = RationalRule::new(matrix, &step("polynomial"))?;
    let enclose = |seeds: Vec<F>| rational.enclose(&seeds, ends, at, &step("refinement"));
    if let Some(steps) = settings.method.companion() {
        let mut roots = Vec::new();
        (steps.roots)(rational.node_polynomial(), &mut roots, &step("roots"))?;
        return Ok(enclose(roots)?.ok_or(Reason::Digits)?);
    }
    // Newton's method needs only a start that is nearer to its own node than to any other.
    let mut rule = enclose(seeds(matrix, &0.0, &step("roots"))?)?;
    if rule.is_none() && like.bits() > twofold.bits() {
        rule = enclose(seeds(matrix, &twofold, &step("roots"))?)?;
    }
    if rule.is_none() {
        rule = enclose(seeds(matrix, like, &step("roots"))?)?;
    }
    Ok(rule.ok_or(Reason::Digits)?)
}

/// The eigenvalues, computed at the precision of `low`.
fn seeds<F: Real, G: Real>(matrix: &Jacobi<Ball<F>>, low: &G, step: Step) -> Result<Vec<F>, Error> {
    let Jacobi { alpha, beta } = matrix.map(|x| x.mid.convert(low));
    let twofold = Twofold::<f64>::default();
    let mut nodes = Vec::new();
    eigenvalues_into(&alpha, &beta, &low.machine_epsilon(), &mut nodes, &mut Vec::new(), step)?;
    // A number of few bits is cheap to multiply by.
    let like = matrix.beta[0].mid.with_bits(low.bits().max(twofold.bits()));
    if low.bits() >= twofold.bits() {
        return Ok(nodes.iter().map(|x| x.convert(&like)).into_vec());
    }
    // One step in double-double spares one in MPFR, unless the polynomials leave its range.
    let Jacobi { alpha, beta } = matrix.map(|x| x.mid.convert(&twofold));
    let mut polished: Vec<_> = nodes.iter().map(|x| x.convert(&twofold)).into_vec();
    polish(&alpha, &beta, &mut polished);
    let better = |(node, polished): (&G, &Twofold<f64>)| {
        if polished.finite() { polished.convert(&like) } else { node.convert(&like) }
    };
    Ok(nodes.iter().zip(&polished).map(better).into_vec())
}
