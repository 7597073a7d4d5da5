"""Duktape, stb, xxHash and the OCaml runtime run their workloads alike after the C route."""
from harness import FULL, TestCase
from suites import SUITES


class RealPrograms(TestCase):
    def assert_each(self, options: list[str], rewritten: float) -> None:
        for program in SUITES["real"].programs():
            for way in ["gcc-O0"] + ["gcc-O2", "clang-O2"] * FULL:
                with self.subTest(program=program.name, way=way):
                    self.assert_same_behaviour([program], way, options, rewritten=rewritten)

    def test_default(self) -> None:
        self.assert_each([], rewritten=0.01)

    def test_rewrite_all(self) -> None:
        self.assert_each(["--rewrite-all"], rewritten=0.95)
