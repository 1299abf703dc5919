//! One placement: measuring its series and judging that.

use std::ops::Range;

use super::Attack;
use super::saved::Saved;
use crate::case::Case;
use crate::judge;
use crate::lab::memory;
use crate::plan::vary::MESH_DISTANCE;
use crate::plan::{Placement, Placer, Setup, Vary};
use crate::record::{Check, Finding, Point, Rule, Status};
use crate::spec::check::Of;
use crate::strategy::Family;

#[derive(Clone, Default)]
pub(super) struct Trial {
    pub placement: Placement,
    pub found_by: &'static str,
    pub cases: Vec<Case>,
    pub points: Vec<Point>,
    /// One for each check.
    pub findings: Vec<Finding>,
}

impl Trial {
    /// The checks that could be judged, with their findings.
    pub fn judged(&self) -> impl Iterator<Item = (usize, &Finding)> {
        self.findings.iter().enumerate().filter(|(_, finding)| finding.status != Status::Skipped)
    }

    /// The worst of those.
    pub fn decisive(&self) -> Option<(usize, &Finding)> {
        self.judged().min_by(|a, b| b.1.severity(a.1))
    }

    pub fn is_refuted(&self) -> bool {
        self.decisive().is_some_and(|(_, finding)| finding.status == Status::Refuted)
    }

    pub fn family_name(&self) -> String {
        self.placement.family.map_or("parameters".into(), Family::name)
    }

    /// One of its points, with the interface and the number of the draw.
    pub fn labelled_point(&self, index: usize) -> Point {
        let mut point = self.points.get(index).cloned().unwrap_or_default();
        let interface = self.cases.get(index).and_then(|case| match self.placement.shift {
            Some(_) => case.moved_interface(),
            None => case.interface().cloned(),
        });
        if let Some(mut interface) = interface.and_then(|shape| serde_json::to_value(shape).ok()) {
            if let Some(line) = interface.get_mut("line").and_then(|line| line.as_object_mut()) {
                line.retain(|_, value| !value.is_null());
            }
            point.parameters.insert("interface".into(), interface);
        }
        Point { draw: self.placement.draw.as_ref().map(|draw| draw.index), ..point }
    }
}

/// How bad a trial is for one check; greater is worse.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) struct Badness(pub Status, pub f64);

/// Tries placements on some points of a claim's series. A method that returns None was interrupted.
pub(super) struct Attacker<'a> {
    pub attack: &'a Attack<'a>,
    pub placer: Placer<'a>,
    /// Under `of`, the one point that it is for.
    pub point: Option<usize>,
}

impl<'a> Attacker<'a> {
    /// Each trial runs all of `vary`, with Γ placed against its first mesh.
    pub fn along(attack: &'a Attack<'a>, vary: Option<Vary>) -> Self {
        Self { attack, placer: Placer::new(attack.claim, attack.for_all, vary), point: None }
    }

    /// Each trial is at this point of the claim's series alone.
    pub fn at(attack: &'a Attack<'a>, point: usize) -> Self {
        let vary = attack.claim.vary.as_ref().map(|vary| vary.part(point..point + 1));
        Self { point: Some(point), ..Self::along(attack, vary) }
    }

    pub fn draw(&self, index: u64) -> Option<Trial> {
        self.run(self.placer.draw(self.attack.seed, index), "draw")
    }

    /// These draws, as far as they get before an interrupt.
    pub fn draws(&self, indices: Range<u64>) -> Vec<Trial> {
        let trials = self.attack.crew.map(indices.collect(), |index| self.draw(index));
        trials.into_iter().map_while(|trial| trial).collect()
    }

    pub fn replay(&self, saved: &Saved) -> Option<Trial> {
        self.run(self.placer.examined(saved.placement()), "saved")
    }

    /// Measures and judges a placement.
    pub fn run(&self, placement: Placement, found_by: &'static str) -> Option<Trial> {
        let claim = self.attack.claim;
        let mut trial = Trial { placement, found_by, ..Trial::default() };
        let for_all_checks = |status, measured| {
            vec![
                Finding { status, margin: -1.0, measured, ..Finding::default() };
                claim.checks.len()
            ]
        };
        match (self.setups(&trial.placement), trial.placement.objection.clone()) {
            (Err(cause), _) => trial.findings = for_all_checks(Status::Error, cause),
            (Ok(setups), Some(reason)) => {
                let unmeasured = |setup: &Setup| self.unmeasured(&setup.case, &reason);
                trial.points = setups.iter().map(unmeasured).collect();
                trial.cases = setups.into_iter().map(|setup| setup.case).collect();
                trial.findings = for_all_checks(Status::Skipped, reason);
            }
            (Ok(setups), None) => {
                trial.points =
                    setups.iter().map(|setup| self.measured(setup)).collect::<Option<_>>()?;
                trial.cases = setups.into_iter().map(|setup| setup.case).collect();
                trial.findings =
                    claim.checks.iter().map(|c| self.finding(c, &trial.points)).collect();
                self.add_mesh_distances(&mut trial);
            }
        }
        (self.attack.tick)();
        Some(trial)
    }

