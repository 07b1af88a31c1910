from pathlib import Path

import pytest

from taxas.inputs.market.roles import ROLES
from taxas.inputs.market.series import read_history
from taxas.inputs.market.sources import Source


@pytest.fixture
def write(tmp_path):
    """Save text, byte for byte, and return its path."""

    def save(content, name="table.csv", encoding="utf-8"):
        (tmp_path / name).write_bytes(content.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture(scope="session")
def history():
    """Read a file in a role, with any keys of the sources file."""

    def read(role, path, **keys):
        return read_history(role, ROLES[role], [Source(file=str(path), **keys)], Path())

    return read
