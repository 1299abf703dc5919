//! Whether a series stays away from 0, or from infinity.
//!
//! Both are one question about w, which is the value for `above` and its inverse for `below`. A
//! power has equal steps of log₂ w, which are called rates here. A logarithm has equal steps of w,
//! and a series with a limit has steps that fade.

use super::band::Band;
use super::fit::{FADING, Series, tail};
use super::order::{self, Course};
use crate::spec::check::Bounded;

/// A rate that the accuracy of an eigenvalue or of a search explains: 0.2 % a step.
const NEGLIGIBLE: f64 = 0.003;
/// The tolerance of the order 0, for a series that wobbles.
const FLAT: f64 = 0.1;
/// The same for a fit on five points, which fix a rate better than four.
const FLAT_OVER_FIVE: f64 = 0.075;
/// The most that this order may be once its standard error is added.
const FLAT_AT_WORST: f64 = 0.2;
/// Growth refutes if it is faster than this power: 5 % a halving.
const LEAST_POWER: f64 = 0.07;
/// And if the last three rates add up to this: a factor of 1.3. Two must give its square.
const LEAST_GAIN: f64 = 0.4;
/// A logarithm is told by its shape, so a factor of 1.2 will do.
const LEAST_GAIN_OF_LOGARITHM: f64 = 0.26;
/// Steps count as equal if they differ by less than this share.
const EQUAL_STEPS: f64 = 0.07;
/// A last value that tops the two before it by this rate, 19 %, may be the start of growth.
const LEAP: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trend {
    Recedes,
    LevelsOff,
    /// It goes up and down. On the whole it may still creep up, by less than the tolerance.
    Wobbles {
        is_creeping: bool,
    },
    Logarithm,
    Power,
    /// It grows by steps that do not fade, or is about to, but too little to name a law.
    Drifts,
    Unclear,
}

/// How at least three values above 0 behave at their end.
pub(super) fn assess(values: &Series, side: Bounded) -> Trend {
    let values = &values.thinned();
    if side == Bounded::Above {
        return trend(values);
    }
    let points = values.points.iter().map(|&[x, value]| [x, 1.0 / value]).collect();
    match trend(&Series { points, ..*values }) {
        Trend::Drifts | Trend::Unclear | Trend::Power if falls_to_a_limit(values) => {
            Trend::LevelsOff
        }
        trend => trend,
    }
}

/// The same for w itself.
pub(super) fn trend(w: &Series) -> Trend {
    let (rates, steps) = (w.steps_of(f64::log2).sizes, w.steps_of(|value| value));
    let negligible = (2.0 * w.sampling_error * w.stride()).clamp(NEGLIGIBLE, FLAT / 2.0);
    if has_late_term(w) && rates[0].abs() > negligible {
        return Trend::Drifts;
    }
    if rates.iter().all(|&rate| rate <= 0.0) {
        return Trend::Recedes;
    }
    if rates.iter().all(|&rate| rate <= negligible) {
        return Trend::LevelsOff;
    }
    if rates.iter().all(|&rate| rate > 0.0) {
        // Ratios that rise towards 1 show a logarithm under a term that fades.
        let (last, first) = (steps.ratios[0], steps.ratios[steps.ratios.len() - 1]);
        if first <= FADING && last + (last - first).max(0.0) <= FADING {
            return Trend::LevelsOff;
        }
        if let Some(growth) = growth(w) {
            return growth;
        }
    }
    if rates[0] > negligible && drifts(w, &rates) {
        // One small step off a level, ten times the step before, is a search that found something late, as a rule.
        let is_lone = rates.len() > 2 && rates[1] <= rates[0] / 10.0 && rates[0] <= FLAT / 2.0;
        // The mean of many cuts creeps, since more elements give more chances of a bad one.
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        let is_creep = w.sampling_error > 0.0 && mean <= LEAST_POWER && rates[0] <= FLAT;
        return if is_lone || is_creep {
            Trend::Wobbles { is_creeping: true }
        } else {
            Trend::Drifts
        };
    }
    without_a_law(w, &rates, negligible)
}

/// Whether a growing term is coming up under one that fades. Towards a limit, the ratio of each
/// step to the one before settles. Here it moves ever faster: up if w rises, and down if w falls.
fn has_late_term(w: &Series) -> bool {
    let Some((_, earlier)) = w.points.split_last().filter(|_| w.points.len() >= 5) else {
        return false;
    };
    let steps = w.steps_of(|value| value);
    let first = Series { points: earlier.to_vec(), ..*w }.steps_of(|value| value).ratios[1];
    let (middle, last, way) = (steps.ratios[1], steps.ratios[0], steps.last().signum());
    let (before, change) = (way * (middle - first), way * (last - middle));
    // The next ratio shows steps that no longer fade, or a turn.
    let next = last + 2.0 * (last - middle);
    let is_smooth = [first, middle, last].iter().all(|ratio| (0.0..1.0).contains(ratio));
    is_smooth
        && 0.0 < before
        && before < change
        && !(0.0..=FADING).contains(&next)
        && w.noise() < NEGLIGIBLE
}

