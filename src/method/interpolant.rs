//! F·m − I_q(F·m), formed so that nothing cancels where Γ passes close to a node.

use std::cell::Cell;

use super::enrichment::{exponents, monomial};
use super::sites::{Linear, Tabulation};
use super::{Enrich, Enrichment, Sites};
use crate::basis::{Lagrange, Values};
use crate::cut::{Corner, Cutting};
use crate::geometry::{Jet, Place, Vector};
use crate::linear::parallel::vectorised;

/// Below this share of its terms, a difference is rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// The monomial ((x − `center`)/h)^α.
#[derive(Clone, Copy)]
struct Monomial {
    alpha: [usize; 3],
    center: Vector,
    h: f64,
}

impl Monomial {
    #[inline]
    fn at(&self, point: Vector) -> Jet {
        monomial(self.alpha, self.center, self.h, point)
    }

    fn degree(&self) -> usize {
        self.alpha.iter().sum()
    }
}

/// What is kept from one piece to the next, so that nothing is allocated.
#[derive(Default)]
struct Buffers {
    /// F at the points.
    function: Vec<Jet>,
    /// One w at the points.
    column: Vec<Jet>,
    nodal: Nodal,
}

impl Enrichment {
    pub(super) fn less_interpolant(&self, sites: &Sites, w: &mut [Jet]) {
        thread_local!(static BUFFERS: Cell<Option<Box<Buffers>>> = const { Cell::new(None) });
        let degree = self.interpolant_degree.unwrap_or(sites.standard_degree);
        let (shape, h) = (sites.shape(), sites.cut.mesh.h());
        let row = w.len() / sites.point_count();
        let by_corners = degree == 1 && !shape.is_box() && sites.cut.cutting != Cutting::Curved;
        if by_corners && self.monomials == 0 && self.is_linear(sites, 0) {
            let linear = self.linear_part(sites, |_| 1.0);
            return w
                .chunks_mut(row)
                .zip(sites.points)
                .for_each(|(w, point)| w.fill(linear.at(point)));
        }
        let mut buffers = BUFFERS.take().unwrap_or_default();
        let Buffers { function, column, nodal } = &mut *buffers;
        function.clear();
        self.for_each_value(sites, |_, value| function.push(value));
        column.resize(function.len(), Jet::default());
        if !by_corners {
            nodal.prepare(self, sites, degree);
        }
        let per_node = self.functions_per_node(shape.dimension());
        for node in 0..sites.node_count() {
            for (k, alpha) in exponents(shape.dimension(), self.monomials).enumerate() {
                let slot = node * per_node + k;
                // Without a monomial, all nodes have the same function.
                if k == 0 && node > 0 {
                    w.chunks_mut(row).for_each(|w| w[slot] = w[0]);
                    continue;
                }
                let m = Monomial { alpha, center: sites.node(node).position, h };
                match by_corners {
                    true => self.subtract_by_corners(sites, function, m, column),
                    false => nodal.subtract(sites, function, m, column),
                }
                w.chunks_mut(row).zip(&*column).for_each(|(w, &value)| w[slot] = value);
            }
        }
        BUFFERS.set(Some(buffers));
    }

    /// For q = 1 on a simplex: what is linear on the piece, and how far F·m is from that.
    fn subtract_by_corners(&self, sites: &Sites, function: &[Jet], m: Monomial, out: &mut [Jet]) {
        let linear = self.linear_part(sites, |x| m.at(x).value);
        out.iter_mut().zip(sites.points).for_each(|(w, point)| *w = linear.at(point));
        if !self.is_linear(sites, m.degree()) {
            let chord =
                sites.linear(|corner| self.at_corner(sites, corner) * m.at(corner.position).value);
            for ((w, point), &function) in out.iter_mut().zip(sites.points).zip(function) {
                *w = *w + (function * m.at(point.position.into()) - chord.at(point));
            }
        }
    }

    /// For q = 1 on a simplex: the linear function with the values of F·m − I(F·m) at the corners.
    #[inline]
    fn linear_part(&self, sites: &Sites, m: impl Fn(Vector) -> f64) -> Linear {
        let (basis, mut nodal) = (Lagrange::of(sites.shape(), 1), [0.0; 4]);
        for (vertex, value) in nodal.iter_mut().enumerate().take(basis.len()) {
            let at = sites.lagrange_node(basis, vertex);
            *value = self.value(&at) * m(at.position);
        }
        sites.linear(|corner: &Corner| {
            let own = self.at_corner(sites, corner) * m(corner.position);
            let terms = nodal.iter().zip(corner.local).filter(|&(&nodal, _)| nodal != own);
            let [sum, size] = terms.fold([0.0; 2], |[sum, size], (nodal, hat)| {
                [sum + hat * (own - nodal), size + hat * nodal.abs()]
            });
            if sum.abs() <= ROUNDING * size { 0.0 } else { sum }
        })
    }
}

