//! A picture of how the interface lies on the mesh, small enough to keep in the record.

mod mode;
mod polygon;
mod solid;

mod window;

use std::panic::{AssertUnwindSafe, catch_unwind};

use gfem::Point;
use gfem::general::{self, Layout, Vector};
pub(crate) use mode::of_mode;
use nalgebra::Vector3;
use window::{Drawing, Window};

use crate::case::Case;
use crate::record::{Sketch, View};
use crate::text::{counted, show};

/// Finer meshes get no picture, in one or two dimensions and in three.
const FINEST: [f64; 2] = [1.0 / 130.0, 1.0 / 20.0];
const MOST_ELEMENTS: usize = 50_000;
/// A node nearer to Γ than this many h gets a close-up.
const TINY: f64 = 0.03;

pub(crate) fn of(case: &Case) -> Option<Sketch> {
    let length = case.bounds().map_or(1.0, |[low, high]| high - low);
    if !case.is_internal() || case.h / length < FINEST[case.dimension() / 3] {
        return None;
    }
    let numerics = case.numerics(gfem::Eigensolver::Auto).ok()?;
    (numerics.mesh.element_count() <= MOST_ELEMENTS).then_some(())?;
    let mut layout = catch_unwind(AssertUnwindSafe(|| general::layout(&numerics))).ok()?.ok()?;
    let legend = merge_enrichments(case, &mut layout.enriched_nodes);
    let mut nodes: Vec<_> = layout.enriched_nodes.concat();
    nodes.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    nodes.dedup();
    let mut caption = format!("h = {}", show(case.h));
    if layout.domain.side().is_some() {
        let active = keep_active_elements(&mut layout);
        caption += &format!(", {}", counted(active, "active element"));
    }
    if layout.domain.side().is_none() || !nodes.is_empty() {
        caption += &format!(", {}", counted(nodes.len(), "enriched node"));
    }
    let bounds = box_around(&layout).unwrap_or(numerics.mesh.bounding_box());
    let mut views = match layout.shape.dimension() {
        3 => solid::views(&layout, bounds, case.h, caption),
        _ => flat_views(&layout, bounds, case.h, caption),
    };
    views.first_mut()?.legend = legend;
    Some(Sketch { views })
}

/// The lowest and the highest corner of the box round the elements, if there are any.
fn box_around(layout: &Layout) -> Option<[Vector; 2]> {
    let vertices = || layout.elements.iter().flatten().map(|&vertex| Vector3::from(vertex));
    let low = vertices().reduce(|a, b| a.inf(&b))?;
    let high = vertices().reduce(|a, b| a.sup(&b))?;
    Some([low.into(), high.into()])
}

/// Leaves out the elements with no part in the domain, and returns the number of the others.
fn keep_active_elements(layout: &mut Layout) -> usize {
    let mut active: Vec<usize> = layout.tiles.iter().map(|tile| tile.element).collect();
    active.dedup();
    let renumbered = |element: usize| active.partition_point(|&other| other < element);
    layout.elements = active.iter().map(|&element| layout.elements[element].clone()).collect();
    layout.tiles.iter_mut().for_each(|tile| tile.element = renumbered(tile.element));
    // A facet that is seen from outside the domain is drawn with the next active element.
    let last = active.len().saturating_sub(1);
    layout.facets.iter_mut().for_each(|(element, _)| *element = renumbered(*element).min(last));
    layout.facets.retain(|_| !active.is_empty());
    active.len()
}

/// Leaves each set of nodes once, and says what they carry if the method has several enrichments.
fn merge_enrichments(case: &Case, sets: &mut Vec<Vec<Vector>>) -> Vec<String> {
    let (method, is_alone) = (case.described_method().unwrap_or_default(), sets.len() < 2);
    let mut merged: Vec<(Vec<Vector>, String, usize)> = Vec::new();
    for (index, nodes) in sets.drain(..).enumerate() {
        let function = method.enrichments().get(index).map(|entry| entry.function.to_string());
        match merged.iter_mut().find(|known| known.0 == nodes) {
            Some(known) => known.2 += 1,
            None => {
                merged.push((nodes, function.unwrap_or(format!("enrichment {}", index + 1)), 0))
            }
        }
    }
    let label = |(_, function, others): &(_, String, usize)| {
        let function = function.replace(" * ", "·").replace(" / ", "/");
        let cut_short = if function.chars().count() > 30 { "…" } else { "" };
        let others = if *others > 0 { format!(" and {others} more") } else { String::new() };
        format!("{function:.30}{cut_short}{others}")
    };
    let legend = merged.iter().filter(|_| !is_alone).take(4).map(label).collect();
    sets.extend(merged.into_iter().map(|(nodes, ..)| nodes));
    legend
}

