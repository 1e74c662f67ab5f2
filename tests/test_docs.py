"""The code in the README and in docs/ runs, and the pages hold together."""

import doctest
import inspect
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import kmst
import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_the_code_of_a_page_runs(page, tmp_path):
    (tmp_path / "links.csv").write_text(blocks(ROOT / "docs/files.md", "csv")[0])
    (tmp_path / "page.py").write_text("\n".join(blocks(page, "python")))
    commands = [
        shlex.split(line) for block in blocks(page, "console") for line in block.splitlines()
    ]
    for arguments in (["page.py"], *(["-m", *command] for command in commands)):
        environment = os.environ | {"MPLBACKEND": "agg"}
        done = subprocess.run(
            [sys.executable, *arguments],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_no_table_is_empty(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    assert not re.search(r"(<!-- [\w-]+ -->)\n\1", page.read_text())


def test_the_reference_has_every_public_name():
    text = (ROOT / "docs/reference.md").read_text()
    assert [name for name in kmst.__all__ if f"`{name}" not in text] == []


CALLS = {
    n: getattr(kmst, n) for n in kmst.__all__ if n != "moats" and (n.islower() or n == "Graph")
}
CALLS |= {"grow": kmst.moats.grow, "threshold": kmst.moats.threshold}


@pytest.mark.parametrize("name", CALLS)
def test_help_explains_each_argument_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = inspect.getdoc(CALLS[name])
    explained = ", ".join(re.findall(r"^([\w, ]+) : ", text, re.MULTILINE)).split(", ")
    assert sorted(explained) == sorted(inspect.signature(CALLS[name]).parameters)
    example = doctest.DocTestParser().get_doctest(text, {"kmst": kmst}, name, None, 0)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed
