"""The KV3 simulator, on assembly written by hand. Expected values come from the KV3 documents."""
import os
import random
import re
import struct
import unittest

from harness import TestCase, run
from harness.environment import BUILD

KV3SIM = BUILD / "kv3sim"
KVX_AS = os.environ.get("KVX_AS")
REJECTED = 125
MASK = (1 << 64) - 1
JUNK = 0x1234567800000000  # an upper half that word operations must ignore
NAN = 0x7ff8000000000000
ENTER = "addd $r12 = $r12, -32 | get $r16 = $ra; sd 24[$r12] = $r16"
LEAVE = "ld $r16 = 24[$r12] | addd $r12 = $r12, 32; set $ra = $r16; ret"


def double(value):
    return struct.unpack("<Q", struct.pack("<d", value))[0]


def single(value):
    return struct.unpack("<I", struct.pack("<f", value))[0]


def bundles(code):
    """Spells out a short notation: `;` ends a bundle, and `|` parts its instructions."""
    return "".join(bundle.strip().replace("|", "\n") + "\n;;\n" for bundle in code.split(";"))


def main(code, data=""):
    return f".text\n.globl main\nmain:\n{bundles(code)}.data\n{data}\n"


def calling(code, data=""):
    return main(f"{ENTER}; {code}; {LEAVE}", data)


