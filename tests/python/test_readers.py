import json
import subprocess
from xml.etree import ElementTree

import junitparser
import meshio
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.linalg
import scipy.sparse
import skfem
from skfem.models import laplace
from skfem.models.elasticity import linear_elasticity

from conftest import HOSTILE


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    command = ["gfem-verify", "solve", "--cells", "16", "--json", "--export", folder]
    return folder, json.loads(subprocess.check_output(command))


def test_junitparser_reads_every_verdict(report):
    (suite,) = junitparser.JUnitXml.fromfile(str(report / "junit.xml"))
    assert {case.name: [type(result).__name__ for result in case.result] for case in suite} == {
        "mixed::holds": [],
        "mixed::expected": [],
        "mixed::inconclusive": ["Failure"],
        "mixed::error": ["Error"],
        "mixed::refuted": ["Failure"],
    }
    assert (suite.tests, suite.failures, suite.errors) == (5, 2, 1)
    assert HOSTILE in next(iter(suite)).system_out


def test_every_figure_is_well_formed(report):
    tags = {ElementTree.parse(file).getroot().tag for file in (report / "figures").iterdir()}
    assert tags == {"{http://www.w3.org/2000/svg}svg"}


def test_scipy_finds_the_same_spectra_in_the_matrix(exported):
    folder, values = exported
    matrix = scipy.io.mmread(folder / "matrix.mtx").toarray()
    assert scipy.io.mmread(folder / "rhs.mtx").shape == (values["unknowns"], 1)
    assert np.linalg.cond(matrix) == pytest.approx(values["condition"], rel=1e-5)
    root, hats = np.linalg.cholesky(matrix).T, 17**2 - 1
    angle = scipy.linalg.subspace_angles(root[:, :hats], root[:, hats:]).min()
    assert np.degrees(angle) == pytest.approx(values["angle"], rel=1e-5)


def test_meshio_reads_a_sub_triangulation_that_follows_the_circle(exported):
    mesh = meshio.read(exported[0] / "solution.vtu")
    corners = mesh.points[mesh.cells_dict["triangle"]]
    areas = np.abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2]) / 2
    assert areas.sum() == pytest.approx(1, abs=1e-12)
    assert areas[mesh.cell_data["side"][0] == 0].sum() == pytest.approx(np.pi / 10, rel=0.01)
    computed, exact = mesh.point_data["u"], mesh.point_data["u_exact"]
    assert np.ptp(computed - exact) < 0.05 * np.ptp(exact)


def inspect(folder, matrix, name="k.npz", **options):
    """The values of `matrix` and the remarks on it, once SciPy has saved it as `name`."""
    if name.endswith(".npz"):
        scipy.sparse.save_npz(folder / name, matrix)
    else:
        scipy.io.mmwrite(folder / name, matrix, **options)
    command = ["gfem-verify", "inspect", folder / name, "--json"]
    run = subprocess.run(command, capture_output=True, text=True, check=True)
    return json.loads(run.stdout), run.stderr


def condition(matrix, null=0):
    scale = matrix.diagonal() ** -0.5
    eigenvalues = np.linalg.eigvalsh(scale[:, None] * matrix.toarray() * scale)
    return eigenvalues[-1] / eigenvalues[null]


SQUARE = skfem.MeshTri.init_sqsymmetric().refined(2).morphed(lambda p: p[0] + p[1] ** 2 / 3)


@pytest.mark.parametrize("impose", [skfem.enforce, skfem.penalize])
def test_dirichlet_rows_of_scikit_fem_are_dropped(tmp_path, impose):
    basis = skfem.Basis(SQUARE, skfem.ElementTriP2())
    matrix, fixed = laplace.assemble(basis), basis.get_dofs()
    clean = skfem.condense(matrix, D=fixed, expand=False)
    values, remarks = inspect(tmp_path, impose(matrix, D=fixed))
    assert values["unknowns"] == clean.shape[0]
    assert values["condition"] == pytest.approx(condition(clean), rel=1e-5)
    assert "warning" not in remarks


@pytest.mark.parametrize(
    ("form", "mesh", "element", "null"),
    [
        (laplace, SQUARE, skfem.ElementTriP1(), 1),
        (laplace, skfem.MeshQuad().refined(2), skfem.ElementQuadP(3), 1),
        (linear_elasticity(), SQUARE, skfem.ElementVector(skfem.ElementTriP1()), 3),
        (
            linear_elasticity(),
            skfem.MeshHex().refined(2),
            skfem.ElementVector(skfem.ElementHex1()),
            6,
        ),
    ],
)
def test_null_vectors_of_scikit_fem_are_deflated(tmp_path, form, mesh, element, null):
    matrix = form.assemble(skfem.Basis(mesh, element))
    expected = condition(matrix, null)
    values, remarks = inspect(tmp_path, matrix)
    assert values["condition"] == pytest.approx(expected, rel=1e-5)
    assert "deflated" in remarks
    values, _ = inspect(tmp_path, matrix, "k.mtx", precision=7)
    assert values["condition"] == pytest.approx(expected, rel=1e-3)


def test_a_note_in_a_sheets_last_cell_does_not_hide_its_table(tmp_path):
    book = openpyxl.Workbook()
    for row in [["h", "error"], [0.5, 0.25], [0.25, 0.0625], [0.125, 0.015625]]:
        book.active.append(row)
    book.active["XFD1048576"] = "a stray note"
    book.save(tmp_path / "run.xlsx")
    command = ["gfem-verify", "inspect", tmp_path / "run.xlsx", "--json"]
    assert json.loads(subprocess.check_output(command))["orders"]["error"] == pytest.approx([2, 2])
