//! The matrix of a form on one element, and on one pair of neighbours.

use super::Assembly;
use super::sums::clear_rounding;
use crate::cut::{Cutting, QuadraturePoint};
use crate::error::{Error, require};
use crate::geometry::{Side, show};
use crate::method::{CutElement, Sample};
use crate::problem::Samples;
use crate::quadrature::adaptive::Integral;
use crate::quadrature::rule;
use crate::region::facets::facets_of;
use crate::region::ghost::{GhostRule, Neighbours};
use crate::region::interface::InterfaceRule;
use crate::region::volume::{ConeDegrees, Density, Effort, VolumeRule};
use crate::space::{Cell, ElementKind, Table};
use crate::term::{Branch, Points, Products, Region, Term};

/// The share of a function's energy on an element by which two rules may differ. Condition numbers and
/// angles are compared to 0.1 %, and this leaves room for an estimate that is too low.
const TOLERANCE: f64 = 3e-5;

/// With this share of an energy on one element uncertain, refinement is not converging: it is infinite.
const DIVERGENT: f64 = 0.1;

/// The degrees that a rule gains where the integrand is no polynomial.
pub(super) const EXTRA_IF_INEXACT: usize = 3;

/// And these more on a straight piece beside a curved Γ. There an enrichment holds φ itself, and what is left
/// of that once its interpolant is taken off starts one degree above the functions.
const EXTRA_IF_CURVED: usize = 2;

/// Computes local matrices, and keeps its buffers between them. Each has a row for each test function.
pub(crate) struct ElementAssembler<'a> {
    pub cell: Cell<'a>,
    assembly: &'a Assembly<'a>,
    volume: VolumeRule,
    interface: InterfaceRule,
    products: Products,
    samples: Samples,
}

impl<'a> ElementAssembler<'a> {
    pub fn new(assembly: &'a Assembly<'a>) -> Self {
        let (volume, interface, products, samples) = Default::default();
        Self { cell: Cell::new(assembly.space), assembly, volume, interface, products, samples }
    }

    /// The matrix of element `index` with its part of Γ, on [`Cell::functions`].
    pub fn matrix(&mut self, index: usize) -> Result<Integral, Error> {
        let Assembly { space, form, material, .. } = self.assembly;
        match space.kinds[index] {
            ElementKind::Plain => self.cell.enter_plain(index),
            _ => self.cell.enter(index),
        }
        let mut matrix = self.over_volume(Region::Domain)?;
        if self.cell.whole_side.is_none() && form.has(Region::Fictitious) {
            matrix.add(&self.over_volume(Region::Fictitious)?);
        }
        let (cell, place) = (&self.cell, || show(self.cell.element.vertices[0]));
        require(matrix.sums.iter().all(|entry| entry.is_finite()), || {
            format!("the enrichment function or its gradient is not finite near {}", place())
        })?;
        let converges = |k: usize| {
            matrix.error_estimate[k] <= DIVERGENT * matrix.sums[k].abs() || matrix.sums[k] == 0.0
        };
        require((0..matrix.error_estimate.len()).step_by(cell.size() + 1).all(converges), || {
            unresolved(&place())
        })?;

        let may_jump = cell.is_enriched() || space.cut.domain.side().is_some();
        let terms = form.on(Region::Interface).filter(|term| may_jump || !term.needs_a_jump());
        if terms.clone().next().is_some() {
            let vary = |weights| space.method.hooks().flux_weights(weights);
            self.interface.for_each(cell, &facets_of(cell), material, vary, |at| {
                terms
                    .clone()
                    .try_for_each(|term| self.products.add_matrix(term, at, &mut matrix.sums))
            })?;
        }
        Ok(matrix)
    }

    /// The matrix that element `index` would have if it were plain, and lay on `side`. The terms must be
    /// uniform, so that one rule is exact.
    pub fn plain_matrix(&mut self, index: usize, side: Side) -> Result<Vec<f64>, Error> {
        self.cell.enter_plain(index);
        self.cell.whole_side = Some(side);
        let mut matrix = self.over_volume(Region::Domain)?.sums;
        clear_rounding(&mut matrix);
        Ok(matrix)
    }

