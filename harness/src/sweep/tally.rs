//! What a block keeps of its trials.

use std::collections::{BTreeMap, BTreeSet};

use super::search;
use super::trial::{Attacker, Trial};
use crate::judge;
use crate::plan::Claim;
use crate::record::{Distribution, Finding, Status, Sweep};

/// The most reasons for skipping, and the most warnings, that a block tells apart.
const MOST_REASONS: usize = 20;

#[derive(Clone, Default)]
pub(super) struct Tally {
    pub sweep: Sweep,
    /// The worst of all trials that were not skipped.
    pub worst: Option<Trial>,
    /// A counterexample, shrunk unless the run was interrupted.
    pub simplest: Option<Trial>,
}

impl Tally {
    /// Takes the findings of any trial into account.
    pub fn consider(&mut self, trial: &Trial) {
        for (check, finding) in trial.judged() {
            self.sweep.add_finding(check, finding);
        }
        self.keep_if_worst(trial);
    }

    fn keep_if_worst(&mut self, trial: &Trial) {
        let known = self.worst.as_ref().and_then(Trial::decisive);
        let is_worse = |(_, own): (usize, &Finding)| {
            known.is_none_or(|(_, worst)| own.severity(worst).is_gt())
        };
        if trial.decisive().is_some_and(is_worse) {
            self.worst = Some(trial.clone());
        }
    }

    /// The same for a placement that was aimed.
    pub fn consider_probe(&mut self, trial: &Trial) {
        self.sweep.probes += 1;
        self.consider(trial);
    }

    /// Shows a trial that refutes a trend, or stands for the draws that do so together.
    pub fn show_as_counterexample(&mut self, trial: Trial) {
        self.keep_if_worst(&trial);
        self.simplest.get_or_insert(trial);
    }

    /// Makes `failure` the counterexample, and then a simpler one. Returns the failures on the way;
    /// None if the run is interrupted.
    pub fn shrink(&mut self, attacker: &Attacker, failure: &Trial) -> Option<Vec<Trial>> {
        self.simplest = Some(failure.clone());
        let shrunk = search::shrink(attacker, failure, attacker.attack.for_all.search)?;
        shrunk.failures.iter().for_each(|failure| self.consider(failure));
        self.sweep.probes += shrunk.probes;
        self.simplest = shrunk.failures.last().cloned();
        Some(shrunk.failures)
    }

    /// Counts a warning of one draw.
    pub fn warn(&mut self, text: &str) {
        count_text(&mut self.sweep.warnings, text, "other warnings");
    }

    /// Also counts a random draw in the statistics.
    pub fn count(&mut self, claim: &Claim, trial: &Trial) {
        self.consider(trial);
        let sweep = &mut self.sweep;
        sweep.draws += 1;
        if let Some((_, worst)) = judge::worst_of(&trial.findings) {
            *sweep
                .families
                .entry(trial.family_name())
                .or_default()
                .entry(worst.status)
                .or_default() += 1;
            if worst.status == Status::Skipped {
                count_text(&mut sweep.skips, &worst.measured, "other reasons");
            }
        }
        let readings = trial
            .points
            .iter()
            .flat_map(|point| point.relative_to.values().chain([&point.readings]));
        for warning in readings.clone().flat_map(|all| &all.warnings).collect::<BTreeSet<_>>() {
            count_text(&mut sweep.warnings, warning, "other warnings");
        }
        for note in readings.flat_map(|all| &all.notes).collect::<BTreeSet<_>>() {
            count_text(&mut sweep.notes, note, "other notes");
        }
        for (index, finding) in trial.judged() {
            let (check, Some(point)) = (&claim.checks[index], trial.points.get(finding.point))
            else {
                continue;
            };
            let plotted = judge::sweep_value(
                check,
                &trial.points,
                finding.point,
                claim.about.varied.as_deref(),
            );
            if let Some((&distance, value)) =
                point.readings.values.get("mesh_distance").zip(plotted)
            {
                sweep.add_to_envelope(index, [finding.margin, distance, value]);
            }
        }
        for readings in trial.points.iter().map(|point| &point.readings) {
            for (name, &value) in &readings.values {
                let one = Distribution::of(value, readings.bounds.contains_key(name));
                sweep.distributions.entry(name.clone()).or_default().absorb(one);
            }
        }
    }
}

/// Counts `text`, under `others` once enough texts are told apart.
fn count_text(counts: &mut BTreeMap<String, u64>, text: &str, others: &str) {
    let is_told_apart = counts.len() < MOST_REASONS || counts.contains_key(text);
    *counts.entry(if is_told_apart { text } else { others }.to_owned()).or_default() += 1;
}
