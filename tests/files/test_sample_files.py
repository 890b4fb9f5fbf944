"""Every ordinary way of saving a sample gives the same numbers; a doubtful one gives a message."""

import io
from unittest import mock

import numpy as np
import openpyxl
import pandas as pd
import pytest

import mnk
from archives import npy
from mnk.cli.analyse import opened_rows
from mnk.files.request import Request
from mnk.files.selection import chosen_readings, usable_rows
from mnk.files.tabular import clean


def sample(k):
    values = mnk.MNK(np.arange(1, k + 1) * 1.5, 4).rvs(12, rng=0).round(4)
    return pd.DataFrame(values, columns=[f"Größe {j}" for j in range(k)])


def read(content, notes=None, **options):
    stdin = io.TextIOWrapper(io.BytesIO(content.encode() if isinstance(content, str) else content))
    request, notes = Request(**options), [] if notes is None else notes
    with mock.patch("sys.stdin", stdin), opened_rows("-", request, notes) as rows:
        return chosen_readings(rows, request, notes)


def usable(content, kind, drop=False):
    request = Request(kind, drop_bad_rows=drop)
    return usable_rows(read(content), request, [])


def csv(frame, **options):
    return frame.to_csv(**{"index": False, **options})


def savetxt(frame, **options):
    buffer = io.BytesIO()
    np.savetxt(buffer, frame, **options)
    return buffer.getvalue()


def workbook(frame, **options):
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer) as writer:
        pd.DataFrame({"About": ["A sheet without numbers"]}).to_excel(writer, index=False)
        frame.to_excel(writer, sheet_name="data", **options)
    return buffer.getvalue()


def from_r(frame, **options):
    return frame.set_axis([str(i + 1) for i in frame.index]).to_csv(quoting=2, **options)


