//! Quadrature rules on simplices and boxes. Points are barycentric, and weights add up to 1.

pub(crate) mod adaptive;
mod line;
mod symmetric;

use std::sync::OnceLock;

use line::{gauss, lobatto};

/// Barycentric coordinates in a simplex; those beyond its corners are 0.
pub(crate) type Barycentric = [f64; 4];
pub(crate) type Rule = [(Barycentric, f64)];

pub(crate) const CORNERS: [Barycentric; 4] =
    [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

const MAX_DEGREE: usize = 48;

/// The ratio of one layer of a graded rule to the next.
const GRADING: f64 = 4.0;

type Shelf = [[OnceLock<Box<Rule>>; MAX_DEGREE + 1]; 4];

const fn shelf() -> Shelf {
    [const { [const { OnceLock::new() }; MAX_DEGREE + 1] }; 4]
}

/// A rule with interior points, exact to `degree` on a simplex of `dimension` 0 to 3.
pub(crate) fn rule(dimension: usize, degree: usize) -> &'static Rule {
    static RULES: Shelf = shelf();
    let degree = degree.min(MAX_DEGREE);
    RULES[dimension][degree].get_or_init(|| {
        let (d, count) = (dimension as f64, dimension + 1);
        let orbit = |own: f64| {
            let point = move |k| {
                [0, 1, 2, 3]
                    .map(|c| if c == k { own } else { f64::from(c < count) * (1.0 - own) / d })
            };
            (0..count).map(point)
        };
        match (dimension, degree) {
            (0, _) => [(CORNERS[0], 1.0)].into(),
            (_, 0 | 1) => orbit(1.0 / (d + 1.0)).take(1).map(|point| (point, 1.0)).collect(),
            (2 | 3, 2) => {
                let own = (1.0 + d / (d + 2.0).sqrt()) / (d + 1.0);
                orbit(own).map(|point| (point, 1.0 / (d + 1.0))).collect()
            }
            _ => collapsed(dimension, &|power| gauss(degree / 2 + 1, power)),
        }
    })
}

/// The smallest rule we have that is exact to `degree`. It is for straight pieces: the map of a bent
/// one is smooth only in the collapsed coordinates of [`rule`].
pub(crate) fn exact_rule(dimension: usize, degree: usize) -> &'static Rule {
    static RULES: Shelf = shelf();
    let degree = degree.min(MAX_DEGREE);
    RULES[dimension][degree].get_or_init(|| {
        let product = rule(dimension, degree);
        let smaller = symmetric::rule(dimension, degree).filter(|own| own.len() < product.len());
        smaller.unwrap_or_else(|| product.into())
    })
}

/// A second rule of that degree, whose points reach to a hair from the boundary. It sees kinks and
/// layers that lie outside the points of [`rule`].
pub(crate) fn closed_rule(dimension: usize, degree: usize) -> &'static Rule {
    static RULES: Shelf = shelf();
    let degree = degree.min(MAX_DEGREE);
    RULES[dimension][degree]
        .get_or_init(|| collapsed(dimension, &|power| lobatto(degree / 2 + 2, power)))
}

/// The product of `line(power)`, rules on [0, 1] for the weight (1 − t)^power.
fn collapsed(dimension: usize, line: &dyn Fn(usize) -> Vec<(f64, f64)>) -> Box<Rule> {
    (1..=dimension).fold([(CORNERS[0], 1.0)].into(), |base: Box<Rule>, apex| {
        let lifted = |&(t, outer): &(f64, f64)| {
            base.iter().map(move |&(mu, inner)| {
                let mut point = mu.map(|mu| (1.0 - t) * mu);
                point[apex] = t;
                (point, outer * inner)
            })
        };
        line(apex - 1).iter().flat_map(lifted).collect()
    })
}

