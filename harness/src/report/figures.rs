//! Which figures a claim gets, and the data in them.

use serde::Serialize;

use super::plot::{Curve, Plot, Style};
use super::render;
use crate::judge::{self, abscissa};
use crate::record::{Check, ClaimRecord, Point, Rule, Sketch};
use crate::text::show;

#[derive(Serialize)]
pub(super) struct Figure {
    /// Relative to the report.
    pub file: String,
    caption: String,
    pub svg: String,
}

/// The checks, grouped by the quantity that they are about.
pub(super) fn subjects(checks: &[Check]) -> Vec<(String, Vec<&Check>)> {
    let mut subjects: Vec<(String, Vec<&Check>)> = Vec::new();
    for (subject, check) in checks.iter().map(|check| (check.subject(), check)) {
        match subjects.iter_mut().find(|known| known.0 == subject) {
            Some(known) => known.1.push(check),
            None => subjects.push((subject, vec![check])),
        }
    }
    subjects
}

pub(super) fn sketch(
    name: &str,
    caption: &str,
    sketch: Option<&Sketch>,
) -> Result<Option<Figure>, String> {
    let figure = |svg| Figure {
        file: format!("figures/{name}.svg"),
        caption: format!("{caption}: the interface on the mesh"),
        svg,
    };
    sketch.map(|sketch| render::sketch(sketch).map(figure)).transpose()
}

/// The plots for `claims`, which share their checks and differ in method.
pub(super) fn plots(name: &str, claims: &[ClaimRecord]) -> Result<Vec<Figure>, String> {
    let first = &claims[0];
    let mut plots: Vec<Plot> = if first.sweep.is_some() {
        (0..first.checks.len()).map(|check| sweep(claims, check)).collect()
    } else {
        let series = subjects(&first.checks).into_iter().map(|(_, checks)| series(claims, &checks));
        series.chain([histories(claims), error_against_time(claims)]).collect()
    };
    plots.retain(Plot::has_data);
    let figure = |(number, plot): (usize, Plot)| {
        let caption = format!("{} against {}", plot.y_label, plot.x_label);
        Ok(Figure { file: format!("figures/{name}-{number}.svg"), caption, svg: plot.svg()? })
    };
    (1..).zip(plots).map(figure).collect()
}

/// One curve for each method.
fn curves(
    claims: &[ClaimRecord],
    style: Style,
    points: impl Fn(&ClaimRecord) -> Vec<[f64; 2]>,
) -> Vec<Curve> {
    claims
        .iter()
        .map(|claim| Curve {
            label: claim.about.method.clone(),
            style,
            method: claim.about.method.clone(),
            points: points(claim),
        })
        .collect()
}

fn guide(label: String, style: Style, points: Vec<[f64; 2]>) -> Curve {
    Curve { label, style, method: String::new(), points }
}

fn label_with_unit(check: &Check) -> String {
    check.subject() + if check.unit().is_empty() { "" } else { " (degrees)" }
}

fn series(claims: &[ClaimRecord], checks: &[&Check]) -> Plot {
    let about = &claims[0].about;
    let x = |point: &Point| abscissa(point, about.varied.as_deref());
    let mut curves = curves(claims, Style::Line, |claim| {
        claim
            .points
            .iter()
            .filter_map(|point| {
                Some([x(point), judge::value(checks[0], point).ok()?.representative()])
            })
            .collect()
    });
    let points = claims
        .iter()
        .map(|claim| &claim.points)
        .max_by_key(|points| points.len())
        .map_or(&[][..], Vec::as_slice);
    let anchor = curves.iter().find_map(|curve| curve.points.last().copied());
    for check in checks {
        let claimed = points
            .iter()
            .enumerate()
            .map(|(index, point)| [x(point), check.rule.band(point, index).claimed()]);
        curves.push(match (&check.rule, claimed.clone().next_back().zip(anchor)) {
            // Set off a little from the data, so that both can be seen.
            (Rule::Order { .. } | Rule::OrderAtLeast { .. }, Some(([_, order], [x0, y0]))) => {
                let line = claimed.map(|[x, _]| [x, 0.75 * y0 * (x / x0).powf(order)]);
                guide(format!("slope {}", show(order)), Style::Guide, line.collect())
            }
            (Rule::Equals { .. }, _) => guide("expected".into(), Style::Guide, claimed.collect()),
            _ => guide("bound".into(), Style::Bound, claimed.collect()),
        });
        if let Rule::Equals { .. } = check.rule {
            let bands = || {
                points
                    .iter()
                    .enumerate()
                    .map(|(index, point)| (x(point), check.rule.band(point, index)))
            };
            curves.push(guide(
                "tolerance".into(),
                Style::Bound,
                bands().map(|(x, band)| [x, band.low]).collect(),
            ));
            curves.push(guide(
                String::new(),
                Style::Bound,
                bands().map(|(x, band)| [x, band.high]).collect(),
            ));
        }
    }
    Plot {
        x_label: about.varied.clone().filter(|_| !about.refines()).unwrap_or("h".into()),
        y_label: label_with_unit(checks[0]),
        prefers_log: [true, checks.iter().any(|check| check.is_order())],
        curves,
    }
}

