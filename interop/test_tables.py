"""Read the result tables with pandas and DuckDB, and compare them with GUDHI's results."""

import json

import duckdb
import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
import soundfile
import wfdb
from gudhi.sklearn.cubical_persistence import CubicalPersistence
from scipy import stats

TABLES = ["series", "summary", "skipped", "pairs", "windows"]
DUCKDB_TYPES = {
    "string": "VARCHAR",
    "int64": "BIGINT",
    "double": "DOUBLE",
    "bool": "BOOLEAN",
    "timestamp[us]": "TIMESTAMP",
}
ARROW_TYPES = {"float64": "double", "timestamp": "timestamp[us]"}


@pytest.fixture(scope="module")
def result(analyze, tmp_path_factory):
    """Return a result of synthetic files that has the TABLES and every kind of null."""
    home = tmp_path_factory.mktemp("tables")
    (home / "in").mkdir()
    rng = np.random.default_rng(1)
    walks = rng.normal(size=(70_000, 2)).cumsum(axis=0).round(1)
    walks[100:400, 0] = 5
    walks[rng.random(len(walks)) < 0.01, 1] = np.nan
    pd.DataFrame(walks, columns=["é", "b"]).assign(flat=1).to_csv(home / "in/w.csv", index=False)
    (home / "in/rising.txt").write_text("1 2 3")
    (home / "in/huge.txt").write_text("-1.7e308 1.7e308 -1.6e308 1.75e308")
    (home / "in/empty.wav").touch()
    flags = ["--diagrams", "--window", 100, "--window-structure", "--quantiles", "--no-report"]
    analyze("in", *flags, cwd=home, code=1)
    return home / "results/in"


def documented_types(analyze, name):
    """Return the columns of a table, and their types, as the command's help gives them."""
    section = analyze("help", "columns").stdout.split(f"\n{name}.parquet\n")[1].split("\n\n")[1]
    types = {}
    for line in section.splitlines():
        if not line.startswith("   "):
            column, kind = line.split()[:2]
            for tree in ["up", "down"]:
                types[column.replace("{up,down}", tree)] = ARROW_TYPES.get(kind, kind)
    return types


@pytest.mark.parametrize("name", TABLES)
def test_clients_agree_on_types_and_values(analyze, result, name):
    path = result / f"{name}.parquet"
    table, frame = pq.read_table(path), pd.read_parquet(path)
    types = {field.name: str(field.type) for field in table.schema}
    assert types == documented_types(analyze, name)

    relation = duckdb.read_parquet(str(path))
    assert [str(t) for t in relation.types] == [DUCKDB_TYPES[t] for t in types.values()]
    assert relation.to_arrow_table().cast(table.schema).equals(table.replace_schema_metadata())
    assert len(frame) > 0
    for column, kind in types.items():
        assert frame[column].isna().sum() == table[column].null_count
        if kind == "double":
            assert np.isfinite(table[column].drop_null().to_numpy()).all()

    metadata = pq.read_metadata(path)
    assert metadata.metadata[b"banana.schema_version"] == b"1"
    assert json.loads(metadata.metadata[b"banana.run"])["settings"]["window"] == "100"
    for i, column in enumerate(types):
        chunk, values = metadata.row_group(0).column(i), frame[column].dropna()
        assert chunk.compression == "ZSTD"
        assert chunk.statistics.null_count == table[column].null_count
        if chunk.statistics.has_min_max:
            assert (chunk.statistics.min, chunk.statistics.max) == (values.min(), values.max())


def test_undefined_values_are_null(result):
    def rows(name, columns, where):
        return duckdb.sql(
            f"from '{result}/{name}.parquet' select {columns} where {where}"
        ).fetchall()

    features = "ordinary_pairs, total_persistence, max_persistence, persistence_entropy"
    assert rows("series", features, "record = 'in/rising.txt'") == [(0, 0, None, None)]
    assert rows("series", features, "record = 'in/huge.txt'") == [(1, None, None, None)]
    assert rows("series", "distinct unit, sample_rate_hz", "true") == [(None, None)]
    assert rows("skipped", "channel_index, channel, failed, reason", "true") == [
        (None, None, True, "empty"),
        (2, "flat", False, "constant"),
    ]
    assert rows("pairs", "distinct kind", "parent_birth_index is null") == [("essential",)]
    assert rows("windows", "start, items, ordinary_pairs", "up_bananas is null") == [
        (start, 1, 0) for start in (100, 200, 300)
    ]


def test_features_follow_from_the_pairs(result):
    pairs = pd.read_parquet(result / "pairs.parquet").query("kind == 'ordinary' and channel == 'b'")
    row = pd.read_parquet(result / "series.parquet").query("channel == 'b'").iloc[0]
    lifetimes = pairs.persistence
    want = {
        "ordinary_pairs": len(pairs),
        "total_persistence": lifetimes.sum(),
        "lifetime_sum_squares": (lifetimes**2).sum(),
        "persistence_entropy": stats.entropy(lifetimes),
        "normalized_entropy": stats.entropy(lifetimes) / np.log(len(pairs)),
    }
    for name, x in {"lifetime": lifetimes, "midpoint": (pairs.birth + pairs.death) / 2}.items():
        want |= {f"{name}_mean": x.mean(), f"{name}_std": x.std(ddof=0)}
        want |= {f"{name}_skewness": stats.skew(x), f"{name}_median": x.median()}
        want |= {f"{name}_p25": x.quantile(0.25), f"{name}_p75": x.quantile(0.75)}
    assert row[list(want)].to_dict() == pytest.approx(want, rel=1e-11)


