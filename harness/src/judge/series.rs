//! A check's values on their way to the limit: of one placement, or of many draws together.

use std::f64::consts::LN_2;

use super::axis::{Axis, place};
use super::fit::{Series, tail};
use super::value::{self, NoValue};
use crate::expr::{Interval, Number};
use crate::record::{Check, Point, Rule, Status};
use crate::spec::check::{Bounded, Of};

/// The fewest points that show a trend.
pub(super) const FEWEST: usize = 3;
/// Values that show fewer digits are taken as exact, as 0.04 and 0.01 mostly are.
const FEWEST_DIGITS: usize = 3;
/// The digits that a solver or an eigenvalue is good for.
const MOST_DIGITS: usize = 7;
/// The share by which a search may fall short of an extreme.
const SEARCH_ERROR: f64 = 1e-3;
/// Differences show an order only if the abscissa changes by one factor, to within this share.
const EVEN_STRIDES: f64 = 0.05;

/// One point of a series.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub index: usize,
    pub x: f64,
    pub value: Interval,
    /// Half a unit of its last digit, or what a search leaves open.
    pub rounding: f64,
}

/// The samples that a trend is judged on.
pub(super) struct Samples {
    pub all: Vec<Sample>,
    /// The number of draws behind each.
    pub draws: usize,
    /// The standard error of one of the last orders, from the scatter of those draws.
    pub sampling_error: f64,
}

impl Samples {
    /// The geometric mean of several draws' samples, which keeps a power as it is. Their ends
    /// are set side by side, and those shorter than most are left out.
    pub fn together(draws: &[Vec<Sample>]) -> Self {
        let mut lengths: Vec<usize> = draws.iter().map(Vec::len).collect();
        lengths.sort_unstable();
        let length = lengths[lengths.len() / 2];
        let draws: Vec<&[Sample]> = draws
            .iter()
            .filter(|draw| draw.len() >= length)
            .map(|draw| tail(draw, length))
            .collect();
        if let [only] = draws[..] {
            return Self { all: only.to_vec(), draws: 1, sampling_error: 0.0 };
        }
        let count = draws.len() as f64;
        let mean_at = |k: usize| {
            let mean = |part: fn(&Sample) -> f64| {
                (draws.iter().map(|draw| part(&draw[k]).abs().ln()).sum::<f64>() / count).exp()
            };
            let value = Interval { low: mean(|at| at.value.low), high: mean(|at| at.value.high) };
            Sample { x: mean(|at| at.x), value, rounding: mean(|at| at.rounding), ..draws[0][k] }
        };
        let bends: Vec<f64> = draws.iter().filter_map(|draw| bend(draw)).collect();
        let mean = bends.iter().sum::<f64>() / bends.len() as f64;
        let squares = bends.iter().map(|bend| (bend - mean).powi(2)).sum::<f64>();
        let variance = squares / (bends.len() as f64 - 1.0).max(1.0);
        let sampling_error = (variance / count).sqrt();
        Self { all: (0..length).map(mean_at).collect(), draws: draws.len(), sampling_error }
    }

    /// Takes the noise of a series of medians from its `points`: the mean square of the last steps'.
    pub fn take_scatter(&mut self, points: &[Point]) {
        let of_step = |pair: &[Sample]| {
            let scatter = points[pair[0].index.max(pair[1].index)].scatter?;
            Some((scatter.draws, scatter.error / (pair[1].x / pair[0].x).log2()))
        };
        let steps: Vec<(usize, f64)> = tail(&self.all, 3).windows(2).filter_map(of_step).collect();
        if let Some(&(draws, _)) = steps.last() {
            let squares: f64 = steps.iter().map(|(_, error)| error * error).sum();
            (self.draws, self.sampling_error) = (draws, (squares / steps.len() as f64).sqrt());
        }
    }

    /// The first `count` of them as numbers, each made by `number`.
    pub fn series(&self, count: usize, number: impl Fn(Interval) -> f64) -> Series {
        let samples = &self.all[..count];
        let rounding = tail(samples, 4).windows(2).map(|pair| {
            let error = pair.iter().map(|at| at.rounding / number(at.value)).sum::<f64>();
            error / LN_2 / (pair[1].x / pair[0].x).log2().abs()
        });
        Series {
            points: samples.iter().map(|at| [at.x, number(at.value)]).collect(),
            rounding: rounding.fold(0.0, f64::max),
            sampling_error: self.sampling_error,
        }
    }
}

/// The step between the last two orders, over √3. Noise in the values gives that the spread of one
/// order, while draws that merely have different orders give it none.
pub(super) fn bend(samples: &[Sample]) -> Option<f64> {
    let [a, b, c] = tail(samples, 3) else { return None };
    let order = |a: &Sample, b: &Sample| {
        Some((b.value.single()? / a.value.single()?).ln() / (b.x / a.x).ln())
    };
    Some((order(b, c)? - order(a, b)?) / 3_f64.sqrt()).filter(|bend| bend.is_finite())
}

/// The indices of the coarsest points, if the quantity does not exist there and a trend can do
/// without them.
pub(super) fn too_coarse(check: &Check, points: &[Point], axis: &Axis) -> Vec<usize> {
    let mut indices: Vec<usize> = match axis.arrange(points) {
        Ok(arranged) => arranged.into_iter().map(|(index, _)| index).collect(),
        Err(_) => (0..points.len()).collect(),
    };
    let is_missing =
        |index: &&usize| matches!(value::value(check, &points[**index]), Err((Status::Skipped, _)));
    let missing = indices.iter().take_while(is_missing).count();
    let fitted = match check.rule {
        Rule::Order { fit_last, .. } | Rule::OrderAtLeast { fit_last, .. } => fit_last.max(FEWEST),
        _ => FEWEST,
    };
    indices.truncate(if check.is_trend() && missing + fitted <= points.len() {
        missing
    } else {
        0
    });
    indices
}

