//! The one mechanism behind the built-in methods: a function, a modifier and a set of nodes.

use std::cell::Cell;
use std::sync::Arc;

use super::tabulated::{Tabulated, Workspace};
use super::{Enrich, Sites, require_degree};
use crate::basis::{Lagrange, MAX_DEGREE, Partition};
use crate::cut::{Corner, Cutting, Node};
use crate::error::{Error, require};
use crate::geometry::{Field, Jet, Place, Side};
use crate::linear::add_scaled;
use crate::mesh::Shape;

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

    /// Whether w is 0 on an element that lies on one side with all its nodes, as a shifted step is.
    pub(crate) fn vanishes_on_one_side(&self) -> bool {
        self.function_degree == Some(0)
            && matches!(self.modifier, Modifier::Shift | Modifier::ShiftedRamp)
    }

    /// Whether F times a monomial of `extra` degree is linear on each piece.
    #[inline]
    pub(super) fn is_linear(&self, sites: &Sites, extra: usize) -> bool {
        let is_straight = sites.cut.cutting != Cutting::Curved
            && (self.function.is_none() && extra == 0 || !sites.element.is_warped);
        is_straight && self.function_degree.is_some_and(|degree| degree + extra <= 1)
    }

    /// F.
    pub(super) fn function_at(&self, sites: &Sites, work: &mut Workspace) -> Tabulated {
        if self.function_degree == Some(0) && sites.cut.cutting != Cutting::Curved {
            return Tabulated::Constant(self.at_corner(sites, &sites.pieces[0].corners()[0]));
        } else if self.is_linear(sites, 0) {
            return Tabulated::Stored(work.linear(sites, |corner| self.at_corner(sites, corner)));
        }
        let Some(function) = &self.function else {
            return Tabulated::Stored(phi_times(sites.side().sign(), sites, work));
        };
        let (own, dimension) = (phi_times(1.0, sites, work), sites.element.dimension());
        let Workspace { functions, places, field, .. } = work;
        places.fill(sites.side(), dimension, sites.positions.iter().copied());
        places.phi.resize(sites.point_count());
        places.phi.value.copy_from_slice(functions.value(own));
        for (axis, slopes) in places.phi.gradient[..dimension].iter_mut().enumerate() {
            slopes.copy_from_slice(functions.derivative(own, axis));
        }
        places.evaluate(&**function, field);
        functions.set_jets(own, field);
        Tabulated::Stored(own)
    }

    /// Pushes the w of each of the `nodes` to `work`.
    pub(super) fn tabulate(&self, sites: &Sites, nodes: &[usize], work: &mut Workspace) {
        let function = match self.modifier {
            Modifier::SubtractInterpolant => return self.less_interpolant(sites, nodes, work),
            Modifier::CutOff => Tabulated::Stored(work.linear(sites, |corner| {
                let ramp: f64 = cut_vertices(sites).map(|v| sites.hat_at(v, corner)).sum();
                self.at_corner(sites, corner) * ramp
            })),
            _ => self.function_at(sites, work),
        };
        let has_ramp = matches!(self.modifier, Modifier::Ramp | Modifier::ShiftedRamp)
            && cut_vertices(sites).count() < sites.shape().vertex_count();
        let ramp = has_ramp.then(|| ramp(sites, work));
        for &node in nodes {
            let mut w = function;
            if matches!(self.modifier, Modifier::Shift | Modifier::ShiftedRamp) {
                w = work.shifted(w, self.value(&sites.node(node)));
            }
            if let Some(ramp) = ramp {
                let factor = work.stored(w);
                w = Tabulated::Stored(work.product(&[factor, ramp]));
            }
            work.w.push(w);
            if self.monomials == 0 {
                continue;
            }
            let (w, offsets) =
                (work.stored(w), work.offsets(sites, sites.position_of(sites.nodes, node)));
            for alpha in exponents(sites.element.dimension(), self.monomials).skip(1) {
                let product = work.times_monomial(w, offsets, alpha);
                work.w.push(Tabulated::Stored(product));
            }
        }
    }
}

/// The cut's φ times `factor`.
fn phi_times(factor: f64, sites: &Sites, work: &mut Workspace) -> usize {
    if sites.cut.cutting != Cutting::Curved {
        return work.linear(sites, |corner| factor * corner.phi);
    }
    let own = work.functions.push();
    for (point, &position) in sites.positions.iter().enumerate() {
        work.functions.set_jet(own, point, sites.cut.interface.jet(position.into()) * factor);
    }
    own
}

fn cut_vertices(sites: &Sites) -> impl Iterator<Item = usize> {
    (0..sites.shape().vertex_count()).filter(|&vertex| sites.vertex(vertex).is_cut())
}

/// The sum of the cut vertices' hat functions.
fn ramp(sites: &Sites, work: &mut Workspace) -> usize {
    let hats = work.lagrange(sites, Lagrange::of(sites.shape(), 1));
    let (own, stride) = (work.stored(Tabulated::Constant(0.0)), work.functions.stride());
    let (earlier, sum) = work.functions.split_at(own);
    cut_vertices(sites).for_each(|v| add_scaled(sum, 1.0, &earlier[(hats + v) * stride..]));
    own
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

    /// For an enrichment that wraps this one. Tables take [`Enrich::as_composed`].
    fn evaluate(&self, sites: &Sites, w: &mut [Jet]) {
        thread_local!(static WORKSPACE: Cell<Option<Box<Workspace>>> = Cell::default());
        let mut work = WORKSPACE.take().unwrap_or_default();
        work.fill(self, sites, &Vec::from_iter(0..sites.node_count()));
        for (point, w) in w.chunks_mut(work.w.len()).enumerate() {
            w.iter_mut().zip(&work.w).for_each(|(jet, &own)| *jet = work.jet(own, point));
        }
        WORKSPACE.set(Some(work));
    }

    fn as_composed(&self) -> Option<&Enrichment> {
        Some(self)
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
