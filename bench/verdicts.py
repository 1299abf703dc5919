"""Measures how often the judge is right about the built-in methods, and prints a Markdown table.

Theory knows the truth of each claim in verdict_claims.py. Each is put to random interfaces,
contrasts from 2 to 1000 either way, and Neumann or Dirichlet data. The modes are:

  fixed     one placement, on a list of meshes
  auto      one placement, with `cells: auto`
  shifted   `for_all: {interface: shifted}`, with `cells: auto`
  families  `for_all` over the shape's family, on the list of meshes
"""

import argparse
import json
import math
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

from verdict_claims import KINDS, Claim, Kind

MODES = ["fixed", "auto", "shifted", "families"]
Spec = dict[str, Any]


def interface(shape: str, rng: random.Random) -> Spec:
    """One of that shape, well inside the unit square or cube."""

    def point(spread: float, dimension: int = 2) -> list[float]:
        return [round(0.5 + rng.uniform(-spread, spread), 4) for _ in range(dimension)]

    angle = round(rng.uniform(0, math.tau), 4)
    if shape == "line":
        return {"line": {"through": point(0.2), "angle": angle}}
    if shape == "circle":
        return {"circle": {"center": point(0.08), "radius": round(rng.uniform(0.2, 0.35), 4)}}
    if shape == "crack":
        return {"crack": {"tip": point(0.15), "angle": angle}}
    normal = [round(rng.gauss(0, 1), 4) for _ in range(3)]
    return {"plane": {"through": point(0.15, 3), "normal": normal}}


def as_spec(kind: Kind, claim: Claim, mode: str, rng: random.Random) -> Spec:
    """The claim on a random problem, as an entry of `claims`."""
    shape = rng.choice(claim.shapes)
    coefficient = [1.0, 1.0 if shape == "crack" else round(2 * 500 ** rng.random(), 1)]
    rng.shuffle(coefficient)
    problem = {
        "interface": interface(shape, rng),
        "coefficient": coefficient,
        "boundary": rng.choice(["neumann", "dirichlet"]),
        **kind.problem,
    }
    meshes = rng.choice(kind.meshes)
    spec = {
        "method": claim.method,
        "problem": problem,
        "mesh": {**kind.mesh, **claim.mesh},
        "vary": {"cells": "auto" if mode in ("auto", "shifted") else meshes},
        "expect": [claim.check],
    }
    if mode == "shifted":
        spec["for_all"] = {"interface": "shifted"}
    if mode == "families":
        del problem["interface"]
        spec["for_all"] = {"interface": shape, "cases": 20, "search": 20}
    return spec


def judged(binary: str, specs: list[Spec], seed: int) -> list[Spec]:
    """The record of each claim."""
    claims = [{"id": f"claim-{index}", **spec} for index, spec in enumerate(specs)]
    with tempfile.TemporaryDirectory() as folder:
        command = [binary, "check", "-", "--json", "--seed", str(seed), "--out", folder]
        text = json.dumps({"version": 1, "claims": claims})
        run = subprocess.run(command, input=text, cwd=folder, capture_output=True, text=True)
    if run.returncode not in (0, 1):
        sys.exit(run.stderr)
    return json.loads(run.stdout)["claims"]


def measure(kind: Kind, mode: str, arguments: argparse.Namespace) -> Counter[tuple[bool, str]]:
    """How many true and how many false claims got each verdict."""
    counts: Counter[tuple[bool, str]] = Counter()
    for seed in arguments.seeds:
        rng = random.Random(seed)
        claims = [claim for claim in kind.claims for _ in range(arguments.each)]
        specs = [as_spec(kind, claim, mode, rng) for claim in claims]
        records = judged(arguments.binary, specs, seed)
        for claim, spec, record in zip(claims, specs, records, strict=True):
            verdict = record["verdict"]
            counts[claim.is_true, verdict] += 1
            if arguments.verbose and verdict != ("holds" if claim.is_true else "refuted"):
                lines = [f"{claim.is_true}, and {verdict}", json.dumps(spec), record["reason"]]
                print(*lines, sep="\n  ", file=sys.stderr)
    return counts


def cells(counts: Counter[tuple[bool, str]], is_true: bool) -> str:
    """The number of such claims, and the percentages with the right verdict and the wrong one."""
    total = sum(count for (truth, _), count in counts.items() if truth == is_true)
    right, wrong = ("holds", "refuted") if is_true else ("refuted", "holds")
    shares = [100 * counts[is_true, verdict] / total for verdict in (right, wrong)]
    return f"{total} | {shares[0]:.0f} % | {shares[1]:.1f} %"


def print_row(mode: str, name: str, counts: Counter[tuple[bool, str]]) -> None:
    print(f"| {mode} | {name} | {cells(counts, True)} | {cells(counts, False)} |", flush=True)


def main() -> None:
    formatter = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=formatter)
    add = parser.add_argument
    add("binary", type=lambda path: str(Path(path).resolve()), help="an optimised gfem-verify")
    add("--modes", nargs="+", choices=MODES, default=MODES)
    add("--kinds", nargs="+", choices=list(KINDS), default=list(KINDS))
    add("--seeds", nargs="+", type=int, default=[1, 2, 3])
    add("--each", type=int, default=2, help="problems for each claim and seed [default: 2]")
    add("--verbose", action="store_true", help="print each claim that misses its verdict")
    arguments = parser.parse_args()
    print("| mode | kind | true claims | hold | refuted | false claims | refuted | hold |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for mode in arguments.modes:
        total: Counter[tuple[bool, str]] = Counter()
        for name in arguments.kinds:
            counts = measure(KINDS[name], mode, arguments)
            print_row(mode, name, counts)
            total += counts
        print_row(mode, "all", total)


if __name__ == "__main__":
    main()