    fn over_volume(&mut self, region: Region) -> Result<Integral, Error> {
        let (assembly, index) = (self.assembly, self.cell.element.index);
        let (effort, domain) = (self.effort(region), assembly.space.cut.domain);
        let mut density = Terms {
            assembly,
            region,
            size: self.cell.size(),
            h: self.cell.element.size(),
            products: &mut self.products,
            samples: &mut self.samples,
            failure: None,
        };
        let is_resolved = |side: Side, corners| assembly.material.is_resolved_in(side, corners);
        let has_layer = assembly.unresolved.binary_search(&index).is_ok();
        let mut matrix = Integral { sums: Vec::new(), error_estimate: Vec::new() };
        let is_done = !has_layer
            && self.volume.over_whole(&self.cell, effort, &mut density, &mut matrix.sums)
            || by_varied_rule(
                &self.cell,
                effort,
                &mut self.volume.table,
                &mut density,
                &mut matrix.sums,
            );
        if !is_done {
            if self.cell.pieces.is_empty() {
                self.cell.enter(index);
            }
            let wanted = |side: Side| domain.has(side) == (region == Region::Domain);
            let is_resolved = has_layer.then_some(&is_resolved as _);
            matrix = self.volume.over_pieces(&self.cell, wanted, effort, is_resolved, &mut density);
        }
        density.failure.map_or(Ok(matrix), Err)
    }

    /// Rules that are exact for the terms if they are polynomials, and else are checked.
    fn effort(&self, region: Region) -> Effort {
        let (cell, terms) = (&self.cell, self.assembly.form.on(region));
        let is_constant = self.assembly.material.problem.constant_coefficients().is_some();
        let is_exact = cell.has_polynomials && is_constant && terms.clone().all(Term::is_uniform);
        let derivatives = terms.map(|term| term.operators().map(|operator| operator.order()).sum());
        let exact = 2 * cell.degree - derivatives.min().unwrap_or(2);
        let extra = if is_exact { 0 } else { EXTRA_IF_INEXACT };
        // Of a box's polynomials the terms of the highest degrees are small, so they need no extra.
        let is_high = cell.element.shape.is_box() && cell.is_polynomial;
        let spare =
            if is_high { 2 * cell.degree.saturating_sub(2 * cell.space.method.degree) } else { 0 };
        let degree = exact + extra.saturating_sub(spare);
        let holds_phi = cell.space.cut.cutting == Cutting::Curved && !cell.has_polynomials;
        Effort {
            degree: degree + if holds_phi { EXTRA_IF_CURVED } else { 0 },
            // A curve is nearly straight, so the terms that it adds are small.
            cone: ConeDegrees { along: degree + cell.space.method.degree, across: degree },
            box_degree: 2 * cell.space.method.degree + extra,
            prefers_symmetry: holds_phi,
            is_checked: !is_exact,
        }
    }
}

pub(super) fn unresolved(place: &str) -> String {
    format!(
        "quadrature cannot find the energy of a basis function near {place} to 0.1 %: it is infinite, \
         or the enrichment or the coefficient varies too sharply there"
    )
}

/// The terms of a volume, as the entries of the element's matrix.
struct Terms<'a> {
    assembly: &'a Assembly<'a>,
    region: Region,
    size: usize,
    h: f64,
    products: &'a mut Products,
    samples: &'a mut Samples,
    failure: Option<Error>,
}

/// [`Products::add_matrix`] or [`Products::add_diagonal`].
type AddTerm = fn(&mut Products, &Term, &Points, &mut [f64]) -> Result<(), Error>;

impl Terms<'_> {
    /// Does nothing once there is a failure.
    fn add_by(&mut self, add: AddTerm, table: &Table, side: Side, sums: &mut [f64]) {
        let Assembly { material, form, .. } = self.assembly;
        // Outside the domain, its material goes on.
        let side = material.problem.domain.side().unwrap_or(side);
        let Table { positions, weights, values, .. } = table;
        let mut add_terms = || {
            material.sample_positive(side, positions, self.samples)?;
            let a = &self.samples.a.value;
            let branches = &[Branch::single(values, side, material.law(side), a)];
            let at = Points { positions, weights, normals: &[], size: self.h, branches, cut: None };
            form.on(self.region).try_for_each(|term| add(self.products, term, &at, sums))
        };
        if self.failure.is_none() {
            self.failure = add_terms().err();
        }
    }
}

