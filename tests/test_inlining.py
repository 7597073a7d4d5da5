"""Inlining on the C route: what is inlined, under which condition, and what that leaves."""
import re
import textwrap

from harness import C2COPT, TestCase, run, translate
from suites import SUITES

PROGRAM = SUITES["portability"].load("inlining")
SQUARE = """
    static int square(int x) { return x * x; }
    int sum(int n, const int *v)
    {
        int i, s = 0;
        for (i = 0; i < n; i++)
            s += square(v[i] - 1) / 3;
        return s;
    }
    """


def region(text, name):
    """The first line of a function's region, and its new definition."""
    regions = re.findall(r"(#if[^\n]*) /\* c2copt: generated[^\n]*\n(.*?)#else /\* c2copt",
                         text, re.DOTALL)
    return next(parts for parts in regions if re.search(rf"^\w[^;\n]* {name}\(", parts[1], re.M))


class Inlining(TestCase):
    def generated(self, source, name, *options):
        return region(self.translate(textwrap.dedent(source), *options).text, name)[1]

    def test_the_copy_is_nested_and_the_callee_is_still_named(self):
        text = self.generated(SQUARE, "sum", "-fno-unroll-by-factor")
        self.assertNotIn("square(", text)
        self.assertIn("(void)square;", text)
        self.assertIn("/* inlined: square */", text)
        self.assertIn("s += x * x / 3;", text)

    def test_a_large_file_spends_its_budget_on_loops_and_dense_callers(self):
        filler = "v[0] += v[1];\n" * 300
        sparse = "".join(f"int sparse{i}(int *v)\n{{\n{filler}return square(*v);\n}}\n"
                         for i in range(12))
        source = (textwrap.dedent(SQUARE) + sparse + "int dense(int x) { return square(x); }\n" +
                  f"void loop(int *v)\n{{\n{filler * 2}while (v[2]--) *v = square(*v);\n}}\n")
        inlined = {function["name"] for function in self.translate(source).functions
                   if "inlined" in function["reason"]}
        self.assertLessEqual({"sum", "sparse0", "dense", "loop"}, inlined)
        self.assertNotIn("sparse11", inlined)

    def test_a_constant_local_whose_address_is_taken(self):
        source = """int g, k;
                    static int f(void) { int *const p = &g; int *const *q = &p; return **q + k; }
                    int main(void) { return f(); }"""
        self.assertIn("inlined: f", self.translate(source).text)

    def test_it_can_be_turned_off(self):
        for option in "-fno-inline", "-Os", "-O1", "--for=optimizing":
            text = self.generated(SQUARE, "sum", option, "--rewrite-all")
            self.assertIn("square(", text, option)

    def test_other_builds_fall_back(self):
        text = translate(PROGRAM, ()).text
        for name, test in (("conditions", "CHECKED"), ("own_conditional", "ROUNDED"),
                           ("other_definition", "SATURATING")):
            self.assertIn(f"!defined({test})", region(text, f"kernel_{name}")[0])

    def test_what_depends_on_its_place_stays_a_call(self):
        definition = region(translate(PROGRAM, ()).text, "kernel_not_inlined")[1]
        for name in "biased", "shifted", "all_ones", "scaled", "line", "ticket", "asserted":
            self.assertIn(f"{name}(", definition)

    def test_assert_moves_where_it_is_off(self):
        first_line, definition = region(translate(PROGRAM, ("-DNDEBUG",)).text,
                                        "kernel_not_inlined")
        self.assertIn("defined(NDEBUG)", first_line)
        self.assertNotIn("asserted(", definition)

    def test_no_goto_is_made(self):
        text = translate(PROGRAM, ()).text
        self.assertNotIn("note(", region(text, "kernel_names")[1])
        self.assertNotIn("goto", text)

    def test_calls_whose_order_is_open_stay(self):
        source = """
            static int last;
            static int next(void) { return last += 3; }
            static int minus(int a, int b) { return a - b; }
            int take(void) { return minus(next(), next()) + minus(1, last); }
            """
        text = self.generated(source, "take", "--rewrite-all")
        self.assertIn("minus(next(), next()) + minus(1, last)", text)

    def test_attributes_and_linkage_are_heeded(self):
        for words in "", "static __attribute__((noinline))", "static __attribute__((cold))":
            text = self.generated(SQUARE.replace("static", words), "sum")
            self.assertIn("square(", text, words)

    def test_an_edit_of_the_callee_makes_the_caller_stale(self):
        path = self.write("sum.c", textwrap.dedent(SQUARE))
        self.assertEqual(self.c2copt("-i", path).status, 0)
        once = path.read_text()
        self.assertEqual((self.c2copt(path).stdout, self.c2copt("--check", path).status), (once, 0))
        path.write_text(once.replace("return x * x;", "return x * x + 1;"))
        result = self.c2copt("--check", path)
        self.assertEqual(result.status, 1)
        self.assertIn("sum", result.stderr.replace("sum.c", ""))

    def test_the_steps_are_in_the_certificate(self):
        path = self.write("sum.c", textwrap.dedent(SQUARE))
        certificate = self.directory / "steps"
        self.assertEqual(self.c2copt(f"--certificate={certificate}", path).status, 0)
        self.assertIn("closed_equivalence", certificate.read_text())
        self.assertEqual(run([C2COPT.with_name("c2copt-replay"), certificate]).status, 0)
