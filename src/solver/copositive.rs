//! Whether a form is copositive. That is decided in integers, and so takes no rung of the ladder.

use super::options::Settings;
use crate::algo::forms::{IntegerForm, Proof, decide};
use crate::answer::{Copositivity, FormCertificate};
use crate::error::Error;
use crate::scalar::Ratio;

#[cfg_attr(not(debug_assertions), inline)]
pub(super) fn copositive(form: &IntegerForm, settings: &Settings) -> Result<Copositivity, Error> {
    Ok(match decide(form, &|done| settings.watch.step("copositivity", 0, done, 1000))? {
        Proof::Copositive { root, cuts } => Copositivity::Copositive(FormCertificate::of(root, cuts)),
        Proof::Negative(point) => Copositivity::NotCopositive(point.map(|part| Ratio::from(part).into())),
    })
}
