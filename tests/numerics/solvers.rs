//! The iterative solvers against the direct one, and their ways of giving up.

use std::f64::consts::TAU;

use gfem::Quantity::{Angle, Contraction, EnergyError, OuterIterations, Residual, TruncationError};
use gfem::{Boundary, Case, Diagonal, Mesh, Solver, Stopping, Value};
use proptest::prelude::*;

use crate::cases::*;

fn stopping(change: impl FnOnce(&mut Stopping)) -> Stopping {
    let mut stopping = Stopping::default();
    change(&mut stopping);
    stopping
}

fn with(solver: Solver, case: &Case) -> Case {
    let mut case = case.clone();
    case.solver = solver;
    case
}

/// Each solver with a method it applies to.
fn solvers(stop: Stopping) -> [(Solver, &'static str); 4] {
    let mut exact = stop;
    exact.exact_inner = true;
    [
        (Solver::FmgCg(stop), "fem"),
        (Solver::BlockGaussSeidel(stop), "sgfem"),
        (Solver::BlockGaussSeidel(exact), "sgfem"),
        (Solver::StripCg(stop), "m-gfem"),
    ]
}

fn failure(case: &Case) -> String {
    let Value::Failed(reason) = value(case, EnergyError) else {
        panic!("{:?} succeeded", case.solver)
    };
    reason
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn each_solver_agrees_with_direct(
        x in 0.3..0.7, y in 0.3..0.7, angle in 0.0..TAU, round in any::<bool>(), dirichlet in any::<bool>(),
        cells in prop::sample::select(vec![16, 24, 32, 40]), kind in 0..3,
    ) {
        let mut problem = if round { circle([x, y], 0.22) } else { line([x, y], angle, 0.0) };
        problem.boundary = if dirichlet { Boundary::Dirichlet } else { Boundary::Neumann };
        let mesh = match kind {
            0 => Mesh::square(cells, Diagonal::Falling),
            1 => Mesh::square(cells, Diagonal::Rising),
            _ => Mesh::perturbed(cells, Diagonal::Rising, 0.2),
        };
        for (solver, name) in solvers(Stopping::default()) {
            let case = Case::new(problem.clone(), mesh.clone().unwrap(), method(name));
            let direct = number(&with(Solver::Direct, &case), EnergyError);
            let truncation = number(&with(solver, &case), TruncationError);
            // The paper's rules aim well below the discretisation error, strip-cg at round-off.
            let allowed = if matches!(solver, Solver::StripCg(_)) { 1e-6 } else { 0.2 * direct };
            prop_assert!(truncation < allowed, "{solver:?}: {truncation} of {direct}");
            assert_close(number(&with(solver, &case), EnergyError), direct, 0.05);
        }
    }

    #[test]
    fn block_gauss_seidel_contracts_by_the_squared_cosine(x in 0.3..0.7, angle in 0.0..TAU) {
        for name in ["topological", "m-gfem", "sgfem"] {
            let case = on_square(line([x, 0.47], angle, 0.0), 12, name);
            assert_close(number(&case, Contraction), number(&case, Angle).to_radians().cos().powi(2), 0.02);
        }
    }
}

#[test]
fn any_number_of_cells_is_solved_by_each_solver() {
    for cells in [1, 3, 100, 127] {
        let automatic = [(Solver::Auto, "sgfem"), (Solver::StripCg(Stopping::default()), "fem")];
        for (solver, name) in solvers(Stopping::default()).into_iter().chain(automatic) {
            for case in [on_square(papers_line(), cells, name), on_interval(0.31, cells, name)] {
                let direct = number(&with(Solver::Direct, &case), EnergyError);
                let iterated = number(&with(solver, &case), EnergyError);
                assert!(
                    (iterated - direct).abs() < 0.05 * direct + 0.01 / cells as f64,
                    "{solver:?} {cells}"
                );
            }
        }
    }
}

#[test]
fn the_stencil_path_agrees_with_the_general_one() {
    for diagonal in [Diagonal::Falling, Diagonal::Rising] {
        let [tuned, general] = [Mesh::square(64, diagonal), Mesh::perturbed(64, diagonal, 0.0)]
            .map(|mesh| Case::new(papers_circle(), mesh.unwrap(), method("sgfem")));
        for quantity in [EnergyError, gfem::Quantity::EnergyGap, gfem::Quantity::Condition, Angle] {
            assert_close(
                number(&tuned, quantity),
                number(&with(Solver::Direct, &general), quantity),
                1e-6,
            );
        }
    }
}

#[test]
fn a_solver_at_its_limit_fails_with_its_residual() {
    for (solver, name) in solvers(stopping(|stop| (stop.max_iterations, stop.k) = (2, 1e6))) {
        let reason = failure(&with(solver, &on_square(papers_circle(), 64, name)));
        assert!(
            reason.contains("iteration limit") && reason.contains("relative residual of"),
            "{reason}"
        );
    }
}

#[test]
fn a_target_below_round_off_is_a_stall() {
    for (solver, name) in &solvers(stopping(|stop| stop.k = 1e30))[..3] {
        let reason = failure(&with(*solver, &on_square(papers_circle(), 16, name)));
        assert!(reason.contains("stalled"), "{reason}");
    }
}

#[test]
fn strip_cg_says_when_round_off_sets_the_floor() {
    let solver = Solver::StripCg(stopping(|stop| stop.tolerance = 1e-20));
    let case = with(solver, &on_square(papers_circle(), 64, "sgfem"));
    let measured = gfem::measure(&case, &[Residual, OuterIterations]).unwrap();
    assert!(measured.notes.iter().any(|note| note.contains("round-off")));
    assert!(measured.number(Residual).is_some_and(|residual| residual > 1e-20 && residual < 1e-12));
    assert_eq!(measured.number(OuterIterations), Some(measured.history.len() as f64));
}

#[test]
fn algorithm_one_refuses_an_enriched_space() {
    let case = with(Solver::FmgCg(Stopping::default()), &on_square(papers_line(), 8, "sgfem"));
    assert!(failure(&case).contains("plain FEM only"));
}
