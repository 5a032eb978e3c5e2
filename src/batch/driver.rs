//! `Batch`: its options, the checks of a call, and the threads.

use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe, resume_unwind};
use std::sync::{Arc, Mutex};
use std::thread;

use super::alone::{Alone, Fallback};
use super::cells::{Cells, Table};
use super::closure::Closing;
use super::dispatch::Instructions;
use super::job::{Job, LaneSupport};
use super::route::{BLOCK, Route};
use crate::algo::closure::Family;
use crate::answer::Rules;
use crate::error::Error;
use crate::error::limits::MAX_NODES;
use crate::problem::{DEFAULT_EPSILONS, SIMULATION_TOLERANCE, Support, check_length};
use crate::scalar::Format;
use crate::solver::{Progress, RESERVED_EPSILONS, Rule, Watch};

/// What a batch promises of each row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// The verdict of [`Solver::decompose`](crate::Solver::decompose), with the fewest nodes that can be found. A row near
    /// a rank boundary costs microseconds.
    #[default]
    Verdict,
    /// A checked rule for every finite row at a bounded cost, for simulations. With G(r) the Gauss rule of a row's first
    /// 2r moments, and the last candidate the one that [`Batch::rule`] names:
    ///
    /// | the row gets | outcome |
    /// | --- | --- |
    /// | no nodes, if its mass is at most [`empty_below`](Batch::empty_below) | realized if all its moments are 0, else truncated |
    /// | else the G(r) of least r that reproduces every moment | realized |
    /// | else the G(r) of greatest r that reproduces its own 2r moments and overstates no later one | truncated |
    /// | else its mass at the end of the support that is nearest to its mean | truncated |
    ///
    /// A rule *overstates* a later positive moment if it predicts more than twice its value. The one-node rule is always accepted. A
    /// moment that has the wrong sign, is 0, or is less than half of `m[k−1]²/m[k−2]` is *plainly broken*. Neither it nor any moment
    /// after it counts against a rule. On a support around 0, read both points for the even moments alone.
    ///
    /// A node that noise takes past an end is reflected in it, if the moments still pass. A row whose mean is beyond the
    /// range of a double is [`OutOfRange`](crate::Outcome::OutOfRange). No verdict and no rank is proven, and
    /// [`Batch::fallback`] is ignored.
    Direct,
}

/// Turns rows of moments into quadrature rules, each one checked, at a few nanoseconds a moment.
///
/// A row's result does not depend on its place in the batch, the layout, the number of threads or the instruction set.
/// By default it is that of [`Solver::decompose`](crate::Solver::decompose) in `f64`; a simulation wants
/// [`Mode::Direct`]. With one thread and up to 20 moments that mode allocates nothing, and nor does the default for rows
/// that are empty, a point mass or well inside the cone.
///
/// ```
/// use bincp::{Batch, Outcome, Rules};
///
/// let cells = [2.0, 4.0, 10.0, 28.0, /* empty */ 0.0, 0.0, 0.0, 0.0, /* corrupt */ 1.0, 2.0, 1.0, 9.0];
/// let mut rules = Rules::new();
/// Batch::new(4)?.invert(&cells, &mut rules)?;
/// assert_eq!(rules.get(0).unwrap().nodes(), [1.0, 3.0]);
/// assert!(rules.get(1).unwrap().nodes().is_empty());
/// assert_eq!(rules.get(2).unwrap().outcome(), Outcome::NotRealizable);
/// # Ok::<(), bincp::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Batch {
    pub(super) len: usize,
    /// `None` for the half-line, which a call for one row cannot afford to build.
    pub(super) support: Option<Support>,
    pub(super) bounds: LaneSupport,
    pub(super) rule: Rule,
    pub(super) nodes: Option<usize>,
    pub(super) extension: Option<Extension>,
    pub(super) mode: Mode,
    pub(super) tolerance: Option<f64>,
    pub(super) empty_below: f64,
    pub(super) fallback: Fallback,
    pub(super) threads: usize,
    pub(super) instructions: Instructions,
    pub(super) watch: Watch,
}

/// A family, and the code that extends rows by it. Only [`Batch::extend`] names that code, so a program without extensions leaves it out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extension {
    pub family: Family,
    /// Settles one block.
    pub close: fn(&Route, Family, &mut Cells),
}

// A batch keeps no state from call to call, so a panic in its callback leaves nothing half done.
impl UnwindSafe for Batch {}
impl RefUnwindSafe for Batch {}

