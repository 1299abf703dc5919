//! The function at which a quantity is extreme.
//!
//! A singular matrix has its diagonal raised, so that its mode is a dependent combination.

use super::lanczos::largest_with_vector;
use super::pair::{Denominator, Sought};
use super::singular::{inverse_square, solves_by};
use super::{Route, Scaling, is_resolved, stability};
use crate::error::Error;
use crate::linear::tolerance::NEGLIGIBLE;
use crate::linear::{Definiteness, System, dot, multiply, scale_by, scaled_by};
use crate::solve::Pivoted;
use crate::value::Value;

const WITH_VECTOR: Sought = Sought { shift: 0.0, with_vector: true };

pub(crate) struct Eigenpair {
    pub value: f64,
    /// The coefficient of every function, unscaled.
    pub function: Vec<f64>,
}

/// Of the least eigenvalue of A, its kernel aside; of its least singular value if A is not
/// symmetric, or is meant to be indefinite.
pub(crate) fn of_least(route: Route, system: &System) -> Result<Eigenpair, Error> {
    let (scaling, size) = (Scaling::as_solved(system), system.size());
    let apply = |v: &[f64], y: &mut [f64]| {
        system.apply(&scaled_by(v, &system.scale), y);
        scale_by(y, &system.scale);
    };
    let is_singular_value =
        !system.is_symmetric() || system.definiteness == Definiteness::Indefinite;
    let vector = if is_singular_value {
        least_singular_vector(system, &scaling)?
    } else if let Some(mut definite) = Denominator::new(route, system)? {
        let mut x = definite.largest_of(&|x, y| scaling.apply_norm(x, y), WITH_VECTOR)?.vector;
        scaling.to_scaled(&mut x);
        x
    } else {
        let negated = &mut |v: &[f64], y: &mut [f64]| {
            apply(v, y);
            y.iter_mut().for_each(|entry| *entry = -*entry);
            Ok(())
        };
        largest_with_vector(size, negated)?.1
    };
    let mut image = vec![0.0; size];
    apply(&vector, &mut image);
    let value = match is_singular_value {
        true => (dot(&image, &image) / dot(&vector, &vector)).sqrt(),
        false => dot(&vector, &image) / dot(&vector, &vector),
    };
    Ok(Eigenpair { value, function: scaled_by(&vector, &system.scale) })
}

fn least_singular_vector(system: &System, scaling: &Scaling) -> Result<Vec<f64>, Error> {
    let factor = Pivoted::new(system, 0.0)
        .filter(|factor| is_resolved(factor.inverse_norm()))
        .or_else(|| Pivoted::new(system, NEGLIGIBLE))
        .ok_or(Error::LinearlyDependent)?;
    let left = Scaling::new(system.scale.clone(), system.left_kernel());
    let solve = &mut solves_by(&factor);
    let operator = &mut |x: &[f64], y: &mut [f64]| inverse_square(scaling, &left, solve, x, y);
    Ok(largest_with_vector(system.size(), operator)?.1)
}

/// Of sin²ϑ: an enriched function less its projection on the standard ones.
pub(crate) fn of_angle(route: Route, system: &System) -> Result<Eigenpair, Error> {
    let mut definite = Denominator::new(route, system)?
        .ok_or_else(|| Error::Invalid("the form is indefinite, so it has no angle".into()))?;
    let (enriched, first) = (system.enriched_block(), system.standard);
    let numerator = |x: &[f64], y: &mut [f64]| {
        y[..first].fill(0.0);
        multiply(&enriched, &x[first..], &mut y[first..]);
    };
    let extreme = definite.largest_of(&numerator, WITH_VECTOR)?;
    Ok(Eigenpair { value: 1.0 / extreme.ratio, function: extreme.vector })
}

pub(crate) fn of_coercivity(
    route: Route,
    system: &System,
    norm: &System,
) -> Result<Eigenpair, Error> {
    match stability::least_ratio(route, system, norm, true)? {
        (Value::Number(value) | Value::AtMost(value), function) if !function.is_empty() => {
            Ok(Eigenpair { value, function })
        }
        _ => Err(no_mode_of_coercivity()),
    }
}

pub(crate) fn no_mode_of_coercivity() -> Error {
    Error::Invalid("the form is its own norm, so every function has a coercivity of 1".into())
}
