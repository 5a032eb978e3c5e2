//! What rounded data determine about their terms.

use crate::algo::sensitivity::{Atom, Response, Responses, Rows, responses};
use crate::answer::{Decomposition, Uncertainty};
use crate::error::{Error, Halt};
use crate::list::IntoVec;
use crate::problem::Kind;
use crate::scalar::{Arithmetic, Format, Number, Real, Wide};
use crate::solver::ladder::{Budget, Rung, Task, climb_to_output};
use crate::solver::options::Settings;
use crate::solver::pose::{InBasis, Origin, Posed};

/// Terms that a fit could tell apart have a condition of about 1/τ at most, and the answer's type is finer than τ. If
/// this many times its bits do not show their errors, they are not distinct.
const MOST_BITS_FACTOR: u32 = 4;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn uncertainty(
    data: &Posed,
    terms: &Decomposition<Number>,
    settings: &Settings,
) -> Result<Uncertainty<Number>, Error> {
    check_terms(data, terms)?;
    if data.is_exact() {
        return Ok(Uncertainty::none(terms));
    }
    match data.origin() {
        Some(origin) => about_origin(data, origin, terms, settings),
        None => of_posed(data, terms, settings),
    }
}

/// Refuses `terms` that cannot be those of the problem.
pub(crate) fn check_terms(data: &Posed, terms: &Decomposition<Number>) -> Result<(), Error> {
    let vectors = if data.is_tensor() { terms.rank() } else { 0 };
    if terms.vectors.len() != vectors {
        return Err(Error::WrongLength { name: "vectors", expected: vectors, found: terms.vectors.len() });
    }
    let most = data.entries.len() + 2;
    let unknowns = 2 * terms.rank() + terms.excess().len();
    if unknowns > most {
        return Err(Error::WrongLength { name: "nodes and weights", expected: most, found: unknowns });
    }
    Ok(())
}

pub(in crate::solver) fn errors_budget(settings: &Settings) -> Budget {
    Budget::bits(MOST_BITS_FACTOR * settings.format.working().bits())
}

/// The errors of terms that are those of the entries to work on.
#[cfg_attr(not(debug_assertions), inline)]
fn of_posed(
    data: &Posed,
    terms: &Decomposition<Number>,
    settings: &Settings,
) -> Result<Uncertainty<Number>, Error> {
    if data.kind() == Some(&Kind::Own) {
        return as_given(&data.tolerance, terms, settings);
    }
    climb_to_output(&mut Errors { data, terms, settings }, 0, settings)
}

/// Points, weight functions and recurrences are taken as they are given, and their `tolerance` is the error of their rule: that of
/// a weight beside itself, and of a node beside itself and the gap to its nearest neighbour.
fn as_given(
    tolerance: &Number,
    terms: &Decomposition<Number>,
    settings: &Settings,
) -> Result<Uncertainty<Number>, Error> {
    let wide = |number: &Number| Wide::rounded(number, &0.0);
    let nodes = terms.nodes();
    let error = |size: Wide<f64>| settings.format.store_error(&(size * wide(tolerance)).to_number());
    let of_node = |j: usize| {
        let gaps =
            nodes[j.saturating_sub(1)..nodes.len().min(j + 2)].windows(2).map(|pair| pair[1].minus(&pair[0]));
        let gap = gaps.reduce(|left, right| if left < right { left } else { right });
        error(wide(&nodes[j]).absolute() + wide(&gap.unwrap_or_else(|| 0.into())))
    };
    Ok(Uncertainty {
        nodes: (0..nodes.len()).map(of_node).try_into_vec()?,
        weights: terms.weights().iter().map(wide).map(error).try_into_vec()?,
        next_moment: None,
        ..Uncertainty::none(terms)
    })
}

/// The errors of the offsets, and with that of the mean those of the nodes.
#[cfg_attr(not(debug_assertions), inline)]
fn about_origin(
    data: &Posed,
    origin: &Origin,
    terms: &Decomposition<Number>,
    settings: &Settings,
) -> Result<Uncertainty<Number>, Error> {
    if terms.offsets.len() != terms.rank() {
        return Err(Error::WrongLength {
            name: "offsets",
            expected: terms.rank(),
            found: terms.offsets.len(),
        });
    }
    let mut moved = terms.clone();
    moved.measure.nodes.clone_from(&terms.offsets);
    let errors = of_posed(data, &moved, settings)?;
    let nodes = errors
        .nodes
        .iter()
        .map(|error| settings.format.store_error(&error.plus(&origin.error)))
        .try_into_vec()?;
    Ok(Uncertainty { offsets: errors.nodes.clone(), nodes, next_moment: None, ..errors })
}

