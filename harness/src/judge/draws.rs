//! A trend on several draws together.
//!
//! One placement gives a noisy series, since each mesh cuts it differently. Among many, some would
//! seem to refute any claim.

use super::advice::Context;
use super::axis::Axis;
use super::check::at_points;
use super::fit::tail;
use super::second;
use super::series::{self, Sample, Samples};
use super::trend::{Assessment, Evidence, Pace, not_above_zero};
use super::value::NoValue;
use crate::record::{Check, Finding, Point, Status};

/// A refutation by the draws together must survive the loss of the worst one in so many.
const MINORITY: usize = 4;

/// The finding of a check on one series.
pub(crate) fn finding(check: &Check, points: &[Point], varied: Option<&str>) -> Finding {
    if check.is_trend() {
        together(check, &[points], Context::varying(varied)).finding
    } else {
        at_points(check, points, varied)
    }
}

/// The trend of one series, or of several together.
pub(super) fn together(check: &Check, draws: &[&[Point]], context: Context) -> Assessment {
    // An order that depends on a drawn parameter makes a claim of its own for each value.
    let band = |draw: &[Point]| draw.last().map(|last| check.rule.band(last, 0));
    let mut groups: Vec<Vec<&[Point]>> = Vec::new();
    for &draw in draws {
        match groups.iter_mut().find(|group| band(group[0]) == band(draw)) {
            Some(group) => group.push(draw),
            None => groups.push(vec![draw]),
        }
    }
    let each = groups.iter().map(|group| with_both_solutions(check, group, context, 0.0));
    let is_judged = |assessment: &Assessment| assessment.finding.status != Status::Skipped;
    let worst =
        each.max_by(|a, b| is_judged(a).cmp(&is_judged(b)).then(a.finding.severity(&b.finding)));
    worst.unwrap_or_else(|| of_failure((Status::Inconclusive, "nothing was measured".into()), 0))
}

/// `noise` is the least standard error of an order between neighbours.
pub(super) fn with_both_solutions(
    check: &Check,
    draws: &[&[Point]],
    context: Context,
    noise: f64,
) -> Assessment {
    let own = with_one_solution(check, draws, context, noise);
    let Some(say) = check.second_solution else { return own };
    let replaced: Vec<Vec<Point>> = draws.iter().filter_map(|draw| second::points(draw)).collect();
    let replaced: Vec<&[Point]> = replaced.iter().map(Vec::as_slice).collect();
    if replaced.is_empty() {
        return own;
    }
    second::weigh(own, with_one_solution(check, &replaced, context, noise), say)
}

fn with_one_solution(
    check: &Check,
    draws: &[&[Point]],
    context: Context,
    noise: f64,
) -> Assessment {
    let axis = Axis::of(check, context.varied);
    let mut usable: Vec<(&[Point], Vec<Sample>)> = Vec::new();
    let mut flaws: Vec<Finding> = Vec::new();
    for &draw in draws {
        match samples_of(check, draw, &axis) {
            Ok(samples) => usable.push((draw, samples)),
            Err(finding) => flaws.push(finding),
        }
    }
    let is_telling = |flaw: &Finding| usable.is_empty() || flaw.status >= Status::Refuted;
    if let Some(finding) = flaws.into_iter().filter(is_telling).min_by(|a, b| b.severity(a)) {
        return Assessment { finding, ..Assessment::default() };
    }
    let points = usable[0].0;
    let mut usable: Vec<Vec<Sample>> = usable.into_iter().map(|draw| draw.1).collect();
    let assess = |draws: &[Vec<Sample>]| {
        let mut samples = Samples::together(draws);
        let count = samples.draws;
        samples.take_scatter(points);
        samples.sampling_error = samples.sampling_error.max(noise);
        (Evidence { check, samples: &samples, points, context }.assess(), count)
    };
    let (mut assessment, count) = assess(&usable);
    // A few draws far off must not speak for all. They are followed to finer meshes instead.
    if assessment.finding.status == Status::Refuted && usable.len() >= MINORITY {
        let way = if assessment.pace == Pace::Faster { 1.0 } else { -1.0 };
        usable.sort_by(|a, b| (way * last_fall(a)).total_cmp(&(way * last_fall(b))));
        let most = &usable[..usable.len() - usable.len() / MINORITY];
        if assess(most).0.finding.status == Status::Holds {
            assessment.finding.status = Status::Inconclusive;
            assessment.finding.measured +=
                "; that rests on a few draws, so check the worst case on finer meshes";
        }
    }
    if count > 1 {
        let Finding { measured, law, .. } = &mut assessment.finding;
        *measured = format!("on {count} draws together, {measured}");
        if law.starts_with("at ") {
            law.push_str(" in the mean");
        }
    }
    assessment
}

/// The factor by which a series falls over its last two strides.
fn last_fall(samples: &[Sample]) -> f64 {
    match tail(samples, 3) {
        [first, .., last] => first.value.representative() / last.value.representative(),
        _ => 1.0,
    }
}

/// The samples of one series, or the finding that makes them needless.
pub(super) fn samples_of(
    check: &Check,
    points: &[Point],
    axis: &Axis,
) -> Result<Vec<Sample>, Finding> {
    let worst = at_points(check, points, axis.varied());
    if worst.status != Status::Holds {
        return Err(worst);
    }
    let samples = series::for_trend(check, points, axis)
        .map_err(|why| of_failure(why, points.len() - 1).finding)?;
    not_above_zero(check, &samples, axis).map_or(Ok(samples), Err)
}

fn of_failure((status, measured): NoValue, point: usize) -> Assessment {
    let margin = if status == Status::Error { -1.0 } else { 0.0 };
    let finding = Finding { status, margin, measured, point, ..Finding::default() };
    Assessment { finding, ..Assessment::default() }
}

/// The finding of one draw in a sweep. A trend is left to the draws together, so it holds here
/// unless a point fails; the margin tells how well the draw's own series fits.
pub(crate) fn of_draw(check: &Check, points: &[Point], varied: Option<&str>) -> Finding {
    if !check.is_trend() {
        return finding(check, points, varied);
    }
    match samples_of(check, points, &Axis::of(check, varied)) {
        Ok(_) => Finding { status: Status::Holds, ..finding(check, points, varied) },
        // It has no part in the mean, so it must count among the skipped.
        Err(flaw) if flaw.status == Status::Inconclusive => {
            Finding { status: Status::Skipped, ..flaw }
        }
        Err(flaw) => flaw,
    }
}

/// The status that the check would get on one series, or on several draws' series together.
pub(crate) fn verdict_so_far(check: &Check, draws: &[&[Point]], varied: Option<&str>) -> Status {
    if check.is_trend() {
        return together(check, draws, Context::varying(varied)).finding.status;
    }
    let statuses = draws.iter().map(|draw| finding(check, draw, varied).status);
    statuses.filter(|&status| status != Status::Skipped).max().unwrap_or(Status::Skipped)
}
