//! What a reader must know before trusting a verdict.

use std::collections::BTreeMap;

use super::axis::{Axis, place};
use super::bounded::{Trend, trend};
use super::fit::{Series, tail};
use super::series;
use crate::record::{Check, ClaimRecord, Point, Rule, SECOND_SOLUTION, Status, Sweep, Verdict};
use crate::text::shortened;

/// The most warnings that the points of a claim, or its draws, contribute.
const MOST: usize = 8;
/// A crossing further ahead than this many halvings is speculation, unless the series is unbounded.
const HORIZON: f64 = 6.0;
/// For one that is, the horizon is what doubles resolve: 2⁻⁴⁰ is 1e-12.
const HORIZON_OF_A_LAW: f64 = 40.0;
/// Rates in this ratio count as equal, where the sum of a geometric series would divide by 0.
const STEADY: f64 = 0.99;

/// `drifts` has for each check what its trend left in doubt.
pub(super) fn of(claim: &ClaimRecord, drifts: &[Option<String>]) -> Vec<String> {
    let mut warnings = claim.about.cautions.clone();
    warnings.extend(claim.earlier_verdict.map(|earlier| {
        format!(
            "judged differently: the record said {earlier}, and its data now give {}",
            claim.verdict
        )
    }));
    let varied = claim.about.varied.as_deref();
    match &claim.sweep {
        Some(sweep) => warnings.extend(of_sweep(sweep, claim)),
        None => warnings.extend(of_points(&claim.points, varied)),
    }
    for (check, drift) in claim.checks.iter().zip(drifts) {
        warnings.extend(self_reference(check, &claim.points));
        if check.verdict == Verdict::Holds {
            let series = match &claim.worst {
                _ if !check.series.is_empty() => &check.series,
                Some(worst) => worst.points(),
                None => &claim.points,
            };
            warnings.extend(drift.iter().map(|drift| format!("{check} holds, but {drift}")));
            warnings.extend(left_out(check, series, varied));
            warnings.extend(reversal(check, series, varied));
            let checks_the_trend = |other: &Check| {
                matches!(other.rule, Rule::Bounded(_)) && other.subject() == check.subject()
            };
            if !claim.checks.iter().any(checks_the_trend) {
                warnings.extend(crossing(check, series, varied));
            }
        }
    }
    let mut distinct = Vec::new();
    for warning in warnings.iter().map(|warning| shortened(warning, 2000)) {
        if !distinct.contains(&warning) {
            distinct.push(warning);
        }
    }
    distinct
}

fn raised_at(point: &Point) -> impl Iterator<Item = String> {
    let others = point.relative_to.iter().filter(|(keys, _)| *keys != SECOND_SOLUTION).flat_map(
        move |(keys, readings)| {
            let own =
                readings.warnings.iter().filter(|text| !point.readings.warnings.contains(text));
            own.map(move |text| format!("with {keys}, {text}"))
        },
    );
    point.readings.warnings.iter().cloned().chain(others)
}

/// Each text once, with the first point that has it unless all do.
fn of_points(points: &[Point], varied: Option<&str>) -> Vec<String> {
    let mut found: Vec<(String, &Point, usize)> = Vec::new();
    for (point, text) in points.iter().flat_map(|at| raised_at(at).map(move |text| (at, text))) {
        match found.iter_mut().find(|known| known.0 == text) {
            Some(known) => known.2 += 1,
            None => found.push((text, point, 1)),
        }
    }
    let located = found.into_iter().map(|(text, point, count)| match place(point, varied) {
        place if place.is_empty() || count >= points.len() => text,
        place if count == 1 => format!("{}: {text}", place.trim_start()),
        place => format!("{} and {} more: {text}", place.trim_start(), count - 1),
    });
    capped(located.collect())
}

fn of_sweep(sweep: &Sweep, claim: &ClaimRecord) -> Vec<String> {
    let commonest_first = |counts: &BTreeMap<String, u64>, verb: &str| {
        let mut counts: Vec<_> = counts.iter().collect();
        counts.sort_by_key(|&(_, &count)| std::cmp::Reverse(count));
        let draws = sweep.draws;
        let lines =
            counts.iter().map(|(text, count)| format!("{count} of {draws} draws {verb}: {text}"));
        capped(lines.collect())
    };
    let mut warnings = commonest_first(&sweep.skips, "were skipped");
    let mut warned = sweep.warnings.clone();
    warned.retain(|text, count| {
        let cause = text.split([',', ':']).next().unwrap_or_default();
        !sweep.skips.iter().any(|(reason, skipped)| reason.contains(cause) && skipped >= count)
    });
    warnings.extend(commonest_first(&warned, "warned"));
    // The search ends at placements that were never drawn.
    let searched = claim.worst.iter().filter(|worst| worst.finding.status != Status::Skipped);
    let unseen = searched.flat_map(|worst| raised_at(&worst.point));
    let unseen = unseen.filter(|text| !sweep.warnings.contains_key(text));
    warnings.extend(unseen.map(|text| format!("in the worst case: {text}")));
    warnings
}

