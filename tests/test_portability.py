"""Optimizes for this machine, then builds the output in ways that c2copt was not told about.

The programs in portability/ are C89 and free of warnings. Each lists its own other builds, in
lines of the form "Variant: FLAGS". With "Variant that may stop: FLAGS", the output may also stop
the compile with a message that names c2copt.
"""
import re
from typing import Sequence

from harness import FULL, WAYS, Program, Status, TestCase, Way, check
from suites import SUITES
from suites.loops import OTHER_MACROS

PROGRAMS = list(SUITES["portability"].programs())
STRICT = ("-std=c89", "-pedantic-errors", "-Wall", "-Wextra", "-Werror")
OPTION_SETS = [(), ("--rewrite-all",)] + [("-O1",), ("--for=simple",)] * FULL


def variants(label: str) -> list[tuple[Program, Way]]:
    found = [(program, WAYS["gcc-O0"].with_flags(*flags.split())) for program in PROGRAMS
             for flags in re.findall(f"{label}: (.*)", program.sources[0].read_text())]
    assert found, label
    return found


class Portability(TestCase):
    def assert_portable(self, programs: Sequence[Program], way: Way) -> None:
        for options in OPTION_SETS:
            with self.subTest(way=way.name, flags=way.flags, options=options):
                self.assert_same_behaviour(programs, way, options,
                                           rewritten=0.5 * ("--rewrite-all" in options))

    def test_variants(self) -> None:
        for program, way in variants("Variant"):
            self.assert_portable([program], way)

    def test_never_differs_silently(self) -> None:
        for program, way in variants("Variant that may stop"):
            for options in OPTION_SETS:
                verdict = check(program, way, options)
                self.assertIn(verdict.status, (Status.PASSED, Status.REFUSED), str(verdict))

    def test_other_abis(self) -> None:
        for way in (WAYS["gcc-O0"].with_flags("-funsigned-char", "-fpack-struct"),
                    WAYS["gcc-arm"], WAYS["gcc-aarch64"]):
            self.assert_portable(PROGRAMS, way)

    def test_tcc(self) -> None:
        self.assert_portable(PROGRAMS, WAYS["tcc"])

    def test_c89_without_warnings(self) -> None:
        for way in "gcc-O2", "clang-O0":
            self.assert_portable(PROGRAMS, WAYS[way].with_flags(*STRICT))

    def test_generated_programs(self) -> None:
        programs = list(SUITES["loops"].sample(4, full=200))
        for way in WAYS["gcc-O0"].with_flags(*OTHER_MACROS), WAYS["gcc-arm"]:
            self.assert_portable(programs, way)
