//! The summary on the terminal.

use super::standing::{Standing, headline, tally, verdict_in_words};
use crate::record::{ClaimRecord, Record};
use crate::spec::flow;
use crate::text::printable;

/// One line a claim, the failures last with their reasons, and the tally.
pub(crate) fn summary(record: &Record) -> String {
    let width =
        record.claims.iter().map(|claim| claim.name.chars().count()).max().unwrap_or(0).min(70);
    let (failed, others): (Vec<_>, Vec<_>) =
        record.claims.iter().partition(|claim| Standing::of(claim) == Standing::Failed);
    let mut lines = Vec::new();
    for claim in others.into_iter().chain(failed) {
        let standing = Standing::of(claim);
        let word = match standing {
            Standing::Failed => "\nFAIL",
            Standing::Unfinished => "part",
            Standing::Advisory => "note",
            Standing::Holds | Standing::Expected => "ok  ",
        };
        lines.push(format!("{word} {:width$}  {}", claim.name, verdict_in_words(claim)));
        if matches!(standing, Standing::Failed | Standing::Advisory) {
            lines.extend(explanation(claim).lines().map(|line| format!("  {line}")));
        }
    }
    let counts: Vec<String> =
        tally(record).iter().map(|(_, count, words)| format!("{count} {words}")).collect();
    lines.push(format!(
        "\n{} ({}) in {:.1} s",
        headline(record),
        counts.join(", "),
        record.provenance.seconds
    ));
    printable(&lines.join("\n"))
}

/// Why the claim has its verdict, and what to run next.
pub(crate) fn explanation(claim: &ClaimRecord) -> String {
    let mut lines = vec![claim.reason.clone()];
    let mut notes: Vec<&String> = claim
        .points
        .iter()
        .filter(|_| claim.sweep.is_none())
        .flat_map(|point| &point.readings.notes)
        .collect();
    notes.dedup();
    lines.extend(
        notes
            .into_iter()
            .filter(|note| !claim.reason.contains(*note))
            .take(3)
            .map(|note| format!("note: {note}")),
    );
    lines.extend(
        claim.worst.iter().map(|worst| format!("worst: {}", flow(&worst.point.parameters))),
    );
    if let Some(simplest) = &claim.counterexample {
        lines.push(format!(
            "simplest: {} gives {}",
            flow(&simplest.point.parameters),
            simplest.finding.measured
        ));
    }
    let witness = claim.counterexample.as_ref().or(claim.worst.as_ref());
    lines.extend(
        witness
            .filter(|witness| !witness.command.is_empty())
            .map(|witness| format!("solve: {}", witness.command)),
    );
    lines.push(format!("rerun: {}", claim.about.rerun));
    printable(&lines.join("\n"))
}
