"""Compare our decoded samples with the samples from wfdb, soundfile and pyEDFlib.

The generated files hold synthetic signals.
"""

import shutil

import numpy as np
import pyedflib
import pytest
import soundfile
import wfdb
from numpy.testing import assert_allclose, assert_array_equal


def signals(length, count):
    """Return columns in [-1, 1]: silence, a tone, a walk, then noise at full scale."""
    random = np.random.default_rng(1)
    columns = random.uniform(-1, 1, (length, count))
    quarter = length // 4
    tone = np.sin(np.arange(quarter) / 30)[:, None]
    columns[:quarter] = 0
    columns[quarter : 2 * quarter] = 0.7 * tone + 0.001 * columns[quarter : 2 * quarter]
    columns[2 * quarter : 3 * quarter] = random.normal(0, 0.001, (quarter, count)).cumsum(0)
    return columns


def assert_as_wfdb(decode, header, copy=None):
    """Compare a record with wfdb's reading of it, or of a copy that wfdb accepts."""
    record = wfdb.rdrecord(str((copy or header).with_suffix("")), smooth_frames=False)
    channels = decode(header)
    assert [c["name"] for c in channels] == [name.strip() for name in record.sig_name], header
    assert [c["unit"] for c in channels] == record.units, header
    expected = zip(record.e_p_signal, record.samps_per_frame, strict=True)
    for channel, (values, per_frame) in zip(channels, expected, strict=True):
        assert channel["rate"] == record.fs * per_frame, header
        assert_array_equal(channel["values"], values, err_msg=str(header))


def assert_as_soundfile(decode, path):
    columns, rate = soundfile.read(path, always_2d=True)
    for channel, values in zip(decode(path), columns.T, strict=True):
        assert channel["rate"] == rate, path
        assert_array_equal(channel["values"], values, err_msg=str(path))


def assert_as_pyedflib(decode, path):
    channels = decode(path)
    with pyedflib.EdfReader(str(path)) as file:
        assert [c["name"] for c in channels] == file.getSignalLabels()
        for i, channel in enumerate(channels):
            assert channel["unit"] == file.getPhysicalDimension(i)
            assert channel["rate"] == pytest.approx(file.getSampleFrequency(i))
            # The two scale by formulas that round differently; a digital step is over 1e-8.
            span = abs(file.getPhysicalMaximum(i) - file.getPhysicalMinimum(i))
            assert_allclose(channel["values"], file.readSignal(i), rtol=0, atol=1e-13 * span)


@pytest.mark.parametrize(("folder", "count"), [("physionet", 39), ("wfdb", 51)])
def test_real_wfdb_records(decode, shared, tmp_path, folder, count):
    # A layout has no samples, and wfdb and the WFDB library disagree on skewframe.
    headers = [
        header
        for header in sorted((shared / "data" / folder).rglob("*.hea"))
        if not header.stem.endswith(("_layout", "_skewframe"))
    ]
    assert len(headers) == count
    for header in headers:
        copy = None
        if header.read_text().startswith(f"{header.stem}.mat "):  # a name that wfdb rejects
            copy = tmp_path / header.name
            copy.write_text(header.read_text().replace(".mat ", " ", 1))
            shutil.copy(header.with_suffix(".mat"), tmp_path)
        assert_as_wfdb(decode, header, copy)


@pytest.mark.parametrize(
    ("fmt", "bits"),
    {"16": 16, "24": 24, "32": 32, "80": 8, "212": 12, "508": 8, "516": 16, "524": 24}.items(),
)
def test_records_that_wfdb_writes(decode, tmp_path, fmt, bits):
    digital = (signals(30_002, 3) * (2 ** (bits - 1) - 1)).astype(np.int64)
    digital[::1000] = -(2 ** (bits - 1))
    per_frame = [2, 2, 2] if fmt.startswith("5") else [1, 2, 1]
    wfdb.wrsamp(
        "r",
        fs=62.5,
        units=["mV", "mmHg", "%"],
        sig_name=["lead II", "ABP", "SpO2"],
        e_d_signal=[digital[: 15_001 * n, i] for i, n in enumerate(per_frame)],
        samps_per_frame=per_frame,
        fmt=[fmt] * 3,
        adc_gain=[200.0, 12.84, 1e4],
        baseline=[0, -100, 7],
        write_dir=str(tmp_path),
    )
    assert_as_wfdb(decode, tmp_path / "r.hea")


