//! A trend is judged on the draws together. A draw that disagrees with it may be merely slow to reach
//! its limit, so it refutes only if it still disagrees on finer meshes.

use super::tally::Tally;
use super::trial::{Attacker, Trial};
use crate::judge;
use crate::lab::memory;
use crate::plan::Placement;
use crate::plan::vary::unknowns;
use crate::record::{Check, Finding, Point, Status};

const MORE_MESHES: usize = 2;
/// The largest case that following a draw may come to: 1024² cells at degree 1.
const MOST_UNKNOWNS: f64 = 1.1e6;

/// Follows those of `draws` that disagree with a trend, and all `saved` ones. The record holds the
/// draws that `are_first`, and the judge sees those. None if the run is interrupted.
pub(super) fn dissenters(
    attacker: &Attacker,
    draws: &[Trial],
    saved: &[Trial],
    are_first: bool,
    tally: &mut Tally,
) -> Option<()> {
    let claim = attacker.attack.claim;
    let varied = claim.about.varied.as_deref();
    for (index, check) in claim.checks.iter().enumerate().filter(|(_, check)| check.is_trend()) {
        let is_usable = |trial: &&Trial| trial.findings[index].status == Status::Holds;
        let usable: Vec<&Trial> = draws.iter().filter(is_usable).collect();
        let series = series_of(&usable);
        let Some(&worst) =
            usable.iter().max_by(|a, b| a.findings[index].severity(&b.findings[index]))
        else {
            continue;
        };
        let mut suspects: Vec<&Trial> = saved.iter().filter(is_usable).collect();
        match judge::verdict_so_far(check, &series, varied) {
            Status::Refuted if are_first => {
                let own = judge::finding(check, &worst.points, varied);
                let mut example = worst.clone();
                example.findings[index] = Finding { status: Status::Refuted, ..own };
                tally.show_as_counterexample(example);
                continue;
            }
            Status::Refuted => suspects.push(worst),
            _ => suspects
                .extend(judge::dissenters(check, &series, varied).iter().map(|&k| usable[k])),
        }
        for suspect in suspects {
            if tally.sweep.findings.get(&index).is_some_and(|known| known.status >= Status::Refuted)
            {
                break;
            }
            let trial = follow(attacker, suspect, index, &usable, tally)?;
            tally.consider_probe(&trial);
            if trial.is_refuted() {
                tally.show_as_counterexample(trial);
            }
        }
    }
    Some(())
}

/// The suspect with all the points that it can get, and what they show of check `index`.
fn follow(
    attacker: &Attacker,
    suspect: &Trial,
    index: usize,
    draws: &[&Trial],
    tally: &mut Tally,
) -> Option<Trial> {
    let (attack, mut trial) = (attacker.attack, suspect.clone());
    let (check, varied) = (&attack.claim.checks[index], attack.claim.about.varied.as_deref());
    let vary = attacker.placer.vary.as_ref().filter(|vary| vary.sets_the_size());
    let mut obstacle = obstacle(attacker, suspect, vary.is_some());
    if let Some(vary) = vary.filter(|_| obstacle.is_none()) {
        let values = suspect.points.iter().filter_map(|point| point.parameter(&vary.name));
        let longer = vary.continued(values.collect(), MORE_MESHES);
        let more =
            Attacker::along(attack, Some(longer.part(suspect.points.len()..longer.values.len())));
        let further = more.run(suspect.placement.clone(), suspect.found_by)?;
        if further.findings[index].status == Status::Skipped || further.points.is_empty() {
            obstacle = Some(further.findings[index].measured.clone());
        } else {
            trial.points.extend(further.points);
            trial.cases.extend(further.cases);
        }
    }
    let mut finding = judge::of_draw(check, &trial.points, varied);
    if finding.status == Status::Holds {
        finding = judge::of_followed(check, &trial.points, &series_of(draws), varied);
        let has_peers = obstacle.is_none() && !attack.for_all.families.is_empty();
        if has_peers && finding.status == Status::Inconclusive {
            let peers = peers(attacker, suspect, index, draws)?;
            let peers: Vec<&[Point]> = peers.iter().map(Vec::as_slice).collect();
            match judge::among_peers(check, &trial.points, &peers, varied) {
                Status::Holds => {
                    tally.warn(&passing_drift(check, &finding));
                    finding = suspect.findings[index].clone();
                }
                Status::Refuted => finding = shared_failure(finding),
                _ => {}
            }
        }
    }
    if let Some(obstacle) = obstacle.filter(|_| finding.status == Status::Refuted) {
        finding.status = Status::Inconclusive;
        finding.measured = format!(
            "one draw disagrees with the others ({}), and {obstacle}; take the series further",
            finding.measured
        );
    }
    trial.findings[index] = finding;
    Some(trial)
}

fn passing_drift(check: &Check, doubt: &Finding) -> String {
    let (quantity, law) = (&check.quantity, &doubt.law);
    format!("{quantity} {law} two meshes further, but only to a value that other placements have")
}

/// The `doubt` as a refutation, without its advice.
fn shared_failure(doubt: Finding) -> Finding {
    let seen = doubt.measured.split("; ").next().unwrap_or_default();
    let measured = format!("{seen}, and other placements with its parameters fail too");
    Finding { status: Status::Refuted, measured, ..doubt }
}

fn series_of<'a>(draws: &[&'a Trial]) -> Vec<&'a [Point]> {
    draws.iter().map(|trial| &trial.points[..]).collect()
}

/// The series of all placements of `draws`, with the parameters of `suspect`. None if the run is interrupted.
fn peers(
    attacker: &Attacker,
    suspect: &Trial,
    index: usize,
    draws: &[&Trial],
) -> Option<Vec<Vec<Point>>> {
    let run = |draw: &Trial| {
        if attacker.attack.for_all.parameters.is_empty() {
            return Some(draw.clone());
        }
        let drawn = suspect.placement.drawn.clone();
        let placement = Placement { drawn, ..draw.placement.clone() };
        attacker.run(attacker.placer.examined(placement), draw.found_by)
    };
    let trials: Option<Vec<Trial>> =
        attacker.attack.crew.map(draws.to_vec(), run).into_iter().collect();
    let usable = trials?.into_iter().filter(|trial| trial.findings[index].status == Status::Holds);
    Some(usable.map(|trial| trial.points).collect())
}

/// Why the trial cannot be given a second chance. On one mesh it needs none: Γ is cut in one way
/// throughout, so its series is not erratic.
fn obstacle(attacker: &Attacker, trial: &Trial, can_refine: bool) -> Option<String> {
    let (attack, last) = (attacker.attack, trial.cases.last()?);
    if attack.claim.templates().any(|template| template.spec.method.built_in_key().is_none()) {
        return Some("a program runs only at the points that the claim lists".into());
    } else if !can_refine {
        let has_meshes = trial.cases.iter().any(|case| case.h != last.h);
        return has_meshes
            .then(|| "only a series over `cells`, `refine` or `h` can be continued".into());
    }
    let growth = unknowns(last, MORE_MESHES) / unknowns(last, 0);
    let bytes = growth * memory::estimate(last, &attack.claim.quantities);
    let is_too_large =
        unknowns(last, MORE_MESHES) > MOST_UNKNOWNS || attack.lab.budget.refusal(bytes).is_some();
    is_too_large.then(|| "following it two meshes further would cost too much".into())
}
