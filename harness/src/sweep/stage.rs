//! One point of a series under `of`: its draws, and the search for its worst placements.
//!
//! A method that returns None was interrupted.

use std::collections::{BTreeMap, BTreeSet};

use super::block::pieces;
use super::tally::Tally;
use super::trial::{Attacker, Badness, Trial};
use super::{Attack, pull, search};
use crate::expr::Expr;
use crate::judge;
use crate::plan::Draw;
use crate::record::{Bound, Check, Finding, Point, Scatter, Status};
use crate::spec::check::Of;
use crate::text::counted;

/// The draws that are held in memory at once.
const BATCH: u64 = 256;
/// The worst placements of this many families are searched from, since the second may end the worse.
const STARTS: usize = 2;
/// A draw is at δ if its nearest node is within this many times δ.
const AT_THE_DISTANCE: f64 = 2.0;
/// One in this many draws must be usable, and at δ if there is one.
const RAREST_USABLE: u64 = 10;
/// The standard error of a median over that of a mean, for normal noise: √(π/2).
const MEDIAN_ERROR: f64 = 1.2533;

pub(super) struct Stage<'a> {
    pub attacker: Attacker<'a>,
    /// One for each check.
    standings: Vec<Standing>,
    /// Why the last skipped draw was skipped, as a point.
    skipped: Option<(Point, String)>,
}

/// What the trials at one point show of one check.
#[derive(Clone, Default)]
struct Standing {
    /// The worst trial of each family.
    leaders: BTreeMap<String, (Badness, Trial)>,
    /// The value and the number of each usable draw.
    values: Vec<(f64, u64)>,
    /// How many of those are at δ.
    at_distance: u64,
    /// The draw with the median value.
    median: Option<Trial>,
    /// The worst of the trials that gave only a bound, and so may be worse than any other.
    unresolved: Option<(Badness, Trial)>,
    /// A trial that failed outright, or else one that is unstable. It is worse than any value.
    failure: Option<Trial>,
}

impl<'a> Stage<'a> {
    /// Makes the draws at point `index` of the series.
    pub fn drawn(attack: &'a Attack<'a>, index: usize, tally: &mut Tally) -> Option<Self> {
        let standings = vec![Standing::default(); attack.claim.checks.len()];
        let mut stage = Self { attacker: Attacker::at(attack, index), standings, skipped: None };
        for saved in attack.saved {
            let trial = stage.attacker.replay(saved)?;
            tally.sweep.replayed += u64::from(index == 0);
            tally.consider(&trial);
            stage.offer(&trial);
        }
        for indices in pieces(0..attack.for_all.cases, BATCH) {
            let trials = stage.attacker.draws(indices.clone());
            for (index, trial) in indices.clone().zip(&trials) {
                tally.count(attack.claim, trial);
                stage.count(index, trial);
                stage.offer(trial);
            }
            (trials.len() as u64 == indices.end - indices.start).then_some(())?;
        }
        for (check, standing) in attack.claim.checks.iter().zip(&mut stage.standings) {
            standing.values.sort_by(|a, b| a.0.total_cmp(&b.0));
            if check.of == Some(Of::Median) && !standing.values.is_empty() {
                let (_, middle) = standing.values[(standing.values.len() - 1) / 2];
                standing.median = Some(stage.attacker.draw(middle)?);
            }
        }
        Some(stage)
    }