impl Batch {
    /// For rows of `len` moments on `[0, ∞)`, on the calling thread.
    ///
    /// # Errors
    /// [`Error::TooFewEntries`] if `len` is below 2, and [`Error::TooManyEntries`] past the [limit](crate::limits::MAX_ORDER).
    #[inline]
    pub fn new(len: usize) -> Result<Self, Error> {
        check_length(len)?;
        let (rule, mode, fallback, instructions, watch) = Default::default();
        Ok(Self {
            len,
            support: None,
            bounds: LaneSupport::HALF_LINE,
            rule,
            nodes: None,
            extension: None,
            mode,
            tolerance: None,
            empty_below: 0.0,
            fallback,
            threads: 1,
            instructions,
            watch,
        })
    }

    /// Where the nodes may lie.
    #[inline]
    pub fn support(self, support: Support) -> Self {
        Self { bounds: LaneSupport::of(&support), support: Some(support), ..self }
    }

    /// Chooses among several rules. One by name has the most nodes that a row allows, and uses the moments that they need.
    #[inline]
    pub fn rule(self, rule: Rule) -> Self {
        Self { rule, ..self }
    }

    /// Asks for rules with this many nodes, from the leading moments that they need: Gauss's, unless [`rule`](Self::rule) names
    /// another. A row that has a shorter rule within the tolerance gets that one.
    #[inline]
    pub fn nodes(self, count: usize) -> Self {
        Self { nodes: Some(count), ..self }
    }

    /// Allows more [`nodes`](Self::nodes) than the moments determine, as [`Solver::extend`](crate::Solver::extend) does. It implies the
    /// [direct mode](Mode::Direct), and a call then allocates its work space.
    ///
    /// | the row gets | outcome |
    /// | --- | --- |
    /// | the extended rule, if every moment is further than the tolerance from the limits that the earlier ones set | realized |
    /// | else its ordinary rule, if that reproduces every moment | boundary |
    /// | else the extended rule of the moments before the first that is not, or if they are fewer than 3 its ordinary rule | truncated |
    /// | no rule, if a double cannot hold the extended one | out of range |
    ///
    /// ```
    /// use bincp::{Batch, Family, Outcome, Rules};
    ///
    /// let mut rules = Rules::new();
    /// Batch::new(3)?.nodes(10).extend(Family::Gamma).invert(&[1.0, 1.0, 2.0, 1.0, 3.0, 9.0], &mut rules)?;
    /// let found: Vec<_> = rules.iter().map(|rule| (rule.nodes().len(), rule.outcome())).collect();
    /// assert_eq!(found, [(10, Outcome::Realized), (1, Outcome::Boundary)]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    #[cfg_attr(not(debug_assertions), inline)]
    pub fn extend(self, family: Family) -> Self {
        let close =
            |route: &Route, family, cells: &mut Cells| Closing::<false> { route, family }.solve(cells);
        Self { extension: Some(Extension { family, close }), ..self }
    }

    /// Chooses between the solver's verdict and a rule at a bounded cost.
    #[inline]
    pub fn mode(self, mode: Mode) -> Self {
        Self { mode, ..self }
    }

    /// In the direct mode, the greatest mass that gets no nodes. It is 0 by default, and must not be negative.
    #[inline]
    pub fn empty_below(self, mass: f64) -> Self {
        Self { empty_below: mass, ..self }
    }

    /// The relative tolerance: at least `4·len·ε`. The default is `8·len·ε`, and in the direct mode 10⁻¹⁰. Outside that
    /// mode, zero reads each row exactly, which is far slower.
    #[inline]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// What a row gets that is not realizable.
    #[inline]
    pub fn fallback(self, fallback: Fallback) -> Self {
        Self { fallback, ..self }
    }

    /// The most threads to use, with 0 for one on each core. They live only as long as a call.
    #[inline]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Limits the instruction set.
    #[inline]
    pub fn instructions(self, instructions: Instructions) -> Self {
        Self { instructions, ..self }
    }

