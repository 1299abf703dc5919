//! `of`, and series over `mesh_distance`.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::sandbox::{LINE, Outcome, Sandbox, assert_close, each, wait_until};

const HALF_ORDER: &str = "id: half, method: fem, problem: {interface: {point: 1/pi}, coefficient: [1, 10]}, \
    for_all: {interface: shifted}, vary: {cells: auto}, \
    expect: [{quantity: energy_error, of: greatest, order: 0.5, tolerance: 0.1}]";

fn robust(method: &str, for_all: &str, distances: &str) -> String {
    format!(
        "id: {method}, method: {method}, cells: 8, problem: {{coefficient: [1, 10]}}, \
         for_all: {{cases: 36, search: 30, {for_all}}}, vary: {{mesh_distance: {distances}}}, \
         expect: [{{quantity: angle, of: least, bounded: below}}]"
    )
}

/// The numbers at `pointer` along the series of a check.
fn along(check: &Value, pointer: &str) -> Vec<f64> {
    let number = |point: &Value| point.pointer(pointer).and_then(Value::as_f64).unwrap();
    check["series"].as_array().unwrap().iter().map(number).collect()
}

#[test]
fn the_greatest_error_of_fem_has_order_one_half() {
    let first_order = HALF_ORDER.replace("id: half", "id: one").replace("order: 0.5", "order: 1");
    let claims = Sandbox::with(&[HALF_ORDER, &first_order]).check("", 1);
    assert_eq!(each(&claims, "verdict"), ["holds", "refuted"]);
    assert_eq!(claims[0]["points"], claims[0]["checks"][0]["series"]);
    let positions = along(&claims[0]["checks"][0], "/parameters/interface/point");
    let sizes = along(&claims[0]["checks"][0], "/h");
    let is_within_a_cell =
        |(at, h): (&f64, &f64)| (at - std::f64::consts::FRAC_1_PI).abs() <= 1.001 * h;
    assert!(positions.iter().zip(&sizes).all(is_within_a_cell));
}

/// FEM's error in 1-D depends on where Γ cuts its cell, so the draws scatter.
#[test]
fn a_median_of_few_draws_is_noisier_than_one_of_many() {
    let median = |cases: u32| {
        format!(
            "id: of-{cases}, method: fem, problem: {{interface: {{point: 1/pi}}, coefficient: [1, 10]}}, \
             for_all: {{interface: shifted, cases: {cases}}}, vary: {{cells: [8, 16]}}, \
             expect: [{{quantity: energy_error, of: median}}], outcome: measured"
        )
    };
    let claims = Sandbox::with(&[&median(16), &median(400)]).check("", 0);
    let error = |claim: &Value| claim["points"][1]["scatter"]["error"].as_f64().unwrap();
    // The error goes with the inverse root of their number, and so falls about fivefold.
    assert!((2.0..12.0).contains(&(error(&claims[0]) / error(&claims[1]))));
}

/// A separate NumPy code found 16.86° as SGFEM's least angle over all lines.
#[test]
fn the_least_angle_levels_off_for_sgfem_and_not_for_m_gfem() {
    let claims = Sandbox::with(&[
        &robust("sgfem", "interface: straight", "auto"),
        &robust("m-gfem", "interface: all, resolved: true", "auto"),
    ])
    .check("", 1);
    assert_eq!(each(&claims, "verdict"), ["holds", "refuted"]);
    assert_close(&claims[0]["worst"]["values"]["angle"], 16.86, 0.01);
    for check in [&claims[0]["checks"][0], &claims[1]["checks"][0]] {
        let [asked, kept] =
            ["/parameters/mesh_distance", "/values/mesh_distance"].map(|at| along(check, at));
        assert!(asked.iter().zip(&kept).all(|(asked, kept)| *kept >= asked * (1.0 - 1e-6)));
        assert!(asked[asked.len() - 1] <= 1e-8);
        assert!(along(check, "/values/angle").is_sorted_by(|a, b| a >= b));
    }
}

