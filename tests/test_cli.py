"""The command, from files to files."""

import csv
import io
import itertools
import json
import os
import subprocess
import sys
from xml.etree import ElementTree

import kmst
import pytest
import samples

HOSTILE = ["=1+1", "<b>&$\\frac$", "\x1b[31mred", "@x"]


def test_the_demo_runs_as_a_module():
    done = subprocess.run(
        [sys.executable, "-m", "kmst", "demo"], capture_output=True, text=True, check=True
    )
    assert "This tree costs 12" in done.stdout and done.stderr == ""


@pytest.mark.parametrize(
    ("flags", "tables", "solver", "objective"),
    [
        (["-k", 3], {}, "k_mst", 3),
        (["-k", 2, "--root", 1], {}, "k_mst", 4),
        (["--budget", 3.5], {}, "budget_tree", 3),
        (["--tour"], {}, "k_tsp", 14),
        (["--tour", "-k", 2], {}, "k_tsp", 2),
        ([], {"prizes": "Name;Prize;Type\n2;5,5;x\n4;9;y\n"}, "pcst", 3),
        (["--max-vertices", 2], {"prizes": "2 5\n4 9\n"}, "pcst", 5),
        (["-k", 4], {"prizes": "2,5\n"}, "k_pcst", 7),
        (["--prize-column", "b"], {"prizes": "node,a,b\n1,9,1\n4,9,2\n"}, "pcst", 1),
        (["--quota", 7], {"weights": "vertex\tweight\n1\t6\n2\t1\n"}, "quota_tree", 4),
        (["--budget", 4], {"weights": "1,6\n2,1\n"}, "budget_tree", 7),
        ([], {"terminals": "terminal\n1\n3\n"}, "steiner_tree", 5),
        (["-k", 2], {"terminals": "1\n2\n4\n"}, "k_steiner_tree", 3),
        ([], {"demands": "1,2\n3,4\n"}, "steiner_forest", 6),
        (["-k", 1], {"demands": "from,to\n1,2\n3,4\n"}, "k_steiner_forest", 2),
        (["--quota", 5], {"demands": "1,2,5\n3,4,1\n"}, "quota_steiner_forest", 4),
        ([], {"demands": "source,target,penalty\n1,2,5\n3,4,1\n"}, "pc_steiner_forest", 5),
    ],
)
@pytest.mark.parametrize("text", [samples.CSV, samples.KCTLIB])
def test_the_flags_choose_the_solver(cli, write, text, flags, tables, solver, objective):
    flags = flags + [
        part for name, table in tables.items() for part in (f"--{name}", write(table, name))
    ]
    code, out, err = cli("solve", write(text), *flags, "--json")
    assert (code, err) == (0, "")
    assert (json.loads(out)["problem"]["solver"], json.loads(out)["objective"]) == (
        solver,
        objective,
    )
    assert solver in cli("solve", write(text), *flags)[1]


@pytest.mark.parametrize(
    ("flags", "code", "message"),
    [
        (["-k", 9], 1, "infeasible: k is 9"),
        (["-k", 0], 2, "k must be a positive integer"),
        ([], 2, "give k"),
        (["-k", 2, "--root", "z"], 2, "--root is 'z'"),
        (["-k", 2, "--max-vertices", 3], 2, "takes no max_vertices"),
        (["--quota", 2], 2, "needs weights"),
        (["-k", 2, "-o", "tree.txt"], 2, ".csv, .json, .graphml"),
        (["-k", 2, "-o", "no/such/folder.csv"], 2, "there is no folder"),
    ],
)
def test_refusals_have_their_exit_codes(cli, write, flags, code, message):
    outcome = cli("solve", write(samples.CSV), *flags)
    assert outcome[:2] == (code, "") and message in outcome[2]


def test_prizes_for_absent_vertices_are_counted_and_named_or_skipped(cli, write):
    arguments = (
        "solve",
        write(samples.CSV),
        "--prizes",
        write("2,5\nx,1\n4,9\ny,1\n", "prizes.csv"),
    )
    code, _, err = cli(*arguments)
    assert code == 2 and "2 vertices are not in the graph, the first in line 2: 'x', 'y'" in err
    code, out, err = cli(*arguments, "--skip-unknown", "--json")
    assert (code, json.loads(out)["objective"]) == (0, 3) and "skipped" in err


@pytest.mark.parametrize(
    ("flag", "table", "message"),
    [
        ("--prizes", "1,x\n2,50\n3,50\n", "line 1 is neither"),
        ("--prizes", "1,\n2,50\n3,50\n", "line 1"),
        ("--demands", "1,2\n3,4,5\n", "line 1 is neither"),
        ("--terminals", "1,2,4\n", "several vertices"),
    ],
)
def test_no_vertex_of_a_side_table_is_passed_over(cli, write, flag, table, message):
    code, _, err = cli("solve", write(samples.CSV), flag, write(table, "side.csv"))
    assert code == 2 and message in err


def test_one_bad_file_does_not_stop_the_rest(cli, write, tmp_path):
    good = write(samples.CSV)
    code, out, err = cli(
        "solve", tmp_path / "absent", good, write("?", "bad"), good, "-k", 3, "--json"
    )
    assert code == 2 and [json.loads(line)["cost"] for line in out.splitlines()] == [3, 3]
    assert "absent" in err and "bad" in err


