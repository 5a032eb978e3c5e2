//! Proves where exact entries lie: with balls where the margins are not zero, and with rationals where one is.

use super::family::Rationals;
use crate::algo::backward;
use crate::answer::Summary;
use crate::error::{Error, Halt, Reason};
use crate::hankel::{Analysis, Ends, Jacobi, Shape, analyze, is_unique, stability};
use crate::list::IntoVec;
use crate::scalar::{Ball, Magnitude, Real, Residue};
use crate::solver::ladder::{Budget, Rung, Task};
use crate::solver::options::{Next, Settings};
use crate::solver::pose::{Frame, Posed};

/// Smooth measures lose 1 to 3 bits an order. A loss far above that comes from one margin that is nearly zero, and
/// says nothing of the later ones.
const MOST_LOSS_PER_ORDER: f64 = 8.0;

/// Up to this order the stability bound saves too few bits to pay for itself.
const SMALL_ORDER: usize = 12;

/// What the rungs have learnt so far.
pub(crate) struct Classifier<'a> {
    pub data: &'a Posed<'a>,
    pub settings: &'a Settings,
    pub shape: Option<Shape>,
    /// Whether it took rationals to find the shape.
    pub by_rationals: bool,
    /// The first moment with a margin that is zero modulo a prime, or d + 1; unknown until it is needed.
    first_zero: Option<usize>,
    /// The bits that the caller wants in the end.
    pub wanted: u32,
    pub wants_roots: bool,
}

/// A factorization in balls whose shape is proven.
pub(crate) struct Factored<F> {
    pub entries: Vec<Ball<F>>,
    pub ends: Ends<Ball<F>>,
    pub found: Analysis<Ball<F>>,
}

impl<'a> Classifier<'a> {
    pub fn new(data: &'a Posed<'a>, settings: &'a Settings) -> Self {
        Self {
            data,
            settings,
            shape: None,
            by_rationals: false,
            first_zero: None,
            wanted: 0,
            wants_roots: false,
        }
    }

    pub fn factor<F: Real>(&mut self, like: &F) -> Result<Factored<F>, Halt> {
        let (entries, ends) = self.data.frame.lift(self.data, &Ball::exact(like.clone()));
        let order = self.data.order();
        let watch = &self.settings.watch;
        let step = |k| watch.step("factorization", like.bits(), k, order);
        let run = |known| analyze(&entries, &ends, known, &step);
        let no_zero = self.first_zero > Some(order) || self.shape == Some(Shape::Interior);
        if order > SMALL_ORDER && (no_zero || self.settings.fixed) {
            let centres: Vec<F> = entries.iter().map(|entry| entry.mid.clone()).into_vec();
            if let Some(found) = stability::interior(&centres, &ends, &step)? {
                self.shape = Some(Shape::Interior);
                return Ok(Factored { entries, ends, found });
            }
        }
        let mut found = run(self.shape)?;
        if let (Shape::Unsure { index }, None) = (found.shape, self.shape)
            && self.rationals_can_settle(index)?
        {
            found = match self.use_rationals()? {
                shape @ Shape::Outside { .. } => Analysis { shape, ..found },
                shape => run(Some(shape))?,
            };
        }
        if let Shape::Unsure { .. } = found.shape {
            if !entries.iter().all(Ball::in_range) {
                return Err(Reason::Range.into());
            }
            return Err(Halt::Climb(
                Reason::UnsurePivot,
                Some(self.bits_to_try(&found.jacobi).max(2 * like.bits() - 1)),
            ));
        }
        self.shape = Some(found.shape);
        Ok(Factored { entries, ends, found })
    }

    /// Whether rationals are worth a last try, once the ladder has run out. They are, if the caller set no limit.
    pub fn has_last_resort(&self) -> bool {
        self.shape.is_none() && self.settings.is_unlimited()
    }

    pub fn use_rationals(&mut self) -> Result<Shape, Error> {
        let shape = Rationals::new(self.data, self.settings)?.shape();
        self.shape = Some(shape);
        self.by_rationals = true;
        Ok(shape)
    }

