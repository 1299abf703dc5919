//! Extreme eigenvalues. Each quantity is the largest ratio xᵀB x / xᵀK x of a pair of forms.
//!
//! K is the matrix of a form. The diagonal matrix D scales it to A = D K D, which has a unit diagonal.
//! Block 1 is that of the standard functions, and block 2 that of the enriched ones.
//!
//! | quantity | B | K | in |
//! |---|---|---|---|
//! | 1/λmin of the scaled matrix | the diagonal of K | K | `factor`, `large` |
//! | 1/sin²ϑ | K₂₂ | K | `angle` |
//! | 1/coercivity | the norm N | K | `stability` |
//! | 1/inf_sup² | N K⁻ᵀN K⁻¹N | N | `stability` |
//! | 4/time_step² | K | the mass matrix | `stability` |
//! | λmax and 1/λmin under a preconditioner P | K, and P | P, and K | `preconditioned` |
//!
//! A small K is factored, and an [`Eigensolver`] finds the ratio. A large one gets multigrid and
//! `lopcg`. `pair` makes that choice for any pair; `singular` is for matrices that are not definite.

mod angle;
#[cfg(feature = "arpack")]
mod arpack;
mod engine;
mod factor;
mod lanczos;
mod large;
mod lopcg;
pub(crate) mod mode;
mod operator;
mod pair;
pub(crate) mod preconditioned;
mod route;
mod scaling;
pub(crate) mod singular;
pub(crate) mod stability;
#[cfg(test)]
mod tests;

pub use engine::Eigensolver;
pub(crate) use factor::Factor;
pub(crate) use large::{Large, Obstacle};
pub(crate) use route::{Route, too_large};
pub(crate) use scaling::Scaling;

use crate::linear::tolerance::NEGLIGIBLE;
use crate::value::Value;

/// A condition number beyond twice this is reported as at least this.
const CONDITION_LIMIT: f64 = 1.0 / NEGLIGIBLE;

/// A bound that comes from a raised diagonal is widened by this factor, for the rounding errors
/// that the raised matrix still lets through.
const MARGIN: f64 = 1.001;

pub(crate) const NOTHING_ENRICHED: &str = "nothing is enriched";
pub(crate) const NO_UNKNOWNS: &str = "there are no unknowns";

/// Whether doubles resolve a scaled matrix whose inverse has this norm.
fn is_resolved(inverse_norm: f64) -> bool {
    inverse_norm <= 2.0 * CONDITION_LIMIT
}

fn condition_number(ratio: f64) -> Value {
    if ratio > 2.0 * CONDITION_LIMIT { Value::AtLeast(CONDITION_LIMIT) } else { Value::of(ratio) }
}
