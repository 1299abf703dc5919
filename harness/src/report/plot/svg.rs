//! A plot as SVG. The grid and each curve are single paths, which keeps a report of hundreds of
//! plots small. The page's dark theme replaces colours by their values here.

use minijinja::HtmlEscape;

use super::curve::{Curve, Style};
use super::layout::{COLOURS, Layout};
use crate::text::{one_line, shortened, wrapped};

/// Narrow enough that its text can be read when a phone shrinks it to fit.
const WIDTH: i32 = 480;
const FONT_SIZE: i32 = 16;
/// Room for one character of that size, and for one line.
const CHARACTER: i32 = 9;
const LINE: i32 = 21;
/// The pixels of the two ends of each axis. The name of the ordinate stands above them.
const FRAME: [[i32; 2]; 2] = [[72, 462], [290, 12]];

/// Hollow and of different sizes, so that none hides another.
const MARKERS: [&str; 7] = [
    "m-4 -4l8 8m0 -8l-8 8",
    "m0 -8l7 12h-14z",
    "m0 -8l8 8l-8 8l-8 -8z",
    "m-5 -5h10v10h-10z",
    "m-3 0a3 3 0 1 0 0 -.1z",
    "m0 8l7 -12h-14z",
    "m-7 0h14m-7 -7v14",
];

/// The same shapes, smaller, for the draws of a sweep.
const SMALL_MARKERS: [&str; 7] = [
    "m-3 -3l6 6m0 -6l-6 6",
    "m0 -4l4 7h-8z",
    "m0 -4l4 4l-4 4l-4 -4z",
    "m-3 -3h6v6h-6z",
    "m-2 0a2 2 0 1 0 0 -.1z",
    "m0 4l4 -7h-8z",
    "m-4 0h8m-4 -4v8",
];

type Pixel = [i32; 2];

pub(in crate::report) fn write(layout: &Layout) -> String {
    let Layout { plot, scales } = layout;
    let project = |point: &[f64; 2]| [0, 1].map(|c| scales[c].pixel(point[c], FRAME[c]));
    let pixels: Vec<Vec<Pixel>> =
        plot.curves.iter().map(|curve| curve.points.iter().map(project).collect()).collect();
    let [[left, right], [bottom, _]] = FRAME;
    let [x_name, y_name] =
        [&plot.x, &plot.y].map(|label| wrapped(&label.words, (WIDTH / CHARACTER) as usize, ""));
    let top = -LINE * y_name.len() as i32 - 4;
    let mut elements = frame(layout) + &lines([8, top + LINE - 3], &y_name);
    let middle = if x_name[0].chars().count() > 44 { WIDTH / 2 } else { (left + right) / 2 };
    elements +=
        &format!("<g text-anchor=\"middle\">{}</g>\n", lines([middle, bottom + 44], &x_name));

    let [mut x, mut y] = [22, bottom + 46 + LINE * x_name.len() as i32];
    for (index, curve) in plot.curves.iter().enumerate() {
        // Lines that coincide take turns, dash by dash.
        let is_line = |other: usize| plot.curves[other].style == Style::Line;
        let twins: Vec<usize> = (0..pixels.len())
            .filter(|&other| {
                is_line(index) && is_line(other) && coincide(&pixels[index], &pixels[other])
            })
            .collect();
        let dashes = match twins.iter().position(|&twin| twin == index) {
            Some(turn) if twins.len() > 1 => format!(
                " stroke-dasharray=\"10 {}\" stroke-dashoffset=\"{}\"",
                10 * (twins.len() - 1),
                10 * turn
            ),
            _ => String::new(),
        };
        elements += &path(layout, curve, &pixels[index], &pixels[index], &dashes);
        if !layout.is_in_legend(index) {
            continue;
        }
        let mut label = shortened(&curve.label, 44);
        if let Some(&twin) = twins.first().filter(|&&twin| twin != index) {
            label =
                format!("{} ≈ {}", shortened(&label, 26), shortened(&plot.curves[twin].label, 18));
        }
        let width = 52 + CHARACTER * label.chars().count() as i32;
        if x + width > WIDTH + 24 && x > 22 {
            [x, y] = [22, y + LINE + 2];
        }
        elements += &path(layout, curve, &[[x - 13, y], [x + 13, y]], &[[x, y]], "");
        elements += &text([x + 18, y + 5], &label);
        x += width;
    }
    let height = y + 16 - top;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" viewBox=\"0 {top} {WIDTH} {height}\" \
         font-family=\"sans-serif\" font-size=\"{FONT_SIZE}\" role=\"img\"><title>{}</title>\
         <rect y=\"{top}\" width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{elements}</svg>\n",
        HtmlEscape(&one_line(&plot.caption())),
    )
}

