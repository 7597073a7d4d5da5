"""Files as people save them, places that cannot be written, and input past the limits."""
import json
import os

from harness import C2COPT
from samples import KERNEL, MARKER, PROGRAM, PROGRAM_OUTPUT, CommandTest


def raw(text):
    return text.encode(errors="surrogateescape")


class InputTest(CommandTest):
    def test_saved_forms_give_the_same_code(self):
        plain = self.succeed("-", stdin=PROGRAM.encode()).encode()
        for name, change in {
                "BOM": lambda text: b"\xef\xbb\xbf" + text,
                "CRLF": lambda text: text.replace(b"\n", b"\r\n"),
                "CR": lambda text: text.replace(b"\n", b"\r"),
                "no final newline": lambda text: text[:-1],
                "Latin-1": lambda text: "/* \xe9t\xe9 */\n".encode("latin-1") + text,
                "NUL": lambda text: text + b"/* \0 */\n"}.items():
            with self.subTest(name):
                self.write("in.c", change(PROGRAM.encode()))
                self.assertEqual(raw(self.succeed("in.c")), change(plain))
                self.write("out.c", change(plain))
                self.assertEqual(raw(self.succeed("out.c")), change(plain))

    def test_comments_keep_their_bytes(self):
        # In Shift-JIS, the second byte of each of these two characters is a backslash.
        for encoding, words in ("latin-1", "caf\xe9"), ("shift_jis", "\u8868\u30bd"):
            comment = f"/* {words} */".encode(encoding)
            self.write("in.c", PROGRAM.encode().replace(b"    for (i", comment + b"\n    for (i"))
            self.succeed("in.c", "-o", "out.c")
            self.assertEqual(raw(self.read("out.c")).count(comment), 2)
            self.assertEqual(self.output_of("out.c"), PROGRAM_OUTPUT)

    def test_nul_byte_in_a_function(self):
        source = KERNEL.replace("int i, j;", "int i, j; /* \0 */")
        self.assertEqual(self.succeed("-", stdin=source.encode()), source)

    def test_tabs(self):
        text = self.succeed("-", stdin=KERNEL.replace("    ", "\t").encode())
        self.assertIn(MARKER, text)
        self.assertNotIn("\n ", text)

    def test_files_with_nothing_to_do(self):
        for text in "", "\n", "\ufeff", "/* only this */", "int x;":
            self.write("in.c", text)
            self.assertEqual(self.succeed("in.c", "--stats=s.json"), text)
            self.assertEqual(json.loads(self.read("s.json"))["functions"], [])

    def test_any_name(self):
        expected = self.succeed("-", stdin=KERNEL.encode())
        for name in ("a b.c", "it's \"q\".c", "back\\slash.c", "new\nline.c", "./-dash.c", "@at.c",
                     "%s%n.c", "\udce9.c", "k.h", "k.i", "K.C", "k.txt", "plain"):
            with self.subTest(name):
                self.write(name, KERNEL)
                text = self.succeed("--stats=s.json", "--", name.removeprefix("./"))
                self.assertEqual(text, expected)
                stats = json.loads((self.directory / "s.json").read_bytes().decode())
                self.assertEqual(stats["functions"][0]["file"], name.replace("\udce9", "\ufffd"))

    def test_preprocessed_file(self):
        self.write("k.c", "#include <stdio.h>\n#include <stdlib.h>\n#include <math.h>\n" + PROGRAM)
        self.shell("gcc -E k.c -o k.i")
        self.succeed("k.i", "-o", "out.c")
        self.assertIn(MARKER, self.read("out.c"))
        self.assertEqual(self.output_of("out.c"), PROGRAM_OUTPUT)
        self.assertIn("-x c", self.c2copt("k.i", "-o", "out.i").stderr)

    def test_standard_input_finds_headers_in_the_current_directory(self):
        self.write("h.h", "typedef int T;\n")
        self.assertEqual(self.succeed("-", stdin=b'#include "h.h"\nT t;'), '#include "h.h"\nT t;')
        self.assertRegex(self.c2copt("-", stdin=b"\nint x = y;").stderr, "^<stdin>:2:9: error")

    def test_messages_name_the_cause(self):
        for name, contents, pattern in [
                ("a.c", PROGRAM.encode("utf-16"), "UTF-16"),
                ("a.c", PROGRAM.encode("utf-16-be"), "UTF-16BE"),
                ("a.c", PROGRAM.encode("utf-32"), "UTF-32"),
                ("a.cpp", PROGRAM, r"C\+\+"),
                ("a.c", "#include <vector>\n", r"C\+\+"),
                ("a.h", "class A {\npublic:\n};\n", r"C\+\+"),
                ("a.o", b"\x7fELF\2\1\1" + bytes(60), "binary"),
                ("a.c", '#include "absent.h"\n', r"absent\.h.*-I")]:
            with self.subTest(pattern):
                self.write(name, contents)
                self.assert_fails(1, rf"(?s)^{name}:1:\d+: error: .*{pattern}", name)
        self.assert_fails(1, "cannot read absent.c: No such file", "absent.c")
        self.assert_fails(1, "cannot read .*directory", ".")
        self.write("a.c", "int class, template, namespace;\n")
        self.succeed("a.c")


