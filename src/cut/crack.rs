//! Where a crack ends. The mesh is cut along its whole line, and only the part behind the tip opens.

use nalgebra::Vector3;

use super::Cut;
use super::piece::{Corner, Piece};
use crate::geometry::show;
use crate::mesh::members;

impl Cut<'_> {
    fn has_corner(&self, element: usize, is_wanted: impl Fn(&Corner) -> bool) -> bool {
        self.pieces(&self.mesh.element(element)).iter().flat_map(Piece::corners).any(is_wanted)
    }

    pub(super) fn holds_tip(&self, element: usize) -> bool {
        self.has_corner(element, |corner| corner.is_tip)
    }

    /// Whether the element meets the crack's line ahead of the tip, where nothing may jump.
    pub(super) fn reaches_ahead(&self, element: usize) -> bool {
        self.has_corner(element, |corner| {
            corner.phi == 0.0 && self.interface.ahead(corner.point()) > self.tolerance
        })
    }

    /// Whether `point` lies on Γ, and for a crack strictly behind the tip.
    pub(super) fn is_on_open_part(&self, point: Vector3<f64>) -> bool {
        self.interface.snapped_phi(point, self.tolerance) == 0.0
            && self.interface.ahead(point) < -self.tolerance
    }

    /// Why a crack with this tip cannot be solved.
    pub(super) fn crack_fault(&self, tip: Vector3<f64>) -> Option<String> {
        let has_tip_on_boundary = |&element: &usize| {
            let outer = members(self.mesh.boundary_facets(element));
            self.has_corner(element, |corner| {
                corner.is_tip && outer.clone().any(|facet| corner.local[facet] == 0.0)
            })
        };
        (self.tips.is_empty() || self.tips.iter().any(has_tip_on_boundary))
            .then(|| format!("the crack's tip {} must lie inside the domain", show(tip)))
    }
}