fn distance(from: Vector, to: Vector) -> f64 {
    Vector3::from(from).metric_distance(&Vector3::from(to))
}

/// The node that Γ passes nearest, with its distance to the nearest corner of a facet of Γ, and that
/// facet's index.
fn nearest_approach(layout: &Layout) -> Option<(Vector, f64, usize)> {
    let (node, dimension) = (layout.nearest_node?.0, layout.shape.dimension());
    let gaps = layout.facets.iter().enumerate().flat_map(|(index, (_, corners))| {
        let gap = move |&corner: &Vector| (node, distance(corner, node), index);
        corners[..dimension].iter().map(gap)
    });
    gaps.min_by(|a, b| a.1.total_cmp(&b.1))
}

/// Adds a close-up of `drawing` round `node`, if an edge is cut very near to it.
fn with_close_up(
    drawing: &Drawing,
    whole: &Window,
    caption: String,
    near: Option<(Point, f64)>,
    h: f64,
) -> Vec<View> {
    let mut views = vec![whole.view(drawing, caption)];
    if let Some((node, distance)) = near.filter(|near| near.1 < TINY * h && near.1 > 0.0) {
        views[0].focus = whole.rings(&[node], 30.0);
        let what = if drawing.tip.is_some() { "the crack passes" } else { "an edge is cut" };
        let caption = format!("close-up: {what} {}·h from this node", show(distance / h));
        views.push(Window { center: node, side: 8.0 * distance }.view(drawing, caption));
    }
    views
}

fn flat_views(layout: &Layout, bounds: [Vector; 2], h: f64, caption: String) -> Vec<View> {
    let flat = |&[x, y, _]: &Vector| [x, y];
    let all = |points: &[Vector]| points.iter().map(flat).collect::<Vec<_>>();
    let cut_tiles =
        |side: usize| layout.tiles.iter().filter(move |t| t.is_cut && t.side.index() == side);
    let nodes = layout.enriched_nodes.iter().map(|nodes| all(nodes)).collect();
    let whole = Window::around(&all(&bounds), 0.04);
    let near = nearest_approach(layout).map(|(node, distance, _)| (flat(&node), distance));
    if layout.shape.dimension() == 2 {
        // A box's vertices are numbered by their coordinates, not round its boundary.
        let outline = |vertices: &Vec<Vector>| {
            [0, 1, 3, 2].iter().filter_map(|&v| vertices.get(v)).map(flat).collect()
        };
        let drawing = Drawing {
            elements: layout.elements.iter().map(outline).collect(),
            pieces: [0, 1].map(|side| cut_tiles(side).map(|t| all(&t.corners[..3])).collect()),
            interface: layout.facets.iter().map(|(_, ends)| all(&ends[..2])).collect(),
            tip: layout.tip.as_ref().map(flat),
            nodes,
            ..Drawing::default()
        };
        return with_close_up(&drawing, &whole, caption, near, h);
    }
    // The ticks and bars of an interval keep their height in a close-up.
    let of_height = |side: f64| {
        let upright = |x: f64, half: f64| vec![[x, -half * side], [x, half * side]];
        let ticks =
            |ends: &Vec<Vector>| [all(ends), upright(ends[0][0], 0.02), upright(ends[1][0], 0.02)];
        let bar =
            |ends: [Vector; 4]| [upright(ends[0][0], 0.02), upright(ends[1][0], -0.02)].concat();
        Drawing {
            elements: layout.elements.iter().flat_map(ticks).collect(),
            pieces: [0, 1].map(|side| cut_tiles(side).map(|tile| bar(tile.corners)).collect()),
            interface: layout.facets.iter().map(|(_, at)| upright(at[0][0], 0.1)).collect(),
            nodes: Vec::clone(&nodes),
            ..Drawing::default()
        }
    };
    let heights = layout.tiles.iter().flat_map(|tile| &tile.enrichment[..2]);
    let tallest = heights.fold(0.0, |most, w| w.abs().max(most));
    let graph = layout.tiles.iter().filter(|_| tallest > 0.0).map(|tile| {
        [0, 1].map(|k| [tile.corners[k][0], 0.35 * tile.enrichment[k] / tallest]).into()
    });
    let drawing = Drawing { graph: graph.collect(), ..of_height(whole.side) };
    let mut views = with_close_up(&drawing, &whole, caption, near, h);
    if let (Some(view), Some((center, distance))) = (views.get_mut(1), near) {
        let side = 8.0 * distance;
        *view = Window { center, side }.view(&of_height(side), view.caption.clone());
    }
    views
}