def test_thinning_keeps_parents(analyze, result, tmp_path):
    home = result.parent.parent
    flags = ["--diagrams", "--min-persistence", 3, "--no-report", "--out", tmp_path]
    analyze("in/w.csv", *flags, cwd=home)
    every = pd.read_parquet(result / "pairs.parquet").query("record == 'in/w.csv'")
    kept = pd.read_parquet(tmp_path / "pairs.parquet")
    assert kept.equals(every.query("persistence > 3").reset_index(drop=True))
    for (_, kind), pairs in kept.query("depth > 1").groupby(["channel", "kind"]):
        births = kept[(kept.channel == pairs.channel.iloc[0]) & (kept.kind == kind)]
        depths = births.set_index("birth_index").depth[pairs.parent_birth_index]
        assert (depths.to_numpy() == pairs.depth - 1).all()


def multiset(births, deaths):
    """Return pairs of birth and death values in a fixed order, so that they can be compared."""
    return np.sort(np.asarray(births) + 1j * np.asarray(deaths)).tolist()


def gudhi_pairs(x):
    """Return the birth values and the death values of the finite pairs that GUDHI finds."""
    diagram = CubicalPersistence(homology_dimensions=0).fit_transform([x])[0]
    return diagram[np.isfinite(diagram[:, 1])].T


def read_leads(record, scratch):
    """Read a record with wfdb, after removing from its first line what wfdb does not accept."""
    first, rest = record.with_suffix(".hea").read_text().split("\n", 1)
    counts = " ".join(first.split()[1:4])
    (scratch / "record.hea").write_text(f"record {counts}\n{rest}")
    (scratch / f"{record.name}.mat").symlink_to(record.with_suffix(".mat"))
    return wfdb.rdrecord(scratch / "record").p_signal


def test_pairs_of_real_ecg_equal_gudhis(analyze, shared, tmp_path):
    folder = shared / "data/physionet"
    flags = ["--min-samples", 0, "--diagrams", "--no-report", "--out", tmp_path]
    analyze("--dataset", "physionet", folder, *flags)
    series = pd.read_parquet(tmp_path / "series.parquet")
    assert series.record.nunique() == len(list(folder.rglob("*.hea")))
    every = pd.read_parquet(tmp_path / "pairs.parquet", read_dictionary=["record", "kind"])
    for record, of_record in every.groupby("record", observed=True):
        signals = read_leads(folder / record, tmp_path)
        for channel, pairs in of_record.groupby("channel_index"):
            x = np.ascontiguousarray(signals[:, channel])
            assert (x[pairs.birth_index] == pairs.birth).all()
            assert (x[pairs.death_index] == pairs.death).all()
            x = x[~np.isnan(x)]
            ordinary, relative = pairs[pairs.kind == "ordinary"], pairs[pairs.kind == "relative"]
            assert multiset(ordinary.birth, ordinary.death) == multiset(*gudhi_pairs(x))
            assert multiset(-relative.birth, -relative.death) == multiset(*gudhi_pairs(-x))
            essential = pairs.loc[pairs.kind == "essential", ["birth", "death"]]
            assert essential.to_numpy().tolist() == [[x.min(), x.max()]]
    assert every.groupby(["record", "channel_index"], observed=True).ngroups == len(series)


def test_easycom_layout(analyze, tmp_path):
    rng = np.random.default_rng(2)
    mono = (rng.normal(size=9600) / 10).astype(np.float32)
    array = rng.integers(-(2**31), 2**31, size=(9600, 6), dtype=np.int32)
    files = {
        "Extra/Close_Microphone_Audio/Session_2/00-00-000_Participant_ID_3.wav": (mono, "FLOAT"),
        "Main/Glasses_Microphone_Array_Audio/Session_1/00-00-000.wav": (array, "PCM_32"),
    }
    for name, (samples, subtype) in files.items():
        (tmp_path / "data" / name).parent.mkdir(parents=True)
        soundfile.write(tmp_path / "data" / name, samples, 48_000, subtype)

    def rows(*flags):
        analyze("--dataset", "easycom", "data", "--no-report", *flags, cwd=tmp_path)
        return pd.read_parquet(tmp_path / "results/easycom/series.parquet")

    first = rows()
    assert first.record.tolist() == list(files)
    assert (first.sample_rate_hz == 48_000).all()
    for row, x in zip(first.itertuples(), [mono.astype(float), array[:, 0] / 2**31], strict=True):
        births, deaths = gudhi_pairs(x)
        assert (row.channel_index, row.min_value, row.ordinary_pairs) == (0, x.min(), len(births))
        assert row.total_persistence == pytest.approx((deaths - births).sum(), rel=1e-12)
    assert rows("--channels", "all").channel_index.tolist() == [0, 0, 1, 2, 3, 4, 5]
