//! Trends on the built-in methods' own series, and the advice when they decide nothing.

use super::with_table;
use crate::sandbox::{LINE, Sandbox, each};

const FIRST_ORDER: &str = "expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]";

#[test]
fn fem_never_has_first_order_however_faint_the_default_solutions_kink() {
    let claim = |id: &str, method: &str, interface: &str| {
        format!(
            "id: {id}, method: {method}, for_each: {{c: [1.01, 300, 1e6]}}, {FIRST_ORDER}, \
             problem: {{interface: {{{interface}}}, coefficient: [1, c]}}, vary: {{cells: [8, 16, 32, 64]}}"
        )
    };
    let line = "line: {through: [0.4, 0.55], angle: 0.5}";
    let sandbox = Sandbox::with(&[
        &claim("line", "fem", line),
        &claim("circle", "fem", "circle: {center: [0.47, 0.52], radius: 0.3}"),
        &claim("enriched", "sgfem", line),
    ]);
    let claims = sandbox.check("", 1);
    let verdicts = each(&claims, "verdict");
    assert!(verdicts[..6].iter().all(|verdict| ["refuted", "inconclusive"].contains(verdict)));
    assert_eq!(verdicts[6..8], ["holds"; 2], "{:?}", each(&claims, "reason"));
    assert!(each(&claims, "reason")[2].contains("`solution: kinked`"));
    // The record has all that the verdict rests on.
    sandbox.run("report out/results.json --out again").exits(1);
    assert_eq!(each(&sandbox.record("again")["claims"], "verdict"), verdicts);
}

#[test]
fn an_order_that_a_high_contrast_delays_is_not_refuted() {
    let claims = Sandbox::with(&[&format!(
        "id: a, method: sgfem, vary: {{cells: [8, 16, 32, 64]}}, {FIRST_ORDER}, gate: false, problem: \
         {{interface: {{line: {{through: [0.45, 0.6], angle: 2}}}}, coefficient: [775, 1], boundary: dirichlet}}"
    )])
    .check("", 0);
    assert!(["holds", "inconclusive"].contains(&each(&claims, "verdict")[0]));
}

/// Where Γ meets a Dirichlet boundary, the stiff side adds a term √contrast·h to FEM's error, which
/// hides the one in √h. Geometric GFEM has order 1, but locks for long at such a contrast.
#[test]
fn a_high_contrast_makes_no_verdict_wrong() {
    let claim = |id: &str, method: &str, line: &str, rest: &str| {
        format!(
            "id: {id}, method: {method}, vary: {{cells: [8, 16, 32, 64]}}, {FIRST_ORDER}, gate: false, \
             problem: {{interface: {{line: {{{line}}}}}, {rest}}}"
        )
    };
    let claims = Sandbox::with(&[
        &claim(
            "hidden",
            "fem",
            "through: [0.5233, 0.5279], angle: 1.5563",
            "coefficient: [1, 160], boundary: dirichlet",
        ),
        &claim(
            "locked",
            "geometric",
            "through: [0.5051, 0.5005], angle: 0.6235",
            "coefficient: [600, 1]",
        ),
    ])
    .check("", 0);
    assert_ne!(claims[0]["verdict"], "holds");
    assert_eq!(claims[1]["verdict"], "inconclusive");
}

#[test]
fn a_sweep_of_series_finds_bounded_what_is_proved_to_be() {
    let claim = |id: &str, method: &str, check: &str| {
        format!(
            "id: {id}, method: {method}, problem: {{coefficient: [1, 10]}}, expect: [{{{check}}}], \
             for_all: {{interface: [line], cases: 30}}, vary: {{cells: [4, 8, 16, 32]}}"
        )
    };
    let claims = Sandbox::with(&[
        &claim("angle", "sgfem", "quantity: angle, bounded: below"),
        &claim("block", "sgfem", "quantity: condition_enriched, bounded: above"),
        &claim("geometric", "geometric", "quantity: angle, bounded: below"),
    ])
    .check("", 1);
    let reasons = each(&claims, "reason");
    assert_eq!(each(&claims, "verdict"), ["holds", "holds", "refuted"], "{reasons:?}");
    assert!(reasons[2].contains("draws together, falls like h^"), "{reasons:?}");
}

/// A line that is near a node on the first mesh is ever less so on finer ones, in units of h. Its values
/// then move for some meshes, towards those of the other lines.
#[test]
fn lines_near_the_mesh_do_not_refute_what_is_proved_to_be_bounded() {
    let sandbox = Sandbox::with(&["id: a, method: sgfem, problem: {coefficient: [1, 10]}, \
         for_all: {interface: [line_near_node, line_near_edge], cases: 50}, vary: {cells: [4, 8, 16, 32]}, \
         expect: [{quantity: angle, bounded: below}, {quantity: condition_enriched, bounded: above}]"]);
    let claims = (1..=4).map(|seed| sandbox.check(&format!("--seed {seed}"), 0)[0].take());
    let warnings: String = claims.map(|claim| claim["warnings"].to_string()).collect();
    assert!(warnings.contains("only to a value that other placements have"), "{warnings}");
}

#[test]
fn sgfems_angle_is_bounded_on_any_circle_although_it_wobbles() {
    Sandbox::with(&["id: a, method: sgfem, for_each: {cx: [0.41, 0.53], radius: [0.26, 0.35]}, \
         problem: {interface: {circle: {center: [cx, 1/sqrt(3)], radius: radius}}, coefficient: [1, 10]}, \
         vary: {cells: [16, 32, 64, 128]}, expect: [{quantity: angle, bounded: below}]"])
    .check("", 0);
}

#[test]
fn an_inconclusive_trend_says_what_to_add() {
    let short = |meshes: &str| {
        format!("id: a, method: sgfem, {LINE}, vary: {{cells: [{meshes}]}}, {FIRST_ORDER}")
    };
    Sandbox::with(&[&short("12, 24")]).run("check").exits(1).says("add 48 to `cells`");
    Sandbox::with(&[&short("12, 24, 48")]).run("check").exits(0);
    let check = "id: a, expect: [{quantity: error, order: 2, tolerance: 0.1}]";
    with_table(&[("error", &[0.4, 0.1])], &[check])
        .run("check")
        .exits(1)
        .says("add rows to the table");
}

#[test]
fn differences_show_the_order_of_a_value_whose_limit_is_unknown() {
    let values = [1.0, 2.0, 4.0, 8.0, 16.0].map(|n: f64| 2.7 - 0.31 / (n * n));
    let claim = |id: &str, rule: &str| format!("id: {id}, expect: [{{quantity: j, {rule}}}]");
    let sandbox = with_table(
        &[("j", &values)],
        &[
            &claim("second", "differences: true, order: 2, tolerance: 0.05"),
            &claim("third", "differences: true, order_at_least: 2.9"),
            &claim("values", "order: 2, tolerance: 0.05"),
        ],
    );
    assert_eq!(each(&sandbox.check("", 1), "verdict"), ["holds", "refuted", "refuted"]);
    sandbox
        .write("specs/t.csv", "h,j\n0.4,1.16\n0.2,1.04\n0.15,1.0225\n0.05,1.0025\n0.04,1.0016\n");
    sandbox.run("check --filter second").exits(1).says("by the same factor each time");
    with_table(&[("j", &values)], &[&claim("a", "differences: true, at_most: 1")])
        .run("check")
        .exits(2)
        .says("`differences` goes with");
}
