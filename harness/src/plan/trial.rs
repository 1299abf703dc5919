//! The proof by trial that all of a claim can be evaluated.

use super::Claim;
use crate::judge::abscissa;
use crate::record::{Check, Point, refines};
use crate::spec::case::CaseSpec;
use crate::spec::{Fault, Formula, Place};

/// Resolves every case of a series, or of a sweep at both ends of its ranges, so that mistakes
/// surface before anything is solved.
pub(super) fn try_out(claim: &Claim, places: &[Place]) -> Result<(), Fault> {
    require_used(claim)?;
    let varied = claim.about.varied.as_deref();
    for setups in claim.extreme_setups()? {
        let points: Vec<Point> = setups.iter().map(|setup| setup.case.point()).collect();
        for (check, place) in claim.checks.iter().zip(places) {
            let is_valid = points
                .iter()
                .enumerate()
                .all(|(index, point)| check.rule.band(point, index).is_valid());
            place.require(
                is_valid,
                "expected values must be finite, and a tolerance must not be negative",
            )?;
        }
        if let Some(vary) = claim.vary.as_ref().filter(|_| claim.checks.iter().any(Check::is_order))
        {
            let xs: Vec<f64> = points.iter().map(|point| abscissa(point, varied)).collect();
            let is_ordered = xs.is_sorted_by(|a, b| a > b)
                || xs.is_sorted_by(|a, b| a < b) && !refines(&vary.name);
            let complaint =
                "an order needs distinct values above 0, in order, ending at the fine end";
            vary.values.place.require(is_ordered && xs.iter().all(|&x| x > 0.0), complaint)?;
        }
    }
    Ok(())
}

/// A parameter that changes no case would make the same case hold many times over.
fn require_used(claim: &Claim) -> Result<(), Fault> {
    if claim.runs_commands() {
        return Ok(());
    }
    let mut specs: Vec<CaseSpec> =
        claim.templates().map(|template| template.spec.clone()).collect();
    if claim.for_all.as_ref().is_some_and(|for_all| !for_all.families.is_empty()) {
        specs[0].problem.interface = None;
    }
    let formulas: Vec<&Formula> =
        specs.iter_mut().flat_map(CaseSpec::formulas).map(|(formula, _)| &*formula).collect();
    let values = claim.vary.iter().flat_map(|vary| vary.values.iter());
    let used: Vec<&str> =
        formulas.into_iter().chain(values).flat_map(|formula| formula.names()).collect();
    let drawn = claim
        .for_all
        .iter()
        .flat_map(|for_all| &for_all.parameters)
        .map(|(name, range)| (name, range.place));
    for (name, place) in drawn.chain(claim.vary.iter().map(|vary| (&vary.name, vary.values.place)))
    {
        let complaint = format_args!("`{name}` changes nothing: no key of the case uses it");
        place.require(refines(name) || used.contains(&name.as_str()), complaint)?;
    }
    Ok(())
}
