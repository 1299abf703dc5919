//! Views of a 3-D mesh: a slice, and the element that Γ cuts nearest to a node.

use gfem::Shape;
use gfem::general::{Layout, Vector};
use nalgebra::Vector3;

use super::polygon::{Plane, anticlockwise, outline};
use super::window::{Drawing, Window};
use super::{distance, nearest_approach, with_close_up};
use crate::record::View;
use crate::text::show;

/// The page's axes. No edge or diagonal of a cube points at the eye.
const PAGE: [Vector; 2] = [[0.891, 0.454, 0.0], [-0.155, 0.305, 0.940]];

/// Points this share of an element apart differ by rounding only.
const SAME_POINT: f64 = 1e-9;

pub(super) fn views(
    layout: &Layout,
    [low, high]: [Vector; 2],
    h: f64,
    caption: String,
) -> Vec<View> {
    let Some((node, gap, facet)) = nearest_approach(layout) else {
        return vec![slice(
            layout,
            [low, high],
            2,
            low[2] + 0.49 * (high[2] - low[2]),
            h,
            &caption,
        )];
    };
    let (element, corners) = layout.facets[facet];
    let [a, b, c] = corners.map(Vector3::from);
    // The slice goes through that piece of Γ, and as nearly across it as an axis allows.
    let normal = (b - a).cross(&(c - a));
    let axis =
        (0..3).rev().min_by(|&i, &j| normal[i].abs().total_cmp(&normal[j].abs())).unwrap_or(2);
    let level = (a[axis] + b[axis] + c[axis]) / 3.0;
    let drawing = cut_element(layout, element, node);
    let whole = Window::around(&drawing.elements.concat(), 0.15);
    let near = Some(([0.0; 2], gap));
    let mut views = vec![slice(layout, [low, high], axis, level, h, &caption)];
    views.extend(with_close_up(&drawing, &whole, "the element cut nearest a node".into(), near, h));
    views
}

/// Seen from outside, with `origin` at the page's. Only the side of `origin` is filled.
fn cut_element(layout: &Layout, element: usize, origin: Vector) -> Drawing {
    let seen = |point: &Vector| {
        PAGE.map(|axis| Vector3::from(axis).dot(&(Vector3::from(*point) - Vector3::from(origin))))
    };
    let vertices = &layout.elements[element];
    let tiles = || layout.tiles.iter().filter(|tile| tile.element == element);
    let side = tiles().find(|tile| tile.corners.contains(&origin)).map_or(0, |t| t.side.index());
    let mut drawing = Drawing::default();
    for corners in tiles().filter(|tile| tile.side.index() == side).map(|tile| tile.corners) {
        let face =
            |left_out| (0..4).filter(|&k| k != left_out).map(|k| seen(&corners[k])).collect();
        drawing.pieces[side].extend((0..4).map(face).map(anticlockwise));
    }
    for (_, corners) in layout.facets.iter().filter(|facet| facet.0 == element) {
        drawing.surface.push(anticlockwise(corners.iter().map(seen).collect()));
    }
    let reach = vertices.iter().map(|&vertex| distance(vertex, origin)).fold(0.0, f64::max);
    let is_vertex =
        |node: &&Vector| vertices.iter().any(|&v| distance(v, **node) < SAME_POINT * reach);
    let own = |nodes: &Vec<Vector>| nodes.iter().filter(is_vertex).map(seen).collect();
    let edge = |ends: [usize; 2]| ends.map(|v| seen(&vertices[v])).into();
    drawing.elements = layout.shape.edges().into_iter().map(edge).collect();
    drawing.nodes = layout.enriched_nodes.iter().map(own).collect();
    drawing
}

/// The plane on which coordinate `axis` is `level`, with the enriched nodes within h/2 of it.
fn slice(
    layout: &Layout,
    bounds: [Vector; 2],
    axis: usize,
    level: f64,
    h: f64,
    caption: &str,
) -> View {
    let plane = Plane { axis, level: Some(level) };
    let flat = |point: &Vector| plane.flat(point);
    let section = |shape: Shape, corners: &[Vector]| {
        Some(outline(plane.section(shape, corners, &[]))).filter(|polygon| !polygon.is_empty())
    };
    let pieces = |side: usize| {
        let tiles = layout.tiles.iter().filter(|tile| tile.is_cut && tile.side.index() == side);
        tiles.filter_map(|tile| section(Shape::Tetrahedron, &tile.corners)).collect()
    };
    let near = |nodes: &Vec<Vector>| {
        nodes.iter().filter(|node| (node[axis] - level).abs() <= h / 2.0).map(flat).collect()
    };
    let drawing = Drawing {
        elements: layout.elements.iter().filter_map(|all| section(layout.shape, all)).collect(),
        pieces: [0, 1].map(pieces),
        interface: layout
            .facets
            .iter()
            .filter_map(|(_, all)| section(Shape::Triangle, all))
            .collect(),
        nodes: layout.enriched_nodes.iter().map(near).collect(),
        ..Drawing::default()
    };
    let caption = format!("{} = {}; {caption}", ["x", "y", "z"][axis], show(level));
    Window::around(&bounds.each_ref().map(flat), 0.04).view(&drawing, caption)
}
