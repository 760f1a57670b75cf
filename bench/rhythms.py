"""The marks of --cycles on annotated recordings, beside NeuroKit2 and SciPy."""

import shutil
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import neurokit2  # type: ignore[import-untyped]
import numpy as np
import pandas as pd
import scipy.signal
import wfdb
from harness import Bench, Signal
from numpy.typing import NDArray
from tables import Table

Marks = NDArray[np.int64]

BEATS = list("NLRBAaJSVrFejnE/fQ?")  # the annotations that are beats
BEAT_TOLERANCE = 0.15  # seconds, as is usual for the detection of heartbeats
BREATH_TOLERANCE = 0.75  # seconds: half of the shortest breath
PULSE_TOLERANCE = 0.05  # seconds: the foot and the upstroke are further from the peak
HOLTER_RATE, BIDMC_RATE, PHONE_RATE = 200, 125, 100

HEARTBEATS = ["--period", "0.25s:2s", "--mark", "event"]
BREATHS = ["--period", "1.5s:12s", "--mark", "peak"]
STEPS = ["--period", "0.35s:0.9s", "--mark", "peak"]


@dataclass(frozen=True)
class Annotated:
    """Signals of one kind, with the samples that people marked in each."""

    title: str
    signals: list[Signal]
    truths: list[Marks]
    rate: int
    tolerance: float  # seconds
    flags: list[str]
    peer: Callable[[Signal], Marks]

    def scores(self, found: list[Marks]) -> Signal:
        """Return the F1 of each signal."""
        window = self.tolerance * self.rate
        pairs = zip(self.truths, found, strict=True)
        return np.array([2 * matches(a, b, window) / (len(a) + len(b)) for a, b in pairs])


def run(bench: Bench) -> Iterator[Table]:
    rows, scores, confidences = [], [], []
    for kind in [breathing(bench), *holter(bench)]:
        hinted, _ = our_marks(bench, kind.signals, kind.rate, *kind.flags)
        unhinted, confidence = our_marks(bench, kind.signals, kind.rate, "--cycles")
        theirs = [kind.peer(signal) for signal in kind.signals]
        means = [f"{kind.scores(marks).mean():.3f}" for marks in (hinted, unhinted, theirs)]
        rows.append([kind.title, str(len(kind.signals)), *means])
        scores.append(kind.scores(unhinted))
        confidences.append(confidence)
    yield Table("Mean F1", ["Signals", "Of", "With a hint", "With none", "NeuroKit2"], rows)
    yield doubt(np.concatenate(scores), np.concatenate(confidences))
    yield pulses(bench)
    yield steps(bench)


def matches(a: Marks, b: Marks, window: float) -> int:
    """Count the marks of a that have a mark of b to themselves, within a window."""
    count = i = k = 0
    while i < len(a) and k < len(b):
        if a[i] < b[k] - window:
            i += 1
        elif b[k] < a[i] - window:
            k += 1
        else:
            count, i, k = count + 1, i + 1, k + 1
    return count


def our_marks(
    bench: Bench, signals: list[Signal], rate: int, *flags: str
) -> tuple[list[Marks], Signal]:
    """Return the marks and the confidence of each signal."""
    folder = bench.scratch / "signals"
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for i, signal in enumerate(signals):
        np.save(folder / f"{i:06}.npy", signal)
    bench.analyze(folder, "--sample-rate", rate, *flags, workers=None)
    series = pd.read_parquet(bench.out / "series.parquet")
    cycles = pd.read_parquet(bench.out / "cycles.parquet")
    marks = [cycles.peak_index[cycles.record == record].to_numpy() for record in series.record]
    return marks, series.cycle_confidence.to_numpy()


def read_ecg(header: Path) -> tuple[Signal, Marks]:
    """Return the leads of a record as rows, and its annotated beats."""
    name = str(header.with_suffix(""))
    notes = wfdb.rdann(name, "atr")
    return wfdb.rdrecord(name).p_signal.T, notes.sample[np.isin(notes.symbol, BEATS)]


def neurokit_beats(signal: Signal) -> Marks:
    with warnings.catch_warnings(action="ignore"):
        _, found = neurokit2.ecg_peaks(neurokit2.ecg_clean(signal, HOLTER_RATE), HOLTER_RATE)
    return np.asarray(found["ECG_R_Peaks"])


