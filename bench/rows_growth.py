"""Each path that uses multigrid, at one size and at ten times as many unknowns.

The small case is scaled by the ratio of the sizes. So a ratio of 2/3 or more says that the time for
each unknown grows by at most half, and the megabytes of the two sides compare in the same way.
"""

import json
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from rows_cut import BALLS, WAVE, nitsche_of
from timing import HERE, Bench, Row, Timing


def tenfold(work: str, run: Callable[[int], Timing], dimension: int, cells: int) -> Row:
    more = round(cells * 10 ** (1 / dimension))
    factor = (more / cells) ** dimension
    other = run(cells).times(factor)
    return Row(f"{work}, {more} cells", run(more), f"{factor:.1f} × {cells} cells", other)


def solved(work: str, dimension: int, cells: int, keys: dict[str, Any], bench: Bench) -> Row:
    flags = [f"--{key}={json.dumps(value)}" for key, value in keys.items()]

    def run(cells: int) -> Timing:
        return bench.solve("energy_error", *flags, f"--cells={cells}")

    return tenfold(work, run, dimension, max(cells // bench.shrink, 5))


def inspected(bench: Bench) -> Row:
    def run(size: int) -> Timing:
        file = str(bench.folder / f"laplacian-{size}.npz")
        bench.launch([sys.executable, str(HERE / "laplacian.py"), str(size), file], {})
        return bench.best([bench.binary, "inspect", file, "--json"], lambda run: run)

    return tenfold("`inspect`, 7-point Laplacian", run, 3, 37 // bench.shrink)


def two_sides(dimension: int, method: Any, element: str) -> dict[str, Any]:
    solution = [WAVE, f"{WAVE} + phi"]
    problem = {"interface": BALLS[dimension], "coefficient": [10, 1], "solution": solution}
    return {"problem": problem, "method": method, "mesh": {"element": element}}


DISC = {
    "problem": {"interface": BALLS[2], "domain": "inside", "coefficient": 10, "solution": WAVE},
    "method": "cutfem",
}
ELASTIC = {"problem": {"equation": "elasticity"}}

ROWS: dict[str, Callable[[Bench], Row]] = {
    "grow-degree-2": partial(
        solved, "Nitsche's method, degree 2", 2, 128, two_sides(2, nitsche_of(2), "simplex")
    ),
    "grow-quads": partial(
        solved, "Nitsche's method, quadrilaterals", 2, 256, two_sides(2, "nitsche", "box")
    ),
    "grow-hexahedra": partial(
        solved, "Nitsche's method, hexahedra", 3, 24, two_sides(3, "nitsche", "box")
    ),
    "grow-disc": partial(solved, "`cutfem` in a disc", 2, 400, DISC),
    "grow-elastic": partial(solved, "elasticity", 2, 180, ELASTIC),
    "grow-inspect": inspected,
}
