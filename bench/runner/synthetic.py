"""C files that grow in one direction each, to see how c2copt's cost grows with them."""
from typing import Callable

_HEADER = "int NAME(int n, int *a, const int *b, double *x, const double *y)\n{\n    int s = n;\n"
_FOOTER = "    return s;\n}\n"


def _function(name: str, statements: str) -> str:
    return _HEADER.replace("NAME", name) + statements + _FOOTER


def _straight(i: int) -> str:
    return (f"    a[{i % 97}] = s ^ b[{i % 89}] * {i + 2};\n"
            f"    s = (s >> 1) + (a[{i % 83}] & b[{i % 89}]);\n"
            f"    x[{i % 79}] += y[n] * y[{i % 73}];\n"
            f"    s ^= n * {i % 61 + 2};\n")


def _branching(i: int) -> str:
    return (f"    if (b[{i % 89}] > s)\n"
            f"        s += b[{i % 89}] & n * {i + 2};\n"
            "    else\n"
            f"        a[{i % 97}] = s ^ n * {i + 2};\n"
            f"    x[{i % 79}] += y[n];\n")


def _looping(i: int) -> str:
    return ("    for (int i = 0; i < n; i++)\n"
            "        for (int j = 0; j < n; j++) {\n"
            f"            x[i] += y[i * n + j] * {i + 2};\n"
            f"            s ^= b[i * n + {i % 89}] & a[j];\n"
            "        }\n")


STATEMENTS_PER_PIECE = 4


def _one_function(piece: Callable[[int], str]) -> Callable[[int], str]:
    return lambda statements: _function(
        "f", "".join(map(piece, range(statements // STATEMENTS_PER_PIECE))))


def _many_functions(statements: int) -> str:
    pieces = (_straight, _branching, _looping)
    return "".join(_function(f"f{i}", "".join(piece(i) for piece in pieces))
                   for i in range(statements // (STATEMENTS_PER_PIECE * len(pieces))))


# Each gives the text of a file with about that many statements.
SHAPES: dict[str, Callable[[int], str]] = {
    "many functions": _many_functions,
    "one function, straight": _one_function(_straight),
    "one function, branches": _one_function(_branching),
    "one function, loops": _one_function(_looping),
}
