//! The factor's route and multigrid's, against dense algebra.

use nalgebra::DMatrix;

use super::stability::coercivity;
use super::{Eigensolver, Factor, Large, Obstacle, Route, Scaling};
use crate::error::Error;
use crate::linear::tolerance::CLEARLY_NEGATIVE;
use crate::linear::{Csr, System};
use crate::solve::{Discretisation, Preconditioner, Sample, Solver, solve};
use crate::value::Value;

mod pairs;

const SQUARE: Sample = Sample { dimension: 2, cells: 18, is_clamped: false, is_sparse: false };

/// Links between neighbours along a row, of nearly equal strength.
fn links(strength: f64) -> Vec<(usize, usize, f64)> {
    (0..12).map(|k| (190 + k, 191 + k, strength * (1.0 + 0.01 * (k as f64).sin()))).collect()
}

fn matrix(system: &System, factors: &[f64]) -> Csr {
    let kept: Vec<usize> = (0..system.size()).filter(|&f| factors[f] != 0.0).collect();
    system.matrix_scaled_by(factors, &kept)
}

fn eigenvalues(matrix: &DMatrix<f64>) -> Vec<f64> {
    let mut values = matrix.symmetric_eigenvalues().as_slice().to_vec();
    values.sort_by(f64::total_cmp);
    values
}

/// The least λ of `form` x = λ `norm` x.
fn least_ratio(form: &Csr, norm: &Csr) -> f64 {
    let root = DMatrix::from(norm).cholesky().unwrap().l().try_inverse().unwrap();
    eigenvalues(&(&root * DMatrix::from(form) * root.transpose()))[0]
}

#[track_caller]
fn assert_is(value: Result<Value, Error>, expected: f64) {
    assert!(
        matches!(value, Ok(Value::Number(x)) if (x / expected - 1.0).abs() < 2e-6),
        "{value:?}, not {expected}"
    );
}

fn engines() -> impl Iterator<Item = Eigensolver> {
    [Eigensolver::Embedded, Eigensolver::Arpack].into_iter().filter(|engine| engine.is_available())
}

fn large(system: &System) -> Large<'_> {
    Large::new(&SQUARE, system).ok().unwrap()
}

fn route(engine: Eigensolver) -> Route<'static> {
    Route { space: &SQUARE, engine }
}

#[test]
fn each_kind_of_condition_number() {
    let pinned = SQUARE.system(&links(0.9));
    let floating = pinned.unpinned(&SQUARE.pins(), SQUARE.motions());
    for system in [&pinned, &floating] {
        for scaling in [Scaling::as_solved(system), Scaling::unscaled(system)] {
            let values = eigenvalues(&DMatrix::from(&matrix(system, &scaling.factors)));
            let expected = values[values.len() - 1] / values[scaling.kernel.len()];
            for engine in engines() {
                assert_is(large(system).condition(&scaling, engine), expected);
                assert_is(Factor::new(system).condition_under(system, &scaling, engine), expected);
                if system.kernel.len() == 1 && scaling.factors == system.scale {
                    let unpinned = Scaling::unpinned(&SQUARE, &pinned);
                    assert_is(large(&pinned).condition(&unpinned, engine), expected);
                }
            }
        }
    }
}

#[test]
fn a_null_vector_that_was_not_given_makes_a_bound() {
    let singular = SQUARE.system(&[]).unpinned(&SQUARE.pins(), Vec::new());
    let value = Factor::new(&singular).condition(Eigensolver::Embedded);
    assert!(matches!(value, Ok(Value::AtLeast(_))), "{value:?}");
}

/// Against its own diagonal blocks, K has the least eigenvalue 1 − cos ϑ.
#[test]
fn the_angle_and_a_coercivity_of_either_sign() {
    let blocks = SQUARE.system(&links(0.0));
    for strength in [0.9, 3.0] {
        let system = SQUARE.system(&links(strength));
        let least = least_ratio(&matrix(&system, &blocks.scale), &matrix(&blocks, &blocks.scale));
        assert_eq!(least > 0.0, strength < 1.0);
        engines().for_each(|engine| assert_is(coercivity(route(engine), &system, &blocks), least));
        if least > 0.0 {
            assert_is(large(&system).angle(), (1.0 - least).acos().to_degrees());
        }
    }
}

#[test]
fn an_indefinite_matrix_with_a_definite_strip_is_noticed_and_solved() {
    // One link between distant hats: the strip holds those two alone, with all their neighbours at 0.
    let sample = Sample { cells: 150, ..SQUARE };
    let link = |coupling| [(100 * 151 + 20, 140 * 151 + 70, coupling)];
    let critical = {
        let (system, (i, j, _)) = (sample.system(&[]), link(0.0)[0]);
        let load: Vec<f64> =
            (0..system.size()).map(|f| f64::from(f == i) - f64::from(f == j)).collect();
        let x = solve(&sample, &system, &load, Solver::Direct).unwrap().x;
        (x[i] - x[j]).sqrt().recip()
    };
    assert!(Large::new(&sample, &sample.system(&link(critical * (1.0 - 1e-4)))).is_ok());
    let system = sample.system(&link(critical * (1.0 + 1e-4)));
    assert!(Preconditioner::definite(&sample, &system).is_ok());
    assert!(matches!(Large::new(&sample, &system), Err(Obstacle::Indefinite)));
    assert!(Factor::new(&system).is_indefinite(CLEARLY_NEGATIVE));
    let b = crate::linear::random_unit_vector(system.size());
    for solver in [Solver::Auto, Solver::Direct] {
        let x = solve(&sample, &system, &b, solver).unwrap().x;
        assert!(system.scaled_norm(0, &system.residual(&b, &x)) < 1e-9);
    }
}

#[test]
fn a_repeated_enriched_function_leaves_bounds_just_above_the_values_of_the_span() {
    let single = |coupling: f64| SQUARE.system(&[(190, 191, coupling)]);
    let repeated = |coupling: f64| {
        let System { standard_block, standard, scale, .. } = single(coupling);
        let rows = crate::linear::from_rows([2, standard + 2], |_, entries| {
            let row = [(190, coupling), (191, -coupling), (standard, 1.0), (standard + 1, 1.0)];
            row.into_iter().for_each(|(column, value)| entries.push(column, value));
        });
        System::new(standard_block, rows, |function, _| scale[function.min(standard)])
    };
    let assert_bounds = |value: Result<Value, Error>, truth: f64| {
        let is_close = matches!(value, Ok(Value::AtMost(x)) if truth <= x && x < truth + 0.1);
        assert!(is_close, "{value:?} for {truth}");
    };
    let (blocks, engine) = (single(0.0), Eigensolver::Embedded);
    for coupling in [0.9, 3.0] {
        let scaled = |system: &System| matrix(system, &system.scale);
        let (least, system) =
            (least_ratio(&scaled(&single(coupling)), &scaled(&blocks)), repeated(coupling));
        assert_bounds(coercivity(route(engine), &system, &repeated(0.0)), least);
        if least > 0.0 {
            assert_bounds(Factor::new(&system).angle(engine), (1.0 - least).acos().to_degrees());
        }
    }
}
