"""Options, exit statuses, --stats and the ways to look inside."""
import json
import re

from samples import KERNEL, MARKER, PROGRAM, PROGRAM_OUTPUT, CommandTest


class CommandLineTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("k.c", PROGRAM)

    def test_output_goes_to_standard_output_or_a_file(self):
        text = self.succeed("k.c")
        self.assertIn(MARKER, text)
        self.assertEqual(self.succeed("k.c", "-o", "out.c"), "")
        self.assertEqual(self.read("out.c"), text)
        self.assertEqual(self.succeed("-o-", "-", stdin=PROGRAM.encode()), text)
        self.assertEqual(self.output_of("out.c"), PROGRAM_OUTPUT)

    def test_help_fits_a_screen(self):
        lines = self.succeed("--help").splitlines()
        self.assertLessEqual(len(lines), 24)
        self.assertLessEqual(max(map(len, lines)), 80)
        self.assertRegex(self.succeed("--version"), r"^c2copt \d+\.\d+\.\d+\n.*clang")

    def test_wrong_usage(self):
        for pattern, *arguments in [
                ("no input file",),
                ("more than one input", "k.c", "k.c"),
                ("-o needs a value", "k.c", "-o"),
                ("-I needs a value", "k.c", "-I"),
                ("did you mean '--stats=s.json'", "--stast=s.json", "k.c"),
                ("did you mean '--rewrite-all'", "-rewrite-all", "k.c"),
                ("did you mean '-fno-cse3'", "-fno-cse", "k.c"),
                ("did you mean '-fwrapv'", "-fwarpv", "k.c"),
                ("unknown option '--frobnicate'; see", "--frobnicate", "k.c"),
                ("any, simple or optimizing, not 'gcc'", "--for=gcc", "k.c"),
                ("--dump= takes", "--dump=nothing", "k.c"),
                ("--emit= takes", "--emit=elf", "k.c"),
                ("-O takes", "-Ox", "k.c"),
                ("--time-limit= takes", "--time-limit=-1", "k.c"),
                ("only c", "-x", "c++", "k.c"),
                ("-ftrapv changes the meaning", "-ftrapv", "k.c"),
                ("-frounding-math changes the meaning", "-frounding-math", "k.c"),
                ("not object files", "-c", "k.c"),
                ("no backend for vax", "-S", "--target=vax", "k.c"),
                ("cannot honour -m32", "-S", "-m32", "k.c"),
                ("would destroy the input", "-S", "k.c", "-o", "./k.c"),
                ("would destroy the input", "--stats=k.c", "k.c")]:
            with self.subTest(arguments):
                self.assert_fails(2, "^c2copt: error: .*" + re.escape(pattern), *arguments)
        self.assertEqual((self.names(), self.read("k.c")), (["k.c"], PROGRAM))

    def test_options_that_only_libclang_can_judge(self):
        for option in "--target=nonsense", "-std=c77", "-std=c++17":
            self.assert_fails(2, "error: ", option, "k.c")

    def test_bad_input_writes_nothing(self):
        self.write("bad.c", "int f(void)\n{\n    return x;\n}\n")
        self.write("out.c", "old")
        self.assert_fails(1, r"^bad\.c:3:12: error: ", "bad.c", "-o", "out.c", "--stats=s.json")
        self.assertEqual((self.names(), self.read("out.c")), (["bad.c", "k.c", "out.c"], "old"))

    def test_harmless_flags_change_nothing(self):
        flags = ("-Wall -Wextra -Werror -Wno-unused -w -g -ggdb3 -pedantic -pedantic-errors -O3 "
                 "-pthread -pipe -fPIC -fno-omit-frame-pointer -march=native -mtune=generic -m64 "
                 "-fstack-protector-strong -fsanitize=address -ffp-contract=off -flto=auto -lm -L. "
                 "--param x=1 -Wl,-z,now -fno-trapv -fopenmp -x c -fno-tree-vectorize")
        self.assertEqual(self.succeed(*flags.split(), "k.c"), self.succeed("k.c"))

    def test_flags_reach_the_parser(self):
        self.write("dir/a.h", "#define A 1\n")
        self.write("pre.h", "#define PRE 1\n")
        for test, *flags in [
                ("defined X && X == 2", "-D", "X=2"), ("!defined X", "-DX", "-UX"),
                ("defined X", "-Wp,-DX"), ("PRE", "-include", "pre.h"),
                ("__has_include(<a.h>)", "-Idir"), ("__has_include(<a.h>)", "-isystem", "dir"),
                ("__STDC_VERSION__ == 199901L", "-std=c99"), ("defined _REENTRANT", "-pthread"),
                ("defined __CHAR_UNSIGNED__", "-funsigned-char"),
                ("__SIZEOF_POINTER__ == 4", "--target=x86_64-linux-gnu", "-m32"),
                ("__SIZEOF_INT__ == 2", "--target=msp430"),
                ("defined __aarch64__", "--target=aarch64")]:
            with self.subTest(flags):
                self.write("t.c", f"#if !({test})\n#error\n#endif\n")
                self.succeed(*flags, "t.c")

    def test_levels_and_switches(self):
        self.assertEqual(self.succeed("-O0", "k.c"), PROGRAM)
        self.assertIn(MARKER, self.succeed("-O0", "--rewrite-all", "k.c"))
        self.assertIn(MARKER, self.succeed("-O1", "-fno-loop-nests", "--for=simple", "k.c"))
        without = self.succeed("-O1", "-fno-cse3", "k.c")
        self.assertNotEqual(without, self.succeed("-O1", "k.c"))
        self.assertEqual(without, self.succeed("-fno-cse3", "-O1", "k.c"))

    def test_stats(self):
        self.write("h.h", "static inline int in_header(void) { return 1; }\n")
        self.write("s.c", '#include "h.h"\n' + KERNEL + "int plain(void) { return 0; }\n"
                   "// c2copt off\n" + KERNEL.replace("scale", "excluded"))
        self.succeed("s.c", "--stats", "s.json")
        stats = json.loads(self.read("s.json"))
        self.assertEqual([(f["name"], f["status"], f["line"]) for f in stats["functions"]],
                         [("scale", "optimized", 2), ("plain", "unchanged", 9),
                          ("excluded", "skipped", 11)])
        self.assertTrue(all(function["reason"] for function in stats["functions"]))
        self.assertGreater(stats["checks"]["passed"], 0)
        self.assertEqual((stats["version"], stats["checks"]["rejected"]), (1, 0))

    def test_looking_inside(self):
        for route in [], ["-S"]:
            with self.subTest(route):
                self.assertRegex(self.succeed(*route, "--emit=rtl", "k.c"), r"(?s)^rtl 1.*scale")
                result = self.c2copt(*route, "--dump=cse3", "--time-passes", "k.c")
                self.assertEqual(result.stdout, self.succeed(*route, "k.c"))
                self.assertIn("scale after cse3\nrtl 1", result.stderr)
                self.assertNotIn("after dce", result.stderr)
                for step in "parse", "cse3", "total":
                    self.assertRegex(result.stderr, rf"(?m)^{step} +[\d.]+ ms")

    def test_assembly(self):
        self.succeed("-S", "k.c", "-o", "k.s", "--stats=s.json")
        self.assertEqual(self.output_of("k.s"), PROGRAM_OUTPUT)
        self.assertEqual(len(json.loads(self.read("s.json"))["functions"]), 2)
        self.assertNotIn(".loc", self.read("k.s"))
        self.assertIn(".loc", self.succeed("-S", "-g", "k.c"))
        self.assertIn("b[2][3] = 5;", self.succeed("-S", "-fverbose-asm", "k.c"))

    def test_depfile(self):
        self.write("a b$.h", "#include <stddef.h>\n")
        self.write("d.c", '#include "a b$.h"\n')
        self.succeed("d.c", "-o", "out.c", "-MMD", "-MP")
        self.assertRegex(self.read("out.d"),
                         r"^out\.c: d\.c \\\n (\./)?a\\ b\$\$\.h\n(\./)?a\\ b\$\$\.h:\n$")
        self.succeed("d.c", "-MD", "-MF", "rule", "-MT", "all")
        self.assertRegex(self.read("rule"), r"(?s)^all: d\.c .*stddef\.h")
