//! The cut mesh and the solved system, for drawing and for other programs.

use nalgebra_sparse::CsrMatrix;

use super::Case;
use crate::assembly::{Load, assemble};
use crate::cut::{Cut, Piece};
use crate::error::Error;
use crate::geometry::{Point, Side};
use crate::mesh::Element;
use crate::method::Site;
use crate::problem::{Boundary, Exact};
use crate::space::Space;

/// A triangle of the sub-triangulation; in 1-D a segment, whose third corner means nothing.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tile {
    /// Its corners.
    pub corners: [Point; 3],
    /// Its side of the polygon.
    pub side: Side,
    /// Whether it is part of a cut element.
    pub is_cut: bool,
    /// At its corners, the enrichment w_i of the first enriched node of its element; else 0.
    pub enrichment: [f64; 3],
}

/// How the interface lies on the mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// 1 or 2.
    pub dimension: usize,
    /// The sub-triangulation.
    pub tiles: Vec<Tile>,
    /// The elements that the tiles are parts of.
    pub elements: Vec<[Point; 3]>,
    /// The polygon that stands in for Γ.
    pub chords: Vec<[Point; 2]>,
    /// The nodes that the method enriches.
    pub enriched_nodes: Vec<Point>,
    /// The node nearest to Γ that is not on it, with its φ.
    pub nearest_node: Option<(Point, f64)>,
}

/// The scaled system A x = b of a case, and its solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// A, with the hats first.
    pub matrix: CsrMatrix<f64>,
    /// b.
    pub rhs: Vec<f64>,
    /// The number of hats among the unknowns.
    pub fem_unknowns: usize,
    /// The sub-triangulation.
    pub layout: Layout,
    /// u_h at the corners of each tile. Under Neumann data it equals u at the pinned node.
    pub computed: Vec<[f64; 3]>,
    /// u at the corners of each tile.
    pub exact: Vec<[f64; 3]>,
}

/// Cuts the mesh and selects the enriched nodes. Solves nothing.
pub fn layout(case: &Case) -> Result<Layout, Error> {
    case.validate()?;
    let cut = Cut::new(&case.mesh, &case.problem.interface)?;
    Ok(layout_of(&Space::new(&cut, &*case.method)))
}

/// Assembles and solves the case.
pub fn solve(case: &Case) -> Result<Solved, Error> {
    case.validate()?;
    let problem = &case.problem;
    let exact =
        Exact::of(problem).ok_or(Error::Invalid("the problem has no exact solution".into()))?;
    let cut = Cut::new(&case.mesh, &problem.interface)?;
    let space = Space::new(&cut, &*case.method);
    let system = assemble(&space, problem)?;
    let load = Load::new(&space, &system, exact)?;
    let mut solution = load.lifted(crate::solve::solve(&space, &system, &load.rhs, case.solver)?.x);
    if problem.boundary == Boundary::Neumann && problem.dimension() == 2 {
        let pinned = case.mesh.pinned_node();
        let mut shift = exact.at(Side::of(cut.phi[pinned]), case.mesh.node(pinned)).value;
        let mut at_pinned = 0.0;
        space.for_each_piece(
            |nodes| nodes.contains(&pinned),
            |element, piece| {
                for k in (0..3)
                    .filter(|&k| element.nodes[k] == pinned && piece.corners[k].hats[k] == 1.0)
                {
                    at_pinned = space.evaluate(&solution, element, piece, CORNERS[k]).value;
                }
            },
        );
        shift -= at_pinned;
        solution[..space.hats].iter_mut().for_each(|value| *value += shift);
    }
    let (mut computed, mut exact_values) = (Vec::new(), Vec::new());
    space.for_each_piece(
        |_| true,
        |element, piece| {
            computed.push(CORNERS.map(|mu| space.evaluate(&solution, element, piece, mu).value));
            exact_values
                .push(piece.corners.map(|corner| exact.at(piece.side, corner.position).value));
        },
    );
    let unknowns: Vec<usize> = system.free(0..system.size()).collect();
    Ok(Solved {
        matrix: system.scaled_matrix(&unknowns),
        rhs: unknowns.iter().map(|&function| system.scale[function] * load.rhs[function]).collect(),
        fem_unknowns: system.free(0..system.hats).count(),
        layout: layout_of(&space),
        computed,
        exact: exact_values,
    })
}

const CORNERS: [[f64; 3]; 3] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];

fn layout_of(space: &Space) -> Layout {
    let cut = space.cut;
    let nodes = || 0..space.hats;
    let nearest = nodes()
        .filter(|&node| cut.phi[node] != 0.0)
        .min_by(|&a, &b| cut.phi[a].abs().total_cmp(&cut.phi[b].abs()));
    let enriched = nodes().filter(|&node| space.enriched_function(node).is_some());
    let mut layout = Layout {
        dimension: cut.mesh.dimension(),
        chords: cut.chords.clone(),
        enriched_nodes: enriched.map(|node| cut.mesh.node(node)).collect(),
        nearest_node: nearest.map(|node| (cut.mesh.node(node), cut.phi[node])),
        ..Layout::default()
    };
    cut.mesh
        .for_each_element(|_, nodes| layout.elements.push(nodes.map(|node| cut.mesh.node(node))));
    space.for_each_piece(|_| true, |element, piece| layout.tiles.push(tile(space, element, piece)));
    layout
}

fn tile(space: &Space, element: &Element, piece: &Piece) -> Tile {
    let first = element.nodes.iter().position(|&node| space.enriched_function(node).is_some());
    let enrichment = |mu| {
        let site = Site { cut: space.cut, element, piece, mu };
        first.map_or(0.0, |k| space.method.enrichment(&site)[k].value)
    };
    Tile {
        corners: piece.corners.map(|corner| corner.position),
        side: piece.side,
        is_cut: space.cut.is_cut(element.nodes),
        enrichment: CORNERS.map(enrichment),
    }
}
