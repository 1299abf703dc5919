//! The solvers and spectra on every kind of system, against closed forms and against a factor.

mod one_side;

use std::f64::consts::PI;
use std::sync::Arc;

use gfem::Quantity::{
    Angle, Coercivity, Condition, ConditionEnriched, ConditionFem, ConditionUnscaled,
    EffectiveCondition, EnergyError, OuterIterations, Residual,
};
use gfem::Shape::{Hexahedron, Quadrilateral, Tetrahedron, Triangle};
use gfem::general::{
    Case, Coefficient, Enrichment, Equation, Field, Jet, Method, Nitsche, Place, Problem, Weights,
    measure, solve,
};
use gfem::{
    Boundary, Diagonal, Eigensolver, Interface, Mesh, Modifier, Nodes, Quantity, Shape, Solver,
    Stopping, Value,
};

use crate::cases::{assert_close, engines};

/// A plane wave in each component.
pub fn waves(dimension: usize, components: usize) -> Option<[Vec<Arc<dyn Field>>; 2]> {
    let wave = |component: usize| -> Arc<dyn Field> {
        let k = [2.0 + component as f64, 1.0, if dimension == 3 { 0.7 } else { 0.0 }];
        Arc::new(move |at: &Place| {
            let phase: f64 = k.iter().zip(at.position).map(|(k, x)| k * x).sum();
            Jet { value: phase.sin(), gradient: k.map(|k| k * phase.cos()) }
        })
    };
    Some([(); 2].map(|()| (0..components).map(wave).collect()))
}

/// Plain FEM on a line or a plane.
fn fem(shape: Shape, cells: usize, degree: usize) -> Case {
    let interface = match shape.dimension() {
        2 => Interface::line([0.0, 0.7137], -0.5, 0.0),
        _ => Interface::plane([0.47, 0.52, 0.4137], [3.0, 5.0, 8.0], 0.0),
    };
    let mut problem = Problem::new(interface.unwrap(), [1.0, 10.0].map(Coefficient::Constant));
    problem.solution = waves(shape.dimension(), 1);
    Case::new(problem, Mesh::grid(shape, cells, Diagonal::Falling).unwrap(), Method::new(degree))
}

fn sgfem(shape: Shape, cells: usize) -> Case {
    let mut case = fem(shape, cells, 1);
    case.method
        .enrichments
        .push(Arc::new(Enrichment::new(Modifier::SubtractInterpolant, Nodes::Cut)));
    case
}

pub fn nitsche(shape: Shape, cells: usize, weights: Weights, penalty: f64) -> Case {
    let mut step = Enrichment::new(Modifier::Shift, Nodes::Cut);
    step.function = Some(Arc::new(|at: &Place| Jet::constant(at.side.index() as f64)));
    step.function_degree = Some(0);
    let mut case = fem(shape, cells, 1);
    case.method.enrichments.push(Arc::new(step));
    case.method.nitsche = Some(Nitsche::new(weights, penalty));
    case
}

fn changed(case: &Case, change: impl FnOnce(&mut Case)) -> Case {
    let mut case = case.clone();
    change(&mut case);
    case
}

fn elastic(mut case: Case) -> Case {
    let dimension = case.mesh.dimension();
    case.problem.equation = Equation::Elasticity { poisson: [0.3; 2] };
    case.problem.solution = waves(dimension, dimension);
    case
}

fn clamped(case: &Case) -> Case {
    changed(case, |case| case.problem.boundary = Boundary::Dirichlet)
}

#[track_caller]
fn numbers<const N: usize>(case: &Case, quantities: [Quantity; N]) -> [f64; N] {
    let measured = measure(case, &quantities).unwrap();
    quantities.map(|quantity| measured.number(quantity).unwrap_or_else(|| panic!("{measured:?}")))
}

#[test]
fn strip_cg_solves_every_kind_of_system_in_a_few_iterations() {
    let cases = [
        sgfem(Triangle, 63),
        changed(&sgfem(Triangle, 1), |case| {
            case.mesh = Mesh::perturbed(45, Diagonal::Rising, 0.2).unwrap();
        }),
        sgfem(Quadrilateral, 45),
        fem(Triangle, 12, 4),
        elastic(sgfem(Triangle, 32)),
        elastic(fem(Quadrilateral, 8, 2)),
        changed(&nitsche(Triangle, 40, Weights::Harmonic, 10.0), |case| {
            case.method.ghost_penalty = Some(0.1)
        }),
        sgfem(Tetrahedron, 9),
        fem(Hexahedron, 3, 3),
        elastic(sgfem(Tetrahedron, 8)),
    ];
    for (index, case) in cases.iter().flat_map(|case| [case.clone(), clamped(case)]).enumerate() {
        let mut stop = Stopping::default();
        stop.tolerance = 1e-11;
        let iterated = changed(&case, |case| case.solver = Solver::StripCg(stop));
        let [residual, iterations] = numbers(&iterated, [Residual, OuterIterations]);
        assert!(
            residual <= 1e-11 && iterations <= 30.0,
            "case {index}: {residual} after {iterations}"
        );
    }
}

