//! The discrete problem: a space, a form on it, and a constraint. Its matrix is CᵀKC.

use crate::assembly;
use crate::constraint::{Constraint, obstacle_to_aggregation};
use crate::cut::Cut;
use crate::error::Error;
use crate::form::Form;
use crate::geometry::{Vector, show};
use crate::linear::{Csr, Definiteness, NodeGrid, StandardBlock, System};
use crate::method::Method;
use crate::parallel::update;
use crate::problem::Problem;
use crate::space::Space;
use crate::term::{Region, Structure};

/// A diagonal entry below this share of the size that its row suggests is a sum that cancels.
const ZERO_DIAGONAL: f64 = 1e-14;

pub(crate) struct Discrete<'a> {
    pub space: Space<'a>,
    pub problem: &'a Problem,
    pub form: Form,
    pub constraint: Constraint,
    system: System,
    /// K, where C is not the identity.
    unconstrained: Option<System>,
}

/// Why `method` has no discrete problem on this cut, if the geometry alone rules it out.
pub(crate) fn obstacle(cut: &Cut, method: &Method, problem: &Problem) -> Option<String> {
    under_resolved(cut, method).or_else(|| {
        cut.elements_along().next()?;
        along_facets(&Space::new(cut, method, 1), &Form::of(method, problem))
    })
}

/// Why the mesh is too coarse for `method`, if it is.
pub(crate) fn under_resolved(cut: &Cut, method: &Method) -> Option<String> {
    let least_share = method.aggregate?;
    obstacle_to_aggregation(&Space::new(cut, &Method::new(1), 1), least_share)
}

/// Between two sides, the terms on Γ are integrated inside cut elements only. Along a facet they are
/// missed, unless they vanish there with the jumps.
fn along_facets(space: &Space, form: &Form) -> Option<String> {
    let terms = form.on(Region::Interface).filter(|_| space.cut.domain.side().is_none());
    terms.clone().next()?;
    let always_acts = terms.clone().any(|term| !term.needs_a_jump());
    let is_missed =
        |index: usize| always_acts || space.enriched_elements.binary_search(&index).is_ok();
    let element = space.cut.elements_along().find(|element| is_missed(element.index))?;
    let place = show(element.vertices[0]);
    Some(match always_acts {
        true => format!(
            "Γ runs along a facet near {place}; between two sides, terms on Γ exist only inside cut elements, so move Γ off the facet"
        ),
        false => format!(
            "Γ runs along a facet near {place} and cuts elements beside it; Nitsche's terms exist only inside cut elements, so move Γ off the facet"
        ),
    })
}

impl<'a> Discrete<'a> {
    pub fn new(cut: &'a Cut<'a>, method: &'a Method, problem: &'a Problem) -> Result<Self, Error> {
        let (space, form) =
            (Space::new(cut, method, problem.components()), Form::of(method, problem));
        if let Some(reason) = along_facets(&space, &form) {
            return Err(Error::Invalid(reason));
        }
        // K, and from it CᵀKC.
        let stiffness = assembly::matrix(&space, problem, &form)?;
        let constraint = Constraint::new(&space, problem, &stiffness)?;
        let (mut system, unconstrained) = match &constraint.basis {
            Some(basis) => (basis.reduce(&stiffness), Some(stiffness)),
            None => (stiffness, None),
        };
        place_on_grid(&mut system, &space);
        // The signs of its eigenvalues. Without a function that jumps, the terms that need one add nothing.
        let may_jump = problem.domain.side().is_some() || !space.enriched_elements.is_empty();
        let mut acting = form.terms.iter().filter(|term| may_jump || !term.needs_a_jump());
        if acting.any(|term| term.structure() != Structure::Semidefinite) {
            system = system.with_definiteness(Definiteness::Unknown);
        }
        // D, which also says which functions are unknowns.
        let hooks = method.hooks();
        let is_unknown = |function: usize| !constraint.is_fixed[function];
        system.scale = scales(&system, is_unknown, |size| hooks.scale(size));
        let mut discrete = Self { space, problem, form, constraint, system, unconstrained };
        // The motions that nothing pins are its kernel.
        if discrete.constraint.pins.is_empty() {
            let (floating, space) = (&discrete.constraint.floating, &discrete.space);
            let kernel =
                (0..floating.frames.len()).flat_map(|part| floating.motions(space, part)).collect();
            discrete.system = discrete.system.with_kernel(kernel);
        }
        Ok(discrete)
    }

