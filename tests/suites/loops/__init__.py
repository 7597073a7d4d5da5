"""Seeded programs that are mostly loops over overlapping pointers, with no undefined behaviour.

A program is prelude.c, some kernels, and a driver that calls each kernel with several trip counts
and overlaps and prints a hash of all memory. It stays valid when built with OTHER_MACROS.
"""
import random
import re
from pathlib import Path

from .expressions import MAX_TRIPS, SCALARS
from .statements import Lines, Statements, braced, indented
from .values import REAL

KERNELS = 8
CALLS = 5
AFFINE_SHARE = 0.3
OTHER_MACROS = ("-DN=11", "-DM=0", "-DSTEP=3", "-DSCALE=-7", "-DREAL=float", "-DTRACING")

# A kernel reaches from 16 elements before a pointer to 256 after it.
FIRST_OFFSET = 20
DISJOINT_DISTANCE = 300


def _trips(rng: random.Random) -> int:
    return rng.choice([0, 1, 2]) if rng.random() < 0.2 else rng.randint(3, MAX_TRIPS)


def _arguments(rng: random.Random, scope: Statements, disjoint: bool) -> dict[str, str]:
    """Maps the declaration of each parameter that a kernel could have to a value."""
    def offset(position: int) -> int:
        apart = disjoint or rng.random() < 0.2
        return FIRST_OFFSET + (position * DISJOINT_DISTANCE if apart
                               else rng.choice([0, 0, 1, 2, 3, 5, 16]))

    arguments = {
        "int n": str(_trips(rng)), "int m": str(_trips(rng)),
        "int k": str(rng.choice([0, 1, -1, 6, 1000])),
        "REAL alpha": rng.choice(["0.7", "-0.4", "0.01"]),
        "unsigned *cell": rng.choice(["&g_word", "&the_shape.total", f"words + {offset(2)}",
                                      f"&items[{offset(1)}].key"]),
        "int *limit": rng.choice(["&g_bound", "&the_shape.rows", "&the_shape.columns"]),
        "struct shape *shape": "&the_shape",
    }
    for array in scope.arrays:
        for position, name in enumerate(array.names):
            arguments[array.declaration.format(name)] = array.argument.format(offset(position))
    return arguments


def _body(scope: Statements) -> Lines:
    lines = [f"{counter.type} {counter.name} = 0;" for counter in scope.declared_counters]
    lines += ["long long sum = 0;", "unsigned escaped = 1;"]
    results = []
    for name in "abcd"[:scope.rng.randint(1, 4)]:
        kind = scope.rng.choice(SCALARS)
        lines.append(f"{kind.name} {name} = {scope.storable(kind, 0).text};")
        scope.variables.append(kind.place(name))
        results.append(f"{'mix_real' if kind.value.type == REAL else 'mix'}({name});")
    scope.jumps.append("return escaped;")
    while scope.budget > 0:
        lines += scope.loop()
    return lines + results + ["return sum + escaped;"]


def _is_used(declaration: str, body: Lines) -> bool:
    name = re.findall(r"\b\w+\b", declaration.replace("COLUMNS", ""))[-1]
    return any(re.search(rf"\b{name}\b", line) for line in body)


def _kernel(rng: random.Random, name: str, affine: bool) -> tuple[Lines, Lines]:
    """The definition of a kernel, and the driver's lines for it."""
    scope = Statements(rng, affine)
    body = _body(scope)
    calls = [_arguments(rng, scope, disjoint=call < 2) for call in range(CALLS)]
    parameters = [declaration for declaration in calls[0] if _is_used(declaration, body)]
    driver = [f"reset({rng.randrange(1000)});"]
    for arguments in calls:
        driver += [f"set_shape({_trips(rng)}, {_trips(rng)}, {FIRST_OFFSET + rng.randrange(4)});",
                   f"mix({name}({', '.join(arguments[each] for each in parameters)}));"]
    header = f"unsigned {name}({', '.join(parameters) or 'void'})"
    return [header, "{", *indented(body), "}"], driver + [f'report("{name}");']


def generate(seed: int) -> str:
    """An affine kernel is a nest of plain `for` loops, such as loop reordering looks for."""
    rng = random.Random(seed)
    lines = (Path(__file__).parent / "prelude.c").read_text().splitlines()
    main = []
    for number in range(KERNELS):
        definition, driver = _kernel(rng, f"kernel{number}", rng.random() < AFFINE_SHARE)
        lines += definition
        main += driver
    return "\n".join([*lines, "int main(void)", *braced("", main + ["return 0;"]), ""])
