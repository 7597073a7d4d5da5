"""What the RTL passes make of C: the paper's own example, and each pass that goes beyond it."""
import re
from collections import Counter

from harness import ROOT, TestCase
from suites import SUITES

SYRK = ROOT / "bench/kernels/paper/syrk.c"
NO_NESTS = ("-fno-loop-nests", "-fno-versioning", "-fno-unroll-by-factor", "-fno-nest-registers",
            "-fno-inline")


def last_inner_loop(rtl):
    """Counts the operations in the last of the loops that hold no other."""
    blocks = re.split(r"^block .*\n", rtl, flags=re.MULTILINE)[1:]
    loops = [(int(target), number) for number, block in enumerate(blocks)
             for targets in re.findall(r" to ([\d, ]+)", block)
             for target in targets.split(",") if int(target) <= number]
    first, last = max(loops)
    code = "".join(blocks[first:last + 1])
    return Counter(re.findall(r"^ +(?:%.* = )?(\w+)", code, flags=re.MULTILINE))


class SyrkTest(TestCase):
    def loads_stores_addresses(self, *options):
        result = self.c2copt("-O1", "--emit=rtl", *options, SYRK)
        self.assertEqual((result.status, result.stderr), (0, ""))
        counts = last_inner_loop(result.stdout)
        return counts["load"], counts["store"], counts["address"]

    def test_inner_loop_has_two_loads_one_store_and_no_row_address(self):
        self.assertEqual(self.loads_stores_addresses(), (2, 1, 0))

    def test_it_takes_unrolling_and_cse3(self):
        self.assertEqual(self.loads_stores_addresses("-fno-unroll"), (3, 1, 3))
        self.assertEqual(self.loads_stores_addresses("-fno-cse3"), (3, 1, 3))

    def test_the_sum_is_reloaded_without_store_forwarding(self):
        self.assertEqual(self.loads_stores_addresses("-fno-cse3-store-forwarding"), (3, 1, 0))


class BeyondThePaper(TestCase):
    def translate(self, source, *options):
        result = self.c2copt(*NO_NESTS, *options, self.write("k.c", source))
        self.assertEqual((result.status, result.stderr), (0, ""))
        return result.stdout

    def generated(self, source, *options):
        """The rewritten function, on one line and without `register`."""
        text = self.translate(source, *options).split("#else /* c2copt")[0]
        return " ".join(text.replace("register ", "").split())

    def inner_loop(self, source, *options):
        rtl = self.translate(source, "--emit=rtl", *options)
        return last_inner_loop(rtl.split("function @f")[1])


class AliasTest(BeyondThePaper):
    def assert_reloads(self, expected, parameters, read, between, *options, before=""):
        source = (f"{before}\nvoid g(void);\ndouble f(int n, {parameters})\n"
                  f"{{\n    int local[2];\n    double sum = 0;\n    local[0] = n;\n"
                  f"    for (int i = 0; i < n; i++) {{ sum += {read}; {between}; }}\n"
                  f"    return sum;\n}}\n")
        self.assertEqual(self.inner_loop(source, *options)["load"], expected, source)

    def test_roots(self):
        self.assert_reloads(1, "int *a, int *b", "*a", "b[i] = i")
        self.assert_reloads(0, "int *restrict a, int *b", "*a", "b[i] = i")
        self.assert_reloads(0, "int *a, int b[restrict]", "*a", "b[i] = i")
        self.assert_reloads(1, "int *restrict a, int *b", "*a", "b[i] = i", "-O1")
        self.assert_reloads(1, "int *ONLY a, int *b", "*a", "b[i] = i", "-DONLY=restrict")
        self.assert_reloads(0, "int *b", "local[0]", "b[i] = i; g()")

    def test_types(self):
        case = "int *a, float *b", "*a", "b[i] = i"
        self.assert_reloads(0, *case)
        for option in "-O1", "-fno-strict-aliasing", "-fno-type-aliasing":
            self.assert_reloads(1, *case, option)
        self.assert_reloads(0, "struct s *a, struct s *b", "a->x", "b[i].y = i",
                            before="struct s { int x, y; };")

    def test_types_that_are_one_in_another_build(self):
        self.assert_reloads(1, "int *a, REAL *b", "*a", "b[i] = i", "-DREAL=float")
        self.assert_reloads(1, "int *a, size_t *b", "*a", "b[i] = i", before="#include <stddef.h>")

    def test_calls(self):
        math, pure = "#include <math.h>", "int h(int x) { return x * x; }"
        self.assert_reloads(0, "double *a", "*a", "sum += sin(sum)", before=math)
        self.assert_reloads(1, "int *a", "*a", "sum += sin(sum)", before=math)
        self.assert_reloads(0, "int *a", "*a", "sum += h(i)", before=f"static {pure}")
        self.assert_reloads(1, "int *a", "*a", "sum += h(i)", before=pure)
        self.assert_reloads(1, "int *a", "*a", "sum += h(i)", before=(
            f"#ifndef COUNT\nstatic {pure}\n#else\nint c;\nstatic int h(int x) {{ return c++; }}\n"
            "#endif"))


