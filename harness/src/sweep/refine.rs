//! `vary: {cells: auto}`: refining until two meshes running give the same verdict.

use std::sync::Mutex;

use super::block::{TOGETHER, blocks};
use super::trial::Attacker;
use super::{Attack, locked};
use crate::judge;
use crate::plan::vary::{FEWEST_MESHES, Kind};
use crate::plan::{Claim, Vary};
use crate::record::{Check, ClaimRecord, Point, Rule, Status};
use crate::text::show;

/// The verdicts of a series that is being refined.
pub(crate) struct Refinement<'a> {
    claim: &'a Claim,
    /// Of each check, on the meshes before the last.
    before: Vec<Status>,
}

impl<'a> Refinement<'a> {
    pub fn new(claim: &'a Claim) -> Self {
        Self { claim, before: Vec::new() }
    }

    /// Whether a finer mesh is needless. Call it after each mesh with the series of each check, or
    /// with several, which are judged together.
    pub fn is_settled<'p>(&mut self, series_of: impl Fn(usize) -> Vec<&'p [Point]>) -> bool {
        let (checks, varied) = (&self.claim.checks, self.claim.about.varied.as_deref());
        let status = |(index, check): (usize, &Check)| {
            let series = series_of(index);
            let each = series.iter().map(|points| judge::of_draw(check, points, varied).status);
            let of_each = each.filter(|&status| status != Status::Skipped).max();
            match of_each.unwrap_or(Status::Inconclusive) {
                Status::Error => Status::Error,
                _ if series.iter().all(|points| points.len() < FEWEST_MESHES) => {
                    Status::Inconclusive
                }
                _ if matches!(check.rule, Rule::Measure) => Status::Holds,
                Status::Holds if check.is_trend() => judge::verdict_so_far(check, &series, varied),
                status => status,
            }
        };
        let now: Vec<Status> = checks.iter().enumerate().map(status).collect();
        let before = std::mem::replace(&mut self.before, now.clone());
        let is_twice =
            |index: usize, status| now[index] == status && before.get(index) == Some(&status);
        let is_decided = |index| is_twice(index, Status::Holds) || is_twice(index, Status::Refuted);
        // One refuted check settles the claim, unless each check must get a verdict of its own.
        let is_refuted = (0..now.len()).any(|index| is_twice(index, Status::Refuted))
            && checks.iter().all(|check| check.outcome.is_none());
        now.contains(&Status::Error) || is_refuted || (0..now.len()).all(is_decided)
    }

    /// What to say if the meshes of `vary` run out first.
    pub fn caution(vary: &Vary) -> String {
        let last = vary.values.len() - 1;
        let further = vary.continued(vary.number(last).into_iter().collect(), 2);
        let [from, last, up_to] =
            [vary.number(last.saturating_sub(2)), vary.number(last), further.number(2)]
                .map(|number| number.map_or(String::new(), show));
        let (name, limit) = (&vary.name, if vary.kind == Kind::Auto { "budget" } else { "limit" });
        format!(
            "refinement reached its {limit} at {name} = {last} before two meshes running gave one \
             verdict; `vary: {{{name}: {{from: {from}, up_to: {up_to}}}}}` goes further"
        )
    }
}

/// Finds the meshes with the first draws, and then runs the sweep on them.
pub(super) fn run(attack: &Attack, whole: &Mutex<ClaimRecord>) {
    let Some(vary) = &attack.claim.vary else { return };
    let mut refinement = Refinement::new(attack.claim);
    let is_enough = |&meshes: &usize| {
        let attacker = Attacker::along(attack, Some(vary.part(0..meshes)));
        let draws = attacker.draws(0..attack.for_all.cases.min(TOGETHER));
        let measured = draws.iter().filter(|trial| !trial.points.is_empty());
        let series: Vec<&[Point]> = measured.map(|trial| &trial.points[..]).collect();
        series.is_empty() || refinement.is_settled(|_| series.clone())
    };
    let enough = (FEWEST_MESHES..=vary.values.len()).find(is_enough);
    let series = vary.part(0..enough.unwrap_or(vary.values.len()));
    for draws in blocks(attack.for_all) {
        attack.run_block(draws, Some(series.clone()), whole);
    }
    if enough.is_none() {
        locked(whole).about.cautions.push(Refinement::caution(vary));
    }
}
