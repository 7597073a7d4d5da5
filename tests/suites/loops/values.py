"""C expressions that know their range, and operators that never leave it.

Each operator works out the interval of its result. Where a signed one could overflow, an operand
is cast to unsigned instead, so whatever is built from these has no undefined behaviour.
"""
from dataclasses import dataclass, replace

PRIMARY, UNARY, CONDITIONAL = 15, 14, 3
PRECEDENCE = {"*": 13, "/": 13, "%": 13, "+": 12, "-": 12, "<<": 11, ">>": 11, "<": 10, "<=": 10,
              ">": 10, ">=": 10, "==": 9, "!=": 9, "&": 8, "^": 7, "|": 6, "&&": 5, "||": 4}


@dataclass(frozen=True, order=True)
class Type:
    """A type after promotion, ordered as the usual arithmetic conversions choose."""
    rank: int
    name: str
    low: int = 0
    high: int = 0


INT = Type(0, "int", -2**31 + 1, 2**31 - 1)
UNSIGNED = Type(1, "unsigned", 0, 2**32 - 1)
LONG = Type(2, "long long", -2**63 + 1, 2**63 - 1)
UNSIGNED_LONG = Type(3, "unsigned long long", 0, 2**64 - 1)
REAL = Type(4, "REAL")


@dataclass(frozen=True)
class Value:
    text: str
    type: Type
    low: int = 0
    high: int = 0
    precedence: int = PRIMARY

    def within(self, low: int, high: int) -> bool:
        return low <= self.low and self.high <= high

    def operand(self, precedence: int = UNARY) -> str:
        return self.text if self.precedence >= precedence else f"({self.text})"


def constant(number: int) -> Value:
    return Value(str(number), INT, number, number, PRIMARY if number >= 0 else UNARY)


def _wrapped(value: Value) -> Value:
    if value.within(value.type.low, value.type.high):
        return value
    return replace(value, low=value.type.low, high=value.type.high)


def cast(value: Value, to: Type) -> Value:
    """`to` must be unsigned or hold the value."""
    return _wrapped(Value(f"({to.name}){value.operand()}", to, value.low, value.high, UNARY))


def narrow(value: Value, name: str, low: int, high: int) -> Value:
    return Value(f"({name}){value.operand()}", INT, low, high, UNARY)


def infix(left: Value, operator: str, right: Value, type_: Type, low: int = 0,
          high: int = 0) -> Value:
    level = PRECEDENCE[operator]
    return Value(f"{left.operand(level)} {operator} {right.operand(level + 1)}", type_, low, high,
                 level)


def test(left: Value, operator: str, right: Value) -> Value:
    """A comparison, && or ||."""
    return infix(left, operator, right, INT, 0, 1)


def _interval(left: Value, operator: str, right: Value) -> tuple[int, int]:
    if operator == "+":
        return left.low + right.low, left.high + right.high
    if operator == "-":
        return left.low - right.high, left.high - right.low
    if operator == "*":
        corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
        return min(corners), max(corners)
    if operator == "&" and right.low >= 0:
        return 0, right.high
    limit = 1 << max(abs(end) for end in (left.low, left.high, right.low, right.high)).bit_length()
    return (0 if min(left.low, right.low) >= 0 else -limit), limit - 1


def safe_right(left: Value, operator: str, right: Value) -> Value:
    """`right`, made unsigned if `left operator right` could overflow. For + - * & | ^."""
    common = max(left.type, right.type)
    low, high = _interval(left, operator, right)
    if common.low < 0 and not common.low <= low <= high <= common.high:
        return cast(right, UNSIGNED if common == INT else UNSIGNED_LONG)
    return right


def arithmetic(left: Value, operator: str, right: Value) -> Value:
    right = safe_right(left, operator, right)
    return _wrapped(infix(left, operator, right, max(left.type, right.type),
                          *_interval(left, operator, right)))


def divide(left: Value, operator: str, right: Value) -> Value:
    """`right` must be an int, and not zero when this is evaluated."""
    largest = max(-left.low, left.high)
    if right.low < 0 and left.type.low == 0:
        largest = left.type.high
    elif operator == "%":
        largest = max(-right.low, right.high)
    negative = left.type.low < 0 and min(left.low, right.low) < 0
    return infix(left, operator, right, left.type, -largest if negative else 0, largest)


def shift(left: Value, operator: str, count: Value) -> Value:
    """`count` must be from 0 to 31."""
    if operator == ">>":
        return infix(left, operator, count, left.type, min(left.low, 0), max(left.high, 0))
    if left.type.low < 0 and not left.within(0, left.type.high >> count.high):
        left = cast(left, UNSIGNED)
    return _wrapped(infix(left, operator, count, left.type, 0, left.high << count.high))


def choice(condition: Value, yes: Value, no: Value) -> Value:
    text = f"{condition.operand(CONDITIONAL + 1)} ? {yes.text} : {no.operand(CONDITIONAL)}"
    return _wrapped(Value(text, max(yes.type, no.type), min(yes.low, no.low),
                          max(yes.high, no.high), CONDITIONAL))


def bounded(value: Value, low: int, high: int) -> Value:
    """An integer from `low` to `high`, which must enclose zero."""
    if value.within(low, high):
        return value
    if low == -high or value.low >= 0:
        return divide(value, "%", constant(high))
    return arithmetic(value, "&", constant(high))
