//! One claim about one method.

use std::collections::BTreeMap;
use std::path::PathBuf;

use gfem::general::Vector;

use super::for_all::ForAll;
use super::parameters;
use super::vary::{Kind, Vary};
use crate::case::{Bindings, Case, Template};
use crate::prove::Prove;
use crate::record::{About, Check, ClaimRecord, OtherCase, Point, Readings, Sweep};
use crate::spec::case::InterfaceSpec;
use crate::spec::claim::ParametersSpec;
use crate::spec::{Fault, Place};

pub(crate) struct Claim {
    pub name: String,
    pub about: About,
    /// The spec file; None if it is built in or was piped in.
    pub path: Option<PathBuf>,
    pub is_piped: bool,
    pub template: Template,
    pub constants: Bindings,
    pub vary: Option<Vary>,
    /// Beside `prove`, the sweep that attacks it if there is no proof.
    pub for_all: Option<ForAll>,
    pub prove: Option<Prove>,
    pub checks: Vec<Check>,
    /// The quantities that its checks name.
    pub quantities: Vec<String>,
    /// Under each `relative_to`, as YAML.
    pub references: BTreeMap<String, Reference>,
}

/// The other case of a `relative_to`.
pub(crate) struct Reference {
    pub template: Template,
    /// The parameters that it replaces.
    pub parameters: ParametersSpec,
    pub quantities: Vec<String>,
    /// The contrast to which a higher one is lowered.
    pub most_contrast: Option<f64>,
}

/// The cases behind one point.
pub(crate) struct Setup {
    pub case: Case,
    /// In the order of [`Claim::references`].
    pub(super) references: Vec<Case>,
}

impl Claim {
    pub fn is_slow(&self) -> bool {
        self.about.tags.iter().any(|tag| tag == "slow")
    }

    /// Its spec file as records show it.
    pub fn file(&self) -> Option<String> {
        let shown = self.path.as_ref().map(|path| crate::files::shown(path).display().to_string());
        shown.or(self.is_piped.then(|| "-".into()))
    }

    /// Whether the spec itself starts a program. One given on the command line needs no leave.
    pub fn runs_commands(&self) -> bool {
        self.templates()
            .any(|template| template.subject().runs_program() && template.alias.is_none())
    }

    pub fn templates(&self) -> impl Iterator<Item = &Template> + Clone {
        std::iter::once(&self.template).chain(self.references.values().map(|other| &other.template))
    }

    /// Whether the parameter `name` bears on any of its cases.
    pub fn uses(&self, name: &str) -> bool {
        let has_families =
            self.for_all.as_ref().is_some_and(|for_all| for_all.replaces_the_interface());
        let mut own = self.template.clone();
        own.spec.problem.interface.take_if(|_| has_families);
        let series = self.vary.iter().flat_map(|vary| vary.values.iter());
        let replacements = self.references.values().flat_map(|other| other.parameters.values());
        own.uses(name)
            || self.templates().skip(1).any(|other| other.uses(name))
            || series.chain(replacements).any(|value| value.names().iter().any(|used| used == name))
    }

    /// The parameters at each point of `vary`, for the `drawn` values of a sweep.
    fn bindings(
        &self,
        vary: Option<&Vary>,
        drawn: &Bindings,
    ) -> Result<Vec<(Bindings, Place)>, Fault> {
        let shared = self.constants.clone().with(drawn);
        // A program that loops over its meshes says what they are once it has run.
        let is_learned = vary.is_some_and(|vary| vary.kind == Kind::Own)
            && self.template.subject().learns_its_series();
        let learned = if is_learned { Vary::new(None, &shared, &self.template)? } else { None };
        match if is_learned { learned.as_ref() } else { vary } {
            Some(vary) => vary.bindings(&shared),
            None => Ok(vec![(shared, Place::default())]),
        }
    }