    fn checks(&self) -> &'a [Check] {
        &self.attacker.attack.claim.checks
    }

    /// The checks that take an extreme. A median takes the draws alone.
    fn searched(&self) -> impl Iterator<Item = usize> + use<'a> {
        let checks = self.checks().iter().enumerate();
        checks.filter(|(_, check)| check.of != Some(Of::Median)).map(|(index, _)| index)
    }

    fn count(&mut self, index: u64, trial: &Trial) {
        let Some(point) = trial.points.first() else { return };
        let reach = self.attacker.placer.distance.map(|distance| AT_THE_DISTANCE * distance);
        let is_at_distance =
            reach.is_none_or(|reach| trial.placement.distance.is_some_and(|d| d <= reach));
        for (check, standing) in self.checks().iter().zip(&mut self.standings) {
            match judge::value(check, point) {
                Ok(value) => {
                    standing.values.push((value.representative(), index));
                    standing.at_distance += u64::from(is_at_distance);
                }
                Err((Status::Skipped, reason)) => self.skipped = Some((point.clone(), reason)),
                Err(_) => {}
            }
        }
    }

    /// Keeps the trial wherever it is the worst of its family.
    pub fn offer(&mut self, trial: &Trial) {
        for (index, check) in self.checks().iter().enumerate() {
            let standing = &mut self.standings[index];
            let status = |trial: &Trial| trial.findings[index].status;
            let lacks_a_value =
                trial.points.first().is_some_and(|at| judge::value(check, at).is_err());
            if lacks_a_value
                && status(trial) > standing.failure.as_ref().map_or(Status::Inconclusive, status)
            {
                standing.failure = Some(trial.clone());
            }
            let Some(badness) = self.attacker.badness(index, trial) else { continue };
            let family = trial.family_name();
            if standing.leaders.get(&family).is_none_or(|(known, _)| badness > *known) {
                standing.leaders.insert(family, (badness, trial.clone()));
            }
            if is_open_ended(check, trial)
                && standing.unresolved.as_ref().is_none_or(|(known, _)| badness > *known)
            {
                standing.unresolved = Some((badness, trial.clone()));
            }
        }
    }

    /// The worst trial of each family for check `index`, the worst of all first.
    fn leaders(&self, index: usize) -> Vec<&Trial> {
        let mut leaders: Vec<_> = self.standings[index].leaders.values().collect();
        leaders.sort_by(|(a, _), (b, _)| b.0.cmp(&a.0).then(b.1.total_cmp(&a.1)));
        leaders.into_iter().map(|(_, trial)| trial).collect()
    }

    fn visit(&mut self, draws: Vec<Draw>, budget: u64, tally: &mut Tally) -> Option<()> {
        let probes = search::visit(&self.attacker, draws, budget)?;
        self.take_in(probes, tally);
        Some(())
    }

    fn take_in(&mut self, probes: Vec<Trial>, tally: &mut Tally) {
        for probe in probes {
            tally.consider_probe(&probe);
            self.offer(&probe);
        }
    }

    /// Goes through the degenerate cuts, with as many probes as four blocks of a plain sweep have.
    pub fn tour(&mut self, tally: &mut Tally) -> Option<()> {
        let mut leaders = self.searched().flat_map(|index| self.leaders(index));
        let worst = leaders.find_map(|trial| trial.placement.draw.as_ref());
        let stops = worst.map_or(Vec::new(), |worst| self.attacker.placer.tour(worst));
        drop(leaders);
        self.visit(stops, 4 * self.attacker.attack.for_all.search, tally)
    }

    /// Tries the worst placements of the `families` worst families at another point.
    pub fn take_over(&mut self, other: &Self, families: usize, tally: &mut Tally) -> Option<()> {
        let leaders =
            self.searched().flat_map(|index| other.leaders(index).into_iter().take(families));
        let draws = leaders.filter_map(|trial| trial.placement.draw.as_ref());
        let (placer, there) = (&self.attacker.placer, &other.attacker.placer);
        let carried = draws.flat_map(|draw| placer.carried_over(draw, there)).collect();
        self.visit(carried, u64::from(u32::MAX), tally)
    }

    /// Under δ, tries the worst placements of this point and of the one before with all their near
    /// nodes at δ.
    pub fn pull(&mut self, before: Option<&Self>, tally: &mut Tally) -> Option<()> {
        let Some(distance) = self.attacker.placer.distance else { return Some(()) };
        let (mut seen, mut probes) = (BTreeSet::new(), Vec::new());
        for stage in std::iter::once(&*self).chain(before) {
            let starts =
                self.searched().flat_map(|index| stage.leaders(index).into_iter().take(STARTS));
            for placement in starts.flat_map(|start| pull::pulled(start, distance)) {
                let placement = self.attacker.placer.examined(placement);
                if placement.objection.is_none() && seen.insert(placement.identity()) {
                    probes.push(self.attacker.run(placement, "search")?);
                }
            }
        }
        self.take_in(probes, tally);
        Some(())
    }

    /// Takes in the worst trials of the point before, as they are.
    pub fn inherit(&mut self, larger: &Self) {
        for index in self.searched() {
            let unresolved = larger.standings[index].unresolved.iter().map(|(_, trial)| trial);
            let worst = larger.leaders(index).into_iter().take(1);
            worst.chain(unresolved).for_each(|trial| self.offer(trial));
        }
    }

    pub fn search(&mut self, tally: &mut Tally) -> Option<()> {
        let (attacker, Attack { for_all, crew, .. }) = (&self.attacker, self.attacker.attack);
        let starts_of =
            |index| self.leaders(index).into_iter().take(STARTS).map(move |t| (index, t));
        let descend = |(check, start)| search::descend(attacker, start, check, for_all.search);
        for probes in crew.map(self.searched().flat_map(starts_of).collect(), descend) {
            self.take_in(probes?, tally);
        }
        Some(())
    }

    /// The trial that stands for this point in the series of check `index`.
    pub fn chosen(&self, index: usize) -> Option<&Trial> {
        let standing = &self.standings[index];
        let picked = match self.checks()[index].of {
            Some(Of::Median) => standing.median.as_ref(),
            _ => self.leaders(index).first().copied(),
        };
        standing.failure.as_ref().or(picked)
    }

    /// Its point, or else that of a skipped draw.
    pub fn point(&self, index: usize) -> Point {
        let skipped = || self.skipped.as_ref().map(|(point, _)| point.clone());
        let point = self.chosen(index).map(|trial| self.as_far_as_known(index, trial));
        self.attacker
            .with_distance(Point { draw: None, ..point.or_else(skipped).unwrap_or_default() })
    }

    /// The point of the chosen trial; or a bound, if another trial gave one that reaches beyond it.
    /// A search climbs to the edge of what doubles resolve, which would else look like a limit.
    fn as_far_as_known(&self, index: usize, chosen: &Trial) -> Point {
        let (check, mut point) = (&self.checks()[index], chosen.labelled_point(0));
        let Some((_, unresolved)) = &self.standings[index].unresolved else { return point };
        let values = [chosen, unresolved].map(|trial| judge::value(check, &trial.points[0]));
        let [Ok(shown), Ok(other)] = values else { return point };
        let (bound, may_be_worse) = match check.of {
            Some(Of::Least) => (Bound::AtMost, other.low < shown.low),
            _ => (Bound::AtLeast, other.high > shown.high),
        };
        if !may_be_worse || chosen.findings[index].status == Status::Refuted {
            return point;
        }
        match (&check.quantity, &check.relative_to) {
            (Expr::Name(name), None) => {
                point.readings.bounds.insert(name.clone(), bound);
                point.readings.limits.clone_from(&unresolved.points[0].readings.limits);
                point
            }
            _ => unresolved.labelled_point(0),
        }
    }

    /// The values that the usable draws gave, in rising order.
    pub fn values(&self, index: usize) -> Vec<f64> {
        self.standings[index].values.iter().map(|&(value, _)| value).collect()
    }

    /// How the draws' ratios to their values at the point `before` scatter, for a check on the median.
    pub fn scatter(&self, index: usize, before: &Self) -> Option<Scatter> {
        (self.checks()[index].of == Some(Of::Median)).then_some(())?;
        let earlier: BTreeMap<u64, f64> =
            before.standings[index].values.iter().map(|&(value, draw)| (draw, value)).collect();
        let ratio = |&(value, draw): &(f64, u64)| Some((value / earlier.get(&draw)?).log2());
        let ratios = self.standings[index].values.iter().filter_map(ratio);
        let ratios: Vec<f64> = ratios.filter(|ratio| ratio.is_finite()).collect();
        let (draws, spread) = (ratios.len(), judge::spread(&ratios));
        (draws > 1).then(|| Scatter { draws, error: MEDIAN_ERROR * spread / (draws as f64).sqrt() })
    }

    /// Why the point of check `index` is too weak for the claim to hold on it.
    pub fn weakness(&self, index: usize) -> Option<Finding> {
        let (usable, Attack { claim, for_all, .. }) =
            (self.standings[index].at_distance, self.attacker.attack);
        if usable * RAREST_USABLE >= for_all.cases {
            return None;
        }
        let place = judge::place(&self.point(index), claim.about.varied.as_deref());
        let reason =
            self.skipped.as_ref().map_or("these families do not come that near", |(_, why)| why);
        let usable = counted(usable as usize, "usable draw");
        let measured = format!("only {usable} of {}{place}: {reason}", for_all.cases);
        Some(Finding { status: Status::Inconclusive, measured, ..Finding::default() })
    }
}

/// Whether the trial gave only a bound for a check that takes an extreme.
fn is_open_ended(check: &Check, trial: &Trial) -> bool {
    let is_bound =
        judge::value(check, &trial.points[0]).is_ok_and(|value| value.single().is_none());
    is_bound && matches!(check.of, Some(Of::Least | Of::Greatest))
}
