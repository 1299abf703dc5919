//! The spectral quantities of a system, whether it is a case's or anybody's matrix.

pub(super) mod mode;

use std::cell::{Cell, OnceCell};

use super::{Measurement, Quantity};
use crate::error::Error;
use crate::linear::tolerance::CLEARLY_NEGATIVE;
use crate::linear::{Definiteness, System};
use crate::solve::{Discretisation, strip_functions};
use crate::spectrum::{
    Eigensolver, Factor, Large, NO_UNKNOWNS, NOTHING_ENRICHED, Obstacle, Route, Scaling,
    preconditioned, singular, stability, too_large,
};
use crate::value::Value;

const UNSTABLE: &str = "the form is indefinite, so it has no condition number or angle; `coercivity` says how unstable it is";

/// The quantities that [`Conditioning::value`] gives.
pub(super) const OF_STIFFNESS: [Quantity; 8] = [
    Quantity::Condition,
    Quantity::ConditionFem,
    Quantity::ConditionEnriched,
    Quantity::EffectiveCondition,
    Quantity::ConditionUnscaled,
    Quantity::ConditionSplit,
    Quantity::ConditionSchwarz,
    Quantity::Angle,
];

pub(super) struct Conditioning<'a> {
    route: Route<'a>,
    system: &'a System,
    /// An eigenvalue of A counts as negative below minus this.
    margin: f64,
    factor: OnceCell<Factor>,
    is_indefinite: OnceCell<Result<bool, Error>>,
    /// What an earlier look at multigrid has left: one that is unchanged, or why there is none.
    large: Cell<Option<Result<Large<'a>, Obstacle>>>,
}

impl<'a> Conditioning<'a> {
    pub fn new(space: &'a dyn Discretisation, system: &'a System, engine: Eigensolver) -> Self {
        let (factor, is_indefinite, large) = Default::default();
        let route = Route { space, engine };
        Self { route, system, margin: CLEARLY_NEGATIVE, factor, is_indefinite, large }
    }

    /// For a matrix whose errors are larger than those of our own assembly.
    pub fn with_margin(self, margin: f64) -> Self {
        Self { margin, ..self }
    }

    /// The same means for another system, which needs no check of its sign.
    fn of<'b>(&'b self, system: &'b System) -> Conditioning<'b> {
        let other = Conditioning::new(self.route.space, system, self.route.engine);
        Conditioning { is_indefinite: Ok(false).into(), ..other }
    }

    /// One of [`OF_STIFFNESS`].
    pub fn value(&self, quantity: Quantity) -> Result<Value, Error> {
        let (route, system) = (self.route, self.system);
        match quantity {
            Quantity::ConditionEnriched | Quantity::Angle if !system.is_enriched() => {
                Ok(Value::missing(NOTHING_ENRICHED))
            }
            _ if !self.has_singular_values() && self.is_indefinite()? => {
                Ok(Value::Unstable(UNSTABLE.into()))
            }
            _ if !self.has_unknowns() => Ok(Value::missing(NO_UNKNOWNS)),
            Quantity::EffectiveCondition if !route.space.pins().is_empty() => self.unpinned(),
            Quantity::ConditionFem if system.is_enriched() => {
                self.of(&system.standard_part()).value(Quantity::Condition)
            }
            Quantity::Condition | Quantity::EffectiveCondition | Quantity::ConditionFem => {
                self.condition()
            }
            Quantity::ConditionEnriched => self.of(&system.enriched_part()).condition(),
            Quantity::ConditionUnscaled => self.condition_under(&Scaling::unscaled(system)),
            _ if self.has_singular_values() => Ok(self.undefined(quantity)),
            Quantity::Angle => self.angle(),
            Quantity::ConditionSplit => preconditioned::split(route, system),
            Quantity::ConditionSchwarz => {
                preconditioned::schwarz(route, system, &route.space.cut_blocks())
            }
            _ => unreachable!("{quantity:?} is not a quantity of the stiffness matrix"),
        }
    }

    /// The least λ of K x = λ N x.
    pub fn coercivity(&self, norm: &System) -> Result<Value, Error> {
        match self.has_unknowns() {
            true => stability::coercivity(self.route, self.system, norm),
            false => Ok(Value::of(1.0)),
        }
    }

    /// The least singular value of N^(−½) K N^(−½).
    pub fn inf_sup(&self, norm: &System) -> Result<Value, Error> {
        match self.has_unknowns() {
            true => stability::inf_sup(self.route, self.system, norm),
            false => Ok(Value::missing(NO_UNKNOWNS)),
        }
    }

