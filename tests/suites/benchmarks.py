"""The kernels and the real programs of bench/, as test programs."""
from dataclasses import replace

from harness import Program, Way

from bench.runner import kernels, programs

KERNELS = {each.name: each for each in kernels.KERNELS}
REAL_PROGRAMS = programs.PROGRAMS


def kernel(name: str, way: Way) -> Program:
    return KERNELS[name].program(way)


def real_program(name: str, _: Way) -> Program:
    return replace(REAL_PROGRAMS[name](), seconds=60)