def test_real_wav_files(decode, shared):
    # libsndfile reads no integers of more than 32 bits; the Go tests have the damaged files.
    beyond = ("eof", "incomplete", "inconsistent", "36bit", "45bit", "53bit", "5S-64bit")
    paths = [p for p in sorted(shared.glob("data/*/*.wav")) if not any(b in p.name for b in beyond)]
    assert len(paths) == 15
    for path in paths:
        if path.name != "test-44100Hz-be-1ch-4bytes.wav":  # It cannot read extensible RIFX either.
            assert_as_soundfile(decode, path)


@pytest.mark.parametrize(
    "subtype", ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE", "ULAW", "ALAW"]
)
@pytest.mark.parametrize(
    ("container", "endian"),
    [("WAV", "LITTLE"), ("WAV", "BIG"), ("WAVEX", "FILE"), ("RF64", "FILE")],
)
def test_wav_that_soundfile_writes(decode, tmp_path, container, endian, subtype):
    for count in (1, 6):
        path = tmp_path / f"{count}.wav"
        soundfile.write(path, signals(24_001, count), 48_000, subtype, endian, container)
        assert_as_soundfile(decode, path)


@pytest.mark.parametrize("subtype", ["PCM_S8", "PCM_16", "PCM_24"])
@pytest.mark.parametrize(
    ("count", "rate", "level"), [(1, 24_000, 0.0), (2, 44_100, 1.0), (8, 11_025, 0.6)]
)
def test_flac_that_soundfile_writes(decode, tmp_path, subtype, count, rate, level):
    path = tmp_path / "x.flac"
    soundfile.write(path, signals(100_001, count), rate, subtype, compression_level=level)
    assert_as_soundfile(decode, path)


def test_real_edf_files(decode, shared, tmp_path):
    # pyEDFlib rejects the degree signs among this file's units.
    data = (shared / "data/edf/test_generator_2.edf").read_bytes()
    size = int(data[184:192])  # This field of the header gives the header's length.
    copy = tmp_path / "ascii.edf"
    copy.write_bytes(data[:size].replace(b"\xb0", b"C") + data[size:])
    assert_as_pyedflib(decode, copy)
    assert_as_pyedflib(decode, shared / "data/edf/test_edfann.edf")


@pytest.mark.parametrize(
    ("kind", "bits"), [("EDF", 16), ("EDFPLUS", 16), ("BDF", 24), ("BDFPLUS", 24)]
)
def test_files_that_pyedflib_writes(decode, tmp_path, kind, bits):
    path = tmp_path / f"x.{kind[:3].lower()}"
    half = 2 ** (bits - 1)
    headers = [
        pyedflib.highlevel.make_signal_header(label, unit, rate, low, high, -half, half - 1)
        for label, unit, rate, low, high in [
            ("EEG Fpz-Cz", "uV", 256, -250, 250),
            ("inverted", "mV", 100, 3.5, -1.25),
            ("slow", "degC", 0.5, 34, 40),
        ]
    ]
    digital = (signals(256 * 200, 3) * (half - 1)).astype(np.int32)
    with pyedflib.EdfWriter(str(path), 3, getattr(pyedflib, f"FILETYPE_{kind}")) as file:
        file.setSignalHeaders(headers)
        file.writeSamples(
            [digital[-int(200 * h["sample_frequency"]) :, i].copy() for i, h in enumerate(headers)],
            digital=True,
        )
        if kind.endswith("PLUS"):
            file.writeAnnotation(1.5, 2, "arousal")
    assert_as_pyedflib(decode, path)