struct Errors<'a> {
    data: &'a Posed<'a>,
    terms: &'a Decomposition<Number>,
    settings: &'a Settings,
}

impl Task for Errors<'_> {
    type Output = Uncertainty<Number>;

    fn budget(&self) -> Budget {
        errors_budget(self.settings)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, terms, settings } = *self;
        let wide = |number: &Number| Wide::rounded(number, like);
        let atoms = atoms(data, terms, settings.format, like);
        let excess = terms.excess().iter().map(wide).into_vec();
        let step = |done, total| Ok(rung.step("uncertainty", done, total)?);
        let basis = data.basis.as_ref().map(|_| InBasis::new(data, like));
        let scales =
            basis.as_ref().map(|basis| basis.checked_scales(&terms.measure.to_wide(like), settings.format));
        let rows = basis
            .as_ref()
            .zip(scales.as_ref())
            .map_or(Rows::Relative, |(basis, scales)| Rows::InBasis(&basis.monic, scales));
        let found = responses(&atoms, &excess, data.entries.len(), rows, like, &step)?;

        // Other terms that fit may miss the entries on the other side from these.
        let change = wide(&data.tolerance) + wide(&terms.residual);
        let error = |response: &Response<F>| {
            settings.format.store_error(&(response.largest_change(like) * &change).to_number())
        };
        let next_moment = error(&found.next_moment).ok().filter(|_| basis.is_none());
        Ok(Uncertainty { next_moment, ..errors_of(data, terms, &atoms, &found, &error)? })
    }
}

/// The `error` of each number of the `terms`, whose `atoms` have the responses that were `found`.
pub(crate) fn errors_of<F: Real>(
    data: &Posed,
    terms: &Decomposition<Number>,
    atoms: &[Atom<F>],
    found: &Responses<F>,
    error: &dyn Fn(&Response<F>) -> Result<Number, Error>,
) -> Result<Uncertainty<Number>, Error> {
    let of_vector = |(j, vector): (usize, &[Number; 2])| {
        let atom = &atoms[j];
        let [node, weight] = &found.atoms[j];
        // The vector is `weight^(1/d)·(1 − node, node)`.
        let [alpha, beta] = vector.each_ref().map(|x| Wide::rounded(x, &atom.weight.value));
        let sum = alpha.plus(&beta);
        let scaled = sum.int(data.order() as i32) * &atom.weight;
        let part = |own: &Wide<F>, by_node| {
            error(&Response::default().plus(&own.over(&scaled), weight).plus(by_node, node))
        };
        Ok([part(&alpha, &sum.negated())?, part(&beta, &sum)?])
    };
    Ok(Uncertainty {
        nodes: found.atoms.iter().map(|[node, _]| error(node)).try_into_vec()?,
        offsets: Vec::new(),
        weights: found.atoms.iter().map(|[_, weight]| error(weight)).try_into_vec()?,
        vectors: terms.vectors.iter().enumerate().map(of_vector).try_into_vec()?,
        excess: found.excess.iter().map(error).try_into_vec()?,
        next_moment: None,
    })
}

/// The `terms` as atoms. A tensor's come from its vectors, which keep the digits of a node next to 1.
pub(crate) fn atoms<F: Real>(
    data: &Posed,
    terms: &Decomposition<Number>,
    format: Format,
    like: &F,
) -> Vec<Atom<F>> {
    let ends = data.support.0.map(|end| format.store_number(end));
    let of_node = |(node, weight)| Atom {
        node: Wide::rounded(node, like),
        complement: None,
        weight: Wide::rounded(weight, like),
        is_at_end: ends.iter().any(|end| end == node),
        is_held: false,
    };
    let of_vector = |vector: &[Number; 2]| {
        let [alpha, beta] = vector.each_ref().map(|x| Wide::rounded(x, like));
        let sum = alpha.plus(&beta);
        let is_at_end = vector.iter().any(Number::is_zero);
        Atom {
            node: beta / &sum,
            complement: Some(alpha / &sum),
            weight: sum.power(data.order()),
            is_at_end,
            is_held: false,
        }
    };
    if data.is_tensor() {
        terms.vectors.iter().map(of_vector).into_vec()
    } else {
        terms.nodes().iter().zip(terms.weights()).map(of_node).into_vec()
    }
}
