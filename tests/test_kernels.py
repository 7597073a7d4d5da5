"""Every benchmark kernel gives the same bits after c2copt, and is really rewritten.

All run under gcc; the other ways take a sample, and all of them in a full run.
"""
from harness import WAYS, TestCase, sample

from bench.runner.kernels import KERNELS


class KernelTest(TestCase):
    def check(self, way, kernels=KERNELS):
        programs = [kernel.program(way) for kernel in kernels]
        self.assert_same_behaviour(programs, way, ["--rewrite-all"], rewritten=1)
        self.assert_same_behaviour(programs, way, rewritten=0.7)

    def test_gcc(self):
        self.check(WAYS["gcc-O2"])

    def test_clang(self):
        self.check(WAYS["clang-O2"], sample(KERNELS, 10, "clang"))

    def test_sanitizers(self):
        self.check(WAYS["sanitizers"], sample(KERNELS, 10, "sanitizers"))

    def test_tcc(self):
        self.check(WAYS["tcc"], sample(KERNELS, 5, "tcc"))

    def test_other_type_and_sizes_than_c2copt_saw(self):
        way = WAYS["gcc-O1"].with_flags("-DREAL=float", "-DN=16", "-DM=7", "-DEDGE=4")
        self.check(way, sample(KERNELS, 5, "macros"))

    def test_paper_passes_alone(self):
        way = WAYS["gcc-O0"]
        programs = [kernel.program(way) for kernel in sample(KERNELS, 5, "-O1")]
        self.assert_same_behaviour(programs, way, ["-O1"], rewritten=0.7)
