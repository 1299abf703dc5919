//! Cuts along faces, through nodes and tangent to edges; curved cuts; cracks in awkward places.

use std::f64::consts::PI;
use std::sync::Arc;

use gfem::Quantity::{Angle, AreaDefect, ElementAngle, EnergyError, EnrichedUnknowns};
use gfem::general::{
    Case, Cutting, Domain, Enrichment, Jet, Method, Place, Problem, Vector, layout, measure,
    placement,
};
use gfem::{Interface, Mesh, Modifier, Nodes, Shape, Side, Value};

use super::cases::*;
use crate::cases::assert_close;

fn smooth([x, y, z]: [Jet; 3]) -> Jet {
    sin(x * 2.0 + y) + z * z
}

fn plane(normal: Vector, offset: f64) -> Problem {
    let interface = Interface::plane([0.5; 3], normal, offset).unwrap();
    let size = normal.iter().map(|n| n * n).sum::<f64>().sqrt();
    let phi = move |x: [Jet; 3]| {
        (0..3).fold(Jet::constant(-offset), |sum, c| {
            sum + (x[c] - Jet::constant(0.5)) * (normal[c] / size)
        })
    };
    scalar(interface, [field(smooth), field(move |x| smooth(x) + phi(x))])
}

fn round(center: Vector, radius: f64, dimension: usize) -> Problem {
    let interface = if dimension == 2 {
        Interface::circle([center[0], center[1]], radius)
    } else {
        Interface::sphere(center, radius)
    };
    let phi = move |x: [Jet; 3]| {
        let offsets = (0..dimension).map(|c| x[c] - Jet::constant(center[c]));
        offsets.fold(Jet::constant(-radius * radius), |sum, d| sum + d * d)
    };
    scalar(interface.unwrap(), [field(smooth), field(move |x| smooth(x) + phi(x))])
}

#[test]
fn a_plane_along_faces_enriches_nothing_and_a_hair_changes_little() {
    for (shape, normal) in [
        (Shape::Tetrahedron, [0.0, 0.0, 1.0]),
        (Shape::Tetrahedron, [1.0, -1.0, 0.0]),
        (Shape::Hexahedron, [0.0, 0.0, 1.0]),
    ] {
        for normal in [normal, normal.map(|n: f64| -n)] {
            let cells = if shape.is_box() { 6 } else { 8 };
            let case = |delta: f64| {
                Case::new(plane(normal, delta / cells as f64), grid(shape, cells), sgfem())
            };
            assert_eq!(number(&case(0.0), EnrichedUnknowns), 0.0);
            assert!(measure(&case(0.0), &[]).unwrap().warnings[0].contains("nothing is enriched"));
            let fitted = number(&case(0.0), EnergyError);
            for delta in [1e-7, -1e-7, 1e-13, -1e-13] {
                let measured = measure(&case(delta), &[EnergyError, Angle]).unwrap();
                assert_close(measured.number(EnergyError).unwrap(), fitted, 0.05);
                assert!(measured.number(Angle).unwrap() > 15.0);
            }
        }
    }
}

#[test]
fn awkward_planes_and_spheres_fill_the_cube_and_are_solved() {
    let planes =
        [[1.0, 1.0, 1.0], [1.0, 1.0, 0.0], [1.0, 2.0, -3.0]].map(|normal| plane(normal, 0.0));
    let spheres = [([0.5; 3], 0.25), ([0.4, 0.45, 0.5], 0.25), ([0.1, 0.5, 0.5], 0.4)]
        .map(|(center, radius)| round(center, radius, 3));
    for (problem, shape) in planes
        .into_iter()
        .chain(spheres)
        .flat_map(|problem| [(problem.clone(), Shape::Tetrahedron), (problem, Shape::Hexahedron)])
    {
        let case = Case::new(problem, grid(shape, 4), sgfem());
        let volume = |[a, b, c, d]: [Vector; 4]| {
            nalgebra::Matrix3::from_fn(|i, j| [b, c, d][j][i] - a[i]).determinant().abs() / 6.0
        };
        assert_close(
            layout(&case).unwrap().tiles.iter().map(|tile| volume(tile.corners)).sum(),
            1.0,
            1e-13,
        );
        let fem = Case::new(case.problem.clone(), grid(shape, 4), Method::new(1));
        assert!(number(&case, EnergyError) <= number(&fem, EnergyError) * (1.0 + 1e-6));
    }
    let tiny = Case::new(round([0.4, 0.35, 0.3], 0.01, 3), grid(Shape::Tetrahedron, 4), sgfem());
    assert!(matches!(value(&tiny, Angle), Value::Missing(why) if why.contains("under-resolved")));
}