def test_verify_accepts_its_own_problem_alone(cli, write, tmp_path):
    graph, proof = write(samples.STP), tmp_path / "proof.json"
    assert cli("solve", graph, "-k", 2, "--certificate", proof)[0] == 0
    code, out, _ = cli("verify", graph, proof, "-k", 2)
    assert code == 0 and "k_pcst on 4 vertices and 3 edges, k = 2, root 2" in out
    for other, k in [
        (samples.STP, 3),
        (samples.STP.replace("3.5", "3"), 2),
        (samples.STP.replace("2 4\n", "2 5\n"), 2),
    ]:
        code, _, err = cli("verify", write(other, "other"), proof, "-k", k)
        assert code == 1 and "another" in err
    for field, value in [
        ("cost", 1),
        ("vertices", [1]),
        ("certificate", None),
        ("edge_ids", [0, 1]),
    ]:
        assert (
            cli(
                "verify",
                graph,
                write(json.dumps(json.loads(proof.read_text()) | {field: value}), "forged"),
                "-k",
                2,
            )[0]
            == 1
        )
    assert cli("verify", graph, write("[" * 10**5, "deep"), "-k", 2)[0] == 2


@pytest.fixture
def hostile(write):
    rows = "".join(f"{u}\t{v}\t1\n" for u, v in itertools.pairwise(HOSTILE))
    return write(f"source\ttarget\tcost\n{rows}")


def test_labels_stay_text_in_every_output(cli, hostile, tmp_path):
    for name in ("tree.csv", "tree.graphml", "tree.json"):
        code, out, _ = cli("solve", hostile, "-k", 4, "-o", tmp_path / name)
        assert code == 0 and "\x1b" not in out and "\\x1b[31mred" in out
    rows = list(csv.reader((tmp_path / "tree.csv").read_text().splitlines()))
    assert rows[1:] == [
        ["'=1+1", HOSTILE[1], "1"],
        [HOSTILE[1], "\\x1b[31mred", "1"],
        ["\\x1b[31mred", "'@x", "1"],
    ]
    nodes = ElementTree.parse(tmp_path / "tree.graphml").findall(".//{*}node")
    assert [node.get("id") for node in nodes] == [*HOSTILE[:2], "\\x1b[31mred", "@x"]
    assert json.loads((tmp_path / "tree.json").read_text())["vertices"] == HOSTILE


def test_a_plot_shows_the_tree_its_marks_and_plain_labels(cli, hostile, tmp_path):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    result = kmst.pcst(kmst.read(hostile).graph, {"=1+1": 5}, root="@x", required=[HOSTILE[1]])
    axes = result.plot(figure.add_subplot())
    assert [text.get_text() for text in axes.get_legend().get_texts()] == [
        "prize",
        "tree",
        "required",
        "root",
    ]
    assert not any(text.get_parse_math() for text in axes.texts) and len(axes.texts) == 4
    assert cli("solve", hostile, "-k", 1, "--plot", tmp_path / "tree.png")[0] == 0
    assert (tmp_path / "tree.png").read_bytes().startswith(b"\x89PNG")


def test_no_output_goes_over_an_input_or_is_left_half_written(cli, write, tmp_path, monkeypatch):
    graph, old = write(samples.CSV, "links.csv"), write("old", "tree.csv")
    (tmp_path / "alias.csv").symlink_to(graph)
    for target in (graph, tmp_path / "alias.csv"):
        assert "overwrite an input" in cli("solve", graph, "-k", 2, "-o", target)[2]

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    code, _, err = cli("solve", graph, "-k", 2, "-o", old)
    assert code == 2 and "No space left" in err
    assert (graph.read_text(), old.read_text(), len(list(tmp_path.iterdir()))) == (
        samples.CSV,
        "old",
        3,
    )


def test_ordinary_labels_come_back_from_every_output_as_they_went_in(cli, write, tmp_path):
    labels = ["# 1", "東京\u3000駅", "می\u200cشود", "a\u00adb", 'say "a, b"', "two\nlines", "#x"]
    text = io.StringIO()
    rows = [(u, v, 1) for u, v in itertools.pairwise(labels)]
    csv.writer(text, quoting=csv.QUOTE_NONNUMERIC).writerows([("from", "to", "cost"), *rows])
    for name in ("tree.csv", "tree.graphml"):
        code, out, _ = cli("solve", write(text.getvalue()), "-k", 7, "-o", tmp_path / name)
        assert code == 0 and labels[1] in out and labels[2] in out
    assert list(kmst.read(tmp_path / "tree.csv").graph.labels) == labels
    nodes = ElementTree.parse(tmp_path / "tree.graphml").findall(".//{*}node")
    assert [node.get("id") for node in nodes] == labels


@pytest.mark.parametrize(("x", "y"), [*itertools.product([False, True], repeat=2)])
def test_a_plot_draws_on_shared_axes(x, y):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    for k, axes in enumerate(figure.subplots(1, 2, sharex=x, sharey=y), 2):
        assert kmst.k_mst(kmst.Graph.from_points([(0, 0), (1, 0), (5, 1)]), k).plot(axes) is axes
    figure.savefig(image := io.BytesIO())
    assert image.getvalue().startswith(b"\x89PNG")


def test_negative_prizes_under_a_budget_name_the_way_out(cli, write):
    graph, prizes = write("a,b,1\n"), write("a,5\nb,-1\n", "prizes.csv")
    code, _, err = cli("solve", graph, "--prizes", prizes, "--budget", 1)
    assert code == 2 and "--vertex-costs" in err
