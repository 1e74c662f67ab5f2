"""Tables whose first column has no heading, as R and pandas write them."""

import json

import kmst
import pytest

PATH = "a,b\nb,c\nc,d\n"


@pytest.mark.parametrize(
    ("table", "flags"),
    [
        ('"","logFC","score"\n"a",1,5\n"b",2,-1\n"c",2,4\n', []),
        (",score,logFC,pval\na,5,1,0.1\nb,-1,2,NA\nc,4,2,0.3\n", []),
        ('"logFC" "score"\n"a" 1 5\n"b" 2 -1\n"c" 2 4\n', []),
        ("score\tlogFC\tkind\na\t5\t1\tup\nb\t-1\t2\tdown\nc\t4\t2\tup\n", []),
        ("logFC\tstat\na\t1\t5\nb\t2\t-1\nc\t2\t4\n", ["--score-column", "stat"]),
        ("logFC\tstat\na\t1\t5\nb\t2\t-1\nc\t2\t4\n", ["--score-column", "3"]),
        ('"";"stat";"logFC"\n"a";5,0;1\n"b";-1,0;2\n"c";4,0;2\n', ["--score-column", "stat"]),
        (",member,score\n0,a,5\n1,b,-1\n2,c,4\n", []),
    ],
)
def test_row_names_are_the_vertices(write, cli, table, flags):
    code, out, _ = cli("solve", write(PATH), "--scores", write(table, "s.txt"), *flags, "--json")
    assert code == 0 and sorted(json.loads(out)["vertices"]) == ["a", "b", "c"]
    assert json.loads(out)["lower_bound"] == 8


@pytest.mark.parametrize(
    ("graph", "table", "cause"),
    [
        (PATH, "logFC\tstat\na\t1\t5\nb\t2\t-1\n", "line 1: no column is clearly the score"),
        (PATH, ",logFC,stat\na,1,5\nb,2,-1\n", "line 1: no column is clearly the score"),
        (PATH, "member,score\na,1,5\nb,2,5\n", "put a cell that holds the separator in quotes"),
        ("1,2\n2,3\n", "logFC score\n1 3 5\n2 1 -1\n", "give each column a heading in line 1"),
        ("1,2\n2,3\n", ",logFC,score,p\n1,3,5,0\n2,1,-1,0\n", "no column is clearly the vertex"),
    ],
)
def test_an_open_choice_is_named(write, cli, graph, table, cause):
    code, _, error = cli("solve", write(graph), "--scores", write(table, "s.txt"))
    assert code != 0 and cause in error


def test_a_short_header_gets_a_warning_and_an_empty_heading_none(write, cli):
    short, empty = write("logFC score\na 1 5\n", "s.txt"), write(",logFC,score\na,1,5\n", "e.txt")
    assert "one cell short" in cli("solve", write(PATH), "--scores", short)[2]
    assert cli("solve", write(PATH), "--scores", empty)[2] == ""


def test_edges_with_row_names_need_a_heading_for_them(write):
    with pytest.raises(kmst.InputError, match=r"line 2 has 4 cells.*R leaves out"):
        kmst.read(write('"from" "to" "cost"\n"1" "a" "b" 1\n"2" "b" "c" 2\n'))
