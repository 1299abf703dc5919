//! What must not pass by a slip: a unit, a forgotten rule, an empty record.

use serde_json::{Value, json};

use super::with_table;
use crate::sandbox::{LINE, Sandbox, each, on_any_line};

fn on_the_line(id: &str, rest: &str) -> String {
    format!("id: {id}, method: sgfem, cells: 16, {LINE}, {rest}")
}

#[test]
fn the_cosine_of_an_angle_takes_it_in_degrees() {
    // The angle is 33.16° by the NumPy code behind tests/numerics/reference.csv.
    let claim = |id: &str, quantity: &str| {
        on_the_line(id, &format!("expect: [{{quantity: '{quantity}', at_most: 0.5}}]"))
    };
    let claims = Sandbox::with(&[
        &claim("plain", "cos(angle)"),
        &claim("degree", "cos(angle*1deg)"),
        &claim("factor", "cos(angle*pi/180)"),
    ])
    .check("", 1);
    assert!(each(&claims, "reason").iter().all(|reason| reason.contains("fails: 0.837")));
    Sandbox::with(&[&claim("a", "sin(90 - angle)")]).run("check").exits(2).says("in doubt");
    Sandbox::with(&[&on_the_line("a", "expect: [{quantity: angle, at_least: pi/4}]")])
        .run("check")
        .exits(2)
        .says("looks like radians");
    with_table(&[("angle", &[0.5])], &["id: a, expect: [{quantity: cos(angle), at_most: 1}]"])
        .run("check")
        .exits(2)
        .says("in doubt");
}

#[test]
fn a_claim_that_only_measures_must_say_so() {
    let refused = |rest: &str| Sandbox::with(&[&on_the_line("a", rest)]).run("check").exits(2);
    refused("expect: [{quantity: angle}]").says("`outcome: measured`");
    refused("expect: [{quantity: angle, at_least: 1}], outcome: measured").says("have no rule");
    let claims = Sandbox::with(&[
        &on_the_line("alone", "expect: [{quantity: angle}], outcome: measured"),
        &on_the_line("beside", "expect: [{quantity: condition}, {quantity: angle, at_least: 1}]"),
        &on_the_line("absent", "expect: [{quantity: angle}], outcome: measured")
            .replace("sgfem", "fem"),
    ])
    .check("", 1);
    assert_eq!(each(&claims, "verdict"), ["measured", "holds", "inconclusive"]);
    assert_eq!([0, 1, 2].map(|k| claims[k]["passed"] == true), [true, true, false]);
    assert_eq!(claims[0]["reason"], "angle: 33.16°");
    assert_eq!(each(&claims[1]["checks"], "verdict"), ["measured", "holds"]);
}

#[test]
fn a_record_with_no_checks_or_no_draws_does_not_pass() {
    let sandbox = Sandbox::with(&[
        &on_the_line("series", "expect: [{quantity: angle, at_least: 1}]"),
        &on_any_line("sweep", "sgfem", 1, 6),
    ]);
    sandbox.check("", 0);
    let emptied: [(&str, Value); 5] = [
        ("/claims/0/checks", json!([])),
        ("/claims/0/points", json!([])),
        ("/claims/1/checks", json!([])),
        ("/claims/1/sweep/draws", json!(0)),
        ("/claims/1/sweep/families", json!({})),
    ];
    for (place, nothing) in emptied {
        let mut record = sandbox.record("out");
        *record.pointer_mut(place).unwrap() = nothing;
        sandbox.write("emptied.json", record.to_string());
        sandbox.run("report emptied.json --out again").exits(1).says("inconclusive");
    }
}

/// Γ passes all four nodes of the pinned corner's cell, and the stiff side all but floats.
#[test]
fn an_angle_is_bounded_where_the_standard_block_is_nearly_singular_too() {
    let claims = Sandbox::with(&["id: a, method: geometric, cells: 8, outcome: refuted, \
        problem: {coefficient: [1, 1e6], interface: {circle: \
            {center: [0.06250003272492632, 0.06249996727507934], radius: 0.26516504169495536}}}, \
        expect: [{quantity: angle, at_least: 5}]"])
    .check("", 0);
    assert_eq!(claims[0]["verdict"], "refuted");
}
