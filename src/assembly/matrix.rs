//! The matrix of a form on the whole space.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::ops::Range;

use super::Assembly;
use super::element::{EXTRA_IF_INEXACT, ElementAssembler, pair_matrix, unresolved};
use super::integrals::chunk_size;
use super::plain_rows::PlainRows;
use super::sums::Sums;
use crate::chunks;
use crate::error::Error;
use crate::form::Form;
use crate::geometry::{Side, show};
use crate::linear::System;
use crate::problem::Problem;
use crate::region::batch::{Batch, for_each_batch};
use crate::region::ghost::{GhostRule, Neighbours, neighbours};
use crate::space::{ElementKind, Space};
use crate::term::{Products, Region, Structure, Term};

/// The share of a function's whole energy that quadrature may leave uncertain.
const UNCERTAIN_ENERGY: f64 = 1e-3;

/// The special elements, and the pairs of neighbours, in one chunk of work.
const SPECIAL_CHUNK: usize = 128;
const PAIR_CHUNK: usize = 1024;

/// The matrix of `form` on all functions of the space, with no unknowns chosen yet.
pub(crate) fn matrix(space: &Space, problem: &Problem, form: &Form) -> Result<System, Error> {
    let assembly = Assembly::new(space, problem, form);
    let as_stencil = assembly.stencil().map(|sums| assembly.sum_into(sums)).transpose()?;
    match as_stencil.flatten() {
        Some(system) => Ok(system),
        None => {
            let sums = Sums::general(space, form.structure() == Structure::General);
            Ok(assembly.sum_into(sums)?.expect("sparse rows hold any matrix"))
        }
    }
}

/// Local matrices, in the order in which they are summed.
#[derive(Default)]
struct LocalMatrices {
    sizes: Vec<usize>,
    functions: Vec<usize>,
    entries: Vec<f64>,
    /// A function, by how much its energy may be off, and on which element.
    uncertainties: Vec<(usize, f64, usize)>,
}

impl LocalMatrices {
    /// Adds a matrix on the functions that were pushed last.
    fn push(&mut self, matrix: &[f64]) {
        self.sizes.push(matrix.len().isqrt());
        self.entries.extend(matrix);
    }

    fn push_scalars(&mut self, space: &Space, scalars: impl Iterator<Item = usize>) {
        scalars
            .for_each(|scalar| space.functions_of(scalar).for_each(|own| self.functions.push(own)));
    }

    fn push_standard_functions(&mut self, space: &Space, element: usize) {
        let vertices = &space.cut.mesh.nodes_of(element)[..space.cut.mesh.shape().vertex_count()];
        self.push_scalars(space, space.standard.nodes_of(element, vertices));
    }
}

