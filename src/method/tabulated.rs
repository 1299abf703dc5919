//! The w of an enrichment at many points, and the few operations from which they are made.

use nalgebra::Vector3;

use super::sites::Linear;
use super::{Enrich, Sites};
use crate::basis::{Lagrange, MAX_DEGREE, Values, set_combination, set_product};
use crate::cut::Corner;
use crate::geometry::{Jet, Jets, Places};

/// Values of F that differ by less than this share are one value, rounded in two ways.
const SAME_VALUE: f64 = 4.0 * f64::EPSILON;

/// A function at the points of some [`Sites`].
#[derive(Clone, Copy)]
pub(crate) enum Tabulated {
    Constant(f64),
    /// Its number in [`Workspace::functions`].
    Stored(usize),
}

/// Holds the w of one enrichment, and what they were made from. It is reused from one table to the next.
#[derive(Default)]
pub(crate) struct Workspace {
    /// For each enriched node in turn, its w_α.
    pub w: Vec<Tabulated>,
    pub functions: Values,
    pub(super) places: Places,
    pub(super) field: Jets,
    jets: Vec<Jet>,
    factors: Values,
}

impl Workspace {
    /// Sets w for the `nodes`, which are places among those of the partition.
    pub fn fill(&mut self, enrichment: &dyn Enrich, sites: &Sites, nodes: &[usize]) {
        let dimension = sites.element.dimension();
        self.w.clear();
        self.functions.resize(0, dimension, sites.point_count());
        if let Some(composed) = enrichment.as_composed() {
            return composed.tabulate(sites, nodes, self);
        }
        let per_node = enrichment.functions_per_node(dimension);
        let per_point = sites.node_count() * per_node;
        self.jets.resize(sites.point_count() * per_point, Jet::default());
        enrichment.evaluate(sites, &mut self.jets);
        for first in nodes.iter().flat_map(|node| node * per_node..(node + 1) * per_node) {
            let own = self.functions.push();
            self.functions.set(own, self.jets[first..].iter().step_by(per_point).copied());
            self.w.push(Tabulated::Stored(own));
        }
    }

    pub fn jet(&self, function: Tabulated, point: usize) -> Jet {
        match function {
            Tabulated::Constant(value) => Jet::constant(value),
            Tabulated::Stored(own) => self.functions.jet(own, point),
        }
    }

    /// The number under which `function` is stored.
    pub(super) fn stored(&mut self, function: Tabulated) -> usize {
        match function {
            Tabulated::Stored(own) => own,
            Tabulated::Constant(value) => {
                let own = self.functions.push();
                self.functions.function_mut(own).fill(0.0);
                self.functions.part_mut(own, 0).fill(value);
                own
            }
        }
    }

    /// The function that is linear on each piece, and takes the given values at its corners.
    pub(super) fn linear(&mut self, sites: &Sites, value_at: impl Fn(&Corner) -> f64) -> usize {
        let (own, element) = (self.functions.push(), sites.element);
        for (piece, points) in sites.by_piece() {
            let linear = Linear::on(piece, &value_at);
            let values = &mut self.functions.part_mut(own, 0)[points.clone()];
            let weights = &linear.values[..=piece.dimension];
            set_combination(values, weights, &sites.mu[points.start..], sites.point_count());
            for axis in 0..element.dimension() {
                let slopes = &mut self.functions.derivative_mut(own, axis)[points.clone()];
                if element.is_warped {
                    let in_space = |point| sites.in_space(linear.gradient, point)[axis];
                    slopes.iter_mut().zip(points.clone()).for_each(|(to, k)| *to = in_space(k));
                } else {
                    slopes.fill(linear.gradient[axis]);
                }
            }
        }
        own
    }

    /// `function` − `shift`.
    pub(super) fn shifted(&mut self, function: Tabulated, shift: f64) -> Tabulated {
        // Rounding must not leave a function where there is none.
        let rounding = SAME_VALUE * shift.abs();
        let less = |value: f64| if (value - shift).abs() <= rounding { 0.0 } else { value - shift };
        match function {
            Tabulated::Constant(value) => Tabulated::Constant(less(value)),
            Tabulated::Stored(source) => {
                let own = self.product(&[source]);
                self.functions.part_mut(own, 0).iter_mut().for_each(|value| *value = less(*value));
                Tabulated::Stored(own)
            }
        }
    }

    /// The product of a function and up to [`MAX_DEGREE`] others, as a new one.
    pub(super) fn product(&mut self, factors: &[usize]) -> usize {
        let (own, stride, dimension) =
            (self.functions.push(), self.functions.stride(), self.functions.dimension());
        let (earlier, out) = self.functions.split_at(own);
        let mut rows = [&[][..]; 1 + MAX_DEGREE];
        for (rows, factor) in rows.iter_mut().zip(factors) {
            *rows = &earlier[factor * stride..][..stride];
        }
        set_product(out, &rows[..factors.len()], dimension);
        own
    }

    /// Stores (x − `center`)/h, axis by axis, and returns the number of the first.
    pub(super) fn offsets(&mut self, sites: &Sites, center: Vector3<f64>) -> usize {
        let (first, scale) = (self.functions.function_count(), sites.cut.mesh.h().recip());
        for axis in 0..sites.element.dimension() {
            let own = self.stored(Tabulated::Constant(0.0));
            for (value, x) in self.functions.part_mut(own, 0).iter_mut().zip(sites.positions) {
                *value = (x[axis] - center[axis]) * scale;
            }
            self.functions.derivative_mut(own, axis).fill(scale);
        }
        first
    }

    /// `function` times the monomial with these `exponents` of the [`Workspace::offsets`], as a new one.
    pub(super) fn times_monomial(
        &mut self,
        function: usize,
        offsets: usize,
        exponents: [usize; 3],
    ) -> usize {
        let (mut factors, mut count) = ([function; 1 + MAX_DEGREE], 1);
        for (axis, power) in exponents.into_iter().enumerate() {
            factors[count..count + power].fill(offsets + axis);
            count += power;
        }
        self.product(&factors[..count])
    }

    /// Stores the functions of `basis`, and returns the number of the first.
    pub(super) fn lagrange(&mut self, sites: &Sites, basis: &Lagrange) -> usize {
        let first = self.functions.function_count();
        (0..basis.len()).for_each(|_| _ = self.functions.push());
        let stride = self.functions.stride();
        let out = &mut self.functions.all_mut()[first * stride..];
        basis.tabulate(sites.coordinates, &mut self.factors, out);
        first
    }
}
