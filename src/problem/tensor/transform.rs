//! The paper's `L_T`, which sends `u^⊗d` to `(T·u)^⊗d`, and the moments `y` and Hankel matrices it leads to.
//!
//! A triangular matrix acts by Pascal's rule in d²/2 steps, and any matrix is a product of two. The steps are
//! exact, so `y` keeps the small entries that floating point would lose.

use nalgebra::DMatrix;

use super::algebra::bases;
use super::binary::BinaryTensor;
use crate::algo::forms::pascal_step;
use crate::error::Error;
use crate::hankel::Ends;
use crate::problem::data::{Data, Form, default_tolerance};
use crate::problem::support::Support;
use crate::scalar::{Arithmetic, Number, Ratio, Sign, powers};

impl Data {
    /// A tensor's [`y`](BinaryTensor::y), as moments. They are sums of its entries with positive factors, and so keep its tolerance.
    pub(crate) fn of_nodes(&self) -> Self {
        let entries = BinaryTensor(self.clone()).y();
        let ends = Ends { lower: Some(0.into()), upper: Some(1.into()) };
        Self { entries, form: Form::Moments, support: Support(ends), ..self.clone() }
    }
}

impl BinaryTensor {
    /// The paper's `L_T`: the tensor whose vectors are `T` times these. `T` is given by rows, and may be
    /// singular.
    ///
    /// The entries are exact, which takes d² operations on numbers d times as long as those of `T`. The
    /// tolerance carries over, and is at least the default if `T` holds a float. It describes the new entries
    /// only where nothing cancels.
    ///
    /// ```
    /// use bincp::BinaryTensor;
    ///
    /// let moved = BinaryTensor::from_vectors(5, [[1, 1]])?.transform([[1, 2], [3, 4]])?;
    /// assert_eq!(moved, BinaryTensor::from_vectors(5, [[3, 7]])?);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`] if an entry of `T` is NaN or infinite. [`Error::TooManyDigits`] or [`Error::ExponentTooLarge`] if its d-th
    /// power or the result is past the [limits](crate::limits).
    pub fn transform<N: Into<Number>>(&self, matrix: [[N; 2]; 2]) -> Result<Self, Error> {
        let numbers: Vec<Number> = matrix.into_iter().flatten().map(Into::into).collect();
        let t = bases(&numbers, self.order())?;
        let a = &t[0];
        let b = &t[1];
        let c = &t[2];
        let d = &t[3];
        let entries = self.ratios();
        let entries = if b.sign() == Sign::Zero {
            lower(entries, a, c, d)
        } else if a.sign() == Sign::Zero {
            lower(swap_axes(entries), b, d, c)
        } else {
            let multiplier = c.over(a);
            lower(upper(entries, a, b), &a.int(1), &multiplier, &d.minus(&multiplier.times(b)))
        };
        let own = self.tolerance().clone();
        let least = default_tolerance(&numbers, entries.len());
        let entries =
            entries.into_iter().map(|entry| Number::derived(entry, self.entries().iter().chain(&numbers)));
        Self::new(entries)?.with_tolerance(if own < least { least } else { own })
    }

    /// The paper's `y`, exactly: the moments on `[0, 1]` of the weights `(α+β)ᵈ` at the nodes `β/(α+β)`. Like the entries of H₁ to
    /// H₄, they are [marked](Number::is_exact) as rounded if the tensor's are.
    ///
    /// ```
    /// let y = bincp::BinaryTensor::new([13, 5, 2, 1, 1])?.y();
    /// assert_eq!(y, [50, 15, 5, 2, 1].map(Into::into));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn y(&self) -> Vec<Number> {
        self.with_reading(&self.exact_y())
    }

    /// The paper's `H₁ = (y[i+j])`, exactly. At even order the tensor is CP just when this and
    /// [`h2`](Self::h2) are positive semidefinite.
    ///
    /// Each of the four matrices is the largest that `y` fills, at either parity. To compute with one, round
    /// it to a type of your choice:
    ///
    /// ```
    /// use bincp::{BinaryTensor, DoubleDouble};
    ///
    /// let h1 = BinaryTensor::new([1, 1, 2, 6, 24])?.h1();
    /// assert!(h1.map(DoubleDouble::from).cholesky().is_some());
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn h1(&self) -> DMatrix<Number> {
        hankel(&self.with_reading(&self.exact_y()))
    }

    /// The paper's `H₂ = (y[i+j+1] − y[i+j+2])`, exactly.
    pub fn h2(&self) -> DMatrix<Number> {
        hankel(&self.with_reading(&differences(&self.exact_y()[1..])))
    }

    /// The paper's `H₃ = (y[i+j+1])`, exactly. At odd order the tensor is CP just when this and
    /// [`h4`](Self::h4) are positive semidefinite.
    pub fn h3(&self) -> DMatrix<Number> {
        hankel(&self.with_reading(&self.exact_y()[1..]))
    }

    /// The paper's `H₄ = (y[i+j] − y[i+j+1])`, exactly.
    pub fn h4(&self) -> DMatrix<Number> {
        hankel(&self.with_reading(&differences(&self.exact_y())))
    }

    /// Values that were worked out from the entries, and so are rounded if those are.
    fn with_reading(&self, values: &[Ratio]) -> Vec<Number> {
        values.iter().map(|value| Number::derived(value.clone(), self.entries())).collect()
    }

    fn ratios(&self) -> Vec<Ratio> {
        self.entries().iter().map(Number::to_ratio).collect()
    }

    fn exact_y(&self) -> Vec<Ratio> {
        upper(self.ratios(), &Ratio::integer(1), &Ratio::integer(1))
    }
}

fn swap_axes(mut entries: Vec<Ratio>) -> Vec<Ratio> {
    entries.reverse();
    entries
}

/// Sends `(α, β)` to `(p·α, q·α + r·β)`: entry `k` becomes `p^(d−k)·Σ C(k,j)·q^(k−j)·r^j·a[j]`.
fn lower(entries: Vec<Ratio>, p: &Ratio, q: &Ratio, r: &Ratio) -> Vec<Ratio> {
    let (mut row, mut denominator) = Ratio::over_one_denominator(&entries);
    let (factors, step) = Ratio::over_one_denominator(&[q.clone(), r.clone()]);
    let next_entry = |power: Ratio| {
        let entry = Ratio::from(row[0].clone()) / &denominator * power;
        pascal_step(&mut row, [&factors[0], &factors[1]]);
        denominator *= &step;
        entry
    };
    powers(p, entries.len() - 1).into_iter().rev().map(next_entry).collect()
}

/// Sends `(α, β)` to `(a·α + b·β, β)`.
fn upper(entries: Vec<Ratio>, a: &Ratio, b: &Ratio) -> Vec<Ratio> {
    swap_axes(lower(swap_axes(entries), &a.int(1), b, a))
}

fn differences(sequence: &[Ratio]) -> Vec<Ratio> {
    sequence.windows(2).map(|pair| pair[0].minus(&pair[1])).collect()
}

fn hankel(sequence: &[Number]) -> DMatrix<Number> {
    let size = sequence.len().div_ceil(2);
    DMatrix::from_fn(size, size, |i, j| sequence[i + j].clone())
}