/// At a clipped corner M-GFEM's angle falls like δ, and soon below what doubles resolve.
#[test]
fn the_edge_of_what_doubles_resolve_is_no_limit() {
    let claim =
        &Sandbox::with(&[&robust("m-gfem", "interface: line_near_corner", "auto")]).check("", 1)[0];
    assert_eq!(claim["verdict"], "refuted");
    let points = claim["points"].as_array().unwrap();
    assert_eq!(points.last().unwrap()["bounds"]["angle"], "at_most");
    assert!(points.len() < 8);
}

/// M-GFEM fails only along an edge, which no random line comes near.
#[test]
fn lines_in_general_position_are_brought_to_the_distance() {
    let claim = robust("m-gfem", "interface: line", "[1e-2, 1e-4, 1e-6, 1e-8]");
    assert_eq!(each(&Sandbox::with(&[&claim]).check("", 1), "verdict"), ["refuted"]);
}

#[test]
fn a_search_that_cannot_reach_the_distance_shows_no_limit() {
    let claims = Sandbox::with(&[
        &robust("sgfem", "interface: line_through_node", "[1e-4, 1e-6, 1e-8, 1e-10]"),
        &robust("topological", "interface: circle", "[0.9, 0.8, 0.7]").replace("36", "2"),
    ])
    .check("", 1);
    assert_eq!(each(&claims, "verdict"), ["inconclusive"; 2]);
    assert!(each(&claims, "reason")[0].contains("usable draw"), "{}", claims[0]["reason"]);
    assert!(each(&claims, "reason")[1].contains("keeps δ = 0."), "{}", claims[1]["reason"]);
}

/// A separate code gave 16.9°, 5.69°, 1.81° and 0.573°.
#[test]
fn the_least_angle_falls_with_the_root_of_the_contrast() {
    let sandbox = Sandbox::with(&[
        "id: a, method: sgfem, cells: 8, problem: {coefficient: [1, contrast]}, \
         for_all: {cases: 24, search: 30, interface: straight}, vary: {contrast: [10, 100, 1e3, 1e4]}, \
         expect: [{quantity: angle, of: least, bounded: below}]",
    ]);
    let claim = &sandbox.check("", 1)[0];
    assert_eq!(claim["verdict"], "refuted");
    for (index, expected) in [16.9, 5.69, 1.81, 0.573].into_iter().enumerate() {
        assert_close(&claim["points"][index]["values"]["angle"], expected, 0.01);
    }
    let yaml = format!("version: 1\nclaims:\n{}", claim["worst"]["yaml"].as_str().unwrap());
    let again = sandbox.write("again.yaml", yaml).check("again.yaml", 0);
    assert_eq!(again[0]["points"][0]["values"]["angle"], claim["worst"]["values"]["angle"]);
}

/// The distance of a uniform point to the nearest node is uniform from 0 to h/2.
#[test]
fn each_check_has_its_own_series_and_a_median_is_not_searched() {
    let sandbox = Sandbox::with(&[
        "id: a, method: fem, problem: {interface: {point: 0.5}, coefficient: [1, 10]}, \
         for_all: {cases: 201, interface: shifted}, vary: {cells: [4, 8]}, \
         expect: [{quantity: mesh_distance, of: median, equals: 0.25, tolerance: 0.06}, \
                  {quantity: mesh_distance, of: greatest, at_least: 0.4999}, \
                  {quantity: mesh_distance, at_least: 1e-3}]",
    ]);
    let claim = &sandbox.check("", 1)[0];
    assert_eq!(each(&claim["checks"], "verdict"), ["holds", "holds", "refuted"]);
    assert_eq!(claim["checks"][2]["of"], "least");
    assert!(claim["counterexample"]["values"]["mesh_distance"].as_f64().unwrap() < 1e-3);
    let median = &claim["sweep"]["spreads"]["0"][1]["quantiles"][2];
    assert_eq!(&claim["points"][1]["values"]["mesh_distance"], median);
}

