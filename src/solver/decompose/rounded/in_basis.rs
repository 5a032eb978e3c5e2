//! The steps of a row in another basis, which is never rounded into powers.

use super::mapped;
use super::modified::{self, Candidates};
use super::settle::{exactly, from_fit};
use super::steps::{Found, Steps};
use crate::algo::Measure;
use crate::answer::{Answer, Decomposition, Verdict, Witness};
use crate::error::{Error, Report};
use crate::problem::Support;
use crate::scalar::Number;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;
use crate::solver::publish;

pub(super) struct BasisSteps<'a> {
    data: &'a Posed<'a>,
    settings: &'a Settings,
    /// The Gauss rule of the least rank that a fit can have, to first order.
    shortest: Measure<Number>,
    /// The answer for the entries exactly as they are, once the refutation has found it.
    exact: Answer,
}

impl<'a> BasisSteps<'a> {
    pub fn new(data: &'a Posed, settings: &'a Settings) -> Self {
        Self { data, settings, shortest: Measure::default(), exact: Verdict::Undecided(Report::default()) }
    }

    /// The support of each projection in turn. A projection measures its errors by the scales of its start.
    ///
    /// On a bounded support those are the same for every measure, so one is enough. Otherwise they are the fit's own:
    ///
    /// | projection | starts from | finds |
    /// | --- | --- | --- |
    /// | near the shortest rule | that rule | a fit, or else the scales of one |
    /// | there again | the first one's result | a fit at its own scales |
    /// | on the whole support | the second one's | a fit with a far node, or a limit |
    fn projections(&self) -> Vec<Support> {
        let whole = self.data.support.clone();
        if whole.0.is_interval() {
            return vec![whole];
        }
        let window = mapped::window(&whole, &self.shortest);
        vec![window.clone(), window, whole]
    }
}

impl Steps for BasisSteps<'_> {
    /// Any of these entries can cancel, so their signs say nothing.
    fn may_fit(&self) -> bool {
        true
    }

    fn invert_all(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        let terms = modified::as_given(self.data, self.settings, report)?;
        Ok(terms.map(|terms| publish::verdict(terms, report.clone()).into()))
    }

    fn invert(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        let Some(Candidates { passed, shortest }) = modified::candidates(self.data, self.settings, report)?
        else {
            return Ok(Some(Verdict::Undecided(report.clone()).into()));
        };
        self.shortest = shortest;
        Ok(passed.map(|terms| publish::verdict(terms, report.clone()).into()))
    }

    fn refute(&mut self, report: &Report) -> Result<Option<Witness>, Error> {
        self.exact = exactly(self.data, self.settings, report.clone())?;
        Ok(self
            .exact
            .witness()
            .filter(|witness| mapped::is_plain(witness, self.data, &self.shortest))
            .cloned())
    }

    /// Where no projection fits, the exact answer stands. But a witness does not, unless every projection came to an end.
    fn search(&mut self, report: &mut Report) -> Result<Option<Found>, Error> {
        let Self { data, settings, .. } = *self;
        let mut answer = self.exact.clone();
        let mut start = self.shortest.clone();
        for support in self.projections() {
            let Some(fit) = mapped::fit(data, &start, support, settings, report)? else {
                if answer.witness().is_some() {
                    answer = Verdict::Undecided(Report::default());
                }
                continue;
            };
            match from_fit(data, &fit, settings, report.clone())? {
                fitted @ Verdict::Cp(_) => return Ok(Some(fitted.into())),
                limit @ Verdict::Limit(_) if answer.cp().is_none() => answer = limit,
                _ => start = fit,
            }
        }
        if let Verdict::Undecided(last) = &mut answer {
            last.clone_from(report);
        }
        Ok(Some(answer.into()))
    }

    fn prune(&self, terms: &mut Decomposition<Number>) -> Result<(), Error> {
        modified::prune(self.data, terms, self.shortest.nodes.len(), self.settings)
    }
}
