"""scikit-fem's linear elements, on a mesh that ignores the interface."""

from collections.abc import Callable
from typing import Any

import numpy as np
import skfem
import sympy
from skfem.helpers import dot, grad

from protocol import Request, Side, X, Y


def evaluated(function: sympy.Expr, points: Any) -> Any:
    return sympy.lambdify((X, Y), function, "numpy")(*points) + np.zeros_like(points[0])


def main() -> None:
    request = Request()

    def by_side(part: Callable[[Side], sympy.Expr], points: Any) -> Any:
        inside = evaluated(request.level_set, points) < 0
        with np.errstate(all="ignore"):
            return np.where(inside, *(evaluated(part(side), points) for side in request.sides))

    def flux(points: Any) -> Any:
        along_x = by_side(lambda side: side.flux()[0], points)
        return np.array([along_x, by_side(lambda side: side.flux()[1], points)])

    ticks = np.linspace(0, 1, request.cells + 1)
    basis = skfem.Basis(skfem.MeshTri.init_tensor(ticks, ticks), skfem.ElementTriP1(), intorder=8)
    points = basis.global_coordinates().value
    a, exact_flux = by_side(lambda side: side.a, points), flux(points)

    matrix = skfem.BilinearForm(lambda u, v, _: a * dot(grad(u), grad(v))).assemble(basis)
    # The integral of a grad u . grad v is the whole load: f, q and the Neumann data.
    load = skfem.LinearForm(lambda v, _: dot(exact_flux, grad(v))).assemble(basis)
    solution = skfem.solve(*skfem.condense(matrix, load, D=np.array([0])))

    def energy(fluxes: Any) -> float:
        return float(np.sum(dot(fluxes, fluxes) / a * basis.dx))

    error = energy(exact_flux - a * basis.interpolate(solution).grad) / energy(exact_flux)
    request.reply({"energy_error": error**0.5}, matrix[1:, 1:], matrix.shape[0] - 1)


if __name__ == "__main__":
    main()
