"""Random statements for a generated kernel, one a line, so that the reducer can drop any."""
import contextlib
import random
from typing import Iterator

from .expressions import BOUNDS, ITEMS, SCALARS, STEADY_BOUNDS, WORD, Counter, Expressions
from .values import REAL, safe_right

Lines = list[str]

MAX_NEST = 3
MAX_DEPTH = 10
COUNTER_TYPES = ["int"] * 8 + ["long", "unsigned", "size_t", "short", "unsigned char"]


def indented(lines: Lines) -> Lines:
    return [line if line.startswith("#") else f"    {line}" for line in lines]


def braced(header: str, body: Lines, footer: str = "") -> Lines:
    return [f"{header} {{".lstrip(), *indented(body), f"}} {footer}".rstrip()]


class Statements(Expressions):
    def __init__(self, rng: random.Random, affine: bool):
        super().__init__(rng, affine)
        self.declared_counters = [Counter(name, rng.choice(COUNTER_TYPES)) for name in "ijl"]
        self.jumps: list[str] = []  # the statements that may leave the current point
        self.labels = 0
        self.depth = 0
        self.loops = 0
        self.budget = rng.randint(4, 14)

    @contextlib.contextmanager
    def _scope(self) -> Iterator[None]:
        saved = self.variables, self.counters, self.recent, self.computed, self.jumps, self.loops
        self.variables, self.counters = self.variables[:], self.counters[:]
        self.recent, self.computed, self.jumps = self.recent[:], self.computed[:], self.jumps[:]
        self.depth += 1
        yield
        self.depth -= 1
        self.variables, self.counters, self.recent, self.computed, self.jumps, self.loops = saved

    def _label(self) -> str:
        self.labels += 1
        return f"label{self.labels}"

    def block(self) -> Lines:
        with self._scope():
            return [line for _ in range(self.rng.choice([1, 1, 2, 2, 3]))
                    for line in self._statement()]

    def assignment(self) -> Lines:
        place = self.place()
        target, value = place.value, self.storable(place.kind, self.rng.randint(1, 3))
        if not place.kind.wraps or self.chance(0.4):
            return [f"{target.text} = {value.text};"]
        if self.chance(0.1):
            return [self.rng.choice(["{}++;", "--{};"]).format(target.text)]
        if target.type == REAL:
            return [f"{target.text} {self.rng.choice('++-*')}= {value.text};"]
        operator = self.rng.choice("+++-*^|")
        return [f"{target.text} {operator}= {safe_right(target, operator, value).text};"]

    def _effect(self) -> Lines:
        value = self.integer(1).text
        forms = [f"tick({value});", f"bump(cell, {value});", f"TRACE({value});",
                 f"g_port = g_port + ({value});", f"bump(&escaped, {value});",
                 f"escaped += {value};", f"sum += (short)({value});",
                 f"sum += {self.condition(0).operand()} && tick({value});",
                 f"escaped ^= (sum++, {value});"]
        if ITEMS in self.arrays:
            forms += [f"e[{self.subscript()}] = f[{self.subscript()}];"] * 3
        return [self.rng.choice(forms)]

    def _if(self) -> Lines:
        condition = self.condition(self.rng.randint(0, 2))
        text = condition.text
        if self.chance(0.1):
            text = f"{condition.operand()} {self.rng.choice(['&&', '||'])} tick(escaped++)"
        lines = braced(f"if ({text})", self.block())
        return lines + braced("else", self.block()) if self.chance(0.4) else lines

    def _jump(self) -> Lines:
        return [f"if ({self.condition(1).text}) {self.rng.choice(self.jumps)}"]

    def _switch(self) -> Lines:
        selector = f"({self.integer(1).text}) & 7"
        labels = [f"case {case}:" for case in self.rng.sample(range(8), self.rng.randint(1, 5))]
        if self.chance(0.6):
            labels.insert(self.rng.randint(0, len(labels)), "default:")
        body = []
        for label in labels:
            body += [label, *indented(self.block() + ["break;"] * self.chance(0.7))]
        return braced(f"switch ({selector})", body)

    def _skip(self) -> Lines:
        label = self._label()
        with self._scope():
            self.jumps.append(f"goto {label};")
            return [*self.loop(), *self.assignment(), f"{label}:;"]

    def _shadow(self) -> Lines:
        """A block that gives a name in use to a new variable of another type."""
        name = self.rng.choice(self.variables).value.text
        kind = self.rng.choice(SCALARS)
        with self._scope():
            self.variables = [other for other in self.variables if other.value.text != name]
            self.recent, self.computed = [], []
            declaration = f"{kind.name} {name} = {self.storable(kind, 2).text};"
            self.variables += [kind.place(name)] * 3
            return braced("", [declaration, *self.block()])

    def _conditional_compilation(self) -> Lines:
        return ["#ifdef TRACING", *self.assignment(), "#else", *self.assignment(), "#endif"]

    def _for_header(self, counter: Counter) -> str:
        outer = [other.value.text for other in self.counters]
        bounds = [bound.text for bound in (STEADY_BOUNDS if self.affine else BOUNDS)]
        i, high = counter.name, self.rng.choice(bounds + outer)
        low = self.rng.choice(["0"] * 5 + ["1"] + outer)
        start = f"{counter.type} {i}" if self.chance(0.4) else i
        forms = [f"for ({start} = {low}; {i} < {high}; {i}++)"] * 10 + [
            f"for ({start} = {low}; {i} <= {high}; ++{i})",
            f"for ({start} = {low}; {i} < {high}; {i} += STEP)",
            f"for ({start} = {high}; {i}-- > 0;)"]
        if counter.is_signed and high not in outer:
            forms += [f"for ({start} = {high} - 1; {i} >= 0; {i}--)",
                      f"for ({start} = 1; {i} < {high} - 1; {i}++)"]
        return f"EACH({i}, {high})" if self.chance(0.02) else self.rng.choice(forms)

    def _loop_body(self, counter: Counter, *jumps: str) -> Lines:
        with self._scope():
            self.counters.append(counter)
            self.loops += 1
            self.jumps = [jump for jump in self.jumps if jump not in ("break;", "continue;")]
            self.jumps += jumps
            return self.block()

    def _walk(self) -> Lines:
        bound = self.rng.choice(STEADY_BOUNDS).text
        name = f"walk{self.loops}"
        with self._scope():
            self.loops += 1
            self.jumps += ["break;", "continue;"]
            self.recent += [WORD.place(f"(*{name})"), WORD.place(f"{name}[-1]")] * 3
            return braced(f"for (unsigned *{name} = shape->data; {name} != shape->data + {bound}; "
                          f"{name}++)", self.block())

    def _unusual_loop(self, counter: Counter) -> Lines:
        i, high, label = counter.name, self.rng.choice(BOUNDS).text, self._label()

        def body(*jumps: str) -> Lines:
            return self._loop_body(counter, *jumps)

        return [f"{i} = 0;"] + self.pick(
            (3, lambda: braced(f"while ({i} < {high})", [*body("break;"), f"{i}++;"])),
            (3, lambda: braced("do", body("break;", "continue;"), f"while (++{i} < {high});")),
            (1, lambda: braced("for (;;)", [*body("break;"), f"if (++{i} >= {high}) break;"])),
            (1, lambda: [f"{label}:;", *body(), f"if (++{i} < {high}) goto {label};"]),
            (1, lambda: [f"if ({self.condition(0).text}) goto {label};",
                         *braced(f"for (; {i} < {high}; {i}++)",
                                 [*body("continue;"), f"{label}:;", *body("break;")])]))

    def loop(self) -> Lines:
        counter = self.declared_counters[self.loops]
        lines = self.pick(
            (8, lambda: braced(self._for_header(counter),
                               self._loop_body(counter, "break;", "continue;"))),
            (3 * (not self.affine), lambda: self._unusual_loop(counter)),
            (0.7 * (not self.affine), self._walk))
        return lines + [f"sum += {counter.name} & 255;"] * self.chance(0.1)

    def _statement(self) -> Lines:
        self.budget -= 1
        room = self.budget > 0 and self.depth < MAX_DEPTH
        nest = (room and self.loops < MAX_NEST) / (1 + self.loops)
        free = not self.affine
        return self.pick((8, self.assignment),
                         ((30 if self.affine else 12) * nest, self.loop),
                         (free * nest, self._skip),
                         (1.5 * free, self._effect),
                         (2.5 * free * room, self._if),
                         (1.5 * free * bool(self.jumps), self._jump),
                         (0.7 * free * room, self._switch),
                         (room * bool(self.variables), self._shadow),
                         (0.05 * free, self._conditional_compilation))
