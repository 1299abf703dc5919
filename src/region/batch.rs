//! The fast path for scalar hats: plain simplices in batches, with no table.
//!
//! Their gradients are constant, so all that an element needs of a and ∇u is a mean and a variance.
//! Arrays run over the elements of a batch, one point of the rule after another. An element on which
//! the data are not plainly smooth is handed back to the general path.

use std::ops::Range;

use nalgebra::Vector3;

use crate::basis::set_combination;
use crate::geometry::{Side, dual_basis};
use crate::mesh::Mesh;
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

/// One element of a batch.
pub(crate) struct Simplex<'a> {
    pub index: usize,
    pub nodes: [usize; 4],
    /// Of its hats.
    pub gradients: &'a [Vector3<f64>; 4],
    pub measure: f64,
}

/// What all translates of a simplex have in common.
#[derive(Clone, Copy)]
struct Geometry {
    gradients: [Vector3<f64>; 4],
    measure: f64,
}

/// Plain elements on one side. The places of `samples` are the rule's points, then the `nodes`.
pub(crate) struct Batch {
    pub rule: &'static Rule,
    pub samples: Samples,
    dimension: usize,
    /// Each element's index, and the place of its geometry.
    elements: Vec<(usize, usize)>,
    geometries: Vec<Geometry>,
    nodes: Nodes,
    /// For each k, the place among the `nodes` of each element's vertex k; the last place if it has none.
    vertices: [[u8; BATCH]; 4],
    /// The share of the variance up to which the vertices' mean may miss the rule's.
    roughness: f64,
}

/// A number for each node of a batch. A byte reaches all of them, and nothing else.
type AtNodes<T> = [T; 4 * BATCH];

/// The nodes of a batch. Neighbours share most of them, so the data are sampled once at each.
struct Nodes {
    count: usize,
    numbers: AtNodes<usize>,
    coordinates: [AtNodes<f64>; 3],
    /// For each remainder of a number, the place of the last node that had it. A clash only lists a
    /// node twice. The length is a prime, so that the rows of a grid do not clash.
    last_places: [u8; 509],
}

impl Nodes {
    /// The place of a node, which is added if it is new.
    #[inline(always)]
    fn place_of(&mut self, node: usize, position: impl FnOnce() -> Vector3<f64>) -> u8 {
        let place = &mut self.last_places[node % self.last_places.len()];
        if usize::from(*place) >= self.count || self.numbers[usize::from(*place)] != node {
            *place = self.count as u8;
            let (new, position) = (usize::from(*place), position());
            self.numbers[new] = node;
            (0..3).for_each(|c| self.coordinates[c][new] = position[c]);
            self.count += 1;
        }
        *place
    }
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

/// The nodes, the vertices and the geometry of element `index`.
fn describe(mesh: &Mesh, index: usize) -> ([usize; 4], [Vector3<f64>; 4], Geometry) {
    let (nodes, dimension) = (mesh.nodes_of(index), mesh.dimension());
    let vertices =
        [0, 1, 2, 3].map(|k| if k <= dimension { mesh.node(nodes[k]) } else { Vector3::zeros() });
    let edges = [1, 2, 3].map(|k| vertices[k] - vertices[0]);
    let ([a, b, c], determinant) = dual_basis(edges, dimension);
    let measure = determinant.abs() / mesh.shape().factorial();
    let geometry = Geometry { gradients: [-(a + b + c), a, b, c], measure };
    ([0, 1, 2, 3].map(|k| nodes[k]), vertices, geometry)
}

/// Visits the plain elements of `range` in batches, with the places set.
pub(crate) fn for_each_batch(
    space: &Space,
    range: Range<usize>,
    degree: usize,
    visit: &mut dyn FnMut(&mut Batch),
) {
    let mesh = space.cut.mesh;
    let mut batches = Side::BOTH.map(|side| Batch::new(side, mesh.dimension(), degree));
    let is_plain = |index: usize| space.kinds[index] == ElementKind::Plain;
    let side_of = |node: usize| usize::from(space.cut.phi[node] > 0.0);
    if let Some(grid) = mesh.regular() {
        // Every element is one of the first cube's, moved.
        let (count, h, origin) = (grid.pattern().len(), mesh.h(), grid.node(0));
        let kinds: Vec<_> = (0..count).map(|kind| describe(mesh, kind)).collect();
        batches.iter_mut().for_each(|batch| batch.geometries.extend(kinds.iter().map(|own| own.2)));
        grid.for_each_run(range.start / count..range.end.div_ceil(count), |cube, first, cubes| {
            let start = grid.node(first);
            for i in 0..cubes {
                let corner = Vector3::new(start.x + i as f64 * h, start.y, start.z);
                for (kind, (nodes, vertices, _)) in kinds.iter().enumerate() {
                    let index = (cube + i) * count + kind;
                    if range.contains(&index) && is_plain(index) {
                        let node = |k: usize| first + i + nodes[k];
                        let batch = &mut batches[side_of(node(0))];
                        batch.push((index, kind), node, |k| corner + (vertices[k] - origin));
                        if batch.len() == BATCH {
                            batch.flush(visit);
                        }
                    }
                }
            }
        });
    } else {
        for index in range.filter(|&index| is_plain(index)) {
            let (nodes, vertices, geometry) = describe(mesh, index);
            let batch = &mut batches[side_of(nodes[0])];
            batch.push((index, batch.len()), |k| nodes[k], |k| vertices[k]);
            batch.geometries.push(geometry);
            if batch.len() == BATCH {
                batch.flush(visit);
                batch.geometries.clear();
            }
        }
    }
    batches.iter_mut().filter(|batch| batch.len() > 0).for_each(|batch| batch.flush(visit));
}

impl Batch {
    fn new(side: Side, dimension: usize, degree: usize) -> Self {
        let mut samples = Samples::default();
        (samples.places.side, samples.places.dimension) = (side, dimension);
        Self {
            rule: exact_rule(dimension, degree),
            samples,
            dimension,
            elements: Vec::with_capacity(BATCH),
            geometries: Vec::new(),
            nodes: Nodes {
                count: 0,
                numbers: [0; _],
                coordinates: [[0.0; _]; 3],
                last_places: [0; _],
            },
            vertices: [[u8::MAX; BATCH]; 4],
            roughness: if degree < 4 { NEARLY_LINEAR } else { SMOOTH },
        }
    }

