"""Random function signatures, called in both directions between our code and gcc's.

Two files each define every function and call the other file's. Every argument and result is a
known value that the receiver checks leaf by leaf, so padding is never compared.
"""
import random
from dataclasses import dataclass
from pathlib import Path

from harness import Program, Way
from harness.cache import cached_path, digest

FUNCTIONS = 12
INTEGER_BITS = {"_Bool": 1, "signed char": 8, "unsigned char": 8, "short": 16, "unsigned short": 16,
                "int": 32, "unsigned": 32, "long": 64, "unsigned long": 64}
FLOATS = ["float", "double", "long double"]
SCALARS = [*INTEGER_BITS, "int", "long", "char *", "__int128", *FLOATS, "float", "double", "double",
           *(f"{name} _Complex" for name in FLOATS)]
PROMOTED = {"float": "double"} | {name: "int" for name, bits in INTEGER_BITS.items() if bits < 32}


@dataclass(frozen=True)
class Leaf:
    path: str  # from the whole value, such as ".m1[2].m0"
    scalar: str
    bits: int = 0  # of a bit-field


@dataclass(frozen=True)
class CType:
    name: str
    leaves: tuple[Leaf, ...]


@dataclass(frozen=True)
class Datum:
    """A variable, and the constant that each of its leaves holds."""
    name: str
    type: CType
    constants: tuple[str, ...]

    def pairs(self) -> list[tuple[str, str]]:
        return [(self.name + leaf.path, constant)
                for leaf, constant in zip(self.type.leaves, self.constants)]

    def definition(self) -> list[str]:
        return [f"{self.type.name} {self.name};", *(f"{a} = {b};" for a, b in self.pairs())]

    def checks(self) -> list[str]:
        return [f"CHECK({a} == {b});" for a, b in self.pairs()]


