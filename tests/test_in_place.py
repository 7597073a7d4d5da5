"""-i, --check, --diff, --restore and --apart; many files; options from the project."""
import json
import os
import pty
import signal
import subprocess

from harness import C2COPT, ROOT, run
from samples import KERNEL, MARKER, PROGRAM, CommandTest

GIT = "git -c user.name=test -c user.email=test@example.invalid"
NEEDS_FLAGS = '#include "real.h"\n#ifndef WANTED\n#error\n#endif\n' + KERNEL

# Signals the process after a call of one function. Each write is cut short, as on a slow disk.
KILLER = """
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>
static long after(const char *name, long result)
{
    if (!strcmp(name, getenv("AFTER")))
        kill(getpid(), atoi(getenv("SIGNAL")));
    return result;
}
ssize_t write(int to, const void *bytes, size_t count)
{
    return after("write", syscall(SYS_write, to, bytes, count < 100 ? count : 100));
}
int fsync(int file) { return after("fsync", syscall(SYS_fsync, file)); }
int rename(const char *a, const char *b)
{
    return after("rename", renameat(AT_FDCWD, a, AT_FDCWD, b));
}
"""


class InPlaceTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.path = self.write("k.c", PROGRAM)

    def test_round_trip(self):
        source = ('\ufeff#include "h.h"\n' + PROGRAM).replace("\n", "\r\n").rstrip()
        self.write("h.h", "")
        self.write("k.c", source).chmod(0o750)
        expected = self.succeed("k.c")
        self.assertEqual(self.succeed("-i", "k.c"), "")
        self.assertIn(MARKER, expected)
        self.assertEqual((self.read("k.c"), self.path.stat().st_mode & 0o777), (expected, 0o750))

        inode = self.path.stat().st_ino
        self.succeed("-i", "k.c")
        self.succeed("--check", "k.c")
        self.assertEqual(self.path.stat().st_ino, inode)

        (self.directory / "h.h").unlink()
        self.assertEqual(self.succeed("--restore", "-", stdin=expected.encode()), source)
        self.assert_fails(1, "holds generated code", "--restore", "--check", "k.c")
        self.succeed("--restore", "k.c")
        self.assertEqual((self.names(), self.read("k.c")), (["k.c"], source))

    def test_check_names_what_is_stale(self):
        self.write("k.c", KERNEL + KERNEL.replace("scale", "other"))
        self.assert_fails(1, r"^k\.c:1:6: error: 'scale' has not been", "--check", "k.c")
        self.succeed("-i", "k.c")
        edited = self.read("k.c").replace(KERNEL, KERNEL.replace("+=", "-="))
        self.write("k.c", edited)
        self.assert_fails(1, r"^k\.c:\d+:6: error: .* 'scale' is stale\n$", "--check", "k.c")
        self.assert_fails(1, r"^k\.c:1:1: error: this generated code", "--check", "-O0", "k.c")

        result = self.c2copt("--diff", "k.c")
        self.assertEqual((result.status, self.read("k.c")), (1, edited))
        self.write("change.diff", result.stdout)
        self.shell("git apply -p0 change.diff")
        self.succeed("--check", "k.c")

    def test_hand_edit_needs_force(self):
        self.succeed("-i", "k.c")
        good = self.read("k.c")
        self.write("k.c", good.replace("{", "{ n--;", 1))
        for command in "-i", "--check", "--restore":
            self.assert_fails(1, "--force", command, "k.c")
        self.assertIn("n--;", self.read("k.c"))
        self.succeed("-i", "--force", "k.c")
        self.assertEqual(self.read("k.c"), good)

    def test_agrees_with_a_formatter(self):
        self.succeed("-i", "k.c")
        self.shell("clang-format-19 -i --style='{BasedOnStyle: GNU, ColumnLimit: 40}' k.c")
        formatted = self.read("k.c")
        self.succeed("--check", "k.c")
        self.succeed("-i", "k.c")
        self.assertEqual(self.read("k.c"), formatted)

    def test_merge_of_two_edits(self):
        self.shell(f"""set -e; git init -q -b main; "$C" -i k.c; git add k.c; {GIT} commit -qm base
            git checkout -qb side; sed -i '/original/,$s/+=/-=/' k.c; "$C" -i k.c
            {GIT} commit -qam side
            git checkout -q main; sed -i '/original/,$s/int i, j/long i, j/' k.c; "$C" -i k.c
            {GIT} commit -qam main; ! {GIT} merge side""", C=str(C2COPT))
        self.assert_fails(1, "edited or merged", "-i", "k.c")
        self.succeed("-i", "--force", "k.c")
        merged = PROGRAM.replace("+=", "-=").replace("int i, j", "long i, j")
        self.assertEqual(self.read("k.c"), self.succeed("-", stdin=merged.encode()))

    def test_change_during_the_run_is_not_lost(self):
        os.mkfifo(self.directory / "stats")
        with subprocess.Popen([C2COPT, "-i", "k.c", "--stats=stats", "--time-passes"],
                              cwd=self.directory, stderr=subprocess.PIPE, text=True) as process:
            process.stderr.readline()  # it has read k.c, and will wait for a reader of `stats`
            self.write("k.c", "int saved;\n")
            self.read("stats")
            self.assertIn("changed while", process.stderr.read())
        self.assertEqual((process.returncode, self.read("k.c")), (1, "int saved;\n"))

    def test_kill_at_each_step_of_writing(self):
        fresh = self.succeed("k.c")
        self.write("shim/kill.c", KILLER)
        self.shell("gcc -shared -fPIC shim/kill.c -o shim/kill.so")
        for number in signal.SIGTERM, signal.SIGKILL:
            outcomes = set()
            for function in "write", "fsync", "rename":
                self.write("k.c", PROGRAM)
                result = run([C2COPT, "-i", "k.c"], self.directory, env={
                    "LD_PRELOAD": "shim/kill.so", "ASAN_OPTIONS": "verify_asan_link_order=0",
                    "AFTER": function, "SIGNAL": str(int(number))})
                self.assertEqual(result.status, -number)
                outcomes.add(self.read("k.c"))
            if number == signal.SIGTERM:
                self.assertEqual((outcomes, self.names()), ({fresh}, ["k.c", "shim"]))
            else:
                self.assertEqual(outcomes, {PROGRAM, fresh})

    def test_one_bad_file_does_not_stop_the_rest(self):
        self.write("bad.c", "int x = y;\n")
        self.write("deep.c", "int x = " + "!" * 3000000 + "1;\n")
        self.write("last.c", KERNEL)
        self.assert_fails(1, r"^deep\.c:.*nesting.*\nbad\.c:1:9.*\n.*absent\.c.*\n$",
                          "-i", "-j3", "deep.c", "k.c", "bad.c", "absent.c", "last.c")
        self.assertIn(MARKER, self.read("k.c"))
        self.assertIn(MARKER, self.read("last.c"))

    def test_progress_on_a_terminal(self):
        self.write("b.c", KERNEL)
        reader, terminal = pty.openpty()
        subprocess.run([C2COPT, "-i", "k.c", "b.c"], cwd=self.directory, stderr=terminal,
                       env=os.environ | {"TERM": "xterm"}, check=True)
        self.assertIn(b"0 of 2 files", os.read(reader, 1000))
        os.close(reader)
        os.close(terminal)

    def test_apart(self):
        self.write("h.h", "")
        self.write("k.c", '#include "h.h"\n' + KERNEL)
        self.write("Makefile", f"%.opt.c: %.c\n\t{C2COPT} --apart $<\n-include k.opt.d\n")
        self.assert_fails(1, r"k\.opt\.c:1:1: error: .*stale", "--apart", "--check", "k.c")
        self.shell("make k.opt.c && make -q k.opt.c")
        self.assertEqual(self.read("k.opt.c"), self.succeed("k.c"))
        self.succeed("--apart", "--check", "k.c", "k.opt.c")
        self.shell("touch -d tomorrow h.h; make -q k.opt.c", 1)
        self.write("k.opt.c", self.read("k.opt.c").replace("{", "{ n--;", 1))
        self.assert_fails(1, "--force", "--apart", "k.c")

    def test_wrong_usage(self):
        for arguments in ("-i -", "-i k.c -o x.c", "-i --check k.c", "-i -S k.c", "-j x -i k.c",
                          "-i --inline-header=h.h k.c", "-i --stats=s k.c k.c", "-i -MD k.c"):
            with self.subTest(arguments):
                self.assert_fails(2, "^c2copt: error: ", *arguments.split())

    def test_pre_commit(self):
        self.write("hooks/.pre-commit-hooks.yaml", (ROOT / ".pre-commit-hooks.yaml").read_bytes())
        revision = self.shell(f"cd hooks; git init -q; git add .; {GIT} commit -qm hooks; "
                              "git rev-parse HEAD").stdout.strip()
        self.write("work/.pre-commit-config.yaml",
                   f"repos:\n- repo: {self.directory}/hooks\n  rev: '{revision}'\n"
                   "  hooks: [{id: c2copt-check}, {id: c2copt}]\n")
        self.write("work/k.c", PROGRAM)
        environment = {"PATH": f"{C2COPT.parent}:{os.environ['PATH']}",
                       "PRE_COMMIT_HOME": str(self.directory / "cache")}
        commit = f"git add .; {GIT} commit -qm kernel"
        first = self.shell(f"cd work; git init -q; pre-commit install; {commit}", 1, **environment)
        self.assertIn("'scale' has not been optimized", first.stderr)
        self.assertIn(MARKER, self.shell(f"cd work; {commit} && git show", **environment).stdout)


class ProjectTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("my include/real.h", "")
        self.write("src/k.c", NEEDS_FLAGS)

    def database(self, *entries):
        build = str(self.directory / "build")
        self.write("build/compile_commands.json",
                   json.dumps([{"directory": build, "file": "../src/k.c", **e} for e in entries]))

    def test_compile_commands(self):
        words = ["gcc", "-I", "../my include", "-DWANTED=\U0001f600", "-O0", "-fno-such-flag",
                 "-MD", "-MF", "k.d", "-c", "../src/k.c", "-o", "k.o"]
        self.write("src/k.h", NEEDS_FLAGS)
        for entry in {"arguments": words}, {"command": 'ccache cc "-I../my include" -DWANTED k.c'}:
            self.database({"file": "../other.c", "command": "cc", "more": [1.5, None]}, entry)
            self.assertIn(MARKER, self.succeed("-p", "build", "src/k.c"))
            self.assertIn(MARKER, self.succeed("-p", "build", "src/k.h"))
        self.assertEqual(self.names(), ["build", "my include", "src"])

    def test_compile_commands_that_do_not_help(self):
        self.assert_fails(1, "cannot read build/compile_commands.json", "-p", "build", "src/k.c")
        self.database({"file": "../other.c", "command": "cc"})
        self.assert_fails(1, "no command for this file", "-p", "build", "src/k.c")
        self.database({"command": "cc -ftrapv k.c"})
        self.assert_fails(1, "built with -ftrapv", "-p", "build", "src/k.c")
        for text in "", '[\n{"file": "\\u12', "[" * 100000, "[] x":
            self.write("build/compile_commands.json", text)
            self.assert_fails(1, r"json:\d+:\d+: error: .*JSON", "-p", "build", "src/k.c")

    def test_cross_compiler_names_the_target(self):
        self.write("src/k.c", "#ifndef __aarch64__\n#error\n#endif\n")
        self.database({"command": "/usr/bin/aarch64-linux-gnu-gcc-12 -c ../src/k.c"})
        self.succeed("-p", "build", "src/k.c")

    def test_project_file(self):
        self.write(".c2copt", "\ufeff# ours\r\n[c2copt]\r\noptions = -I'my include' -DWANTED\r\n"
                   "exclude = vendor *_test.c\r\n")
        self.write("vendor/deep/v.c", "not C")
        self.write("src/k_test.c", KERNEL)
        self.assertNotIn(MARKER, self.succeed("-O0", "src/k.c"))
        self.assert_fails(1, "real.h", "--no-config", "src/k.c")
        self.shell('cd src; "$C" -i k.c k_test.c ../vendor/deep/v.c', C=str(C2COPT))
        self.assertIn(MARKER, self.read("src/k.c"))
        self.assertEqual(self.read("src/k_test.c"), KERNEL)

    def test_project_file_names_the_build(self):
        self.write(".c2copt", "[c2copt]\nbuild = build\n")
        self.succeed("--restore", "src/k.c")
        self.database({"command": 'cc "-I../my include" -DWANTED k.c'})
        self.assertIn(MARKER, self.succeed("src/k.c"))

    def test_project_file_as_other_systems_save_it(self):
        text = "# ours\n[c2copt]\noptions = -I'my include' -DWANTED\n"
        self.write(".c2copt", text.replace("\n", "\r"))
        self.assertIn(MARKER, self.succeed("src/k.c"))
        self.write(".c2copt", text.encode("utf-16"))
        self.assert_fails(1, r"\.c2copt:1:1: error: .*UTF-16", "src/k.c")
        self.write(".c2copt", text.replace("-DWANTED", "\u2013DWANTED"))
        self.assert_fails(1, "'\u2013DWANTED' is not an option", "src/k.c")

    def test_faulty_project_file(self):
        for text in ("options = -O1", "[c2copt]\noption = -O1", "[other]\n",
                     "[c2copt]\noptions = --bad", "[c2copt]\noptions = '-O1",
                     "[c2copt]\noptions = -o elsewhere.c", "[c2copt]\noptions = --force"):
            with self.subTest(text):
                self.write(".c2copt", text)
                self.assert_fails(1, r"\.c2copt: error: ", "src/k.c")
