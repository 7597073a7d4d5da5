"""The kernels and the real programs of bench/, as test programs."""
import sys
from dataclasses import replace

from harness import ROOT, Program, Way

sys.path.append(str(ROOT))

from bench.runner import kernels, programs  # noqa: E402

KERNELS = {each.name: each for each in kernels.KERNELS}
REAL_PROGRAMS = programs.PROGRAMS


def kernel(name: str, way: Way) -> Program:
    return KERNELS[name].program(way)


def real_program(name: str, _: Way) -> Program:
    return replace(REAL_PROGRAMS[name](), seconds=60)
