//! The checks of a claim, and the quantities they need.

mod second;

use std::collections::BTreeMap;

use super::claim::{Claim, Reference};
use super::parameters::spelled;
use super::rules::{formulas, in_degrees, rules, with_constants};
use crate::case::{Bindings, SIZES, Template};
use crate::expr::{ANGLES, Expr, UNKNOWN_UNIT};
use crate::record::{Check, Rule, SECOND_CONTRAST, SECOND_SOLUTION};
use crate::spec::case::CaseSpec;
use crate::spec::check::{CheckSpec, Outcome, Replacements};
use crate::spec::claim::{ClaimSpec, ParametersSpec};
use crate::spec::{At, Fault, Formula, Place, flow};
use crate::text::unknown;

const NO_RULE: &str = "give one of `at_least`, `at_most`, `equals`, `order`, `order_at_least` and \
    `bounded`; to measure only, give the claim `outcome: measured`";

#[derive(Default)]
pub(super) struct Expectations {
    pub checks: Vec<Check>,
    /// One for each check.
    pub written: Vec<Written>,
    pub quantities: Vec<String>,
    pub references: BTreeMap<String, Reference>,
}

/// Where a check is written, and each formula in it.
pub(super) struct Written {
    pub place: Place,
    pub formulas: Vec<Formula>,
}

impl Expectations {
    /// `case` holds the claim's keys as typed, and `known` all names that are not measured.
    pub fn new(
        spec: &ClaimSpec,
        claim: &Claim,
        case: &CaseSpec,
        known: &Bindings,
        template_of: impl Fn(CaseSpec) -> Result<Template, Fault>,
    ) -> Result<Self, Fault> {
        let expect = spec.expect.as_ref();
        let expect = expect.ok_or_else(|| Place::default().fault("the claim has no `expect`"))?;
        expect
            .place
            .require(!expect.is_empty(), "`expect` is empty, so nothing would be checked")?;
        expect.place.require(expect.len() <= 100, "`expect` takes at most 100 checks")?;
        let known: Vec<&str> = known.keys().map(String::as_str).collect();
        let mut all = Self::default();
        for entry in expect.iter() {
            let (quantity, names) = spelled_quantities(&entry.quantity, &known, &claim.template)?;
            entry
                .quantity
                .place
                .require(!names.is_empty(), "`quantity` names nothing that is measured")?;
            add_new(&mut all.quantities, &names);
            if let Some(keys) = &entry.relative_to {
                keys.place.require(flow(keys) != "{}", "`relative_to` replaces no key")?;
                let template = template_of(replaced(case, keys, claim))?;
                let spelled = At { value: quantity.clone(), place: entry.quantity.place };
                let (_, theirs) = spelled_quantities(&spelled, &known, &template)?;
                if let Some((own, other)) = names
                    .iter()
                    .zip(&theirs)
                    .find(|(own, other)| own != other && template.spec.method.table.is_none())
                {
                    return Err(spelled
                        .place
                        .fault(format!("the other case calls `{own}` `{other}`; use one name")));
                }
                let parameters = replaced_parameters(keys, &known)?;
                let reference =
                    Reference { template, parameters, quantities: Vec::new(), most_contrast: None };
                add_new(
                    &mut all.references.entry(flow(keys)).or_insert(reference).quantities,
                    &names,
                );
            }
            let against = entry
                .against
                .as_ref()
                .map(|formula| spelled_quantities(formula, &known, &claim.template));
            let against = against.transpose()?;
            against.iter().for_each(|(_, names)| add_new(&mut all.quantities, names));
            let is_angle = entry.relative_to.is_none()
                && matches!(&quantity, Expr::Name(name) if ANGLES.contains(&name.as_str()));
            let entry = if is_angle { in_degrees(entry)? } else { entry.clone() };
            let entry =
                if claim.prove.is_some() { with_constants(entry, &claim.constants) } else { entry };
            let rules = rules(&entry, &known, claim.vary.as_ref().map(|vary| vary.values.len()))?;
            require_fitting_outcome(&entry, matches!(rules[..], [Rule::Measure]), spec.outcome)?;
            for (index, rule) in rules.into_iter().enumerate() {
                let check = Check::new(quantity.clone(), rule);
                all.checks.push(Check {
                    relative_to: entry.relative_to.as_ref().map(flow),
                    against: against
                        .as_ref()
                        .filter(|_| check.is_trend())
                        .map(|against| against.0.clone()),
                    of: entry.of.as_deref().copied(),
                    differences: entry.differences.as_deref() == Some(&true),
                    continues: index > 0,
                    outcome: entry.outcome.as_deref().copied(),
                    ..check
                });
                all.written.push(Written { place: entry.place, formulas: formulas(&entry) });
            }
        }
        require_a_rule(&all.checks, expect, spec.outcome)?;
        all.add_second_solution(claim, case, &known, &template_of)?;
        if claim.for_all.is_some() && !claim.template.subject().runs_program() {
            add_new(&mut all.quantities, &[gfem::Quantity::MeshDistance.name().to_owned()]);
        }
        Ok(all)
    }

