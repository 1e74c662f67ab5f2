"""Every format, as it really comes."""

import contextlib
import gzip
import io
import os
import random

import kmst
import pytest
import samples
from samples import PATH, triples, tsplib

SAVED = {
    "plain": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-be"),
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr and tabs": lambda text: text.replace("\n", "\r").replace(" ", "\t").encode(),
    "empty lines": lambda text: ("\n" + text.replace("\n", " \n\n")).encode(),
    "gzip": lambda text: gzip.compress(text.encode(), mtime=0),
}


@pytest.mark.parametrize("saved", SAVED)
@pytest.mark.parametrize("name", samples.ALL)
def test_the_format_is_told_by_content_however_it_was_saved(write, name, saved):
    graph = kmst.read(write(SAVED[saved](samples.ALL[name]))).graph
    assert graph.num_vertices == 4
    assert triples(graph) == PATH or (name == "tsplib" and set(PATH) < set(triples(graph)))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(samples.STP.encode(), mtime=0)))
    )
    assert triples(kmst.read("-").graph) == PATH


def test_stp_tells_prizes_from_pairs_by_the_count(write):
    rooted, forest = kmst.read(write(samples.STP)), kmst.read(write(samples.FOREST))
    assert (rooted.prizes, rooted.root, rooted.demands, rooted.terminals) == (
        {1: 3.5, 4: 9},
        2,
        None,
        None,
    )
    assert (forest.demands, forest.prizes) == ([(2, 4)], None)
    assert (rooted.solve().objective, forest.solve().cost) == (6.5, 3)
    one_prize = kmst.read(write(samples.FOREST.replace("TP 2 4", "RootP 1\nTP 2 4")))
    assert (one_prize.prizes, one_prize.demands) == ({2: 4}, None)


def test_tuwien_keeps_real_edges_of_cost_zero(write):
    assert ("2", "3", 0) in triples(
        kmst.read(write(samples.TUWIEN.replace("2 3 1", "2 3 0"))).graph
    )


@pytest.mark.parametrize(
    "text",
    [
        "1,2,4\n2,3,1\n3,4,2",
        "1 2 4\n2   3\t1\n 3 4 2\n",
        "From;To;Length (km)\n1;2;4,0\n2;3;1\n3;4;2,00\n",
        'source,target,cost\n1,2,"4,0"\n"2", "3",1\n3,4,2\n',
        "Roads, as of 2024\n\nSOURCE\tTARGET\tDistance\n1\t2\t4\n\t\t\n2\t3\t1\n3\t4\t2\n",
        "Road network 2024\nfrom to weight\n1 2 4\n2 3 1\n3 4 2\n",
        "Roads;;\n1;2;4\n2;3;1\n;;\n3;4;2\n",
        "sep=;\nid;weight;cost;to;from;note\n7;0;4;2;1;old, narrow\n8;0;1;3;2;\n9;0;2;4;3;x\n",
        ",source,target,cost\n0,1,2,4\n1,2,3,1\n2,3,4,2\n",
        "protein1\tprotein2\tcost\tevidence\n1\t2\t4\tx\n2\t3\t1\ty\n3\t4\t2\tz\n",
        "km,a,b\n4,1,2\n1,2,3\n2,3,4\n",
        "from,to,cost\n1,2,4\n# 2,4,9\n2,3,1\n3,4,2\n",
        "Cost of links\n1, 2, 4\n2, 3, 1\n3, 4, 2\n",
        "von,nach,Kosten\n1,2,4\n2,3,1\n3,4,2\n",
        "1,2,4,paved\n2,3,1,dirt\n3,4,2,paved\n",
        "# source target cost\n1 2 4\n# the short one comes next\n2 3 1\n3 4 2\n",
    ],
)
def test_tables_as_people_have_them(write, text):
    assert triples(kmst.read(write(text)).graph) == PATH


def test_an_accent_is_the_same_however_it_is_stored(write):
    assert kmst.read(write("Zu\u0308rich,Größe,1\nZürich,Sé,1\n")).graph.num_vertices == 3
    assert kmst.read(write("Ação,Größe,1\n".encode("cp1252"))).graph.labels == ("Ação", "Größe")


