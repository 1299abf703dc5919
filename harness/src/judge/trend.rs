//! An order or `bounded` on one series of samples: the status, and the words for it.

use super::advice::Context;
use super::axis::Axis;
use super::bounded::{self, Trend};
use super::fit::{Series, tail};
use super::order::{self, Course};
use super::series::{FEWEST, Sample, Samples, milder};
use super::value;
use crate::expr::Interval;
use crate::record::{Check, Finding, Point, Rule, Status};
use crate::spec::check::Bounded;
use crate::text::show;

/// `bounded` needs the abscissa to change about threefold: by this many halvings.
const LEAST_SPAN: f64 = 1.5;
/// A series runs out of the range of doubles if it worsens by this factor in its last resolved step,
/// and again to each bound.
const STEEP: f64 = 3.0;
/// The most orders between neighbours that a reason lists.
const MOST_LISTED: usize = 12;

/// A finding, and what else the series showed.
#[derive(Default)]
pub(super) struct Assessment {
    pub finding: Finding,
    pub pace: Pace,
    /// The last order is lower than the one before, as when a slower term starts to show.
    pub is_slowing: bool,
    /// It is undecided, but speaks for no slower term: it is noisy, or on its way to the claim.
    pub is_only_unsettled: bool,
    /// A drift that is too faint to withhold `holds`.
    pub warning: Option<String>,
}

impl Assessment {
    /// Whether the order is off by so much that no slow start explains it.
    pub fn is_far_off(&self) -> bool {
        self.finding.margin <= margin(-order::FAR_OFF)
    }
}

/// How the values fall, beside what the claim says.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Pace {
    #[default]
    AsClaimed,
    /// They fall more slowly, or grow faster.
    Slower,
    Faster,
}

/// A check with its samples. `points` are those of the one series, or of one of the draws.
pub(super) struct Evidence<'a> {
    pub check: &'a Check,
    pub samples: &'a Samples,
    pub points: &'a [Point],
    pub context: Context<'a>,
}

