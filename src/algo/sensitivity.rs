//! How far nodes and weights move, to first order, when the entries that they give do.
//!
//! With J the Jacobian of the entries, each divided by its size `Σ w·|x|ᵏ`, a relative change r moves the unknowns by
//! `J⁺·r`. So where each entry changes by at most τ, a combination g of the unknowns moves by at most `τ·‖gᵀJ⁺‖₁`.

use super::qr::Qr;
use crate::error::{Halt, Reason};
use crate::hankel::{Jacobi, slopes_at, values_at};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Real, Wide, axis, powers};

/// A row of J⁺ errs, relatively, by about d·ε times the largest of them. This many bits of it must be left.
const GOOD_BITS: f64 = 10.0;

/// One term. Entry k has `weight·nodeᵏ` of it, and for a tensor `weight·nodeᵏ·complementᵈ⁻ᵏ`.
pub(crate) struct Atom<F> {
    pub node: Wide<F>,
    /// `1 − node`, for a tensor.
    pub complement: Option<Wide<F>>,
    pub weight: Wide<F>,
    /// Whether the node is on an end of the support.
    pub is_at_end: bool,
    /// Whether it stays there, however many entries there are.
    pub is_held: bool,
}

/// A row of J⁺, or a combination of them.
#[derive(Clone)]
pub(crate) struct Response<F>(Vec<Wide<F>>);

impl<F: Real> Response<F> {
    /// The most that it moves for a unit tolerance.
    pub fn largest_change(&self, like: &F) -> Wide<F> {
        self.0.iter().fold(like.int(0).into(), |sum, part| sum + part.absolute())
    }

    /// Its standard error, for independent changes of unit variance.
    pub fn length(&self, like: &F) -> Wide<F> {
        self.0.iter().fold(Wide::from(like.int(0)), |sum, part| sum + part.squared()).square_root()
    }

    /// How it moves for these relative `changes` of the entries.
    pub fn to(&self, changes: &[Wide<F>]) -> Wide<F> {
        self.0.iter().zip(changes).fold(changes[0].int(0), |sum, (part, change)| sum + part.times(change))
    }

    /// `self + factor·other`. An empty response is zero.
    pub fn plus(mut self, factor: &Wide<F>, other: &Self) -> Self {
        self.0.resize(self.0.len().max(other.0.len()), factor.int(0));
        self.0.iter_mut().zip(&other.0).for_each(|(sum, part)| sum.add_product(factor, part));
        self
    }
}

impl<F> Default for Response<F> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

pub(crate) struct Responses<F> {
    /// Of each atom's node and weight.
    pub atoms: Vec<[Response<F>; 2]>,
    pub excess: Vec<Response<F>>,
    /// Of `Σ weight·nodeᵈ⁺¹`.
    pub next_moment: Response<F>,
}

/// From a column to its rows in units of independent errors.
type Whiten<'a, F> = &'a dyn Fn(&[Wide<F>]) -> Vec<Wide<F>>;

/// What the entries are, and what a unit change of them is.
#[derive(Clone, Copy)]
pub(crate) enum Rows<'a, F> {
    /// Powers, each beside its size.
    Relative,
    /// Those of a basis with a row for each entry, beside these scales.
    InBasis(&'a Jacobi<Wide<F>>, &'a [Wide<F>]),
    /// Powers, in standard errors.
    Whitened(Whiten<'a, F>),
}

