//! The solutions of the paper's three benchmarks. Each branch extends beyond its side.

use std::sync::Arc;

use nalgebra::Vector3;

use super::Problem;
use crate::equation::Equation;
use crate::geometry::{Field, Figure, Jet, Jets, Place, Places, Real, Side, Text, along, tangent};
use crate::parallel::vectorised;

/// One side's branch of a benchmark.
#[derive(Clone, Copy)]
enum Branch {
    /// u′ = (3 − x)/a, so that −(au′)′ = 1 and au′(1) = 2.
    Rod { a: f64, constant: f64 },
    /// Re z^α + b·Im z^α, with z = s + iφ and s along the line.
    Line { through: Vector3<f64>, normal: Vector3<f64>, offset: f64, alpha: f64, b: f64 },
    /// Re z², with z from the center.
    Disc { center: Vector3<f64> },
    /// Re(grows·z² + decays·z⁻²).
    RoundDisc { center: Vector3<f64>, grows: f64, decays: f64 },
}

impl Branch {
    fn of(problem: &Problem, side: Side) -> Option<Self> {
        let a =
            problem.constant_coefficients().filter(|_| problem.equation == Equation::Diffusion)?;
        let (ratio, is_inside) = (a[0] / a[1], side == Side::Negative);
        Some(match (&problem.interface.figure, problem.dimension()) {
            (&Figure::Flat { offset, .. }, 1) => {
                // u(0) = 0, and u is continuous.
                let gap = rod(offset.max(0.0)) * (1.0 / a[0] - 1.0 / a[1]);
                Self::Rod { a: a[side.index()], constant: if is_inside { 0.0 } else { gap } }
            }
            (&Figure::Flat { through, normal, offset }, 2) => {
                let b = if is_inside { 1.0 } else { ratio };
                Self::Line { through, normal, offset, alpha: problem.exponent, b }
            }
            (&Figure::Round { center, .. }, 2) if is_inside => Self::Disc { center },
            (&Figure::Round { center, radius }, 2) => {
                let (grows, decays) = ((1.0 + ratio) / 2.0, radius.powi(4) * (1.0 - ratio) / 2.0);
                Self::RoundDisc { center, grows, decays }
            }
            _ => return None,
        })
    }

    #[inline(always)]
    fn at<T: Real>(self, point: [T; 3]) -> T {
        let squares = |center: Vector3<f64>| {
            let square = |c: usize| point[c].clone().minus(center[c]).squared();
            (square(0), square(1))
        };
        match self {
            Self::Rod { a, constant } => {
                rod(point[0].clone()).over(T::constant(a)) + T::constant(constant)
            }
            Self::Line { through, normal, offset, alpha, b } => {
                let s = along(tangent(normal), through, point.clone());
                let (real, imaginary) =
                    power(s, along(normal, through, point).minus(offset), alpha);
                real + imaginary * b
            }
            Self::Disc { center } => {
                let (xx, yy) = squares(center);
                xx - yy
            }
            Self::RoundDisc { center, grows, decays } => {
                let (xx, yy) = squares(center);
                let decaying = T::constant(decays).over((xx.clone() + yy.clone()).squared());
                (xx - yy) * (T::constant(grows) + decaying)
            }
        }
    }
}

/// 3x − x²/2.
#[inline(always)]
fn rod<T: Real>(x: T) -> T {
    x.clone() * 3.0 - x.squared() * 0.5
}

/// The real and the imaginary part of (s + in)^α.
#[inline(always)]
fn power<T: Real>(s: T, n: T, alpha: f64) -> (T, T) {
    if alpha == 2.0 {
        return (s.clone().squared() - n.clone().squared(), s * n * 2.0);
    }
    let size = (s.clone().squared() + n.clone().squared()).powf(alpha / 2.0);
    let angle = n.atan2(s) * alpha;
    (size.clone() * angle.clone().cos(), size * angle.sin())
}

impl Branch {
    /// Inlined where the kind of branch is known, this loop is vectorised.
    #[inline(always)]
    fn fill(self, at: &Places, out: &mut Jets) {
        let (count, [along_x, along_y, _]) = (at.len(), &mut out.gradient);
        let (x, y) = (&at.position[0][..count], &at.position[1][..count]);
        let (value, along_x, along_y) =
            (&mut out.value[..count], &mut along_x[..count], &mut along_y[..count]);
        for k in 0..count {
            let jet = self.at(Jet::coordinates([x[k], y[k], 0.0]));
            (value[k], along_x[k], along_y[k]) = (jet.value, jet.gradient[0], jet.gradient[1]);
        }
    }
}

impl Field for Branch {
    fn jet(&self, at: &Place) -> Jet {
        self.at(Jet::coordinates(at.position))
    }

    fn jets(&self, at: &Places, out: &mut Jets) {
        vectorised(
            #[inline(always)]
            || match *self {
                branch @ Self::Line { alpha: 2.0, .. } => branch.fill(at, out),
                branch @ Self::Disc { .. } => branch.fill(at, out),
                branch @ Self::RoundDisc { .. } => branch.fill(at, out),
                branch => branch.fill(at, out),
            },
        );
    }
}

pub(super) fn branch(problem: &Problem, side: Side) -> Option<Arc<dyn Field>> {
    Some(Arc::new(Branch::of(problem, side)?))
}

impl Problem {
    /// The benchmark's solution on `side` as an expression of x and y, if the problem has a benchmark.
    pub fn benchmark_formula(&self, side: Side) -> Option<String> {
        Some(Branch::of(self, side)?.at(Text::coordinates()).0)
    }
}
