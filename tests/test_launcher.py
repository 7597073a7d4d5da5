"""`c2copt cc` before real compilers and build tools, and `c2copt try`."""
import os
import re
import shutil
import socket
import subprocess
import time
import unittest

from harness import C2COPT, FULL
from samples import KERNEL, MAIN, PROGRAM, PROGRAM_OUTPUT, CommandTest

from bench.runner.programs import ocaml, ocaml_tree

PATH = f"{C2COPT.parent}:{os.environ['PATH']}"
OPTIMIZED = r"note: optimized [1-9]"

# Stands for gcc, and keeps its command and the C that it was given.
SPY = """#!/bin/sh
echo "$@" > command
for word; do case $word in *.c) [ -f "$word" ] && cp "$word" seen;; esac; done
exec gcc "$@"
"""


class LauncherTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("src/local.h", "static const char *header(void) { return __FILE__; }\n")
        self.write("inc/far.h", "#define FAR 7\n")
        self.write("src/k.c", '#include "local.h"\n#include "far.h"\n' + KERNEL + MAIN.replace(
            "    return 0", '    printf("%s:%d %s %d\\n", __FILE__, __LINE__, header(), FAR);\n'
            "    return 0"))
        self.write("spy/gcc", SPY).chmod(0o755)

    def bash(self, command, status=0, **environment):
        return self.shell("set -e; " + command, status, PATH=PATH, **environment)

    def test_all_points_at_the_real_source(self):
        for compiler in "gcc", "clang-19", "tcc":
            for directory, source, include in (".", "src/k.c", "inc"), ("src", "k.c", "../inc"):
                with self.subTest(compiler=compiler, source=source):
                    build = (f"{compiler} -I{include} -MD -c {source}; {compiler} k.o -o prog; "
                             "./prog; echo $(cat k.d); ls -A; rm k.o k.d prog")
                    plain = self.bash(f"cd {directory}; {build}")
                    ours = self.bash(f"cd {directory}; c2copt cc --verbose {build}")
                    self.assertRegex(ours.stderr, OPTIMIZED)
                    self.assertEqual(*(re.sub(r"\\ |\./", "", r.stdout) for r in (ours, plain)))

    def test_debug_lines(self):
        self.bash("c2copt cc gcc -g -Iinc -c src/k.c -o k.o")
        dump = self.bash("readelf --debug-dump=decodedline,info k.o").stdout
        self.assertNotIn(".c2copt", dump)
        lines = {int(line) for line in re.findall(r"(?m)^k\.c +(\d+)", dump)}
        source = self.read("src/k.c").splitlines()
        self.assertIn(source.index(KERNEL.splitlines()[-2]) + 1, lines)
        self.assertEqual([n for n in lines if source[n - 1].startswith("int printf")], [])

    def test_linker_names_the_real_source(self):
        self.write("u.c", KERNEL + "void absent(void);\nint main(void) { absent(); }\n")
        for compiler in "gcc", "clang-19":
            result = self.bash(f"c2copt cc --verbose {compiler} -c u.c; gcc u.o", 1)
            self.assertRegex(result.stderr, rf"(?s){OPTIMIZED}.*\bu\.c:.*undefined reference")

    def test_warnings_and_errors(self):
        self.write("w.c", KERNEL.replace("int i, j;", "int i, j, unused;"))
        result = self.bash("c2copt cc spy/gcc -Wall -c w.c")
        self.assertIn("c2copt: generated", self.read("seen"))
        self.assertRegex(result.stderr, r"w\.c:3:15: warning: unused")
        self.assertEqual(result, self.bash("gcc -Wall -c w.c"))
        self.write("bad.c", KERNEL + "int x = y;\n")
        for command in "gcc -Wall -Werror -c w.c", "gcc -c bad.c", "gcc -c absent.c":
            self.assertEqual(self.bash(f"c2copt cc {command}", 1), self.bash(command, 1))
        self.assertIn("cannot run no-such-cc", self.bash("c2copt cc no-such-cc -c w.c", 127).stderr)
        self.assertEqual(self.succeed("cc", "--help"), self.succeed("--help"))
        self.assert_fails(2, "usage", "cc")
        self.assert_fails(2, "usage", "cc", "-i", "gcc")

    def test_goes_straight_to_the_compiler(self):
        self.write("k.c", PROGRAM)
        self.write("conftest.c", PROGRAM)
        self.write("nested.c", KERNEL + "void f(void) { void g(void) {} }\n")
        self.write("sub/macro.c", '#define H "k.h"\n#include H\n' + KERNEL)
        self.write("sub/k.h", "")
        self.write("far.h", "#error\n")
        self.write("flags", "-O1")
        for arguments in ("-c conftest.c", "-E k.c", "-MM k.c", "-ftrapv -c k.c", "-c nested.c",
                          "--coverage -c k.c", "@flags -c k.c", "--version", "-c sub/macro.c",
                          "-Iinc -c src/k.c", "nested.o conftest.c -w -shared -fPIC -Wl,-zmuldefs"):
            with self.subTest(arguments):
                self.assertNotIn("c2copt", self.bash(f"c2copt cc spy/gcc {arguments}").stderr)
                self.assertEqual(self.read("command"), arguments + "\n")

    def test_follows_the_compilers_level(self):
        self.write("a.c", KERNEL)

        def generated(text):
            return "".join(re.sub(r"(?m)^#.*", "", text.partition("#else")[0]).split())

        results = set()
        for flags, options in ("-O0", "--for=simple"), ("-O2", "--for=optimizing"):
            self.bash(f"c2copt cc --rewrite-all spy/gcc {flags} -c a.c")
            results.add(generated(self.read("seen")))
            self.assertEqual(generated(self.read("seen")),
                             generated(self.succeed("--rewrite-all", *options.split(), "a.c")))
        self.assertGreater(len(results), 1)

    def test_compile_and_link_several_files(self):
        self.write("a.c", KERNEL)
        self.write("b.c", "void scale(int, double[][8], double[][8], double, double);\n" + MAIN)
        result = self.bash("c2copt cc --verbose gcc a.c b.c -o prog; ./prog")
        self.assertRegex(result.stderr, "a.c: " + OPTIMIZED)
        self.assertEqual(result.stdout, PROGRAM_OUTPUT)

    def test_compiler_that_refuses_the_optimized_code(self):
        self.write("picky", '#!/bin/sh\ncase "$*" in *.c2copt*) exit 1;; esac\nexec gcc "$@"\n')
        result = self.bash("chmod +x picky; c2copt cc ./picky -Iinc src/k.c -o prog; ./prog")
        self.assertRegex(result.stderr, "^src/k.c: warning: .*original is used")

    def test_ccache(self):
        build = "c2copt cc --verbose ccache gcc -g -Iinc -MMD -c src/k.c -o k.o; cat k.d; rm k.?; "
        result = self.bash(build * 2 + "ccache --print-stats",
                           CCACHE_DIR=str(self.directory / "cache"))
        self.assertRegex(result.stderr, OPTIMIZED)
        self.assertEqual(result.stdout.count("k.o: src/k.c"), 2)
        self.assertRegex(result.stdout, r"(direct|preprocessed)_cache_hit\t1")

    def test_distcc_on_loopback(self):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        allowed = self.write("allowed", f"{shutil.which('gcc')}\n")
        self.directory.chmod(0o755)  # distccd gives up root
        with open(self.directory / "log", "wb") as log:
            server = subprocess.Popen(
                ["distccd", "--daemon", "--no-detach", "--listen=127.0.0.1", "--allow=127.0.0.1",
                 f"--port={port}", "--jobs=1", "--log-stderr", "--log-level=info"],
                stderr=log, start_new_session=True,
                env=os.environ | {"DISTCC_CMDLIST": str(allowed)})
        self.addCleanup(server.wait)
        self.addCleanup(server.terminate)
        while "listening on" not in self.read("log"):
            self.assertIsNone(server.poll(), self.read("log"))
            time.sleep(0.05)
        result = self.bash("c2copt cc --verbose distcc gcc -Iinc -MMD -c src/k.c -o k.o; "
                           "gcc k.o -o prog; ./prog; cat k.d", DISTCC_FALLBACK="0",
                           DISTCC_NO_REWRITE_CROSS="1",
                           DISTCC_HOSTS=f"127.0.0.1:{port}", DISTCC_DIR=str(self.directory))
        self.assertRegex(result.stderr, f"^src/k.c: {OPTIMIZED}.*\n$")
        self.assertRegex(result.stdout, r"^35\nsrc/k.c:\d+ src/local.h 7\nk.o: src/k.c")

    @unittest.skipUnless(FULL, "takes a minute")
    def test_ocaml_runtime_with_its_own_makefiles(self):
        result = self.bash('cp -a "$TREE" ocaml; cd ocaml/runtime; rm *.o ocamlrun libcamlrun.a; '
                           'make -s ocamlrun CC="c2copt cc --verbose gcc" CFLAGS="-O0 -g0"',
                           TREE=str(ocaml_tree()))
        self.assertGreater(len(re.findall(OPTIMIZED, result.stderr)), 30)
        self.assertNotRegex(result.stderr, "original is used|checker|error:")
        ours, theirs = (self.bash('"$RUN" "$CODE"', RUN=str(tree / "runtime/ocamlrun"),
                                  CODE=ocaml().arguments[0]).stdout
                        for tree in (self.directory / "ocaml", ocaml_tree()))
        self.assertTrue(theirs)
        self.assertEqual(ours, theirs)


