//! From the keys of a claim and values for its parameters to one resolved case.

mod fields;
mod formula;
mod numerics;
mod registry;
mod subject;
mod template;

use std::sync::Arc;

pub(crate) use formula::{reduce, refuse_words, whole};
pub(crate) use numerics::{MeshFile, size};
pub(crate) use registry::Registry;
pub(crate) use subject::*;
pub(crate) use template::{Resources, Template};

use crate::expr::json_number;
use crate::record::Point;
pub(crate) use crate::spec::Bindings;
use crate::spec::Formula;
use crate::spec::case::{CaseSpec, InterfaceSpec};
use crate::text::{flag_with, shell_line};

/// The parameters that set the mesh size.
pub(crate) const SIZES: [&str; 3] = ["cells", "refine", "h"];

/// One configuration with every formula reduced. Measuring it is a function of this alone.
#[derive(Clone)]
pub(crate) struct Case {
    pub spec: CaseSpec,
    /// The claim's parameters, `cells` aside.
    pub parameters: Bindings,
    /// After refinement; None for a mesh from a file, and for a program that is not told.
    pub cells: Option<f64>,
    /// 0 if it has no mesh size.
    pub h: f64,
    /// Why h may be wrong.
    pub h_doubt: Option<String>,
    pub resources: Arc<Resources>,
    pub subject: Arc<dyn Subject>,
}

impl Case {
    pub fn subject(&self) -> &dyn Subject {
        &*self.subject
    }

    /// Equal for cases that measure the same. Meshes and tables count by their contents.
    pub fn key(&self) -> String {
        let mesh = self.resources.mesh.as_ref().map(|mesh| &mesh.digest);
        serde_json::json!([self.spec, mesh, self.subject().identity(self)]).to_string()
    }

    /// Lowers the larger of two constant coefficients, if it is over `most` times the other.
    pub fn lower_contrast_to(&mut self, most: f64) {
        if self.contrast().is_some_and(|contrast| contrast > most)
            && let Some(pair) = self.spec.problem.coefficient_pair()
        {
            let [a0, a1] = pair.map(|a| a.number());
            let lowered: [Formula; 2] = [a0.min(most * a1).into(), a1.min(most * a0).into()];
            self.spec
                .problem
                .coefficient
                .iter_mut()
                .for_each(|own| own.value = lowered.clone().into());
        }
    }

    pub fn interface(&self) -> Option<&InterfaceSpec> {
        self.spec.problem.interface.as_deref()
    }

    /// Whether the built-in numerics measure it, and not a program or a table.
    pub fn is_internal(&self) -> bool {
        self.spec.method.built_in_key().is_some()
    }

    /// All that its formulas may name: the parameters and the mesh size.
    pub fn bindings(&self) -> Bindings {
        let mut all = self.parameters.clone();
        if self.h > 0.0 {
            all.set("cells", self.cells.unwrap_or(1.0 / self.h));
            all.set("h", self.h);
        }
        all
    }

    /// Its mesh file, and the files of its subject.
    pub fn inputs(&self) -> Vec<Input> {
        let mesh = self.spec.mesh.file.iter().zip(&self.resources.mesh).map(|(name, mesh)| Input {
            name: crate::files::shown(&self.resources.folder.join(&name.value))
                .display()
                .to_string(),
            digest: mesh.digest.clone(),
            is_installed: false,
        });
        mesh.chain(self.subject().inputs(self)).collect()
    }

    /// A point for it, with nothing measured yet.
    pub fn point(&self) -> Point {
        let cells = self.cells.map(|cells| ("cells".to_owned(), json_number(cells)));
        let mut parameters: serde_json::Map<_, _> =
            cells.into_iter().chain(self.parameters.json()).collect();
        parameters.get_mut("h").into_iter().for_each(|h| *h = self.h.into());
        Point { parameters, h: self.h, h_doubt: self.h_doubt.clone(), ..Point::default() }
    }

    /// The command that measures `quantities` of it again.
    pub fn solve_command(&self, quantities: &[String], eigensolver: Option<&str>) -> String {
        let mut flags = self.problem_flags();
        flags.extend(self.spec.keys().into_iter().filter(|(key, _)| *key != "problem"));
        flags.push(("quantities", quantities.join(",")));
        flags.extend(eigensolver.map(|name| ("eigensolver", name.to_owned())));
        let mut words = vec!["gfem-verify".to_owned(), "solve".to_owned()];
        if self.subject().runs_program() {
            let parameters = self.parameters.iter();
            flags.extend(parameters.map(|(name, value)| ("parameter", format!("{name}={value}"))));
            words.push("--allow-commands".into());
        }
        words.extend(flags.into_iter().flat_map(|(flag, value)| flag_with(flag, &value)));
        let folder = crate::files::shown(&self.resources.folder).display().to_string();
        match !folder.is_empty() && (!self.is_internal() || self.resources.mesh.is_some()) {
            true => format!("{} && {}", shell_line(["cd", &folder]), shell_line(words)),
            false => shell_line(words),
        }
    }
}
