//! Runs seeded cases on all cores, tallies how they end, and fails on any fault.

use std::collections::BTreeMap;
use std::panic::catch_unwind;
use std::sync::Mutex;

use rayon::prelude::*;

use crate::Checked;

const FAULT: &str = "FAULT";

/// Later faults are only counted.
const MOST_SHOWN: u64 = 50;

/// The number in the environment variable `name`.
pub fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

/// Checks `count` seeds from `BINCP_SEED` on, and then the `regressions`. A check that passes says what kind of case it had.
pub fn run(name: &str, count: u64, regressions: &[u64], check: fn(u64) -> Checked<&'static str>) {
    let first = setting("BINCP_SEED", 0);
    let seeds = (first..first + count).into_par_iter().chain(regressions.to_vec());
    let tally = Mutex::new(BTreeMap::new());
    let faults = Mutex::new(Vec::new());
    seeds.for_each(|seed| {
        let outcome = catch_unwind(|| check(seed)).unwrap_or_else(|_| Err("a panic".into()));
        let mut tally = tally.lock().unwrap();
        let count = tally.entry(*outcome.as_ref().unwrap_or(&FAULT)).or_insert(0);
        *count += 1;
        if let (Err(fault), ..=MOST_SHOWN) = (outcome, *count) {
            faults.lock().unwrap().push(format!("{name}, seed {seed}: {fault:.900}"));
        }
    });
    faults.into_inner().unwrap().iter().for_each(|fault| println!("{fault}"));
    let tally = tally.into_inner().unwrap();
    println!("{name}: {tally:?}");
    assert_eq!(tally.get(FAULT), None);
}
