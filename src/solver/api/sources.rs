//! Points and weight functions, as methods of the solver. Its type sets the digits of the moments that they give.

use super::solver::Solver;
use crate::error::Error;
use crate::error::limits::MAX_BREAKS;
use crate::problem::{Moments, Support, listed};
use crate::scalar::{Field, Number};
use crate::solver::sources::{Evaluate, Outline, of_points, of_weight};

impl<T: Field> Solver<T> {
    /// The `2·nodes` moments of `points`, each a place and a weight, which are read once and in flat memory.
    ///
    /// The moments are held in their own orthogonal basis, as [`Moments::from_recurrence`] holds them. Their Gauss rule has the
    /// digits of `T`, as the agreement of two precisions estimates. With fewer distinct places than `nodes`, it is those places.
    ///
    /// ```
    /// use bincp::{Solver, Support};
    ///
    /// let solver = Solver::<f64>::new();
    /// let binomial = [(0, 1), (1, 4), (2, 6), (3, 4), (4, 1)];
    /// let moments = solver.moments_of_points(binomial, 2, Support::line())?;
    /// assert_eq!(solver.decompose(&moments)?.cp().unwrap().nodes(), [1.0, 3.0]);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::BadArgument`] if a place is not finite or is outside the support, or if a weight is negative or not finite. The error
    ///   names the point, and no later one is read.
    /// - [`Error::Empty`] if there is no point, and [`Error::NoMass`] if no weight is positive.
    /// - [`Error::ExponentTooLarge`] for a number past the [limit](crate::limits::MAX_EXPONENT).
    /// - [`Error::BadNodes`] if `nodes` is 0 or past the [limit](crate::limits::MAX_NODES).
    /// - [`Error::Undecided`] if the precision reached its cap.
    /// - A bad option or [`Error::Interrupted`], as for [`check`](Self::check).
    pub fn moments_of_points(
        &self,
        points: impl IntoIterator<Item = (impl Into<Number>, impl Into<Number>)>,
        nodes: usize,
        support: Support,
    ) -> Result<Moments, Error> {
        let mut points = points.into_iter().map(|(place, weight)| (place.into(), weight.into()));
        of_points(&mut points, false, nodes, support, &self.settled(self.settings.clone()?, 0)?)
    }

    /// [`moments_of_points`](Self::moments_of_points) for `samples` of equal weight, whose total mass is 1.
    ///
    /// # Errors
    /// As for [`moments_of_points`](Self::moments_of_points).
    pub fn moments_of_samples(
        &self,
        samples: impl IntoIterator<Item: Into<Number>>,
        nodes: usize,
        support: Support,
    ) -> Result<Moments, Error> {
        let mut points = samples.into_iter().map(|place| (place.into(), 1.into()));
        of_points(&mut points, true, nodes, support, &self.settled(self.settings.clone()?, 0)?)
    }

    /// The `2·nodes` moments of a `weight` function on `support`, held in the same way, and the estimated error of their Gauss
    /// rule: that of a weight beside itself, or of a node beside the gap to the next.
    ///
    /// The function is called in `T`, never at an end, and may be singular there. The support is split where the function
    /// jumps, kinks or has a pole. Some thousands of calls search for its peaks, but a narrow one far from the others can be missed,
    /// and the error then does not show it. Name such a peak as a [break](Self::moments_of_weight_with_breaks).
    ///
    /// ```
    /// use bincp::{Solver, Support};
    ///
    /// let solver = Solver::<f64>::new();
    /// let (moments, error) = solver.moments_of_weight(|x| -x.ln(), 2, Support::interval(0, 1)?)?;
    /// let first_node = solver.decompose(&moments)?.cp().unwrap().nodes()[0];
    /// assert!(error < 1e-14 && (first_node - (15.0 - 106f64.sqrt()) / 42.0).abs() < 1e-15);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// - [`Error::BadWeightFunction`] if a value is negative or not finite, and [`Error::NoMass`] if every value is 0.
    /// - [`Error::NoSuchMoment`] if one of the moments does not exist.
    /// - [`Error::WeightOutOfRange`] if the rule needs values that `T` cannot hold, and [`Error::OutOfRange`] if it cannot hold the
    ///   moments.
    /// - [`Error::BadArgument`] if the support is too narrow for `T` at its distance from 0.
    /// - [`Error::UnsettledWeight`] if not one digit settles, and [`Error::Undecided`] if the precision reached its cap.
    /// - [`Error::BadNodes`] if `nodes` is 0 or past the [limit](crate::limits::MAX_NODES).
    /// - A bad option or [`Error::Interrupted`], as for [`check`](Self::check).
    pub fn moments_of_weight(
        &self,
        weight: impl FnMut(T) -> T,
        nodes: usize,
        support: Support,
    ) -> Result<(Moments, T), Error> {
        self.moments_of_weight_with_breaks(weight, nodes, support, [0; 0])
    }

    /// [`moments_of_weight`](Self::moments_of_weight), with the support split at `breaks`: places where the weight jumps, kinks or
    /// peaks. They may come in any order. The function is not called at a break, and may be singular there.
    ///
    /// ```
    /// use bincp::{Solver, Support};
    ///
    /// let spike = 1234.567_891;
    /// let weight = |x: f64| (-x.abs()).exp() + 1e4 * (-1e4 * (x - spike).abs()).exp();
    /// let solver = Solver::<f64>::new();
    /// let (moments, _) = solver.moments_of_weight_with_breaks(weight, 2, Support::line(), [0.0, spike])?;
    /// assert!((moments.entries()[0].to_f64() - 4.0).abs() < 1e-8);
    /// # Ok::<(), bincp::Error>(())
    /// ```
    ///
    /// # Errors
    /// As for [`moments_of_weight`](Self::moments_of_weight). Also [`Error::BadArgument`] for a break that is not finite, is outside the
    /// support or is past the [limit](crate::limits::MAX_BREAKS), and [`Error::ExponentTooLarge`] for one past the
    /// [limit](crate::limits::MAX_EXPONENT) on any number.
    pub fn moments_of_weight_with_breaks(
        &self,
        mut weight: impl FnMut(T) -> T,
        nodes: usize,
        support: Support,
        breaks: impl IntoIterator<Item: Into<Number>>,
    ) -> Result<(Moments, T), Error> {
        let settings = self.settled(self.settings.clone()?, 0)?;
        let convert = settings.converter();
        // One too many is enough to name the limit.
        let breaks = listed(breaks, MAX_BREAKS);
        let outline = Outline { breaks, ..Outline::default() };
        let evaluate = Evaluate::Each(&mut |x| weight(convert(x)).into());
        let (moments, error) = of_weight(evaluate, &outline, nodes, support, &settings)?;
        Ok((moments, convert(&error)))
    }

    /// The same for a function that takes many places at once. Its values are rounded to `T`.
    pub(crate) fn moments_of_outlined_weight(
        &self,
        weights: &mut dyn FnMut(&[T]) -> Vec<Number>,
        outline: &Outline,
        nodes: usize,
        support: Support,
    ) -> Result<(Moments, Number), Error> {
        let settings = self.settled(self.settings.clone()?, 0)?;
        let convert = settings.converter();
        let mut evaluate = |places: &[Number]| {
            let values = weights(&places.iter().map(&convert).collect::<Vec<T>>());
            values.iter().map(|value| convert(value).into()).collect()
        };
        of_weight(Evaluate::All(&mut evaluate), outline, nodes, support, &settings)
    }
}
