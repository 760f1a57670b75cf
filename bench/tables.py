"""The formatting of results as Markdown tables."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Table:
    """A table of text, which prints as Markdown."""

    title: str
    header: list[str]
    rows: list[list[str]]

    def __str__(self) -> str:
        lines = [self.header, ["---"] * len(self.header), *self.rows]
        return f"### {self.title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def comparison(title: str, other: str, rows: Iterable[list[str]]) -> Table:
    """Make a table of the rows that `faster` and `within` give."""
    return Table(title, ["Measure", "Ours", other, "Ratio"], list(rows))


def faster(measure: str, ours: float, other: float) -> list[str]:
    """Return a row that says how many times as fast as the other time our time is."""
    return [measure, duration(ours), duration(other), f"{number(other / ours)} × as fast"]


def within(measure: str, ours: float, other: float) -> list[str]:
    """Return a row that gives our time as a multiple of the other time."""
    return [measure, duration(ours), duration(other), f"{number(ours / other)} × the time"]


def number(x: float) -> str:
    """Format a number with about three significant digits."""
    if abs(x) >= 100:
        return f"{x:,.0f}"
    if abs(x) >= 10:
        return f"{x:.1f}"
    return f"{x:.2f}"


def duration(seconds: float) -> str:
    """Format a time in the largest unit in which it is at least 1."""
    for unit, scale in (("s", 1), ("ms", 1e-3), ("µs", 1e-6)):
        if abs(seconds) >= scale:
            return f"{number(seconds / scale)} {unit}"
    return f"{number(seconds / 1e-9)} ns"


def megabytes(count: float) -> str:
    return f"{number(count / 1e6)} MB"