/// The values of one series, with the limit last.
pub(super) fn samples(
    check: &Check,
    points: &[Point],
    axis: &Axis,
) -> Result<Vec<Sample>, NoValue> {
    let left_out = too_coarse(check, points, axis);
    let kept: Vec<usize> = (0..points.len()).filter(|index| !left_out.contains(index)).collect();
    let sample = |(position, x): (usize, f64)| {
        let index = kept[position];
        Ok(Sample { index, x, value: value::value(check, &points[index])?, rounding: 0.0 })
    };
    let arranged = axis.arrange(kept.iter().map(|&index| &points[index]))?;
    let mut samples = arranged.into_iter().map(sample).collect::<Result<Vec<_>, NoValue>>()?;
    let most = if check.differences { f64::DIGITS as usize } else { MOST_DIGITS };
    let shown = samples.iter().map(|at| digits(at.value.representative())).max().unwrap_or(0);
    let shown = match shown {
        ..FEWEST_DIGITS if check.differences => most,
        _ => shown.clamp(FEWEST_DIGITS, most),
    };
    for sample in &mut samples {
        let first_digit = sample.value.representative().abs().log10().floor();
        sample.rounding = 0.5 * 10_f64.powf(first_digit + 1.0 - shown as f64);
    }
    Ok(samples)
}

fn digits(value: f64) -> usize {
    format!("{value:e}").chars().take_while(|&c| c != 'e').filter(char::is_ascii_digit).count()
}

/// The samples that the check's trend is judged on.
pub(super) fn for_trend(
    check: &Check,
    points: &[Point],
    axis: &Axis,
) -> Result<Vec<Sample>, NoValue> {
    let mut samples = samples(check, points, axis)?;
    let (Rule::Order { fit_last, .. } | Rule::OrderAtLeast { fit_last, .. }) = check.rule else {
        return Ok(samples);
    };
    if matches!(check.of, Some(Of::Least | Of::Greatest)) {
        for sample in &mut samples {
            let shortfall = SEARCH_ERROR * sample.value.representative().abs();
            sample.rounding = sample.rounding.max(shortfall);
        }
    }
    if check.differences {
        samples = differences(&samples, axis)?;
    }
    // A series in δ goes on until doubles give out.
    let resolved = samples.iter().take_while(|at| at.value.single().is_some()).count();
    if axis.is_mesh_distance() && resolved >= fit_last.max(FEWEST) {
        samples.truncate(resolved);
    }
    let flawed = samples.iter().enumerate().rev().find_map(|(position, sample)| {
        Some((position, why_no_order(check, sample, &points[sample.index])?))
    });
    match flawed {
        Some((position, why)) if samples.len() - position <= fit_last => {
            let place = place(&points[samples[position].index], axis.varied());
            Err((Status::Inconclusive, format!("the value{place} {why}")))
        }
        Some((position, _)) => Ok(samples.split_off(position + 1)),
        None => Ok(samples),
    }
}

fn why_no_order(check: &Check, sample: &Sample, point: &Point) -> Option<String> {
    Some(match sample.value.single() {
        Some(change) if check.differences && change <= sample.rounding => {
            "differs from the one before by no more than its rounding; give more digits, or stop \
             the series earlier"
                .into()
        }
        y if y == Some(0.0) || value::is_noise(check, point) => {
            "sits at round-off; use a solution that the space does not contain, or stop the series \
             earlier"
                .into()
        }
        None => format!(
            "is beyond what can be resolved{}; stop the series earlier",
            value::limit(check, point)
        ),
        Some(y) if y < 0.0 => "is negative, and has no logarithm; take abs(…)".into(),
        Some(_) => return None,
    })
}

/// |q − q′| for each pair of neighbours, at the finer of the two. If q tends to its limit like xᵖ
/// and x changes by one factor throughout, so do they to 0.
fn differences(samples: &[Sample], axis: &Axis) -> Result<Vec<Sample>, NoValue> {
    let stride = |pair: &[Sample]| (pair[1].x / pair[0].x).ln();
    let is_even =
        |three: &[Sample]| (stride(&three[1..]) / stride(&three[..2]) - 1.0).abs() <= EVEN_STRIDES;
    if !samples.windows(3).all(is_even) {
        let why = format!(
            "differences show an order only if {} changes by the same factor each time; keep such \
             points alone",
            axis.label()
        );
        return Err((Status::Inconclusive, why));
    }
    let difference = |pair: &[Sample]| {
        let value = match (pair[0].value.single(), pair[1].value.single()) {
            (Some(a), Some(b)) => Interval::constant((b - a).abs()),
            _ => Interval { low: 0.0, high: f64::INFINITY },
        };
        Sample { value, rounding: pair[0].rounding + pair[1].rounding, ..pair[1] }
    };
    Ok(samples.windows(2).map(difference).collect())
}

/// The end of a bound that is kinder to the claim. Standing in for the value, it can refute and
/// never support.
pub(super) fn milder(value: Interval, side: Bounded) -> f64 {
    if side == Bounded::Below { value.high } else { value.low }
}