class TryTest(CommandTest):
    def test_compares_and_times(self):
        self.write("p.c", PROGRAM.replace("main(void)", "main(int count, char **words)")
                   .replace("return 0", 'return count != 2 || *words[1] != \'x\' ? 200 : 0'))
        result = self.c2copt("try", "p.c", "--", "gcc", "-O0", "-lm", "--", "x")
        self.assertEqual(result.status, 0, result.stderr)
        self.assertRegex(result.stdout, r"^results: +the same.*\noriginal .*\noptimized .*\nspeed")
        self.assertEqual(self.names(), ["p.c"])

    def test_difference_is_reported(self):
        self.write("p.c", "#ifndef STATUS\n#define STATUS 0\n#endif\n"
                   + PROGRAM.replace("return 0", "return STATUS"))
        self.write("odd", '#!/bin/sh\ncase "$*" in *.c2copt*) s=1;; *) s=0;; esac\n'
                   'exec gcc -DSTATUS=$s "$@"\n').chmod(0o755)
        self.assert_fails(1, "different results", "try", "p.c", "--", "./odd")

        self.write("p.c", "int getpid(void);\n" + self.read("p.c").replace(
            "return STATUS", 'printf("%d", getpid()); return STATUS'))
        self.assert_fails(1, "different results", "try", "p.c", "--", "./odd")
        self.assertIn("the same standard error and exit status; not compared",
                      self.c2copt("try", "p.c", "--", "gcc").stdout)

    def test_nothing_to_compare(self):
        self.write("p.c", "int main(void) { return 0; }\n")
        self.assertIn("nothing was optimized", self.c2copt("try", "p.c", "--", "gcc").stdout)
        self.write("p.c", "int main(void) { return x; }\n")
        self.assert_fails(1, "does not build", "try", "p.c", "--", "gcc")
        self.assert_fails(2, "usage", "try", "p.c")