def test_labels_stay_text(write):
    text = "from,to,cost\nnan,NA,1\n007,7,1\n#tag,Zürich Nord,1\n"
    assert kmst.read(write(text.encode("cp1252"))).graph.labels == (
        "nan",
        "NA",
        "007",
        "7",
        "#tag",
        "Zürich Nord",
    )


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        (["1.234,5", "2"], {}, [1234.5, 2]),
        (["1,234.5", "1,000"], {}, [1234.5, 1000]),
        (["1 234", "0,125"], {}, [1234, 0.125]),
        (["1.234", "2"], {"decimal": ","}, [1234, 2]),
        (["1.234", "2"], {"decimal": "."}, [1.234, 2]),
        ([str(10**30 + 1), "inf"], {}, [10**30 + 1, float("inf")]),
    ],
)
def test_numbers_as_spreadsheets_spell_them(write, cells, options, expected):
    text = "from;to;cost\n" + "".join(f"a;b;{cell}\n" for cell in cells)
    assert kmst.read(write(text), **options).graph.costs.tolist() == expected


def test_columns_can_be_named_or_numbered(write):
    assert (
        triples(
            kmst.read(
                write("a,b,km,min\n1,2,9,4\n2,3,9,1\n3,4,9,2\n"), source="A", target="b", cost="min"
            ).graph
        )
        == PATH
    )
    assert (
        triples(kmst.read(write("0,1,2,4\n1,2,3,1\n2,3,4,2\n"), source=2, target=3, cost=4).graph)
        == PATH
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("source,target,cost\n", "no rows"),
        ("a\nb\n", "a row needs 3"),
        ("source,target,cost\na,b\n", "nothing in column 3"),
        ("from,to,length,distance\na,b,1,2\n", "several columns could be the cost"),
        ("a,b,1,5\nb,c,2,5\n", "several columns could be the cost"),
        ("from,to,cost\na,b,1\nb,c,2,5\n", "line 3 has 4 cells"),
        ("from;to;cost\na;b;1,234\n", "line 2.*thousands"),
        ("from;to;cost\na;b;1.234\n", "line 2.*thousands"),
        ("from;to;cost\na;b;1,5\nb;c;2.5\n", "line 3.*decimal mark"),
        ("from,to,cost\na,b,1\n\nb,c,-2\n", "line 4: the cost is -2, which is negative"),
        ("from,to,cost\na,b,nan\n", "line 2: the cost is 'nan'"),
        ("from,to,cost\na,b,1\nb,,1\n", "line 3 has nothing in column 2"),
        ("a,b,oops\nb,c,1\nc,d,2\n", "line 1 is neither"),
        *[
            (f"{first}\n3,4,2\n4,5,1\n", "line 1 is neither")
            for first in ("a,b,1O", "a,b,", "1,2,x")
        ],
        ("id,node1,node2\n1,10,20\n", "no column is clearly the cost"),
        ("from,to,year\na,b,1999\n", "no column is clearly the cost"),
        ("from,to,cost\n1,2,3\n#2,3,4\n", "line 3 could be a comment"),
        ("%%MatrixMarket matrix coordinate real symmetric\n3 3 1\n2 1 5\n", "mmread"),
        ("from,to,cost,note\na,b,1,x\nb,c,2", "cut short"),
        ("from,to,cost\na,b,1e999999999\n", "line 2.*exponent"),
        ("from,to,cost\na,b,1e-999\n", "line 2.*exponent"),
        ("from,to,cost\na,b," + "9" * 5000, "4000 digits"),
        ("a,b,1\n" + "x" * 2**21, "line 2 is longer"),
        ("Zürich,Bern,1\n".encode() + b"Gen\xe8ve,Bern,2\n", "line 2 is not UTF-8"),
        ("Москва,Тверь,1\n".encode("cp1251"), "save it as UTF-8"),
        (b"PK\x03\x04 a workbook", "a zip archive"),
        (gzip.compress(samples.CSV.encode(), mtime=0)[:-9], "cut short"),
        (samples.STP.replace("Nodes 4", "Nodes 90000000000"), "line 2.*limit"),
        (samples.STP.replace("E 3 4", f"E 3 {10**12}"), "line 6 names vertex"),
        (samples.STP.replace("E 3 4 2\n", ""), "declares 3 edges but has 2"),
        (samples.STP.replace("TP 4 9\n", ""), "declares 3 terminals but has 1"),
        (samples.STP[:-9], "cut short"),
        (samples.STP.replace("E 1", "A 1"), "directed"),
        (samples.TUWIEN[:-8], "cut short"),
        (samples.KCTLIB.replace("1 2 4", "0 2 4"), "line 2 names vertex '0'"),
        (samples.DIMACS.replace("a 2 1 4", "a 2 1 5"), "line 3.*directed"),
        (samples.TSPLIB.replace("4 7 0\n", ""), "declares 4 points but has 3"),
        (samples.TSPLIB.replace("EUC_2D", "XRAY1"), "EUC_2D, CEIL_2D"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_bad_or_ambiguous_file_is_named_with_its_cause(write, content, message):
    with pytest.raises(kmst.InputError, match=f"graph.txt: .*{message}"):
        kmst.read(write(content))


def test_the_unpacked_size_is_limited(write, monkeypatch):
    monkeypatch.setattr("kmst._base.files.MAX_BYTES", 1 << 20)
    with pytest.raises(kmst.InputError, match="unpacked size"):
        kmst.read(write(gzip.compress(b"a,b,1\n" * 10**6)))


@pytest.mark.parametrize(
    ("metric", "points", "expected"),
    [
        ("EUC_2D", "1 0 0\n2 2.5 0\n3 1 1", [3, 1, 2]),
        ("CEIL_2D", "1 0 0\n2 3 4\n3 1 1", [5, 2, 4]),
        ("ATT", "1 0 0\n2 30 10\n3 10 0", [10, 4, 8]),
        # A degree of a great circle is 111.3 km, and 0.30 is half a degree.
        ("GEO", "1 0.0 0.0\n2 0.0 1.0\n3 0.0 -0.30", [112, 56, 167]),
    ],
)
def test_tsplib_distances_are_rounded_as_the_format_defines(write, metric, points, expected):
    assert (
        kmst.read(write(tsplib(metric, f"NODE_COORD_SECTION\n{points}"))).graph.costs.tolist()
        == expected
    )


@pytest.mark.parametrize(
    ("forms", "entries"),
    [
        (["FULL_MATRIX"], "0 1 2 3\n1 0 4 5 2 4 0 6\n3 5 6 0"),
        (["UPPER_ROW", "LOWER_COL"], "1 2 3 4 5 6"),
        (["LOWER_ROW", "UPPER_COL"], "1 2 4 3 5 6"),
        (["UPPER_DIAG_ROW", "LOWER_DIAG_COL"], "0 1 2 3 0 4 5 0 6 0"),
        (["LOWER_DIAG_ROW", "UPPER_DIAG_COL"], "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_tsplib_matrices(write, forms, entries):
    for form in forms:
        path = write(
            tsplib("EXPLICIT", f"EDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{entries}", 4)
        )
        assert kmst.read(path).graph.costs.tolist() == [1, 2, 3, 4, 5, 6]
        assert kmst.read(path, neighbors=2).graph.costs.tolist() == [1, 2, 3, 4, 5]


@pytest.mark.filterwarnings("ignore:.*(is skipped|is read as)")
@pytest.mark.parametrize("name", samples.ALL | samples.UNWEIGHTED)
def test_no_damage_to_a_file_gets_past_the_errors_of_kmst(write, name):
    rng, refused = random.Random(name), 0
    junk = [
        b"",
        b"\n",
        b" ",
        b"-1",
        b"0",
        b"1e999",
        b"9" * 30,
        b"nan",
        b'"',
        b",",
        b";",
        b"\0",
        b"\xff",
        b"END\n",
        "²".encode(),
        b"#",
    ]
    for _ in range(int(os.environ.get("KMST_SEEDS", 1)) * 500):
        data = bytearray((samples.ALL | samples.UNWEIGHTED)[name].encode())
        for _ in range(rng.randint(1, 3)):
            at, source = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
            data[at : at + rng.choice([0, 1, 1, 3, 20])] = rng.choice(
                [*junk, data[source : source + 9]]
            )
        try:
            instance = kmst.read(write(bytes(data)))
        except kmst.InputError:
            refused += 1
            continue
        with contextlib.suppress(kmst.InfeasibleError):
            assert instance.solve(k=1, method="fast").gap >= 0
    assert refused > 100
