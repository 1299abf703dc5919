//! The numbers that each family draws, and the interface that it makes of them.

use gfem::Mesh;
use nalgebra::Vector3;

use super::Family::{self, *};
use super::planar::{circle, crack, line, rounded_box};
use super::space::{plane, sphere};
use super::{Outline, Range, planar, space};
use crate::spec::case::InterfaceSpec;
use crate::spec::flow;

/// The least distance that is drawn, in h. On the unit square it is some 500 roundings at 8 cells.
pub(crate) const LEAST_DISTANCE: f64 = 1e-12;

const POINTS: &[Family] = &[Point, PointNearNode];
const LINES: &[Family] =
    &[Line, LineNearNode, LineThroughNode, LineNearEdge, LineNearCorner, LineNearBoundary];
const CURVES: &[Family] =
    &[Circle, CircleNearNode, CircleTangentToEdge, CircleTiny, RoundedBoxNearEdge];
const CRACKS: &[Family] = &[Crack, CrackTipNearNode, CrackNearEdge, CrackThroughNode];
const PLANES: &[Family] = &[Plane, PlaneNearNode, PlaneNearEdge, PlaneNearFace, PlaneNearCorner];
const SPHERES: &[Family] = &[Sphere, SphereNearNode, SphereTiny];

/// What a family's ranges depend on.
#[derive(Clone, Copy)]
pub(crate) struct Domain<'a> {
    /// That of the problem which a shifted family moves.
    pub dimension: usize,
    pub outline: &'a Outline,
    /// Under `vary: {mesh_distance}`, the δ from which "near" starts.
    pub distance: Option<f64>,
}

impl Family {
    pub(crate) fn name(self) -> String {
        flow(&self)
    }

    /// The families that it stands for; itself, unless it is `all`, `straight` or `curved`.
    pub(crate) fn members(self, dimension: usize, has_crack: bool) -> Vec<Self> {
        let (straight, curved): (&[Self], &[Self]) = match dimension {
            _ if has_crack => (CRACKS, &[]),
            1 => (POINTS, &[]),
            2 => (LINES, CURVES),
            _ => (PLANES, SPHERES),
        };
        match self {
            All => [straight, curved].concat(),
            Straight => straight.into(),
            Curved => curved.into(),
            single => vec![single],
        }
    }

    pub(crate) fn shifts(self) -> bool {
        matches!(self, Shifted | ShiftedNearNode)
    }

    /// Whether Γ may be moved a little and still belong to the family.
    pub(crate) fn can_slide(self) -> bool {
        !matches!(self, LineThroughNode | CrackThroughNode)
    }

    /// Some interface of the family's shape; None if it keeps the problem's own.
    pub(crate) fn specimen(self) -> Option<InterfaceSpec> {
        let shapes = [
            (&[RoundedBoxNearEdge][..], rounded_box([0.5; 2], [0.25; 2], 0.1)),
            (POINTS, InterfaceSpec::Point(0.5.into())),
            (LINES, line([0.5; 2], 0.0, 0.0)),
            (CURVES, circle([0.5; 2], 0.25)),
            (CRACKS, crack([0.5; 2], 0.5)),
            (PLANES, plane(Vector3::repeat(0.5), Vector3::z(), 0.0)),
            (SPHERES, sphere(Vector3::repeat(0.5), 0.25)),
        ];
        shapes.into_iter().find(|(families, _)| families.contains(&self)).map(|(_, shape)| shape)
    }

