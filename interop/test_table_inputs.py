"""Read tables and arrays that pandas, NumPy, pyarrow and DuckDB write.

All data is synthetic, except for one PAMAP2 log.
"""

import decimal

import duckdb
import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pyedflib
import pytest
import soundfile
import wfdb
from numpy.testing import assert_array_equal

ROWS = 3000  # more than the lines that the detection of a layout reads


@pytest.fixture
def read(decode):
    """Return a function that gives a file's series as (name, values), and the names set aside."""

    def run(path):
        channels = decode(path)
        kept = [c for c in channels if not c["aside"]]
        assert [c["error"] for c in kept if c["error"]] == []
        return [(c["name"], c["values"]) for c in kept], [c["name"] for c in channels if c["aside"]]

    return run


@pytest.fixture(scope="module")
def frame():
    random = np.random.default_rng(1)
    gappy = random.normal(size=ROWS).round(3)
    gappy[random.random(ROWS) < 0.2] = np.nan
    return pd.DataFrame(
        {
            "walk": random.normal(size=ROWS).cumsum(),
            "µV": random.normal(size=ROWS) * 10.0 ** random.integers(-30, 30, ROWS),
            "count": random.integers(-5000, 5000, ROWS),
            "gappy": gappy,
        }
    )


def assert_same(series, frame):
    assert [name for name, _ in series] == [str(name) for name in frame.columns]
    for (name, values), (_, column) in zip(series, frame.items(), strict=True):
        assert_array_equal(values, column.to_numpy(dtype=float, na_value=np.nan), err_msg=name)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"index": False},
        {"sep": "\t", "na_rep": "NA"},
        {"sep": " ", "na_rep": "nan", "index": False},
        {"sep": ";", "decimal": ",", "encoding": "cp1252", "lineterminator": "\r\n"},
        {"decimal": ","},
        {"sep": "\t", "encoding": "utf-16"},
        {"encoding": "utf-8-sig", "quoting": 1},
        {"compression": "gzip"},
    ],
    ids=str,
)
def test_pandas_csv(read, frame, tmp_path, options):
    frame.to_csv(tmp_path / "t.csv", **options)
    assert_same(read(tmp_path / "t.csv")[0], frame)


def test_pandas_csv_with_dates_and_labels(read, frame, tmp_path):
    dated = frame.assign(note='a "b",\nc', ok=True)
    dated.index = pd.date_range("2024-03-30", periods=ROWS, freq="1500ms", tz="UTC", name="at")
    dated.to_csv(tmp_path / "t.csv")
    series, aside = read(tmp_path / "t.csv")
    assert_same(series, frame)
    assert aside == ["at", "note", "ok"]


@pytest.mark.parametrize("index", [True, False])
def test_pandas_csv_with_default_names(read, frame, tmp_path, index):
    unnamed = pd.DataFrame(frame.to_numpy())
    unnamed.to_csv(tmp_path / "t.csv", index=index)
    assert_same(read(tmp_path / "t.csv")[0], unnamed)


def test_pandas_csv_of_one_column_keeps_its_gaps(read, frame, tmp_path):
    frame["gappy"].to_csv(tmp_path / "t.csv", index=False)
    assert_same(read(tmp_path / "t.csv")[0], frame[["gappy"]])


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
def test_savetxt(read, frame, tmp_path, delimiter):
    path = tmp_path / "t.txt"
    np.savetxt(path, frame, delimiter=delimiter, header=delimiter.join(frame), encoding="utf-8")
    assert_same(read(path)[0], frame)


def test_one_long_line(read, tmp_path):
    values = np.random.default_rng(2).normal(size=200_000)
    values.tofile(tmp_path / "t.txt", sep=", ")
    [(_, got)], _ = read(tmp_path / "t.txt")
    assert_array_equal(got, values)


def test_pamap2_equals_pandas(read, shared):
    path = shared / "data/pamap2/PAMAP2_Dataset/Protocol/subject109.dat"
    table = pd.read_csv(path, sep=" ", header=None, dtype=str).astype(float)
    columns = [2, *range(3, 16), *range(20, 33), *range(37, 50)]
    assert_array_equal(np.column_stack([v for _, v in read(path)[0]]), table[columns])


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("code", ["i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8"])
def test_npy(read, tmp_path, order, code):
    dtype = np.dtype(order + code)
    bits = np.random.default_rng(3).bytes(3 * 20_000 * dtype.itemsize)
    array = np.frombuffer(bits, dtype).reshape(-1, 3)
    with np.errstate(invalid="ignore"):
        want = np.where(np.isfinite(array), array.astype(float), np.nan)
    for saved in array, np.asfortranarray(array), array.T, np.ascontiguousarray(array.T):
        np.save(tmp_path / "a.npy", saved)
        assert_array_equal(np.column_stack([v for _, v in read(tmp_path / "a.npy")[0]]), want)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([{"a": 1}]), "pickled"),
        (np.zeros(3, complex), "complex"),
        (np.zeros((2, 2, 2)), "3 dimensions"),
        (np.zeros(3, [("a", "f8")]), "named fields"),
        (np.zeros(0), "no elements"),
    ],
)
def test_npy_refusals(read, tmp_path, array, cause):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(ValueError, match=cause):
        read(tmp_path / "a.npy")


