//! From a factorization to terms, and from data that has none to the nearest that has.

pub(crate) mod least_squares;
pub(crate) mod measure;
pub(crate) mod residual;
