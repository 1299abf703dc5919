//! The figures that Γ can take, each as a level set φ.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Field, Jet, Place, Real, Side, Text, Vector};
use crate::error::{Error, require, require_positive};

/// The interface Γ, the zero set of a level set φ.
#[derive(Clone, Debug)]
pub struct Interface {
    pub(crate) figure: Figure,
    pub(crate) dimension: usize,
}

/// For all but `LevelSet`, φ is a signed distance and is convex.
#[derive(Clone, Debug)]
pub(crate) enum Figure {
    /// A point, a line or a plane.
    Flat {
        through: Vector3<f64>,
        normal: Vector3<f64>,
        offset: f64,
    },
    /// A circle or a sphere.
    Round {
        center: Vector3<f64>,
        radius: f64,
    },
    RoundedBox {
        center: Vector3<f64>,
        half_size: [f64; 2],
        corner_radius: f64,
    },
    /// The half of a line that lies behind `tip`.
    Crack {
        tip: Vector3<f64>,
        normal: Vector3<f64>,
    },
    LevelSet(Arc<dyn Field>),
}

/// Far beyond this size of an interface's numbers, rounding in φ would swamp the mesh.
const LARGEST: f64 = 1e9;

/// The unit normal of a line at `angle`. π is rounded, so the parts that should be 0, ±½ or ±1 would
/// miss that by a rounding; they are made exact.
fn left_of(angle: f64) -> Vector3<f64> {
    /// The rounding in an angle grows with it. Beyond this many radians it is no multiple of π by intent.
    const LARGEST_ANGLE: f64 = 100.0;
    let rounding = f64::EPSILON * angle.abs().min(LARGEST_ANGLE);
    Vector3::new(-angle.sin(), angle.cos(), 0.0).map(|part| {
        let exact = (2.0 * part).round() / 2.0 + 0.0;
        if (part - exact).abs() <= rounding { exact } else { part }
    })
}

/// The direction of a line in the plane that has the unit `normal` on its left.
#[inline]
pub(crate) fn tangent(normal: Vector3<f64>) -> Vector3<f64> {
    Vector3::new(normal.y, -normal.x, 0.0)
}

/// `direction`·(x − `origin`).
#[inline(always)]
pub(crate) fn along<T: Real>(
    direction: Vector3<f64>,
    origin: Vector3<f64>,
    [x, y, z]: [T; 3],
) -> T {
    x.minus(origin[0]) * direction[0]
        + y.minus(origin[1]) * direction[1]
        + z.minus(origin[2]) * direction[2]
}

impl Interface {
    /// The 1-D interface φ = x − `position`.
    pub fn point(position: f64) -> Result<Self, Error> {
        let figure =
            Figure::Flat { through: Vector3::zeros(), normal: Vector3::x(), offset: position };
        Self::checked(figure, 1, &[position])
    }

    /// φ = n·(x − `through`) − `offset`, with n = (−sin `angle`, cos `angle`).
    pub fn line([x, y]: [f64; 2], angle: f64, offset: f64) -> Result<Self, Error> {
        let figure =
            Figure::Flat { through: Vector3::new(x, y, 0.0), normal: left_of(angle), offset };
        Self::checked(figure, 2, &[x, y, angle, offset])
    }

    /// φ = n·(x − `through`) − `offset`, with n the `normal` scaled to length 1.
    pub fn plane(through: Vector, normal: Vector, offset: f64) -> Result<Self, Error> {
        let normal = Vector3::from(normal);
        require_positive("the length of `normal`", normal.norm())?;
        let figure = Figure::Flat { through: through.into(), normal: normal.normalize(), offset };
        let [x, y, z] = through;
        Self::checked(figure, 3, &[x, y, z, offset])
    }

    /// A circle, with side 0 inside.
    pub fn circle([x, y]: [f64; 2], radius: f64) -> Result<Self, Error> {
        require_positive("radius", radius)?;
        Self::checked(Figure::Round { center: Vector3::new(x, y, 0.0), radius }, 2, &[x, y, radius])
    }

    /// A sphere, with side 0 inside.
    pub fn sphere(center: Vector, radius: f64) -> Result<Self, Error> {
        require_positive("radius", radius)?;
        let [x, y, z] = center;
        Self::checked(Figure::Round { center: center.into(), radius }, 3, &[x, y, z, radius])
    }

