"""What a generated kernel can name, and random expressions without side effects over it.

Every object has a range that all stores keep to, so a read is safe whatever it overlaps. Loop
counters and bounds stay from 0 to MAX_TRIPS, which keeps every subscript inside prelude.c's pools.
"""
import random
from dataclasses import dataclass, replace
from typing import Callable, Sequence, TypeVar

from .values import (INT, LONG, REAL, UNARY, UNSIGNED, UNSIGNED_LONG, Value, arithmetic, bounded,
                     cast, choice, constant, divide, infix, narrow, shift, test)

T = TypeVar("T")

MAX_TRIPS = 12
MAX_SMALL = 1009


@dataclass(frozen=True)
class Kind:
    """A declared type with the range of its objects."""
    name: str
    value: Value
    wraps: bool = True  # any integer may be stored: the conversion keeps the range

    def place(self, text: str) -> "Place":
        return Place(self, replace(self.value, text=text))


@dataclass(frozen=True)
class Place:
    kind: Kind
    value: Value


WORD = Kind("unsigned", Value("", UNSIGNED, 0, UNSIGNED.high))
WIDE = Kind("unsigned long long", Value("", UNSIGNED_LONG, 0, UNSIGNED_LONG.high))
SMALL = Kind("int", Value("", INT, -MAX_SMALL, MAX_SMALL), wraps=False)
BOUND = Kind("int", Value("", INT, 0, MAX_TRIPS), wraps=False)
SHORT = Kind("short", Value("", INT, -2**15, 2**15 - 1))
HALF = Kind("unsigned short", Value("", INT, 0, 2**16 - 1))
BYTE = Kind("unsigned char", Value("", INT, 0, 255))
CHAR = Kind("char", Value("", INT, -128, 255))
FLAG = Kind("_Bool", Value("", INT, 0, 1))
NUMBER = Kind("REAL", Value("", REAL))
FLOAT = Kind("float", Value("", REAL))
SCALARS = [WORD, WORD, WIDE, SMALL, SMALL, SHORT, HALF, BYTE, CHAR, FLAG, NUMBER, NUMBER, FLOAT]


@dataclass(frozen=True)
class Array:
    """A family of pointer parameters into one pool."""
    names: Sequence[str]
    declaration: str
    argument: str  # given an offset
    parts: Sequence[tuple[str, Kind]]  # what may follow the subscript
    two_dimensional: bool = False


ITEMS = Array(("e", "f"), "struct item *{}", "items + {}", [
    (".key", WORD), (".weight", SHORT), (".low", BYTE), (".mid", CHAR), (".value", NUMBER)])
PLAIN_ARRAYS = [
    Array(("p", "q", "r"), "unsigned *{}", "words + {}", [("", WORD)]),
    Array(("x", "y", "z"), "REAL *{}", "reals + {}", [("", NUMBER)]),
    Array(("A", "B", "C"), "REAL {}[][COLUMNS]", "(REAL (*)[COLUMNS])(reals + {})",
          [("", NUMBER)], True),
    Array(("P", "Q"), "unsigned (*{})[COLUMNS]", "(unsigned (*)[COLUMNS])(words + {})",
          [("", WORD)], True),
]
ARRAYS = PLAIN_ARRAYS + [
    ITEMS,
    Array(("u", "v"), "int *{}", "smalls + {}", [("", SMALL)]),
    Array(("h", "g"), "short {}[]", "shorts + {}", [("", SHORT)]),
    Array(("fx", "fy"), "float *{}", "floats + {}", [("", FLOAT)]),
    Array(("bytes",), "unsigned char *{}", "(unsigned char *)(words + {})", [("", BYTE)]),
    Array(("w", "o"), "union word *{}", "unions + {}", [
        (".whole", WORD), (".half[0]", HALF), (".half[1]", HALF), (".byte[2]", BYTE)]),
]

# Single objects that the kernel's pointers may reach.
CELLS = [WORD.place("g_word"), SMALL.place("g_small"), NUMBER.place("g_real"),
         WORD.place("(*cell)"), WORD.place("shape->total"), WORD.place("shape->data[1]"),
         BOUND.place("(*limit)")]

