//! Tensors and moments behind one trait, so that each question is asked in one place.

use bincp::{BinaryTensor, Error, Moments, Number, Problem};

use crate::args::Form;
use crate::job::Job;

pub trait Subject: Problem + Clone {
    fn new(entries: Vec<Number>, job: &Job) -> Result<Self, Error>;
    fn with_tolerance(self, tolerance: &Number) -> Result<Self, Error>;
    fn order(&self) -> usize;
    fn tolerance(&self) -> &Number;
    fn is_exact(&self) -> bool;
    fn as_moments(&self) -> Option<&Moments>;
}

impl Subject for BinaryTensor {
    fn new(entries: Vec<Number>, job: &Job) -> Result<Self, Error> {
        if job.form == Form::Counts { Self::from_counts(entries) } else { Self::new(entries) }
    }

    fn with_tolerance(self, tolerance: &Number) -> Result<Self, Error> {
        self.with_tolerance(tolerance)
    }

    fn order(&self) -> usize {
        self.order()
    }

    fn tolerance(&self) -> &Number {
        self.tolerance()
    }

    fn is_exact(&self) -> bool {
        self.is_exact()
    }

    fn as_moments(&self) -> Option<&Moments> {
        None
    }
}

impl Subject for Moments {
    fn new(entries: Vec<Number>, job: &Job) -> Result<Self, Error> {
        Self::new(entries, job.support.clone())
    }

    fn with_tolerance(self, tolerance: &Number) -> Result<Self, Error> {
        self.with_tolerance(tolerance)
    }

    fn order(&self) -> usize {
        self.order()
    }

    fn tolerance(&self) -> &Number {
        self.tolerance()
    }

    fn is_exact(&self) -> bool {
        self.is_exact()
    }

    fn as_moments(&self) -> Option<&Moments> {
        Some(self)
    }
}
