"""What a file looks like after c2copt: regions, the text around them, and line numbers."""
import itertools
import json
import random
import re

from harness import seeds
from samples import KERNEL, MAIN, MARKER, PROGRAM, PROGRAM_OUTPUT, CommandTest

ADDITIONS = re.compile(r"(?ms)^#if[^\n]*c2copt: generated.*?^#else /\* c2copt: original[^\n]*\n"
                       r"|^#(endif|line \d+) /\* c2copt: [^\n]*\n")


def kernel(name):
    return KERNEL.replace("scale", name)


class RegionTest(CommandTest):
    def optimize(self, source, *options):
        """Also checks that a second run changes nothing and that -O0 gives the source back."""
        self.write("in.c", source)
        self.succeed(*options, "in.c", "-o", "out.c", "--stats=s.json")
        text = self.read("out.c")
        self.assertEqual(self.succeed(*options, "out.c"), text)
        self.assertEqual(self.succeed("-O0", *(o for o in options if o[1] == "D"), "out.c"), source)
        return text

    def statuses(self):
        return {f["name"]: f["status"] for f in json.loads(self.read("s.json"))["functions"]}

    def assert_same_in_builds(self, *macros):
        for count in range(len(macros) + 2):
            for chosen in itertools.combinations([*macros, "C2COPT_OFF"], count):
                flags = [f"-D{name}" for name in chosen]
                self.assertEqual(self.output_of("out.c", *flags), self.output_of("in.c", *flags),
                                 flags)

    def test_original_is_kept_and_selected(self):
        source = "/* head */\n\n" + PROGRAM + "/* tail */\n"
        text = self.optimize(source)
        self.assertIn(KERNEL, text)
        self.assertEqual(ADDITIONS.sub("", text), source)
        self.assertNotIn("#line", text)
        self.assertEqual(self.shell("gcc -E -P -DC2COPT_OFF out.c").stdout,
                         self.shell("gcc -E -P in.c").stdout)
        self.assertEqual(self.output_of("out.c", "-std=c89", "-pedantic-errors", "-Wall", "-Wextra",
                                        "-Wundef", "-Werror"), PROGRAM_OUTPUT)

    def test_shared_lines(self):
        one_line = " ".join(KERNEL.split())
        text = self.optimize(f"int g; {one_line}{one_line.replace('scale', 'twin')} int h;\n"
                             + MAIN.rstrip(), "--rewrite-all")
        self.assertEqual(text.count(MARKER), 3)
        self.assert_same_in_builds()

    def test_edited_original_is_renewed(self):
        self.write("out.c", self.optimize(PROGRAM).replace(KERNEL, KERNEL.replace("+=", "-=")))
        self.succeed("out.c", "-o", "out.c")
        self.assertEqual(self.output_of("out.c"), "-35\n")

    def test_edited_generated_code_is_reported(self):
        text = self.optimize("\n" + PROGRAM)
        self.write("out.c", text.replace("{", "{ n--;", 1))
        self.assert_fails(1, r"^out\.c:2:1: error: .*edited.*--force", "out.c")
        self.assertEqual(self.succeed("--force", "out.c"), text)

    def test_broken_region_is_never_guessed_at(self):
        self.write("out.c", self.optimize(PROGRAM).replace("/* c2copt: original, edit here */", ""))
        self.assert_fails(1, r"^out\.c:1:1: error: .*lost", "--force", "out.c")

    def test_formatted_region_is_still_ours(self):
        self.optimize(PROGRAM.replace("    int i, j;", "    int i, j; /* " + "word " * 30 + "*/")
                      .replace('"%g', '"' + "long " * 20 + "%g"), "--rewrite-all")
        for style in "GNU", "{ColumnLimit: 30, IndentPPDirectives: AfterHash}":
            self.shell(f"clang-format-19 --style='{style}' out.c > formatted.c")
            self.assertEqual(self.succeed("--rewrite-all", "formatted.c").count("c2copt: gen"), 2)

    def test_messages_give_lines_of_the_file_as_it_is(self):
        text = self.optimize(PROGRAM)
        self.succeed("out.c", "--stats=s.json")
        line = json.loads(self.read("s.json"))["functions"][0]["line"]
        self.assertEqual(line, text[:text.index(KERNEL)].count("\n") + 1)
        self.write("out.c", text + "int x = y;\n")
        self.assert_fails(1, rf"^out\.c:{text.count(chr(10)) + 1}:9: error", "out.c")

    def test_lookalikes_are_not_regions(self):
        source = ('const char *s = "\\\n#endif /* c2copt: end */";\n'
                  "// #else /* c2copt: original, edit here */\n" + PROGRAM)
        self.assertEqual(self.optimize(source).count(MARKER), 1)

    def test_functions_from_macros(self):
        self.optimize("#define TWO int one(void) { return 1; } int two(void) { return 2; }\nTWO\n"
                      "#define HEAD int three(void) { return 3; } int four(void)\n"
                      "HEAD { return 4; }\n"
                      "#define WITH_DATA int six = 6; int five(void)\nWITH_DATA { return 5; }\n"
                      "#define WRAP(f) f\nWRAP(int seven(void) { return 7; })\n"
                      "#ifdef X\nint eight(int a)\n#else\nint eight(long a)\n#endif\n"
                      "{ return sizeof a; }\n"
                      'int printf(const char *, ...);\nint main(void) { printf("%d", one() + two()'
                      " + three() + four() + five() + six + seven() + eight(0)); return 0; }\n",
                      "--rewrite-all")
        for name in "one", "two", "seven", "main":
            self.assertEqual(self.statuses()[name], "optimized")
        self.assert_same_in_builds("X")

    def test_kernels_from_a_template(self):
        self.optimize("#ifdef X\n#define T long\n#else\n#define T int\n#endif\n"
                      "#define KERNELS(S) struct S { T k; }; int id_##S(int a) { return a; } \\\n"
                      "  T sum_##S(int n, T a) { T s = 0; while (n--) s += a * a; return s; } \\\n"
                      "  struct S last_##S\n"
                      "KERNELS(a);\nKERNELS(b) = {3};\nint printf(const char *, ...);\n"
                      'int main(void) { printf("%d", (int)sum_a(id_b(2), last_b.k)); return 0; }\n')
        self.assertEqual([self.statuses()[name] for name in ("id_a", "sum_a", "sum_b")],
                         ["unchanged", "optimized", "optimized"])
        self.assert_same_in_builds("X")

    def test_lines_in_every_build(self):
        self.write("trace.h", "#define TRACE() __LINE__\n")
        self.optimize('#ifdef T\n#include "trace.h"\n#else\n#define TRACE() 0\n#endif\n'
                      f"#ifndef X\n{kernel('a')}#else\nint other = __LINE__;\n#endif\n"
                      f"int first = TRACE();\n{kernel('b')}"
                      "#ifdef X\n#define HERE __LINE__\n"
                      "#else\n#define HERE 0\n#define other 0\n#endif\n"
                      f"int second = HERE;\n{kernel('c')}int printf(const char *, ...);\n"
                      'int main(void)\n{\n    int i;\n    for (i = 0; i < 2; i++)\n'
                      '        printf("%d %d %d %d %s\\n", other, first, second,\n'
                      "               __LINE__, __func__);\n    return 0;\n}\n", "--rewrite-all")
        self.assertEqual([self.statuses()[name] for name in "abc"], ["optimized"] * 3)
        self.assert_same_in_builds("X", "T")

    def test_lines_after_the_users_own_directives(self):
        self.optimize(f'#line 500 "grammar.y"\n{kernel("a")}int x = __LINE__;\n'
                      'int printf(const char *, ...);\nint main(void)\n{\n'
                      '    printf("%d %d %s", x, __LINE__, __FILE__);\n    return 0;\n}\n',
                      "--rewrite-all")
        self.assertEqual(self.statuses()["a"], "optimized")
        self.assert_same_in_builds()

    def test_lines_in_random_files(self):
        def lines(generator, names, depth):
            for _ in range(generator.randint(1, 4)):
                choice = generator.random()
                if choice < 0.35:
                    yield f"int f{next(names)}(int x)\n{{\n    return x;\n}}"
                elif choice < 0.6:
                    yield f"enum {{ e{next(names)} = __LINE__ }};"
                elif choice < 0.63:
                    yield f"\n#line {generator.randint(1, 99)}\n"
                elif depth < 3:
                    for directive in "if A", "elif B", "else":
                        yield f"\n#{directive}\n"
                        yield from lines(generator, names, depth + 1)
                    yield "\n#endif\n"
                yield generator.choice(["\n", "\n", " ", " // note\n"])

        rewritten = 0
        for seed in seeds(10, 300):
            source = "".join(lines(random.Random(seed), itertools.count(), 1))
            rewritten += self.optimize(source, "--rewrite-all").count(MARKER)
            for flag in "-DA", "-DB", "-DC", "-DC2COPT_OFF":
                before, after = (re.findall(r"e\d+ = \d+", self.shell(f"cpp {flag} {name}").stdout)
                                 for name in ("in.c", "out.c"))
                self.assertEqual(after, before, f"seed {seed}, {flag}")
        self.assertGreater(rewritten, 0)
