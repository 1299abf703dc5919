//! The connected parts of the domain that no Dirichlet data hold. On each, u is fixed only up to a
//! *motion*: a constant, or a rigid motion.

use std::collections::BTreeMap;

use nalgebra::Vector3;

use crate::cut::Piece;
use crate::equation::{motion, motion_count};
use crate::error::{Error, require};
use crate::geometry::{Side, Vector};
use crate::linear::System;
use crate::mesh::DisjointSets;
use crate::problem::{Boundary, Problem};
use crate::space::{Cell, Space};

/// K times a motion is 0 if it is below this share of the terms that cancel in it.
const ROUNDING: f64 = 1e-12;

#[derive(Default)]
pub(crate) struct Floating {
    /// One for each floating part.
    pub frames: Vec<Frame>,
    /// On one side, the floating part of each standard node.
    parts: Option<Vec<Option<u32>>>,
}

/// The center of a part's rotations, and the distance at which they have size 1.
#[derive(Clone, Copy)]
pub(crate) struct Frame {
    center: Vector3<f64>,
    pub extent: f64,
}

impl Frame {
    /// That of the box between two corners.
    pub fn of_box(corners: [Vector; 2]) -> Self {
        let [low, high] = corners.map(Vector3::from);
        Self { center: (low + high) / 2.0, extent: (high - low).max() }
    }

    /// Motion `index` at `position`.
    #[inline]
    pub fn motion(&self, components: usize, index: usize, position: Vector) -> Vector3<f64> {
        motion(components, index, (Vector3::from(position) - self.center) / self.extent)
    }

    /// All motions, as coefficients of the standard functions; 0 at nodes that are not `inside`.
    pub fn motions(&self, space: &Space, inside: impl Fn(usize) -> bool) -> Vec<Vec<f64>> {
        let components = space.components;
        let coefficients = |index: usize| {
            let mut coefficients = vec![0.0; space.standard_functions()];
            for (node, own) in
                coefficients.chunks_mut(components).enumerate().filter(|&(node, _)| inside(node))
            {
                let position = if index < components {
                    [0.0; 3]
                } else {
                    space.standard.position(node).into()
                };
                own.copy_from_slice(
                    &self.motion(components, index, position).as_slice()[..components],
                );
            }
            coefficients
        };
        (0..motion_count(components)).map(coefficients).collect()
    }
}

/// The vertices of the mesh, joined through the active elements.
pub(super) fn connected_parts(space: &Space) -> DisjointSets {
    let (mesh, mut parts) = (space.cut.mesh, DisjointSets::new(space.cut.mesh.node_count()));
    for index in space.active_elements() {
        parts.join(mesh.nodes_of(index).into_iter().take(mesh.shape().vertex_count()));
    }
    parts
}

impl Floating {
    /// `facets` are those of the mesh with Dirichlet data. A term of the method's own, such as a reaction,
    /// may hold a part too; `stiffness` shows that.
    pub(super) fn new(
        space: &Space,
        problem: &Problem,
        facets: &[(usize, u8)],
        stiffness: &System,
    ) -> Result<Self, Error> {
        let floating = match problem.domain.side() {
            None if !facets.is_empty() => Self::default(),
            None => {
                Self { frames: vec![Frame::of_box(space.cut.mesh.bounding_box())], parts: None }
            }
            // The mesh is connected, so Γ bounds every part unless it bounds none.
            _ if problem.embedded == Boundary::Dirichlet
                && !space.cut.cut_elements().is_empty() =>
            {
                Self::default()
            }
            _ => Self::on_one_side(space, facets),
        };
        if space.method.terms.is_empty() || floating.frames.is_empty() {
            return Ok(floating);
        }
        let motions = (0..floating.frames.len()).flat_map(|part| floating.motions(space, part));
        let sides: Vec<[bool; 2]> = motions.map(|motion| is_null(stiffness, motion)).collect();
        if sides.iter().all(|&[right, _]| !right) {
            return Ok(Self::default());
        }
        // A pin also removes one equation, so it does without the null vectors of Kᵀ.
        let is_pinned = problem.domain.side().is_none();
        require(sides.iter().all(|&[right, left]| right && (left || is_pinned)), || {
            "without Dirichlet data, a method's own terms must vanish on all constants or rigid motions, \
             as u and as v, or on none"
                .into()
        })?;
        Ok(floating)
    }

    fn on_one_side(space: &Space, facets: &[(usize, u8)]) -> Self {
        let (mesh, mut sets) = (space.cut.mesh, connected_parts(space));
        let mut root_of = |element: usize| sets.root(mesh.nodes_of(element)[0]);
        let mut numbers: BTreeMap<usize, Option<u32>> =
            facets.iter().map(|facet| (root_of(facet.0), None)).collect();
        let (mut parts, mut count) = (vec![None; space.standard.len()], 0);
        for index in space.active_elements() {
            let number = *numbers.entry(root_of(index)).or_insert_with(|| {
                count += 1;
                Some(count - 1)
            });
            space.standard.for_each_node(index, |node| parts[node] = number);
        }
        let empty = [Vector3::repeat(f64::INFINITY), Vector3::repeat(f64::NEG_INFINITY)];
        let mut boxes = vec![empty; count as usize];
        let mut include = |vertex: usize, position: Vector3<f64>| {
            if let Some(part) = parts[vertex] {
                let [low, high] = boxes[part as usize];
                boxes[part as usize] = [low.inf(&position), high.sup(&position)];
            }
        };
        // A speck must turn about its own center, or its rotations would look like translations.
        let is_inside = |&vertex: &usize| space.cut.domain.has(Side::of(space.cut.phi[vertex]));
        (0..mesh.node_count())
            .filter(is_inside)
            .for_each(|vertex| include(vertex, mesh.node(vertex)));
        let mut cell = Cell::new(space);
        for &index in &space.special_elements {
            cell.enter(index);
            for corner in cell.pieces_in_domain().flat_map(Piece::corners) {
                include(cell.numbers[0], corner.point());
            }
        }
        let frames =
            boxes.into_iter().map(|corners| Frame::of_box(corners.map(Into::into))).collect();
        Self { frames, parts: Some(parts) }
    }

    /// The floating part that holds a standard node.
    #[inline]
    pub fn part_of(&self, node: usize) -> Option<usize> {
        match &self.parts {
            Some(parts) => parts[node].map(|part| part as usize),
            None => (!self.frames.is_empty()).then_some(0),
        }
    }

    /// The motions of a part, as coefficients of all the space's functions.
    pub fn motions(&self, space: &Space, part: usize) -> Vec<Vec<f64>> {
        let mut motions = self.frames[part].motions(space, |node| self.part_of(node) == Some(part));
        motions.iter_mut().for_each(|motion| motion.resize(space.functions(), 0.0));
        motions
    }
}

/// Whether `x` is a null vector of K, and of Kᵀ.
fn is_null(matrix: &System, x: Vec<f64>) -> [bool; 2] {
    let terms: f64 =
        x.iter().enumerate().map(|(function, x)| (x * matrix.diagonal(function)).abs()).sum();
    [System::apply, System::apply_transposed].map(|apply| {
        let mut product = vec![0.0; x.len()];
        apply(matrix, &x, &mut product);
        product.iter().map(|entry| entry.abs()).sum::<f64>() <= ROUNDING * terms
    })
}