/// Whether w keeps rising by steps that do not fade, other than back to where it has been.
fn drifts(w: &Series, rates: &[f64]) -> bool {
    let steps = w.steps_of(|value| value).sizes;
    // The last step, less one standard error, against what a limit would leave of each earlier one.
    let least = steps[0] * (1.0 - w.sampling_error * w.stride() / rates[0]);
    let persists = (1..steps.len()).all(|k| least > FADING.powi(k as i32) * steps[k]);
    let has_no_fall = rates.iter().all(|&rate| rate >= -w.noise().min(NEGLIGIBLE));
    let last = w.points[w.points.len() - 1][1];
    let gain: f64 = rates.iter().sum();
    let is_recovery = gain < LEAP && tail(&w.points, 6).iter().any(|point| point[1] > last);
    persists && has_no_fall && gain > w.rounding * w.stride() && !is_recovery
}

/// The law of a series whose last rates are all above 0, if it grows enough to have one.
fn growth(w: &Series) -> Option<Trend> {
    let (logs, steps) = (w.steps_of(f64::log2), w.steps_of(|value| value));
    let recent = tail(&w.points, 4);
    let gain = (recent[recent.len() - 1][1] / recent[0][1]).log2();
    let has_gained = |least: f64| gain >= if recent.len() > 3 { least } else { 2.0 * LEAST_GAIN };
    let misfit = |ratios: &[f64]| ratios.iter().fold(0.0, |most, r| (r - 1.0).abs().max(most));
    if misfit(&steps.ratios) < EQUAL_STEPS.min(misfit(&logs.ratios))
        && has_gained(LEAST_GAIN_OF_LOGARITHM)
    {
        return Some(Trend::Logarithm);
    }
    let no_growth = Band { low: -LEAST_POWER, high: f64::INFINITY }.times(w.sense());
    let is_power = order::assess(w, 3, no_growth).0 == Course::Slower;
    (is_power && has_gained(LEAST_GAIN)).then_some(Trend::Power)
}

/// A constant with noise: the power that fits the last points is within the tolerance of 0.
fn without_a_law(w: &Series, rates: &[f64], negligible: f64) -> Trend {
    let logs: Vec<f64> = tail(&w.points, 3).iter().map(|point| point[1].log2()).collect();
    if logs[2] - logs[1].max(logs[0]) > LEAP {
        return Trend::Unclear;
    }
    let longest = w.points.len().min(5);
    let mut windows = vec![(longest, if longest == 5 { FLAT_OVER_FIVE } else { FLAT })];
    // A fit that leaves points out has had another chance, and so gets half the tolerance.
    windows.push(((longest - 1).max(3), FLAT / 2.0));
    // Three points will do for a series that has all but stopped.
    let has_stopped = rates.len() > 2 && rates[0].max(rates[1]) < FLAT / 2.0;
    windows.extend(has_stopped.then_some((3, FLAT / 2.0)));
    let flat = windows.into_iter().filter_map(|(count, most)| {
        let fit = w.power(count);
        // So few points may lie on a line by luck, which the scatter of the draws gives away.
        let error = fit.error.max(w.sampling_error);
        let (rate, error) = (-w.sense() * fit.slope * w.stride(), error * w.stride());
        (rate <= most && rate + error <= FLAT_AT_WORST).then_some(rate)
    });
    match flat.min_by(f64::total_cmp) {
        Some(rate) if has_stopped && rate.abs() <= negligible => Trend::LevelsOff,
        Some(rate) => Trend::Wobbles { is_creeping: rate > FLAT / 2.0 },
        None => Trend::Unclear,
    }
}

/// Whether the values themselves fall by a geometric series whose sum leaves a quarter of the
/// last. The ratios of an inverse logarithm's steps rise, and a power leaves nothing.
fn falls_to_a_limit(values: &Series) -> bool {
    const EQUAL_RATIOS: f64 = 0.005;
    /// A term in √h gives 0.71. Uneven strides or rounding can make those of 1/√|ln h| equal by luck.
    const MOST_RATIO: f64 = 0.73;
    let (steps, last) = (values.steps_of(|value| value), values.points[values.points.len() - 1][1]);
    matches!(steps.ratios[..], [a, b] if (a - b).abs() < EQUAL_RATIOS)
        && (0.0..=MOST_RATIO).contains(&steps.ratios[0])
        && last + steps.remainder() > last / 4.0
}
