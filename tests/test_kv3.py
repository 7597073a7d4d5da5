"""The KV3 backend, in the simulator. With KVX_AS, Kalray's assembler must accept each file too."""
import re
import unittest

from harness import FULL, ROOT, WAYS, TestCase, run
from suites import SUITES
from test_kv3sim import KV3SIM, KVX_AS, bundles, double

WAY = WAYS["kv3"]
SERIAL = ("-fno-bundle", "-fno-hardware-loops")
# These expect a long double that is wider than a double.
NOT_PORTABLE = ("programs/builtin_edges", "programs/static_data")

SUM_OF_PRODUCTS = """\
void multiply(int n, double *sum, const double *a, const double *b)
{
    for (int i = 0; i < n; i++)
        sum[i] += a[i] * b[i];
}
"""
MULTIPLYING = """\
void multiply(int n, double *sum, const double *a, const double *b);
static double sum[200], a[200], b[200];
int main(void) { a[199] = b[199] = 3; multiply(200, sum, a, b); return sum[199] != 9; }
"""

GUARDED_LOAD = """\
__attribute__((noinline)) long first(const long *p, long key, long other)
{
    if (key * other != 2)
        other += p[0];
    return other;
}
int main(int argc, char **argv) { return first(0, argc, 2); }
"""

# Both sides of each call are compiled by c2copt elsewhere, so here one is written by hand.
CONVENTION = """\
struct three { long a, b, c; };
struct five { long a[5]; };
long split(long, long, long, long, long, long, long, long, long, double, struct three, struct five);
struct five large(signed char);
long call_back(void);

short narrow(signed char c) { return c; }
long variadic(int first, ...)
{
    __builtin_va_list list;
    __builtin_va_start(list, first);
    for (int i = 0; i < 10; i++)
        __builtin_va_arg(list, long);
    struct three t = __builtin_va_arg(list, struct three);
    return 100 * t.a + 10 * t.b + t.c;
}

int main(void)
{
    if (split(0, 0, 0, 0, 0, 0, 0, 0, 0, 1.5, (struct three){1, 2, 3},
              (struct five){{0, 0, 0, 0, 4}}) != 0x4321)
        return 1;
    if (large(7).a[4] != 7)
        return 2;
    return call_back() != 0xff80 + 123;
}
"""
BY_HAND = ".globl split, large, call_back\n" + bundles(f"""
    split: ld $r1 = 0[$sp] | sbfd $r0 = $r9, {double(1.5)}; ld $r2 = 8[$sp]; ld $r2 = 32[$r2];
    addx16d $r2 = $r2, $r1; addx16d $r2 = $r2, $r11; addx16d $r2 = $r2, $r10;
    addd $r0 = $r0, $r2 | ret;
    large: sxbd $r0 = $r0; sd 32[$r15] = $r0 | ret;
    call_back: addd $sp = $sp, -32 | get $r16 = $ra; sd 24[$sp] = $r16 | make $r0 = 0x1280;
    call narrow; sd 16[$sp] = $r0 | make $r11 = 1 | make $r2 = 2 | make $r3 = 3;
    sq 0[$sp] = $r2r3 | call variadic; ld $r1 = 16[$sp]; ld $r16 = 24[$sp] | addd $r0 = $r0, $r1;
    set $ra = $r16 | addd $sp = $sp, 32; ret""")


class Programs(TestCase):
    def assert_suite(self, name, count, full, *options, start=0, **bounds):
        programs = SUITES[name].programs(*((full, 0) if FULL else (count, start)), WAY)
        self.assert_same_behaviour(programs, WAY, options, **bounds)

    def test_traps(self):
        self.assert_suite("traps", 6, None)

    def test_language(self):
        programs = [program for program in SUITES["programs"].programs()
                    if program.name not in NOT_PORTABLE]
        self.assert_same_behaviour(programs, WAY)
        self.assert_same_behaviour(programs if FULL else programs[:4], WAY, ["-O0"])

    def test_kernels(self):
        self.assert_suite("kernels", 5, None)

    def test_selection_and_frames(self):
        self.assert_suite("backend", 5, None)
        self.assert_suite("operations", 2, 100)

    def test_torture(self):
        self.assert_suite("torture", 30, None, refused=0.05 if FULL else 0.15, skipped=0.3)

    def test_csmith(self):
        self.assert_suite("csmith", 5, 600, skipped=0.2 if FULL else 0.5)

    def test_loops(self):
        self.assert_suite("loops", 3, 300)

    def test_dismissible_loads(self):
        self.assert_suite("loops", 2, 100, "-fdismissible-loads", start=3)
        self.assert_suite("traps", 3, None, "-fdismissible-loads", start=6)

    @unittest.skipUnless(KVX_AS, "KVX_AS does not name Kalray's assembler")
    def test_kalrays_assembler_takes_lines_and_comments(self):
        self.assertTrue(WAY.validator)
        self.assert_suite("traps", 2, None, "-g", "-fverbose-asm", start=9)


