//! A method that is to be assessed.

use crate::case::Registry;
use crate::spec::case::MethodSpec;
use crate::subject::label;

pub(super) struct Candidate {
    pub method: MethodSpec,
    pub label: String,
    pub degree: f64,
    pub is_program: bool,
    /// Whether it solves on the mesh that it is given, so that "near a node" has a meaning.
    pub uses_mesh: bool,
    /// The quantities of the assessment that have a meaning for it.
    pub quantities: Vec<String>,
    pub notes: Vec<String>,
}

/// The label of `method`, which is given one if another method has `taken` its own.
pub(super) fn name(method: &mut MethodSpec, registry: &Registry, taken: &[String]) -> String {
    if let Some(name) = &mut method.name
        && let Ok(spelled) = registry.spelling(name)
    {
        name.value = spelled;
    }
    let own = label(method);
    let mut labels =
        std::iter::once(own.clone()).chain((2..).map(|count| format!("{own}-{count}")));
    let free = labels.find(|label| !taken.contains(label)).unwrap_or_default();
    if free != own {
        method.label = Some(free.clone());
    }
    free
}
