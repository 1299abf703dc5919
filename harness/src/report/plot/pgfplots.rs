//! A plot as pgfplots source that holds its own numbers.

use super::curve::{Curve, Style};
use super::layout::{COLOURS, Layout};
use super::scale::Scale;
use crate::report::tex::{escaped, number};
use crate::text::{one_line, shortened};

/// Those of the SVG.
const MARKERS: [&str; 7] =
    ["x", "triangle", "diamond", "square", "o", "triangle, mark options={rotate=180}", "+"];

/// Where pgfplots is not loaded yet, the file is a document of its own.
const OPENING: &str = r"% \input this file in a document that loads pgfplots, or run pdflatex on it.
\ifdefined\pgfplotsset\else
  \documentclass{article}\usepackage{pgfplots}\pgfplotsset{compat=1.16}\pagestyle{empty}
  \def\endofplot{\end{document}}\begin{document}
\fi
\begin{tikzpicture}
";
const AXIS: &str = r"\begin{axis}[
  width=9cm, height=7cm, grid=major, grid style={black!10}, scaled ticks=false,
  tick label style={font=\footnotesize}, label style={font=\small, text width=7cm, align=center},
  legend style={font=\small, draw=none, at={(xticklabel cs:0.5,2.6em)}, anchor=north},
  legend cell align=left, xlabel near ticks, ylabel near ticks,
";
const CLOSING: &str = "\\end{axis}\n\\end{tikzpicture}%\n\\csname endofplot\\endcsname\n";

pub(in crate::report) fn write(layout: &Layout) -> String {
    let plot = &layout.plot;
    let remarks = [plot.caption(), plot.note.clone()].into_iter().filter(|text| !text.is_empty());
    let mut text: String = remarks.map(|remark| format!("% {}\n", one_line(&remark))).collect();
    text += OPENING;
    for (look, colour) in COLOURS.iter().enumerate() {
        if plot.curves.iter().any(|curve| layout.look(curve) == look) {
            text += &format!("\\definecolor{{curve{look}}}{{HTML}}{{{colour}}}\n");
        }
    }
    text += AXIS;
    let longest = plot.curves.iter().map(|curve| curve.label.chars().count()).max().unwrap_or(0);
    text += &format!("  legend columns={},\n", (48 / (longest + 4)).clamp(1, 3));
    text += &axis('x', &plot.x.tex, &layout.scales[0]);
    text += &axis('y', &plot.y.tex, &layout.scales[1]);
    text += "]\n";
    for (index, curve) in plot.curves.iter().enumerate() {
        let options = options(curve, layout);
        let points: String =
            curve.points.iter().map(|[x, y]| format!("  ({x:.6e},{y:.6e})\n")).collect();
        text += &if layout.is_in_legend(index) {
            let label = escaped(&shortened(&curve.label, 44));
            format!(
                "\\addplot[{options}] coordinates {{\n{points}}};\n\\addlegendentry{{{label}}}\n"
            )
        } else {
            format!("\\addplot[{options}, forget plot] coordinates {{\n{points}}};\n")
        };
    }
    text + CLOSING
}

/// The same ends and ticks as the SVG has.
fn axis(name: char, label: &str, scale: &Scale) -> String {
    let (ticks, labels): (Vec<_>, Vec<_>) = scale
        .ticks()
        .into_iter()
        .map(|(tick, label)| {
            (format!("{tick:.6e}"), format!("{{{}}}", number(&label).unwrap_or(label)))
        })
        .unzip();
    let [low, high] = scale.ends();
    let mode = if scale.is_log { "log" } else { "normal" };
    format!(
        "  {name}label={{{label}}},\n  {name}mode={mode}, {name}min={low:.6e}, {name}max={high:.6e},\n  \
         {name}tick={{{}}},\n  {name}ticklabels={{{}}},\n",
        ticks.join(", "),
        labels.join(", "),
    )
}

fn options(curve: &Curve, layout: &Layout) -> String {
    let look = layout.look(curve);
    match curve.style {
        Style::Line => format!("curve{look}, thick, mark={}", MARKERS[look]),
        Style::Dots if layout.has_draws_of_several() => {
            format!("curve{look}, only marks, mark size=1.3pt, mark={}", MARKERS[look])
        }
        Style::Dots => format!("curve{look}, only marks, mark=*, mark size=1pt, opacity=0.6"),
        Style::Envelope => format!("curve{look}"),
        Style::Rings => "black, only marks, mark=o, mark size=4pt".into(),
        Style::Guide => "black!65, dashed".into(),
        Style::Bound => "black!65, thick, dotted".into(),
    }
}
