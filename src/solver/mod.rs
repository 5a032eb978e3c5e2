//! Options, the precision ladder and the batch driver: the only code that names a concrete scalar.

mod batch;
mod classify;
mod exact;
mod family;
mod frame;
mod gather;
mod group;
mod ladder;
mod nearest;
mod prefix;
mod publish;
mod range;
mod recurrence;
mod refute;
mod roots;
mod rounded;
mod search;
mod settings;
mod signs;
mod vector;

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

pub use batch::{Batch, Fallback};
pub(crate) use settings::Settings;
pub use settings::{Method, Rule};
pub use vector::Instructions;

use crate::decomposition::{Decomposition, NextRange};
use crate::error::Error;
use crate::moments::Moments;
use crate::problem::{Data, Holds, Problem};
use crate::progress::{Progress, Watch};
use crate::recurrence::Recurrence;
#[cfg(feature = "mpfr")]
use crate::scalar::{BigFloat, Format};
use crate::scalar::{Field, Number};
use crate::verdict::{Summary, Verdict};

/// Answers problems in the type `T`, working at whatever precision each one needs.
///
/// ```
/// use bincp::{BinaryTensor, DoubleDouble, Rule, Solver};
///
/// let solver = Solver::<DoubleDouble>::new().rule(Rule::Upper);
/// let verdict = solver.decompose(&BinaryTensor::new([1.0, 1.0, 2.0, 6.0, 24.0])?)?;
/// assert_eq!(verdict.cp().unwrap().rank(), 3);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Solver<T> {
    /// A bad option waits here for the first problem.
    settings: Result<Settings, Error>,
    answer: PhantomData<fn() -> T>,
}

impl<T: Field> Default for Solver<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T: Field> Solver<T> {
    /// A solver that climbs to as many bits as it needs.
    pub fn new() -> Self {
        Self { settings: Ok(Settings::new(T::FORMAT)), answer: PhantomData }
    }

    /// A solver that works in `T` alone. It is never wrong, but it may be undecided, and of the numbers for
    /// exact input it promises only a residual of 8(d+1)ε.
    pub fn fixed() -> Self {
        Self::new().with(|settings| settings.fixed = true)
    }

    /// Chooses the root solver.
    pub fn method(self, method: Method) -> Self {
        self.with(|settings| settings.method = method)
    }

    /// Chooses among several decompositions.
    pub fn rule(self, rule: Rule) -> Self {
        self.with(|settings| settings.rule = rule)
    }

    /// At even order, chooses the decomposition with this next moment, from the
    /// [range](Decomposition::next_range) that is allowed. It overrides [`rule`](Self::rule).
    pub fn next(self, moment: impl Into<Number>) -> Self {
        self.with(|settings| settings.next = Some(moment.into()))
    }

    /// Caps the working precision. A problem that needs more is undecided.
    pub fn max_bits(self, bits: u32) -> Self {
        self.with(|settings| settings.max_bits = bits)
    }

    /// Calls `callback` often during long work. If it breaks, the call ends with [`Error::Interrupted`].
    pub fn on_progress(
        self,
        callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.with(|settings| settings.watch = Watch(Some(Arc::new(callback))))
    }

    /// Gives the verdict, the rank and uniqueness, or a witness. For exact input all of them are proven, and
    /// no roots are computed.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let verdict = Solver::<f64>::new().check(&BinaryTensor::new([13, 5, 2, 1, 1])?)?;
    /// assert_eq!(verdict.cp().unwrap().rank(), 2);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is bad, if `T` is too coarse for the tolerance, or on an interruption.
    pub fn check(&self, problem: &impl Problem) -> Result<Verdict<Summary>, Error> {
        let data = problem.data();
        check(data, &self.settings_for(data)?)
    }

    /// Gives terms that reproduce the entries, or a witness that there are none. Either is checked before it
    /// is returned: see [`Decomposition`] for what is proven of its numbers.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let verdict = Solver::<f64>::new().decompose(&BinaryTensor::new([9, 6, 6, 9])?)?;
    /// assert_eq!(verdict.cp().unwrap().vectors(), [[2.0, 1.0], [1.0, 2.0]]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check); also if the rule or the next moment does not suit the problem, or if `T`
    /// cannot hold a result.
    pub fn decompose(&self, problem: &impl Problem) -> Result<Verdict<Decomposition<T>>, Error> {
        let data = problem.data();
        let settings = self.settings_for(data)?;
        Ok(typed(decompose(data, &settings)?, &settings))
    }

    /// [`decompose`](Self::decompose) for each problem, with the same results, on the calling thread. Rounded
    /// problems of one order and support share vector lanes where `T` is `f64`.
    pub fn decompose_all<P: Problem>(&self, problems: &[P]) -> Vec<Result<Verdict<Decomposition<T>>, Error>> {
        let Ok(settings) = &self.settings else {
            return problems.iter().map(|problem| self.decompose(problem)).collect();
        };
        let direct = gather::direct(&problems.iter().map(P::data).collect::<Vec<_>>(), settings);
        let answer = |(problem, terms): (&P, Option<_>)| match terms {
            Some(terms) => Ok(typed(Verdict::Cp(terms), settings)),
            None => self.decompose(problem),
        };
        problems.iter().zip(direct).map(answer).collect()
    }

