//! A rule with more nodes than the moments determine.

use crate::algo::closure::{Family, extend};
use crate::answer::{Decomposition, Verdict};
use crate::error::{Error, Halt, Reason, Report};
use crate::hankel::chain::{chain_into, cut};
use crate::hankel::{Clearance, Factor};
use crate::problem::DEFAULT_EPSILONS;
use crate::scalar::{Number, Real, Wide};
use crate::solver::decompose::agreement::Agreement;
use crate::solver::decompose::{reading, roots};
use crate::solver::ladder::{Budget, Rung, Task, climb};
use crate::solver::options::Settings;
use crate::solver::pose::{Frame, InBasis, Posed};
use crate::solver::publish;

#[cfg_attr(not(debug_assertions), inline)]
pub(crate) fn extended(data: &Posed, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    let own = reading::locate(data, settings)?;
    if own.is_interior {
        publish::take_back(data, settings, extend_interior)
    } else if own.format == settings.format {
        Ok(own.verdict)
    } else {
        reading::decompose(data, &settings.any_rule())
    }
}

#[cfg_attr(not(debug_assertions), inline)]
fn extend_interior(data: &Posed, settings: &Settings) -> Result<Verdict<Decomposition<Number>>, Error> {
    let (Some(family), Some(nodes)) = (settings.family, settings.nodes) else {
        return Err(Error::BadExtension);
    };
    let mut task = Extension { data, family, nodes, settings, agreement: Agreement::default() };
    let mut report = Report::default();
    Ok(match climb(&mut task, 0, settings, &mut report)? {
        Some(terms) => publish::verdict(terms, report),
        None => Verdict::Undecided(report),
    })
}

struct Extension<'a> {
    data: &'a Posed<'a>,
    family: Family,
    nodes: usize,
    settings: &'a Settings,
    agreement: Agreement,
}

impl Task for Extension<'_> {
    type Output = Decomposition<Number>;

    fn budget(&self) -> Budget {
        let Self { data, settings, .. } = *self;
        let budget = Budget::for_exact(data.numbers(), data.rows(), settings.format);
        if data.is_exact() { budget } else { budget.failing_at(Budget::check_bits(settings.format)) }
    }

    fn attempt<F: Real>(&mut self, rung: &Rung<F>) -> Result<Self::Output, Halt> {
        let like = rung.zero();
        let Self { data, family, nodes, settings, .. } = *self;
        let len = data.entries.len();
        let basis = InBasis::new(data, like);
        let matrix = basis.matrix(settings)?;
        if matrix.alpha.len() + matrix.beta.len() < len {
            return Err(Reason::UnsurePivot.into());
        }
        // In these units the mass and the variance are near 1.
        let frame = Frame { mass: matrix.beta[0].exponent, length: matrix.beta[1].exponent / 2 };
        let mut matrix = frame.enter_matrix(&matrix, Wide::shifted).map(|x| x.in_units(0));
        let ends = basis.ends.map(|end| end.in_units(frame.length));
        if !matrix.beta.iter().all(F::normal) || !matrix.alpha.iter().chain(ends.iter()).all(F::finite) {
            return Err(Reason::Range.into());
        }
        let [mut chain, mut spare] = [(); 2].map(|()| vec![like.int(0); 2 * nodes]);
        chain_into(&matrix.alpha, &matrix.beta, &ends, &mut chain[..len]);
        if cut(&mut chain[..len], &ends, &Clearance::all(len, like)) < like.int(len as i32) {
            return Err(Reason::UnsurePivot.into());
        }
        matrix.alpha.resize(nodes, like.int(0));
        matrix.beta.resize(nodes, like.int(0));
        extend(family, &ends, len, &mut chain, [&mut matrix.alpha, &mut matrix.beta], &mut spare);
        if !matrix.alpha.iter().chain(&matrix.beta).all(F::finite) {
            return Err(Reason::Range.into());
        }

        let matrix = frame.leave_matrix(&matrix.map(|x| Wide::from(x.clone())), Wide::shifted);
        let mut rule = roots::in_any_range(&matrix, &basis.ends, Factor::ONE, settings)?;
        self.agreement.vouch(&mut rule, Factor::ONE, settings.format.bits() + 1, settings)?;
        let rounding = settings.format.epsilons(DEFAULT_EPSILONS, len);
        let checked = data.with_tolerance(if data.is_exact() { rounding } else { data.tolerance.clone() });
        let terms = publish::fit(
            &checked,
            &Frame::default().leave(data, &rule, like),
            &checked.tolerance,
            like.bits(),
            settings,
        )?;
        Ok(Decomposition { unique: false, ..terms.ok_or(Reason::Residual)?.without_range() })
    }
}
