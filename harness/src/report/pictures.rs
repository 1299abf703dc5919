//! Pictures of a cut and of a mode on it, from the path data in a record.

use minijinja::context;
use serde::Serialize;

use super::template;
use crate::record::{ModePicture, Sketch, View};

/// The pieces of a mesh that take more path data than this are too fine to be seen.
const MOST_PIECE_DATA: usize = 6000;
/// With more path data than this, the dots on enriched nodes would touch at their full size.
const MOST_LARGE_DOT_DATA: usize = 120;

const INK: &str = "#000000";
const PAPER: &str = "#fff";
const EDGE: &str = "#888";
const INTERFACE: &str = "#D55E00";
const GRAPH: &str = "#009E73";
const SIDES: [&str; 2] = ["#56B4E9", "#E69F00"];
const RINGS: [&str; 3] = ["#0072B2", "#009E73", "#CC79A7"];
/// Where a mode is negative, and where it is positive.
const SIGNS: [&str; 2] = ["#0072B2", "#E69F00"];
/// The opacity of its largest value, under which Γ can still be seen.
const DEEPEST_SHADE: f64 = 0.75;

pub(super) struct Picture {
    pub panes: Vec<Pane>,
    pub legend: Vec<Key>,
}

/// Layers in a square of side 1000.
#[derive(Serialize)]
pub(super) struct Pane {
    pub caption: String,
    layers: Vec<Layer>,
}