    /// 2/√λmax of K x = λ M x.
    pub fn time_step(&self, mass: &System) -> Result<Value, Error> {
        if self.has_singular_values() {
            Ok(self.undefined(Quantity::TimeStep))
        } else if !self.has_unknowns() {
            Ok(Value::missing(NO_UNKNOWNS))
        } else {
            stability::time_step(self.route, self.system, mass)
        }
    }

    /// λmax/λmin of M, scaled to unit diagonal.
    pub fn condition_mass(&self, mass: &System) -> Result<Value, Error> {
        self.of(mass).value(Quantity::Condition)
    }

    /// Says why values are bounds, and what else a reader should know of them.
    pub fn add_evidence(&self, measurement: &mut Measurement) {
        measurement.notes.extend(dependence_note(measurement));
        self.add_limits(measurement);
    }

    /// The same without the note that speaks of a space.
    pub fn add_limits(&self, measurement: &mut Measurement) {
        for (&quantity, _) in measurement.values.iter().filter(|(_, value)| is_bound(value)) {
            measurement.limits.extend(self.limit(quantity).map(|limit| (quantity, limit.into())));
        }
        if measurement.number(Quantity::TimeStep).is_some() && self.is_indefinite() == Ok(true) {
            let warning = "the form is indefinite, so some mode grows at any time step";
            measurement.warnings.push(warning.into());
        }
    }