    /// Whether the margin at which balls gave up, or one before it, seems to be zero. No precision would show that,
    /// so even a fixed one turns to rationals, where they are short.
    fn rationals_can_settle(&mut self, unsure: usize) -> Result<bool, Error> {
        let zero = self.first_zero()?;
        if zero > unsure || !self.settings.fixed {
            return Ok(zero <= unsure);
        }
        // Past a residue that vanished by chance, the rationals would run on and grow.
        Ok(self.data.has_short_rationals(zero / 2 + 1)
            && Rationals::new(&self.data.prefix(zero + 1), self.settings)?.shape() != Shape::Interior)
    }

    fn first_zero(&mut self) -> Result<usize, Error> {
        if let Some(index) = self.first_zero {
            return Ok(index);
        }
        let (entries, ends) = Frame::default().lift(self.data, &Residue::default());
        let mut numbers = self.data.entries.iter().chain(self.data.support.0.iter());
        let index = match analyze(&entries, &ends, None, &|_| Ok(()))?.shape {
            _ if !numbers.all(Residue::exists) => 0,
            Shape::Unsure { index } => index,
            _ => entries.len(),
        };
        Ok(*self.first_zero.insert(index))
    }

    /// Extrapolates the bits needed from the start of the matrix.
    pub fn bits_to_try<F: Real>(&self, start: &Jacobi<Ball<F>>) -> u32 {
        let end = self.first_zero.unwrap_or(usize::MAX);
        let order = self.data.order();
        // On the boundary only balls will do, and they lose 2.6 times as much. Roots that need their polynomials
        // lose half as much as the factorization would about their centre.
        let factorization = loss_per_order(start) * if end <= order { 2.6 } else { 1.0 };
        let has_one_scale = self.settings.method.is_jacobi()
            && backward::is_promising(start, end.min(order) / 2, self.settings.format.bits());
        let roots =
            if self.wants_roots && !has_one_scale { loss_per_order(&start.centred().1) / 2.0 } else { 0.0 };
        // The bounds carry a few powers of the order besides, and the rate creeps up. Those on the polynomials carry two more.
        let powers = if self.wants_roots && has_one_scale { 4 } else { 6 };
        self.wanted
            + powers * (order + 1).ilog2()
            + (1.03 * (factorization + roots) * end.min(order) as f64) as u32
    }

    /// The rank and uniqueness that go with a shape that is not outside the cone.
    pub fn summary(&self, shape: Shape) -> Summary {
        let order = self.data.order();
        let rank = match shape {
            Shape::Boundary { index, at, realized } => {
                (index + at.degree()) / 2 + usize::from(self.data.is_tensor() && realized <= order)
            }
            _ => order / 2 + 1,
        };
        let unique = is_unique(shape.freedom(order + 1), order);
        Summary { rank, unique, report: Default::default() }
    }
}

/// The bits that the later half of these rows loses for each order.
fn loss_per_order<F: Real>(start: &Jacobi<Ball<F>>) -> f64 {
    let n = start.beta.len();
    let loss = |rows| stability::condition(&start.leading(rows, |x| x.mid.clone())).map(Magnitude::log2_size);
    let rate = loss(n).zip(loss(n.div_ceil(2))).map(|(all, half)| (all - half) / (2 * (n / 2)).max(1) as f64);
    rate.unwrap_or(f64::INFINITY).min(MOST_LOSS_PER_ORDER)
}

impl Task for Classifier<'_> {
    type Output = Shape;

    fn budget(&self) -> Budget {
        let Self { data, settings, .. } = *self;
        Budget::for_exact(
            data.numbers().chain(settings.next.iter().map(Next::number)),
            data.rows(),
            settings.format,
        )
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Shape, Halt> {
        let like = rung.zero();
        match self.factor(like) {
            Ok(factored) => Ok(factored.found.shape),
            Err(halt @ Halt::Fail(_)) => Err(halt),
            Err(halt) => self.shape.ok_or(halt),
        }
    }
}