class PromotionTest(BeyondThePaper):
    def loads_and_stores(self, body, *options):
        counts = self.inner_loop("void f(int n, int *s, const float *a)\n"
                                 f"{{\n    int i = 0;\n    {body}\n}}\n", *options)
        return counts["load"], counts["store"]

    def test_a_sum_is_stored_once(self):
        loop = "while (i < n) { if (a[i] > 0) *s += i; else *s -= 1; i++; }"
        self.assertEqual(self.loads_and_stores(loop), (1, 0))
        self.assertEqual(self.loads_and_stores(loop, "-fno-scalar-promotion"), (3, 2))

    def test_on_the_assembly_route(self):
        loop = "for (; i < n; i++) *s += a[i];"
        self.assertEqual(self.loads_and_stores(loop, "-S")[1], 0)
        self.assertGreater(self.loads_and_stores(loop, "-S", "-fno-scalar-promotion")[1], 0)

    def test_a_path_gains_no_store(self):
        loop = "for (; i < n; i++) if (a[i] > *s) *s = i;"
        self.assertEqual(self.loads_and_stores(loop), (1, 1))
        self.assertEqual(self.loads_and_stores(f"*s = 0; {loop}"), (1, 0))


class MotionTest(BeyondThePaper):
    def leaves_nest(self, kind):
        text = self.generated(f"void f(int n, int m, {kind} a, {kind} b, {kind} *x)\n{{\n"
                              "    for (int i = 0; i < n; i++)\n"
                              "        for (int j = 0; j < m; j++)\n"
                              "            x[j] += a * b;\n}\n")
        return text.index("a * b") < text.index("for (int i = 0;")

    def test_only_what_cannot_overflow_leaves_a_whole_nest(self):
        self.assertEqual([self.leaves_nest(kind) for kind in ("double", "unsigned", "int")],
                         [True, True, False])


class WalkTest(BeyondThePaper):
    def walked(self, loop, *options):
        return self.generated("double f(int n, int w, double *a, double m[][8])\n"
                              f"{{\n    double s = 0;\n    {loop}\n    return s;\n}}\n", *options)

    def test_unrolled_loop(self):
        loop = "for (int k = 0; k + 1 < n; k += 2) { s += a[k]; s += a[k + 1]; }"
        self.assertIn("s = s + a_ptr[0] + a_ptr[1]; k += 2; a_ptr += 2;", self.walked(loop))
        self.assertIn("s += a_ptr[0]; s += a_ptr[1];", self.walked(loop, "-fno-chain"))
        for option in "-fno-walk", "-O1", "--for=optimizing", "-fwrapv":
            self.assertNotIn("a_ptr +=", self.walked(loop, option))

    def test_a_long_step_is_taken_only_if_the_loop_goes_on(self):
        loop = "for (int k = 0; k < n; k++) s += a[k * w + 1];"
        self.assertIn("while (++k < n && (a_ptr += w, 1));", self.walked(loop, "--for=simple"))

    def test_no_pointer_leaves_its_row(self):
        text = self.walked("for (int k = 0; k < n; k++) s += m[k][w] * m[k][w + 1];",
                           "--for=simple")
        self.assertIn("do { double *m_k_ptr = &m[k][w]; s += m_k_ptr[0] * m_k_ptr[1]; }", text)

    def test_no_growth_for_size(self):
        loop = "for (int k = 0; k < n; k++) s += a[k * w] + a[k * w + 1];"
        text = self.walked(loop, "-Os", "--for=simple")
        self.assertEqual((text.count("< n"), text.count("* w")), (1, 1))

    def test_behaviour(self):
        programs = [SUITES["portability"].load("walks"), SUITES["programs"].load("aliasing"),
                    SUITES["traps"].load("strength_reduce_steps")]
        for way in "tcc", "sanitizers":
            self.assert_same_behaviour(programs, way, ("--for=simple", *NO_NESTS), rewritten=0.3)
