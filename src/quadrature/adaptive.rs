//! Integrals over a simplex that are checked by a second rule, and refined until the two agree.

use nalgebra::Vector3;

use super::{Barycentric, CORNERS, Rule, closed_rule, graded_rule, rule};
use crate::geometry::weighted_sum;

/// In a part that is narrower than this share of the region, points can no longer be told apart.
const NARROWEST: f64 = 1e-9;
/// An integrand on which rules of a higher degree still differ by so many tolerances is not smooth.
const SMOOTH: f64 = 1e3;
/// The thinnest layer of a graded rule, as a share of the coordinates: three digits above rounding.
const THINNEST_LAYER: f64 = 1e3 * f64::EPSILON;

/// A simplex to integrate over.
pub(crate) struct Region {
    pub dimension: usize,
    pub corners: [Vector3<f64>; 4],
    /// The corners towards which the integrand may be singular.
    pub singular: [bool; 4],
    /// The degree of the first rules.
    pub degree: usize,
    /// The points after which it is refined no further.
    pub most_points: usize,
}

/// Several integrals at once.
pub(crate) trait Integrand {
    /// The sums over `rule`, whose weights are shares of the region.
    fn sums(&mut self, rule: &Rule) -> Vec<f64>;

    /// How far two results for one part differ, in units of what the whole region may be off by.
    /// `whole` is the best result so far for the whole region. NaN never passes.
    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64;
}

/// The integrals, and by how much each may still be off; that is empty where the rules agree.
pub(crate) struct Integral {
    pub sums: Vec<f64>,
    pub error_estimate: Vec<f64>,
}

struct Part {
    corners: [Barycentric; 4],
    singular: [bool; 4],
    share: f64,
    sums: Vec<f64>,
    check: Vec<f64>,
    discrepancy: f64,
    /// The points that it took.
    cost: usize,
}

impl Region {
    pub fn integrate(&self, integrand: &mut dyn Integrand) -> Integral {
        let first = self.part(CORNERS, self.singular, 1.0, None, integrand);
        if first.discrepancy <= 1.0 {
            return Integral { sums: first.sums, error_estimate: Vec::new() };
        }
        let (mut whole, mut cost) = (first.sums.clone(), first.cost);
        let mut parts = vec![first];
        while !(0.0..=1.0).contains(&parts.iter().map(|part| part.discrepancy).sum()) {
            let worst = (0..parts.len())
                .max_by(|&a, &b| parts[a].discrepancy.total_cmp(&parts[b].discrepancy));
            let worst = worst.unwrap_or(0);
            let is_spent = cost > self.most_points
                || parts[worst].share < NARROWEST.powi(self.dimension as i32);
            if is_spent || whole.iter().any(|sum| !sum.is_finite()) {
                let gap =
                    |k: usize| parts.iter().map(|part| (part.sums[k] - part.check[k]).abs()).sum();
                return Integral {
                    error_estimate: (0..whole.len()).map(gap).collect(),
                    sums: whole,
                };
            }
            let parent = parts.swap_remove(worst);
            parts.extend(
                self.halves(&parent, &whole, integrand)
                    .into_iter()
                    .inspect(|part| cost += part.cost),
            );
            let [left, right] = [1, 2].map(|back| &parts[parts.len() - back].sums);
            (0..whole.len()).for_each(|k| whole[k] += left[k] + right[k] - parent.sums[k]);
        }
        Integral { sums: whole, error_estimate: Vec::new() }
    }

    /// Bisects the longest edge.
    fn halves(&self, parent: &Part, whole: &[f64], integrand: &mut dyn Integrand) -> [Part; 2] {
        let position = parent.corners.map(|mu| weighted_sum(&mu, &self.corners));
        let size = |&(a, b): &(usize, usize)| (position[a] - position[b]).norm();
        let edges = (0..=self.dimension).flat_map(|a| (0..a).map(move |b| (a, b)));
        let (a, b) = edges.max_by(|e, f| size(e).total_cmp(&size(f))).unwrap_or((1, 0));
        [a, b].map(|moved| {
            let (mut corners, mut singular) = (parent.corners, parent.singular);
            corners[moved] = [0, 1, 2, 3].map(|k| (corners[a][k] + corners[b][k]) / 2.0);
            singular[moved] = singular[a] && singular[b];
            self.part(corners, singular, parent.share / 2.0, Some(whole), integrand)
        })
    }

    /// An open rule against a closed one; failing that, two rules graded towards the singular corners.
    fn part(
        &self,
        corners: [Barycentric; 4],
        singular: [bool; 4],
        share: f64,
        whole: Option<&[f64]>,
        integrand: &mut dyn Integrand,
    ) -> Part {
        let mut cost = 0;
        let mut compare = |rules: [&Rule; 2]| {
            cost += rules[0].len() + rules[1].len();
            let [sums, check] = rules.map(|rule| {
                if share == 1.0 {
                    return integrand.sums(rule);
                }
                let inside = |mu: Barycentric| {
                    [0, 1, 2, 3].map(|k| (0..4).map(|c| mu[c] * corners[c][k]).sum())
                };
                integrand.sums(
                    &rule
                        .iter()
                        .map(|&(mu, weight)| (inside(mu), share * weight))
                        .collect::<Vec<_>>(),
                )
            });
            let discrepancy = integrand.discrepancy(&sums, &check, whole.unwrap_or(&sums));
            let discrepancy = if discrepancy.is_nan() { f64::INFINITY } else { discrepancy };
            Part { corners, singular, share, sums, check, discrepancy, cost }
        };
        let (dimension, degree) = (self.dimension, self.degree);
        let plain = compare([rule(dimension, degree), closed_rule(dimension, degree)]);
        let (near, far): (Vec<usize>, Vec<usize>) = match plain.discrepancy > share {
            true => (0..=dimension).partition(|&k| singular[k]),
            false => return plain,
        };
        if near.is_empty() || far.is_empty() {
            return plain;
        }
        // A smooth integrand only needs a higher degree, which is far cheaper than grading.
        let higher = compare([rule(dimension, degree + 4), closed_rule(dimension, degree + 2)]);
        if higher.discrepancy <= share.max(plain.discrepancy / 2.0).min(SMOOTH) {
            return higher;
        }
        let graded =
            |extra: usize, layers: usize| graded_rule(&near, &far, degree.max(4) + extra, layers);
        // Round a point, the measure itself tames a singularity. No layer may be lost in rounding.
        let position = |k: usize| weighted_sum(&corners[k], &self.corners);
        let depth = far
            .iter()
            .map(|&k| (position(k) - position(near[0])).norm())
            .fold(f64::INFINITY, f64::min);
        let resolved = (depth / (THINNEST_LAYER * position(near[0]).norm())).log(4.0) as usize;
        let layers = resolved.clamp(6, if near.len() < dimension { 9 } else { 18 });
        let graded = compare([&graded(2, layers), &graded(0, 2 * layers / 3)]);
        if graded.discrepancy < higher.discrepancy { graded } else { Part { cost, ..higher } }
    }
}
