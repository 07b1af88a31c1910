"""Commands that need no kernel: `list`, `params`, `calc` and `export`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from taxas.errors import InputError
from taxas.language import Bilingual, tr
from taxas_tool.cli import shared
from taxas_tool.cli.shared import PATH, Files, Pairs
from taxas_tool.cli.values import announce, spell

if TYPE_CHECKING:
    from taxas.cases.case import Case


@click.command("list", help=tr("List the notes."))
@shared.as_json
def list_notes(as_json: bool) -> None:
    from taxas.cases.catalog import read_data, slugs
    from taxas_tool.publish.book import Book

    notes = {}
    summaries = {}
    for slug in slugs():
        data = read_data(slug)
        notes[slug] = {"note": slug, "title": data.title, "document": data.document}
        summaries[slug] = str(data.summary)
    for slug, own in Book.here().own_notes.items():
        notes[slug] = {"note": slug, "title": own.title, "document": ""}
        summaries[slug] = tr("your own note: {title}", title=own.title)
    if as_json:
        shared.print_json(list(notes.values()))
        return
    for slug, summary in summaries.items():
        click.echo(f"{slug:<21} {summary}")


@click.command(help=tr("Print a note's parameters as a commented YAML file, ready to edit."))
@shared.note
@shared.files
@click.option("-o", "--out", type=PATH, help=tr("Write a new file instead of printing."))
def params(note: str, files: Files, out: Path | None) -> None:
    from taxas.cases.case import resolve
    from taxas_tool.inputs.parameter_file import filing_section, parameter_file
    from taxas_tool.records.filing import filing_of

    if out and out.exists():
        raise InputError(tr("{file} already exists and may hold your edits; give -o another name", file=out))
    layers = shared.layers(note, files)
    case = resolve(note, *layers)
    announce(case)
    shared.save(out, parameter_file(case) + filing_section(filing_of(layers)))


def _result_line(name: str, label: str, value: str) -> str:
    """Write a result. In Portuguese the value comes first, since the labels are long."""
    return str(Bilingual(f"  {name:<44}{value:>14}", f"{value:>14}  {label} ({name})"))


def _print_results(case: "Case") -> None:
    """Print every result that is one number or one word, and mark the headline."""
    note = case.note
    click.echo(f"{note.slug}: {note.data.summary}")
    if case.reported_changes:
        click.echo(tr("Changed, so not the official result: {names}", names=", ".join(case.reported_changes)))
    headline = tr("headline")
    if any(caution.decisive for caution in case.cautions):  # which went to standard error, and may be out of sight
        headline = tr("headline; read the warning before you use it")
    for name, spec in note.outputs.items():
        line = _result_line(name, spec.label, spell(getattr(case.results, name), spec))
        click.echo(f"{line}  <- {headline}" if name == note.method.headline else line)
    if decision := getattr(case.results, "decision", ""):
        words = {"invest": tr("invest"), "reject": tr("reject"), "undetermined": tr("undetermined")}
        label = "Decisão pela TIR do acionista"
        click.echo(_result_line("decision", label, words[decision]))
    if any(spec.kind == "money" for spec in note.outputs.values()):
        click.echo(tr("Money is in R$ million."))
    if year := getattr(case.results, "valuation_year", None):
        click.echo(tr("Present values are at 31 December {year}, the end of reference_year.", year=year))


@click.command(help=tr("Calculate a note's results."))
@shared.note
@shared.files
@shared.pairs
@shared.as_json
def calc(note: str, files: Files, pairs: Pairs, as_json: bool) -> None:
    from taxas.cases.case import resolve

    case = resolve(note, *shared.layers(note, files, pairs))
    announce(case)
    if as_json:
        shared.print_json(case.summary())
    else:
        _print_results(case)


@click.command(help=tr("Write a workbook with live formulas."))
@shared.note
@shared.files
@shared.pairs
@click.option("-o", "--out", type=PATH, required=True, help=tr("The .xlsx file to write."))
def export(note: str, files: Files, pairs: Pairs, out: Path) -> None:
    from taxas.cases.case import resolve
    from taxas_tool import workbook
    from taxas_tool.records.filing import filing_of

    shared.check_output(out, (".xlsx",), *files)
    layers = shared.layers(note, files, pairs)
    case = resolve(note, *layers)
    announce(case)
    shared.save(out, workbook.export(case, filing_of(layers)))


COMMANDS = (list_notes, params, calc, export)
