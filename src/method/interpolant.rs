//! F·m − I_q(F·m), formed so that nothing cancels where Γ passes close to a node.

use nalgebra::Vector3;

use super::enrichment::exponents;
use super::tabulated::{Tabulated, Workspace};
use super::{Enrichment, Sites};
use crate::basis::{Lagrange, add_combination};
use crate::cut::{Corner, Cutting};
use crate::geometry::{Jet, Place};
use crate::linear::add_scaled;

/// Below this share of its terms, a difference is rounding.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// A point's coordinates are sums over up to four corners, and F passes their rounding on.
const ROUNDINGS_OF_COORDINATES: f64 = 4.0;

/// The slopes of the Lagrange functions vary far less than this over an element and its neighbours.
const RANGE_OF_SLOPES: f64 = 1e5;

/// The monomial m = ((x − `center`)/h)^α.
#[derive(Clone, Copy)]
struct Monomial {
    alpha: [usize; 3],
    center: Vector3<f64>,
    inverse_h: f64,
    /// Where the workspace holds (x − `center`)/h, unless α is 0.
    offsets: usize,
}

impl Monomial {
    #[inline]
    fn at(&self, point: Vector3<f64>) -> f64 {
        let (offset, mut product) = ((point - self.center) * self.inverse_h, 1.0);
        for (axis, &power) in self.alpha.iter().enumerate() {
            for _ in 0..power {
                product *= offset[axis];
            }
        }
        product
    }

    fn degree(&self) -> usize {
        self.alpha.iter().sum()
    }
}

/// F at one node of I_q.
struct NodalValue {
    position: Vector3<f64>,
    value: f64,
    /// How far that is above the pieces' own branch of F.
    excess: f64,
}

/// Subtracts the interpolant from F·m, for one monomial after another.
struct Interpolation<'a> {
    enrichment: &'a Enrichment,
    sites: &'a Sites<'a>,
    work: &'a mut Workspace,
    /// q.
    degree: usize,
    nodes: Vec<NodalValue>,
    /// The degree of monomial up to which I_q reproduces the pieces' branch times the monomial.
    spare_degree: Option<usize>,
    /// Where the workspace holds F, once that has been needed.
    function: Option<usize>,
    /// The same for the functions of I_q, unless they are the standard ones.
    basis: Option<usize>,
    /// The coefficients of −I_q(F·m).
    weights: Vec<f64>,
    /// Σ|∇ψ| over the functions of I_q at the first point, once that has been needed.
    steepness: Option<f64>,
}

impl Enrichment {
    pub(super) fn less_interpolant(&self, sites: &Sites, nodes: &[usize], work: &mut Workspace) {
        let mut interpolation = Interpolation::new(self, sites, work);
        let inverse_h = sites.cut.mesh.h().recip();
        // Without a monomial, all nodes have the same function.
        let one = Monomial { alpha: [0; 3], center: Vector3::zeros(), inverse_h, offsets: 0 };
        let shared = interpolation.subtract(one);
        for &node in nodes {
            interpolation.work.w.push(shared);
            if self.monomials == 0 {
                continue;
            }
            let center = sites.position_of(sites.nodes, node);
            let offsets = interpolation.work.offsets(sites, center);
            for alpha in exponents(sites.element.dimension(), self.monomials).skip(1) {
                let w = interpolation.subtract(Monomial { alpha, center, inverse_h, offsets });
                interpolation.work.w.push(w);
            }
        }
    }
}

impl<'a> Interpolation<'a> {
    fn new(enrichment: &'a Enrichment, sites: &'a Sites<'a>, work: &'a mut Workspace) -> Self {
        let degree = enrichment.interpolant_degree.unwrap_or(sites.standard_degree);
        let basis = Lagrange::of(sites.shape(), degree);
        let own_degree = enrichment.function_degree.filter(|&own| {
            !sites.element.is_warped && (own == 0 || sites.cut.is_linear_on(sites.element))
        });
        let spare_degree = own_degree.and_then(|own| degree.checked_sub(own));
        let nodal_value = |node: usize| {
            let at = sites.lagrange_node(basis, node);
            let value = enrichment.value(&at);
            let excess = match spare_degree.is_some() && at.side != sites.side() {
                true => value - enrichment.value(&Place { side: sites.side(), ..at }),
                false => 0.0,
            };
            NodalValue { position: at.position.into(), value, excess }
        };
        let nodes = (0..basis.len()).map(nodal_value).collect();
        let (function, basis, weights, steepness) = Default::default();
        Self {
            enrichment,
            sites,
            work,
            degree,
            nodes,
            spare_degree,
            function,
            basis,
            weights,
            steepness,
        }
    }

    fn subtract(&mut self, m: Monomial) -> Tabulated {
        let is_straight = self.sites.cut.cutting != Cutting::Curved;
        if self.degree == 1 && !self.sites.shape().is_box() && is_straight {
            Tabulated::Stored(self.by_corners(m))
        } else {
            self.by_nodes(m)
        }
    }

