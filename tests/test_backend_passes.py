"""Each pass of the assembly route, on C where it applies and C where it must not."""
import re

from samples import CommandTest

CALLER = "int f(int x) { return g(x) + g(x + 1); }"
BODY = "int g(int x) { return 3 * x; }"
WALK = "void f(double (*a)[50], int n) { for (int i = 0; i < n; i++) a[i][3] = 1; }"
RECORDS = """
struct S { int a; float b; }; struct T { int a; }; union U { int i; float r[2]; };
"""


class BackendPasses(CommandTest):
    def rtl(self, source, *options):
        """The function f as selection gets it."""
        self.write("input.c", source)
        result = self.c2copt("-S", "-O1", "--target=x86_64", "--dump=dce", *options, "input.c")
        self.assertEqual(result.status, 0, result.stderr)
        self.assertNotIn("warning", result.stderr)
        return re.findall(r"^function @f legal .*?^}", result.stderr, re.M | re.S)[-1]

    def count(self, operation, source, *options):
        return len(re.findall(rf"^ +(?:\S+ = )?{operation}\b", self.rtl(source, *options), re.M))

    def loop(self, source, *options):
        """The operations of the last block that stores."""
        blocks = re.split(r"^block ", self.rtl(source, *options), flags=re.M)
        body = [block for block in blocks if "store" in block][-1]
        return re.findall(r"^ +(?:\S+ = )?(\w+)", body, re.M)

    def assert_removes(self, name, operation, source, *options):
        self.assertEqual(self.count(operation, source, *options), 0)
        self.assertGreater(self.count(operation, source, *options, f"-fno-{name}"), 0)

    def test_inlining(self):
        self.assert_removes("inline", "call", f"static {BODY} {CALLER}")
        self.assert_removes("inline", "call", f"{BODY} {CALLER}", "-fPIE")
        self.assert_removes("inline", "call", f"inline {BODY} {CALLER}")

    def test_calls_that_stay(self):
        for callee, *options in [
                (BODY,),
                (f"__attribute__((weak)) {BODY}", "-fPIE"),
                (f"__attribute__((noinline)) static {BODY}",),
                ("static int g(int x, ...) { return x; }",),
                ("static int h(long x) { return x; }\n#define g ((int (*)(int))h)\n",),
                ("static int g(int x) { return *(volatile char *)__builtin_alloca(x); }",),
                ("static int g(int x) { return !__builtin_return_address(0); }",),
                ("static int g(int x) { volatile char big[9000]; return big[x]; }",)]:
            with self.subTest(callee):
                self.assertEqual(self.count("call", f"{callee} {CALLER}", *options), 2)

    def test_large_functions_are_inlined_only_for_a_reason(self):
        body = "int g(int x) {" + "x = x * x + (x >> 3);" * 60 + "return x; }"
        self.assertEqual(self.count("call", f"static {body} {CALLER}"), 2)
        self.assertEqual(self.count("call", f"static {body} int f(int x) {{ return g(x); }}"), 0)
        always = "__attribute__((always_inline)) inline"
        self.assertEqual(self.count("call", f"static {always} {body} {CALLER}"), 0)

    def test_folding(self):
        table = "const int t[] = {4, 5}; int f(int x) { int i = 1; return t[i] == 5 ? x : x / 7; }"
        self.assert_removes("fold", "load", table)
        self.assertEqual(self.count("load", "__attribute__((weak)) " + table), 1)
        self.assertEqual(self.count("add", "double f(double x) { return x + 0.0 + 1 + 2; }"), 3)

    def test_threading(self):
        source = ("void a(void), b(void);"
                  "void f(int x) { int y = 0; if (x) a(), y = 1; else y = 2; if (y == 1) b(); }")
        self.assertEqual(self.count("branch", source), 1)
        self.assertEqual(self.count("branch", source, "-fno-tidy"), 2)

    def test_locals_go_to_registers(self):
        source = RECORDS + """
            static struct S step(struct S s, int *n) { s.a += ++*n; s.b *= 2; return s; }
            float f(int n) { struct S s = {0}; while (n < 9) s = step(s, &n); return s.a * s.b; }"""
        self.assert_removes("promote", "store", source)
        self.assert_removes("split", "store", source)
        self.assertEqual(self.count("store", "int f(void) { volatile int x = 1; return x; }"), 1)

    def test_division(self):
        self.assert_removes("divide", "(div|mod)", "int f(long x, int y) { return x / 7 + y % 9; }")
        self.assert_removes("divide", "div", "double f(double x) { return x / 8; }")
        self.assertEqual(self.count("div", "double f(double x) { return x / 10; }"), 1)

    def test_if_conversion(self):
        self.assert_removes("if-convert", "branch",
                            "int f(int x) { x = x < 0 ? 0 : x > 9 ? 9 : x; return x; }")
        for value in ("*p", "7 / x"):
            source = f"int f(int x, int *p) {{ return x ? {value} : 0; }}"
            self.assertEqual(self.count("branch", source), 1)

    def test_hoisting(self):
        source = ("void f(int *p, int a, int b, int n) {"
                  "for (; n; n--) for (int j = 0; j < n; j++) if (p[j]) p[j] = a %s b; }")

        def entry(operator, *options):
            return self.rtl(source % operator, "-fno-unroll", *options).split("block 1")[0]

        self.assertIn("mul", entry("*"))
        self.assertNotIn("mul", entry("*", "-fno-hoist"))
        self.assertNotIn("div", entry("/"))

    def test_counters_and_addresses(self):
        self.assertEqual(self.loop(WALK), ["store", "ptr_add", "ne", "branch"])
        self.assertIn("add", self.loop(WALK, "-fno-exit-tests"))
        self.assertIn("mul", self.loop(WALK, "-fno-reduce"))
        self.assertIn("convert", self.loop(WALK, "-fno-widen"))
        self.assertIn("convert", self.loop(WALK, "-fwrapv"))

    def test_a_guard_spares_the_clamp_of_the_count(self):
        body = "void f(double (*a)[50], long i, long n) { %s }"
        self.assertEqual(self.count("and", body % "for (; i < n; i++) a[i][3] = 1;"), 0)
        for guard in "", "if (i > n)":
            loop = f"{guard} do a[i][3] = 1; while (++i < n);"
            self.assertEqual(self.count("and", body % loop), 1)

    def test_rows_share_a_base(self):
        source = ("void f(double (*a)[50], long k, long n) {"
                  "for (long j = 0; j < n; j++) a[k][j] = a[k + 1][j] + a[k + 2][j + 1]; }")
        for target in "x86_64", "aarch64", "riscv64", "kv3":
            code = self.rtl(source, f"--target={target}", "-fno-unroll")
            bases = re.findall(r"(?:load|store) (%\w+)", code)
            self.assertEqual((len(bases), len(set(bases))), (3, 1), target)

    def test_loads_leave_outer_loops(self):
        source = ("void f(double *a, const long *n, long m) { for (long i = 0; i < m; i++) {"
                  "a[i] = 1.0 / *n; for (long j = 0; j < i; j++) a[j] += a[i]; } }")
        blocks = re.split(r"^block ", self.rtl(source, "-O2", "-fno-versioning"), flags=re.M)
        self.assertEqual(["store" in block for block in blocks if "div" in block], [False])

    def test_types_tell_accesses_apart(self):
        def loads(read, written, *options):
            return self.count("load", RECORDS + f"""
                int f(int *i, unsigned *u, float *r, char *c, struct S *s, struct T *t, union U *v)
                {{ int x = {read}; {written} = 1; return x + {read}; }}""", *options)

        for read, written in [("*i", "*r"), ("s->a", "*r"), ("s->a", "t->a"), ("*i", "r[x + 1L]")]:
            self.assertEqual(loads(read, written), 1, written)
            self.assertEqual(loads(read, written, "-fno-strict-aliasing"), 2, written)
        for read, written in [("*i", "*u"), ("*i", "*c"), ("*i", "s->a"), ("*i", "v->r[0]"),
                              ("v->i", "*r"), ("*i", "*(float *)i")]:
            self.assertEqual(loads(read, written), 2, written)

    def test_flags_in_the_source_count(self):
        reload = "int f(int *i, float *r) { *i = 1; *r = 0; return *i; }"
        self.assertEqual(self.count("load", reload), 0)
        for request in '__attribute__((optimize("-f%s")))', '#pragma GCC optimize "%s"\n':
            self.assertEqual(self.count("load", request % "no-strict-aliasing" + reload), 1)
            self.assertIn("convert", self.loop(request % "wrapv" + WALK))
            self.assertNotIn("convert", self.loop(request % "no-wrapv" + WALK))
