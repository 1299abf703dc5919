//! Every pair of forms by multigrid and GMRES, against the same by factors.

use super::super::{Eigensolver, Route, Scaling, mode, preconditioned, singular, stability};
use super::assert_is;
use crate::error::Error;
use crate::linear::{RowSums, System, dot, random_unit_vector};
use crate::solve::{Discretisation, Sample, Solver, solve};
use crate::value::Value;

/// The least cube that takes the multigrid route. Told that it is a plane, it is factored.
const CUBE: Sample = Sample { dimension: 3, cells: 20, is_clamped: false, is_sparse: true };
const AS_PLANE: Sample = Sample { dimension: 2, ..CUBE };

fn links(strength: f64) -> Vec<(usize, usize, f64)> {
    (0..12).map(|k| (4625 + k, 4626 + k, strength * (1.0 + 0.1 * (k as f64).sin()))).collect()
}

fn floating(strength: f64) -> System {
    CUBE.system(&links(strength)).unpinned(&CUBE.pins(), CUBE.motions())
}

/// The links, with opposite signs above and below the diagonal.
fn unsymmetric() -> System {
    let symmetric = floating(0.3);
    let mut skew = RowSums::new([symmetric.size(); 2], 0);
    for (k, (i, j, coupling)) in links(2.0).into_iter().enumerate() {
        for (hat, value) in [(i, coupling), (j, -coupling)] {
            skew.add(symmetric.standard + k, hat, value);
            skew.add(hat, symmetric.standard + k, -value);
        }
    }
    symmetric.with_skew(skew.into_matrix())
}

#[track_caller]
fn assert_routes_agree(system: &System, quantity: &dyn Fn(Route) -> Result<Value, Error>) {
    let [iterated, factored] =
        [&CUBE, &AS_PLANE].map(|space| Route { space, engine: Eigensolver::Embedded });
    assert!(iterated.is_large(system) && !factored.is_large(system));
    let Ok(Value::Number(expected)) = quantity(factored) else { panic!("no number") };
    assert_is(quantity(iterated), expected);
}

#[test]
fn a_symmetric_form_has_the_same_ratios_on_both_routes() {
    let (system, norm) = (floating(0.9), floating(0.0));
    let blocks: Vec<Vec<usize>> =
        links(0.0).iter().enumerate().map(|(k, l)| vec![l.0, l.1, system.standard + k]).collect();
    assert_routes_agree(&system, &|route| stability::coercivity(route, &system, &norm));
    assert_routes_agree(&system, &|route| stability::inf_sup(route, &system, &norm));
    assert_routes_agree(&system, &|route| preconditioned::split(route, &system));
    assert_routes_agree(&system, &|route| preconditioned::schwarz(route, &system, &blocks));
    assert_routes_agree(&system, &|route| Ok(Value::of(mode::of_angle(route, &system)?.value)));
}

#[test]
fn a_form_that_is_not_symmetric_is_solved_and_measured_alike_on_both_routes() {
    let (system, norm) = (unsymmetric(), floating(0.0));
    let scaling = Scaling::as_solved(&system);
    assert_routes_agree(&system, &|route| singular::condition(route, &system, &scaling));
    assert_routes_agree(&system, &|route| stability::inf_sup(route, &system, &norm));
    // With no kernel, the large route needs no solve with K.
    let (pinned, norm) = (system.regular(), norm.regular());
    assert_routes_agree(pinned, &|route| stability::inf_sup(route, pinned, norm));

    let mut b = vec![0.0; system.size()];
    system.apply(&random_unit_vector(system.size()), &mut b);
    for solver in [Solver::Auto, Solver::Direct] {
        let residual = system.residual(&b, &solve(&CUBE, &system, &b, solver).unwrap().x);
        assert!(dot(&residual, &residual) < 1e-22 * dot(&b, &b));
    }
    let refusal = solve(&CUBE, &system, &b, Solver::StripCg(Default::default())).err().unwrap();
    assert!(refusal.to_string().contains("not symmetric"));
}
