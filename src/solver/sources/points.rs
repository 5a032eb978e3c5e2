//! Weighted points, in flat memory.
//!
//! The Gauss rule of some points has all of their moments that matter, and so can stand for them. Points are gathered until
//! there are thousands, and then replaced by their rule. That step has its input at hand, so it can climb the ladder.

use std::cmp::Ordering;

use crate::algo::{Measure, add_points};
use crate::error::limits::MAX_NODES;
use crate::error::{Error, Halt, Reason};
use crate::hankel::{Ends, Factor, Jacobi};
use crate::list::IntoVec;
use crate::problem::{DEFAULT_EPSILONS, Moments, Support};
use crate::scalar::{Arithmetic, Number, Real, Sign, Wide};
use crate::solver::decompose::agreement::Agreement;
use crate::solver::decompose::roots;
use crate::solver::ladder::{Budget, Rung, Task, climb_to_output};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, rounded_in_range};

/// How many points are gathered: a megabyte of them, and at least four for each node.
const GATHERED: usize = 4 * MAX_NODES;

/// The errors of successive rules add up as a random walk, so these many bits more than the answer's last for 2¹⁶ of them.
const DRIFT_BITS: u32 = 8;

/// So many points are added between two reports of progress.
const STRIDE: usize = 256;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn of_points(
    points: &mut dyn Iterator<Item = (Number, Number)>,
    is_sample: bool,
    nodes: usize,
    support: Support,
    settings: &Settings,
) -> Result<Moments, Error> {
    let mut gathered = Gathered::new(nodes, settings)?;
    let mut count = 0;
    for (index, (place, weight)) in points.enumerate() {
        let refuse = |name, needed| Err(Error::BadArgument { name, index, needed });
        if !weight.is_finite() || weight.sign() == Sign::Negative {
            return refuse("weights", "a finite number of at least 0");
        } else if !place.is_finite() {
            return refuse("places", "finite");
        } else if !weight.is_zero() && !support.contains(&place) {
            return refuse("places", "in the support");
        }
        place.check_size().and(weight.check_size())?;
        gathered.add(place, weight)?;
        count = index + 1;
        if count.is_multiple_of(GATHERED) {
            settings.watch.step("points", 0, 0, 1)?;
        }
    }
    let mut matrix =
        gathered.matrix()?.ok_or(if count == 0 { Error::Empty { name: "points" } } else { Error::NoMass })?;
    if is_sample {
        matrix.beta[0] = 1.into();
    }
    let moments = gathered.moments(matrix, support, &0.into());
    Ok(if gathered.is_replaced { moments } else { moments.with_points(gathered.rule()) })
}

/// Points with positive weights, some of which may stand for earlier ones.
pub(crate) struct Gathered<'a> {
    pub nodes: usize,
    settings: &'a Settings,
    pub points: Vec<(Number, Number)>,
    /// Whether some points have been replaced by their rule.
    is_replaced: bool,
}

impl<'a> Gathered<'a> {
    pub fn new(nodes: usize, settings: &'a Settings) -> Result<Self, Error> {
        if !(1..=MAX_NODES).contains(&nodes) {
            return Err(Error::BadNodes { least: 1 });
        }
        Ok(Self { nodes, settings, points: Vec::new(), is_replaced: false })
    }

    pub fn add(&mut self, place: Number, weight: Number) -> Result<(), Error> {
        if !weight.is_zero() {
            self.points.push((place, weight));
        }
        if self.points.len() >= GATHERED {
            self.merge();
            // Counts and coarse measurements have few places, and keep them exactly.
            if 2 * self.points.len() > GATHERED {
                self.matrix()?;
            }
        }
        Ok(())
    }

    /// Replaces the points by their rule, and gives its matrix. `None` if there are none.
    pub fn matrix(&mut self) -> Result<Option<Jacobi<Number>>, Error> {
        self.merge();
        if self.points.is_empty() {
            return Ok(None);
        }
        let rows = self.nodes.min(self.points.len());
        let agreement = Agreement::for_inputs_up_to(self.largest_term(rows));
        let mut task = Lanczos { gathered: self, rows, agreement };
        let (matrix, rule) = climb_to_output(&mut task, 0, self.settings)?;
        if rows < self.points.len() {
            self.points = rule.nodes.into_iter().zip(rule.weights).into_vec();
            self.is_replaced = true;
        }
        Ok(Some(matrix))
    }

    /// The points as they are now.
    pub fn rule(&self) -> Measure<Number> {
        let (nodes, weights) = self.points.iter().cloned().into_vecs();
        Measure::finite(nodes, weights)
    }

    /// The problem of that `matrix`. Its tolerance is the `error`, or that of entries rounded to the answer's type.
    pub fn moments(&self, matrix: Jacobi<Number>, support: Support, error: &Number) -> Moments {
        let len = 2 * self.nodes;
        let least = self.settings.format.epsilons(DEFAULT_EPSILONS, len);
        Moments::of_matrix(matrix, len, support, if *error > least { error.clone() } else { least })
    }

