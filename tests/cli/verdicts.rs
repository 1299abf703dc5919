//! What holds, what does not, and what must never pass.

use crate::sandbox::{LINE, Sandbox, assert_close, each, spec};

#[test]
fn false_claims_are_refuted_with_exit_code_one() {
    let series = "vary: {cells: [16, 32, 64, 128]}";
    let sandbox = Sandbox::with(&[
        &format!(
            "id: fem, method: fem, {LINE}, {series}, expect: [{{quantity: energy_error, order: 1, tolerance: 0.1}}]"
        ),
        &format!(
            "id: geometric, method: geometric, {LINE}, {series}, expect: [{{quantity: condition, order: -2, tolerance: 0.1}}]"
        ),
        "id: robust, method: m-gfem, cells: 16, vary: {delta: [1e-2, 1e-4, 1e-8]}, expect: [{quantity: angle, at_least: 5}], \
         problem: {interface: {line: {through: [0, 0.75], angle: -pi/4, offset: delta * h}}, coefficient: [1, 10]}",
    ]);
    sandbox
        .run("check")
        .exits(1)
        .says("FAIL a::robust")
        .says("rerun: gfem-verify check specs/a.yaml");
    assert_eq!(each(&sandbox.record("reports/latest")["claims"], "verdict"), ["refuted"; 3]);
}

#[test]
fn a_claim_passes_only_with_its_outcome() {
    let claim = |id: &str, bound: u32, rest: &str| {
        format!(
            "id: {id}, method: sgfem, cells: 16, {LINE}, expect: [{{quantity: angle, at_least: {bound}}}], {rest}"
        )
    };
    let sandbox = Sandbox::with(&[
        &claim("expected", 80, "outcome: refuted"),
        &claim("surprise", 10, "outcome: refuted"),
        &claim("advisory", 80, "gate: false"),
    ]);
    sandbox.run("check --filter expected").exits(0).says("refuted, as expected");
    sandbox.run("check --filter surprise").exits(1).says("holds, but expected refuted");
    sandbox.run("check --filter advisory").exits(0).says("refuted, not gating");
}

#[test]
fn the_record_has_its_fixed_core() {
    let sandbox = Sandbox::with(&[&format!(
        "id: core, method: [m-gfem, sgfem], vary: {{cells: [16]}}, {LINE}, \
         expect: [{{quantity: angle, at_least: 10}}, {{quantity: condition, relative_to: {{method: fem}}, at_least: 1}}]"
    )]);
    let claims = sandbox.check("", 0);
    assert_eq!(each(&claims, "name"), ["a::core::m-gfem", "a::core::sgfem"]);
    assert_eq!([&sandbox.record("out")["version"], &sandbox.record("out")["seed"]], [1, 1]);
    assert_eq!(claims[1]["passed"], true);
    assert_eq!(claims[1]["points"][0]["parameters"]["cells"], 16);
    // From the NumPy code behind tests/numerics/reference.csv.
    assert_close(&claims[1]["points"][0]["values"]["angle"], 33.16, 1e-3);
    assert_close(&claims[1]["points"][0]["values"]["condition"], 36308.0, 1e-4);
}

#[test]
fn nothing_holds_of_an_interface_that_the_mesh_does_not_see() {
    for (interface, quantity, note) in [
        ("circle: {center: [0.53, 0.53], radius: 0.01}", "energy_error", "under-resolved"),
        ("circle: {center: [0.53, 0.53], radius: 0.01}", "condition", "under-resolved"),
        ("circle: {center: [3, 3], radius: 0.5}", "angle", "misses the domain"),
        ("line: {through: [0, 0], angle: 0}", "angle", "misses the domain"),
        ("line: {through: [0, 0.5], angle: 0}", "angle", "nothing is enriched"),
    ] {
        let sandbox = Sandbox::with(&[&format!(
            "id: a, method: sgfem, cells: 8, problem: {{interface: {{{interface}}}, coefficient: [10, 1]}}, \
             expect: [{{quantity: {quantity}, at_least: 0}}]"
        )]);
        sandbox.run("check").exits(1).says("inconclusive").says(note);
    }
}

#[test]
fn an_unconverged_solve_is_an_error_and_the_others_still_run() {
    let claim = |id: &str, limit: u32| {
        format!(
            "id: {id}, method: sgfem, cells: 32, {LINE}, solver: {{name: strip-cg, max_iterations: {limit}}}, \
             expect: [{{quantity: energy_error, at_most: 1}}]"
        )
    };
    let claims = Sandbox::with(&[&claim("short", 2), &claim("long", 100)]).check("", 1);
    assert_eq!(each(&claims, "verdict"), ["error", "holds"]);
    assert!(each(&claims, "reason")[0].contains("at a relative residual of"));
}

#[test]
fn a_solution_that_jumps_is_refused_with_the_place() {
    let sandbox = Sandbox::with(&[
        "id: a, method: sgfem, cells: 8, expect: [{quantity: energy_error, at_most: 1}], \
         problem: {interface: {level_set: y - 0.3}, coefficient: [1, 10], solution: [x, x + 1]}",
    ]);
    sandbox.run("check").exits(1).says("jumps across the interface at (");
}

#[test]
fn threads_and_eigensolvers_change_no_verdict_and_no_number() {
    let claims: Vec<String> = (20..36)
        .map(|cells| {
            format!(
                "id: c{cells}, method: sgfem, cells: {cells}, {LINE}, \
                 expect: [{{quantity: condition, at_most: 1e5}}, {{quantity: angle, at_least: 10}}]"
            )
        })
        .collect();
    let sandbox = Sandbox::new();
    sandbox.write("specs/a.yaml", spec(&claims.iter().map(String::as_str).collect::<Vec<_>>()));
    let first = sandbox.check("--jobs 1 --eigensolver embedded", 1);
    assert!(["holds", "refuted"].iter().all(|verdict| each(&first, "verdict").contains(verdict)));
    assert_eq!(first, sandbox.check("--jobs 8 --eigensolver embedded", 1));
    if cfg!(feature = "arpack") {
        let arpack = sandbox.check("--jobs 8 --eigensolver arpack", 1);
        assert_eq!(sandbox.record("out")["provenance"]["eigensolver"], "arpack");
        assert_eq!(arpack, sandbox.check("--jobs 1 --eigensolver arpack", 1));
        assert_eq!(each(&arpack, "verdict"), each(&first, "verdict"));
        for (claim, name) in (0..16).flat_map(|claim| [(claim, "condition"), (claim, "angle")]) {
            let [a, b] =
                [&arpack, &first].map(|claims| &claims[claim]["points"][0]["values"][name]);
            assert_close(a, b.as_f64().unwrap(), 4e-6);
        }
    }
}
