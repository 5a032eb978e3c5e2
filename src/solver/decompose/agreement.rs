//! Vouches for the digits of a rule that has no proof, by computing it on two rungs.
//!
//! While rounding errors are small their effect is linear. So where the lower rung has some bits right, the higher has as many
//! more as its precision does.

use crate::algo::Measure;
use crate::error::{Halt, Reason};
use crate::hankel::Factor;
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::ladder::is_top;
use crate::solver::options::Settings;

/// The lower rung must have this many bits right for its error to count as small.
const LINEAR_BITS: f64 = 8.0;

/// Its error is one sample of a random size, and may be this many bits below what the higher rung's is by chance.
const CHANCE_BITS: f64 = 4.0;

/// An outer node that seems to be 0 may be a tiny one of a measure over many decades, and no precision proves that it is not. So
/// this is a limit on the cost: the node is taken for 0 once this many times the answer's bits cannot tell. For doubles that is 848
/// bits, which see a node down to about 10⁻²⁵⁰ of the largest.
pub(crate) const ZERO_FACTOR: u32 = 16;

#[derive(Default)]
pub(crate) struct Agreement {
    /// The rule of the rung below, and its bits.
    below: Option<(Measure<Number>, u32)>,
    /// `log₂` of the largest number that goes into the nodes, if it can be larger than they are.
    largest_input: Option<f64>,
}

impl Agreement {
    /// For nodes that are sums and differences of numbers up to 2 to the power `largest`.
    pub fn for_inputs_up_to(largest: f64) -> Self {
        Self { below: None, largest_input: Some(largest) }
    }

    /// Succeeds if each weight of `rule`, and each node but those `at` the ends, has the `wanted` bits. A node that is lost in
    /// its own error becomes 0. A fixed precision has nothing to compare, and always succeeds.
    pub fn vouch<F: Real>(
        &mut self,
        rule: &mut Measure<Wide<F>>,
        at: Factor,
        wanted: u32,
        settings: &Settings,
    ) -> Result<(), Halt> {
        let Some(like) = rule.weights.first().filter(|_| !settings.fixed).map(|weight| weight.value.int(0))
        else {
            return Ok(());
        };
        let bits = like.bits();
        let n = rule.nodes.len();
        let wanted = f64::from(wanted);
        let before = self.below.replace((rule.map(Wide::to_number), bits));
        let Some((before, fewer)) = before.filter(|(before, _)| before.nodes.len() == n) else {
            return Err(Reason::Digits.into());
        };
        let before = before.map(|x| Wide::rounded(x, &like));
        // Both rungs may have lost a tiny node in the same way, so no node counts as better than the rounding of the largest number.
        let outer_nodes = [&rule.nodes[0], &rule.nodes[n - 1]].map(Wide::log2_size);
        let largest = outer_nodes.into_iter().chain(self.largest_input).fold(f64::NEG_INFINITY, f64::max);
        let floor = largest - f64::from(fewer);
        let gain = f64::from(bits - fewer) - CHANCE_BITS;
        let right = -change(&before, rule, floor);
        if right < LINEAR_BITS {
            return Err(Reason::Digits.into());
        }
        let mut missing = wanted - right - gain;
        let is_top = is_top(bits, settings);
        for i in usize::from(at.lower)..n - usize::from(at.upper) {
            let node = &mut rule.nodes[i];
            let is_inner = 0 < i && i + 1 < n;
            let error = node.minus(&before.nodes[i]).log2_size().max(floor) - gain;
            if node.log2_size() > error {
                missing = missing.max(if is_top { 0.0 } else { wanted + error - node.log2_size() });
            } else if is_inner || is_top || bits > ZERO_FACTOR * settings.format.bits() || n == 1 {
                *node = node.int(0);
            } else {
                return Err(Reason::Digits.into());
            }
        }
        if missing > 0.0 { Err(Halt::Climb(Reason::Digits, Some(bits + missing as u32 + 8))) } else { Ok(()) }
    }
}

/// `log₂` of the largest change between two rules of one length: of a weight beside itself, or of a node beside the gap to its
/// nearest neighbour. A node's change counts as at least `2^floor`.
pub(crate) fn change<F: Real>(before: &Measure<Wide<F>>, after: &Measure<Wide<F>>, floor: f64) -> f64 {
    let moved = |i: usize| after.nodes[i].minus(&before.nodes[i]).log2_size().max(floor);
    let gap = |i: usize| after.nodes[i].minus(&after.nodes[i - 1]).log2_size();
    let nodes = (1..after.nodes.len()).map(|i| moved(i).max(moved(i - 1)) - gap(i));
    let weights =
        after.weights.iter().zip(&before.weights).map(|(new, old)| (new.minus(old) / new).log2_size());
    nodes.chain(weights).fold(f64::NEG_INFINITY, f64::max)
}
