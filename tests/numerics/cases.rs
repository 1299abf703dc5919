//! The cases that the tests share.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use gfem::{Case, Diagonal, Enrichment, Interface, Mesh, Point, Problem, Quantity, Value};

pub fn method(name: &str) -> Enrichment {
    match name {
        "fem" => Enrichment::fem(),
        "topological" => Enrichment::topological(),
        "geometric" => Enrichment::geometric(1.0 / 3.0),
        "m-gfem" => Enrichment::m_gfem(),
        "sgfem" => Enrichment::sgfem(),
        "corrected-xfem" => Enrichment::corrected_xfem(),
        "shifted-ramp" => Enrichment::new(gfem::Modifier::ShiftedRamp, gfem::Nodes::Neighbours),
        other => panic!("no method {other}"),
    }
}

pub fn line(through: Point, angle: f64, offset: f64) -> Problem {
    Problem::new(Interface::line(through, angle, offset).unwrap(), [1.0, 10.0])
}

pub fn circle(center: Point, radius: f64) -> Problem {
    Problem::new(Interface::circle(center, radius).unwrap(), [10.0, 1.0])
}

pub fn papers_line() -> Problem {
    line([FRAC_1_SQRT_2 - 1.0, 1.0], -PI / 6.0, 0.0)
}

pub fn papers_circle() -> Problem {
    circle([0.2_f64.sqrt(), 3_f64.sqrt().recip()], 0.1_f64.sqrt())
}

pub fn parallel_line(offset: f64) -> Problem {
    line([0.0, 0.75], -PI / 4.0, offset)
}

pub fn on_square(problem: Problem, cells: usize, name: &str) -> Case {
    Case::new(problem, Mesh::square(cells, Diagonal::Falling).unwrap(), method(name))
}

pub fn on_interval(position: f64, cells: usize, name: &str) -> Case {
    let problem = Problem::new(Interface::point(position).unwrap(), [1.0, 10.0]);
    Case::new(problem, Mesh::interval(cells).unwrap(), method(name))
}

pub fn value(case: &Case, quantity: Quantity) -> Value {
    gfem::measure(case, &[quantity]).unwrap().values[&quantity].clone()
}

#[track_caller]
pub fn number(case: &Case, quantity: Quantity) -> f64 {
    match value(case, quantity) {
        Value::Number(number) => number,
        other => panic!("{quantity:?} is {other:?}"),
    }
}

#[track_caller]
pub fn assert_close(measured: f64, expected: f64, relative: f64) {
    assert!(
        (measured / expected - 1.0).abs() <= relative,
        "{measured} is not {expected} ± {relative}"
    );
}

pub fn engines() -> impl Iterator<Item = gfem::Eigensolver> {
    [gfem::Eigensolver::Embedded, gfem::Eigensolver::Arpack]
        .into_iter()
        .filter(|e| e.is_available())
}

/// Seeded, and writing nothing into the checkout.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// The order of `quantity` between two meshes.
pub fn order(
    case_at: impl Fn(usize) -> Case,
    quantity: Quantity,
    [coarse, fine]: [usize; 2],
) -> f64 {
    let ratio = number(&case_at(coarse), quantity) / number(&case_at(fine), quantity);
    ratio.ln() / (fine as f64 / coarse as f64).ln()
}
