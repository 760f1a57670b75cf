"""Ten times the input in about ten times the time, in every format."""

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
from numpy.typing import NDArray
from tables import Table, comparison, megabytes, within

Digital = NDArray[np.int16]
RATE = 1000


def write_wfdb(path: Path, signal: Digital, times: int) -> None:
    path.with_suffix(".dat").write_bytes(signal.astype("<i2").tobytes() * times)
    path.write_text(f"{path.stem} 1 {RATE} {len(signal) * times}\n{path.stem}.dat 16 200\n")


def write_audio(path: Path, signal: Digital, times: int) -> None:
    soundfile.write(path, np.tile(signal, times), RATE)


def write_edf(path: Path, signal: Digital, times: int) -> None:
    header = pyedflib.highlevel.make_signal_header("ECG", sample_frequency=RATE)
    digital = np.tile(signal, (1, times)).astype(np.int32)
    pyedflib.highlevel.write_edf(str(path), digital, [header], digital=True)


def write_text(path: Path, signal: Digital, times: int, columns: int = 1) -> None:
    text = "".join(",".join([str(d / 200)] * columns) + "\n" for d in signal.tolist()).encode()
    path.write_bytes((gzip.compress(text, 1) if path.suffix == ".gz" else text) * times)


def write_npy(path: Path, signal: Digital, times: int) -> None:
    np.save(path, np.tile(signal / 200, times))


def write_parquet(path: Path, signal: Digital, times: int) -> None:
    pq.write_table(pa.table({"ecg": np.tile(signal / 200, times)}), path)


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
    signal = np.round(200 * inputs.long_ecg(bench)[: bench.size(500_000, 2_000)]).astype(np.int16)
    rows = [tenfold(bench, extension, signal) for extension in WRITERS]
    yield comparison(f"{20 * len(signal):,} samples of ECG, whole process", "A tenth of them", rows)

    rows = []
    for columns in (4, 40):
        path = bench.scratch / "wide.csv"
        write_text(path, signal, 2, columns)
        peaks = [bench.analyze(path, "--channels", which).peak_bytes for which in ("0", "first")]
        rows.append([str(columns), *map(megabytes, [path.stat().st_size, *peaks])])
    header = ["Columns", "File", "`--channels 0`", "`--channels first`"]
    yield Table("Text is a stream: peak memory for one column of a table", header, rows)


def tenfold(bench: Bench, extension: str, signal: Digital) -> list[str]:
    large, small = bench.scratch / f"large{extension}", bench.scratch / f"small{extension}"
    WRITERS[extension](large, signal, 20)
    WRITERS[extension](small, signal, 2)
    ours, tenth = bench.race(
        lambda: bench.analyze(large).seconds, lambda: bench.analyze(small).seconds
    )
    return within(f"`{extension}`", ours, tenth)
