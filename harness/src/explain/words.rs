//! An explanation in sentences.

use super::Suspect;
use super::approach::Approach;
use crate::record::{Carrier, Cause};
use crate::text::{counted, show};

/// Below this an eigenvalue of a matrix with unit diagonal is rounding.
const ROUNDING: f64 = 100.0 * f64::EPSILON;
/// The same for sin²ϑ, which comes from a difference of solves and so keeps fewer digits.
const ROUNDING_OF_ANGLE: f64 = 1e-10;

pub(super) const UNSCALED: &str = "The matrix is sound once it is scaled to unit diagonal. Its \
    unscaled condition number is owed to the sizes of the diagonal's entries and to the mesh.";

pub(super) fn paragraph(
    suspect: &Suspect,
    is_at_fault: bool,
    functions: &[Carrier],
    approach: Option<&Approach>,
) -> String {
    let mut sentences = vec![if is_at_fault { fault(suspect) } else { no_fault(suspect) }];
    sentences.extend(carriers(functions).filter(|_| is_at_fault));
    sentences.extend(approach.filter(|_| is_at_fault).map(|found| trend(suspect.cause, found)));
    sentences.join(" ")
}

fn size(suspect: &Suspect) -> String {
    let eigenvalue = suspect.mode.eigenvalue;
    match suspect.cause {
        _ if eigenvalue.abs() < ROUNDING => "0 to working precision".into(),
        // The eigenvalue is sin²ϑ.
        Cause::Angle if eigenvalue < ROUNDING_OF_ANGLE => "under 0.001°, and may be 0".into(),
        Cause::Angle => format!("{}°", show(eigenvalue.clamp(0.0, 1.0).sqrt().asin().to_degrees())),
        _ => show(eigenvalue),
    }
}

fn fault(suspect: &Suspect) -> String {
    let size = size(suspect);
    match suspect.cause {
        Cause::Angle => format!(
            "The angle is at fault: it is {size}, so a combination of enriched functions is nearly a standard function."
        ),
        Cause::Coercivity if suspect.mode.eigenvalue <= 0.0 => format!(
            "Coercivity is at fault: it is {size}, so the terms on Γ outweigh the energy of some function."
        ),
        Cause::Coercivity => format!(
            "Coercivity is at fault: it is {size}, so the terms on Γ nearly cancel the energy of some function."
        ),
        cause => {
            let block = if cause == Cause::Enriched { "enriched" } else { "standard" };
            let meaning = match suspect.mode.eigenvalue < -ROUNDING {
                true => "it is indefinite".to_owned(),
                false if suspect.is_spread() => {
                    "a part of the domain is barely held, as a stiff one is by a soft one".into()
                }
                false => format!("some {block} functions are nearly dependent"),
            };
            format!(
                "The {block} block is at fault: its least eigenvalue is {size} after scaling, so {meaning}."
            )
        }
    }
}

fn no_fault(suspect: &Suspect) -> String {
    let size = size(suspect);
    let weakest = match suspect.cause {
        _ if suspect.is_ordinary() => {
            return "Nothing is at fault. The least eigenvector is spread over the mesh, as in any finite element method.".into();
        }
        Cause::Angle => "the angle,",
        Cause::Coercivity => "the coercivity,",
        Cause::Enriched => "the enriched block, whose least eigenvalue is",
        _ => "the standard block, whose least eigenvalue is",
    };
    format!("Nothing is at fault. The weakest point is {weakest} {size}.")
}

fn carriers(functions: &[Carrier]) -> Option<String> {
    let first = functions.first()?;
    let kind = if first.enriched { "enriched" } else { "standard" };
    let place = match &first.position {
        Some(position) => format!("at {}", point(position)),
        None => format!("in row {}", first.row),
    };
    let percent = |share: f64| format!("{:.0} %", 100.0 * share);
    let lead =
        format!("The {kind} function {place} carries {} of the eigenvector", percent(first.share));
    Some(match &functions[1..] {
        [] => format!("{lead}."),
        rest => {
            let share = rest.iter().map(|function| function.share).sum();
            format!(
                "{lead}, and {} another {}.",
                counted(rest.len(), "further function"),
                percent(share)
            )
        }
    })
}

fn trend(cause: Cause, approach: &Approach) -> String {
    let subject = match cause {
        Cause::Angle => "the angle",
        Cause::Coercivity if approach.greater_is_worse => "the size of the negative coercivity",
        Cause::Coercivity => "the coercivity",
        _ => "the block's condition number",
    };
    let change = match approach.power {
        _ if !approach.is_worsening() => "gets no worse".to_owned(),
        power if power > 0.0 => format!("falls like δ^{power:.2}"),
        power => format!("grows like δ^−{:.2}", -power),
    };
    format!(
        "Γ passes the node {} at δ = {} times h; as it moves closer, {subject} {change}.",
        point(&approach.node),
        show(approach.distance)
    )
}

pub(crate) fn point(position: &[f64]) -> String {
    format!("({})", position.iter().map(|&x| show(x)).collect::<Vec<_>>().join(", "))
}
