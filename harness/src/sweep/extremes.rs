//! The series that a theorem is about: at each point, the worst placement or the median one.

use super::stage::Stage;
use super::tally::Tally;
use super::trial::Trial;
use super::{Attack, Refinement, witness};
use crate::judge;
use crate::plan::Vary;
use crate::plan::vary::{FEWEST_MESHES, Kind};
use crate::record::{ClaimRecord, Point, Status, Witness};
use crate::spec::check::Of;

/// The record of a claim with `of`, or over `mesh_distance`.
pub(super) fn run<'a>(attack: &'a Attack<'a>) -> ClaimRecord {
    let mut series = Series { attack, stages: Vec::new(), tally: Tally::default(), caution: None };
    let is_whole = series.climb().and_then(|()| series.shrink()).is_some();
    series.tally.sweep.is_cut_short = !is_whole;
    series.record()
}

/// A method that returns None was interrupted.
struct Series<'a> {
    attack: &'a Attack<'a>,
    stages: Vec<Stage<'a>>,
    tally: Tally,
    /// Why it ends where it does.
    caution: Option<String>,
}

impl<'a> Series<'a> {
    fn climb(&mut self) -> Option<()> {
        match &self.attack.claim.vary {
            Some(vary) if vary.refines_itself() => self.refine(vary),
            Some(vary) if vary.kind == Kind::Auto => self.approach(vary),
            vary => {
                for _ in 0..vary.as_ref().map_or(1, |vary| vary.values.len()) {
                    self.add_stage()?;
                }
                self.even_out()
            }
        }
    }

    /// `cells: auto`.
    fn refine(&mut self, vary: &Vary) -> Option<()> {
        let mut refinement = Refinement::new(self.attack.claim);
        for _ in vary.values.iter() {
            self.add_stage()?;
            self.even_out()?;
            let series = self.series();
            if refinement.is_settled(|check| vec![&series[check][..]]) {
                return Some(());
            }
        }
        self.caution = Some(Refinement::caution(vary));
        Some(())
    }

    /// `mesh_distance: auto`.
    fn approach(&mut self, vary: &Vary) -> Option<()> {
        for _ in vary.values.iter() {
            let (was_refuted, tally) = (self.is_refuted(), self.tally.clone());
            self.add_stage()?;
            // A method that is seen to degenerate ends in a singular matrix, which adds nothing.
            if let Some(error) = self.last_error().filter(|_| was_refuted) {
                self.stages.pop();
                (self.tally, self.caution) =
                    (tally, Some(format!("the series ends early: {error}")));
                break;
            } else if self.is_beyond_doubles() {
                break;
            }
        }
        self.even_out()
    }

    /// Runs the next point.
    fn add_stage(&mut self) -> Option<()> {
        let (index, tally) = (self.stages.len(), &mut self.tally);
        let mut stage = Stage::drawn(self.attack, index, tally)?;
        // What a tour finds is carried from point to point. So it is made only at the ends of the
        // series, and not on the finest mesh.
        let unrefined = self.attack.claim.vary.as_ref().filter(|vary| !vary.sets_the_size());
        if index == 0 || unrefined.is_some_and(|vary| index + 1 == vary.values.len()) {
            stage.tour(tally)?;
        }
        if let Some(before) = self.stages.last() {
            stage.take_over(before, usize::MAX, tally)?;
        }
        stage.search(tally)?;
        stage.pull(self.stages.last(), tally)?;
        self.stages.push(stage);
        self.hand_down();
        Some(())
    }

    /// A placement that keeps a larger δ keeps a smaller one too.
    fn hand_down(&mut self) {
        for later in 1..self.stages.len() {
            let (before, after) = self.stages.split_at_mut(later);
            if after[0].attacker.placer.distance.is_some() {
                after[0].inherit(&before[later - 1]);
            }
        }
    }

    /// Takes the worst cases back to the points before. Else a search that gets better from point to
    /// point would look like a trend.
    fn even_out(&mut self) -> Option<()> {
        for later in (1..self.stages.len()).rev() {
            let (before, after) = self.stages.split_at_mut(later);
            before[later - 1].take_over(&after[0], 1, &mut self.tally)?;
        }
        self.hand_down();
        Some(())
    }