/// Each has over 3000 standard functions, so that it is stored by its diagonals.
#[test]
fn multigrid_on_a_structured_grid_agrees_with_a_factor() {
    let cases = [
        nitsche(Quadrilateral, 65, Weights::Harmonic, 10.0),
        fem(Triangle, 29, 2),
        elastic(fem(Quadrilateral, 20, 2)),
        elastic(fem(Tetrahedron, 10, 1)),
        fem(Tetrahedron, 7, 2),
        fem(Triangle, 21, 3),
    ];
    for (index, case) in cases.iter().flat_map(|case| [case.clone(), clamped(case)]).enumerate() {
        let mut stop = Stopping::default();
        stop.tolerance = 1e-12;
        let iterated = changed(&case, |case| case.solver = Solver::StripCg(stop));
        let [error, iterations] = numbers(&iterated, [EnergyError, OuterIterations]);
        assert!(iterations <= 30.0, "case {index}: {iterations} iterations");
        let factored = changed(&case, |case| case.solver = Solver::Direct);
        assert_close(error, numbers(&factored, [EnergyError])[0], 1e-6);
    }
}

#[test]
fn sweeps_on_a_large_strip_give_way_to_its_factor_at_a_high_contrast() {
    for contrast in [10.0, 1e8] {
        let mut case = sgfem(Tetrahedron, 23);
        case.problem.coefficient = [1.0, contrast].map(Coefficient::Constant);
        case.solver = Solver::StripCg(Stopping::default());
        let [residual, iterations] = numbers(&case, [Residual, OuterIterations]);
        assert!(residual <= 1e-8 && iterations < 100.0, "{residual} after {iterations}");
    }
}

#[test]
fn auto_keeps_the_order_at_degree_four() {
    let [coarse, fine] = [20, 40].map(|cells| numbers(&fem(Triangle, cells, 4), [EnergyError])[0]);
    assert_close(coarse / fine, 16.0, 0.05);
}

#[test]
fn the_papers_solvers_refuse_by_name() {
    let unsupported = [
        (elastic(fem(Triangle, 4, 1)), "elasticity"),
        (fem(Triangle, 4, 2), "degree"),
        (fem(Quadrilateral, 4, 1), "quadrilaterals"),
    ];
    for (case, name) in unsupported {
        for solver in [Solver::FmgCg, Solver::BlockGaussSeidel] {
            let case = changed(&case, |case| case.solver = solver(Stopping::default()));
            let outcome = format!("{:?}", measure(&case, &[EnergyError]));
            assert!(outcome.contains(name) && !outcome.contains("Number"), "{outcome}");
        }
    }
}

/// The scaled Laplacian has the eigenvalues 1 − (mean of cos(π·k/cells) over the axes).
#[test]
fn the_laplacian_has_its_closed_forms_on_both_routes() {
    for (shape, cells) in [(Triangle, 9), (Triangle, 175), (Tetrahedron, 5), (Tetrahedron, 21)] {
        let (mut case, half_step) = (fem(shape, cells, 1), PI / (2 * cells) as f64);
        case.problem.coefficient = [3.0; 2].map(Coefficient::Constant);
        for engine in engines() {
            case.eigensolver = engine;
            for value in
                numbers(&clamped(&case), [Condition, EffectiveCondition, ConditionUnscaled])
            {
                assert_close(value, half_step.tan().powi(-2), 2e-6);
            }
            if shape == Triangle {
                assert_close(
                    numbers(&case, [EffectiveCondition])[0],
                    2.0 / half_step.sin().powi(2),
                    2e-6,
                );
            }
        }
    }
}

#[test]
fn large_spectra_agree_with_those_of_the_factored_matrix() {
    let quantities = [Condition, ConditionFem, ConditionEnriched, Angle];
    for mut case in [nitsche(Triangle, 175, Weights::Area, 10.0), sgfem(Tetrahedron, 19)] {
        let solved = solve(&case).unwrap();
        let by_factor = gfem::measure_matrix(
            &solved.matrix,
            solved.fem_unknowns,
            &quantities,
            Eigensolver::Embedded,
        );
        let by_factor = by_factor.unwrap();
        for engine in engines() {
            case.eigensolver = engine;
            for (value, quantity) in numbers(&case, quantities).into_iter().zip(quantities) {
                assert_close(value, by_factor.number(quantity).unwrap(), 2e-6);
            }
        }
    }
}

#[test]
fn an_indefinite_form_is_solved_but_has_no_condition_number() {
    let spectral =
        [Condition, ConditionFem, ConditionEnriched, EffectiveCondition, ConditionUnscaled, Angle];
    for (shape, cells) in [(Triangle, 8), (Triangle, 175), (Tetrahedron, 4), (Tetrahedron, 19)] {
        let mut case = nitsche(shape, cells, Weights::Harmonic, 0.5);
        for engine in engines() {
            case.eigensolver = engine;
            for value in measure(&case, &spectral).unwrap().values.values() {
                assert!(
                    matches!(value, Value::Unstable(why) if why.contains("coercivity")),
                    "{value:?}"
                );
            }
            let [coercivity, residual] = numbers(&case, [Coercivity, Residual]);
            assert!(coercivity < 0.0 && residual < 1e-9, "{coercivity}, {residual}");
        }
    }
}

#[test]
fn the_bits_do_not_depend_on_the_number_of_threads() {
    let cases = [
        (sgfem(Triangle, 257), &[Residual, Condition, Angle][..]),
        (elastic(fem(Triangle, 101, 1)), &[Residual]),
        (clamped(&fem(Triangle, 125, 2)), &[Residual]),
    ];
    for (case, quantities) in cases {
        let [one, three] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| measure(&case, quantities).unwrap().values)
        });
        assert!(one == three && one.values().all(|value| matches!(value, Value::Number(_))));
    }
}
