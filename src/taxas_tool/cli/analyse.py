"""Commands that question a method: `audit`, `compare` and `sweep`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from taxas.language import tr, tr_plural
from taxas_tool.cli import shared
from taxas_tool.cli.shared import PATH, Files, Pairs, tell, tell_warning, tell_written
from taxas_tool.cli.values import announce, in_users_notation, labelled, spell

if TYPE_CHECKING:
    from taxas.analysis.audit import Verdict
    from taxas.analysis.compare import Comparison
    from taxas.cases.case import Case, Layer
    from taxas_tool.records.filing import Filing


def _notes_to_audit(note: str | None) -> list[str]:
    """Return the note that was asked for or, without one, every note that follows a document."""
    from taxas.cases.catalog import read_data, slugs

    if note:
        read_data(note)  # refuses a misspelt name, which would pass for a note with no figures
        return [note]
    return [slug for slug in slugs() if read_data(slug).document]


def _status_name(status: str) -> str:
    names = {"exact": tr("exact"), "rounding": tr("rounding"), "calibrated": tr("calibrated"), "differs": tr("differs")}
    return names[status]


def _tally(verdicts: list["Verdict"]) -> str:
    """Say how many figures have each status."""
    from taxas.analysis.audit import counts

    count = counts(verdicts)
    return tr(
        "{exact} exact, {rounding} rounding, {calibrated} calibrated, {differs} differs",
        exact=count["exact"],
        rounding=count["rounding"],
        calibrated=count["calibrated"],
        differs=count["differs"],
    )


def _verdict_line(verdict: "Verdict") -> str:
    """Write a printed figure beside the recomputed one."""
    figure = verdict.figure
    value = f"{verdict.recomputed:.4%}" if figure.printed.endswith("%") else f"{verdict.recomputed:.4f}"
    width = len(_status_name("rounding")) + 3
    numbers = f"{figure.printed:>8}{in_users_notation(value):>11}"
    line = f"  {_status_name(verdict.status):<{width}}{numbers}  {figure.where}: {figure.label}"
    if verdict.unaccounted:
        return line + "  " + tr("NO RECORDED FINDING")
    if verdict.outside:
        return line + "  " + tr("see the note's page")
    return line


def _print_audit(slug: str, verdicts: list["Verdict"]) -> None:
    if not verdicts:
        click.echo(tr("{note}: its document prints no figures", note=slug))
        return
    click.echo(tr("{note}: {count} figures: {tally}", note=slug, count=len(verdicts), tally=_tally(verdicts)))
    for verdict in verdicts:
        click.echo(_verdict_line(verdict))


@click.command(help=tr("Recompute every printed figure. Exits 1 if one differs with no recorded finding."))
@click.argument("note", required=False, metavar=tr("[NOTE]"))
@shared.as_json
def audit(note: str | None, as_json: bool) -> None:
    from taxas.analysis import audit as auditing

    audits = {slug: auditing.audit(slug) for slug in _notes_to_audit(note)}
    verdicts = [verdict for found in audits.values() for verdict in found]
    if as_json:
        shared.print_json({"figures": [verdict.summary() for verdict in verdicts], "counts": auditing.counts(verdicts)})
    else:
        for slug, found in audits.items():
            _print_audit(slug, found)
        click.echo(tr("Total: {tally}", tally=_tally(verdicts)))
    if unaccounted := [verdict for verdict in verdicts if verdict.unaccounted]:
        tell(
            tr_plural(
                "{count} figure differs with no recorded finding",
                "{count} figures differ with no recorded finding",
                len(unaccounted),
            )
        )
        raise SystemExit(1)


def _warn_of_defaults(before: "Case", after: "Case", layers: list["Layer"]) -> None:
    """Print a warning if a value of `--against` counts as changed only because the proposal does not mention it."""
    from taxas.cases.layers import read_layer

    reverted = [path for path in before.changed if path not in after.changed]
    if not reverted:
        return
    given = {path for layer in layers for path in read_layer(after.note, layer)[0]}
    if unmentioned := [path for path in reverted if path not in given]:
        tell_warning(
            tr(
                "the proposal does not give {names}, so it has the default there, and not the "
                "value of --against; to start from that file, give it with -f too, before your own values",
                names=", ".join(unmentioned),
            )
        )


def _filing_with_reference(layers: list["Layer"], against: list["Layer"], file: Path | None) -> "Filing | None":
    """Return the proposal's filing. Unless it names the reference, the title in the `file` of `--against` does."""
    from taxas_tool.records.filing import Filing, filing_of

    if file is None:
        filing = filing_of(layers)
        if filing and filing.reference:
            tell_warning(tr("with no --against, the document calls the default values '{name}'", name=filing.reference))
        return filing
    # A proposal that starts from that file takes its values, but not its title or its author.
    filing = filing_of(layer for layer in layers if Path(layer.name).resolve() != file.resolve())
    if filing and filing.reference:
        return filing
    of_reference = filing_of(against) or Filing()
    if of_reference.title:
        return (filing or Filing()).model_copy(update={"reference": of_reference.title})
    if of_reference.reference:
        tell_warning(
            tr(
                "filing.reference is not read from --against; to name the reference values, give it with -f or "
                "-p, or give that file a filing.title"
            )
        )
    return filing