    /// The case of the first point alone.
    pub fn first_case(
        &self,
        drawn: &Bindings,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Case, Fault> {
        self.first_case_of(self.vary.as_ref(), drawn, interface)
    }

    /// The same for a part of its series, or a longer one.
    pub fn first_case_of(
        &self,
        vary: Option<&Vary>,
        drawn: &Bindings,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Case, Fault> {
        let (bindings, place) = self.bindings(vary, drawn)?.swap_remove(0);
        self.template.resolve_at(&bindings, interface, place)
    }

    /// The cases of each point of the series.
    pub fn setups(
        &self,
        drawn: &Bindings,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Vec<Setup>, Fault> {
        self.setups_of(self.vary.as_ref(), drawn, interface)
    }

    /// The same for a part of its series, or a longer one.
    pub fn setups_of(
        &self,
        vary: Option<&Vary>,
        drawn: &Bindings,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Vec<Setup>, Fault> {
        let has_families =
            self.for_all.as_ref().is_some_and(|for_all| !for_all.families.is_empty());
        let setup = |(bindings, place): (Bindings, Place)| {
            let case = self.template.resolve_at(&bindings, interface, place)?;
            let shared = case.interface().filter(|_| has_families);
            let references = self.references.values().map(|other| other.beside(&case, shared));
            Ok(Setup { references: references.collect::<Result<_, Fault>>()?, case })
        };
        self.bindings(vary, drawn)?.into_iter().map(setup).collect()
    }

    /// Its series; for a sweep, the series of each family with the parameters at either extreme.
    pub fn extreme_setups(&self) -> Result<Vec<Vec<Setup>>, Fault> {
        let Some(for_all) = &self.for_all else {
            return Ok(vec![self.setups(&Bindings::new(), None)?]);
        };
        let mut interfaces: Vec<_> =
            for_all.families.iter().map(|family| family.specimen()).collect();
        interfaces.resize(interfaces.len().max(1), None);
        let ends = [false, true].map(|greatest| for_all.extreme(greatest));
        interfaces
            .iter()
            .flat_map(|interface| ends.iter().map(|drawn| self.setups(drawn, interface.as_ref())))
            .collect()
    }

    /// Each case of `setup`, with the quantities needed of it.
    pub fn needs<'a>(
        &'a self,
        setup: &'a Setup,
    ) -> impl Iterator<Item = (&'a Case, &'a [String])> + Clone {
        let names = self.references.values().map(|other| other.quantities.as_slice());
        std::iter::once((&setup.case, self.quantities.as_slice()))
            .chain(setup.references.iter().zip(names))
    }

    /// The point of `setup`, with readings from `measure`; None if that gives up.
    pub fn point(
        &self,
        setup: &Setup,
        measure: impl Fn(&Case, &[String]) -> Option<Readings>,
    ) -> Option<Point> {
        let mut point =
            Point { readings: measure(&setup.case, &self.quantities)?, ..setup.case.point() };
        for ((keys, reference), case) in self.references.iter().zip(&setup.references) {
            let Point { parameters, h, h_doubt, .. } = case.point();
            let is_same = case.key() == setup.case.key();
            point.h_doubt = point.h_doubt.or(h_doubt);
            point.other_cases.insert(keys.clone(), OtherCase { parameters, h, is_same });
            point.relative_to.insert(keys.clone(), measure(case, &reference.quantities)?);
        }
        Some(point)
    }

    /// Its record before anything is run.
    pub fn empty_record(&self) -> ClaimRecord {
        let dropped =
            |name| format!("`{name}` is dropped: the claim admits next to none of its placements");
        let sweep = self.for_all.as_ref().map(|for_all| Sweep {
            cases: for_all.cases,
            families: for_all
                .families
                .iter()
                .map(|family| (family.name(), BTreeMap::new()))
                .collect(),
            is_resolved_only: for_all.resolved,
            notes: for_all.dropped.iter().map(|family| (dropped(family.name()), 0)).collect(),
            ..Sweep::default()
        });
        let (name, about, checks) = (self.name.clone(), self.about.clone(), self.checks.clone());
        ClaimRecord { name, about, checks, sweep, unfinished: true, ..ClaimRecord::default() }
    }
}

impl Setup {
    /// With the problem of each case moved.
    pub fn shifted_by(self, shift: Vector) -> Self {
        let references = self.references.iter().map(|case| case.shifted_by(&shift)).collect();
        Self { case: self.case.shifted_by(&shift), references }
    }
}

impl Reference {
    fn beside(&self, case: &Case, interface: Option<&InterfaceSpec>) -> Result<Case, Fault> {
        let known = case.bindings();
        let values = self.parameters.iter().map(|(name, literal)| {
            parameters::value(literal, &known).map(|value| (name.clone(), value))
        });
        let values = values.collect::<Result<_, _>>()?;
        let mut other = self.template.resolve_beside(case, &values, interface)?;
        if let Some(most) = self.most_contrast {
            other.lower_contrast_to(most);
        }
        Ok(other)
    }
}
