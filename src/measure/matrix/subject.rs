//! A clean matrix with its null space, its norm and its mass matrix, ready to be measured.

use super::budget::Budget;
use super::null::{self, Kernel};
use super::{Clean, Matrices, Mode, rounding, split};
use crate::error::{Error, require};
use crate::linear::tolerance::{CLEARLY_NEGATIVE, ROUNDING};
use crate::linear::{Csr, Definiteness, System, scaled_by};
use crate::measure::conditioning::{Conditioning, OF_STIFFNESS, dependence_note};
use crate::measure::{Measurement, Quantity};
use crate::solve::Discretisation;
use crate::value::Value;

pub(super) const NEGATIVE: &str = "the matrix is indefinite: it has a negative eigenvalue";

/// Another code's assembly may lose two more digits than ours before its matrix is called indefinite.
const FOREIGN_MARGIN: f64 = 100.0 * CLEARLY_NEGATIVE;

pub(super) struct Subject<'a, 'b> {
    pub given: &'a Matrices<'a>,
    pub clean: &'a Clean,
    pub budget: &'a Budget<'a>,
    pub system: &'a System,
    pub conditioning: Conditioning<'b>,
}

impl Subject<'_, '_> {
    /// Finds the null space, and does `work`.
    pub fn with<R>(
        given: &Matrices,
        clean: &Clean,
        work: &dyn Fn(&Subject) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let budget = &Budget::new(given, clean);
        if !budget.may_iterate() {
            budget.require_factor()?;
        }
        let system = &stiffness(given, clean, null::kernel(given, clean, budget)?);
        let (engine, margin) = (given.eigensolver, FOREIGN_MARGIN + clean.noise);
        let conditioning = Conditioning::new(budget, system, engine).with_margin(margin);
        let may_hide_constant = given.definite
            && given.nullity.is_none()
            && clean.fault.is_none()
            && system.kernel.is_empty()
            && conditioning.is_singular(10.0 * ROUNDING + clean.noise);
        match may_hide_constant.then(|| null::hidden_constant(clean)).flatten() {
            None => work(&Subject { given, clean, budget, system, conditioning }),
            Some(constant) => {
                drop(conditioning);
                let system = &stiffness(given, clean, Kernel { right: vec![constant], left: None });
                let conditioning = Conditioning::new(budget, system, engine).with_margin(margin);
                work(&Subject { given, clean, budget, system, conditioning })
            }
        }
    }

    pub fn measure(&self, quantities: &[Quantity]) -> Measurement {
        let clean = self.clean;
        let mut measurement = Measurement { notes: clean.notes.clone(), ..Measurement::default() };
        measurement.notes.extend(self.note_on_kernel());
        if !clean.is_symmetric {
            let note = "the matrix is not symmetric, so its condition numbers are σmax/σmin";
            measurement.notes.push(note.into());
        }
        if clean.noise > 0.0 && !self.system.kernel.is_empty() && self.given.nullity.is_none() {
            let warning =
                "the matrix was deflated, but its digits cannot tell singular from nearly singular";
            measurement.warnings.push(format!("{warning}; write it with more digits, best 17"));
        }
        let mut blurred = Vec::new();
        let mut condition = None;
        for &quantity in quantities {
            let value = match quantity {
                Quantity::ConditionFem if self.system.is_enriched() => self.value(quantity),
                Quantity::Condition | Quantity::EffectiveCondition | Quantity::ConditionFem => {
                    condition.get_or_insert_with(|| self.value(Quantity::Condition)).clone()
                }
                _ => self.value(quantity),
            };
            let (value, blur) = self.within_digits(quantity, value);
            blurred.push((quantity, blur));
            measurement.values.insert(quantity, value);
        }
        self.conditioning.add_limits(&mut measurement);
        measurement.limits.extend(rounding::limits(&blurred));
        match rounding::warning(&blurred, clean.rounding) {
            Some(warning) => measurement.warnings.push(warning),
            None => measurement.notes.extend(self.note_on_bounds(&measurement)),
        }
        let needs_split = |quantity: &Quantity| {
            use Quantity::{Angle, ConditionEnriched, ConditionFem, EnrichedUnknowns};
            matches!(quantity, Angle | ConditionEnriched | ConditionFem | EnrichedUnknowns)
        };
        if self.given.definite && quantities.iter().any(needs_split) {
            measurement.warnings.extend(split::warning(clean));
        }
        measurement
    }

    fn note_on_kernel(&self) -> Option<String> {
        Some(match self.system.kernel.len() {
            0 => return None,
            count if self.given.nullity.is_some() => {
                format!("{count} null vector(s) were left out, as `nullity` says")
            }
            1 => "the matrix is singular, as under pure Neumann data: the constants were deflated"
                .into(),
            count => format!(
                "the matrix is singular, as under pure traction: {count} rigid motions were deflated"
            ),
        })
    }

