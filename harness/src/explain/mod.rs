//! Why a case is unstable.
//!
//! With a unit diagonal, λmin(A) ≥ (1 − cos ϑ)·min(λmin(A₁₁), λmin(A₂₂)). So a large condition number
//! is owed to the angle ϑ, to the enriched block or to the standard block, unless the form is not
//! coercive at all. Each of the four has a least eigenvalue, and the least of those is to blame.

mod approach;
mod words;

use std::panic::{AssertUnwindSafe, catch_unwind};

use approach::Approach;
use gfem::{Matrices, Mode, Quantity, general};
pub(crate) use words::point;

use crate::case::Case;
use crate::lab::{self, Lab};
use crate::plan::Claim;
use crate::record::{Carrier, Cause, ClaimRecord, Explanation};
use crate::sweep::case_of;

/// An eigenvalue below this costs two digits more than a sound method would. For the angle it is 5.7°.
const AT_FAULT: f64 = 1e-2;
/// One below this is at fault if it keeps falling as Γ moves closer. For the coercivity it is at
/// fault in any case, since its inverse multiplies the error.
const SUSPECT: f64 = 1e-1;
/// A smooth mode's eigenvalue is at least this many times h², with room for a pin and a high degree.
const ORDINARY: f64 = 1e-3;
/// The functions that are named: the first, until they hold this share of the eigenvector.
const NAMED_SHARE: f64 = 0.99;
const MOST_NAMED: usize = 20;
/// An eigenvector needs a factorisation, so a run explains unasked only up to this many squares or cubes.
const MOST_CELLS: f64 = 5000.0;

/// An explanation, and the eigenvector that it is about.
pub(crate) struct Explained {
    pub explanation: Explanation,
    pub mode: Mode,
}

/// One of the four causes, with its extreme eigenvector.
struct Suspect {
    cause: Cause,
    mode: Mode,
    /// That of the mesh; 1 for a bare matrix, since that allows the least eigenvalue.
    dimension: usize,
}

impl Suspect {
    /// The least eigenvector of a sound stiffness matrix is smooth and spread over the mesh; its
    /// eigenvalue is of order h², and no fault.
    fn is_ordinary(&self) -> bool {
        let h = (self.mode.vector.len() as f64).powf(-1.0 / self.dimension as f64);
        self.is_spread() && self.mode.eigenvalue >= ORDINARY * h * h
    }

    fn is_spread(&self) -> bool {
        // A smooth mode needs over a third of the functions for nine tenths of its norm.
        let local = self.mode.functions.iter().take(self.mode.vector.len().div_ceil(5));
        self.cause == Cause::Standard && local.map(|function| function.share).sum::<f64>() < 0.9
    }
}

/// The causes that can spoil one of `quantities`, with the quantity that shows each.
fn causes_of(quantities: &[String]) -> Vec<(Cause, Quantity)> {
    let all = [
        (Cause::Coercivity, Quantity::Coercivity),
        (Cause::Enriched, Quantity::ConditionEnriched),
        (Cause::Angle, Quantity::Angle),
        (Cause::Standard, Quantity::ConditionFem),
    ];
    let spoils = |cause: Cause, name: &str| match name {
        _ if cause == Cause::Coercivity => true,
        "coercivity" => false,
        "angle" | "element_angle" => cause != Cause::Standard,
        "condition_enriched" => cause == Cause::Enriched,
        "condition_fem" => cause == Cause::Standard,
        _ => true,
    };
    let bears = |cause| quantities.is_empty() || quantities.iter().any(|name| spoils(cause, name));
    all.into_iter().filter(|&(cause, _)| bears(cause)).collect()
}

/// The suspect with the least eigenvalue. A form that is barely coercive comes first, since the
/// other three then lose their meaning.
fn weakest(
    quantities: &[String],
    dimension: usize,
    mode_of: impl Fn(Quantity) -> Result<Mode, gfem::Error>,
) -> Result<Suspect, String> {
    let (mut suspects, mut obstacle) = (Vec::new(), String::new());
    for (cause, quantity) in causes_of(quantities) {
        match mode_of(quantity) {
            Ok(mode) if cause == Cause::Coercivity && mode.eigenvalue < SUSPECT => {
                return Ok(Suspect { cause, mode, dimension });
            }
            // With dependent enriched functions, the angle is that of rounding errors.
            Ok(mode) if cause == Cause::Enriched && mode.eigenvalue < f64::EPSILON.sqrt() => {
                return Ok(Suspect { cause, mode, dimension });
            }
            Ok(mode) => suspects.push(Suspect { cause, mode, dimension }),
            Err(error) => obstacle = error.to_string(),
        }
    }
    // An eigenvalue of 1 is that of the identity, and has no vector of its own to show.
    let rank = |suspect: &Suspect| match suspect.is_ordinary() {
        true => (1.0 - AT_FAULT).max(suspect.mode.eigenvalue),
        false => suspect.mode.eigenvalue,
    };
    suspects.into_iter().min_by(|a, b| rank(a).total_cmp(&rank(b))).ok_or(obstacle)
}

