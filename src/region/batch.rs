//! The fast path for scalar hats: plain simplices in batches, with no table.
//!
//! Their gradients are constant, so all that an element needs of a and ∇u is a mean and a variance.
//! Arrays run over the elements of a batch, one point of the rule after another. An element on which
//! the data are not plainly smooth is handed back to the general path.

use std::ops::Range;

use nalgebra::Vector3;

use crate::geometry::{Side, dual_basis};
use crate::parallel::vectorised;
use crate::problem::Samples;
use crate::quadrature::{Rule, exact_rule};
use crate::space::{ElementKind, Space};

/// The elements of a batch: enough to fill the vector units, and few enough to stay in the first cache.
const BATCH: usize = 64;

/// The square of what is not linear in the data, over that of what is, up to which a rule that is exact
/// for the linear part is trusted: one of degree up to 3, and a higher one.
pub(crate) const NEARLY_LINEAR: f64 = 4e-3;
const SMOOTH: f64 = 0.05;

/// The square of the relative rounding in a sample, with a margin for long expressions.
pub(crate) const SQUARED_ROUNDING: f64 = 1e-26;

type Lanes = [f64; BATCH];

#[derive(Clone, Copy, Default)]
pub(crate) struct Simplex {
    pub index: usize,
    pub nodes: [usize; 4],
    /// Of its hats.
    pub gradients: [Vector3<f64>; 4],
    pub measure: f64,
}

/// Plain elements on one side. The places of `samples` are the rule's points, then the vertices.
pub(crate) struct Batch {
    pub simplices: Vec<Simplex>,
    pub rule: &'static Rule,
    pub samples: Samples,
    dimension: usize,
    /// Coordinate c of vertex k.
    vertices: [[Lanes; 3]; 4],
    /// The share of the variance up to which the vertices' mean may miss the rule's.
    roughness: f64,
}

/// Of each element: the means of a and of ∇u weighted by a, and the mean of a|∇u − mean|².
pub(crate) struct Moments {
    pub a: Lanes,
    gradient: [Lanes; 3],
    pub variance: Lanes,
    pub is_smooth: [bool; BATCH],
}

impl Moments {
    #[inline]
    pub fn gradient(&self, element: usize) -> Vector3<f64> {
        self.gradient.each_ref().map(|lanes| lanes[element]).into()
    }
}

impl Simplex {
    /// Element `index`, and its vertices.
    fn of(space: &Space, index: usize) -> (Self, [Vector3<f64>; 4]) {
        let (mesh, dimension) = (space.cut.mesh, space.cut.mesh.dimension());
        let nodes = mesh.nodes_of(index);
        let vertices = [0, 1, 2, 3]
            .map(|k| if k <= dimension { mesh.node(nodes[k]) } else { Vector3::zeros() });
        let edges = [1, 2, 3].map(|k| vertices[k] - vertices[0]);
        let ([a, b, c], determinant) = dual_basis(edges, dimension);
        let measure = determinant.abs() / mesh.shape().factorial();
        let nodes = [0, 1, 2, 3].map(|k| nodes[k]);
        (Self { index, nodes, gradients: [-(a + b + c), a, b, c], measure }, vertices)
    }
}

/// Visits the plain elements of `range` in batches, with the places set.
pub(crate) fn for_each_batch(
    space: &Space,
    range: Range<usize>,
    degree: usize,
    mut visit: impl FnMut(&mut Batch),
) {
    let (mesh, dimension) = (space.cut.mesh, space.cut.mesh.dimension());
    let mut batches = Side::BOTH.map(|side| {
        let mut samples = Samples::default();
        (samples.places.side, samples.places.dimension) = (side, dimension);
        Batch {
            simplices: Vec::with_capacity(BATCH),
            rule: exact_rule(dimension, degree),
            samples,
            dimension,
            vertices: [[[0.0; BATCH]; 3]; 4],
            roughness: if degree < 4 { NEARLY_LINEAR } else { SMOOTH },
        }
    });
    let mut flush = |batch: &mut Batch| {
        batch.place();
        visit(batch);
        batch.simplices.clear();
    };
    let mut push = |simplex: Simplex, vertices: [Vector3<f64>; 4]| {
        let batch = &mut batches[usize::from(space.cut.phi[simplex.nodes[0]] > 0.0)];
        let lane = batch.simplices.len();
        for (lanes, vertex) in batch.vertices.iter_mut().zip(vertices) {
            (0..3).for_each(|c| lanes[c][lane] = vertex[c]);
        }
        batch.simplices.push(simplex);
        if lane + 1 == BATCH {
            flush(batch);
        }
    };
    let is_plain = |index: usize| space.kinds[index] == ElementKind::Plain;
    if let Some(grid) = mesh.regular() {
        // Every element is one of the first cube's, moved.
        let (count, h, origin) = (grid.pattern().len(), mesh.h(), grid.node(0));
        let kinds: Vec<_> = (0..count).map(|index| Simplex::of(space, index)).collect();
        grid.for_each_run(range.start / count..range.end.div_ceil(count), |cube, first, cubes| {
            let start = grid.node(first);
            for (i, (kind, vertices)) in
                (0..cubes).flat_map(|i| kinds.iter().map(move |kind| (i, kind)))
            {
                let index = (cube + i) * count + kind.index;
                if range.contains(&index) && is_plain(index) {
                    let corner = Vector3::new(start.x + i as f64 * h, start.y, start.z);
                    let vertices = vertices.map(|vertex| corner + (vertex - origin));
                    push(
                        Simplex { index, nodes: kind.nodes.map(|node| first + i + node), ..*kind },
                        vertices,
                    );
                }
            }
        });
    } else {
        range
            .filter(|&index| is_plain(index))
            .map(|index| Simplex::of(space, index))
            .for_each(|(simplex, vertices)| push(simplex, vertices));
    }
    batches.iter_mut().filter(|batch| !batch.simplices.is_empty()).for_each(flush);
}

