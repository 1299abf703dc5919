//! The shipped claims catch realistic bugs: each fault below takes the place of `sgfem`.

use std::path::Path;
use std::process::ExitCode;

use gfem::{CutElement, Enrichment, Jet, Method, Node, Sample, Side, Site};
use gfem_verify::Suite;
use serde_json::Value;

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    Unsplit,
    WrongSide,
    InterpolantKept,
    NodeDropped,
    Unscaled,
    Panic,
}

impl Method for Fault {
    fn enriches(&self, node: &Node) -> bool {
        assert!(*self != Self::Panic, "a seeded panic");
        // The paper's line passes this node at a distance of 0.037.
        let is_dropped = *self == Self::NodeDropped && node.position() == [0.5, 0.5];
        node.is_cut() && !is_dropped
    }

    fn enrichment(&self, site: &Site) -> [Jet; 3] {
        match self {
            Self::InterpolantKept => Enrichment::topological().enrichment(site),
            _ => Enrichment::sgfem().enrichment(site),
        }
    }

    fn degree(&self) -> usize {
        1
    }

    fn quadrature(&self, element: &CutElement, mut standard: Vec<Sample>) -> Vec<Sample> {
        let mid_edges = [[0.5, 0.5, 0.0], [0.0, 0.5, 0.5], [0.5, 0.0, 0.5]];
        match self {
            Self::Unsplit => {
                standard =
                    mid_edges.map(|hats| element.sample(hats, element.measure() / 3.0)).into()
            }
            Self::WrongSide => standard.iter_mut().for_each(|sample| {
                sample.side =
                    if sample.side == Side::Negative { Side::Positive } else { Side::Negative };
            }),
            _ => {}
        }
        standard
    }

    fn scale(&self, energy: f64) -> f64 {
        if *self == Self::Unscaled { 1.0 } else { 1.0 / energy.sqrt() }
    }
}

/// The name and verdict of each claim that fails, among those of a shipped spec that match `filter`.
/// `edit` changes the spec's text first.
fn failures(
    fault: Fault,
    spec: &str,
    filter: &str,
    edit: impl Fn(String) -> String,
) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("specs").join(spec);
    let copy = folder.path().join(spec);
    std::fs::write(&copy, edit(std::fs::read_to_string(shipped).unwrap())).unwrap();
    let [copy, out] = [&copy, folder.path()].map(|path| path.to_str().unwrap());
    let arguments = ["gfem-verify", "check", copy, "--filter", filter, "--out", out];
    let code = Suite::new().method("sgfem", fault).command_line(arguments);
    let record: Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("results.json")).unwrap())
            .unwrap();
    let failed =
        record["claims"].as_array().unwrap().iter().filter(|claim| claim["passed"] == false);
    let failed: Vec<String> = failed
        .map(|claim| ["name", "verdict"].map(|key| claim[key].as_str().unwrap()).join(" "))
        .collect();
    assert_eq!(code == ExitCode::SUCCESS, failed.is_empty());
    failed
}

#[track_caller]
fn assert_caught(fault: Fault, failure: &str) {
    let failed = failures(fault, "line.yaml", "::sgfem", |text| text);
    assert!(failed.iter().any(|name| name == failure), "{failed:?}");
}

#[test]
fn without_a_fault_all_passes() {
    assert_eq!(failures(Fault::None, "line.yaml", "::sgfem", |text| text), [""; 0]);
}

#[test]
fn cut_cells_integrated_unsplit() {
    assert_caught(Fault::Unsplit, "line::first-order::sgfem refuted");
}

#[test]
fn the_coefficient_taken_from_the_wrong_side() {
    assert_caught(Fault::WrongSide, "line::first-order::sgfem refuted");
}

#[test]
fn the_interpolant_not_subtracted() {
    assert_caught(Fault::InterpolantKept, "line::first-order::sgfem refuted");
}

#[test]
fn an_enriched_node_dropped() {
    assert_caught(Fault::NodeDropped, "line::kink-is-exact::sgfem refuted");
}

#[test]
fn no_diagonal_scaling() {
    assert_caught(Fault::Unscaled, "line::stable::sgfem refuted");
}

#[test]
fn a_method_that_panics() {
    assert_caught(Fault::Panic, "line::first-order::sgfem error");
}

/// The stopping rule forgets its safety factor, and stops at an estimated error of h.
#[test]
fn a_solver_stopped_early() {
    let early = |text: String| {
        text.replace("solver: block-gauss-seidel", "solver: {name: block-gauss-seidel, k: 1}")
    };
    assert_eq!(
        failures(Fault::None, "solvers.yaml", "::line-sgfem", early),
        ["solvers::line-sgfem refuted"]
    );
}
