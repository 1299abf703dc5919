//! An eigenvector drawn on the cut: bands of equal value, or in 1-D its graph.

use gfem::general::{Solved, Tile};
use gfem::{Point, Shape};

use super::polygon::{Patch, Plane, clip, outline};
use super::window::{Drawing, Window};
use crate::record::{Explanation, ModePicture};
use crate::text::show;

const SHADES: usize = 9;
/// The functions that get a ring: those with at least this share of the eigenvector.
const RINGED_SHARE: f64 = 0.05;
/// The view reaches this many h beyond the eigenvector and the ringed nodes.
const MARGIN: f64 = 1.0;
/// More pieces than this in view would make the record large and the picture a blur.
const MOST_PIECES: usize = 5000;

pub(crate) fn of_mode(mode: &Solved, explanation: &Explanation, h: f64) -> Option<ModePicture> {
    let (layout, dimension) = (&mode.layout, mode.layout.shape.dimension());
    let (tile, component, largest) = peak(mode)?;
    let values = |tile: usize| mode.computed[tile].map(|u| u[component] / largest);
    let plane = match dimension {
        // Through the piece on which the mode is largest.
        3 => Plane {
            axis: 2,
            level: Some(layout.tiles[tile].corners.iter().map(|c| c[2] / 4.0).sum()),
        },
        _ => Plane { axis: 2, level: None },
    };
    let functions = explanation.functions.iter().filter(|function| function.share >= RINGED_SHARE);
    let nodes: Vec<Point> = functions
        .filter_map(|function| function.position.as_ref())
        .map(|position| [position[0], position.get(1).copied().unwrap_or(0.0)])
        .collect();
    let vertices: Vec<Point> = layout.elements.iter().flatten().map(|v| plane.flat(v)).collect();
    let mut window = Window::around(&vertices, 0.04);
    let mut caption = format!("the eigenvector behind {}", explanation.quantity);
    // The pieces on which it leaves the middle shade.
    let shows = |&(index, _): &(usize, &Tile)| {
        values(index).iter().any(|value| value.abs() * SHADES as f64 > 1.0)
    };
    let support = layout.tiles.iter().enumerate().filter(shows).flat_map(|(_, tile)| &tile.corners);
    let support: Vec<Point> = support.map(|corner| plane.flat(corner)).collect();
    let close_up = Window::around(&support, 2.0);
    let local = Window::around(&[support, nodes.clone()].concat(), 0.0);
    if close_up.side > 0.0 && close_up.side < h / 2.0 {
        caption += &format!(", in a close-up {}·h wide", show(close_up.side / h));
        window = close_up;
    } else if local.side + 2.0 * MARGIN * h < window.side {
        window = Window { side: local.side + 2.0 * MARGIN * h, ..local };
    }
    if mode.components > 1 {
        caption += &format!(", component {}", ["x", "y", "z"][component]);
    }
    caption.extend(plane.level.map(|level| format!(", at z = {}", show(level))));
    let (mut drawing, mut shades) = (Drawing::default(), Vec::new());
    if dimension == 1 {
        let upright = |x: f64, half: f64| vec![[x, -half * window.side], [x, half * window.side]];
        for ends in &layout.elements {
            drawing.elements.push(ends.iter().map(|end| plane.flat(end)).collect());
            drawing.elements.extend(ends.iter().map(|end| upright(end[0], 0.02)));
        }
        drawing.interface = layout.facets.iter().map(|(_, at)| upright(at[0][0], 0.1)).collect();
        let graph = |(index, tile): (usize, &Tile)| {
            [0, 1].map(|k| [tile.corners[k][0], 0.35 * window.side * values(index)[k]]).into()
        };
        drawing.graph = layout.tiles.iter().enumerate().map(graph).collect();
    } else {
        let [of_facet, of_tile] = match dimension {
            2 => [Shape::Segment, Shape::Triangle],
            _ => [Shape::Triangle, Shape::Tetrahedron],
        };
        let is_in_view = |patch: &Patch| {
            let reach = window.side / 2.0 + h;
            patch
                .iter()
                .any(|point| [0, 1].iter().all(|&c| (point[c] - window.center[c]).abs() < reach))
        };
        let outlines = |patches: &mut dyn Iterator<Item = Patch>| {
            patches.filter(is_in_view).map(outline).collect()
        };
        drawing.elements =
            outlines(&mut layout.elements.iter().map(|all| plane.section(layout.shape, all, &[])));
        drawing.interface =
            outlines(&mut layout.facets.iter().map(|(_, all)| plane.section(of_facet, all, &[])));
        let section =
            |(index, tile): (usize, &Tile)| plane.section(of_tile, &tile.corners, &values(index));
        let patches: Vec<Patch> =
            layout.tiles.iter().enumerate().map(section).filter(is_in_view).collect();
        if patches.len() > MOST_PIECES {
            return None;
        }
        shades = (0..SHADES)
            .map(|shade| window.path(patches.iter().map(|patch| band(patch, shade))))
            .collect();
    }
    let view = window.view(&drawing, caption);
    Some(ModePicture {
        caption: view.caption,
        shades,
        edges: view.edges,
        interface: view.interface,
        nodes: window.rings(&nodes, 22.0),
        graph: view.graph,
    })
}

/// The tile and the component in which the mode is largest, and its value there.
fn peak(mode: &Solved) -> Option<(usize, usize, f64)> {
    let mut peak = (0, 0, 0.0_f64);
    for (tile, corners) in mode.computed.iter().enumerate() {
        for (component, &value) in corners.iter().flat_map(|u| u.iter().enumerate()) {
            if value.abs() > peak.2.abs() {
                peak = (tile, component, value);
            }
        }
    }
    (peak.2 != 0.0).then_some(peak)
}

/// The part of `patch` whose values fall into band `shade` of those that divide [−1, 1].
fn band(patch: &Patch, shade: usize) -> Vec<Point> {
    let level = |k: usize| match k {
        0 => -2.0,
        SHADES => 2.0,
        _ => 2.0 * k as f64 / SHADES as f64 - 1.0,
    };
    outline(clip(patch.clone(), 2, [level(shade), level(shade + 1)]))
}
