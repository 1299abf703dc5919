//! Files of released formats. Every later release must open them whole, so they never change.

use serde_json::Value;

use crate::sandbox::{Sandbox, each, project};

const STORED: [&str; 4] =
    ["version-1", "version-1-general", "version-1-worst-case", "version-1-other-codes"];

/// A sandbox with the files of `folder` in `old`.
fn stored(folder: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in project("tests/fixtures").join(folder).read_dir().unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        sandbox.copy(&format!("{folder}/{name}"), &format!("old/{name}"));
    }
    sandbox
}

/// Whether all that `old` holds is in `new`, which may have more keys.
fn is_kept(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), _) => old.iter().all(|(key, value)| is_kept(value, &new[key])),
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| is_kept(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn a_stored_record_opens_whole() {
    for folder in STORED {
        let sandbox = stored(folder);
        sandbox.run("report old/results.json --out new").exits(1);
        assert!(is_kept(&sandbox.record("old"), &sandbox.record("new")), "{folder}");
    }
}

#[test]
fn a_stored_spec_and_its_counterexample_give_the_recorded_verdicts() {
    for folder in STORED {
        let sandbox = stored(folder);
        let old = sandbox.record("old")["claims"].take();
        let new = sandbox.check("old --allow-commands", 1);
        assert_eq!(
            (each(&old, "name"), each(&old, "verdict")),
            (each(&new, "name"), each(&new, "verdict"))
        );
        assert_eq!(new[0]["counterexample"]["found_by"], "saved");
    }
}

#[test]
fn the_fixed_core_alone_is_a_record() {
    let core = r#"{"version": 1, "seed": 1, "claims": [{"name": "a::b", "verdict": "holds", "passed": true,
        "points": [{"parameters": {"cells": 16}, "values": {"angle": 33.16}}]}]}"#;
    Sandbox::new().write("core.json", core).run("report core.json").exits(0).says("1 of 1");
}
