"""Fills one row of a table: builds every variant, checks its results and takes its figures."""
import contextlib
from typing import Callable, Iterator, Sequence

from harness import WAYS, Failure, Program, Way, behaviour

from .build import Build, Variant, build
from .emulated import CORES, emulate
from .kernels import Kernel, kernel_flags
from .native import time_kernel, time_program
from .simulated import simulate
from .table import SIZE, Cell, Row

REFERENCE = WAYS["gcc-O0"]


@contextlib.contextmanager
def _failing_into(cell: Cell) -> Iterator[None]:
    try:
        yield
    except Failure as failure:
        cell.error = str(failure)


def _expected_output(program: Program) -> str:
    reference = behaviour(program, REFERENCE)
    if not reference.succeeded:
        raise Failure(f"{program.name} fails under {REFERENCE.name}\n"
                      f"{reference.result.stdout}{reference.result.stderr[-2000:]}")
    return reference.result.stdout


def _build_all(program: Program, variants: Sequence[Variant],
               cells: Sequence[Cell]) -> list[tuple[Cell, Build]]:
    """The builds that succeed, each with its cell."""
    built = []
    for variant, cell in zip(variants, cells):
        with _failing_into(cell):
            result = build(program, variant)
            cell.rewritten, cell.figures[SIZE] = result.rewritten, result.code_size()
            built.append((cell, result))
    return built


def _time_together(built: list[tuple[Cell, Build]],
                   timer: Callable[[Sequence[Build]], list[float]]) -> None:
    """If the run fails, tries each variant alone to find the culprits, and goes on without them."""
    if not built:
        return
    try:
        times = timer([result for _, result in built])
    except Failure:
        for cell, result in built:
            with _failing_into(cell):
                timer([result])
        sound = [(cell, result) for cell, result in built if not cell.error]
        if len(sound) == len(built):
            raise
        _time_together(sound, timer)
        return
    for (cell, _), seconds in zip(built, times, strict=True):
        cell.figures["time"] = seconds


def measure_kernel(kernel: Kernel, way: Way, variants: Sequence[Variant], size: str,
                   budget: float) -> Row:
    cells = [Cell() for _ in variants]
    flags = kernel_flags(way, size)
    expected = _expected_output(kernel.program(REFERENCE, size))
    if not way.compiler:
        for variant, cell in zip(variants, cells):
            with _failing_into(cell):
                cell.figures |= simulate(kernel, way, flags, variant, expected)
    elif way.target in CORES:
        for cell, result in _build_all(kernel.alone(flags), variants, cells):
            with _failing_into(cell):
                cell.figures |= emulate(kernel, way, flags, result, expected)
    else:
        _time_together(_build_all(kernel.alone(flags), variants, cells),
                       lambda builds: time_kernel(kernel, flags, builds, expected, budget))
    return Row(kernel.name, kernel.group, cells)


def measure_program(program: Program, variants: Sequence[Variant], budget: float) -> Row:
    cells = [Cell() for _ in variants]
    expected = _expected_output(program)
    _time_together(_build_all(program, variants, cells),
                   lambda builds: time_program(program, builds, expected, budget))
    return Row(program.name, "programs", cells)
