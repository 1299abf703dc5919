//! Laws of the inner layers, each written once and run over all methods and random placements.

use std::f64::consts::TAU;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::assembly::assemble;
use crate::cut::Cut;
use crate::geometry::{Point, length, step, sub};
use crate::linear::{HatBlock, dot, random_unit_vector};
use crate::solve::{Multigrid, Pinning};
use crate::space::Space;
use crate::{Boundary, Diagonal, Enrichment, Interface, Mesh, Modifier, Nodes, Problem};

fn methods() -> Vec<Enrichment> {
    let modifiers = [
        Modifier::None,
        Modifier::Shift,
        Modifier::Ramp,
        Modifier::ShiftedRamp,
        Modifier::CutOff,
        Modifier::SubtractInterpolant,
    ];
    let kinked = modifiers.map(|modifier| Enrichment::new(modifier, Nodes::Neighbours));
    let curved =
        kinked.clone().map(|method| method.with_function(3, |phi, [x, y]| phi * phi * x + y));
    [Enrichment::sgfem(), Enrichment::geometric(0.3)]
        .into_iter()
        .chain(kinked)
        .chain(curved)
        .collect()
}

/// A mesh, and a line or circle that passes one of its nodes at 1e-12·h to h.
fn placements() -> impl Strategy<Value = (Mesh, Interface)> {
    let mesh = (2_usize..9, 0..3).prop_map(|(half, kind)| match kind {
        0 => Mesh::square(2 * half, Diagonal::Falling).unwrap(),
        1 => Mesh::square(2 * half, Diagonal::Rising).unwrap(),
        _ => Mesh::perturbed(2 * half, Diagonal::Falling, 0.3).unwrap(),
    });
    (mesh, 0.2..0.8, 0.2..0.8, 0.0..TAU, -12.0..0.0, any::<bool>()).prop_map(
        |(mesh, x, y, angle, exponent, round)| {
            let (node, offset) = (mesh.star([x, y]).0, 10_f64.powf(exponent) * mesh.h());
            let interface = match round {
                true => Interface::circle(step(node, 0.3 + offset, angle.sin_cos().into()), 0.3),
                false => Interface::line(node, angle, offset),
            };
            (mesh, interface.unwrap())
        },
    )
}

proptest! {
    #![proptest_config(Config { cases: 48, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn pieces_add_up_to_their_element((mesh, interface) in placements()) {
        let cut = Cut::new(&mesh, &interface).unwrap();
        prop_assert!(!cut.split.is_empty());
        for split in &cut.split {
            let total: f64 = split.pieces.iter().map(|piece| piece.measure).sum();
            prop_assert!((total / split.element.measure - 1.0).abs() < 1e-14);
            for piece in &split.pieces {
                prop_assert!(piece.measure > 0.0);
                for corner in piece.corners {
                    prop_assert!((interface.phi(corner.position) - corner.phi).abs() < 1e-14);
                    prop_assert!(corner.phi == 0.0 || crate::Side::of(corner.phi) == piece.side);
                }
            }
        }
    }

    #[test]
    fn enriched_functions_are_continuous((mesh, interface) in placements()) {
        let cut = Cut::new(&mesh, &interface).unwrap();
        for method in methods() {
            let space = Space::new(&cut, &method);
            let coefficients = random_unit_vector(space.functions);
            let mut seen: Vec<(Point, f64)> = Vec::new();
            space.for_each_piece(|_| true, |element, piece| {
                for mu in piece.facets().map(|facet| facet.mu([0.5, 0.5, 0.0])) {
                    seen.push((piece.position(mu), space.evaluate(&coefficients, element, piece, mu).value));
                }
            });
            seen.sort_by(|a, b| (a.0[0] + 0.37 * a.0[1]).total_cmp(&(b.0[0] + 0.37 * b.0[1])));
            let shared = seen.windows(2).filter(|pair| length(sub(pair[0].0, pair[1].0)) < 1e-15);
            let jumps: Vec<f64> = shared.map(|pair| (pair[0].1 - pair[1].1).abs()).collect();
            prop_assert!(3 * jumps.len() > seen.len());
            prop_assert!(jumps.iter().all(|&jump| jump < 1e-13));
        }
    }

    #[test]
    fn the_v_cycle_is_symmetric_and_positive((mesh, interface) in placements(), dirichlet in any::<bool>()) {
        let mut problem = Problem::new(interface, [1.0, 100.0]);
        problem.boundary = if dirichlet { Boundary::Dirichlet } else { Boundary::Neumann };
        let (cut, method) = (Cut::new(&mesh, &problem.interface).unwrap(), Enrichment::fem());
        let system = assemble(&Space::new(&cut, &method), &problem).unwrap();
        let random = random_unit_vector(2 * system.hats);
        let (u, v) = random.split_at(system.hats);
        for pinning in [Pinning::EveryLevel, Pinning::Afterwards] {
            let mut multigrid = Multigrid::new(&mesh, &system, pinning, 0).unwrap();
            let [cycled_u, cycled_v] = [u, v].map(|b| {
                let mut x = vec![0.0; b.len()];
                multigrid.v_cycle(&mut b.to_vec(), &mut x);
                x
            });
            prop_assert!(dot(u, &cycled_u) > 0.0);
            prop_assert!((dot(v, &cycled_u) - dot(u, &cycled_v)).abs() < 1e-11 * dot(u, &cycled_u));
        }
    }

    #[test]
    fn the_coarse_stencil_is_the_galerkin_product((mesh, interface) in placements()) {
        let problem = Problem::new(interface, [1.0, 100.0]);
        let (cut, method) = (Cut::new(&mesh, &problem.interface).unwrap(), Enrichment::fem());
        let system = assemble(&Space::new(&cut, &method), &problem).unwrap();
        if let HatBlock::Uniform(stencil) = &system.hat_block {
            let grid = stencil.grid.coarser().unwrap();
            let coarse = random_unit_vector(grid.width().pow(2));
            let parents = mesh.parents();
            let fine: Vec<f64> = parents.iter().map(|&[a, b]| (coarse[a] + coarse[b]) / 2.0).collect();
            let mut expected = vec![0.0; coarse.len()];
            for (pair, r) in parents.iter().zip(system.residual(&vec![0.0; fine.len()], &fine)) {
                pair.iter().for_each(|&parent| expected[parent] -= r / 2.0);
            }
            let mut product = vec![0.0; coarse.len()];
            stencil.coarsened(grid).apply(&coarse, &mut product);
            prop_assert!(product.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-12));
        }
    }
}
