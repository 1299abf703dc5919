//! The cut mesh and the solved system, for drawing and for other programs.

use nalgebra_sparse::CsrMatrix;

use super::Case;
use super::l2_norms::{Metric, Norms};
use super::right_hand_side::RightHandSide;
use crate::assembly::Integrator;
use crate::basis::Values;
use crate::cut::{Piece, Resolution};
use crate::discrete::Discrete;
use crate::domain::Domain;
use crate::error::Error;
use crate::geometry::{Side, Vector};
use crate::linear::add_scaled;
use crate::mesh::Shape;
use crate::problem::Exact;
use crate::quadrature::CORNERS;
use crate::space::{Cell, Space, Table};

/// A simplex on one side of the cut. Corners beyond its dimension repeat the last.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Tile {
    /// Its corners.
    pub corners: [Vector; 4],
    /// Its side.
    pub side: Side,
    /// Whether it is part of a cut element.
    pub is_cut: bool,
    /// The number of its element.
    pub element: usize,
    /// At its corners, the enrichment w_i of the first enriched node of its element; else 0.
    pub enrichment: [f64; 4],
}

/// How the interface lies on the mesh.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Layout {
    /// The shape of the elements.
    pub shape: Shape,
    /// The sides that `tiles` holds.
    pub domain: Domain,
    /// The pieces of all elements.
    pub tiles: Vec<Tile>,
    /// The vertices of each element.
    pub elements: Vec<Vec<Vector>>,
    /// The facets that stand in for Γ, each with its element. Below 3-D the last corner repeats.
    pub facets: Vec<(usize, [Vector; 3])>,
    /// For each enrichment, the nodes that carry it.
    pub enriched_nodes: Vec<Vec<Vector>>,
    /// A crack's tip.
    pub tip: Option<Vector>,
    /// The node nearest to Γ that is not on it, with its φ.
    pub nearest_node: Option<(Vector, f64)>,
}

/// What one row of the matrix stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unknown {
    /// Its node.
    pub position: Vector,
    /// Whether its function is an enriched one.
    pub is_enriched: bool,
    /// If so, which of the method's enrichments it comes from.
    pub enrichment: Option<usize>,
    /// Its component of u.
    pub component: usize,
}

/// The scaled system A x = b of a case, and its solution.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solved {
    /// A, with the standard functions first.
    pub matrix: CsrMatrix<f64>,
    /// Whether A is symmetric.
    pub is_symmetric: bool,
    /// b.
    pub rhs: Vec<f64>,
    /// The number of standard functions among the unknowns.
    pub fem_unknowns: usize,
    /// One for each row of A.
    pub unknowns: Vec<Unknown>,
    /// The pieces.
    pub layout: Layout,
    /// The number of components of u.
    pub components: usize,
    /// u_h at the corners of each tile. Under Neumann data it equals u at the pinned node; in
    /// elasticity, and on one side, it is moved rigidly to lie nearest to u.
    pub computed: Vec<[Vector; 4]>,
    /// u at the corners of each tile.
    pub exact: Vec<[Vector; 4]>,
}

/// Cuts the mesh and selects the enriched nodes. Solves nothing.
pub fn layout(case: &Case) -> Result<Layout, Error> {
    case.validate()?;
    let cut = case.cut(&case.mesh)?;
    Ok(layout_of(&Space::new(&cut, &case.method, 1)))
}

/// Assembles and solves the case.
pub fn solve(case: &Case) -> Result<Solved, Error> {
    case.validate()?;
    let exact = case.exact().ok_or(Error::Invalid("the problem has no exact solution".into()))?;
    let cut = case.cut(&case.mesh)?;
    // Between two sides, the mesh then simply sees no interface.
    let needs_interface = cut.interface.tip().is_some() || cut.domain != Domain::Both;
    if let (true, Resolution::UnderResolved(reason)) = (needs_interface, cut.resolution()) {
        return Err(Error::Invalid(reason));
    }
    let discrete = Discrete::new(&cut, &case.method, &case.problem)?;
    let (space, system) = (&discrete.space, discrete.system());
    let integrator = Integrator::new(space, &exact);
    let right = RightHandSide::new(&discrete, &integrator)?;
    let y = crate::solve::solve(&discrete, system, &right.vector, case.solver)?.x;
    let mut solution = right.coefficients(&discrete, &y);
    move_onto_exact(&discrete, &integrator, &mut solution);
    let mut solved = with_function(&discrete, &solution);
    solved.exact.clear();
    for_each_piece(space, |_, piece, table| {
        let at_corner = |k: usize| exact.at(piece.side, table.positions[k]).map(|u| u.value);
        solved.exact.push([0, 1, 2, 3].map(at_corner));
    });
    let scaled_load = |function: usize| system.scale[function] * right.vector[function];
    solved.rhs = system.free(0..system.size()).map(scaled_load).collect();
    Ok(solved)
}

/// The function whose unknowns are `y`, in the shape of a solution. `exact` and `rhs` are 0.
pub(super) fn shown(discrete: &Discrete, y: &[f64]) -> Solved {
    with_function(discrete, &discrete.constraint.expand(y.to_vec()))
}

