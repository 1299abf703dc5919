//! The models that a series is held against.
//!
//! With t the number of halvings of the abscissa, they are:
//!
//! - a power: log₂ y is linear in t, and what is left over is noise ([`Series::power`]);
//! - a limit that is approached, or a power with a faster term: the steps of y, or of the orders
//!   between neighbours, shrink geometrically ([`Steps::is_fading`]);
//! - a logarithm, or a power with a slower term: those steps do not shrink.

/// Steps fade if each is at most this share of the one before. A term in √h gives 0.71.
pub(super) const FADING: f64 = 0.8;

/// Steps that just fade add up to this many times the last: 0.8 + 0.8² + … = 4.
pub(super) const STEPS_TO_COME: f64 = 4.0;

/// A fit rules out what lies further than this many standard errors from it. That is Student's t
/// at 95 %, on one side, for a line through four points.
pub(super) const STANDARD_ERRORS: f64 = 3.0;

/// Values above 0 against their abscissa, with the limit last.
#[derive(Clone)]
pub(super) struct Series {
    pub points: Vec<[f64; 2]>,
    /// The most by which the values' digits move one of the last orders.
    pub rounding: f64,
    /// The standard error of such an order, from the scatter of the draws; 0 for one placement.
    pub sampling_error: f64,
}

/// A least-squares line.
#[derive(Clone, Copy)]
pub(super) struct Fit {
    pub slope: f64,
    /// The standard error of the slope; 0 for two points.
    pub error: f64,
}

/// The last steps of a sequence, the latest first. Each is the change over one stride of the
/// series, or over one halving where the strides are shorter.
pub(super) struct Steps {
    pub sizes: Vec<f64>,
    /// Each step over the one before it.
    pub ratios: Vec<f64>,
}

impl Series {
    /// A change in an order that the digits, or the luck of the draws, can explain.
    pub fn noise(&self) -> f64 {
        self.rounding.max(2.0 * self.sampling_error)
    }

    /// 1 if the abscissa falls towards the limit, and −1 if it grows. An order times this is
    /// positive where the values fall, and of two terms the one with the lower product wins.
    pub fn sense(&self) -> f64 {
        (self.points[0][0] - self.points[1][0]).signum()
    }

    /// The number of halvings from the first point to each.
    pub fn halvings(&self) -> Vec<f64> {
        self.points.iter().map(|point| (point[0] / self.points[0][0]).log2().abs()).collect()
    }

    /// The halvings that one of [`Steps`] spans.
    pub fn stride(&self) -> f64 {
        let halvings = self.halvings();
        (halvings[halvings.len() - 1] - halvings[halvings.len() - 2]).max(1.0)
    }

    /// [`Self::noise`] as it shows in [`Self::steps_of_orders`], which a short stride magnifies.
    pub fn noise_of_steps(&self) -> f64 {
        let [before, last] = [2, 1].map(|back| self.points[self.points.len() - back][0]);
        self.noise() / (last / before).log2().abs().min(1.0)
    }

    /// The last point, and those before it that lie about a halving apart, or as far as leaves four.
    /// Steps over short strides are mostly noise.
    pub fn thinned(&self) -> Self {
        let apart = |least: f64| {
            let mut kept: Vec<[f64; 2]> = self.points.iter().rev().copied().collect();
            kept.dedup_by(|point, later| (point[0] / later[0]).log2().abs() < least);
            kept.reverse();
            (kept.len() >= 4).then_some(kept)
        };
        let points = [0.75, 0.5, 0.25].into_iter().find_map(apart);
        Self { points: points.unwrap_or_else(|| self.points.clone()), ..*self }
    }

    /// The abscissa that lies `halvings` beyond the last.
    pub fn beyond(&self, halvings: f64) -> f64 {
        self.points[self.points.len() - 1][0] * (-self.sense() * halvings).exp2()
    }

    /// The power that fits the last `count` points best.
    pub fn power(&self, count: usize) -> Fit {
        fit(tail(&self.points, count))
    }