fn explained(suspect: Suspect, approach: Option<Approach>, dimension: usize) -> Explained {
    let eigenvalue = suspect.mode.eigenvalue;
    let is_worsening = approach.as_ref().is_some_and(Approach::is_worsening);
    let is_low = eigenvalue < AT_FAULT
        || (eigenvalue < SUSPECT && (is_worsening || suspect.cause == Cause::Coercivity));
    let is_at_fault = is_low && !suspect.is_ordinary();
    let (mut functions, mut named_share) = (Vec::new(), 0.0);
    for function in suspect.mode.functions.iter().take(MOST_NAMED) {
        functions.push(Carrier {
            row: function.row,
            position: function.position.map(|position| position[..dimension].to_vec()),
            enriched: function.enriched,
            share: function.share,
        });
        named_share += function.share;
        if named_share >= NAMED_SHARE {
            break;
        }
    }
    let explanation = Explanation {
        cause: if is_at_fault { suspect.cause } else { Cause::None },
        text: words::paragraph(&suspect, is_at_fault, &functions, approach.as_ref()),
        quantity: suspect.mode.quantity.name().into(),
        power: approach.map(|approach| approach.power),
        functions,
        picture: None,
    };
    Explained { explanation, mode: suspect.mode }
}

/// Explains a built-in case. Only causes that bear on `quantities` count; all, if there are none.
pub(crate) fn of_case(case: &Case, quantities: &[String], lab: &Lab) -> Result<Explained, String> {
    let numerics = case.numerics(lab.eigensolver)?;
    let attempt =
        || weakest(quantities, case.dimension(), |quantity| general::mode(&numerics, quantity));
    let suspect = catch_unwind(AssertUnwindSafe(attempt)).map_err(|_| "the method panicked")??;
    let approach = Approach::of(case, &suspect, lab);
    let mut found = explained(suspect, approach, case.dimension());
    let is_unscaled = quantities.iter().any(|name| name == Quantity::ConditionUnscaled.name());
    if is_unscaled && found.explanation.cause == Cause::None {
        found.explanation.text = words::UNSCALED.into();
    }
    if let Some(shape) = &found.mode.shape {
        found.explanation.picture = crate::sketch::of_mode(shape, &found.explanation, case.h);
    }
    Ok(found)
}

/// Explains somebody else's matrix, by its rows.
pub(crate) fn of_matrices(matrices: &Matrices, quantities: &[String]) -> Result<Explained, String> {
    let suspect = weakest(quantities, 1, |quantity| matrices.mode(quantity))?;
    Ok(explained(suspect, None, 0))
}

/// Explains the worst case and the counterexample of a refuted claim, if it is about stability.
pub(crate) fn add_to(record: &mut ClaimRecord, claim: &Claim, lab: &Lab) {
    let is_about_stability = |name: &&str| {
        name.contains("condition")
            || name.ends_with("angle")
            || ["coercivity", "inf_sup"].contains(name)
    };
    for witness in record.worst.iter_mut().chain(&mut record.counterexample) {
        let Some(check) = record.checks.get(witness.check) else { continue };
        let names = check.quantity.names().into_iter().filter(is_about_stability);
        let names: Vec<String> = names.map(str::to_owned).collect();
        let Some(case) = case_of(claim, witness).filter(Case::is_internal) else { continue };
        if names.is_empty()
            || lab::is_interrupted()
            || case.h.powi(case.dimension() as i32) < 1.0 / MOST_CELLS
        {
            continue;
        }
        let found = of_case(&case, &names, lab).ok().map(|found| found.explanation);
        witness.explanation = found.filter(|found| found.cause != Cause::None);
    }
}
