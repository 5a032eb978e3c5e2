//! The sizes past which input is refused at once.

/// The highest order: a problem has from 2 to `MAX_ORDER + 1` entries.
pub const MAX_ORDER: usize = 4096;

/// The most entries of a histogram to fit, and of rounded moments whose nearest point is wanted.
pub const MAX_LONG_ENTRIES: usize = 100_000;

/// The most nodes that can be asked for.
pub const MAX_NODES: usize = MAX_ORDER / 2;

/// The most bits in all the steps of a basis, as fractions: 16,384 for each step at the highest order.
pub const MAX_BASIS_BITS: usize = 1 << 26;

/// The most cumulants of a problem.
pub const MAX_CUMULANTS: usize = 256;

/// The most nodes of an extended rule, and the most kernels of a density.
pub const MAX_CLOSURE_NODES: usize = 150;

/// The most times that a weight function is called.
pub const MAX_EVALUATIONS: usize = 1 << 18;

/// The most breaks that can be given for a weight function.
pub const MAX_BREAKS: usize = 1024;

/// The most integers at which a discrete distribution is asked for its mass.
pub(crate) const MAX_INTEGERS: usize = 1 << 22;

/// The most points or levels that bounds are asked for in one call.
pub const MAX_BOUNDS: usize = 1 << 20;

/// The most rows of a covariance matrix.
pub const MAX_COVARIANCE: usize = 512;

/// The most trials of one observation, and the largest Poisson count.
pub const MAX_TRIALS: usize = 1_000_000_000;

/// The least exposure of a Poisson count. From here to [`MAX_EXPOSURE`], every rate and its square are within the range of a double.
pub const MIN_EXPOSURE: f64 = 1e-100;

/// The largest exposure of a Poisson count.
pub const MAX_EXPOSURE: f64 = 1e100;

/// The most rows of successes and trials, or of counts and exposures.
pub const MAX_OBSERVATIONS: usize = 1 << 22;

/// The most different rows of observations: enough for every outcome of up to 510 trials.
pub const MAX_DISTINCT_OBSERVATIONS: usize = 1 << 17;

/// The limit on the number of different rows times the square of the number of places that they tell apart. That product is the cost of one
/// step of a fit. Places count as apart if they are about two standard errors from each other.
pub(crate) const MAX_FIT_WORK: u64 = 1 << 32;

/// The largest form that is tested for copositivity: the square of its degree, times the bits of its longest coefficient once all are over
/// one denominator. At degree 200 that allows 8,000 digits. A proof can need numbers with about this many bits.
pub const MAX_FORM_SIZE: u64 = 1 << 30;

/// The most cuts of a certificate that is rebuilt from its numbers.
pub const MAX_CUTS: usize = 1 << 20;

/// The highest order of a tensor whose distance from the cone is certified.
pub const MAX_CERTIFIED_ORDER: usize = 512;

/// The highest order that is spelled out as a dense array: 128 MiB of `f64`.
pub const MAX_DENSE_ORDER: usize = 24;

/// The most digits in a number or an answer.
pub const MAX_DIGITS: usize = 100_000;

/// The largest decimal exponent, of either sign.
pub const MAX_EXPONENT: u32 = 100_000;

/// The most terms for [`Method::Companion`](crate::Method::Companion), whose matrix is dense.
pub const MAX_COMPANION_RANK: usize = 256;

/// The top of the precision ladder, in bits.
pub const MAX_BITS: u32 = 1 << 20;