FORMS = {
    "plain": csv,
    "no header": lambda f: csv(f, header=False),
    "tabs": lambda f: csv(f, sep="\t"),
    "semicolons": lambda f: csv(f, sep=";", decimal=","),
    "semicolons, no header": lambda f: csv(f, sep=";", decimal=",", header=False),
    "tabs with decimal commas": lambda f: csv(f, sep="\t", decimal=","),
    "spaces with decimal commas": lambda f: csv(f, sep=" ", decimal=",", header=False),
    "quoted decimal commas": lambda f: csv(f, decimal=","),
    "all quoted": lambda f: csv(f, quoting=1),
    "padded": lambda f: csv(f).replace(",", " , "),
    "trailing delimiter": lambda f: csv(f).replace("\n", ",\n"),
    "aligned": lambda f: f.to_string(index=False, header=False),
    "BOM": lambda f: csv(f, header=False).encode("utf-8-sig"),
    "UTF-16": lambda f: csv(f, sep="\t", lineterminator="\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda f: csv(f).encode("utf-16-be"),
    "code page": lambda f: csv(f).encode("cp850"),
    "old Mac lines": lambda f: csv(f, lineterminator="\r"),
    "title": lambda f: "Run 3, taken 2026-01-05\n\n" + csv(f),
    "title, no header": lambda f: "Measurements\n" + csv(f, header=False),
    "units": lambda f: csv(f).replace("\n", "\n" + ",".join(["V"] * f.shape[1]) + "\n", 1),
    "blank rows": lambda f: "\n" + csv(f).replace("\n", "\n\n"),
    "declared delimiter": lambda f: "sep=;\n" + csv(f, sep=";"),
    "pandas index": lambda f: f.to_csv(),
    "pandas shuffled index": lambda f: f.set_axis(f.index[::-1] * 3).to_csv(),
    "pandas default names": lambda f: pd.DataFrame(f.to_numpy()).to_csv(),
    "pandas default names, no index": lambda f: csv(pd.DataFrame(f.to_numpy())),
    "pandas index twice": lambda f: pd.read_csv(io.StringIO(f.to_csv())).to_csv(),
    "R write.csv": from_r,
    "R write.csv2": lambda f: from_r(f, sep=";").replace(".", ","),
    "R write.table": lambda f: from_r(f, sep=" ", index_label=False),
    "R write.table, shuffled": lambda f: f.set_axis(f.index * 5 % 12 + 1).to_csv(
        sep=" ", index_label=False, quoting=2
    ),
    "title as wide as the data": lambda f: (
        ",".join(["Lab"] * (f.shape[1] + 1)) + "\n" + f.to_csv(index_label="id")
    ),
    "Octave": lambda f: "# name: P\n# rows: 12\n" + csv(f, sep=" ", header=False),
    "hash labels": lambda f: f.set_axis([f"#{i}" for i in f.index]).to_csv(),
    "id column": lambda f: f.to_csv(index_label="id"),
    "labels": lambda f: f.set_axis([f"site {i}" for i in f.index]).to_csv(),
    "dates": lambda f: f.set_axis(pd.date_range("2026-01-01", periods=12, freq="h")).to_csv(),
    "savetxt": savetxt,
    "savetxt with a header": lambda f: savetxt(f, header="run 7\na b", footer="end"),
    "npy": lambda f: npy(f.to_numpy()),
    "npy of records": lambda f: npy(f.to_records(index=False)),
    "xlsx": workbook,
    "xlsx with margins": lambda f: workbook(f, index=False, startrow=2, startcol=1),
}


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms(form, k):
    np.testing.assert_array_equal(read(FORMS[form](sample(k))).values, sample(k))


@pytest.mark.parametrize(
    ("content", "options", "expected"),
    [
        ("1,2\n2,3\n1,3\n3,4\n", {}, [[1, 2], [2, 3], [1, 3], [3, 4]]),
        ("1000\n1001\n1002\n", {}, [[1000], [1001], [1002]]),
        ("1,5\n2,5\n", {"decimal": ","}, [[1.5], [2.5]]),
        ('"1,234.5","2,000"\n3.5,4\n', {}, [[1234.5, 2000], [3.5, 4]]),
        ("1.234,5;2 000\n3,5;4\n", {}, [[1234.5, 2000], [3.5, 4]]),
        ("1.5D+00 ２．５\n3 4\n", {}, [[1.5, 2.5], [3, 4]]),
        ("a,b,c\n1,5,3\n2,7,4\n3,6,9\n", {"columns": "c,2"}, [[3, 5], [4, 7], [9, 6]]),
        ("7,8\n1.5,2\n3,4\n", {"header": True}, [[1.5, 2], [3, 4]]),
        (
            ",1,2,3\n1,0.5,0.2,0.4\n2,0.8,0.6,0.2\n",
            {"header": True, "columns": "1,2"},
            [[0.5, 0.2], [0.8, 0.6]],
        ),
        ("Ant 1 Ant 2\n0.5 0.2\n0.8 0.6\n", {"header": True}, [[0.5, 0.2], [0.8, 0.6]]),
        ("n,200\n1.5,2\n3,4\n", {"skip": 1}, [[1.5, 2], [3, 4]]),
    ],
)
def test_values(content, options, expected):
    assert read(content, **options).values.tolist() == expected


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (sample(2).to_csv(header=False), "not all alike.*column 1 from 0 to 11"),
        (
            sample(2).set_axis(np.arange(12) / 10 + 1).to_csv(index_label="t"),
            r"column 1 \(t\) from 1 to 2.1",
        ),
        ("1,2\n" + csv(sample(2), header=False), "line 1 .* header or data"),
        ("power\n1,5\n2,5\n3,7\n", "two columns or one with decimal commas"),
        ("1,234\t2,345\n3,456\t4,567\n", "decimals or thousands"),
        ("1.5,2.x\n1.5,2.5\n2.5,3.5\n", "line 1: '2.x' is not a number"),
        ("a\nabout 1.25\n1.5\n2.5\n", "line 2 could be a faulty row"),
        ("a,b\n1.5,2\n1.5,2,3\n2.5,3\n", "line 3 has 3 fields"),
        ("a,b\n1.5,2 dB\n2.5,3 dB\n", "remove the units"),
        ("a;b\n1,5;2,5\n1.5;3,5\n", "line 3: 1.5 does not use the decimal mark"),
        ("s,a,b\nx,1.5,2\ny,2,3.5\nTotal,3.5,5.5\n", "line 4 looks like a total"),
        ("a,b\n1.5,\n2.5,\n", r"column 2 \(b\) has no values"),
        *(
            (csv(sample(2).assign(x=column)), r"not all alike.*column 3 \(x\)")
            for column in (24, np.sqrt(np.arange(12, 0, -1)), np.arange(12) % 4 + 1)
        ),
        (csv(sample(2).assign(time_s=sample(1))), "time_s"),
        (sample(2).assign(X=range(1, 13)).to_csv(), r"column 4 \(X\) from 1 to 12$"),
        ("a;b\n1.602;723\n845;2.310\n", "decimals or thousands"),
        ("a;b\n1,602;723\n845;2,310\n", "decimals or thousands"),
        ("site,2412,2437\np,0.5,0.2\nq,0.8,0.6\nr,0.3,0.9\n", "header or data"),
        (csv(pd.concat([sample(2), sample(2).sum().to_frame().T])), "line 14 looks like a total"),
        ("a,b\n0.3,\nERR,\n0.5,0.2\n0.8,0.6\n", "line 2 could be a faulty row"),
        ("", "is empty"),
        ("a,b\n", "no numbers"),
        (b"\xd0\xcf\x11\xe0\x00\x00\x01" * 9, "old .xls"),
        (b"\x89PNG\r\n\x1a\n\0\1 and so on", "is not text"),
        (b"PK\x03\x04 cut", "not a readable .xlsx"),
        (npy(np.ones((9, 2)))[:-8], "truncated"),
        (npy(np.array([{}, {}])), "never loaded"),
        (npy(np.ones((2, 2, 2))), "each of its 3 axes"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_doubtful_files(content, cause):
    with pytest.raises(mnk.DataError, match=cause):
        usable(content, "powers")


def test_an_empty_last_column_of_a_sheet_is_not_overlooked():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["a", "b"], [1.5], [2.5]):
        book.active.append(row)
    book.save(buffer)
    with pytest.raises(mnk.DataError, match=r"column 2 \(b\) has no values"):
        read(buffer.getvalue())


def test_whatever_is_left_out_is_noted():
    notes = []
    read("Title\n,site,a\n0,x,1.5\n\n1,y,2.5\n# end\n", notes)
    for expected in (
        "line 2 is the header",
        "on line 1",
        "(site)",
        "column 1",
        "1 blank",
        "1 comment",
    ):
        assert expected in "; ".join(notes)


def test_bad_rows_are_listed_by_line_and_dropped_on_request():
    table = "a,b\n1,2\n\n0,1\n2,3\n2,2\n1,\n#WERT!,3\n1,3\n"
    with pytest.raises(
        mnk.DataError, match=r"lines 7, 8 have a missing.*line 4 has a zero.*line 6 has a tie"
    ):
        usable(table, "cumulative")
    kept = usable(table, "cumulative", drop=True)
    assert (kept.values.tolist(), kept.dropped) == ([[1, 2], [2, 3], [1, 3]], [4, 6, 7, 8])
    with pytest.raises(mnk.DataError, match=r"line 3 has decreasing.*kind=.amplitudes"):
        usable("a,b\n1,2\n3,1\n2,3\n", "cumulative", drop=True)
    with pytest.raises(mnk.DataError, match="line 3 has a missing"):
        usable('a\n1.5\n""\n2.5\n', "powers")


@pytest.mark.parametrize(
    "form",
    ["plain", "semicolons", "tabs with decimal commas", "aligned", "padded", "blank rows", "dates"],
)
def test_the_quick_parser_changes_no_result_or_message(form, monkeypatch):
    frame = pd.DataFrame(mnk.MNK([1.5, 3]).rvs(12, rng=0).round(4), columns=["a", "b"])
    monkeypatch.setattr("mnk.files.tabular.reading.HEAD", 5)
    monkeypatch.setattr("mnk.files.tabular.text.BLOCK", 40)
    lines, rng = FORMS[form](frame).split("\n"), np.random.default_rng(0)

    quick = clean._parse

    def outcome(text, parser):
        monkeypatch.setattr(clean, "_parse", parser)
        try:
            table = read(text, notes := [])
        except mnk.DataError as error:
            return str(error)
        labels = {name: repr(column.tolist()) for name, column in table.labels.items()}
        return repr(table.values.tolist()), table.lines.tolist(), labels, notes

    for fault in [
        "",
        "\n",
        "\n# x",
        ",1",
        ";1",
        " 1",
        "x",
        "e",
        "_1",
        "e9",
        "\n,",
        "\nnan,inf",
        '"',
        "\x0c",
        "\n ",
    ]:
        place = rng.integers(len(lines))
        text = "\n".join([*lines[:place], lines[place] + fault, *lines[place + 1 :]])
        assert outcome(text, quick) == outcome(text, lambda *_: None), text


def test_tiny_powers_in_fixed_notation_keep_all_their_digits():
    assert not clean._parse(b"0.0000000000000000123456", 0, clean.Layout(",", ".", 1, [0], []))


def test_a_long_clean_file_goes_to_the_quick_parser():
    layout = clean.Layout(";", ",", 3, [2, 1], [0])
    first, last = clean.split_clean(b"x,y;1,5;2\n" * 250_000, 10, layout)
    assert [*first.lines, *last.lines] == list(range(11, 250_001))
    assert (first.values[0].tolist(), first.labels[0].tolist()) == ([2, 1.5], ["x,y"])


@pytest.mark.slow
def test_mangled_files_never_crash_the_reader():
    rng, outcomes = np.random.default_rng(0), set()
    texts = [form(sample(k)) for form in FORMS.values() for k in (1, 2)]
    texts = [text for text in texts if isinstance(text, str)]
    for _ in range(1000):
        characters = list(texts[rng.integers(len(texts))])[: rng.integers(1, 200)]
        for _ in range(rng.integers(1, 6)):
            characters[rng.integers(len(characters))] = rng.choice(list(',;\t\n\n" #.-ea0'))
        try:
            outcomes.add(
                read("".join(characters), header=rng.choice([None, True, False])).values.ndim
            )
        except mnk.DataError:
            outcomes.add("refused")
    assert outcomes == {2, "refused"}
