//! Kernels of one width: the moments' own rule on a rank boundary, and otherwise what the mixer finds, checked as it is stored.

use crate::algo::Measure;
use crate::algo::closure::{Family, Kernel, Mixer, Stopping, mixed_len};
use crate::algo::invert::Criteria;
use crate::answer::{Density, Verdict};
use crate::error::limits::MAX_BITS;
use crate::error::{Error, Halt, Reason, Report};
use crate::list::IntoVec;
use crate::problem::{DEFAULT_EPSILONS, Data, SIMULATION_TOLERANCE};
use crate::scalar::{Arithmetic, Format, Number, Ratio, Real, Wide};
use crate::solver::decompose::reading;
use crate::solver::decompose::rounded::criteria;
use crate::solver::ladder::{Budget, GUARD_BITS, Rung, Task, climb};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, Posed};

/// Rounding the kernels may take a moment that was barely matched just past its tolerance, and it then counts as unmatched. A type that
/// suits the tolerance moves a moment by far less than the sixteenth that this allows, so a larger miss shows that the type is too short.
const TIPPING_FACTOR: f64 = 17.0 / 16.0;

/// The entries that a density is about, with its tolerance. The default is one that an answer in `format` can meet.
pub(crate) fn prepared(data: &Data, format: Format) -> Result<Posed<'static>, Error> {
    let mut data = data.prefix(mixed_len(data.entries.len())?);
    let rounding = format.epsilons(DEFAULT_EPSILONS, data.entries.len()).to_f64();
    let default = Number::from(rounding.max(SIMULATION_TOLERANCE));
    if (data.is_exact() || !data.is_tolerance_chosen) && data.tolerance < default {
        data.tolerance = default;
    }
    Ok(data.into())
}

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn density(
    posed: &Posed,
    family: Family,
    settings: &Settings,
) -> Result<Verdict<Density<Number>>, Error> {
    let given = posed.given();
    family.check(&given.support.0)?;
    let reading::Located { verdict, format, is_interior } = reading::locate(posed, settings)?;
    let own = match verdict {
        Verdict::Cp(ref terms) | Verdict::Limit(ref terms) => terms,
        Verdict::NotCp(witness) => return Ok(Verdict::NotCp(witness)),
        Verdict::Undecided(report) => return Ok(Verdict::Undecided(report)),
    };

    let (powers, origin) = posed.in_local_powers(settings)?;
    let data = Posed::from(Data { tolerance: given.tolerance.clone(), ..powers });
    // The tolerance can hide a margin of exact entries that is clear in these powers: in Hermite's or Laguerre's basis, or far from 0.
    let has_moved = posed.basis.is_some() || posed.origin().is_none() && !origin.is_zero();
    let may_be_hidden = has_moved && verdict.cp().is_some() && given.has_exact_entries();
    let is_interior = is_interior || may_be_hidden && reading::locate(&data, settings)?.is_interior;
    let len = data.entries.len();
    let mut report = Report::default();
    // On a rank boundary, kernels are wanted only if they are fewer than the rule's nodes.
    let boundary_rank = (!is_interior).then(|| own.rank());
    let mut mixing = Mixing { data: &data, family, format: settings.format, boundary_rank, unsure: None };
    let bits = mixing.least_bits();
    let Some(mixed) = climb(&mut mixing, bits, settings, &mut report)?.or(mixing.unsure) else {
        return Ok(Verdict::Undecided(report));
    };
    let own_matched = len - own.excess().len();
    let is_mixed = mixed.matched >= 2 * mixed.kernels.nodes.len().max(1)
        && (is_interior && mixed.is_complete
            || mixed.matched == len && mixed.kernels.nodes.len() < own.rank());
    let Mixed { mut kernels, width, matched, .. } = if is_mixed {
        let nodes = mixed.kernels.nodes.iter().map(|node| node.plus(&origin)).into_vec();
        Mixed { kernels: Measure { nodes, ..mixed.kernels }, ..mixed }
    } else {
        report = own.report.clone();
        Mixed {
            kernels: Measure::finite(own.nodes().to_vec(), own.weights().to_vec()),
            width: 0.into(),
            matched: own_matched,
            is_complete: true,
        }
    };
    given.support.restore_ends(&mut kernels.nodes, |end| format.store_number(end));
    kernels.numbers().try_for_each(|number| settings.format.store_within_range(number).map(drop))?;
    let found = Density {
        family,
        support: given.support.clone(),
        checked: (kernels.clone(), width.clone()),
        kernels,
        width,
        matched: matched - (len - given.given_len()),
        tolerance: given.tolerance.clone(),
        report,
    };
    Ok(if is_mixed || verdict.cp().is_some() { Verdict::Cp(found) } else { Verdict::Limit(found) })
}

