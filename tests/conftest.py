import os
from pathlib import Path

import pytest
from kmst._cli import main


@pytest.fixture(scope="session")
def data():
    if not os.environ.get("KMST_DATA"):
        pytest.skip("KMST_DATA does not name the folder of public benchmark files")
    return Path(os.environ["KMST_DATA"])


@pytest.fixture
def write(tmp_path):
    def write(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return (code, *capsys.readouterr())

    return run
