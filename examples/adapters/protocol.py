"""The request and the reply of gfem-verify, and the data of the problem as SymPy expressions."""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import scipy.io
import sympy

X, Y = sympy.symbols("x y", real=True)


def parsed(text: str | float) -> sympy.Expr:
    return sympy.sympify(text, locals={"x": X, "y": Y})


def gradient(function: sympy.Expr) -> list[sympy.Expr]:
    return [function.diff(X), function.diff(Y)]


@dataclass
class Side:
    """The coefficient a and the exact solution u on one side of the interface."""

    a: sympy.Expr
    u: sympy.Expr

    def flux(self) -> list[sympy.Expr]:
        return [self.a * slope for slope in gradient(self.u)]


class Request:
    """The case named by the program's last argument."""

    def __init__(self) -> None:
        fields = json.loads(Path(sys.argv[-1]).read_text())
        if fields["boundary"] != "neumann" or fields["mesh"] or "point" in fields["interface"]:
            sys.exit("this adapter takes Neumann data on the default mesh of the square only")
        self.cells: int = fields["cells"]
        self.level_set = parsed(fields["level_set"])
        pairs = zip(fields["coefficient"], fields["solution"], strict=True)
        self.sides = [Side(parsed(a), parsed(u)) for a, u in pairs]
        self.reply_path = Path(fields["reply"])

    def reply(self, values: dict[str, float], matrix: Any, fem_unknowns: int) -> None:
        """The first `fem_unknowns` rows of `matrix` belong to the standard hat functions."""
        scipy.io.mmwrite(self.reply_path.with_name("matrix.mtx"), matrix)
        fields = {"values": values, "matrix": "matrix.mtx", "fem_unknowns": fem_unknowns}
        self.reply_path.write_text(json.dumps(fields))