    /// An axis-parallel box with rounded corners, with side 0 inside.
    pub fn rounded_box(
        center: [f64; 2],
        half_size: [f64; 2],
        corner_radius: f64,
    ) -> Result<Self, Error> {
        require_positive("corner_radius", corner_radius)?;
        require(half_size.iter().all(|&half| corner_radius <= half), || {
            format!("half_size {half_size:?} must be at least corner_radius {corner_radius}")
        })?;
        let figure = Figure::RoundedBox {
            center: Vector3::new(center[0], center[1], 0.0),
            half_size,
            corner_radius,
        };
        Self::checked(figure, 2, [center, half_size].as_flattened())
    }

    /// A straight crack from `tip` backwards, against (cos `angle`, sin `angle`). φ is as for a line.
    pub fn crack([x, y]: [f64; 2], angle: f64) -> Result<Self, Error> {
        Self::checked(
            Figure::Crack { tip: Vector3::new(x, y, 0.0), normal: left_of(angle) },
            2,
            &[x, y, angle],
        )
    }

    /// The zero set of `phi`, which need not be a distance, in 1, 2 or 3 dimensions.
    pub fn from_field(phi: Arc<dyn Field>, dimension: usize) -> Self {
        Self { figure: Figure::LevelSet(phi), dimension }
    }

    fn checked(figure: Figure, dimension: usize, numbers: &[f64]) -> Result<Self, Error> {
        require(numbers.iter().all(|number| number.abs() <= LARGEST), || {
            format!("the numbers of an interface must be at most 1e9 in size, not {numbers:?}")
        })?;
        Ok(Self { figure, dimension })
    }

    /// φ of a named figure at the point `x`; None for a level set.
    #[inline(always)]
    fn distance<T: Real>(&self, x: [T; 3]) -> Option<T> {
        Some(match self.figure {
            Figure::Flat { through, normal, offset } => along(normal, through, x).minus(offset),
            Figure::Crack { tip, normal } => along(normal, tip, x),
            Figure::Round { center, radius } => {
                let [x, y, z] = x;
                let mut square = x.minus(center[0]).squared() + y.minus(center[1]).squared();
                if self.dimension == 3 {
                    square = square + z.minus(center[2]).squared();
                }
                square.sqrt().minus(radius)
            }
            Figure::RoundedBox { center, half_size, corner_radius } => {
                // How far the point lies beyond the box between the centers of the corners.
                let beyond = |c: usize| {
                    x[c].clone().minus(center[c]).abs().minus(half_size[c])
                        + T::constant(corner_radius)
                };
                let outside = |c: usize| beyond(c).max(T::constant(0.0)).squared();
                let inside = beyond(0).max(beyond(1)).min(T::constant(0.0));
                ((outside(0) + outside(1)).sqrt() + inside).minus(corner_radius)
            }
            Figure::LevelSet(_) => return None,
        })
    }

    /// φ at `point`.
    #[inline(always)]
    pub fn phi_at(&self, point: Vector) -> f64 {
        match &self.figure {
            Figure::LevelSet(phi) => phi.value(&Place::new(point, Side::Negative)),
            _ => self.distance(point).unwrap_or(f64::NAN),
        }
    }

    /// φ and its gradient.
    #[inline]
    pub(crate) fn jet(&self, point: Vector3<f64>) -> Jet {
        let point = point.into();
        match &self.figure {
            Figure::LevelSet(phi) => phi.jet(&Place::new(point, Side::Negative)),
            _ => self.distance(Jet::coordinates(point)).unwrap_or_default(),
        }
    }

    /// φ as an expression of x, y and z; None if it is given as a [`Field`].
    pub fn formula(&self) -> Option<String> {
        self.distance(Text::coordinates()).map(|text| text.0)
    }

