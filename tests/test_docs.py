import re
import runpy

import yaml

import taxas
from taxas.cli import taxas as commands


def test_the_list_of_parameters_is_current(root):
    assert (root / "docs/parameters.md").read_text(encoding="utf-8") == runpy.run_path(root / "docs/parameters.py")[
        "page"
    ]()


def test_every_command_is_documented(root):
    text = (root / "docs/commands.md").read_text(encoding="utf-8")
    assert [name for name in commands.commands if f"`{name}" not in text] == []


def test_links_between_the_docs_resolve(root):
    pages = [root / "README.md", *(root / "docs").glob("*.md")]
    links = [
        page.parent / link for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []


def test_the_citation_file_has_this_version(root):
    assert yaml.safe_load((root / "CITATION.cff").read_bytes())["version"] == taxas.__version__
