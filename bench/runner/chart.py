"""Draws tables as one SVG chart: a column of dots for each kernel, on a logarithmic scale."""
import math
import statistics
from dataclasses import dataclass
from html import escape
from typing import Iterator, Sequence

from .columns import CONTROL
from .report import machine
from .table import SIZE, Table

LEFT, TOP, HEIGHT, PITCH, BELOW = 56, 34, 300, 21, 96
COLOURS = ("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00")
TICKS = (0.03, 0.06, 0.125, 0.25, 0.5, 1, 2, 4, 8, 16)


@dataclass(frozen=True)
class Series:
    label: str
    ratios: dict[str, float]
    is_rival: bool


def _series(tables: Sequence[Table]) -> Iterator[Series]:
    """A rival is drawn once, against the compiler of the last table."""
    for table in tables:
        compiler = table.title.partition(",")[0]
        metric = next(metric for metric in table.metrics() if metric != SIZE)
        for column, variant in enumerate(table.variants):
            is_rival = variant.options is None
            if column == 0 or variant.name == CONTROL or (is_rival and table is not tables[-1]):
                continue
            label = (f"{variant.name} without c2copt, over {compiler}" if is_rival
                     else f"{compiler}, c2copt {variant.name}")
            ratios = {row.name: ratio for row in table.rows
                      if (ratio := row.ratio(column, metric)) is not None}
            if ratios:
                yield Series(label, ratios, is_rival)


def _text(x: float, y: float, words: str, attributes: str = "") -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {attributes}>{escape(words)}</text>'


def _dot(x: float, y: float, number: int, is_rival: bool) -> str:
    paint = ('fill="none" stroke="#333"' if is_rival
             else f'fill="{COLOURS[number % len(COLOURS)]}" fill-opacity="0.85"')
    return f'<circle cx="{x:.0f}" cy="{y:.1f}" r="3.6" {paint}/>'


def to_svg(tables: Sequence[Table]) -> str:
    series = list(_series(tables))
    ratios = [ratio for each in series for ratio in each.ratios.values()]
    low, high = min([0.5, *ratios]) / 1.15, max([1.25, *ratios]) * 1.15
    names = sorted({name for each in series for name in each.ratios}, key=lambda name: (
        statistics.geometric_mean([each.ratios.get(name, 1) for each in series
                                   if not each.is_rival] or [1]), name))
    right = LEFT + PITCH * max(len(names), 24)
    legend = TOP + HEIGHT + BELOW
    height = legend + 17 * len(series)

    def level(ratio: float) -> float:
        return TOP + HEIGHT * math.log(high / ratio) / math.log(high / low)

    parts = [f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {right + 12} {height}" '
             f'width="{right + 12}" font-family="sans-serif" font-size="12" fill="#222">',
             '<rect width="100%" height="100%" fill="#fff"/>',
             _text(LEFT, 20, f"Over the untouched source under the same compiler; {machine()}"),
             f'<rect x="{LEFT}" y="{TOP}" width="{right - LEFT}" height="{level(1) - TOP:.0f}" '
             'fill="#fdeceb"/>',
             _text(LEFT + 6, TOP + 15, "slower", 'fill="#b3261e"')]
    for tick in (tick for tick in TICKS if low <= tick <= high):
        parts += [f'<path d="M{LEFT} {level(tick):.0f}H{right}" '
                  f'stroke="{"#222" if tick == 1 else "#ddd"}"/>',
                  _text(LEFT - 8, level(tick) + 4, f"{tick:g}", 'text-anchor="end"')]
    columns = {name: LEFT + PITCH * (number + 0.5) for number, name in enumerate(names)}
    for name, x in columns.items():
        y = TOP + HEIGHT + 10
        parts.append(_text(x + 3, y, name,
                           f'text-anchor="end" transform="rotate(-55 {x + 3:.0f} {y})"'))
    for number, each in enumerate(series):
        parts += [_dot(columns[name], level(ratio), number, each.is_rival)
                  for name, ratio in each.ratios.items()]
        mean = statistics.geometric_mean(each.ratios.values())
        parts += [_dot(LEFT + 4, legend + 17 * number - 4, number, each.is_rival),
                  _text(LEFT + 14, legend + 17 * number,
                        f"{each.label}: mean {mean:.2f}, worst {max(each.ratios.values()):.2f}")]
    return "\n".join([*parts, "</svg>\n"])
