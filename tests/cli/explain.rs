//! `explain`: what is at fault, and which functions carry it.

use serde_json::Value;

use crate::sandbox::{Sandbox, assert_close, on_any_line};

const BESIDE_AN_EDGE: &str =
    "--cells 8 --interface 'line: {through: [0, 0.5], angle: 0, offset: 1e-6}'";

fn explained(arguments: &str) -> Value {
    Sandbox::new().run(&format!("explain {arguments} --json")).json()
}

#[test]
fn it_blames_the_angle_of_m_gfem_beside_an_edge() {
    let sandbox = Sandbox::new();
    let found =
        sandbox.run(&format!("explain --method m-gfem {BESIDE_AN_EDGE} --export e --json")).json();
    assert_eq!(found["cause"], "angle");
    // The part of the enrichment that no hat matches lives on a strip of width δ, so sin²ϑ ~ δ.
    assert_close(&found["power"], 0.5, 0.05);
    let functions = found["functions"].as_array().unwrap();
    assert!(functions.is_sorted_by(|a, b| a["share"].as_f64() >= b["share"].as_f64()));
    for function in functions {
        assert!((function["position"][1].as_f64().unwrap() - 0.5).abs() <= 0.25, "{function}");
    }
    assert!(sandbox.read("reports/latest/mode.svg").contains("<path"));
    assert!(sandbox.read("e/mode.vtu").contains("UnstructuredGrid"));
}

#[test]
fn it_blames_the_enriched_block_of_the_shifted_ramp_there() {
    let found = explained(&format!("--method corrected-xfem-shifted {BESIDE_AN_EDGE}"));
    assert_eq!(found["cause"], "enriched");
    assert!(
        found["functions"].as_array().unwrap().iter().all(|function| function["enriched"] == true)
    );
}

#[test]
fn it_blames_the_coercivity_of_cutfem_at_a_corner() {
    let corner = "--interface 'line: {through: [0, 1], angle: pi/4, offset: -1e-4}'";
    let causes = ["1,10", "10,1"].map(|pair| {
        explained(&format!("--method cutfem --cells 8 {corner} --coefficient {pair}"))["cause"]
            .clone()
    });
    assert!(causes.contains(&"coercivity".into()), "{causes:?}");
}

#[test]
fn it_blames_the_standard_block_at_a_small_cut_of_degree_two() {
    let problem = "{interface: {circle: {center: [0.5, 0.5], radius: sqrt(2)/4 + 1e-3}}, domain: inside, embedded: neumann}";
    let found = explained(&format!(
        "--method '{{degree: 2}}' --mesh '{{element: box}}' --cells 8 --problem '{problem}'"
    ));
    assert_eq!(found["cause"], "standard");
}

#[test]
fn it_blames_nothing_in_a_stable_method() {
    for method in ["sgfem", "fem"] {
        assert_eq!(explained(&format!("--method {method} {BESIDE_AN_EDGE}"))["cause"], "none");
    }
}

#[test]
fn a_counterexample_carries_the_explanation_that_its_record_gives() {
    let sandbox = Sandbox::with(&[&on_any_line("robust", "m-gfem", 1, 12)]);
    let claims = sandbox.check("", 1);
    let kept = &claims[0]["worst"]["explanation"];
    assert_eq!(kept["cause"], "angle");
    assert_eq!(kept["picture"]["shades"].as_array().unwrap().len(), 9);
    assert_eq!(sandbox.run("explain out robust --json").json()["text"], kept["text"]);
    sandbox.run("explain out/results.json sturdy").exits(2).says("a::robust");
}

#[test]
fn it_names_the_rows_of_a_matrix() {
    // Function 3 is function 1 but for 1e-3 of its norm; functions 0 and 2 are orthogonal to all.
    let sandbox = Sandbox::new();
    let entries = "4 4 5\n1 1 1\n2 2 1\n3 3 1\n4 4 1.000001\n4 2 1\n";
    sandbox.write("k.mtx", format!("%%MatrixMarket matrix coordinate real symmetric\n{entries}"));
    let found = sandbox.run("explain k.mtx --fem-unknowns 2 --json").json();
    assert_eq!(found["cause"], "angle");
    let mut rows: Vec<_> =
        found["functions"].as_array().unwrap().iter().map(|f| f["row"].as_u64().unwrap()).collect();
    rows.sort();
    assert_eq!(rows, [1, 3]);
    assert!(found["functions"][0]["position"].is_null());
}

/// A stiff inclusion moves as a whole against the soft matrix, with an eigenvalue of h²/contrast.
#[test]
fn it_blames_the_standard_block_for_a_floating_inclusion() {
    let circle = "--method fem --cells 8 --interface 'circle: {center: [0.6, 0.6], radius: 0.27}'";
    assert_eq!(explained(&format!("{circle} --coefficient 1e8,1"))["cause"], "standard");
    assert_eq!(explained(&format!("{circle} --coefficient 10,1"))["cause"], "none");
}
