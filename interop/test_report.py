"""Open the report in headless Chromium, and its figures in a real PDF reader."""

import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
from chromium import program, visit
from PIL import Image
from selenium.webdriver.common.by import By

HOSTILE_RECORD = "<img src=x onerror=alert(1)>&amp;"
HOSTILE_CHANNELS = ["</text></svg><script>alert(2)</script>", "'><svg onload=alert(3)>{{.}}"]


def column(browser, heading, table="#unusual table"):
    """Return the cells of a column in the table that a CSS selector finds."""
    return browser.execute_script(
        """const table = document.querySelector(arguments[1]);
        const headings = [...table.tHead.lastElementChild.cells];
        const at = headings.findIndex((h) => h.textContent === arguments[0]);
        return [...table.tBodies[0].rows].map((row) => row.cells[at].textContent);""",
        heading,
        table,
    )


def sort_by(browser, heading, section="unusual"):
    browser.find_element(By.XPATH, f"//section[@id='{section}']//button[.='{heading}']").click()


@pytest.fixture(scope="module")
def recordings(tmp_path_factory):
    """Return a folder of synthetic walks and a broken file, whose names look like HTML."""
    folder = tmp_path_factory.mktemp("recordings")
    rng = np.random.default_rng(1)
    for i, length in enumerate([900, 12_000, 80, 2_500, 1_100, 300]):
        walks = rng.normal(size=(length, 2)).cumsum(axis=0)
        frame = pd.DataFrame(walks, columns=HOSTILE_CHANNELS)
        frame.to_csv(folder / f"{HOSTILE_RECORD}{2 * i + 1}.csv", index=False)
    (folder / f"{HOSTILE_RECORD}.wav").write_bytes(b"RIFF")
    return folder


@pytest.fixture(scope="module")
def result(analyze, recordings, tmp_path_factory):
    out = tmp_path_factory.mktemp("result")
    analyze(".", "--out", out, cwd=recordings, code=1)
    return out


def test_the_browser_reports_errors_and_requests(browser, tmp_path):
    page = tmp_path / "noisy.html"
    page.write_text("<img src='missing.png'><script>nonsense()</script>")
    messages, requests = visit(browser, page)
    assert any("nonsense" in entry["message"] for entry in messages)
    assert requests == [(tmp_path / "missing.png").as_uri()]


@pytest.mark.parametrize("width", [1200, 360])
def test_the_page_stands_alone_and_shows_its_figures(browser, result, tmp_path, width):
    page = tmp_path / "sent.html"
    shutil.copy(result / "report.html", page)
    assert visit(browser, page, width) == ([], [])

    shown = browser.execute_script(
        """return [...document.querySelectorAll("figure svg")]
            .filter((svg) => svg.getBoundingClientRect().width > 250)
            .filter((svg) => svg.querySelectorAll("path").length > 5 && svg.querySelector("text"))
            .map((svg) => svg.closest("figure").id);"""
    )
    assert sorted(shown) == sorted(path.stem for path in result.glob("figures/*.svg"))
    assert {"depth-by-length", "depth-ratio-by-channel", "series-1-tree"} <= set(shown)
    assert browser.execute_script("return document.documentElement.scrollWidth") <= width


def test_cycles_and_windows_are_drawn(analyze, browser, tmp_path):
    wave = np.sin(np.arange(20_000) / 8) + np.random.default_rng(1).normal(0, 0.1, 20_000)
    np.save(tmp_path / "wave.npy", wave)
    analyze(tmp_path / "wave.npy", "--cycles", "--window", 500, "--step", 10, "--out", tmp_path)
    assert visit(browser, tmp_path / "report.html") == ([], [])
    for name in ("cycles", "window-persistence", "window-entropy"):
        assert browser.find_element(By.CSS_SELECTOR, f"#series-1-{name} svg").is_displayed()
    assert "Its period is 50.3 samples" in browser.page_source
    assert "cycle" in (tmp_path / "figures" / "series-1-signal.svg").read_text()


def test_the_page_opens_with_cycles_and_peaks_and_compares_labels(analyze, browser, tmp_path):
    """Three synthetic recordings each have a slow stretch and then a fast one."""
    slow, fast = HOSTILE_CHANNELS
    rng = np.random.default_rng(1)
    for i in range(3):
        phase = np.r_[np.full(2000, 1 / 100), np.full(2000, 1 / 8)].cumsum()
        wave = np.sin(2 * np.pi * phase) + rng.normal(0, 0.01, 4000)
        frame = pd.DataFrame({"x": wave, "state": np.repeat([slow, fast], 2000)})
        frame.to_csv(tmp_path / f"{i}.csv", index=False)
    flags = ["--events", "column:state", "--epochs", 1000, "--cycles", "--min-prominence", 1]
    done = analyze("0.csv", "1.csv", "2.csv", *flags, "--out", "out", cwd=tmp_path)
    assert "12 series from 12 epochs of 3 recordings" in done.stdout

    for i in range(2):
        shard = ["--shard", f"{i}/2", "--no-report", "--out", f"part{i}"]
        analyze("0.csv", "1.csv", "2.csv", *flags, *shard, cwd=tmp_path)
    analyze("merge", "part0", "part1", "--out", "merged", cwd=tmp_path)
    for name in ["exhibits.json", "report.html"]:
        assert (tmp_path / "merged" / name).read_bytes() == (tmp_path / "out" / name).read_bytes()

    assert visit(browser, tmp_path / "out/report.html", 360) == ([], [])
    assert browser.execute_script("return document.documentElement.scrollWidth") <= 360
    sections = [s.get_attribute("id") for s in browser.find_elements(By.TAG_NAME, "section")]
    assert sections[:4] == ["cycles", "peaks", "summary", "labels"]
    assert browser.find_elements(By.CSS_SELECTOR, "main script, img, [onerror], [onload]") == []
    assert column(browser, "label", "#labels table") == [fast, slow]
    assert column(browser, "recordings", "#labels table") == ["3", "3"]
    for shown in ["#period-by-label", "#cycles [id$=-marks]", "#peaks [id$=-peaks]"]:
        assert browser.find_element(By.CSS_SELECTOR, shown).is_displayed()

    visit(browser, tmp_path / "out/report.html")
    sort_by(browser, "period (samples)", "cycles")
    periods = [float(text) for text in column(browser, "period (samples)", "#cycles .listing")]
    assert periods == pytest.approx([100] * 6 + [8] * 6, rel=0.02)


