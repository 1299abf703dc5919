//! The exact solution: the user's, or a benchmark's.

use std::sync::Arc;

use nalgebra::Vector3;

use super::{Material, Problem, Samples, benchmark};
use crate::cut::Cut;
use crate::domain::Domain;
use crate::error::{Error, require};
use crate::geometry::{Field, Figure, Jet, Place, Side, Vector, show, tangent};

/// Branches that agree on Γ to this share of the solution's size are one continuous function. It leaves
/// room for constants typed with ten digits.
const CONTINUOUS: f64 = 1e-9;

/// A computed point of Γ misses it by at most so many of the cut's tolerances.
const MISS_OF_A_ROOT: f64 = 4.0;

/// The solution's size is taken from the nodes of so many elements at Γ.
const ELEMENTS_FOR_SIZE: usize = 50;

/// The exact solution of a problem. Each branch extends a little beyond its side.
pub(crate) struct Exact<'a> {
    pub problem: &'a Problem,
    pub material: Material<'a>,
    branches: [Vec<Arc<dyn Field>>; 2],
}

impl<'a> Exact<'a> {
    pub fn of(material: Material<'a>) -> Option<Self> {
        let problem = material.problem;
        let own = |side: Side| Some(vec![benchmark::branch(problem, side)?]);
        let branches = problem
            .solution
            .clone()
            .or_else(|| Some([own(Side::Negative)?, own(Side::Positive)?]))?;
        Some(Self { problem, material, branches })
    }

    /// Whether the flux through the mesh's boundary is all the data, as for the line and circle benchmarks.
    pub fn is_source_free(&self) -> bool {
        let problem = self.problem;
        problem.solution.is_none() && problem.dimension() == 2 && problem.domain == Domain::Both
    }

    /// Whether samples in the box between `corners` show all that u and a do there.
    pub fn is_resolved_in(&self, side: Side, corners: [Vector; 2]) -> bool {
        self.material.is_resolved_in(side, corners)
            && self.branches[side.index()].iter().all(|u| u.is_resolved_in(side, corners))
    }

    /// The components of u.
    pub fn at(&self, side: Side, point: impl Into<Vector>) -> [Jet; 3] {
        let (place, mut jets) = (Place::new(point.into(), side), [Jet::default(); 3]);
        for (jet, component) in jets.iter_mut().zip(&self.branches[side.index()]) {
            *jet = component.jet(&place);
            jet.gradient[self.problem.dimension()..].fill(0.0);
        }
        jets
    }

    /// Sets a and the jets of u at the places of `samples`.
    pub fn complete(&self, samples: &mut Samples) {
        self.material.complete(samples);
        for (component, out) in
            self.branches[samples.places.side.index()].iter().zip(&mut samples.jets)
        {
            samples.places.evaluate(&**component, out);
        }
    }

    /// Sets all of `samples`, at `positions` on `side`.
    pub fn sample(&self, side: Side, positions: &[Vector], samples: &mut Samples) {
        samples.places.fill(side, self.problem.dimension(), positions.iter().copied());
        self.sample_at_places(samples);
    }

    /// The same at the places that `samples` has.
    pub fn sample_at_places(&self, samples: &mut Samples) {
        let (components, dimension) = (self.problem.components(), self.problem.dimension());
        self.complete(samples);
        samples.u.resize(components, dimension, samples.places.len());
        for (c, jets) in samples.jets[..components].iter().enumerate() {
            samples.u.part_mut(c, 0).copy_from_slice(&jets.value);
            for (axis, slopes) in jets.gradient[..dimension].iter().enumerate() {
                samples.u.derivative_mut(c, axis).copy_from_slice(slopes);
            }
        }
    }

    /// σ(u) : ∇u.
    pub fn energy_density(&self, side: Side, point: Vector3<f64>) -> f64 {
        let u = self.at(side, point);
        let slope = |entry: crate::equation::Entry| u[entry.component].gradient[entry.axis];
        let moduli = self.material.law(side).moduli.iter();
        let work: f64 = moduli
            .map(|modulus| modulus.value * slope(modulus.gradient) * slope(modulus.flux))
            .sum();
        self.problem.a(side, point.into()) * work
    }

    /// Refuses a line benchmark whose z^α has its branch cut in the domain.
    fn require_principal_branch(&self, cut: &Cut) -> Result<(), Error> {
        let (&Figure::Flat { through, normal, .. }, 2) =
            (&cut.interface.figure, self.problem.dimension())
        else {
            return Ok(());
        };

        let is_ahead = |point: Vector3<f64>| tangent(normal).dot(&(point - through)) >= 0.0;
        require(
            self.problem.exponent.fract() == 0.0
                || cut.points_of_interface().into_iter().all(is_ahead),
            || {
                "with a fractional exponent, z^α jumps across the line behind `through`; \
             move `through` back along the line, out of the domain"
                    .into()
            },
        )
    }

    /// Where the branches differ on Γ, in words. A crack's faces do not count.
    pub fn jump(&self, cut: &Cut) -> Result<Option<String>, Error> {
        if self.problem.solution.is_none() {
            return self.require_principal_branch(cut).map(|()| None);
        } else if self.problem.domain != Domain::Both {
            return Ok(None);
        }
        let steepness = |u: &Jet| u.grad().norm();
        let mut points = cut.points_of_interface();
        points.retain(|&point| {
            cut.interface.tip().is_none() || cut.interface.ahead(point) > cut.tolerance
        });
        let branches: Vec<_> =
            points.iter().map(|&point| Side::BOTH.map(|side| self.at(side, point))).collect();
        // A gradient that is singular on Γ says nothing about the solution's size; those at nodes do.
        let nodes = cut.touched.iter().take(ELEMENTS_FOR_SIZE).flat_map(|&index| {
            cut.mesh.nodes_of(index).into_iter().take(cut.mesh.shape().vertex_count())
        });
        let at_nodes = nodes.flat_map(|node| self.at(Side::of(cut.phi[node]), cut.mesh.node(node)));
        let slopes = at_nodes.map(|u| u.value.abs() + cut.mesh.extent() * steepness(&u));
        let sizes = branches.iter().flatten().flatten().map(|u| u.value.abs()).chain(slopes);
        let tolerance = CONTINUOUS * sizes.filter(|size| size.is_finite()).fold(0.0, f64::max);
        let differing = points.iter().zip(&branches).find_map(|(&point, [inside, outside])| {
            let slack = |u: &Jet| MISS_OF_A_ROOT * cut.tolerance * steepness(u).min(f64::MAX);
            let (u0, u1) = inside.iter().zip(outside).find(|(u0, u1)| {
                !(0.0..=tolerance + slack(u0) + slack(u1)).contains(&(u0.value - u1.value).abs())
            })?;
            Some(format!(
                "the solution jumps across the interface at {}: {} on side 0, {} on side 1",
                show(point),
                u0.value,
                u1.value
            ))
        });
        Ok(differing)
    }
}
