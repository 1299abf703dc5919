//! Verdicts, as a pure function of the measurements. Every comparison is written so that NaN fails.

mod advice;
mod axis;
mod band;
mod bounded;
mod check;
mod dissent;
mod draws;
mod fit;
mod measure;
mod order;
mod proof;
mod second;
mod series;
mod sweep;
mod trend;
mod value;
mod warnings;

use advice::Context;
pub(crate) use axis::{Axis, place};
pub(crate) use check::sweep_value;
pub(crate) use dissent::{among_peers, dissenters, of_followed};
pub(crate) use draws::{finding, of_draw, verdict_so_far};
pub(crate) use fit::{slope, spread};
use trend::Assessment;
pub(crate) use value::value;

use crate::record::{self, Check, ClaimRecord, Finding, Point, Record, Status, Verdict};
use crate::spec::check::Of;

/// Sets the verdicts and warnings of `claim`.
pub(crate) fn judge(claim: &mut ClaimRecord) {
    let assessments = (0..claim.checks.len()).map(|index| assess(claim, index));
    let (findings, drifts): (Vec<Finding>, Vec<Option<String>>) =
        assessments.map(|assessment| (assessment.finding, assessment.warning)).unzip();
    for (index, (check, finding)) in claim.checks.iter_mut().zip(&findings).enumerate() {
        let is_measured = check.only_measures() && finding.status == Status::Holds;
        check.verdict = if is_measured { Verdict::Measured } else { finding.status.into() };
        check.measured.clone_from(&finding.measured);
        check.law.clone_from(&finding.law);
        // More points or draws can turn a trend round, but not a placement that has failed.
        let placement = claim.sweep.as_ref().and_then(|sweep| sweep.findings.get(&index));
        let is_one_placement = !check.is_trend() && check.of != Some(Of::Median)
            || placement.is_some_and(|finding| finding.status == Status::Refuted);
        let is_final = finding.status == Status::Error
            || finding.status == Status::Refuted && is_one_placement;
        if claim.unfinished && !is_final {
            check.verdict = Verdict::Inconclusive;
        }
    }
    if let Some((index, _)) = worst_of(&findings) {
        claim.verdict = worst_verdict(&claim.checks);
        claim.reason = reason(claim, index);
        claim.warnings = warnings::of(claim, &drifts);
    } else if is_fixed_core(claim) {
        claim.warnings = vec!["the record has no checks, so its verdict is taken on trust".into()];
    } else {
        (claim.verdict, claim.passed) = (Verdict::Inconclusive, false);
        claim.reason = "the record has no checks; run the claim again".into();
        return;
    }
    let surprise = surprise(&claim.checks).filter(|_| !claim.unfinished);
    claim.passed =
        !claim.unfinished && claim.verdict == claim.about.outcome.into() && surprise.is_none();
    if let Some(surprise) = surprise {
        claim.reason = format!("{surprise}; {}", claim.reason);
    }
    if let Some(sweep) = &mut claim.sweep {
        sweep.meaning = sweep::meaning(sweep, &claim.checks, claim.verdict);
    }
}

/// Whether it has just the fields that every record must have. Other programs may write those.
fn is_fixed_core(claim: &ClaimRecord) -> bool {
    claim.about.group.is_empty() && claim.sweep.is_none() && !claim.points.is_empty()
}

/// The series that a check is judged on: its own under `of`, or else one for each draw.
fn series_of<'a>(claim: &'a ClaimRecord, check: &'a Check) -> Vec<&'a [Point]> {
    match &claim.sweep {
        _ if !check.series.is_empty() => vec![&check.series],
        Some(_) => claim.points.chunk_by(|a, b| a.draw == b.draw).collect(),
        None => vec![&claim.points],
    }
}

/// The worse of what the series show, and of what single placements of a sweep did.
fn assess(claim: &ClaimRecord, index: usize) -> Assessment {
    let check = &claim.checks[index];
    let context = Context::of(&claim.about, claim.sweep.is_some());
    let series = series_of(claim, check);
    let placements = claim.sweep.as_ref().map(|sweep| sweep::finding(sweep, index));
    let plain = |finding| Assessment { finding, ..Assessment::default() };
    let mut assessment = match &placements {
        _ if check.is_trend() => draws::together(check, &series, context),
        _ if check.only_measures() => plain(measure::finding(claim, check, &series)),
        Some(placements) if check.series.is_empty() => plain(placements.clone()),
        _ => plain(finding(check, series[0], context.varied)),
    };
    let own = assessment.finding.status.max(Status::Skipped);
    if let Some(worse) = placements.filter(|placements| placements.status > own) {
        assessment = plain(worse);
    }
    if claim.about.needs_proof || claim.proof.is_some() {
        assessment.finding = proof::finding(claim, check, assessment.finding);
    }
    assessment
}

/// The records as one, judged afresh. A claim whose verdict changes says so in a warning.
pub(crate) fn afresh(mut records: Vec<(String, Record)>) -> Result<Record, String> {
    for claim in records.iter_mut().flat_map(|(_, record)| &mut record.claims) {
        let recorded = claim.earlier_verdict.unwrap_or(claim.verdict);
        sweep::review(claim);
        judge(claim);
        claim.earlier_verdict = Some(recorded).filter(|&recorded| recorded != claim.verdict);
    }
    let mut record = record::merge(records)?;
    record.claims.iter_mut().for_each(judge);
    Ok(record)
}

/// The first of the worst findings, with its index.
pub(crate) fn worst_of(findings: &[Finding]) -> Option<(usize, &Finding)> {
    findings.iter().enumerate().min_by(|a, b| b.1.severity(a.1))
}

fn worst_verdict(checks: &[Check]) -> Verdict {
    let has = |verdict: &Verdict| checks.iter().any(|check| check.verdict == *verdict);
    [Verdict::Error, Verdict::Refuted, Verdict::Inconclusive, Verdict::Holds]
        .into_iter()
        .find(has)
        .unwrap_or(Verdict::Measured)
}

/// The check that decides; with it every other that is refuted, or all if all hold.
fn reason(claim: &ClaimRecord, worst: usize) -> String {
    if claim.unfinished && claim.verdict == Verdict::Inconclusive {
        return "not all of it was run".into();
    }
    let mut named: Vec<(usize, &Check)> = claim.checks.iter().enumerate().collect();
    if !matches!(claim.verdict, Verdict::Holds | Verdict::Measured) {
        named.retain(|(_, check)| check.verdict == claim.verdict);
        named.sort_by_key(|&(index, _)| index != worst);
    }
    if matches!(claim.verdict, Verdict::Inconclusive | Verdict::Error) {
        named.truncate(1);
    }
    let fails = if claim.verdict == Verdict::Refuted { " fails" } else { "" };
    let parts = named.iter().map(|(_, check)| format!("{check}{fails}: {}", check.measured));
    parts.collect::<Vec<_>>().join("; ")
}

/// Once an entry of `expect` names its own outcome, each must get its own, or else hold.
fn surprise(checks: &[Check]) -> Option<String> {
    checks.iter().find(|check| check.outcome.is_some())?;
    checks.chunk_by(|_, next| next.continues).find_map(|entry| {
        let by_default = if entry[0].only_measures() { Verdict::Measured } else { Verdict::Holds };
        let (verdict, expected) =
            (worst_verdict(entry), entry[0].outcome.map_or(by_default, Verdict::from));
        let check = entry.iter().find(|check| check.verdict == verdict)?;
        (verdict != expected)
            .then(|| format!("{check} should get `{expected}`, and got `{verdict}`"))
    })
}

#[cfg(test)]
mod rates;
#[cfg(test)]
mod tests;