struct Mixed {
    kernels: Measure<Number>,
    width: Number,
    matched: usize,
    /// Whether every number of kernels could be tried. A moment that is at its limit ends the mixing.
    is_complete: bool,
}

struct Mixing<'a> {
    data: &'a Posed<'a>,
    family: Family,
    format: Format,
    /// The number of nodes of moments that are on a rank boundary.
    boundary_rank: Option<usize>,
    /// The kernels of the last rung that lacked digits. They have the moments that they claim, but others may have more.
    unsure: Option<Mixed>,
}

impl Mixing<'_> {
    /// A margin may be as small as the tolerance, and loses that many bits. Each power of the distance from an end loses as many more
    /// as that end is further from 0 than the mass is.
    fn lost_bits(&self) -> u32 {
        let Data { entries, support, tolerance, .. } = &**self.data;
        let typical = (entries[2].log2_size() - entries[0].log2_size()) / 2.0;
        let further = support.0.iter().next().map(|end| end.log2_size() - typical);
        let each = further.filter(|bits| bits.is_finite()).unwrap_or_default().max(0.0);
        ((each * self.data.order() as f64 - tolerance.log2_size()) as u32).min(MAX_BITS)
    }

    /// The bits to which the width is wanted.
    fn width_bits(&self) -> u32 {
        self.format.bits() + GUARD_BITS / 2
    }

    fn least_bits(&self) -> u32 {
        self.width_bits() + self.lost_bits()
    }
}

impl Task for Mixing<'_> {
    type Output = Mixed;

    /// The first rung allows for the margins. A far kernel, whose weight can be the fourth power of a margin, may need four times as
    /// much, and that is doubled for nodes that span many decades. Moments in another basis lose a few bits each as powers.
    fn budget(&self) -> Budget {
        Budget::bits(8 * (self.least_bits() + self.data.entries.len() as u32))
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Mixed, Halt> {
        let like = rung.zero();
        let Self { data, family, format, .. } = *self;
        let len = data.entries.len();
        let frame = data.frame;
        let (moments, ends) = frame.round(data, like).ok_or(Reason::Range)?;
        let tolerance = like.rounded(&data.tolerance, 0);
        let signed = data.support.straddles_zero();
        let criteria = &criteria(len, ends, signed, tolerance, &like.machine_epsilon(), like.least_normal());
        let mut mixer = Mixer::new(pulp::Scalar, family, len, like);
        mixer.work.moments = moments;
        // Any positive margin is worth a try, since the kernels are checked. In another basis, a clear one can be far below the
        // tolerance of a power. The second survey sets that tolerance.
        let positive = mixer.work.survey(&Criteria { budget: like.clone(), ..criteria.clone() });
        mixer.work.survey(criteria);
        mixer.allow_for_rounding(&criteria.ends);
        let is_complete = positive == like.int(len as i32);
        let usable = positive.smaller(like.int(self.boundary_rank.map_or(len, |rank| 2 * rank) as i32));
        let most_steps = 2 * like.bits() as usize;
        let noisy_bits = self.lost_bits().min(like.bits().saturating_sub(self.width_bits()));
        let stopping = Stopping {
            most_steps,
            noise: like.machine_epsilon().shifted(noisy_bits.into()),
            step: &|done| rung.step("width", done, most_steps),
        };
        let lacks_digits = mixer.mix(criteria, &usable, &stopping)?;

        let rank = mixer.rank.convert(&0.0) as usize;
        let mut kernels = Measure::finite(vec![like.clone(); rank], vec![like.clone(); rank]);
        mixer.place(&criteria.ends, &mut kernels.nodes, &mut kernels.weights);
        let mut kernels = frame.leave(data, &kernels.map(|x| Wide::from(x.clone())), like);
        for number in kernels.nodes.iter_mut().chain(&mut kernels.weights) {
            *number = format.store_within_range(number)?;
        }
        data.support.restore_ends(&mut kernels.nodes, |end| format.store_number(end));
        let width = format.store_within_range(&width_of(family, &mixer.spread, frame).to_number())?;
        let sums = stored_moments(len, criteria, frame, (family, &kernels, &width));
        let matched = mixer.work.matched(&sums).convert(&0.0) as usize;
        let mixed = Mixed { kernels, width, matched, is_complete };
        if lacks_digits || self.boundary_rank.is_none() && !is_complete && matched < len {
            self.unsure = Some(mixed);
            return Err(Reason::Residual.into());
        }
        let slack = like.constant(TIPPING_FACTOR);
        mixer.work.allowed.iter_mut().for_each(|allowed| allowed.multiply_by(&slack));
        let is_wanted = self.boundary_rank.is_none() || mixer.matched == like.int(len as i32);
        if is_wanted && mixer.work.matched(&sums) < mixer.matched {
            Err(Error::ToleranceTooFine.into())
        } else {
            Ok(mixed)
        }
    }
}

