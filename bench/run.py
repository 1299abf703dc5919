"""Times gfem-verify beside its peers, and prints the ratios as a Markdown table.

Needs the packages of .ci/requirements.txt. Each time is the best of --repeats runs. Ours are those
of the whole process, assembly included, except for the linear solve.
"""

import argparse
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

HERE = Path(__file__).resolve().parent
DRAWS = 6000
# The peer repeats the paper's circle, so these draws only move it within a cell.
SWEEP = f"""
version: 1
claims:
  - id: sweep
    method: sgfem
    cells: 16
    problem:
      interface:
        circle: {{center: [1/sqrt(5) + dx * h, 1/sqrt(3) + dy * h], radius: 1/sqrt(10)}}
      coefficient: [10, 1]
    for_all:
      cases: {DRAWS}
      search: 0
      parameters: {{dx: {{uniform: [-0.5, 0.5]}}, dy: {{uniform: [-0.5, 0.5]}}}}
    expect:
      - {{quantity: angle, at_least: 0}}
      - {{quantity: condition, at_least: 1}}
      - {{quantity: condition_enriched, at_least: 1}}
"""


@dataclass(order=True)
class Timing:
    seconds: float
    megabytes: float
    value: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s" if self.seconds > 0.05 else f"{self.seconds * 1e3:.3g} ms"


def launch(command: list[str]) -> tuple[float, float, str]:
    """The seconds, the peak memory in MB and the last line of output."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    output = process.stdout.read() if process.stdout else ""
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed:\n{output}")
    line = [line for line in output.splitlines() if line.startswith(("{", "[", "report"))][-1]
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6, line


@dataclass
class Bench:
    binary: str
    repeats: int
    folder: Path

    def solve(self, quantity: str, cells: int, *flags: str) -> Timing:
        command = [self.binary, "solve", "--json", f"--quantities={quantity}", f"--cells={cells}"]
        runs = [launch([*command, *flags]) for _ in range(self.repeats)]
        timings = [
            Timing(seconds, peak, json.loads(line)[quantity]) for seconds, peak, line in runs
        ]
        if quantity == "seconds":
            return min(Timing(timing.value, timing.megabytes, 0) for timing in timings)
        return min(timings)

    def sweep(self, threads: int) -> Timing:
        (self.folder / "sweep.yaml").write_text(SWEEP)
        command = [self.binary, "check", f"{self.folder}/sweep.yaml", f"--out={self.folder}/sweep"]
        seconds, peak, _ = min(launch([*command, f"--jobs={threads}"]) for _ in range(self.repeats))
        return Timing(seconds / DRAWS, peak, 0)

    def peer(self, *arguments: str) -> Timing:
        runs = [
            launch([sys.executable, f"{HERE}/peers.py", *arguments]) for _ in range(self.repeats)
        ]
        return min(Timing(json.loads(line)[0], peak, json.loads(line)[1]) for _, peak, line in runs)

    def scipy(self, task: str, cells: int, method: str = "sgfem") -> Timing:
        export = self.folder / f"{method}-{cells}"
        if not export.exists():
            flags = [f"--cells={cells}", f"--method={method}", f"--export={export}"]
            launch([self.binary, "solve", "--json", "--quantities=unknowns", *flags])
        return self.peer(task, str(export), str((cells + 1) ** 2 - 1))


def row(work: str, ours: Timing, name: str, peer: Timing, tolerance: float = math.inf) -> None:
    """With a `tolerance`, both sides must have computed the same value."""
    if not math.isclose(ours.value, peer.value, rel_tol=tolerance):
        sys.exit(f"{work}: {ours.value} differs from {name}'s {peer.value}")
    cells = [work, f"{ours}, {ours.megabytes:.0f} MB", f"{name}: {peer}, {peer.megabytes:.0f} MB"]
    print("|", " | ".join(cells), f"| {peer.seconds / ours.seconds:.3g} |", flush=True)


def compare(bench: Bench, cells: int) -> None:
    print("| work | gfem-verify | beside | ratio |\n|---|---|---|--:|")
    ours = bench.solve("energy_gap", cells)
    row(f"circle, {cells} cells", ours, "ngsxfem", bench.peer("ngsxfem", str(cells)), 0.1)
    scaled = Timing(16 * ours.seconds, 16 * ours.megabytes, 0)
    row(
        f"circle, {4 * cells} cells", bench.solve("energy_gap", 4 * cells), "16 × the above", scaled
    )

    half, quarter = cells // 2, cells // 4
    ours = bench.solve("seconds", half, "--solver=strip-cg")
    for task, name in (("amg", "CG with PyAMG"), ("lu", "SciPy's LU")):
        row(f"linear solve, {half} cells", ours, name, bench.scipy(task, half))
    for quantity, size, method in (
        ("condition", half, "sgfem"),
        ("condition", half, "fem"),
        ("angle", quarter, "sgfem"),
    ):
        ours = bench.solve(quantity, size, f"--method={method}")
        peer = bench.scipy(quantity, size, method)
        row(f"`{quantity}`, {method}, {size} cells", ours, "SciPy's eigsh", peer, 1e-5)

    # On matrices this small, BLAS threads make SciPy slower.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    ours = bench.sweep(1)
    row("a draw at 16 cells, one thread", ours, "SciPy, no assembly", bench.scipy("draw", 16))
    row("a draw at 16 cells, two threads", bench.sweep(2), "one thread", ours)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", help="the gfem-verify to time [default: a fresh release build]")
    parser.add_argument("--cells", type=int, default=1024, help="the mesh of the first row")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if not arguments.binary:
        subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
    binary = arguments.binary or str(HERE.parent / "target/release/gfem-verify")
    with tempfile.TemporaryDirectory() as folder:
        compare(Bench(binary, arguments.repeats, Path(folder)), arguments.cells)


if __name__ == "__main__":
    main()
