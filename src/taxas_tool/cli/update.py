"""Commands that bring in market data: `estimate`, `history` and `fetch`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from taxas.language import tr, tr_plural
from taxas_tool.cli import shared
from taxas_tool.cli.shared import PATH, tell, tell_warning
from taxas_tool.cli.values import labelled

if TYPE_CHECKING:
    from taxas.cases.case import Case
    from taxas.cases.catalog import Note
    from taxas_tool.market.fetch import Downloads
    from taxas_tool.market.fetch.notes import Reach
    from taxas_tool.market.history import Timeline

_MOST_CAUTIONS = 20  # about a history's values; the rest are only counted

sources_file = click.option(
    "--sources", type=PATH, required=True, help=tr("The YAML file that names the market series.")
)
_MONTH = tr("YYYY-MM")
_seconds = click.FloatRange(0.1, 3600)
_seconds.name = tr("number of seconds")  # for click's message on anything else
_attempts = click.IntRange(1, 10)
_attempts.name = tr("whole number")


def _named(note: "Note", path: str) -> str:
    """Name an input. A group of them has no label."""
    return str(labelled(path, note.leaves[path].label)) if path in note.leaves else path


def _outcome(case: "Case", path: str) -> str:
    """Say whether an input was estimated, with its value if that is a single number."""
    from taxas.methods.fields import pick

    value = pick(case.values, path)
    leaf = case.note.leaves.get(path)
    shown = f" {leaf.spec.spell(value)}" if leaf and isinstance(value, int | float) else ""
    if case.origins[path].kind != "kept":
        return tr("estimated {value}", value=shown.strip()) if shown else tr("estimated")
    published = case.note.published(path)
    if published.dated:
        return tr("not estimated; keeps the published value{value}, of {date}", value=shown, date=published.date)
    return tr("not estimated; keeps the default value{value}", value=shown)


@click.command(help=tr("Estimate a note's parameters from market series, as a file for -f."))
@shared.note
@click.option("--as-of", required=True, metavar=_MONTH, help=tr("The reference month; nothing later is used."))
@sources_file
@click.option("-o", "--out", type=PATH, help=tr("The parameter file to write. [default: print it]"))
def estimate(note: str, as_of: str, sources: Path, out: Path | None) -> None:
    from taxas.cases.case import Layer, resolve
    from taxas.cases.catalog import load_note
    from taxas_tool.inputs.parameter_file import parameter_file
    from taxas_tool.market import estimate as estimating

    load_note(note)  # a misspelt note is the first thing to say
    if out:
        shared.check_output(out, (".yml", ".yaml"), sources)
    found = estimating.estimate(note, as_of, sources)
    origins = {path: dict(origin) for path, origin in found.origins.items()}  # a dump would drop the cautions' mends
    case = resolve(note, Layer(found.values | {"origins": origins}, str(sources)))
    for path in case.origins:
        tell(f"{_named(case.note, path)}: {_outcome(case, path)}")
        for line in found.readings.get(path, []):
            tell(f"  {line}")
    shared.warn(case.cautions)
    groups = tuple(f"{path}." for path in found.values)  # an estimate may be a whole group of inputs
    estimated = [leaf for leaf in case.note.leaves if leaf in found.values or leaf.startswith(groups)]
    shared.save(out, parameter_file(case, estimated))


def _tell_timeline(note: "Note", timeline: "Timeline") -> None:
    """Say what a history was estimated from, what may be wrong with it, and which months it lacks."""
    for path, lines in timeline.readings.items():
        outcome = tr("estimated; in the last month, from") if lines else tr("estimated")
        tell("\n  ".join([f"{_named(note, path)}: {outcome}", *lines]))
    if always := [path for path in timeline.kept if path not in timeline.readings]:
        tell(tr("Not estimated, and held at the published values: {names}", names=", ".join(always)))
    if at_times := [path for path in timeline.kept if path in timeline.readings]:
        tell(tr("Held at the published values in some months: {names}", names=", ".join(at_times)))
    shared.warn(timeline.file_cautions.values())
    on_values = list(timeline.value_cautions.values())
    for caution, months in on_values[:_MOST_CAUTIONS]:
        when = tr_plural("{count} month, {first}", "{count} months from {first}", len(months), first=months[0])
        tell_warning(f"{when}: {caution}")
    if len(on_values) > _MOST_CAUTIONS:
        unsaid = len(on_values) - _MOST_CAUTIONS
        tell_warning(tr_plural("... and {count} more warning", "... and {count} more warnings", unsaid))
    for hole, problem in timeline.holes():
        tell_warning(tr("{months}: not covered, and left empty. {problem}", months=hole, problem=problem))


@click.command(
    help=tr(
        "Estimate and calculate a note for every month of a span.\n\n"
        "A month that the data does not cover is reported, and its row is left empty."
    )
)
@shared.note
@sources_file
@click.option("--from", "first", required=True, metavar=_MONTH, help=tr("The first month."))
@click.option("--to", "last", required=True, metavar=_MONTH, help=tr("The last month."))
@click.option("-o", "--out", type=PATH, help=tr("The .csv or .xlsx file to write. [default: print CSV]"))
def history(note: str, sources: Path, first: str, last: str, out: Path | None) -> None:
    from taxas.cases.catalog import load_note
    from taxas_tool.files.spreadsheet import to_csv, to_xlsx
    from taxas_tool.market import history as tracing
    from taxas_tool.market.series.sources import read_sources

    if out:
        shared.check_output(out, (".csv", ".xlsx"), *read_sources(sources).files())
    months = tracing.span(first, last)
    timeline = tracing.history(note, sources, months, shared.progress(tr("Months"), len(months)))
    _tell_timeline(load_note(note), timeline)
    done = len(months) - len(timeline.problems)
    tell(tr_plural("{done} of {count} month calculated", "{done} of {count} months calculated", len(months), done=done))
    header = timeline.header
    rows = [[row.get(name) for name in header] for row in timeline.rows]
    write = to_xlsx if out and out.suffix.lower() == ".xlsx" else to_csv
    shared.save(out, write(header, rows))


def _tell_downloads(downloads: "Downloads", sources: Path) -> None:
    """Say what came of each role."""
    for role, span in downloads.stored.items():
        tell(tr("{role}: stored, {span}", role=role, span=span))
    for role, problem in downloads.fell_back.items():
        tell_warning(
            tr("{role} came from a second service, since the first failed: {problem}", role=role, problem=problem)
        )
    for role, lines in downloads.unlisted.items():
        problem = tr(
            "{path} was left as you wrote it for {role}. To use the download, its lines are:", path=sources, role=role
        )
        tell_warning(f"{problem}\n{lines}")
    for role, problem in downloads.failed.items():
        if role in downloads.stored:
            tell(tr("Error: {role} was only partly updated: {problem}", role=role, problem=problem))
        else:
            tell(tr("Error: {role} was not updated: {problem}", role=role, problem=problem))


def _tell_reach(note: str, reach: "Reach", sources: Path) -> None:
    """Say the latest month that a note can be estimated at, with what it then lacks and where that is found."""
    from taxas_tool.market.fetch.notes import where_to_find

    tell("")
    if not reach.month:
        tell(tr("{note}: no recent month can be estimated. {problem}", note=note, problem=reach.problem))
    elif not reach.estimated:
        tell(tr("{note}: none of its inputs can be estimated from these files.", note=note))
    else:
        if reach.kept:
            outcome = tr_plural(
                "the files reach {month}, but this input keeps its published value: {names}.",
                "the files reach {month}, but these inputs keep their published values: {names}.",
                len(reach.kept),
                month=reach.month,
                names=", ".join(reach.kept),
            )
        else:
            outcome = tr(
                "the files reach {month}, and give every input that is estimated from the market.", month=reach.month
            )
        tell(f"{note}: {outcome}")
        command = f'taxas estimate {note} --as-of {reach.month} --sources "{sources}" -o {note}.yml'
        tell(f"  {command}")
        if reach.problem:
            tell("  " + tr("The last month is not covered yet. {problem}", problem=reach.problem))
    if reach.to_bring:
        advice = tr(
            "These cannot be fetched. Bring each file, and name it in {path}, in place of its role's lines:",
            path=sources,
        )
        tell(f"  {advice}")
    for role in reach.to_bring:
        tell(f"  - {role}: {where_to_find(role)}")


@click.command(
    help=tr(
        "Download the open market series, and write a sources.yml for them.\n\n"
        "With no name it fetches all of them. A note (forest-wacc, risk-premium or port-wacc) stands for the roles "
        "that it uses. It then says the latest month that each note can be estimated at, and which files you must "
        "bring."
    )
)
@click.argument("names", nargs=-1, metavar=tr("[NOTE|ROLE]..."))
@click.option("--out", type=PATH, required=True, help=tr("The folder for the downloads and their sources.yml."))
@click.option(
    "--timeout",
    type=_seconds,
    default=60,
    metavar=tr("SECONDS"),
    help=tr("How long to wait for a silent service. [default: 60]"),
)
@click.option("--attempts", type=_attempts, default=4, metavar="N", help=tr("Tries for each request. [default: 4]"))
@click.option("--base-url", metavar="URL", help=tr("A mirror that stands in for every service's host."))
def fetch(names: tuple[str, ...], out: Path, timeout: float, attempts: int, base_url: str | None) -> None:
    from rich.console import Console

    from taxas_tool.market import fetch as fetching

    with Console(stderr=True).status(tr("Connecting")) as status:

        def progress(name: str, size: int) -> None:
            if not size:
                tell(tr("Requesting {name}", name=name))
            status.update(tr("{name}: {size:.1f} MB so far", name=name, size=size / 1e6))

        downloads = fetching.fetch(names, out, base_url=base_url, timeout=timeout, attempts=attempts, progress=progress)
    sources = out / "sources.yml"
    _tell_downloads(downloads, sources)
    for note, reach in downloads.notes.items():
        _tell_reach(note, reach, sources)
    if downloads.stored and not downloads.notes:
        tell(tr('Use it with --sources "{path}"', path=sources))
    if downloads.failed:
        advice = tr("A series can also be downloaded in a browser, and named in the sources file.")
        if downloads.passing:
            advice = tr("Try {roles} again later.", roles=", ".join(downloads.passing)) + f" {advice}"
        tell(advice)
        raise click.exceptions.Exit(1)


COMMANDS = (estimate, history, fetch)