    /// Why `quantity` came out as a bound.
    fn limit(&self, quantity: Quantity) -> Option<&'static str> {
        const ENRICHED: &str = "the enriched block is singular to working precision";
        let is_enriched_singular = || {
            let system = self.system;
            let enriched = || system.free(system.standard..system.size()).collect();
            !self.has_singular_values() && !Factor::on(system, enriched()).is_resolved()
        };
        Some(match quantity {
            Quantity::ConditionEnriched => ENRICHED,
            Quantity::ConditionFem => "the standard block is singular to working precision",
            Quantity::ConditionMass | Quantity::TimeStep => {
                "the mass matrix is singular to working precision"
            }
            Quantity::Coercivity | Quantity::InfSup => {
                "the form or its norm is singular to working precision"
            }
            _ if !OF_STIFFNESS.contains(&quantity) => return None,
            _ if is_enriched_singular() => ENRICHED,
            Quantity::Angle => {
                "to working precision, the standard functions span some enriched one"
            }
            _ => "the matrix is singular to working precision",
        })
    }

    fn has_unknowns(&self) -> bool {
        self.system.free(0..self.system.size()).nth(self.system.kernel.len()).is_some()
    }

    /// Whether singular values take the place of eigenvalues.
    fn has_singular_values(&self) -> bool {
        !self.system.is_symmetric() || self.system.definiteness == Definiteness::Indefinite
    }

    fn undefined(&self, quantity: Quantity) -> Value {
        let kind = if self.system.is_symmetric() { "definite" } else { "symmetric" };
        Value::Missing(format!("a matrix that is not {kind} has no `{}`", quantity.name()))
    }

    /// Whether the symmetric K has a negative eigenvalue.
    pub fn is_indefinite(&self) -> Result<bool, Error> {
        let (route, system) = (self.route, self.system);
        let find = || {
            if !system.may_be_indefinite() {
                return Ok(false);
            } else if system.free(0..system.size()).any(|i| system.diagonal(i) <= 0.0) {
                return Ok(true);
            }
            match self.is_definite_by_multigrid() {
                Some(Ok(())) => Ok(false),
                Some(Err(Obstacle::Indefinite)) => Ok(true),
                Some(Err(Obstacle::Other)) if self.strip().is_indefinite(self.margin) => Ok(true),
                Some(Err(Obstacle::Other)) if !route.may_factor(system) => Err(too_large()),
                _ => Ok(self.factor().is_indefinite(self.margin)),
            }
        };
        self.is_indefinite.get_or_init(find).clone()
    }

    /// Whether λmin of A is known to be below `least`.
    pub fn is_singular(&self, least: f64) -> bool {
        let needs_factor = !matches!(self.is_definite_by_multigrid(), Some(Ok(())));
        needs_factor
            && self.route.may_factor(self.system)
            && self.factor().inverse_norm() * least >= 1.0
    }

    /// None for a small system. The multigrid is kept for the next quantity.
    fn is_definite_by_multigrid(&self) -> Option<Result<(), Obstacle>> {
        self.route.is_large(self.system).then(|| {
            let large = self.large()?;
            self.large.set(Some(Ok(large)));
            Ok(())
        })
    }

    /// Multigrid for one quantity, which may change it.
    fn large(&self) -> Result<Large<'a>, Obstacle> {
        let large = self.large.take().unwrap_or_else(|| Large::new(self.route.space, self.system));
        large.inspect_err(|&obstacle| self.large.set(Some(Err(obstacle))))
    }

    fn factor(&self) -> &Factor {
        self.factor.get_or_init(|| Factor::new(self.system))
    }

    fn strip(&self) -> Factor {
        Factor::on(self.system, strip_functions(self.route.space, self.system.regular(), 0))
    }

    fn condition(&self) -> Result<Value, Error> {
        let is_plain = self.system.kernel.is_empty() && !self.has_singular_values();
        match is_plain && !self.route.is_large(self.system) {
            true => self.factor().condition(self.route.engine),
            false => self.condition_under(&Scaling::as_solved(self.system)),
        }
    }

    fn condition_under(&self, scaling: &Scaling) -> Result<Value, Error> {
        let (route, system) = (self.route, self.system);
        let by_factor = || self.factor().condition_under(system, scaling, route.engine);
        if self.has_singular_values() {
            singular::condition(route, system, scaling)
        } else if route.is_large(system) {
            self.condition_by_multigrid(scaling, &by_factor)
        } else {
            by_factor()
        }
    }

    /// The condition number with nothing pinned. A factor gets pins of its own, at stiff functions.
    fn unpinned(&self) -> Result<Value, Error> {
        let (space, system) = (self.route.space, self.system);
        let floating = || system.unpinned(&space.pins(), space.motions());
        if self.has_singular_values() || !self.route.is_large(system) {
            return self.of(&floating()).condition();
        }
        self.condition_by_multigrid(&Scaling::unpinned(space, system), &|| {
            let floating = floating();
            let scaling = Scaling::as_solved(&floating);
            Factor::new(&floating).condition_under(&floating, &scaling, self.route.engine)
        })
    }

    fn condition_by_multigrid(
        &self,
        scaling: &Scaling,
        by_factor: &dyn Fn() -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        let engine = self.route.engine;
        let on_strip = |strip: &Factor| strip.condition(engine);
        let iterated = |mut large: Large<'a>| {
            let value = large.condition(scaling, engine);
            self.large.set(Some(Ok(large)));
            value
        };
        self.by_multigrid(&iterated, &on_strip, by_factor)
    }

    fn angle(&self) -> Result<Value, Error> {
        let of_factor = |factor: &Factor| factor.angle(self.route.engine);
        match self.route.is_large_for_clusters(self.system) {
            true => {
                self.by_multigrid(&|large| large.angle(), &of_factor, &|| of_factor(self.factor()))
            }
            false => of_factor(self.factor()),
        }
    }

    /// Where the iteration fails, A is nearly singular. Its strip, or else its factor, tells how nearly.
    fn by_multigrid(
        &self,
        iterated: &dyn Fn(Large<'a>) -> Result<Value, Error>,
        on_strip: &dyn Fn(&Factor) -> Result<Value, Error>,
        by_factor: &dyn Fn() -> Result<Value, Error>,
    ) -> Result<Value, Error> {
        let outcome = self.large().map_err(|_| too_large()).and_then(iterated);
        if outcome.is_ok() {
            return outcome;
        }
        // The strip's space is a part of the whole, so its bounds hold for the whole.
        match on_strip(&self.strip()) {
            bound @ (Ok(Value::AtLeast(_) | Value::AtMost(_)) | Err(Error::LinearlyDependent)) => {
                bound
            }
            _ if self.route.may_factor(self.system) => by_factor(),
            _ => outcome,
        }
    }
}

fn is_bound(value: &Value) -> bool {
    matches!(value, Value::AtLeast(_) | Value::AtMost(_))
}

pub(super) fn dependence_note(measurement: &Measurement) -> Option<String> {
    let note =
        "the space is linearly dependent, or too nearly so for doubles: bounds stand in for values";
    let mut values = OF_STIFFNESS.iter().filter_map(|quantity| measurement.values.get(quantity));
    values.any(is_bound).then(|| note.into())
}
