"""The module with NumPy, SciPy and pandas, the shipped examples, and the manual's Python."""

import math
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import scipy.sparse

import gfem_verify as gv
import nitsche
import peer_ngsxfem

ROOT = Path(__file__).parents[2]


def laplacian(size):
    return scipy.sparse.diags_array([-1.0, 2.0, -1.0], offsets=[-1, 0, 1], shape=(size, size))


def condition(size):
    return math.tan(math.pi / (2 * size + 2)) ** -2


@pytest.mark.parametrize(
    "form", [scipy.sparse.csr_array, scipy.sparse.lil_matrix, lambda matrix: matrix.toarray()]
)
def test_inspect_takes_any_form_of_matrix(form):
    values = gv.inspect(form(laplacian(20)), fem_unknowns=np.int64(19))
    assert values["condition"] == pytest.approx(condition(20), rel=1e-5)
    # The last unknown has the Schur complement 21/20, of a diagonal 2.
    assert values["angle"] == pytest.approx(math.degrees(math.asin((21 / 40) ** 0.5)), rel=1e-5)


def test_a_function_hands_over_a_matrix_and_pandas_gets_the_points():
    claim = {
        "id": "a",
        "method": lambda case: {"matrix": laplacian(case.cells - 1)},
        "problem": {"interface": {"point": np.float32(0.25)}, "coefficient": np.array([1, 10])},
        "vary": {"cells": 2 ** np.arange(4, 7)},
        "expect": [{"quantity": "condition", "order": -2, "tolerance": 0.1}],
    }
    record = gv.check({"version": 1, "claims": [claim]})
    frame = record.to_pandas()
    assert record.passed and list(frame.cells) == [16, 32, 64]
    assert list(frame.condition) == pytest.approx([condition(n) for n in (15, 31, 63)], rel=1e-5)


def test_a_formula_keeps_the_shape_of_arrays():
    x, y = np.meshgrid([0.1, 0.7], [0.2, 0.4, 0.9])
    assert gv.Formula(10)(x, y).shape == x.shape
    slopes = gv.Formula("Max(x, y)*asin(x)").gradient(x, y)
    assert slopes[1] == pytest.approx((y > x) * np.arcsin(x))


def test_a_formula_is_right_on_arrays_that_numpy_would_reuse():
    x = np.linspace(1, 2, 100_000)
    (slope,) = gv.Formula("-(x + 1)**2 * (x - 3) / (2 * x)").gradient(x)
    assert np.allclose(slope, 0.5 - x - 1.5 / x**2, rtol=1e-12, atol=0)


@pytest.mark.parametrize(("name", "lines"), [("poisson.yaml", 10), ("study.yaml", 8)])
def test_the_compiled_program_has_the_orders_of_its_degree(name, lines, tmp_path):
    shutil.copytree(ROOT / "examples/program", tmp_path, dirs_exist_ok=True)
    subprocess.run(["cc", "-O2", "-o", "poisson", "poisson.c", "-lm"], cwd=tmp_path, check=True)
    spec = tmp_path / name
    assert len(spec.read_text().splitlines()) <= lines
    assert [claim.verdict for claim in gv.check(spec, allow_commands=True)] == ["holds"] * 3
    spec.write_text(spec.read_text().replace("p + 1", "p"))
    assert [claim.verdict for claim in gv.check(spec, allow_commands=True)] == ["refuted"] * 3


@pytest.mark.parametrize("name", ["adapters.yaml", "stokes.yaml"])
def test_the_adapters_claims_pass(name):
    record = gv.check(ROOT / "examples/adapters" / name, allow_commands=True)
    assert record.passed, record


@pytest.mark.filterwarnings("ignore:note")
@pytest.mark.parametrize(
    ("interface", "coefficient", "cells"),
    [
        ("circle: {center: [1/sqrt(5), 1/sqrt(3)], radius: 1/sqrt(10)}", [10, 1], 16),
        ("circle: {center: [1/sqrt(5), 1/sqrt(3)], radius: 1/sqrt(10)}", [10, 1], 64),
        ("circle: {center: [0.52, 0.47], radius: 0.21}", [1, 100], 23),
        ("line: {through: [1/sqrt(2) - 1, 1], angle: -pi/6}", [1, 10], 32),
        ("line: {through: [0, 0.5], angle: 0, offset: 1e-4}", [1, 10], 8),
        ("plane: {through: [0.41, 0.52, 0.47], normal: [1, 2, 3]}", [1, 10], 6),
        ("sphere: {center: [0.47, 0.52, 0.49], radius: 0.31}", [10, 1], 8),
    ],
)
@pytest.mark.parametrize("outside", ["sin(2*x + y) + phi", "1 + x*exp(y)"], ids=["kink", "jump"])
def test_the_built_in_nitsche_agrees_with_ngsxfem(interface, coefficient, cells, outside):
    # ngsxfem cuts along the zeros of the level set's interpolant.
    case = {"interface": interface, "coefficient": coefficient, "mesh": {"cut": "interpolated"}}
    case |= {
        "cells": cells,
        "solution": ["sin(2*x + y)", outside],
        "quantities": ["energy_error", "angle", "unknowns"],
    }
    ours, theirs = gv.solve("nitsche", **case), gv.solve(nitsche.solve, **case)
    assert ours["unknowns"] == theirs["unknowns"]
    assert ours["energy_error"] == pytest.approx(theirs["energy_error"], rel=0.01)
    assert ours["angle"] == pytest.approx(theirs["angle"], rel=0.001)


@pytest.mark.parametrize("cells", [16, 64])
def test_they_agree_on_the_papers_circle_whose_only_load_is_on_the_boundary(cells):
    theirs = peer_ngsxfem.timed(peer_ngsxfem.Task("paper", 2, cells))[1]
    ours = gv.solve("nitsche", cells=cells, mesh={"cut": "interpolated"}, quantities="energy_error")
    assert ours["energy_error"] == pytest.approx(theirs, rel=0.01)


def test_the_ngsxfem_adapter_is_assessed_as_hansbos_theory_says():
    properties = ["optimal-order", "conditioning", "bounded-angle"]
    record = gv.assess(nitsche.solve, shape="straight", filter=properties, cases=3)
    assert [claim.verdict for claim in record] == ["holds"] * 3


@pytest.mark.parametrize("page", ["docs/python"])
def test_the_manuals_python_prints_what_it_shows(page, tmp_path):
    """Named blocks are files. The others are one script, and `text` after one is its output."""
    blocks = (ROOT / f"{page}.md").read_text().split("\n```")[1::2]
    script, shown, previous = [], [], ""
    for fence, code in (block.split("\n", 1) for block in blocks):
        if " " in fence:
            (tmp_path / fence.split()[1]).write_text(code + "\n")
        elif fence == "python":
            script.append(code)
        elif (previous, fence) == ("python", "text"):
            shown.append(code)
        previous = fence
    output = subprocess.check_output([sys.executable, "-c", "\n".join(script)], cwd=tmp_path)
    assert shown and all(text in output.decode() for text in shown), output.decode()
    if any(tmp_path.glob("*.claims.yaml")):
        subprocess.run([sys.executable, "-m", "pytest", "-q"], cwd=tmp_path, check=True)
