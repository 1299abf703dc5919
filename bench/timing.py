"""Timing whole processes. Each measurement is made once in a run, however many rows show it."""

import json
import math
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
# A command is repeated only while its runs together have taken fewer seconds than this.
PATIENCE = 8.0
# What the process takes with no case in it. The memory estimate leaves that out.
PROCESS_MEGABYTES = 30


class Failure(Exception):
    """A row cannot be measured."""


@dataclass(order=True, frozen=True)
class Timing:
    seconds: float
    megabytes: float
    value: Any = field(default=None, compare=False)
    #: The same work by the binary of `--against`, if that can do it.
    rival: "Timing | None" = field(default=None, compare=False)

    def __str__(self) -> str:
        seconds = self.seconds
        duration = f"{seconds:.3g} s" if seconds > 0.05 else f"{seconds * 1e3:.3g} ms"
        return f"{duration}, {self.megabytes:.0f} MB" if self.megabytes else duration

    def times(self, factor: float) -> "Timing":
        rival = self.rival and self.rival.times(factor)
        return Timing(self.seconds * factor, self.megabytes * factor, rival=rival)


@dataclass
class Row:
    work: str
    ours: Timing
    name: str
    other: Timing
    #: Both sides must have computed the same value, to this relative tolerance.
    tolerance: float | None = None

    def __post_init__(self) -> None:
        ours, other = self.ours.value, self.other.value
        if self.tolerance and not math.isclose(ours, other, rel_tol=self.tolerance):
            raise Failure(f"{self.work}: our {ours} differs from {self.name}'s {other}")

    def __str__(self) -> str:
        ratio = self.other.seconds / self.ours.seconds
        return f"{self.work} | {self.ours} | {self.name}: {self.other} | {ratio:.3g}"

    def against(self) -> str:
        """The two further columns of `--against`."""
        rival = self.ours.rival
        return f"{rival} | {rival.seconds / self.ours.seconds:.3g}" if rival else "cannot run it |"


@dataclass
class Bench:
    binary: str
    repeats: int
    timeout: float
    #: What every number of cells is divided by.
    shrink: int
    folder: Path
    #: Another gfem-verify, which takes turns with `binary`.
    rival: str | None = None
    known: dict[str, Timing | Failure] = field(default_factory=dict)

    def launch(self, command: list[str], variables: dict[str, str]) -> Timing:
        """The value is the JSON on the last line of the output, if there is any."""
        with tempfile.TemporaryFile("w+") as out, tempfile.TemporaryFile("w+") as errors:
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdout=out, stderr=errors, env=os.environ | variables, cwd=self.folder
            )
            alarm = threading.Timer(self.timeout, process.terminate)
            alarm.start()
            try:
                _, status, usage = os.wait4(process.pid, 0)
            finally:
                alarm.cancel()
            seconds, process.returncode = time.perf_counter() - start, status
            out.seek(0)
            errors.seek(0)
            lines = out.read().strip().splitlines() or [""]
            if seconds >= self.timeout:
                raise Failure(f"stopped after {self.timeout:g} s")
            if status:
                if command[0] != self.rival:
                    print(*command, "\n" + "\n".join(lines), errors.read(), file=sys.stderr)
                raise Failure(f"exit code {os.waitstatus_to_exitcode(status)}; see the output")
        value = json.loads(lines[-1]) if lines[-1].startswith(("{", "[")) else None
        return Timing(seconds, usage.ru_maxrss * 1024 / 1e6, value)

    def take_turns(
        self, command: list[str], variables: dict[str, str]
    ) -> tuple[list[Timing], list[Timing]]:
        """The runs of a command, and between them those of the rival, unless it fails."""
        runs: list[Timing] = []
        rival_runs: list[Timing] = []
        rival = self.rival if command[0] == self.binary else None
        while not runs or len(runs) < self.repeats and sum(run.seconds for run in runs) < PATIENCE:
            runs.append(self.launch(command, variables))
            try:
                rival_runs += [self.launch([rival, *command[1:]], variables)] if rival else []
            except Failure:
                rival = None
        return runs, rival_runs

    def require_estimate(self, command: list[str], peak_megabytes: float) -> None:
        """The estimate of a single case is an upper bound if a budget of its peak is refused."""
        gibibytes = (peak_megabytes - PROCESS_MEGABYTES) * 1e6 / 2**30
        if command[:2] in ([self.binary, "solve"], [self.binary, "inspect"]) and gibibytes > 0.001:
            budget = f"--memory={gibibytes:.4f}"
            tight = subprocess.run(
                [*command, budget], capture_output=True, text=True, timeout=self.timeout
            )
            if tight.returncode == 0 or "memory" not in tight.stderr:
                raise Failure(f"the memory estimate is below the peak of {peak_megabytes:.0f} MB")

    def best(
        self, command: list[str], read: Callable[[Timing], Timing], **variables: str
    ) -> Timing:
        key = repr((command, variables))
        if key not in self.known:
            try:
                runs, rival_runs = self.take_turns(command, variables)
                self.require_estimate(command, max(run.megabytes for run in runs))
                rival = min(map(read, rival_runs), default=None)
                self.known[key] = replace(min(map(read, runs)), rival=rival)
            except Failure as failure:
                self.known[key] = failure
        result = self.known[key]
        if isinstance(result, Failure):
            raise result
        return result

    def solve(self, quantity: str, *flags: str) -> Timing:
        """The whole process; but for `seconds`, the time that it reports of its linear solve."""

        def read(run: Timing) -> Timing:
            value = run.value[quantity]
            return replace(
                run, value=value, seconds=value if quantity == "seconds" else run.seconds
            )

        return self.best([self.binary, "solve", "--json", f"--quantities={quantity}", *flags], read)

    def sweep(self, name: str, claim: dict[str, Any], *flags: str) -> Timing:
        """The time is that of one draw."""
        spec = self.folder / f"{name}.yaml"
        spec.write_text(json.dumps({"version": 1, "claims": [{"id": name, **claim}]}))
        command = [self.binary, "check", str(spec), "--out=report", *flags]
        draws = claim["for_all"]["cases"]
        return self.best(
            command,
            lambda run: replace(run, seconds=run.seconds / draws),
            PYTHONPATH=str(HERE.parent / "python"),
        )

    def peer(self, script: str, *arguments: str, **variables: str) -> Timing:
        """A script that prints its own time and its result."""
        command = [sys.executable, str(HERE / script), *arguments]
        return self.best(
            command, lambda run: Timing(run.value[0], run.megabytes, run.value[1]), **variables
        )

    def scipy(self, task: str, cells: int, **variables: str) -> Timing:
        export = self.folder / f"export-{cells}"
        if not export.exists():
            flags = [f"--cells={cells}", f"--export={export}"]
            self.launch([self.binary, "solve", "--json", "--quantities=unknowns", *flags], {})
        hats = (cells + 1) ** 2 - 1
        return self.peer("peer_scipy.py", task, str(export), str(hats), **variables)