fn capped(mut warnings: Vec<String>) -> Vec<String> {
    if warnings.len() > MOST + 1 {
        let rest = warnings.split_off(MOST);
        warnings.push(format!("and {} more warnings; see results.json", rest.len()));
    }
    warnings
}

fn self_reference(check: &Check, points: &[Point]) -> Option<String> {
    let keys = check.relative_to.as_ref()?;
    // Two spellings of one case, such as a preset and its definition, show in the readings alone.
    let is_own_reference = |point: &Point| {
        let same_values = |other: &crate::record::Readings| {
            let is_same = |(name, value): (&String, &f64)| {
                value.fract() != 0.0 && point.readings.values.get(name) == Some(value)
            };
            !other.values.is_empty() && other.values.iter().all(is_same)
        };
        point.other_cases.get(keys).is_some_and(|other| other.is_same)
            || point.relative_to.get(keys).is_some_and(same_values)
    };
    (!points.is_empty() && points.iter().all(is_own_reference)).then(|| {
        format!("relative to {keys}, every point is its own reference, so the ratio is 1 and shows nothing")
    })
}

/// The coarsest points, where a trend was judged without them.
fn left_out(check: &Check, points: &[Point], varied: Option<&str>) -> Option<String> {
    let finest = &points[*series::too_coarse(check, points, &Axis::of(check, varied)).last()?];
    let (_, why) = super::value(check, finest).err()?;
    Some(format!(
        "the trend leaves out the points up to that{}, where {why}",
        place(finest, varied)
    ))
}

/// A small parameter that is listed in rising order is most likely meant to go to 0.
fn reversal(check: &Check, points: &[Point], varied: Option<&str>) -> Option<String> {
    let axis = Axis::of(check, varied);
    let arranged = axis.arrange(points).ok().filter(|_| check.is_trend())?;
    let (first, last) = (arranged.first()?.1, arranged.last()?.1);
    (first < last && last < 1.0).then(|| {
        let name = axis.label();
        format!(
            "the trend is taken as {name} grows; to follow it towards 0, list the least value last"
        )
    })
}

/// Where a series that keeps its bound is heading across it.
fn crossing(check: &Check, points: &[Point], varied: Option<&str>) -> Option<String> {
    let (sign, keyword) = match check.rule {
        Rule::AtLeast(_) => (-1.0, "below"),
        Rule::AtMost(_) => (1.0, "above"),
        _ => return None,
    };
    let axis = Axis::of(check, varied);
    let samples = series::samples(check, points, &axis).ok().filter(|all| all.len() >= 3)?;
    let pair = |at: &series::Sample| {
        Some([at.x, at.value.single()?, check.rule.band(&points[at.index], at.index).claimed()])
    };
    let pairs = tail(&samples, 5).iter().map(pair).collect::<Option<Vec<_>>>()?;
    // w grows towards the bound, which is at w = 1.
    let has_logarithms = pairs.iter().all(|&[_, value, bound]| value > 0.0 && bound > 0.0);
    let scale = pairs.iter().map(|[_, value, bound]| (value - bound).abs()).fold(0.0, f64::max);
    let w = |value: f64, bound: f64| match has_logarithms {
        true => (value / bound).powf(sign),
        false => (sign * (value - bound) / scale).exp(),
    };
    let growth = pairs.iter().map(|&[x, value, bound]| [x, w(value, bound)]).collect();
    let growth = Series { points: growth, rounding: 0.0, sampling_error: 0.0 };
    let halvings = halvings_to_one(&growth)?;
    let last = &points[samples[samples.len() - 1].index];
    Some(format!(
        "{check} holds at every point, but the series is heading across the bound at about {}; \
         `bounded: {keyword}` checks the trend",
        axis.place(growth.beyond(halvings), last),
    ))
}

/// The halvings after which w reaches 1, if its last steps all lead there.
fn halvings_to_one(growth: &Series) -> Option<f64> {
    // The growth of ln w in one halving.
    let rate_of = |order: &f64| -growth.sense() * order * std::f64::consts::LN_2;
    let rates: Vec<f64> = tail(&growth.orders(), 3).iter().map(rate_of).collect();
    if !rates.iter().all(|&rate| rate > 0.0 && rate.is_finite()) {
        return None;
    }
    let (w, rate) = (growth.points[growth.points.len() - 1][1], rates[rates.len() - 1]);
    let ratio = (rate / rates[0]).powf(1.0 / (rates.len() - 1) as f64);
    let (halvings, horizon) = match trend(growth) {
        Trend::Power => (-w.ln() / rate, HORIZON_OF_A_LAW),
        Trend::Logarithm => ((1.0 - w) / (w * rate), HORIZON_OF_A_LAW),
        _ if ratio >= STEADY => (-w.ln() / rate, HORIZON),
        // n more rates add up to rate·ratio·(1 − ratioⁿ)/(1 − ratio). NaN if they never get there.
        _ => ((1.0 + w.ln() * (1.0 - ratio) / (rate * ratio)).ln() / ratio.ln(), HORIZON),
    };
    (halvings <= horizon).then_some(halvings)
}
