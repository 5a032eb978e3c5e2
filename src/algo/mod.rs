//! From a factorization to terms, and from data that has none to the nearest that has.

pub(crate) mod companion;
pub(crate) mod correct;
pub(crate) mod enclose;
pub(crate) mod fit;
pub(crate) mod invert;
pub(crate) mod jacobi;
pub(crate) mod least_squares;
pub(crate) mod measure;
pub(crate) mod nearest;
pub(crate) mod residual;
mod secular;
pub(crate) mod vandermonde;
pub(crate) mod wide;