impl Evidence<'_> {
    pub fn assess(&self) -> Assessment {
        let mut assessment = match self.check.rule {
            Rule::Order { fit_last, .. } | Rule::OrderAtLeast { fit_last, .. } => {
                self.order(fit_last)
            }
            Rule::Bounded(side) => self.bounded(side),
            _ => unreachable!("{} is judged point by point", self.check),
        };
        assessment.finding.point = self.samples.all.last().map_or(0, |last| last.index);
        assessment
    }

    fn axis(&self) -> Axis<'_> {
        Axis::of(self.check, self.context.varied)
    }

    fn last_point(&self) -> &Point {
        &self.points[self.samples.all.last().map_or(0, |last| last.index)]
    }

    /// The advice to go so many halvings of the abscissa further.
    fn go_on(&self, halvings: f64) -> String {
        let (x, meshes) = match &self.samples.all[..] {
            [first, .., last] => {
                let (stride, mesh_stride) =
                    (last.x / first.x, self.points[last.index].h / self.points[first.index].h);
                // An abscissa such as the unknowns halves several times with each mesh.
                let pace = (mesh_stride.ln() / stride.ln()).abs();
                let x = last.x * halvings.copysign(stride - 1.0).exp2();
                (x, if pace.is_normal() { halvings * pace } else { halvings })
            }
            others => (others.first().map_or(1.0, |only| only.x) / halvings.exp2(), halvings),
        };
        self.context.go_on(&self.axis(), self.last_point(), x, meshes)
    }

    fn order(&self, fit_last: usize) -> Assessment {
        let count = self.samples.all.len();
        if count < FEWEST {
            let what = if self.check.differences { "differences" } else { "points" };
            let advice = self.go_on((FEWEST - count) as f64);
            return open(format!(
                "an order needs three usable {what}, and there are {count}; {advice}"
            ));
        }
        let series = self.samples.series(count, Interval::representative);
        let band = self.check.rule.band(self.last_point(), 0);
        let (course, fitted) = order::assess(&series, fit_last, band);
        let orders = "the orders between neighbours";
        let further = || self.go_on(2.0 * series.stride());
        let doubt = match course {
            Course::Slower | Course::Faster => None,
            Course::Agrees { .. } => self.doubt_of_agreement(&series, fit_last, fitted),
            Course::Leaving { is_rising, order, halvings } => Some(format!(
                "{orders} are {} away from the claim, heading for {order:.2} at {}; {}",
                if is_rising { "rising" } else { "falling" },
                self.axis().place(series.beyond(halvings), self.last_point()),
                self.go_on(halvings),
            )),
            Course::Approaching => {
                Some(format!("{orders} are heading for the claim; {}", further()))
            }
            Course::Unsettled => {
                Some(format!("{orders} come no nearer to the claim; {}", further()))
            }
            Course::Erratic => Some(format!(
                "{orders} have not settled; {}{}",
                further(),
                self.context.against_noise()
            )),
        };
        let status = match course {
            _ if doubt.is_some() => Status::Inconclusive,
            Course::Agrees { .. } => Status::Holds,
            _ => Status::Refuted,
        };
        let doubt = doubt.map_or(String::new(), |doubt| format!("; {doubt}"));
        let measured = format!("order {fitted:.3} ({} between neighbours){doubt}", listed(&series));
        let room = (fitted - band.low).min(band.high - fitted);
        let (margin, law) = (margin(room), format!("order {fitted:.2}"));
        let beyond = series.sense() * (fitted - fitted.clamp(band.low, band.high));
        let is_drifting = course == Course::Agrees { is_drifting: true };
        Assessment {
            finding: Finding { status, margin, measured, law, ..Finding::default() },
            pace: match beyond {
                0.0 => Pace::AsClaimed,
                ..0.0 => Pace::Slower,
                _ => Pace::Faster,
            },
            is_slowing: is_slowing(&series),
            is_only_unsettled: status == Status::Inconclusive
                && !matches!(course, Course::Agrees { .. })
                && (beyond > 0.0 || room > -order::FAR_OFF && !keeps_slowing(&series)),
            warning: is_drifting.then(|| {
                format!("{orders} drift, too faintly to tell a slower term; {}", further())
            }),
        }
    }

    /// Why orders that agree with the claim still do not show it.
    fn doubt_of_agreement(&self, series: &Series, fit_last: usize, fitted: f64) -> Option<String> {
        let (earlier, last) = series.points.split_at(series.points.len().saturating_sub(fit_last));
        let last = last[last.len() - 1][1];
        let least = earlier.iter().min_by(|a, b| a[1].total_cmp(&b[1]));
        let band = self.check.rule.band(self.last_point(), 0).times(series.sense());
        if let Some(&[x, least]) = least.filter(|least| band.low > 0.0 && least[1] < last) {
            return Some(format!(
                "but the value has grown, from {} at {} to {}; find out why, or leave that point out",
                show(least),
                self.axis().place(x, self.last_point()),
                show(last),
            ));
        }
        // The fit spans two strides, which halves the error of one order.
        let (error, draws) = (self.samples.sampling_error / 2.0, self.samples.draws);
        let tolerance = (band.high - band.low) / 2.0;
        (error > tolerance && fitted.is_finite()).then(|| {
            let needed = (draws as f64 * (2.0 * error / tolerance).powi(2)).ceil();
            format!("the draws give it only to ±{error:.2}; write `cases: {needed}`")
        })
    }

    /// The trend of `values`, and the power that fits their end. Only the first are `exact`; the
    /// bounds that follow can bear growth out, and nothing else.
    fn trend(&self, side: Bounded, values: &[f64], exact: usize) -> (Trend, f64) {
        if exact == values.len() && tail(values, FEWEST).iter().all(|&value| value == 0.0) {
            return (Trend::Recedes, 0.0);
        }
        let resolved = self.samples.series(exact, |value| milder(value, side).abs());
        if exact < 2 || !resolved.points.iter().all(|point| point[1].is_normal()) {
            return (Trend::Unclear, 0.0);
        }
        let last = values[exact - 1];
        let worsening =
            |from: f64, to: f64| if side == Bounded::Below { from / to } else { to / from };
        let goes_on_by = |factor: f64| {
            last > 0.0 && values[exact..].iter().all(|&bound| worsening(last, bound) >= factor)
        };
        let ends_steeply = exact < values.len() && worsening(values[exact - 2], last) >= STEEP;
        let power = resolved.power(FEWEST).slope;
        match (exact >= FEWEST).then(|| bounded::assess(&resolved, side)) {
            Some(law @ (Trend::Power | Trend::Logarithm)) if goes_on_by(1.0) => (law, power),
            _ if ends_steeply && goes_on_by(STEEP) => (Trend::Power, resolved.power(2).slope),
            // A search stops at the edge of what is resolved, which flattens the step that ends there.
            _ if ends_steeply && goes_on_by(1.0) && exact > FEWEST => {
                self.trend(side, values, exact - 1)
            }
            None | Some(Trend::Power | Trend::Logarithm) => (Trend::Unclear, power),
            Some(trend) => (trend, power),
        }
    }

    fn bounded(&self, side: Bounded) -> Assessment {
        let (samples, axis, unit) = (&self.samples.all, self.axis(), self.check.unit());
        let (symbol, is_below) = (axis.symbol(), side == Bounded::Below);
        if let Some(finding) = not_above_zero(self.check, samples, &axis) {
            return Assessment { finding, ..Assessment::default() };
        }
        let whole = self.samples.series(samples.len(), |value| milder(value, side).abs());
        if samples.len() < FEWEST || whole.halvings()[samples.len() - 1] < LEAST_SPAN {
            let advice = self.go_on(2.0);
            return open(format!(
                "a trend needs three points over which {symbol} changes threefold; {advice}"
            ));
        }
        let values: Vec<f64> = samples.iter().map(|at| milder(at.value, side)).collect();
        let (first, last) = (values[0], values[values.len() - 1]);
        let exact = samples.iter().take_while(|at| at.value.single().is_some()).count();
        let (trend, power) = self.trend(side, &values, exact);
        let (verb, inverse) = if is_below { ("falls", "the inverse of ") } else { ("grows", "") };
        let course = format!("from {}{unit} to {}{unit}", show(first), show(last));
        let further = || self.go_on(2.0 * whole.stride());
        let undecided =
            |why: String| (Status::Inconclusive, format!("{course}; {why}"), course.clone());
        let refuted = |law: String| (Status::Refuted, format!("{law} ({course})"), law);
        let (status, measured, law) = match trend {
            Trend::Power => refuted(format!("{verb} like {symbol}^{power:.2}")),
            Trend::Logarithm => refuted(format!("{verb} like {inverse}a logarithm")),
            _ if exact < samples.len() => {
                let point = &self.points[samples[exact].index];
                undecided(format!(
                    "the value at {} is beyond what can be resolved{}; stop the series earlier",
                    axis.place(samples[exact].x, point),
                    value::limit(self.check, point),
                ))
            }
            Trend::Recedes | Trend::LevelsOff | Trend::Wobbles { .. } => {
                let way = if whole.sense() > 0.0 { "falls" } else { "grows" };
                let (range, how, law) = in_words(&values, trend, side, unit);
                (Status::Holds, format!("{range} ({how} as {symbol} {way})"), law)
            }
            Trend::Drifts => undecided(format!(
                "its steps do not fade as those towards a limit do; {}",
                further()
            )),
            _ => undecided(format!(
                "these points show neither a limit nor that there is none; {}{}",
                further(),
                self.context.against_noise()
            )),
        };
        // The order at which the values move away from the danger.
        let retreat = power * whole.sense() * if is_below { -1.0 } else { 1.0 };
        let margin = if retreat.is_finite() { margin(retreat) } else { 0.0 };
        let is_creeping = status == Status::Holds && trend == Trend::Wobbles { is_creeping: true };
        Assessment {
            finding: Finding { status, margin, measured, law, ..Finding::default() },
            pace: match side {
                _ if status == Status::Holds || retreat >= 0.0 => Pace::AsClaimed,
                Bounded::Above => Pace::Slower,
                Bounded::Below => Pace::Faster,
            },
            is_slowing: is_slowing(&whole),
            is_only_unsettled: status == Status::Inconclusive
                && exact == samples.len()
                && retreat > -order::FAR_OFF
                && !keeps_slowing(&whole),
            warning: is_creeping.then(|| {
                format!("the value still {verb} a little, within its noise; {}", further())
            }),
        }
    }
}