@click.command(help=tr("Split the change in one of a note's results among the changed parameters."))
@shared.note
@shared.files
@shared.pairs
@click.option("--against", type=PATH, help=tr("The other parameter file or PDF. [default: the published inputs]"))
@click.option("--result", metavar=tr("NAME"), help=tr("The result to split. [default: the headline]"))
@shared.as_json
@click.option("-o", "--out", type=PATH, help=tr("A folder for a PDF that can be filed."))
def compare(
    note: str, files: Files, pairs: Pairs, against: Path | None, result: str | None, as_json: bool, out: Path | None
) -> None:
    from taxas.analysis import compare as comparing
    from taxas.cases.case import resolve
    from taxas_tool.publish.folder import check_folder, install

    against_layers = shared.layers(note, (against,) if against else (), warn_of_cell=False)
    before = resolve(note, *against_layers)
    layers = shared.layers(note, files, pairs)
    after = resolve(note, *layers)
    filing = _filing_with_reference(layers, against_layers, against)
    if out:
        check_folder(out, [f"{note}-comparison.pdf", f"{note}-comparison.json"])
    announce(before, "--against")
    announce(after)
    _warn_of_defaults(before, after, layers)
    comparison = comparing.compare(before, after, shared.progress(tr("Combinations")), result)
    name = comparison.result
    moved = [other for other in comparison.shown if len(set(comparison.ends(other))) > 1]
    if moved and name not in moved:
        tell_warning(
            tr(
                "{result} does not move, but {other} does; to split that, add --result {other}",
                result=name,
                other=moved[0],
            )
        )
    if out:
        from taxas_tool.publish.build import Builder

        install(Builder(report=tell).comparison(comparison, filing=filing), out)
        tell_written(out / f"{note}-comparison.pdf")
    if as_json:
        shared.print_json(comparison.summary())
    else:
        _print_comparison(comparison)


def _print_comparison(comparison: "Comparison") -> None:
    """Print each parameter's part in the change of the result, and then how the other results move."""
    note = comparison.after.note
    spec = note.outputs[comparison.result]
    result = labelled(comparison.result, spec.label)
    before, after = comparison.ends(comparison.result)
    rows = [(tr("{result} before", result=result), before)]
    for paths, share in comparison.contributions.items():
        rows.append((" + ".join(str(labelled(path, note.leaves[path].label)) for path in paths), share))
    rows.append((tr("{result} after", result=result), after))
    for label, value in rows:
        click.echo(f"{spell(value, spec):>14}  {label}")
    for name in comparison.shown:
        if name != comparison.result:
            other = note.outputs[name]
            old, new = (spell(value, other) for value in comparison.ends(name))
            click.echo(tr("{result} goes from {old} to {new}", result=labelled(name, other.label), old=old, new=new))


@click.command(help=tr("Calculate a note for each row of a table of scenarios."))
@shared.note
@click.option("--scenarios", "table", type=PATH, required=True, help=tr("A CSV or xlsx file: a column a parameter."))
@shared.files
@click.option("-o", "--out", type=PATH, required=True, help=tr("The .csv or .xlsx file to write."))
@click.option("--render", type=PATH, help=tr("A folder for each scenario's PDF."))
def sweep(note: str, table: Path, files: Files, out: Path, render: Path | None) -> None:
    from taxas.cases.case import resolve
    from taxas_tool import sweep as sweeping
    from taxas_tool.files.spreadsheet import to_csv, to_xlsx

    shared.check_output(out, (".csv", ".xlsx"), table)
    base = resolve(note, *shared.layers(note, files))
    scenarios = sweeping.read_scenarios(base, table)
    announce(base)
    swept = sweeping.sweep(scenarios, shared.progress(tr("Scenarios"), len(scenarios.lines)))
    shared.warn(swept.cautions)
    if swept.more_cautions:
        tell(tr_plural("... and {count} more warning", "... and {count} more warnings", swept.more_cautions))
    write = to_csv if out.suffix.lower() == ".csv" else to_xlsx
    rows = zip(*swept.columns.values(), strict=True)
    content = write(list(swept.columns), rows)  # it may refuse a text, so it comes before any PDF
    if render:
        from taxas_tool.publish.scenarios import render_scenarios

        render_scenarios(scenarios, render, shared.progress("PDFs", len(scenarios.lines)))
        tell(
            tr_plural(
                "Wrote {count} PDF in {folder}", "Wrote {count} PDFs in {folder}", len(scenarios.lines), folder=render
            )
        )
    shared.save(out, content)


COMMANDS = (audit, compare, sweep)
