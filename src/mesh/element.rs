//! The geometry of one element.
//!
//! An element is cut in its *chart*. That is space itself, unless the element is a box that no affine
//! map gives; then it is the unit box.

use nalgebra::Vector3;

use super::shape::{Local, Shape, members};
use crate::geometry::{AXES, Vector, dual_basis};

/// What a few operations on coordinates lose, as a share of their size.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(crate) struct Element {
    pub index: usize,
    pub shape: Shape,
    pub(super) nodes: [usize; 8],
    pub vertices: [Vector3<f64>; 8],
    /// The gradients of the local coordinates in the chart.
    pub gradients: [Vector3<f64>; 6],
    /// Its measure in the chart.
    pub chart_measure: f64,
    pub is_warped: bool,
    /// The vertex that all simplices of a box share.
    apex: usize,
}

impl Element {
    pub(super) fn new(
        index: usize,
        shape: Shape,
        nodes: [usize; 8],
        vertices: [Vector3<f64>; 8],
        apex: usize,
    ) -> Self {
        let dimension = shape.dimension();
        let edge = |c: usize| vertices[if shape.is_box() { 1 << c } else { c + 1 }] - vertices[0];
        let edges = [edge(0), edge(1), edge(2)];
        let is_off = |v: usize| {
            let affine = members(v as u8).fold(vertices[0], |sum, c| sum + edges[c]);
            let rounding = ROUNDING * (vertices[0].norm() + edges[0].norm());
            (affine - vertices[v]).norm() > rounding
        };
        let is_warped = shape.is_box() && (3..shape.vertex_count()).any(is_off);
        let (duals, determinant) = dual_basis(if is_warped { AXES } else { edges }, dimension);
        let mut gradients = [Vector3::zeros(); 6];
        for (c, &dual) in duals.iter().enumerate().take(dimension) {
            let [falling, rising] = if shape.is_box() { [2 * c, 2 * c + 1] } else { [0, c + 1] };
            gradients[falling] -= dual;
            gradients[rising] = dual;
        }
        let chart_measure =
            determinant.abs() / if shape.is_box() { 1.0 } else { shape.factorial() };
        Self { index, shape, nodes, vertices, gradients, chart_measure, is_warped, apex }
    }

    #[inline]
    pub fn nodes(&self) -> &[usize] {
        &self.nodes[..self.shape.vertex_count()]
    }

    /// Its vertices, as the public types hold them.
    pub fn listed_vertices(&self) -> Vec<Vector> {
        self.vertices[..self.shape.vertex_count()].iter().map(|&vertex| vertex.into()).collect()
    }

    #[inline]
    pub fn dimension(&self) -> usize {
        self.shape.dimension()
    }

    /// Whether the edges from vertex 0 are a left-handed frame.
    pub(super) fn is_mirrored(&self) -> bool {
        let end = |c: usize| if self.shape.is_box() { 1 << c } else { c + 1 };
        let edges = [0, 1, 2].map(|c| self.vertices[end(c)] - self.vertices[0]);
        dual_basis(edges, self.dimension()).1 < 0.0
    }

    /// Where `vertex` lies in the chart.
    #[inline]
    pub fn chart_vertex(&self, vertex: usize) -> Vector3<f64> {
        if self.is_warped {
            Vector3::from_fn(|c, _| (vertex >> c & 1) as f64)
        } else {
            self.vertices[vertex]
        }
    }

    /// The point in space with these local coordinates.
    pub fn position(&self, local: &Local) -> Vector3<f64> {
        (0..self.shape.vertex_count()).map(|v| self.shape.hat(v, local) * self.vertices[v]).sum()
    }

    /// The point in space that is `point` in the chart.
    #[inline]
    pub fn in_space(&self, point: Vector3<f64>) -> Vector3<f64> {
        match self.is_warped {
            true => self.position(
                &[0, 1, 2, 3, 4, 5]
                    .map(|k| if k % 2 == 1 { point[k / 2] } else { 1.0 - point[k / 2] }),
            ),
            false => point,
        }
    }

    /// The point in the chart with these local coordinates.
    pub fn in_chart(&self, local: &Local) -> Vector3<f64> {
        if self.is_warped {
            Vector3::new(local[1], local[3], local[5])
        } else {
            self.position(local)
        }
    }

    /// For a box: the gradients in space of the unit box's coordinates, and the map's determinant.
    pub fn warp(&self, local: &Local) -> ([Vector3<f64>; 3], f64) {
        let tangent = |c: usize| {
            let mut slopes = *local;
            (slopes[2 * c], slopes[2 * c + 1]) = (-1.0, 1.0);
            (0..self.shape.vertex_count())
                .map(|v| self.shape.hat(v, &slopes) * (self.vertices[v] - self.vertices[0]))
                .sum()
        };
        dual_basis([0, 1, 2].map(tangent), self.dimension())
    }

    /// (d!·volume)^(1/d) for a simplex and volume^(1/d) for a box: 1/cells on the uniform mesh.
    pub fn size(&self) -> f64 {
        let volume = match (self.is_warped, self.shape.is_box()) {
            (true, _) => self.warp(&[0.5; 6]).1.abs(),
            (false, true) => self.chart_measure,
            (false, false) => self.shape.factorial() * self.chart_measure,
        };
        volume.powf(1.0 / self.dimension() as f64)
    }

    /// The vertices of the simplices that fill it. Those of a box join the apex to the facets across
    /// from it, and a face is split through its lowest node, so that neighbours agree.
    pub fn simplices(&self) -> impl Iterator<Item = [usize; 4]> + '_ {
        let count = if self.shape.is_box() { self.shape.factorial() as usize } else { 1 };
        (0..count).map(|k| match self.shape {
            Shape::Quadrilateral => [self.apex, self.apex ^ (1 << k), self.apex ^ 3, 0],
            Shape::Hexahedron => {
                let axis = k / 2;
                let face = self.shape.facet_mask(2 * axis + (self.apex >> axis & 1));
                let lowest = members(face).min_by_key(|&v| self.nodes[v]).unwrap_or(0);
                let turn = 1 << ((axis + 1 + k % 2) % 3);
                [self.apex, lowest, lowest ^ turn, lowest ^ 7 ^ (1 << axis)]
            }
            _ => [0, 1, 2, 3],
        })
    }

    /// The gradients of a simplex's barycentric coordinates, and its measure, in the chart.
    pub fn simplex(&self, vertices: [usize; 4]) -> ([Vector3<f64>; 4], f64) {
        if !self.shape.is_box() {
            return ([0, 1, 2, 3].map(|k| self.gradients[k]), self.chart_measure);
        }
        let edge = |k: usize| self.chart_vertex(vertices[k]) - self.chart_vertex(vertices[0]);
        let (duals, determinant) = dual_basis([edge(1), edge(2), edge(3)], self.dimension());
        let first = -(duals[0] + duals[1] + duals[2]);
        ([first, duals[0], duals[1], duals[2]], determinant.abs() / self.shape.factorial())
    }

    /// Whether `point` lies in one of the simplices between its vertices.
    pub fn contains(&self, point: Vector3<f64>) -> bool {
        self.simplices().any(|simplex| {
            let edge = |k: usize| self.vertices[simplex[k]] - self.vertices[simplex[0]];
            let duals = dual_basis([edge(1), edge(2), edge(3)], self.dimension()).0;
            let shares = duals.map(|dual| dual.dot(&(point - self.vertices[simplex[0]])));
            shares.iter().all(|&share| share >= -ROUNDING)
                && shares.iter().sum::<f64>() <= 1.0 + ROUNDING
        })
    }
}
