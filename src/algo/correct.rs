//! Corrects a rule whose residual is too large, by Gauss–Newton steps against the moments themselves.
//!
//! Nodes and weights that are each as good as their conditioning allows can still miss the moments, because their
//! errors are independent: the weights of two close nodes err by ε/gap, and so does their sum. A step against the
//! residual makes those errors cancel, with no more precision. The caller still checks the result.
//!
//! Moment k is measured against its size `Σ w·|x|ᵏ`. Its derivatives are `w·xᵏ` by the logarithm of a weight, and `k·w·xᵏ⁻¹` by a node.

use super::measure::{Measure, next_moment};
use super::qr::Qr;
use crate::hankel::Factor;
use crate::scalar::{Scalar, has_all_bits, is_finite};

/// The memory of a correction.
#[derive(Clone, Debug)]
pub(crate) struct Corrector<T> {
    qr: Qr<T>,
    terms: Vec<T>,
    sizes: Vec<T>,
    /// The residual, which becomes the step: for each node in turn, that of its weight and then its own.
    step: Vec<T>,
    column: Vec<T>,
    /// What each column was divided by.
    units: Vec<T>,
}

impl<T> Default for Corrector<T> {
    fn default() -> Self {
        Self {
            qr: Qr::default(),
            terms: Vec::new(),
            sizes: Vec::new(),
            step: Vec::new(),
            column: Vec::new(),
            units: Vec::new(),
        }
    }
}

impl<T: Scalar> Corrector<T> {
    /// Takes one step, in O(n²) for each moment. The outer nodes that are `held` stay. Gives false, and spoils the `rule`, unless its
    /// weights stay positive and its nodes stay in order.
    pub fn step(&mut self, rule: &mut Measure<T>, moments: &[T], held: Factor) -> bool {
        let count = rule.nodes.len();
        let unknowns = 2 * count - held.degree().min(count);
        if unknowns > moments.len() || !self.find_residual(rule, moments) {
            return false;
        }
        let is_free = |j: usize| !(held.lower && j == 0 || held.upper && j + 1 == count);
        self.qr.restart(moments.len());
        self.units.clear();
        for (j, (node, weight)) in rule.nodes.iter().zip(&rule.weights).enumerate() {
            self.push_column(node, weight, Unknown::Weight);
            if is_free(j) {
                self.push_column(node, weight, Unknown::Node);
            }
        }
        self.qr.reduce(&mut self.step);
        self.qr.back_substitute_in_place(&mut self.step[..unknowns]);

        let mut changes = self.step.iter().zip(&self.units).map(|(change, unit)| change.over(unit));
        for (j, (node, weight)) in rule.nodes.iter_mut().zip(&mut rule.weights).enumerate() {
            if let Some(change) = changes.next() {
                *weight += weight.times(&change);
            }
            if is_free(j)
                && let Some(change) = changes.next()
            {
                *node += change;
            }
        }
        rule.numbers().all(is_finite)
            && rule.weights.iter().all(|weight| weight.int(0) < *weight)
            && rule.nodes.is_sorted_by(|a, b| a < b)
    }

    /// Fills in the sizes and the relative residual. Gives false if a size is out of range.
    fn find_residual(&mut self, rule: &Measure<T>, moments: &[T]) -> bool {
        self.terms.clone_from(&rule.weights);
        self.sizes.clear();
        self.step.clear();
        for moment in moments {
            let size = self.terms.iter().fold(moment.int(0), |sum, term| sum + term.absolute());
            let sum = next_moment(&mut self.terms, &rule.nodes, moment);
            self.step.push(moment.minus(&sum).over(&size));
            self.sizes.push(size);
        }
        self.sizes.iter().all(has_all_bits)
    }

    /// Appends the derivatives by one unknown, scaled so that the largest is 1.
    fn push_column(&mut self, node: &T, weight: &T, unknown: Unknown) {
        let zero = node.int(0);
        let mut term = weight.clone();
        let mut slope = zero.clone();
        self.column.clear();
        for size in &self.sizes {
            self.column.push(if unknown == Unknown::Weight { term.over(size) } else { slope.over(size) });
            slope.scale_add(node, &term);
            term.multiply_by(node);
        }
        let largest = self.column.iter().map(T::absolute).fold(zero.clone(), T::larger);
        let unit = if has_all_bits(&largest) { largest } else { zero.int(1) };
        let distance = self.qr.push(self.column.iter().map(|entry| entry.over(&unit)));
        // An entry errs by up to k·ε. A column that is no farther than that from the others shows only rounding, and is left out.
        if distance < zero.machine_epsilon() * zero.constant(self.sizes.len() as f64) {
            self.qr.truncate(self.qr.columns() - 1);
            self.qr.push(std::iter::repeat_n(zero, self.sizes.len()));
        }
        self.units.push(unit);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Unknown {
    Weight,
    Node,
}