# The instruction, then $r0, $r1 and $r2 before it, and $r0 after.
OPERATIONS = [
    ("addw $r0 = $r1, $r2", 0, JUNK | 0xffffffff, JUNK | 2, 1),
    ("addw $r0 = $r1, -1", 0, 0, 0, 0xffffffff),
    ("sbfd $r0 = $r1, $r2", 0, 3, 10, 7),
    ("sbfd $r0 = $r1, 10", 0, 3, 0, 7),
    ("negw $r0 = $r1", 0, 1, 0, 0xffffffff),
    ("absw $r0 = $r1", 0, 0xfffffffb, 0, 5),
    ("abdd $r0 = $r1, $r2", 0, 9, -1, 10),
    ("andnd $r0 = $r1, $r2", 0, 0b0011, 0b0101, 0b0100),
    ("ornw $r0 = $r1, $r2", 0, 0b0011, 0b0101, 0xfffffffd),
    ("nxord $r0 = $r1, $r2", 0, 0b0011, 0b0101, ~0b0110),
    ("landw $r0 = $r1, $r2", 0, JUNK, 4, 0),
    ("lord $r0 = $r1, $r2", 0, JUNK, 0, 1),
    ("minw $r0 = $r1, $r2", 0, 0xffffffff, 1, 0xffffffff),
    ("minuw $r0 = $r1, $r2", 0, 0xffffffff, JUNK | 1, 1),
    ("maxd $r0 = $r1, $r2", 0, -1, 1, 1),
    ("addx4d $r0 = $r1, $r2", 0, 3, 100, 112),
    ("sbfx8d $r0 = $r1, $r2", 0, 3, 100, 76),
    ("addwd $r0 = $r1, $r2", 0, 0xffffffff, JUNK, JUNK - 1),
    ("adduwd $r0 = $r1, $r2", 0, -1, JUNK, JUNK + 0xffffffff),
    ("addx16wd $r0 = $r1, $r2", 0, 0xffffffff, 100, 84),
    ("sllw $r0 = $r1, $r2", 0, 0x80000001, 33, 2),
    ("srlw $r0 = $r1, 4", 0, JUNK | 0x80000000, 0, 0x08000000),
    ("sraw $r0 = $r1, 4", 0, 0x80000000, 0, 0xf8000000),
    ("srad $r0 = $r1, $r2", 0, -7, 65, -4),
    ("srsd $r0 = $r1, 1", 0, -7, 0, -3),
    ("srsw $r0 = $r1, 31", 0, 0x80000000, 0, 0xffffffff),
    ("rolw $r0 = $r1, 8", 0, JUNK | 0xaabbccdd, 0, 0xbbccddaa),
    ("rorw $r0 = $r1, $r2", 0, 0xaabbccdd, 32, 0xaabbccdd),
    ("mulw $r0 = $r1, $r2", 0, -1, 2, 0xfffffffe),
    ("mulwd $r0 = $r1, $r2", 0, 0xffffffff, 2, -2),
    ("muluwd $r0 = $r1, $r2", 0, -1, 2, 0x1fffffffe),
    ("maddd $r0 = $r1, $r2", 100, 3, 4, 112),
    ("msbfw $r0 = $r1, $r2", JUNK, 3, 4, 0xfffffff4),
    ("muldt $r4r5 = $r1, $r2; copyd $r0 = $r5", 0, -1, 2, -1),
    ("muludt $r4r5 = $r1, $r2; copyd $r0 = $r5", 0, -1, 2, 1),
    ("sxbd $r0 = $r1", 0, 0x180, 0, -128),
    ("zxhd $r0 = $r1", 0, -1, 0, 0xffff),
    ("extfz $r0 = $r1, 11, 4", 0, 0xabcd, 0, 0xbc),
    ("extfs $r0 = $r1, 11, 4", 0, 0xabcd, 0, 0xbc - 256),
    ("insf $r0 = $r1, 11, 4", 0xabcd, 0x712, 0, 0xa12d),
    ("clzw $r0 = $r1", 0, JUNK | 1, 0, 31),
    ("ctzw $r0 = $r1", 0, JUNK, 0, 32),
    ("cbsd $r0 = $r1", 0, -2, 0, 63),
    ("sbmm8 $r0 = $r1, 0x0102040810204080", 0, 0x1122334455667788, 0, 0x8877665544332211),
    ("stsud $r0 = $r1, $r2", 0, 5, 7, 5),
    ("stsud $r0 = $r1, $r2", 0, 5, 4, 8),
    ("compw.lt $r0 = $r1, $r2", 0, 0x80000000, 0, 1),
    ("compd.lt $r0 = $r1, $r2", 0, 0x80000000, 0, 0),
    ("compw.gtu $r0 = $r1, 0xfffffffe", 0, -1, 0, 1),
    ("compd.all $r0 = $r1, $r2", 0, 0b111, 0b101, 1),
    ("compd.none $r0 = $r1, $r2", 0, 0b110, 0b101, 0),
    ("cmoved.weqz $r1? $r0 = $r2", 7, JUNK, -1, -1),
    ("cmoved.deqz $r1? $r0 = 5", 7, JUNK, 0, 7),
    ("cmoved.odd $r1? $r0 = 5", 7, 3, 0, 5),
    ("copyd $r0 = $r1 | copyd $r1 = $r0; sbfd $r0 = $r0, $r1", 9, 2, 0, 7),
    ("sd 0[$sp] = $r1; lhs $r0 = 1[$sp]", 0, 0x800100, 0, -0x7fff),
    ("sd 8[$sp] = $r1; lwz.xs $r0 = $r2[$sp]", 0, -2 << 32, 3, 0xfffffffe),
    ("sq 0[$sp] = $r0r1; ld $r0 = $r2[$sp]", 1, 22, 8, 22),
    ("ld.dnez $r1? $r0 = [$r1]", 7, 0, 0, 7),
    ("ld.s $r0 = 0[$r1]", 7, 0, 0, 0),
    ("sd 0[$sp] = $r1; acswapd 0[$sp] = $r0r1; ld $r1 = 0[$sp]; addd $r0 = $r0, $r1", 40, 5, 0, 41),
    ("sd 0[$sp] = $r2; acswapd 0[$sp] = $r0r1; ld $r1 = 0[$sp]; addd $r0 = $r0, $r1", 40, 5, 6, 6),
    ("fsbfd $r0 = $r1, $r2", 0, double(1), double(3.5), double(2.5)),
    ("fmulw $r0 = $r1, $r2", 0, JUNK | single(1.5), single(-2), single(-3)),
    ("faddd $r0 = $r1, $r2", 0, double(float("inf")), double(float("-inf")), NAN),
    ("faddd.ru $r0 = $r1, $r2", 0, double(1), double(1e-30), double(1) + 1),
    ("ffmad $r0 = $r1, $r1", double(-1 - 2**-29), double(1 + 2**-30), 0, double(2**-60)),
    ("fmind $r0 = $r1, $r2", 0, NAN, double(2), double(2)),
    ("fnegd $r0 = $r1", 0, NAN + 1, 0, NAN + 1 | 1 << 63),
    ("fcompd.une $r0 = $r1, $r1", 0, NAN, 0, 1),
    ("fcompd.one $r0 = $r1, $r2", 0, NAN, 0, 0),
    ("fcompw.olt $r0 = $r1, $r2", 0, single(-1), single(1), 1),
    ("fwidenlwd $r0 = $r1", 0, JUNK | single(0.5), 0, double(0.5)),
    ("fnarrowdw $r0 = $r1", 0, double(0.1), 0, single(0.1)),
    ("floatw.rn $r0 = $r1, 0", 0, 0xffffffff, 0, single(-1)),
    ("floatud.rn $r0 = $r1, 1", 0, -1, 0, double(2.0**63)),
    ("fixedd.rz $r0 = $r1, 0", 0, double(-2.9), 0, -2),
    ("fixedd $r0 = $r1, 0", 0, double(-2.9), 0, -3),
    ("fixedw.rz $r0 = $r1, 0", 0, single(-1e20), 0, 0x80000000),
    ("fixedud.rz $r0 = $r1, 0", 0, double(1e30), 0, -1),
    ("fixedd.rz $r0 = $r1, 0", 0, NAN, 0, 0),
    ("frecw $r0 = $r1", 0, single(4), 0, single(0.25)),
    ("loopdo $r1, 1f; addd $r0 = $r0, 3 | make $r1 = 0; addd $r0 = $r0, $r0; 1: nop", 0, 3, 0, 42),
    ("loopdo $r1, 1f; addd $r0 = $r0, 1 | cb.dgez $r0? 1f; nop; 1: nop", -2, 9, 0, 1),
    ("cb.deqz $r0? 1f | make $r0 = 5; make $r0 = 6; 1: nop", 0, 0, 0, 5),
    ("pcrel $r0 = @pcrel(main) | make $r1 = main; sbfd $r0 = $r0, $r1", 0, 0, 0, 0),
]

