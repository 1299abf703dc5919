//! Meshes given as a list of cells, and their uniform refinement.

use nalgebra::Vector3;

use super::shape::members;
use super::{DisjointSets, Mesh, Parents, Shape};
use crate::error::{Error, require};
use crate::geometry::{Vector, dual_basis, show};

/// A corner whose edges span less than this share of their product has no volume but rounding.
const FLAT: f64 = 1e-12;

pub(super) struct Listed {
    pub shape: Shape,
    pub nodes: Vec<Vector3<f64>>,
    /// The vertices of each cell in turn.
    pub cells: Vec<u32>,
    /// For each cell, its facets on the boundary, a bit for each.
    pub boundary: Vec<u8>,
    pub bounds: [Vector; 2],
    pub h: f64,
    pub coarser: Option<(Mesh, Parents)>,
}

impl Listed {
    /// The vertices of a box come round its faces, as Gmsh lists them.
    pub fn checked(shape: Shape, nodes: &[Vector], cells: &[usize]) -> Result<Self, Error> {
        let (count, name, dimension) = (shape.vertex_count(), shape.name(), shape.dimension());
        require(dimension > 1, || "a mesh in 1-D is the uniform one".into())?;
        require(!cells.is_empty() && cells.len().is_multiple_of(count), || {
            format!("the mesh has no {name}s")
        })?;
        let mut used = cells.to_vec();
        used.sort_unstable();
        used.dedup();
        require(used.iter().all(|&node| node < nodes.len().min(u32::MAX as usize)), || {
            format!("a {name} names a node that does not exist")
        })?;
        let slot = |v: usize| if shape.is_box() { v ^ (v >> 1 & 1) } else { v };
        let ordered = cells.chunks(count).flat_map(|cell| (0..count).map(move |v| cell[slot(v)]));
        let mut cells: Vec<u32> =
            ordered.map(|node| used.partition_point(|&other| other < node) as u32).collect();
        let flattened =
            |node: usize| Vector3::from_fn(|c, _| if c < dimension { nodes[node][c] } else { 0.0 });
        let nodes: Vec<Vector3<f64>> = used.into_iter().map(flattened).collect();

        if shape == Shape::Tetrahedron {
            cells.as_chunks_mut().0.iter_mut().for_each(|cell| turn_for_refinement(&nodes, cell));
        }

        let (mut h, edges) = (0.0_f64, shape.edges());
        for cell in cells.chunks(count) {
            let vertex = |v: usize| nodes[cell[v] as usize];
            require(is_proper(shape, vertex), || {
                let lack = [
                    "no area",
                    "no volume",
                    "no area, or is not convex",
                    "no volume, or is inverted at a corner",
                ];
                format!(
                    "the {name} at {} has {}",
                    show(vertex(0)),
                    lack[dimension - 2 + 2 * usize::from(shape.is_box())]
                )
            })?;
            h = edges.iter().map(|&[a, b]| (vertex(a) - vertex(b)).norm()).fold(h, f64::max);
        }
        let boundary = boundary_facets(shape, &nodes, &cells)?;
        if let Some(node) = detached_node(nodes.len(), cells.chunks(count)) {
            let [first, other] = [0, node].map(|node| show(nodes[node]));
            return Err(Error::Invalid(format!(
                "the mesh falls apart: no path joins {first} to {other}"
            )));
        }
        let bounds = [f64::min, f64::max]
            .map(|pick| nodes.iter().fold(nodes[0], |a, b| a.zip_map(b, pick)).into());
        Ok(Self { shape, nodes, cells, boundary, bounds, h, coarser: None })
    }

    /// Halves every edge of `coarse`. A new node is named by the diagonal that it halves: of an edge,
    /// a face or a box, from the lowest node of that.
    pub fn refinement_of(coarse: &Mesh) -> Self {
        let (shape, old) = (coarse.shape(), coarse.node_count());
        let children = children(shape);
        let mut spans: Vec<u8> = children.concat();
        spans.sort_unstable();
        spans.dedup();
        let diagonal = |nodes: &[usize; 8], span: u8| {
            let lowest = members(span).min_by_key(|&v| nodes[v]).unwrap_or(0);
            let opposite = members(span).filter(|&v| v != lowest).max_by_key(|&v| v ^ lowest);
            [lowest, opposite.unwrap_or(lowest)].map(|v| nodes[v] as u32)
        };
        let mut diagonals = Vec::new();
        for nodes in (0..coarse.element_count()).map(|index| coarse.nodes_of(index)) {
            diagonals.extend(
                spans
                    .iter()
                    .filter(|span| !span.is_power_of_two())
                    .map(|&span| diagonal(&nodes, span)),
            );
        }
        diagonals.sort_unstable();
        diagonals.dedup();
        let mut starts = vec![diagonals.len(); old];
        diagonals.iter().enumerate().rev().for_each(|(k, ends)| starts[ends[0] as usize] = k);

        let mut positions: Vec<Vector3<f64>> = (0..old).map(|node| coarse.node(node)).collect();
        positions.resize(old + diagonals.len(), Vector3::zeros());
        let (mut cells, mut boundary, mut numbers) = (Vec::new(), Vec::new(), [0; 256]);
        for index in 0..coarse.element_count() {
            let (nodes, outer) = (coarse.nodes_of(index), coarse.boundary_facets(index));
            for &span in &spans {
                let ends = diagonal(&nodes, span);
                let start = starts[ends[0] as usize];
                let new = || {
                    old + start
                        + diagonals[start..].iter().take_while(|&&other| other != ends).count()
                };
                let number = if span.is_power_of_two() { ends[0] as usize } else { new() };
                let share = 1.0 / f64::from(span.count_ones());
                positions[number] = members(span).map(|v| share * positions[nodes[v]]).sum();
                numbers[span as usize] = number as u32;
            }
            for child in &children {
                cells.extend(child.iter().map(|&span| numbers[span as usize]));
                let is_outer = |facet: &usize| {
                    let span = members(shape.facet_mask(*facet)).fold(0, |span, v| span | child[v]);
                    members(outer).any(|own| span & !shape.facet_mask(own) == 0)
                };
                let facets = (0..if outer == 0 { 0 } else { shape.facet_count() }).filter(is_outer);
                boundary.push(facets.fold(0, |mask, facet| mask | 1 << facet));
            }
        }
        let parents = (0..old)
            .map(|node| [node; 2])
            .chain(diagonals.iter().map(|ends| ends.map(|end| end as usize)));
        let (bounds, h) = (coarse.bounding_box(), coarse.h() / 2.0);
        Self {
            shape,
            nodes: positions,
            cells,
            boundary,
            bounds,
            h,
            coarser: Some((coarse.clone(), parents.collect())),
        }
    }
}

