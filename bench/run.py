"""Times gfem-verify beside its peers, and prints a Markdown table, a row at a time.

Needs the packages of .ci/requirements.txt. Our times are those of the whole process, except for the
linear solve. The ratio is the other time over ours. A row that fails is shown as failed, the others
go on, and the exit code is 1. A row also fails if a single case exceeds its memory estimate.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import rows
import rows_cut
import rows_growth
import rows_verdicts
from timing import HERE, Bench

ROWS = rows.ROWS | rows_cut.ROWS | rows_growth.ROWS | rows_verdicts.ROWS


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("rows", nargs="*", metavar="ROW", help=f"any of {', '.join(ROWS)} [default: all]")
    add("--binary", help="the gfem-verify to time [default: a fresh release build]")
    add("--against", metavar="BINARY", help="another gfem-verify, to take turns with on every row")
    add("--repeats", type=int, default=3, help="take the best of so many; slow commands run once")
    add("--timeout", type=float, default=240, help="seconds for one command [default: 240]")
    add("--shrink", type=int, default=1, choices=[1, 2, 4, 8], help="divide the sizes, for a trial")
    arguments = parser.parse_intermixed_args()
    if unknown := [name for name in arguments.rows if name not in ROWS]:
        parser.error(f"no row is called {unknown[0]}; there are {', '.join(ROWS)}")
    if not arguments.binary:
        subprocess.run(["cargo", "build", "--release"], cwd=HERE.parent, check=True)
    binary = shutil.which(arguments.binary or HERE.parent / "target/release/gfem-verify")
    if not binary:
        parser.error(f"cannot run {arguments.binary}")
    rival = arguments.against and shutil.which(arguments.against)
    if arguments.against and not rival:
        parser.error(f"cannot run {arguments.against}")

    has_failed = False
    print("| row | work | gfem-verify | beside | ratio |" + (" against | ratio |" if rival else ""))
    print("|---|---|---|---|--:|" + ("---|--:|" if rival else ""))
    with tempfile.TemporaryDirectory() as folder:
        settings = arguments.repeats, arguments.timeout, arguments.shrink
        bench = Bench(str(Path(binary).absolute()), *settings, Path(folder))
        bench.rival = rival and str(Path(rival).absolute())
        for name in arguments.rows or ROWS:
            try:
                row = ROWS[name](bench)
                cells = f"{row} | {row.against()}" if rival else str(row)
            except Exception as error:
                cells, has_failed = f"failed: {error} | | |", True
            print(f"| {name} | {cells} |", flush=True)
    return int(has_failed)


if __name__ == "__main__":
    sys.exit(main())
