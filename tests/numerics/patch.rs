//! A kinked piecewise linear solution is reproduced wherever it lies in the space.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use gfem::Quantity::{EnergyError, L2Error};
use gfem::{Boundary, Case, Derivatives, Diagonal, Field, Interface, Mesh, Point, Problem, Value};
use proptest::prelude::*;

use crate::cases::*;

/// u = 1 + x + 2y + slope·φ, with a slope for each side. The flux jumps, so q ≠ 0.
fn kinked(mut problem: Problem, normal: Point) -> Problem {
    let along = [1.0, if normal == [1.0, 0.0] { 0.0 } else { 2.0 }];
    problem.solution = Some([0.5, -3.0].map(|slope: f64| {
        let interface = problem.interface.clone();
        Arc::new(move |point: Point| Derivatives {
            value: 1.0 + along[0] * point[0] + along[1] * point[1] + slope * interface.phi(point),
            gradient: [0, 1].map(|c| along[c] + slope * normal[c]),
            laplacian: 0.0,
        }) as Arc<dyn Field>
    }));
    problem
}

fn kinked_line(through: Point, angle: f64) -> Problem {
    kinked(line(through, angle, 0.0), [-angle.sin(), angle.cos()])
}

const FIRST_ORDER: [&str; 3] = ["m-gfem", "sgfem", "shifted-ramp"];

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn local_first_order_methods_reproduce_a_kink(
        x in 0.1..0.9, y in 0.1..0.9, angle in 0.0..TAU, cells in 2_usize..12, kind in 0..3,
    ) {
        let mesh = match kind {
            0 => Mesh::square(cells, Diagonal::Falling),
            1 => Mesh::square(cells, Diagonal::Rising),
            _ => Mesh::perturbed(cells, Diagonal::Falling, 0.3),
        };
        for name in FIRST_ORDER {
            let case = Case::new(kinked_line([x, y], angle), mesh.clone().unwrap(), method(name));
            prop_assert!(number(&case, EnergyError) < 1e-9, "{name}");
            prop_assert!(number(&case, L2Error) < 1e-9, "{name}");
        }
    }

    #[test]
    fn geometric_gfem_reproduces_it_once_every_node_is_enriched(y in 0.1..0.9, angle in 0.0..TAU) {
        let mut case = on_square(kinked_line([0.5, y], angle), 6, "geometric");
        prop_assert!(number(&case, EnergyError) > 1e-3);
        case.method = Arc::new(gfem::Enrichment::geometric(2.0));
        prop_assert!(number(&case, EnergyError) < 1e-9);
    }

    #[test]
    fn they_reproduce_it_in_one_dimension(position in 0.3..0.9, cells in 8_usize..40) {
        let problem = kinked(Problem::new(Interface::point(position).unwrap(), [1.0, 10.0]), [1.0, 0.0]);
        for name in FIRST_ORDER {
            let case = Case::new(problem.clone(), Mesh::interval(cells).unwrap(), method(name));
            prop_assert!(number(&case, EnergyError) < 1e-9, "{name}");
        }
    }
}

#[test]
fn half_order_methods_do_not() {
    for name in ["fem", "topological", "corrected-xfem"] {
        assert!(number(&on_square(kinked_line([0.4, 0.45], 0.3), 8, name), EnergyError) > 1e-2);
    }
}

#[test]
fn dirichlet_data_with_a_kink_are_met() {
    let mut problem = kinked_line([0.4, 0.47], 0.3);
    problem.boundary = Boundary::Dirichlet;
    for name in FIRST_ORDER {
        let case = on_square(problem.clone(), 8, name);
        assert!(number(&case, EnergyError) < 1e-9, "{name}: {}", number(&case, EnergyError));
        assert!(matches!(value(&case, gfem::Quantity::EnergyGap), Value::Missing(_)));
    }
}

#[test]
fn a_source_on_a_line_along_edges_is_counted_once() {
    for (through, angle) in [([0.0, 0.5], 0.0), ([0.5, 0.0], -PI / 2.0), ([0.0, 0.75], -PI / 4.0)] {
        let case = on_square(kinked_line(through, angle), 8, "sgfem");
        assert!(number(&case, EnergyError) < 1e-12);
    }
}

#[test]
fn a_solution_that_jumps_is_refused_with_the_place() {
    let mut problem = kinked_line([0.0, 0.45], 0.0);
    problem.interface = Interface::line([0.0, 0.55], 0.0, 0.0).unwrap();
    let Value::Failed(reason) = value(&on_square(problem, 8, "sgfem"), EnergyError) else {
        panic!()
    };
    assert!(
        reason.contains("jumps across the interface at (") && reason.contains("0.5500)"),
        "{reason}"
    );
}
