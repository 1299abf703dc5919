//! The claims that have a `property`, as tables like the paper's summary: methods by properties in
//! each setting, and above those the methods by settings.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::labels::symbol;
use super::standing::{Sign, Standing};
use crate::files::anchor;
use crate::record::{Check, ClaimRecord, Record};
use crate::text::shortened;

/// The statements that are listed for one property.
const MOST_STATEMENTS: usize = 4;

#[derive(Serialize)]
pub(super) struct Methods {
    /// One row for each method, with a cell for each of `matrices`. Empty if there is but one.
    overview: Vec<Row<Summary>>,
    pub matrices: Vec<Matrix>,
    definitions: Vec<Definition>,
    /// The verdicts that occur.
    pub signs: BTreeSet<Sign>,
    /// The symbols that cells use, each with the name of its quantity.
    pub symbols: BTreeSet<(&'static str, String)>,
}

/// The methods by properties in one setting.
#[derive(Serialize)]
pub(super) struct Matrix {
    pub class: String,
    anchor: String,
    pub properties: Vec<String>,
    pub rows: Vec<Row<Cell>>,
}

#[derive(Serialize)]
pub(super) struct Row<T> {
    pub method: String,
    pub cells: Vec<Option<T>>,
}

/// What the claims on one method and property say together, in the words of the one that decides.
#[derive(Clone, Serialize)]
pub(super) struct Cell {
    property: String,
    pub verdict: Sign,
    /// "falls like δ^0.50", "at least 16.9°".
    pub law: String,
    /// The symbol that `law` starts with, and the name of its quantity.
    #[serde(skip)]
    symbol: Option<(&'static str, String)>,
    claim: String,
    anchor: String,
    /// The number of claims behind it.
    claims: usize,
    /// Its spec expects otherwise.
    is_unexpected: bool,
    pub has_warnings: bool,
}

/// One method in one setting.
#[derive(Serialize)]
struct Summary {
    worst: Sign,
    /// The properties that hold or are proved, and all of them.
    holding: usize,
    total: usize,
    /// The others, by verdict.
    others: Vec<(Sign, Vec<Cell>)>,
}

/// What a column claims.
#[derive(Serialize)]
struct Definition {
    property: String,
    statements: Vec<String>,
    /// The number of further ones.
    unlisted: usize,
}

type Claims<'a> = Vec<&'a ClaimRecord>;

/// The claims under each key, in the order in which the keys first appear.
pub(super) fn grouped<'a>(
    claims: &[&'a ClaimRecord],
    key: impl Fn(&ClaimRecord) -> String,
) -> Vec<(String, Claims<'a>)> {
    let mut groups: Vec<(String, Claims)> = Vec::new();
    for &claim in claims {
        let key = key(claim);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(claim),
            None => groups.push((key, vec![claim])),
        }
    }
    groups
}

fn keys(groups: &[(String, Claims)]) -> Vec<String> {
    groups.iter().map(|group| group.0.clone()).collect()
}

fn method_of(claim: &ClaimRecord) -> String {
    match claim.about.variant.as_str() {
        "" => claim.about.method.clone(),
        variant => format!("{} ({variant})", claim.about.method),
    }
}

impl Methods {
    /// Methods and properties keep the order of the record; settings go by their names, straight before curved.
    pub fn new(record: &Record) -> Self {
        let claims: Claims =
            record.claims.iter().filter(|claim| !claim.about.property.is_empty()).collect();
        let columns = grouped(&claims, |claim| claim.about.property.clone());
        let mut classes = grouped(&claims, |claim| claim.about.setting.class.clone());
        classes.sort_by_cached_key(|(class, _)| (class.is_empty(), class.replace("straight", "")));
        let matrices: Vec<Matrix> = classes
            .into_iter()
            .map(|(class, claims)| matrix(class, &claims, keys(&columns)))
            .collect();
        let methods =
            if matrices.len() > 1 { keys(&grouped(&claims, method_of)) } else { Vec::new() };
        let rows = matrices.iter().flat_map(|matrix| &matrix.rows);
        let cells = rows.flat_map(|row| row.cells.iter().flatten());
        Self {
            overview: methods.into_iter().map(|method| across(method, &matrices)).collect(),
            definitions: columns.into_iter().map(definition).collect(),
            signs: cells.clone().map(|cell| cell.verdict).collect(),
            symbols: cells.filter_map(|cell| cell.symbol.clone()).collect(),
            matrices,
        }
    }
}

fn matrix(class: String, claims: &[&ClaimRecord], mut properties: Vec<String>) -> Matrix {
    fn having<'a>(claims: &[&'a ClaimRecord], property: &str) -> Claims<'a> {
        claims.iter().copied().filter(|claim| claim.about.property == property).collect()
    }
    properties.retain(|property| !having(claims, property).is_empty());
    let row = |(method, own): (String, Claims)| {
        let cells = properties.iter().map(|property| {
            let checks = having(claims, property).into_iter().flat_map(|claim| &claim.checks);
            let quantities: BTreeSet<_> = checks.map(|check| check.quantity.to_string()).collect();
            cell(&having(&own, property), quantities.len() > 1)
        });
        Row { method, cells: cells.collect() }
    };
    let class = if class.is_empty() { "Problem not stated".into() } else { class };
    Matrix {
        anchor: format!("setting-{}", anchor(&class)),
        class,
        rows: grouped(claims, method_of).into_iter().map(row).collect(),
        properties,
    }
}

