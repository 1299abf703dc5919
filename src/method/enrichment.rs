//! The one mechanism behind the built-in methods: a function, a modifier and a set of nodes.

use std::cell::Cell;
use std::sync::Arc;

use super::sites::Tabulation;
use super::{Enrich, Sites, require_degree};
use crate::basis::{Lagrange, MAX_DEGREE, Partition};
use crate::cut::{Corner, Cutting, Node};
use crate::error::{Error, require};
use crate::geometry::{Field, Jet, Jets, Place, Places, Real, Side, Vector};
use crate::mesh::Shape;

/// Values of F that differ by less than this share are one value, rounded in two ways.
const SAME_VALUE: f64 = 4.0 * f64::EPSILON;

/// What is done to the function F before it multiplies the partition's function of node i.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Modifier {
    /// w = F.
    None,
    /// w = F − F(x_i).
    Shift,
    /// w = F times the sum of the cut nodes' hat functions.
    Ramp,
    /// w = F − F(x_i), times that same sum.
    ShiftedRamp,
    /// w is linear on each piece: F at the corners of cut elements, 0 at all other nodes.
    CutOff,
    /// w = F − I_h F.
    SubtractInterpolant,
}

/// Which nodes are enriched.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Nodes {
    /// None: plain finite elements.
    None,
    /// The nodes of cut elements, less those of a crack's tip.
    Cut,
    /// Those, and the nodes that share an element with them.
    Neighbours,
    /// The nodes within this distance of Γ.
    Radius(f64),
    /// The nodes of the element that holds a crack's tip.
    Tip,
    /// Those, and the nodes within this distance of the tip.
    TipRadius(f64),
}

/// An enrichment composed of a function F, a [`Modifier`], a set of [`Nodes`] and monomials.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Enrichment {
    /// F; None stands for |φ|.
    pub function: Option<Arc<dyn Field>>,
    /// The degree of F on a piece as a polynomial in φ and the coordinates; None if it is none.
    pub function_degree: Option<usize>,
    /// What is done to F.
    pub modifier: Modifier,
    /// Where it is used.
    pub nodes: Nodes,
    /// The degree of I_h; by default that of the standard functions.
    pub interpolant_degree: Option<usize>,
    /// F is multiplied by each monomial of (x − x_i)/h up to this degree.
    pub monomials: usize,
    /// P.
    pub partition: Partition,
}

impl Enrichment {
    /// The enrichment with F = |φ| and the hat functions.
    pub fn new(modifier: Modifier, nodes: Nodes) -> Self {
        Self {
            function: None,
            function_degree: Some(1),
            modifier,
            nodes,
            interpolant_degree: None,
            monomials: 0,
            partition: Partition::Hat,
        }
    }

    #[inline]
    pub(super) fn value(&self, at: &Place) -> f64 {
        self.function.as_ref().map_or(at.side.sign() * at.phi.value, |function| function.value(at))
    }

    #[inline]
    pub(super) fn at_corner(&self, sites: &Sites, corner: &Corner) -> f64 {
        self.value(&Place {
            position: corner.position,
            side: sites.side(),
            phi: Jet::constant(corner.phi),
        })
    }

    /// Whether w is F less its interpolant, for an F that jumps across Γ near `node`. Then w does not
    /// vanish where Γ only touches an element, and needs a whole partition of unity there.
    fn interpolates_a_jump(&self, node: &Node) -> bool {
        let on_interface = |side: Side| self.value(&Place::new(node.position(), side));
        self.modifier == Modifier::SubtractInterpolant
            && on_interface(Side::Negative) != on_interface(Side::Positive)
    }

    /// Whether F times a monomial of `extra` degree is linear on each piece.
    #[inline]
    pub(super) fn is_linear(&self, sites: &Sites, extra: usize) -> bool {
        let is_straight = sites.cut.cutting != Cutting::Curved
            && (self.function.is_none() && extra == 0 || !sites.element.is_warped);
        is_straight && self.function_degree.is_some_and(|degree| degree + extra <= 1)
    }

    /// Visits F at each point.
    #[inline]
    pub(super) fn for_each_value(&self, sites: &Sites, mut visit: impl FnMut(usize, Jet)) {
        thread_local!(static BUFFERS: Cell<(Places, Jets)> = Cell::default());
        let points = 0..sites.point_count();
        if self.is_linear(sites, 0) {
            let linear = sites.linear(|corner| self.at_corner(sites, corner));
            return points.for_each(|point| visit(point, linear.at(&sites.points[point])));
        }
        let Some(function) = &self.function else {
            return points
                .for_each(|point| visit(point, sites.place(point).phi * sites.side().sign()));
        };
        let (mut places, mut values) = BUFFERS.take();
        places.fill(
            sites.side(),
            sites.element.dimension(),
            sites.points.iter().map(|point| point.position.into()),
        );
        places.phi.resize(points.len());
        points.clone().for_each(|point| places.phi.set(point, sites.place(point).phi));
        places.evaluate(&**function, &mut values);
        points.for_each(|point| visit(point, values.get(point)));
        BUFFERS.set((places, values));
    }
}

/// The exponents of the monomials up to `degree`, the constant first.
pub(super) fn exponents(
    dimension: usize,
    degree: usize,
) -> impl Iterator<Item = [usize; 3]> + Clone {
    let most = move |c: usize, used: usize| if c < dimension { degree - used } else { 0 };
    (0..=most(2, 0)).flat_map(move |k| {
        (0..=most(1, k)).flat_map(move |j| (0..=most(0, j + k)).map(move |i| [i, j, k]))
    })
}

