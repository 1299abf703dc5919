//! Integrals over a simplex that are checked by a second rule, and refined until the two agree.

use nalgebra::{Matrix4, Vector3, Vector4};

use super::{Barycentric, CORNERS, GRADING, Rule, closed_rule, exact_rule, graded_rule, rule};
use crate::geometry::weighted_sum;

/// In a part that is narrower than this share of the region, points can no longer be told apart.
const NARROWEST: f64 = 1e-9;
/// An integrand on which rules of a higher degree still differ by so many tolerances is not smooth.
const SMOOTH: f64 = 1e3;
/// The thinnest layer of a graded rule, as a share of the coordinates: three digits above rounding.
const THINNEST_LAYER: f64 = 1e3 * f64::EPSILON;

/// The layers of a graded rule. The last of the most is 1e-10 of the region, where an inverse root has left
/// 1e-5 of its integral. Round a point or an edge the measure shrinks with the square, so half as many do.
const MOST_LAYERS: usize = 18;
const MOST_LAYERS_AT_A_POINT: usize = MOST_LAYERS / 2;
/// With fewer, the checking rule, which has two thirds as many, would hardly differ in its grading.
const FEWEST_LAYERS: usize = 6;

/// A simplex to integrate over.
pub(crate) struct Region {
    pub dimension: usize,
    pub corners: [Vector3<f64>; 4],
    /// The corners towards which the integrand may be singular.
    pub singular: [bool; 4],
    /// The degree of the first rules.
    pub degree: usize,
    /// Whether the first rule is a symmetric one of the next degree, where that has no more points.
    pub prefers_symmetry: bool,
    /// The points after which it is refined no further.
    pub most_points: usize,
}

/// Several integrals at once.
pub(crate) trait Integrand {
    /// The sums over `rule`, whose weights are shares of the region.
    fn sums(&mut self, rule: &Rule) -> Vec<f64>;

    /// The same for a rule that only checks another. It may leave out the integrals that
    /// [`Integrand::discrepancy`] does not read; their error estimates then mean nothing.
    fn checking_sums(&mut self, rule: &Rule) -> Vec<f64>;

    /// How far two results for one part differ, in units of what the whole region may be off by.
    /// `whole` is the best result so far for the whole region. NaN never passes.
    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64;
}

/// The integrals, and by how much each may still be off; that is empty where the rules agree.
pub(crate) struct Integral {
    pub sums: Vec<f64>,
    pub error_estimate: Vec<f64>,
}

impl Integral {
    pub fn add(&mut self, part: &Self) {
        self.error_estimate.resize(self.error_estimate.len().max(part.error_estimate.len()), 0.0);
        self.sums.iter_mut().zip(&part.sums).for_each(|(sum, own)| *sum += own);
        self.error_estimate.iter_mut().zip(&part.error_estimate).for_each(|(sum, own)| *sum += own);
    }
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
            let (sums, check) = if share == 1.0 {
                (integrand.sums(rules[0]), integrand.checking_sums(rules[1]))
            } else {
                let [first, second] = rules.map(|rule| on_part(rule, &corners, share));
                (integrand.sums(&first), integrand.checking_sums(&second))
            };
            let discrepancy = integrand.discrepancy(&sums, &check, whole.unwrap_or(&sums));
            let discrepancy = if discrepancy.is_nan() { f64::INFINITY } else { discrepancy };
            Part { corners, singular, share, sums, check, discrepancy, cost }
        };
        let (dimension, degree) = (self.dimension, self.degree);
        let (product, symmetric) = (rule(dimension, degree), exact_rule(dimension, degree + 1));
        let is_symmetric = self.prefers_symmetry && symmetric.len() <= product.len();
        let plain = compare([
            if is_symmetric { symmetric } else { product },
            closed_rule(dimension, degree),
        ]);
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
        // No layer may be lost in rounding.
        let position = |k: usize| weighted_sum(&corners[k], &self.corners);
        let depth = far
            .iter()
            .map(|&k| (position(k) - position(near[0])).norm())
            .fold(f64::INFINITY, f64::min);
        let layers = (depth / (THINNEST_LAYER * position(near[0]).norm())).log(GRADING) as usize;
        let most = if near.len() < dimension { MOST_LAYERS_AT_A_POINT } else { MOST_LAYERS };
        let layers = layers.clamp(FEWEST_LAYERS, most);
        let graded = compare([&graded(2, layers), &graded(0, 2 * layers / 3)]);
        if graded.discrepancy < higher.discrepancy { graded } else { Part { cost, ..higher } }
    }
}

/// `rule` on the part with these `corners`, which is a `share` of the region.
pub(crate) fn on_part(
    rule: &Rule,
    corners: &[Barycentric; 4],
    share: f64,
) -> Vec<(Barycentric, f64)> {
    let corners = Matrix4::from(*corners);
    rule.iter()
        .map(|&(mu, weight)| ((corners * Vector4::from(mu)).into(), share * weight))
        .collect()
}