    /// The range of the next moment in exact rationals, for the entries read exactly, at any order and rank. `None`
    /// if they are not CP, or only a limit. Rationals grow fast: past order 100 this is slow.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let range = Solver::<f64>::new().exact_next_range(&BinaryTensor::new([67, 35, 21, 17, 21, 35, 67])?)?.unwrap();
    /// assert_eq!(range.lower().unwrap().to_string(), "11213/252");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option is bad, or on an interruption.
    pub fn exact_next_range(&self, problem: &impl Problem) -> Result<Option<NextRange<Number>>, Error> {
        let range = family::Family::new(problem.data(), &self.settings.clone()?)?.range()?;
        Ok(range.map(|range| range.map(|end| end.clone().into())))
    }

    /// How many leading moments are realizable. For exact moments it is proven.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let moments = Moments::new([1, 5, 26, 101], Support::half_line())?;
    /// assert_eq!(Solver::<f64>::new().realizable_prefix(&moments)?, 3);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check), and [`Error::Undecided`] if the precision cannot tell.
    pub fn realizable_prefix(&self, moments: &Moments) -> Result<usize, Error> {
        prefix::length(moments.data(), &self.settings_for(moments.data())?)
    }

    /// The recurrence coefficients, the ζ chain and the canonical moments of the longest realizable prefix.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let exponential = Moments::new([1, 1, 2, 6, 24], Support::half_line())?;
    /// assert_eq!(Solver::<f64>::new().recurrence(&exponential)?.zeta(), [1.0, 1.0, 2.0, 2.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`realizable_prefix`](Self::realizable_prefix), and if `T` cannot hold a coefficient.
    pub fn recurrence(&self, moments: &Moments) -> Result<Recurrence<T>, Error> {
        let settings = self.settings_for(moments.data())?;
        let found = recurrence::recurrence(moments.data(), &settings)?;
        Ok(found.map(|number| T::from_number(number, settings.format.bits())))
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        self.settings.iter_mut().next().map(change);
        self
    }

    /// The checked settings, with a precision that is chosen at run time raised to suit the tolerance.
    fn settings_for(&self, data: &Data) -> Result<Settings, Error> {
        let settings = self.settings.clone()?;
        #[cfg(feature = "mpfr")]
        if T::FORMAT == Format::RunTime && (!settings.fixed || settings.format == Format::RunTime) {
            let format = Format::Mpfr(settings.format.bits().max(Settings::bits_for(data) + 1));
            return Settings { format, ..settings }.checked(data);
        }
        settings.checked(data)
    }
}

#[cfg(feature = "mpfr")]
impl Solver<BigFloat> {
    /// Gives answers with at least `digits` significant digits. By default they have the 53 bits of an `f64`,
    /// or as many as the tolerance needs.
    pub fn digits(self, digits: usize) -> Self {
        if !(1..=crate::limits::MAX_DIGITS).contains(&digits) {
            return Self { settings: Err(Error::BadDigits), ..self };
        }
        // Eight more bits keep the error within a hundredth of the last digit.
        let bits = (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32 + 8;
        self.bits(bits.max(f64::MANTISSA_DIGITS))
    }

    /// Gives answers with this many bits. A [`fixed`](Self::fixed) solver also works with that many.
    pub fn bits(self, bits: u32) -> Self {
        if !(f64::MANTISSA_DIGITS..=crate::limits::MAX_BITS).contains(&bits) {
            return Self { settings: Err(Error::BadPrecision), ..self };
        }
        self.with(|settings| settings.format = Format::Mpfr(bits))
    }
}

fn typed<T: Field>(
    verdict: Verdict<Decomposition<Number>>,
    settings: &Settings,
) -> Verdict<Decomposition<T>> {
    verdict.map(|terms| terms.map(|number| T::from_number(number, settings.format.bits())))
}

fn check(data: &Data, settings: &Settings) -> Result<Verdict<Summary>, Error> {
    if data.is_exact() {
        return exact::check(data, settings);
    }
    // The rank of rounded data is that of a fit, and any rule will do for it.
    let settings = Settings { rule: Rule::Auto, next: None, ..settings.clone() };
    let verdict = match rounded::decompose(data, &settings) {
        #[cfg(feature = "mpfr")]
        Err(Error::OutOfRange) if !settings.fixed => {
            rounded::decompose(data, &Settings { format: Format::Mpfr(settings.format.bits()), ..settings })
        }
        verdict => verdict,
    };
    Ok(verdict?.map(|terms| Summary { rank: terms.rank(), unique: terms.unique, report: terms.report }))
}

fn decompose(data: &Data, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    if settings.next.is_some() && data.order() % 2 == 1 {
        Err(Error::NextAtOddOrder)
    } else if data.is_exact() {
        exact::decompose(data, settings, Default::default())
    } else {
        rounded::decompose(data, settings)
    }
}
