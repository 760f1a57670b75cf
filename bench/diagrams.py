"""Measure the time that writing every pair adds to a run."""

from collections.abc import Iterator

import inputs
import pyarrow as pa
import pyarrow.parquet as pq
from harness import Bench, timed
from tables import Table, comparison, faster, within


def run(bench: Bench) -> Iterator[Table]:
    folder, records = inputs.ptb(bench, bench.size(18, 1))

    def seconds(*flags: str, workers: int = 1) -> float:
        return bench.analyze(folder, *flags, workers=workers).seconds

    seconds("--diagrams")
    pairs = pq.read_table(bench.out / "pairs.parquet")
    pa.set_cpu_count(1)

    def write_with_pyarrow() -> None:
        pq.write_table(pairs, bench.scratch / "pairs.parquet", compression="zstd")

    without, one_worker, two_workers, theirs = bench.race(
        seconds,
        lambda: seconds("--diagrams"),
        lambda: seconds("--diagrams", workers=2),
        lambda: timed(write_with_pyarrow),
        # CUT
    )
    what = f"{len(records)} PTB records, {len(pairs):,} pairs"
    row = within(what, one_worker - without, theirs)
    yield comparison("What --diagrams adds to one worker", "pyarrow writing the table", [row])
    yield comparison("--diagrams with two workers", "One", [faster(what, two_workers, one_worker)])
