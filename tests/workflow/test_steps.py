"""The scripts, called in this process with the arguments that their rules would give."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

from archives import members, npy, unpacked, zipped
from mnk import DataError
from mnk.files import store
from mnk.files.plain import read_json, write_csv, write_json
from mnk.files.tidy import read_claims, read_tidy, write_tidy
from mnk.replication.config.origins import Job
from mnk.replication.config.searches import Searches
from mnk.replication.config.sources import STANDIN_CELLS, Sources
from mnk.replication.dataset.download import DownloadedCopy
from mnk.replication.dataset.mamimo import open_local, snapshot_name
from mnk.replication.dataset.samples import Channel
from mnk.replication.documents.answer import answer
from mnk.replication.documents.exhibits import Figure
from mnk.replication.search.printed_table import published_table
from planted import SETTINGS, normalised, print_table, source
from running import REPOSITORY, checked
from server import serve
from world import CONFIG, PUBLISHED, World

ULA, URA = "ULA_lab_LoS", "URA_lab_nLoS"


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("MAMIMO_URL", raising=False)


def script(name, *arguments):
    """A string that starts with @ is a path."""
    given = [Path(a[1:]) if isinstance(a, str) and a.startswith("@") else a for a in arguments]
    runpy.run_path(REPOSITORY / f"workflow/scripts/{name}.py")["main"](*given)


def table_of(sample):
    script("fit_cell", sample, "@fits.csv")
    script("bootstrap", sample, "@fits.csv", 19, 0, "@detail.csv")
    script("table_detail", "@detail.csv", sample, 19, "@t.tex", "@t.html")
    return read_tidy(Path("detail.csv")).set_index(["estimator", "quantity"]).value, Path(
        "t.html"
    ).read_text()


def test_from_the_stand_in_to_a_table_that_says_so():
    script("standin", 1, "@s.zip")
    wanted = {name: [{"positions": 47}] for name in ("synthetic_LoS", "synthetic_nLoS", "absent")}
    script("extract", "s.zip", wanted, {"folder": "d"}, "@s.npz", "@m.json")
    assert read_json(Path("m.json"))["positions"] == {"synthetic_LoS": 60, "synthetic_nLoS": 60}
    for scenario, shape in [("synthetic_LoS", 5), ("synthetic_nLoS", 1.5)]:
        values = store.load(Path("s.npz"))[1][snapshot_name(scenario, 59)].ravel()
        assert stats.gamma.fit(abs(values) ** 2 + 1e-9, floc=0)[::2] == pytest.approx(
            (shape, 0.1 / shape), rel=0.06
        )
        assert (
            abs(values.mean()) < 0.02
            and not (values.real * 256 % 1).any()
            and (values.real * 128 % 1).any()
        )
    script("subsample", "@s.npz", {"name": "standin_LoS", **STANDIN_CELLS["standin_LoS"]}, "@c.npz")
    script("normalise", "@c.npz", "@y.npz")
    values, page = table_of("@y.npz")
    assert values["MME", "m2"] == pytest.approx(2 * values["MME", "m1"])
    assert "failed_refits" not in values.index.levels[1]
    for words in (
        "(synthetic data, not measurements)",
        "subcarrier 59, antennas 0, 1",
        "47 of its 60 positions",
    ):
        assert words in page
    assert page.endswith("</figure>\n") and "Caution" not in page and "\n\n" not in page


def test_a_large_cell_in_whole_decibels_says_what_was_done(capsys):
    powers = np.random.default_rng(0).gamma(4, size=(1200, 2))
    np.save("h.npy", np.round(10 * np.log10(powers.cumsum(axis=1))))
    cell = {
        "name": "c",
        "source": "h.npy",
        "kind": "db",
        "axes": ["position", "antenna"],
        "subcarrier": 0,
        "antennas": [0, 1],
    }
    script(
        "subsample",
        "@h.npy",
        cell | {"positions": 1100, "seed": 1, "normalise_over": 1200},
        "@c.npz",
    )
    script("normalise", "@c.npz", "@y.npz")
    assert "warning: cell c: the branches are correlated" in capsys.readouterr().out
    values, page = table_of("@y.npz")
    assert values["MLE_MME", "resample_size"] == 512
    for words in (
        "drawn at random",
        "steps of 1 dB",
        "over 1,200 positions",
        "Resamples of 512 rows",
        "Caution: the branches are corr",
    ):
        assert words in page


def test_from_a_search_to_both_tables():
    array = source(0, total=40, antennas=3).read(range(40))
    np.save("h.npy", array)
    table = print_table(
        np.delete(normalised(source(0, 40, 3), range(0, 40, 2), [2, 0], 1), 3, axis=0)
    )
    cell = {"name": "c", "source": "h.npy", "subcarrier": 1, "antennas": [0, 1], "positions": 9}
    script("search", "@h.npy", cell, list(table), SETTINGS, True, "@s.csv", "@s.json")
    assert (len(read_tidy(Path("s.csv"))), read_json(Path("s.json"))["confirmed"]) == (0, False)
    script("search", "@h.npy", cell, list(table), SETTINGS, False, "@s.csv", "@s.json")
    for name, words in [("complete", "no position left out"), ("recovered", "without 6.")]:
        script("recover", "@s.json", name, "@y.npz")
        values, page = table_of("@y.npz")
        assert words in page and "antennas 2, 0" in page and "of its" not in page
    assert values["CFE", "WD_stat"] == pytest.approx(table.values(("CFE", "WD_stat"))[0], abs=5e-5)


def test_the_documents_follow_the_verdicts():
    world = World()
    world.metrics["C3", 50, "AEE_MME", "m1", "RRMSE"] = 0.79
    write_tidy(Path("claims.csv"), world.claims())
    assert read_claims(Path("claims.csv")).published[0] == "6.750"
    write_json(
        Path("rule.json"), {"allowed_errors": 4, "margin": 2, "comparisons": 9, "false_alarm": 0.01}
    )
    write_csv(Path("fitted.csv"), [{"n": n, "n_from_CFE": n, "omega": 2} for n in (46, 47)])
    write_csv(Path("counts.csv"), [{"replicates": 5000, "projected": 2, "failed": 1}])
    write_csv(
        Path("times.csv"),
        [
            {"estimator": e, "solver": s, "n": n, "median_ms": t}
            for (e, s, n), t in world.times.items()
        ],
    )
    tables = [
        Path(f"{name}.html")
        for name in ("sim_cases", *(f"cov_C{i}_{t}" for i in "123" for t in ("MME", "CFE")))
    ]
    figures = [Path(f"{name}.svg") for name in ("differences", "perf_C1_m2", "timing_MME")]
    for path in tables + figures:
        path.write_text("<figcaption>")

    def documents():
        runpy.run_path(REPOSITORY / "workflow/scripts/report.py")["main"](
            claims=Path("claims.csv"),
            tolerance=Path("rule.json"),
            fitted=Path("fitted.csv"),
            diagnostics=Path("counts.csv"),
            timing=Path("times.csv"),
            figures=figures,
            captions={path.stem: ["Case 1: ", f"it shows {path.stem}."] for path in figures},
            tables=tables,
            config=CONFIG,
            dataset_read=False,
            unavailable=["x"],
            advice="Get it.",
            html=Path("r.html"),
            tex=Path("r.tex"),
            closing=Path("closing.txt"),
            job=Job("report.py", {}, ["data/derived/old.npz"], [], root=".", commit=""),
        )
        return [
            " ".join(Path(name).read_text().split()) for name in ("r.html", "r.tex", "closing.txt")
        ]

    page, article, closing = documents()
    for text in (page, article, closing):
        assert answer(world.claims(), dataset_read=False).parts["Simulation"] in text
        assert "The origin of 1 shard of" in text
    assert (
        "Figure 2.</b>" in page
        and "Case 1: it shows perf_C1_m2." in page
        and r"\thefigure}{8a}" in article
    )
    assert (
        "The central claim holds" in article and "of 15 are" not in article and "Get it." in closing
    )
    assert max(map(len, Path("closing.txt").read_text().splitlines())) <= 100
    assert Figure(figures[0], "1", "").data_uri == "data:image/svg+xml;base64,PGZpZ2NhcHRpb24+"
    world.metrics["C1", 50, "AEE_CFE", "m1", "RMSE_over_start"] = 1.23456
    write_tidy(Path("claims.csv"), world.claims())
    page, article, _ = documents()
    assert "The central claim holds" not in article
    assert (
        "we find 1.235, against our threshold of 1 and" in article
        and "Our threshold &lt; 1; found" in page
    )


def test_csv_files_keep_names_gaps_and_digits():
    rows = [
        {"case": "NA", "value": 0.1 + 0.2},
        {"case": "007", "value": np.nan, "note": "a,b"},
        {"value": -0.0},
    ]
    write_csv(Path("t.csv"), rows)
    assert (
        Path("t.csv").read_text() == 'case,value,note\nNA,0.30000000000000004,\n007,,"a,b"\n,0,\n'
    )
    found = read_tidy(Path("t.csv"), Path("t.csv"))
    assert (found.case[:2].tolist(), found.index.tolist(), found.value.count()) == (
        ["NA", "007"],
        [*range(6)],
        4,
    )


def test_a_channel_stored_by_the_first_release_opens():
    block = np.ones((2, 1, 3), complex)
    header = np.frombuffer(b'{"format_version": 1, "cell": {"name": "c"}, "total": 9}', np.uint8)
    np.savez("c.npz", header=header, sample=block, wider=block[:0])
    channel = Channel.load(Path("c.npz"))
    assert (channel.total, channel.coefficients.shape, channel.cautions) == (9, (2, 1, 3), ())


@pytest.mark.parametrize("name", ["folder", "copy.zip"])
def test_the_size_of_a_scenario(name):
    def scenario(files):
        if name == "folder":
            unpacked(Path(name), files)
        else:
            Path(name).write_bytes(zipped(files))
        return open_local(Path(name)).scenario(ULA)

    files, listed = {snapshot_name(ULA, p): b"" for p in (0, 6)}, f"{ULA}/user_positions.npy"
    assert (
        scenario(files).total,
        set(scenario(files).present),
        open_local(Path(name)).scenario(URA),
    ) == (7, {0, 6}, None)
    assert [scenario(files | {listed: npy(np.zeros((rows, 3)))}).total for rows in (3, 9)] == [7, 9]
    for content in (b"oops", npy(np.float64(1))):
        with pytest.raises(DataError, match=r"user_positions\.npy is truncated or damaged"):
            scenario(files | {listed: content})


def test_which_cells_can_be_built():
    sources = Sources(checked(), Path("download"))
    assert (sources.has_dataset, sources.buildable([]), sources.dataset_files({})) == (
        False,
        [*STANDIN_CELLS],
        [],
    )
    assert sources.buildable([ULA]) == ["ULAlabLoS_sc59", *STANDIN_CELLS]
    assert sources.buildable([ULA, URA]) == [*CONFIG["cells"]] and "MAMIMO_URL" in sources.advice
    with pytest.raises(DataError, match="which is absent"):
        sources.check("ULAlabLoS_sc59")
    sources.check("standin_LoS")
    files = {snapshot_name(ULA, position): b"" for position in range(47) if position != 1}
    cells = {"few": CONFIG["cells"]["ULAlabLoS_sc59"] | {"positions": 3}}
    sources = Sources(
        checked(mamimo=str(unpacked(Path("copy"), files)), cells=cells), Path("download")
    )
    assert (sources.listed_scenarios(), sources.wanted("mamimo")[ULA]) == (
        [ULA],
        [{"positions": 3}, {"positions": 47}],
    )
    assert (
        len(sources.dataset_files(sources.wanted("mamimo"))) == 46
        and "lacks their scenario" in sources.advice
    )
    sources.check("few")
    for name, cause in [("ULAlabLoS_sc59", "lacks .*000001"), ("URAlabnLoS_sc24", "no scenario")]:
        with pytest.raises(DataError, match=cause):
            sources.check(name)


def test_two_searches_in_one_scenario_each_get_their_snapshots(monkeypatch):
    monkeypatch.setenv("MAMIMO_URL", "never fetched")
    table = published_table(PUBLISHED, "URAlabnLoS_sc24")
    monkeypatch.setattr("mnk.replication.config.searches.read_printed", lambda path: table)
    own = CONFIG["cells"]["ULAlabLoS_sc59"] | {"printed": "theirs.csv"}
    sources = Sources(checked(cells={"own": own}), Path("download"))
    searches = Searches(sources, SETTINGS, REPOSITORY / "config/published.csv")
    spaces = [searches.space(name, {ULA: 5000}).positions for name in ("ULAlabLoS_sc59", "own")]
    wanted = [selection["positions"] for selection in searches.wanted({ULA: 5000})[ULA]]
    assert spaces[0] != spaces[1] and sorted(wanted) == sorted(spaces)


def test_what_the_searches_need(monkeypatch):
    def searches():
        return Searches(
            Sources(checked(), Path("download")), SETTINGS, REPOSITORY / "config/published.csv"
        )

    with serve(zipped(members(positions=48))) as server:
        copy = DownloadedCopy(Path("download"), server.url, 5, 1)
        assert copy.scenario(ULA).total == 48
        for position in range(47):
            copy.read(ULA, position)
        assert searches().cells == [*CONFIG["cells"]]
        assert (
            searches().lacks_link("ULAlabLoS_sc59", {ULA: 48}),
            searches().wanted({ULA: 48}),
        ) == (True, {})
        monkeypatch.setenv("MAMIMO_URL", server.url)
        assert searches().wanted({ULA: 48}) == {ULA: [{"positions": [*range(48)]}]}
        copy.read(ULA, 47)
    monkeypatch.delenv("MAMIMO_URL")
    assert not searches().lacks_link("ULAlabLoS_sc59", {ULA: 48})
    assert searches().space("ULAlabLoS_sc59", {}).subcarriers == [58, 59]
    with pytest.raises(DataError, match="no printed table"):
        searches().table("standin_LoS")
