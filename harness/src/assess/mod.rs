//! Assessing methods: every method faces the claims of `claims.yaml`, and the verdicts become a gate.

mod candidate;
mod entry;
mod gate;
mod testbed;
mod trial;

use candidate::Candidate;
use entry::Entry;
pub(crate) use testbed::Figure;
use testbed::Testbed;

use crate::case::Registry;
use crate::error::{Error, Result};
use crate::judge::judge;
use crate::lab::Lab;
use crate::plan::{Methods, Plan};
use crate::record::{About, ClaimRecord, Record, Verdict};
use crate::spec::Source;
use crate::spec::case::{MeshSpec, MethodSpec, ProblemSpec};
use crate::spec::check::Outcome;
use crate::spec::discover::Document;

/// The stem of the spec that is written, and so the start of every claim's name.
pub(crate) const STEM: &str = "assessment";

/// What is assessed.
pub(crate) struct Request<'a> {
    /// Each method as it was typed, and what that stands for.
    pub methods: Vec<(String, Result<MethodSpec>)>,
    pub problem: ProblemSpec,
    pub mesh: MeshSpec,
    /// None for every shape that the problem can have.
    pub figure: Option<Figure>,
    /// The degree of the methods that are programs.
    pub degree: Option<u8>,
    pub registry: &'a Registry,
    /// The methods that `--method` defines.
    pub defined: &'a Methods,
}

#[derive(Default)]
pub(crate) struct Assessment {
    /// One for each claim, in the order of the table's columns.
    entries: Vec<Entry>,
    /// The methods that could not be assessed, each as a claim with the verdict `error`.
    failures: Vec<ClaimRecord>,
    /// What was left out, and why.
    pub notes: Vec<String>,
}

impl Request<'_> {
    /// The claims of a spec that has these entries. Its paths start from the current folder.
    fn plan(&self, entries: &[&Entry]) -> Result<Plan> {
        let source = Source { origin: format!("{STEM}.yaml"), text: gate::text(entries) };
        let document = Document { source, path: None, stem: STEM.into() };
        Plan::with_methods(&[document], self.registry, self.defined)
    }
}

impl Assessment {
    /// Solves one case for each method and shape, to learn which claims have a meaning for it.
    pub fn new(request: &Request, lab: &Lab) -> Result<Self> {
        let mut assessment = Self::default();
        let mut labels: Vec<String> = Vec::new();
        for (typed, method) in &request.methods {
            let mut method = match method {
                Ok(method) => method.clone(),
                Err(error) => {
                    assessment.fail(typed, "", error.cause());
                    continue;
                }
            };
            let label = candidate::name(&mut method, request.registry, &labels);
            labels.push(label.clone());
            for testbed in Testbed::all(request, &method)? {
                match Candidate::try_out(request, &method, &testbed, lab) {
                    Ok(candidate) => assessment.add(request, &candidate, &testbed),
                    Err(cause) => assessment.fail(&label, testbed.name, &cause),
                }
            }
        }
        assessment.entries.sort_by_key(|entry| entry.rank);
        Ok(assessment)
    }

    fn add(&mut self, request: &Request, candidate: &Candidate, testbed: &Testbed) {
        for note in &candidate.notes {
            let note = format!("{}: {note}", candidate.label);
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
        }
        for entry in entry::all(candidate, testbed) {
            let planned = request.plan(&[&entry]);
            if entry.asks_for_proof() {
                let is_proved = |plan: Plan| {
                    plan.claims.iter().all(|claim| {
                        let prove = claim.prove.as_ref();
                        prove.is_some_and(|prove| prove.is_proved(&claim.name, &claim.checks))
                    })
                };
                self.entries.extend(planned.is_ok_and(is_proved).then_some(entry));
                continue;
            }
            match planned {
                Ok(_) => self.entries.push(entry),
                Err(error) => {
                    let failure = failure(&entry.id, &entry.property, &entry.label, cause(&error));
                    self.failures.push(failure);
                }
            }
        }
    }

    /// Enters a method that cannot be solved at all, once however many shapes show it.
    fn fail(&mut self, label: &str, shape: &str, cause: &str) {
        let is_known = |known: &ClaimRecord| known.about.method == label && known.reason == cause;
        if !self.failures.iter().any(is_known) {
            let id = format!("solves-{shape}");
            self.failures.push(failure(id.trim_end_matches('-'), "optimal-order", label, cause));
        }
    }

    pub fn plan(&self, request: &Request) -> Result<Plan> {
        if self.entries.is_empty() {
            let failures = self.failures.iter();
            let causes = failures.map(|claim| format!("{}: {}", claim.about.method, claim.reason));
            let causes: Vec<String> = causes.chain(self.notes.iter().cloned()).collect();
            return Err(Error::new(format!("nothing can be assessed\n  {}", causes.join("\n  "))));
        }
        request.plan(&self.entries.iter().collect::<Vec<_>>())
    }

    /// Makes each verdict of `record` the expected one, and adds the methods that failed.
    pub fn conclude(&mut self, record: &mut Record) {
        for claim in &mut record.claims {
            let outcome = match claim.verdict {
                _ if claim.unfinished => continue,
                Verdict::Holds => Outcome::Holds,
                Verdict::Refuted => Outcome::Refuted,
                Verdict::Inconclusive => Outcome::Inconclusive,
                Verdict::Error | Verdict::Measured => continue,
            };
            claim.about.outcome = outcome;
            judge(claim);
            let entry = self.entries.iter_mut().find(|entry| entry.name() == claim.name);
            entry.into_iter().for_each(|entry| entry.outcome = Some(outcome));
        }
        // A failed method stands in the table of its shape, or else in the first.
        for failure in &mut self.failures {
            let shape =
                |claim: &ClaimRecord| claim.about.group.rsplit('-').next().map(str::to_owned);
            let beside = record.claims.iter().find(|claim| shape(claim) == shape(failure));
            if let Some(beside) = beside.or(record.claims.first()) {
                failure.about.setting.class.clone_from(&beside.about.setting.class);
            }
        }
        record.claims.append(&mut self.failures);
    }

    /// The spec that `check` passes on, for a file in `folder`: the claims that got a verdict.
    /// None if there are none.
    pub fn gate(&self, folder: &std::path::Path, seed: u64) -> Option<String> {
        let decided = self.entries.iter().filter(|entry| entry.outcome.is_some());
        let moved: Vec<Entry> = decided.map(|entry| entry.seen_from(folder)).collect();
        let heading = format!(
            "# Written by `gfem-verify assess` with --seed {seed}. Each outcome is what it found."
        );
        let text = gate::text(&moved.iter().collect::<Vec<_>>());
        (!moved.is_empty()).then(|| format!("{heading}\n{text}"))
    }
}

/// The first line of a message about a spec that the user never saw.
fn cause(error: &Error) -> &str {
    error.cause().lines().next().unwrap_or_default()
}

fn failure(id: &str, property: &str, label: &str, cause: &str) -> ClaimRecord {
    let about = About {
        group: format!("{STEM}::{id}"),
        title: gate::TITLE.into(),
        method: label.into(),
        property: property.into(),
        ..About::default()
    };
    ClaimRecord {
        name: format!("{}::{label}", about.group),
        verdict: Verdict::Error,
        reason: cause.into(),
        about,
        ..ClaimRecord::default()
    }
}
