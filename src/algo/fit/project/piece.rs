//! A rational Bézier function, and its subdivision by de Casteljau's algorithm.
//!
//! With control values v and weights w it is `Σ C(d,k)·w[k]·v[k]·xᵏ / Σ C(d,k)·w[k]·xᵏ` for `0 ≤ x ≤ ∞`, and x stands
//! for the vector `(α, β) = corners[0] + x·corners[1]`.

use crate::scalar::{Real, widest};

/// A control value that outweighs both its neighbours by half this many bits holds the function within a hundredth of itself,
/// which a search would take for a maximum.
const TERRACE_BITS: i64 = 12;

/// The dual between two values of `|t|`.
pub(crate) struct Piece<F> {
    /// Each control value times its weight, and the weight.
    pub points: Vec<[F; 2]>,
    /// `(α, β)` at both ends.
    pub corners: [[F; 2]; 2],
    /// `β/α` at both ends; exact at an end of the support.
    pub span: [F; 2],
}

/// What the control values of a piece show.
pub(crate) enum Outline {
    Negligible,
    /// Whether it rises at the start and at the end, and the place of the largest value.
    Simple {
        starts_rising: bool,
        ends_rising: bool,
        apex: usize,
    },
    Flat,
    Winding,
}

impl<F: Real> Piece<F> {
    /// A piece that is never split.
    pub fn constant(value: &F, span: [F; 2]) -> Self {
        let one = value.int(1);
        Self {
            points: vec![[value.clone(), one.clone()]],
            corners: span.clone().map(|node| [one.clone(), node]),
            span,
        }
    }

    /// The parameter at which the first and last weights count alike: the middle, as the norm sees it.
    pub fn balance(&self) -> F {
        let first = &self.points[0][1];
        let last = &self.points[self.points.len() - 1][1];
        first.two_to((first.log2_size() - last.log2_size()) / (self.points.len() - 1) as f64)
    }

    /// Whether one inner control value counts alone for so long that the function is level there, and may then rise again.
    pub fn has_terrace(&self) -> bool {
        let level = |[_, weight]: &[F; 2]| weight.split().1;
        self.points.windows(3).any(|w| 2 * level(&w[1]) - level(&w[0]) - level(&w[2]) > TERRACE_BITS)
    }

    /// The `|t|` at which an inner control value counts most.
    pub fn place_of(&self, k: usize) -> F {
        let order = self.points.len() - 1;
        let like = &self.span[0];
        let binomials = (k * (k + 1)) as f64 / ((order - k) * (order - k + 1)) as f64;
        let x = (self.points[k - 1][1].over(&self.points[k + 1][1]) * like.constant(binomials)).square_root();
        let [alpha, beta] = [0, 1].map(|i| self.corners[1][i].times(&x) + &self.corners[0][i]);
        (beta / alpha).larger(self.span[0].clone()).smaller(self.span[1].clone())
    }

    /// Cuts at `corners[0] + x·corners[1]`. Returns the first part, and becomes the second.
    pub fn split(&mut self, x: &F) -> Self {
        let stay = (x.int(1) + x).inverse();
        let go = stay.times(x);
        let mut points = Vec::with_capacity(self.points.len());
        let rest = self.points.as_flattened_mut();
        widest::<F, _>(
            #[inline(always)]
            || {
                let stay = stay.clone();
                let go = go.clone();
                for len in (1..=rest.len() / 2).rev() {
                    points.push([rest[0].clone(), rest[1].clone()]);
                    let row = &mut rest[..2 * len];
                    for k in 0..row.len() - 2 {
                        let share = row[k + 2].times(&go);
                        row[k].scale_add(&stay, &share);
                    }
                }
            },
        );
        let cut = [0, 1].map(|i| self.corners[0][i].times(&stay) + self.corners[1][i].times(&go));
        let node = cut[1].over(&cut[0]).larger(self.span[0].clone()).smaller(self.span[1].clone());
        let corner = std::mem::replace(&mut self.corners[0], cut.clone());
        let start = std::mem::replace(&mut self.span[0], node.clone());
        Self { points, corners: [corner, cut], span: [start, node] }
    }
}

/// Follows the control values, and takes no change within `floor` for a turn.
pub(crate) fn outline<F: Real>(values: &[F], floor: &F) -> Outline {
    if values.iter().all(|value| value <= floor) {
        return Outline::Negligible;
    }
    let mut first = None;
    let mut rising = None;
    let mut turns = 0;
    let mut extreme = 0;
    let mut apex = 0;
    for (k, value) in values.iter().enumerate().skip(1) {
        let change = value.minus(&values[extreme]);
        if rising == Some(change.positive()) {
            extreme = k;
        } else if change.absolute() > *floor {
            turns += usize::from(rising.is_some());
            if turns > 1 {
                return Outline::Winding;
            }
            apex = extreme;
            extreme = k;
            rising = Some(change.positive());
            first = first.or(rising);
        }
    }
    match first.zip(rising) {
        Some((starts_rising, ends_rising)) => Outline::Simple { starts_rising, ends_rising, apex },
        None => Outline::Flat,
    }
}