/// A tensor rule on the unit box, exact to `degree` in each coordinate; closed or not.
pub(crate) fn box_rule(dimension: usize, degree: usize, is_closed: bool) -> &'static Rule {
    static RULES: [Shelf; 2] = [const { shelf() }; 2];
    let degree = degree.min(MAX_DEGREE);
    RULES[usize::from(is_closed)][dimension][degree].get_or_init(|| {
        let line = if is_closed { lobatto(degree / 2 + 2, 0) } else { gauss(degree / 2 + 1, 0) };
        (0..dimension).fold([([0.0; 4], 1.0)].into(), |base: Box<Rule>, axis| {
            let extended = |&(t, outer): &(f64, f64)| {
                base.iter().map(move |&(mut point, inner)| {
                    point[axis] = t;
                    (point, outer * inner)
                })
            };
            line.iter().flat_map(extended).collect()
        })
    })
}

/// A rule on the simplex that joins the corners `near` to the corners `far`, in `layers` that each
/// lie [`GRADING`] times closer to the former. It integrates powers of the distance from them.
pub(crate) fn graded_rule(
    near: &[usize],
    far: &[usize],
    degree: usize,
    layers: usize,
) -> Vec<(Barycentric, f64)> {
    let [along_near, along_far] = [near, far].map(|corners| rule(corners.len() - 1, degree));
    let radial = rule(1, degree + near.len() + far.len());
    let factorial = |n: usize| (1..=n).product::<usize>() as f64;
    let norm = factorial(near.len() + far.len() - 1)
        / (factorial(near.len() - 1) * factorial(far.len() - 1));
    let mut points = Vec::new();
    for layer in 0..layers {
        let outer = GRADING.powi(-(layer as i32));
        let inner = if layer + 1 == layers { 0.0 } else { outer / GRADING };
        for &([_, s, ..], weight) in radial {
            let t = inner + s * (outer - inner);
            let jacobian = (1.0 - t).powi(near.len() as i32 - 1) * t.powi(far.len() as i32 - 1);
            for (a, b) in along_near.iter().flat_map(|a| along_far.iter().map(move |b| (a, b))) {
                let mut point = [0.0; 4];
                near.iter().zip(a.0).for_each(|(&k, mu)| point[k] = (1.0 - t) * mu);
                far.iter().zip(b.0).for_each(|(&k, mu)| point[k] = t * mu);
                points.push((point, norm * jacobian * weight * (outer - inner) * a.1 * b.1));
            }
        }
    }
    points
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rules_integrate_barycentric_monomials_exactly() {
        let factorial = |n: usize| (1..=n).map(|k| k as f64).product::<f64>();
        for (dimension, degree) in (1..=3).flat_map(|d| (0..=14).map(move |degree| (d, degree))) {
            let graded = graded_rule(&[0], &[1, 2, 3][..dimension], degree, 3);
            let rules = [
                rule(dimension, degree),
                exact_rule(dimension, degree),
                closed_rule(dimension, degree),
                &graded,
            ];
            for (rule, i) in rules.into_iter().flat_map(|rule| (0..=degree).map(move |i| (rule, i)))
            {
                let j = degree - i;
                let exact = factorial(dimension) * factorial(i) * factorial(j)
                    / factorial(degree + dimension);
                let term = |(mu, weight): &(Barycentric, f64)| {
                    weight * mu[0].powi(i as i32) * mu[dimension].powi(j as i32)
                };
                let sum: f64 = rule.iter().map(term).sum();
                assert!((sum / exact - 1.0).abs() < 1e-11, "{dimension} {i} {j}: {sum} {exact}");
            }
        }
    }

    #[test]
    fn the_graded_rule_integrates_an_inverse_root() {
        // The mean of μ^−½ over a triangle is 2 B(½, 2) = 8/3.
        let sum: f64 =
            graded_rule(&[0, 1], &[2], 12, 24).iter().map(|(mu, w)| w / mu[2].sqrt()).sum();
        assert!((sum - 8.0 / 3.0).abs() < 1e-6, "{sum}");
    }
}
