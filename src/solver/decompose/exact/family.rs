//! Chooses one member of the family of decompositions, and gives l and u exactly.

use crate::answer::NextRange;
use crate::error::Error;
use crate::hankel::{Analysis, Ends, Jacobi, Member, Shape, analyze, moments_times, values_at};
use crate::problem::{Data, default_tolerance};
use crate::scalar::{Arithmetic, Number, Ratio, Sign};
use crate::solver::options::{Rule, Settings};
use crate::solver::pose::Frame;
use crate::solver::publish::range;

/// How to close the Jacobi matrix of moments inside the cone.
#[derive(Clone, Debug)]
pub(crate) enum Choice {
    /// For a tensor, the upper end that Lobatto's and the upper Radau rule use is the vector `(0, β)`.
    Member(Member),
    /// At even order, this last diagonal entry, and the range that it was chosen from.
    Diagonal(Number, NextRange<Number>),
    /// At even order, this share of the way from l to u. It is neither 0 nor 1.
    Share(Number),
}

impl Choice {
    /// For moments of even order inside the cone.
    pub fn of_share(share: &Number, data: &Data) -> Result<Self, Error> {
        if !data.is_tensor() && !data.support.0.is_interval() {
            Err(Error::UnboundedRange)
        } else if share.is_zero() {
            Ok(Self::Member(Member::LowerRadau))
        } else if *share == 1.into() {
            Ok(Self::Member(Member::UpperRadau))
        } else {
            Ok(Self::Share(share.clone()))
        }
    }
}

/// Where a point lies among the nodes of the one measure that moments on the boundary have.
pub(crate) enum Position {
    Below,
    AtNode,
    Elsewhere,
}

/// An exact factorization, in the problem's own units.
pub(crate) struct Rationals<'a> {
    data: &'a Data,
    entries: Vec<Ratio>,
    ends: Ends<Ratio>,
    found: Analysis<Ratio>,
    settings: &'a Settings,
}

impl<'a> Rationals<'a> {
    pub fn new(data: &'a Data, settings: &'a Settings) -> Result<Self, Error> {
        let (entries, ends) = Frame::default().lift(data, &Ratio::default());
        let found = analyze(&entries, &ends, None, &|k| {
            settings.watch.step("exact factorization", 0, k, data.order())
        })?;
        Ok(Self { data, entries, ends, found, settings })
    }

    pub fn shape(&self) -> Shape {
        self.found.shape
    }

    /// For moments on the boundary. Below all the nodes, the orthogonal polynomials alternate in sign.
    pub fn position(&self, t: &Number) -> Position {
        let values = values_at(&self.found.jacobi.alpha, &self.found.jacobi.beta, &t.to_ratio());
        let signs = values.iter().map(Ratio::sign);
        if values.last().map(Ratio::sign) == Some(Sign::Zero) {
            Position::AtNode
        } else if signs.zip([Sign::Positive, Sign::Negative].iter().cycle()).all(|(sign, due)| sign == *due) {
            Position::Below
        } else {
            Position::Elsewhere
        }
    }

    /// The range of the next moment, or `None` if no measure has these entries.
    pub fn range(&self) -> Result<Option<NextRange<Ratio>>, Error> {
        let data = self.data;
        let open = &self.found.jacobi;
        Ok(match self.found.shape {
            Shape::Boundary { realized, .. } if data.is_tensor() || realized > data.order() => {
                Some(range::around(self.next_moment(open)?, None))
            }
            Shape::Interior => {
                let member = Rule::Auto.member_for(data)?;
                let next = self.next_moment(&open.clone().closed(member, &self.ends))?;
                Some(range::around(next, Some(range::leeway(data, open, &self.ends, member))))
            }
            _ => None,
        })
    }

