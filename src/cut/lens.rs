//! The lenses between Γ and its polygon.

use super::Cut;
use crate::geometry::{Point, Side, length, roots, scaled, step, sub};
use crate::quadrature::rule;

/// A quadrature point of the region between Γ and the polygon.
pub(crate) struct LensPoint {
    pub position: Point,
    pub weight: f64,
    /// The side of Γ it lies on; the polygon gives it the other.
    pub side: Side,
}

/// Quadrature for the region between Γ and the polygon, on normals from each chord to Γ.
///
/// None if some normal does not meet Γ nearby.
pub(crate) fn points(cut: &Cut) -> Option<Vec<LensPoint>> {
    let mut points = Vec::new();
    let chords = if cut.interface.is_flat() { &[] } else { cut.chords.as_slice() };
    for &[start, end] in chords {
        let chord = sub(end, start);
        let size = length(chord);
        // A lens has an area of the order of its chord cubed.
        if size < 1e-7 * cut.mesh.h() {
            continue;
        }
        let normal = scaled([-chord[1], chord[0]], 1.0 / size);
        for &([_, t, _], outer) in rule(1, 9) {
            let foot = step(start, t, chord);
            let phi = cut.interface.phi_at_node(foot, cut.mesh.h());
            if phi == 0.0 {
                continue;
            }
            let along = |s: f64| cut.interface.phi(step(foot, s, normal));
            let reaches = std::iter::successors(Some(size / 64.0), |reach| Some(2.0 * reach));
            let beyond = reaches
                .take_while(|&reach| reach < 4.0 * cut.mesh.h())
                .flat_map(|reach| [reach, -reach])
                .map(|s| (s, along(s)))
                .find(|&(_, value)| value * phi.signum() <= 0.0)?;
            let height = roots::root(along, (0.0, phi), beyond);
            points.extend(rule(1, 3).iter().map(|&([_, s, _], inner)| LensPoint {
                position: step(foot, s * height, normal),
                weight: outer * inner * size * height.abs(),
                side: Side::of(phi),
            }));
        }
    }
    Some(points)
}
