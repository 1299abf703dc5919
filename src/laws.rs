//! Laws of the inner layers, each written once and run over every dimension, shape and degree.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::sync::Arc;

use nalgebra::Vector3;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::cut::{Cut, Cutting, QuadraturePoint};
use crate::general::{Enrichment, Jet, Method, Partition, Place};
use crate::geometry::weighted_sum;
use crate::linear::random_unit_vector;
use crate::quadrature::rule;
use crate::space::{Cell, Space, Table};
use crate::{Diagonal, Interface, Mesh, Modifier, Nodes, Shape, Side};

const SHAPES: [Shape; 5] =
    [Shape::Segment, Shape::Triangle, Shape::Quadrilateral, Shape::Tetrahedron, Shape::Hexahedron];

/// Every modifier, with |φ| and with a curved F, and each further key of an enrichment.
fn enrichments(shape: Shape) -> Vec<Enrichment> {
    use Modifier::*;
    let kinked = [None, Shift, Ramp, ShiftedRamp, CutOff, SubtractInterpolant]
        .map(|modifier| Enrichment::new(modifier, Nodes::Neighbours));
    let curved = kinked.clone().map(|own| {
        let function = |at: &Place| {
            at.phi * at.phi * Jet { value: at.position[0], gradient: [1.0, 0.0, 0.0] }
                + Jet::constant(1.0)
        };
        Enrichment { function: Some(Arc::new(function)), function_degree: Some(3), ..own }
    });
    let stable = Enrichment::new(SubtractInterpolant, Nodes::Cut);
    let partition = if shape.is_box() { Partition::Cubic } else { Partition::Hat };
    let others = [
        Enrichment { monomials: 1, partition, ..stable.clone() },
        Enrichment { interpolant_degree: Some(1), partition: Partition::Degree(2), ..stable },
        Enrichment { monomials: 1, ..Enrichment::new(Shift, Nodes::Radius(0.3)) },
    ];
    kinked.into_iter().chain(curved).chain(others).collect()
}

/// A mesh, and a flat or round Γ that passes one of its nodes at 1e-12·h to h.
fn placements() -> impl Strategy<Value = (Mesh, Interface)> {
    let mesh = (prop::sample::select(&SHAPES[..]), 0..4).prop_map(|(shape, kind)| {
        let diagonal = if kind == 0 { Diagonal::Rising } else { Diagonal::Falling };
        let grid = |cells: usize| Mesh::grid(shape, cells, diagonal).unwrap();
        let cells = [8, 4, 2][shape.dimension() - 1];
        match kind {
            2 if shape != Shape::Segment => grid(cells).jittered(0.2).unwrap(),
            3 if shape != Shape::Segment => {
                grid(cells / 2).jittered(0.2).unwrap().refined().unwrap()
            }
            _ => grid(cells),
        }
    });
    (mesh, [0.3..0.7, 0.3..0.7, 0.3..0.7], 0.0..TAU, -1.0..1.0, -12.0..0.0, any::<bool>()).prop_map(
        |(mesh, near, angle, rise, exponent, round)| {
            let (node, offset) = (mesh.edges_at(near).0, 10_f64.powf(exponent) * mesh.h() / 2.0);
            let direction =
                [angle.cos(), angle.sin(), if mesh.dimension() == 3 { rise } else { 0.0 }];
            let center = Vector3::from(node)
                + (0.6 - offset.min(0.1)) * Vector3::from(direction).normalize();
            let interface = match (mesh.dimension(), round) {
                (1, _) => Interface::point(node[0] + offset),
                (2, true) => Interface::circle([center[0], center[1]], 0.6),
                (2, false) => Interface::line([node[0], node[1]], angle, offset),
                (_, true) => Interface::sphere(center.into(), 0.6),
                (_, false) => Interface::plane(node, direction, offset),
            };
            (mesh, interface.unwrap())
        },
    )
}

fn cuttings(mesh: &Mesh) -> &'static [Cutting] {
    if mesh.dimension() == 2 {
        &[Cutting::Roots, Cutting::Interpolated, Cutting::Curved]
    } else {
        &[Cutting::Interpolated]
    }
}

