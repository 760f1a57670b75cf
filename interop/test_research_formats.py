"""Compare our readers with SciPy, NumPy, MNE, openpyxl and pyarrow. All data is synthetic."""

import datetime

import mne
import numpy as np
import openpyxl
import pyarrow as pa
import pyarrow.parquet as pq
import pybv
import pytest
import scipy.io
from numpy.testing import assert_allclose, assert_array_equal
from scipy.io import arff

ROWS = 1500


def walks(*shape):
    return np.random.default_rng(1).normal(0, 3, shape).cumsum(0)


def assert_series(channels, expected):
    """Compare the channels that are not set aside with the expected arrays, by name."""
    found = {c["name"]: c["values"] for c in channels if not c["aside"]}
    assert list(found) == list(expected)
    for name, values in expected.items():
        assert_array_equal(found[name], np.ravel(values), err_msg=name)


@pytest.mark.parametrize("dtype", ["f8", "f4", "i4", "i2", "u2", "u1"])
@pytest.mark.parametrize(("version", "packed"), [("4", False), ("5", False), ("5", True)])
def test_matlab_arrays(decode, tmp_path, version, packed, dtype):
    path, values = tmp_path / "x.mat", np.abs(walks(ROWS, 3)).astype(dtype)
    content = {"row": values[:, 0], "fs": 250, "who": "text", "pair": values[:, 1:]}
    scipy.io.savemat(path, content, format=version, do_compression=packed)
    peer, channels = scipy.io.loadmat(path), decode(path)
    assert_series(
        channels, {"row": peer["row"], "pair[0]": peer["pair"][:, 0], "pair[1]": peer["pair"][:, 1]}
    )
    assert {c["rate"] for c in channels} == {250}


@pytest.mark.parametrize("packed", [False, True])
def test_matlab_structs_and_cells(decode, tmp_path, packed):
    path, cells = tmp_path / "x.mat", np.array([walks(7), walks(9)], object)
    content = {"s": {"inner": {"emg": walks(ROWS)}, "count": 3, "trials": cells}}
    scipy.io.savemat(path, content, do_compression=packed)
    peer = scipy.io.loadmat(path, simplify_cells=True)["s"]
    assert_series(
        decode(path),
        {"s.inner.emg": peer["inner"]["emg"]}
        | {f"s.trials[{i}]": trial for i, trial in enumerate(peer["trials"])},
    )


def test_matlab_7_3_is_refused_by_name(decode, tmp_path):
    path = tmp_path / "x.mat"
    path.write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM".ljust(388, b"\0") + b"\x89HDF")
    with pytest.raises(ValueError, match=r"unsupported.*MATLAB 7\.3.*-v7"):
        decode(path)


@pytest.mark.parametrize("save", [np.savez, np.savez_compressed])
def test_npz(decode, tmp_path, save):
    path = tmp_path / "x.npz"
    save(path, ecg=walks(ROWS), fs=360, leads=np.asfortranarray(walks(ROWS, 2).astype(">i2")))
    with np.load(path) as peer:
        leads = {f"leads[{i}]": lead for i, lead in enumerate(peer["leads"].T)}
        assert_series(decode(path), {"ecg": peer["ecg"]} | leads)


@pytest.mark.parametrize("fmt", ["binary_int16", "binary_float32"])
def test_brainvision(decode, tmp_path, fmt):
    pybv.write_brainvision(
        data=walks(ROWS, 3).T * 1e-6,
        sfreq=500,
        ch_names=["Fp1", "C,z", "EOG"],
        fname_base="x",
        folder_out=tmp_path,
        resolution=0.1,
        fmt=fmt,
    )
    peer, channels = mne.io.read_raw_brainvision(tmp_path / "x.vhdr"), decode(tmp_path / "x.vhdr")
    assert [(c["name"], c["unit"], c["rate"]) for c in channels] == [
        (name, "µV", peer.info["sfreq"]) for name in peer.ch_names
    ]
    assert_allclose([c["values"] for c in channels], peer.get_data(units="uV"), rtol=1e-12)


def test_workbook(decode, tmp_path):
    path, book = tmp_path / "x.xlsx", openpyxl.Workbook()
    book.active.append(["A title"])
    book.active.append(["when", "level", "share", "remark"])
    for i, (level, share) in reversed(list(enumerate(walks(ROWS, 2)))):
        when = datetime.datetime(2024, 1, 1) + datetime.timedelta(minutes=i)
        book.active.append([when, level if i % 9 else None, share, "fine"])
        book.active.cell(ROWS + 2 - i, 3).number_format = "0.0%"
    book.create_sheet("About").append(["Nothing but words"])
    book.save(path)
    rows = sorted(openpyxl.load_workbook(path).active.iter_rows(min_row=3, values_only=True))
    peer, channels = np.array([row[1:3] for row in rows], float), decode(path)
    assert_series(channels, {"level": peer[:, 0], "share": peer[:, 1]})
    assert channels[1]["rate"] == pytest.approx(1 / 60)


@pytest.mark.parametrize("kind", [pa.list_(pa.float64()), pa.large_list(pa.float32())])
def test_parquet_lists(decode, tmp_path, kind):
    path, lists = tmp_path / "x.parquet", [[*walks(n), None, 1.0] for n in (5, 3 * ROWS, 40)]
    table = pa.table({"id": ["a", "b", "c"], "target": pa.array(lists, kind)})
    pq.write_table(table, path, row_group_size=2, data_page_size=1000)
    found = {c["group"]: c["values"] for c in decode(path) if not c["aside"]}
    assert list(found) == ["a", "b", "c"]
    for row in pq.read_table(path).to_pylist():
        assert_array_equal(found[row["id"]], np.array(row["target"], float))


def test_arff(decode, tmp_path):
    path = tmp_path / "x.arff"
    rows = [f"{a},{b if i % 9 else '?'},{'xy'[i % 2]}" for i, (a, b) in enumerate(walks(ROWS, 2))]
    names = ["@attribute a numeric", "@attribute b real", "@attribute class {x,y}"]
    path.write_text("\n".join(["% made up", "@relation r", *names, "@data", *rows]))
    peer, _ = arff.loadarff(path)
    assert_series(decode(path), {"a": peer["a"], "b": peer["b"]})
