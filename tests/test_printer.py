"""What the generated C looks like: its loops, expressions, names, macros and comments."""
import json
import os
import re
import textwrap

from harness import C2COPT, TESTS, TestCase, run


class PrinterTest(TestCase):
    def generated(self, source, *options):
        """The new definition of the last function, which must have been rewritten."""
        translation = self.translate(textwrap.dedent(source), *options)
        self.assertEqual(translation.functions[-1]["status"], "optimized", translation.functions)
        return re.findall(r"c2copt: generated.*?\n(.*?)#else", translation.text, re.DOTALL)[-1]

    def assert_prints_itself(self, function, prelude=""):
        function = textwrap.dedent(function).lstrip("\n")
        self.assertEqual(self.generated(prelude + function, "--rewrite-all", "--for=optimizing"),
                         function)


SYRK = """
    void syrk(int n, double alpha, double A[][9], double C[][9])
    {
        for (int i = 0; i < n; i++)
            for (int j = 0; j < n; j++)
                for (int k = 0; k < n; k++)
                    C[i][j] += alpha * A[i][k] * A[j][k];
    }
    """


class Loops(PrinterTest):
    def test_rows_and_the_sum_leave_the_loop_whose_body_is_printed_once(self):
        text = self.generated(SYRK, "-fno-versioning")
        self.assertIn("register double *A_i = A[i];", text)
        self.assertIn("register double sum_C_ij = C_i[j];", text)
        self.assertEqual(text.count("alpha *"), 1)
        self.assertRegex(text, r"do \{\s+C_i\[j\] = sum_C_ij \+= alpha \* A_i\[k\] \* A_j\[k\];"
                               r"\s+\} while \(\+\+k < n\);")

    def test_the_unrolled_iteration_leads_into_a_for(self):
        text = self.generated(SYRK, "-O1")
        self.assertEqual(text.count("alpha *"), 2)
        self.assertIn("for (k++; k < n; k++)", text)

    def test_a_loop_that_gains_nothing_keeps_its_form(self):
        text = self.generated("""
            void clear(int n, int *a)
            {
                for (int i = 0; i < n; i++)
                    a[i] = i;
            }""", "-O1")
        self.assertIn("for (register int i = 0; i < n; i++)\n        a[i] = i;\n}", text)

    def test_break_and_continue_need_no_goto_when_unrolled(self):
        source = """
            int find(int n, const int *a, int x, int y)
            {
                int sum = 0;
                for (int i = 0; i < n; i++) {
                    sum += x * y;
                    %s
                    sum++;
                }
                return sum;
            }"""
        for jump in "break", "continue":
            text = self.generated(source % f"if (a[i] < 0) {jump};", "-O1")
            self.assertEqual((text.count("sum +="), text.count("goto")), (2, 0))
        text = self.generated(source % "if (a[i] < 0) { if (x) break; sum--; }", "-O1")
        self.assertEqual((text.count("sum +="), text.count("goto")), (1, 0))

    def test_sibling_loops_keep_the_name_of_their_counter(self):
        text = self.generated("""
            void two(int n, int s, int *a)
            {
                for (int i = 0; i < n; i++)
                    a[i] = s * s;
                for (int i = 0; i < n; i++)
                    a[i] += s * n;
            }""")
        self.assertEqual((text.count("while (++i < n)"), text.count("i_2")), (2, 0))

    def test_a_function_with_nothing_to_gain_is_left(self):
        source = "int add(int a, int b) { return a + b; }\n"
        translation = self.translate(source)
        self.assertEqual((translation.text, translation.functions[0]["status"]),
                         (source, "unchanged"))


class RoundTrip(PrinterTest):
    def test_statements(self):
        self.assert_prints_itself("""
            int walk(int n, const int *v)
            {
                int i, sum;

                sum = 0; /* so far */
                /* Each kind of statement. */
                for (i = 0; i < n; i++) {
                    switch (v[i]) {
                    case 1:
                        sum++;
                        /* fall through */
                    case 2:
                        continue;
                    default:
                        goto done;
                    }
                }
                do {
                    sum -= 2;
                } while (sum > 9);
                if (sum == 1)
                    sum = 5;
                else if (sum == 2)
                    sum = 6;
                else
                    return -1;
            done:
                return sum;
            }
            """)

    def test_expressions(self):
        self.assert_prints_itself("""
            int mix(struct node *p, char *to, const char *from, int a, int b)
            {
                int c;
                while ((c = next()) != -1 && !(a < b || p->next == 0))
                    *to++ = from[--b] ? (char)c : - -a;
                p->next->cells[a & 3] <<= (a + b) % 5;
                (void)next();
                return next() - next() * (a > b && c) + sizeof(long);
            }
            """, "struct node { struct node *next; int cells[4]; };\nint next(void);\n")

    def test_vectors(self):
        self.assert_prints_itself("""
            int halve(V *v, int x)
            {
                V two = (V){2, 2, x++, 2} + *v;
                *v = *v / (two - 1);
                return (*v)[x & 3];
            }
            """, "typedef int V __attribute__((vector_size(16)));\n")

    def test_register_stays(self):
        self.assert_prints_itself(
            "int f(int a)\n{\n    register int b = a + 1;\n    return b;\n}\n")

    def test_tabs(self):
        self.assert_prints_itself("int f(int a)\n{\n\tif (a)\n\t\treturn 1;\n\treturn 2;\n}\n")


