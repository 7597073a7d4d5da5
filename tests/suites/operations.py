"""Small random expressions, for the patterns and immediates that instruction selection looks for.

Each is a function of its own, and runs on all pairs of some awkward numbers. The constants lie
around the limits of the targets' immediates. Programs are built with -fwrapv.
"""
import random
from typing import Callable

FUNCTIONS = 120
TYPES = ["signed char", "unsigned char", "short", "unsigned short",
         *["int", "unsigned", "long", "unsigned long"] * 3]
COMPARISONS = ["==", "!=", "<", "<=", ">", ">="]
WIDTHS = [0, 1, 2, 3, 4, 7, 8, 11, 12, 15, 16, 23, 24, 31, 32, 33, 48, 63, 64]

MAIN = """\
static const unsigned long numbers[] = {
    0, 1, 2, -1, 127, 128, 255, 2047, -2048, 4096, 0x8000, 0xffff, 0x7fffffff, 0x80000000,
    0xffffffff, 0x100000000, -0x80000000l, 0x123456789abcdef1, -1ul >> 1, 1ul << 63};
int printf(const char *, ...);
int main(void)
{
    enum { COUNT = sizeof numbers / sizeof *numbers };
    for (int f = 0; functions[f]; f++) {
        unsigned long hash = 0;
        for (int i = 0; i < COUNT * COUNT; i++) {
            union all m = {numbers[i * 7 / 3 % COUNT]};
            hash += functions[f](numbers[i / COUNT], numbers[i % COUNT], &m);
            hash = (hash ^ hash >> 29) * 31 + m.whole;
        }
        printf("f%d %lx\\n", f, hash);
    }
}
"""


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def constant(self) -> str:
        choose = self.random.choice
        number = (1 << choose(WIDTHS)) + choose([-1, -1, 0, 0, 1])
        number = choose([number, number, number, -number, number << choose(WIDTHS),
                         number * 0x0001000100010001, self.random.getrandbits(choose(WIDTHS))])
        return f"({choose(TYPES[4:])}){number % (1 << 64):#x}ul"

    def element(self) -> str:
        member = self.random.randrange(8)
        return f"m->m{member}[{self.random.choice(['0', 'a & 1', 'b & 1']) if member < 6 else 0}]"

    def condition(self, depth: int) -> str:
        left, right = self.expression(depth), self.operand(depth)
        comparison = self.random.choice(COMPARISONS)
        return self.random.choice([
            f"{left} {comparison} {right}", f"{left} {comparison} {right}", f"{left} & {right}",
            f"{left} {comparison} {self.random.randint(-1, 1)}",
            f"({self.random.choice(['float', 'double'])}){left} {comparison} {right}"])

    def operand(self, depth: int) -> str:
        return self.constant() if self.random.random() < 0.5 else self.expression(depth)

    def expression(self, depth: int) -> str:
        choose = self.random.choice
        if depth == 0 or self.random.random() < 0.15:
            return choose(["a", "b", "a", "b", self.element()])
        inner, count = self.expression(depth - 1), self.random.randrange(32)
        shift = choose(["<<", ">>"])
        mask = (1 << self.random.randrange(1, 32)) - 1
        forms: list[Callable[[], str]] = [
            *[lambda: f"{inner} {choose('+-*&|^&+')} {self.operand(depth - 1)}"] * 6,
            *[lambda: f"({choose(TYPES)}){inner}"] * 4,
            lambda: f"{self.constant()} {choose('+-*&')} {inner}",
            lambda: f"{inner} {shift} {count}",
            lambda: f"(long){inner} {shift} {choose([1, 2, 3, 4, 5, count, count + 32])}",
            lambda: f"{inner} {shift} (b & 31)",
            lambda: f"{inner} >> {count} & {mask}",
            lambda: f"a & ~({mask} << {count}) | ({inner} & {mask}) << {count}",
            lambda: f"{inner} {choose('/%')} ({self.operand(depth - 1)} & -4 | 2)",
            lambda: f"{choose('-~')}{inner}",
            lambda: f"(unsigned)a << {count | 1} | (unsigned)a >> {32 - (count | 1)}",
            lambda: self.condition(depth - 1),
            lambda: f"{self.condition(depth - 1)} ? {inner} : {self.operand(depth - 1)}",
            lambda: f"{self.condition(depth - 1)} ? {choose(['0', '1', '-1', 'b + 1', '-b'])} : a",
        ]
        return f"({choose(forms)()})"

    def function(self, index: int) -> str:
        choose = self.random.choice
        value = self.expression(choose([2, 2, 3]))
        body = choose([f"return {value};", f"return {value};",
                       f"{self.element()} = {value}; return 0;",
                       f"if ({self.condition(2)}) return sink = {value}; return 5;"])
        return (f"static long f{index}(long x, long y, union all *m)\n"
                f"{{ {choose(TYPES)} a = x; {choose(TYPES)} b = y; {body} }}")


def generate(seed: int) -> str:
    generator = Generator(seed)
    members = " ".join(f"{name} m{index}[8 / sizeof({name})];"
                       for index, name in enumerate(TYPES[:8]))
    names = "".join(f"f{index}, " for index in range(FUNCTIONS))
    return "\n".join([
        f"union all {{ unsigned long whole; {members} }};", "volatile long sink;",
        *map(generator.function, range(FUNCTIONS)),
        f"long (*functions[])(long, long, union all *) = {{{names}0}};", MAIN])
