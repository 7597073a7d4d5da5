"""The benchmark runner notices wrong results, and counts and averages as its manual says."""
import json
import unittest
from xml.etree import ElementTree

from harness import ROOT, TestCase, run

from bench.runner.build import STEP_SECONDS
from bench.runner.rounds import steady_times
from bench.runner.table import Cell, Row, summarize
from bench.runner.trace import read_trace


class CommandTest(TestCase):
    def bench(self, *arguments):
        """The exit status, the Markdown and the only table's rows."""
        output = self.directory / "figures.json"
        result = run([ROOT / "bench/run", "--size=tiny", "--budget=0", f"--json={output}",
                      *arguments], seconds=STEP_SECONDS)
        self.assertTrue(output.exists(), result.stderr)
        table, = json.loads(output.read_text())["tables"]
        return result.status, result.stdout, table["rows"]

    def test_columns_get_their_options(self):
        status, markdown, (row,) = self.bench("-k", "syrk", "-c", "tcc", "--columns=off=-O0,paper")
        self.assertEqual(status, 0)
        self.assertEqual([cell["rewritten"] for cell in row["cells"]], [None, False, True])
        self.assertRegex(markdown, r"syrk .* us \| +=\d+\.\d\d \| +\d+\.\d\d \|")

    def test_chart(self):
        chart = self.directory / "chart.svg"
        self.bench("-k", "syrk,mvt", "-c", "tcc", "--columns=a<b=-O1", f"--chart={chart}")
        drawing = ElementTree.parse(chart).getroot()
        self.assertEqual(len(drawing.findall("{*}circle")), 3)  # two kernels and the legend
        self.assertIn("tcc, c2copt a<b: mean", "".join(drawing.itertext()))

    def test_other_bits_fail_their_column_only(self):
        status, markdown, (row,) = self.bench("-k", "seidel-2d", "-c", "gcc-O1",
                                              "--columns=control", "--rivals=gcc -O2 -ffast-math")
        self.assertEqual(status, 1)
        self.assertIn("failed", markdown)
        self.assertEqual(["time" in cell["figures"] for cell in row["cells"]], [True, True, False])
        self.assertIn("wrong result", row["cells"][2]["error"])

    def test_instructions_under_qemu(self):
        """gemm's inner loop makes 21 * 18 * 23 trips, of 8 or 9 instructions from gcc 12."""
        for target in ("aarch64", "riscv64"):
            status, _, (row,) = self.bench("-k", "gemm", "-t", target, "--columns=control")
            self.assertEqual(status, 0)
            figures = row["cells"][0]["figures"]
            self.assertAlmostEqual(figures["instructions"] / (21 * 18 * 23), 9, delta=1.5)
            cycles, = (value for name, value in figures.items() if "cycles" in name)
            self.assertGreater(cycles, figures["instructions"] / 2)

    def test_wrong_usage(self):
        for arguments in (["-k", "gemmm"], ["--columns=fast"], ["-t", "vax"], ["-c", "no-such-cc"],
                          ["-k", "xxhash", "-t", "riscv64"]):
            result = run([ROOT / "bench/run", *arguments])
            self.assertEqual((result.status, result.stdout), (2, ""), arguments)


class ArithmeticTest(unittest.TestCase):
    def test_a_quiet_moment_favours_no_candidate(self):
        rounds = [[30, 15]] * 9 + [[20, 15]]
        self.assertEqual(steady_times(rounds), [20, 10])

    def test_means_are_geometric_and_leave_out_failures(self):
        rows = [Row(name, "", [Cell({"time": 2}), Cell({"time": time}, error=error)])
                for name, time, error in (("a", 1, None), ("b", 16, None), ("c", 99, "wrong"))]
        summary = summarize(rows, 1, "time")
        self.assertAlmostEqual(summary.mean, 2)
        self.assertEqual((summary.worst_name, summary.worst, summary.count), ("b", 8, 2))

    def test_a_trace_is_cut_into_trips(self):
        before, entry, outer, inner, latch, after = (4,), (8,), (12,), (16, 20, 24), (28,), (32,)
        executed = [before, entry, *[outer, *[inner] * 5, latch] * 3, after, inner]
        log = []
        for position, block in enumerate(executed):
            if block not in executed[:position]:
                log += [f"0x{address:08x}:  d503201f  nop" for address in block]
            log.append(f"Trace 0: 0x7f00 [00/{block[0]:016x}/01/02] name")
        trace = read_trace(log, entry[0], after[0])
        self.assertEqual(trace.instruction_count(), 1 + 3 * (1 + 5 * 3 + 1))
        self.assertEqual(trace.loops(), {(inner,): 12, (outer, inner, latch): 2})
