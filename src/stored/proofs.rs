//! Witnesses and certificates. One that is restored proves nothing until it is checked against its problem.

use serde::{Deserialize, Serialize};

use super::numbers::are_finite;
use super::record::{Refusal, Storable, require};
use super::report::ReportFields;
use crate::answer::{Copositivity, DistanceCertificate, FormCertificate, Witness};
use crate::error::Report;
use crate::scalar::Number;

versioned!([] Witness, [] FormCertificate, [] Copositivity, [] DistanceCertificate);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WitnessRecord {
    factor: Vec<Number>,
    q: Vec<Number>,
    #[serde(with = "ReportFields")]
    report: Report,
}

impl Storable for Witness {
    type Record = WitnessRecord;

    fn record(&self) -> WitnessRecord {
        let Self { factor, q, report } = self.clone();
        WitnessRecord { factor, q, report }
    }

    fn restore(WitnessRecord { factor, q, report }: WitnessRecord) -> Result<Self, Refusal> {
        Ok(Self { report, ..Self::new(factor, q)? })
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FormRecord {
    square: Vec<Number>,
    cuts: Vec<Number>,
}

impl Storable for FormCertificate {
    type Record = FormRecord;

    fn record(&self) -> FormRecord {
        FormRecord { square: self.square().to_vec(), cuts: self.cuts().to_vec() }
    }

    fn restore(FormRecord { square, cuts }: FormRecord) -> Result<Self, Refusal> {
        Ok(Self::new(square, cuts)?)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum CopositivityRecord {
    Copositive(FormRecord),
    NotCopositive([Number; 2]),
}

impl Storable for Copositivity {
    type Record = CopositivityRecord;

    fn record(&self) -> CopositivityRecord {
        match self {
            Self::Copositive(certificate) => CopositivityRecord::Copositive(certificate.record()),
            Self::NotCopositive(point) => CopositivityRecord::NotCopositive(point.clone()),
        }
    }

    fn restore(record: CopositivityRecord) -> Result<Self, Refusal> {
        match record {
            CopositivityRecord::Copositive(certificate) => {
                FormCertificate::restore(certificate).map(Self::Copositive)
            }
            CopositivityRecord::NotCopositive(point) => {
                require(are_finite(&point), "a point is finite").map(|()| Self::NotCopositive(point))
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DistanceRecord {
    lower: Number,
    upper: Number,
    vectors: Vec<[Number; 2]>,
    separator: Vec<Number>,
    form_certificate: FormRecord,
}

impl Storable for DistanceCertificate {
    type Record = DistanceRecord;

    fn record(&self) -> DistanceRecord {
        let Self { bounds: [lower, upper], vectors, separator, form_certificate } = self.clone();
        DistanceRecord { lower, upper, vectors, separator, form_certificate: form_certificate.record() }
    }

    fn restore(
        DistanceRecord { lower, upper, vectors, separator, form_certificate }: DistanceRecord,
    ) -> Result<Self, Refusal> {
        Ok(Self::new([lower, upper], vectors, separator, FormCertificate::restore(form_certificate)?)?)
    }
}
