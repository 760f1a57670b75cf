"""Compare our events with the annotations that wfdb, pyEDFlib and MNE read.

The generated files hold synthetic signals and events.
"""

import itertools
import json
import math
import subprocess

import mne
import numpy as np
import pybv
import pyedflib
import pytest
import wfdb


@pytest.fixture(scope="module")
def events_of(build):
    """Return a function that gives, for each channel, our events as (start, end, label)."""
    program = build("./interop/dumpevents")

    def run(path, annotator=""):
        command = [program, path, annotator]
        done = subprocess.run(command, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return [[tuple(event) for event in channel] for channel in json.loads(done.stdout)]

    return run


def in_samples(events, rate):
    """Convert (start, end, label) from seconds to the nearest samples, sorted by start."""

    def nearest(seconds):
        return math.floor(seconds * rate + 0.5)

    ordered = sorted(events, key=lambda event: event[0])
    return [(nearest(start), nearest(end), label) for start, end, label in ordered]


def assert_as_wfdb(events_of, header, annotator):
    name = str(header.with_suffix(""))
    record, found = wfdb.rdheader(name), wfdb.rdann(name, annotator)
    expected = []
    rhythm_end = record.sig_len / record.fs
    for i in reversed(range(len(found.sample))):
        time, symbol = found.sample[i] / found.fs, found.symbol[i]
        text = found.aux_note[i].split("\0")[0].strip()
        if symbol == "+" and text:
            expected.append((time, max(time, rhythm_end), text.removeprefix("(")))
            rhythm_end = time
        else:
            expected.append((time, time, text if symbol == '"' and text else symbol))
    expected.reverse()
    rates = [record.fs * per_frame for per_frame in record.samps_per_frame]
    assert expected, header
    assert events_of(header, annotator) == [in_samples(expected, rate) for rate in rates], header


def assert_as_pyedflib_and_mne(events_of, path):
    ours = events_of(path)
    with pyedflib.EdfReader(str(path)) as file:
        rates = list(file.getSampleFrequencies()) or [1000]
        by_pyedflib = zip(*file.readAnnotations(), strict=True)
    found = mne.read_annotations(path)
    by_mne = zip(found.onset, found.duration, found.description, strict=True)
    for theirs in (by_pyedflib, by_mne):
        # pyEDFlib gives a point the duration -1.
        expected = [(onset, onset + max(length, 0), text) for onset, length, text in theirs]
        assert expected, path
        for channel, rate in zip(ours, rates, strict=True):
            assert sorted(channel) == sorted(in_samples(expected, rate)), path


def test_real_wfdb_annotations(events_of, shared):
    files = sorted((shared / "data").rglob("*.atr"))
    assert len(files) >= 20
    for path in files:
        assert_as_wfdb(events_of, path.with_suffix(".hea"), "atr")


@pytest.mark.parametrize("resolution", [None, 250, 1000])
def test_annotations_that_wfdb_writes(events_of, tmp_path, resolution):
    header = tmp_path / "r.hea"
    header.write_text("r 2 250 9000000\n~ 0 200\n~ 0x4 200\n")
    random = np.random.default_rng(1)
    standard = [s for s in wfdb.io.annotation.ann_label_table["symbol"] if s != " "]
    symbols = [*standard, "z", "+", "+", '"'] * 3
    texts = {"+": ["(AFIB", "(N", "(SVTA"], '"': ["lights off", "W"]}
    count = len(symbols)
    wfdb.wrann(
        "r",
        "test",
        sample=random.choice([1, 7, 1023, 1024, 70_000], count).cumsum(),
        symbol=symbols,
        subtype=random.integers(0, 5, count),
        chan=random.integers(0, 2, count),
        num=random.integers(0, 5, count),
        aux_note=[str(random.choice(texts.get(symbol, ["", "note"]))) for symbol in symbols],
        fs=resolution,
        custom_labels=[(42, "z", "a sneeze")],
        write_dir=str(tmp_path),
    )
    assert_as_wfdb(events_of, header, "test")


def test_real_edf_annotations(events_of, shared, tmp_path):
    files = sorted((shared / "data" / "edf").glob("*.edf"))
    assert files
    for path in files:
        # pyEDFlib refuses a header that is not ASCII, so a copy gets a clean one.
        content = path.read_bytes()
        size = int(content[184:192])
        header = bytes(byte if 32 <= byte < 127 else ord("?") for byte in content[:size])
        copy = tmp_path / path.name
        copy.write_bytes(header + content[size:])
        assert events_of(copy) == events_of(path)
        assert_as_pyedflib_and_mne(events_of, copy)


@pytest.mark.parametrize(
    ("name", "kind"), [("a.edf", pyedflib.FILETYPE_EDFPLUS), ("a.bdf", pyedflib.FILETYPE_BDFPLUS)]
)
def test_annotations_that_pyedflib_writes(events_of, tmp_path, name, kind):
    path, rates = tmp_path / name, [200, 25]
    with pyedflib.EdfWriter(str(path), len(rates), kind) as file:
        file.set_number_of_annotation_signals(2)
        for channel, rate in enumerate(rates):
            file.setSamplefrequency(channel, rate)
        file.writeSamples([np.zeros(20 * rate) for rate in rates])
        for i in range(30):
            file.writeAnnotation((i * 7 % 30) * 0.6, [-1, 0, 1.24][i % 3], f"étape {i % 4}")
    assert_as_pyedflib_and_mne(events_of, path)


def test_markers_that_pybv_writes(events_of, tmp_path):
    rate = 512
    markers = [
        {"onset": 0, "description": 1},
        {"onset": 700, "duration": 300, "description": "eyes closed", "type": "Comment"},
        {"onset": 333, "description": 128, "type": "Response"},
    ]
    pybv.write_brainvision(
        data=np.zeros((2, 2000)),
        sfreq=rate,
        ch_names=["A", "B"],
        fname_base="r",
        folder_out=tmp_path,
        events=markers,
        meas_date="20240301060000000000",
    )
    found = mne.read_annotations(tmp_path / "r.vmrk")
    # The format gives a point the size of one sample.
    lengths = np.where(found.duration * rate < 1.5, 0, found.duration)
    theirs = zip(found.onset, found.onset + lengths, found.description, strict=True)
    assert len(found) == len(markers)
    assert events_of(tmp_path / "r.vhdr") == [in_samples(theirs, rate)] * 2


def test_real_pamap2_activities(events_of, shared):
    path = shared / "data/pamap2/PAMAP2_Dataset/Protocol/subject109.dat"
    names, expected, start = {24: "rope jumping"}, [], 0
    for activity, rows in itertools.groupby(np.loadtxt(path, usecols=1, dtype=int)):
        end = start + len(list(rows))
        if activity != 0:
            expected.append((start, end, names[activity]))
        start = end
    assert expected
    assert events_of(path) == [expected] * 40