/// The first draws as dots, the worst draw of each decade as a line, and the worst case as a ring.
fn sweep(claims: &[ClaimRecord], index: usize) -> Plot {
    let (check, varied) = (&claims[0].checks[index], claims[0].about.varied.as_deref());
    let distance = |point: &Point| point.readings.values.get("mesh_distance").copied();
    let has_distances =
        claims.iter().flat_map(|claim| &claim.points).any(|point| distance(point).is_some());
    let dot = |series: &[Point]| {
        let deciding = judge::finding(check, series, varied).point;
        let point = series.get(deciding)?;
        let x = if has_distances { distance(point)? } else { point.draw? as f64 };
        Some([x, judge::sweep_value(check, series, deciding, varied)?])
    };
    let mut all = curves(claims, Style::Dots, |claim| {
        claim.points.chunk_by(|a, b| a.draw == b.draw).filter_map(dot).collect()
    });
    let envelopes = curves(claims, Style::Thin, |claim| {
        let envelope = claim.sweep.as_ref().and_then(|sweep| sweep.envelopes.get(&index));
        envelope
            .into_iter()
            .flat_map(|envelope| envelope.values())
            .map(|&[_, x, y]| [x, y])
            .collect()
    });
    all.extend(envelopes.into_iter().map(|curve| Curve { label: String::new(), ..curve }));
    let worst =
        claims.iter().filter_map(|claim| claim.worst.as_ref()).filter(|worst| worst.check == index);
    let rings = worst.filter_map(|worst| {
        dot(if worst.series.is_empty() {
            std::slice::from_ref(&worst.point)
        } else {
            &worst.series
        })
    });
    all.push(guide("worst case".into(), Style::Rings, rings.collect()));

    // A bound that moves with the drawn parameters is no line in this plane.
    let mut bands = claims[0].points.iter().map(|point| check.rule.band(point, 0));
    let band = bands
        .next()
        .filter(|first| bands.all(|band| (band.low, band.high) == (first.low, first.high)));
    let xs = || all.iter().flat_map(|curve| &curve.points).map(|point| point[0]);
    let ends = [xs().fold(f64::INFINITY, f64::min), xs().fold(0.0, f64::max)];
    for (k, bound) in band
        .iter()
        .flat_map(|band| [band.low, band.high])
        .filter(|bound| bound.is_finite())
        .enumerate()
    {
        all.push(guide(
            if k == 0 { "bound".into() } else { String::new() },
            Style::Bound,
            ends.map(|x| [x, bound]).into(),
        ));
    }
    Plot {
        x_label: if has_distances { "distance to the nearest node, in h" } else { "draw" }.into(),
        y_label: if check.is_order() {
            format!("order of {}", check.subject())
        } else {
            label_with_unit(check)
        },
        prefers_log: [has_distances, false],
        curves: all,
    }
}

fn histories(claims: &[ClaimRecord]) -> Plot {
    let history = |claim: &ClaimRecord| {
        let residuals = claim.points.last().map_or(&[][..], |point| &point.readings.history);
        let start = residuals.first().map(|_| &1.0);
        (0_u32..)
            .zip(start.into_iter().chain(residuals))
            .map(|(k, &residual)| [f64::from(k), residual])
            .filter(|p| p[1] > 0.0)
            .collect()
    };
    let (about, last) = (&claims[0].about, claims[0].points.last());
    let place = about
        .varied
        .as_deref()
        .and_then(|name| Some(format!(" at {name} = {}", show(last?.parameter(name)?))));
    Plot {
        x_label: format!("iteration{}", place.unwrap_or_default()),
        y_label: "relative residual".into(),
        prefers_log: [false, true],
        curves: curves(claims, Style::Line, history),
    }
}

fn error_against_time(claims: &[ClaimRecord]) -> Plot {
    let is_measured = |name: &&str| {
        claims[0].points.iter().any(|point| point.readings.values.contains_key(*name))
    };
    let error = ["total_error", "energy_error", "energy_gap"]
        .into_iter()
        .find(is_measured)
        .unwrap_or_default();
    let pair = |point: &Point| {
        Some([*point.readings.values.get("seconds")?, *point.readings.values.get(error)?])
    };
    let curves =
        curves(claims, Style::Line, |claim| claim.points.iter().filter_map(pair).collect());
    Plot { x_label: "seconds".into(), y_label: error.into(), prefers_log: [true; 2], curves }
}
