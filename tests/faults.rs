//! The shipped claims catch realistic bugs: each fault below takes the place of `sgfem`.

use std::path::Path;
use std::process::{Command, ExitCode};

use gfem::{CutElement, Enrichment, Jet, Method, Node, Sample, Side, Site};
use gfem_verify::Suite;
use libtest_mimic::{Arguments, Failed, Trial};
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

/// A fault, and what the shipped claims must make of it.
struct Seed {
    name: &'static str,
    fault: Fault,
    /// The shipped spec, and the filter that selects its claims on SGFEM.
    claims: [&'static str; 2],
    /// Replaces the spec's block Gauss-Seidel.
    solver: &'static str,
    /// A claim that must fail, with its verdict.
    failure: Option<&'static str>,
}

const fn on_the_line(name: &'static str, fault: Fault, failure: &'static str) -> Seed {
    Seed { name, fault, failure: Some(failure), ..SOUND }
}

const SOUND: Seed = Seed {
    name: "without_a_fault_all_passes",
    fault: Fault::None,
    claims: ["line.yaml", "::sgfem"],
    solver: "solver: block-gauss-seidel",
    failure: None,
};
const WRONG_ORDER: &str = "line::first-order::sgfem refuted";
static SEEDS: [Seed; 8] = [
    SOUND,
    on_the_line("cut_cells_integrated_unsplit", Fault::Unsplit, WRONG_ORDER),
    on_the_line("the_coefficient_taken_from_the_wrong_side", Fault::WrongSide, WRONG_ORDER),
    on_the_line("the_interpolant_not_subtracted", Fault::InterpolantKept, WRONG_ORDER),
    on_the_line("a_node_dropped", Fault::NodeDropped, "line::kink-is-exact::sgfem refuted"),
    on_the_line("no_diagonal_scaling", Fault::Unscaled, "line::stable::sgfem refuted"),
    on_the_line("a_method_that_panics", Fault::Panic, "line::first-order::sgfem error"),
    // The stopping rule forgets its safety factor, and stops at an estimated error of h.
    Seed {
        name: "a_solver_stopped_early",
        claims: ["solvers.yaml", "::line-sgfem"],
        solver: "solver: {name: block-gauss-seidel, k: 1}",
        failure: Some("solvers::line-sgfem refuted"),
        ..SOUND
    },
];

/// Names the seed with which this executable acts as `gfem-verify`. Checking in a child process
/// keeps the intended failures out of the tests' output.
const CHILD: &str = "SEEDED_FAULT";

impl Seed {
    fn test(&self) -> Result<(), Failed> {
        let (folder, [spec, filter]) = (tempfile::tempdir()?, self.claims);
        let shipped = Path::new(env!("CARGO_MANIFEST_DIR")).join("specs").join(spec);
        let text = std::fs::read_to_string(shipped)?.replace(SOUND.solver, self.solver);
        std::fs::write(folder.path().join(spec), text)?;
        let mut child = Command::new(std::env::current_exe()?);
        child.args(["check", spec, "--filter", filter, "--out", "."]).env(CHILD, self.name);
        let status = child.current_dir(&folder).output()?.status;

        let record = std::fs::read(folder.path().join("results.json"))?;
        let record: Value = serde_json::from_slice(&record)?;
        let claims = record["claims"].as_array().unwrap().iter();
        let failed: Vec<String> = claims
            .filter(|claim| claim["passed"] == false)
            .map(|claim| ["name", "verdict"].map(|key| claim[key].as_str().unwrap()).join(" "))
            .collect();
        assert_eq!(status.code(), Some(self.failure.is_some().into()), "{failed:?}");
        match self.failure {
            Some(failure) => assert!(failed.iter().any(|name| name == failure), "{failed:?}"),
            None => assert_eq!(failed, [""; 0]),
        }
        Ok(())
    }
}

fn main() -> ExitCode {
    let child = std::env::var(CHILD).unwrap_or_default();
    if let Some(seed) = SEEDS.iter().find(|seed| seed.name == child) {
        return Suite::new().method("sgfem", seed.fault).command_line(std::env::args_os());
    }
    let trials = SEEDS.iter().map(|seed| Trial::test(seed.name, || seed.test()));
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}
