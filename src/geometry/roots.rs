//! Where Γ meets a segment.

use super::{Interface, Point, step, sub};

/// Where Γ crosses the edge between two points with φ of strictly opposite signs.
///
/// Returns the fractions (t, 1 − t) of the edge from the first and from the second end. The smaller
/// is found directly, so both keep their relative accuracy. Swapping the ends swaps them exactly.
pub(crate) fn crossing(interface: &Interface, a: (Point, f64), b: (Point, f64)) -> (f64, f64) {
    if a.1 > 0.0 {
        let (s, t) = crossing(interface, b, a);
        return (t, s);
    }
    if interface.is_flat() {
        return (a.1 / (a.1 - b.1), b.1 / (b.1 - a.1));
    }
    let middle = interface.phi(step(a.0, 0.5, sub(b.0, a.0)));
    let from = |near: (Point, f64), far: Point| {
        let edge = sub(far, near.0);
        let along = |t: f64| interface.phi(step(near.0, t, edge));
        // Within rounding distance of the node, φ is noise; its slope still places the root.
        let first_order = 1e-6 * near.1 / (near.1 - along(1e-6));
        let noise = 2.0 * f64::EPSILON * interface.steepness(near.0);
        if first_order > 0.0 && first_order < 1e-8 && along(first_order).abs() <= noise {
            return first_order;
        }
        root(along, (0.0, near.1), (0.5, middle)).max(f64::EPSILON)
    };
    if middle >= 0.0 {
        let t = from(a, b.0);
        (t, 1.0 - t)
    } else {
        let s = from(b, a.0);
        (1.0 - s, s)
    }
}

/// A root of `f` between two (argument, value) pairs of opposite sign, by the Illinois method.
pub(crate) fn root(f: impl Fn(f64) -> f64, mut old: (f64, f64), mut new: (f64, f64)) -> f64 {
    for _ in 0..200 {
        let t = (old.0 * new.1 - new.0 * old.1) / (new.1 - old.1);
        if !(t > old.0.min(new.0) && t < old.0.max(new.0)) {
            break;
        }
        let value = f(t);
        if value == 0.0 || (t - new.0).abs() <= 1e-15 * t.abs() {
            return t;
        }
        old = if (value < 0.0) == (new.1 < 0.0) { (old.0, old.1 / 2.0) } else { new };
        new = (t, value);
    }
    if old.1.abs() < new.1.abs() { old.0 } else { new.0 }
}

/// The least value of `f` on [0, 1], from a coarse scan refined around its best point.
pub(crate) fn least(f: impl Fn(f64) -> f64) -> f64 {
    let better = |best: (f64, f64), t: f64| {
        let value = f(t);
        if value < best.1 { (t, value) } else { best }
    };
    let mut best = (0..=4).map(|k| f64::from(k) / 4.0).fold((0.0, f64::INFINITY), better);
    let mut width = 0.125;
    while width > 1e-8 {
        best = [best.0 - width, best.0 + width]
            .map(|t| t.clamp(0.0, 1.0))
            .into_iter()
            .fold(best, better);
        width /= 2.0;
    }
    best.1
}
