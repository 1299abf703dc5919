"""ngsxfem's Nitsche CutFEM, in the basis of hats and cut-off hats.

The method is that of Hansbo and Hansbo: fluxes are averaged by the shares of each cut element.
"""

import math
import operator
from dataclasses import dataclass
from functools import reduce
from typing import Any

import ngsolve as ng
import numpy as np
import scipy.sparse
import sympy
import xfem
from ngsolve.meshes import MakeStructured2DMesh

from protocol import Request, Side, X, Y, gradient

PENALTY = 10
DOMAINS = (xfem.NEG, xfem.POS)
FUNCTIONS: dict[Any, Any] = {
    sympy.Add: lambda *terms: reduce(operator.add, terms),
    sympy.Mul: lambda *factors: reduce(operator.mul, factors),
    sympy.Abs: lambda value: ng.IfPos(value, value, -value),
    sympy.sign: lambda value: ng.IfPos(value, 1, -1),
    **{getattr(sympy, name): getattr(ng, name) for name in ("sin", "cos", "exp", "log", "atan2")},
}


def converted(function: sympy.Expr) -> Any:
    """A SymPy expression as an NGSolve coefficient function."""
    if function.is_number:
        return ng.CF(float(function))
    if function.is_Symbol:
        return {X: ng.x, Y: ng.y}[function]
    if function.is_Pow:
        exponent = function.exp
        return converted(function.base) ** (
            int(exponent) if exponent.is_Integer else converted(exponent)
        )
    return FUNCTIONS[function.func](*map(converted, function.args))


def vector(parts: list[sympy.Expr]) -> Any:
    return ng.CF(tuple(map(converted, parts)))


def on_sides(hats: Any, cut_off: Any) -> list[Any]:
    return [hats + xfem.neg(cut_off), hats + xfem.pos(cut_off)]


def gradients_on_sides(hats: Any, cut_off: Any) -> list[Any]:
    return [ng.grad(hats) + xfem.neg_grad(cut_off), ng.grad(hats) + xfem.pos_grad(cut_off)]


def square_mesh(cells: int) -> Any:
    return MakeStructured2DMesh(quads=False, nx=cells, ny=cells)


@dataclass
class Discretisation:
    """The assembled system on one mesh."""

    mesh: Any
    cells: int
    level_set: sympy.Expr
    sides: list[Side]

    def __post_init__(self) -> None:
        self.hats = ng.H1(self.mesh, order=1)
        self.phi = ng.GridFunction(self.hats)
        xfem.InterpolateToP1(converted(self.level_set), self.phi)
        self.cut = xfem.CutInfo(self.mesh, self.phi)
        self.space = ng.FESpace([self.hats, xfem.XFESpace(self.hats, self.cut)])
        self.a = [converted(side.a) for side in self.sides]
        self.shares = [xfem.CutRatioGF(self.cut), 1 - xfem.CutRatioGF(self.cut)]
        cut_elements = self.cut.GetElementsOfType(xfem.IF)
        self.on_interface = xfem.dCut(self.phi, xfem.IF, definedonelements=cut_elements, order=2)

    def on_side(self, side: int, order: int) -> Any:
        elements = self.cut.GetElementsOfType((xfem.HASNEG, xfem.HASPOS)[side])
        return xfem.dCut(self.phi, DOMAINS[side], definedonelements=elements, order=order)

    def mean_flux(self, slopes: list[Any]) -> Any:
        normal = ng.Normalize(ng.grad(self.phi))
        return sum(self.shares[k] * self.a[k] * slopes[k] * normal for k in range(2))

    def stiffness(self) -> Any:
        u, v = (on_sides(*pair) for pair in self.space.TnT())
        du, dv = (gradients_on_sides(*pair) for pair in self.space.TnT())
        mean_u, mean_v = self.mean_flux(du), self.mean_flux(dv)
        jump_u, jump_v = u[0] - u[1], v[0] - v[1]
        penalty = PENALTY * (self.a[0] + self.a[1]) * self.cells
        form = ng.BilinearForm(self.space, symmetric=True)
        form += (penalty * jump_u * jump_v - mean_u * jump_v - mean_v * jump_u) * self.on_interface
        for k, side in enumerate(self.sides):
            form += self.a[k] * du[k] * dv[k] * self.on_side(k, 0 if side.a.is_number else 2)
        return form.Assemble().mat

    def load(self) -> Any:
        """The form applied to the exact solution. By parts, that is f, q and the Neumann data."""
        v, dv = on_sides(*self.space.TestFunction()), gradients_on_sides(*self.space.TestFunction())
        du = [vector(gradient(side.u)) for side in self.sides]
        form = ng.LinearForm(self.space)
        form += self.mean_flux(du) * (v[1] - v[0]) * self.on_interface
        for k in range(2):
            form += self.a[k] * du[k] * dv[k] * self.on_side(k, 4)
        return form.Assemble().vec

    def solve(self, matrix: Any, load: Any) -> Any:
        """The hat of node 0 is pinned."""
        unknowns = ng.BitArray(self.space.FreeDofs())
        unknowns[0] = False
        solution = ng.GridFunction(self.space)
        solution.vec.data = matrix.Inverse(unknowns, inverse="sparsecholesky") * load
        return solution

    def energy_error(self, solution: Any) -> float:
        computed = gradients_on_sides(*solution.components)
        error = size = 0.0
        for k, side in enumerate(self.sides):
            exact, measure = vector(gradient(side.u)), self.on_side(k, 4)
            error += ng.Integrate(
                self.a[k] * ng.Norm(exact - computed[k]) ** 2 * measure, self.mesh
            )
            size += ng.Integrate(self.a[k] * ng.Norm(exact) ** 2 * measure, self.mesh)
        return math.sqrt(error / size)


def main() -> None:
    request = Request()
    ng.ngsglobals.msg_level = 0
    problem = Discretisation(
        square_mesh(request.cells), request.cells, request.level_set, request.sides
    )
    matrix = problem.stiffness()
    error = problem.energy_error(problem.solve(matrix, problem.load()))

    rows, columns, values = map(np.array, matrix.COO())
    # NGSolve may store one triangle of a symmetric matrix, or both.
    lower = scipy.sparse.tril(scipy.sparse.coo_array((values, (rows, columns)))).tocsr()
    whole = lower + scipy.sparse.tril(lower, -1).T
    request.reply({"energy_error": error}, whole.tocsr()[1:, 1:], problem.hats.ndof - 1)


if __name__ == "__main__":
    main()
