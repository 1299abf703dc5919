//! From the keys of a claim and values for its parameters to one resolved case.

mod fields;
mod numerics;
mod registry;
mod template;

use std::collections::BTreeMap;
use std::sync::Arc;

pub(crate) use registry::Registry;
pub(crate) use template::{Resources, Template, reduce, whole};

use crate::expr::json_number;
use crate::record::Point;
use crate::spec::case::{CaseSpec, InterfaceSpec};
use crate::spec::flow;
use crate::text::shell_line;

pub(crate) type Bindings = BTreeMap<String, f64>;

/// One configuration with every formula reduced. Measuring it is a function of this alone.
#[derive(Clone)]
pub(crate) struct Case {
    pub spec: CaseSpec,
    /// The claim's parameters, `cells` aside.
    pub parameters: Bindings,
    /// After refinement; None for a mesh from a file.
    pub cells: Option<f64>,
    pub h: f64,
    pub resources: Arc<Resources>,
}

impl Case {
    /// Equal for cases that measure the same. Files count by their contents.
    pub fn key(&self) -> String {
        let Resources { folder, mesh, table, .. } = &*self.resources;
        let digests =
            [mesh.as_ref().map(|mesh| &mesh.digest), table.as_ref().map(|table| &table.digest)];
        let for_program =
            self.spec.method.command.as_ref().map(|_| (&self.parameters, folder.to_string_lossy()));
        serde_json::json!([self.spec, digests, for_program]).to_string()
    }

    pub fn interface(&self) -> Option<&InterfaceSpec> {
        self.spec.problem.interface.as_deref()
    }

    pub fn is_one_dimensional(&self) -> bool {
        matches!(self.interface(), Some(InterfaceSpec::Point(_)))
    }

    /// Whether the built-in numerics measure it, and not a program or a table.
    pub fn is_internal(&self) -> bool {
        self.spec.method.command.is_none() && self.spec.method.table.is_none()
    }

    /// A point for it, with nothing measured yet.
    pub fn point(&self) -> Point {
        let cells = self.cells.map(|cells| ("cells".to_owned(), cells));
        let numbers = cells.into_iter().chain(self.parameters.clone());
        Point {
            parameters: numbers.map(|(name, value)| (name, json_number(value))).collect(),
            h: self.h,
            ..Point::default()
        }
    }

    /// The command that measures `quantities` of it again.
    pub fn solve_command(&self, quantities: &[String], eigensolver: Option<&str>) -> String {
        let problem = &self.spec.problem;
        let pair = |pair: &Option<_>| flow(pair).trim_matches(['[', ']']).replace(", ", ",");
        let mut flags = vec![
            ("interface", flow(&problem.interface)),
            ("coefficient", pair(&problem.coefficient)),
            ("solution", pair(&problem.solution)),
            ("exponent", flow(&problem.exponent)),
            ("boundary", flow(&problem.boundary)),
        ];
        flags.extend(self.spec.keys().into_iter().filter(|(key, _)| *key != "problem"));
        flags.push(("quantities", quantities.join(",")));
        flags.extend(eigensolver.map(|name| ("eigensolver", name.to_owned())));
        let mut words = vec!["gfem-verify".to_owned(), "solve".to_owned()];
        let is_program = self.spec.method.command.is_some();
        if is_program {
            flags.extend(
                self.parameters
                    .iter()
                    .map(|(name, value)| ("parameter", format!("{name}={value:?}"))),
            );
            words.push("--allow-commands".into());
        }
        let given = flags.into_iter().filter(|(_, value)| value != "null");
        words.extend(given.flat_map(|(flag, value)| [format!("--{flag}"), value]));
        let folder = crate::files::shown(&self.resources.folder).display().to_string();
        match !folder.is_empty() && (!self.is_internal() || self.resources.mesh.is_some()) {
            true => format!("{} && {}", shell_line(["cd", &folder]), shell_line(words)),
            false => shell_line(words),
        }
    }
}
