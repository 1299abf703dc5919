//! When the trend of an error is also measured with a second solution, whose kink matters.

use std::ops::RangeInclusive;

use crate::case::Case;
use crate::plan::Claim;
use crate::record::{Check, SecondSolution};

/// The errors that a kink slows down.
const ERRORS: [&str; 5] = ["energy_error", "l2_error", "h1_error", "flux_error", "energy_gap"];

/// The contrasts at which a default solution shows its kink on meshes of some 64 cells. Above them
/// the stiff side holds nearly all the energy. Below them a benchmark has hardly any kink, since
/// its flux is continuous.
const KINK_SHOWS: RangeInclusive<f64> = 8.0..=10.0;

/// Below this contrast only a source on Γ makes a strong kink. That is another kind of problem,
/// so it may raise doubt and no more.
const LEAST_TO_DECIDE: f64 = 2.0;

/// The error whose trend under refinement the check is about, if it names no other quantity.
pub(super) fn error_of<'a>(check: &'a Check, known: &[&str]) -> Option<&'a str> {
    let mut measured = check.quantity.names().into_iter().filter(|name| !known.contains(name));
    let error = measured.next().filter(|name| ERRORS.contains(name))?;
    let is_plain = check.is_trend() && check.relative_to.is_none() && !check.differences;
    (is_plain && measured.all(|name| name == error)).then_some(error)
}

/// The say of the second solution; None unless the claim refines, and leaves its solution to us
/// where the default's kink may be faint.
pub(super) fn say(claim: &Claim) -> Option<SecondSolution> {
    claim.vary.as_ref().filter(|vary| vary.sets_the_size())?;
    let setups = claim.extreme_setups().ok()?;
    let cases: Vec<&Case> =
        setups.iter().filter_map(|series| Some(&series.first()?.case)).collect();
    let is_ours = |case: &&Case| {
        case.is_internal()
            && case.spec.problem.exponent.is_none()
            && case.with_kinked_solution().is_some()
    };
    let is_faint = |case: &&Case| {
        case.contrast().is_some_and(|contrast| {
            contrast > *KINK_SHOWS.end()
                || contrast < *KINK_SHOWS.start() && case.has_benchmark_solution()
        })
    };
    if !cases.iter().any(is_ours) || !cases.iter().any(is_faint) {
        return None;
    }
    let decides = |case: &&Case| case.contrast().is_some_and(|it| it >= LEAST_TO_DECIDE);
    Some(if cases.iter().all(decides) { SecondSolution::Decides } else { SecondSolution::Doubts })
}
