//! A term of a form: a region, and an integrand there. Knows nothing of meshes or methods.

mod operand;
mod point;
mod products;
mod weighted;

use std::sync::Arc;

pub use operand::{Operand, Operator};
pub(crate) use point::{Branch, Points};
pub use point::{CutData, Point};
pub(crate) use products::Products;

use crate::basis::MAX_DEGREE;
use crate::error::{Error, require};

/// Where a [`Term`] is integrated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Region {
    /// The domain, side by side.
    Domain,
    /// On one side, the parts of the cut elements that lie outside the domain.
    Fictitious,
    /// Γ. The branches are the two sides; a side outside the domain is 0, and has no weight in a mean.
    Interface,
    /// For each side, the facets between two elements that reach it, one at least being cut. The
    /// branches are the elements' polynomials on that side.
    GhostFacets,
    /// The same pairs of elements, over the whole of both.
    GhostPatches,
}

/// What is known of a form's matrix. Each variant promises less than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Structure {
    Semidefinite,
    Symmetric,
    General,
}

type Factor = Arc<dyn Fn(&Point) -> f64 + Send + Sync>;

/// The integral over a [`Region`] of a factor, times an [`Operand`] of the trial function u, times one
/// of the test function v.
///
/// ```
/// use gfem::general::{Method, Operand::Jump, Operator::*, Region, Term};
///
/// // A reaction term 3∫uv, which is part of the equation.
/// let reaction = Term::new("reaction", Region::Domain, Value, Value).times(3.0).in_equation();
///
/// // A stabilisation ∫(a/h)[u][v] over the ghost facets, which is not.
/// let ghost = Term::new("ghost", Region::GhostFacets, Jump(Value), Jump(Value))
///     .weighted(|at| at.a / at.size);
///
/// let mut method = Method::new(2);
/// method.terms = vec![reaction, ghost];
/// ```
#[derive(Clone)]
pub struct Term {
    pub(crate) name: String,
    pub(crate) region: Region,
    pub(crate) trial: Operand,
    pub(crate) test: Operand,
    constant: f64,
    factor: Option<Factor>,
    /// Whether the factor depends on nothing but a and h.
    has_uniform_factor: bool,
    /// The multiple of its adjoint that is added.
    adjoint: f64,
    pub(crate) is_in_equation: bool,
}

impl Term {
    /// ∫ trial(u)·test(v) over `region`. Messages call it `name`.
    pub fn new(
        name: &str,
        region: Region,
        trial: impl Into<Operand>,
        test: impl Into<Operand>,
    ) -> Self {
        Self {
            name: name.into(),
            region,
            trial: trial.into(),
            test: test.into(),
            constant: 1.0,
            factor: None,
            has_uniform_factor: true,
            adjoint: 0.0,
            is_in_equation: false,
        }
    }

    /// Multiplies it by a number of either sign.
    pub fn times(self, constant: f64) -> Self {
        Self { constant: self.constant * constant, ..self }
    }

    /// Multiplies its integrand by a function. Where that is negative or not finite, the case is an error.
    pub fn weighted(self, factor: impl Fn(&Point) -> f64 + Send + Sync + 'static) -> Self {
        let factor: Factor = match self.factor {
            Some(earlier) => Arc::new(move |at| earlier(at) * factor(at)),
            None => Arc::new(factor),
        };
        Self { factor: Some(factor), has_uniform_factor: false, ..self }
    }

    /// Multiplies its integrand by a function of a and h.
    pub(crate) fn scaled(self, factor: impl Fn(f64, f64) -> f64 + Send + Sync + 'static) -> Self {
        let has_uniform_factor = self.has_uniform_factor;
        Self { has_uniform_factor, ..self.weighted(move |at| factor(at.a, at.size)) }
    }

    /// Adds `multiple` times the same term with u and v exchanged.
    pub fn plus_adjoint(self, multiple: f64) -> Self {
        Self { adjoint: self.adjoint + multiple, ..self }
    }

    /// Makes it part of the equation: the load gains the term with the exact solution for u, whose jump
    /// is taken on the true Γ. Without this the load stays, and the term must be consistent by itself.
    pub fn in_equation(self) -> Self {
        Self { is_in_equation: true, ..self }
    }

    pub(crate) fn structure(&self) -> Structure {
        let is_square = self.trial.is_same_as(&self.test) || self.is_energy();
        if is_square && self.constant * (1.0 + self.adjoint) >= 0.0 {
            Structure::Semidefinite
        } else if is_square || self.adjoint == 1.0 {
            Structure::Symmetric
        } else {
            Structure::General
        }
    }

    /// Whether its operands are σ(u) and ∇v, in a volume.
    fn is_energy(&self) -> bool {
        use {Operand::Mean, Operator::*};
        matches!(self.region, Region::Domain | Region::Fictitious)
            && matches!(
                (&self.trial, &self.test),
                (Mean(Flux), Mean(Gradient)) | (Mean(Gradient), Mean(Flux))
            )
    }

    /// Whether it is ∫σ(u) : ∇v over the domain, and no more.
    pub(crate) fn is_stiffness(&self) -> bool {
        let is_bare = self.constant == 1.0 && self.factor.is_none() && self.adjoint == 0.0;
        self.region == Region::Domain && self.is_energy() && is_bare
    }

    /// Whether congruent elements with one constant coefficient give it the same matrix.
    pub(crate) fn is_uniform(&self) -> bool {
        self.has_uniform_factor
            && self.operators().all(|operator| !matches!(operator, Operator::Along(_)))
    }

    pub(crate) fn operators(&self) -> impl Iterator<Item = &Operator> + Clone {
        [self.trial.operator(), self.test.operator()].into_iter()
    }

    /// Whether it vanishes unless u or v jumps.
    pub(crate) fn needs_a_jump(&self) -> bool {
        self.trial.is_jump_of_value() || self.test.is_jump_of_value()
    }

    pub(crate) fn validate(&self) -> Result<(), Error> {
        let refuse = |cause: &str| format!("the term `{}` {cause}", self.name);
        let is_volume = matches!(self.region, Region::Domain | Region::Fictitious);
        require(self.constant.is_finite() && self.adjoint.is_finite(), || {
            refuse("has a factor that is not finite")
        })?;
        require(self.trial.operator().is_tensor() == self.test.operator().is_tensor(), || {
            refuse("multiplies `Gradient` or `Flux` by an operand with fewer entries")
        })?;
        require(!is_volume || !self.trial.is_jump() && !self.test.is_jump(), || {
            refuse("has a jump, and its region has one branch only")
        })?;
        let has_normal = matches!(self.region, Region::Interface | Region::GhostFacets);
        require(has_normal || !self.operators().any(Operator::needs_normal), || {
            refuse("needs a normal, and its region has none")
        })?;
        let most = if self.region == Region::GhostFacets { MAX_DEGREE } else { 1 };
        require(self.operators().all(|operator| operator.order() <= most), || {
            refuse(&format!("has a derivative of too high an order: its region gives up to {most}"))
        })?;
        require(
            !self.is_in_equation || matches!(self.region, Region::Domain | Region::Interface),
            || refuse("is part of the equation, so its region must be `Domain` or `Interface`"),
        )
    }
}
