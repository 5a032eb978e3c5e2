//! The real zeros of `σ(x) = 1 + Σ cⱼ·φⱼ(x)`, where each `φⱼ` has one pole.
//!
//! They are found together by Aberth's iteration on the polynomial `σ(x)·Π(x − xⱼ)`, from the poles. It is never
//! expanded: in this form a zero is known to the digits of its distance from a pole.

use crate::list::IntoVec;
use crate::scalar::Real;

/// The iteration converges cubically once the zeros are apart. One that is still moving after this is complex.
const MOST_SWEEPS: usize = 40;

#[derive(Clone, Debug)]
pub(crate) enum Fraction<F> {
    /// `1/(x − xⱼ)`, for a small node.
    Inner(F),
    /// `x/(x − xⱼ)`, for a large one.
    Outer(F),
    /// `x`, for a node at infinity.
    Linear,
}

impl<F: Real> Fraction<F> {
    fn pole(&self) -> Option<&F> {
        match self {
            Self::Inner(pole) | Self::Outer(pole) => Some(pole),
            Self::Linear => None,
        }
    }
}

pub(crate) struct Secular<F> {
    pub fractions: Vec<Fraction<F>>,
    pub coefficients: Vec<F>,
    /// No node that matters below the top row is larger than this.
    pub takeover: F,
}

impl<F: Real> Secular<F> {
    /// Halves the step from the poles to the zeros.
    pub fn halve(&mut self) {
        self.coefficients.iter_mut().for_each(|c| *c = c.shifted(-1));
    }

    /// One zero for each fraction, in no order, or `None` unless all are real. One beyond every row is +∞.
    pub fn zeros(&self) -> Option<Vec<F>> {
        let poles = || self.fractions.iter().map(Fraction::pole);
        let far =
            poles().flatten().fold(self.takeover.clone(), |far, pole| far.larger(pole.absolute())).shifted(2);
        // A node beyond this adds less than a rounding error to any row but the last.
        let horizon = self.takeover.over(&far.machine_epsilon());
        let mut zeros: Vec<_> = poles().map(|pole| pole.unwrap_or(&far).clone()).into_vec();
        let mut moving: Vec<usize> = (0..zeros.len()).into_vec();
        for _ in 0..MOST_SWEEPS {
            moving.retain(|&j| {
                let Some(x) = Some(&zeros[j]).filter(|x| x.finite()) else { return false };
                let Some(step) = self.correction(x, j, &zeros) else { return false };
                let next = x.minus(&step);
                zeros[j] = if next.absolute() < horizon { next } else { far.constant(f64::INFINITY) };
                true
            });
            if moving.is_empty() {
                return Some(zeros);
            }
        }
        None
    }

    /// Aberth's correction to zero `j`, now at `x`; `None` once it would be lost in rounding.
    fn correction(&self, x: &F, j: usize, zeros: &[F]) -> Option<F> {
        let mut value = x.int(1);
        let mut slope = x.int(0);
        let mut size = x.int(1);
        let mut repulsion = x.int(0);
        // The nearest pole is multiplied out, so that x may lie on it.
        let distance = |i: usize| Some((i, x.minus(self.fractions[i].pole()?).absolute()));
        let nearest = (0..zeros.len()).filter_map(distance).reduce(|a, b| if b.1 < a.1 { b } else { a });
        let nearest = nearest.map(|(i, _)| i);
        for (i, (fraction, c)) in self.fractions.iter().zip(&self.coefficients).enumerate() {
            if i != j && zeros[i].finite() && zeros[i] != *x {
                repulsion -= x.minus(&zeros[i]).inverse();
            }
            let (term, derivative) = match fraction.pole() {
                _ if Some(i) == nearest => continue,
                None => (c.times(x), c.clone()),
                Some(pole) => {
                    let inverse = x.minus(pole).inverse();
                    let ratio = c.times(&inverse);
                    repulsion += &inverse;
                    match fraction {
                        Fraction::Outer(_) => (ratio.times(x), -(inverse * pole * ratio)),
                        _ => (ratio.clone(), -(ratio * inverse)),
                    }
                }
            };
            size += term.absolute();
            value += term;
            slope += derivative;
        }
        if let Some(i) = nearest {
            let fraction = &self.fractions[i];
            let c = &self.coefficients[i];
            let (term, derivative) = match fraction {
                Fraction::Outer(_) => (c.times(x), c.clone()),
                _ => (c.clone(), x.int(0)),
            };
            let offset = x.minus(fraction.pole()?);
            slope = slope * &offset + &value + derivative;
            size = size * offset.absolute() + term.absolute();
            value = value * offset + term;
        }
        let noise = (size + slope.times(x).absolute().shifted(-2)) * x.machine_epsilon().shifted(1);
        (noise < value.absolute()).then(|| value.over(&(slope + repulsion * &value)))
    }
}
