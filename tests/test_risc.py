"""AArch64 and RISC-V: limits of the encodings, corners of the ABIs, and what is selected."""
import re
from dataclasses import replace

from harness import WAYS, TestCase, run

TARGETS = ["aarch64", "riscv64"]

# Offsets on both sides of what each kind of access can hold, in the frame and from a pointer.
FAR_DATA = """\
int printf(const char *, ...);
static char big[17000000];
#define AT(base, type, n) (*(volatile type *)((base) + (n)))
#define TOUCH(base, n) AT(base, char, n + 17) = 1, AT(base, short, n + 18) = 2, \\
    AT(base, float, n + 8) = 3, AT(base, long, n) = n, sum = sum * 3 + AT(base, char, n + 17) \\
    + AT(base, short, n + 18) + (int)AT(base, float, n + 8) + AT(base, long, n)
#define NEAR(base) TOUCH(base, 240), TOUCH(base, 2032), TOUCH(base, 4080), TOUCH(base, 32752)
#define FRAME(name, size, more) __attribute__((noinline)) unsigned long name(int n, long sum) \\
    { _Alignas(8) char room[size]; more; TOUCH(room, 0), TOUCH(room, size - 24); \\
      return ninth(1, 2, 3, 4, 5, 6, 7, 8, sum) + n + room[17]; }
__attribute__((noinline)) long ninth(long a, long b, long c, long d, long e, long f, long g,
                                     long h, long i) { return a + h + i; }
FRAME(small, 448, ) FRAME(medium, 2040, ) FRAME(large, 70000, NEAR(room))
FRAME(huge, 5000008, NEAR(room)) FRAME(varying, 70000, char more[n]; TOUCH(more, 8); NEAR(room))
__attribute__((noinline)) unsigned long around(char *middle, unsigned long sum)
{
    NEAR(middle), TOUCH(middle, -264), TOUCH(middle, -2056), TOUCH(middle, 16800000);
    NEAR(big), TOUCH(big, 16800000);
    return sum;
}
int main(void)
{
    printf("%lu %lu %lu %lu ", small(1, 2), medium(3, 4), large(5, 6), huge(7, 8));
    printf("%lu %lu\\n", varying(99, 9), around(big + 4096, 10));
}
"""

# One kind of branch each, forwards and back over `filler`.
FAR_BRANCHES = """\
int printf(const char *, ...);
volatile int sink;
__attribute__((noinline)) int cross(int n)
{
    int turns = 0;
    do {
        if (n & 2) goto skip;
        if (sink == 0) goto skip;
        if (n < 5) goto skip;
        __asm__("%s");
        turns += 100;
    skip:
        sink = ++turns;
    } while (--n);
    return turns;
}
int main(void) { printf("%%d\\n", cross(13)); }
"""

# Each is passed after an int, and again after the registers have run out.
CORNERS = [
    "struct { _Alignas(16) long a; long b; }",
    "struct { long a, b; } __attribute__((aligned(16)))",
    "struct { __int128 a; } __attribute__((packed))",
    "struct { float a; int : 0; float b; }",
    "struct { float a; long b : 20; }",
    "struct { struct {} e; double a; struct {} f; char b; }",
    "struct { double a; char z[0]; }",
    "struct { float a, b; char z[0]; }",
    "struct { float a, b; struct {} z[2]; }",
    "struct { double a; char *b; }",
    "struct { char a; double b; } __attribute__((packed))",
    "struct { double a, b; } __attribute__((aligned(32)))",
    "struct { float a; _Alignas(8) float b; }",
    "union { float a; float c[3]; }",
    "struct { long double a, b, c, d; }",
    "struct { float a, b, c, d, e; }",
]

LIBRARY = """\
int counter = 1;
_Thread_local int own[] = {10, 20};
extern _Thread_local int theirs;
static int table[] = {300, 400};
__attribute__((weak)) int replaced(void) { return -1; }
int absent(void) __attribute__((weak));
int sum(void) { return counter + own[1] + theirs + table[counter - 1]++ + (absent != 0); }
int last(void) { return replaced(); }
"""

LIBRARY_USER = """\
int printf(const char *, ...), sum(void), last(void);
extern int counter;
_Thread_local int theirs = 5000;
int replaced(void) { return 7; }
int main(void) { counter++; printf("%d %d\\n", sum(), last()); }
"""

# pthread_exit unwinds our frames. The cleanup in gcc's frame then reads its saved registers.
UNWOUND = """\
void pthread_exit(void *);
volatile int sink;
#define KEEP(call) double x = sink, y = sink; long a = sink, b = sink, c = sink; \\
    return (call) * x / y + a * b + c
#define FUNCTION __attribute__((noinline)) int
FUNCTION leaves(int n) { if (n) pthread_exit(0); return sink; }
FUNCTION late(int n) { if (n == 7) return 0; KEEP(leaves(n)); }
FUNCTION varying(int n) { volatile char room[n]; room[0] = 1; KEEP(late(room[0])); }
FUNCTION large(int n) { volatile char room[70000]; room[n] = 1; KEEP(varying(room[n])); }
FUNCTION variadic(int n, ...) { KEEP(large(n)); }
"""

UNWINDER = """\
#include <pthread.h>
#include <stdio.h>
int variadic(int n, ...);
volatile long seed = 3;
struct kept { long a, b; double x; };
static inline void show(struct kept *kept) { printf("%ld %ld %g\\n", kept->a, kept->b, kept->x); }
int main(void)
{
    __attribute__((cleanup(show))) struct kept kept = {seed, seed * 2, seed / 2.0};
    variadic(1);
    kept.a = 0;
}
"""