/// The first `len` moments of the stored kernels, in the frame's units.
fn stored_moments<F: Real>(
    len: usize,
    criteria: &Criteria<F>,
    frame: Frame,
    (family, kernels, width): (Family, &Measure<Number>, &Number),
) -> Vec<F> {
    let like = &criteria.least;
    let mut sums = vec![like.clone(); len];
    let Measure { mut nodes, weights, .. } = frame.enter(0, kernels, like);
    Kernel::new(family, spread_of(family, &Wide::rounded(width, like), frame), &criteria.ends).moments_at(
        &mut nodes,
        &weights,
        &criteria.ends,
        &mut sums,
    );
    sums
}

/// The first three moments of one `kernel` of a `density`, as exact numbers. A narrow kernel's variance is a small difference of
/// them, so only its spread is rounded.
pub(crate) fn kernel_moments<T>(
    density: &Density<T>,
    kernel: usize,
    settings: &Settings,
) -> Result<Vec<Number>, Error> {
    struct Spread<'a>(Family, &'a Number);

    impl Task for Spread<'_> {
        type Output = Number;

        fn budget(&self) -> Budget {
            Budget::for_range()
        }

        fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Number, Halt> {
            let like = rung.zero();
            let spread = spread_of(self.0, &Wide::rounded(self.1, like), Frame::default());
            Ok(Some(spread.to_number())
                .filter(|_| spread.normal() || self.1.is_zero())
                .ok_or(Reason::Range)?)
        }
    }

    let Density { family, support, checked: (kernels, width), .. } = density;
    let mut report = Report::default();
    let spread = climb(&mut Spread(*family, width), 2 * settings.format.bits() - 1, settings, &mut report)?;
    let ends = support.0.map(Number::to_ratio);
    let mut moments = vec![Ratio::default(); 3];
    let node = kernels.nodes[kernel].to_ratio();
    let weight = kernels.weights[kernel].to_ratio();
    Kernel::new(*family, spread.ok_or(Error::Undecided(report))?.to_ratio(), &ends).moments_at(
        &mut [node],
        &[weight],
        &ends,
        &mut moments,
    );
    Ok(moments.into_iter().map(Number::from).into_vec())
}

/// The width in the problem's units, of a spread in the frame's.
fn width_of<F: Real>(family: Family, spread: &F, frame: Frame) -> Wide<F> {
    let ln_1p = |x: Wide<F>| Wide::from((x.int(1) + x).logarithm());
    family.width(Wide::from(spread.clone()), ln_1p).shifted(unit_of_width(family, frame))
}

/// The reverse.
fn spread_of<F: Real>(family: Family, width: &Wide<F>, frame: Frame) -> F {
    let exp_m1 = |x: Wide<F>| Wide::exponential(&x.in_units(0)) - x.int(1);
    family.spread(width.shifted(-unit_of_width(family, frame)), exp_m1).in_units(0)
}

fn unit_of_width(family: Family, frame: Frame) -> i64 {
    if family.width_is_length() { frame.length } else { 0 }
}