class Macros(PrinterTest):
    def test_a_macro_takes_the_temporaries_as_its_arguments(self):
        text = self.generated("""
            #define LEAST(a, b) ((a) < (b) ? (a) : (b))
            void relax(int n, int k, int *d)
            {
                for (int j = 0; j < n; j++)
                    d[j] = LEAST(d[j], d[k] + 1);
            }""")
        self.assertIn("d[j] = LEAST(d_j, d_k_plus_1);", text)

    def test_types_and_constants_keep_their_spelling(self):
        text = self.generated("""
            #ifndef REAL
            #define REAL double
            #endif
            enum { WIDTH = 8 };
            void scale(int n, REAL a[][WIDTH], int row)
            {
                for (int j = 0; j < n; j++)
                    a[row][j] *= (REAL)0x10 / WIDTH;
            }""")
        self.assertIn("register REAL *a_row = a[row];", text)
        self.assertIn("a_row[j] *= (REAL)0x10 / WIDTH;", text)

    def test_a_goto_in_a_varying_macro_stays_text(self):
        text = self.generated("""
            #ifndef LAX
            #define CHECK(c) do { if (!(c)) goto fail; } while (0)
            #endif
            int sum(int n, const int *v)
            {
                int total = 0;
                for (int i = 0; i < n; i++) {
                    total = i;
                    CHECK(v[i]);
                }
                total = -1;
            fail:
                return total;
            }""")
        self.assertRegex(text, r"total = i;\s+CHECK\(v\[i\]\);")

    def test_parentheses_that_hold_off_a_macro_stay(self):
        text = self.generated("""
            #define get(x) 0
            struct reader { int (*get)(int); };
            int one(struct reader *r) { return (r->get)(1); }""", "--rewrite-all")
        self.assertIn("(r->get)(1)", text)


class Dialect(PrinterTest):
    def test_c89_gets_no_declaration_after_a_statement(self):
        text = self.generated("""
            void fill(int n, int *a, int x)
            {
                int i;
                a[0] = 1;
                a[1] = a[x * n + 1] + a[x * n + 1];
                for (i = 0; i < n; i++)
                    a[i] = x * x;
            }""")
        result = self.compile(text, "-std=c89", "-pedantic-errors")
        self.assertEqual((result.status, result.stderr), (0, ""))

    def test_c89_gets_no_declaration_after_a_macro_that_is_empty_here(self):
        prelude = "#ifndef LOG\n#define LOG(x)\n#endif\n"
        text = self.generated(prelude + """
            int square(int *a, int x, int n)
            {
                LOG(1);
                return a[x * n + 1] * a[x * n + 1];
            }""")
        result = self.compile(prelude + text, "-std=c89", "-pedantic-errors")
        self.assertEqual((result.status, result.stderr), (0, ""))

    def test_a_struct_gets_no_temporary(self):
        prelude = "struct s { const int a; }; int g, f(struct s, int);\n"
        text = self.generated(prelude + "int h(struct s *p, int x) { return f(*p, (g = x, g)); }",
                              "--rewrite-all")
        self.assertIn("return f(*p, (g = x, g));", text)

    def test_variables_whose_reads_are_gone_raise_no_warning(self):
        text = self.generated("""
            int first(int a, int b)
            {
                int pair[2], unused = b, spare, *to_spare = &spare;
                pair[a & 1] = a * a;
                unused = 2;
                to_spare = &a;
                return pair[a & 1] + unused + *to_spare;
            }""")
        result = self.compile(text, "-Wall", "-Wextra")
        self.assertEqual((result.status, result.stderr), (0, ""))

    def compile(self, text, *flags):
        return run(["gcc", "-fsyntax-only", *flags, self.write("output.c", text)])


class Rereading(TestCase):
    AWKWARD = (TESTS / "printer/awkward.c").read_text()

    def test_nothing_harmless_is_rejected(self):
        for options in ([], ["--for=simple"], ["-O0"], ["-O1", "-fno-dce", "-fno-unroll-rollback"]):
            with self.subTest(options=options):
                translation = self.translate(self.AWKWARD, "--rewrite-all", *options)
                self.assertEqual({function["status"] for function in translation.functions},
                                 {"optimized"})

    def test_each_function_counts_as_a_check_unless_that_is_turned_off(self):
        def account(*options):
            result = run([C2COPT, "--rewrite-all", *options, "--stats=/dev/stdout",
                          "-o", os.devnull, TESTS / "printer/awkward.c"])
            return json.loads(result.stdout)

        checked, unchecked = account(), account("-fno-check-printer")
        self.assertEqual(checked["checks"]["passed"] - unchecked["checks"]["passed"],
                         len(checked["functions"]))

    def test_long_code_after_a_wide_join_is_not_too_much(self):
        cases = "".join(f"case {i}: s += g({i}); break;\n" for i in range(1000))
        source = ("int g(int);\nint f(int s)\n{\nswitch (s) {\n" + cases + "}\n" +
                  "s += g(s);\n" * 2000 + "return s;\n}\n")
        self.assertEqual(self.translate(source, "--rewrite-all").rewritten, ["f"])