# Kalray's assembler rejects these too.
ILLEGAL = [
    ("make $r0 = 1 | make $r1 = 1 | make $r2 = 1 | make $r3 = 1 | make $r4 = 1", "TINY"),
    ("sxwd $r0 = $r0 | zxhd $r1 = $r1 | absd $r2 = $r2", "LITE"),
    ("muld $r0 = $r0, 3 | faddd $r1 = $r1, $r1", "MAU"),
    ("ld $r0 = 0[$sp] | sd 0[$sp] = $r1", "LSU"),
    ("maddd $r0 = $r1, $r2 | sd 0[$sp] = $r1", "AUXR"),
    ("set $ra = $r0 | ret", "BCU"),
    ("get $r0 = $ra | nop", "nop"),
    ("make $r0 = main | make $r1 = main | make $r2 = main", "9 syllables"),
    ("loopdo $r0, 1f | make $r1 = 0; nop; 1: nop", "alone"),
    ("slld $r0 = $r0, 64", "does not fit"),
    ("compw.eq $r0 = $r0, 0x100000000", "does not fit"),
    ("faddd.rn $r0 = $r0, 0", "no immediate"),
    ("fcompd.ogt $r0 = $r0, $r1", "needs a suffix"),
    ("ld.xs $r0 = 8[$sp]", "index register"),
    ("ld.xs.s $r0 = $r1[$sp]", "cannot take .s"),
    ("sd.s 0[$sp] = $r0", "cannot take .s"),
    ("ld.dnez $r0? $r0 = $r1[$sp]", "no index"),
    ("lq $r1r2 = 0[$sp]", "aligned pair"),
    ("copyd $r64 = $r0", "a register"),
    ("divd $r0 = $r0, $r1", "unknown instruction"),
]

# It lets these through.
WRONG = [
    ("make $r0 = 1 | make $r0 = 2", r"writes \$r0 twice"),
    ("lq $r0r1 = 0[$sp] | make $r1 = 2", r"writes \$r1 twice"),
    ("make $r0 = 2; loopdo $r0, 1f; cb.odd $r0? 1f; 1: ret", "branch in the last bundle"),
    ("make $r0 = 0; loopdo $r0, 1f; nop; 1: ret", "count of 0"),
    ("make $r0 = 2; loopdo $r0, 1f; call rand; nop; 1: ret", "not the one that runs"),
    ("goto 2f; loopdo $r0, 1f; 2: nop; 1: ret", "not the one that runs"),
    ("1: nop; loopdo $r0, 1b; ret", "must follow its body"),
    ("make $r0 = 0; ld $r0 = 0[$r0]; ret", "wild address"),
    ("zxwd $r0 = $sp; ld $r0 = 0[$r0]; ret", "wild address"),
    ("make $r0 = main; sb 0[$r0] = $r0; ret", "wild address"),
    ("make $r0 = main+4; igoto $r0", "wild address"),
    ("make $r0 = 0; call puts; ret", "wild address"),
    ("1: addd $sp = $sp, -4096; sd 0[$sp] = $r0 | goto 1b", "wild address"),
    ("addd $sp = $sp, -16 | call rand; ret", "multiple of 32"),
    ("make $r18 = 0 | ret", r"\$r18 changed"),
    ("make $r0 = 1 | make $r1 = 0 | goto __divdi3", "division by zero"),
    ("copyd $r0 = $sp | goto free", "no block in use"),
    ("goto fork", "undefined symbol 'fork'"),
    ("nop", "runs off the end"),
    ("errop", "trapped"),
]