impl Density for Terms<'_> {
    fn len(&self) -> usize {
        self.size * self.size
    }

    fn add(&mut self, table: &Table, side: Side, sums: &mut [f64]) {
        self.add_by(Products::add_matrix, table, side, sums);
    }

    fn add_checking(&mut self, table: &Table, side: Side, sums: &mut [f64]) {
        self.add_by(Products::add_diagonal, table, side, sums);
    }

    fn discrepancy(&self, one: &[f64], other: &[f64], whole: &[f64]) -> f64 {
        let diagonal = (0..self.len())
            .step_by(self.size + 1)
            .filter(|&k| one[k] != other[k] && self.failure.is_none());
        let shares = diagonal
            .map(|k| (one[k] - other[k]).abs() / (TOLERANCE * whole[k].abs().max(one[k].abs())));
        shares.fold(0.0, max_or_nan)
    }
}

/// The larger number, or NaN if either is.
fn max_or_nan(a: f64, b: f64) -> f64 {
    if a.is_nan() || b.is_nan() { f64::NAN } else { a.max(b) }
}

/// Sets `sums` by the quadrature of a seeded fault. False unless that differs from the standard one.
fn by_varied_rule(
    cell: &Cell,
    effort: Effort,
    table: &mut Table,
    density: &mut Terms,
    sums: &mut Vec<f64>,
) -> bool {
    let (element, pieces, space) = (&cell.element, &cell.pieces[..], cell.space);
    if space.method.variation.is_none() || pieces.is_empty() || !space.cut.is_cut(element.nodes()) {
        return false;
    }
    let standard = Sample::over(pieces, rule(element.dimension(), effort.degree));
    let mut samples =
        space.method.hooks().quadrature(&CutElement { element, pieces }, standard.clone());
    let key = |sample: &Sample| (sample.weight, sample.side, sample.piece, sample.mu);
    if samples.iter().map(key).eq(standard.iter().map(key)) {
        return false;
    }
    samples
        .retain(|sample| space.cut.domain.has(sample.side) == (density.region == Region::Domain));
    *sums = vec![0.0; density.len()];
    for run in samples.chunk_by(|a, b| (a.piece, a.side) == (b.piece, b.side)) {
        let piece = &pieces[run[0].piece];
        let point = |sample: &Sample| {
            QuadraturePoint::new(element, piece, sample.mu, sample.weight / piece.measure)
        };
        table.on_points(cell, piece, run.iter().map(point));
        density.add(table, run[0].side, sums);
    }
    true
}

/// The matrix of the terms between two neighbours, on the functions of the first and then the second.
pub(super) fn pair_matrix(
    assembly: &Assembly,
    rule: &mut GhostRule,
    pair: Neighbours,
    products: &mut Products,
) -> Result<Vec<f64>, Error> {
    rule.enter(pair);
    let size = rule.cells[0].size() + rule.cells[1].size();
    let (form, mut matrix) = (assembly.form, vec![0.0; size * size]);
    let orders =
        form.on(Region::GhostFacets).flat_map(Term::operators).map(|operator| operator.order());
    for side in Side::BOTH {
        if !rule.has_side(side) {
            continue;
        }
        let mut add = |region: Region, at: &Points| {
            form.on(region).try_for_each(|term| products.add_matrix(term, at, &mut matrix))
        };
        if let (Some(lowest), Some(highest)) = (orders.clone().min(), orders.clone().max()) {
            rule.on_facet(side, [lowest, highest], |at| add(Region::GhostFacets, at))?;
        }
        if form.has(Region::GhostPatches) {
            rule.on_patch(side, |at| add(Region::GhostPatches, at))?;
        }
    }
    Ok(matrix)
}
