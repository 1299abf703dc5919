//! Warnings about keys that have no effect. What runs is the same with and without them.

use std::collections::BTreeMap;

use super::parameters::spelled;
use super::{Claim, ForAll};
use crate::spec::claim::{ClaimSpec, Family};

/// Names of draws beyond this many are not searched for typing errors.
const MOST_COMPARED: usize = 100;

/// The quantities of the mesh and of the matrix alone.
const NEED_NO_SOLVE: [&str; 12] = [
    "unknowns",
    "enriched_unknowns",
    "mesh_distance",
    "area_defect",
    "angle",
    "element_angle",
    "coercivity",
    "condition",
    "condition_fem",
    "condition_enriched",
    "condition_unscaled",
    "effective_condition",
];

/// Adds the warnings of one entry to its `claims`, which differ in their method. `own` is the entry
/// as typed, and `spec` has the defaults too; those are there to be overridden.
pub(super) fn add(claims: &mut [Claim], own: &ClaimSpec, spec: &ClaimSpec) {
    let mut cautions = claims.first().map_or(Vec::new(), |claim| overridden(claim, own, spec));
    let is_ignored = |key: &str| {
        claims.iter().flat_map(Claim::templates).all(|template| template.subject().ignores(key))
    };
    let keys = [
        ("problem", own.problem.is_some()),
        ("mesh", own.mesh.is_some()),
        ("solver", own.solver.is_some()),
    ];
    for (key, _) in keys.into_iter().filter(|&(key, is_given)| is_given && is_ignored(key)) {
        cautions.push(format!("`{key}` has no effect: it never reaches this method"));
    }
    let solves =
        |claim: &Claim| claim.quantities.iter().any(|name| !NEED_NO_SOLVE.contains(&name.as_str()));
    if own.solver.is_some() && !is_ignored("solver") && !claims.iter().any(solves) {
        cautions
            .push("`solver` has no effect: no quantity that is checked needs a solution".into());
    }
    let listed =
        spec.for_each.iter().flat_map(|for_each| &for_each.0).map(|entry| spelled(&entry.0));
    let fixed = own.parameters.iter().flatten().map(|(name, _)| name.clone());
    for name in listed.chain(fixed) {
        if !is_mentioned(spec, &name) && !claims.iter().any(|claim| claim.uses(&name)) {
            cautions.push(format!("the parameter `{name}` has no effect: nothing uses it"));
        }
    }
    if let Some(name) = spec.for_all.as_ref().and_then(|for_all| for_all.draws.as_deref())
        && name.parse::<u64>().is_ok()
    {
        cautions.push(format!("`draws: {name}` names draws to share; their number is `cases`"));
    }
    claims.iter_mut().for_each(|claim| claim.about.cautions.extend(cautions.clone()));
}

/// Whether a key outside the case names the parameter.
fn is_mentioned(spec: &ClaimSpec, name: &str) -> bool {
    let values = spec.parameters.as_ref().map(|parameters| parameters.values().collect::<Vec<_>>());
    let methods = spec.method.iter().flat_map(|methods| methods.as_slice());
    let files: Vec<_> =
        methods.map(|method| (&method.name, &method.table, &method.sheet)).collect();
    let keys = serde_json::json!([values, files, spec.expect, spec.for_all, spec.prove]);
    mentions(&keys, name)
}

pub(super) fn mentions(value: &serde_json::Value, name: &str) -> bool {
    use serde_json::Value::{Array, Object, String};
    match value {
        String(text) => {
            text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name)
        }
        Array(items) => items.iter().any(|item| mentions(item, name)),
        Object(entries) => entries.values().any(|item| mentions(item, name)),
        _ => false,
    }
}