    /// Calls `callback` often during a row that leaves the lanes, from the thread that works on it. Such a row can take seconds
    /// if its moments jump by hundreds of decades. If the callback breaks, the call ends with [`Error::Interrupted`], and
    /// the rows that it had not settled are undecided.
    pub fn on_progress(
        self,
        callback: impl Fn(&Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        Self { watch: Watch(Some(Arc::new(callback))), ..self }
    }

    /// The most nodes of a rule: the chosen [`nodes`](Self::nodes), or the most of a rule by name; or else `(len + 1)/2`, and
    /// `len/2 + 1` for the upper rule.
    #[inline]
    pub fn rule_len(&self) -> usize {
        match self.nodes {
            // Any more are refused, and must not be allocated first.
            Some(nodes) => nodes.min(MAX_NODES),
            None if self.rule.is_named() => self.rule.most_nodes(self.len),
            None if self.rule == Rule::Upper => self.len / 2 + 1,
            None => self.len.div_ceil(2),
        }
    }

    /// Inverts the rows that lie one after another in `moments`. One bad row never stops the others.
    ///
    /// # Errors
    /// A bad row is not an error: it gets an [`Outcome`](crate::Outcome). After an error, `rules` is empty.
    ///
    /// - [`Error::WrongLength`] if `moments` is not whole rows.
    /// - [`Error::BadTolerance`], [`Error::ToleranceTooFine`] or [`Error::BadEmptyBelow`] for a bad option.
    /// - The errors of [`Solver::leading`](crate::Solver::leading) if the nodes or the rule do not suit the rows, and
    ///   [`Error::NotForThisRule`] for Kronrod's or the anti-Gauss rule.
    /// - [`Error::EndOutOfRange`] if the direct mode is given an end that a double cannot hold.
    /// - [`Error::Interrupted`] if the callback asked to stop.
    pub fn invert(&self, moments: &[f64], rules: &mut Rules) -> Result<(), Error> {
        let count = moments.len() / self.len;
        let Rules { stride, nodes, weights, ranks, outcomes } = rules;
        // Nodes that cannot be had must not be allocated first.
        self.needed().inspect_err(|_| ranks.clear())?;
        *stride = self.rule_len();
        nodes.resize(count * *stride, 0.0);
        weights.resize(count * *stride, 0.0);
        ranks.resize(count, 0);
        outcomes.resize(count, 0);
        self.invert_into(moments, nodes, weights, ranks, Some(outcomes)).inspect_err(|_| ranks.clear())
    }

    /// [`invert`](Self::invert) into the caller's memory. Each row gets [`rule_len`](Self::rule_len) nodes and
    /// weights, the unused ones zero; in `ranks` its number of nodes, or the negative [code](crate::Outcome::code) of a row
    /// that has no rule; and in `outcomes` its code in any case.
    ///
    /// # Errors
    /// As for [`invert`](Self::invert), and [`Error::WrongLength`] if a slice has the wrong length. Nothing is written after a bad call.
    #[inline(always)]
    pub fn invert_into(
        &self,
        moments: &[f64],
        nodes: &mut [f64],
        weights: &mut [f64],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        self.run(&mut Cells::by_rows([self.len, self.rule_len()], moments, [nodes, weights], ranks, outcomes))
    }

    /// [`invert_into`](Self::invert_into) for a field that is stored by columns: an array for each moment in, and one for
    /// each of the [`rule_len`](Self::rule_len) nodes and weights out. Each has a number for every row.
    ///
    /// ```
    /// use bincp::{Batch, Mode};
    ///
    /// let moments = [[2.0, 3.0], [4.0, 6.0], [10.0, 12.0], [28.0, 24.0]];
    /// let mut nodes = [[0.0; 2]; 2];
    /// let mut weights = [[0.0; 2]; 2];
    /// let mut ranks = [0; 2];
    /// Batch::new(4)?.mode(Mode::Direct).invert_columns(&moments, &mut nodes, &mut weights, &mut ranks, None)?;
    /// assert_eq!((ranks, nodes), ([2, 1], [[1.0, 2.0], [3.0, 0.0]]));
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`invert_into`](Self::invert_into).
    pub fn invert_columns(
        &self,
        moments: &[impl AsRef<[f64]>],
        nodes: &mut [impl AsMut<[f64]>],
        weights: &mut [impl AsMut<[f64]>],
        ranks: &mut [i32],
        outcomes: Option<&mut [i32]>,
    ) -> Result<(), Error> {
        self.run(&mut Cells {
            moments: Table::Columns(moments.iter().map(AsRef::as_ref).collect()),
            nodes: Table::Columns(nodes.iter_mut().map(AsMut::as_mut).collect()),
            weights: Table::Columns(weights.iter_mut().map(AsMut::as_mut).collect()),
            ..Cells::by_rows([self.len, self.rule_len()], &[], [&mut [], &mut []], ranks, outcomes)
        })
    }

    #[inline(always)]
    fn run(&self, cells: &mut Cells) -> Result<(), Error> {
        if self.chooses_moments() {
            return self.run_chosen(cells);
        }
        self.solve(self.route(self.len, self.rule, self.mode, Format::Double)?, cells)
    }

    #[inline(always)]
    pub(super) fn chooses_moments(&self) -> bool {
        self.nodes.is_some() || self.extension.is_some() || self.rule.is_named()
    }

    /// How many leading moments of a row its rule needs, or `None` if they must be continued.
    fn needed(&self) -> Result<Option<usize>, Error> {
        if !self.chooses_moments() {
            return Ok(Some(self.len));
        } else if self.rule.is_estimate() {
            return Err(Error::NotForThisRule { what: "a batch" });
        }
        self.rule.needed(
            self.extension.map(|extension| extension.family),
            self.nodes,
            [self.len, 0],
            &self.bounds.ends,
        )
    }

