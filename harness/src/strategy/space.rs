//! The families of planes and spheres.

use gfem::Mesh;
use nalgebra::Vector3;

use super::Family::{self, *};
use super::Outline;
use super::planar::inner_point;

use crate::spec::Formula;
use crate::spec::case::{InterfaceSpec, PlaneSpec, SphereSpec};

/// The nodes, edges and faces approached lie inside the domain, whose corners have their own family.
pub(super) fn place(
    family: Family,
    numbers: &[f64],
    mesh: &Mesh,
    outline: &Outline,
) -> InterfaceSpec {
    let (h, [low, high]) = (mesh.h(), mesh.bounding_box().map(Vector3::from));
    let at = |shares: [f64; 3]| low + (high - low).component_mul(&Vector3::from(shares));
    let edges_at = |shares: [f64; 3]| mesh.edges_at(inner_point(at(shares).into(), mesh));
    let node_at = |shares: [f64; 3]| Vector3::from(edges_at(shares).0);
    let above_h = |share: f64| (share * (high - low).min()).max(1.01 * h);
    let direction = |parts: [f64; 3]| simplest(parts.into()).normalize();
    match (family, numbers) {
        (Plane, &[x, y, z, a, b, c]) => plane(at([x, y, z]), Vector3::new(a, b, c), 0.0),
        (PlaneNearNode, &[x, y, z, a, b, c, distance, sign]) => {
            plane(node_at([x, y, z]), Vector3::new(a, b, c), sign * distance * h)
        }
        (PlaneNearEdge, &[x, y, z, which, degrees, distance, sign, tilt_sign, tilt]) => {
            let (node, ends) = edges_at([x, y, z]);
            let [node, end] = [node, ends[which as usize % ends.len()]].map(Vector3::from);
            let edge = (end - node).normalize();
            plane(node, across(edge, degrees) + tilt_sign * tilt * edge, sign * distance * h)
        }
        (PlaneNearFace, &[x, y, z, which, degrees, distance, sign, tilt_sign, tilt]) => {
            let node = node_at([x, y, z]);
            let normal = face_normal(mesh, node, which as usize);
            plane(node, normal + tilt_sign * tilt * across(normal, degrees), sign * distance * h)
        }
        // A `sign` of −1 swaps the sides of the same plane.
        (PlaneNearCorner, &[corner, a, b, c, distance, sign]) => {
            let (position, inward) = outline.clipping_plane(mesh, corner as usize, [a, b, c]);
            plane(position, sign * inward, sign * distance * h)
        }
        (Sphere, &[x, y, z, radius]) => sphere(at([x, y, z]), above_h(radius)),
        (SphereNearNode, &[x, y, z, radius, a, b, c, distance, sign]) => {
            let reach = above_h(radius) + sign * distance * h;
            sphere(node_at([x, y, z]) + reach * direction([a, b, c]), above_h(radius))
        }
        // The node lies `depth` radii inside, so the mesh always sees the sphere.
        (SphereTiny, &[x, y, z, radius, a, b, c, depth]) => {
            let reach = radius * h * (1.0 - depth);
            sphere(node_at([x, y, z]) + reach * direction([a, b, c]), radius * h)
        }
        _ => unreachable!("{family:?} takes as many numbers as it has ranges"),
    }
}

/// The unit normal of one of the faces at `node`: each element has three there.
fn face_normal(mesh: &Mesh, node: Vector3<f64>, which: usize) -> Vector3<f64> {
    let elements = mesh.elements_at(node.into());
    let vertices = &elements[which / 3 % elements.len()];
    let edges =
        mesh.shape().edges().into_iter().map(|ends| ends.map(|v| Vector3::from(vertices[v])));
    let leaving = edges.filter(|ends| ends.contains(&node));
    let sides: Vec<Vector3<f64>> =
        leaving.map(|[a, b]| if a == node { b - node } else { a - node }).collect();
    sides[which % 3].cross(&sides[(which + 1) % 3]).normalize()
}

/// The unit vector across `axis` that is turned about it by `degrees`.
fn across(axis: Vector3<f64>, degrees: f64) -> Vector3<f64> {
    let oblique = if axis.z.abs() < 0.9 { Vector3::z() } else { Vector3::x() };
    let first = axis.cross(&oblique).normalize();
    let (sin, cos) = degrees.to_radians().sin_cos();
    cos * first + sin * axis.cross(&first)
}

/// `direction` scaled so that its largest part is ±1, without the round-off in its zeros.
fn simplest(direction: Vector3<f64>) -> Vector3<f64> {
    if direction.norm() == 0.0 {
        return Vector3::z();
    }
    let largest = direction.amax();
    direction.map(|part| if part.abs() < 1e-15 * largest { 0.0 } else { part / largest })
}

pub(super) fn plane(through: Vector3<f64>, normal: Vector3<f64>, offset: f64) -> InterfaceSpec {
    let [through, normal] = [through, simplest(normal)].map(formulas);
    let offset = (offset != 0.0).then(|| offset.into());
    InterfaceSpec::Plane(PlaneSpec { through, normal, offset })
}

pub(super) fn sphere(center: Vector3<f64>, radius: f64) -> InterfaceSpec {
    InterfaceSpec::Sphere(SphereSpec { center: formulas(center), radius: radius.into() })
}

fn formulas(vector: Vector3<f64>) -> [Formula; 3] {
    [vector.x, vector.y, vector.z].map(Formula::from)
}
