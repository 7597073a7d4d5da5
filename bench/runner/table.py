"""What a benchmark finds: for each subject and variant, figures or a failure."""
import statistics
from dataclasses import dataclass, field
from typing import Iterable, Optional

from harness import Failure

from .build import Variant

SIZE = "code size"  # in bytes; the other metrics are named where they are measured


@dataclass
class Cell:
    figures: dict[str, float] = field(default_factory=dict)  # by metric
    rewritten: Optional[bool] = None
    error: Optional[str] = None


@dataclass
class Row:
    name: str
    group: str
    cells: list[Cell]  # one for each variant

    def ratio(self, column: int, metric: str) -> Optional[float]:
        """Over the first column. A wrong result has no ratio."""
        baseline, cell = self.cells[0], self.cells[column]
        if baseline.error or cell.error or metric not in cell.figures:
            return None
        return cell.figures[metric] / baseline.figures[metric]


@dataclass(frozen=True)
class Summary:
    mean: float  # geometric
    worst: float
    worst_name: str
    count: int


def summarize(rows: Iterable[Row], column: int, metric: str) -> Optional[Summary]:
    ratios = {row.name: ratio for row in rows if (ratio := row.ratio(column, metric)) is not None}
    if not ratios:
        return None
    name = max(ratios, key=ratios.__getitem__)
    return Summary(statistics.geometric_mean(ratios.values()), ratios[name], name, len(ratios))


@dataclass
class Table:
    title: str
    variants: list[Variant]  # the first is the baseline
    rows: list[Row] = field(default_factory=list)

    def metrics(self) -> list[str]:
        return list(dict.fromkeys(metric for row in self.rows for cell in row.cells
                                  for metric in cell.figures))

    def groups(self) -> dict[str, list[Row]]:
        """The rows of each group, and those of all the kernels if they span several."""
        groups: dict[str, list[Row]] = {}
        for row in self.rows:
            groups.setdefault(row.group, []).append(row)
        kernels = [row for row in self.rows if row.group != "programs"]
        if len({row.group for row in kernels}) > 1:
            groups["kernels"] = kernels
        return groups

    def errors(self) -> list[str]:
        return [f"{row.name}, {variant.name}: {cell.error}" for row in self.rows
                for variant, cell in zip(self.variants, row.cells) if cell.error]


def require_same(output: str, expected: str) -> None:
    if output.strip() != expected.strip():
        raise Failure(f"wrong result: {output.strip()!r:.200}, not {expected.strip()!r:.200}")
