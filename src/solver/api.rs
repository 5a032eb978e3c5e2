//! The solver as users see it: its options, and a method for each question.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::closure::extended;
use super::exact;
use super::nearest::nearest;
use super::progress::{Progress, Watch};
use super::reading;
use super::recurrence::{realizable_prefix, recurrence};
use super::rule::Rule;
use super::settings::{Method, Settings};
use super::uncertainty::uncertainty;
use crate::algo::closure::Family;
use crate::answer::{Decomposition, Nearest, NextRange, Recurrence, Summary, Uncertainty, Verdict};
use crate::error::Error;
use crate::problem::{Data, HasData, Moments, Objective, Problem};
#[cfg(feature = "mpfr")]
use crate::scalar::{BigFloat, Format};
use crate::scalar::{Field, Number};

/// Answers problems in the type `T`, working at whatever precision each one needs.
///
/// `T` must be fine enough to meet the tolerance of rounded input. So `Solver<f32>` takes exact or `f32` entries, or doubles with a
/// coarser tolerance than their own.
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
    pub(crate) settings: Result<Settings, Error>,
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
    /// exact input it promises only a residual of 8(d+1)ε. For `f32` it works in `f64`.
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

    /// Asks for the rule with this many nodes: Gauss's, unless [`rule`](Self::rule) names another. Every question is then about the
    /// [`leading`](Self::leading) moments that it needs, but for a [`density`](Self::density) and a [`fit`](Self::fit), which ignore this.
    ///
    /// Rounded moments get all the nodes if they are realizable as they are, and otherwise the fewest that fit.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let spoilt_tail = Moments::new([2, 10, 52, 280, 1, 1], Support::half_line())?;
    /// let rule = Solver::<f64>::new().nodes(2).decompose(&spoilt_tail)?;
    /// assert_eq!(rule.cp().unwrap().nodes(), [4.0, 6.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn nodes(self, count: usize) -> Self {
        self.with(|settings| settings.nodes = Some(count))
    }

    /// Lets [`decompose`](Self::decompose) give more [`nodes`](Self::nodes) than the moments fix, by continuing them as this
    /// family's go on (GQMOM). Every moment is kept, and a member of the family gets its classical rule. With one node more than
    /// they fix, the normal family gives HyQMOM in Fox and Laurent's form, which is not OpenQBMM's. Moments on a rank boundary
    /// keep their own rule.
    ///
    /// Each weight has its own digits, however small it is, as the agreement of two precisions estimates.
    ///
    /// ```
    /// use bincp::{Family, Moments, Solver, Support};
    ///
    /// let solver = Solver::<f64>::new().nodes(3).extend(Family::Normal);
    /// let hermite = solver.decompose(&Moments::new([6, 0, 18], Support::line())?)?.into_cp().unwrap();
    /// assert_eq!(hermite.into_rule(), (vec![-3.0, 0.0, 3.0], vec![1.0, 4.0, 1.0]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn extend(self, family: Family) -> Self {
        self.with(|settings| settings.family = Some(family))
    }

    /// The leading moments that the chosen [`nodes`](Self::nodes) and [`rule`](Self::rule) need: all of them, if neither chooses.
    ///
    /// # Errors
    /// If there are too few, or if the rule needs an end that is infinite.
    pub fn leading(&self, moments: &Moments) -> Result<Moments, Error> {
        let mut leading = moments.clone();
        *leading.data_mut() = self.settings.clone()?.leading(moments.data())?.into_owned();
        Ok(leading)
    }

    /// At even order, chooses the decomposition with this next moment, from the
    /// [range](Decomposition::next_range) that is allowed. It overrides [`rule`](Self::rule).
    ///
    /// A float that is l or u but for its rounding chooses that end. Where it is too coarse to tell them apart, the error is
    /// [`Error::NextTooCoarse`].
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
        let (data, settings) = &self.prepare(problem)?;
        reading::check(data, settings)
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
        let (data, settings) = &self.prepare(problem)?;
        let verdict = if settings.family.is_some() {
            extended(data, settings)
        } else {
            reading::decompose(data, settings)
        };
        Ok(verdict?.map(|terms| terms.map(settings.converter())))
    }

    /// How far the `terms` of a rounded `problem` can move within its tolerance. For r terms it takes O(d·r²).
    ///
    /// Points, weight functions and recurrences are taken as they are given, so their errors are only those of finding the rule.
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let measured = Moments::new([2.0, 4.0, 10.0, 28.0], Support::half_line())?.with_tolerance(1e-4)?;
    /// let solver = Solver::<f64>::new();
    /// let rule = solver.decompose(&measured)?.into_cp().unwrap();
    /// let errors = solver.uncertainty(&measured, &rule)?;
    /// assert_eq!(format!("{} ± {:.3}", rule.nodes()[0], errors.node_errors()[0]), "1 ± 0.004");
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`check`](Self::check); also if the terms cannot be this problem's, if `T` cannot hold an error, and
    /// [`Error::Undecided`] if the precision cannot tell the terms apart.
    pub fn uncertainty(
        &self,
        problem: &impl Problem,
        terms: &Decomposition<T>,
    ) -> Result<Uncertainty<T>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        if settings.family.is_some() && 2 * terms.rank() > data.entries.len() {
            return Err(Error::UncertaintyOfExtension);
        }
        Ok(uncertainty(data, &terms.clone().map(|x| x.clone().into()), settings)?.map(settings.converter()))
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
    /// If an option is bad, if the moments are not in powers, or on an interruption.
    pub fn exact_next_range(&self, problem: &impl Problem) -> Result<Option<NextRange<Number>>, Error> {
        let mut settings = self.settings.clone()?;
        let data = settings.leading(problem.data())?;
        if data.basis.is_some() {
            return Err(Error::NeedsPowers { name: "exact_next_range" });
        }
        let range = exact::Rationals::new(&data, &settings)?.range()?;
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
        let (data, settings) = &self.prepare(moments)?;
        realizable_prefix(data, settings)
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
        let (data, settings) = &self.prepare(moments)?;
        Ok(recurrence(data, settings)?.map(settings.converter()))
    }

    /// The nearest CP tensor in the Hilbert-Schmidt norm, or the nearest realizable moments in the relative norm.
    ///
    /// ```
    /// use bincp::{BinaryTensor, Solver};
    ///
    /// let nearest = Solver::<f64>::new().nearest(&BinaryTensor::new([1, 2, 1, 2, 1, 2, 1, 2, 1])?)?;
    /// assert_eq!((*nearest.distance(), nearest.decomposition().rank()), (8.0, 1));
    /// assert_eq!(nearest.entries(), [1.5; 9]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`nearest_with`](Self::nearest_with).
    pub fn nearest(&self, problem: &impl Problem) -> Result<Nearest<T>, Error> {
        self.nearest_with(problem, &Objective::new())
    }

    /// The nearest point of the cone in the sense of `objective`.
    ///
    /// Success means that the terms reproduce the result, and that neither a further term nor a move of the nodes
    /// would change it by more than 16(d+1)ε of the input's norm, for the ε of `T`. The dual is searched over the
    /// whole support for that; see [`Nearest::gap`]. Input that is CP within its tolerance comes back unchanged.
    ///
    /// ```
    /// use bincp::{Moments, Objective, Solver, Support};
    ///
    /// let negative_variance = Moments::new([1.0, 3.0, 2.0], Support::half_line())?;
    /// let repair = Solver::<f64>::new().nearest_with(&negative_variance, &Objective::new().keep([0, 1]))?;
    /// assert_eq!(repair.entries(), [1.0, 3.0, 9.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`decompose`](Self::decompose); also if the objective does not suit the problem, if nothing has the
    /// entries to keep, and [`Error::Undecided`] if the precision or an iteration reached its cap.
    pub fn nearest_with(&self, problem: &impl Problem, objective: &Objective) -> Result<Nearest<T>, Error> {
        let (data, settings) = &self.prepare(problem)?;
        Ok(nearest(data, objective, settings)?.map(settings.converter()))
    }

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        self.settings.iter_mut().next().map(change);
        self
    }

    /// The entries that a question is about, and the checked settings.
    pub(super) fn prepare<'p>(&self, problem: &'p impl Problem) -> Result<(Cow<'p, Data>, Settings), Error> {
        let mut settings = self.settings.clone()?;
        let data = settings.leading(problem.data())?;
        let settings = self.settled(settings, Settings::bits_for(&data))?;
        Ok((data, settings))
    }

    /// The `settings`, checked for an answer that `needs` so many bits. A precision that is chosen at run time is raised to that.
    pub(super) fn settled(&self, settings: Settings, needs: u32) -> Result<Settings, Error> {
        #[cfg(feature = "mpfr")]
        if T::FORMAT == Format::RunTime && (!settings.fixed || settings.format == Format::RunTime) {
            let format = Format::Mpfr(settings.format.bits().max(needs + 1));
            return Settings { format, ..settings }.checked(needs);
        }
        settings.checked(needs)
    }
}

#[cfg(feature = "mpfr")]
impl Solver<BigFloat> {
    /// Gives answers with at least `digits` significant digits. By default they have the 53 bits of an `f64`,
    /// or as many as the tolerance needs.
    pub fn digits(self, digits: usize) -> Self {
        if !(1..=crate::error::limits::MAX_DIGITS).contains(&digits) {
            return Self { settings: Err(Error::BadDigits), ..self };
        }
        // Eight more bits keep the error within a hundredth of the last digit.
        let bits = (digits as f64 * std::f64::consts::LOG2_10).ceil() as u32 + 8;
        self.bits(bits.max(f64::MANTISSA_DIGITS))
    }

    /// Gives answers with this many bits. A [`fixed`](Self::fixed) solver also works with that many.
    pub fn bits(self, bits: u32) -> Self {
        if !(f64::MANTISSA_DIGITS..=crate::error::limits::MAX_BITS).contains(&bits) {
            return Self { settings: Err(Error::BadPrecision), ..self };
        }
        self.with(|settings| settings.format = Format::Mpfr(bits))
    }
}
