"""The assembly route: programs behave alike on each target that has a gcc, and call gcc's code."""
import itertools

from harness import FULL, WAYS, TestCase
from suites import SUITES

TARGETS = ["x86_64", "aarch64", "riscv64"]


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
        for target in TARGETS:
            with self.subTest(target=target):
                self.assert_same_behaviour(SUITES["programs"].programs(), target)

    def test_corners_of_code_generation(self) -> None:
        for target, level in itertools.product(TARGETS, ["-O0", "-O2"]):
            with self.subTest(target=target, level=level):
                self.assert_same_behaviour(SUITES["backend"].programs(), target, [level])

    def test_without_optimization(self) -> None:
        self.assert_suite("programs", 5, None, "-O0")

    def test_kernels(self) -> None:
        self.assert_suite("kernels", 5, None)

    def test_calls_to_and_from_gcc(self) -> None:
        self.assert_suite("calls", 3, None)

    def test_operations(self) -> None:
        self.assert_suite("operations", 2, None)

    def test_torture(self) -> None:
        self.assert_suite("torture", 30, None, refused=0.03 if FULL else 0.15, skipped=0.3)

    def test_csmith(self) -> None:
        self.assert_suite("csmith", 6, 1200, skipped=0.2 if FULL else 0.5)

    def test_loops(self) -> None:
        self.assert_suite("loops", 4, 500)

    def test_real_programs(self) -> None:
        for target in TARGETS if FULL else TARGETS[:1]:
            way = WAYS[target]
            with self.subTest(target=target):
                self.assert_same_behaviour(SUITES["real"].programs(None if FULL else 2, way=way), way)
