//! Files of released formats. Every later release must open them whole, so they never change.

use serde_json::Value;

use crate::sandbox::{Sandbox, each};

fn version_one() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["claims.yaml", "claims.counterexamples.yaml", "errors.csv", "results.json"] {
        sandbox.copy(&format!("version-1/{name}"), &format!("old/{name}"));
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
fn a_version_one_record_opens_whole() {
    let sandbox = version_one();
    sandbox.run("report old/results.json --out new").exits(1);
    assert!(is_kept(&sandbox.record("old"), &sandbox.record("new")));
}

#[test]
fn a_version_one_spec_and_its_counterexample_give_the_recorded_verdicts() {
    let sandbox = version_one();
    let (old, new) = (sandbox.record("old")["claims"].take(), sandbox.check("old", 1));
    assert_eq!(
        (each(&old, "name"), each(&old, "verdict")),
        (each(&new, "name"), each(&new, "verdict"))
    );
    assert_eq!(new[0]["counterexample"]["found_by"], "saved");
}

#[test]
fn the_fixed_core_alone_is_a_record() {
    let core = r#"{"version": 1, "seed": 1, "claims": [{"name": "a::b", "verdict": "holds", "passed": true,
        "points": [{"parameters": {"cells": 16}, "values": {"angle": 33.16}}]}]}"#;
    Sandbox::new().write("core.json", core).run("report core.json").exits(0).says("1 of 1");
}
