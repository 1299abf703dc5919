//! Tables that are filled a function at a time, and for many pieces or elements at once, against plain twins.

use std::sync::Arc;

use gfem::Quantity::EnergyError;
use gfem::general::{Case, Enrich, Enrichment, Equation, Jet, Method, Node, Problem, Sites, solve};
use gfem::{Interface, Modifier, Nodes, Shape};

use super::super::cases::*;
use super::{assert_same, line, smooth};
use crate::cases::assert_close;

/// The enrichment with F = |φ| and linear monomials, point by point as its formula reads. The grid has size h.
struct ByFormula {
    composed: Enrichment,
    h: f64,
}

impl ByFormula {
    /// (x − x_node)/h along one axis.
    fn offset(&self, sites: &Sites, point: usize, node: usize, axis: usize) -> Jet {
        let value = sites.place(point).position[axis] - sites.node(node).position[axis];
        Jet { value, gradient: [0, 1, 2].map(|k| f64::from(k == axis)) } * self.h.recip()
    }

    fn hat(&self, sites: &Sites, point: usize, vertex: usize) -> Jet {
        if !sites.shape().is_box() {
            return sites.interpolate(point, |corner| sites.hat_at(vertex, corner));
        }
        let factor = |axis| Jet::constant(1.0) - abs(self.offset(sites, point, vertex, axis));
        (0..sites.shape().dimension()).map(factor).fold(Jet::constant(1.0), |a, b| a * b)
    }

    /// With the monomial of one `axis`, or with none.
    fn w(&self, sites: &Sites, point: usize, node: usize, axis: Option<usize>) -> Jet {
        let function = sites.interpolate(point, |corner| corner.phi.abs());
        let at_node = |node: usize| sites.node(node).phi.value.abs();
        let m = axis.map_or(Jet::constant(1.0), |axis| self.offset(sites, point, node, axis));
        let hats_times = |coefficient: &dyn Fn(usize) -> f64| {
            let terms = (0..sites.node_count()).map(|v| self.hat(sites, point, v) * coefficient(v));
            terms.fold(Jet::default(), |sum, term| sum + term)
        };
        if self.composed.modifier == Modifier::ShiftedRamp {
            let ramp = hats_times(&|vertex| f64::from(sites.vertex(vertex).is_cut()));
            return (function - Jet::constant(at_node(node))) * ramp * m;
        }
        let m_at = |vertex: usize| {
            let [x, center] = [vertex, node].map(|own| sites.node(own).position);
            axis.map_or(1.0, |axis| (x[axis] - center[axis]) / self.h)
        };
        function * m - hats_times(&|vertex| at_node(vertex) * m_at(vertex))
    }
}

impl Enrich for ByFormula {
    fn enriches(&self, node: &Node) -> bool {
        self.composed.enriches(node)
    }

    fn evaluate(&self, sites: &Sites, w: &mut [Jet]) {
        let per_node = self.functions_per_node(sites.shape().dimension());
        for (point, w) in w.chunks_mut(sites.node_count() * per_node).enumerate() {
            for (k, w) in w.iter_mut().enumerate() {
                *w = self.w(sites, point, k / per_node, (k % per_node).checked_sub(1));
            }
        }
    }

    fn functions_per_node(&self, dimension: usize) -> usize {
        1 + dimension
    }

    fn degree(&self, shape: Shape, standard_degree: usize) -> Option<usize> {
        self.composed.degree(shape, standard_degree)
    }
}

fn ball(shape: Shape) -> Interface {
    match shape.dimension() {
        2 => Interface::circle([0.47, 0.52], 0.31).unwrap(),
        _ => Interface::sphere([0.17, 0.12, 0.09], 0.41).unwrap(),
    }
}

#[test]
fn composed_enrichments_are_their_formulas() {
    use Shape::*;
    for (shape, cells) in [(Triangle, 6), (Quadrilateral, 6), (Tetrahedron, 2), (Hexahedron, 2)] {
        for modifier in [Modifier::SubtractInterpolant, Modifier::ShiftedRamp] {
            let mut composed = Enrichment::new(modifier, Nodes::Neighbours);
            composed.monomials = 1;
            let method = with(composed.clone(), 1);
            let tuned = Case::new(smooth(ball(shape)), grid(shape, cells), method);
            let mut plain = tuned.clone();
            plain.method.enrichments =
                vec![Arc::new(ByFormula { composed, h: 1.0 / cells as f64 })];
            let [tuned, plain] = [tuned, plain].map(|case| solve(&case).unwrap());
            assert_same(&tuned, &plain, 1e-9);
        }
    }
}

/// A grid whose nodes are moved by next to nothing has no translates, and so goes element by element.
#[test]
fn translates_agree_with_single_elements() {
    let mut elastic = Problem::new(line(), [1.0, 10.0]);
    elastic.equation = Equation::Elasticity { poisson: [0.3, 0.1] };
    let u = vec![field(|[x, y, _]| sin(x + y * 2.0)), field(|[x, y, _]| sin(x * y))];
    elastic.solution = Some([u.clone(), u]);
    let cases = [
        (smooth(line()), Shape::Quadrilateral, 12, nitsche(1)),
        (smooth(line()), Shape::Triangle, 12, nitsche(2)),
        (smooth(ball(Shape::Hexahedron)), Shape::Hexahedron, 4, Method::new(1)),
        (smooth(line()), Shape::Quadrilateral, 5, Method::new(3)),
        (smooth(ball(Shape::Tetrahedron)), Shape::Tetrahedron, 3, Method::new(2)),
        (elastic.clone(), Shape::Triangle, 6, Method::new(2)),
        (elastic, Shape::Triangle, 12, sgfem()),
    ];
    for (problem, shape, cells, method) in cases {
        let tuned = Case::new(problem.clone(), grid(shape, cells), method.clone());
        let plain = Case::new(problem, grid(shape, cells).jittered(1e-17).unwrap(), method);
        assert_same(&solve(&tuned).unwrap(), &solve(&plain).unwrap(), 1e-10);
        assert_close(number(&tuned, EnergyError), number(&plain, EnergyError), 1e-8);
    }
}
