//! Results do not depend on the origin, the unit of length, a common factor of the coefficients, or
//! the number of threads.

use gfem::Quantity::{self, Angle, Condition, EnergyError, EnrichedUnknowns, L2Error};
use gfem::general::{Case, Jet, measure};
use gfem::{Boundary, Diagonal, Interface, Mesh, Shape};
use proptest::prelude::*;

use super::cases::*;
use crate::cases::{assert_close, seeded};

/// The same problem on a square of `side` at `origin`, with its coefficients times `factor`.
fn placed(origin: f64, side: f64, factor: f64, kind: usize, boundary: Boundary) -> Case {
    let n = 7;
    let nodes: Vec<_> = (0..n * n)
        .map(|k| [k % n, k / n].map(|i| origin + side * i as f64 / (n - 1) as f64))
        .collect();
    let corners = (0..n * (n - 1)).filter(|k| k % n < n - 1);
    let triangles: Vec<_> =
        corners.flat_map(|k| [[k, k + 1, k + n], [k + n + 1, k + n, k + 1]]).collect();
    let unit = move |x: [Jet; 3]| x.map(|x| (x - Jet::constant(origin)) * (1.0 / side));
    let phi = move |x: [Jet; 3]| {
        let [x, y, _] = unit(x);
        if kind == 0 {
            y * 0.8 + x * 0.6 - Jet::constant(0.56)
        } else {
            (x - Jet::constant(0.3)) * (x - Jet::constant(0.3)) + y * y - Jet::constant(0.3)
        }
    };
    let interface = match kind {
        0 => Interface::line([origin, origin + 0.7 * side], -(0.75_f64.atan()), 0.0).unwrap(),
        1 => Interface::circle([origin + 0.3 * side, origin], 0.3_f64.sqrt() * side).unwrap(),
        _ => Interface::from_field(field(phi), 2),
    };
    let smooth = move |x: [Jet; 3]| sin(unit(x)[0] * 2.0 + unit(x)[1]);
    let mut problem = scalar(interface, [field(smooth), field(move |x| smooth(x) + phi(x))]);
    (problem.coefficient, problem.boundary) = ([factor.into(), (10.0 * factor).into()], boundary);
    Case::new(problem, Mesh::from_triangles(&nodes, &triangles).unwrap(), sgfem())
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn moving_and_scaling_change_nothing(
        shift in -30.0..30.0, exponent in -6.0..6.0, strength in -12.0..12.0, kind in 0_usize..3, dirichlet in any::<bool>(), which in 0_usize..4,
    ) {
        let boundary = if dirichlet { Boundary::Dirichlet } else { Boundary::Neumann };
        let side = 10_f64.powf(exponent);
        let method = [sgfem(), nitsche(1), cutfem(), with(ridge(), 2)].into_iter().nth(which).unwrap();
        let [plain, moved] = [placed(0.0, 1.0, 1.0, kind, boundary), placed(shift * side, side, 10_f64.powf(strength), kind, boundary)].map(|mut case| {
            case.method = method.clone();
            case
        });
        for quantity in [EnrichedUnknowns, EnergyError, L2Error, Condition, Angle] {
            assert_close(number(&moved, quantity), number(&plain, quantity), 1e-5);
        }
    }
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let sphere = Interface::sphere([0.47, 0.52, 0.49], 0.31).unwrap();
    let both = field(|[x, y, z]| sin(x * 2.0 + y) * z);
    let case =
        Case::new(scalar(sphere, [both.clone(), both]), grid(Shape::Tetrahedron, 20), sgfem());
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| measure(&case, &[EnergyError, L2Error, Quantity::ElementAngle]).unwrap())
    });
    assert!(one.number(EnergyError).is_some());
    assert_eq!(one, three);
}

#[test]
fn the_fast_paths_agree_with_the_general_one() {
    for (shape, cells) in [(Shape::Triangle, 12), (Shape::Tetrahedron, 5)] {
        let interface = if shape == Shape::Triangle {
            Interface::circle([0.47, 0.52], 0.31)
        } else {
            Interface::sphere([0.47, 0.52, 0.49], 0.31)
        };
        let both = field(|[x, y, z]| sin(x * 2.0 + y) + z * z);
        let mut problem = scalar(interface.unwrap(), [both.clone(), both]);
        problem.coefficient[1] =
            gfem::general::Coefficient::Variable(field(|[x, y, _]| Jet::constant(2.0) + x * y));
        for problem in
            [problem.clone(), gfem::general::Problem::new(problem.interface.clone(), [1.0, 10.0])]
        {
            let tuned = Case::new(problem.clone(), grid(shape, cells), sgfem());
            // An enrichment that vanishes on uncut elements still sends all of them through the table.
            let mut everywhere = ridge();
            everywhere.nodes = gfem::Nodes::Radius(9.0);
            let general = Case::new(
                problem.clone(),
                grid(shape, cells).jittered(0.0).unwrap(),
                with(everywhere, 1),
            );
            for quantity in [Condition, Angle]
                .into_iter()
                .chain(problem.solution.iter().flat_map(|_| [EnergyError, L2Error]))
            {
                assert_close(number(&tuned, quantity), number(&general, quantity), 1e-5);
            }
        }
    }
}

#[test]
fn a_perturbed_mesh_is_that_of_the_first_release() {
    let mesh = Mesh::perturbed(4, Diagonal::Falling, 0.2).unwrap();
    let [x, y] = mesh.star([0.5, 0.5]).0;
    assert!((x - 0.46393452174219135).abs() < 1e-15 && (y - 0.5266411542290316).abs() < 1e-15);
}