/// In a column that is about several quantities, a law must say which one it `names`.
fn cell(claims: &[&ClaimRecord], names: bool) -> Option<Cell> {
    // Among equals, a surprise goes first, then a sweep, which covers more.
    let weight = |claim: &&&ClaimRecord| (Sign::of(claim), claim.passed, claim.sweep.is_none());
    let claim = claims.iter().min_by_key(weight)?;
    let deciding = claim.checks.iter().find(|check| check.verdict == claim.verdict);
    let mut law = deciding.map(|check| law(claim, check)).unwrap_or_default();
    let named = deciding.filter(|_| names && !law.is_empty());
    let quantity = named.map(|check| check.quantity.to_string());
    if let Some(name) = &quantity {
        law = format!("{} {law}", symbol(name).map_or_else(|| shortened(name, 26), str::to_owned));
    }
    Some(Cell {
        property: claim.about.property.clone(),
        verdict: Sign::of(claim),
        law,
        symbol: quantity.and_then(|name| Some((symbol(&name)?, name))),
        claim: claim.name.clone(),
        anchor: anchor(&claim.name),
        claims: claims.len(),
        is_unexpected: Standing::of(claim) == Standing::Failed,
        has_warnings: !claim.warnings.is_empty(),
    })
}

/// What `check` found, in a few words. A check without a law gives the start of what it measured.
fn law(claim: &ClaimRecord, check: &Check) -> String {
    let start = check.measured.split([';', '(']).next().unwrap_or_default().trim_end();
    match Sign::of(claim) {
        Sign::Error | Sign::Inconclusive => String::new(),
        _ => {
            let law = if check.law.is_empty() { start } else { &check.law };
            shortened(law.trim_start_matches("proved").trim_start_matches([':', ' ']), 60)
        }
    }
}

/// The row of `method` in the overview.
fn across(method: String, matrices: &[Matrix]) -> Row<Summary> {
    let summary = |matrix: &Matrix| {
        let row = matrix.rows.iter().find(|row| row.method == method)?;
        let mut others: BTreeMap<Sign, Vec<Cell>> = BTreeMap::new();
        let mut holding = 0;
        for cell in row.cells.iter().flatten() {
            match cell.verdict {
                Sign::Holds | Sign::Proved => holding += 1,
                other => others.entry(other).or_default().push(cell.clone()),
            }
        }
        Some(Summary {
            worst: others.keys().next().copied().unwrap_or(Sign::Holds),
            holding,
            total: row.cells.iter().flatten().count(),
            others: others.into_iter().collect(),
        })
    };
    Row { cells: matrices.iter().map(summary).collect(), method }
}

/// The distinct statements of a column's claims; for a claim without one, its checks.
fn definition((property, claims): (String, Claims)) -> Definition {
    let statement = |claim: &ClaimRecord| match claim.about.statement.trim() {
        "" => claim.checks.iter().map(Check::to_string).collect::<Vec<_>>().join("; ") + ".",
        statement => statement.to_owned(),
    };
    let mut statements = keys(&grouped(&claims, statement));
    let unlisted = statements.len().saturating_sub(MOST_STATEMENTS);
    statements.truncate(MOST_STATEMENTS);
    Definition { property, statements, unlisted }
}
