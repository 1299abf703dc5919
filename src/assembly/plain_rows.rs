//! The fast path for the matrix on a regular grid.
//!
//! Plain elements of one kind and side all have one matrix. So their sum in a node's rows depends only on
//! where in its cube the node lies, on its side, and on which of the elements round it are plain. That
//! seldom changes from one such node to the next.

use crate::geometry::Side;
use crate::linear::Renumbering;
use crate::mesh::Grid;
use crate::space::{ElementKind, Space};

/// The rows of the plain elements' sum.
pub(super) struct PlainRows<'a> {
    space: &'a Space<'a>,
    grid: Grid,
    /// The grid of the Lagrange nodes, which is p times as fine.
    nodes: Grid,
    renumbering: Option<Renumbering>,
    /// For each side, the symmetric matrix of each kind; none outside the domain.
    matrices: [Vec<Vec<f64>>; 2],
    /// For each kind, how far in grid order each node's functions lie from those of its cube's first.
    offsets: Vec<Vec<isize>>,
    /// See [`class_of`].
    classes: Vec<Class>,
}

/// The nodes that lie alike in their cubes.
#[derive(Default)]
struct Class {
    incidents: Vec<Incident>,
    /// Of the last such node: its side, and a bit for each of the `incidents` that is plain.
    surroundings: (Side, u32),
    /// Its rows, one for each component. Columns are in grid order, counted from its first function.
    rows: Vec<Vec<(isize, f64)>>,
}

/// An element at a node.
struct Incident {
    /// The axes along which the node lies on the upper face of the element's cube, a bit for each.
    upper: usize,
    /// The element's place in the cube's pattern.
    kind: usize,
    /// The node is this one of the element.
    node: usize,
    /// How far the element's number lies from that of the first element in the cube above the node.
    offset: isize,
}

/// The number of the class of the node with these indices, at degree p.
#[inline]
fn class_of([i, j, k]: [usize; 3], p: usize) -> usize {
    if p == 1 { 0 } else { (k % p * p + j % p) * p + i % p }
}

impl<'a> PlainRows<'a> {
    pub fn new(space: &'a Space<'a>, grid: Grid, matrices: [Vec<Vec<f64>>; 2]) -> Self {
        let (pattern, basis, p) = (grid.pattern(), space.standard.basis, space.method.degree);
        let nodes = Grid { cells: p * grid.cells, ..grid };
        let mut classes = Vec::new();
        classes.resize_with(p.pow(grid.dimension() as u32), || Class {
            rows: vec![Vec::new(); space.components],
            ..Class::default()
        });
        let mut offsets = vec![Vec::new(); pattern.len()];
        for (kind, corners) in pattern.iter().enumerate() {
            for node in 0..basis.len() {
                // Its indices in the first cube.
                let at = [0, 1, 2].map(|c| {
                    let upper = (0..corners.len()).filter(|&v| corners[v] >> c & 1 == 1);
                    let share: f64 = upper.map(|v| grid.shape.hat(v, &basis.local(node))).sum();
                    (share * p as f64).round() as usize
                });
                let place = (at[2] * nodes.width() + at[1]) * nodes.width() + at[0];
                offsets[kind].push((space.components * place) as isize);
                let upper = (0..3).fold(0, |axes, c| axes | (at[c] / p) << c);
                let back: usize = (0..3).map(|c| at[c] / p * grid.cells.pow(c as u32)).sum();
                let offset = kind as isize - (back * pattern.len()) as isize;
                classes[class_of(at, p)].incidents.push(Incident { upper, kind, node, offset });
            }
        }
        let renumbering = space.standard.renumbering(grid, space.components);
        Self { space, grid, nodes, renumbering, matrices, offsets, classes }
    }

    /// A bound on the number of entries in all rows.
    pub fn most_entries(&self) -> usize {
        let neighbours = |class: &Class| {
            let mut all = Vec::new();
            for own in &class.incidents {
                let offsets = &self.offsets[own.kind];
                all.extend(offsets.iter().map(|offset| offset - offsets[own.node]));
            }
            all.sort_unstable();
            all.dedup();
            all.len()
        };
        let in_a_cube: usize = self.classes.iter().map(neighbours).sum();
        self.grid.node_count() * in_a_cube * self.space.components.pow(2)
    }

    /// Sets `entries` to the row of a standard `function`, with its columns ascending.
    #[inline]
    pub fn fill_row(&mut self, function: usize, entries: &mut Vec<(usize, f64)>) {
        let (components, renumbering) = (self.space.components, self.renumbering.as_ref());
        let place = renumbering.map_or(function, |order| order.places[function] as usize);
        let node = if components == 1 { place } else { place / components };
        let (first, at) = (components * node, self.nodes.indices(node));
        let class = class_of(at, self.space.method.degree);
        let surroundings = self.surroundings(function / components, at, &self.classes[class]);
        if surroundings != self.classes[class].surroundings {
            self.classes[class].surroundings = surroundings;
            self.sum_rows(class);
        }
        let row = &mut self.classes[class].rows[place - first];
        entries.clear();
        let Some(order) = &self.renumbering else {
            return entries.extend(row.iter().map(|own| (first.wrapping_add_signed(own.0), own.1)));
        };
        let column = |offset: isize| order.functions[first.wrapping_add_signed(offset)] as usize;
        // The order of one node's columns is nearly always that of the next.
        row.sort_unstable_by_key(|own| column(own.0));
        entries.extend(row.iter().map(|own| (column(own.0), own.1)));
    }

    /// As in [`Class`], for the space's `node` with the indices `at`.
    #[inline]
    fn surroundings(&self, node: usize, at: [usize; 3], class: &Class) -> (Side, u32) {
        let (grid, cut, p) = (self.grid, self.space.cut, self.space.method.degree);
        let [i, j, k] = if p == 1 { at } else { at.map(|index| index / p) };
        let above = ((k * grid.cells + j) * grid.cells + i) * grid.pattern().len();
        // The axes along which there is no cube below the node, and none above it.
        let [at_start, at_end] = [0, self.nodes.cells].map(|end| {
            (0..grid.dimension()).fold(0, |axes, c| axes | usize::from(at[c] == end) << c)
        });
        let (mut plain, mut any_plain) = (0, 0);
        for (bit, own) in class.incidents.iter().enumerate() {
            // Its cube lies below the node along the axes `upper`, and above it along the others.
            let exists = own.upper & at_start == 0 && !own.upper & at_end == 0;
            let element = above.wrapping_add_signed(own.offset);
            if exists && self.space.kinds[element] == ElementKind::Plain {
                (plain, any_plain) = (plain | 1 << bit, element);
            }
        }
        // A node between vertices has the side of its plain elements. With none, no side is read.
        let vertex = if node < cut.phi.len() { node } else { grid.nodes_of(any_plain)[0] };
        (Side::of(cut.phi[vertex]), plain)
    }

    /// Sets the rows of a class from its surroundings.
    fn sum_rows(&mut self, class: usize) {
        let Class { incidents, surroundings: (side, plain), rows } = &mut self.classes[class];
        let components = self.space.components;
        for (component, row) in rows.iter_mut().enumerate() {
            row.clear();
            for (_, own) in incidents.iter().enumerate().filter(|own| *plain >> own.0 & 1 == 1) {
                let offsets = &self.offsets[own.kind];
                let size = components * offsets.len();
                let first = (components * own.node + component) * size;
                let values =
                    self.matrices[side.index()][own.kind][first..][..size].chunks(components);
                for (offset, values) in offsets.iter().zip(values) {
                    let columns = offset - offsets[own.node]..;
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