/// The keys whose place something else takes.
fn overridden(claim: &Claim, own: &ClaimSpec, spec: &ClaimSpec) -> Vec<String> {
    let drawn = claim.for_all.iter().flat_map(|for_all| &for_all.parameters);
    // The key that sets a parameter, and whether the claim gives that key itself.
    let setter = |name: &str| {
        if claim.prove.is_some() && name == "cells" {
            Some(("prove", own.prove.is_some()))
        } else if spec.vary.iter().flat_map(|vary| vary.keys()).any(|key| spelled(key) == name) {
            Some(("vary", own.vary.is_some()))
        } else if drawn.clone().any(|drawn| drawn.name == name) {
            Some(("for_all", own.for_all.is_some()))
        } else if spec.parameters.as_ref().is_some_and(|parameters| parameters.contains_key(name)) {
            Some(("parameters", own.parameters.is_some()))
        } else {
            claim.constants.contains_key(name).then_some(("for_each", own.for_each.is_some()))
        }
    };
    let mesh_file =
        claim.template.resources.mesh.as_ref().map(|_| ("mesh: {file: …}", own.mesh.is_some()));
    // Under `all`, the problem's interface may still say which families are meant.
    let plain = Family::All.members(2, false);
    let replaces = |for_all: &&ForAll| {
        for_all.replaces_the_interface() && for_all.implied.iter().all(|one| plain.contains(one))
    };
    let families = claim.for_all.as_ref().filter(replaces);
    let has_interface =
        |spec: &ClaimSpec| spec.problem.as_ref().is_some_and(|problem| problem.interface.is_some());
    let refine = |spec: &ClaimSpec| spec.mesh.as_ref().and_then(|mesh| mesh.refine.clone());
    // `cells: 2 * cells` is overridden too, but `refine: refine` says just what happens.
    let has_refine =
        |spec: &ClaimSpec| refine(spec).is_some_and(|formula| formula.to_string() != "refine");
    let has_cells = |spec: &ClaimSpec| {
        spec.cells
            .as_ref()
            .is_some_and(|formula| !["cells", "1 / h"].contains(&formula.to_string().as_str()))
    };
    let keys = [
        ("cells", [own, spec].map(has_cells), mesh_file.or(setter("cells")).or(setter("h"))),
        ("refine", [own, spec].map(has_refine), setter("refine")),
        (
            "interface",
            [own, spec].map(has_interface),
            families.map(|_| ("for_all", own.for_all.is_some())),
        ),
    ];
    let caution = |(key, [is_typed, is_given], by): (&str, [bool; 2], Option<(&str, bool)>)| {
        let (by, is_own) = by?;
        // A default may serve the claims that switch a default `vary` or `for_all` off.
        let is_dead = is_given && !is_own && !["vary", "for_all", "prove"].contains(&by);
        let whose = if is_own { "" } else { "the default " };
        let hint = if by == "vary" && !is_own { "; `vary: {}` switches that off" } else { "" };
        (is_typed || is_dead)
            .then(|| format!("`{key}` has no effect: {whose}`{by}` takes its place{hint}"))
    };
    let mut cautions: Vec<String> = keys.into_iter().filter_map(caution).collect();
    if mesh_file.is_some() && setter("cells").is_some_and(|(by, _)| by != "prove") {
        cautions.push("the parameter `cells` has no effect: the mesh comes from a file".into());
    }
    cautions
}

/// Claims share draws pair by pair only as far as they ask for the same.
pub(super) fn compare_shared_draws(claims: &mut [Claim]) {
    let mut first_users: BTreeMap<String, usize> = BTreeMap::new();
    for index in 0..claims.len() {
        let Some(name) = claims[index].about.draws.clone() else { continue };
        let first = &claims[*first_users.entry(name.clone()).or_insert(index)];
        let families =
            |claim: &Claim| claim.for_all.as_ref().map(|for_all| for_all.families.clone());
        let differs = |(name, range): &(&String, &String)| {
            first.about.ranges.get(*name).is_some_and(|other| other != *range)
        };
        let parameter =
            claims[index].about.ranges.iter().find(differs).map(|(name, _)| name.as_str());
        if let Some(key) =
            parameter.or((families(first) != families(&claims[index])).then_some("interface"))
        {
            let caution = format!(
                "`draws: {name}` does not give the draws of {}: their `{key}` differs",
                first.name
            );
            claims[index].about.cautions.push(caution);
        }
    }
    for (name, &index) in first_users.iter().take(MOST_COMPARED) {
        let users = claims.iter().filter(|claim| claim.about.draws.as_ref() == Some(name)).count();
        let mut others = first_users.keys().take(MOST_COMPARED).filter(|_| users == 1);
        if let Some(other) =
            others.find(|other| name.len() < 100 && strsim::osa_distance(name, other) == 1)
        {
            let caution = format!("no other claim has `draws: {name}`; did you mean `{other}`?");
            claims[index].about.cautions.push(caution);
        }
    }
}
