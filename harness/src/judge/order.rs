//! Whether a series shows an order.
//!
//! Orders are taken times [`Series::sense`], so that a lower one always belongs to a slower term.

use super::band::Band;
use super::fit::{Fit, STANDARD_ERRORS, STEPS_TO_COME, Series, Steps, doubling, tail};

/// A slower term is looked for this many halvings ahead, where the orders leave the claim steadily.
const HORIZON: i32 = 5;
/// The same on weaker evidence.
const SHORT_HORIZON: i32 = 2;
/// A turn whose step is this many times the one before ends a smooth approach, as a floor does.
const SHARP_TURN: f64 = 3.0;
/// Orders that differ do so by ½ at least, so one that misses by half of that is no slow start.
pub(super) const FAR_OFF: f64 = 0.25;
/// The error of a limit that is extrapolated from three orders.
const LIMIT_ERROR: f64 = 0.02;
/// The most points that a fit takes in to average out noise.
const LONGEST_FIT: usize = 7;

/// What the orders between neighbours show.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Course {
    /// They agree with the claim. They may be leaving it, too faintly to tell.
    Agrees {
        is_drifting: bool,
    },
    /// No model reaches the claim: the values fall more slowly, or grow faster.
    Slower,
    /// No model reaches the claim, from the other side.
    Faster,
    /// They lie within the tolerance, and will be at `order` after so many further `halvings`.
    Leaving {
        is_rising: bool,
        order: f64,
        halvings: f64,
    },
    /// They are on their way to the claim.
    Approaching,
    /// They go up and down.
    Erratic,
    Unsettled,
}

/// The course of at least three points, and the order that is fitted to them.
pub(super) fn assess(series: &Series, fit_last: usize, band: Band) -> (Course, f64) {
    let sense = series.sense();
    let orders = Orders {
        values: series.orders().iter().map(|order| sense * order).collect(),
        steps: series.steps_of_orders(),
        band: band.times(sense),
        claimed: sense * claimed_order(band),
        series,
    };
    // Three points say next to nothing about their own scatter, so it is taken from four.
    let error = series.power(fit_last.max(4)).error.max(series.noise() / 2.0);
    let fit = Fit { slope: sense * series.power(fit_last).slope, error };
    // Orders that have arrived in the band are asked whether they stay. Others are asked whether
    // any model reaches it, and then whether a longer fit decides in spite of their noise.
    let (course, order) = if orders.have_arrived(fit.slope) {
        (orders.drift(), fit.slope)
    } else if let Some(miss) = orders.miss(fit) {
        (miss, fit.slope)
    } else {
        orders.through_noise().unwrap_or((orders.undecided(), fit.slope))
    };
    (course, sense * order)
}

/// The middle of the band. A lower bound names no order, and methods have whole or half ones.
fn claimed_order(band: Band) -> f64 {
    if band.high.is_finite() { band.claimed() } else { (2.0 * band.low).ceil() / 2.0 }
}

/// The model that explains the last step between orders.
#[derive(Clone, Copy, PartialEq)]
enum Model {
    /// Rounding, the cut, or an approach to the claim.
    Noise,
    /// The steps fade, so the orders have a limit.
    FasterTerm,
    /// The orders start at the claim, and fall by steps that do not fade.
    SlowerTerm,
    /// Either a slower term or noise: one step, orders that pass through the claim, or orders that rise.
    Ambiguous,
    /// They are still well above a lower bound, and fall by steps that grow.
    Descent,
}

struct Orders<'a> {
    /// Between neighbours; at least two.
    values: Vec<f64>,
    steps: Steps,
    band: Band,
    claimed: f64,
    series: &'a Series,
}

