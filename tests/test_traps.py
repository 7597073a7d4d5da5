"""The programs in traps/, each of which one plausible but wrong optimization would break."""
import itertools

from harness import FULL, WAYS, Program, TestCase, translate
from suites import SUITES

TRAPS = list(SUITES["traps"].programs())
OPTION_SETS = [(*level, *rewriting) for level in ((), ("-O1",))
               for rewriting in ((), ("--rewrite-all",))]


class Traps(TestCase):
    def assert_traps(self, way: str, options: tuple[str, ...], skipped: float = 0) -> None:
        self.assert_same_behaviour(TRAPS, way, options, skipped=skipped,
                                   rewritten=0.9 if "--rewrite-all" in options else 0.1)

    def test_behaviour(self) -> None:
        ways = ["gcc-O2", "clang-O2", "tcc", "sanitizers"]
        pairs = zip(ways, OPTION_SETS[1:] + OPTION_SETS[:1])
        for way, options in itertools.product(ways + ["gcc-O3"], OPTION_SETS) if FULL else pairs:
            with self.subTest(way=way, options=options):
                # tcc lacks VLA parameters, and gcc 12 -O3 miscompiles interchange_dependence.c.
                self.assert_traps(way, options, skipped=0.06)

    def test_every_option_set(self) -> None:
        for options in OPTION_SETS:
            with self.subTest(options=options):
                self.assert_traps("gcc-O0", options)

    def test_originals_remain(self) -> None:
        self.assert_same_behaviour(TRAPS, WAYS["gcc-O0"].with_flags("-DC2COPT_OFF"),
                                   ["--rewrite-all"], rewritten=0.9)

    def test_other_branch_of_ifdef(self) -> None:
        for options in OPTION_SETS:
            with self.subTest(options=options):
                self.assert_same_behaviour([SUITES["traps"].load("ifdef_in_loop")],
                                           WAYS["gcc-O0"].with_flags("-DDRIFT"), options)

    def test_second_run_changes_nothing(self) -> None:
        for trap, options in itertools.product(TRAPS, OPTION_SETS if FULL else OPTION_SETS[:2]):
            with self.subTest(trap=trap.name, options=options):
                (name, once), = translate(trap, options).files.items()
                twice = translate(Program.from_file(self.write(name, once)), options)
                self.assertEqual(twice.text, once.decode())
