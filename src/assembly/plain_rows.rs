//! The fast path for the matrix of degree 1 on a regular grid.
//!
//! Plain elements of one kind and side all have one matrix. So their sum in a node's rows depends only on
//! the node's side, and on which of the elements round it are plain. That seldom changes from node to node.

use crate::geometry::Side;
use crate::mesh::Grid;
use crate::space::{ElementKind, Space};

/// An element at a node.
struct Incident {
    /// The node is this vertex of the element's cube.
    corner: usize,
    /// The element's place in the cube's pattern.
    kind: usize,
    /// The node is this vertex of the element.
    vertex: usize,
    /// How far the element's number lies from that of the first element in the cube above the node.
    offset: isize,
}

/// The rows of the plain elements' sum.
pub(super) struct PlainRows<'a> {
    space: &'a Space<'a>,
    grid: Grid,
    /// For each side, the symmetric matrix of each kind; none outside the domain.
    matrices: [Vec<Vec<f64>>; 2],
    incidents: Vec<Incident>,
    /// Of the last node: its side, and a bit for each of the `incidents` that is plain.
    surroundings: (Side, u32),
    /// Its rows, one for each component. Columns are counted from its first function.
    rows: Vec<Vec<(isize, f64)>>,
}

impl<'a> PlainRows<'a> {
    pub fn new(space: &'a Space<'a>, grid: Grid, matrices: [Vec<Vec<f64>>; 2]) -> Self {
        let (pattern, mut incidents) = (grid.pattern(), Vec::new());
        for (kind, corners) in pattern.iter().enumerate() {
            for (vertex, &corner) in corners.iter().enumerate() {
                let back: usize =
                    (0..3).map(|c| (corner >> c & 1) * grid.cells.pow(c as u32)).sum();
                let offset = kind as isize - (back * pattern.len()) as isize;
                incidents.push(Incident { corner, kind, vertex, offset });
            }
        }
        let rows = vec![Vec::new(); space.components];
        Self { space, grid, matrices, incidents, surroundings: (Side::Negative, 0), rows }
    }

    /// A bound on the number of entries in all rows.
    pub fn most_entries(&self) -> usize {
        let neighbours = match self.grid.shape.is_box() {
            true => 3_usize.pow(self.grid.dimension() as u32),
            false => (2 << self.grid.dimension()) - 1,
        };
        self.space.standard_functions() * self.space.components * neighbours
    }

    /// The entries in the row of a standard `function`, with their columns ascending.
    #[inline]
    pub fn row(&mut self, function: usize) -> impl Iterator<Item = (usize, f64)> {
        let components = self.space.components;
        let node = if components == 1 { function } else { function / components };
        let surroundings = (Side::of(self.space.cut.phi[node]), self.plain_around(node));
        if surroundings != self.surroundings {
            self.surroundings = surroundings;
            self.sum_rows();
        }
        let first = components * node;
        let row = self.rows[function - first].iter();
        row.map(move |&(offset, value)| (first.wrapping_add_signed(offset), value))
    }

    #[inline]
    fn plain_around(&self, node: usize) -> u32 {
        let (grid, at) = (self.grid, self.grid.indices(node));
        let above = ((at[2] * grid.cells + at[1]) * grid.cells + at[0]) * grid.pattern().len();
        // The axes along which there is no cube below the node, and none above it.
        let [at_start, at_end] = [0, grid.cells].map(|end| {
            (0..grid.dimension()).fold(0, |axes, c| axes | usize::from(at[c] == end) << c)
        });
        let mut plain = 0;
        for (bit, own) in self.incidents.iter().enumerate() {
            let exists = own.corner & at_start == 0 && !own.corner & at_end == 0;
            if exists
                && self.space.kinds[above.wrapping_add_signed(own.offset)] == ElementKind::Plain
            {
                plain |= 1 << bit;
            }
        }
        plain
    }

    /// Sets the rows from the surroundings.
    fn sum_rows(&mut self) {
        let ((side, plain), components) = (self.surroundings, self.space.components);
        let offsets = self.grid.offsets().map(|offset| (components * offset) as isize);
        for (component, row) in self.rows.iter_mut().enumerate() {
            row.clear();
            for (_, own) in self.incidents.iter().enumerate().filter(|own| plain >> own.0 & 1 == 1)
            {
                let corners = self.grid.pattern()[own.kind];
                let size = components * corners.len();
                let first = (components * own.vertex + component) * size;
                let values =
                    self.matrices[side.index()][own.kind][first..][..size].chunks(components);
                for (&corner, values) in corners.iter().zip(values) {
                    let columns = offsets[corner] - offsets[own.corner]..;
                    row.extend(columns.zip(values.iter().copied()).filter(|entry| entry.1 != 0.0));
                }
            }
            // The terms of an entry are summed by size, so the matrix is symmetric to the bit.
            row.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
            row.dedup_by(|next, kept| {
                kept.1 += if next.0 == kept.0 { next.1 } else { 0.0 };
                next.0 == kept.0
            });
        }
    }
}
