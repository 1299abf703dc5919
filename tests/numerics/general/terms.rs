//! Terms of one's own, and the fast paths against the general loop that such terms take.

mod twins;

use std::sync::Arc;

use gfem::Quantity::{Angle, Coercivity, Condition, EnergyError, H1Error, L2Error, Unknowns};
use gfem::general::Operand::Jump;
use gfem::general::Operator::{Along, Gradient, NormalDerivative, Value as Itself};
use gfem::general::{
    Case, Coefficient, Domain, Enrich, Equation, Jet, Method, Node, Problem, Region, Sites, Solved,
    Term, measure, solve,
};
use gfem::{Boundary, Interface, Shape, Value};

use super::cases::*;
use crate::cases::assert_close;

fn smooth(interface: Interface) -> Problem {
    let u = field(|[x, y, z]| sin(x * 2.0 + y) + z * z);
    scalar(interface, [u.clone(), u])
}

fn line() -> Interface {
    Interface::line([0.4, 0.47], 0.3, 0.0).unwrap()
}

fn with_term(mut method: Method, term: Term) -> Method {
    method.terms.push(term);
    method
}

#[test]
fn a_reaction_term_is_added_without_touching_the_assembly() {
    let reaction = Term::new("reaction", Region::Domain, Itself, Itself).times(50.0);
    let case = |term: &Term, cells| {
        Case::new(smooth(line()), grid(Shape::Triangle, cells), with_term(sgfem(), term.clone()))
    };
    let in_equation = reaction.clone().in_equation();
    assert_close(order(|cells| case(&in_equation, cells), EnergyError, 16), 1.0, 0.03);
    assert_close(order(|cells| case(&in_equation, cells), L2Error, 16), 2.0, 0.05);
    // It holds the constants, so nothing is pinned.
    let pinned = Case::new(smooth(line()), grid(Shape::Triangle, 8), sgfem());
    assert_eq!(number(&case(&in_equation, 8), Unknowns), number(&pinned, Unknowns) + 1.0);
    // Left out of the equation, it is an inconsistent term, and the load does not hide that.
    assert!(order(|cells| case(&reaction, cells), EnergyError, 16) < 0.5);
}

#[test]
fn convection_makes_the_form_unsymmetric() {
    let wind = Along(Arc::new(|at| [3.0, at.position[0], 0.0]));
    let method =
        with_term(sgfem(), Term::new("convection", Region::Domain, wind, Itself).in_equation());
    let mut problem = smooth(line());
    problem.boundary = Boundary::Dirichlet;
    let case = |cells| Case::new(problem.clone(), grid(Shape::Triangle, cells), method.clone());
    assert_close(order(case, EnergyError, 8), 1.0, 0.05);
    assert!(!solve(&case(4)).unwrap().is_symmetric);
    assert!(matches!(value(&case(4), Angle), Value::Missing(_)));
    // The wind has no divergence, so under Dirichlet data it adds nothing to the symmetric part.
    assert_close(number(&case(4), Coercivity), 1.0, 1e-6);
}

#[test]
fn a_ghost_penalty_of_ones_own_is_the_built_in_one() {
    let slope = || Jump(NormalDerivative(1));
    let term = Term::new("ghost", Region::GhostFacets, slope(), slope())
        .weighted(|at| 0.1 * at.a * at.size);
    let mut own = with_term(cutfem(), term);
    own.ghost_penalty = None;
    let [own, built_in] =
        [own, cutfem()].map(|method| Case::new(smooth(line()), grid(Shape::Triangle, 6), method));
    assert_same(&solve(&own).unwrap(), &solve(&built_in).unwrap(), 1e-12);
}

#[test]
fn a_term_that_makes_no_sense_is_refused_by_name() {
    let on_domain =
        |trial: gfem::general::Operand, test| Term::new("mine", Region::Domain, trial, test);
    let refused = [
        (on_domain(Gradient.into(), Itself), "fewer entries"),
        (on_domain(Jump(Itself), Itself), "one branch"),
        (on_domain(NormalDerivative(1).into(), Itself), "needs a normal"),
        (on_domain(Itself.into(), Itself).times(f64::NAN), "not finite"),
        (on_domain(Itself.into(), Itself).weighted(|at| at.position[0] - 0.5), "at (0."),
        (Term::new("mine", Region::Interface, NormalDerivative(2), Itself), "too high an order"),
        (
            Term::new("mine", Region::GhostPatches, Itself, Itself).in_equation(),
            "part of the equation",
        ),
    ];
    for (term, cause) in refused {
        let case = Case::new(smooth(line()), grid(Shape::Triangle, 4), with_term(sgfem(), term));
        let message = measure(&case, &[Condition]).unwrap_err().to_string();
        assert!(message.contains("`mine`") && message.contains(cause), "{message}");
    }
}

