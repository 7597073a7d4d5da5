"""What the assembly says beside its instructions: lines, unwinding, linkage, and refusals."""
import re

from harness import run
from samples import CommandTest

STEPPED = """\
int total;

int twice(int x)
{
    total += x;
    return 2 * x;
}

int main(int argc, char **argv)
{
    int n = argc;
    n = twice(n);
    if (n > 100)
        n = 0;
    total += n;
    return total - 3;
}
"""

UNWOUND = """\
void abort(void);
volatile int sink;
__attribute__((noinline)) int leaf(int n) { if (n) abort(); return sink; }
__attribute__((noinline)) int with_array(int n)
{
    volatile char room[n + 40];
    room[0] = 1;
    return leaf(room[0]) + room[0];
}
__attribute__((noinline)) int with_saves(int a, int b)
{
    if (a == 7)
        return leaf(0) + b;
    return with_array(a) * a + b;
}
int main(int argc, char **argv) { return with_saves(argc, 2) + 1; }
"""

LIBRARY = """\
int counter = 1;
_Thread_local int own = 20;
static int table[] = {300, 400};
int *const pointer = &table[1];
__attribute__((visibility("hidden"))) int secret(void) { return table[counter - 2]; }
__attribute__((weak)) int replaced(void) { return -1; }
int absent(void) __attribute__((weak));
int sum(void) { return counter + own + *pointer + secret() + replaced() + (absent != 0); }
int other_name(void) __attribute__((alias("sum")));
__attribute__((section(".text.apart"))) int apart(void) { return 5; }
__attribute__((constructor(200))) static void second(void) { own *= 2; }
__attribute__((constructor(150))) static void first(void) { own += 1; }
"""

LIBRARY_USER = """\
int printf(const char *, ...), other_name(void), apart(void);
extern int counter;
int replaced(void) { return 5000; }
int main(void) { counter++; printf("%d %d\\n", other_name(), apart()); }
"""


class Assembly(CommandTest):
    def assemble(self, source, *options, name="input.c"):
        self.write(name, source)
        self.succeed("-S", "--target=x86_64", *options, name, "-o", "output.s")
        return self.read("output.s")

    def debug(self, source, level, *commands):
        self.assemble(source, "-g", level)
        self.shell("gcc output.s -o program")
        script = [word for command in commands for word in ("-ex", command)]
        return run(["gdb", "-q", "-nx", "-batch", *script, "program"], self.directory).stdout

    def test_gdb_steps_by_source_line(self):
        shown = self.debug(STEPPED, "-O0", "break input.c:12", "run", "step", *["next"] * 5)
        lines = [int(number) for number in re.findall(r"^(\d+)\t", shown, re.M)]
        self.assertEqual([line for line in lines if line != 7][:6], [12, 3, 5, 6, 13, 15], shown)

    def test_gdb_unwinds_every_kind_of_frame(self):
        shown = self.debug(UNWOUND, "-O2", "run", "backtrace")
        frames = re.findall(r"(\w+) \(\) at input.c:(\d+)", shown)
        self.assertEqual(frames, [("leaf", "3"), ("with_array", "8"), ("with_saves", "14"),
                                  ("main", "16")], shown)

    def test_shared_library(self):
        self.assemble(LIBRARY)
        self.write("user.c", LIBRARY_USER)
        self.shell("gcc -shared -Wl,--fatal-warnings,-z,text output.s -o libours.so")
        self.assertEqual(self.output_of("user.c", "-Wl,--no-as-needed", "./libours.so"), "5744 5\n")
        self.assertNotIn("secret", self.shell("nm -D libours.so").stdout)
        self.assertRegex(self.shell("readelf -lW libours.so").stdout, r"GNU_STACK.* RW +0x")

    def test_executables_reach_their_own_data_directly(self):
        source = "int counter; int next(void) { return ++counter; }"
        self.assertIn("counter@GOTPCREL", self.assemble(source))
        self.assertNotIn("GOTPCREL", self.assemble(source, "-fPIE"))

    def test_unused_statics_are_left_out(self):
        text = self.assemble("static int data[9] = {1}; static int idle(void) { return data[0]; }\n"
                             "__attribute__((used)) static int kept = 1;")
        self.assertEqual(re.findall(r"^(\w+):", text, re.M), ["kept"])

    def test_source_stays_text(self):
        source = ('int puts(const char *); '
                  'static volatile int café __asm__("a name; with-signs") = 1;\n'
                  'int main(void) { /* \f.error "no" */\n'
                  '    return puts("\\"\\n.error \\\\") < café; }\n')
        text = self.assemble(source, "-g", "-fverbose-asm", name='a "b"\n.error.c')
        self.assertIn('return puts("\\"\\n.error', text)
        self.assertEqual(self.output_of("output.s"), '"\n.error \\\n')

    def test_refusals_have_a_position(self):
        for source, message in [
            ('int f(int x)\n{\n    __asm__("inc %0" : "+r"(x));\n    return x;\n}', "3:5"),
            ("typedef int V __attribute__((vector_size(16)));\nV f(V x)\n{\n    return x + x;\n}",
             r"\d:\d+"),
            ("void g(char *);\nvoid f(void)\n{\n    char a[1L << 32];\n    g(a);\n}", r"2:\d+"),
        ]:
            with self.subTest(source=source):
                self.write("input.c", source)
                self.assert_fails(1, rf"^input.c:{message}: error: ", "-S", "--target=x86_64",
                                  "input.c", "-o", "output.s")
                self.assertEqual(self.names(), ["input.c"])

    def test_output_is_the_same_each_time(self):
        self.assertEqual(self.assemble(UNWOUND + LIBRARY), self.assemble(UNWOUND + LIBRARY))
