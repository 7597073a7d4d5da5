"""The programs in programs/, one for each group of language features, on the C route."""
from harness import FULL, WAYS, TestCase, translate
from suites import SUITES

PROGRAMS = list(SUITES["programs"].programs())


class Language(TestCase):
    def test_behaviour(self) -> None:
        for way in ["gcc-O0", "clang-O2"] + ["gcc-O2", "sanitizers", "gcc-aarch64"] * FULL:
            for options in (), ("--rewrite-all",):
                with self.subTest(way=way, options=options):
                    self.assert_same_behaviour(PROGRAMS, way, options)

    def test_tcc_takes_the_output_if_it_takes_the_input(self) -> None:
        self.assert_same_behaviour(PROGRAMS, "tcc", ["--rewrite-all"], skipped=0.5)

    def test_openmp(self) -> None:
        self.assert_same_behaviour([SUITES["programs"].load("pragmas")],
                                   WAYS["gcc-O2"].with_flags("-fopenmp"), ["--rewrite-all"])

    def test_kernels_are_rewritten(self) -> None:
        """Functions that c2copt may leave alone are named cautious_*."""
        for program in PROGRAMS:
            with self.subTest(program=program.name):
                left = [entry for entry in translate(program, ["--rewrite-all"]).functions
                        if entry["name"].startswith("kernel") and entry["status"] != "optimized"]
                self.assertEqual(left, [])
