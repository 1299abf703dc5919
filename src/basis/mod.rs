//! Lagrange functions on a shape, and partitions of unity.

mod kernels;
mod lattice;
mod values;

use std::sync::OnceLock;

pub(crate) use kernels::{add_combination, set_combination, set_product};
pub(crate) use lattice::Lattice;
pub(crate) use values::Values;

use crate::geometry::Jet;
use crate::mesh::{Local, Shape};
use crate::parallel::vectorised;

pub(crate) const MAX_DEGREE: usize = 4;

/// The functions that multiply an enrichment, one for each node. They add up to 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Partition {
    /// The hat functions.
    #[default]
    Hat,
    /// On boxes: the hats with each linear factor t replaced by t²(3 − 2t).
    Cubic,
    /// The Lagrange functions of this degree, on their own nodes.
    Degree(usize),
}

impl Partition {
    /// The degree whose Lagrange nodes it has.
    pub(crate) fn node_degree(self) -> usize {
        if let Self::Degree(degree) = self { degree } else { 1 }
    }

    pub(crate) fn degree(self) -> usize {
        if self == Self::Cubic { 3 } else { self.node_degree() }
    }

    /// Its functions at the points with the local `coordinates`. `factors` is a buffer.
    pub(crate) fn tabulate(
        self,
        shape: Shape,
        coordinates: &Values,
        factors: &mut Values,
        out: &mut Values,
    ) {
        let basis = Lagrange::of(shape, self.node_degree());
        out.resize(basis.len(), shape.dimension(), coordinates.point_count());
        if self != Self::Cubic {
            return basis.tabulate(coordinates, factors, out.all_mut());
        }
        factors.clear_like(coordinates);
        for c in 0..shape.facet_count() {
            let linear = (0..coordinates.point_count()).map(|point| coordinates.jet(c, point));
            factors.set(c, linear.map(|t| t * t * (Jet::constant(3.0) - t * 2.0)));
        }
        basis.multiply_factors(factors, out.all_mut());
    }
}

/// The Lagrange functions of one degree p on equispaced nodes, the vertices first.
///
/// The node with local coordinates m/p has the function Π_c Π_{j < m_c} (p·λ_c − j)/(j + 1).
pub(crate) struct Lagrange {
    shape: Shape,
    degree: usize,
    pub nodes: Vec<[u8; 6]>,
    /// For each node, c·p + j of each of its factors.
    factors: Vec<Vec<usize>>,
}

impl Lagrange {
    #[inline]
    pub fn of(shape: Shape, degree: usize) -> &'static Self {
        static ALL: [[OnceLock<Lagrange>; MAX_DEGREE]; 5] =
            [const { [const { OnceLock::new() }; MAX_DEGREE] }; 5];
        ALL[shape as usize][degree - 1].get_or_init(|| Self::new(shape, degree))
    }

    fn new(shape: Shape, degree: usize) -> Self {
        let (base, count) = (degree + 1, shape.facet_count());
        let vertex =
            |v: usize| shape.local_of_vertex(v).map(|lambda| (lambda as usize * degree) as u8);
        let mut nodes: Vec<[u8; 6]> = (0..shape.vertex_count()).map(vertex).collect();
        for code in 0..base.pow(count as u32) {
            let node: [u8; 6] = std::array::from_fn(|c| (code / base.pow(c as u32) % base) as u8);
            let mut groups = node[..count].chunks(if shape.is_box() { 2 } else { count });
            if groups.all(|group| usize::from(group.iter().sum::<u8>()) == degree)
                && !nodes.contains(&node)
            {
                nodes.push(node);
            }
        }
        let factors_of = |node: &[u8; 6]| {
            (0..count).flat_map(|c| c * degree..c * degree + usize::from(node[c])).collect()
        };
        Self { shape, degree, factors: nodes.iter().map(factors_of).collect(), nodes }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn local(&self, node: usize) -> Local {
        self.nodes[node].map(|m| f64::from(m) / self.degree as f64)
    }

    /// Its functions at the point with the local `coordinates`.
    #[inline]
    pub fn evaluate(&self, coordinates: &[Jet; 6], out: &mut [Jet]) {
        let count = self.shape.facet_count();
        if self.degree == 1 && !self.shape.is_box() {
            return out[..count].copy_from_slice(&coordinates[..count]);
        }
        let mut factors = [[Jet::constant(1.0); MAX_DEGREE + 1]; 6];
        for (factors, &lambda) in factors.iter_mut().zip(&coordinates[..count]) {
            for j in 0..self.degree {
                let next = (lambda * self.degree as f64 - Jet::constant(j as f64))
                    * (1.0 / (j + 1) as f64);
                factors[j + 1] = factors[j] * next;
            }
        }
        for (out, node) in out.iter_mut().zip(&self.nodes) {
            let used =
                (0..count).filter(|&c| node[c] > 0).map(|c| factors[c][usize::from(node[c])]);
            *out = used.reduce(|product, factor| product * factor).unwrap_or_default();
        }
    }

    /// [`Lagrange::evaluate`] at many points, into the first functions of `out`. `factors` is a buffer.
    pub fn tabulate(&self, coordinates: &Values, factors: &mut Values, out: &mut [f64]) {
        let (degree, points) = (self.degree, coordinates.point_count());
        if degree == 1 {
            return self.multiply_factors(coordinates, out);
        }
        factors.resize(coordinates.function_count() * degree, coordinates.dimension(), points);
        vectorised(
            #[inline(always)]
            || {
                for c in 0..coordinates.function_count() {
                    for j in 0..degree {
                        let (p, share) = (degree as f64, 1.0 / (j + 1) as f64);
                        let (values, slopes) =
                            factors.function_mut(c * degree + j).split_at_mut(points);
                        for (value, lambda) in values.iter_mut().zip(coordinates.value(c)) {
                            *value = (p * lambda - j as f64) * share;
                        }
                        for (slope, of_lambda) in slopes.iter_mut().zip(coordinates.gradient(c)) {
                            *slope = p * share * of_lambda;
                        }
                    }
                }
            },
        );
        self.multiply_factors(factors, out);
    }

    /// Function c·p + j of `factors` stands for (p·λ_c − j)/(j + 1).
    fn multiply_factors(&self, factors: &Values, out: &mut [f64]) {
        let mut own = [&[][..]; 3 * MAX_DEGREE];
        for (numbers, out) in self.factors.iter().zip(out.chunks_exact_mut(factors.stride())) {
            own.iter_mut().zip(numbers).for_each(|(own, &number)| *own = factors.function(number));
            set_product(out, &own[..numbers.len()], factors.dimension());
        }
    }
}
