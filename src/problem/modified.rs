//! A basis as the solver uses it: monic polynomials `πₖ`, exactly, and the leading coefficients that make them `Pₖ`.

use super::basis::Basis;
use super::cancellation::cancelled_bits;
use super::support::Support;
use crate::algo::Measure;
use crate::error::Error;
use crate::error::limits::{MAX_BASIS_BITS, MAX_BITS};
use crate::hankel::{Ends, Jacobi};
use crate::list::IntoVec;
use crate::scalar::{Arithmetic, Number, Ratio};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Kind {
    /// Mapped to the support, at whose ends each polynomial is largest.
    Mapped,
    Free,
    /// Orthogonal for the measure itself.
    Own,
    /// The powers of the offset from the mean.
    Centred {
        mean: Number,
        has_mass: bool,
        /// Of the entries as given. Those that are held are products, and show more.
        shown_digits: u32,
        /// The bits by which the rounding of the entries as given can grow in those that are held.
        lost_bits: u32,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Modified {
    pub kind: Kind,
    /// One row for each entry, so that it reaches one degree past them.
    pub monic: Jacobi<Number>,
    /// The ratio of each leading coefficient to the one before. Where the list has ended, it is 1.
    growth: Vec<Number>,
    /// For the basis of points that were few enough to be kept: those points, as they were given.
    pub points: Option<Measure<Number>>,
    #[cfg(feature = "serde")]
    pub source: Source,
}

/// The basis and the entries as they were given, which are what is stored. A measure's own basis has none.
#[cfg(feature = "serde")]
#[derive(Clone, Debug)]
pub(crate) struct Source(pub Option<(Basis, Vec<Number>)>);

/// Two problems are equal however they were stated.
#[cfg(feature = "serde")]
impl PartialEq for Source {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Modified {
    /// The basis for the entries as `given`. `None` for the powers. Standardized moments and cumulants are `held` as central moments.
    pub fn new(
        basis: &Basis,
        given: &[Number],
        held: &[Number],
        support: &Support,
    ) -> Result<Option<Self>, Error> {
        let modified = Self::of_basis(basis, given, held, support)?;
        #[cfg(feature = "serde")]
        let modified = modified
            .map(|modified| Self { source: Source(Some((basis.clone(), given.to_vec()))), ..modified });
        Ok(modified)
    }

    fn of_basis(
        basis: &Basis,
        given: &[Number],
        held: &[Number],
        support: &Support,
    ) -> Result<Option<Self>, Error> {
        let order = held.len() - 1;
        let int = |n: usize| Ratio::integer(n as i128);
        let each = |step: &dyn Fn(usize) -> [Ratio; 3]| (0..order).map(step).collect::<Vec<_>>();
        let mut steps = match basis {
            Basis::Powers => return Ok(None),
            Basis::Central | Basis::Standardized | Basis::Cumulants => {
                let mean = held[1].clone();
                let monic = Jacobi { alpha: vec![mean.clone(); order], beta: Vec::new() };
                let shown_digits = Number::most_shown_digits(given);
                let cancels = *basis == Basis::Cumulants && !held.iter().all(Number::is_exact);
                let lost_bits = if cancels { cancelled_bits(given, held) } else { 0 };
                let kind = Kind::Centred { mean, has_mass: basis.has_mass(), shown_digits, lost_bits };
                return Ok(Some(Self::monic(kind, monic, order + 1)));
            }
            Basis::Legendre | Basis::MonicLegendre => {
                each(&|k| [int(2 * k + 1) / int(k + 1), int(0), int(k) / int(k + 1)])
            }
            Basis::Chebyshev | Basis::MonicChebyshev => each(&|k| [int(1 + k.min(1)), int(0), int(1)]),
            Basis::Hermite => each(&|k| [int(1), int(0), int(k)]),
            Basis::Laguerre | Basis::MonicLaguerre => {
                each(&|k| [-int(1), int(2 * k + 1), int(k)].map(|term| term / int(k + 1)))
            }
            Basis::ThreeTerm(steps) => checked(steps, order)?,
        };
        if basis.is_mapped() {
            let Ends { lower: Some(lower), upper: Some(upper) } = support.0.map(Number::to_ratio) else {
                return Err(Error::UnboundedBasis);
            };
            let stretch = int(2) / upper.minus(&lower);
            let centre = (lower + upper).shifted(-1);
            check_steps((stretch.height_bits() + centre.height_bits()) * order as u64)?;
            for [a, b, _] in &mut steps {
                *a *= &stretch;
                *b -= a.times(&centre);
            }
        }
        let mut monic = Jacobi::default();
        for (k, [a, b, c]) in steps.iter().enumerate() {
            let beta = if k == 0 { int(0) } else { c.over(a) / &steps[k - 1][0] };
            monic.push(Some(beta.into()), Some((-b.over(a)).into()));
        }
        let mut modified =
            Self::monic(if basis.is_mapped() { Kind::Mapped } else { Kind::Free }, monic, order + 1);
        if !matches!(basis, Basis::MonicLegendre | Basis::MonicChebyshev | Basis::MonicLaguerre) {
            modified.growth = steps.into_iter().map(|[a, ..]| a.into()).collect();
        }
        Ok(Some(modified))
    }

    /// The basis of a recurrence for `len` entries. Where that has ended, it goes on by factors `x − α` with the last α.
    pub fn monic(kind: Kind, mut monic: Jacobi<Number>, len: usize) -> Self {
        let last = monic.alpha[monic.alpha.len() - 1].clone();
        monic.alpha.resize(len, last);
        monic.beta.resize(len, 0.into());
        Self {
            kind,
            monic,
            growth: Vec::new(),
            points: None,
            #[cfg(feature = "serde")]
            source: Source(None),
        }
    }

    /// The powers themselves, for `len` entries.
    pub fn powers(len: usize) -> Self {
        Self::monic(Kind::Free, Jacobi { alpha: vec![0.into()], beta: Vec::new() }, len)
    }

    /// The point nearest to 0 of the interval `α₀ ± 2σ`, with σ rounded up to a power of two. The polynomials are orthogonal for a weight
    /// with the mean α₀ and the variance `σ² = β₁`. So that interval contains Legendre's or Chebyshev's, and for Hermite and Laguerre it
    /// contains 0.
    pub fn edge(&self) -> Number {
        let mean = &self.monic.alpha[0];
        let variance = &self.monic.beta[1];
        let radius = match variance.is_zero() {
            true => 0.into(),
            false => Number::from(2).shifted((variance.log2_size() / 2.0).ceil() as i64),
        };
        let ends = Ends { lower: Some(mean.minus(&radius)), upper: Some(mean.plus(&radius)) };
        Support(ends).nearest(&0.into()).clone().into_exact()
    }

    /// The same polynomials, as those of `x − origin`.
    pub fn less(&self, origin: &Number) -> Self {
        let mut moved = self.clone();
        moved.monic.alpha.iter_mut().for_each(|alpha| *alpha = alpha.minus(origin));
        moved
    }

    /// The steps of the recurrence, and the ratios of the leading coefficients.
    pub fn numbers(&self) -> impl Iterator<Item = &Number> {
        self.monic.alpha.iter().chain(&self.monic.beta).chain(&self.growth)
    }

    /// The leading coefficients of the first `len` polynomials, in the arithmetic of `convert`.
    fn leads<F: Arithmetic>(&self, len: usize, convert: impl Fn(&Number) -> F) -> Vec<F> {
        let mut leads = vec![convert(&1.into())];
        for k in 0..len - 1 {
            leads.push(
                self.growth.get(k).map_or_else(|| leads[k].clone(), |ratio| convert(ratio).times(&leads[k])),
            );
        }
        leads
    }

    /// `L(πₖ)` for the `entries` `L(Pₖ)`, and a row of the basis for each.
    pub fn monic_problem<F: Arithmetic>(
        &self,
        entries: &[Number],
        convert: impl Fn(&Number) -> F,
    ) -> (Vec<F>, Jacobi<F>) {
        let leads = self.leads(entries.len(), &convert);
        let moments = entries.iter().zip(leads).map(|(entry, lead)| convert(entry) / lead).collect();
        (moments, self.monic.leading(entries.len(), convert))
    }

    /// `L(xᵏ)`, exactly. `step` is told of each.
    pub fn power_moments(
        &self,
        entries: &[Number],
        step: impl Fn(usize) -> Result<(), Error>,
    ) -> Result<Vec<Number>, Error> {
        let check = |bits: u64| match bits <= u64::from(MAX_BITS) {
            true => Ok(()),
            false => Err(Error::TooManyDigits { digits: (bits as f64 * std::f64::consts::LOG10_2) as usize }),
        };
        // That of the last leading coefficient, or of the last power of the mean, before any is formed.
        let order = entries.len() - 1;
        check(match &self.kind {
            Kind::Centred { mean, .. } => mean.to_ratio().height_bits() * order as u64,
            _ => self.growth.iter().take(order).map(|ratio| ratio.to_ratio().height_bits()).sum(),
        })?;
        let (moments, basis) = self.monic_problem(entries, Number::to_ratio);
        let first = |(k, row): (usize, Vec<Ratio>)| {
            step(k)?;
            check(row.iter().map(Ratio::height_bits).max().unwrap_or(0)).map(|()| row[0].clone().into())
        };
        basis.moments_times_powers(moments, &Ratio::default()).enumerate().map(first).try_into_vec()
    }

    /// The c with `Σ cₖ·Pₖ` the polynomial that has these `powers`.
    pub fn coefficients(&self, powers: &[Ratio]) -> Vec<Ratio> {
        let monic = self.monic.leading(powers.len(), Number::to_ratio).expand(powers);
        monic.into_iter().zip(self.leads(powers.len(), Number::to_ratio)).map(|(c, lead)| c / lead).collect()
    }
}

/// The first `order` of a user's steps.
fn checked(steps: &[[Number; 3]], order: usize) -> Result<Vec<[Ratio; 3]>, Error> {
    let used = steps.get(..order).ok_or(Error::WrongLength {
        name: "steps",
        expected: order,
        found: steps.len(),
    })?;
    let mut bits = 0;
    let exact = |(index, step): (usize, &[Number; 3])| {
        if step[0].is_zero() || !step.iter().all(Number::is_finite) {
            return Err(Error::BadArgument {
                name: "steps",
                index,
                needed: "finite, with an a that is not 0",
            });
        }
        step.iter().try_for_each(Number::check_size)?;
        let step = step.each_ref().map(Number::to_ratio);
        bits += step.iter().map(Ratio::height_bits).sum::<u64>();
        check_steps(bits).map(|()| step)
    };
    used.iter().enumerate().map(exact).collect()
}

fn check_steps(bits: u64) -> Result<(), Error> {
    match bits <= MAX_BASIS_BITS as u64 {
        true => Ok(()),
        false => Err(Error::TooMany { what: "bits in the steps of a basis", limit: MAX_BASIS_BITS }),
    }
}
