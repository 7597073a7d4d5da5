"""Which loop nests are rewritten, how, and that the result is right on both routes."""
import re
from typing import Sequence

from harness import FULL, WAYS, TestCase, translate
from suites import SUITES, nests

PRODUCT = "for (int k = 0; k < n; k++) c[i][j] += a[i][k] * b[k][j];"
SQUARE = "for (int i = 0; i < n; i++) for (int j = 0; j < n; j++)"

# The body of a kernel, and what the comment above it must say.
REWRITTEN = {
    "interchange": (f"{SQUARE} {PRODUCT}", "`j` made innermost, `k` tiled"),
    "distribution": (f"{SQUARE} {{ c[i][j] *= 2; {PRODUCT} }}", "`j` made innermost"),
    "triangle": ("for (int j = 0; j < n; j++) for (int i = j; i < n; i++) c[i][j] += a[i][j];",
                 "`j` made innermost"),
    "fusion": ("for (int i = 0; i < n; i++) x[i] = y[i] * 2;\n"
               "for (int j = 0; j < n; j++) z[j] = x[j] + y[j];", "fused"),
    "private_scalar": ("double s; for (int i = 0; i < n; i++) { s = 0;\n"
                       "for (int j = 0; j < n; j++) s += a[i][j] * y[j]; x[i] = s; }", "jammed"),
    "substitution": ("for (int i = 0; i < n; i++) { for (int j = 0; j < i; j++) "
                     "x[i] -= a[i][j] * x[j]; x[i] /= 3; }", "`i` unrolled and jammed"),
    "diagonal": (f"{SQUARE} for (int k = 0; k < i; k++) c[i][j] += a[i][k] * c[j][k];",
                 "`j` split"),
    "wavefront": ("for (int i = 1; i < n; i++) for (int j = 1; j < n; j++)\n"
                  "c[i][j] = (c[i - 1][j + 1] + c[i][j - 1]) / 3;", "skewed"),
    "downwards": ("for (int i = n - 1; i >= 0; i--) for (long j = n; j > 0; j -= 2) "
                  "x[i] += a[i][j];", "jammed"),
    "flat": ("for (size_t i = 0; i < 4; i++) for (size_t j = 0; j != (size_t)n; j++)\n"
             "x[i] += y[i * n + j] * z[j];", "jammed"),
    "row_pointer": ("for (int i = 0; i < 4; i++) { const double *row = &y[i * n];\n"
                    "for (int j = 0; j < n; j++) x[i] += row[j]; }", "jammed"),
    "other_rows": ("for (int i = 1; i < 3; i++) for (int j = 1; j < n - 1; j++) {\n"
                   "int at = i * n + j; x[at] = y[at - n] + y[at + n] + y[at + 1]; }", "unrolled"),
    "in_a_struct": ("struct sized s = {n, x}, *p = &s; for (short i = 0; i < p->n; i++)\n"
                    "for (short j = 0; j < p->n; j++) p->at[i] += a[i][j];", "jammed"),
    "recurrence": ("for (int i = 1; i < n; i++) { x[i] = x[i - 1] * 0.5 + y[i]; z[i] = 1; }",
                   "kept in variables"),
    "tiny": ("for (int i = 0; i < n; i++) for (int k = 0; k < 3; k++) x[i] += a[k][i];",
             "`k` written out"),
    "saturation": ("for (int i = 0; i < n; i++) { double s = 0; for (int j = 0; j < n; j++)\n"
                   "s += a[i][j]; x[i] = s > UINT8_MAX ? UINT8_MAX : s; }", "jammed"),
    "pure_call": ("for (int i = 0; i < n; i++) for (int j = 0; j < n; j++) "
                  "x[i] += fabs(a[i][j]);", "jammed"),
}

# What must be left in its order, and a word of the remark that says why.
REFUSED = {
    "dependence": ("for (int j = 0; j < n; j++) for (int i = 1; i < n; i++)\n"
                   "c[i][j] = c[i - 1][j + 1] + c[n - i][n - j];", ""),
    "one_sum": (f"double s = 0; {SQUARE} s += a[j][i]; x[0] = s;", ""),
    "counter_read_later": ("int i, j = 0; for (i = 0; i < n; i++) for (j = 0; j < n; j++) "
                           "x[i] += a[j][i]; z[0] = j;", "may be read after"),
    "scalar_read_later": (f"double t = 0; {SQUARE} {{ t = a[j][i]; c[j][i] = t; }} z[0] = t;", ""),
    "exit": (f"{SQUARE} {{ if (a[j][i] > 5) break; x[i] += a[j][i]; }}", "jump"),
    "call": (f"{SQUARE} x[i] += a[j][i] * next();", "calls `next`"),
    "volatile": (f"volatile double *v = x; {SQUARE} v[i] += a[j][i];", "volatile"),
    "unbounded": (f"{SQUARE} x[i] += y[(i * j) % 7];", "`restrict`"),
    "changing_bound": ("int bound[1] = {n}; for (int i = 0; i < bound[0]; i++)\n"
                       "for (int j = 0; j < n; j++) { x[i] += a[j][i]; bound[0] = n - 1; }",
                       "may change a bound"),
}

