//! `Batch` and its options.

use std::ops::ControlFlow;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use super::alone::Fallback;
use super::cells::Cells;
use super::closure::Closing;
use super::dispatch::Instructions;
use super::job::LaneSupport;
use super::route::Route;
use crate::algo::closure::Family;
use crate::error::Error;
use crate::error::limits::MAX_NODES;
use crate::problem::{Support, check_length};
use crate::solver::{Progress, Rule, Watch};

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
        Ok(Self {
            len,
            support: None,
            bounds: LaneSupport::HALF_LINE,
            rule: Rule::default(),
            nodes: None,
            extension: None,
            mode: Mode::default(),
            tolerance: None,
            empty_below: 0.0,
            fallback: Fallback::default(),
            threads: 1,
            instructions: Instructions::default(),
            watch: Watch::default(),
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
}
