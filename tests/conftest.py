import io
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from filelock import FileLock
from hypothesis import settings
from pypdf import PdfReader

from taxas_tool.cli import taxas as commands

os.environ["TAXAS_LANG"] = "en"  # whatever the language of this machine
settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parents[1]


@pytest.fixture
def portuguese(monkeypatch):
    """Make Portuguese the user's language, for this process and those that it starts."""
    monkeypatch.setenv("TAXAS_LANG", "pt")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run a command in this process, in an empty folder. An exception that escapes fails the test."""
    monkeypatch.chdir(tmp_path)
    return lambda *arguments: CliRunner().invoke(commands, list(map(str, arguments)), catch_exceptions=False)


@pytest.fixture(scope="session")
def shell():
    """Run `python -m MODULE ...` as a user would, and check its exit status."""

    def run(*arguments, cwd, status=0, module="taxas", **environment):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        done = subprocess.run(command, cwd=cwd, env=os.environ | environment, capture_output=True, encoding="utf-8")
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


@pytest.fixture(scope="session")
def once(tmp_path_factory):
    """Return a folder that `fill` has filled, once for all of a run's workers. Tests only read it."""
    own = tmp_path_factory.getbasetemp()
    common = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own

    def folder_of(name, fill):
        folder = common / f"once-{name}"
        with FileLock(common / f"once-{name}.lock"):
            if not (finished := common / f"once-{name}.done").exists():
                folder.mkdir()  # fails, as it should, after a `fill` that failed
                fill(folder)
                finished.touch()
        return folder

    return folder_of


@pytest.fixture(scope="session")
def pdf_text():
    """Return a PDF's text on one line, with plain spaces and without line-end hyphens."""

    def read(pdf):
        pages = PdfReader(io.BytesIO(pdf) if isinstance(pdf, bytes) else pdf).pages
        return " ".join(" ".join(page.extract_text() for page in pages).replace("\xad\n", "").split())

    return read


@pytest.fixture
def write(tmp_path):
    """Save text, byte for byte, and return its path."""

    def save(content, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return tmp_path / name

    return save


def pytest_collection_modifyitems(items):
    for item in items:
        if {"shell", "made", "recalculate", "real"}.intersection(item.fixturenames):
            item.add_marker(pytest.mark.slow)
