"""Refuse a `.bib` file or a reference in an author's words, just before sphinxcontrib-bibtex would fail on it."""

from pathlib import Path

from pybtex.database.input.bibtex import Parser
from pybtex.exceptions import PybtexError
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

from taxas.language import tr
from taxas_tool.publish.extension.faults import refuse


def _refuse_unreadable_files(app: Sphinx) -> None:
    parser = Parser("utf-8-sig")  # one for all, since a file may use the abbreviations of an earlier one
    for name in app.config.bibtex_bibfiles:
        try:
            parser.parse_file(Path(app.confdir, name))
        except PybtexError as error:
            file = f"notes/{Path(name).name}"
            refuse(tr("{file} cannot be read; check its braces and commas ({detail})", file=file, detail=str(error)))
            return


def _refuse_incomplete_references(_: Sphinx, env: BuildEnvironment) -> None:
    """Refuse each citation of a work that lacks a field which its reference prints."""
    cited = env.domaindata["cite"]
    entries = cited["bibdata"].data.entries
    for citation in cited["citation_refs"]:
        keys = [target.key for target in citation.targets if target.key in entries]
        for key in keys:
            needed = ["title", "year", "journal"] if entries[key].type == "article" else ["title", "year"]
            if missing := [field for field in needed if field not in entries[key].fields]:
                message = tr(
                    "The reference {name} is incomplete; in its .bib file, add: {fields}",
                    name=key,
                    fields=", ".join(missing),
                )
                refuse(message, (citation.docname, citation.line), key)


def setup(app: Sphinx) -> None:
    app.connect("builder-inited", _refuse_unreadable_files, priority=100)
    app.connect("env-updated", _refuse_incomplete_references, priority=100)