# The parameters, the body, and the instructions that should stand before the return.
SELECTED = {"aarch64": [
    ("long *p, int i", "return p[i];", "ldr"),
    ("long *p", "return p[0] ^ p[1];", "ldp eor"),
    ("long a, long b, long c", "return c - a * b;", "msub"),
    ("int a, int b", "return (long)a * b;", "smaddl"),
    ("long a, long b", "return a & ~(b << 3);", "bic"),
    ("unsigned a, unsigned b", "return a + b;", "add"),
    ("unsigned long a", "return a >> 5 & 1023;", "ubfx"),
    ("long a, long b", "return a & ~0x3f0 | (b & 63) << 4;", "bfi"),
    ("long a", "return a & 0x00ff00ff00ff00ff;", "and"),
    ("int a", "return a < -5;", "cmn cset"),
    ("double a, double b", "return a * b + a;", "fmul fadd fcvtzs"),
], "riscv64": [
    ("int a, int b", "return a + b;", "addw"),
    ("long a, long b", "return (int)(a - b);", "subw"),
    ("short a", "return a + 1;", "addiw"),
    ("unsigned *p", "return p[1];", "lwu"),
    ("unsigned a", "return a >> 1;", "srliw"),
    ("unsigned a", "return (long)a << 3;", "slli srli"),
    ("int a", "return a <= 9;", "slti"),
    ("double a, double b", "return a * b + a;", "fmul.d fadd.d fcvt.l.d"),
]}


def corner_side(here: str, there: str) -> str:
    lines = ["int printf(const char *, ...);"]
    calls = []
    for index, record in enumerate(CORNERS):
        name = f"T{index}"
        crowd = ", ".join(["long"] * 7 + ["double"] * 8)
        numbers = ", ".join(["0"] * 15)
        last = "b" if re.search(r"\bb\b", record) else "a"
        lines += [
            f"typedef {record} {name};",
            f"{name} {there}{index}(int, {name}, {crowd}, {name}, int);",
            f"{name} {here}{index}(int first, {name} x, {crowd}, {name} y, int end)",
            f'{{ printf("%d %ld %ld %d ", first, (long)x.a, (long)y.{last}, end); return x; }}']
        calls.append(f"{{ {name} x = {{.a = 5}}; x.{last} = (__typeof__(x.{last} + 0))9;"
                     f' printf("%ld\\n", (long){there}{index}(1, x, {numbers}, x, 2).{last}); }}')
    return "\n".join([*lines, f"void {here}(void) {{", *calls, "}", ""])


class Risc(TestCase):
    def assemble(self, target, source):
        text = self.translate(source, *WAYS[target].options).text
        self.write("ours.s", text)
        return text

    def link(self, target, *arguments):
        result = run([f"{target}-linux-gnu-gcc", *arguments], self.directory)
        self.assertEqual(result.status, 0, result.stderr)

    def output(self, target):
        result = run([*WAYS[target].runner, "-L", f"/usr/{target}-linux-gnu", "program"],
                     self.directory)
        self.assertEqual(result.status, 0, result.stderr)
        return result.stdout

    def test_far_data(self):
        for target in TARGETS:
            self.assert_same_behaviour([self.program(FAR_DATA, "-fno-strict-aliasing")], target)

    def test_far_branches(self):
        for target, filler, count, mended in [
            ("aarch64", "nop", 9_000, r"tbn?z .*x\d+\n"),
            ("aarch64", "nop", 270_000, r"cbn?z .*x\d+\n"),
            ("riscv64", "lui t0, 999", 2_000, r"\tb.*\d\n"),
            ("riscv64", "lui t0, 999", 270_000, r"\tjump "),
        ]:
            with self.subTest(target=target, count=count):
                self.assertRegex(self.assemble(target, FAR_BRANCHES % (f"{filler};" * count)),
                                 mended)
                self.link(target, "-static", "ours.s", "-o", "program")
                self.assertEqual(self.output(target), "413\n")

    def test_corners_of_the_calling_conventions(self):
        theirs = self.write("theirs.c", corner_side("theirs", "ours")
                            + "void ours(void); int main(void) { ours(); theirs(); }")
        program = replace(self.program(corner_side("ours", "theirs")),
                          compiler_flags=("-w", "-Wno-psabi", str(theirs)))
        for target in TARGETS:
            self.assert_same_behaviour([program], target)

    def test_shared_library(self):
        self.write("user.c", LIBRARY_USER)
        for target in TARGETS:
            with self.subTest(target=target):
                self.assemble(target, LIBRARY)
                self.link(target, "-shared", "-Wl,--fatal-warnings,-z,text", "ours.s",
                          "-o", "libours.so")
                self.link(target, "user.c", "-L.", "-lours", "-Wl,-rpath,.", "-o", "program")
                self.assertEqual(self.output(target), "5422 7\n")

    def test_unwinding_restores_registers(self):
        self.write("user.c", UNWINDER)
        for target in TARGETS:
            with self.subTest(target=target):
                self.assemble(target, UNWOUND)
                self.link(target, "-O2", "-fexceptions", "user.c", "ours.s", "-o", "program")
                self.assertEqual(self.output(target), "3 6 1.5\n")

    def test_selection(self):
        for target, cases in SELECTED.items():
            text = self.assemble(target, "".join(
                f"long f{index}({parameters}) {{ {body} }}\n"
                for index, (parameters, body, _) in enumerate(cases)))
            bodies = re.findall(r"^f\d+:\n(.*?)\tret\n", text, re.M | re.S)
            self.assertEqual([" ".join(re.findall(r"^\t(\w\S*)", body, re.M)) for body in bodies],
                             [expected for _, _, expected in cases])