    /// The point of Γ that x ← x − φ∇φ/|∇φ|² reaches from `start`, and the unit normal there towards
    /// side 1. For a distance it is the closest one. A crack counts with its whole line.
    pub fn closest_point(&self, start: Vector) -> Option<(Vector, Vector)> {
        /// Enough for a double root too, where each step only halves the distance.
        const MOST_STEPS: usize = 100;
        /// About √ε. Newton's method squares a step of this relative size, so the next is rounding.
        const LAST_TRUE_STEP: f64 = 1.5e-8;
        let mut point = Vector3::from(start);
        let mut last_step = f64::INFINITY;
        for _ in 0..MOST_STEPS {
            let phi = self.jet(point);
            let mut gradient = phi.grad();
            gradient.as_mut_slice()[self.dimension..].fill(0.0);
            let normal = gradient.normalize();
            let step = phi.value / gradient.norm();
            if !step.is_finite() || !normal.sum().is_finite() {
                return None;
            }
            point -= step * normal;
            // Newton's steps shrink until they are the rounding in φ, which has no known size.
            let size = point.amax().max(Vector3::from(start).amax());
            let has_stalled = step.abs() >= last_step && step.abs() <= LAST_TRUE_STEP * size;
            if self.is_distance() || step.abs() <= f64::EPSILON * size || has_stalled {
                return Some((point.into(), normal.into()));
            }
            last_step = step.abs();
        }
        None
    }

    /// The polar coordinates r and θ at a crack's tip. On the faces θ is −π on side 0 and π on
    /// side 1, and it goes on smoothly beyond them. None unless Γ is a crack.
    pub fn polar(&self, point: Vector, side: Side) -> Option<[Jet; 2]> {
        let Figure::Crack { normal, .. } = self.figure else { return None };
        let (along, across) = (self.ahead(point.into()), self.phi_at(point));
        let r = (along * along + across * across).sqrt();
        let theta = match along < 0.0 {
            true => (across / along).atan() + side.sign() * std::f64::consts::PI,
            false => across.atan2(along),
        };
        let in_plane = |t: f64, n: f64| t * tangent(normal) + n * normal;
        Some([
            Jet::new(r, in_plane(along / r, across / r)),
            Jet::new(theta, in_plane(-across / (r * r), along / (r * r))),
        ])
    }

    pub(crate) fn tip(&self) -> Option<Vector3<f64>> {
        if let Figure::Crack { tip, .. } = self.figure { Some(tip) } else { None }
    }

    /// How far `point` lies ahead of a crack's tip. All of any other Γ counts as behind.
    pub(crate) fn ahead(&self, point: Vector3<f64>) -> f64 {
        let Figure::Crack { tip, normal } = self.figure else { return f64::NEG_INFINITY };
        tangent(normal).dot(&(point - tip))
    }

    /// |∇φ|, which turns a value of φ into a distance. 0 where it is undefined.
    #[inline]
    pub(crate) fn steepness(&self, point: Vector3<f64>) -> f64 {
        if self.is_distance() {
            return 1.0;
        }
        Some(self.jet(point).grad().norm()).filter(|s| s.is_finite()).unwrap_or(0.0)
    }

    /// φ, set to 0 within `tolerance` of Γ. This is the one place that decides what lies on Γ.
    #[inline(always)]
    pub(crate) fn snapped_phi(&self, point: Vector3<f64>, tolerance: f64) -> f64 {
        if self.is_distance() {
            return Some(self.phi_at(point.into()))
                .filter(|phi| phi.is_nan() || phi.abs() > tolerance)
                .unwrap_or(0.0);
        }
        let phi = self.jet(point);
        let steepness = phi.grad().norm();
        if phi.value.abs() <= tolerance * steepness && steepness.is_finite() {
            0.0
        } else {
            phi.value
        }
    }

    pub(crate) fn is_flat(&self) -> bool {
        matches!(self.figure, Figure::Flat { .. } | Figure::Crack { .. })
    }

    #[inline]
    pub(crate) fn is_distance(&self) -> bool {
        !matches!(self.figure, Figure::LevelSet(_))
    }

    /// The least radius of curvature of a closed convex Γ.
    pub(crate) fn least_radius(&self) -> Option<f64> {
        match self.figure {
            Figure::Round { radius, .. } => Some(radius),
            Figure::RoundedBox { corner_radius, .. } => Some(corner_radius),
            _ => None,
        }
    }

    /// A point inside a closed convex Γ.
    pub(crate) fn center(&self) -> Option<Vector3<f64>> {
        match self.figure {
            Figure::Round { center, .. } | Figure::RoundedBox { center, .. } => Some(center),
            _ => None,
        }
    }
}
