//! A case whose formulas still name parameters, with the files it refers to.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Bindings, Case, Registry};
use crate::expr::Expr;
use crate::files::{self, MIB};
use crate::input::table::{Row, Table};
use crate::input::{msh, table};
use crate::spec::case::{CaseSpec, InterfaceSpec, MethodSpec};
use crate::spec::{At, Fault, Formula, Place};
use crate::text::{show, unknown};

/// The contents of a file, and their SHA-256.
pub(crate) struct Loaded<T> {
    pub contents: T,
    pub digest: String,
}

/// What the names in a case stand for.
pub(crate) struct Resources {
    pub folder: PathBuf,
    pub registry: Registry,
    pub mesh: Option<Loaded<gfem::Mesh>>,
    pub table: Option<Loaded<Table>>,
}

#[derive(Clone)]
pub(crate) struct Template {
    pub spec: CaseSpec,
    /// The claim, where faults without a place of their own point.
    place: Place,
    pub resources: Arc<Resources>,
}

impl Template {
    /// Checks what does not depend on parameters, and reads the files.
    pub fn new(
        mut spec: CaseSpec,
        place: Place,
        folder: &Path,
        registry: &Registry,
    ) -> Result<Self, Fault> {
        let method_place = spec.method.place;
        check_method(&mut spec.method, registry).map_err(|fault| fault.or_at(method_place))?;
        let mesh = &spec.mesh;
        let is_mixed = mesh.file.is_some() && (mesh.perturb.is_some() || mesh.diagonal.is_some());
        mesh.place
            .require(!is_mixed, "a mesh from a `file` takes neither `perturb` nor `diagonal`")?;
        let read_table = |bytes: &[u8]| table::parse(&files::decode(bytes));
        let resources = Resources {
            folder: folder.to_owned(),
            registry: registry.clone(),
            mesh: mesh
                .file
                .as_ref()
                .map(|name| load(folder, name, 512 * MIB, msh::parse))
                .transpose()?,
            table: spec
                .method
                .table
                .as_ref()
                .map(|name| load(folder, name, 4 * MIB, read_table))
                .transpose()?,
        };
        Ok(Self { spec, place, resources: Arc::new(resources) })
    }

    /// The case for `bindings`, in which `cells` and `refine` override the keys of those names.
    /// `origin` is where the varied value is written.
    pub fn resolve_at(
        &self,
        bindings: &Bindings,
        interface: Option<&InterfaceSpec>,
        origin: Place,
    ) -> Result<Case, Fault> {
        self.resolve(bindings, interface, origin).map_err(|fault| fault.or_at(self.place))
    }

    /// The case that `relative_to` sets beside `case`. The keys that it replaces see the size of
    /// `case`, so that `cells: cells / 2` means the next coarser mesh.
    pub fn resolve_beside(
        &self,
        case: &Case,
        interface: Option<&InterfaceSpec>,
    ) -> Result<Case, Fault> {
        let (mut template, mut bindings) = (self.clone(), case.parameters.clone());
        bindings
            .extend([("cells".into(), case.cells.unwrap_or(1.0 / case.h)), ("h".into(), case.h)]);
        let spec = &mut template.spec;
        for (key, own) in
            [(&mut spec.cells, &case.spec.cells), (&mut spec.mesh.refine, &case.spec.mesh.refine)]
        {
            match key {
                Some(formula) => reduce(formula, &bindings, &[])?,
                None => key.clone_from(own),
            }
        }
        bindings.retain(|name, _| !["cells", "h", "refine"].contains(&name.as_str()));
        let has_own = self.spec.problem.interface.is_some();
        template.resolve_at(&bindings, interface.filter(|_| !has_own), Place::default())
    }

    fn resolve(
        &self,
        bindings: &Bindings,
        interface: Option<&InterfaceSpec>,
        origin: Place,
    ) -> Result<Case, Fault> {
        let mut spec = self.spec.clone();
        if let Some(interface) = interface {
            spec.problem.interface = Some(interface.clone().into());
        }
        for (name, key) in [("cells", &mut spec.cells), ("refine", &mut spec.mesh.refine)] {
            if let Some(&value) = bindings.get(name) {
                *key = Some(At { value: Expr::Number(value), place: origin });
            }
            key.iter_mut().try_for_each(|formula| reduce(formula, bindings, &[]))?;
        }
        let (cells, h) = self.size(&mut spec)?;
        let mut parameters = bindings.clone();
        parameters.extend([("cells".into(), cells.unwrap_or(1.0 / h)), ("h".into(), h)]);
        spec.formulas()
            .into_iter()
            .try_for_each(|(formula, scope)| reduce(formula, &parameters, scope))?;
        parameters.retain(|name, _| name != "cells" && name != "h");
        let case = Case { spec, parameters, cells, h, resources: self.resources.clone() };
        case.validate()?;
        Ok(case)
    }

