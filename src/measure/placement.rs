//! How Γ lies on the mesh, found without assembling anything.

use super::Case;
use crate::cut::Resolution;
use crate::discrete::obstacle;
use crate::error::Error;
use crate::geometry::{Side, Vector};

/// What the geometry alone says of a case.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Placement {
    /// Why nothing could be measured, such as a Γ that lies between the nodes.
    pub ruled_out: Option<String>,
    /// Whether Γ cuts an element, or runs along a facet as a crack or a boundary.
    pub cuts: bool,
    /// Whether each connected part of each side of the domain holds a whole element.
    pub is_resolved: bool,
    /// The distance from Γ to the nearest node that is not on it, in units of h.
    pub mesh_distance: Option<f64>,
    /// That node and its distance, which is negative on side 0.
    pub nearest_node: Option<(Vector, f64)>,
}

/// Cuts the mesh, and looks at the cut.
pub fn placement(case: &Case) -> Result<Placement, Error> {
    let cut = case.cut(&case.mesh)?;
    let ruled_out = match cut.resolution() {
        Resolution::UnderResolved(reason) => Some(reason),
        Resolution::Resolved { .. } | Resolution::Missed => {
            obstacle(&cut, &case.method, &case.problem)
        }
    };
    // The sides of a crack are joined round its tip.
    let is_crack = cut.interface.tip().is_some();
    let has_whole_elements = || {
        let mut sides = Side::BOTH.into_iter().filter(|&side| case.problem.domain.has(side));
        sides.all(|side| cut.has_whole_elements(side))
    };
    let nearest = cut.nearest_node();
    Ok(Placement {
        cuts: !cut.cuts_nothing() || !cut.cut_elements().is_empty(),
        is_resolved: ruled_out.is_none() && (is_crack || has_whole_elements()),
        ruled_out,
        mesh_distance: nearest.map(|(_, distance)| distance.abs() / case.mesh.h()),
        nearest_node: nearest.map(|(node, distance)| (case.mesh.node(node).into(), distance)),
    })
}