# Code before `ret`, and the cycles that it adds.
TIMINGS = [
    ("make $r1 = 1; addd $r0 = $r1, 1", 2),
    ("make $r1 = 1 | make $r2 = 1 | make $r3 = 1", 1),
    ("muld $r1 = $r0, 3; copyd $r2 = $r1", 3),
    ("ld $r1 = 0[$sp]; copyd $r2 = $r1", 4),
    ("ld $r1 = 0[$sp]; nop; nop; copyd $r2 = $r1", 4),
    ("ld $r1 = 0[$sp]; sd 0[$sp] = $r1", 3),
    ("faddd $r1 = $r0, $r0; faddd $r1 = $r1, $r1", 5),
    ("maddd $r1 = $r0, $r0; maddd $r1 = $r0, $r0", 2),
    ("make $r1 = 0; cb.dnez $r1? main", 3),
    ("cb.dnez $r0? 1f; 1: nop", 4),
    ("goto 1f; 1: nop", 3),
    ("make $r1 = 100; nop; loopdo $r1, 1f; nop; 1: nop", 2 + 6 + 100 + 1),
]


class Simulator(TestCase):
    def simulate(self, *texts, options=(), arguments=()):
        files = [self.write(f"{index}.s", text) for index, text in enumerate(texts)]
        return run([KV3SIM, *options, *files, *arguments], self.directory)

    def assert_prints(self, text, expected):
        result = self.simulate(text)
        self.assertEqual((result.stdout, result.stderr), (expected, ""))

    def assert_rejected(self, text, message):
        result = self.simulate(text)
        self.assertEqual(result.status, REJECTED)
        self.assertRegex(result.stderr, rf"0\.s:\d+: error: .*{message}")

    @staticmethod
    def all_operations():
        return calling("; ".join(
            f"make $r0 = {d & MASK} | make $r1 = {a & MASK}; make $r2 = {b & MASK}; {code};"
            "copyd $r1 = $r0 | make $r0 = format | call printf"
            for code, d, a, b, _ in OPERATIONS), 'format: .asciz "%lx\\n"')

    def test_operations(self):
        result = self.simulate(self.all_operations())
        self.assertEqual(result.stderr, "")
        for row, line in zip(OPERATIONS, result.stdout.split(), strict=True):
            with self.subTest(row[0]):
                self.assertEqual(line, f"{row[-1] & MASK:x}")

    def test_rejections(self):
        for code, message in ILLEGAL + WRONG:
            with self.subTest(code):
                self.assert_rejected(main(code), message)

    def test_bad_text(self):
        for text, message in [
                ("main: nop\n", "';;' is missing"), ("nop\nmain:\n;;\n", "label inside a bundle"),
                ("ret ;;\n", "unexpected"), ('.data\n.ascii "a\n', "does not end"),
                ("a:\na:\n", "defined already"), (".data\n.byte 256\n", "does not fit"),
                (".set a, a\n.data\n.quad a\n", "defined by itself"), (".macro a\n", "unknown"),
                (main("cb.odd $r0? 1f;" + "make $r0 = main;" * 22000 + "1: ret"), "out of reach"),
                (main("make $r0 = k; sb 0[$r0] = $r0; ret", ".section .rodata\nk: .byte 1"),
                 "wild address")]:
            with self.subTest(text[:40]):
                self.assert_rejected(text, message)

    def test_usage(self):
        self.assertEqual(run([KV3SIM]).status, 2)
        self.assertEqual(run([KV3SIM, self.directory / "missing.s"]).status, REJECTED)

    def test_cycles(self):
        for code, expected in TIMINGS:
            with self.subTest(code):
                result = self.simulate(main(f"{code}; ret"), options=["--cycles"])
                self.assertEqual(result.stderr.splitlines()[0], f"{expected + 2} cycles")
                self.assertIn(f"{expected + 2} cycles in function main", result.stderr)

    def test_linking_and_arguments(self):
        first = calling("ld $r0 = 8[$r1] | call atoi; make $r1 = local; lbz $r1 = 0[$r1];"
                        "addd $r0 = $r0, $r1 | call add", "local: .byte 1\n.weak k\nk: .byte 99")
        second = (".globl add, k\nadd:\n" + bundles(
            "make $r1 = k; ld $r1 = 0[$r1]; lbz $r1 = 0[$r1]; addd $r0 = $r0, $r1 | ret")
            + ".data\nlocal: .byte 5, 20\nk: .quad local+1\n")
        self.assertEqual(self.simulate(first, second, arguments=["21"]).status, 42)
        self.assertIn("defined in", self.simulate(second, second).stderr)

    def test_semihosting(self):
        result = self.simulate(main(
            "make $r0 = 0x1002000000000; wfxl $ps, $r0; make $r0 = text | make $r1 = 2; scall 4094;"
            "make $r0 = 7; scall 4095", 'text: .ascii "\\157k!"'))
        self.assertEqual((result.status, result.stdout), (7, "ok"))

    def test_printf_takes_arguments_from_the_stack(self):
        values = [-1, 0x1ff, JUNK | 7, double(2.5), "text", 4, 65, -3, 1, 2, 3]
        self.assert_prints(calling(
            "; ".join(f"make $r{index + 1} = {value}" for index, value in enumerate(values))
            + "; make $r0 = 13; sd 0[$sp] = $r0 | make $r0 = format | call printf",
            'format: .string "%u %hhd %03d %.2f %-4.2s|%*c %ld %d%d%d %d%%"\ntext: .ascii "ab"'),
            "4294967295 -1 007 2.50 ab  |   A -3 123 13%")

    def test_qsort_calls_back(self):
        self.assert_prints(calling(
            "make $r0 = text | make $r1 = 5 | make $r2 = 1; make $r3 = order | call qsort;"
            "make $r0 = text | call puts",
            'text: .asciz "daebc"\n.text\norder:\n'
            + bundles("lbz $r0 = 0[$r0]; lbz $r1 = 0[$r1]; sbfw $r0 = $r1, $r0 | ret")), "abcde\n")

    def test_longjmp_restores_registers(self):
        result = self.simulate(calling(
            "make $r18 = 40 | make $r0 = context | call setjmp; cb.wnez $r0? 1f;"
            "make $r18 = 0 | make $r0 = context | make $r1 = 2 | call longjmp;"
            "1: addd $r0 = $r0, $r18 | call exit", "context: .zero 256"))
        self.assertEqual(result.status, 42)

    def test_library_spoils_scratch_registers(self):
        self.assertNotEqual(self.simulate(calling(
            "make $r32 = 1 | call rand; compd.eq $r0 = $r32, 1")).status, 1)

    def test_libm_sets_errno(self):
        self.assertEqual(self.simulate(calling(
            f"make $r0 = {double(-1)} | call sqrt; call __errno; lws $r0 = 0[$r0]")).status, 33)

    def test_abort(self):
        self.assertEqual(self.simulate(calling("call abort")).status, 134)