#[track_caller]
fn assert_same(one: &Solved, other: &Solved, tolerance: f64) {
    assert_eq!(one.unknowns, other.unknowns);
    let difference = &one.matrix - &other.matrix;
    assert!(difference.values().iter().all(|entry| entry.abs() < tolerance), "the matrices differ");
    let size = one.rhs.iter().fold(0.0, |most, entry| entry.abs().max(most));
    assert!(
        one.rhs.iter().zip(&other.rhs).all(|(a, b)| (a - b).abs() < tolerance * size),
        "the loads differ"
    );
}

/// A term that adds 0, and that no fast path can know to be 0.
fn nothing(region: Region) -> Term {
    Term::new("nothing", region, Gradient, Gradient).weighted(|_| 0.0)
}

#[test]
fn the_stencil_the_batches_and_the_repeated_matrices_agree_with_the_general_loop() {
    for shape in SHAPES {
        let interface = match shape.dimension() {
            1 => Interface::point(0.41),
            2 => Interface::circle([0.47, 0.52], 0.31),
            _ => Interface::sphere([0.47, 0.52, 0.49], 0.31),
        };
        let constant = smooth(interface.unwrap());
        let (mut variable, mut one_side) = (constant.clone(), constant.clone());
        variable.coefficient[1] =
            Coefficient::Variable(field(|[x, y, _]| Jet::constant(2.0) + x * y));
        one_side.domain = Domain::Inside;
        let mut unenriched = cutfem();
        unenriched.enrichments.clear();
        for (problem, method) in
            [(constant, nitsche(1)), (variable, nitsche(1)), (one_side, unenriched)]
        {
            let tuned = Case::new(problem, grid(shape, [12, 12, 4][shape.dimension() - 1]), method);
            let mut general = tuned.clone();
            general.method.terms =
                vec![nothing(Region::Domain).in_equation(), nothing(Region::GhostFacets)];
            // The loads are integrated by different rules.
            assert_same(&solve(&tuned).unwrap(), &solve(&general).unwrap(), 1e-5);
        }
    }
}

#[test]
fn the_stencil_declines_a_term_that_it_cannot_hold() {
    let method =
        with_term(sgfem(), Term::new("robin", Region::Interface, Itself, Itself).in_equation());
    let tuned = Case::new(smooth(line()), grid(Shape::Triangle, 6), method);
    let mut general = tuned.clone();
    general.method.terms.push(nothing(Region::GhostFacets));
    assert_same(&solve(&tuned).unwrap(), &solve(&general).unwrap(), 1e-12);
}

#[test]
fn the_fast_path_for_stiffness_agrees_with_its_operands_in_elasticity() {
    use gfem::general::Operator::Flux;
    for shape in [Shape::Triangle, Shape::Hexahedron] {
        let interface = if shape == Shape::Triangle {
            line()
        } else {
            Interface::sphere([0.5; 3], 0.3).unwrap()
        };
        let mut problem = Problem::new(interface, [1.0, 10.0]);
        problem.equation = Equation::Elasticity { poisson: [0.3, 0.1] };
        let plain = Case::new(problem, grid(shape, 2), Method::new(2));
        // With another multiple of the stiffness added, the scaled matrix stays the same.
        let mut doubled = plain.clone();
        doubled.method.terms.push(Term::new("again", Region::Domain, Flux, Gradient).times(30.0));
        assert_close(number(&doubled, Condition), number(&plain, Condition), 1e-6);
    }
}

/// SGFEM's enrichment at every node. It is 0 on uncut elements, but sends them through the table.
struct Everywhere;

impl Enrich for Everywhere {
    fn enriches(&self, _: &Node) -> bool {
        true
    }

    fn evaluate(&self, sites: &Sites, w: &mut [Jet]) {
        ridge().evaluate(sites, w);
    }

    fn degree(&self, _: Shape, _: usize) -> Option<usize> {
        Some(1)
    }
}

#[test]
fn the_errors_of_the_batches_agree_with_those_of_the_table() {
    let plane = Interface::plane([0.47, 0.52, 0.41], [2.0, 3.0, 6.0], 0.0).unwrap();
    for (interface, shape, cells) in [(line(), Shape::Triangle, 12), (plane, Shape::Tetrahedron, 4)]
    {
        let mut tuned = Case::new(smooth(interface), grid(shape, cells), sgfem());
        tuned.problem.coefficient = [1.0.into(), 1.0.into()];
        let mut general = tuned.clone();
        general.method.enrichments = vec![Arc::new(Everywhere)];
        assert!(
            measure(&general, &[]).unwrap().notes.iter().any(|note| note.contains("identically 0"))
        );
        for quantity in [EnergyError, L2Error] {
            assert_close(number(&tuned, quantity), number(&general, quantity), 1e-4);
        }
        // For a = 1 the two are one norm, but only the energy has batches.
        assert_close(number(&tuned, EnergyError), number(&tuned, H1Error), 1e-6);
    }
}