    /// Of each check.
    fn series(&self) -> Vec<Vec<Point>> {
        let point = |check: usize, at: usize| {
            let (stage, before) = (&self.stages[at], self.stages[..at].last());
            let scatter = before.and_then(|before| stage.scatter(check, before));
            Point { scatter, ..stage.point(check) }
        };
        let of_check = |check| (0..self.stages.len()).map(|at| point(check, at)).collect();
        (0..self.attack.claim.checks.len()).map(of_check).collect()
    }

    fn is_refuted(&self) -> bool {
        let claim = self.attack.claim;
        let verdict = |(check, series): (_, &Vec<Point>)| {
            judge::finding(check, series, claim.about.varied.as_deref()).status
        };
        claim.checks.iter().zip(&self.series()).map(verdict).any(|status| status == Status::Refuted)
    }

    /// Why a trial at the last point failed, if one did.
    fn last_error(&self) -> Option<String> {
        let stage = self.stages.last()?;
        let trials = (0..self.attack.claim.checks.len()).filter_map(|index| stage.chosen(index));
        let mut findings = trials.filter_map(Trial::decisive).map(|(_, finding)| finding);
        findings.find(|finding| finding.status == Status::Error).map(|error| error.measured.clone())
    }

    /// Whether the last point has a plain number for no check, so that a smaller δ would add nothing.
    fn is_beyond_doubles(&self) -> bool {
        let is_bound = |(check, series): (_, &Vec<Point>)| {
            let last = series.last().map(|point| judge::value(check, point));
            series.len() > FEWEST_MESHES
                && matches!(last, Some(Ok(value)) if value.single().is_none())
        };
        self.attack.claim.checks.iter().zip(&self.series()).all(is_bound)
    }

    /// Shrinks a placement that misses a bound, at the first point that has one.
    fn shrink(&mut self) -> Option<()> {
        let checks = 0..self.attack.claim.checks.len();
        for stage in &mut self.stages {
            let failure =
                checks.clone().filter_map(|index| stage.chosen(index)).find(|t| t.is_refuted());
            if let Some(failure) = failure {
                let failures = self.tally.shrink(&stage.attacker, failure)?;
                failures.iter().for_each(|failure| stage.offer(failure));
                break;
            }
        }
        self.hand_down();
        Some(())
    }

    /// The placement that decides the check that fares worst, of those that take an extreme.
    fn worst(&self, series: &[Vec<Point>]) -> Option<Witness> {
        let claim = self.attack.claim;
        let searched = claim.checks.iter().enumerate().filter(|(_, c)| c.of != Some(Of::Median));
        let findings = searched.map(|(index, check)| {
            (index, judge::finding(check, &series[index], claim.about.varied.as_deref()))
        });
        let (check, finding) = findings.min_by(|a, b| b.1.severity(&a.1))?;
        let stage = self.stages.get(finding.point)?;
        let mut trial = stage.chosen(check)?.clone();
        trial.points[0] = stage.attacker.with_distance(trial.points[0].clone());
        let witness = witness::at(self.attack, trial, check, 0);
        let series = if claim.vary.is_some() { series[check].clone() } else { Vec::new() };
        Some(Witness { finding, series, ..witness })
    }

    fn record(mut self) -> ClaimRecord {
        let (mut record, series) = (self.attack.claim.empty_record(), self.series());
        record.worst = self.worst(&series);
        record.counterexample =
            self.tally.simplest.take().map(|trial| witness::of(self.attack, trial));
        let mut sweep = self.tally.sweep;
        for (index, check) in record.checks.iter_mut().enumerate() {
            let weakness = self.stages.iter().find_map(|stage| stage.weakness(index));
            weakness.inspect(|weakness| sweep.add_finding(index, weakness));
            self.stages.iter().for_each(|stage| sweep.add_spread(index, &stage.values(index)));
            check.series.clone_from(&series[index]);
        }
        record.points = series.into_iter().next().unwrap_or_default();
        record.about.cautions.extend(self.caution);
        ClaimRecord { sweep: Some(sweep), ..record }
    }
}
