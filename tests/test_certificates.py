"""--certificate and c2copt-replay."""
import hashlib
import json
import random
import re

from harness import BUILD, FULL, ROOT, SEED, TESTS, run, sample
from samples import CommandTest

from bench.runner.kernels import KERNELS

REPLAY = BUILD / "c2copt-replay"
STORED = sorted((TESTS / "certificates").glob("*.certificate"))
ASSEMBLY = TESTS / "certificates" / "assembly.certificate"
SOURCE = TESTS / "certificates" / "sum.c"
SOURCES = sorted((TESTS / "traps").glob("*.c")), [kernel.source for kernel in KERNELS]


def sealed(text):
    """With the digest that fits its text, so that only a checker can find fault with it."""
    body = text[:text.rindex('end "')]
    return f'{body}end "{hashlib.sha256(body.encode()).hexdigest()}"\n'


class CertificateTest(CommandTest):
    def certify(self, source, *options):
        self.succeed(source, *options, "-w", f"-I{ROOT}/bench/kernels", "--certificate=c",
                     "--stats=stats", "-o", "out")
        return self.read("c")

    def replay(self, text):
        self.write("c", text)
        return run([REPLAY, "c"], self.directory)

    def assert_holds(self, text):
        """Returns the numbers of steps and of given functions."""
        result = self.replay(text)
        self.assertEqual((result.status, result.stderr), (0, ""))
        return tuple(map(int, re.findall(r"\d+", result.stdout)))

    def assert_refused(self, text, reason, at=None):
        result = self.replay(text)
        line = text[:text.index(at)].count("\n") + 1 if at else r"\d+"
        self.assertEqual((result.status, result.stdout), (1, ""))
        self.assertRegex(result.stderr, rf"^c:{line}:\d+: error: .*{reason}")

    def test_c_route(self):
        for source in sample(SOURCES[0], 6, "traps") + sample(SOURCES[1], 6, "kernels"):
            with self.subTest(source=source.name):
                self.assertGreater(self.assert_holds(self.certify(source, "--rewrite-all"))[0], 0)

    def test_assembly_route(self):
        """No step is missing: a function is given only as it is lowered and legalized."""
        targets = ["x86_64", "aarch64", "riscv64", "kv3"]
        sources = sample(SOURCES[0], 6, "traps") + sample(SOURCES[1], 6, "kernels")
        for number, source in enumerate(sources):
            for target in targets if FULL else [targets[number % len(targets)]]:
                with self.subTest(source=source.name, target=target):
                    text = self.certify(source, "-S", f"--target={target}")
                    steps, _ = self.assert_holds(text)
                    passed = json.loads(self.read("stats"))["checks"]["passed"]
                    self.assertIn(steps, range(1, passed + 1))
                    given = re.findall(r"(?m)^given \d+ function (.*?) {", text)
                    self.assertEqual(sorted(given), sorted(set(given)))
                    self.assertFalse([heading for heading in given if "wraps" in heading])

    def test_it_changes_nothing_and_is_deterministic(self):
        for options in (), ("-S",):
            text = self.certify(SOURCE, *options)
            self.assertEqual(self.read("out"), self.succeed(SOURCE, *options))
            self.assertEqual(text, self.certify(SOURCE, *options))
            self.assertIn(hashlib.sha256(SOURCE.read_bytes()).hexdigest(), text)

    def test_stored_certificates_still_hold(self):
        checkers = set()
        for path in STORED:
            text = path.read_text()
            self.assertEqual(self.assert_holds(text)[0], text.count("\nstep "))
            checkers |= set(re.findall(r'(?m)^step \d+ ".*" by (\w+)', text))
        self.assertGreaterEqual(len(checkers), 14)

    def test_tampering(self):
        text = ASSEMBLY.read_text()
        for name, old, new in [("inline", "= mul ", "= add "),
                               ("promote", " offset 4", " offset 2"),
                               ("widen", "= add ", "= sub "),
                               ("divide", "2454267027", "2454267026"),
                               ("exit-tests", "= ne ", "= eq "),
                               ("dce", r"witness live .*\n", ""),
                               ("cse3", "witness equations", "witness equations +0")]:
            with self.subTest(name=name):
                step = re.search(rf'(?ms)^step \d+ "{name}".*?\n\n', text).group()
                forged = text.replace(step, re.sub(old, new, step))
                self.assertNotEqual(forged, text)
                self.assert_refused(sealed(forged), rf"\({name}\) is rejected", step.split("\n")[0])

    def test_broken_chain(self):
        text = ASSEMBLY.read_text()
        step = re.search(r'(?ms)^step (\d+) "widen" by \w+ from (\d+).*?\n\n', text)
        number, start = step.groups()
        self.assert_refused(sealed(text.replace(step.group(), "")), "numbered in order")
        self.assert_refused(sealed(text.replace(f" from {number} ", f" from {start} ")),
                            "does not start from the last result")
        self.assert_refused(sealed(text.replace("by exact_simulation", "by faith")),
                            "a checker that this program has")

    def test_damage(self):
        text = ASSEMBLY.read_text()
        self.assert_refused("", "expected 'certificate'")
        self.assert_refused(text.replace("certificate 1", "certificate 2"), "version 2")
        self.assert_refused(text[:text.rindex("\nstep") + 1], "cut short")
        self.assert_refused(text.replace("sum.c", "sun.c"), "damaged")
        self.assert_refused(text + "step", "nothing after the end")
        choice = random.Random(SEED)
        for _ in range(1000 if FULL else 50):
            at = choice.randrange(len(text) - 1)
            self.assert_refused(text[:at], "")
            other = choice.choice([c for c in '019 -%"{\n' if c != text[at]])
            self.assert_refused(text[:at] + other + text[at + 1:], "")

    def test_symbol_whose_flags_change(self):
        """Only after its first mention is the callee known to leave memory alone."""
        self.write("tame.c", "static int twice(int);\n"
                   "int early(int x) { int a = x * x, b = twice(a); return b + x * x; }\n"
                   "static int twice(int x) { return 2 * x; }\n"
                   "void late(int *p) { for (int i = 0; i < 99; i++) *p += twice(i); }\n")
        text = self.certify("tame.c", "-fno-inline", "-fno-loop-nests")
        self.assert_holds(text)
        self.assert_refused(sealed(text.replace("flags @twice defined tame",
                                                "flags @twice defined returns_twice")),
                            "may return twice")

    def test_replay_links_no_pass_and_no_parser(self):
        self.assertNotRegex(run(["readelf", "-d", REPLAY]).stdout, "clang|tree-sitter")
        symbols = run(["nm", REPLAY]).stdout
        self.assertIn("step_check", symbols)
        self.assertNotRegex(symbols, "passes_run|optimize_portable|cse3_run")

    def test_trusted_code_is_as_documented(self):
        result = run([ROOT / "tools/trusted-size", "--check"])
        self.assertEqual((result.status, result.stderr), (0, ""))

    def test_usage(self):
        self.assertEqual([run([REPLAY, *words]).status for words in ([], ["-x"], ["--help"])],
                         [2, 2, 0])
        for path in "missing", ".":
            result = run([REPLAY, path, ASSEMBLY], self.directory)
            self.assertEqual(result.status, 1)
            self.assertRegex(result.stderr, rf"^{path}: error: ")

    def test_whole_or_not_at_all(self):
        self.write("c", "old")
        self.write("bad.c", "int f(void) { return x; }\n")
        self.write("good.c", SOURCE.read_text())
        self.assert_fails(1, "bad.c:1", "bad.c", "--certificate=c")
        self.assert_fails(1, "nowhere", "good.c", "--certificate=c", "-o", "nowhere/out.c")
        self.assert_fails(1, "nowhere", "good.c", "--certificate=nowhere/c", "-o", "out.c")
        self.assert_fails(2, "destroy the input", "good.c", "--certificate=good.c")
        self.assert_fails(2, "one input file", "-i", "good.c", "bad.c", "--certificate=c")
        self.assertEqual((self.names(), self.read("c")), (["bad.c", "c", "good.c"], "old"))