fn is_slowing(series: &Series) -> bool {
    series.steps_of_orders().last() < -series.rounding
}

/// Whether the last two steps between orders, or the only one, lead towards a slower term.
fn keeps_slowing(series: &Series) -> bool {
    series.steps_of_orders().sizes.iter().take(2).all(|&step| step < 0.0)
}

/// The room that an order has within its band, squeezed into (−1, 1).
fn margin(room: f64) -> f64 {
    room / (1.0 + room.abs())
}

fn open(measured: String) -> Assessment {
    let finding = Finding { status: Status::Inconclusive, measured, ..Finding::default() };
    Assessment { finding, ..Assessment::default() }
}

/// Under `bounded: below`, the refutation by a value of 0 or less.
pub(super) fn not_above_zero(check: &Check, samples: &[Sample], axis: &Axis) -> Option<Finding> {
    let is_below = matches!(check.rule, Rule::Bounded(Bounded::Below));
    let sample = samples.iter().find(|at| is_below && at.value.high <= 0.0)?;
    let value = format!("{}{}", show(sample.value.high), check.unit());
    Some(Finding {
        status: Status::Refuted,
        margin: -1.0,
        measured: format!("{value} at {} = {}; it is not above 0", axis.symbol(), show(sample.x)),
        law: format!("falls to {value}"),
        point: sample.index,
    })
}

/// The range of a bounded series, how it goes, and its constant.
fn in_words(
    values: &[f64],
    trend: Trend,
    side: Bounded,
    unit: &str,
) -> (String, &'static str, String) {
    let extreme = |pick: fn(f64, f64) -> f64| {
        format!("{}{unit}", show(values.iter().copied().fold(values[0], pick)))
    };
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    let law = match side {
        Bounded::Below => format!("at least {least}"),
        Bounded::Above => format!("at most {most}"),
    };
    let how = match (trend, side) {
        _ if least == most => return (least, "constant", law),
        (Trend::Recedes, Bounded::Below) => "rising",
        (Trend::Recedes, Bounded::Above) => "falling",
        (Trend::LevelsOff, _) => "levelling off",
        _ => "with no trend",
    };
    (format!("{least} to {most}"), how, law)
}

/// The last orders between neighbours, as text.
pub(super) fn listed(series: &Series) -> String {
    let orders = series.orders();
    let shown: Vec<String> =
        tail(&orders, MOST_LISTED).iter().map(|order| format!("{order:.2}")).collect();
    let earlier = if orders.len() > shown.len() { "…, " } else { "" };
    format!("{earlier}{}", shown.join(", "))
}
