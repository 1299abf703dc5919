//! The ways in which a claim can ask less than it did, and still pass.

use std::collections::BTreeSet;
use std::mem::discriminant;

use super::labels::Label;
use super::series;
use crate::record::{Check, ClaimRecord, Point, Rule, Verdict};
use crate::spec::check::Outcome;
use crate::spec::flow;
use crate::text::counted;

pub(super) fn weakenings(old: &ClaimRecord, new: &ClaimRecord) -> Vec<String> {
    let (before, after) = (&old.about, &new.about);
    let is_slow = |claim: &ClaimRecord| claim.about.tags.iter().any(|tag| tag == "slow");
    let [was, is] = [before.outcome, after.outcome].map(Verdict::from);
    let keys = [
        (is_slow(new) && !is_slow(old), "it is tagged `slow` now".into()),
        (after.advisory && !before.advisory, "it has `gate: false` now".into()),
        (was != is, format!("its outcome changed from {was} to {is}")),
        (before.needs_proof && !after.needs_proof, "it no longer asks for a proof".into()),
    ];
    let mut found: Vec<String> = keys.into_iter().filter(|key| key.0).map(|key| key.1).collect();
    found.extend(old.checks.iter().filter_map(|check| weakened_check(check, new)));
    for (name, range) in &before.ranges {
        match after.ranges.get(name) {
            Some(now) if now == range => {}
            Some(now) => found.push(format!("the range of {name} changed from {range} to {now}")),
            None => found.push(format!("{name} no longer ranges over {range}")),
        }
    }
    match (&old.sweep, &new.sweep) {
        _ if after.needs_proof => {}
        (Some(old), Some(new)) => {
            let fewer = format!("fewer draws: {} → {}", old.cases, new.cases);
            found.extend((new.cases < old.cases).then_some(fewer));
            found.extend((old.probes > 0 && new.probes == 0).then(|| "no search".into()));
            let is_narrowed = new.is_resolved_only && !old.is_resolved_only;
            found.extend(is_narrowed.then(|| "only resolved placements are drawn now".into()));
            let gone = old.families.keys().filter(|family| !new.families.contains_key(*family));
            found.extend(gone.map(|family| format!("the family {family} is no longer drawn")));
        }
        (Some(_), None) => found.push("it no longer has `for_all`".into()),
        (None, _) => {}
    }
    // A series that the runner chooses ends when it is decided, so only its limits can ask less.
    match (before.auto.as_str(), after.auto.as_str()) {
        _ if new.unfinished || after.needs_proof => {}
        (_, "auto") => {}
        ("", _) | (_, "") => found.extend(lost_points(old, new)),
        (was, is) if !is_widened(old, new) => {
            found.push(format!("its limits of refinement changed from `{was}` to `{is}`"))
        }
        _ => {}
    }
    found
}

/// Whether the new limits of refinement enclose the old. Plain `auto` records none, so the meshes
/// that it ran stand for them.
fn is_widened(old: &ClaimRecord, new: &ClaimRecord) -> bool {
    let limits = |claim: &ClaimRecord| match claim.about.auto.split_once(" to ") {
        Some((from, up_to)) => Some([from.parse::<f64>().ok()?, up_to.parse().ok()?]),
        None => {
            let name = claim.about.varied.as_deref()?;
            let meshes = || claim.points.iter().filter_map(|point| point.parameter(name));
            Some([meshes().reduce(f64::min)?, meshes().reduce(f64::max)?])
        }
    };
    let Some(([was_from, was_up_to], [from, up_to])) = limits(old).zip(limits(new)) else {
        return false;
    };
    from <= was_from && up_to >= was_up_to
}

fn lost_points(old: &ClaimRecord, new: &ClaimRecord) -> Option<String> {
    let name = old.about.varied.as_deref().unwrap_or("cells");
    // The draws of a sweep may each have their own mesh.
    if old.sweep.is_some() && old.about.varied.is_none() || new.about.ranges.contains_key(name) {
        return None;
    }
    let kept: BTreeSet<String> = new.points.iter().filter_map(|point| point.shown(name)).collect();
    let first_series = series::first(old);
    let lost = first_series.iter().filter_map(|point| point.shown(name));
    let lost: Vec<String> = lost.filter(|value| !kept.contains(value)).collect();
    let named = lost.iter().take(8).cloned().collect::<Vec<_>>().join(", ");
    (!lost.is_empty())
        .then(|| format!("it lost {}: {name} = {named}", counted(lost.len(), "point")))
}

fn weakened_check(old: &Check, claim: &ClaimRecord) -> Option<String> {
    let kind = |check: &Check| match check.rule {
        Rule::Bounded(side) => Err(Some(side)),
        Rule::Measure => Err(None),
        _ => Ok(check.is_order()),
    };
    // A check that only measures asks nothing.
    if old.only_measures() {
        return None;
    }
    // An extreme and a median are different subjects, so the one does not stand in for the other.
    let subject = |check: &Check| Label::of_check(check).typed;
    let is_alike = |new: &&Check| {
        (subject(new), &new.against, kind(new)) == (subject(old), &old.against, kind(old))
    };
    let alike: Vec<&Check> = claim.checks.iter().filter(is_alike).collect();
    let no_point = [Point::default()];
    let points = if claim.points.is_empty() { &no_point[..] } else { &claim.points };
    let is_one_series = |a: &Point, b: &Point| a.draw == b.draw || !series::has_draws(claim);
    let series = || points.chunk_by(is_one_series).flat_map(|series| series.iter().enumerate());
    // Where a failure is expected, it is the stricter bound that asks less.
    let must_fail = old.outcome.unwrap_or(claim.about.outcome) != Outcome::Holds;
    let is_implied = series().all(|(index, point)| {
        let was = old.rule.band(point, index);
        let bands = || alike.iter().map(|new| new.rule.band(point, index));
        match must_fail {
            true => bands().any(|is| is.low <= was.low && is.high >= was.high),
            false => bands().any(|is| is.low >= was.low) && bands().any(|is| is.high <= was.high),
        }
    });
    let same = alike.iter().find(|new| flow(&new.rule) == flow(&old.rule));
    let outcome = |check: &Check| check.outcome.map_or("none".into(), |outcome| flow(&outcome));
    let fit_last = |check: &Check| match check.rule {
        Rule::Order { fit_last, .. } | Rule::OrderAtLeast { fit_last, .. } => fit_last,
        _ => 0,
    };
    let same_rule = |new: &&&Check| discriminant(&new.rule) == discriminant(&old.rule);
    let Some(new) = same.or(alike.iter().find(same_rule)).or(alike.first()) else {
        return Some(format!("the check `{old}` is gone"));
    };
    if same.is_none() && !is_implied {
        Some(format!("`{old}` became `{new}`"))
    } else if new.outcome != old.outcome && old.outcome.is_some() {
        Some(format!("the outcome of `{old}` changed from {} to {}", outcome(old), outcome(new)))
    } else if fit_last(new) < fit_last(old) {
        Some(format!("`{old}` is fitted on {} points, not {}", fit_last(new), fit_last(old)))
    } else {
        None
    }
}
