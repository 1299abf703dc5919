//! The corners and sides of the domain, at which some families aim.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_PI_2;

use gfem::{Mesh, Point};
use nalgebra::Vector3;

/// A polygon that stands for a curve has many corners and sides; the sharpest and longest are kept.
const MOST: usize = 24;
/// Normals that differ by less than this belong to one flat side. Mesh files round their nodes.
const FLAT: f64 = 1e-6;

/// The shape of a mesh's domain.
#[derive(Clone, Debug, Default)]
pub(crate) enum Outline {
    /// It has the corners of its bounding box.
    #[default]
    Box,
    /// `sides` is empty in 3-D. In 2-D each runs with the domain on its left.
    Other { corners: Vec<Corner>, sides: Vec<[Vector3<f64>; 2]> },
}

#[derive(Clone, Debug)]
pub(crate) struct Corner {
    position: Vector3<f64>,
    /// The inward normals of the sides that meet there, as a right-handed basis. In 2-D the last is z.
    normals: [Vector3<f64>; 3],
}

/// A facet of the boundary, with its inward unit normal.
struct Facet {
    vertices: Vec<Vector3<f64>>,
    normal: Vector3<f64>,
}

impl Outline {
    pub fn of(mesh: &Mesh) -> Self {
        let dimension = mesh.dimension();
        let is_node = |corner: usize| {
            let position = box_corner(mesh, corner);
            let (node, _) = mesh.edges_at(position.into());
            (Vector3::from(node) - position).norm() <= FLAT * mesh.h()
        };
        if (0..1 << dimension).all(is_node) {
            return Self::Box;
        }
        let facets: Vec<Facet> = mesh
            .boundary()
            .into_iter()
            .map(|(vertices, normal)| Facet {
                vertices: vertices.into_iter().map(Vector3::from).collect(),
                normal: normal.into(),
            })
            .collect();
        let sides = if dimension == 2 { sides(&facets) } else { Vec::new() };
        match corners(&facets, dimension) {
            corners if corners.is_empty() => Self::Box,
            corners => Self::Other { corners, sides },
        }
    }

    pub fn is_box(&self) -> bool {
        matches!(self, Self::Box)
    }

    /// None for a box.
    pub(super) fn corner_count(&self) -> Option<usize> {
        if let Self::Other { corners, .. } = self { Some(corners.len()) } else { None }
    }

    pub(super) fn side_count(&self) -> usize {
        if let Self::Other { sides, .. } = self { sides.len() } else { 4 }
    }

    /// A corner, and the angle of a line that touches the domain there and has it on its left.
    /// As `slant` goes from 0° to 90°, the line turns from one side of the corner to the other.
    pub(super) fn clipping_line(&self, mesh: &Mesh, corner: usize, slant: f64) -> (Point, f64) {
        if self.is_box() {
            return (square_corner(mesh, corner), (90.0 * corner as f64 - slant).to_radians());
        }
        let (sin, cos) = slant.to_radians().sin_cos();
        let (position, normal) = self.clipping_plane(mesh, corner, [sin, cos, 0.0]);
        (position.xy().into(), (-normal.x).atan2(normal.y))
    }

    /// A corner, and the sum of the inward normals there with these `weights`.
    pub(super) fn clipping_plane(
        &self,
        mesh: &Mesh,
        corner: usize,
        weights: [f64; 3],
    ) -> (Vector3<f64>, Vector3<f64>) {
        let Self::Other { corners, .. } = self else {
            let inward = |axis: usize| if corner >> axis & 1 == 1 { -1.0 } else { 1.0 };
            return (
                box_corner(mesh, corner),
                Vector3::from_fn(|axis, _| inward(axis) * weights[axis]),
            );
        };
        let Corner { position, normals } = &corners[corner];
        (*position, (0..3).map(|k| weights[k] * normals[k]).sum())
    }

    /// The ends of a side in 2-D, and its angle.
    pub(super) fn side(&self, mesh: &Mesh, side: usize) -> ([Point; 2], f64) {
        let Self::Other { sides, .. } = self else {
            let ends = [side, (side + 1) % 4].map(|corner| square_corner(mesh, corner));
            return (ends, side as f64 * FRAC_PI_2);
        };
        let [from, to] = sides[side];
        ([from, to].map(|end| end.xy().into()), (to.y - from.y).atan2(to.x - from.x))
    }
}

/// Bit c of `corner` picks the high end of axis c.
fn box_corner(mesh: &Mesh, corner: usize) -> Vector3<f64> {
    let ends = mesh.bounding_box();
    Vector3::from_fn(|axis, _| ends[corner >> axis & 1][axis])
}

/// Anticlockwise from the lower left.
fn square_corner(mesh: &Mesh, corner: usize) -> Point {
    box_corner(mesh, [0, 1, 3, 2][corner]).xy().into()
}

/// The boundary nodes at which the facets' normals span the space, the sharpest first.
fn corners(facets: &[Facet], dimension: usize) -> Vec<Corner> {
    let mut normals_at: BTreeMap<[u64; 3], Vec<Vector3<f64>>> = BTreeMap::new();
    for Facet { vertices, normal } in facets {
        for vertex in vertices {
            let known = normals_at.entry(vertex.map(f64::to_bits).into()).or_default();
            if known.iter().all(|&other| (other - normal).norm() > FLAT) {
                known.push(*normal);
            }
        }
    }
    let volume = |[a, b, c]: [Vector3<f64>; 3]| a.cross(&b).dot(&c);
    let mut corners = Vec::new();
    for (bits, normals) in normals_at {
        let thirds = if dimension == 2 { &[Vector3::z()][..] } else { &normals };
        let pairs = normals.iter().flat_map(|&a| normals.iter().map(move |&b| (a, b)));
        let bases = pairs.flat_map(|(a, b)| thirds.iter().map(move |&c| [a, b, c]));
        let widest = bases.max_by(|&a, &b| volume(a).total_cmp(&volume(b)));
        if let Some(normals) = widest.filter(|&basis| volume(basis) > FLAT) {
            corners.push(Corner { position: bits.map(f64::from_bits).into(), normals });
        }
    }
    corners.sort_by(|a, b| volume(b.normals).total_cmp(&volume(a.normals)));
    corners.truncate(MOST);
    corners
}

/// The straight runs of the boundary in 2-D, the longest first.
fn sides(facets: &[Facet]) -> Vec<[Vector3<f64>; 2]> {
    let mut sides: Vec<(Vector3<f64>, [Vector3<f64>; 2])> = Vec::new();
    for Facet { vertices, normal } in facets {
        let along = |point: &Vector3<f64>| normal.y * point.x - normal.x * point.y;
        let is_in_line = |(other, [from, _]): &(Vector3<f64>, [Vector3<f64>; 2])| {
            let offset = vertices[0] - from;
            (other - normal).norm() <= FLAT && offset.dot(normal).abs() <= FLAT * offset.norm()
        };
        let mut points = vertices.clone();
        if let Some(known) = sides.iter().position(is_in_line) {
            points.extend(sides.swap_remove(known).1);
        }
        points.sort_by(|a, b| along(a).total_cmp(&along(b)));
        sides.push((*normal, [points[0], points[points.len() - 1]]));
    }
    let span = |[from, to]: [Vector3<f64>; 2]| (to - from).norm();
    sides.sort_by(|a, b| span(b.1).total_cmp(&span(a.1)));
    sides.into_iter().take(MOST).map(|(_, ends)| ends).collect()
}
