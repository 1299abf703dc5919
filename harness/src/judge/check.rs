//! One check on one series of points.

use super::axis::{Axis, place};
use super::band::Band;
use super::fit::{slope, tail};
use super::series;
use super::value::{self, value};
use crate::expr::Interval;
use crate::record::{Check, Finding, Point, Rule, Status};
use crate::text::show;

/// The one number by which a sweep shows a series: the value at `point`, or the fitted order.
pub(crate) fn sweep_value(
    check: &Check,
    points: &[Point],
    point: usize,
    varied: Option<&str>,
) -> Option<f64> {
    let number = match check.rule {
        Rule::Order { fit_last, .. } | Rule::OrderAtLeast { fit_last, .. } => {
            let all = trend_points(check, points, varied);
            slope(&tail(&all, fit_last).iter().map(|at| at.1).collect::<Vec<_>>())
        }
        _ => value(check, points.get(point)?).ok()?.representative(),
    };
    number.is_finite().then_some(number)
}

/// The abscissa and the value that a trend is judged on, with the index of each one's point. Under
/// `differences` those are the differences, each at the finer of its two points.
fn trend_points(check: &Check, points: &[Point], varied: Option<&str>) -> Vec<(usize, [f64; 2])> {
    let samples = series::for_trend(check, points, &Axis::of(check, varied)).unwrap_or_default();
    samples.iter().map(|at| (at.index, [at.x, at.value.representative()])).collect()
}

/// The worst finding of any point. For a trend, only whether the points that it needs have values.
pub(super) fn at_points(check: &Check, points: &[Point], varied: Option<&str>) -> Finding {
    let left_out = match check.is_trend() {
        true => series::too_coarse(check, points, &Axis::of(check, varied)),
        false => Vec::new(),
    };
    let needed = points.iter().enumerate().filter(|(index, _)| !left_out.contains(index));
    let each = needed.map(|(index, point)| at_point(check, point, index, varied));
    each.min_by(|a, b| b.severity(a)).unwrap_or_else(|| Finding {
        status: Status::Inconclusive,
        measured: "nothing was measured".into(),
        ..Finding::default()
    })
}

fn at_point(check: &Check, point: &Point, index: usize, varied: Option<&str>) -> Finding {
    let (band, place) = (check.rule.band(point, index), place(point, varied));
    let doubt = point.h_doubt.as_ref().filter(|_| check.rule.names().contains(&"h"));
    let mut law = String::new();
    let (status, margin, measured) = match (value(check, point), doubt) {
        (Ok(_), Some(doubt)) => (Status::Inconclusive, 0.0, doubt.clone()),
        _ if !band.is_valid() => {
            (Status::Error, -1.0, format!("the expected value is not a number{place}"))
        }
        (Err((status, reason)), _) if status >= Status::Refuted => {
            law = if status == Status::Refuted { "unstable".into() } else { law };
            let place = if place.is_empty() { place } else { format!("{}, ", place.trim_start()) };
            (status, -1.0, format!("{place}{reason}"))
        }
        (Err((status, reason)), _) => (status, -1.0, reason),
        (Ok(_), None) if check.is_trend() => (Status::Holds, 1.0, String::new()),
        (Ok(value), None) => {
            let (status, margin) =
                if check.only_measures() { (Status::Holds, 1.0) } else { compare(value, band) };
            let remark = match status {
                Status::Inconclusive if value::is_noise(check, point) => {
                    "; the measurement sits at round-off".into()
                }
                Status::Inconclusive => {
                    format!(", which is all that can be resolved{}", value::limit(check, point))
                }
                _ => String::new(),
            };
            let shown = format!("{}{}", describe(value, band), check.unit());
            law = match (&check.rule, status) {
                _ if value.single().is_none() => shown.clone(),
                (Rule::AtLeast(_), Status::Holds) => format!("at least {shown}"),
                (Rule::AtMost(_), Status::Holds) => format!("at most {shown}"),
                (Rule::AtLeast(_), _) => format!("falls to {shown}"),
                (Rule::AtMost(_), _) => format!("reaches {shown}"),
                _ => shown.clone(),
            };
            (status, margin, format!("{shown}{place}{remark}"))
        }
    };
    Finding { status, margin, measured, law, point: index }
}

fn compare(value: Interval, band: Band) -> (Status, f64) {
    if band.contains(value.low) && band.contains(value.high) {
        (Status::Holds, band.margin(value.low).min(band.margin(value.high)))
    } else if value.high < band.low || value.low > band.high {
        (Status::Refuted, band.margin(value.low).max(band.margin(value.high)))
    } else {
        (Status::Inconclusive, 0.0)
    }
}

/// The value, in full where rounding would carry it across an end of the band.
pub(super) fn describe(value: Interval, band: Band) -> String {
    match value.single() {
        Some(number)
            if show(number)
                .parse()
                .is_ok_and(|shown| band.contains(shown) != band.contains(number)) =>
        {
            number.to_string()
        }
        Some(number) => show(number),
        None if value.high.is_finite() => format!("at most {}", show(value.high)),
        None if value.low.is_finite() => format!("at least {}", show(value.low)),
        None => "any value".into(),
    }
}
