//! Whether a series shows an order.

use crate::record::Status;

/// The closed interval that a check allows.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Band {
    pub low: f64,
    pub high: f64,
}

impl Band {
    pub fn is_valid(self) -> bool {
        self.low <= self.high && (self.low.is_finite() || self.high.is_finite())
    }

    pub fn contains(self, value: f64) -> bool {
        self.low <= value && value <= self.high
    }

    /// The relative distance to the nearer end, from −1 to 1; negative outside.
    pub fn margin(self, value: f64) -> f64 {
        let above = |a: f64, b: f64| match a - b {
            gap if gap.is_finite() => gap / (a.abs() + b.abs()).max(f64::MIN_POSITIVE),
            gap => {
                if gap < 0.0 {
                    -1.0
                } else {
                    1.0
                }
            }
        };
        above(value, self.low).min(above(self.high, value))
    }

    /// The value that is claimed: the middle, or the one finite end.
    pub fn claimed(self) -> f64 {
        match (self.low.is_finite(), self.high.is_finite()) {
            (true, true) => (self.low + self.high) / 2.0,
            (true, false) => self.low,
            _ => self.high,
        }
    }

    /// How far `value` lies above the band; negative below it, 0 within.
    fn excess(self, value: f64) -> f64 {
        (value - self.high).max(0.0) + (value - self.low).min(0.0)
    }
}

/// The least-squares slope of ln y against ln x.
pub(crate) fn slope(series: &[[f64; 2]]) -> f64 {
    let logs = || series.iter().map(|point| point.map(f64::ln));
    let mean = [0, 1].map(|c| logs().map(|log| log[c]).sum::<f64>() / series.len() as f64);
    let moment = |c: usize| logs().map(|log| (log[0] - mean[0]) * (log[c] - mean[c])).sum::<f64>();
    moment(1) / moment(0)
}

/// The status, margin and explanation for the order fitted on the last `fit_last` points.
///
/// The fit alone never decides: the orders between neighbouring points must agree with it.
pub(super) fn assess(series: &[[f64; 2]], fit_last: usize, band: Band) -> (Status, f64, String) {
    if series.len() < 3 {
        let reason = format!(
            "an order needs three usable points, and there are {}; add points to `vary`",
            series.len()
        );
        return (Status::Inconclusive, 0.0, reason);
    }
    let fitted = &series[series.len().saturating_sub(fit_last.max(2))..];
    let (fit, all): (f64, Vec<f64>) = (slope(fitted), series.windows(2).map(slope).collect());
    if !all.iter().all(|order| order.is_finite()) {
        return (Status::Error, -1.0, "the varied values must be distinct and above 0".into());
    }
    // Two orders are the least that can show whether they have settled.
    let recent = &all[all.len() - (fitted.len() - 1).max(2)..];
    let last = all[all.len() - 1];
    let extreme = |pick: fn(f64, f64) -> f64| recent.iter().copied().fold(last, pick);
    let (least, most) = (extreme(f64::min), extreme(f64::max));
    let width = if band.high.is_finite() { band.high - band.low } else { 0.2 };
    let is_settled = most - least <= width;
    let side = band.excess(fit).signum();
    let misses = |order: &f64| side * band.excess(*order) > 0.0;
    let overshoots = |order: &f64| side * band.excess(*order) < 0.0;

    let unsettled = "the orders between neighbours have not settled; add finer points";
    let doubt = if band.contains(fit) {
        let straddles = least < band.claimed() && band.claimed() < most;
        (!band.contains(last) || straddles && !is_settled).then_some(unsettled)
    } else if is_heading_for(band, &all) {
        Some("the orders between neighbours are heading for the claim; add finer points")
    } else if !recent.iter().all(misses)
        || !is_settled && band.high.is_finite() && all.iter().any(overshoots)
    {
        Some(unsettled)
    } else {
        None
    };
    let neighbours: Vec<String> = all.iter().map(|order| format!("{order:.2}")).collect();
    let measured = format!("order {fit:.3} ({} between neighbours)", neighbours.join(", "));
    let room = (fit - band.low).min(band.high - fit);
    let margin = room / (1.0 + room.abs());
    match doubt {
        Some(doubt) => (Status::Inconclusive, margin, format!("{measured}; {doubt}")),
        None if band.contains(fit) => (Status::Holds, margin, measured),
        None => (Status::Refuted, margin, measured),
    }
}

/// Whether the last (up to three) orders move towards the band, fast enough to reach it. Steps that
/// shrink by 0.8 each time add up to four times the last one.
fn is_heading_for(band: Band, orders: &[f64]) -> bool {
    let misses: Vec<f64> =
        orders.iter().rev().take(3).map(|&order| band.excess(order).abs()).collect();
    misses.windows(2).all(|pair| pair[0] < pair[1]) && misses[0] <= 4.0 * (misses[1] - misses[0])
}