class OutputTest(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("k.c", PROGRAM)
        self.expected = self.succeed("k.c")

    def bash(self, command, status=0):
        return self.shell(command, status, C2COPT=str(C2COPT))

    def test_full_disk_and_closed_pipe(self):
        self.assertIn("No space left", self.bash('"$C2COPT" k.c > /dev/full', 1).stderr)
        self.assert_fails(1, "cannot write /dev/full: No space left", "k.c", "-o", "/dev/full")
        closed = 'exec 3> >(:); wait $!; "$C2COPT" k.c >&3'
        self.assertIn("standard output: Broken pipe", self.bash(closed, 1).stderr)

    def test_whole_or_not_at_all(self):
        self.write("big.c", PROGRAM + "/* padding */\n" * 1000)
        self.write("out.c", "old")
        self.assertIn("too large", self.bash('ulimit -f 4; "$C2COPT" big.c -o out.c', 1).stderr)
        self.assert_fails(1, "cannot write no/s.json", "k.c", "-o", "out.c", "--stats=no/s.json")
        self.assertEqual((self.names(), self.read("out.c")), (["big.c", "k.c", "out.c"], "old"))

    def test_links_and_modes_survive(self):
        self.write("sub/real.c", "old").chmod(0o640)
        os.symlink("real.c", self.directory / "sub/link.c")
        os.symlink("sub/new.c", self.directory / "dangling.c")
        for link, real in ("sub/link.c", "sub/real.c"), ("dangling.c", "sub/new.c"):
            self.succeed("k.c", "-o", link)
            self.assertTrue((self.directory / link).is_symlink())
            self.assertEqual(self.read(real), self.expected)
        self.assertEqual((self.directory / "sub/real.c").stat().st_mode & 0o777, 0o640)
        os.symlink("loop.c", self.directory / "loop.c")
        self.assert_fails(1, "symbolic links", "k.c", "-o", "loop.c")

    def test_devices_and_pipes(self):
        self.assertEqual(self.succeed("k.c", "-o", "/dev/stdout"), self.expected)
        self.assertEqual(self.succeed("k.c", "-o", "/dev/null"), "")
        self.bash('echo first > log; "$C2COPT" k.c -o /dev/fd/3 3>> log')
        self.assertEqual(self.read("log"), "first\n" + self.expected)
        self.assertEqual(self.bash('mkfifo p; cat p & "$C2COPT" <(cat k.c) -o p; wait').stdout,
                         self.expected)


class LimitTest(CommandTest):
    def assert_past_limit(self, source, pattern, *options):
        self.write("in.c", source)
        self.assert_fails(1, r"^in\.c:\d+:\d+: error: .*" + pattern, *options, "in.c", "-o", "o.c")
        self.assertEqual(self.names(), ["in.c"])

    def test_size(self):
        self.assert_past_limit(b" " * (64 * 2**20 + 1), "limit of 64 MiB")

    def test_brackets(self):
        self.assert_past_limit("int x = " + "(" * 100000 + "1" + ")" * 100000 + ";", "nesting")

    def test_nesting_that_overflows_libclang(self):
        self.assert_past_limit("int f(int x) { return " + "!" * 3000000 + "x; }", "nesting")

    def test_macro_bomb(self):
        macros = "".join(f"#define M{i + 1} M{i} M{i}\n" for i in range(60))
        self.assert_past_limit("#define M0\n" + macros + "M60\n", "time limit", "--time-limit=1")

    def test_header_that_includes_itself(self):
        self.assert_past_limit('#include "in.c"\n', "nested too deeply")

    def test_deep_real_code_passes(self):
        chain = " else ".join(f"if (x == {i}) y = {i % 7};" for i in range(3000))
        self.write("in.c", f"int f(int x) {{ int y = 0; {chain} return y{' + x' * 5000}; }}\n")
        self.assertIn(chain, self.succeed("in.c"))