#[test]
fn alternating_signs_on_a_box_are_solved_with_a_note() {
    let phi = |[x, y, _]: [Jet; 3]| (x - Jet::constant(0.4)) * (y - Jet::constant(0.6));
    let problem = scalar(
        Interface::from_field(field(phi), 2),
        [field(smooth), field(move |x| smooth(x) + phi(x))],
    );
    let measured =
        measure(&Case::new(problem, grid(Shape::Quadrilateral, 8), sgfem()), &[EnergyError])
            .unwrap();
    assert!(measured.notes.iter().any(|note| note.contains("alternates in sign round 1 box")));
    assert!(measured.number(EnergyError).is_some_and(|error| error < 0.1), "{measured:?}");
}

fn quadratic() -> Method {
    let mut enrichment = ridge();
    enrichment.monomials = 1;
    let mut method = with(enrichment, 2);
    method.orthogonalise = true;
    method
}

#[test]
fn a_curved_cut_has_full_order_and_a_flat_one_is_warned_of() {
    // The second circle touches the edges on y = 0.25 and y = 0.75. It reaches 0.006 beyond the
    // diagonal x + y = 1.375, within one edge of the mesh of 8 cells.
    for (center, radius, caps) in [([0.447, 0.577, 0.0], 0.316, 0), ([0.53, 0.5, 0.0], 0.25, 1)] {
        let case =
            |cells| Case::new(round(center, radius, 2), grid(Shape::Triangle, cells), quadratic());
        assert!((order(case, EnergyError, 16) - 2.0).abs() < 0.1);
        let warnings = measure(&case(8), &[]).unwrap().warnings;
        assert!(warnings.len() == caps && warnings.iter().all(|text| text.contains("twice")));
        let mut flat = case(8);
        flat.cutting = Some(Cutting::Roots);
        assert!(measure(&flat, &[]).unwrap().warnings[0].contains("order 1.5"));
        assert!(number(&case(8), AreaDefect) < number(&flat, AreaDefect));
    }
}

#[test]
fn the_least_element_angle_bounds_the_angle() {
    for shape in &SHAPES[1..] {
        let case =
            Case::new(round([0.47, 0.52, 0.49], 0.31, shape.dimension()), grid(*shape, 4), sgfem());
        let (least, whole) = (number(&case, ElementAngle), number(&case, Angle));
        assert!(least > 1.0 && least <= whole, "{shape:?}: {least} {whole}");
    }
    let one = Case::new(
        Problem::new(Interface::point(0.3).unwrap(), [1.0, 10.0]),
        grid(Shape::Segment, 1),
        sgfem(),
    );
    assert_close(number(&one, ElementAngle), number(&one, Angle), 1e-6);
    let topological = with(Enrichment::new(Modifier::None, Nodes::Cut), 1);
    let case = Case::new(plane([2.0, 3.0, 6.0], 0.01), grid(Shape::Tetrahedron, 4), topological);
    assert!(at_most(&case, ElementAngle) < number(&case, Angle));
}

fn cracked(tip: [f64; 2], angle: f64, cells: usize) -> Case {
    let interface = Interface::crack(tip, angle).unwrap();
    let own = interface.clone();
    let singular: Arc<dyn gfem::general::Field> = Arc::new(move |at: &Place| {
        let [r, theta] = own.polar(at.position, at.side).unwrap();
        chain(r, |r| (r.sqrt(), 0.5 / r.sqrt())) * sin(theta * 0.5)
    });
    let mut problem = scalar(interface, [singular.clone(), singular.clone()]);
    problem.coefficient = [1.0.into(), 1.0.into()];
    let (mut step, mut at_tip) = (
        Enrichment::new(Modifier::Shift, Nodes::Cut),
        Enrichment::new(Modifier::Shift, Nodes::TipRadius(0.25)),
    );
    step.function = Some(Arc::new(|at: &Place| {
        Jet::constant(if at.side == Side::Positive { 1.0 } else { -1.0 })
    }));
    (step.function_degree, at_tip.function, at_tip.function_degree) =
        (Some(0), Some(singular), None);
    let mut method = with(step, 1);
    method.enrichments.push(Arc::new(at_tip));
    Case::new(problem, grid(Shape::Triangle, cells), method)
}

#[test]
fn a_crack_is_solved_with_its_tip_on_a_node_or_an_edge_or_through_nodes() {
    let usual = number(&cracked([0.52, 0.51], 0.2, 16), EnergyError);
    for (tip, angle) in [
        ([0.5, 0.5], 0.2),
        ([0.5, 0.53], 0.2),
        ([0.53, 0.53], PI / 4.0),
        ([0.5, 0.5], PI / 4.0),
        ([0.5 + 1e-11, 0.5 - 1e-9], 0.2),
        ([0.53, 0.5 + 1e-10], 0.0),
    ] {
        let error = number(&cracked(tip, angle, 16), EnergyError);
        assert!(
            error > usual / 2.0 && error < 2.0 * usual,
            "{tip:?} {angle}: {error}, usually {usual}"
        );
    }
}