/// The same from its `coefficients` in the space's own functions.
fn with_function(discrete: &Discrete, coefficients: &[f64]) -> Solved {
    let (space, system) = (&discrete.space, discrete.system());
    let (mut computed, mut u) = (Vec::new(), Values::default());
    for_each_piece(space, |cell, _, table| {
        table.evaluate(cell, coefficients, &mut u);
        let component =
            |corner: usize, c: usize| if c < space.components { u.value(c)[corner] } else { 0.0 };
        computed.push([0, 1, 2, 3].map(|corner| [0, 1, 2].map(|c| component(corner, c))));
    });
    let functions: Vec<usize> = system.free(0..system.size()).collect();
    let unknown = |&function: &usize| Unknown {
        position: discrete.position(function),
        is_enriched: function >= system.standard,
        enrichment: space.enriched_node(function / space.components).map(|(entry, _)| entry),
        component: function % space.components,
    };
    Solved {
        matrix: system.scaled_matrix(&functions),
        is_symmetric: system.is_symmetric(),
        rhs: vec![0.0; functions.len()],
        fem_unknowns: system.free(0..system.standard).count(),
        unknowns: functions.iter().map(unknown).collect(),
        layout: layout_of(space),
        components: space.components,
        exact: vec![Default::default(); computed.len()],
        computed,
    }
}

/// Adds to `solution` the motion of each floating part that brings it to u.
fn move_onto_exact(discrete: &Discrete, integrator: &Integrator, solution: &mut [f64]) {
    let (space, floating) = (&discrete.space, &discrete.constraint.floating);
    let amounts: Vec<Vec<f64>> = match discrete.constraint.pins[..] {
        [pin] => vec![vec![miss_at(space, integrator.exact, solution, pin)]],
        _ => {
            let nearest =
                Norms::new(integrator, floating, solution, Metric::Value).nearest_motions();
            nearest.iter().map(|nearest| nearest.to_error.as_slice().to_vec()).collect()
        }
    };
    for (part, amounts) in amounts.into_iter().enumerate() {
        for (motion, amount) in floating.motions(space, part).iter().zip(amounts) {
            add_scaled(solution, amount, motion);
        }
    }
}

/// u − u_h at a node of the mesh.
fn miss_at(space: &Space, exact: &Exact, solution: &[f64], node: usize) -> f64 {
    let (mesh, mut cell, mut table) = (space.cut.mesh, Cell::new(space), Table::default());
    let vertex = |index: usize| {
        Some((index, mesh.element(index).nodes().iter().position(|&own| own == node)?))
    };
    let (index, vertex) = (0..mesh.element_count()).find_map(vertex).unwrap_or_default();
    cell.enter(index);
    let side = table.at(&cell, &mesh.shape().local_of_vertex(vertex)).side;
    let mut u_h = Values::default();
    table.evaluate(&cell, solution, &mut u_h);
    exact.at(side, mesh.node(node))[0].value - u_h.value(0)[0]
}

/// Visits every piece of the domain, with the table at its corners.
fn for_each_piece(space: &Space, mut visit: impl FnMut(&Cell, &Piece, &Table)) {
    let (mesh, mut cell, mut table) = (space.cut.mesh, Cell::new(space), Table::default());
    let corners = [0, 1, 2, 3].map(|k: usize| (CORNERS[k.min(mesh.dimension())], 0.0));
    for index in space.active_elements() {
        cell.enter(index);
        for piece in cell.pieces_in_domain() {
            table.on_piece(&cell, piece, &corners);
            visit(&cell, piece, &table);
        }
    }
}

fn layout_of(space: &Space) -> Layout {
    let (cut, mesh) = (space.cut, space.cut.mesh);
    let distance = |node: usize| cut.phi[node].hypot(cut.interface.ahead(mesh.node(node)).max(0.0));
    let nearest = (0..mesh.node_count())
        .filter(|&node| cut.phi[node] != 0.0)
        .min_by(|&a, &b| distance(a).total_cmp(&distance(b)));
    let cut_elements = if cut.domain == Domain::Both { &cut.crossed } else { cut.cut_elements() };
    let mut tiles = Vec::new();
    for_each_piece(space, |cell, piece, table| {
        let element = cell.element.index;
        tiles.push(Tile {
            corners: [0, 1, 2, 3].map(|k| table.positions[k]),
            side: piece.side,
            is_cut: cut_elements.binary_search(&element).is_ok() || cut.tips.contains(&element),
            element,
            enrichment: [0, 1, 2, 3].map(|k| table.enrichment(cell, k)),
        });
    });
    Layout {
        shape: mesh.shape(),
        domain: cut.domain,
        tiles,
        elements: (0..mesh.element_count())
            .map(|index| mesh.element(index).listed_vertices())
            .collect(),
        facets: cut
            .facets()
            .iter()
            .map(|&(element, corners)| (element, corners.map(Vector::from)))
            .collect(),
        enriched_nodes: space
            .entries
            .iter()
            .map(|entry| {
                entry
                    .enriched_nodes()
                    .map(|(node, _)| entry.lattice.position(node).into())
                    .collect()
            })
            .collect(),
        tip: cut.interface.tip().map(Vector::from),
        nearest_node: nearest.map(|node| (mesh.node(node).into(), cut.phi[node])),
    }
}
