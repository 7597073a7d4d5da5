"""Seeded programs of loop nests with random dependences, called with random overlaps and sizes.

Every array of a kernel lies in one pool, with room around it for any subscript that is generated.
Integer data is unsigned, so nothing is undefined whatever the arrays overlap.
"""
import random
from dataclasses import dataclass, field

NESTS = 10
CALLS = 7
MOST_TRIPS = 37
SIDE = 80  # above any subscript: two counters and a margin
ROOM = SIDE * (SIDE + 4)

PRELUDE = f"""\
#include <stddef.h>
#include <stdio.h>
#include <string.h>
#ifndef REAL
#define REAL double
#endif
#define SIDE {SIDE}
#define ROOM {ROOM}
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define POOL(T, name) \\
    static T name[5 * ROOM], name##_grid[SIDE][SIDE]; \\
    struct name##_view {{ int rows; size_t stride; T *at; T gain; }}; \\
    static struct name##_pair {{ T re, im; }} name##_pairs[4 * SIDE];
POOL(REAL, reals) POOL(float, floats) POOL(unsigned, words) POOL(unsigned char, bytes)
static unsigned char order[SIDE];
static unsigned hash;

static void mix(double value)
{{
    unsigned parts[2] = {{1, 2}};
    if (value == value)
        memcpy(parts, &value, sizeof parts);
    hash = (hash ^ parts[0]) * 16777619u + parts[1];
}}
#define FILL(place, i) place = (i * 37 + 11) % 23 * 0.125 + 1
#define EACH(name, action) \\
    for (i = 0; i < 5 * ROOM; i++) action(name[i], i); \\
    for (i = 0; i < SIDE * SIDE; i++) action(name##_grid[i / SIDE][i % SIDE], i); \\
    for (i = 0; i < 4 * SIDE; i++) action(name##_pairs[i].re, i); \\
    for (i = 0; i < 4 * SIDE; i++) action(name##_pairs[i].im, 1);
#define MIX(place, i) mix(place)
"""

POOLS = {"reals": "REAL", "floats": "float", "words": "unsigned", "bytes": "unsigned char"}
INDEX_TYPES = ["int"] * 5 + ["long", "size_t", "size_t", "unsigned", "short", "unsigned char"]
LAYOUTS = ["grid", "grid", "grid", "flat", "flat", "line", "line", "view", "global", "pairs"]


@dataclass
class Nest:
    """Writes one kernel. Each counter stays between 0 and MOST_TRIPS + 1."""
    rng: random.Random
    pool: str
    layouts: dict[str, str]
    counters: list[str] = field(default_factory=list)
    scalars: list[str] = field(default_factory=list)
    names: int = 0

    @property
    def type(self) -> str:
        return POOLS[self.pool]

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def subscript(self, counter: str) -> str:
        other = self.rng.choice(self.counters)
        return self.rng.choices(
            [counter, f"{counter} + 1", f"{counter} + 2", f"{counter} + {other}", "0", "1",
             f"2 * {counter}", f"{MOST_TRIPS + 1} - {counter}", f"order[{counter}]"],
            [50, 12, 5, 3, 2, 1, 1, 1, 0.5])[0]

    def element(self, array: str) -> str:
        chosen = self.rng.sample(self.counters, min(2, len(self.counters)))
        if self.chance(0.6):
            chosen.sort(key=self.counters.index)
        row, column = self.subscript(chosen[0]), self.subscript(chosen[-1])
        return {"grid": f"{array}[{row}][{column}]",
                "flat": f"{array}[({row}) * stride + {column}]",
                "line": f"{array}[{self.rng.choice([row, column])}]",
                "view": f"{array}->at[({row}) * {array}->stride + {column}]",
                "global": f"{self.pool}_grid[{row}][{column}]",
                "pairs": f"{array}[{column}].{self.rng.choice(['re', 'im'])}"}[self.layouts[array]]

    def operand(self) -> str:
        if self.scalars and self.chance(0.25):
            return self.rng.choice(self.scalars)
        views = [f"{name}->gain" for name, layout in self.layouts.items() if layout == "view"]
        if self.chance(0.12):
            return self.rng.choice(["alpha", f"({self.type}){self.rng.choice(self.counters)}",
                                    *views])
        return self.element(self.rng.choices(list(self.layouts), [1, 2, 3, 3])[0])

    def value(self) -> str:
        a, b, c = self.operand(), self.operand(), self.operand()
        scale = "0.25f" if self.pool in ("reals", "floats") else "3u"
        return self.rng.choices([a, f"{scale} * {a} * {b}", f"({a} + {b}) * {scale} - {c}",
                                 f"LESSER({a}, {b})", f"{a} - {b}"], [2, 6, 3, 1, 2])[0]

    def statement(self) -> str:
        target = self.element(self.rng.choices(list(self.layouts), [8, 2, 0.5, 0])[0])
        if self.scalars and self.chance(0.45):
            target = self.rng.choice(self.scalars)
        elif self.chance(0.03):
            target = "total"
        text = f"{target} {self.rng.choice(['=', '+=', '+=', '-='])} {self.value()};"
        if self.chance(0.08):
            text = f"if ({self.operand()} > {self.operand()}) {text}"
            if self.chance(0.4):
                text += f" else {self.statement()}"
        return text

    def bounds(self) -> tuple[str, str]:
        """The first value and one past the last."""
        size = self.rng.choice(["n", "n", "m", "m", "p"])
        views = [f"{name}->rows" for name, layout in self.layouts.items() if layout == "view"]
        if views and self.chance(0.4):
            size = self.rng.choice(views)
        if self.counters and self.chance(0.22):
            outer = self.rng.choice(self.counters)
            return self.rng.choice([("0", outer), (outer, size), (f"{outer} + 1", size)])
        if self.chance(0.08):
            return "0", self.rng.choice(["2", "3", "4", "12", "33"])
        return self.rng.choice(["0", "0", "0", "1"]), size

    def head(self, counter: str) -> str:
        first, end = self.bounds()
        kind = self.rng.choice(INDEX_TYPES)
        if kind in ("int", "long", "short") and self.chance(0.15):
            return (f"for ({kind} {counter} = (int){end} - 1; {counter} >= (int)({first}); "
                    f"{counter}--)")
        test = "!=" if first == "0" and self.chance(0.1) else "<"
        step = f" += {self.rng.randint(2, 3)}" if test == "<" and self.chance(0.08) else "++"
        return f"for ({kind} {counter} = {first}; {counter} {test} {end}; {counter}{step})"

    def loop(self, depth: int) -> list[str]:
        counter, scalars = self.fresh("i"), len(self.scalars)
        head = self.head(counter)
        self.counters.append(counter)
        body = []
        if self.chance(0.25):
            scalar = self.fresh("s")
            body.append(f"{self.type} {scalar} = {self.operand()};")
            self.scalars.append(scalar)
        for part in range(self.rng.choices([1, 2, 3], [6, 3, 1])[0]):
            is_loop = depth > 1 and (part == 0 or self.chance(0.3))
            lines = self.loop(depth - 1) if is_loop else [self.statement()]
            comes_first = self.chance(0.3) and len(self.scalars) == scalars
            body = lines + body if comes_first else body + lines
        body += [f"{self.element('a')} += {scalar};" for scalar in self.scalars[scalars:]]
        del self.scalars[scalars:]
        self.counters.pop()
        return [head + " {", *("    " + line for line in body), "}"]

    def parameter(self, array: str) -> str:
        return {"grid": f"{self.type} {array}[][SIDE]", "view": f"struct {self.pool}_view *{array}",
                "pairs": f"struct {self.pool}_pair *{array}"}.get(self.layouts[array],
                                                                  f"{self.type} *{array}")

    def argument(self, array: str, position: int, is_apart: bool) -> str:
        shift = self.rng.choice([0, 0, 1, 2, 5, SIDE, SIDE + 1, 3 * SIDE, 20 * SIDE, 38 * SIDE])
        start = f"{self.pool} + {position * ROOM if is_apart else shift}"
        if not is_apart and self.chance(0.1):
            start = f"&{self.pool}_grid[0][0]" if self.layouts[array] == "line" else start
        return {"grid": f"({self.type} (*)[SIDE])({start})",
                "view": f"&(struct {self.pool}_view){{{_trips(self.rng)}, "
                        f"{_stride(self.rng)}, {start}, 2}}",
                "pairs": f"{self.pool}_pairs + {position * SIDE if is_apart else shift % 7}"
                }.get(self.layouts[array], start)


