//! Histograms, and a file of trials or exposures, as the mixtures that `fit` answers with.

use bincp::front::numbers::widen;
use bincp::front::{Answer, AnyAnswer};
use bincp::scalar::Floating;
use bincp::{Number, Observations};

use super::explain::explain;
use super::{BARS_ARE_FOR_NEAREST, Printed, Solvers};
use crate::args::Law;
use crate::figure::Real;
use crate::job::Form;
use crate::plot::{MAX_PANELS, Panel};
use crate::print::{self, are_whole};
use crate::read::Row;

impl Solvers<'_> {
    pub(super) fn fit_rows(&self, rows: &[Row], index: u64) -> Printed {
        let mut done = Printed::default();
        for (row, index) in rows.iter().zip(index..) {
            let observations = row.measurements().and_then(|(counts, bars)| match bars[..] {
                _ if row.is_dense => Err(Row::DENSE_IS_A_TENSOR.into()),
                [] if self.job.law == Law::Poisson => {
                    Observations::from_poisson_counts(counts).map_err(|error| error.to_string())
                }
                [] => Observations::from_counts(counts).map_err(|error| error.to_string()),
                _ => Err(BARS_ARE_FOR_NEAREST.into()),
            });
            if let Err(message) =
                observations.and_then(|observations| self.fit(&mut done, (row, index), &observations))
            {
                done.refuse(self.job, row, message);
            }
        }
        done
    }

    /// Answers the one problem that `collect` makes of these rows.
    pub fn answer_observations<R>(
        &self,
        rows: impl Iterator<Item = Result<R, String>>,
        collect: fn(&mut dyn Iterator<Item = R>) -> Result<Observations, bincp::Error>,
    ) -> Result<Printed, String> {
        let mut done = Printed::default();
        let mut failure = Ok(());
        let observations =
            collect(&mut rows.map_while(|row| row.map_err(|message| failure = Err(message)).ok()));
        failure?;
        self.fit(&mut done, (&Row::at(1), 0), &observations.map_err(|error| error.to_string())?)
            .map(|()| done)
    }

    fn fit(&self, done: &mut Printed, place: (&Row, u64), observations: &Observations) -> Result<(), String> {
        match self.service.fit(observations).map_err(|error| explain(&error))? {
            AnyAnswer::Double(answer) => self.record_fit(done, place, &answer),
            AnyAnswer::DoubleDouble(answer) => self.record_fit(done, place, &answer),
            AnyAnswer::Big(answer) => self.record_fit(done, place, &answer),
        }
        Ok(())
    }

    fn record_fit<T: Real>(&self, done: &mut Printed, (row, index): (&Row, u64), answer: &Answer<T>) {
        done.print(self.job, row, answer, None);
        if let Some(mixture) = answer.mixture().filter(|_| self.job.wants_plot && index < MAX_PANELS) {
            // A count errs by about its root, and a share by what nobody has said.
            let counts = row.entries().unwrap_or_default();
            let root = |count: &Number| widen(count, f64::MANTISSA_DIGITS).square_root().into();
            let errors = if are_whole(&counts) { counts.iter().map(root).collect() } else { Vec::new() };
            let is_poisson = self.job.law == Law::Poisson;
            // Rates are drawn as the nodes of moments are.
            let form = if is_poisson { Form::Moments } else { self.job.form };
            let panel = Panel::new(form, row.label.clone(), print::headline(self.job, answer), Vec::new());
            let fit = mixture.entries().iter().take(counts.len()).map(Number::from).collect();
            done.panels.push(Panel {
                is_poisson,
                data: counts,
                errors,
                fit,
                ..panel.with_terms(mixture.decomposition(), false)
            });
        }
    }
}