class Code(TestCase):
    def assembly(self, source, *options):
        return self.translate(source, *WAY.options, *options).text

    def simulate(self, *texts):
        files = [self.write(f"{index}.s", text) for index, text in enumerate(texts)]
        for file in files if KVX_AS else ():
            self.assertEqual(run([*WAY.validator, file], self.directory).stderr, "")
        return run([KV3SIM, "--cycles", *files])

    def test_selection(self):
        for body, expected in [
                ("long f(long *p, long i) { return p[i]; }", r"ld\.xs \$r0 = \$r1\[\$r0\]"),
                ("int f(int a, int b, int c) { return a + b * c; }", r"maddw \$r0 = "),
                ("long f(long a, long b) { return a - 5 * b * b; }", "msbfd"),
                ("int *f(int *p, int i) { return p + i; }", "addx4wd"),
                ("long f(long c, long a, long b) { return c ? a : b; }", r"cmoved\.d"),
                ("int f(int a, int b) { return a / b; }", " __divsi3"),
                ("unsigned long f(unsigned long a, long b) { return a % b; }", " __umoddi3"),
                ("double f(double a, double b) { return a / b; }", " __divdf3"),
                ("long f(long a) { return a / 10; }", "muldt")]:
            with self.subTest(body):
                self.assertRegex(self.assembly(body), expected)

    def test_results_are_extended_once(self):
        self.assertNotIn("zxwd", self.assembly("int f(int a, int b) { return a - b; }"))
        self.assertIn("zxwd", self.assembly("int f(const int *p) { return *p; }"))

    def test_calling_convention(self):
        for level in "-O0", "-O2":
            with self.subTest(level):
                result = self.simulate(self.assembly(CONVENTION, level), BY_HAND)
                self.assertEqual(result.status, 0, result.stderr)

    def test_each_switch_saves_simulated_cycles(self):
        driver = self.assembly(MULTIPLYING)
        cycles = []
        for options in SERIAL, ("-fno-bundle",), ("-fno-unroll-loops",), ():
            text = self.assembly(SUM_OF_PRODUCTS, *options)
            result = self.simulate(text, driver)
            self.assertEqual(result.status, 0, result.stderr)
            cycles.append(int(re.search(r"(\d+) cycles in function multiply", result.stderr)[1]))
            self.assertEqual("loopdo" in text, options != SERIAL)
            self.assertEqual(bool(re.search(r"^\t\w.*\n\t\w", text, re.M)),
                             "-fno-bundle" not in options)
        self.assertEqual(cycles, sorted(cycles, reverse=True))
        self.assertLess(cycles[-1], 0.6 * cycles[0])

    def test_loop_with_a_call_counts_in_software(self):
        self.assertNotIn("loopdo", self.assembly(
            "void g(int); void f(int n) { for (int i = 0; i < n; i++) g(i); }"))

    def test_loops_with_other_exits_count_in_hardware(self):
        text = self.assembly((ROOT / "tests/programs/counted_loops.c").read_text())
        for name in "i32_lt1", "u32_ge2", "i64_ne6", "u64_le1":
            self.assertIn("loopdo", re.search(rf"^{name}:.*?\.size", text, re.M | re.S)[0])

    def test_loads_are_dismissible_only_on_request(self):
        self.assertNotIn(".s ", self.assembly(GUARDED_LOAD))
        text = self.assembly(GUARDED_LOAD, "-fdismissible-loads")
        self.assertIn("ld.s ", text)
        self.assertEqual(self.simulate(text).status, 2)
        self.assertNotIn(".s ", self.assembly(
            GUARDED_LOAD.replace("const", "volatile"), "-fdismissible-loads"))

    def test_far_branch(self):
        filler = "sink = 0x123456789abcdef * n + 0x7654321012345678;" * 12000
        source = f"volatile long sink; int main(int n) {{ if (n > 1) {{ {filler} }} return 5; }}"
        result = self.simulate(self.assembly(source, "-O0"))
        self.assertEqual(result.status, 5, result.stderr)

    def test_data_model_and_macros(self):
        self.assembly('_Static_assert((char)-1 < 0 && sizeof(long double) == 8, "");\n'
                      '_Static_assert(__kvx__ == 3 && __kv3_1__ && __LP64__, "");\n'
                      "#if defined __riscv || defined __riscv_xlen || defined __linux__\n"
                      "#error\n#endif\n")

    def test_simulator_has_what_the_headers_declare(self):
        headers = ROOT / "targets/kv3/include"
        paths = sorted(headers.rglob("*.h"))
        names = [name for path in paths
                 for name in re.findall(r"^\w[\w ]* \**(\w+)\([^#\n]*;", path.read_text(), re.M)]
        stems = re.findall(r"(\w+)##S", (headers / "math.h").read_text())
        names += [stem + suffix for stem in stems for suffix in ("", "f", "l")]
        self.assertGreater(len(names), 250)
        result = self.simulate(self.assembly(
            "".join(f"#include <{path.relative_to(headers)}>\n" for path in paths)
            + f"void *all[] = {{{', '.join(names)}}};\nint main(void) {{ return errno; }}\n"))
        self.assertEqual(result.status, 0, result.stderr)

    def test_sysroot_replaces_our_headers(self):
        self.write("root/include/stdio.h", "#define ANSWER 4242\n")
        sysroot = f"--sysroot={self.directory / 'root'}"
        self.assertIn("4242", self.assembly("#include <stdio.h>\nint f(void) { return ANSWER; }",
                                            sysroot))
        result = self.c2copt(*WAY.options, sysroot, self.write("a.c", "#include <string.h>\n"))
        self.assertEqual(result.status, 1)

    def test_our_headers_are_no_dependencies(self):
        self.write("a.c", "#include <stdio.h>\n")
        self.assertEqual(self.c2copt(*WAY.options, "a.c", "-o", "a.s", "-MD").status, 0)
        self.assertNotIn("stdio.h", (self.directory / "a.d").read_text())