def test_sorting(browser, result):
    visit(browser, result / "report.html")
    lengths = sorted(pd.read_parquet(result / "series.parquet").samples)
    sort_by(browser, "samples")
    assert column(browser, "samples") == [f"{n:,}" for n in reversed(lengths)]
    sort_by(browser, "samples")
    assert column(browser, "samples") == [f"{n:,}" for n in lengths]
    sort_by(browser, "z")
    z = [float(text) for text in column(browser, "z")]
    assert z == sorted(z, reverse=True) and z[-1] < 0 < z[0]
    sort_by(browser, "record")
    assert column(browser, "record")[::2] == [f"{HOSTILE_RECORD}{i}.csv" for i in range(1, 12, 2)]
    assert browser.get_log("browser") == []


def test_hostile_names_stay_text(browser, result):
    visit(browser, result / "report.html")
    assert set(column(browser, "channel")) == set(HOSTILE_CHANNELS)
    assert f"{HOSTILE_RECORD}.wav" in browser.find_element(By.ID, "skipped").text
    assert browser.find_elements(By.CSS_SELECTOR, "main script, img, [onerror], [onload]") == []

    # A figure's own file has no content security policy to fall back on.
    assert visit(browser, result / "figures" / "depth-ratio-by-channel.svg") == ([], [])
    assert browser.find_elements(By.CSS_SELECTOR, "script, [onload], parsererror") == []
    labels = [text.text for text in browser.find_elements(By.TAG_NAME, "text")]
    assert any(label.endswith("</script>") for label in labels)


def test_long_names_leave_room_for_the_numbers(analyze, browser, tmp_path):
    pd.DataFrame({"W" * 400: [1, 3, 2, 4]}).to_csv(tmp_path / f"{'M' * 200}.csv", index=False)
    analyze(".", "--out", "out", cwd=tmp_path)
    visit(browser, tmp_path / "out/report.html")
    frame = browser.find_element(By.CSS_SELECTOR, "#unusual .scroll")
    assert frame.get_property("scrollWidth") == frame.get_property("clientWidth")


def test_labels_keep_their_width_in_another_font(browser, result):
    visit(browser, result / "figures" / "mean-trails-by-channel.svg")
    widths = """document.documentElement.setAttribute("font-family", arguments[0]);
        return [...document.querySelectorAll("text")].map((text) => text.getBBox().width);"""
    sans, monospace = (browser.execute_script(widths, font) for font in ["sans-serif", "monospace"])
    assert len(sans) > 5
    assert monospace == pytest.approx(sans, abs=2)


def test_pdf_figures_look_like_the_svg_ones(browser, result, tmp_path):
    for name in ["depth-by-length", "mean-trails-by-channel", "series-1-tree"]:
        figure = result / "figures" / name
        done = subprocess.run(
            [program("pdftoppm"), "-gray", "-r", "96", figure.with_suffix(".pdf")],
            capture_output=True,
            check=True,
        )
        assert done.stderr == b""
        (tmp_path / "pdf.pgm").write_bytes(done.stdout)
        visit(browser, figure.with_suffix(".svg"))
        browser.find_element(By.TAG_NAME, "svg").screenshot(str(tmp_path / "svg.png"))
        pdf, svg = (
            np.asarray(Image.open(tmp_path / file).convert("L").resize((60, 40))).ravel()
            for file in ["pdf.pgm", "svg.png"]
        )
        assert np.corrcoef(pdf, svg)[0, 1] > 0.9, name


def test_merged_shards_give_the_same_report_without_the_recordings(
    analyze, recordings, result, tmp_path
):
    copy = shutil.copytree(recordings, tmp_path / "recordings")
    (copy / f"{HOSTILE_RECORD}.wav").unlink()
    shards = [tmp_path / f"shard{i}" for i in range(3)]
    for i, shard in enumerate(shards):
        analyze(".", "--shard", f"{i}/3", "--no-report", "--out", shard, cwd=copy)
    shutil.rmtree(copy)
    merged = tmp_path / "merged"
    analyze("merge", *shards, "--no-report", "--out", merged)
    assert not (merged / "report.html").exists()

    assert "12 series from 6 records" in analyze("report", merged).stdout
    assert "special root" in (merged / "report.html").read_text()

    def figures(folder):
        return {path.name: path.read_bytes() for path in folder.glob("figures/*")}

    assert figures(merged) == figures(result)
