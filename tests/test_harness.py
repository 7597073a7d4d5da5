"""The harness must see a fault when there is one, and the generator must make valid programs."""
import sys
from unittest import mock

from harness import WAYS, Status, TestCase, Verdict, behaviour, check
from harness.reduce import reduce
from suites import SUITES, loops

# Stands in for c2copt, with a fault to be filled in.
FAULTY_TOOL = """#!{python}
import json, os, sys
stats, *_, source, _, output = sys.argv[1:]
text, rejected = open(source).read(), 0
{fault}
open(output, "w").write(text)
json.dump(dict(functions=[], checks=dict(rejected=rejected)), open(stats.split("=", 1)[1], "w"))
"""

PROGRAM = """int printf(const char *, ...);
int unused(void)
{
    return 1;
}
int main(void)
{
    int sum = 0;
    printf("start\\n");
    for (int i = 0; i < 3; i++) {
        sum += i;
        printf("%d\\n", 6 * 7);
    }
    return 0;
}
"""
MISCOMPILE = "text = text.replace('6 * 7', '6 + 7')"


class Harness(TestCase):
    def check_with(self, fault: str, source: str = PROGRAM) -> Verdict:
        tool = self.write("tool", FAULTY_TOOL.format(python=sys.executable, fault=fault))
        tool.chmod(0o755)
        self.enterContext(mock.patch("harness.program.C2COPT", tool))
        return check(self.program(source), WAYS["tcc"])

    def test_faults_are_seen(self) -> None:
        self.assertEqual(self.check_with("pass").status, Status.PASSED)
        for fault, words in [(MISCOMPILE, "expected '42', got '13'"),
                             ("text = text.replace('return 0', 'return 3')", "exit status 3"),
                             ("text += '}'", "does not build"),
                             ("rejected = 1", "rejected"),
                             ("os.abort()", "exited with -6"),
                             ("sys.exit('a.c:1:1: error: no')", "exited with 1")]:
            with self.subTest(fault):
                verdict = self.check_with(fault)
                self.assertEqual(verdict.status, Status.FAILED)
                self.assertIn(words, verdict.detail)

    def test_broken_input_is_not_a_pass(self) -> None:
        verdict = self.check_with("pass", "int main(void) { return 1; }")
        self.assertEqual(verdict.status, Status.SKIPPED)

    def test_reducer_keeps_only_the_fault(self) -> None:
        self.assertEqual(reduce(self.check_with(MISCOMPILE)).split(), """
            int printf(const char *, ...);
            int main(void) { printf("%d\\n", 6 * 7); }""".split())


class Generator(TestCase):
    def test_seed_decides_the_program(self) -> None:
        self.assertEqual(loops.generate(5), loops.generate(5))
        self.assertNotEqual(loops.generate(5), loops.generate(6))

    def test_no_undefined_behaviour(self) -> None:
        for program in SUITES["loops"].sample(2, full=300):
            for flags in (), loops.OTHER_MACROS:
                with self.subTest(program=program.name, flags=flags):
                    checked = behaviour(program, WAYS["sanitizers"].with_flags(*flags))
                    self.assertTrue(checked.succeeded, checked.result.stderr)
                    self.assertTrue(checked.same_as(
                        behaviour(program, WAYS["clang-O0"].with_flags(*flags))))
