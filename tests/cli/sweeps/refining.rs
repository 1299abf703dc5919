//! `cells: auto`, and trends on the draws together.

use serde_json::Value;

use crate::sandbox::{LINE, Sandbox, each};

const FIRST_ORDER: &str = "expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]";

fn meshes(claim: &Value, name: &str) -> Vec<u64> {
    let size = |point: &Value| point["parameters"][name].as_u64().unwrap();
    claim["points"].as_array().unwrap().iter().map(size).collect()
}

/// A claim whose program prints `formula` of n, the cells, and k, which is drawn.
fn printed(formula: &str, keys: &str) -> Sandbox {
    let sandbox = Sandbox::with(&[&format!(
        "id: a, method: {{run: 'awk -v n={{cells}} -v k={{k}} -f error.awk', read: {{error: 'error (\\S+)'}}}}, \
         {keys}, expect: [{{quantity: error, order: 1, tolerance: 0.1}}]"
    )]);
    sandbox.write("specs/error.awk", format!("BEGIN {{ printf \"error %.12e\\n\", {formula} }}"));
    sandbox
}

#[test]
fn refinement_stops_once_two_meshes_agree() {
    let claims = Sandbox::with(&[
        &format!("id: a, method: sgfem, {LINE}, vary: {{cells: auto}}, {FIRST_ORDER}"),
        &format!(
            "id: b, method: sgfem, {LINE}, vary: {{cells: auto}}, {}",
            FIRST_ORDER.replace("1,", "2,")
        ),
        &format!("id: c, method: sgfem, {LINE}, cells: 6, vary: {{refine: auto}}, {FIRST_ORDER}"),
    ])
    .check("", 1);
    assert_eq!(each(&claims, "verdict"), ["holds", "refuted", "holds"]);
    for (claim, first) in [(0, 8), (1, 8), (2, 6)] {
        let cells = meshes(&claims[claim], "cells");
        assert!((4..7).contains(&cells.len()), "{cells:?}");
        assert!(cells.iter().zip(0..).all(|(&cells, halvings)| cells == first << halvings));
    }
}

#[test]
fn meshes_too_coarse_to_show_the_interface_are_left_out() {
    let sandbox = Sandbox::with(&[
        "id: a, method: sgfem, vary: {cells: auto}, expect: [{quantity: angle, at_least: 1}], \
         problem: {interface: {circle: {center: [0.4375, 0.4375], radius: 0.05}}, coefficient: [1, 10]}",
    ]);
    assert_eq!(meshes(&sandbox.check("", 0)[0], "cells"), [16, 32, 64, 128]);
}

#[test]
fn a_program_refines_within_its_limits_and_says_how_to_go_on() {
    let limited = |up_to: u32| {
        printed(
            "k / n",
            &format!("parameters: {{k: 1}}, vary: {{cells: {{from: 10, up-to: {up_to}}}}}"),
        )
    };
    assert_eq!(meshes(&limited(5000).check("--allow-commands", 0)[0], "cells"), [10, 20, 40, 80]);
    limited(50)
        .run("check --allow-commands")
        .says("limit at cells = 40")
        .says("{from: 10, up_to: 160}");
    limited(20).run("list").exits(2).says("fewer than 3 meshes");
    let unlimited = printed("k / n", "parameters: {k: 1}, vary: {cells: auto}");
    unlimited.run("list").exits(2).says("{from: 8, up_to: 512}");
    printed("k / n", "cells: 8, vary: {k: auto}").run("list").exits(2).says("can be `auto`");
}

/// The second is a bound that `prove` proves, and single draws rise and fall within it.
#[test]
fn no_draw_is_hunted_for_a_trend() {
    let sweep = "method: sgfem, problem: {coefficient: [1, 10]}, vary: {cells: [8, 16, 32, 64]}, \
        for_all: {cases: 30, interface: [line, line_near_node, line_near_edge]}";
    let claims = Sandbox::with(&[
        &format!("id: a, {sweep}, {FIRST_ORDER}"),
        &format!("id: b, {sweep}, expect: [{{quantity: angle, bounded: below}}]"),
    ])
    .check("", 0);
    assert!(claims[1]["sweep"]["probes"].as_u64().unwrap() <= 2);
}

/// Where k is 15 the quantity has the order 0.1.
#[test]
fn a_draw_that_still_disagrees_two_meshes_further_refutes() {
    let sandbox = Sandbox::with(&["id: a, method: sgfem, vary: {cells: [8, 16, 32, 64]}, \
         problem: {coefficient: [1, 10 + k]}, \
         for_all: {cases: 50, interface: point, parameters: {k: {integer: [1, 15]}}}, \
         expect: [{quantity: energy_error * h^(-0.9 * heaviside(k - 14.5)), order: 1, tolerance: 0.1}]"]);
    let found = &sandbox.check("", 1)[0]["counterexample"];
    assert_eq!(found["parameters"]["k"], 15);
    assert_eq!(found["series"][5]["parameters"]["cells"], 256);
}

/// With u = x^α, the error over h grows like h^(α − 1.5) for α < 1.5. On these meshes it is still below that of α = 4.
#[test]
fn a_draw_that_grows_is_not_excused_by_those_with_other_parameters() {
    let claim = |placement: &str, family: &str| {
        Sandbox::with(&[&format!(
            "id: a, method: sgfem, vary: {{cells: [8, 16, 32, 64]}}, \
             problem: {{{placement} coefficient: [1, 3], solution: [x^p, x^p + phi]}}, \
             for_all: {{{family} cases: 50, parameters: {{p: {{uniform: [1.1, 4]}}}}}}, \
             expect: [{{quantity: energy_error / h, bounded: above}}]"
        )])
    };
    for seed in 1..=3 {
        let flags = format!("--seed {seed}");
        let near = claim("", "interface: point_near_node,").check(&flags, 1)[0].take();
        assert_eq!(near["verdict"], "refuted", "{}", near["reason"]);
        assert!(near["counterexample"]["parameters"]["p"].as_f64().unwrap() < 1.5);
        claim("interface: {point: 1/pi},", "").check(&flags, 1);
    }
}

/// In 1-D, FEM's squared error is about δ(1 − δ)·h. So over √h it grows for as long as δ doubles.
#[test]
fn a_draw_that_leaves_a_node_refutes_no_bound() {
    let sandbox = Sandbox::with(&["id: a, method: fem, vary: {cells: [8, 16, 32, 64]}, \
         problem: {coefficient: [1, 10]}, for_all: {interface: point_near_node, cases: 50}, \
         expect: [{quantity: energy_error / sqrt(h), bounded: above}]"]);
    for seed in 1..=10 {
        sandbox.run(&format!("check --out out --seed {seed}"));
        assert_ne!(sandbox.record("out")["claims"][0]["verdict"], "refuted", "seed {seed}");
    }
}

#[test]
fn a_draw_of_a_program_that_disagrees_leaves_the_claim_open() {
    let keys =
        "vary: {cells: [8, 16, 32, 64]}, for_all: {cases: 30, parameters: {k: {integer: [1, 15]}}}";
    let verdict =
        |formula| printed(formula, keys).check("--allow-commands", 1)[0]["verdict"].take();
    assert_eq!(verdict("k == 15 ? n^-0.1 : k / n"), "inconclusive");
    assert_eq!(verdict("k * n^-0.1"), "refuted");
    printed("k / n", keys).check("--allow-commands", 0);
}