impl Batch {
    fn place(&mut self) {
        let (count, points) = (self.simplices.len(), self.rule.len());
        for (c, positions) in self.samples.places.position.iter_mut().enumerate() {
            positions.resize(count * (points + self.dimension + 1), 0.0);
            if c >= self.dimension {
                continue;
            }
            let (inner, outer) = positions.split_at_mut(count * points);
            let corners = self.vertices.each_ref().map(|lanes| &lanes[c][..count]);
            for (row, (mu, _)) in inner.chunks_mut(count).zip(self.rule) {
                for (e, position) in row[..count].iter_mut().enumerate() {
                    *position = mu[0] * corners[0][e]
                        + mu[1] * corners[1][e]
                        + mu[2] * corners[2][e]
                        + mu[3] * corners[3][e];
                }
            }
            outer
                .chunks_mut(count)
                .zip(corners)
                .for_each(|(row, corner)| row.copy_from_slice(corner));
        }
    }

    /// The mean of `values` weighted by `weights`, their variance, and the square by which the
    /// vertices' mean misses; all but the mean are added.
    #[inline(always)]
    fn spread(
        &self,
        values: &[f64],
        weights: &[Lanes],
        mean: &mut Lanes,
        [variance, miss]: [&mut Lanes; 2],
    ) {
        let count = self.simplices.len();
        let (inner, outer) = values.split_at(count * weights.len());
        let (mean, variance, miss) =
            (&mut mean[..count], &mut variance[..count], &mut miss[..count]);
        for (row, weights) in inner.chunks_exact(count).zip(weights) {
            (0..count).for_each(|e| mean[e] += weights[..count][e] * row[e]);
        }
        for (row, weights) in inner.chunks_exact(count).zip(weights) {
            (0..count).for_each(|e| {
                variance[e] += weights[..count][e] * (row[e] - mean[e]) * (row[e] - mean[e])
            });
        }
        let (mut sum, share) = ([0.0; BATCH], 1.0 / (self.dimension + 1) as f64);
        for row in outer.chunks_exact(count) {
            (0..count).for_each(|e| sum[..count][e] += row[e]);
        }
        for e in 0..count {
            let off = share * sum[..count][e] - mean[e];
            miss[e] += off * off - SQUARED_ROUNDING * mean[e] * mean[e];
        }
    }

    /// From the coefficient in `samples`, and with `of_solution` also from the solution there.
    pub fn moments(&self, of_solution: bool, is_constant: bool) -> Moments {
        vectorised(
            #[inline(always)]
            || {
                let (count, a) = (self.simplices.len(), &self.samples.a.value);
                let mut moments = Moments {
                    a: [0.0; BATCH],
                    gradient: [[0.0; BATCH]; 3],
                    variance: [0.0; BATCH],
                    is_smooth: [true; BATCH],
                };
                let mut weights: Vec<Lanes> =
                    self.rule.iter().map(|point| [point.1; BATCH]).collect();
                let mut judge = |variance: &Lanes, miss: &Lanes| {
                    let usual = variance[..count].iter().sum::<f64>() / count as f64;
                    (0..count).for_each(|e| {
                        moments.is_smooth[e] &= miss[e] <= self.roughness * (variance[e] + usual)
                    });
                };
                if is_constant {
                    moments.a = [a[0]; BATCH];
                } else {
                    let [mut variance, mut miss] = [[0.0; BATCH]; 2];
                    self.spread(a, &weights, &mut moments.a, [&mut variance, &mut miss]);
                    judge(&variance, &miss);
                    for (weights, row) in weights.iter_mut().zip(a.chunks(count)) {
                        (0..count).for_each(|e| weights[e] *= row[e] / moments.a[e]);
                    }
                }
                if of_solution {
                    let mut miss = [0.0; BATCH];
                    for (slopes, mean) in self.samples.jets[0]
                        .gradient
                        .iter()
                        .zip(&mut moments.gradient)
                        .take(self.dimension)
                    {
                        self.spread(slopes, &weights, mean, [&mut moments.variance, &mut miss]);
                    }
                    judge(&moments.variance, &miss);
                    (0..count).for_each(|e| moments.variance[e] *= moments.a[e]);
                }
                moments
            },
        )
    }
}