@unittest.skipUnless(KVX_AS, "KVX_AS does not name Kalray's assembler")
class AgainstKalraysAssembler(TestCase):
    def accepts(self, text):
        return run([KVX_AS, "-march=kv3-1", self.write("a.s", text), "-o", "a.o"],
                   self.directory).status == 0

    def test_handwritten_code(self):
        self.assertTrue(self.accepts(Simulator.all_operations()))
        for code, _ in ILLEGAL:
            with self.subTest(code):
                self.assertFalse(self.accepts(main(code)))

    def test_random_bundles(self):
        """Both accept the same bundles, once no register is written twice."""
        pool = [row[0] for row in OPERATIONS if not re.search(r"[;|]|\dr\d", row[0])]
        pool += ["make $r0 = main", "make $r0 = 0x8000", "addd $r0 = $r1, 512", "get $r0 = $ra",
                 "ld $r0 = 0x1000000000[$r1]", "sd 0[$r1] = $r2", "ret", "nop", "fence"] * 4
        generator = random.Random(3)
        verdicts = []
        for _ in range(200):
            chosen = generator.choices(pool, k=generator.randint(2, 5))
            text = main("|".join(instr.replace("$r0", f"$r{32 + index}")
                                 for index, instr in enumerate(chosen)))
            verdicts.append(self.accepts(text))
            ours = run([KV3SIM, "--check", "a.s"], self.directory)
            self.assertEqual(ours.status == 0, verdicts[-1], text + ours.stderr)
        self.assertTrue(40 < sum(verdicts) < 160)