/// Refinement joins the middles of the edges 02 and 13, and every descendant inherits that choice.
/// The shortest of the three such diagonals keeps them nearly as well shaped as the mesher's cells.
fn turn_for_refinement(nodes: &[Vector3<f64>], cell: &mut [u32; 4]) {
    let diagonal = |cell: &[u32; 4]| {
        let [a, b, c, d] = cell.map(|node| nodes[node as usize]);
        ((a - b) + (c - d)).norm()
    };
    let [a, b, c, d] = *cell;
    let turns = [*cell, [a, c, d, b], [a, d, b, c]];
    *cell = turns.into_iter().min_by(|x, y| diagonal(x).total_cmp(&diagonal(y))).unwrap_or(*cell);
}

/// The children of a cell. Each vertex is the mean of some of the parent's, a bit for each.
fn children(shape: Shape) -> Vec<Vec<u8>> {
    let count = shape.vertex_count();
    match shape {
        Shape::Triangle => vec![vec![1, 3, 5], vec![3, 2, 6], vec![5, 6, 4], vec![3, 6, 5]],
        // Bey's order, in which all descendants fall into three classes of similarity.
        Shape::Tetrahedron => [
            [1, 3, 5, 9],
            [3, 2, 6, 10],
            [5, 6, 4, 12],
            [9, 10, 12, 8],
            [3, 5, 9, 10],
            [3, 5, 6, 10],
            [5, 9, 10, 12],
            [5, 6, 10, 12],
        ]
        .map(Vec::from)
        .into(),
        _ => {
            let between = |a: usize, b: usize| {
                (0..count).filter(|v| (v ^ a) & !(a ^ b) == 0).fold(0, |span, v| span | 1 << v)
            };
            (0..count).map(|corner| (0..count).map(|v| between(corner, v)).collect()).collect()
        }
    }
}

/// Whether the edges span a volume at the first vertex, and for a box the same way at all.
fn is_proper(shape: Shape, vertex: impl Fn(usize) -> Vector3<f64>) -> bool {
    let dimension = shape.dimension();
    let volume = |v: usize| {
        let ends = |c: usize| if shape.is_box() { [v & !(1 << c), v | 1 << c] } else { [0, c + 1] };
        let edges = [0, 1, 2].map(|c| {
            if c < dimension { vertex(ends(c)[1]) - vertex(ends(c)[0]) } else { Vector3::zeros() }
        });
        dual_basis(edges, dimension).1
            / edges[..dimension].iter().map(Vector3::norm).product::<f64>()
    };
    (0..if shape.is_box() { shape.vertex_count() } else { 1 })
        .all(|v| volume(v) * volume(0).signum() > FLAT)
}

/// The facets that belong to one cell only.
fn boundary_facets(shape: Shape, nodes: &[Vector3<f64>], cells: &[u32]) -> Result<Vec<u8>, Error> {
    let mut facets = Vec::new();
    for (index, cell) in cells.chunks(shape.vertex_count()).enumerate() {
        for facet in 0..shape.facet_count() {
            let mut key = [u32::MAX; 4];
            key.iter_mut()
                .zip(members(shape.facet_mask(facet)))
                .for_each(|(key, v)| *key = cell[v]);
            key.sort_unstable();
            facets.push((key, index as u32, facet as u8));
        }
    }
    facets.sort_unstable();
    let mut boundary = vec![0; cells.len() / shape.vertex_count()];
    for copies in facets.chunk_by(|a, b| a.0 == b.0) {
        let (key, index, facet) = copies[0];
        require(copies.len() <= 2, || {
            let what = if shape.dimension() == 2 { "an edge" } else { "a face" };
            format!(
                "more than two {}s share {what} at {}",
                shape.name(),
                show(nodes[key[0] as usize])
            )
        })?;
        boundary[index as usize] |= u8::from(copies.len() == 1) << facet;
    }
    Ok(boundary)
}

/// A node that no path of edges joins to node 0.
fn detached_node<'a>(count: usize, cells: impl Iterator<Item = &'a [u32]>) -> Option<usize> {
    let mut parts = DisjointSets::new(count);
    cells.for_each(|cell| parts.join(cell.iter().map(|&node| node as usize)));
    (0..count).find(|&node| parts.root(node) != 0)
}
