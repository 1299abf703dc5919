//! The load's integrals over Γ.

use std::ops::Range;

use nalgebra::Vector3;

use super::Load;
use crate::chunks;
use crate::error::Error;
use crate::form::Source;
use crate::geometry::{Vector, show};
use crate::problem::{Exact, Samples};
use crate::region::facets::{Facets, facets_of};
use crate::region::interface::InterfaceRule;
use crate::space::{Cell, Space};
use crate::term::{Branch, Operand, Points, Products};

/// The elements in one chunk of work.
const CHUNK: usize = 128;

/// Adds the `sources` to `load`, and returns whether they act anywhere.
pub(super) fn add(
    space: &Space,
    exact: &Exact,
    sources: &[Source],
    load: &mut Load,
) -> Result<bool, Error> {
    let is_one_sided = space.cut.domain.side().is_some();
    let needs_a_jump = sources.iter().all(|source| source.term.test.is_jump_of_value());
    if needs_a_jump && !is_one_sided && space.is_continuous() {
        return Ok(false);
    }
    let elements = space.cut.cut_elements();
    let work = |range: Range<usize>| {
        let (mut cell, mut rule, mut entries) =
            (Cell::new(space), InterfaceRule::default(), Vec::new());
        let mut data = Data { has_jump: is_one_sided || load.solution_jumps, ..Data::default() };
        for &index in &elements[range] {
            cell.enter(index);
            let mut facets = facets_of(&cell);
            if needs_a_jump && !is_one_sided {
                facets.retain(|facets| cell.is_enriched() && !is_crack_face(space, facets));
                facets = rule.with_a_jump(&cell, &facets);
            }
            if facets.is_empty() {
                continue;
            }
            let mut sums = vec![0.0; cell.size()];
            rule.for_each(
                &cell,
                &facets,
                &exact.material,
                |weights| weights,
                |at| data.add(exact, sources, at, &mut sums),
            )?;
            entries.extend(cell.functions().zip(sums));
        }
        Ok(entries)
    };
    let mut parts: Vec<Result<Vec<(usize, f64)>, Error>> = Vec::new();
    chunks::in_order(elements.len(), CHUNK, work, |part| parts.push(part));
    let mut acts = false;
    for entries in parts {
        for (function, amount) in entries? {
            load.vector[function] += amount;
            acts = true;
        }
    }
    Ok(acts)
}

/// A crack's faces carry the solution's own traction, which the integral over the volume holds already.
fn is_crack_face(space: &Space, [facet, _]: &Facets) -> bool {
    let center = facet.positions().iter().sum::<Vector3<f64>>() / 3.0;
    space.cut.interface.tip().is_some() && space.cut.interface.ahead(center) < 0.0
}

/// The exact solution at some points of the cut, and at the points of the true Γ that they stand for.
#[derive(Default)]
struct Data {
    /// Whether \[u\] is other than 0.
    has_jump: bool,
    on_cut: [Samples; 2],
    on_interface: [Samples; 2],
    positions: Vec<Vector>,
    normals: Vec<Vector>,
    products: Products,
}

impl Data {
    fn add(
        &mut self,
        exact: &Exact,
        sources: &[Source],
        at: &Points,
        load: &mut [f64],
    ) -> Result<(), Error> {
        if self.has_jump {
            self.project(exact, at.positions)?;
        }
        for (k, branch) in at.branches.iter().enumerate() {
            exact.sample(branch.side, at.positions, &mut self.on_cut[k]);
            if self.has_jump {
                exact.sample(branch.side, &self.positions, &mut self.on_interface[k]);
            }
        }
        let [on_cut, on_interface] = [&self.on_cut, &self.on_interface].map(|samples| {
            [0, at.branches.len() - 1].map(|k| Branch {
                values: &samples[k].u,
                a: &samples[k].a.value,
                ..at.branches[k]
            })
        });
        let count = at.branches.len();
        let on_cut = Points { branches: &on_cut[..count], ..*at };
        let on_interface = Points {
            branches: &on_interface[..count],
            positions: &self.positions,
            normals: &self.normals,
            ..*at
        };
        for source in sources {
            let data = |operand: &Operand| match source.is_on_true_interface(operand) {
                true => self.has_jump.then_some(on_interface),
                false => Some(on_cut),
            };
            self.products.add_load(&source.term, at, data, load)?;
        }
        Ok(())
    }

    fn project(&mut self, exact: &Exact, positions: &[Vector]) -> Result<(), Error> {
        self.positions.clear();
        self.normals.clear();
        for &position in positions {
            let Some((point, normal)) = exact.problem.interface.closest_point(position) else {
                return Err(Error::Invalid(format!(
                    "data belong to the true interface, and Newton's method on φ reaches no point of it from {}; refine the mesh",
                    show(position)
                )));
            };
            self.positions.push(point);
            self.normals.push(normal);
        }
        Ok(())
    }
}