    /// The ranges of its numbers. Positions and radii are shares of the domain; distances are in h.
    pub(crate) fn ranges(self, domain: Domain) -> Vec<Range> {
        use Range::{Angle, Closed, Integer, LogUniform, Near, OneOf, Uniform};
        let one_of = |count: usize| OneOf((0..count).map(|k| k as f64).collect());
        let (anywhere, radius) = (|| Uniform(0.0, 1.0), || Uniform(0.0, 0.5));
        let inside = |dimension: usize| vec![Uniform(0.1, 0.9); dimension];
        let (any_angle, turn) = (|| Uniform(0.0, 360.0), || Angle(0.0, 360.0));
        let (edge, sign) = (|| Integer(0.0, 5.0), || OneOf(vec![1.0, -1.0]));
        let distance = || domain.distance.map_or(LogUniform(LEAST_DISTANCE, 1.0), Near);
        let tiny_radius = || domain.distance.map_or(LogUniform(1e-3, 1.0), Near);
        let depth = || LogUniform(1e-9, 1.0);
        let near = vec![distance(), sign()];
        let tilted = vec![OneOf(vec![0.0, 1.0, -1.0]), LogUniform(1e-12, 0.1)];
        let direction = vec![Uniform(-1.0, 1.0); 3];
        let shift = vec![Uniform(-1.0, 1.0); domain.dimension];
        let (corner, side) = (domain.outline.corner_count(), domain.outline.side_count());
        let parts = match self {
            Line => vec![vec![Uniform(0.01, 0.99), Uniform(0.01, 0.99), any_angle()]],
            LineNearNode => vec![vec![anywhere(), anywhere(), turn()], near],
            LineThroughNode | Crack => vec![inside(2), vec![any_angle()]],
            LineNearEdge => vec![inside(2), vec![edge()], near, tilted],
            LineNearCorner => {
                vec![vec![one_of(corner.unwrap_or(4)), sign(), Angle(1.0, 89.0), distance()]]
            }
            LineNearBoundary => vec![vec![one_of(side), sign(), anywhere(), distance()], tilted],
            Circle => vec![inside(2), vec![radius()]],
            CircleNearNode => vec![inside(2), vec![radius(), turn()], near],
            CircleTangentToEdge => vec![inside(2), vec![radius(), edge(), anywhere()], near],
            CircleTiny => vec![inside(2), vec![tiny_radius(), turn(), depth()]],
            RoundedBoxNearEdge => {
                let (half, corner_radius) = (|| Uniform(0.2, 0.3), Uniform(0.05, 0.15));
                vec![inside(2), vec![half(), half(), corner_radius, one_of(4)], near]
            }
            Point => vec![vec![Uniform(0.01, 0.99)]],
            PointNearNode => vec![vec![anywhere()], near],
            CrackTipNearNode => vec![inside(2), vec![any_angle(), turn(), distance()]],
            CrackNearEdge => vec![inside(2), vec![edge(), Uniform(0.05, 0.95)], near, tilted],
            CrackThroughNode => vec![inside(2), vec![turn(), Closed(0.0, 0.9)]],
            Plane => vec![inside(3), direction],
            PlaneNearNode => vec![inside(3), direction, near],
            PlaneNearEdge => vec![inside(3), vec![Integer(0.0, 13.0), turn()], near, tilted],
            PlaneNearFace => vec![inside(3), vec![Integer(0.0, 71.0), turn()], near, tilted],
            PlaneNearCorner => {
                vec![vec![one_of(corner.unwrap_or(8))], vec![Uniform(0.1, 1.0); 3], near]
            }
            Sphere => vec![inside(3), vec![radius()]],
            SphereNearNode => vec![inside(3), vec![radius()], direction, near],
            SphereTiny => vec![inside(3), vec![tiny_radius()], direction, vec![depth()]],
            Shifted => vec![shift],
            ShiftedNearNode => vec![shift, near],
            All | Straight | Curved => unreachable!("{self:?} stands for its members"),
        };
        parts.concat()
    }

    /// The interface for `numbers`, one from each of its ranges. Not for a family that shifts.
    pub(crate) fn place(self, numbers: &[f64], mesh: &Mesh, outline: &Outline) -> InterfaceSpec {
        match mesh.dimension() {
            3 => space::place(self, numbers, mesh, outline),
            _ => planar::place(self, numbers, mesh, outline),
        }
    }
}
