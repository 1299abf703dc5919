//! The table of methods by properties, like the paper's summary, built from the record.

use serde::Serialize;

use super::page::anchor;
use super::standing::Standing;
use crate::expr::Expr;
use crate::record::{Check, ClaimRecord, Record, Rule, Verdict};

pub(super) const PROPERTIES: [&str; 4] = ["Order", "Conditioning", "Angle", "Robustness"];

const ROBUSTNESS: usize = 3;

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
    /// Where it is claimed: the spec files, or under robustness the claims.
    places: Vec<String>,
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
            // A check that holds within a failing claim still holds.
            let verdict = check.verdict;
            let standing = if verdict == Verdict::Holds && claim.verdict != verdict {
                Standing::Holds
            } else {
                Standing::of(claim)
            };
            let entries = &mut rows[row].1[column];
            let is_same = |entry: &Entry| {
                (&entry.text, entry.verdict, entry.standing) == (&text, verdict, standing)
            };
            let index = entries.iter().position(is_same).unwrap_or_else(|| {
                entries.push(Entry {
                    text,
                    verdict,
                    standing,
                    anchor: anchor(&claim.name),
                    places: Vec::new(),
                });
                entries.len() - 1
            });
            let place =
                claim.name.split("::").nth(usize::from(column == ROBUSTNESS)).unwrap_or_default();
            if !entries[index].places.iter().any(|known| known == place) {
                entries[index].places.push(place.to_owned());
            }
        }
    }
    rows.into_iter()
        .map(|(method, cells)| Row { method: method.into(), cells: cells.map(cell).into() })
        .collect()
}

fn cell(mut all: Vec<Entry>) -> Cell {
    all.sort_by_key(|entry| (entry.standing, std::cmp::Reverse(entry.places.len())));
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
    let is_about_placement =
        claim.sweep.is_some() || claim.about.varied.is_some() && !claim.about.refines();
    let base = claim.about.varied.as_deref().filter(|_| !claim.about.refines()).unwrap_or("h");
    let text = match &check.rule {
        Rule::Order { order, .. } => format!("{} ~ {base}^{order}", check.subject()),
        _ => check.to_string(),
    };
    column.map(|column| (if is_about_placement { ROBUSTNESS } else { column }, text))
}
