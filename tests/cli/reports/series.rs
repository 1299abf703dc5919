//! Series of worst cases, trends over draws, and claims that only measure, in every output.

use std::collections::HashMap;

use serde_json::Value;

use crate::sandbox::{Sandbox, spec};

const ROBUST: &str = "id: a, method: m-gfem, cells: 8, problem: {coefficient: [1, 10]}, \
    for_all: {cases: 8, search: 8, interface: [point_near_node]}, \
    vary: {mesh_distance: [0.1, 0.01, 0.001, 0.0001]}, \
    expect: [{quantity: angle, of: least, bounded: below}, {quantity: angle, of: median, at_most: 90}]";
const SHIFTED: &str = "id: a, method: sgfem, problem: {interface: {point: 1/pi}, coefficient: [1, 10]}, \
    for_all: {cases: 7, search: 0, interface: shifted}, vary: {cells: [8, 16, 32, 64]}, \
    expect: [{quantity: energy_error, order: 1, tolerance: 0.2}]";

/// The rows of a CSV file whose `column` has `value`.
fn rows(text: &str, column: &str, value: &str) -> Vec<HashMap<String, String>> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let all = reader.deserialize().map(Result::<HashMap<String, String>, _>::unwrap);
    all.filter(|row| row[column] == value).collect()
}

fn numbers(rows: &[HashMap<String, String>], column: &str) -> Vec<f64> {
    rows.iter().map(|row| row[column].parse().unwrap()).collect()
}

fn values(points: &Value, quantity: &str) -> Vec<f64> {
    let points = points.as_array().unwrap().iter();
    points.map(|point| point["values"][quantity].as_f64().unwrap()).collect()
}

/// The CSV of the plot with this number.
fn plot(sandbox: &Sandbox, number: u32) -> String {
    let mut files = sandbox.files("out/plots").into_iter();
    let file = files.find(|file| file.to_string_lossy().ends_with(&format!("-{number}.csv")));
    std::fs::read_to_string(file.unwrap()).unwrap()
}

#[test]
fn each_check_shows_its_own_series_against_the_distance() {
    let sandbox = Sandbox::with(&[ROBUST]);
    let run = sandbox.run("check --out out").exits(1);
    run.says("least angle (degrees): ").says("at mesh_distance = 0.1, 0.01, 0.001, 1e-4");
    let checks = sandbox.record("out")["claims"][0]["checks"].take();
    let distances = [0.1, 0.01, 0.001, 0.0001];
    for (index, name) in ["least angle", "median angle"].into_iter().enumerate() {
        let angles = values(&checks[index]["series"], "angle");
        let curve = rows(&plot(&sandbox, index as u32 + 1), "curve", "m-gfem");
        assert_eq!(numbers(&curve, &format!("{name} (degrees)")), angles);
        assert_eq!(numbers(&curve, "mesh_distance"), distances);
        let points = rows(&sandbox.read("out/points.csv"), "kind", name);
        assert_eq!(numbers(&points, "angle"), angles);
        assert_eq!(numbers(&points, "mesh_distance (parameter)"), distances);
    }
    let markdown = sandbox.read("out/report.md");
    assert!(
        markdown
            .contains("| mesh_distance | least angle (degrees) | order | median angle (degrees) |"),
        "{markdown}"
    );
    assert!(markdown.contains("The placement behind each value"));
    assert!(sandbox.read("out/junit.xml").contains("least angle (degrees): "));
}

#[test]
fn a_trend_over_draws_shows_each_draw_and_their_median() {
    let sandbox = Sandbox::with(&[SHIFTED]);
    let errors = values(&sandbox.check("", 0)[0]["points"], "energy_error");
    let plot = plot(&sandbox, 1);
    assert_eq!(numbers(&rows(&plot, "kind", "draw"), "energy_error"), errors);
    let median = |mesh: usize| {
        let mut on_mesh: Vec<f64> = errors.iter().copied().skip(mesh).step_by(4).collect();
        on_mesh.sort_by(f64::total_cmp);
        on_mesh[3]
    };
    assert_eq!(numbers(&rows(&plot, "kind", "series"), "energy_error"), [0, 1, 2, 3].map(median));
}