/// Areas are translucent, so that they suit a light page and a dark one.
#[derive(Serialize)]
struct Layer {
    path: String,
    fill: Option<(&'static str, f64)>,
    stroke: Option<(&'static str, u32)>,
}

/// One entry of a legend.
#[derive(Clone, Serialize)]
pub(super) struct Key {
    sign: char,
    colour: &'static str,
    words: String,
}

fn line(path: &str, colour: &'static str, width: u32) -> Layer {
    Layer { path: relative(path), fill: None, stroke: Some((colour, width)) }
}

fn area(path: &str, colour: &'static str, opacity: f64) -> Layer {
    Layer { path: relative(path), fill: Some((colour, opacity)), stroke: None }
}

fn key(sign: char, colour: &'static str, words: &str) -> Key {
    Key { sign, colour, words: words.into() }
}

impl Picture {
    /// None if the sketch has no view.
    pub fn of_cut(sketch: &Sketch) -> Option<Self> {
        let first = sketch.views.first()?;
        let has =
            |part: fn(&View) -> &String| sketch.views.iter().any(|view| !part(view).is_empty());
        let mut legend = vec![key('━', INTERFACE, "interface Γ")];
        legend.extend(has(|view| &view.tip).then(|| key('✕', INTERFACE, "tip")));
        for (side, colour) in SIDES.into_iter().enumerate() {
            let is_drawn = |view: &View| shows_pieces(view) && !view.pieces[side].is_empty();
            let words = format!("pieces of cut elements, side {side}");
            legend.extend(sketch.views.iter().any(is_drawn).then(|| key('■', colour, &words)));
        }
        legend.extend(has(|view| &view.graph).then(|| key('━', GRAPH, "enrichment")));
        let dots = first.legend.first().map_or("enriched node", String::as_str);
        legend.extend(has(|view| &view.enriched_nodes).then(|| key('●', INK, dots)));
        let rings = first.legend.iter().skip(1).zip(RINGS);
        legend.extend(rings.map(|(words, colour)| key('○', colour, words)));
        Some(Self { panes: sketch.views.iter().map(cut).collect(), legend })
    }

    pub fn of_mode(mode: &ModePicture) -> Self {
        let middle = (mode.shades.len() as f64 - 1.0).max(1.0) / 2.0;
        let shade = |(index, path): (usize, &String)| {
            let value = index as f64 / middle - 1.0;
            area(path, SIGNS[usize::from(value > 0.0)], DEEPEST_SHADE * value.abs())
        };
        let mut layers: Vec<Layer> = mode.shades.iter().enumerate().map(shade).collect();
        let has = |sign: usize| {
            let drawn = layers.iter().filter(|layer| !layer.path.is_empty());
            let mut fills = drawn.filter_map(|layer| layer.fill);
            fills.any(|(colour, opacity)| colour == SIGNS[sign] && opacity > 0.0)
        };
        let mut legend = vec![key('━', INTERFACE, "interface Γ")];
        legend.extend(has(0).then(|| key('■', SIGNS[0], "negative")));
        legend.extend(has(1).then(|| key('■', SIGNS[1], "positive")));
        layers.extend([
            line(&mode.edges, EDGE, 2),
            line(&mode.graph, GRAPH, 7),
            line(&mode.interface, INTERFACE, 6),
            line(&mode.nodes, INK, 5),
        ]);
        legend.extend((!mode.graph.is_empty()).then(|| key('━', GRAPH, "the mode")));
        legend.extend((!mode.nodes.is_empty()).then(|| key('○', INK, "node that carries it")));
        Self { panes: vec![Pane { caption: mode.caption.clone(), layers }], legend }
    }

    /// All of it as one SVG, with its captions and legend.
    pub fn svg(&self, title: &str) -> Result<String, String> {
        let context =
            context! { title, panes => self.panes, legend => self.legend, has_text => true };
        template::markup(include_str!("templates/picture.svg"), &context)
    }
}

impl Pane {
    /// Without text, which the page sets itself so that it does not shrink with the picture.
    pub fn svg(&self, title: &str) -> Result<String, String> {
        let context = context! { title, panes => vec![self], has_text => false };
        template::markup(include_str!("templates/picture.svg"), &context)
    }
}

fn shows_pieces(view: &View) -> bool {
    view.pieces.iter().map(String::len).sum::<usize>() <= MOST_PIECE_DATA
}

fn cut(view: &View) -> Pane {
    let mut layers = Vec::new();
    if shows_pieces(view) {
        let piece = |(path, colour): (&String, _)| Layer {
            stroke: Some((PAPER, 2)),
            ..area(path, colour, 0.5)
        };
        layers.extend(view.pieces.iter().zip(SIDES).map(piece));
    }
    let dot = if view.enriched_nodes.len() < MOST_LARGE_DOT_DATA { 22 } else { 13 };
    layers.extend([
        area(&view.surface, INTERFACE, 0.45),
        line(&view.edges, EDGE, 2),
        line(&view.graph, GRAPH, 7),
        line(&view.interface, INTERFACE, 6),
        line(&view.enriched_nodes, INK, dot),
    ]);
    layers.extend(view.rings.iter().zip(RINGS).map(|(path, colour)| line(path, colour, 5)));
    layers.extend([line(&view.focus, INK, 5), line(&view.tip, INTERFACE, 7)]);
    Pane { caption: view.caption.clone(), layers }
}

/// Polygons and polylines of whole numbers, written as steps. Any other path is left as it is.
fn relative(path: &str) -> String {
    let steps = || {
        let (mut text, mut at) = (String::new(), [0, 0]);
        for part in path.strip_prefix('M')?.split('M') {
            let numbers =
                part.trim_end_matches('z').split(' ').map(|word| word.parse::<i16>().ok());
            let numbers: Vec<i32> =
                numbers.map(|number| number.map(i32::from)).collect::<Option<_>>()?;
            let (corners @ [start, ..], []) = numbers.as_chunks::<2>() else { return None };
            text.push('m');
            for corner in corners {
                for step in [corner[0] - at[0], corner[1] - at[1]] {
                    text += if step < 0 || text.ends_with('m') { "" } else { " " };
                    text += &step.to_string();
                }
                at = *corner;
            }
            if part.ends_with('z') {
                text.push('z');
                at = *start;
            }
        }
        Some(text)
    };
    steps().unwrap_or_else(|| path.to_owned())
}

#[test]
fn steps_start_again_where_a_closed_path_began() {
    assert_eq!(relative("M10 20 30 20 30 5zM12 21 0 0M1 1z"), "m10 20 20 0 0-15zm2 1-12-21m1 1z");
    assert_eq!(relative("M1 2a3 3 0 1 0 0 -.1"), "M1 2a3 3 0 1 0 0 -.1");
}