    /// F·m, as a new function.
    fn product(&mut self, m: Monomial) -> usize {
        let function = *self.function.get_or_insert_with(|| {
            let function = self.enrichment.function_at(self.sites, self.work);
            self.work.stored(function)
        });
        self.work.times_monomial(function, m.offsets, m.alpha)
    }

    /// For q = 1 on a simplex: the linear function with the values of F·m − I(F·m) at the corners of each
    /// piece, plus how far F·m is from being linear there.
    fn by_corners(&mut self, m: Monomial) -> usize {
        let (enrichment, sites) = (self.enrichment, self.sites);
        let at_corner =
            |corner: &Corner| enrichment.at_corner(sites, corner) * m.at(corner.point());
        let mut nodal = [0.0; 4];
        for (value, node) in nodal.iter_mut().zip(&self.nodes) {
            *value = node.value * m.at(node.position);
        }
        let linear = self.work.linear(sites, |corner| {
            let own = at_corner(corner);
            let terms = nodal.iter().zip(corner.local).filter(|&(&nodal, _)| nodal != own);
            let [sum, size] = terms.fold([0.0; 2], |[sum, size], (nodal, hat)| {
                [sum + hat * (own - nodal), size + hat * nodal.abs()]
            });
            if sum.abs() <= ROUNDING * size { 0.0 } else { sum }
        });
        if enrichment.is_linear(sites, m.degree()) {
            return linear;
        }
        let chord = self.work.linear(sites, at_corner);
        let (own, stride) = (self.product(m), self.work.functions.stride());
        let (earlier, w) = self.work.functions.split_at(own);
        add_scaled(w, -1.0, &earlier[chord * stride..]);
        add_scaled(w, 1.0, &earlier[linear * stride..]);
        own
    }

    /// Where I_q reproduces the branch, only the nodes of the other side are left.
    fn by_nodes(&mut self, m: Monomial) -> Tabulated {
        let (sites, stride) = (self.sites, self.work.functions.stride());
        let is_reproduced = self.spare_degree.is_some_and(|spare| m.degree() <= spare);
        let weight = |node: &NodalValue| {
            -m.at(node.position) * if is_reproduced { node.excess } else { node.value }
        };
        self.weights.clear();
        self.weights.extend(self.nodes.iter().map(weight));
        if is_reproduced && self.weights.iter().all(|&weight| weight == 0.0) {
            return Tabulated::Constant(0.0);
        }
        if self.degree != sites.standard_degree && self.basis.is_none() {
            self.basis = Some(self.work.lagrange(sites, Lagrange::of(sites.shape(), self.degree)));
        }
        let own = match is_reproduced {
            true => self.work.stored(Tabulated::Constant(0.0)),
            false => self.product(m),
        };
        let (earlier, w) = self.work.functions.split_at(own);
        let basis = self.basis.map_or(sites.standard.all(), |first| &earlier[first * stride..]);
        add_combination(w, &self.weights, basis, stride);
        if !is_reproduced {
            self.clear_rounding(own);
        }
        Tabulated::Stored(own)
    }

    /// The functions of I_q at a point.
    fn basis_at(&self, point: usize) -> impl Iterator<Item = Jet> + Clone {
        let (basis, first) =
            self.basis.map_or((self.sites.standard, 0), |first| (&self.work.functions, first));
        (0..self.nodes.len()).map(move |node| basis.jet(first + node, point))
    }

    /// Sets w to 0 at the points where it is only the rounding of its terms.
    fn clear_rounding(&mut self, own: usize) {
        let mesh = self.sites.cut.mesh;
        let rounding = ROUNDING + ROUNDINGS_OF_COORDINATES * mesh.rounding() / mesh.h();
        let slope = |jet: Jet| jet.gradient.iter().map(|part| part.abs()).sum::<f64>();
        // A cheap bound on the terms settles nearly all points.
        let steepness = self.steepness.unwrap_or_else(|| self.basis_at(0).map(slope).sum());
        self.steepness = Some(steepness);
        let all_weights: f64 = self.weights.iter().map(|weight| weight.abs()).sum();
        let bound = rounding * RANGE_OF_SLOPES * steepness * all_weights;
        let may_be_rounding = |slope: &f64| slope.abs() <= bound;
        let slopes = self.work.functions.derivative(own, 0).iter();
        if !slopes.fold(false, |any, slope| any | may_be_rounding(slope)) {
            return;
        }
        for point in 0..self.sites.point_count() {
            let w = self.work.functions.jet(own, point);
            if !may_be_rounding(&slope(w)) {
                continue;
            }
            let terms = self.basis_at(point).zip(&self.weights).map(|(own, &weight)| own * weight);
            let product = terms.clone().fold(w, |sum, term| sum - term);
            let terms = terms.chain([product]);
            let values: f64 = terms.clone().map(|term| term.value.abs()).sum();
            let slopes: f64 = terms.map(slope).sum();
            if w.value.abs() <= rounding * (values + slopes * mesh.h())
                && slope(w) <= rounding * slopes
            {
                self.work.functions.set_jet(own, point, Jet::default());
            }
        }
    }
}