PROGRAM = """\
#include <math.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
enum { SIDE = 80 };
struct sized { int n; double *at; };
static double pool[8 * SIDE][SIDE];
double next(void) { static int calls; return calls++ %% 3; }
%s
// c2copt off
static void try(void (*kernel)(int, double (*)[SIDE], double (*)[SIDE], double (*)[SIDE],
                               double *, double *, double *))
{
    static const int sizes[] = {0, 1, 3, 8, 13, 70};
    for (int run = 0; run < 12; run++) {
        int apart = run %% 2 ? SIDE : 1;
        double sum = 0;
        for (int i = 0; i < 8 * SIDE * SIDE; i++)
            pool[i / SIDE][i %% SIDE] = (i * 7 %% 11) / 128.0;
        kernel(sizes[run / 2], pool, pool + apart, pool + 2 * apart, pool[3 * apart],
               pool[4 * apart] + 1, pool[5 * apart]);
        for (int i = 0; i < 8 * SIDE * SIDE; i++)
            sum += pool[i / SIDE][i %% SIDE] * (i %% 13);
        printf("%%a\\n", sum == sum ? sum : 0);
    }
}
int main(void) { %s return 0; }
"""


def source_of(cases: dict[str, tuple[str, str]]) -> str:
    kernels = [f"void {name}_(int n, double a[][SIDE], double b[][SIDE], double c[][SIDE], "
               f"double *x, double *y, double *z)\n{{\n{body}\n}}"
               for name, (body, _) in cases.items()]
    return PROGRAM % ("\n".join(kernels), " ".join(f"try({name}_);" for name in cases))


class Nests(TestCase):
    def comments(self, cases: dict[str, tuple[str, str]], *options: str) -> dict[str, str]:
        regions = self.translate(source_of(cases), *options).text.split("c2copt: generated")[1:]
        found = dict.fromkeys(cases, "")
        for region in regions:
            found[re.findall(r"(\w+?)_?\(", region)[0]] = " ".join(
                re.findall(r"Rewritten: (.*)", region))
        return found

    def assert_none_says(self, words: str, options: Sequence[str]) -> None:
        for name, comment in self.comments(REWRITTEN, *options).items():
            self.assertNotRegex(comment, words, f"{name} with {options}")

    def test_each_transformation(self) -> None:
        comments = self.comments(REWRITTEN)
        for name, (_, expected) in REWRITTEN.items():
            with self.subTest(name):
                self.assertIn(expected, comments[name])

    def test_refusals(self) -> None:
        comments = self.comments(REFUSED)
        remarks = self.c2copt("--explain", "input.c").stderr
        for name, (_, why) in REFUSED.items():
            with self.subTest(name):
                self.assertNotRegex(comments[name], "innermost|jammed|tiled")
                self.assertRegex(remarks, "the loop is not .*" + re.escape(why))

    def test_switches(self) -> None:
        self.assert_none_says("innermost|jammed|tiled|fused", ["-fno-loop-nests"])
        self.assert_none_says("innermost|tiled|unrolled by|written out",
                              ["-fno-interchange", "-fno-tile", "-fno-unroll-by-factor"])
        self.assert_none_says("jammed|fused|kept", ["-fno-jam", "-fno-fuse", "-fno-nest-registers"])
        for option in "-O1", "-Os":
            self.assert_none_says(".", [option])
        self.assertNotIn("(size_t)a", self.translate(source_of(REWRITTEN), "-fno-versioning").text)

    def test_restrict_only_where_the_dialect_has_it(self) -> None:
        source = """void add(int n, const double (*a)[50], double *x) {
                        %s i = 0; i < n; i++) x[i] += a[1][i]; }"""
        for head, has_it in ("for (int", True), ("int i; for (", False):
            text = self.translate(source % head, "--for=optimizing").text
            self.assertIn("Rewritten", text)
            self.assertEqual("double *restrict x0 = x;" in text, has_it)
            self.assertEqual("const double (*restrict a0)[" in text, has_it)

    def test_behaviour(self) -> None:
        program = self.program(source_of(REWRITTEN | REFUSED))
        for way, options in [("sanitizers", []), ("tcc", ["--for=simple"]), ("x86_64", []),
                             ("tcc", ["-fno-loop-nests"]), ("clang-O2", ["--for=optimizing"])]:
            with self.subTest(way=way, options=options):
                self.assert_same_behaviour([program], way, options, rewritten=0.5)

    def test_the_guard_reads_no_more_than_the_loops(self) -> None:
        source = """
            struct sized { int n; double *at; };
            void add(int rows, const struct sized *row, double *x) {
                for (int i = 0; i < rows; i++)
                    for (int j = 0; j < row->n; j++)
                        x[i] += row->at[j];
            }
            int main(void) { add(0, 0, 0); return 0; }"""
        self.assertIn("jammed", self.translate(source).text)
        self.assert_same_behaviour([self.program(source)], "gcc-O0")

    def test_generated_nests_are_reordered(self) -> None:
        programs = list(SUITES["nests"].sample(4, start=10, full=500))
        reordered = sum(int(function["nests_reordered"]) > 0 for program in programs
                        for function in translate(program, []).functions)
        self.assertGreater(reordered, 0.2 * nests.NESTS * len(programs))

    def test_generated_nests_in_other_builds(self) -> None:
        programs = list(SUITES["nests"].sample(2, start=20, full=100))
        ways = [WAYS["gcc-O2"].with_flags("-DREAL=float"), WAYS["x86_64"]]
        for way in ways + [WAYS[name] for name in ("gcc-arm", "clang-O2", "aarch64")] * FULL:
            self.assert_same_behaviour(programs, way, rewritten=0.3)
