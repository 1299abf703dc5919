//! Aggregation: a node of no good element takes the value of the nearest good element's polynomial.

use std::collections::BTreeMap;

use nalgebra::Vector3;

use super::Basis;
use super::floating::connected_parts;
use crate::error::Error;
use crate::geometry::{Side, show};
use crate::linear::from_rows;
use crate::mesh::{DisjointSets, Mesh};
use crate::space::{Cell, Extension, Space, simplex_near};

/// Elements whose distances differ by less than this many h are equally near.
const TIE: f64 = 1e-9;

/// The rounding in a share, so that an element which a symmetric cut halves is good at 0.5.
const ROUNDING: f64 = 1e-12;

/// The active elements, by whether enough of them lies in the domain.
struct Elements {
    good: Vec<usize>,
    bad: Vec<usize>,
    parts: DisjointSets,
}

impl Elements {
    /// Fails, with the reason, if some connected part has no element with the `least` share.
    fn new(space: &Space, least: f64) -> Result<Self, String> {
        let (mesh, mut cell) = (space.cut.mesh, Cell::new(space));
        let outside = space.cut.domain.side().map_or(0, |side| side.other().index());
        let is_bad = |&index: &usize| {
            cell.enter(index);
            let measures = cell.measures();
            measures[outside] > (1.0 - least) * (1.0 + ROUNDING) * (measures[0] + measures[1])
        };
        let bad: Vec<usize> = space.cut.split.iter().copied().filter(is_bad).collect();
        let good: Vec<usize> =
            space.active_elements().filter(|index| bad.binary_search(index).is_err()).collect();
        let (mut parts, mut has_good) = (connected_parts(space), vec![false; mesh.node_count()]);
        good.iter().for_each(|&index| has_good[parts.root(mesh.nodes_of(index)[0])] = true);
        match bad.iter().find(|&&index| !has_good[parts.root(mesh.nodes_of(index)[0])]) {
            None => Ok(Self { good, bad, parts }),
            Some(&index) => Err(format!(
                "the domain is under-resolved: its part at {} has no element with a share of {least} to aggregate to; refine the mesh",
                show(centroid(mesh, index))
            )),
        }
    }
}

/// Why there is nothing to aggregate to, if so.
pub(crate) fn obstacle(space: &Space, least_share: f64) -> Option<String> {
    Elements::new(space, least_share).err()
}

/// The functions of the good elements' nodes, each extended to the nodes that follow it. Nodes that
/// Dirichlet data fix follow none.
pub(super) fn basis(space: &Space, least_share: f64, is_fixed: &[bool]) -> Result<Basis, Error> {
    let Elements { good, bad, mut parts } =
        Elements::new(space, least_share).map_err(Error::Invalid)?;
    let (mesh, components, side) = (space.cut.mesh, space.components, space.cut.domain.side());
    let mut is_settled: Vec<bool> = is_fixed.iter().step_by(components).copied().collect();
    good.iter()
        .for_each(|&index| space.standard.for_each_node(index, |node| is_settled[node] = true));
    let mut followers = Vec::new();
    for &index in &bad {
        space.standard.for_each_node(index, |node| {
            if !std::mem::replace(&mut is_settled[node], true) {
                followers.push((node, parts.root(mesh.nodes_of(index)[0])));
            }
        });
    }
    let (buckets, mut cell, mut extension) =
        (Buckets::new(mesh, good), Cell::new(space), Extension::default());
    let mut weights: BTreeMap<usize, BTreeMap<usize, f64>> = BTreeMap::new();
    for (node, part) in followers {
        let (position, own) = (space.standard.position(node), weights.entry(node).or_default());
        let nearest =
            buckets.nearest(position, |index| parts.root(mesh.nodes_of(index)[0]) == part);
        for &index in &nearest {
            cell.enter_plain(index);
            let piece =
                simplex_near(&cell, side.unwrap_or(Side::Negative), cell.element.chart_vertex(0));
            let extended = extension.at(&cell, &piece, &[position.into()])?;
            let mut values: Vec<f64> =
                (0..cell.standard()).map(|function| extended.value(function)[0]).collect();
            space.method.hooks().extension(&mut values);
            for (&leader, value) in cell.numbers.iter().zip(values) {
                *own.entry(leader).or_default() += value / nearest.len() as f64;
            }
        }
    }
    let columns = from_rows([space.functions(); 2], |function, entries| {
        match weights.get(&(function / components)) {
            Some(own) => own.iter().for_each(|(leader, &weight)| {
                entries.push(components * leader + function % components, weight)
            }),
            None => entries.push(function, 1.0),
        }
    });
    Ok(Basis::with_standard(columns, space.standard_functions()))
}

fn centroid(mesh: &Mesh, element: usize) -> Vector3<f64> {
    let count = mesh.shape().vertex_count();
    mesh.nodes_of(element)[..count].iter().map(|&node| mesh.node(node)).sum::<Vector3<f64>>()
        / count as f64
}

/// Elements, sorted by the cube of side h that holds their centroid: by z, then y, then x.
struct Buckets<'a> {
    mesh: &'a Mesh,
    elements: Vec<([i32; 3], u32)>,
}

impl<'a> Buckets<'a> {
    fn new(mesh: &'a Mesh, elements: Vec<usize>) -> Self {
        let with_cube = |index: usize| (Self::cube(mesh, centroid(mesh, index)), index as u32);
        let mut elements: Vec<_> = elements.into_iter().map(with_cube).collect();
        elements.sort_unstable();
        Self { mesh, elements }
    }

    fn cube(mesh: &Mesh, point: Vector3<f64>) -> [i32; 3] {
        let steps = (point - Vector3::from(mesh.bounding_box()[0])) / mesh.h();
        [steps.z, steps.y, steps.x].map(|steps| steps as i32)
    }

    /// The `wanted` elements whose centroids are nearest to `point`. There must be one.
    fn nearest(&self, point: Vector3<f64>, mut wanted: impl FnMut(usize) -> bool) -> Vec<usize> {
        /// The box that is searched widens by this factor. Only the cost depends on it.
        const GROWTH: f64 = 1.5;
        let (h, mut reach) = (self.mesh.h(), GROWTH * self.mesh.h());
        loop {
            let [low, high] = [-reach, reach].map(|by| Self::cube(self.mesh, point.add_scalar(by)));
            let last = |axis: usize| if axis < self.mesh.dimension() { high[2 - axis] } else { 0 };
            let mut found = Vec::new();
            for (z, y) in (low[0].max(0)..=last(2))
                .flat_map(|z| (low[1].max(0)..=last(1)).map(move |y| (z, y)))
            {
                let first = self.elements.partition_point(|own| own.0 < [z, y, low[2]]);
                let row = self.elements[first..].iter().take_while(|own| own.0 <= [z, y, high[2]]);
                let candidates = row.map(|own| own.1 as usize).filter(|&index| wanted(index));
                found.extend(
                    candidates
                        .map(|index| (index, centroid(self.mesh, index).metric_distance(&point))),
                );
            }
            let limit = found.iter().map(|own| own.1).fold(f64::INFINITY, f64::min) + TIE * h;
            if limit < reach {
                return found.into_iter().filter(|own| own.1 <= limit).map(|own| own.0).collect();
            }
            reach *= GROWTH;
        }
    }
}