/// F at one node of I_q.
struct NodalValue {
    position: Vector,
    value: f64,
    /// How far that is above the piece's own branch of F.
    excess: f64,
}

/// F at the nodes of I_q, and their functions at the points.
#[derive(Default)]
struct Nodal {
    nodes: Vec<NodalValue>,
    basis: Tabulation,
    /// The degree of monomial up to which I_q reproduces the piece's branch times the monomial.
    spare_degree: Option<usize>,
    /// At each point, the sum of the sizes of the basis functions' derivatives. Made on first use.
    steepness: Vec<f64>,
    /// The coefficients of one interpolant, and its values.
    weights: Vec<f64>,
    interpolant: Values,
}

fn size_of(gradient: Vector) -> f64 {
    gradient.iter().map(|part| part.abs()).sum()
}

impl Nodal {
    fn prepare(&mut self, enrichment: &Enrichment, sites: &Sites, degree: usize) {
        let basis = Lagrange::of(sites.shape(), degree);
        let own_degree = enrichment.function_degree.filter(|&own| {
            !sites.element.is_warped && (own == 0 || sites.cut.is_linear_on(sites.element))
        });
        self.spare_degree = own_degree.and_then(|own| degree.checked_sub(own));
        self.nodes.clear();
        for at in (0..basis.len()).map(|node| sites.lagrange_node(basis, node)) {
            let value = enrichment.value(&at);
            let excess = match self.spare_degree.is_some() && at.side != sites.side() {
                true => value - enrichment.value(&Place { side: sites.side(), ..at }),
                false => 0.0,
            };
            self.nodes.push(NodalValue { position: at.position, value, excess });
        }
        self.basis.fill(sites, basis);
        self.steepness.clear();
    }

    /// Where I_q reproduces the branch, only the nodes of the other side are left.
    fn subtract(&mut self, sites: &Sites, function: &[Jet], m: Monomial, out: &mut [Jet]) {
        let is_reproduced = self.spare_degree.is_some_and(|spare| m.degree() <= spare);
        let weight = |node: &NodalValue| {
            m.at(node.position).value * if is_reproduced { node.excess } else { node.value }
        };
        self.weights.clear();
        self.weights.extend(self.nodes.iter().map(weight));
        self.interpolate();
        if is_reproduced {
            return out
                .iter_mut()
                .enumerate()
                .for_each(|(k, w)| *w = self.interpolant.jet(0, k) * -1.0);
        }
        self.find_steepness();
        // Coordinates carry rounding of their own, which F passes on.
        let mesh = sites.cut.mesh;
        let rounding = ROUNDING + 4.0 * mesh.rounding() / mesh.h();
        let heaviest = self.weights.iter().fold(0.0, |most, weight| weight.abs().max(most));
        for (k, (w, point)) in out.iter_mut().zip(sites.points).enumerate() {
            let own = function[k] * m.at(point.position.into());
            *w = own - self.interpolant.jet(0, k);
            // A cheap bound on the terms settles nearly all points.
            let slope = size_of(w.gradient);
            if slope <= rounding * (size_of(own.gradient) + heaviest * self.steepness[k]) {
                let [values, slopes] = self.sizes_of_terms(own, k);
                if w.value.abs() <= rounding * (values + slopes * mesh.h())
                    && slope <= rounding * slopes
                {
                    *w = Jet::default();
                }
            }
        }
    }

    fn interpolate(&mut self) {
        let basis = &self.basis.values;
        self.interpolant.resize(1, basis.dimension(), basis.point_count());
        self.interpolant.all_mut().fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (node, &weight) in
                    self.weights.iter().enumerate().filter(|(_, weight)| **weight != 0.0)
                {
                    self.interpolant.add(0, weight, basis, node);
                }
            },
        );
    }

    fn find_steepness(&mut self) {
        let basis = &self.basis.values;
        if self.steepness.is_empty() {
            self.steepness.resize(basis.point_count(), 0.0);
            for slopes in (0..self.nodes.len())
                .flat_map(|node| basis.gradient(node).chunks(basis.point_count()))
            {
                self.steepness.iter_mut().zip(slopes).for_each(|(sum, slope)| *sum += slope.abs());
            }
        }
    }

    /// The sums of the sizes of the terms of `own` − I_q at a point: of their values, and their gradients.
    fn sizes_of_terms(&self, own: Jet, point: usize) -> [f64; 2] {
        let terms = self
            .weights
            .iter()
            .enumerate()
            .map(|(node, &weight)| self.basis.values.jet(node, point) * weight);
        terms.chain([own]).fold([0.0; 2], |[values, slopes], term| {
            [values + term.value.abs(), slopes + size_of(term.gradient)]
        })
    }
}
