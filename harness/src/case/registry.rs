//! Methods by name: the presets, and those that a user's crate adds.

use std::collections::BTreeMap;
use std::sync::Arc;

use gfem::{Enrichment, Method};

use crate::text::{canonical, choose};

/// Each makes its method from `radius`.
const PRESETS: [(&str, Preset); 6] = [
    ("fem", |_| Enrichment::fem()),
    ("topological", |_| Enrichment::topological()),
    ("geometric", Enrichment::geometric),
    ("m-gfem", |_| Enrichment::m_gfem()),
    ("sgfem", |_| Enrichment::sgfem()),
    ("corrected-xfem", |_| Enrichment::corrected_xfem()),
];

type Preset = fn(f64) -> Enrichment;

#[derive(Clone, Default)]
pub(crate) struct Registry {
    added: BTreeMap<String, Arc<dyn Method>>,
}

impl Registry {
    /// An added method takes the place of a preset or an earlier one of the same name.
    pub fn add(&mut self, name: &str, method: Arc<dyn Method>) {
        self.added.retain(|known, _| canonical(known) != canonical(name));
        self.added.insert(name.to_owned(), method);
    }

    /// The proper spelling of `name`.
    pub fn spelling(&self, name: &str) -> Result<String, String> {
        let names: Vec<&str> =
            self.added.keys().map(String::as_str).chain(PRESETS.map(|preset| preset.0)).collect();
        choose("method", name, &names).map(str::to_owned)
    }

    /// The method of a properly spelled name.
    pub fn method(&self, name: &str, radius: f64) -> Option<Arc<dyn Method>> {
        let preset =
            || Some(Arc::new(PRESETS.iter().find(|preset| preset.0 == name)?.1(radius)) as _);
        self.added.get(name).cloned().or_else(preset)
    }
}