# The ranges of the macros cover every value that they may be given with -D.
STEADY_BOUNDS = [BOUND.place(name).value for name in ("n", "n", "m", "m", "N", "M", "SOME")]
BOUNDS = STEADY_BOUNDS + [BOUND.place(name).value
                          for name in ("shape->rows", "shape->columns", "g_bound")]
INVARIANTS = [SMALL.place("k").value, Value("SCALE", INT, -9, 9), Value("FEW", INT, 3, 3),
              Value("(int)sizeof(struct item)", INT, 0, 32, UNARY)]


@dataclass(frozen=True)
class Counter:
    name: str
    type: str

    @property
    def is_signed(self) -> bool:
        return self.type in ("int", "long", "short")

    @property
    def value(self) -> Value:
        value = Value(self.name, UNSIGNED if self.type == "unsigned" else INT, 0, MAX_TRIPS)
        # The rank of these two depends on the ABI.
        return cast(value, INT) if self.type in ("long", "size_t") else value


class Expressions:
    """The scope of one kernel. An affine one has only plain subscripts and arithmetic."""

    def __init__(self, rng: random.Random, affine: bool):
        self.rng = rng
        self.affine = affine
        self.arrays = rng.sample(PLAIN_ARRAYS if affine else ARRAYS, rng.randint(1, 3 - affine))
        self.variables: list[Place] = []
        self.counters: list[Counter] = []
        self.recent: list[Place] = []  # said again on purpose, to give the passes work
        self.computed: list[Value] = []

    def chance(self, share: float) -> bool:
        return self.rng.random() < share

    def pick(self, *options: tuple[float, Callable[[], T]]) -> T:
        weights = [weight for weight, _ in options]
        return self.rng.choices([make for _, make in options], weights)[0]()

    def _counter(self) -> Counter:
        return self.rng.choice(self.counters or [Counter("2", "int")])

    def _axis(self) -> str:
        counter = self._counter().name
        return self.rng.choice([counter] * 6 + [f"{counter} + 1", f"{counter} + 3", "0"])

    def subscript(self) -> str:
        first, second = self._counter(), self._counter()
        i, j = first.name, second.name
        forms = [i] * 5 + [f"{i} + 1", f"2 * {i}", f"{i} + {j}", "0", "m", f"{i} * n + {j}",
                           f"{i} * m + {j} + 1", f"AT({i}, {j})", f"{i} * STEP"]
        if first.is_signed and second.is_signed:
            forms += [f"{i} - 1", f"{i} - 2", f"n - {i}", f"{i} - {j}", f"({i} - 1) * n + {j}"]
        if not self.affine:
            forms += [f"{i} * shape->columns + {j}", f"{i} % 3", f"{i} * {j}"]
            if self.chance(0.08):
                return bounded(self.integer(0), 0, 15).text
        return self.rng.choice(forms)

    def element(self) -> Place:
        array = self.rng.choice(self.arrays)
        name = self.rng.choice(array.names)
        part, kind = self.rng.choice(array.parts)
        if array.two_dimensional:
            return kind.place(f"{name}[{self._axis()}][{self._axis()}]{part}")
        if not part and self.chance(0.05):
            return kind.place(f"(*({name} + ({self.subscript()})))")
        return kind.place(f"{name}[{self.subscript()}]{part}")

    def place(self) -> Place:
        place = self.pick((6, self.element),
                          (2 * bool(self.recent), lambda: self.rng.choice(self.recent)),
                          (3 * bool(self.variables), lambda: self.rng.choice(self.variables)),
                          (not self.affine, lambda: self.rng.choice(CELLS)))
        self.recent.append(place)
        return place

    def _leaf(self, real: bool) -> Value:
        for _ in range(3):
            if self.chance(0.8) and ((value := self.place().value).type == REAL) == real:
                return value
        if real:
            return Value(self.rng.choice(["alpha", "alpha", "0.5", "0.1", "0.3f", "1.0", "0.0"]),
                         REAL)
        return self.rng.choice([
            self._counter().value, self._counter().value, self.rng.choice(INVARIANTS),
            self.rng.choice(STEADY_BOUNDS), constant(self.rng.choice([0, 1, 2, 3, -1, 8, 255]))])

    def _reused(self, real: bool, make: Callable[[], Value]) -> Value:
        known = [value for value in self.computed if (value.type == REAL) == real]
        if known and self.chance(0.2):
            return self.rng.choice(known)
        value = make()
        if len(value.text) < 60:
            self.computed.append(value)
        return value

    def _division(self, depth: int) -> Value:
        left, operator = self.integer(depth), self.rng.choice("/%")
        if self.chance(0.6):
            return divide(left, operator, constant(self.rng.choice([2, 3, 7, 8, 10, -4, 1000])))
        divisor = self.rng.choice([INVARIANTS[0], *STEADY_BOUNDS])
        return choice(divisor, divide(left, operator, divisor), constant(1))

    def _shift(self, depth: int) -> Value:
        count = constant(self.rng.randint(1, 17)) if self.chance(0.6) else self._counter().value
        return shift(self.integer(depth), self.rng.choice(["<<", ">>"]), count)

    def _conversion(self, depth: int) -> Value:
        value = self.integer(depth)
        kind = self.rng.choice([SHORT, BYTE, CHAR, HALF])
        if self.chance(0.5):
            return narrow(value, kind.name, kind.value.low, kind.value.high)
        return cast(value, LONG if value.type < LONG else UNSIGNED)

    def _truncation(self) -> Value:
        number = self.real(0)
        fits = test(test(number, ">", constant(-99)), "&&", test(number, "<", constant(99)))
        return choice(fits, Value(f"(int)({number.operand()} * 8)", INT, -800, 800, UNARY),
                      constant(0))

    def _larger(self, left: Value, right: Value) -> Value:
        text = f"LARGER({left.text}, {right.text})"
        return replace(choice(left, left, right), text=text, precedence=UNARY)

    def _call(self, depth: int) -> Value:
        return WORD.place(f"blend({self.integer(depth).text}, {self.integer(0).text})").value

    def integer(self, depth: int) -> Value:
        if depth <= 0 or self.chance(0.15):
            return self._leaf(real=False)
        depth -= 1
        free = not self.affine
        return self._reused(False, lambda: self.pick(
            (12, lambda: arithmetic(self.integer(depth), self.rng.choice("+++--***&|^"),
                                    self.integer(depth))),
            (1.5 * free, lambda: self._division(depth)),
            (1.5, lambda: self._shift(depth)),
            (free, lambda: self._conversion(depth)),
            (free, lambda: choice(self.condition(depth), self.integer(depth), self.integer(depth))),
            (0.5 * free, lambda: self.condition(depth)),
            (0.5 * free, lambda: self._larger(self.integer(0), self.integer(depth))),
            (0.5 * free, lambda: self._call(depth)),
            (0.3 * free, self._truncation)))

    def real(self, depth: int) -> Value:
        if depth <= 0 or self.chance(0.15):
            return self._leaf(real=True)
        depth -= 1
        free = not self.affine
        return self._reused(True, lambda: self.pick(
            (12, lambda: infix(self.real(depth), self.rng.choice("+-**"), self.real(depth), REAL)),
            (1, lambda: infix(self.real(depth), "/", constant(self.rng.choice([3, 4])), REAL)),
            (1, lambda: infix(self.real(depth), "+", bounded(self.integer(0), -3, 3), REAL)),
            (0.5, lambda: Value(f"-({self.real(depth).text})", REAL, precedence=UNARY)),
            (free, lambda: choice(self.condition(depth), self.real(depth), self.real(depth))),
            (0.5 * free, lambda: self._larger(self.real(0), self.real(depth)))))

    def condition(self, depth: int) -> Value:
        operator = self.rng.choice(["<", "<", ">", "<=", ">=", "==", "!="])
        return self.pick(
            (3, lambda: test(self.integer(depth), operator, self.integer(0))),
            (2, lambda: test(self._counter().value, operator, self.rng.choice(BOUNDS))),
            (2, lambda: arithmetic(self.integer(depth), "&", constant(self.rng.choice([1, 2, 6])))),
            (1, lambda: test(self.real(depth), operator, self.real(0))),
            (0.7, lambda: Value(f"!{self.condition(0).operand()}", INT, 0, 1, UNARY)),
            (3 * (depth > 0), lambda: test(self.condition(depth - 1), self.rng.choice(["&&", "||"]),
                                           self.condition(depth - 1))))

    def storable(self, kind: Kind, depth: int) -> Value:
        if kind.value.type == REAL:
            return self.real(depth)
        value = self.integer(depth)
        return value if kind.wraps else bounded(value, kind.value.low, kind.value.high)