    /// CᵀKC, with the unknowns and their scaling.
    pub fn system(&self) -> &System {
        &self.system
    }

    /// K on the space's own functions.
    pub fn stiffness(&self) -> &System {
        self.unconstrained.as_ref().unwrap_or(&self.system)
    }

    /// The N of `coercivity`; None where that is K itself.
    pub fn coercivity_norm(&self) -> Result<Option<System>, Error> {
        let form = Form::coercivity_norm(self.space.method, self.problem);
        self.system.may_be_indefinite().then(|| self.matrix_of(&form, &[])).transpose()
    }

    /// The N of `inf_sup`.
    pub fn inf_sup_norm(&self) -> Result<System, Error> {
        self.matrix_of(&Form::inf_sup_norm(self.space.method, self.problem), &[])
    }

    /// M, in which the pins are unknowns.
    pub fn mass(&self) -> Result<System, Error> {
        self.matrix_of(&Form::mass(self.space.method), &self.constraint.pins)
    }

    /// The matrix of a semidefinite form on the unknowns and `more` functions, scaled to unit diagonal.
    fn matrix_of(&self, form: &Form, more: &[usize]) -> Result<System, Error> {
        let own = assembly::matrix(&self.space, self.problem, form)?;
        let mut matrix =
            self.constraint.basis.as_ref().map(|basis| basis.reduce(&own)).unwrap_or(own);
        place_on_grid(&mut matrix, &self.space);
        let is_unknown =
            |function: usize| self.system.scale[function] != 0.0 || more.contains(&function);
        matrix.scale = scales(&matrix, is_unknown, |size| size.sqrt().recip());
        let is_seen = |function: usize| matrix.scale[function] != 0.0;
        if self.system.free(0..matrix.size()).all(is_seen) {
            Ok(matrix)
        } else {
            Err(Error::LinearlyDependent)
        }
    }

    /// The node of a function.
    pub fn position(&self, function: usize) -> Vector {
        self.space.position(function / self.space.components)
    }
}

/// Tells a large sparse standard block that its functions are those of a structured grid, if they
/// are. Above degree 2 the grid of twice the spacing holds no Lagrange space.
fn place_on_grid(system: &mut System, space: &Space) {
    /// A smaller system is always factored.
    const LEAST_FUNCTIONS: usize = 3000;
    let (degree, components) = (space.method.degree, space.components);
    let (Some(cells), StandardBlock::General(matrix)) =
        (space.cut.mesh.regular(), &mut system.standard_block)
    else {
        return;
    };
    if cells.dimension() == 1 || degree > 2 || matrix.nrows() <= LEAST_FUNCTIONS {
        return;
    }
    let grid = NodeGrid::new(cells, degree, components);
    let renumbering = space.standard.renumbering(cells, components);
    let matrix = std::mem::replace(matrix, Csr::zeros(0, 0));
    system.standard_block = StandardBlock::on_grid(matrix, grid, renumbering);
}

/// D, from each function's size: |K_ii|, or where that is 0, Σ K_ij²/|K_jj|. A function without either
/// is absent, and no unknown.
fn scales(
    matrix: &System,
    is_unknown: impl Fn(usize) -> bool + Sync,
    scale: impl Fn(f64) -> f64 + Sync,
) -> Vec<f64> {
    let size_by_row = |function: usize| {
        let mut size = 0.0;
        matrix.for_each_entry(function, |column, entry| {
            let diagonal = matrix.diagonal(column).abs();
            size +=
                if column != function && diagonal > 0.0 { entry * entry / diagonal } else { 0.0 };
        });
        size
    };
    let mut scales = vec![0.0; matrix.size()];
    update(&mut scales, |functions, scales| {
        // Most functions have the size of the one before, and a square root is slow.
        let (mut last_size, mut last_scale) = (0.0, 0.0);
        for (function, own) in functions.zip(scales).filter(|entry| is_unknown(entry.0)) {
            let mut size = matrix.diagonal(function).abs();
            if matrix.may_be_indefinite() && (size == 0.0 || !matrix.is_symmetric()) {
                let by_row = size_by_row(function);
                size = if size <= ZERO_DIAGONAL * by_row { by_row } else { size };
            }
            if size != last_size {
                (last_size, last_scale) = (size, if size == 0.0 { 0.0 } else { scale(size) });
            }
            *own = last_scale;
        }
    });
    scales
}
