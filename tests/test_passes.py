"""The paper's passes on C: its own example, and the switches that bear on it."""
import re
from collections import Counter

from harness import ROOT, TestCase

SYRK = ROOT / "bench/kernels/paper/syrk.c"


def last_inner_loop(rtl):
    """Counts the operations in the last of the loops that hold no other."""
    blocks = re.split(r"^block .*\n", rtl, flags=re.MULTILINE)[1:]
    loops = [(int(target), number) for number, block in enumerate(blocks)
             for targets in re.findall(r" to ([\d, ]+)", block)
             for target in targets.split(",") if int(target) <= number]
    first, last = max(loops)
    code = "".join(blocks[first:last + 1])
    return Counter(re.findall(r"^ +(?:%.* = )?(\w+)", code, flags=re.MULTILINE))


class SyrkTest(TestCase):
    def loads_stores_addresses(self, *options):
        result = self.c2copt("-O1", "--emit=rtl", *options, SYRK)
        self.assertEqual((result.status, result.stderr), (0, ""))
        counts = last_inner_loop(result.stdout)
        return counts["load"], counts["store"], counts["address"]

    def test_inner_loop_has_two_loads_one_store_and_no_row_address(self):
        self.assertEqual(self.loads_stores_addresses(), (2, 1, 0))

    def test_it_takes_unrolling_and_cse3(self):
        self.assertEqual(self.loads_stores_addresses("-fno-unroll"), (3, 1, 3))
        self.assertEqual(self.loads_stores_addresses("-fno-cse3"), (3, 1, 3))

    def test_the_sum_is_reloaded_without_store_forwarding(self):
        self.assertEqual(self.loads_stores_addresses("-fno-cse3-store-forwarding"), (3, 1, 0))
