//! How an answer was reached.

use serde::{Deserialize, Serialize};

use super::record::{Refusal, Storable};
use crate::error::{Exhausted, Precision, Reason, Report};

versioned!([] Report);

/// A record that holds a report names this with `#[serde(with)]`, so that the report has no version of its own there.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Report", deny_unknown_fields)]
pub(super) struct ReportFields {
    precision: Precision,
    climbs: Vec<(Precision, Reason)>,
    exhausted: Option<Exhausted>,
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
pub struct ReportRecord(#[serde(with = "ReportFields")] Report);

impl Storable for Report {
    type Record = ReportRecord;

    fn record(&self) -> ReportRecord {
        ReportRecord(self.clone())
    }

    fn restore(ReportRecord(report): ReportRecord) -> Result<Self, Refusal> {
        Ok(report)
    }
}
