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
from numpy.typing import NDArray

AUDIO_RATE = 48_000  # the rate of EasyCom, in hertz
ECG_GAIN = 200  # the digital units in a millivolt of the record that long_ecg reads


def headers(bench: Bench, database: str = "*") -> list[Path]:
    """List the ECG records of one database of the PhysioNet Challenge, or of all."""
    return sorted((bench.data / "physionet" / "training").glob(f"{database}/*/*.hea"))


def lead_length(header: Path) -> int:
    """Return the number of samples in each lead of a WFDB record."""
    return int(header.read_text().split()[3])


def leads(header: Path) -> list[Signal]:
    """Read the leads of a WFDB record with wfdb."""
    signals = wfdb.rdrecord(str(header.with_suffix(""))).p_signal
    return [np.ascontiguousarray(lead) for lead in signals.T]


def long_ecg(bench: Bench) -> Signal:
    """Return half an hour of one lead: record 100 of the MIT-BIH Arrhythmia Database."""
    return leads(bench.data / "wfdb" / "100.hea")[0]


def digital_ecg(bench: Bench) -> NDArray[np.int16]:
    """Return the lead of long_ecg as the integers that its file stores."""
    return np.round(ECG_GAIN * long_ecg(bench)).astype(np.int16)


def repeat(originals: list[Path], count: int, folder: Path) -> list[Path]:
    """Fill a folder with `count` records, by hard links to one copy of the originals."""
    records = []
    for k, original in zip(range(count), itertools.cycle(originals)):
        first = folder / "0"
        here = folder / str(k // len(originals))
        here.mkdir(parents=True, exist_ok=True)
        parts = [original]
        if original.suffix == ".hea":
            parts.append(original.with_suffix(".mat"))
        for part in parts:
            if here == first:
                shutil.copyfile(part, here / part.name)
            else:
                os.link(first / part.name, here / part.name)
        records.append(here / original.name)
    return records


def ptb(bench: Bench, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of `count` twelve-lead PTB records, and their headers."""
    folder = bench.scratch / f"ptb-{count}"
    return folder, repeat(headers(bench, "ptb"), count, folder)


def minute_of_speech(bench: Bench, channels: int, seed: int = 1) -> Signal:
    """Return a minute of audio, made by repeating the speech recording.

    A gain and a faint dither fill all 32 bits of a sample, which is the harder case for
    finding the smallest gap.
    """
    speech, _ = soundfile.read(next((bench.data / "speech").glob("*.wav")))
    minute: Signal = np.resize(speech, (channels, AUDIO_RATE * bench.size(60, 2))).T
    gain = 0.7
    dither = np.random.default_rng(seed).normal(0, 1e-7, minute.shape)
    return gain * minute + dither


def audio(bench: Bench, subtype: str, channels: int, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of one-minute WAV files in the forms that EasyCom has, and their paths."""
    original = bench.scratch / f"{subtype}.wav"
    soundfile.write(original, minute_of_speech(bench, channels), AUDIO_RATE, subtype=subtype)
    folder = bench.scratch / subtype
    return folder, repeat([original], count, folder)


def pamap2(bench: Bench, count: int) -> tuple[Path, list[Path]]:
    """Return a folder of PAMAP2 logs, and their paths.

    Each log is the real log repeated 30 times, which is the usual size in the dataset.
    """
    log = next((bench.data / "pamap2").rglob("*.dat"))
    original = bench.scratch / log.name
    original.write_bytes(log.read_bytes() * bench.size(30, 1))
    folder = bench.scratch / "pamap2"
    return folder, repeat([original], count, folder)


def timed_table(bench: Bench, rows: int | None = None) -> Path:
    """Return a CSV file with ISO timestamps and three synthetic walks."""
    rows = rows or bench.size(3 * 10**6, 1000)
    walks = np.random.default_rng(1).normal(size=(3, rows)).cumsum(1).round(3)
    times = np.datetime64("2024-01-01T00:00:00", "ms") + 10 * np.arange(rows)
    path = bench.scratch / "timed.csv"
    pyarrow.csv.write_csv(pa.table([times, *walks], ["time", "x", "y", "z"]), path)
    return path


def long_table(bench: Bench, ids: int, length: int) -> Path:
    """Return a CSV file in which the synthetic walks of many ids take turns, row by row."""
    walks = np.random.default_rng(1).normal(size=(length, ids)).cumsum(0).round(3)
    names = pa.array([f"s{i:05}" for i in range(ids)]).take(np.tile(np.arange(ids), length))
    table = pa.table({"id": names, "time": np.arange(length).repeat(ids), "v": walks.ravel()})
    path = bench.scratch / f"long-{ids}-{length}.csv"
    pyarrow.csv.write_csv(table, path, pyarrow.csv.WriteOptions(quoting_style="none"))
    return path
