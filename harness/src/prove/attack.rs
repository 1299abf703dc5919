//! The draws that attack a claim which has no proof.

use super::Prove;
use crate::spec::claim::Family;

pub(crate) const DRAWS: u64 = 400;

/// The least and the most `cells` of the draws.
pub(crate) const CELLS: [f64; 2] = [2.0, 16.0];

/// The size in h of a cut at a corner: near the limit of a vanishing piece, and far above rounding.
const SMALL_CUT: f64 = 1e-3;

pub(super) fn families(dimension: f64, with_curves: bool) -> Vec<Family> {
    use Family::*;
    let lines =
        [Line, LineNearNode, LineThroughNode, LineNearEdge, LineNearCorner, LineNearBoundary];
    let planes = [Plane, PlaneNearNode, PlaneNearEdge, PlaneNearFace, PlaneNearCorner];
    let circles = [Circle, CircleNearNode, CircleTangentToEdge, CircleTiny];
    match (dimension, with_curves) {
        (1.0, _) => vec![Point, PointNearNode],
        (3.0, false) => planes.into(),
        (3.0, true) => planes.into_iter().chain([Sphere, SphereNearNode, SphereTiny]).collect(),
        (_, false) => lines.into(),
        (_, true) => lines.into_iter().chain(circles).collect(),
    }
}

impl Prove {
    /// Aims the first draws of two families at the corners of the coarsest mesh, at the ends of the
    /// ranges. There Γ cuts one or two elements, whose worst case is then that of the whole mesh.
    ///
    /// `numbers` are those of draw `index`: the parameters, `cells` if drawn, and the family's own.
    pub fn aim(&self, index: u64, numbers: &mut [f64]) {
        let count = self.families.len() as u64;
        let (round, family) = (index / count, self.families[(index % count) as usize]);
        let (corner, end) = ((round % 4) as usize, (round / 4 % 2) as usize);
        let [x, y] = [[0.1, 0.1], [0.9, 0.1], [0.9, 0.9], [0.1, 0.9]][corner];
        let own = match (family, round / 8) {
            // The corner, the side that it is on, the slant and the distance.
            (Family::LineNearCorner, turn @ 0..2) => {
                vec![corner as f64, 1.0 - 2.0 * turn as f64, 45.0, SMALL_CUT]
            }
            // Near which node, the radius, and a direction and a depth that centre it there.
            (Family::CircleTiny, 0) => vec![x, y, SMALL_CUT, 0.0, 1.0],
            _ => return,
        };
        let (shared, placing) = numbers.split_at_mut(numbers.len() - own.len());
        let values = self.parameters.iter().map(|(_, ends)| ends[end]).chain([CELLS[0]]);
        shared.iter_mut().zip(values).for_each(|(number, value)| *number = value);
        placing.copy_from_slice(&own);
    }
}
