//! A case whose formulas still name parameters, with the files it refers to.

use std::path::PathBuf;
use std::sync::Arc;

use super::formula::{reduce, require_finite};
use super::{Bindings, Case, Given, MeshFile, Registry, Subject};
use crate::expr::Expr;
use crate::spec::case::{CaseSpec, InterfaceSpec};
use crate::spec::{At, Fault, Place, Value};
use crate::text::shortened;

/// What the names in a case stand for.
pub(crate) struct Resources {
    pub folder: PathBuf,
    pub registry: Registry,
    pub mesh: Option<MeshFile>,
}

/// `crate::subject` makes it.
#[derive(Clone)]
pub(crate) struct Template {
    pub spec: CaseSpec,
    /// The claim, where faults without a place of their own point.
    pub place: Place,
    pub resources: Arc<Resources>,
    pub subject: Arc<dyn Subject>,
    /// The parameter that the claim varies.
    pub varied: Option<String>,
    /// The name under which the command line gave the method. Records show nothing else of it.
    pub alias: Option<String>,
}

impl Template {
    pub fn subject(&self) -> &dyn Subject {
        &*self.subject
    }

    /// Whether the parameter `name` bears on its cases.
    pub fn uses(&self, name: &str) -> bool {
        let (mut spec, subject) = (self.spec.clone(), self.subject());
        spec.cells.take_if(|_| !subject.reads("cells"));
        spec.mesh.refine.take_if(|_| !subject.reads("refine"));
        if subject.ignores("problem") {
            spec.problem = At::default();
        }
        subject.reads(name)
            || spec.formulas().iter().any(|(formula, _)| formula.names().contains(&name))
    }

    /// The dimension that its own keys give, before any interface is drawn.
    pub fn dimension(&self, constants: &Bindings) -> usize {
        let mut spec = self.spec.clone();
        for (formula, _) in spec.formulas() {
            formula.value = formula.substituted(&|name| constants.number(name).map(Expr::Number));
        }
        let (resources, subject) = (self.resources.clone(), self.subject.clone());
        let (parameters, cells, h, h_doubt) = Default::default();
        Case { spec, parameters, cells, h, h_doubt, resources, subject }.dimension()
    }

    /// The case for `bindings`, in which `cells`, `refine` and `h` override the keys that give the
    /// mesh size. `origin` is where the varied value is written.
    pub fn resolve_at(
        &self,
        bindings: &Bindings,
        interface: Option<&InterfaceSpec>,
        origin: Place,
    ) -> Result<Case, Fault> {
        self.resolve(self.spec.clone(), bindings, interface, origin)
    }

    /// The case that `relative_to` sets beside `case`, with the parameters in `replaced`. The keys
    /// that it replaces see the size of `case`, so that `cells: cells / 2` means the next coarser mesh.
    pub fn resolve_beside(
        &self,
        case: &Case,
        replaced: &Bindings,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Case, Fault> {
        let (mut spec, seen) = (self.spec.clone(), case.bindings());
        let mut bindings = case.parameters.clone();
        let halvings = |spec: &CaseSpec| spec.mesh.refine.as_ref().map_or(0.0, |n| n.number());
        let keeps_refinement = spec.mesh.refine.is_none();
        match &mut spec.mesh.refine {
            Some(refine) => reduce(refine, &seen, &[])?,
            refine => refine.clone_from(&case.spec.mesh.refine),
        }
        if spec.cells.is_some() || replaced.contains_key("cells") {
            bindings.remove("h");
        }
        match &mut spec.cells {
            // What knows no meshes is asked for the size that the case ends up with.
            None if self.subject().ignores("mesh") && case.h > 0.0 => match case.cells {
                Some(cells) => spec.cells = Some(cells.into()),
                None => bindings.set("h", case.h),
            },
            None => spec.cells.clone_from(&case.spec.cells),
            Some(cells) => {
                let is_relative = cells.names().iter().any(|name| ["cells", "h"].contains(name));
                reduce(cells, &seen, &[])?;
                // Such a formula counts refined cells, which must not be refined again.
                let mut done = if is_relative { halvings(&case.spec) } else { 0.0 };
                while keeps_refinement && done > 0.0 && cells.number() % done.exp2() != 0.0 {
                    done -= 1.0;
                    spec.mesh.refine = Some(done.into());
                }
                cells.value = Expr::Number(cells.number() / done.exp2());
            }
        }
        if bindings.contains_key("refine") {
            bindings.set("refine", halvings(&spec));
        }
        let interface = interface.filter(|_| spec.problem.interface.is_none());
        self.resolve(spec, &bindings.with(replaced), interface, Place::default())
    }

    fn resolve(
        &self,
        mut spec: CaseSpec,
        bindings: &Bindings,
        interface: Option<&InterfaceSpec>,
        origin: Place,
    ) -> Result<Case, Fault> {
        if let Some(interface) = interface {
            spec.problem.interface = Some(interface.clone().into());
        }
        spec.method.label = None;
        self.reduced(spec, bindings, origin).map_err(|fault| fault.or_at(self.place))
    }

    fn reduced(
        &self,
        mut spec: CaseSpec,
        bindings: &Bindings,
        origin: Place,
    ) -> Result<Case, Fault> {
        for name in ["cells", "refine", "h"] {
            if let Some(Value::Word(word)) = bindings.get(name) {
                let word = shortened(word, 60);
                return Err(
                    origin.fault(format!("`{name}` must be a number, not the word `{word}`"))
                );
            }
        }
        for (name, key) in [("cells", &mut spec.cells), ("refine", &mut spec.mesh.refine)] {
            if let Some(value) = bindings.number(name) {
                *key = Some(At { value: Expr::Number(value), place: origin });
            }
            key.iter_mut().try_for_each(|formula| reduce(formula, bindings, &[]))?;
        }
        // Parameters go in first, so that a `z`, `r` or `theta` that is left is a coordinate.
        let own = |name: &str| bindings.number(name).filter(|_| !["cells", "h"].contains(&name));
        for (formula, _) in spec.formulas() {
            if !matches!(formula.value, Expr::Number(_)) {
                let reduced = formula.substituted(&|name| own(name).map(Expr::Number));
                require_finite(formula, &reduced)?;
                formula.value = reduced;
            }
        }
        let resources = self.resources.clone();
        let given = Given {
            parameters: bindings,
            varied: self.varied.as_deref(),
            mesh: resources.mesh.as_ref(),
        };
        let size = self.subject().size(&mut spec, &given).map_err(|fault| fault.or_at(origin))?;
        let mut parameters = bindings.clone();
        parameters.remove("cells");
        let mut case = Case {
            spec,
            parameters,
            cells: size.cells,
            h: size.h,
            h_doubt: size.doubt,
            resources,
            subject: self.subject.clone(),
        };
        let known = case.bindings();
        for (formula, scope) in case.spec.formulas() {
            reduce(formula, &known, scope)?;
        }
        self.subject().validate(&case).map(|()| case)
    }
}
