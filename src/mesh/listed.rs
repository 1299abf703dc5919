//! Meshes given as a list of triangles, and their uniform refinement.

use super::{Mesh, Parents};
use crate::error::{Error, require};
use crate::geometry::{Point, cross, length, show, sub};

pub(super) struct Listed {
    pub nodes: Vec<Point>,
    pub triangles: Vec<[usize; 3]>,
    /// The edges of one triangle only, sorted, each with its smaller node first.
    pub boundary: Vec<[usize; 2]>,
    pub h: f64,
    pub coarser: Option<(Mesh, Parents)>,
}

impl Listed {
    fn new(nodes: Vec<Point>, triangles: Vec<[usize; 3]>) -> Self {
        let edges = sorted_edges(&triangles);
        let h = edges.iter().map(|&[a, b]| length(sub(nodes[a], nodes[b]))).fold(0.0, f64::max);
        let single = edges.chunk_by(|a, b| a == b).filter(|copies| copies.len() == 1);
        Self {
            boundary: single.map(|copies| copies[0]).collect(),
            nodes,
            triangles,
            h,
            coarser: None,
        }
    }

    pub fn checked(nodes: &[Point], triangles: &[[usize; 3]]) -> Result<Self, Error> {
        require(!triangles.is_empty(), || "the mesh has no triangles".into())?;
        let mut used = triangles.as_flattened().to_vec();
        used.sort_unstable();
        used.dedup();
        require(used.iter().all(|&node| node < nodes.len()), || {
            "a triangle names a node that does not exist".into()
        })?;
        let renumber = |node: usize| used.partition_point(|&other| other < node);
        let triangles: Vec<_> = triangles.iter().map(|t| t.map(renumber)).collect();
        let nodes: Vec<_> = used.iter().map(|&node| nodes[node]).collect();
        for triangle in &triangles {
            let [a, b, c] = triangle.map(|node| nodes[node]);
            let (ab, ac) = (sub(b, a), sub(c, a));
            require(cross(ab, ac).abs() > 1e-12 * length(ab) * length(ac), || {
                format!("the triangle at {} has no area", show(a))
            })?;
        }
        for copies in sorted_edges(&triangles).chunk_by(|a, b| a == b) {
            require(copies.len() <= 2, || {
                format!("more than two triangles share an edge at {}", show(nodes[copies[0][0]]))
            })?;
        }
        if let Some(node) = detached_node(nodes.len(), &triangles) {
            let [first, other] = [0, node].map(|node| show(nodes[node]));
            return Err(Error::Invalid(format!(
                "the mesh falls apart: no path joins {first} to {other}"
            )));
        }
        Ok(Self::new(nodes, triangles))
    }

    /// Splits each triangle of `coarse` into four.
    pub fn refinement_of(coarse: &Mesh) -> Self {
        let mut triangles = Vec::new();
        coarse.for_each_element(|_, nodes| triangles.push(nodes));
        let mut edges = sorted_edges(&triangles);
        edges.dedup();
        let old = coarse.node_count();
        let middle =
            |a: usize, b: usize| old + edges.partition_point(|&e| e < [a.min(b), a.max(b)]);
        let children = triangles.iter().flat_map(|&[a, b, c]| {
            let (ab, bc, ca) = (middle(a, b), middle(b, c), middle(c, a));
            [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]]
        });
        let parents: Parents =
            (0..old).map(|node| [node; 2]).chain(edges.iter().copied()).collect();
        let midpoint =
            |&[a, b]: &[usize; 2]| [0, 1].map(|c| (coarse.node(a)[c] + coarse.node(b)[c]) / 2.0);
        let fine = Self::new(parents.iter().map(midpoint).collect(), children.collect());
        Self { h: coarse.h() / 2.0, coarser: Some((coarse.clone(), parents)), ..fine }
    }

    pub fn bounds(&self) -> [Point; 2] {
        [f64::min, f64::max].map(|pick| {
            self.nodes.iter().fold(self.nodes[0], |a, b| [pick(a[0], b[0]), pick(a[1], b[1])])
        })
    }
}

fn sorted_edges(triangles: &[[usize; 3]]) -> Vec<[usize; 2]> {
    let pairs = triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]);
    let mut edges: Vec<_> = pairs.map(|(a, b)| [a.min(b), a.max(b)]).collect();
    edges.sort_unstable();
    edges
}

/// A node that no path of edges joins to node 0, by union-find.
fn detached_node(count: usize, triangles: &[[usize; 3]]) -> Option<usize> {
    fn root(parent: &mut [usize], mut node: usize) -> usize {
        while parent[node] != node {
            parent[node] = parent[parent[node]];
            node = parent[node];
        }
        node
    }
    let mut parent: Vec<usize> = (0..count).collect();
    for (a, b) in triangles.iter().flat_map(|&[a, b, c]| [(a, b), (a, c)]) {
        let (a, b) = (root(&mut parent, a), root(&mut parent, b));
        parent[a.max(b)] = a.min(b);
    }
    (0..count).find(|&node| root(&mut parent, node) != 0)
}
