//! Where a function of one variable vanishes or is least.

/// The fraction of an edge over which the slope of φ at a node is taken: far above rounding, and
/// short enough for curvature not to show.
const SLOPE_STEP: f64 = 1e-6;
/// Within this fraction of an edge, about √ε, the second-order term of φ is below rounding.
const FIRST_ORDER_REACH: f64 = 1e-8;
/// An iteration has converged when its bracket is this share of the root: a few roundings.
const CONVERGED: f64 = 1e-15;
/// A simple root takes about six steps. This is for multiple roots and jumps.
const MOST_STEPS: usize = 400;
/// After so many steps that each fail to cut the value by this factor, as on a steep or flat φ, one bisects.
const PATIENCE: usize = 3;
const LEAST_GAIN: f64 = 8.0;
/// A root stays this fraction of an edge from the node, so that no piece has a measure of 0.
const LEAST_FRACTION: f64 = f64::EPSILON;
/// About √ε/2. Nearer than this to a smooth minimum, values differ by rounding only.
const WIDTH_OF_MINIMUM: f64 = 7.5e-9;

/// Where φ vanishes between two ends at which it is `negative` and `positive`.
///
/// `along(end, t)` is φ at the fraction t of the way from end 0, the negative one, or from end 1.
/// `noise(end)` is the rounding in φ there. Returns the fractions from both ends. The smaller is
/// found directly, so both keep their relative accuracy.
pub(crate) fn crossing(
    [negative, positive]: [f64; 2],
    along: impl Fn(usize, f64) -> f64,
    noise: impl Fn(usize) -> f64,
) -> [f64; 2] {
    let middle = along(0, 0.5);
    let from = |end: usize, phi: f64| {
        // Within rounding distance of the node, φ is noise; its slope still places the root.
        let first_order = SLOPE_STEP * phi / (phi - along(end, SLOPE_STEP));
        if first_order > 0.0
            && first_order < FIRST_ORDER_REACH
            && along(end, first_order).abs() <= noise(end)
        {
            return first_order;
        }
        root(|t| along(end, t), (0.0, phi), (0.5, middle)).max(LEAST_FRACTION)
    };
    if middle >= 0.0 {
        let t = from(0, negative);
        [t, 1.0 - t]
    } else {
        let s = from(1, positive);
        [1.0 - s, s]
    }
}

/// The root of `f` nearest to 0, where it is `at_zero`, sought in doubling steps from `first` up
/// to `reach` on either side.
pub(crate) fn nearest(f: impl Fn(f64) -> f64, at_zero: f64, first: f64, reach: f64) -> Option<f64> {
    let beyond = std::iter::successors(Some(first), |step| Some(2.0 * step))
        .take_while(|&step| step < reach)
        .flat_map(|step| [step, -step])
        .map(|s| (s, f(s)))
        .find(|&(_, value)| value * at_zero.signum() <= 0.0)?;
    Some(root(f, (0.0, at_zero), beyond))
}

/// A root of `f` between two (argument, value) pairs of opposite sign, by regula falsi with bisection
/// as its safeguard.
pub(crate) fn root(f: impl Fn(f64) -> f64, mut old: (f64, f64), mut new: (f64, f64)) -> f64 {
    let mut slow_steps = 0;
    for _ in 0..MOST_STEPS {
        // A point stays a few roundings from both ends, so the bracket closes once an end is the root.
        let [low, high] = [old.0.min(new.0), old.0.max(new.0)];
        let [low, high] = [low + CONVERGED * low.abs(), high - CONVERGED * high.abs()];
        if new.1 == 0.0 || low >= high {
            break;
        }
        let secant = (old.0 * new.1 - new.0 * old.1) / (new.1 - old.1);
        let is_stuck = slow_steps >= PATIENCE || !secant.is_finite();
        let t = if is_stuck { low.midpoint(high) } else { secant.clamp(low, high) };
        let value = f(t);
        let is_slow = !is_stuck && value.abs() > new.1.abs() / LEAST_GAIN;
        slow_steps = if is_slow { slow_steps + 1 } else { 0 };
        // An end that stays is damped by Anderson and Björck's factor, or by Illinois's ½ if that is milder.
        let damped = old.1 * (1.0 - value / new.1).max(0.5);
        old = if (value < 0.0) == (new.1 < 0.0) { (old.0, damped) } else { new };
        new = (t, value);
    }
    new.0
}

/// Where on [0, 1] `f` is least, and its value there, from a coarse scan refined around its best point.
pub(crate) fn least(f: impl Fn(f64) -> f64) -> (f64, f64) {
    let better = |best: (f64, f64), t: f64| {
        let value = f(t);
        if value < best.1 { (t, value) } else { best }
    };
    let mut best = (0..=4).map(|k| f64::from(k) / 4.0).fold((0.0, f64::INFINITY), better);
    let mut width = 0.125;
    while width > WIDTH_OF_MINIMUM {
        best = [best.0 - width, best.0 + width]
            .map(|t| t.clamp(0.0, 1.0))
            .into_iter()
            .fold(best, better);
        width /= 2.0;
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn roots_are_found_to_rounding_however_steep_or_flat() {
        let shapes: [fn(f64) -> f64; 6] = [
            |s| s,
            |s| s + s.abs() / 2.0 + s * s,
            |s| (600.0 * s).exp_m1(),
            |s| -(-600.0 * s).exp_m1(),
            |s| s.powi(9),
            f64::signum,
        ];
        for (shape, g) in shapes.into_iter().enumerate() {
            for exact in [1e-3, 0.2732, 0.496, 0.5, 0.64, 0.9999] {
                let along = |end: usize, t: f64| g(if end == 0 { t } else { 1.0 - t } - exact);
                let [t, _] = crossing([along(0, 0.0), along(1, 0.0)], along, |_| 0.0);
                assert!((t - exact).abs() < 1e-14, "shape {shape}: {t} for {exact}");
            }
        }
    }
}
