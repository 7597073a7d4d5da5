"""The outside suites and the generated programs, on the C route."""
from harness import FULL, TestCase
from suites import SUITES

# What a full run must reach. A small sample strays further.
REWRITTEN = 0.95 if FULL else 0.85


class Suites(TestCase):
    def assert_suite(self, name: str, count: int, way: str, skipped: float = 0,
                     rewritten_by_default: float = 0) -> None:
        suite = SUITES[name]
        with self.subTest("--rewrite-all"):
            self.assert_same_behaviour(suite.sample(count), way, ["--rewrite-all"],
                                       rewritten=REWRITTEN, skipped=skipped)
        with self.subTest("default"):
            self.assert_same_behaviour(suite.sample(count), way,
                                       rewritten=rewritten_by_default, skipped=skipped)

    def test_torture(self) -> None:
        self.assert_suite("torture", 100, "gcc-O0", skipped=0.2)

    def test_csmith(self) -> None:
        self.assert_suite("csmith", 20, "gcc-O0", skipped=0.2 if FULL else 0.4)

    def test_loops(self) -> None:
        self.assert_suite("loops", 20, "gcc-O0", rewritten_by_default=0.3)

    def test_nests(self) -> None:
        """Half of each program is its driver, which is not optimized."""
        for options in [], ["--for=simple"]:
            self.assert_same_behaviour(SUITES["nests"].sample(6), "gcc-O0", options, rewritten=0.4)

    def test_no_new_undefined_behaviour(self) -> None:
        for name in "loops", "nests":
            self.assert_same_behaviour(SUITES[name].sample(3, full=300), "sanitizers",
                                       rewritten=0.3)
