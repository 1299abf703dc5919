//! Drawing one plot as SVG. Plotters draws the axes and all text; each curve is a single path, which
//! keeps a plot of hundreds of draws small.

use std::fmt::Write;
use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, ValueFormatter};
use plotters::prelude::*;

use crate::text::{printable, show};

const WIDTH: i32 = 460;
const HEIGHT: i32 = 320;
const FONT: (&str, i32) = ("sans-serif", 16);
const SMALL_FONT: (&str, i32) = ("sans-serif", 12);

/// Okabe and Ito's palette, which colour-blind readers can tell apart. Markers differ as well.
const COLOURS: [&str; 7] =
    ["#000000", "#E69F00", "#009E73", "#D55E00", "#0072B2", "#CC79A7", "#56B4E9"];
const MARKERS: [&str; 7] = [
    "m-4 -4l8 8m0 -8l-8 8",
    "m0 -4l4 7h-8z",
    "m0 -5l4 5l-4 5l-4 -5z",
    "m-3 -3h6v6h-6z",
    "m-3 0a3 3 0 1 0 0 -.1z",
    "m0 4l4 -7h-8z",
    "m-5 0h10m-5 -5v10",
];
/// These keep their colour in every plot.
const KNOWN_METHODS: [&str; 6] =
    ["fem", "topological", "geometric", "m-gfem", "sgfem", "corrected-xfem"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Style {
    /// A line with markers.
    Line,
    Dots,
    Thin,
    Rings,
    /// A dashed grey line for a claimed slope or value.
    Guide,
    /// A dotted one for the end of what a claim allows.
    Bound,
}

pub(super) struct Curve {
    /// Empty to stay out of the legend.
    pub label: String,
    /// Decides colour and marker.
    pub method: String,
    pub style: Style,
    pub points: Vec<[f64; 2]>,
}

pub(super) struct Plot {
    pub x_label: String,
    pub y_label: String,
    /// An axis is also logarithmic if its values span more than two decades.
    pub prefers_log: [bool; 2],
    pub curves: Vec<Curve>,
}

impl Plot {
    /// Whether some method has two points to show.
    pub fn has_data(&self) -> bool {
        self.curves.iter().any(|curve| !curve.method.is_empty() && curve.points.len() > 1)
    }

    pub fn svg(mut self) -> Result<String, String> {
        for curve in &mut self.curves {
            curve.points.retain(|point| point.iter().all(|value| value.abs() < 1e300));
        }
        self.curves.retain(|curve| !curve.points.is_empty());
        let legend = self.legend();
        let height = HEIGHT + legend.last().map_or(0, |(_, (_, y))| y - HEIGHT + 14);
        let mut frame = String::new();
        let paths = self
            .draw(&mut frame, height, &legend)
            .map_err(|error| format!("cannot draw a plot: {error}"))?;
        let frame = frame
            .replace(" opacity=\"1\"", "")
            .replace(" stroke-width=\"1\"", "")
            .replace(" fill=\"#000000\"", "");
        let frame = frame.replace(" font-family=\"sans-serif\"", "").replacen(
            "<svg ",
            "<svg font-family=\"sans-serif\" ",
            1,
        );
        Ok(format!("{}{paths}</svg>\n", frame.trim_end().trim_end_matches("</svg>")))
    }

    /// The labelled curves, each with the place of its sample, in rows under the axes.
    fn legend(&self) -> Vec<(&Curve, (i32, i32))> {
        let (mut x, mut y) = (24, HEIGHT + 8);
        let mut entries = Vec::new();
        for curve in self.curves.iter().filter(|curve| !curve.label.is_empty()) {
            let width = 42 + 7 * shortened(&curve.label, 40).chars().count() as i32;
            if x + width > WIDTH + 12 && x > 24 {
                (x, y) = (24, y + 18);
            }
            entries.push((curve, (x, y)));
            x += width;
        }
        entries
    }

    /// Draws the axes and text into `frame`, and returns the paths of the curves.
    fn draw(
        &self,
        frame: &mut String,
        height: i32,
        legend: &[(&Curve, (i32, i32))],
    ) -> Result<String, Box<dyn std::error::Error>> {
        let [x_axis, y_axis] = [0, 1].map(|c| {
            Axis::new(
                self.curves.iter().flat_map(|curve| &curve.points).map(|p| p[c]),
                self.prefers_log[c],
            )
        });
        let root =
            SVGBackend::with_string(frame, (WIDTH as u32, height as u32)).into_drawing_area();
        root.fill(&WHITE)?;
        let area = root.split_vertically(HEIGHT).0;
        let mut builder = ChartBuilder::on(&area);
        let mut chart = builder
            .margin(10)
            .margin_right(18)
            .x_label_area_size(40)
            .y_label_area_size(66)
            .build_cartesian_2d(x_axis, y_axis)?;
        let mut mesh = chart.configure_mesh();
        mesh.x_desc(shortened(&self.x_label, 52))
            .y_desc(shortened(&self.y_label, 56))
            .label_style(FONT)
            .axis_desc_style(if self.y_label.len() > 36 { SMALL_FONT } else { FONT });
        mesh.bold_line_style(RGBColor(228, 228, 228)).draw()?;
        let mut paths = String::new();
        for curve in &self.curves {
            let pixels: Vec<_> =
                curve.points.iter().map(|&[x, y]| chart.backend_coord(&(x, y))).collect();
            paths += &self.path(curve, &pixels, &pixels);
        }
        for &(curve, (x, y)) in legend {
            paths += &self.path(curve, &[(x - 11, y), (x + 11, y)], &[(x, y)]);
            root.draw(&Text::new(shortened(&curve.label, 40), (x + 16, y - 5), FONT))?;
        }
        Ok(paths)
    }

    fn path(&self, curve: &Curve, line: &[(i32, i32)], marks: &[(i32, i32)]) -> String {
        let position =
            self.curves.iter().position(|other| other.method == curve.method).unwrap_or(0);
        let look = KNOWN_METHODS
            .iter()
            .position(|&known| known == curve.method)
            .unwrap_or((6 + 6 * position) % 7);
        let colour = COLOURS[look];
        let through = |points: &[(i32, i32)], lead: &str, after: &str| {
            points.iter().fold(String::new(), |mut path, (x, y)| {
                let _ = write!(path, "{lead}{x} {y}{after}");
                path
            })
        };
        let stroke = |attributes: &str| {
            format!(
                "<path fill=\"none\" {attributes} d=\"M{}\"/>\n",
                through(line, "", " ").trim_end()
            )
        };
        match curve.style {
            Style::Guide => stroke("stroke=\"#555\" stroke-width=\"1.5\" stroke-dasharray=\"6 4\""),
            Style::Bound => stroke("stroke=\"#555\" stroke-width=\"2\" stroke-dasharray=\"2 3\""),
            Style::Thin => stroke(&format!("stroke=\"{colour}\"")),
            Style::Rings => format!(
                "<path fill=\"none\" stroke=\"#000\" stroke-width=\"1.5\" d=\"{}\"/>\n",
                through(marks, "M", "m-7 0a7 7 0 1 0 0 -.1")
            ),
            Style::Dots => format!(
                "<path stroke=\"{colour}\" stroke-width=\"5\" stroke-linecap=\"round\" opacity=\".6\" d=\"{}\"/>\n",
                through(marks, "M", "h0")
            ),
            Style::Line => {
                let sparse: Vec<_> =
                    marks.iter().copied().step_by(marks.len().div_ceil(25).max(1)).collect();
                let markers = format!(
                    "<path fill=\"{colour}\" stroke=\"{colour}\" stroke-width=\"1.5\" d=\"{}\"/>\n",
                    through(&sparse, "M", MARKERS[look])
                );
                stroke(&format!("stroke=\"{colour}\" stroke-width=\"1.8\"")) + &markers
            }
        }
    }
}

fn shortened(text: &str, most: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= most {
        text
    } else {
        text.chars().take(most - 1).chain(['…']).collect()
    }
}

/// A linear or logarithmic axis with round ticks. Its ends are logarithms if it is logarithmic.
struct Axis {
    is_log: bool,
    low: f64,
    high: f64,
}

impl Axis {
    fn new(values: impl Iterator<Item = f64> + Clone, prefers_log: bool) -> Self {
        let (least, most) = (values.clone().fold(1e300, f64::min), values.fold(-1e300, f64::max));
        let is_log = least > 1e-300 && (prefers_log || most > 100.0 * least);
        let (low, high) =
            if is_log { (least.log10(), most.log10()) } else { (least.min(most), most.max(least)) };
        let narrowest = if is_log { 0.15 } else { (0.002 * high.abs().max(low.abs())).max(1e-290) };
        let padding = (0.06 * (high - low)).max(narrowest - (high - low) / 2.0);
        Self { is_log, low: low - padding, high: high + padding }
    }

    fn linear_ticks(low: f64, high: f64) -> Vec<f64> {
        let decade = 10_f64.powf(((high - low) / 7.0).log10().floor());
        let step = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|step| (high - low) / (step * decade) <= 7.0)
            .unwrap_or(10.0)
            * decade;
        (0..8)
            .map(|k| ((low / step).ceil() + f64::from(k)) * step)
            .filter(|&tick| tick <= high)
            .collect()
    }
}

