//! What one solved case shows of a method: its degree, and which quantities it gives.

use super::candidate::Candidate;
use super::entry::{self, Entry};
use super::testbed::Testbed;
use super::{Request, cause};
use crate::case::{Bindings, Case};
use crate::lab::Lab;
use crate::record::Readings;
use crate::spec::case::MethodSpec;
use crate::text::shortened;

impl Candidate {
    /// Fails with the reason why the method cannot be assessed.
    pub fn try_out(
        request: &Request,
        method: &MethodSpec,
        testbed: &Testbed,
        lab: &Lab,
    ) -> Result<Self, String> {
        let plan = request.plan(&[&Entry::trial(method, testbed)]);
        let plan = plan.map_err(|error| cause(&error).to_owned())?;
        let claim = &plan.claims[0];
        let case = claim.first_case(&Bindings::new(), None).map_err(|fault| fault.message)?;
        let is_program = case.subject().runs_program();
        if !is_program && !case.is_internal() {
            return Err(
                "stored results cannot be attacked with new placements; give a program".into()
            );
        }
        let mut candidate = Self {
            method: method.clone(),
            label: claim.about.method.clone(),
            degree: f64::from(request.degree.unwrap_or(1)),
            is_program,
            uses_mesh: !is_program || case.subject().uses_mesh(),
            quantities: Vec::new(),
            notes: Vec::new(),
        };
        if is_program {
            candidate.ask_program(&case, lab)?;
        } else {
            let built = case.numerics(lab.eigensolver)?.method;
            candidate.degree = built.degree as f64;
            if request.degree.is_some() {
                candidate.notes.push("--degree is for programs; this method has its own".into());
            }
            candidate.solve_built_in(&case, built.nitsche.is_some(), lab)?;
        }
        Ok(candidate)
    }

    fn solve_built_in(&mut self, case: &Case, has_nitsche: bool, lab: &Lab) -> Result<(), String> {
        // Without Nitsche's terms the coercivity is 1. With them the energy is no Galerkin bound,
        // and the estimate, which extrapolates it, has no basis.
        let without_meaning = if has_nitsche { "estimator_efficiency" } else { "coercivity" };
        let mut names = entry::quantities();
        names.retain(|name| name != without_meaning);
        let readings = lab.measure(case, &names).ok_or("interrupted")?;
        if let Some(reason) = readings.errors.values().next() {
            return Err(reason.clone());
        }
        if let Some(note) = readings.notes.iter().find(|note| note.contains("linearly dependent")) {
            return Err(note.clone());
        }
        self.quantities = names.into_iter().filter(|name| gives(&readings, name)).collect();
        match readings.missing.values().next() {
            Some(reason) if self.quantities.is_empty() => Err(reason.clone()),
            _ => Ok(()),
        }
    }

    /// One quantity at a time, since a program may give up on a request for one that it lacks.
    fn ask_program(&mut self, case: &Case, lab: &Lab) -> Result<(), String> {
        let mut lacking: Vec<(String, String)> = Vec::new();
        for name in entry::quantities() {
            let readings = lab.measure(case, std::slice::from_ref(&name)).ok_or("interrupted")?;
            if gives(&readings, &name) {
                self.quantities.push(name);
            } else if let Some(reason) = readings.errors.get(&name).or(readings.missing.get(&name))
            {
                lacking.push((name, reason.clone()));
            }
        }
        if let Some((name, reason)) = lacking.first().filter(|_| self.quantities.is_empty()) {
            return Err(format!("it gives no quantity of the assessment; {name}: {reason}"));
        }
        for (name, reason) in lacking {
            let reason = shortened(reason.lines().last().unwrap_or_default(), 160);
            self.notes.push(format!("claims on `{name}` are left out: {reason}"));
        }
        if !self.uses_mesh {
            let note = "claims on placements near the mesh are left out; \
                        if the program solves on the request's mesh, add `uses_mesh: true`";
            self.notes.push(note.into());
        }
        Ok(())
    }
}

/// A quantity that an unstable method lacks still has a meaning for it: claims on it are refuted.
fn gives(readings: &Readings, name: &str) -> bool {
    readings.values.contains_key(name) || readings.unstable.contains_key(name)
}
