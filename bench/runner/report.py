"""Prints tables as Markdown, aligned so that it reads well in a terminal, and as JSON."""
import json
import platform
from dataclasses import asdict
from pathlib import Path
from typing import Optional, Sequence

from .table import SIZE, Cell, Row, Summary, Table, summarize

JSON_VERSION = 1


def machine() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    return f"{models[0] if models else 'unknown processor'}, {platform.machine()}"


def grid(lines: Sequence[Sequence[str]]) -> str:
    """A Markdown table. The first line is its heading, and the first column is flush left."""
    escaped = [[text.replace("|", "\\|") for text in line] for line in lines]
    widths = [max(3, *map(len, column)) for column in zip(*escaped)]
    escaped.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
    return "".join(
        "| " + " | ".join([line[0].ljust(widths[0]), *map(str.rjust, line[1:], widths[1:])])
        + " |\n" for line in escaped)


def _absolute(cell: Cell, metric: str) -> str:
    if cell.error or metric not in cell.figures:
        return "failed" if cell.error else ""
    value = cell.figures[metric]
    return f"{value * 1e6:,.1f} us" if metric == "time" else f"{value:,.0f}"


def _relative(row: Row, column: int, metric: str) -> str:
    cell, ratio = row.cells[column], row.ratio(column, metric)
    if ratio is None:
        return "failed" if cell.error else ""
    return f"{'=' if cell.rewritten is False else ''}{ratio:.2f}"


def _mean(summary: Optional[Summary], row_count: int) -> str:
    if not summary:
        return ""
    partial = f" ({summary.count} of {row_count})" if summary.count < row_count else ""
    return f"{summary.mean:.2f}{partial}"


def _metric_grid(table: Table, metric: str, brief: bool) -> str:
    columns = range(1, len(table.variants))
    lines = [[metric, *(variant.name for variant in table.variants)]]
    if not brief:
        lines += [[row.name, _absolute(row.cells[0], metric),
                   *(_relative(row, column, metric) for column in columns)] for row in table.rows]
    for group, rows in table.groups().items():
        lines.append([f"mean, {group}", "",
                      *(_mean(summarize(rows, column, metric), len(rows)) for column in columns)])
    overall = [summarize(table.rows, column, metric) for column in columns]
    lines.append(["worst", "", *(f"{summary.worst_name} {summary.worst:.2f}" if summary else ""
                                 for summary in overall)])
    return grid(lines)


def to_markdown(table: Table, brief: bool) -> str:
    parts = [f"## {table.title}\n"]
    parts += [_metric_grid(table, metric, brief or metric == SIZE)
              for metric in sorted(table.metrics(), key=lambda metric: metric == SIZE)]
    for column, variant in enumerate(table.variants):
        if count := sum(row.cells[column].rewritten is False for row in table.rows):
            parts.append(f"In `{variant.name}`, c2copt left {count} of {len(table.rows)} "
                         "as they were (`=`).\n")
    return "\n".join(parts)


def _table_record(table: Table) -> dict[str, object]:
    summaries = [{"group": group, "variant": variant.name, "metric": metric, **asdict(summary)}
                 for group, rows in table.groups().items() for metric in table.metrics()
                 for column, variant in enumerate(table.variants)
                 if column and (summary := summarize(rows, column, metric))]
    return {**asdict(table), "summaries": summaries}


def to_json(tables: Sequence[Table], command: Sequence[str]) -> str:
    return json.dumps({"version": JSON_VERSION, "command": command, "machine": machine(),
                       "tables": [_table_record(table) for table in tables]}, indent=1) + "\n"
