//! The solvers where Γ is a boundary, and where the form is not symmetric.

use std::f64::consts::PI;
use std::sync::Arc;

use gfem::Quantity::{
    Angle, Condition, ConditionEnriched, EnergyError, InfSup, OuterIterations, Residual, Unknowns,
};
use gfem::Shape::{Quadrilateral, Tetrahedron, Triangle};
use gfem::general::{Case, Domain, Jet, Nitsche, Place, Weights, measure, solve};
use gfem::{Boundary, Interface, Shape, Solver, Stopping, Value};
use nalgebra::DMatrix;

use super::{changed, elastic, fem, nitsche, numbers};
use crate::cases::{assert_close, engines};

fn inside(shape: Shape, cells: usize, interface: Interface) -> Case {
    changed(&fem(shape, cells, 1), |case| {
        (case.problem.interface, case.problem.domain) = (interface, Domain::Inside);
    })
}

/// Nitsche's method in a disc or a ball.
fn round(shape: Shape, cells: usize, ghost_penalty: Option<f64>) -> Case {
    let interface = match shape.dimension() {
        2 => Interface::circle([0.47, 0.52], 0.43),
        _ => Interface::sphere([0.47, 0.52, 0.49], 0.43),
    };
    changed(&inside(shape, cells, interface.unwrap()), |case| {
        case.method.nitsche = Some(Nitsche::new(Weights::Area, 10.0));
        case.method.ghost_penalty = ghost_penalty;
    })
}

/// Two discs that float apart from each other.
fn two_discs(shape: Shape, cells: usize) -> Case {
    let nearer = |at: &Place| {
        let [x, y, _] = at.position;
        let [dx, dy] = if x + y < 1.0 { [x - 0.26, y - 0.27] } else { [x - 0.73, y - 0.72] };
        let distance = dx.hypot(dy);
        Jet { value: distance - 0.243, gradient: [dx / distance, dy / distance, 0.0] }
    };
    let case = inside(shape, cells, Interface::from_field(Arc::new(nearer), 2));
    changed(&case, |case| case.problem.embedded = Boundary::Neumann)
}

fn without_symmetry(case: &Case, penalty: f64) -> Case {
    changed(case, |case| {
        let terms = case.method.nitsche.as_mut().unwrap();
        (terms.symmetry, terms.penalty) = (-1.0, penalty);
    })
}

#[test]
fn strip_cg_needs_few_iterations_on_one_side() {
    let cases = [
        round(Triangle, 64, Some(0.1)),
        round(Triangle, 64, None),
        changed(&round(Quadrilateral, 50, None), |case| case.method.aggregate = Some(1.0)),
        round(Tetrahedron, 14, Some(0.1)),
        two_discs(Triangle, 64),
        elastic(two_discs(Quadrilateral, 40)),
    ];
    for (index, case) in cases.iter().enumerate() {
        let iterated = changed(case, |case| case.solver = Solver::StripCg(Stopping::default()));
        let [iterations, error] = numbers(&iterated, [OuterIterations, EnergyError]);
        assert!(iterations <= 30.0, "case {index}: {iterations}");
        let direct = changed(case, |case| case.solver = Solver::Direct);
        assert_close(error, numbers(&direct, [EnergyError])[0], 1e-5);
    }
}

#[test]
fn the_condition_number_leaves_out_the_motions_of_each_piece() {
    for (mut case, motions) in [(two_discs(Triangle, 12), 2), (elastic(two_discs(Triangle, 12)), 6)]
    {
        let values = DMatrix::from(&solve(&case).unwrap().matrix).singular_values();
        for engine in engines() {
            case.eigensolver = engine;
            let expected = values[0] / values[values.len() - 1 - motions];
            assert_close(numbers(&case, [Condition])[0], expected, 1e-5);
        }
    }
}

#[test]
fn auto_solves_a_large_system_that_is_not_symmetric() {
    let cases = [
        without_symmetry(&round(Triangle, 80, Some(0.1)), 0.0),
        without_symmetry(&nitsche(Triangle, 72, Weights::Area, 1.0), 1.0),
    ];
    for case in cases {
        let [residual, error] = numbers(&case, [Residual, EnergyError]);
        let direct = changed(&case, |case| case.solver = Solver::Direct);
        let [by_factor, expected] = numbers(&direct, [Residual, EnergyError]);
        // A factor ends at round-off, so the larger residual shows that an iteration ran.
        assert!(by_factor < residual && residual <= 1e-10, "{residual}, {by_factor}");
        assert_close(error, expected, 1e-6);
    }
}

/// K = N + S with S skew, so no singular value is below 1, and continuous functions come near it.
#[test]
fn inf_sup_of_a_large_system_is_one_where_the_symmetric_part_is_the_norm() {
    let case = without_symmetry(&nitsche(Triangle, 175, Weights::Harmonic, 1.0), 1.0);
    assert_close(numbers(&case, [InfSup])[0], 1.0, 1e-4);
}

/// The domain is a speck in a corner, on which the flux terms dwarf the diagonal.
#[test]
fn a_form_with_no_penalty_is_solved_on_a_speck() {
    let line = Interface::line([0.0, 1.0], 3.67, 8e-11).unwrap();
    let mut case = inside(Quadrilateral, 6, line);
    case.method.nitsche = Some(Nitsche::new(Weights::Area, 1.0));
    let [unknowns, residual] = numbers(&without_symmetry(&case, 0.0), [Unknowns, Residual]);
    assert!(unknowns == 4.0 && residual < 1e-3, "{unknowns}, {residual}");

    // At θ = 0 the symmetric and skew parts are far larger than their sum.
    case.problem.interface = Interface::line([1.0, 1.0], 0.75 * PI, 1.5e-8).unwrap();
    case.method.nitsche = Some(Nitsche::new(Weights::Area, 10.0));
    case.method.nitsche.as_mut().unwrap().symmetry = 0.0;
    (case.mesh, case.method.ghost_penalty) = (fem(Triangle, 6, 1).mesh, Some(1.0));
    assert!(numbers(&case, [Residual])[0] < 1e-3);
}

#[test]
fn an_unstable_form_with_nothing_enriched_lacks_the_angle_for_that_reason() {
    let mut case = round(Triangle, 8, None);
    case.method.nitsche = Some(Nitsche::new(Weights::Area, 0.01));
    let values = measure(&case, &[Condition, ConditionEnriched, Angle]).unwrap().values;
    assert!(matches!(values[&Condition], Value::Unstable(_)), "{values:?}");
    for quantity in [ConditionEnriched, Angle] {
        assert_eq!(values[&quantity], Value::Missing("nothing is enriched".into()));
    }
}
