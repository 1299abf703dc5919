//! A draw whose own series disagrees with the trend of the draws together.

use super::advice::Context;
use super::axis::Axis;
use super::draws::{samples_of, verdict_so_far, with_both_solutions};
use super::fit::{spread, tail};
use super::series::bend;
use super::trend::Pace;
use crate::record::{Check, Finding, Point, Rule, Status};
use crate::spec::check::Bounded;

/// The most draws of a block that are followed to finer meshes.
const MOST_FOLLOWED: usize = 2;
/// Distances that differ by less than this share are those from one node, or from one row of nodes.
const SAME_DISTANCE: f64 = 0.01;
/// A few dozen placements miss the worst one, and finer meshes give more chances of it. So a value may
/// exceed theirs by this factor, which is also the rise that any bounded series is allowed at its end.
const UNSAMPLED: f64 = 1.2;

/// The indices of the draws that are worth following to finer meshes, the worst first: those that
/// disagree with a trend which the draws together do not refute.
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
    let doubt = match finding.status {
        Status::Inconclusive if is_leaving_a_node(points) => {
            "; but one node stays the nearest to Γ, so that may come from its distance, which grows in \
             units of h; check this case alone, on finer meshes"
        }
        Status::Inconclusive => "; check this case alone, on finer meshes",
        _ => "",
    };
    Finding { measured: format!("for one draw, {}{doubt}", finding.measured), ..finding }
}

/// What becomes of the doubt that a followed draw raises, beside its `peers`: the other placements, with its
/// own parameters.
///
/// If they refute together, the parameters are to blame. If they are bounded, and it ends at a value that
/// one of them has kept to, it has only moved towards them.
pub(crate) fn among_peers(
    check: &Check,
    points: &[Point],
    peers: &[&[Point]],
    varied: Option<&str>,
) -> Status {
    let side = match (verdict_so_far(check, peers, varied), &check.rule) {
        (Status::Refuted, _) => return Status::Refuted,
        (Status::Holds, &Rule::Bounded(side)) => side,
        _ => return Status::Inconclusive,
    };
    let (axis, noise) = (Axis::of(check, varied), noise_of_one(check, peers, varied));
    let last = |draw: &[Point]| samples_of(check, draw, &axis).ok()?.last()?.value.single();
    let Some(own) = last(points) else { return Status::Inconclusive };
    let is_witness = |peer: &&[Point]| {
        let is_as_bad = last(peer).is_some_and(|other| match side {
            Bounded::Below => other <= UNSAMPLED * own,
            Bounded::Above => own.abs() <= UNSAMPLED * other.abs(),
        });
        // Its own coarser meshes are among the peers.
        is_as_bad
            && !points.starts_with(peer)
            && beside_others(check, peer, noise, varied).status == Status::Holds
    };
    if peers.iter().any(is_witness) { Status::Holds } else { Status::Inconclusive }
}

/// Holds, unless the series refutes in spite of that `noise`. It is the worst of many, so it only raises
/// doubt if it misses narrowly, or by a drift that may pass.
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

/// Whether one node is the nearest to Γ on three meshes running, of the last four. Then δ, its distance
/// over h, grows like 1/h. That must end, so the series may show how the quantity depends on δ.
fn is_leaving_a_node(points: &[Point]) -> bool {
    let distance = |point: &Point| Some(point.readings.values.get("mesh_distance")? * point.h);
    let is_kept = |pair: &[Point]| match (distance(&pair[0]), distance(&pair[1])) {
        (Some(before), Some(after)) => {
            pair[1].h < pair[0].h && (after / before - 1.0).abs() < SAME_DISTANCE
        }
        _ => false,
    };
    tail(points, 4).windows(3).any(|three| three.windows(2).all(is_kept))
}

/// The standard deviation of one draw's orders.
fn noise_of_one(check: &Check, draws: &[&[Point]], varied: Option<&str>) -> f64 {
    let axis = Axis::of(check, varied);
    let bends: Vec<f64> =
        draws.iter().filter_map(|draw| bend(&samples_of(check, draw, &axis).ok()?)).collect();
    spread(&bends)
}
