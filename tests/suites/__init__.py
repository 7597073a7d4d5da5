"""The collections of test programs. Any of them can be built in any way of harness/ways.py.

A program is named SUITE/MEMBER, such as traps/duff_device or csmith/17.
"""
import random
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Callable, Iterator, Optional

from harness import FULL, SEED, TESTS, WAYS, Program, Way
from harness.cache import cached_path, digest

from . import benchmarks, calls, csmith, loops, nests, operations, torture


@dataclass(frozen=True)
class Suite:
    name: str
    members: Callable[[], list[str]]  # in an order of which any stretch is a fair sample
    make: Callable[[str, Way], Program]  # the way matters if a driver is built apart

    def load(self, member: str, way: Way = WAYS["gcc-O0"]) -> Program:
        return replace(self.make(member, way), name=f"{self.name}/{member}")

    def programs(self, count: Optional[int] = None, start: int = 0,
                 way: Way = WAYS["gcc-O0"]) -> Iterator[Program]:
        return (self.load(member, way) for member in self.members()[start:][:count])

    def sample(self, count: int, start: int = 0, full: Optional[int] = None) -> Iterator[Program]:
        """`count` programs from `start` on. A full run takes the first `full`, or else all."""
        return self.programs(full) if FULL else self.programs(count, start)


def _shuffled(members: list[str]) -> list[str]:
    return random.Random(SEED).sample(sorted(members), len(members))


def _directory(name: str) -> Suite:
    directory = TESTS / name
    return Suite(name, lambda: _shuffled([path.stem for path in directory.glob("*.c")]),
                 lambda member, _: Program.from_file(directory / f"{member}.c"))


def _seeded(name: str, count: int, make: Callable[[int], Program]) -> Suite:
    return Suite(name, lambda: [str(SEED + index) for index in range(count)],
                 lambda member, _: make(int(member)))


def _generated(text: str, *flags: str) -> Program:
    return Program.from_file(cached_path(f"generated/{digest(text)[:16]}/loops.c",
                                         lambda path: path.write_text(text)), *flags)


SUITES = {suite.name: suite for suite in [
    _directory("traps"),
    _directory("programs"),
    _directory("portability"),
    _directory("backend"),
    Suite("kernels", lambda: _shuffled(list(benchmarks.KERNELS)), benchmarks.kernel),
    Suite("real", lambda: list(benchmarks.REAL_PROGRAMS), benchmarks.real_program),
    Suite("torture", lambda: _shuffled(torture.members()), lambda name, _: torture.program(name)),
    _seeded("csmith", 2500, csmith.program),
    Suite("calls", lambda: [str(SEED + index) for index in range(200)], calls.program),
    _seeded("operations", 200, lambda seed: _generated(operations.generate(seed), "-fwrapv")),
    _seeded("loops", 5000, lambda seed: _generated(loops.generate(seed))),
    _seeded("nests", 500, lambda seed: _generated(nests.generate(seed))),
]}


def find(name: str, way: Way, count: Optional[int], start: int) -> Iterator[Program]:
    """The programs that `name` stands for: a suite, one of its members, or a C file."""
    suite, _, member = name.partition("/")
    if name.endswith(".c"):
        return iter([Program.from_file(Path(name))])
    if suite not in SUITES:
        raise ValueError(f"{name} is neither a C file nor in a suite: {', '.join(SUITES)}")
    if not member:
        return SUITES[suite].programs(count, start, way)
    if not member.isdigit() and member not in SUITES[suite].members():
        raise ValueError(f"there is no {member} in {suite}")
    return iter([SUITES[suite].load(member, way)])
