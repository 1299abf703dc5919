//! A draw whose own series disagrees with the trend of the draws together.

use super::advice::Context;
use super::axis::Axis;
use super::draws::{samples_of, verdict_so_far, with_both_solutions};
use super::fit::{spread, tail};
use super::series::{Sample, bend};
use super::trend::Pace;
use crate::record::{Check, Finding, Point, Rule, Status};
use crate::spec::check::Bounded;

/// The most draws of a block that are followed to finer meshes.
const MOST_FOLLOWED: usize = 2;
/// Distances that differ by less than this share are those from one node, or from one row of nodes.
const SAME_DISTANCE: f64 = 0.01;

/// The indices of the draws that are worth following to finer meshes, the worst first: those whose
/// own series refutes a trend, while the draws together do not refute it.
pub(crate) fn dissenters(check: &Check, draws: &[&[Point]], varied: Option<&str>) -> Vec<usize> {
    if !check.is_trend() || verdict_so_far(check, draws, varied) >= Status::Refuted {
        return Vec::new();
    }
    let noise = noise_of_one(check, draws, varied);
    let each = draws.iter().map(|draw| beside_others(check, draw, noise, varied)).enumerate();
    let mut found: Vec<(usize, Finding)> =
        each.filter(|(_, finding)| finding.status != Status::Holds).collect();
    found.sort_by(|a, b| b.1.severity(&a.1));
    found.into_iter().take(MOST_FOLLOWED).map(|(index, _)| index).collect()
}

/// Whether a draw that was followed further still disagrees, by more than the noise of the `draws`.
pub(crate) fn of_followed(
    check: &Check,
    points: &[Point],
    draws: &[&[Point]],
    varied: Option<&str>,
) -> Finding {
    let finding = beside_others(check, points, noise_of_one(check, draws, varied), varied);
    let is_open = finding.status == Status::Inconclusive;
    let advice = if is_open { "; check the worst case alone, on finer meshes" } else { "" };
    Finding { measured: format!("for one draw, {}{advice}", finding.measured), ..finding }
}

/// Whether a draw that raises doubt of `bounded` has only moved towards the other `draws`: it ends
/// no worse than one of their values, so the bound that they show is one for it too.
pub(crate) fn is_passing_drift(
    check: &Check,
    points: &[Point],
    draws: &[&[Point]],
    varied: Option<&str>,
) -> bool {
    let Rule::Bounded(side) = check.rule else { return false };
    let axis = Axis::of(check, varied);
    let samples = |draw: &[Point]| samples_of(check, draw, &axis).unwrap_or_default();
    let Some(own) = samples(points).last().and_then(|last| last.value.single()) else {
        return false;
    };
    let is_as_bad = |other: Sample| match side {
        Bounded::Below => other.value.high <= own,
        Bounded::Above => other.value.low >= own.abs(),
    };
    // Its own coarser meshes are among the draws, and are no witness.
    let others = draws.iter().filter(|draw| !points.starts_with(draw));
    others.flat_map(|draw| samples(draw)).any(is_as_bad)
}

/// Holds, unless the series refutes in spite of that `noise`. It is the worst of many, so it must be
/// far off to refute, and for good; any other miss raises doubt.
fn beside_others(check: &Check, points: &[Point], noise: f64, varied: Option<&str>) -> Finding {
    let assessment = with_both_solutions(check, &[points], Context::varying(varied), noise);
    // A placement that hardly feels the slower term shows it late.
    let is_late = assessment.pace == Pace::Faster && assessment.is_slowing && check.is_order();
    let may_pass = assessment.pace != Pace::AsClaimed
        && (!assessment.is_far_off() || is_leaving_a_node(points));
    let status = match assessment.finding.status {
        Status::Refuted if is_late => Status::Holds,
        Status::Refuted if may_pass => Status::Inconclusive,
        status @ (Status::Refuted | Status::Error) => status,
        _ => Status::Holds,
    };
    Finding { status, ..assessment.finding }
}

/// Whether the same node is the nearest to Γ on the last three meshes. Then δ grows like 1/h, which
/// must end, so the series shows how the quantity depends on δ and not yet how on h.
fn is_leaving_a_node(points: &[Point]) -> bool {
    let distance = |point: &Point| Some(point.readings.values.get("mesh_distance")? * point.h);
    let is_kept = |pair: &[Point]| match (distance(&pair[0]), distance(&pair[1])) {
        (Some(before), Some(after)) => {
            pair[1].h < pair[0].h && (after / before - 1.0).abs() < SAME_DISTANCE
        }
        _ => false,
    };
    points.len() >= 3 && tail(points, 3).windows(2).all(is_kept)
}

/// The standard deviation of one draw's orders.
fn noise_of_one(check: &Check, draws: &[&[Point]], varied: Option<&str>) -> f64 {
    let axis = Axis::of(check, varied);
    let bends: Vec<f64> =
        draws.iter().filter_map(|draw| bend(&samples_of(check, draw, &axis).ok()?)).collect();
    spread(&bends)
}