    /// `cells` and h after refinement.
    fn size(&self, spec: &mut CaseSpec) -> Result<(Option<f64>, f64), Fault> {
        let halvings =
            spec.mesh.refine.as_ref().map_or(Ok(0), |refine| whole(refine, "refine", 0..=12))?;
        let factor = f64::from(1 << halvings);
        if let Some(mesh) = &self.resources.mesh {
            spec.cells = None;
            return Ok((None, mesh.contents.h() / factor));
        }
        let missing = || {
            Place::default().fault("the mesh has no size: give `cells`, or `vary: {cells: […]}`")
        };
        let cells = spec.cells.as_ref().ok_or_else(missing)?;
        if let Some(table) = &self.resources.table {
            let row = row_for(&table.contents, cells.number());
            let row = row.ok_or_else(|| {
                cells.place.fault(format!("the table has no row for {} cells", **cells))
            })?;
            return Ok((Some(row.cells), row.h));
        }
        let is_interval =
            matches!(spec.problem.interface.as_deref(), Some(InterfaceSpec::Point(_)));
        let most = if is_interval { 1 << 20 } else { 1 << 14 };
        let refined = whole(cells, "cells", 1..=most)? as f64 * factor;
        cells.place.require(
            refined <= most as f64,
            format_args!("refining gives {refined} cells; the limit is {most}"),
        )?;
        Ok((Some(refined), 1.0 / refined))
    }
}

impl Case {
    /// Its row, if it is measured by a table.
    pub fn table_row(&self) -> Option<(&Table, &Row)> {
        let table = &self.resources.table.as_ref()?.contents;
        Some((table, row_for(table, self.cells?)?))
    }
}

/// A table that gives only h has probably rounded it.
fn row_for(table: &Table, cells: f64) -> Option<&Row> {
    let miss = |row: &Row| (row.cells / cells - 1.0).abs();
    let allowed = if table.columns.iter().any(|name| name == "cells") { 0.0 } else { 0.005 };
    table.rows.iter().filter(|row| miss(row) <= allowed).min_by(|a, b| miss(a).total_cmp(&miss(b)))
}

/// Puts `bindings` into `formula`, which may keep only the names in `scope`.
pub(crate) fn reduce(
    formula: &mut Formula,
    bindings: &Bindings,
    scope: &[&str],
) -> Result<(), Fault> {
    if let Expr::Number(_) = **formula {
        return Ok(());
    }
    let reduced = formula.substituted(&|name| bindings.get(name).copied().map(Expr::Number));
    if let Some(name) = reduced.names().into_iter().find(|name| !scope.contains(name)) {
        let known: Vec<&str> = bindings
            .keys()
            .map(String::as_str)
            .chain(scope.iter().copied())
            .chain(["pi"])
            .collect();
        return Err(formula.place.fault(unknown("name", name, &known)));
    }
    formula
        .place
        .require(reduced.is_finite(), format_args!("`{}` is not a finite number", **formula))?;
    formula.value = reduced;
    Ok(())
}

/// A reduced formula as a whole number in `range`.
pub(crate) fn whole(
    formula: &Formula,
    name: &str,
    range: std::ops::RangeInclusive<u64>,
) -> Result<u64, Fault> {
    let (number, (least, most)) = (formula.number(), range.into_inner());
    let fits = (number - number.round()).abs() < 1e-9
        && (least as f64..=most as f64).contains(&number.round());
    let complaint = format_args!(
        "`{name}` must be a whole number from {least} to {most}, not {}",
        show(number)
    );
    formula.place.require(fits, complaint).map(|()| number.round() as u64)
}

fn load<T>(
    folder: &Path,
    name: &At<String>,
    limit: u64,
    parse: impl Fn(&[u8]) -> Result<T, String>,
) -> Result<Loaded<T>, Fault> {
    let path = folder.join(&name.value);
    let bytes = files::read(&path, limit).map_err(|error| name.place.fault(error.cause()))?;
    let contents =
        parse(&bytes).map_err(|cause| name.place.fault(format!("{}: {cause}", path.display())))?;
    Ok(Loaded { contents, digest: files::digest(&bytes) })
}

fn check_method(method: &mut MethodSpec, registry: &Registry) -> Result<(), Fault> {
    let forms = [
        method.name.is_some(),
        method.enrichment.is_some(),
        method.command.is_some(),
        method.table.is_some(),
    ];
    let here = Place::default();
    here.require(
        forms.iter().filter(|&&given| given).count() == 1,
        "give exactly one of `name`, `enrichment`, `command` and `table`",
    )?;
    if let Some(name) = &mut method.name {
        name.value = registry.spelling(name).map_err(|message| name.place.fault(message))?;
    }
    let is_geometric = method.name.as_ref().is_some_and(|name| name.value == "geometric");
    here.require(method.radius.is_none() || is_geometric, "only `geometric` takes a `radius`")?;
    here.require(
        method.timeout.is_none() || method.command.is_some(),
        "only a `command` takes a `timeout`",
    )?;
    here.require(
        method.command.as_ref().is_none_or(|words| !words.is_empty()),
        "`command` is empty",
    )
}