/// So small a penalty leaves the form indefinite, and it has no condition number.
#[test]
fn an_unstable_draw_refutes_a_claim_on_the_median() {
    let sandbox = Sandbox::with(&[
        "id: a, method: {name: nitsche, nitsche: {penalty: 0.01}}, problem: {coefficient: [1, 10]}, \
         for_all: {cases: 3, interface: line}, vary: {cells: [4, 8, 16]}, \
         expect: [{quantity: condition, of: median, order_at_least: -2.2}]",
    ]);
    let claim = &sandbox.check("", 1)[0];
    assert_eq!(claim["verdict"], "refuted");
    assert!(claim["counterexample"]["unstable"]["condition"].is_string());
}

#[test]
fn threads_shards_and_the_cache_change_nothing() {
    let together = "id: together, method: sgfem, problem: {interface: {point: 0.3}, coefficient: [1, 10]}, \
        for_all: {interface: shifted}, vary: {cells: auto}, expect: [{quantity: energy_error, order: 1, tolerance: 0.1}]";
    let sandbox = Sandbox::with(&[
        HALF_ORDER,
        together,
        &together
            .replace("id: together", "id: alone")
            .replace("for_all: {interface: shifted}, ", ""),
        &(robust("m-gfem", "interface: line_near_edge", "[1e-2, 1e-4, 1e-6, 1e-8]")
            + ", outcome: refuted"),
    ]);
    let claims = sandbox.check("--jobs 1", 0);
    assert_eq!(claims, sandbox.check("--jobs 7 --cache cache", 0));
    sandbox
        .shell("for i in 1 2 3; do gfem-verify check --shard $i/3 --cache cache --out $i; done")
        .exits(0);
    sandbox.run("report 2 3 1 --out merged").exits(0);
    assert_eq!(sandbox.record("merged")["claims"], claims);
}

#[test]
fn an_interrupted_series_does_not_pass() {
    let sandbox = Sandbox::with(&[&robust("sgfem", "interface: line", "auto")]);
    let run = sandbox
        .start("ulimit -t 120; exec gfem-verify check --cache cache --out out --cases 1000000");
    wait_until(|| sandbox.files("cache").len() > 20);
    kill_process(Pid::from_child(&run), Signal::TERM).unwrap();
    Outcome::of(run).exits(1).says("Partial record");
    assert_eq!(sandbox.record("out")["claims"][0]["verdict"], "inconclusive");
}

#[test]
fn what_cannot_be_placed_is_refused() {
    let angle = "expect: [{quantity: angle, of: least, at_least: 1}]";
    let plain = "expect: [{quantity: angle, at_least: 1}]";
    let lines = "for_all: {interface: line}";
    let program = "method: {command: [\"true\"]}";
    for (keys, complaint) in [
        (format!("method: sgfem, {angle}"), "`for_all`"),
        (format!("method: sgfem, vary: {{mesh_distance: auto}}, {plain}"), "needs `for_all"),
        (
            format!("method: sgfem, {lines}, vary: {{mesh_distance: [1e-4, 1e-2]}}, {angle}"),
            "falling numbers",
        ),
        (format!("method: sgfem, {lines}, vary: {{mesh_distance: [2]}}, {angle}"), "below 1"),
        (
            format!("method: sgfem, {lines}, vary: {{mesh_distance: fine}}, {angle}"),
            "a list, `auto` or",
        ),
        (format!("{program}, {lines}, vary: {{mesh_distance: auto}}, {angle}"), "uses_mesh: true"),
        (
            format!("{program}, for_all: {{interface: line, resolved: true}}, {plain}"),
            "uses_mesh: true",
        ),
    ] {
        let sandbox = Sandbox::with(&[&format!("id: a, cells: 8, {LINE}, {keys}")]);
        sandbox.run("list").exits(2).says("a.yaml:3").says(complaint);
    }
    let sandbox = Sandbox::with(&[&HALF_ORDER.replace("interface: {point: 1/pi}, ", "")]);
    sandbox.run("list").exits(2).says("moves the problem's own `interface`");
}
