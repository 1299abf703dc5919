//! The one parameter that a series varies.

use crate::case::{Bindings, Template, reduce};
use crate::expr::Expr;
use crate::record::refines;
use crate::spec::claim::VarySpec;
use crate::spec::{At, Fault, Formula, Place};
use crate::text::canonical;

const MAX_POINTS: usize = 1000;

pub(crate) struct Vary {
    pub name: String,
    pub values: At<Vec<Formula>>,
}

/// Refuses a name that a parameter cannot have, or that one of `known` has already.
pub(super) fn check_name(name: &str, place: Place, known: &Bindings) -> Result<(), Fault> {
    let is_name = matches!(name.parse(), Ok(Expr::Name(parsed)) if parsed == name);
    let is_taken = ["h", "x", "y", "phi", "interface"].contains(&name)
        || gfem::Quantity::named(name).is_some();
    place.require(is_name && !is_taken, format_args!("`{name}` cannot name a parameter; use letters, digits and `_`, and no name that formulas already know"))?;
    place.require(!known.contains_key(name), format_args!("the parameter `{name}` is given twice"))
}

/// `cells` and `refine` in their proper spelling; any other name as it is.
pub(super) fn spelled(name: &str) -> String {
    Some(canonical(name)).filter(|name| refines(name)).unwrap_or_else(|| name.to_owned())
}

impl Vary {
    /// A table with no size given varies over all its rows.
    pub fn new(
        spec: Option<&At<VarySpec>>,
        known: &Bindings,
        template: &Template,
    ) -> Result<Option<Self>, Fault> {
        let Some((spec, (name, values))) =
            spec.and_then(|spec| Some((spec, spec.first_key_value()?)))
        else {
            let table = template.resources.table.as_ref().filter(|_| template.spec.cells.is_none());
            return Ok(table.map(|table| Self {
                name: "cells".into(),
                values: table
                    .contents
                    .rows
                    .iter()
                    .map(|row| row.cells.into())
                    .collect::<Vec<_>>()
                    .into(),
            }));
        };
        spec.place.require(spec.len() == 1, "`vary` takes one parameter")?;
        let name = spelled(name);
        spec.place.require(name != "h", "vary `cells`, which is 1/h")?;
        check_name(&name, spec.place, known)?;
        let fits = (1..=MAX_POINTS).contains(&values.len());
        values
            .place
            .require(fits, format_args!("`vary` takes a list of 1 to {MAX_POINTS} values"))?;
        let resources = &template.resources;
        spec.place.require(
            name != "cells" || resources.mesh.is_none(),
            "a mesh from a file has no `cells`; vary `refine`",
        )?;
        spec.place.require(
            name == "cells" || resources.table.is_none(),
            "a table can only vary `cells`",
        )?;
        Ok(Some(Self { name, values: values.clone() }))
    }

    /// `shared` with each value in turn, and the place of that value.
    pub fn bindings(&self, shared: &Bindings) -> Result<Vec<(Bindings, Place)>, Fault> {
        let bind = |value: &Formula| {
            let (mut value, mut bindings) = (value.clone(), shared.clone());
            reduce(&mut value, shared, &[])?;
            bindings.insert(self.name.clone(), value.number());
            Ok((bindings, value.place))
        };
        self.values.iter().map(bind).collect()
    }
}
