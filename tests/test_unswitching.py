"""Unswitching: which loops it takes, on both routes, and what is printed."""
from harness import TestCase, translate
from suites import SUITES

PROGRAM = SUITES["programs"].load("invariant_tests")
ONLY_RTL = ("-fno-versioning", "-fno-unroll-by-factor")


class Unswitching(TestCase):
    def unswitched(self, *options):
        functions = translate(PROGRAM, (*ONLY_RTL, *options)).functions
        return {function["name"] for function in functions if "unswitched" in function["reason"]}

    def test_invariant_tests_leave_their_loops_and_others_stay(self):
        names = self.unswitched()
        self.assertLessEqual({f"kernel_{name}" for name in
                              ("arms", "choice", "conversion", "truth", "loaded", "leaves")}, names)
        self.assertNotIn("kernel_changing", names)

    def test_it_can_be_turned_off(self):
        for option in "-fno-unswitch", "-Os", "-O1":
            self.assertEqual(self.unswitched(option), set(), option)

    def test_a_variable_that_may_have_no_value_is_not_tested_early(self):
        text = translate(PROGRAM, ONLY_RTL).text
        self.assertNotRegex(text, r"if \(mode\) \{\s+(if \(i < n|do|for)")

    def test_each_loop_has_only_its_own_arm(self):
        text = translate(PROGRAM, (*ONLY_RTL, "--for=optimizing")).text
        self.assertRegex(text, r"if \(flags & 4\) \{\s+while \(i < n\) \{\s+sum \+= v\[i\];")

    def test_the_backends_unswitch_too(self):
        result = self.c2copt("-S", "--explain", *ONLY_RTL, PROGRAM.sources[0])
        self.assertIn("is tested once, before the loop", result.stderr)
        self.assert_same_behaviour([PROGRAM], "x86_64")
