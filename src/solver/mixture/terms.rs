//! A mixture's terms, as the caller gets them.

use crate::algo::Measure;
use crate::algo::fit::Component;
use crate::answer::Decomposition;
use crate::error::{Error, Report};
use crate::hankel::is_unique;
use crate::list::IntoVec;
use crate::problem::{Data, Form, Observations, Support};
use crate::scalar::{Arithmetic, Number, Real, Wide};
use crate::solver::decompose::reading;
use crate::solver::options::Settings;
use crate::solver::pose::Posed;

/// The rising `atoms` for a `total` of observations, rounded to the answer's type. Binomials come with their vectors, and are as few as
/// have their chances. `None` if the precision cannot find those few.
pub(super) fn decomposition_of<F: Real>(
    observations: &Observations,
    atoms: &[Component<F>],
    total: &Wide<F>,
    settings: &Settings,
) -> Result<Option<Decomposition<Number>>, Error> {
    let kernel = &observations.kernel;
    let order = observations.order();
    if kernel.is_binomial() && atoms.len() > order / 2 + 1 {
        return Ok(reading::decompose(&as_tensor(observations, atoms, total), settings)?.into_cp());
    }
    let stored = |x: &Wide<F>| settings.format.store_within_range(&x.to_number());
    let mut measure = Measure::default();
    let mut vectors = Vec::new();
    for Component { node, mass } in atoms {
        let weight = Wide::from(mass.clone()) * total;
        let [success, failure] = kernel.chances(node).map(Wide::from);
        measure.nodes.push(stored(&success)?);
        measure.weights.push(stored(&weight)?);
        if kernel.is_binomial() {
            let length = Wide::exponential(&(weight.logarithm() / node.int(order as i32)));
            vectors.push([stored(&(failure * &length))?, stored(&(success * length))?]);
        }
    }
    let at_ends = atoms.iter().filter(|atom| atom.node.vanishes() || !atom.node.finite()).count();
    Ok(Some(Decomposition {
        measure,
        vectors,
        offsets: Vec::new(),
        embedded: Vec::new(),
        unique: !kernel.is_binomial() || is_unique(2 * atoms.len() - at_ends, order),
        has_range: false,
        next_range: None,
        residual: 0.into(),
        report: Report::default(),
    }))
}

/// The tensor of counts that binomial `atoms` expect.
fn as_tensor<F: Real>(
    observations: &Observations,
    atoms: &[Component<F>],
    total: &Wide<F>,
) -> Posed<'static> {
    let order = observations.order();
    let mut measure = Measure::default();
    for Component { node, mass } in atoms {
        let weight = Wide::from(mass.clone()) * total;
        let [_, failure] = observations.kernel.chances(node).map(Wide::from);
        if node.finite() {
            measure.nodes.push(node.clone().into());
            measure.weights.push(weight * failure.power(order));
        } else {
            measure.excess.push(weight);
        }
    }
    let entries = measure.moments(order + 1, &total.int(0)).iter().map(Wide::to_number).into_vec();
    Data::exact(entries, Form::Counts, Support::half_line()).into()
}
