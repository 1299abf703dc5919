//! `gfem-verify find`: the value of a parameter at which each claim turns.

use clap::value_parser;
use indicatif::ProgressBar;
use serde_json::json;

use super::say;
use super::specs::Specs;
use crate::case::{Bindings, Registry};
use crate::error::{Error, Result};
use crate::expr::Expr;
use crate::find::{self, Answer, Turn};
use crate::lab;
use crate::plan::{Claim, Methods, Plan};
use crate::record::{Check, ClaimRecord, Verdict};
use crate::run::{Options, Run};
use crate::spec::discover::Document;
use crate::text::{one_line, show};

#[derive(clap::Args)]
pub(super) struct Find {
    #[command(flatten)]
    specs: Specs,
    /// The parameter and the range to search, as in penalty=0.1..100
    #[arg(long, value_name = "NAME=LOW..HIGH", value_parser = range)]
    parameter: (String, [f64; 2]),
    /// Print a JSON list of name, holds_at and refuted_at
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    options: Options,
    /// The number of threads [default: one for each core]
    #[arg(long, short, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

#[derive(serde::Serialize)]
struct Found {
    name: String,
    #[serde(flatten)]
    turn: Turn,
}

fn range(text: &str) -> Result<(String, [f64; 2]), String> {
    let expected = "expected NAME=LOW..HIGH, as in penalty=0.1..100";
    let (name, ends) = text.split_once('=').ok_or(expected)?;
    let (low, high) = ends.split_once("..").ok_or(expected)?;
    let [low, high] =
        [low, high].map(|end| end.parse::<Expr>().map_or(f64::NAN, |end| end.number()));
    if !(low.is_finite() && high.is_finite()) || ends.contains("...") {
        return Err(expected.into());
    } else if low >= high {
        return Err("give the lower end first".into());
    } else if crate::case::SIZES.contains(&name.trim()) {
        return Err("the mesh size cannot be bisected; use `vary` for it".into());
    }
    Ok((name.trim().to_owned(), [low, high]))
}

impl Find {
    /// Whether every claim has a turn.
    pub fn run(&self, registry: &Registry) -> Result<bool> {
        let (name, ends) = &self.parameter;
        let (documents, methods) = self.specs.read()?;
        // Both ends are planned first, so that a range which a key does not take costs no work.
        self.plan_at(ends[1], &documents, &methods, registry)?;
        let (users, others): (Vec<Claim>, Vec<Claim>) = self
            .plan_at(ends[0], &documents, &methods, registry)?
            .claims
            .into_iter()
            .partition(|claim| is_used(claim, name));
        if users.is_empty() {
            return Err(unused(name));
        }
        for claim in others {
            eprintln!("note: {} does not use `{name}`, and is passed over", one_line(&claim.name));
        }

        lab::catch_interrupts();
        let (mut found, mut all_turn) = (Vec::new(), true);
        for claim in users {
            let progress = ProgressBar::new_spinner();
            let mut refutations = Vec::new();
            let turn = find::turn(*ends, |value| {
                progress.set_message(format!(
                    "{}: {name} = {}",
                    one_line(&claim.name),
                    show(value)
                ));
                let mut plan = self.plan_at(value, &documents, &methods, registry)?;
                plan.claims.retain(|other| other.name == claim.name);
                self.answer(plan, &mut refutations)
            })?;
            progress.finish_and_clear();
            all_turn &= turn.reason.is_none();
            if !self.json {
                say(&one_line(&format!("{}: {}", claim.name, described(name, &turn))));
            }
            found.push(Found { name: claim.name, turn });
            if lab::is_interrupted() {
                break;
            }
        }
        if self.json {
            say(&json!(found).to_string());
        }
        Ok(all_turn)
    }

    fn plan_at(
        &self,
        value: f64,
        documents: &[Document],
        methods: &Methods,
        registry: &Registry,
    ) -> Result<Plan> {
        let name = &self.parameter.0;
        let mut parameters = Bindings::new();
        parameters.set(name, value);
        let is_mentioned = documents.iter().any(|it| it.source.text.contains(name.as_str()));
        let planned = Plan::with_parameters(documents, registry, methods, &parameters);
        // A misspelt flag leaves the spec's own name unknown, which is not the spec's fault.
        let is_misspelt = |error: &Error| !is_mentioned && error.cause().contains(name.as_str());
        let mut plan =
            planned.map_err(|error| if is_misspelt(&error) { unused(name) } else { error })?;
        self.specs.selection.apply(&mut plan).map(|()| plan)
    }

    /// Checks the one claim of `plan`, first on the placements of `refutations`, and adds its own.
    fn answer(&self, plan: Plan, refutations: &mut Vec<ClaimRecord>) -> Result<Answer> {
        let mut run = Run::new(plan, &self.options, None)?;
        refutations.iter().for_each(|earlier| run.try_first(earlier));
        let result = run.all(self.jobs.map(usize::from))?.claims.swap_remove(0);
        let (verdict, reason) = (result.verdict, result.reason.clone());
        if verdict == Verdict::Refuted && result.worst.is_some() {
            refutations.push(result);
        }
        Ok(Answer { verdict, reason, counterexamples: refutations.len() })
    }
}

/// Whether the parameter bears on the claim's cases or on its checks.
fn is_used(claim: &Claim, name: &str) -> bool {
    let in_check = |check: &Check| {
        check.rule.names().contains(&name) || check.quantity.names().contains(&name)
    };
    claim.uses(name) || claim.checks.iter().any(in_check)
}

fn described(name: &str, turn: &Turn) -> String {
    let at = |verb: &str, value: Option<f64>| {
        value.map(|value| format!("{verb} at {name} = {}", show(value)))
    };
    let known = [at("holds", turn.holds_at), at("refuted", turn.refuted_at)];
    let known = known.into_iter().flatten().collect::<Vec<_>>().join(", and is ");
    match &turn.reason {
        None => known,
        Some(reason) if known.is_empty() => {
            format!("no turn: {reason}")
        }
        Some(reason) => format!("so far {known}; {reason}"),
    }
}

fn unused(name: &str) -> Error {
    Error::new(format!(
        "no selected claim uses the parameter `{name}`; write it in place of the number, \
         as in `nitsche: {{penalty: {name}}}` with `parameters: {{{name}: 10}}`"
    ))
}