def scalar(name: str) -> CType:
    return CType(name, (Leaf("", name),))


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.declarations: list[str] = []

    def integer(self, name: str, bits: int) -> str:
        is_signed = "unsigned" not in name and name != "_Bool"
        number = self.random.getrandbits(bits) - (1 << bits - 1 if is_signed else 0)
        return f"({name}){number % (1 << 64):#x}ul"

    def constant(self, leaf: Leaf) -> str:
        name = leaf.scalar
        if name in INTEGER_BITS:
            return self.integer(name, leaf.bits or INTEGER_BITS[name])
        if name == "char *":
            return f"(char *){self.random.getrandbits(47):#x}"
        if name == "__int128":
            return (f"((__int128){self.random.getrandbits(62):#x} << 64"
                    f" | {self.random.getrandbits(64):#x}ul)")
        real, imaginary = (self.random.randrange(-9999, 9999) / 8 for _ in range(2))
        return f"({real} + {imaginary}i)" if "_Complex" in name else f"{real}"

    def member(self, name: str, palette: list[str], depth: int) -> tuple[str, list[Leaf]]:
        if palette is SCALARS and self.random.random() < 0.15:
            base = self.random.choice(["int", "unsigned", "long", "unsigned char"])
            bits = self.random.randint(1, INTEGER_BITS[base])
            return f"{base} {name} : {bits};", [Leaf(f".{name}", base, bits)]
        nests = depth < 2 and self.random.random() < 0.2
        inner = self.record(palette, depth + 1) if nests else scalar(self.random.choice(palette))
        length = self.random.choice([0, 0, 0, 0, 1, 2, 3, 5])
        indices = [f"[{index}]" for index in range(length)] or [""]
        return (f"{inner.name} {name}{f'[{length}]' if length else ''};",
                [Leaf(f".{name}{index}{leaf.path}", leaf.scalar, leaf.bits)
                 for index in indices for leaf in inner.leaves])

    def record(self, palette: list[str], depth: int = 0) -> CType:
        count = self.random.choice([0] + [1, 1, 2, 2, 2, 3, 4] * 5)
        members = [self.member(f"m{index}", palette, depth) for index in range(count)]
        kind = "union" if members and self.random.random() < 0.15 else "struct"
        attribute = self.random.choice(
            [""] * 12 + [" __attribute__((packed))", " __attribute__((aligned(16)))"])
        name = f"{kind} t{len(self.declarations)}"
        body = " ".join(text for text, _ in members)
        self.declarations.append(f"{name} {{ {body} }}{attribute};")
        used = [self.random.choice(members)] if kind == "union" else members
        return CType(name, tuple(leaf for _, leaves in used for leaf in leaves))

    def type(self, bias: list[str]) -> CType:
        if self.random.random() < 0.6:
            return scalar(self.random.choice(bias))
        # Every ABI has rules of its own for records of a few floats, with or without integers.
        return self.record(self.random.choice(
            [SCALARS, SCALARS, [self.random.choice(FLOATS)], ["float", "double", "int", "short"],
             ["signed char", "unsigned char", "short"]]))

    def datum(self, name: str, ctype: CType) -> Datum:
        return Datum(name, ctype, tuple(map(self.constant, ctype.leaves)))

    def function(self, index: int) -> tuple[list[str], list[str]]:
        """The definition of HERE(fN), and the statements that call THERE(fN)."""
        bias = self.random.choice([SCALARS, SCALARS, ["long", "int"], ["double", "float"]])
        types = [self.type(bias) for _ in range(self.random.choice([1, 2, 4, 7, 10, 15, 20]))]
        named = self.random.randint(1, len(types)) if self.random.random() < 0.3 else None
        if named:
            types[named - 1:] = [scalar(PROMOTED[item.name]) if item.name in PROMOTED else item
                                 for item in types[named - 1:]]
        arguments = [self.datum(f"a{place}", item) for place, item in enumerate(types)]
        result = self.datum("result", self.type(SCALARS))
        parameters = ", ".join([f"{item.type.name} {item.name}" for item in arguments[:named]]
                               + ["..."] * bool(named))
        self.declarations.append(f"{result.type.name} THERE(f{index})({parameters});")

        body = []
        if named:
            body = ["va_list list;", f"va_start(list, a{named - 1});",
                    *(f"{item.type.name} {item.name} = va_arg(list, {item.type.name});"
                      for item in arguments[named:]), "va_end(list);"]
        body += [line for item in arguments for line in item.checks()] + result.definition()
        call = [line for item in arguments for line in item.definition()]
        call.append(f"{result.type.name} result = "
                    f"THERE(f{index})({', '.join(item.name for item in arguments)});")
        call += [line for item in (result, *arguments) for line in item.checks()]
        return ([f"{result.type.name} HERE(f{index})({parameters})", "{", *body, "return result;",
                 "}"], ["{", *call, "}"])


def generate(seed: int) -> str:
    """The text that both files share."""
    generator = Generator(seed)
    functions = [generator.function(index) for index in range(FUNCTIONS)]
    return "\n".join([
        "#include <stdarg.h>", "int printf(const char *, ...);", "extern int wrong;",
        '#define CHECK(c) if (!(c)) wrong = 1, printf("wrong: %s, line %d\\n", __func__, __LINE__)',
        *generator.declarations, *(line for definition, _ in functions for line in definition),
        "void HERE(calls)(void)", "{", *(line for _, call in functions for line in call), "}", ""])


def _side(here: str, there: str, text: str) -> str:
    return f"#define HERE(name) {here}_##name\n#define THERE(name) {there}_##name\n{text}"


MAIN = """\
int wrong;
void ours_calls(void);
int main(void) { ours_calls(); theirs_calls(); return wrong; }
"""


def program(member: str, way: Way) -> Program:
    """Where there is no other compiler, both files are ours."""
    text = generate(int(member))

    def saved(name: str, contents: str) -> Path:
        return cached_path(f"generated/{digest(text)[:16]}/{name}",
                           lambda path: path.write_text(contents))

    ours = saved("ours.c", _side("ours", "theirs", text))
    theirs = saved("theirs.c", _side("theirs", "ours", text) + MAIN)
    if not way.compiler:
        return Program(member, (ours, theirs))
    return Program(member, (ours,), compiler_flags=("-w", "-Wno-psabi", str(theirs)))