fn evaluated(table: &Table, cell: &Cell, coefficients: &[f64], point: usize) -> Jet {
    let mut values = crate::basis::Values::default();
    table.evaluate(cell, coefficients, &mut values);
    values.jet(0, point)
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// By the divergence theorem, a piece's facets also give its measure: ∮ x·n = d·|piece|.
    #[test]
    fn pieces_add_up((mesh, interface) in placements()) {
        for &cutting in cuttings(&mesh) {
            let cut = Cut::new(&mesh, &interface, cutting, 3).unwrap();
            prop_assert!(!cut.split.is_empty());
            let (mut total, dimension) = (0.0, mesh.dimension());
            for element in (0..mesh.element_count()).map(|index| mesh.element(index)) {
                for piece in cut.pieces(&element) {
                    prop_assert!(piece.measure > 0.0);
                    prop_assert!(piece.corners().iter().all(|corner| corner.phi == 0.0 || Side::of(corner.phi) == piece.side));
                    if cut.cutting != Cutting::Interpolated {
                        prop_assert!(piece.corners().iter().all(|corner| (interface.phi_at(corner.position) - corner.phi).abs() < 1e-14));
                    }
                    let degree = if piece.bend.is_some() { 24 } else { 7 };
                    let measure: f64 = rule(dimension, degree).iter().map(|&(mu, share)| QuadraturePoint::new(&element, &piece, mu, share).weight).sum();
                    let points = piece.facets().flat_map(|facet| rule(dimension - 1, degree).iter().map(move |&point| QuadraturePoint::on_facet(&element, &facet, point)));
                    let outflow: f64 = points.map(|(point, normal)| point.position.dot(&normal)).sum();
                    prop_assert!((outflow - dimension as f64 * measure).abs() < 1e-13, "{cutting:?}: {outflow} {measure}");
                    total += measure;
                }
            }
            prop_assert!((total - 1.0).abs() < 1e-13, "{cutting:?}: {total}");
        }
    }

    #[test]
    fn functions_are_continuous((mesh, interface) in placements(), degree in 1_usize..=4, pick in 0_usize..3) {
        let (dimension, degree) = (mesh.dimension(), if mesh.shape() == Shape::Hexahedron { degree.min(3) } else { degree });
        let cut = Cut::new(&mesh, &interface, if dimension == 2 && degree == 1 { Cutting::Roots } else { Cutting::Interpolated }, degree).unwrap();
        for enrichment in enrichments(mesh.shape()).into_iter().skip(pick).step_by(3) {
            let method = Method { enrichments: vec![Arc::new(enrichment.clone())], ..Method::new(degree) };
            let space = Space::new(&cut, &method, 1);
            let coefficients = random_unit_vector(space.functions());
            let (mut cell, mut table) = (Cell::new(&space), Table::default());
            let mut seen: Vec<(Vector3<f64>, f64)> = Vec::new();
            for index in 0..mesh.element_count() {
                cell.enter(index);
                for facet in cell.pieces.iter().flat_map(|piece| piece.facets()) {
                    table.on_facet(&cell, &facet, rule(dimension - 1, 0));
                    seen.push((table.positions[0].into(), evaluated(&table, &cell, &coefficients, 0).value));
                }
            }
            let oblique = Vector3::new(1.0, 0.3713, 0.1291);
            seen.sort_by(|a, b| a.0.dot(&oblique).total_cmp(&b.0.dot(&oblique)));
            let shared = seen.windows(2).filter(|pair| (pair[0].0 - pair[1].0).norm() < 1e-15);
            let jumps: Vec<f64> = shared.map(|pair| (pair[0].1 - pair[1].1).abs()).collect();
            prop_assert!(4 * jumps.len() > seen.len());
            prop_assert!(jumps.iter().all(|&jump| jump < 1e-12), "{enrichment:?}: {:?}", jumps.iter().copied().reduce(f64::max));
        }
    }

    #[test]
    fn gradients_are_those_of_the_values((mesh, interface) in placements(), degree in 1_usize..=3, pick in 0_usize..15) {
        for &cutting in cuttings(&mesh) {
            let cut = Cut::new(&mesh, &interface, cutting, degree).unwrap();
            let method = Method { enrichments: vec![Arc::new(enrichments(mesh.shape()).swap_remove(pick))], ..Method::new(degree) };
            let space = Space::new(&cut, &method, 1);
            let (mut cell, mut table, coefficients) = (Cell::new(&space), Table::default(), random_unit_vector(space.functions()));
            cell.enter(cut.split[0]);
            let piece = cell.pieces.iter().max_by(|a, b| a.measure.total_cmp(&b.measure)).unwrap();
            let center = rule(piece.dimension, 0)[0].0;
            let moved = |by: f64| ([center[0] + by, center[1] - by, center[2], center[3]], 0.0);
            table.on_piece(&cell, piece, &[moved(-1e-5), moved(0.0), moved(1e-5)]);
            let [before, here, after] = [0, 1, 2].map(|point| evaluated(&table, &cell, &coefficients, point));
            let rise = here.grad().dot(&(Vector3::from(table.positions[2]) - Vector3::from(table.positions[0])));
            prop_assert!((after.value - before.value - rise).abs() < 1e-11);
        }
    }
}