#[test]
fn a_crack_is_solved_along_edges() {
    let usual = number(&cracked([0.52, 0.51], 0.2, 16), EnergyError);
    for (tip, angle) in [([0.53, 0.5], 0.0), ([0.5, 0.5], PI / 2.0), ([0.5, 0.5], -PI / 4.0)] {
        let error = number(&cracked(tip, angle, 16), EnergyError);
        assert!(
            error > usual / 2.0 && error < 2.0 * usual,
            "{tip:?} {angle}: {error}, usually {usual}"
        );
    }
}

#[test]
fn the_tip_is_integrated_on_a_fine_mesh() {
    let mut case = cracked([0.5137, 0.4721], 0.3, 256);
    let mut at_tip = Enrichment::new(Modifier::Shift, Nodes::Tip);
    (at_tip.function, at_tip.function_degree) =
        (Some(case.problem.solution.as_ref().unwrap()[0][0].clone()), None);
    case.method.enrichments = vec![Arc::new(at_tip)];
    assert_eq!(number(&case, EnrichedUnknowns), 3.0);
}

#[test]
fn a_crack_with_its_tip_outside_is_refused_by_name() {
    for (tip, angle, reason) in [
        ([1.2, 0.53], 0.0, "inside the domain"),
        ([-0.2, 0.53], 0.0, "inside the domain"),
        ([1.0, 0.53], 0.1, "inside the domain"),
    ] {
        assert!(
            matches!(value(&cracked(tip, angle, 8), EnergyError), Value::Missing(why) if why.contains(reason)),
            "{tip:?}"
        );
    }
}

/// The area on which the cut's side is not that of `phi`, by counting the points of a fine lattice.
fn counted_defect(case: &Case, phi: impl Fn(f64, f64) -> f64) -> f64 {
    const STEPS: u32 = 150;
    let mut area = 0.0;
    for tile in layout(case).unwrap().tiles {
        let [a, b, c] =
            [0, 1, 2].map(|k| nalgebra::Vector2::new(tile.corners[k][0], tile.corners[k][1]));
        let weight = (b - a).perp(&(c - a)).abs() / f64::from(STEPS * (STEPS + 1));
        for (i, j) in (0..STEPS).flat_map(|i| (0..STEPS - i).map(move |j| (i, j))) {
            let [s, t] = [i, j].map(|k| (f64::from(k) + 1.0 / 3.0) / f64::from(STEPS));
            let point = a + s * (b - a) + t * (c - a);
            area +=
                weight * f64::from((phi(point.x, point.y) < 0.0) != (tile.side == Side::Negative));
        }
    }
    area
}

fn level_set(phi: impl Fn([Jet; 3]) -> Jet + Copy + Send + Sync + 'static, cells: usize) -> Case {
    let problem = scalar(Interface::from_field(field(phi), 2), [field(smooth), field(smooth)]);
    Case::new(problem, grid(Shape::Triangle, cells), sgfem())
}

#[test]
fn a_strip_between_the_nodes_is_counted_in_full_or_under_resolved() {
    let strip = |[x, y, _]: [Jet; 3]| abs(y - x * 0.2 - Jet::constant(0.53)) - Jet::constant(0.01);
    for cells in [8, 16] {
        let defect = value(&level_set(strip, cells), AreaDefect);
        assert!(matches!(defect, Value::Missing(why) if why.contains("under-resolved")));
    }
    let case = level_set(strip, 32);
    let counted = counted_defect(&case, |x, y| (y - 0.2 * x - 0.53).abs() - 0.01);
    assert_close(number(&case, AreaDefect), counted, 0.03);
}

#[test]
fn lines_that_cross_have_an_error_on_every_mesh() {
    for (slope, cells) in [(10.0, [9, 25, 32, 128]), (0.2, [64, 77, 90, 128])]
        .into_iter()
        .flat_map(|(m, all)| all.map(|n| (m, n)))
    {
        let cross = move |[x, y, _]: [Jet; 3]| {
            let (x, y) = (x - Jet::constant(0.47), y - Jet::constant(0.56));
            y * (y - x * slope)
        };
        // Both branches are one smooth function, so the error is that of interpolation, about h.
        assert!(
            number(&level_set(cross, cells), EnergyError) < 2.0 / cells as f64,
            "{slope} {cells}"
        );
    }
}

