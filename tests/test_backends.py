"""The assembly route: programs behave alike on each target that has a gcc, and call gcc's code."""
import itertools

from harness import FULL, WAYS, TestCase
from suites import SUITES

TARGETS = ["x86_64", "aarch64", "riscv64"]
# The share of the language tests that gcc 12 itself cannot link for RISC-V.
NEED_LIBATOMIC = 0.1 if FULL else 0.34


class Backends(TestCase):
    def assert_suite(self, name: str, count: int, full: int | None, *options: str,
                     refused: float = 0, skipped: float = 0) -> None:
        """In a short run, each target takes other programs."""
        for index, target in enumerate(TARGETS):
            way = WAYS[target]
            programs = (SUITES[name].programs(full, way=way) if FULL
                        else SUITES[name].programs(count, index * count, way))
            with self.subTest(target=target):
                self.assert_same_behaviour(programs, way, options, refused=refused, skipped=skipped)

    def test_traps(self) -> None:
        self.assert_suite("traps", 6, None)

    def test_language(self) -> None:
        self.assert_suite("programs", 9, None, skipped=NEED_LIBATOMIC)

    def test_corners_of_code_generation(self) -> None:
        for target, level in itertools.product(TARGETS, ["-O2"] + ["-O0"] * FULL):
            with self.subTest(target=target, level=level):
                self.assert_same_behaviour(SUITES["backend"].programs(), target, [level])

    def test_without_optimization(self) -> None:
        self.assert_suite("programs", 3, None, "-O0", skipped=NEED_LIBATOMIC)

    def test_kernels(self) -> None:
        self.assert_suite("kernels", 3, None)

    def test_calls_to_and_from_gcc(self) -> None:
        self.assert_suite("calls", 2, None)

    def test_operations(self) -> None:
        self.assert_suite("operations", 2, None)

    def test_torture(self) -> None:
        self.assert_suite("torture", 15, None, refused=0.03 if FULL else 0.25, skipped=0.3)

    def test_csmith(self) -> None:
        self.assert_suite("csmith", 4, 1200, skipped=0.2 if FULL else 0.5)

    def test_loops(self) -> None:
        self.assert_suite("loops", 2, 500)

    def test_real_programs(self) -> None:
        real = SUITES["real"]
        for target in TARGETS if FULL else TARGETS[:1]:
            way = WAYS[target]
            programs = real.programs(way=way) if FULL else [real.load("stb_truetype", way)]
            with self.subTest(target=target):
                self.assert_same_behaviour(programs, way)
