"""Single rules of the simulation, on steps written by hand: one that it must accept, and edits of
it that it must reject. The steps go through c2copt-replay."""
import hashlib

from harness import BUILD, TestCase, run

DECLARATIONS = """\
record $u union complete size 8 align 8
members $u {
    .real : double
    .whole : long
}
record $pair complete size 8 align 4
members $pair {
    .first : int
    .second : int bit_offset 32
}
alias $size_t : ulong name "size_t"
alias $INDEX : int name "INDEX" varies
symbol @f function : fn(*double, int, int) int
symbol @g function : fn() void
symbol @local local : $pair size 8 align 4
symbol @global static : $pair size 8 align 4
"""

REGISTERS = """\
variable %a : *double
variable %n : int
variable %i : int
variable %x : double
variable %z : $size_t
variable %m : $INDEX
variable %u : *$u
variable %s : *$pair
variable %hidden : int pinned
parameters 1 2 3
"""

CALL = "call @g:*fn() void as fn() void\n"
UNDEFINED = "may trap or be undefined"
DIFFERENT = "effects or results"


def straight(code):
    return f"block 0\n{code}\nreturn %n\n"


class SimulationTest(TestCase):
    def replay(self, checker, before, after, witness="", heading="", module=""):
        text = (f'certificate 1\ninput "" ""\nunit 1 {module}\n{DECLARATIONS}'
                f"given 1 function @f {heading} {{\n{REGISTERS}{before}}}\n"
                f'step 2 "test" by {checker} from 1 changes {{\n{after}}}\n{witness}')
        text += f'end "{hashlib.sha256(text.encode()).hexdigest()}"\n'
        return run([BUILD / "c2copt-replay", "-"], stdin=text.encode())

    def assert_verdict(self, reason, *step, **options):
        result = self.replay(*step, **options)
        self.assertEqual(result.status, 1 if reason else 0, f"{result.stderr}{step}")
        self.assertRegex(result.stderr, f"is rejected: .*{reason}" if reason else "^$", step)

    def assert_straight(self, checker, cases, **options):
        for before, after, reason in cases:
            with self.subTest(before=before, after=after):
                self.assert_verdict(reason, checker, straight(before), straight(after), **options)

    def assert_edits(self, step, edits, **options):
        """Each edit is made wherever it applies: in the old code, the new and the witness."""
        self.assert_verdict(None, *step, **options)
        for old, new, reason in edits:
            with self.subTest(old=old, new=new):
                self.assertIn(old, "".join(step))
                self.assert_verdict(reason, *(part.replace(old, new) for part in step), **options)

    def test_traps_and_effects(self):
        self.assert_straight("simulation", [
            ("%x = load %a", "%t:double = load %a\n%x = move %t", None),
            ("", "%t:double = load %a", UNDEFINED),
            ("", "%t:int = div %n, %n", UNDEFINED),
            ("store %a, %x\n%i = div %n, %n", "%i = div %n, %n\nstore %a, %x", UNDEFINED),
            ("%x = load volatile %a", "%x = load %a", DIFFERENT),
            ("%x = load %a\nstore %a, 1.0:double", "store %a, 1.0:double\n%x = load %a", DIFFERENT),
            ("store %a, %x", "store %a, %x\nstore volatile %a, %x", DIFFERENT),
            ('asm "nop"', 'asm "nop"\n%t:int = move %n', None),
            ('asm "nop"', 'asm "hlt"', DIFFERENT),
            ("%x = load %u .real", "%x = load %u", DIFFERENT),
        ])

    def test_overflow_needs_a_function_that_wraps(self):
        regrouped = ("%i = add %i, 1:int\n%i = add %i, %n", "%i = add %i, %n\n%i = add %i, 1:int")
        self.assert_straight("simulation", [(*regrouped, UNDEFINED)])
        self.assert_straight("simulation", [(*regrouped, None)], heading="wraps")
        widened = ("%t:int = add %i, 1:int\n%x = load %a [%t of double]",
                   "%t:int = add %i, 1:int\n%w:long = convert %i\n%w = add %w, 1:long\n"
                   "%x = load %a [%w of double]")
        self.assert_straight("exact_simulation", [(*widened, None)])
        self.assert_straight("exact_simulation", [(*widened, DIFFERENT)], heading="wraps")
        self.assert_straight("exact_simulation", [(*widened, DIFFERENT)], module="wraps")

    def test_integers_of_c(self):
        square = "%i = mul %n, %n"
        huge = "%t:long = convert %n\n" + "%t = mul %t, 65536:long\n" * 4
        self.assert_straight("portable_simulation", [
            (square, "%t:int = mul %n, %n\n%i = move %t", None),
            ("", "%t:int = mul %n, %n", UNDEFINED),
            ("", "%t:uint = convert %n\n%t = mul %t, %t", None),
            ("", "%t:int = shl 1:int, %n", UNDEFINED),
            ("", "%t:int = convert %x", UNDEFINED),
            ("", huge, UNDEFINED),
            ("", "%t:int = add 30000:int, 30000:int", UNDEFINED),
            (square + "\n" + CALL, square + "\n" + CALL + "%t:int = mul %n, %n", None),
            (CALL + square, "%t:int = mul %n, %n\n" + CALL + square, UNDEFINED),
            ("%t:long = convert %n\n%i = convert %t", "%t:long = convert %n\n%i = move %n", None),
            ("%t:$INDEX = convert %n\n%i = convert %t", "%t:$INDEX = convert %n\n%i = move %n",
             DIFFERENT),
            ("%m = add %m, 1:$INDEX\n%m = sub %m, 1:$INDEX", "", DIFFERENT),
            ('%i = move spelled 4 "N":int', "%i = move 4:int", DIFFERENT),
        ])

    def test_pointers_of_c(self):
        def step(index, type):
            return f"%t:{type} = add {index}, 1:{type}\n%x = load %a [%t of double]"

        def stepped(index, type):
            return (f"%t:{type} = add {index}, 1:{type}\n%p:*double = address %a [%t of double]\n"
                    f"%q:*double = ptr_sub %p, 0:int\n%x = load %q")

        access = "%x = load %a [%i of double]"
        self.assert_straight("portable_simulation", [
            (step("%i", "int"), stepped("%i", "int"), None),
            (step("%z", "$size_t"), stepped("%z", "$size_t"), None),
            (access, "%p:*double = ptr_add %a, %i\n%x = load %p\n%p = ptr_add %p, 1:int", None),
            (access, "%p:*double = ptr_add %a, %i\n%x = load %p\n%p = ptr_add %p, 2:int",
             UNDEFINED),
            (access, "%p:*double = ptr_add %a, %i\n%x = load %p\n%p = ptr_sub %p, 1:int",
             UNDEFINED),
            ("%x = load %a [1:int of double]", "%x = load %a offset 8", DIFFERENT),
            ("%i = load %s .first", "%i = load %s", DIFFERENT),
        ])

    def test_text_and_pinned_registers(self):
        text = '%i = text "TWICE(n)" %n'
        self.assert_straight("portable_simulation", [
            (text, text + "\n%t:int = move %n", None),
            (text, '%t:int = move %n\n%i = text "TWICE(n)" %t', DIFFERENT),
            ('text_keep "enum { n };"\n' + text, text + '\ntext_keep "enum { n };"', DIFFERENT),
            ("%i = move %hidden at 1:1 node 1", "%t:int = move %hidden at 2:1 node 2\n%i = move %t",
             UNDEFINED),
        ])

    def test_pointer_walk(self):
        guard = "block 0 to 1, 3\n%i = move 0:int\n%c:int = lt %i, %n\nbranch %c\n"
        before = (guard + "block 1 to 2\njump\n"
                  "block 2 to 2, 3\n%k:int = mul %i, %n\n%x = load %a [%k of double]\n"
                  "%i = add %i, 1:int\n%c = lt %i, %n\nbranch %c\nblock 3\nreturn %n\n")
        after = ("temporary %p : *double\ntemporary %q : *double\ntemporary %j : int\n"
                 + guard.replace("1, 3", "1, 4") +
                 "block 1 to 2\n%p = address %a [0:int of double]\njump\n"
                 "block 2 to 3, 4\n%k:int = mul %i, %n\n%x = load %p\n"
                 "%i = add %i, 1:int\n%c = lt %i, %n\nbranch %c\n"
                 "block 3 to 2\n%p = ptr_add %p, %n\njump\nblock 4\nreturn %n\n")
        witness = ("witness original_of 0 1 2 2 3\nwitness invariants 2 {\n%j = mul %i, %n\n"
                   "%q = address %a [%j of double]\n%p = move %q\n}\n")
        self.assert_edits(("portable_simulation", before, after, witness), [
            ("ptr_add %p, %n", "ptr_add %p, 1:int", "invariant"),
            ("[0:int of", "[1:int of", "invariant"),
            ("[0:int of", "[2:int of", UNDEFINED),
            ("%k:int = mul", CALL + "%k:int = mul", UNDEFINED),
            ("branch %c\nblock 3 to 2\n%p = ptr_add %p, %n\n",
             "%q = ptr_add %p, %n\nbranch %c\nblock 3 to 2\n%p = move %q\n", UNDEFINED),
            ("%p = move %q", "%p = load %q", "does more than compute"),
        ])

    def test_promotion(self):
        before = straight("memzero @local:*$pair, 8:long\nstore @local:*$pair .second, %n\n"
                          "%i = load @local:*$pair .first\n%n = load @local:*$pair .second")
        after = straight("%h:int = move 0:int\n%k:int = move %n\n%i = move %h\n%n = move %k")
        witness = "witness slots {\n%h = load @local:*$pair\n%k = load @local:*$pair offset 4\n}\n"
        self.assert_edits(("simulation", before, after, witness), [
            ("@local", "@global", "malformed"),
            ("offset 4", "offset 2", "malformed"),
            ("%k = load", "%h = load", "malformed"),
            ("%k = load", "%i = load", "malformed"),
            ("8:long", "6:long", "another way"),
            ("store @", "store volatile @", "another way"),
            ("memzero", "%s = move @local:*$pair\nmemzero", "another way"),
            ("%i = load @local:*$pair .first", "%x = load @local:*$pair", "another way"),
            ("move 0:int", "move 1:int", DIFFERENT),
        ])

    def test_splitting(self):
        before = straight("%v:$pair = load %s\nstore @local:*$pair, %v")
        after = straight("%h:int = load %s [0:int of char]\n%k:int = load %s [4:int of char]\n"
                         "store @local:*$pair [0:int of char], %h\n"
                         "store @local:*$pair [4:int of char], %k")
        witness = "witness slots {\n%h = load %v\n%k = load %v offset 4\n}\n"
        self.assert_edits(("simulation", before, after, witness), [
            ("%k:int", "%k:short", "another way"),
            ("%k:int = load %s [4:int of char]", "%k:int = load %s .second", DIFFERENT),
            ("$pair = load %s", "$pair = load volatile %s", "another way"),
        ])

    def test_exit_behind_a_guard(self):
        def loop(setup, test):
            return ("block 0 to 1, 3\n%g:int = gt %n, %i\nbranch %g\n"
                    f"block 1 to 2\n%p:*char = convert %a\n{setup}jump\n"
                    "block 2 to 2, 3\nstore %p, %x\n%p = ptr_add %p, 8:long\n%i = add %i, 1:int\n"
                    f"%c:int = {test}\nbranch %c\nblock 3\nreturn %n\n")

        setup = ("%d:int = sub %n, %i\n%d = add %d, -1:int\n%e:uint = convert %d\n"
                 "%w:long = convert %e\n%w = mul %w, 8:long\n%w = add %w, 8:long\n"
                 "%end:*char = ptr_add %p, %w\n")
        step = ("simulation", loop("", "lt %i, %n"), loop(setup, "ne %p, %end"),
                "witness restated 2 {\n%c = lt %i, %n\n}\n")
        self.assert_edits(step, [(old, new, "what the witness says") for old, new in [
            ("gt %n, %i", "ge %n, %i"),
            ("block 0 to 1, 3", "block 0 to 3, 1"),
            ("block 0 to 1, 3", "block 0 to 1, 1"),
            ("block 2 to 2, 3", "block 2 to 2, 1"),
            ("block 1 to 2\n", "block 1 to 2\n%i = add %i, 1:int\n"),
        ]], heading="legal")

    def test_exit_by_pointer(self):
        def loop(setup, test):
            return ("block 0 to 1\n%p:*char = convert %a\n" + setup + "jump\n"
                    "block 1 to 2\nstore %p, %x\njump\n"
                    "block 2 to 1, 3\n%p = ptr_add %p, 8:long\n%i = add %i, 2:int\n"
                    f"%c:int = {test}\nbranch %c\nblock 3\nreturn %n\n")

        setup = ("%first:int = add %i, 2:int\n%d:int = sub %n, %first\n%d = add %d, 1:int\n"
                 "%d = and %d, -2:int\n%go:int = lt %first, %n\n%go = neg %go\n%d = and %d, %go\n"
                 "%e:uint = convert %d\n%w:long = convert %e\n%w = mul %w, 4:long\n"
                 "%w = add %w, 8:long\n%end:*char = ptr_add %p, %w\n")
        step = ("simulation", loop("", "lt %i, %n"), loop(setup, "ne %p, %end"),
                "witness restated 2 {\n%c = lt %i, %n\n}\n")
        self.assert_edits(step, [(old, new, "what the witness says") for old, new in [
            ("lt %i, %n", "le %i, %n"),
            ("lt %i, %n", "lt %n, %i"),
            ("%d = and %d, %go\n", ""),
            ("%e:uint", "%e:int"),
            ("store %p, %x", "store %a, %x"),
            ("store %p, %x\n", "store %p, %x\n" + CALL),
            ("store %p, %x\n", "store %p, %x\n%n = add %n, 1:int\n"),
            ("block 1 to 2\nstore %p, %x\njump", "block 1 to 2, 3\nstore %p, %x\nbranch %x"),
            ("block 1 to 2\nstore %p, %x\njump", "block 1 to 2, 1\nstore %p, %x\nbranch %x"),
        ]], heading="legal")