#[test]
fn lagrange_functions_interpolate_and_refinement_conforms() {
    for (shape, degree) in
        SHAPES.into_iter().flat_map(|shape| (1..=4).map(move |degree| (shape, degree)))
    {
        let coarse = Mesh::grid(shape, 1, Diagonal::Falling).unwrap();
        let mesh = if shape == Shape::Segment { coarse } else { coarse.jittered(0.0).unwrap() }
            .refined()
            .unwrap();
        let lattice = crate::basis::Lattice::new(&mesh, degree);
        assert_eq!(lattice.len(), (2 * degree + 1).pow(shape.dimension() as u32));
        let outer: u32 =
            (0..mesh.element_count()).map(|index| mesh.boundary_facets(index).count_ones()).sum();
        assert_eq!(outer, [2, 8, 8, 48, 24][shape as usize]);

        let (element, mut values) = (mesh.element(0), vec![Jet::default(); lattice.basis.len()]);
        let numbers: BTreeMap<usize, usize> =
            lattice.nodes_of(0, element.nodes()).enumerate().collect();
        for (&node, &number) in &numbers {
            lattice.basis.evaluate(&lattice.basis.local(node).map(Jet::constant), &mut values);
            let positions: Vec<Vector3<f64>> =
                numbers.values().map(|&number| lattice.position(number)).collect();
            let values: Vec<f64> = values.iter().map(|jet| jet.value).collect();
            assert!(
                (values[node] - 1.0).abs() < 1e-14
                    && values.iter().map(|value| value.abs()).sum::<f64>() < 1.0 + 1e-13
            );
            assert!((weighted_sum(&values, &positions) - lattice.position(number)).norm() < 1e-14);
        }
    }
}

#[test]
fn tabulated_functions_are_those_evaluated_point_by_point() {
    for (shape, degree) in
        SHAPES.into_iter().flat_map(|shape| (1..=4).map(move |degree| (shape, degree)))
    {
        let grid = Mesh::grid(shape, 2, Diagonal::Falling).unwrap();
        let mesh = if shape == Shape::Segment { grid } else { grid.jittered(0.2).unwrap() };
        let (interface, method) = (
            Interface::from_field(Arc::new(|_: &Place| Jet::constant(1.0)), shape.dimension()),
            Method::new(degree),
        );
        let cut = Cut::new(&mesh, &interface, Cutting::Interpolated, degree).unwrap();
        let space = Space::new(&cut, &method, 1);
        let (mut cell, mut table) = (Cell::new(&space), Table::default());
        cell.enter(1);
        table.on_piece(&cell, &cell.pieces[0], rule(shape.dimension(), 5));
        let mut plain = vec![Jet::default(); cell.standard()];
        for (k, &(mu, share)) in rule(shape.dimension(), 5).iter().enumerate() {
            let point = QuadraturePoint::new(&cell.element, &cell.pieces[0], mu, share);
            space.standard.basis.evaluate(
                &std::array::from_fn(|c| {
                    Jet::new(point.local[c], point.in_space(cell.element.gradients[c]))
                }),
                &mut plain,
            );
            for (function, &plain) in plain.iter().enumerate() {
                let miss = table.values.jet(function, k) - plain;
                assert!(
                    miss.value.abs() < 1e-14 && miss.gradient.iter().all(|part| part.abs() < 1e-12)
                );
            }
        }
    }
}
