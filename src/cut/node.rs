//! Nodes, seen from the interface.

use nalgebra::Vector3;

use super::{Cut, NEGATIVE, ZERO};
use crate::basis::Lattice;
use crate::geometry::{Vector, distance_to_simplex};

/// Γ divides the node's support.
const CUT: u8 = 1;
/// It shares an element with such a node.
const NEIGHBOUR: u8 = 2;
/// It belongs to an element that holds a crack's tip.
const TIP: u8 = 4;
/// It belongs to an element of side 0 that Γ only touches.
const TOUCHED: u8 = 8;

/// No facet is wider than this many h, so one corner tells whether it can be near a point.
const WIDEST_FACET: f64 = 3.0;

/// For each node of a lattice, how near it is to the cut elements.
#[derive(Default)]
pub(crate) struct NodeMarks(Vec<u8>);

impl NodeMarks {
    pub fn new(cut: &Cut, lattice: &Lattice) -> Self {
        let (mesh, mut marks) = (cut.mesh, vec![0; lattice.len()]);
        let vertex_count = mesh.shape().vertex_count();
        let for_each_node = |elements: &[usize], visit: &mut dyn FnMut(usize)| {
            for &index in elements {
                lattice
                    .nodes_of(index, &mesh.nodes_of(index)[..vertex_count])
                    .for_each(&mut *visit);
            }
        };
        let is_touched_on_side_0 = |&index: &usize| {
            let vertices = &mesh.nodes_of(index)[..vertex_count];
            cut.signs_of(vertices) == NEGATIVE | ZERO
                && vertices.iter().any(|&vertex| cut.is_on_open_part(mesh.node(vertex)))
        };
        let touched: Vec<usize> =
            cut.touched.iter().copied().filter(is_touched_on_side_0).collect();
        for_each_node(&touched, &mut |node| marks[node] = TOUCHED);
        for_each_node(&cut.crossed, &mut |node| marks[node] = CUT);
        for_each_node(&cut.tips, &mut |node| marks[node] = TIP);
        if cut.interface.tip().is_some() {
            // A crack along edges divides the supports of the nodes on it, up to the tip.
            let along: Vec<usize> = cut.elements_along().map(|element| element.index).collect();
            for_each_node(&along, &mut |node| {
                if cut.is_on_open_part(lattice.position(node)) {
                    marks[node] |= CUT;
                }
            });
            let mut half_open = cut.tips.clone();
            half_open.retain(|&index| cut.reaches_ahead(index));
            for_each_node(&half_open, &mut |node| marks[node] = TIP);
        }
        let around = mesh.elements_where(&marks, |union| union & CUT != 0);
        for_each_node(&around, &mut |node| marks[node] |= NEIGHBOUR);
        Self(marks)
    }

    #[inline]
    pub fn is_cut(&self, node: usize) -> bool {
        self.0[node] & CUT != 0
    }

    /// The node `index` of the lattice that these marks were made for.
    #[inline]
    pub fn node<'a>(
        &self,
        cut: &'a Cut<'a>,
        lattice: Option<&'a Lattice<'a>>,
        index: usize,
    ) -> Node<'a> {
        Node { cut, lattice, index, marks: self.0[index] }
    }
}

/// A node of the mesh or of a partition of unity, seen from the interface.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    cut: &'a Cut<'a>,
    /// None for the mesh's own nodes.
    lattice: Option<&'a Lattice<'a>>,
    index: usize,
    marks: u8,
}

impl Node<'_> {
    /// Where the node is.
    pub fn position(&self) -> Vector {
        self.point().into()
    }

    fn point(&self) -> Vector3<f64> {
        self.lattice
            .map_or_else(|| self.cut.mesh.node(self.index), |lattice| lattice.position(self.index))
    }

    /// φ at the node; exactly 0 on Γ.
    pub fn phi(&self) -> f64 {
        let cut = self.cut;
        cut.phi
            .get(self.index)
            .copied()
            .unwrap_or_else(|| cut.interface.snapped_phi(self.point(), cut.tolerance))
    }

    /// Whether it belongs to a cut element, and to none that holds a crack's tip; or lies on a crack
    /// that runs along its edges.
    pub fn is_cut(&self) -> bool {
        self.marks & CUT != 0
    }

    /// Whether it belongs to an element of side 0 with a vertex on Γ. That vertex counts as side 1, so
    /// the interpolant of a function that jumps sees the element as cut.
    pub(crate) fn is_touched(&self) -> bool {
        self.marks & TOUCHED != 0
    }

    /// Whether it is a cut node or shares an element with one.
    pub fn is_cut_or_neighbour(&self) -> bool {
        self.marks & (CUT | NEIGHBOUR) != 0
    }

    /// Whether it belongs to an element that holds a crack's tip, or lies within `radius` of the tip.
    pub fn is_near_tip(&self, radius: f64) -> bool {
        let is_within = |tip: Vector3<f64>| (self.point() - tip).norm() <= radius;
        self.marks & TIP != 0 || self.cut.interface.tip().is_some_and(is_within)
    }

    /// Whether Γ is within `radius`. For a level set, the distance is that to the cut's facets.
    pub fn is_within(&self, radius: f64) -> bool {
        let (cut, position) = (self.cut, self.point());
        if cut.interface.is_distance() {
            return self.phi().hypot(cut.interface.ahead(position).max(0.0)) <= radius;
        }
        let (reach, count) = (radius + WIDEST_FACET * cut.mesh.h(), cut.mesh.dimension());
        let is_near = |corners: &[Vector3<f64>; 3]| {
            (corners[0] - position).norm() <= reach
                && distance_to_simplex(position, &corners[..count]) <= radius
        };
        cut.facets().iter().any(|(_, corners)| is_near(corners))
    }
}
