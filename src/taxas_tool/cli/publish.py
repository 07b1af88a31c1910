"""Commands that make or check documents: `run`, `build`, `init`, `release` and `verify`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from taxas.language import tr
from taxas_tool.cli import shared
from taxas_tool.cli.shared import PATH, Files, Pairs, tell, tell_warning, tell_written
from taxas_tool.cli.values import announce

if TYPE_CHECKING:
    from taxas.cases.case import Case
    from taxas_tool.inputs.own import OwnNote

_edition = click.option("--edition", type=PATH, help=tr("An edition file. [default: the documents as published]"))
_seconds = click.IntRange(1)
_seconds.name = tr("whole number")  # for click's message on anything else
_timeout = click.option(
    "--timeout", type=_seconds, metavar=tr("SECONDS"), default=600, show_default=True, help=tr("Seconds for one cell.")
)


def _announce(case: "Case") -> None:
    announce(case, case.note.slug)


def _announce_own(note: "OwnNote", changes: dict[str, Any]) -> None:
    """Show each changed value of an own note as it was read, and question one that looks like a percentage."""
    for name, value in changes.items():
        default = note.defaults.get(name)
        before = note.expressions.get(name) or repr(default)
        tell(tr("Changed: {name} = {value!r} (in the notebook: {before})", name=name, value=value, before=before))
        default_looks_like_a_rate = isinstance(default, float) and 0 < abs(default) < 0.5
        if default_looks_like_a_rate and abs(value or 0) > 1:
            tell_warning(
                tr(
                    "if {name} is a rate, {value:g} means {value:.0%}; write {fraction:g} for {value:g}%",
                    name=name,
                    value=value,
                    fraction=value / 100,
                )
            )


@click.command(help=tr("Re-run a note with papermill: its notebook, page, PDF and workbook."))
@shared.note
@shared.files
@shared.pairs
@click.option("-o", "--out", type=PATH, required=True, help=tr("The folder to write."))
@_timeout
def run(note: str, files: Files, pairs: Pairs, out: Path, timeout: int) -> None:
    from taxas_tool.inputs.layers import flag_layer
    from taxas_tool.inputs.own import own_file_layer
    from taxas_tool.publish.build import Builder
    from taxas_tool.publish.downloads import run_file_names
    from taxas_tool.publish.folder import check_folder, install
    from taxas_tool.records.filing import filing_of

    builder = Builder(report=tell, timeout=timeout)
    if own := builder.book.own_notes.get(note):
        builder.book.notebook(note)  # refuses a misplaced tag, which would otherwise show as an unknown parameter
        layers = [*(own_file_layer(note, path) for path in files), flag_layer(pairs)]
        changes = own.changes(*layers)
        filing = filing_of(layers)
        check_folder(out, run_file_names(note))
        _announce_own(own, changes)
        made = builder.own_note(own, changes, filing)
    else:
        layers = shared.layers(note, files, pairs, warn_of_cell=False)
        case = builder.book.case(note, *layers)
        filing = filing_of(layers)
        check_folder(out, run_file_names(note))
        announce(case)
        made = builder.note(case, filing=filing)
    install(made, out)
    pdf = out / f"{note}.pdf"
    tell(tr("Wrote {page} and {pdf}", page=out / "index.html", pdf=pdf))


@click.command(help=tr("Build the book: the site and its PDFs."))
@_edition
@click.option(
    "-o", "--out", type=PATH, default=Path("_build", "site"), show_default=True, help=tr("The folder to write.")
)
@_timeout
def build(edition: Path | None, out: Path, timeout: int) -> None:
    from taxas_tool.publish import build as building
    from taxas_tool.publish.cache import Cache

    builder = building.Builder(cache=Cache(Path("_build", "cache")), report=tell, announce=_announce, timeout=timeout)
    if building.build(builder, edition or builder.book.edition_file, out):
        tell_written(out / "index.html")
    else:
        tell(tr("Up to date: {path}", path=out / "index.html"))


@click.command(help=tr("Copy the book into a new folder, for editing."))
@click.argument("folder", type=PATH, metavar=tr("FOLDER"))
def init(folder: Path) -> None:
    from taxas_tool.publish import book

    book.init(folder)
    tell(tr("Wrote {folder}. Inside it, `taxas build` and `taxas run` use your copy.", folder=folder))


@click.command(help=tr("Add an edition to a site, as a version that never changes."))
@click.argument("version", metavar=tr("VERSION"))
@click.option("--site", type=PATH, required=True, help=tr("The folder that holds every version."))
@_edition
@_timeout
def release(version: str, site: Path, edition: Path | None, timeout: int) -> None:
    from taxas_tool.publish import release as releasing
    from taxas_tool.publish.build import Builder

    builder = Builder(report=tell, announce=_announce, timeout=timeout)
    folder = releasing.release(builder, version, site, edition or builder.book.edition_file)
    tell(tr("Released {folder}", folder=folder))


@click.command(
    help=tr("Check a PDF against its code and its attached inputs, or a version's folder against its manifest.")
)
@click.argument("path", type=PATH, metavar=tr("PDF_OR_FOLDER"))
@shared.as_json
def verify(path: Path, as_json: bool) -> None:
    from taxas_tool.publish.book import Book
    from taxas_tool.publish.build import Builder
    from taxas_tool.publish.verify.document import verify_pdf
    from taxas_tool.publish.verify.folder import verify_folder

    # Always the installed book: one in the current folder may have come with the PDF.
    report = verify_folder(path) if path.is_dir() else verify_pdf(Builder(Book(), report=tell), path)
    if as_json:
        shared.print_json(report.as_json())
    else:
        click.echo("\n".join(report.lines(path)))
    if report.status != "consistent":
        raise SystemExit(1)


COMMANDS = (run, build, init, release, verify)
