//! The load on the space's own functions, from the problem's data.

mod interface;
mod volume;

use nalgebra::Vector3;

use super::Integrator;
use crate::error::{Error, require};
use crate::form::{Source, sources};
use crate::geometry::Side;
use crate::linear::System;
use crate::problem::Exact;
use crate::quadrature::rule;
use crate::space::{Cell, Space, Table};
use crate::term::Region;

/// The degrees that the rule for the flux through a facet has for the data.
const DEGREE_OF_FLUX: usize = 7;

pub(crate) struct Load {
    /// For each function of the space.
    pub vector: Vec<f64>,
    /// ‖u‖² on the pieces, unless the load needed no integral over them.
    pub energy: Option<f64>,
    /// The energy norm by which unfinished quadrature may move the solution.
    pub uncertainty: f64,
    /// Whether it is ∫σ(u) : ∇v and no more.
    pub is_stiffness_of_u: bool,
    pub solution_jumps: bool,
}

/// `stiffness` gives the size of each function.
pub(crate) fn load(integrator: &Integrator, stiffness: &System) -> Result<Load, Error> {
    let (space, exact) = (integrator.space, integrator.exact);
    let jump = exact.jump(space.cut)?;
    let sources = sources(space.method, exact.problem);
    if let Some(jump) = &jump {
        let takes_jump = |source: &Source| source.term.trial.is_jump_of_value();
        require(sources.iter().any(takes_jump), || {
            format!("{jump}; only a method with Nitsche's terms takes that")
        })?;
        require(space.cut.elements_along().next().is_none(), || {
            format!(
                "{jump}. There Γ runs along facets and cuts nothing, so the jump cannot be represented"
            )
        })?;
    }
    let mut load = Load {
        vector: vec![0.0; space.functions()],
        energy: None,
        uncertainty: 0.0,
        is_stiffness_of_u: false,
        solution_jumps: jump.is_some(),
    };
    if exact.is_source_free() && !sources.iter().any(|source| source.term.is_in_equation) {
        add_boundary_flux(space, exact, &mut load.vector);
        return Ok(load);
    }
    let (in_domain, on_interface): (Vec<Source>, Vec<Source>) =
        sources.into_iter().partition(|source| source.term.region == Region::Domain);
    volume::add(integrator, stiffness, &in_domain, &mut load);
    let has_interface_terms = interface::add(space, exact, &on_interface, &mut load)?;
    load.is_stiffness_of_u = in_domain.is_empty() && !has_interface_terms;
    Ok(load)
}

/// ∫ a∇u·n v over the boundary: all the load of a scalar solution without sources.
fn add_boundary_flux(space: &Space, exact: &Exact, load: &mut [f64]) {
    let (cut, mut cell, mut table) = (space.cut, Cell::new(space), Table::default());
    for index in cut.mesh.boundary_elements() {
        cell.enter(index);
        for facet in cell.facets_in(cut.mesh.boundary_facets(index)) {
            table.on_facet(&cell, &facet, rule(1, DEGREE_OF_FLUX + cell.degree));
            for (point, &position) in table.positions.iter().enumerate() {
                // The flux is given data, also on a cap that the cut leaves out.
                let phi = cut.interface.snapped_phi(position.into(), cut.tolerance);
                let side = if phi != 0.0 { Side::of(phi) } else { facet.piece.side };
                let slope = Vector3::from(exact.at(side, position)[0].gradient)
                    .dot(&Vector3::from(table.normals[point]));
                let flux = table.weights[point] * exact.problem.a(side, position) * slope;
                for (function, &number) in cell.numbers.iter().enumerate() {
                    load[number] += flux * table.values.value(function)[point];
                }
            }
        }
    }
}