def _trips(rng: random.Random) -> int:
    return rng.choices([rng.randint(0, 3), rng.randint(4, 18), rng.randint(31, MOST_TRIPS)],
                       [1, 6, 2])[0]


def _stride(rng: random.Random) -> int:
    return SIDE if rng.random() < 0.75 else rng.choice([0, 1, 7, 16, 17])


def _kernel(rng: random.Random, name: str) -> tuple[list[str], list[str]]:
    """The definition of a kernel, and the driver's lines for it."""
    pool = rng.choices(list(POOLS), [5, 2, 3, 1])[0]
    nest = Nest(rng, pool, {array: rng.choice(LAYOUTS) for array in "abcd"})
    body = nest.loop(rng.choices([1, 2, 3], [1, 5, 4])[0])
    if rng.random() < 0.15:
        body += nest.loop(rng.randint(1, 2))
    size_type = rng.choice(["int", "int", "size_t", "unsigned", "long"])
    parameters = ", ".join(nest.parameter(array) for array in nest.layouts)
    definition = [f"{nest.type} {name}({size_type} n, int m, {size_type} p, {size_type} stride, "
                  f"{nest.type} alpha, {parameters})", "{", f"    {nest.type} total = 0;",
                  *("    " + line for line in body), "    return total;", "}"]
    driver = [f"fill_{pool}();"]
    for call in range(CALLS):
        arrays = [nest.argument(array, position, call < 3 or rng.random() < 0.5)
                  for position, array in enumerate(nest.layouts)]
        sizes = [_trips(rng), _trips(rng), _trips(rng), _stride(rng)]
        driver.append(f"mix({name}({', '.join(map(str, sizes))}, 3, {', '.join(arrays)}));")
        if call % 3 == 0:
            driver += [f"mix_{pool}();", f"fill_{pool}();"]
    return definition, driver + [f'printf("{name} %08x\\n", hash);']


def generate(seed: int) -> str:
    rng = random.Random(seed)
    lines = [PRELUDE, "// c2copt off"]
    for pool in POOLS:
        lines += [f"static void {action.lower()}_{pool}(void) {{ int i; EACH({pool}, {action}) }}"
                  for action in ("FILL", "MIX")]
    lines.append("// c2copt on")
    main = ["for (int i = 0; i < SIDE; i++)", "    order[i] = i * 7 % SIDE;"]
    for number in range(NESTS):
        definition, driver = _kernel(rng, f"kernel{number}")
        lines += definition
        main += driver
    return "\n".join([*lines, "// c2copt off", "int main(void)", "{",
                      *("    " + line for line in main), "    return 0;", "}", ""])
