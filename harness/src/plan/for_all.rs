//! What a sweep draws.

use super::range::Range;
use super::vary::{check_name, spelled};
use crate::case::{Bindings, Template, reduce, whole};
use crate::spec::claim::{Family, ForAllSpec, RangeSpec};
use crate::spec::{At, Fault, Formula, Place};

pub(crate) const MAX_DRAWS: u64 = 1_000_000_000;

pub(crate) struct ForAll {
    pub cases: u64,
    /// Empty if only parameters are drawn.
    pub families: Vec<Family>,
    pub parameters: Vec<(String, At<Range>)>,
    /// The probes that one block may spend on local search, and again on shrinking.
    pub search: u64,
}

impl ForAll {
    pub(super) fn new(
        spec: &At<ForAllSpec>,
        constants: &Bindings,
        template: &Template,
    ) -> Result<Self, Fault> {
        let reduced = |formula: &Formula| {
            let mut formula = formula.clone();
            reduce(&mut formula, constants, &[]).map(|()| formula)
        };
        let count = |formula: &Option<Formula>, name, default, range| {
            formula.as_ref().map_or(Ok(default), |formula| whole(&reduced(formula)?, name, range))
        };
        let families =
            spec.interface.as_ref().map_or(Vec::new(), |families| families.as_slice().to_vec());
        let mut parameters = Vec::new();
        for (name, range) in spec.parameters.iter().flatten() {
            let name = spelled(name);
            check_name(&name, range.place, constants)?;
            let value = read_range(range, |formula| Ok(reduced(formula)?.number()))?;
            let is_whole = matches!(value, Range::Integer(..) | Range::OneOf(_));
            range.place.require(
                is_whole || !crate::record::refines(&name),
                format_args!("draw `{name}` with `integer` or `one_of`"),
            )?;
            parameters.push((name, At { value, place: range.place }));
        }
        spec.place.require(
            !(families.is_empty() && parameters.is_empty()),
            "`for_all` needs `interface` or `parameters`",
        )?;
        spec.place.require(
            template.resources.table.is_none(),
            "a table holds fixed results, so `for_all` cannot attack it",
        )?;
        Ok(Self {
            cases: count(&spec.cases, "cases", 200, 1..=MAX_DRAWS)?,
            search: count(&spec.search, "search", 120, 0..=100_000)?,
            families,
            parameters,
        })
    }

    /// Every parameter at its least, or at its greatest.
    pub fn extreme(&self, greatest: bool) -> Bindings {
        self.parameters
            .iter()
            .map(|(name, range)| (name.clone(), range.ends()[usize::from(greatest)]))
            .collect()
    }
}

fn read_range(
    spec: &At<RangeSpec>,
    number: impl Fn(&Formula) -> Result<f64, Fault>,
) -> Result<Range, Fault> {
    let place: Place = spec.place;
    let ends = |[low, high]: &[Formula; 2]| {
        let (low, high) = (number(low)?, number(high)?);
        place
            .require(low <= high && (high - low).is_finite(), "give the lower end first")
            .map(|()| (low, high))
    };
    match &spec.value {
        RangeSpec::Uniform(pair) => ends(pair).map(|(low, high)| Range::Uniform(low, high)),
        RangeSpec::LogUniform(pair) => {
            let (low, high) = ends(pair)?;
            place
                .require(low > 0.0, "`log_uniform` needs ends above 0")
                .map(|()| Range::LogUniform(low, high))
        }
        RangeSpec::Integer(pair) => {
            let (low, high) = ends(pair)?;
            let are_whole = [low, high].iter().all(|end| end.fract() == 0.0 && end.abs() <= 1e15);
            place
                .require(are_whole, "`integer` needs whole numbers of at most 1e15")
                .map(|()| Range::Integer(low, high))
        }
        RangeSpec::OneOf(values) => {
            place.require(!values.is_empty(), "`one_of` is empty")?;
            let mut values = values.iter().map(number).collect::<Result<Vec<_>, _>>()?;
            // Shrinking tries them in order, and should come to rest on the smallest.
            values.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
            Ok(Range::OneOf(values))
        }
    }
}