/// The responses of a measure with these `atoms` and this `excess` in the last of `len` entries.
///
/// A rule with more unknowns than entries was chosen from a family, and keeps what chose it: its nodes on the ends, or else
/// its next moment. A node at 0 also stays where an entry has no size, and so no tolerance.
pub(crate) fn responses<F: Real>(
    atoms: &[Atom<F>],
    excess: &[Wide<F>],
    len: usize,
    rows: Rows<F>,
    like: &F,
    step: &dyn Fn(usize, usize) -> Result<(), Halt>,
) -> Result<Responses<F>, Halt> {
    let zero = Wide::from(like.int(0));
    let slopes = |atom: &Atom<F>| {
        if let Rows::InBasis(basis, _) = rows { atom.slopes_in(basis) } else { atom.slopes(len) }
    };
    let slopes: Vec<_> = atoms.iter().map(slopes).into_vec();
    let unit = |place| axis(place, len + 1, &zero);
    let tops: Vec<_> = (len - excess.len()..len).map(unit).into_vec();
    let amounts = atoms.iter().map(|atom| &atom.weight).chain(excess);
    let mut sizes = vec![zero.clone(); len + 1];
    for (amount, column) in amounts.zip(slopes.iter().map(|[_, by_weight]| by_weight).chain(&tops)) {
        sizes.iter_mut().zip(column).for_each(|(size, entry)| *size += amount.times(entry).absolute());
    }
    if let Rows::InBasis(_, scales) = rows {
        sizes[..len].clone_from_slice(scales);
    }

    let is_chosen = 2 * atoms.len() + excess.len() > len;
    let has_void =
        !matches!(rows, Rows::Whitened(_)) && sizes[..len].iter().any(|size| size.value.vanishes());
    let stays = |atom: &Atom<F>| {
        atom.is_held || atom.is_at_end && (is_chosen || has_void) || has_void && atom.node.value.vanishes()
    };
    let by_node = atoms.iter().zip(&slopes).filter(|(atom, _)| !stays(atom)).map(|(_, [by_node, _])| by_node);
    let columns: Vec<_> =
        by_node.chain(slopes.iter().map(|[_, by_weight]| by_weight)).chain(&tops).into_vec();
    let count = if columns.len() > len { len + 1 } else { len };
    let relative = |(entry, size): (&Wide<F>, &Wide<F>)| {
        if size.value.vanishes() { zero.clone() } else { entry.over(size) }
    };
    let scaled = |column: &&Vec<Wide<F>>| {
        let mut scaled = if let Rows::Whitened(whiten) = rows { whiten(&column[..len]) } else { Vec::new() };
        scaled.extend(column.iter().zip(&sizes[..count]).skip(scaled.len()).map(relative));
        scaled
    };
    let found = pseudo_inverse(columns.iter().map(scaled).into_vec(), len, like, step)?;

    let next_moment = found
        .iter()
        .zip(&columns)
        .fold(Response::default(), |sum, (response, column)| sum.plus(&column[len], response));
    let mut found = found.into_iter();
    let nodes: Vec<_> =
        atoms.iter().map(|atom| if stays(atom) { None } else { found.next() }.unwrap_or_default()).into_vec();
    let atoms = nodes.into_iter().zip(found.by_ref()).map(<[_; 2]>::from).into_vec();
    Ok(Responses { atoms, excess: found.into_vec(), next_moment })
}

impl<F: Real> Atom<F> {
    /// The slopes of the `len` entries, and then of the next moment, in the node and in the weight.
    fn slopes(&self, len: usize) -> [Vec<Wide<F>>; 2] {
        let one = self.node.int(1);
        let order = len - 1;
        let slope = |powers: &[Wide<F>], k: usize| powers[k.saturating_sub(1)].times(&one.int(k as i32));
        let of_node = powers(&self.node, len);
        let of_complement = self.complement.as_ref().map(|complement| powers(complement, len));
        let entry = |k: usize| match (&of_complement, order.checked_sub(k)) {
            (Some(others), Some(rest)) => (
                slope(&of_node, k) * &others[rest] - slope(others, rest) * &of_node[k],
                of_node[k].times(&others[rest]),
            ),
            _ => (slope(&of_node, k), of_node[k].clone()),
        };
        let (by_node, by_weight) =
            (0..=len).map(entry).map(|(slope, value)| (slope * &self.weight, value)).into_vecs();
        [by_node, by_weight]
    }

    fn slopes_in(&self, Jacobi { alpha, beta }: &Jacobi<Wide<F>>) -> [Vec<Wide<F>>; 2] {
        let values = values_at(alpha, beta, &self.node);
        let slopes = slopes_at(alpha, beta, &self.node, &values);
        [slopes.into_iter().map(|slope| slope * &self.weight).into_vec(), values]
    }
}

/// The first `len` entries of each row of the pseudo-inverse, `R⁻¹·Qᵀ`.
fn pseudo_inverse<F: Real>(
    columns: Vec<Vec<Wide<F>>>,
    len: usize,
    like: &F,
    step: &dyn Fn(usize, usize) -> Result<(), Halt>,
) -> Result<Vec<Response<F>>, Halt> {
    let rows = columns.first().map_or(0, Vec::len);
    let count = columns.len();
    let mut qr = Qr::new(rows, count);
    let mut units = Vec::new();
    let mut basis = Vec::new();
    for (j, column) in columns.iter().enumerate() {
        step(j, count)?;
        let unit = Wide::largest_exponent(column);
        if !qr.push(column.iter().map(|entry| entry.in_units(unit))).normal() {
            return Err(Reason::Digits.into());
        }
        let mut axis: Vec<F> = axis(j, rows, like);
        qr.expand(&mut axis);
        basis.push(axis);
        units.push(unit);
    }
    let mut found = vec![Response::default(); count];
    let most = f64::from(like.bits() - len.ilog2()) - GOOD_BITS;
    for k in 0..len.min(rows) {
        step(k, len)?;
        let parts = qr.back_substitute(&basis.iter().map(|axis| axis[k].clone()).into_vec());
        if !parts.iter().all(|part| part.log2_size() < most) {
            return Err(Reason::Digits.into());
        }
        for ((response, part), unit) in found.iter_mut().zip(parts).zip(&units) {
            response.0.push(Wide::new(part, -unit));
        }
    }
    Ok(found)
}