    /// The number of its elements.
    #[inline]
    pub fn len(&self) -> usize {
        self.elements.len()
    }

    #[inline(always)]
    pub fn simplex(&self, lane: usize) -> Simplex<'_> {
        let (index, geometry) = self.elements[lane];
        let Geometry { ref gradients, measure } = self.geometries[geometry];
        let node = |k: usize| self.nodes.numbers[usize::from(self.vertices[k][lane])];
        Simplex { index, nodes: [node(0), node(1), node(2), node(3)], gradients, measure }
    }

    /// Adds an element, whose vertex k is `node(k)` and lies at `position(k)`.
    #[inline(always)]
    fn push(
        &mut self,
        element: (usize, usize),
        node: impl Fn(usize) -> usize,
        position: impl Fn(usize) -> Vector3<f64>,
    ) {
        let lane = self.len();
        for k in 0..4 {
            if k <= self.dimension {
                self.vertices[k][lane] = self.nodes.place_of(node(k), || position(k));
            }
        }
        self.elements.push(element);
    }

    /// Sets its places, shows it to `visit`, and empties it.
    fn flush(&mut self, visit: &mut dyn FnMut(&mut Self)) {
        let (count, nodes) = (self.len(), self.nodes.count);
        let mut corners = [[0.0; BATCH]; 4];
        for (c, positions) in self.samples.places.position.iter_mut().enumerate() {
            positions.resize(count * self.rule.len() + nodes, 0.0);
            if c >= self.dimension {
                continue;
            }
            let at_nodes = &self.nodes.coordinates[c];
            for (corners, places) in corners.iter_mut().zip(&self.vertices[..=self.dimension]) {
                for (corner, &place) in corners.iter_mut().zip(places) {
                    *corner = at_nodes[usize::from(place)];
                }
            }
            let (inner, outer) = positions.split_at_mut(count * self.rule.len());
            for (row, (mu, _)) in inner.chunks_mut(count).zip(self.rule) {
                set_combination(row, mu, corners.as_flattened(), BATCH);
            }
            outer.copy_from_slice(&at_nodes[..nodes]);
        }
        visit(self);
        self.elements.clear();
        self.nodes.count = 0;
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
        let count = self.len();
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
        let (mut at_nodes, share): (AtNodes<f64>, _) =
            ([0.0; _], 1.0 / (self.dimension + 1) as f64);
        // Below 3-D the last place stays 0, and stands for the vertices that an element lacks.
        at_nodes[..outer.len()].copy_from_slice(outer);
        for e in 0..count.min(BATCH) {
            let at = |k: usize| at_nodes[usize::from(self.vertices[k][e])];
            let off = share * (at(0) + at(1) + at(2) + at(3)) - mean[e];
            miss[e] += off * off - SQUARED_ROUNDING * mean[e] * mean[e];
        }
    }

    /// From the coefficient in `samples`, and with `of_solution` also from the solution there.
    pub fn moments(&self, of_solution: bool, is_constant: bool) -> Moments {
        vectorised(
            #[inline(always)]
            || {
                let (count, a) = (self.len(), &self.samples.a.value);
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