    fn setups(&self, placement: &Placement) -> Result<Vec<Setup>, String> {
        let Placement { drawn, interface, shift, .. } = placement;
        let setups =
            self.attack.claim.setups_of(self.placer.vary.as_ref(), drawn, interface.as_ref());
        let setups =
            setups.map_err(|fault| format!("with {}, {fault}", crate::spec::flow(drawn)))?;
        Ok(match *shift {
            Some(shift) => setups.into_iter().map(|setup| setup.shifted_by(shift)).collect(),
            None => setups,
        })
    }

    fn measured(&self, setup: &Setup) -> Option<Point> {
        let point =
            self.attack.claim.point(setup, |case, names| self.attack.measure(case, names))?;
        // At most the first mesh was looked at beforehand.
        let has_failed = !point.readings.errors.is_empty() && setup.case.is_internal();
        let ruled_out = has_failed.then(|| setup.case.placement().ok()?.ruled_out).flatten();
        Some(match ruled_out {
            Some(reason) => self.unmeasured(&setup.case, &reason),
            None => self.with_distance(point),
        })
    }

    /// A point for `case` at which no quantity exists.
    pub fn unmeasured(&self, case: &Case, reason: &str) -> Point {
        let (claim, mut point) = (self.attack.claim, case.point());
        let missing =
            |names: &[String]| names.iter().map(|name| (name.clone(), reason.into())).collect();
        point.readings.missing = missing(&claim.quantities);
        for (keys, other) in &claim.references {
            point.relative_to.entry(keys.clone()).or_default().missing = missing(&other.quantities);
        }
        self.with_distance(point)
    }

    pub fn with_distance(&self, mut point: Point) -> Point {
        point.parameters.extend(self.placer.distance.map(|d| (MESH_DISTANCE.into(), d.into())));
        point
    }

    /// What this one placement shows of a check.
    fn finding(&self, check: &Check, points: &[Point]) -> Finding {
        let varied = self.attack.claim.about.varied.as_deref();
        if self.point.is_none() || is_of_every_placement(check) {
            return judge::of_draw(check, points, varied);
        }
        let Err((status, reason)) = judge::value(check, &points[0]) else {
            return Finding { margin: 1.0, ..Finding::default() };
        };
        let measured = match judge::place(&points[0], varied).trim_start() {
            place if place.is_empty() || status == Status::Skipped => reason,
            place => format!("{place}, {reason}"),
        };
        Finding { status, margin: -1.0, measured, ..Finding::default() }
    }

    /// Under `of` it follows the quantity itself, and elsewhere the margin. None if there is no value.
    pub fn badness(&self, index: usize, trial: &Trial) -> Option<Badness> {
        let (check, finding) = (&self.attack.claim.checks[index], &trial.findings[index]);
        if matches!(finding.status, Status::Skipped | Status::Error) {
            return None;
        }
        let Some(point) = self.point else { return Some(Badness(finding.status, -finding.margin)) };
        let Ok(value) = judge::value(check, &trial.points[0]) else {
            return Some(Badness(finding.status, f64::INFINITY));
        };
        // Of a value that is only a bound, the end that is certain counts.
        let extent = match check.of {
            Some(Of::Least) => -value.high,
            Some(_) => value.low,
            None => -check.rule.band(&trial.points[0], point).margin(value.representative()),
        };
        Some(Badness(finding.status, extent))
    }

    /// Plots set a sweep against `mesh_distance`, which a program need not know.
    fn add_mesh_distances(&self, trial: &mut Trial) {
        if self.attack.claim.quantities.iter().any(|quantity| quantity == MESH_DISTANCE) {
            return;
        }
        let fits =
            |plain: &Case| self.attack.lab.budget.refusal(memory::estimate(plain, &[])).is_none();
        for (case, point) in trial.cases.iter().zip(&mut trial.points) {
            let plain = crate::subject::geometry_of(case).filter(fits);
            let distance = plain.and_then(|plain| plain.placement().ok()?.mesh_distance);
            point.readings.values.extend(distance.map(|distance| (MESH_DISTANCE.into(), distance)));
        }
    }
}

/// Whether a check with `of` bounds every placement, so that any one can refute it.
pub(super) fn is_of_every_placement(check: &Check) -> bool {
    matches!(
        (&check.rule, check.of),
        (Rule::AtLeast(_), Some(Of::Least)) | (Rule::AtMost(_), Some(Of::Greatest))
    )
}