def neurokit_breaths(signal: Signal) -> Marks:
    _, found = neurokit2.rsp_peaks(neurokit2.rsp_clean(signal, BIDMC_RATE), BIDMC_RATE)
    return np.asarray(found["RSP_Peaks"])


def neurokit_pulses(signal: Signal) -> Marks:
    found = neurokit2.ppg_findpeaks(neurokit2.ppg_clean(signal, BIDMC_RATE), BIDMC_RATE)
    return np.asarray(found["PPG_Peaks"])


def scipy_steps(signal: Signal) -> Marks:
    """Find peaks of 1 m/s² or more, at least 0.35 s apart, below 3 Hz."""
    low_pass = scipy.signal.butter(4, 3, fs=PHONE_RATE, output="sos")
    smooth = scipy.signal.sosfiltfilt(low_pass, signal)
    return np.asarray(scipy.signal.find_peaks(smooth, distance=0.35 * PHONE_RATE, prominence=1)[0])


def files(bench: Bench, pattern: str) -> list[Path]:
    return sorted(bench.data.glob(pattern))[: bench.size(None, 1)]


def breathing(bench: Bench) -> Annotated:
    paths = files(bench, "bidmc/*.parquet")
    breaths = pd.read_csv(bench.data.parent / "expected" / "bidmc-breaths.csv")
    signals = [pd.read_parquet(path).RESP.to_numpy() for path in paths]
    truths = [np.sort(breaths["sample"][breaths.record == path.stem]) for path in paths]
    return Annotated(
        "Breathing", signals, truths, BIDMC_RATE, BREATH_TOLERANCE, BREATHS, neurokit_breaths
    )


def holter(bench: Bench) -> Iterator[Annotated]:
    """Yield the whole leads, and then all ten-second strips of them."""
    records = [read_ecg(header) for header in files(bench, "cpsc2021/*.hea")]
    leads = [(lead, beats) for both, beats in records for lead in both]
    length = 10 * HOLTER_RATE
    strips = [
        (lead[start : start + length], beats[(start <= beats) & (beats < start + length)] - start)
        for lead, beats in leads
        for start in range(0, len(lead) - length + 1, length)
    ]
    for title, cases in {"Holter ECG": leads, "Ten-second strips of it": strips}.items():
        signals, truths = [signal for signal, _ in cases], [beats for _, beats in cases]
        yield Annotated(
            title, signals, truths, HOLTER_RATE, BEAT_TOLERANCE, HEARTBEATS, neurokit_beats
        )


def doubt(scores: Signal, confidences: Signal) -> Table:
    groups = {"Under 0.8": scores < 0.8, "Over 0.95": scores > 0.95}
    rows = [
        [title, str(members.sum()), str((confidences[members] < 0.5).sum())]
        for title, members in groups.items()
    ]
    return Table("Warnings for those signals, with no hint", ["F1", "Series", "In doubt"], rows)


def pulses(bench: Bench) -> Table:
    """The pulses have no annotations, so NeuroKit2's systolic peaks stand in for them."""
    signals = [pd.read_parquet(path).PLETH.to_numpy() for path in files(bench, "bidmc/*.parquet")]
    found, _ = our_marks(bench, signals, BIDMC_RATE, "--cycles")
    window = PULSE_TOLERANCE * BIDMC_RATE
    at_peak = sum(
        matches(marks, neurokit_pulses(signal), window) > 0.9 * len(marks)
        for signal, marks in zip(signals, found, strict=True)
    )
    header = ["Records", "With over 90% of the marks within 50 ms of NeuroKit2's systolic peaks"]
    return Table("Pulses, with no hint", header, [[str(len(signals)), str(at_peak)]])


def steps(bench: Bench) -> Table:
    paths = files(bench, "steps/*.parquet")
    counts = pd.read_csv(bench.data.parent / "expected" / "steps.csv", index_col="record").steps
    truth = np.array([counts[path.stem] for path in paths])
    signals = [pd.read_parquet(path).magnitude.to_numpy() for path in paths]
    sides = {
        "With a hint": our_marks(bench, signals, PHONE_RATE, *STEPS)[0],
        "With none": our_marks(bench, signals, PHONE_RATE, "--cycles")[0],
        "A filter and SciPy": [scipy_steps(signal) for signal in signals],
    }
    errors = [np.abs([len(m) for m in found] / truth - 1).mean() for found in sides.values()]
    row = [str(len(paths)), *(f"{error:.2%}" for error in errors)]
    return Table("Mean error of the count of steps", ["Walks", *sides], [row])