impl Assembly<'_> {
    /// The fast path for scalar hats on the uniform mesh. It declines later if some term on Γ gives the
    /// standard block an entry that a stencil cannot hold.
    fn stencil(&self) -> Option<Sums> {
        let (space, cut) = (self.space, self.space.cut);
        let is_local = |term: &Term| matches!(term.region, Region::Domain | Region::Interface);
        let suits = self.has_batches()
            && cut.domain.side().is_none()
            && self.form.terms.iter().all(is_local);
        let grid = cut.mesh.uniform().filter(|_| suits)?;
        Some(Sums::stencil(space, grid, self.form.structure() == Structure::General))
    }

    /// Whether the plain elements need no table.
    fn has_batches(&self) -> bool {
        self.space.has_scalar_hats() && self.form.is_stiffness_in_domain()
    }

    /// Whether congruent elements without enrichment have one matrix for `regions`.
    fn repeats(&self, regions: &[Region]) -> bool {
        let mut terms = self.form.terms.iter().filter(|term| regions.contains(&term.region));
        self.space.cut.mesh.regular().is_some()
            && self.material.problem.constant_coefficients().is_some()
            && terms.all(Term::is_uniform)
    }

    /// None if `sums` declines.
    fn sum_into(&self, mut sums: Sums) -> Result<Option<System>, Error> {
        let space = self.space;
        let constants = self.material.problem.constant_coefficients();
        let has_plain = constants.is_some_and(|a| sums.add_plain_elements(space, a));
        let plain_rows = if sums.takes_plain_rows() { self.plain_rows()? } else { None };
        let (mut uncertainties, mut failure) = (BTreeMap::<usize, (f64, usize)>::new(), Ok(()));
        let mut take = |part: Result<LocalMatrices, Error>| {
            let part = match part {
                Ok(part) => part,
                Err(error) => return failure = failure.clone().and(Err(error)),
            };
            let (mut functions, mut entries) = (&part.functions[..], &part.entries[..]);
            for size in part.sizes {
                sums.add(&functions[..size], &entries[..size * size]);
                (functions, entries) = (&functions[size..], &entries[size * size..]);
            }
            for (function, amount, element) in part.uncertainties {
                uncertainties.entry(function).or_insert((0.0, element)).0 += amount;
            }
        };
        if !has_plain && plain_rows.is_none() {
            chunks::in_order(
                space.kinds.len(),
                chunk_size(space),
                |range| self.on_plain(range),
                &mut take,
            );
        }
        let special = &space.special_elements;
        let on_special =
            |range: Range<usize>| self.on_elements(&special[range], LocalMatrices::default());
        chunks::in_order(special.len(), SPECIAL_CHUNK, on_special, &mut take);
        if self.form.has(Region::GhostFacets) || self.form.has(Region::GhostPatches) {
            let pairs = neighbours(space);
            chunks::in_order(
                pairs.len(),
                PAIR_CHUNK,
                |range| self.on_pairs(&pairs[range]),
                &mut take,
            );
        }
        failure?;
        let Some(system) = sums.finish(plain_rows) else { return Ok(None) };
        for (function, (amount, element)) in uncertainties {
            if amount > UNCERTAIN_ENERGY * system.diagonal(function).abs() {
                return Err(Error::Invalid(unresolved(&show(
                    space.cut.mesh.element(element).vertices[0],
                ))));
            }
        }
        Ok(Some(system))
    }

    /// The sum of the plain elements, if it needs no loop over them.
    fn plain_rows(&self) -> Result<Option<PlainRows<'_>>, Error> {
        let is_symmetric = |term: &Term| term.structure() != Structure::General;
        let suits =
            self.repeats(&[Region::Domain]) && self.form.on(Region::Domain).all(is_symmetric);
        let Some(grid) = self.space.cut.mesh.regular().filter(|_| suits) else { return Ok(None) };
        let (mut assembler, mut matrices) = (ElementAssembler::new(self), [Vec::new(), Vec::new()]);
        for side in self.material.problem.sides() {
            for kind in 0..grid.pattern().len() {
                matrices[side.index()].push(assembler.plain_matrix(kind, side)?);
            }
        }
        Ok(Some(PlainRows::new(self.space, grid, matrices)))
    }

    /// The plain elements in `range`.
    fn on_plain(&self, range: Range<usize>) -> Result<LocalMatrices, Error> {
        let (space, mesh, mut part) = (self.space, self.space.cut.mesh, LocalMatrices::default());
        let plain = range.clone().filter(|&index| space.kinds[index] == ElementKind::Plain);
        if self.repeats(&[Region::Domain]) {
            let (mut assembler, mut known) = (ElementAssembler::new(self), BTreeMap::new());
            for index in plain {
                let nodes = &mesh.nodes_of(index)[..mesh.shape().vertex_count()];
                let (kind, side) = (space.congruent_kind(index), Side::of(space.cut.phi[nodes[0]]));
                let matrix = match known.entry((kind, side.index())) {
                    Entry::Occupied(known) => known.into_mut(),
                    // Every chunk takes that of the first cube, so translated rows agree to the bit.
                    Entry::Vacant(unknown) => {
                        unknown.insert(assembler.plain_matrix(kind.unwrap_or(index), side)?)
                    }
                };
                part.push_scalars(space, space.standard.nodes_of(index, nodes));
                part.push(matrix);
            }
            return Ok(part);
        }
        let mut rest = Vec::new();
        if self.has_batches() {
            let is_constant = self.material.problem.constant_coefficients().is_some();
            let degree = if is_constant { 0 } else { EXTRA_IF_INEXACT };
            for_each_batch(space, range, degree, &mut |batch| {
                self.on_batch(batch, &mut part, &mut rest)
            });
        } else {
            rest.extend(plain);
        }
        self.on_elements(&rest, part)
    }

    /// ∇φ_i·∇φ_j is constant on a simplex. The elements on which a is not plainly smooth go to `rest`.
    fn on_batch(&self, batch: &mut Batch, part: &mut LocalMatrices, rest: &mut Vec<usize>) {
        let problem = self.material.problem;
        self.material.complete(&mut batch.samples);
        let moments = batch.moments(false, problem.constant_coefficients().is_some());
        let inner = &batch.samples.a.value[..batch.len() * batch.rule.len()];
        let (count, is_positive) =
            (problem.dimension() + 1, inner.iter().all(|&a| a > 0.0 && a.is_finite()));
        for lane in 0..batch.len() {
            let simplex = batch.simplex(lane);
            if !is_positive
                || !moments.is_smooth[lane]
                || self.unresolved.binary_search(&simplex.index).is_ok()
            {
                rest.push(simplex.index);
                continue;
            }
            let (gradients, mass) =
                (&simplex.gradients[..count], moments.a[lane] * simplex.measure);
            part.sizes.push(count);
            part.functions.extend(&simplex.nodes[..count]);
            for own in gradients {
                part.entries.extend(gradients.iter().map(|other| mass * own.dot(other)));
            }
        }
    }

    /// The general loop, which adds to `part`.
    fn on_elements(
        &self,
        elements: &[usize],
        mut part: LocalMatrices,
    ) -> Result<LocalMatrices, Error> {
        let mut assembler = ElementAssembler::new(self);
        for &index in elements {
            let matrix = assembler.matrix(index)?;
            let on_diagonal = matrix.error_estimate.iter().step_by(assembler.cell.size() + 1);
            let uncertainties = assembler.cell.functions().zip(on_diagonal);
            part.uncertainties
                .extend(uncertainties.map(|(function, &amount)| (function, amount, index)));
            part.functions.extend(assembler.cell.functions());
            part.push(&matrix.sums);
        }
        Ok(part)
    }

    fn on_pairs(&self, pairs: &[Neighbours]) -> Result<LocalMatrices, Error> {
        let (space, mut part) = (self.space, LocalMatrices::default());
        let (mut rule, mut products) = (GhostRule::new(space, &self.material), Products::default());
        // On one side every pair reaches that side, and no other.
        let repeats = self.repeats(&[Region::GhostFacets, Region::GhostPatches])
            && space.cut.domain.side().is_some()
            && space.enriched_elements.is_empty();
        let mut known: BTreeMap<_, Vec<f64>> = BTreeMap::new();
        for &pair in pairs {
            let key = (space.congruent_kind(pair.elements[0]), pair.facets[0]);
            if let Some(matrix) = known.get(&key) {
                pair.elements.iter().for_each(|&index| part.push_standard_functions(space, index));
                part.push(matrix);
                continue;
            }
            let matrix = pair_matrix(self, &mut rule, pair, &mut products)?;
            rule.cells.iter().for_each(|cell| part.functions.extend(cell.functions()));
            part.push(&matrix);
            if repeats {
                known.insert(key, matrix);
            }
        }
        Ok(part)
    }
}
