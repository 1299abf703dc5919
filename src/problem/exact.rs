//! Exact solutions: the paper's three benchmarks, or the user's pair.

use nalgebra::{Complex, ComplexField};

use super::Problem;
use crate::error::{Error, require};
use crate::geometry::{Derivatives, Point, Shape, Side, dot, length, show, sub};

/// The exact solution of a problem. Each branch extends a little beyond its side.
#[derive(Clone, Copy)]
pub(crate) struct Exact<'a> {
    pub problem: &'a Problem,
    /// The benchmark's coefficients; unused with a given solution.
    a: [f64; 2],
}

impl<'a> Exact<'a> {
    pub fn of(problem: &'a Problem) -> Option<Self> {
        let a = match (&problem.solution, &problem.interface.shape) {
            (Some(_), _) => [1.0; 2],
            (None, Shape::RoundedBox { .. } | Shape::LevelSet(_)) => return None,
            (None, _) => problem.constant_coefficients()?,
        };
        Some(Self { problem, a })
    }

    /// Whether f = q = 0 is known, as for the line and circle benchmarks.
    pub fn is_source_free(&self) -> bool {
        self.problem.solution.is_none() && self.problem.dimension() == 2
    }

    #[inline]
    pub fn at(&self, side: Side, point: Point) -> Derivatives {
        if let Some(branches) = &self.problem.solution {
            return branches[side.index()].derivatives(point);
        }
        let ratio = self.a[0] / self.a[1];
        match self.problem.interface.shape {
            Shape::Point(position) => rod(self.a, position, side, point[0]),
            Shape::Line { through, normal, offset } => {
                let tangent = [normal[1], -normal[0]];
                let relative = sub(point, through);
                let z = Complex::new(dot(tangent, relative), dot(normal, relative) - offset);
                let alpha = self.problem.exponent;
                let lower = match alpha {
                    2.0 => z,
                    _ if alpha.fract() == 0.0 => z.powi(alpha as i32 - 1),
                    _ => ComplexField::powf(z, alpha - 1.0),
                };
                // u = Re((1 − ib) z^α), and dz/dx is the conjugate of the tangent.
                let mix = Complex::new(1.0, if side == Side::Negative { -1.0 } else { -ratio });
                let rotation = Complex::new(tangent[0], -tangent[1]);
                harmonic(mix * lower * z, mix * lower * rotation * alpha)
            }
            Shape::Circle { center, radius } => {
                let [x, y] = sub(point, center);
                let z = Complex::new(x, y);
                if side == Side::Negative {
                    return harmonic(z * z, z * 2.0);
                }
                let inverse = z.inv();
                let growing = z * z * ((1.0 + ratio) / 2.0);
                let decaying = inverse * inverse * (radius.powi(4) * (1.0 - ratio) / 2.0);
                harmonic(growing + decaying, (growing - decaying) * inverse * 2.0)
            }
            Shape::RoundedBox { .. } | Shape::LevelSet(_) => Derivatives::default(),
        }
    }

    /// f = −∇a·∇u − aΔu.
    pub fn source(&self, side: Side, point: Point) -> f64 {
        let (a, u) = (self.problem.a_with_derivatives(side, point), self.at(side, point));
        -dot(a.gradient, u.gradient) - a.value * u.laplacian
    }

    /// a|∇u|².
    #[inline]
    pub fn energy_density(&self, side: Side, point: Point) -> f64 {
        let gradient = self.at(side, point).gradient;
        self.problem.a(side, point) * dot(gradient, gradient)
    }

    /// Refuses a solution whose branches differ at one of the given points of Γ.
    pub fn require_continuous(
        &self,
        points: impl Iterator<Item = Point> + Clone,
    ) -> Result<(), Error> {
        let branches = |point| [Side::Negative, Side::Positive].map(|side| self.at(side, point));
        if let (None, &Shape::Line { through, normal, .. }) =
            (&self.problem.solution, &self.problem.interface.shape)
        {
            let ahead = |point: Point| dot([normal[1], -normal[0]], sub(point, through)) >= 0.0;
            return require(
                self.problem.exponent.fract() == 0.0 || points.clone().all(ahead),
                || {
                    "with a fractional exponent, z^α jumps across the line behind `through`; \
                 move `through` back along the line, out of the domain"
                        .into()
                },
            );
        }
        let sizes = points.clone().flat_map(branches).map(|u| u.value.abs() + length(u.gradient));
        let tolerance = 1e-9 * sizes.filter(|size| size.is_finite()).fold(0.0, f64::max) + 1e-15;
        for point in points.filter(|_| self.problem.solution.is_some()) {
            let [u0, u1] = branches(point).map(|u| u.value);
            require((u0 - u1).abs() <= tolerance, || {
                format!(
                    "the solution jumps across the interface at {}: {u0} on side 0, {u1} on side 1",
                    show(point)
                )
            })?;
        }
        Ok(())
    }
}

/// The real part of an analytic function, from its value and complex derivative.
#[inline]
fn harmonic(value: Complex<f64>, slope: Complex<f64>) -> Derivatives {
    Derivatives { value: value.re, gradient: [slope.re, -slope.im], laplacian: 0.0 }
}

/// −(au′)′ = 1, u(0) = 0, au′(1) = 2, so u′ = (3 − x)/a.
fn rod(a: [f64; 2], position: f64, side: Side, x: f64) -> Derivatives {
    let primitive = |x: f64| 3.0 * x - x * x / 2.0;
    let own = a[side.index()];
    let shift = match side {
        Side::Negative => 0.0,
        Side::Positive => primitive(position.max(0.0)) * (1.0 / a[0] - 1.0 / a[1]),
    };
    Derivatives {
        value: primitive(x) / own + shift,
        gradient: [(3.0 - x) / own, 0.0],
        laplacian: -1.0 / own,
    }
}