    /// The route of the moments that the rule needs, and the extension if they must be continued.
    pub(super) fn chosen_route(&self, format: Format) -> Result<(Route<'_>, Option<Extension>), Error> {
        let mode = if self.extension.is_some() { Mode::Direct } else { self.mode };
        Ok(match self.needed()? {
            Some(needed) => (self.route(needed, self.rule, mode, format)?, None),
            None => (self.route(self.len, Rule::Auto, mode, format)?, self.extension),
        })
    }

    #[inline(never)]
    fn run_chosen(&self, cells: &mut Cells) -> Result<(), Error> {
        match self.chosen_route(Format::Double)? {
            (route, Some(Extension { family, close })) => {
                self.solve_by(route, cells, &|route, block| close(route, family, block))
            }
            (route, None) => self.solve(route, cells),
        }
    }

    #[inline(always)]
    fn solve(&self, route: Route, cells: &mut Cells) -> Result<(), Error> {
        if cells.ranks.len() > BLOCK {
            return self.solve_by(route, cells, &|route, block| route.solve(block));
        }
        cells.check()?;
        route.solve(cells);
        route.row.finish()
    }

    /// Gives each block of the cells to `solve`.
    pub(super) fn solve_by(
        &self,
        route: Route,
        cells: &mut Cells,
        solve: &(dyn Fn(&Route, &mut Cells) + Sync),
    ) -> Result<(), Error> {
        cells.check()?;
        let shares = cells.ranks.len().div_ceil(BLOCK);
        let cells = Mutex::new(cells);
        self.on_threads(shares, &|| {
            let blocks = std::iter::from_fn(|| cells.lock().ok()?.take_first(BLOCK));
            blocks.for_each(|mut block| solve(&route, &mut block));
        });
        route.row.finish()
    }

    /// The way of the first `len` moments of each row to this `rule`.
    #[inline(always)]
    pub(super) fn route(
        &self,
        len: usize,
        rule: Rule,
        mode: Mode,
        format: Format,
    ) -> Result<Route<'_>, Error> {
        let row = Alone {
            support: self.support.as_ref(),
            rule,
            fallback: self.fallback,
            watch: &self.watch,
            is_interrupted: false.into(),
        };
        Ok(Route { job: self.job(len, rule, mode, format)?, row })
    }

    #[inline(always)]
    fn job(&self, len: usize, rule: Rule, mode: Mode, format: Format) -> Result<Job<'_>, Error> {
        let is_direct = mode == Mode::Direct;
        let tolerance = self.tolerance.unwrap_or(self.default_epsilons(is_direct, format) * format.epsilon());
        if !(0.0..1.0).contains(&tolerance) {
            return Err(Error::BadTolerance);
        }
        let least = f64::from(2 * RESERVED_EPSILONS * self.len as u32) * format.epsilon();
        if (is_direct || tolerance != 0.0) && tolerance < least || is_direct && self.tolerance == Some(0.0) {
            return Err(Error::ToleranceTooFine);
        }
        if !(0.0..=f64::MAX).contains(&self.empty_below) {
            return Err(Error::BadEmptyBelow);
        }
        let member = rule.member(len - 1, &self.bounds.ends)?;
        let job = Job::new(len, member, &self.bounds, tolerance, self.instructions.arch());
        if is_direct && !self.bounds.is_held {
            return Err(Error::EndOutOfRange);
        }
        Ok(Job { format, direct: is_direct.then_some(self.empty_below), ..job })
    }

    /// The default tolerance, in the ε of `format`. A simulation's moments drift by as many roundings in a finer type as in doubles. An
    /// `f32` has no digits to spare for that.
    #[inline(always)]
    pub(super) fn default_epsilons(&self, is_direct: bool, format: Format) -> f64 {
        let usual = f64::from(DEFAULT_EPSILONS * self.len as u32);
        if is_direct && format != Format::Single {
            usual.max(SIMULATION_TOLERANCE / f64::EPSILON)
        } else {
            usual
        }
    }

    /// Runs `work` on each thread that is allowed, but on no more than the work has `shares`.
    pub(super) fn on_threads(&self, shares: usize, work: &(dyn Fn() + Sync)) {
        let threads = match self.threads {
            0 => thread::available_parallelism().map_or(1, usize::from),
            threads => threads,
        };
        let threads = threads.min(shares);
        if threads <= 1 {
            return work();
        }
        thread::scope(|scope| {
            // If no thread can be had, this one does the work. A scope alone would not wait for the others to exit.
            let others: Vec<_> =
                (1..threads).map_while(|_| thread::Builder::new().spawn_scoped(scope, work).ok()).collect();
            work();
            for other in others {
                other.join().unwrap_or_else(|panic| resume_unwind(panic));
            }
        });
    }
}
