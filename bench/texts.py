"""Measure one large text file with two workers, and under a small budget. All values are synthetic.

Our time runs from the start of the process to its exit. Beside the peers it includes the report.
The peers read with two threads, pay for neither start-up nor imports, and write nothing.
"""

import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import inputs
import pyarrow as pa
import pyarrow.csv
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from harness import Bench, Signal, timed
from tables import Table, comparison, faster, megabytes, within

THREADS = 2
ROUNDS = 5
Reader = Callable[[Path], list[Signal]]


def read_columns(path: Path) -> list[Signal]:
    """Read the columns after the time column with pyarrow."""
    pa.set_cpu_count(THREADS)
    return [column.to_numpy() for column in pyarrow.csv.read_csv(path).columns[1:]]


def read_groups(path: Path) -> list[Signal]:
    """Read the series of a long table with polars."""
    os.environ["POLARS_MAX_THREADS"] = str(THREADS)  # It is read when polars is imported.
    import polars as pl

    groups = pl.read_csv(path).group_by("id", maintain_order=True).agg("v")
    return [series.to_numpy() for series in groups["v"]]


def peer(read: Reader, path: Path, gudhi_threads: int) -> None:
    """Read a table, and run GUDHI on each series and on its negative."""
    signals = (signal for f in read(path) for signal in (f, -f))
    CubicalPersistence(homology_dimensions=0, n_jobs=gudhi_threads).fit_transform(signals)


def beside_peer(bench: Bench, title: str, read: Reader, path: Path) -> list[list[str]]:
    """Return rows that compare two workers with the peers, and with one worker."""
    read(path)  # This pays for the imports.
    two, one, theirs, threaded = bench.race(
        lambda: bench.analyze(path, workers=THREADS, report=True).seconds,
        lambda: bench.analyze(path, workers=1, report=True).seconds,
        lambda: timed(partial(peer, read, path, 1)),
        lambda: timed(partial(peer, read, path, THREADS)),
        rounds=ROUNDS,
    )
    return [
        faster(f"{title}, then GUDHI on f and −f", two, theirs),
        faster("The same, with GUDHI on two threads too", two, threaded),
        faster("The same file; one worker", two, one),
    ]


def under_budget(bench: Bench) -> Table:
    """Compare a long table that must be spilled with the same table in memory, and with a part."""
    ids, length = bench.size((2000, 2200), (100, 400))
    budget = bench.size("32MiB", "2MiB")
    table = inputs.long_table(bench, ids, length)
    quarter = inputs.long_table(bench, ids // 4, length)
    spilled, in_memory, spilled_quarter = bench.race(
        lambda: bench.analyze(table, "--memory", budget, workers=THREADS).seconds,
        lambda: bench.analyze(table, "--memory", "2GiB", workers=THREADS).seconds,
        lambda: bench.analyze(quarter, "--memory", budget, workers=THREADS).seconds,
    )
    rows = [
        within("Beside --memory 2GiB", spilled, in_memory),
        within("Beside a quarter of the ids", spilled, spilled_quarter),
    ]
    size = megabytes(table.stat().st_size)
    return comparison(f"An interleaved table of {size} under --memory {budget}", "Other", rows)


def peak_memory(bench: Bench) -> Table:
    """Measure a long table that just fits the budget, and larger tables that are spilled."""
    rows = []
    for ids, length in bench.size([(25_000, 100), (10**5, 100), (1000, 10**4)], [(100, 100)]):
        table = inputs.long_table(bench, ids, length)
        done = bench.analyze(table, "--memory", "256MiB", workers=THREADS, report=True)
        size = megabytes(table.stat().st_size)
        rows.append([f"{ids:,} ids of {length:,} rows", size, megabytes(done.peak_bytes)])
    header = ["Table", "File", "Peak memory"]
    return Table("Interleaved tables under --memory 256MiB, which is 268 MB", header, rows)


def run(bench: Bench) -> Iterator[Table]:
    count, ids = bench.size((2 * 10**6, 20_000), (1000, 100))
    timed_title = f"{count:,} timestamps and three columns; pyarrow"
    long_title = f"{ids:,} interleaved ids of 100 rows; polars"
    rows = beside_peer(bench, timed_title, read_columns, inputs.timed_table(bench, count))
    rows += beside_peer(bench, long_title, read_groups, inputs.long_table(bench, ids, 100))
    yield comparison("One CSV file, whole process, two workers", "Other", rows)
    yield under_budget(bench)
    yield peak_memory(bench)