@pytest.mark.parametrize(
    "options",
    [
        *({"compression": c} for c in ["none", "snappy", "gzip", "brotli", "zstd", "lz4"]),
        {"row_group_size": 700, "data_page_size": 512, "write_batch_size": 100},
        {"dictionary_pagesize_limit": 2000, "write_batch_size": 100, "write_page_checksum": True},
        {"use_dictionary": False, "use_byte_stream_split": True, "data_page_size": 512},
        {
            "use_dictionary": False,
            "column_encoding": {"count": "DELTA_BINARY_PACKED"},
            "data_page_size": 512,
            "write_batch_size": 333,
        },
    ],
    ids=str,
)
def test_pandas_parquet(read, frame, tmp_path, options):
    for version in "1.0", "2.0":
        frame.to_parquet(tmp_path / "t.parquet", data_page_version=version, **options)
        assert_same(read(tmp_path / "t.parquet")[0], frame)


def test_parquet_columns_that_are_no_series(read, frame, tmp_path):
    others = {
        "at": pd.date_range("2024-01-01", periods=ROWS),
        "since": pd.to_timedelta(np.arange(ROWS), "s"),
        "time": np.arange(ROWS) / 100,
        "label": pd.Categorical(["a", "b"] * (ROWS // 2)),
        "ok": True,
        "many": [[1.0, 2.0]] * ROWS,
        "nothing": None,
    }
    frame.assign(**others).set_axis(frame["count"].to_numpy()).to_parquet(tmp_path / "t.parquet")
    series, aside = read(tmp_path / "t.parquet")
    assert_same(series, frame)
    assert aside == [*others, "__index_level_0__"]


@pytest.mark.parametrize("dtype", ["i4", "i8"])
def test_parquet_differences_of_every_width(read, tmp_path, dtype):
    bits = np.frombuffer(np.random.default_rng(5).bytes(8 * 12_800), dtype)
    values = bits >> (np.arange(len(bits)) // 200 % (8 * bits.itemsize)).astype(dtype)
    table = pa.table({"x": pa.array(values, mask=bits % 7 == 0)})
    options = {"use_dictionary": False, "column_encoding": "DELTA_BINARY_PACKED"}
    pq.write_table(table, tmp_path / "t.parquet", data_page_size=4000, **options)
    assert_same(read(tmp_path / "t.parquet")[0], table.to_pandas())


def test_parquet_types(read, tmp_path):
    want = {
        "int8": [127, -128, None],
        "uint32": [2**32 - 1, 0, None],
        "uint64": [2**63 + 2**20, 1, None],
        "float32": [0.5, -1.25, None],
    }
    columns = {name: pa.array(values, name) for name, values in want.items()}
    want |= {"half": [0.5, -1.25, 3], "decimal": [12.34, -0.05, None], "inner.x": [2, None, None]}
    columns |= {
        "half": pa.array(np.array(want["half"], "f2")),
        "decimal": pa.array([decimal.Decimal("12.34"), decimal.Decimal("-0.05"), None]),
        "inner": pa.array([{"x": 2}, None, {"x": None}]),
    }
    pq.write_table(pa.table(columns), tmp_path / "t.parquet")
    assert_same(read(tmp_path / "t.parquet")[0], pd.DataFrame(want, dtype=float))


@pytest.mark.parametrize("version", ["V1", "V2"])
def test_duckdb_parquet(read, frame, tmp_path, version):
    path = tmp_path / "t.parquet"
    duckdb.from_df(frame).query("t", f"COPY t TO '{path}' (PARQUET_VERSION {version})")
    assert_same(read(path)[0], frame)


def test_every_format_gives_the_same_structure(analyze, tmp_path):
    """Noise must depend on the order of the samples alone, not on their scale or their file."""
    signal = np.random.default_rng(4).integers(-3, 4, 5000).cumsum().astype(np.int16)
    data, column = tmp_path / "data", signal[:, None]
    data.mkdir()
    for subtype in "PCM_16", "PCM_24", "FLOAT", "DOUBLE":
        soundfile.write(data / f"{subtype}.wav", signal / 2**15, 100, subtype)
    soundfile.write(data / "s.flac", signal, 100)
    for fmt in "16", "212", "516":
        wfdb.wrsamp(
            f"fmt{fmt}",
            100,
            ["mV"],
            ["x"],
            d_signal=column.astype(int),
            fmt=[fmt],
            adc_gain=[200],
            baseline=[7],
            write_dir=str(data),
        )
    headers = pyedflib.highlevel.make_signal_headers(["x"], sample_frequency=100)
    for name in "s.edf", "s.bdf":
        pyedflib.highlevel.write_edf(str(data / name), [signal.astype("i4")], headers, digital=True)
    np.save(data / "ints.npy", signal)
    np.save(data / "floats.npy", signal / 10)
    np.savetxt(data / "list.txt.gz", signal, "%d")
    table = pd.DataFrame({"x": signal / 10})
    table.to_csv(data / "s.csv", sep=";", decimal=",")
    table.to_parquet(data / "s.parquet")
    log = np.zeros((len(signal), 54))
    log[:, 0], log[:, 4] = np.arange(len(signal)) / 100, signal / 8
    np.savetxt(data / "pamap2.dat", log, "%g")

    analyze(data, "--out", tmp_path / "out", "--quiet")
    series = pd.read_parquet(tmp_path / "out/series.parquet")
    structure = series.filter(regex="^(up_|down_|items|critical_items|ordinary_pairs)")
    assert len(series) == 16
    assert structure.shape[1] > 20
    assert len(structure.drop_duplicates()) == 1, series[["record", "up_mean_leaf_depth"]]
