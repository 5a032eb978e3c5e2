//! Any text is refused, or opens as a value that is stored and opened again unchanged.

#![no_main]

use std::fmt::Debug;

use bincp::*;
use libfuzzer_sys::fuzz_target;
use serde::Serialize;
use serde::de::DeserializeOwned;

fn open<T: Serialize + DeserializeOwned + Debug>(text: &str) {
    let Ok(value) = serde_json::from_str::<T>(text) else { return };
    let stored = serde_json::to_string(&value).unwrap();
    let again: T = serde_json::from_str(&stored).unwrap();
    assert_eq!(serde_json::to_string(&again).unwrap(), stored);
}

fuzz_target!(|text: &str| {
    open::<Number>(text);
    open::<BigFloat>(text);
    open::<BinaryTensor>(text);
    open::<Moments>(text);
    open::<AnyProblem>(text);
    open::<Observations>(text);
    open::<Objective>(text);
    open::<Verdict<Summary>>(text);
    open::<Verdict<Decomposition<DoubleDouble>>>(text);
    open::<Verdict<Bounds<f64>>>(text);
    open::<Verdict<Density<f64>>>(text);
    open::<Nearest<f64>>(text);
    open::<Mixture<f64>>(text);
    open::<Recurrence<f64>>(text);
    open::<Uncertainty<f64>>(text);
    open::<Rules>(text);
    open::<Copositivity>(text);
    open::<DistanceCertificate>(text);
});
