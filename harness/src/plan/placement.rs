//! Where one trial puts Γ, and how that is moved towards a node.

use gfem::Mesh;
use gfem::general::Vector;
use nalgebra::Vector3;

use crate::case::{Bindings, Case};

use crate::spec::case::InterfaceSpec;
use crate::spec::flow;
use crate::strategy::Family;

/// Keeping one node at δ can bring another too close. After so many moves the placement is given up.
pub(super) const MOST_MOVES: usize = 3;

/// The random numbers of one placement: those of the parameters, then those of the family. Under
/// `vary: {mesh_distance}` a last one is 1 if Γ is to slide until its nearest node is at δ.
#[derive(Clone)]
pub(crate) struct Draw {
    /// The draw that it is or comes from.
    pub index: u64,
    /// The position of its family in the claim's list.
    pub turn: usize,
    pub numbers: Vec<f64>,
}

#[derive(Clone, Default)]
pub(crate) struct Placement {
    /// None for a saved counterexample.
    pub draw: Option<Draw>,
    pub family: Option<Family>,
    pub drawn: Bindings,
    /// In place of the problem's own.
    pub interface: Option<InterfaceSpec>,
    /// How far the problem's own is moved.
    pub shift: Option<Vector>,
    /// Why it is not to be measured.
    pub objection: Option<String>,
    /// From Γ to the nearest node off it, in h.
    pub distance: Option<f64>,
}

impl Placement {
    /// Many numbers give the same placement: a node is picked by rounding, for one.
    pub fn identity(&self) -> String {
        flow(&(&self.interface, self.shift, &self.drawn))
    }

    /// `case` with Γ where this puts it.
    pub fn applied_to(&self, case: &Case) -> Case {
        let mut case = case.clone();
        if let Some(interface) = &self.interface {
            case.spec.problem.interface = Some(interface.clone().into());
        }
        self.shift.map_or_else(|| case.clone(), |shift| case.shifted_by(&shift))
    }

    fn translate(&mut self, by: Vector3<f64>) {
        self.interface = self.interface.as_ref().map(|interface| interface.translated(by.into()));
        self.shift = self.shift.map(|shift| (Vector3::from(shift) + by).into());
    }

    /// Moves the claim's own problem by `numbers`: cells along each axis, then any distance and its sign.
    pub(super) fn shift_by(&mut self, numbers: &[f64], case: &Case, mesh: &Mesh) {
        let (h, (cells, near)) = (mesh.h(), numbers.split_at(mesh.dimension().min(numbers.len())));
        let mut shift: Vector =
            std::array::from_fn(|axis| cells.get(axis).map_or(0.0, |share| share * h));
        self.shift = Some(shift);
        let &[distance, sign] = near else { return };
        // A shift beyond one cell starts again from a cell further back, which a grid cannot tell apart.
        for _ in 0..MOST_MOVES {
            self.shift = Some(shift);
            let placed = self.applied_to(case);
            let nearest = placed.placement_on(mesh).ok().and_then(|survey| survey.nearest_node);
            let Some((node, _)) = nearest else { return };
            self.approach(&placed, node, sign * distance * h);
            shift = self.shift.unwrap_or_default();
            if shift.iter().all(|part| part.abs() <= h) {
                return;
            }
            shift = shift.map(|part| part % h);
        }
        self.shift = Some(shift);
    }

    /// Moves Γ, as it lies in `placed`, straight to the signed distance `to` from `node`.
    pub(super) fn approach(&mut self, placed: &Case, node: Vector, to: f64) {
        let closest =
            placed.interface_in_numerics().ok().and_then(|shape| shape.closest_point(node));
        let Some((foot, normal)) = closest else { return };
        let [node, mut foot, mut normal] = [node, foot, normal].map(Vector3::from);
        if let Some(InterfaceSpec::Crack(crack)) = placed.moved_interface() {
            let tip = Vector3::new(crack.tip[0].number(), crack.tip[1].number(), 0.0);
            let (sin, cos) = crack.angle.number().sin_cos();
            if (node - tip).dot(&Vector3::new(cos, sin, 0.0)) > 0.0 {
                (foot, normal) = (tip, to.signum() * (node - tip).normalize());
            }
        }
        self.translate(node - foot - to * normal);
    }
}
