//! The table of methods by properties, like the paper's summary, built from the record.

use serde::Serialize;

use super::page::anchor;
use super::standing::Standing;
use crate::expr::Expr;
use crate::record::{Check, ClaimRecord, Record, Rule, Verdict};

pub(super) const PROPERTIES: [&str; 4] = ["Order", "Conditioning", "Angle", "Robustness"];

/// The entries shown in a cell for each verdict; the others are counted.
const SHOWN: usize = 2;

#[derive(Serialize)]
pub(super) struct Row {
    method: String,
    cells: Vec<Cell>,
}

#[derive(Serialize)]
struct Cell {
    entries: Vec<Entry>,
    more: usize,
}

/// All checks of one method that say the same and fared the same.
#[derive(Serialize)]
struct Entry {
    text: String,
    verdict: Verdict,
    standing: Standing,
    anchor: String,
    count: usize,
}

pub(super) fn rows(record: &Record) -> Vec<Row> {
    let mut rows: Vec<(&str, [Vec<Entry>; 4])> = Vec::new();
    for claim in &record.claims {
        for (check, (column, text)) in
            claim.checks.iter().filter_map(|check| Some((check, classify(claim, check)?)))
        {
            let row =
                rows.iter().position(|row| row.0 == claim.about.method).unwrap_or_else(|| {
                    rows.push((&claim.about.method, Default::default()));
                    rows.len() - 1
                });
            // A check that holds within a failing claim still holds; a whole sweep stands or falls together.
            let verdict = if column == 3 { claim.verdict } else { check.verdict };
            let standing = if verdict == Verdict::Holds && claim.verdict != verdict {
                Standing::Holds
            } else {
                Standing::of(claim)
            };
            let entries = &mut rows[row].1[column];
            match entries.iter_mut().find(|entry| {
                (&entry.text, entry.verdict, entry.standing) == (&text, verdict, standing)
            }) {
                Some(entry) => entry.count += 1,
                None => entries.push(Entry {
                    text,
                    verdict,
                    standing,
                    anchor: anchor(&claim.name),
                    count: 1,
                }),
            }
        }
    }
    rows.into_iter()
        .map(|(method, cells)| Row { method: method.into(), cells: cells.map(cell).into() })
        .collect()
}

fn cell(mut all: Vec<Entry>) -> Cell {
    all.sort_by_key(|entry| (entry.standing, std::cmp::Reverse(entry.count)));
    let (total, mut entries) = (all.len(), Vec::<Entry>::new());
    for entry in all {
        if entries
            .iter()
            .filter(|shown| (shown.standing, shown.verdict) == (entry.standing, entry.verdict))
            .count()
            < SHOWN
        {
            entries.push(entry);
        }
    }
    Cell { more: total - entries.len(), entries }
}

/// The column of a check and its entry there; None if it is about something else, such as a solver.
fn classify(claim: &ClaimRecord, check: &Check) -> Option<(usize, String)> {
    let mentions = |part: &str| check.quantity.names().iter().any(|name| name.contains(part));
    let is_error =
        (mentions("error") || mentions("energy_gap")) && matches!(check.quantity, Expr::Name(_));
    let column = [is_error && check.is_order(), mentions("condition"), mentions("angle")]
        .iter()
        .position(|&fits| fits);
    if claim.sweep.is_some() || claim.about.varied.is_some() && !claim.about.refines() {
        let id = claim.about.group.rsplit("::").next().unwrap_or_default();
        return column.map(|_| (3, id.to_owned()));
    }
    let text = match &check.rule {
        Rule::Order { order, .. } => format!("{} ~ h^{order}", check.subject()),
        _ => check.to_string(),
    };
    Some((column?, text))
}