    /// The member of even order with this next moment.
    pub fn with_next(&self, next: &Number) -> Result<Choice, Error> {
        let range = self.range()?.filter(|_| next.is_finite()).ok_or(Error::NextOutOfRange)?;
        next.check_size()?;
        if let Some(member) = end_meant_by(next, &range, self.entries.len())? {
            return Ok(Choice::Member(member));
        }
        let next = next.to_ratio();
        if range.lower.as_ref().is_some_and(|l| next < *l) || range.upper.as_ref().is_some_and(|u| next > *u)
        {
            return Err(Error::NextOutOfRange);
        }
        let open = &self.found.jacobi;
        let rule = open.clone().closed(Rule::Auto.member_for(self.data)?, &self.ends);
        let rise = next - self.next_moment(&rule)?;
        let step = if self.data.is_tensor() {
            let [last, older] = open.denominators();
            rise.times(&last.squared()) / (open.pivot() - rise * last * older)
        } else {
            rise / open.pivot()
        };
        Ok(Choice::Diagonal(
            (step + &rule.alpha[open.alpha.len()]).into(),
            range.map(|end| end.clone().into()),
        ))
    }

    /// The next moment of the rule with this matrix, which has all the entries but for a tensor's excess.
    fn next_moment(&self, rule: &Jacobi<Ratio>) -> Result<Ratio, Error> {
        let zero = Ratio::default();
        let n = rule.alpha.len();
        let step = |k| self.settings.watch.step("exact polynomial", 0, k, n);
        let g = rule.node_polynomial(&zero, &step)?;
        if !self.data.is_tensor() {
            // L(xʲ·g) = 0, and g is monic.
            let top = [&self.entries[self.entries.len() - n..], std::slice::from_ref(&zero)].concat();
            return Ok(-moments_times(&top, &g).swap_remove(0));
        }
        // sᵈ⁺¹/(1 + s) = sᵈ − sᵈ⁻¹ + … ∓ 1/(1 + s), and Σ w/(1 + s) = −N(−1)/g(−1).
        let at_minus_one = |p: &[Ratio]| p.iter().rev().fold(zero.clone(), |value, c| c.minus(&value));
        let denominator = at_minus_one(&g);
        debug_assert!(denominator.sign() != Sign::Zero, "slopes are not negative");
        let fraction =
            if n == 0 { zero.clone() } else { -at_minus_one(&rule.numerator(&step)?) / denominator };
        Ok(self.entries.iter().fold(fraction, |sum, entry| entry.minus(&sum)))
    }
}

/// The rule at the end of the `range` that `next` stands for, if it stands for one.
///
/// A rounded `next` stands for the nearer end within 8(d+1)ε. In a narrow range it must also be in the eighth at that end, or outside,
/// so that the members between can still be chosen. An end that was given to 2 units in the last place is in its eighth if the range is
/// 16 such units wide, and no number of that precision can choose from a narrower one.
fn end_meant_by(next: &Number, range: &NextRange<Ratio>, len: usize) -> Result<Option<Member>, Error> {
    let value = next.to_ratio();
    let size = value.clone().size();
    let rounded = std::slice::from_ref(next);
    let slack = default_tolerance(rounded, len).to_ratio() * &size;
    let last_place = Number::spacing(rounded, 1).to_ratio() * size;
    let width = range.upper.as_ref().zip(range.lower.as_ref()).map(|(upper, lower)| upper.minus(lower));
    let eighth = width.filter(|width| width.sign() == Sign::Positive).map(|width| width.shifted(-3));

    let above_lower = range.lower.as_ref().map(|lower| (value.minus(lower), Member::LowerRadau));
    let below_upper = range.upper.as_ref().map(|upper| (upper.minus(&value), Member::UpperRadau));
    let nearer = above_lower.into_iter().chain(below_upper).min_by(|a, b| a.0.cmp(&b.0));
    let Some((depth, member)) = nearer.filter(|(depth, _)| depth.clone().size() <= slack) else {
        return Ok(None);
    };
    match eighth {
        Some(eighth) if eighth < last_place.shifted(1) => Err(Error::NextTooCoarse),
        Some(eighth) if depth > eighth => Ok(None),
        _ => Ok(Some(member)),
    }
}
