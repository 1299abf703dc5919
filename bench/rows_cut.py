"""The rows on which cut elements, higher degree or a handed-over matrix take most of the time."""

import json
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from rows import MOVED_CIRCLE, SHIFTS, SPHERE, circle
from timing import HERE, Bench, Failure, Row, Timing

BALLS = {
    2: {"circle": {"center": [0.47, 0.52], "radius": 0.31}},
    3: {"sphere": {"center": [0.47, 0.52, 0.49], "radius": 0.31}},
}
WAVE = "sin(2*x + y)"


def nitsche_of(degree: int) -> dict[str, Any]:
    enrichment = {"function": "heaviside(phi)", "modify": "shift", "partition": {"degree": degree}}
    return {"degree": degree, "enrichment": enrichment, "nitsche": {"penalty": 10 * degree**2}}


def sgfem_of(degree: int) -> dict[str, Any]:
    enrichment = {"function": "abs(phi)", "modify": "subtract_interpolant", "monomials": degree - 1}
    return {"degree": degree, "enrichment": enrichment, "orthogonalise": True}


def two_sides(dimension: int, cells: int, degree: int, element: str, bench: Bench) -> Row:
    cells //= bench.shrink
    problem = {
        "interface": BALLS[dimension],
        "coefficient": [10, 1],
        "solution": [WAVE, f"{WAVE} + phi"],
    }
    method = nitsche_of(degree) if degree > 1 else "nitsche"
    keys = {"problem": problem, "method": method, "mesh": {"element": element}, "cells": cells}
    ours = bench.solve("energy_error", *(f"--{k}={json.dumps(v)}" for k, v in keys.items()))
    flags = [f"--degree={degree}", *(["--box"] if element == "box" else [])]
    other = bench.peer("peer_ngsxfem.py", "wave", str(dimension), str(cells), *flags)
    # The peer's Γ is that of a bilinear level set or a deformed mesh, so the errors differ.
    # Deforming the mesh adds an error of its own; there ours must only not be the larger.
    if degree > 1 and ours.value > other.value:
        raise Failure(f"our error {ours.value} is above ngsxfem's {other.value}")
    work = f"Nitsche's method, {dimension}-D {element}, degree {degree}, {cells} cells"
    return Row(work, ours, "ngsxfem", other, 0.25 if degree == 1 else None)


def one_side(dimension: int, cells: int, bench: Bench) -> Row:
    cells //= bench.shrink
    problem = {"interface": BALLS[dimension], "domain": "inside", "coefficient": 10}
    flags = [f"--problem={json.dumps({**problem, 'solution': WAVE})}", f"--cells={cells}"]
    ours = bench.solve("energy_error", "--method=cutfem", *flags)
    other = bench.peer("peer_ngsxfem.py", "wave", str(dimension), str(cells), "--inside")
    work = f"`cutfem` in a {['disc', 'ball'][dimension - 2]}, {cells} cells"
    return Row(work, ours, "ngsxfem", other, 0.05)


def error_norm(degree: int, cells: int, contrast: str, bench: Bench) -> Row:
    cells = max(cells // bench.shrink, 8)
    flags = f"--method={json.dumps(sgfem_of(degree))}", f"--coefficient={contrast},1"
    work, ours = circle(bench, "energy_error", cells, *flags)
    other = circle(bench, "energy_gap", cells, *flags)[1]
    return Row(f"{work}, degree {degree}, contrast {contrast}", ours, "`energy_gap`", other)


def inspect(bench: Bench) -> Row:
    size, file = 80 // bench.shrink, str(bench.folder / "laplacian.npz")
    bench.launch([sys.executable, str(HERE / "laplacian.py"), str(size), file], {})
    ours = bench.best([bench.binary, "inspect", file, "--json"], lambda run: run)
    other = circle(bench, "condition", size, "--method=fem", *SPHERE)[1]
    return Row(f"`inspect`, 7-point Laplacian of {size}³", ours, "built-in `condition`", other)


def near_incompressible(bench: Bench) -> Row:
    cells, problem = 140 // bench.shrink, "--problem={equation: elasticity, poisson: 0.4999}"
    work, ours = circle(bench, "energy_error", cells, problem)
    other = circle(bench, "energy_error", cells, problem, "--solver=direct")[1]
    return Row(f"{work}, ν = 0.4999", ours, "`direct`", other)


def draw_of(name: str, keys: dict[str, Any], bench: Bench) -> Timing:
    claim = {
        "for_all": {"cases": 400 // bench.shrink, "search": 0, "parameters": SHIFTS},
        "expect": [{"quantity": quantity, "at_least": 0} for quantity in ("angle", "condition")],
    }
    return bench.sweep(name, claim | keys, "--jobs=1")


def costly_draw(name: str, keys: dict[str, Any], bench: Bench) -> Row:
    plain = {"method": "sgfem", "cells": 16, "problem": MOVED_CIRCLE}
    ours, other = draw_of(name.replace(" ", "-"), plain | keys, bench), draw_of("p1", plain, bench)
    return Row(f"a draw {name}, one thread", ours, "SGFEM at 16 cells", other)


MOVED_SPHERE = {
    "interface": {"sphere": {"center": ["0.47 + dx * h", "0.52 + dy * h", 0.49], "radius": 0.31}},
    "coefficient": [10, 1],
}
HEXAHEDRA = {"cells": 4, "mesh": {"element": "box"}, "problem": MOVED_SPHERE}
MOVED_CRACK = {
    "interface": {"crack": {"tip": ["0.577 + dx * h", "0.53 + dy * h"], "angle": "pi/15"}},
    "coefficient": [1, 1],
}
CRACK = {"method": "crack-stable", "problem": MOVED_CRACK}

ROWS: dict[str, Callable[[Bench], Row]] = {
    "degree-2": partial(two_sides, 2, 256, 2, "simplex"),
    "quads": partial(two_sides, 2, 512, 1, "box"),
    "hexahedra": partial(two_sides, 3, 32, 1, "box"),
    "disc": partial(one_side, 2, 1024),
    "ball": partial(one_side, 3, 64),
    "error-2": partial(error_norm, 2, 280, "1e6"),
    "error-3": partial(error_norm, 3, 100, "1e3"),
    "error-4": partial(error_norm, 4, 48, "1e3"),
    "inspect": inspect,
    "poisson": near_incompressible,
    "draw-2": partial(costly_draw, "at degree 2", {"method": sgfem_of(2)}),
    "draw-hexahedra": partial(costly_draw, "on 4³ hexahedra", HEXAHEDRA),
    "draw-crack": partial(costly_draw, "with a crack", CRACK),
}