    /// `log₂` of the largest number that is added up on the way to so many `rows`. A rotation can bring a place into the matrix whole,
    /// however light it is, and a later one takes it out again. The mean alone is a plain sum.
    fn largest_term(&self, rows: usize) -> f64 {
        let largest = |size: fn(&(Number, Number)) -> f64| {
            self.points.iter().map(size).fold(f64::NEG_INFINITY, f64::max)
        };
        match rows {
            1 => {
                largest(|(place, weight)| place.log2_size() + weight.log2_size())
                    - largest(|(_, weight)| weight.log2_size())
            }
            // The points are sorted.
            _ => self.points[0].0.log2_size().max(self.points[self.points.len() - 1].0.log2_size()),
        }
    }

    /// Sorts the points, and makes those at one place one.
    fn merge(&mut self) {
        self.points.sort_unstable_by(|a, b| a.0.partial_cmp(&b.0).unwrap_or(Ordering::Equal));
        self.points.dedup_by(|(place, weight), kept| {
            let is_same = *place == kept.0;
            if is_same {
                kept.1 = kept.1.plus(weight);
            }
            is_same
        });
    }
}

struct Lanczos<'a> {
    gathered: &'a Gathered<'a>,
    rows: usize,
    agreement: Agreement,
}

impl Task for Lanczos<'_> {
    type Output = (Jacobi<Number>, Measure<Number>);

    fn budget(&self) -> Budget {
        let Gathered { points, settings, .. } = self.gathered;
        // Only the two points that are closest, or most unequal in weight, decide what a rotation cancels.
        let numbers = points.iter().flat_map(|(place, weight)| [place, weight]);
        let longest = numbers.max_by_key(|number| number.most_bits());
        Budget::for_exact([longest; 4].into_iter().flatten(), self.rows, settings.format)
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let settings = self.gathered.settings;
        let mut matrix = if self.rows == 1 { self.mass_and_mean(rung.zero()) } else { self.rotated(rung)? };
        let mut rule =
            roots::in_any_range(&matrix, &Ends { lower: None, upper: None }, Factor::ONE, settings)?;
        let wanted = settings.format.bits() + DRIFT_BITS;
        self.agreement.vouch(&mut rule, Factor::ONE, wanted, settings)?;
        if self.rows == 1 {
            matrix.alpha.clone_from(&rule.nodes);
        } else if rule.nodes[0].value.negative() && rule.nodes[self.rows - 1].value.positive() {
            // What rounding leaves of a zero, as a symmetric measure has them, is far below the entries beside it.
            let beside = matrix.beta[1..].iter().map(Wide::log2_size).fold(f64::INFINITY, f64::min) / 2.0;
            let noise =
                matrix.alpha.iter_mut().filter(|alpha| alpha.log2_size() < beside - f64::from(wanted));
            noise.for_each(|alpha| *alpha = alpha.int(0));
        }
        Ok((matrix.map(Wide::to_number), rule.map(Wide::to_number)))
    }
}

impl Lanczos<'_> {
    /// The matrix of one row. Its digits then rest on no second row, whose moments a weight may lack.
    fn mass_and_mean<F: Real>(&self, like: &F) -> Jacobi<Wide<F>> {
        let mut mass = Wide::from(like.clone());
        let mut moment = mass.clone();
        for (place, weight) in &self.gathered.points {
            let weight = Wide::rounded(weight, like);
            moment += Wide::rounded(place, like) * &weight;
            mass += weight;
        }
        let mean = match &self.gathered.points[..] {
            [(place, _)] => Wide::rounded(place, like),
            _ => moment / &mass,
        };
        Jacobi { alpha: vec![mean], beta: vec![mass] }
    }

    fn rotated<F: Real>(&self, rung: &Rung<F>) -> Result<Jacobi<Wide<F>>, Halt> {
        let like = rung.zero();
        let points = &self.gathered.points;
        let largest =
            |exponents: &mut dyn Iterator<Item = Option<i64>>| exponents.flatten().max().unwrap_or(0);
        let frame = Frame {
            mass: largest(&mut points.iter().map(|point| point.1.exponent())),
            length: largest(&mut points.iter().map(|point| point.0.exponent())),
        };
        let mut matrix = Jacobi { alpha: vec![like.int(0); self.rows], beta: vec![like.int(0); self.rows] };
        for (done, part) in points.chunks(STRIDE).enumerate() {
            rung.step("points", done * STRIDE, points.len())?;
            // A place that underflows is 0 beside the largest, and the agreement knows whether that matters.
            let places: Vec<F> = part.iter().map(|point| like.rounded(&point.0, -frame.length)).into_vec();
            let weights = part.iter().map(|point| rounded_in_range(&point.1, -frame.mass, like));
            let mut weights = weights.map(|weight| weight.ok_or(Reason::Range)).try_into_vec()?;
            add_points(&mut matrix, &places, &mut weights);
        }
        if !matrix.beta.iter().all(F::normal) {
            return Err(Reason::Digits.into());
        }
        Ok(frame.leave_matrix(&matrix.map(|x| Wide::from(x.clone())), Wide::shifted))
    }
}
