"""Small programs that the tests of the command line and of files share."""
from harness import TestCase, run

# Every level but -O0 gains on this: the row addresses and the product leave the inner loop.
KERNEL = """\
void scale(int n, double a[][8], double b[][8], double x, double y)
{
    int i, j;
    for (i = 0; i < n; i++)
        for (j = 0; j < n; j++)
            a[i][j] += b[i][j] * (x * y) + b[i][j];
}
"""

MAIN = """\
int printf(const char *, ...);
int main(void)
{
    static double a[8][8], b[8][8];
    b[2][3] = 5;
    scale(8, a, b, 2, 3);
    printf("%g\\n", a[2][3]);
    return 0;
}
"""

PROGRAM = KERNEL + "\n" + MAIN
PROGRAM_OUTPUT = "35\n"
MARKER = "/* c2copt: generated"


class CommandTest(TestCase):
    def succeed(self, *arguments, stdin=b""):
        """Runs c2copt, which must be silent on standard error, and returns its output."""
        result = self.c2copt(*arguments, stdin=stdin)
        self.assertEqual((result.status, result.stderr), (0, ""))
        return result.stdout

    def assert_fails(self, status, pattern, *arguments):
        result = self.c2copt(*arguments)
        self.assertEqual((result.status, result.stdout), (status, ""), result.stderr)
        self.assertRegex(result.stderr, pattern)
        return result.stderr

    def shell(self, command, status=0, **environment):
        result = run(["bash", "-c", command], self.directory, env=environment)
        self.assertEqual(result.status, status, result.stdout + result.stderr)
        return result

    def read(self, name):
        return (self.directory / name).read_bytes().decode(errors="surrogateescape")

    def names(self):
        return sorted(path.name for path in self.directory.iterdir())

    def output_of(self, name, *flags):
        """Builds a file with gcc and returns what it prints."""
        build = run(["gcc", *flags, name, "-o", "program", "-lm"], self.directory)
        self.assertEqual(build.status, 0, build.stderr)
        result = run(["./program"], self.directory)
        self.assertEqual(result.status, 0, result.stderr)
        return result.stdout
