import json
import subprocess
from xml.etree import ElementTree

import junitparser
import meshio
import numpy as np
import pytest
import scipy.io
import scipy.linalg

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