    /// The orders between neighbours.
    pub fn orders(&self) -> Vec<f64> {
        self.points.windows(2).map(slope).collect()
    }

    /// The steps from each order to the next, times [`Self::sense`].
    pub fn steps_of_orders(&self) -> Steps {
        let middles: Vec<f64> =
            self.halvings().windows(2).map(|pair| pair[0].midpoint(pair[1])).collect();
        let orders: Vec<f64> = self.orders().iter().map(|order| self.sense() * order).collect();
        Steps::of(&middles, &orders)
    }

    /// The steps from each `f`(value) to the next.
    pub fn steps_of(&self, f: fn(f64) -> f64) -> Steps {
        let values: Vec<f64> = self.points.iter().map(|point| f(point[1])).collect();
        Steps::of(&self.halvings(), &values)
    }
}

impl Steps {
    /// The last three steps of `values`, which stand at `halvings`.
    fn of(halvings: &[f64], values: &[f64]) -> Self {
        let gaps: Vec<f64> = halvings.windows(2).rev().map(|pair| pair[1] - pair[0]).collect();
        let changes = values.windows(2).rev().map(|pair| pair[1] - pair[0]);
        let stride = gaps[0].max(1.0);
        let sizes: Vec<f64> =
            changes.zip(&gaps).take(3).map(|(change, gap)| change / gap * stride).collect();
        let ratio = |(pair, gaps): (&[f64], &[f64])| {
            let (ratio, apart) = (pair[0] / pair[1], gaps[0].midpoint(gaps[1]).min(1.0));
            ratio.abs().powf(1.0 / apart).copysign(ratio)
        };
        let ratios = sizes.windows(2).zip(gaps.windows(2)).map(ratio).collect();
        Self { sizes, ratios }
    }

    pub fn last(&self) -> f64 {
        self.sizes[0]
    }

    /// Whether the last step goes the way of the one before, and is clearly shorter.
    pub fn is_fading(&self) -> bool {
        self.ratios.first().is_some_and(|ratio| (0.0..=FADING).contains(ratio))
    }

    /// The sum of all further steps, if they go on fading as the last did.
    pub fn remainder(&self) -> f64 {
        self.last() * self.ratios[0] / (1.0 - self.ratios[0])
    }
}

/// The sum of `count` further steps that double each time, as those of a term one order slower do.
pub(super) fn doubling(step: f64, count: i32) -> f64 {
    step * (2_f64.powi(count + 1) - 2.0)
}

/// The standard deviation, taken from medians, so that a few values far off do not inflate it.
pub(crate) fn spread(values: &[f64]) -> f64 {
    /// For normal noise, the standard deviation over the median absolute deviation.
    const NORMAL: f64 = 1.4826;
    let median = |mut values: Vec<f64>| {
        values.sort_by(f64::total_cmp);
        values.get(values.len() / 2).copied().unwrap_or(0.0)
    };
    let middle = median(values.to_vec());
    NORMAL * median(values.iter().map(|value| (value - middle).abs()).collect())
}

pub(super) fn tail<T>(items: &[T], count: usize) -> &[T] {
    &items[items.len().saturating_sub(count)..]
}

/// The least-squares slope of ln y against ln x.
pub(crate) fn slope(points: &[[f64; 2]]) -> f64 {
    fit(points).slope
}

fn fit(points: &[[f64; 2]]) -> Fit {
    let count = points.len() as f64;
    let logs = || points.iter().map(|point| point.map(f64::ln));
    let mean = [0, 1].map(|c| logs().map(|log| log[c]).sum::<f64>() / count);
    let moment =
        |a: usize, b: usize| logs().map(|log| (log[a] - mean[a]) * (log[b] - mean[b])).sum::<f64>();
    let slope = moment(0, 1) / moment(0, 0);
    let residual = (moment(1, 1) - slope * moment(0, 1)).max(0.0);
    let variance = if points.len() > 2 { residual / (count - 2.0) } else { 0.0 };
    Fit { slope, error: (variance / moment(0, 0)).sqrt() }
}
