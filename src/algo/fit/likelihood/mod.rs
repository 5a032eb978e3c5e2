//! The binomial or Poisson mixture of greatest likelihood.
//!
//! With `cᵢ` the share of the observations in cell i, `fᵢ` its chance and m the mixture's mass, `Σ cᵢ·ln fᵢ − m²/2` is concave and
//! greatest at `m = 1`. Around any f⁰ its quadratic model is, but for a constant,
//!
//! ```text
//! −½·Σ cᵢ·(fᵢ/f⁰ᵢ − 2)² − ½·m²
//! ```
//!
//! So a step of Newton's method is a projection. The dual at its end is the *gradient* `Σ cᵢ·Bᵢ(p)/fᵢ` less 1, and by Jensen's
//! inequality no mixture's mean log-likelihood is greater by more than the largest of that.
//!
//! | file | job |
//! | --- | --- |
//! | `cells` | the outcomes, and the two kernels |
//! | `chances` | their columns |
//! | `short`, `stretches` | the dual as one piece for a histogram of few trials, and else as many |
//! | `sample` | the chances under a mixture, and its gradient |
//! | `seeds` | a first mixture |
//! | `ascent` | the greatest likelihood |
//! | `local` | a local maximum with a given number of terms |

mod ascent;
mod cells;
mod chances;
mod local;
mod sample;
mod seeds;
mod short;
mod stretches;

pub(crate) use cells::{Cell, Component, Law};
pub(crate) use sample::{Fitted, Sample};
pub(crate) use seeds::seeds;