impl Orders<'_> {
    /// The order that stands `count` before the last.
    fn back(&self, count: usize) -> f64 {
        self.values[self.values.len() - 1 - count]
    }

    /// Whether the fit and the last order lie in the band, other than by leaping across the claim.
    fn have_arrived(&self, fitted: f64) -> bool {
        let (band, last, before) = (self.band, self.back(0), self.back(1));
        let has_crossed = (before - self.claimed) * (last - self.claimed) < 0.0;
        let tolerance = (self.claimed - band.low).min(band.high - self.claimed);
        // A leap is a step longer than the band is wide.
        let is_leap =
            !band.contains(before) && has_crossed && (last - before).abs() > 2.0 * tolerance;
        band.contains(fitted) && band.contains(last) && !is_leap
    }

    /// Whether orders that lie in the band stay there: how far their model carries them `ahead`, the
    /// `way` that the last step goes, beside the `room` that the band leaves on that side.
    fn drift(&self) -> Course {
        let (step, way) = (self.steps.last().abs(), self.steps.last().signum());
        let room =
            if way > 0.0 { self.band.high - self.back(0) } else { self.back(0) - self.band.low };
        let model = self.model_of_last_step();
        // What leads away from the claim has moved the order no further than it now lies past it.
        let moved = step.min(self.past(0));
        let ahead = match model {
            Model::Noise => 0.0,
            Model::FasterTerm => self.steps.remainder().abs() * moved / step - LIMIT_ERROR,
            Model::SlowerTerm => doubling(moved, HORIZON),
            Model::Ambiguous => doubling(moved, SHORT_HORIZON),
            Model::Descent => doubling(step, SHORT_HORIZON),
        };
        if ahead > room {
            return self.leaving(self.steps.last(), room);
        }
        let room_below = self.back(0) - self.band.low;
        if let Some(step) = self.step_under_rounding()
            && doubling(step, HORIZON) > room_below
        {
            return self.leaving(-step, room_below);
        }
        let has_two_steps = self.steps.ratios.first().is_some_and(|&ratio| ratio > 1.0);
        let is_suspect = way < 0.0 && has_two_steps && model == Model::Ambiguous;
        Course::Agrees { is_drifting: is_suspect && doubling(moved, HORIZON) > room }
    }

    /// The last step of a slower term, where the digits hide each step but not their sum.
    fn step_under_rounding(&self) -> Option<f64> {
        let (sizes, rounding) = (&self.steps.sizes, self.series.rounding);
        let fall = -sizes.iter().sum::<f64>();
        let is_hidden = sizes.len() > 1
            && sizes.iter().all(|&size| size <= rounding / 2.0)
            && sizes.iter().any(|&size| size >= -rounding);
        let is_below = self.back(0) < self.claimed - rounding && self.crossings() < 2;
        // Steps that double add up to about twice the last.
        (is_hidden && is_below && fall > rounding / 2.0).then_some(fall / 2.0)
    }

    /// How far an order lies past the claim, the way that the last step goes.
    fn past(&self, count: usize) -> f64 {
        self.steps.last().signum() * (self.back(count) - self.claimed)
    }

    /// How often the last orders cross the claim. A faster and a slower term together do so once.
    fn crossings(&self) -> usize {
        let offsets = tail(&self.values, LONGEST_FIT - 1).iter().map(|order| order - self.claimed);
        let offsets: Vec<f64> = offsets.filter(|it| it.abs() > self.series.rounding).collect();
        offsets.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count()
    }

    fn model_of_last_step(&self) -> Model {
        let (step, way) = (self.steps.last().abs(), self.steps.last().signum());
        let noise = self.series.noise();
        // The steps before it, the latest first; positive if they go the same way.
        let earlier: Vec<f64> = self.steps.sizes[1..].iter().map(|size| way * size).collect();
        // One step may be lost in the rounding where two together are not.
        let run = step + earlier.first().map_or(0.0, |before| before.max(0.0));
        let is_lost =
            run <= self.series.noise_of_steps() || step <= 2.0 * self.series.sampling_error;
        if is_lost || self.crossings() >= 2 {
            return Model::Noise;
        }
        if self.past(0) <= 0.0 {
            // The orders are on their way to the claim, but a lower bound names no place to stop.
            let is_one_sided = (self.band.high - self.band.low).is_infinite();
            let has_grown = earlier.first().is_some_and(|&before| 0.0 < before && before < step);
            return if is_one_sided && has_grown { Model::Descent } else { Model::Noise };
        }
        let all_are_past = (0..=earlier.len() + 1).all(|count| self.past(count) >= -noise);
        match earlier[..] {
            [] if way < 0.0 && all_are_past => Model::Ambiguous,
            [] => Model::Noise,
            [before, ..] if self.steps.is_fading() && before - step > self.series.rounding => {
                Model::FasterTerm
            }
            // A turn is noise, unless it leads towards a slower term and outdoes the step before.
            [before, ..] if before <= -noise => {
                let is_sharp = step > -SHARP_TURN * before;
                if way < 0.0 && is_sharp { Model::Ambiguous } else { Model::Noise }
            }
            _ if way < 0.0 && all_are_past => Model::SlowerTerm,
            _ if way < 0.0 || all_are_past => Model::Ambiguous,
            _ => Model::Noise,
        }
    }

    /// Where the orders have used up their `room`, if their steps go on growing as they have.
    fn leaving(&self, last_step: f64, room: f64) -> Course {
        let growth = match self.steps.ratios.first() {
            Some(&ratio) if ratio > 0.0 => ratio.clamp(1.0, 2.0),
            _ => 2.0,
        };
        let (mut count, mut step, mut moved) = (0, last_step, 0.0_f64);
        while count == 0 || moved.abs() <= room && count < 2 * HORIZON {
            step *= growth;
            (count, moved) = (count + 1, moved + step);
        }
        let sense = self.series.sense();
        Course::Leaving {
            is_rising: sense * moved > 0.0,
            order: sense * (self.back(0) + moved),
            halvings: f64::from(count) * self.series.stride(),
        }
    }

    /// The side on which the claim is out of every model's reach, if there is one.
    fn miss(&self, fit: Fit) -> Option<Course> {
        let (last, step) = (self.back(0), self.steps.last());
        let has_turned = self.steps.ratios.first().is_some_and(|&ratio| ratio < 0.0);
        let rise = step.max(0.0) * if has_turned { 1.0 } else { STEPS_TO_COME };
        // A slower term can take over at any time, so orders above the claim must be at rest.
        let unrest = self.steps.sizes.iter().take(2).fold(0.0, |most, size| size.abs().max(most));
        let highest = (fit.slope + STANDARD_ERRORS * fit.error).max(last + rise);
        let speeds_up = step < 0.0 && self.steps.ratios.first().is_some_and(|&ratio| ratio >= 1.0);
        let fall = if speeds_up { doubling(unrest, SHORT_HORIZON) } else { STEPS_TO_COME * unrest };
        let lowest = (fit.slope - STANDARD_ERRORS * fit.error).min(last - fall);
        // Orders that fall ever faster leave a residual that is no noise: a slower term has taken over.
        let is_overtaken = speeds_up
            && self.back(1) + 2.0 * self.series.noise() < self.band.low
            && last < self.band.low - FAR_OFF;
        if highest < self.band.low || is_overtaken {
            Some(Course::Slower)
        } else {
            (lowest > self.band.high).then_some(Course::Faster)
        }
    }

    /// A power with noise, as each mesh cuts Γ differently: a longer fit averages that out. The
    /// last orders must scatter round it, and the very last must not be the furthest.
    fn through_noise(&self) -> Option<(Course, f64)> {
        let Fit { slope, error } = self.series.power(LONGEST_FIT);
        let order = self.series.sense() * slope;
        let (last, earlier) = tail(&self.values, LONGEST_FIT - 1).split_last()?;
        let recent = tail(&self.values, 3);
        let scatters = self.have_turned()
            && recent.iter().any(|&value| value < order)
            && recent.iter().any(|&value| value > order);
        let stands_out = earlier.iter().all(|value| (value - order).abs() <= (last - order).abs());
        let agrees = self.band.contains(order - error) && self.band.contains(order + error);
        let is_slower = earlier.len() > 2 && order + STANDARD_ERRORS * error < self.band.low;
        if scatters && agrees && !stands_out {
            Some((Course::Agrees { is_drifting: false }, order))
        } else {
            // A last order that stands out below the others is no way to the claim.
            (scatters && is_slower && (!stands_out || *last < order))
                .then_some((Course::Slower, order))
        }
    }

    fn have_turned(&self) -> bool {
        self.steps.ratios.iter().any(|&ratio| ratio < 0.0)
    }

    fn undecided(&self) -> Course {
        let distance = |count: usize| (self.back(count) - self.claimed).abs();
        if self.have_turned() {
            Course::Erratic
        } else if distance(0) < distance(1) {
            Course::Approaching
        } else {
            Course::Unsettled
        }
    }
}
