//! The solver and its options.

use std::marker::PhantomData;
use std::ops::ControlFlow;
use std::sync::Arc;

use crate::algo::closure::Family;
use crate::error::Error;
use crate::problem::{HasData, Moments, Problem};
use crate::scalar::{BigFloat, Format};
use crate::scalar::{Field, Number};
use crate::solver::closure::{closed, extended};
use crate::solver::options::{Chosen, Method, Next, Progress, Rule, Settings, Watch};
use crate::solver::pose::Posed;
use crate::solver::publish::Route;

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
    /// Named only by [`extend`](Self::extend), so that a program which never extends a rule does not link it.
    pub(super) extension: Option<Route>,
    /// Likewise, named only by [`rule`](Self::rule) and [`through`](Self::through).
    pub(super) closing: Option<Route>,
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
        Self { settings: Ok(Settings::new(T::FORMAT)), extension: None, closing: None, answer: PhantomData }
    }

    /// A solver that works in `T` alone. It is never wrong, but it may be undecided, and of the numbers for
    /// exact input it promises only a residual of 8(d+1)ε. For `f32` it works in `f64`.
    pub fn fixed() -> Self {
        Self::new().with(|settings| settings.fixed = true)
    }

    /// Chooses the root solver.
    pub fn method(self, method: Method) -> Self {
        self.with(|settings| settings.method = Chosen::new(method))
    }

    /// Chooses among several decompositions.
    pub fn rule(self, rule: Rule) -> Self {
        Self { closing: Some(closed), ..self.with(|settings| settings.rule = rule) }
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

    /// Lets [`decompose`](Self::decompose) give more [`nodes`](Self::nodes) than the moments determine, by continuing them as this
    /// family's go on (GQMOM). Every moment is kept, and a member of the family gets its classical rule. With one node more than
    /// they determine, the normal family gives HyQMOM in Fox and Laurent's form, which is not OpenQBMM's. Moments on a rank boundary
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
        Self { extension: Some(extended), ..self.with(|settings| settings.family = Some(family)) }
    }

    /// The leading moments that the chosen [`nodes`](Self::nodes) and [`rule`](Self::rule) need: all of them, if neither chooses.
    ///
    /// # Errors
    /// - [`Error::TooFewForNodes`] if there are too few moments, and [`Error::TooManyEntries`] past the [highest
    ///   order](crate::limits::MAX_ORDER).
    /// - [`Error::BadNodes`] or [`Error::EvenKronrod`] if the rule cannot have that many nodes.
    /// - [`Error::NodeAtInfinity`] if the rule needs an end that is infinite.
    /// - [`Error::BadExtension`], [`Error::TooFewForClosure`], [`Error::WrongFamily`] or [`Error::TooMany`] for an
    ///   [extension](Self::extend) that does not suit them.
    /// - A bad option is an error, as for [`check`](Self::check).
    pub fn leading(&self, moments: &Moments) -> Result<Moments, Error> {
        let mut leading = moments.clone();
        *leading.data_mut() = self.settings.clone()?.leading(moments.data())?.into_owned();
        Ok(leading)
    }

    /// At even order, chooses the decomposition with this next moment, from the
    /// [range](crate::Decomposition::next_range) that is allowed. It overrides [`rule`](Self::rule).
    ///
    /// A float that is l or u but for its rounding chooses that end. Where it is too coarse to tell them apart, the error is
    /// [`Error::NextTooCoarse`].
    pub fn next(self, moment: impl Into<Number>) -> Self {
        self.with(|settings| settings.next = Some(Next::Moment(moment.into())))
    }

    /// At even order, chooses the decomposition whose next moment is this `share` of the way from l to u. It overrides
    /// [`rule`](Self::rule), and takes the place of [`next`](Self::next).
    ///
    /// The share is read exactly. It walks the whole family also where l and u agree in all the digits of `T`, as they do at high order.
    /// A share that is not from 0 to 1 is [`Error::BadShare`], and a range with an infinite end is [`Error::UnboundedRange`].
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// // The third moment can be from −3 to 3.
    /// let moments = Moments::new([2, 0, 2], Support::interval(-2, 2)?)?;
    /// let middle = Solver::<f64>::new().between(0.5).decompose(&moments)?;
    /// assert_eq!(middle.cp().unwrap().nodes(), [-1.0, 1.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn between(self, share: impl Into<Number>) -> Self {
        let share = share.into();
        let is_share = Number::from(0) <= share && share <= Number::from(1);
        match if is_share { share.check_size() } else { Err(Error::BadShare) } {
            Ok(()) => self.with(|settings| settings.next = Some(Next::Share(share.into_exact()))),
            Err(error) => Self { settings: Err(error), ..self },
        }
    }

    /// Asks for the rule that has this `node`. With N [`nodes`](Self::nodes) it needs 2N − 1 moments, and by default it has the most that
    /// they allow. It overrides [`rule`](Self::rule), and takes the place of [`next`](Self::next).
    ///
    /// The node is read exactly. If it is a node of the Gauss rule with N − 1, the error is [`Error::NoSuchRule`]. If it or another node of
    /// its rule is outside the support, the error is [`Error::NodeOutsideSupport`].
    ///
    /// ```
    /// use bincp::{Moments, Solver, Support};
    ///
    /// let rule = Solver::<f64>::new().through(2).decompose(&Moments::new([5, 0, 5], Support::line())?)?;
    /// assert_eq!(rule.into_cp().unwrap().into_rule(), (vec![-0.5, 2.0], vec![4.0, 1.0]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    pub fn through(self, node: impl Into<Number>) -> Self {
        let node = node.into();
        match Number::check_all("node", std::slice::from_ref(&node), "finite", |_| true) {
            Ok(()) => Self {
                closing: Some(closed),
                ..self.with(|settings| settings.next = Some(Next::Node(node.into_exact())))
            },
            Err(error) => Self { settings: Err(error), ..self },
        }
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

    fn with(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        if let Ok(settings) = &mut self.settings {
            change(settings);
        }
        self
    }

    /// The posed problem that a question is about, and the checked settings.
    pub(super) fn prepare<'p>(&self, problem: &'p impl Problem) -> Result<(Posed<'p>, Settings), Error> {
        let mut settings = self.settings.clone()?;
        let data = settings.leading(problem.data())?;
        let settings = self.settled(settings, Settings::bits_for(&data))?;
        Ok((Posed::new(data), settings))
    }

    /// The same for a question whose cost is linear in the entries, and which takes long rounded moments whole.
    pub(super) fn prepare_long<'p>(&self, problem: &'p impl Problem) -> Result<(Posed<'p>, Settings), Error> {
        let data = problem.data();
        if !data.is_long() || data.is_exact() {
            return self.prepare(problem);
        }
        Ok((data.into(), self.settled(self.settings.clone()?.without_nodes(), Settings::bits_for(data))?))
    }

    /// The `settings`, checked for an answer that `needs` so many bits. A precision that is chosen at run time is raised to that.
    pub(super) fn settled(&self, settings: Settings, needs: u32) -> Result<Settings, Error> {
        if T::FORMAT == Format::RunTime && (!settings.fixed || settings.format == Format::RunTime) {
            let format = Format::Mpfr(settings.format.bits().max(needs + 1));
            return Settings { format, ..settings }.checked(needs);
        }
        settings.checked(needs)
    }
}

impl Solver<BigFloat> {
    /// Gives answers with at least `digits` significant digits. By default they have the 53 bits of an `f64`,
    /// or as many as the tolerance needs.
    ///
    /// More digits do not improve rounded input: `1.0 / 3.0` has 16, however many the answer shows. Give exact entries, such as
    /// `"1/3".parse::<Number>()`.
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
