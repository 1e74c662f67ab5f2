"""Excel workbooks get the tolerance and the care that CSV gets."""

import datetime
import io
import random
import zipfile
from pathlib import Path

import kmst
import openpyxl
import pytest
from samples import triples

LINKS = [["from", "to", "cost"], ["a", 7, 4], [7, "c", 1.234]]
EXPECTED = [("a", "7", 4), ("7", "c", 1.234)]


def book(*only, **sheets):
    made = openpyxl.Workbook()
    for title, rows in (sheets or {"Table": only[0]}).items():
        sheet = made.create_sheet(title)
        for row in rows:
            sheet.append(row)
    made.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        (LINKS, {}),
        (LINKS[1:], {}),
        (LINKS, {"decimal": ",", "delimiter": ";"}),
        ([[], [None, "Our links"], [], *([None, *row] for row in LINKS), [], [None, "# end"]], {}),
        (
            [
                ["Length (km)", "Note", "To ", "FROM"],
                [4, 'x\n"y"\tz', 7, " a"],
                [1.234, None, "c", 7],
            ],
            {},
        ),
        ([LINKS[0], ["a", "7", "4,0"], LINKS[2]], {}),
        ([["from;to;cost"], ["a;7;4,0"], ["7;c;1,234"]], {}),
        (
            [["x", "y", "p", "q"], ["a", 7, 0, 4], [7, "c", 0, 1.234]],
            {"source": 1, "target": "y", "cost": 4},
        ),
    ],
    ids=range(8),
)
def test_variations_give_the_same_graph(write, rows, options):
    assert triples(kmst.read(write(book(rows)), **options).graph) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (book([[], *LINKS, ["c", "d", None]]), "line 5 has nothing in column 3"),
        (book([*LINKS, ["c", "d", "#DIV/0!"]]), "line 4"),
        (book([*LINKS, ["c", "d", "=1+1"]]), "line 4 has nothing"),
        (book([*LINKS, ["c", "d", -1]]), "line 4: .*negative"),
        (book([*LINKS, ["c", "d", True]]), "line 4: .*not a number"),
        (book([*LINKS, ["c", "d", "1,234"]]), "line 4: .*--decimal"),
        (book([*LINKS, ["c", "d", datetime.date(2026, 1, 5)]]), "line 4: .*not a number"),
        (book([*LINKS, ["c", datetime.date(2026, 9, 7), 1]]), "line 4 has the date.*SEPT7"),
        (book([["from", "to", "cost", "oneway"], ["a", "b", 1, True]]), "--undirected"),
        (book([*LINKS, ["#N/A", "#N/A", "#N/A"]]), "line 4 has the spreadsheet's error #N/A"),
        (book([*LINKS, ["#REF!", "d", 1]]), "line 4 has the spreadsheet's error #REF!"),
        (book([["from", "to", "fee"], ["a", "b", "=1+1"]]), "line 2.*nothing saved for a formula"),
        (book([["a", "b", "=1+1"], ["b", "c", "=2+2"]]), "nothing saved for a formula"),
        (book([["from", "to", "trip"], ["a", "b", datetime.time(0, 45)]]), "line 2.*45"),
        (book([]), "empty"),
        (book(One=LINKS, Two=LINKS), "'One', 'Two'.*--sheet"),
        (book(LINKS)[:-40], "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_workbook_is_named_with_its_cause(write, content, message):
    with pytest.raises(kmst.InputError, match=message):
        kmst.read(write(content))


def test_one_workbook_holds_the_edges_and_their_tables(write, cli):
    scores = [["gene", "score"], ["a", 2.5], [7, -1.234], ["c", "3,5"]]
    path = write(book(Roads=LINKS, Scores=scores, Pairs=[["a", "b"]]), "all.xlsx")
    assert "score        4.766" in cli("solve", path, "--sheet", "roads", "--scores", path)[1]
    assert "every edge costs 1" in cli("solve", path, "--sheet", "Pairs", "-k", 2)[1]
    assert "'Roads', 'Scores'" in cli("solve", path, "--sheet", "x", "-k", 2)[2]
    assert (
        "cost         9"
        in cli(
            "solve",
            write("a,b,9\n"),
            "--terminals",
            write(book(A=[["a"], ["b"]], B=LINKS), "t"),
            "--sheet",
            "A",
        )[1]
    )


@pytest.mark.parametrize(
    ("flag", "rows"),
    [
        ("--terminals", [["a"], ["#N/A"], ["c"]]),
        ("--demands", [["a", "c"], ["#N/A", "#N/A"]]),
        ("--prizes", [["a", 1], ["#N/A", "#N/A"]]),
        ("--terminals", [["a"], ["=A1"]]),
    ],
)
def test_no_cell_vanishes_from_a_table_of_vertices(write, cli, flag, rows):
    code, _, err = cli("solve", write(book(LINKS)), flag, write(book(rows), "side.xlsx"))
    assert code == 2 and "line 2" in err


def test_triples_in_a_workbook(write):
    graph = kmst.read(write(book([["a", "likes", 7], [7, "knows", "c"]])), format="triples").graph
    assert graph.labels == ("a", "7", "c")


def test_a_text_that_many_cells_share_counts_towards_the_limit(write, monkeypatch):
    content = book([*LINKS[:1], *([i, i + 1, 1, "x" * 30_000] for i in range(200))])
    monkeypatch.setattr("kmst._base.files.MAX_BYTES", 1 << 20)
    with pytest.raises(kmst.InputError, match="limit"):
        kmst.read(write(content))


def test_a_sheet_of_notes_is_passed_over(write):
    content = book(**{"Read me": [["Made in May"]], "Table": LINKS})
    assert triples(kmst.read(write(content)).graph) == EXPECTED


def test_limits_are_kept_before_the_sheet_is_read(write, monkeypatch):
    made = openpyxl.load_workbook(io.BytesIO(book(LINKS)))
    made["Table"]["XFD1048576"].number_format = "0.0"
    made.save(path := write(b"", "far.xlsx"))
    assert triples(kmst.read(path).graph) == EXPECTED
    made["Table"]["XFD1048576"] = 1
    made.save(path)
    with pytest.raises(kmst.InputError, match="column XFD and row 1048576"):
        kmst.read(path)
    monkeypatch.setattr("kmst._base.files.MAX_BYTES", 50_000)
    with pytest.raises(kmst.InputError, match="unpacked size"):
        kmst.read(write(book(LINKS * 1000)))


def test_no_damage_to_a_workbook_gets_past_the_errors_of_kmst(write):
    rng, refused, source = random.Random(0), 0, zipfile.ZipFile(io.BytesIO(book(LINKS)))
    for _ in range(200):
        with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
            for name in source.namelist():
                part = bytearray(source.read(name))
                if "sheet2" in name:
                    at = rng.randrange(part.index(b"<dimension"), part.index(b"</sheetData"))
                    part[at : at + rng.choice([0, 1, 9])] = rng.choice([b"", b"9" * 9, b"ZZ", b"<"])
                archive.writestr(name, bytes(part))
        try:
            assert kmst.read(write(content.getvalue())).graph.num_edges
        except kmst.InputError:
            refused += 1
    assert refused > 20


def test_the_old_binary_format():
    """The file holds LINKS, as xlwt writes them."""
    assert triples(kmst.read(Path(__file__).parent / "inputs" / "links.xls").graph) == EXPECTED
