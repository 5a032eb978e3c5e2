//! From a factorization to nodes and weights.
//!
//! All of this is the solver's own code, run in plain arithmetic on any [`Scalar`](crate::scalar::Scalar). It refuses bad
//! input and never returns NaN.
//!
//! [`decompose`] takes a tensor the whole way, finds its rank and checks its answer. For moments, use
//! [`Jacobi`](crate::hankel::Jacobi). The other functions are the single steps, which do not check their answer: near a rank
//! boundary it loses its digits, as [`lost_bits`](crate::hankel::Factors::lost_bits) foretells.
//!
//! The single steps read their input as moments `Σ w·xᵏ`. Given a tensor's entries, they find the slopes `x = β/α` and the weights `αᵈ`.
//! A [`Decomposition`](crate::Decomposition) of that tensor has the paper's nodes `β/(α+β)` instead.
//!
//! ```
//! use bincp::{algo, hankel};
//!
//! let moments = [2.0_f32, 4.0, 10.0, 28.0];
//! let factors = hankel::factor(&moments)?;
//!
//! // The paper's route.
//! let nodes = algo::companion_roots(&factors.polynomial(2))?;
//! let weights = algo::vandermonde_solve(&nodes, &moments[..2])?;
//! assert_eq!(nodes, [1.0, 3.0]);
//!
//! // The Jacobi matrix, which is faster and loses fewer digits.
//! assert_eq!(algo::gauss_rule(factors.alpha(), factors.beta())?, (nodes, weights));
//! # Ok::<(), bincp::Error>(())
//! ```
//!
//! Each function for vectors, nodes or weights has a form that ends in `_into`, which works in the caller's vectors. Once they have grown, it allocates
//! nothing but what the numbers themselves do.

pub(crate) mod backward;
mod cholesky;
pub(crate) mod closure;
mod companion;
mod correct;
mod eigenvalues;
mod enclose;
pub(crate) mod fit;
pub(crate) mod forecast;
pub(crate) mod forms;
mod gauss;
pub(crate) mod invert;
mod laguerre;
mod lanczos;
pub(crate) mod markov;
mod measure;
mod qr;
pub(crate) mod reflect;
mod residual;
mod road;
pub(crate) mod scale;
mod seeds;
pub(crate) mod sensitivity;
mod twisted;
pub(crate) mod units;
mod values;
mod vandermonde;
pub(crate) mod violation;

pub(crate) use cholesky::InverseFactor;
pub(crate) use companion::watched_companion_roots;
pub use companion::{companion_roots, companion_roots_into};
pub(crate) use correct::Corrector;
pub(crate) use eigenvalues::{eigenvalues_into, polish};
pub(crate) use enclose::RationalRule;
pub(crate) use gauss::{Effort, watched_gauss_rule};
pub use gauss::{gauss_rule, gauss_rule_into};
pub(crate) use lanczos::add_points;
pub(crate) use measure::{Measure, NEAR_BITS, confine, is_near, next_moment};
pub(crate) use residual::{largest_error, reaches_both_axes, residual, slack, vector_slack};
pub use road::{Workspace, decompose, decompose_into};
pub use values::{monic_values, orthonormal_values};
pub use vandermonde::{vandermonde_solve, vandermonde_solve_into};
