//! The function at which a spectral quantity is extreme, and the unknowns that carry it.

use super::Conditioning;
use crate::cut::Resolution;
use crate::discrete::Discrete;
use crate::error::{Error, require};
use crate::geometry::Vector;
use crate::linear::{System, dot, place_of_largest};
use crate::measure::{Case, Quantity, Solved, export};
use crate::spectrum::mode::{self, Eigenpair};
use crate::spectrum::{NO_UNKNOWNS, NOTHING_ENRICHED};

/// The extreme eigenvector behind a quantity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Mode {
    /// The quantity that it belongs to.
    pub quantity: Quantity,
    /// sin²ϑ for the angle, the coercivity itself, and else the least eigenvalue or singular value
    /// of the scaled matrix or block.
    pub eigenvalue: f64,
    /// Its coefficient in each row of the scaled matrix. It has length 1, and its largest entry is
    /// positive.
    pub vector: Vec<f64>,
    /// The unknowns that have a share in it, the largest first.
    pub functions: Vec<Share>,
    /// For a case, the mode in the place of a solution, with a largest value of 1.
    pub shape: Option<Solved>,
}

/// One unknown's part in a [`Mode`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Share {
    /// Its row, counted from 0.
    pub row: usize,
    /// Its node; a matrix alone has none.
    pub position: Option<Vector>,
    /// Whether its function is an enriched one.
    pub enriched: bool,
    /// The square of its entry in the vector. The shares add up to 1.
    pub share: f64,
}

impl Mode {
    /// `describe` gives a row's position, and whether it is enriched.
    pub(in crate::measure) fn new(
        quantity: Quantity,
        eigenvalue: f64,
        mut vector: Vec<f64>,
        describe: &dyn Fn(usize) -> (Option<Vector>, bool),
    ) -> Self {
        let length = dot(&vector, &vector).sqrt().copysign(vector[place_of_largest(&vector)]);
        vector.iter_mut().for_each(|entry| *entry /= length);
        let share = |row: usize| {
            let (position, enriched) = describe(row);
            Share { row, position, enriched, share: vector[row].powi(2) }
        };
        let mut functions: Vec<Share> =
            (0..vector.len()).map(share).filter(|function| function.share > 0.0).collect();
        functions.sort_by(|a, b| b.share.total_cmp(&a.share));
        Self { quantity, eigenvalue, vector, functions, shape: None }
    }
}

/// The function that makes `quantity` as bad as it is: `angle`, `coercivity`, `condition`,
/// `effective_condition`, `condition_fem` or `condition_enriched`.
///
/// Of a singular matrix it is a dependent combination, and of an indefinite one the negative mode.
pub fn mode(case: &Case, quantity: Quantity) -> Result<Mode, Error> {
    case.validate()?;
    let cut = case.cut(&case.mesh)?;
    if let Resolution::UnderResolved(reason) = cut.resolution() {
        return Err(Error::Invalid(reason));
    }
    let discrete = Discrete::new(&cut, &case.method, &case.problem)?;
    let system = discrete.system();
    let norm = if quantity == Quantity::Coercivity { discrete.coercivity_norm()? } else { None };
    let Eigenpair { value, function } =
        Conditioning::new(&discrete, system, case.eigensolver).mode(quantity, norm.as_ref())?;

    let mut shape = export::shown(&discrete, &function);
    let values = shape.computed.as_flattened_mut().as_flattened_mut();
    let largest = values[place_of_largest(values)];
    // A dependent combination is the zero function, and stays so.
    if largest != 0.0 {
        values.iter_mut().for_each(|value| *value /= largest);
    }
    let scaled = system.unknowns().into_iter().map(|f| function[f] / system.scale[f]).collect();
    let describe =
        |row: usize| (Some(shape.unknowns[row].position), shape.unknowns[row].is_enriched);
    let mode = Mode::new(quantity, value, scaled, &describe);
    Ok(Mode { shape: Some(shape), ..mode })
}

impl Conditioning<'_> {
    /// `norm` is the N of the coercivity, unless that is K.
    pub fn mode(&self, quantity: Quantity, norm: Option<&System>) -> Result<Eigenpair, Error> {
        let (route, system) = (self.route, self.system);
        let needs_enriched = matches!(quantity, Quantity::Angle | Quantity::ConditionEnriched);
        require(system.is_enriched() || !needs_enriched, || NOTHING_ENRICHED.into())?;
        let has_standard = system.free(0..system.standard).next().is_some();
        let is_empty = !self.has_unknowns() || quantity == Quantity::ConditionFem && !has_standard;
        require(!is_empty, || NO_UNKNOWNS.into())?;
        let within_whole = |mut part: Eigenpair, first: usize| {
            part.function.splice(0..0, std::iter::repeat_n(0.0, first));
            part.function.resize(system.size(), 0.0);
            part
        };
        match (quantity, norm) {
            (Quantity::EffectiveCondition, _) if !route.space.pins().is_empty() => {
                mode::of_least(route, &system.unpinned(&route.space.pins(), route.space.motions()))
            }
            (Quantity::Condition | Quantity::EffectiveCondition, _) => {
                mode::of_least(route, system)
            }
            (Quantity::ConditionFem, _) => {
                Ok(within_whole(mode::of_least(route, &system.standard_part())?, 0))
            }
            (Quantity::ConditionEnriched, _) => {
                Ok(within_whole(mode::of_least(route, &system.enriched_part())?, system.standard))
            }
            (Quantity::Angle, _) if !self.has_singular_values() => mode::of_angle(route, system),
            (Quantity::Coercivity, Some(norm)) => mode::of_coercivity(route, system, norm),
            (Quantity::Coercivity, None) => Err(mode::no_mode_of_coercivity()),
            _ => Err(Error::Invalid(format!("`{}` has no mode here", quantity.name()))),
        }
    }
}
