"""Claims about the built-in methods that theory knows to be true or false as h → 0.

With a kink across Γ, a space that holds it has the order of its degree in the energy norm, and one
more in L². Any other has ½ and 1, as has a crack's tip that is not enriched within a fixed radius.
"""

from dataclasses import dataclass, field
from typing import Any

Keys = dict[str, Any]


@dataclass
class Claim:
    is_true: bool
    method: str | Keys
    shapes: list[str]
    check: Keys
    mesh: Keys = field(default_factory=dict)


@dataclass
class Kind:
    claims: list[Claim]
    meshes: list[list[int]]
    problem: Keys = field(default_factory=dict)
    mesh: Keys = field(default_factory=dict)


def energy(order: float, tolerance: float = 0.1) -> Keys:
    return {"quantity": "energy_error", "order": order, "tolerance": tolerance}


def l2(order: float) -> Keys:
    return {"quantity": "l2_error", "order": order, "tolerance": 0.2}


def energy_at_least(order: float) -> Keys:
    return {"quantity": "energy_error", "order_at_least": order}


def bounded(quantity: str) -> Keys:
    return {"quantity": quantity, "bounded": "below" if quantity == "angle" else "above"}


LIKE_FEM = {"quantity": "effective_condition", "order": -2, "tolerance": 0.2}
LINE, CIRCLE, CRACK, PLANE = ["line"], ["circle"], ["crack"], ["plane"]
CURVES = LINE + CIRCLE
KINK = {"function": "abs(phi)", "modify": "subtract_interpolant"}
RAMP = {"enrichment": {"function": "abs(phi)", "modify": "shifted_ramp", "nodes": "neighbours"}}
# At degree 2 the hats times |φ| − I₂|φ| give order 1.5, and with linear monomials 2.
QUADRATIC = {"degree": 2, "enrichment": {**KINK, "monomials": 1}, "orthogonalise": True}
RIDGE = {"degree": 2, "enrichment": {**KINK, "interpolant_degree": 1}}


def at_degree_one(shapes: list[str]) -> list[Claim]:
    """What is so on any element, for either equation."""
    return [
        Claim(True, "sgfem", shapes, energy(1)),
        Claim(True, "sgfem", shapes, l2(2)),
        Claim(True, "sgfem", shapes, energy_at_least(0.9)),
        Claim(True, "sgfem", shapes, bounded("energy_error/h")),
        Claim(True, "sgfem", shapes, bounded("angle")),
        Claim(True, "sgfem", shapes, LIKE_FEM),
        Claim(True, "fem", shapes, energy(0.5)),
        Claim(True, "fem", shapes, bounded("energy_error/sqrt(h)")),
        Claim(False, "fem", shapes, energy(1)),
        Claim(False, "fem", shapes, l2(2)),
        Claim(False, "fem", shapes, bounded("energy_error/h")),
        Claim(False, "topological", shapes, energy_at_least(0.9)),
        Claim(False, "sgfem", shapes, energy(1.5)),
    ]


ON_TRIANGLES = [
    *at_degree_one(CURVES),
    Claim(True, "m-gfem", CURVES, energy(1)),
    Claim(True, "geometric", LINE, energy(1)),
    Claim(True, "nitsche", CURVES, energy(1)),
    Claim(True, "nitsche", CURVES, l2(2)),
    Claim(True, "nitsche", CURVES, bounded("energy_error/h")),
    Claim(True, "cutfem", CIRCLE, energy(1)),
    Claim(True, "fem", CURVES, l2(1)),
    Claim(True, "fem", CURVES, LIKE_FEM),
    Claim(True, "sgfem", CURVES, bounded("l2_error/h^2")),
    Claim(True, "sgfem", CURVES, bounded("effective_condition*h^2")),
    Claim(True, "sgfem", CURVES, bounded("condition_enriched"), {"cut": "interpolated"}),
    Claim(True, "topological", CURVES, energy(0.5)),
    Claim(True, RAMP, CURVES, energy(1)),
    Claim(True, "fem", CIRCLE, {"quantity": "area_defect", "order": 2, "tolerance": 0.2}),
    Claim(True, "crack-geometric", CRACK, energy(1, 0.15)),
    Claim(True, "crack-heaviside", CRACK, energy(0.5)),
    Claim(False, "corrected-xfem", CURVES, energy(1)),
    Claim(False, "topological", CURVES, bounded("l2_error/h^2")),
    Claim(False, "topological", CURVES, energy(1)),
    Claim(False, "topological", CURVES, bounded("energy_error/h")),
    Claim(False, "geometric", LINE, LIKE_FEM),
    Claim(False, "geometric", LINE, bounded("angle")),
    Claim(False, "geometric", LINE, bounded("condition_enriched")),
    Claim(False, "crack-topological", CRACK, energy(1, 0.15)),
    Claim(False, "crack-heaviside", CRACK, bounded("energy_error/h")),
]

AT_DEGREE_TWO = [
    Claim(True, QUADRATIC, LINE, energy(2, 0.15)),
    Claim(True, QUADRATIC, LINE, energy_at_least(1.8)),
    Claim(True, RIDGE, LINE, energy(2, 0.15)),
    Claim(True, RIDGE, LINE, bounded("energy_error/h^2")),
    Claim(True, {"degree": 2}, LINE, energy(0.5)),
    Claim(True, {"degree": 2}, LINE, LIKE_FEM),
    Claim(False, {"degree": 2}, LINE, energy_at_least(0.9)),
    Claim(False, {"degree": 2}, LINE, bounded("energy_error/h")),
    Claim(False, QUADRATIC, LINE, energy(3, 0.15)),
]

IN_THE_PLANE = [[8, 16, 32, 64], [10, 20, 40, 80]]
COARSER = [[6, 12, 24, 48], [8, 16, 32, 64]]
KINDS = {
    "triangles": Kind(ON_TRIANGLES, IN_THE_PLANE),
    "boxes": Kind(at_degree_one(CURVES), COARSER, mesh={"element": "box"}),
    "elasticity": Kind(at_degree_one(CURVES), COARSER, problem={"equation": "elasticity"}),
    # The line's benchmark is quadratic, so these spaces would contain it.
    "degree-2": Kind(AT_DEGREE_TWO, [[4, 8, 16, 32], [5, 10, 20, 40]], {"solution": "kinked"}),
    "3-d": Kind(at_degree_one(PLANE), [[4, 8, 16], [5, 10, 20]]),
}