/// ((x − `center`)/h)^α.
#[inline]
pub(super) fn monomial(exponents: [usize; 3], center: Vector, h: f64, x: Vector) -> Jet {
    let mut product = Jet::constant(1.0);
    for axis in 0..3 {
        for _ in 0..exponents[axis] {
            product = product * (Jet::coordinates(x)[axis].minus(center[axis]) * (1.0 / h));
        }
    }
    product
}

impl Enrich for Enrichment {
    fn enriches(&self, node: &Node) -> bool {
        match self.nodes {
            Nodes::None => false,
            Nodes::Cut => node.is_cut() || node.is_touched() && self.interpolates_a_jump(node),
            Nodes::Neighbours => node.is_cut_or_neighbour(),
            Nodes::Radius(radius) => node.is_within(radius),
            Nodes::Tip => node.is_near_tip(-1.0),
            Nodes::TipRadius(radius) => node.is_near_tip(radius),
        }
    }

    fn evaluate(&self, sites: &Sites, w: &mut [Jet]) {
        if self.modifier == Modifier::SubtractInterpolant {
            return self.less_interpolant(sites, w);
        }
        let (shape, row) = (sites.shape(), w.len() / sites.point_count());
        let per_node = row / sites.node_count();
        let cut_vertices = || (0..shape.vertex_count()).filter(|&v| sites.vertex(v).is_cut());
        if self.modifier == Modifier::CutOff {
            let ramp =
                |corner: &Corner| cut_vertices().map(|v| sites.hat_at(v, corner)).sum::<f64>();
            let linear = sites.linear(|corner| self.at_corner(sites, corner) * ramp(corner));
            w.chunks_mut(row).zip(sites.points).for_each(|(w, point)| w.fill(linear.at(point)));
        } else {
            self.for_each_value(sites, |point, function| w[point * row..][..row].fill(function));
        }
        if matches!(self.modifier, Modifier::Shift | Modifier::ShiftedRamp) {
            for node in 0..sites.node_count() {
                let shift = self.value(&sites.node(node));
                for w in w.chunks_mut(row).flat_map(|w| &mut w[node * per_node..][..per_node]) {
                    // Rounding must not leave a function where there is none.
                    let is_zero = (w.value - shift).abs() <= SAME_VALUE * shift.abs();
                    w.value = if is_zero { 0.0 } else { w.value - shift };
                }
            }
        }
        if matches!(self.modifier, Modifier::Ramp | Modifier::ShiftedRamp)
            && cut_vertices().count() < shape.vertex_count()
        {
            let mut hats = Tabulation::default();
            hats.fill(sites, Lagrange::of(shape, 1));
            for (point, w) in w.chunks_mut(row).enumerate() {
                let ramp =
                    cut_vertices().fold(Jet::default(), |sum, v| sum + hats.values.jet(v, point));
                w.iter_mut().for_each(|w| *w = *w * ramp);
            }
        }
        for node in (0..sites.node_count()).filter(|_| per_node > 1) {
            let (center, h) = (sites.node(node).position, sites.cut.mesh.h());
            for (w, point) in w.chunks_mut(row).zip(sites.points) {
                let functions = w[node * per_node..]
                    .iter_mut()
                    .zip(exponents(shape.dimension(), self.monomials));
                functions.for_each(|(w, alpha)| {
                    *w = *w * monomial(alpha, center, h, point.position.into())
                });
            }
        }
    }

    fn partition(&self) -> Partition {
        self.partition
    }

    fn functions_per_node(&self, dimension: usize) -> usize {
        exponents(dimension, self.monomials).count()
    }

    fn degree(&self, shape: Shape, standard_degree: usize) -> Option<usize> {
        let own = if self.modifier == Modifier::CutOff { 1 } else { self.function_degree? }
            + self.monomials;
        Some(match self.modifier {
            Modifier::Ramp | Modifier::ShiftedRamp => own + shape.total_degree(1),
            Modifier::SubtractInterpolant => {
                own.max(shape.total_degree(self.interpolant_degree.unwrap_or(standard_degree)))
            }
            _ => own,
        })
    }

    fn vanishes_off_interface(&self, standard_degree: usize) -> bool {
        let is_reproduced = |degree: usize| {
            degree + self.monomials <= self.interpolant_degree.unwrap_or(standard_degree)
        };
        self.modifier == Modifier::SubtractInterpolant
            && self.function_degree.is_some_and(is_reproduced)
    }

    fn order(&self) -> f64 {
        match (self.nodes, self.modifier) {
            (Nodes::None | Nodes::Tip, _)
            | (Nodes::Cut, Modifier::None | Modifier::Shift)
            | (_, Modifier::Ramp) => 0.5,
            _ => 1.0,
        }
    }

    fn validate(&self, _: Shape, is_crack: bool) -> Result<(), Error> {
        require_degree("`interpolant_degree`", self.interpolant_degree.unwrap_or(1))?;
        require(self.monomials <= MAX_DEGREE, || {
            format!("`monomials` must be at most {MAX_DEGREE}, not {}", self.monomials)
        })?;
        require(is_crack || !matches!(self.nodes, Nodes::Tip | Nodes::TipRadius(_)), || {
            "only a crack has nodes at a tip".into()
        })
    }
}