#[test]
fn a_claim_that_only_measures_shows_its_values_and_claims_nothing() {
    let claim = "id: a, method: fem, outcome: measured, vary: {cells: [4, 8]}, \
        problem: {interface: {point: 0.3}, coefficient: [1, 10], boundary: dirichlet}, expect: [{quantity: unknowns}]";
    let sandbox = Sandbox::with(&[claim]);
    let run = sandbox.run("check --out out").exits(0).says("(1 measured)");
    assert!(!run.says("unknowns: 3, 7 at cells = 4, 8").text.contains("expected"));
    assert!(sandbox.read("out/report.md").contains("○ fem: **measured**"));
    assert!(sandbox.read("out/junit.xml").contains("failures=\"0\""));
    assert_eq!(plot(&sandbox, 1).lines().count(), 3);
}

#[test]
fn differences_are_what_is_plotted() {
    let claim = "id: a, method: {table: t.csv}, expect: [{quantity: q, differences: true, order: 2, tolerance: 0.1}]";
    let sandbox = Sandbox::with(&[claim]);
    sandbox.write("specs/t.csv", "h,q\n16,263\n8,71\n4,23\n2,11\n1,8\n").check("", 0);
    assert!(sandbox.read("out/report.md").contains(" | 23 | 48 | 2.00 |"));
    assert_eq!(
        numbers(&rows(&plot(&sandbox, 1), "kind", "series"), "change in q"),
        [192.0, 48.0, 12.0, 3.0]
    );
}

#[test]
fn compare_knows_the_ways_in_which_such_claims_ask_less() {
    let compare = |claim: &str, from: &str, to: &str| {
        assert!(claim.contains(from));
        let sandbox = Sandbox::with(&[claim]);
        sandbox.run("check --out old");
        sandbox.write("specs/a.yaml", spec(&[&claim.replace(from, to)])).run("check --out new");
        sandbox.run("compare old new --strict")
    };
    let refined = SHIFTED.replace("[8, 16, 32, 64]", "auto");
    for (claim, from, to, words) in [
        (ROBUST, "of: least", "of: median", "least angle stays away from 0` is gone"),
        (ROBUST, ", bounded: below", "", "least angle stays away from 0` is gone"),
        (ROBUST, ", 0.0001]", "]", "lost 1 point: mesh_distance = 1e-4"),
        (ROBUST, "cases: 8", "cases: 8, resolved: true", "only resolved placements"),
        (&refined, "auto", "{from: 4, up_to: 32}", "its limits of refinement changed"),
        (&refined, "auto", "[4, 8, 16]", "it lost"),
    ] {
        compare(claim, from, to).exits(1).says("weakened   a::a").says(words);
    }
    let limited = refined.replace("auto", "{from: 8, up_to: 128}");
    compare(&limited, "up_to: 128", "up_to: 64").exits(1).says("from `8 to 128` to `8 to 64`");
    compare(&limited, "from: 8", "from: 16").exits(1).says("its limits of refinement changed");
    // Wider limits ask no less.
    compare(&limited, "up_to: 128", "up_to: 512").exits(0).says("0 weakened checks");
    compare(&limited, "{from: 8, up_to: 128}", "auto").exits(0).says("0 weakened checks");
    compare(&refined, "auto", "{from: 8, up_to: 4096}").exits(0).says("0 weakened checks");
    // To stop refining once the verdict is clear asks no less.
    compare(
        &SHIFTED.replace("64]", "64, 128, 256, 512]"),
        "[8, 16, 32, 64, 128, 256, 512]",
        "auto",
    )
    .says("0 weakened checks");
    compare(ROBUST, "[1, 10]", "[1, 20]").exits(0).says("drifted    a::a: least angle");
}
