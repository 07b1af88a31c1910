"""Options and messages that several commands have in common."""

import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from taxas.errors import InputError
from taxas.notation.hints import suggest
from taxas.notation.words import counted
from taxas_tool.files.output import to_json, write_file

if TYPE_CHECKING:
    from taxas.cases.case import Case, Layer
    from taxas.methods.fields import Caution, Spec
    from taxas_tool.publish.book import Book

PATH = click.Path(path_type=Path)
Pairs = tuple[tuple[str, str], ...]
Files = tuple[Path, ...]

note = click.argument("note")
files = click.option(
    "-f",
    "--file",
    "files",
    type=PATH,
    multiple=True,
    help="Parameters: YAML, JSON, a table of names and values, or one of our workbooks or PDFs.",
)
pairs = click.option(
    "-p", "--parameter", "pairs", nargs=2, multiple=True, metavar="NAME VALUE", help="One parameter; wins over -f."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON alone.")


def layers(slug: str, files: Files, pairs: Pairs = (), warn_of_cell: bool = True) -> list["Layer"]:
    """Return what `-f` and `-p` give. In a copy of the book, a command that ignores its notebooks says so."""
    from taxas.cases.catalog import slugs
    from taxas_tool.inputs.layers import file_layer, flag_layer
    from taxas_tool.publish.book import Book

    book = Book.here()
    if slug not in slugs():  # a misspelt note is the first thing to say
        if slug in book.own_notes:
            raise InputError(f"{slug} is calculated by its notebook alone; use `taxas run {slug} --out FOLDER`")
        raise InputError(f"There is no note '{slug}'. {suggest(slug, [*slugs(), *book.own_notes])}")
    if warn_of_cell and (book.root / "notes" / f"{slug}.ipynb").is_file():
        _warn_of_cell(book, slug)
    return [*(file_layer(slug, path) for path in files), flag_layer(pairs)]


def _warn_of_cell(book: "Book", slug: str) -> None:
    """Print a warning if the note's parameters cell was edited, since the command does not read it."""
    try:
        edited = ", ".join(book.case(slug).changed)
    except InputError:
        edited = "values"
    if edited:
        tell(
            f"Warning: this command ignores {edited}, as edited in the parameters cell of notes/{slug}.ipynb; only "
            "`run`, `build` and `release` read that cell. Give the values with -p or -f"
        )


def tell(message: str) -> None:
    """Write progress or a message, away from standard output."""
    click.echo(message, err=True)


def warn(cautions: Iterable["Caution"]) -> None:
    """Print each caution in English, away from standard output."""
    for caution in cautions:
        tell(f"Warning: {caution.english}")


def _spell_input(value: object, spec: "Spec") -> str:
    """Write a parameter's value for the terminal, as it was understood."""
    if value is None:
        return "unset"
    if isinstance(value, dict):
        years = ", ".join(f"{year}: {_spell_input(item, spec)}" for year, item in value.items())
        return "{" + years + "}"
    if isinstance(value, list):
        if spec.kind == "group" or not value:
            return f"a table of {counted(len(value), 'row')}"
        items = ", ".join(_spell_input(item, spec) for item in value)
        return f"[{items}]"
    if isinstance(value, int | float):
        return str(spec.spell(value))
    return str(value)


def announce(case: "Case", heading: str = "Changed") -> None:
    """Show each changed value as it was read, since a shell can rewrite `1,05` or drop a `%`; and the cautions.

    A caution that can change the answer is the first thing said.
    """
    from taxas.methods.fields import pick

    warn(caution for caution in case.cautions if caution.decisive)
    for path, value in case.reported_changes.items():
        spec = case.note.leaves[path].spec
        if table := case.derived.get(path):
            tell(f"{heading}: {path} = {_spell_input(value, spec)}, as in {table}")
            continue
        published = pick(case.note.defaults, path)
        source = "published" if case.note.published(path).origin == "printed" else "default"
        tell(f"{heading}: {path} = {_spell_input(value, spec)} ({source}: {_spell_input(published, spec)})")
    if without_effect := [path for path in case.changed if path in case.unused]:
        tell(f"No effect with the other values given: {', '.join(without_effect)}")
    warn(caution for caution in case.cautions if not caution.decisive)


def print_json(content: object) -> None:
    click.echo(to_json(content), nl=False)


def check_output(out: Path, suffixes: tuple[str, ...], *inputs: Path) -> None:
    """Refuse an output file of the wrong kind, or one that would replace an input."""
    if out.suffix.lower() not in suffixes:
        raise InputError(f"{out}: the output's name must end in {' or '.join(suffixes)}")
    if out.resolve() in (path.resolve() for path in inputs):
        raise InputError(f"{out} is also an input; give -o another name")


def save(out: Path | None, content: str | bytes) -> None:
    """Write to a file or, without one, to standard output."""
    if out is None:
        click.echo(content, nl=False)
    else:
        write_file(out, content)
        tell(f"Wrote {out}")


def progress(what: str, total: int | None = None) -> Callable[[], None]:
    """Return a function to call after each step. Work that ends within two seconds stays silent."""
    done = 0
    shown = time.monotonic()

    def tick() -> None:
        nonlocal done, shown
        done += 1
        if time.monotonic() - shown > 2:
            shown = time.monotonic()
            tell(f"{what}: {done} of {total}" if total else f"{what}: {done}")

    return tick


def spell(value: float | None, spec: "Spec") -> str:
    """Write a result for the terminal. One that rounds to zero has no sign."""
    if value is None:
        return "undefined"
    if spec.kind == "money":
        return f"{value:z.2f}"
    if spec.kind == "number":
        return f"{value:z.4f}"
    return f"{value:z.4%}"