/// The grid and the ticks.
fn frame(Layout { scales, .. }: &Layout) -> String {
    let [[left, right], [bottom, top]] = FRAME;
    let (mut grid, mut below, mut beside) = (String::new(), String::new(), String::new());
    let mut taken_up_to = 0;
    for (tick, label) in scales[0].ticks() {
        let (x, label) = (scales[0].pixel(tick, FRAME[0]), with_power_of_ten(label));
        grid += &format!("M{x} {top}V{bottom}");
        let half = CHARACTER * label.chars().count() as i32 / 2;
        if x - half > taken_up_to && x + half <= WIDTH + 2 {
            below += &text([x, bottom + 20], &label);
            taken_up_to = x + half + 4;
        }
    }
    for (tick, label) in scales[1].ticks() {
        let y = scales[1].pixel(tick, FRAME[1]);
        grid += &format!("M{left} {y}H{right}");
        beside += &text([left - 6, y + 5], &with_power_of_ten(label));
    }
    format!(
        "<path stroke=\"#e4e4e4\" d=\"{grid}\"/><path fill=\"none\" stroke=\"#000000\" \
         d=\"M{left} {top}V{bottom}H{right}\"/>\n<g text-anchor=\"middle\">{below}</g>\n\
         <g text-anchor=\"end\">{beside}</g>\n"
    )
}

/// `2e-5` as 2·10⁻⁵. With more digits that would not fit beside the axis.
fn with_power_of_ten(label: String) -> String {
    let Some((digits, exponent)) = label.split_once('e').filter(|parts| parts.0.len() <= 3) else {
        return label;
    };
    let raised =
        |c: char| c.to_digit(10).and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize));
    let exponent: String = exponent.chars().map(|c| raised(c).unwrap_or('⁻')).collect();
    if digits == "1" { format!("10{exponent}") } else { format!("{digits}·10{exponent}") }
}

fn path(layout: &Layout, curve: &Curve, line: &[Pixel], marks: &[Pixel], dashes: &str) -> String {
    let look = layout.look(curve);
    let colour = &format!("#{}", COLOURS[look]);
    let element = |colour: &str, attributes: &str, data: String| {
        format!("<path fill=\"none\" stroke=\"{colour}\" {attributes} d=\"{data}\"/>\n")
    };
    let each = |marks: &[Pixel], mark: &str| -> String {
        marks.iter().map(|[x, y]| format!("M{x} {y}{mark}")).collect()
    };
    let through = || {
        let corners: Vec<String> = line.iter().map(|[x, y]| format!("{x} {y}")).collect();
        format!("M{}", corners.join(" "))
    };
    match curve.style {
        Style::Guide => element("#555", "stroke-width=\"1.5\" stroke-dasharray=\"6 4\"", through()),
        Style::Bound => element("#555", "stroke-width=\"2\" stroke-dasharray=\"2 3\"", through()),
        Style::Envelope => element(colour, "", through()),
        Style::Rings => {
            element("#000000", "stroke-width=\"1.5\"", each(marks, "m-10 0a10 10 0 1 0 0 -.1"))
        }
        Style::Dots => {
            let mut distinct = marks.to_vec();
            distinct.sort_unstable();
            distinct.dedup();
            let (attributes, mark) = match layout.has_draws_of_several() {
                true => ("stroke-width=\"1.4\" opacity=\".8\"", SMALL_MARKERS[look]),
                false => ("stroke-width=\"6\" stroke-linecap=\"round\" opacity=\".6\"", "h0"),
            };
            element(colour, attributes, each(&distinct, mark))
        }
        Style::Line => {
            let sparse: Vec<_> =
                marks.iter().copied().step_by(marks.len().div_ceil(25).max(1)).collect();
            element(colour, &format!("stroke-width=\"2\"{dashes}"), through())
                + &element(colour, "stroke-width=\"1.6\"", each(&sparse, MARKERS[look]))
        }
    }
}

fn coincide(a: &[Pixel], b: &[Pixel]) -> bool {
    let is_near = |(a, b): (&Pixel, &Pixel)| (a[0] - b[0]).abs() + (a[1] - b[1]).abs() <= 3;
    a.len() == b.len() && a.iter().zip(b).all(is_near)
}

fn text([x, y]: Pixel, content: &str) -> String {
    format!("<text x=\"{x}\" y=\"{y}\">{}</text>", HtmlEscape(&one_line(content)))
}

fn lines([x, y]: Pixel, lines: &[String]) -> String {
    lines.iter().zip(0..).map(|(line, index)| text([x, y + LINE * index], line)).collect()
}
