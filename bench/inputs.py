"""Inputs of any size, made from the real recordings."""

import itertools
import os
import shutil
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import soundfile
import wfdb
from harness import Bench, Signal

AUDIO_RATE = 48_000


def headers(bench: Bench, database: str = "*") -> list[Path]:
    """List the ECG records of one database of the PhysioNet Challenge, or of all."""
    return sorted((bench.data / "physionet" / "training").glob(f"{database}/*/*.hea"))


def lead_length(header: Path) -> int:
    return int(header.read_text().split()[3])


def leads(header: Path) -> list[Signal]:
    signals = wfdb.rdrecord(str(header.with_suffix(""))).p_signal
    return [np.ascontiguousarray(lead) for lead in signals.T]


def long_ecg(bench: Bench) -> Signal:
    """Return half an hour of one lead: record 100 of the MIT-BIH Arrhythmia Database."""
    return leads(bench.data / "wfdb" / "100.hea")[0]


def repeat(originals: list[Path], count: int, folder: Path) -> list[Path]:
    """Fill a folder with `count` records, by hard links to one copy of the originals."""
    records = []
    for k, original in zip(range(count), itertools.cycle(originals)):
        first, here = folder / "0", folder / str(k // len(originals))
        here.mkdir(parents=True, exist_ok=True)
        parts = [original, original.with_suffix(".mat")]
        for part in parts if original.suffix == ".hea" else [original]:
            if here == first:
                shutil.copyfile(part, here / part.name)
            else:
                os.link(first / part.name, here / part.name)
        records.append(here / original.name)
    return records


def ptb(bench: Bench, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of so many twelve-lead PTB records, and their headers."""
    folder = bench.scratch / f"ptb-{count}"
    return folder, repeat(headers(bench, "ptb"), count, folder)


def minute_of_speech(bench: Bench, channels: int, seed: int = 1) -> Signal:
    """Repeat the speech recording.

    A gain and a faint dither fill all 32 bits of a sample, which is the harder case for
    finding the smallest gap.
    """
    speech, _ = soundfile.read(next((bench.data / "speech").glob("*.wav")))
    minute: Signal = np.resize(speech, (channels, AUDIO_RATE * bench.size(60, 2))).T
    return 0.7 * minute + np.random.default_rng(seed).normal(0, 1e-7, minute.shape)


def audio(bench: Bench, subtype: str, channels: int, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of one-minute WAV files in the forms that EasyCom has, and their paths."""
    original = bench.scratch / f"{subtype}.wav"
    soundfile.write(original, minute_of_speech(bench, channels), AUDIO_RATE, subtype=subtype)
    folder = bench.scratch / subtype
    return folder, repeat([original], count, folder)


def pamap2(bench: Bench, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of PAMAP2 logs, and their paths.

    Each is the one real log 30 times over, which is the usual size in the dataset.
    """
    log = next((bench.data / "pamap2").rglob("*.dat"))
    original = bench.scratch / log.name
    original.write_bytes(log.read_bytes() * bench.size(30, 1))
    folder = bench.scratch / "pamap2"
    return folder, repeat([original], count, folder)


def timed_table(bench: Bench) -> Path:
    """Return a CSV file with ISO timestamps and three synthetic walks."""
    rows = bench.size(3 * 10**6, 1000)
    walks = np.random.default_rng(1).normal(size=(3, rows)).cumsum(1).round(3)
    times = np.datetime64("2024-01-01T00:00:00", "ms") + 10 * np.arange(rows)
    path = bench.scratch / "timed.csv"
    pyarrow.csv.write_csv(pa.table([times, *walks], ["time", "x", "y", "z"]), path)
    return path
