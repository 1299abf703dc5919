//! Verdicts, as a pure function of the measurements. Every comparison is written so that NaN fails.

mod check;
pub(crate) mod order;

pub(crate) use check::{abscissa, finding, sweep_value, value};

use crate::record::{ClaimRecord, Finding, Status, Sweep, Verdict};
use crate::text::show;

/// A sweep that skips more than this share of its draws shows too little.
const MOST_SKIPPED: f64 = 0.2;

/// Sets the verdicts of `claim` and of its checks. A record without checks keeps its verdict.
pub(crate) fn judge(claim: &mut ClaimRecord) {
    let findings: Vec<Finding> = match &claim.sweep {
        Some(sweep) => (0..claim.checks.len()).map(|check| sweep_finding(sweep, check)).collect(),
        None => {
            let judged = claim
                .checks
                .iter()
                .map(|check| finding(check, &claim.points, claim.about.varied.as_deref()));
            judged.collect()
        }
    };
    for (check, finding) in claim.checks.iter_mut().zip(&findings) {
        check.verdict = finding.status.into();
        check.measured.clone_from(&finding.measured);
        if claim.unfinished && finding.status < Status::Refuted {
            check.verdict = Verdict::Inconclusive;
        }
    }
    if let Some((index, worst)) = worst_of(&findings) {
        claim.verdict = claim.checks[index].verdict;
        claim.reason = match worst.status {
            status if claim.unfinished && status < Status::Refuted => {
                "not all of it was run".into()
            }
            Status::Holds => claim
                .checks
                .iter()
                .map(|check| format!("{check}: {}", check.measured))
                .collect::<Vec<_>>()
                .join("; "),
            Status::Refuted => format!("{} fails: {}", claim.checks[index], worst.measured),
            _ => format!("{}: {}", claim.checks[index], worst.measured),
        };
    }
    claim.passed = !claim.unfinished && claim.verdict == claim.about.outcome.into();
    if let Some(sweep) = &mut claim.sweep {
        sweep.meaning = meaning(sweep, claim.verdict);
    }
}

/// The first of the worst findings, with its index.
pub(crate) fn worst_of(findings: &[Finding]) -> Option<(usize, &Finding)> {
    findings.iter().enumerate().min_by(|a, b| b.1.severity(a.1))
}

fn sweep_finding(sweep: &Sweep, check: usize) -> Finding {
    let worst = sweep.findings.get(&check);
    if let Some(finding) = worst.filter(|finding| finding.status != Status::Holds) {
        return finding.clone();
    }
    let skipped = sweep.count(Status::Skipped);
    let reason =
        || sweep.skips.iter().max_by_key(|skip| skip.1).map_or("none was made", |skip| skip.0);
    let is_blind = |counts: &&std::collections::BTreeMap<Status, u64>| {
        counts.keys().all(|&status| status == Status::Skipped)
    };
    let blind_family = sweep.families.iter().find(|(_, counts)| is_blind(counts));
    let measured = match (worst, blind_family) {
        (Some(finding), None) if skipped as f64 <= MOST_SKIPPED * sweep.draws as f64 => {
            return Finding {
                measured: format!("at worst {}", finding.measured),
                ..finding.clone()
            };
        }
        (Some(_), Some((family, counts))) if counts.is_empty() => {
            format!("the family {family} got no draw; raise `cases`")
        }
        (Some(_), Some((family, _))) => format!("every draw of {family} was skipped: {}", reason()),
        _ => format!("{skipped} of {} draws were skipped: {}", sweep.draws, reason()),
    };
    Finding { status: Status::Inconclusive, measured, ..Finding::default() }
}

/// After n clean draws, failure rates above 1 − 0.05^(1/n), about 3/n, are ruled out at 95 %.
fn meaning(sweep: &Sweep, verdict: Verdict) -> String {
    let clean = sweep.count(Status::Holds);
    match verdict {
        Verdict::Holds => format!(
            "{clean} clean draws put the chance that one more draw from these families fails below {} %, at 95 % \
             confidence. They prove nothing for all placements, nor for other meshes or parameters.",
            show((1000.0 * (1.0 - 0.05_f64.powf(1.0 / clean as f64)) * 1e3).ceil() / 1e4),
        ),
        Verdict::Refuted => format!(
            "{} of {} draws failed. The families seek out hard placements, so this is not a failure rate in practice; \
             one counterexample is enough.",
            sweep.count(Status::Refuted),
            sweep.draws,
        ),
        _ => "These draws do not settle the claim.".into(),
    }
}

#[cfg(test)]
mod tests;