#[test]
fn a_placement_is_resolved_if_each_part_of_each_side_holds_an_element() {
    let of = |interface: Result<Interface, gfem::Error>, domain: Domain| {
        let mut problem = Problem::new(interface.unwrap(), [1.0, 10.0]);
        problem.domain = domain;
        placement(&Case::new(problem, grid(Shape::Triangle, 8), sgfem())).unwrap()
    };
    let clipped = || Interface::line([0.0; 2], -PI / 4.0, 0.01);
    let corner = of(clipped(), Domain::Both);
    assert!(corner.cuts && !corner.is_resolved && corner.ruled_out.is_none());
    assert_close(corner.mesh_distance.unwrap(), 0.08, 1e-12);
    assert_eq!(corner.nearest_node, Some(([0.0; 3], -0.01)));
    assert!(
        of(clipped(), Domain::Outside).is_resolved && !of(clipped(), Domain::Inside).is_resolved
    );
    assert!(of(Interface::line([0.0; 2], -PI / 4.0, 0.1), Domain::Both).is_resolved);

    // A large disc, and beside it one that holds only a node.
    let discs = |[x, y, _]: [Jet; 3]| {
        let disc = |center: f64, radius: f64| {
            let (x, y) = (x - Jet::constant(center), y - Jet::constant(center));
            x * x + y * y - Jet::constant(radius * radius)
        };
        disc(0.3, 0.22) * disc(0.75, 0.03)
    };
    assert!(!of(Ok(Interface::from_field(field(discs), 2)), Domain::Both).is_resolved);

    let along_edges = || Interface::line([0.5; 2], 0.0, 0.0);
    assert!(!of(along_edges(), Domain::Both).cuts && of(along_edges(), Domain::Inside).cuts);
    let below = of(Interface::line([0.0; 2], 0.0, -1.0), Domain::Inside);
    assert!(below.ruled_out.unwrap().contains("empty"));
    assert!(of(Interface::circle([0.29, 0.29], 0.01), Domain::Both).ruled_out.is_some());
}

#[test]
fn a_mesh_gives_its_cells_back_and_its_boundary_faces_inwards() {
    for shape in &SHAPES[1..] {
        let mesh = grid(*shape, 3).with_bounds(-1.0, 2.0).unwrap().jittered(0.2).unwrap();
        let (nodes, cells) = mesh.to_cells();
        let again = Mesh::from_cells(*shape, &nodes, &cells).unwrap();
        assert_eq!((mesh.h(), again.bounding_box()), (1.0, mesh.bounding_box()));
        for cell in cells.chunks(shape.vertex_count()) {
            let ends = if shape.is_box() { [1, 3, 4] } else { [1, 2, 3] };
            let edges = nalgebra::Matrix3::from_fn(|c, k| match k < shape.dimension() {
                true => nodes[cell[ends[k]]][c] - nodes[cell[0]][c],
                false => f64::from(c == k),
            });
            assert!(edges.determinant() > 0.0);
        }
        for (vertices, normal) in again.boundary() {
            // Each side of the box lies 1.5 from its middle.
            let depth: f64 = (0..3).map(|c| normal[c] * (0.5 - vertices[0][c])).sum();
            assert_close(depth, 1.5, 1e-12);
        }
    }
}

#[test]
fn the_closest_point_of_a_level_set_lies_on_it() {
    let ellipse = |[x, y, _]: [Jet; 3]| (x * x * 4.0 + y * y - Jet::constant(1.0)) * 1e-6;
    let interface = Interface::from_field(field(ellipse), 2);
    let ([x, y, _], normal) = interface.closest_point([0.4, 0.7, 0.0]).unwrap();
    assert_close(4.0 * x * x + y * y, 1.0, 1e-14);
    assert_close(normal[0] / normal[1], 4.0 * x / y, 1e-12);
    let nowhere = Interface::from_field(field(|[x, ..]| x * x + Jet::constant(1.0)), 2);
    assert_eq!(nowhere.closest_point([0.3, 0.0, 0.0]), None);
}

#[test]
fn a_closed_part_within_one_element_is_found_wherever_it_lies() {
    let mut random = fastrand::Rng::with_seed(1);
    for shape in SHAPES[1..].iter().cycle().take(60) {
        let center =
            [0, 1, 2].map(|c| if c < shape.dimension() { 0.6 + 0.35 * random.f64() } else { 0.0 });
        let is_cone = random.bool();
        // The half-space x < 0.2, and a ball of radius 1e-3.
        let phi = move |x: [Jet; 3]| {
            let offsets = (0..shape.dimension()).map(|c| x[c] - Jet::constant(center[c]));
            let square = offsets.fold(Jet::default(), |sum, d| sum + d * d);
            let ball = match is_cone {
                true => chain(square, |s| (s.sqrt() - 1e-3, 0.5 / s.sqrt())),
                false => square - Jet::constant(1e-6),
            };
            ball * (x[0] - Jet::constant(0.2))
        };
        let problem =
            Problem::new(Interface::from_field(field(phi), shape.dimension()), [1.0, 10.0]);
        let placed = placement(&Case::new(problem, grid(*shape, 8), sgfem())).unwrap();
        assert!(placed.ruled_out.is_some(), "{shape:?} {center:?} {is_cone}");
    }
}
