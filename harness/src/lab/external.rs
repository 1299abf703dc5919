//! The protocol for a user's own program: one request file, one reply file.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use gfem::{Eigensolver, Quantity};
use serde::Deserialize;
use serde_json::{Value, json};

use super::process;
use crate::case::Case;
use crate::expr::{Expr, json_number};
use crate::files::{self, MIB};
use crate::input::matrix_market;
use crate::record::Readings;
use crate::spec::Formula;

const DEFAULT_TIMEOUT: f64 = 600.0;

/// What a matrix tells.
pub(crate) const MATRIX_QUANTITIES: [Quantity; 6] = [
    Quantity::Unknowns,
    Quantity::EnrichedUnknowns,
    Quantity::Condition,
    Quantity::ConditionFem,
    Quantity::ConditionEnriched,
    Quantity::Angle,
];

#[derive(Deserialize)]
struct Reply {
    #[serde(default)]
    values: BTreeMap<String, Value>,
    matrix: Option<PathBuf>,
    fem_unknowns: Option<usize>,
}

/// None if the run is interrupted.
pub(super) fn measure(case: &Case, names: &[String], eigensolver: Eigensolver) -> Option<Readings> {
    let scratch = match tempfile::Builder::new().prefix("gfem-verify-").tempdir() {
        Ok(scratch) => scratch,
        Err(error) => {
            return Some(Readings::failed(
                names,
                &format!("cannot make a temporary folder: {}", error.kind()),
            ));
        }
    };
    // The program runs in another folder, so a relative TMPDIR would mislead it.
    let place = std::path::absolute(scratch.path()).unwrap_or_else(|_| scratch.path().to_owned());
    let log = place.join("output");
    let mut readings = exchange(case, names, &place, &log, eigensolver)
        .unwrap_or_else(|reason| Readings::failed(names, &reason));
    let tail = process::tail(&log);
    for reason in readings.errors.values_mut() {
        if !tail.is_empty() {
            *reason = format!("{reason}; its output ends:\n{tail}");
        }
        *reason = without_local_paths(reason, &place, &case.resources.folder);
    }
    (!super::is_interrupted()).then_some(readings)
}

/// Records are passed around, and should not tell where things lie on this machine.
fn without_local_paths(text: &str, scratch: &Path, folder: &Path) -> String {
    let folders = [
        Some(scratch.to_owned()),
        folder.canonicalize().ok(),
        std::env::current_dir().ok(),
        std::env::home_dir(),
    ];
    let deep = folders.into_iter().flatten().filter(|folder| folder.parent().is_some());
    deep.fold(text.to_owned(), |text, folder| text.replace(&format!("{}/", folder.display()), ""))
}

fn exchange(
    case: &Case,
    names: &[String],
    scratch: &Path,
    log: &Path,
    eigensolver: Eigensolver,
) -> Result<Readings, String> {
    let (request_path, reply_path) = (scratch.join("request.json"), scratch.join("reply.json"));
    files::write(&request_path, request(case, names, &reply_path).to_string())
        .map_err(|error| error.cause().to_owned())?;
    let method = &case.spec.method;
    let (program, arguments) =
        method.command.as_deref().and_then(<[_]>::split_first).ok_or("`command` is empty")?;
    let folder = std::path::absolute(Path::new(".").join(&case.resources.folder))
        .map_err(|error| error.to_string())?;
    let mut command =
        Command::new(if program.contains('/') { folder.join(program) } else { program.into() });
    command.args(arguments).arg(&request_path).current_dir(folder);
    process::run(
        command,
        log,
        method.timeout.as_ref().map_or(DEFAULT_TIMEOUT, |timeout| timeout.number()),
    )?;

    if !reply_path.is_file() {
        return Err("the program wrote no reply".into());
    }
    let text = files::read_text(&reply_path, 16 * MIB).map_err(|error| error.cause().to_owned())?;
    let reply: Reply = serde_json::from_str(&text).map_err(|error| {
        let hint = if text.contains("NaN") || text.contains("Infinity") {
            "holds NaN or an infinity"
        } else {
            "is malformed"
        };
        format!("the reply {hint}: {error}")
    })?;
    read_reply(&reply, names, scratch, eigensolver)
}

fn request(case: &Case, names: &[String], reply: &Path) -> Value {
    let problem = &case.spec.problem;
    let coefficient = |a: &Formula| match case.in_space(a) {
        Expr::Number(constant) => json!(constant),
        variable => json!(variable.sympy()),
    };
    let mut interface = json!(problem.interface);
    if let Some(line) = interface.get_mut("line").filter(|line| line["offset"].is_null()) {
        line["offset"] = 0.into();
    }
    let mut mesh = json!(case.spec.mesh);
    mesh.as_object_mut().into_iter().for_each(|keys| keys.retain(|_, value| !value.is_null()));
    json!({
        "version": 1,
        "cells": case.cells.map(json_number),
        "h": case.h,
        "mesh": mesh,
        "interface": interface,
        "level_set": case.level_set().map(|phi| phi.sympy()),
        "coefficient": problem.coefficient.as_ref().map(|pair| pair.each_ref().map(coefficient)),
        "solution": case.solution().map(|pair| pair.map(|branch| branch.sympy())),
        "boundary": problem.boundary.unwrap_or_default(),
        "parameters": case.point().parameters,
        "quantities": names,
        "reply": reply.to_string_lossy(),
    })
}

/// Where a matrix is handed over, it decides the quantities that it can give, not `values`.
fn read_reply(
    reply: &Reply,
    names: &[String],
    scratch: &Path,
    eigensolver: Eigensolver,
) -> Result<Readings, String> {
    let is_wanted = |quantity: &Quantity| names.iter().any(|name| name == quantity.name());
    let of_matrix: Vec<Quantity> = MATRIX_QUANTITIES.into_iter().filter(is_wanted).collect();
    let mut readings = Readings::default();
    if let Some(name) = reply.matrix.as_ref().filter(|_| !of_matrix.is_empty()) {
        let matrix =
            matrix_market::read(&scratch.join(name)).map_err(|error| error.cause().to_owned())?;
        let measured = gfem::measure_matrix(
            &matrix,
            reply.fem_unknowns.unwrap_or(matrix.nrows()),
            &of_matrix,
            eigensolver,
        );
        readings.add(measured.map_err(|error| format!("{}: {error}", name.display()))?);
    }
    let known: Vec<String> = readings.names().cloned().collect();
    for name in names.iter().filter(|name| !known.contains(name)) {
        match reply.values.get(name).map(|value| (value, value.as_f64())) {
            Some((_, Some(number))) => readings.set(name, number),
            // Many JSON writers turn NaN into null, so null cannot mean "does not exist".
            Some((other, None)) => drop(
                readings
                    .errors
                    .insert(name.clone(), format!("the reply gives {other:.80}, not a number")),
            ),
            None => {
                let given: Vec<&str> = reply.values.keys().take(20).map(String::as_str).collect();
                readings.errors.insert(
                    name.clone(),
                    format!("the reply lacks it, and gives: [{}]", given.join(", ")),
                );
            }
        }
    }
    Ok(readings)
}