impl Ranged for Axis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let position = if self.is_log { value.log10() } else { *value };
        from + (((position - self.low) / (self.high - self.low)).clamp(0.0, 1.0)
            * f64::from(to - from))
        .round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let (span, Range { start, end }) = (self.high - self.low, self.range());
        if hint.weight().allow_light_points() {
            return Vec::new();
        } else if !self.is_log || span < 0.9 {
            return Self::linear_ticks(start, end);
        }
        let digits: &[f64] = if span < 2.5 { &[1.0, 2.0, 5.0] } else { &[1.0] };
        let decades = (self.low.floor() as i32..=self.high as i32)
            .filter(|decade| decade % (span / 7.0).ceil() as i32 == 0);
        decades
            .flat_map(|decade| digits.iter().map(move |digit| digit * 10_f64.powi(decade)))
            .filter(|tick| (start..=end).contains(tick))
            .collect()
    }

    fn range(&self) -> Range<f64> {
        if self.is_log {
            10_f64.powf(self.low)..10_f64.powf(self.high)
        } else {
            self.low..self.high
        }
    }
}

impl ValueFormatter<f64> for Axis {
    fn format(value: &f64) -> String {
        if value.abs() >= 1e5 {
            format!("{:e}", show(*value).parse().unwrap_or(*value))
        } else {
            show(*value)
        }
    }
}
