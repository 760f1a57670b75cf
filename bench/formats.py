"""Show that ten times the input takes about ten times as long, in every format."""

import gzip
from collections.abc import Callable, Iterator
from pathlib import Path

import inputs
import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pyedflib.highlevel
import soundfile
from harness import Bench
from inputs import ECG_GAIN
from numpy.typing import NDArray
from tables import Table, comparison, megabytes, within

Digital = NDArray[np.int16]
RATE = 1000

# The small and the large file hold the signal this many times.
SMALL_REPEATS, LARGE_REPEATS = 2, 20


def write_wfdb(path: Path, signal: Digital, times: int) -> None:
    path.with_suffix(".dat").write_bytes(signal.astype("<i2").tobytes() * times)
    path.write_text(f"{path.stem} 1 {RATE} {len(signal) * times}\n{path.stem}.dat 16 {ECG_GAIN}\n")


def write_audio(path: Path, signal: Digital, times: int) -> None:
    soundfile.write(path, np.tile(signal, times), RATE)


def write_edf(path: Path, signal: Digital, times: int) -> None:
    header = pyedflib.highlevel.make_signal_header("ECG", sample_frequency=RATE)
    digital = np.tile(signal, (1, times)).astype(np.int32)
    pyedflib.highlevel.write_edf(str(path), digital, [header], digital=True)


def write_text(path: Path, signal: Digital, times: int, columns: int = 1) -> None:
    lines = (",".join([str(d / ECG_GAIN)] * columns) + "\n" for d in signal.tolist())
    content = "".join(lines).encode()
    if path.suffix == ".gz":
        content = gzip.compress(content, compresslevel=1)
    path.write_bytes(content * times)


def write_npy(path: Path, signal: Digital, times: int) -> None:
    np.save(path, np.tile(signal / ECG_GAIN, times))


def write_parquet(path: Path, signal: Digital, times: int) -> None:
    pq.write_table(pa.table({"ecg": np.tile(signal / ECG_GAIN, times)}), path)


WRITERS: dict[str, Callable[[Path, Digital, int], None]] = {
    ".hea": write_wfdb,
    ".wav": write_audio,
    ".flac": write_audio,
    ".edf": write_edf,
    ".csv": write_text,
    ".csv.gz": write_text,
    ".npy": write_npy,
    ".parquet": write_parquet,
}


def run(bench: Bench) -> Iterator[Table]:
    signal = inputs.digital_ecg(bench)[: bench.size(500_000, 2_000)]
    rows = [tenfold(bench, extension, signal) for extension in WRITERS]
    title = f"{LARGE_REPEATS * len(signal):,} samples of ECG, whole process"
    yield comparison(title, "A tenth of them", rows)

    rows = []
    for columns in (4, 40):
        path = bench.scratch / "wide.csv"
        write_text(path, signal, SMALL_REPEATS, columns)
        peaks = [bench.analyze(path, "--channels", which).peak_bytes for which in ("0", "first")]
        rows.append([str(columns), *map(megabytes, [path.stat().st_size, *peaks])])
    header = ["Columns", "File", "`--channels 0`", "`--channels first`"]
    yield Table("Text is a stream: peak memory for one column of a table", header, rows)


def tenfold(bench: Bench, extension: str, signal: Digital) -> list[str]:
    """Return a row that compares the times for a large file and for a tenth of it."""
    large, small = bench.scratch / f"large{extension}", bench.scratch / f"small{extension}"
    WRITERS[extension](large, signal, LARGE_REPEATS)
    WRITERS[extension](small, signal, SMALL_REPEATS)
    ours, tenth = bench.race(
        lambda: bench.analyze(large).seconds, lambda: bench.analyze(small).seconds
    )
    return within(f"`{extension}`", ours, tenth)
