//! Quadrature rules on segments and triangles.

use std::f64::consts::PI;
use std::sync::OnceLock;

/// Barycentric points, with weights that add up to 1.
pub(crate) type Rule = [([f64; 3], f64)];

const MAX_DEGREE: usize = 40;

/// A rule with interior points, exact to `degree` on a simplex of `dimension` 0, 1 or 2.
pub(crate) fn rule(dimension: usize, degree: usize) -> &'static Rule {
    type Slot = OnceLock<Box<Rule>>;
    static RULES: [[Slot; MAX_DEGREE + 1]; 3] =
        [const { [const { OnceLock::new() }; MAX_DEGREE + 1] }; 3];
    let degree = degree.min(MAX_DEGREE);
    RULES[dimension][degree].get_or_init(|| match dimension {
        0 => [([1.0, 0.0, 0.0], 1.0)].into(),
        1 => gauss(degree / 2 + 1).map(|(t, weight)| ([1.0 - t, t, 0.0], weight)).collect(),
        _ => triangle(degree),
    })
}

fn triangle(degree: usize) -> Box<Rule> {
    if degree <= 2 {
        let point = |k| [0, 1, 2].map(|c| if c == k { 2.0 / 3.0 } else { 1.0 / 6.0 });
        return (0..3).map(|k| (point(k), 1.0 / 3.0)).collect();
    }
    // The square collapsed onto the triangle; its Jacobian 2(1 − s) adds one to the degree in s.
    gauss(degree.div_ceil(2) + 1)
        .flat_map(|(s, outer)| {
            gauss(degree / 2 + 1).map(move |(t, inner)| {
                ([s, (1.0 - s) * t, (1.0 - s) * (1.0 - t)], 2.0 * (1.0 - s) * outer * inner)
            })
        })
        .collect()
}

/// Gauss-Legendre points and weights on [0, 1], by Newton's method on the Legendre polynomial.
fn gauss(points: usize) -> impl Iterator<Item = (f64, f64)> {
    let n = points as f64;
    (0..points).map(move |k| {
        let mut x = (PI * (k as f64 + 0.75) / (n + 0.5)).cos();
        let mut slope = 1.0;
        for _ in 0..8 {
            let (below, value) = (1..points).fold((1.0, x), |(below, value), j| {
                let j = j as f64;
                (value, ((2.0 * j + 1.0) * x * value - j * below) / (j + 1.0))
            });
            slope = n * (x * value - below) / (x * x - 1.0);
            x -= value / slope;
        }
        ((1.0 - x) / 2.0, 1.0 / ((1.0 - x * x) * slope * slope))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_barycentric_monomials_exactly() {
        let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
        for dimension in [1, 2] {
            for degree in 0..=14 {
                for i in 0..=degree {
                    let j = degree - i;
                    let exact = factorial(dimension) * factorial(i) * factorial(j)
                        / factorial(degree + dimension);
                    let terms = rule(dimension, degree).iter();
                    let sum: f64 =
                        terms.map(|(l, w)| w * l[0].powi(i as i32) * l[1].powi(j as i32)).sum();
                    assert!((sum / exact - 1.0).abs() < 1e-12, "{dimension} {i} {j}");
                }
            }
        }
    }
}