    fn note_on_bounds(&self, measurement: &Measurement) -> Option<String> {
        if self.given.definite {
            return dependence_note(measurement);
        }
        let note = "the matrix is singular to working precision, so bounds stand in for values; \
                    if it has null vectors by design, give their number as `nullity`";
        (!measurement.limits.is_empty()).then(|| note.into())
    }

    pub fn value(&self, quantity: Quantity) -> Value {
        let (conditioning, clean, size) = (&self.conditioning, self.clean, self.system.size());
        let with = |matrix: &Option<Csr>, name: &str, measure: &dyn Fn(&System) -> _| match matrix {
            Some(matrix) => measure(&self.beside(matrix)),
            None => Ok(Value::Missing(format!("`{}` needs a `{name}` matrix", quantity.name()))),
        };
        let value = match quantity {
            Quantity::Unknowns => Ok(Value::of(size as f64)),
            Quantity::EnrichedUnknowns => Ok(Value::of((size - clean.standard) as f64)),
            Quantity::Coercivity => with(&clean.norm, "norm", &|n| conditioning.coercivity(n)),
            Quantity::InfSup => with(&clean.norm, "norm", &|n| conditioning.inf_sup(n)),
            Quantity::TimeStep => with(&clean.mass, "mass", &|m| conditioning.time_step(m)),
            Quantity::ConditionMass => with(&clean.mass, "mass", &|m| self.condition_mass(m)),
            _ if OF_STIFFNESS.contains(&quantity) && quantity != Quantity::ConditionSchwarz => {
                conditioning.value(quantity)
            }
            _ => Ok(Value::missing("a matrix alone does not give this quantity")),
        };
        match value {
            Ok(Value::Unstable(_)) => Value::Unstable(format!(
                "{}, so it has no condition number or angle; if that is meant, say `definite: false`",
                clean.fault.as_deref().unwrap_or(NEGATIVE)
            )),
            Ok(value) => value,
            Err(Error::NotConverged(cause)) if !self.budget.can_be_factored(self.system) => {
                let refusal = self.budget.require_factor().err().map(|error| error.to_string());
                let refusal = refusal.unwrap_or(cause);
                Value::Failed(format!("algebraic multigrid did not converge; {refusal}"))
            }
            Err(error) => error.into(),
        }
    }

    fn condition_mass(&self, mass: &System) -> Result<Value, Error> {
        let unchecked = mass.clone().with_definiteness(Definiteness::Unknown);
        let own = Conditioning::new(self.budget, &unchecked, self.given.eigensolver);
        let own = own.with_margin(FOREIGN_MARGIN + self.clean.noise);
        require(!own.is_indefinite()?, || "the mass matrix has a negative eigenvalue".into())?;
        own.value(Quantity::Condition)
    }

    /// The system of the norm or the mass matrix.
    pub fn beside(&self, matrix: &Csr) -> System {
        System::of_symmetric(matrix, self.clean.standard, |_, energy| energy.sqrt().recip())
    }

    pub fn mode(&self, quantity: Quantity) -> Result<Mode, Error> {
        let clean = self.clean;
        require(quantity != Quantity::Coercivity || clean.norm.is_some(), || {
            "`coercivity` needs a `norm` matrix".into()
        })?;
        let norm = clean.norm.as_ref().map(|norm| self.beside(norm));
        let pair = self.conditioning.mode(quantity, norm.as_ref())?;
        let size = self.given.stiffness.nrows();
        let (mut vector, mut is_enriched) = (vec![0.0; size], vec![false; size]);
        for (place, &row) in clean.origin.iter().enumerate() {
            vector[row] = pair.function[place] / clean.scale[place];
            is_enriched[row] = place >= clean.standard;
        }
        Ok(Mode::new(quantity, pair.value, vector, &|row| (None, is_enriched[row])))
    }
}

/// `kernel` is that of the scaled matrix.
fn stiffness(given: &Matrices, clean: &Clean, kernel: Kernel) -> System {
    let scale = |row: usize, _| clean.scale[row];
    let system = match clean.is_symmetric {
        true => System::of_symmetric(&clean.matrix, clean.standard, scale),
        false => System::of_matrix(&clean.matrix, clean.standard, scale),
    };
    let unscaled = |vectors: Vec<Vec<f64>>| -> Vec<Vec<f64>> {
        vectors.iter().map(|vector| scaled_by(vector, &clean.scale)).collect()
    };
    let signs = if given.definite { Definiteness::Unknown } else { Definiteness::Indefinite };
    system.with_kernels(unscaled(kernel.right), kernel.left.map(unscaled)).with_definiteness(signs)
}