    /// Measures the errors whose trend is checked with a second solution too, where that is needed.
    fn add_second_solution(
        &mut self,
        claim: &Claim,
        case: &CaseSpec,
        known: &[&str],
        template_of: &impl Fn(CaseSpec) -> Result<Template, Fault>,
    ) -> Result<(), Fault> {
        let errors = self.checks.iter().filter_map(|check| second::error_of(check, known));
        let mut quantities = Vec::new();
        add_new(&mut quantities, &errors.map(str::to_owned).collect::<Vec<_>>());
        let Some(say) = quantities.first().and_then(|_| second::say(claim)) else { return Ok(()) };
        for check in &mut self.checks {
            check.second_solution = second::error_of(check, known).map(|_| say);
        }
        let mut kinked = replaced(case, &Replacements::default(), claim);
        kinked.problem.set_kinked();
        let (template, parameters) = (template_of(kinked)?, ParametersSpec::new());
        let reference =
            Reference { template, parameters, quantities, most_contrast: Some(SECOND_CONTRAST) };
        self.references.insert(SECOND_SOLUTION.into(), reference);
        Ok(())
    }
}

/// A forgotten rule must pass no gate, so a claim that only measures has to say so.
fn require_a_rule(
    checks: &[Check],
    expect: &At<Vec<At<CheckSpec>>>,
    outcome: Option<Outcome>,
) -> Result<(), Fault> {
    match (checks.iter().all(Check::only_measures), outcome == Some(Outcome::Measured)) {
        (true, false) => Err(expect[0].place.fault(NO_RULE)),
        (false, true) => {
            Err(expect.place.fault("`outcome: measured` is for a claim whose checks have no rule"))
        }
        _ => Ok(()),
    }
}

/// The verdict of a claim whose checks all get the `outcome` that they ask for.
pub(super) fn implied_outcome(checks: &[Check]) -> Outcome {
    checks
        .iter()
        .filter_map(|check| check.outcome.filter(|_| !check.only_measures()))
        .max_by_key(|&outcome| badness(outcome))
        .unwrap_or_default()
}

fn badness(outcome: Outcome) -> u8 {
    match outcome {
        Outcome::Holds | Outcome::Measured => 0,
        Outcome::Inconclusive => 1,
        Outcome::Refuted => 2,
    }
}

fn require_fitting_outcome(
    entry: &CheckSpec,
    only_measures: bool,
    of_claim: Option<Outcome>,
) -> Result<(), Fault> {
    let Some(own) = &entry.outcome else { return Ok(()) };
    own.place.require(
        only_measures == (**own == Outcome::Measured),
        "a check has the outcome `measured` if it has no rule, and only then",
    )?;
    match of_claim.filter(|&of_claim| badness(of_claim) < badness(**own)) {
        Some(of_claim) => Err(own.place.fault(format!(
            "with a check that is {}, the claim's `outcome` cannot be `{}`",
            flow(own),
            flow(&of_claim)
        ))),
        None => Ok(()),
    }
}

fn add_new(list: &mut Vec<String>, names: &[String]) {
    for name in names {
        if !list.contains(name) {
            list.push(name.clone());
        }
    }
}

/// `cells` and `refine` are left unset unless replaced; [`Template::resolve_beside`] fills them in.
/// So is an interface that a sweep draws.
fn replaced(own: &CaseSpec, keys: &Replacements, claim: &Claim) -> CaseSpec {
    let mut inherited = own.clone();
    inherited.mesh.refine = None;
    if claim.for_all.as_ref().is_some_and(|for_all| !for_all.families.is_empty()) {
        inherited.problem.interface = None;
    }
    let keys = keys.clone();
    CaseSpec {
        method: keys.method.unwrap_or(inherited.method),
        cells: keys.cells,
        problem: keys.problem.unwrap_or(inherited.problem),
        mesh: keys.mesh.unwrap_or(inherited.mesh),
        solver: keys.solver.unwrap_or(inherited.solver),
    }
}

fn replaced_parameters(keys: &Replacements, known: &[&str]) -> Result<ParametersSpec, Fault> {
    let entries = keys.parameters.iter().flatten().map(|(name, value)| match spelled(name) {
        name if known.contains(&name.as_str()) || SIZES.contains(&name.as_str()) => {
            Ok((name, value.clone()))
        }
        name => Err(value.place.fault(unknown("parameter", &name, known))),
    });
    entries.collect()
}

/// The expression with its quantities properly spelled, and their names in order.
fn spelled_quantities(
    formula: &Formula,
    parameters: &[&str],
    template: &Template,
) -> Result<(Expr, Vec<String>), Fault> {
    formula.place.require(!formula.has_degrees(), UNKNOWN_UNIT)?;
    let mut spellings = Vec::new();
    for name in formula.names().into_iter().filter(|name| !parameters.contains(name)) {
        let spelling = template.subject().quantity(name);
        spellings.push((name, spelling.map_err(|message| formula.place.fault(message))?));
    }
    let spelling =
        |name: &str| spellings.iter().find(|pair| pair.0 == name).map(|pair| pair.1.clone());
    let spelled = formula.substituted(&|name| spelling(name).map(Expr::Name));
    require_known_unit(&spelled, parameters, template).map_err(|why| formula.place.fault(why))?;
    Ok((spelled, spellings.into_iter().map(|pair| pair.1).collect()))
}

/// Refuses a measured angle where it could be meant in degrees or in radians.
fn require_known_unit(expr: &Expr, parameters: &[&str], template: &Template) -> Result<(), String> {
    let is_angle = |name: &str| ANGLES.contains(&name) && !parameters.contains(&name);
    let converted = expr.with_angles_converted(&is_angle)?;
    if template.spec.method.table.is_some() && *converted != *expr {
        return Err(format!(
            "the unit in `{expr}` is in doubt: for a column in degrees write `angle*1deg`, and \
             give one in radians another name under `columns`"
        ));
    }
    Ok(())
}
