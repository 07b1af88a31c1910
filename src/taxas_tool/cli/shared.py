"""Options and messages that several commands have in common."""

import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.hints import suggest
from taxas.notation.words import listing
from taxas_tool.errors import as_warning
from taxas_tool.files.output import to_json, write_file

if TYPE_CHECKING:
    from taxas.cases.case import Layer
    from taxas.methods.fields import Caution
    from taxas_tool.publish.book import Book

PATH = click.Path(path_type=Path)
PATH.name = tr("path")  # for the help
Pairs = tuple[tuple[str, str], ...]
Files = tuple[Path, ...]
_PARAMETER_OPTION = ("-p", "--parameter")

note = click.argument("note", metavar=tr("NOTE"))
files = click.option(
    "-f",
    "--file",
    "files",
    type=PATH,
    multiple=True,
    help=tr("Parameters: YAML, JSON, a table of names and values, or one of our workbooks or PDFs."),
)
pairs = click.option(
    "-p",
    "--parameter",
    "pairs",
    nargs=2,
    multiple=True,
    metavar=tr("NAME VALUE"),
    help=tr("One parameter, also as NAME=VALUE; wins over -f."),
)
as_json = click.option("--json", "as_json", is_flag=True, help=tr("Print JSON alone."))


def split_pairs(arguments: list[str]) -> list[str]:
    """Return a command line with `-p NAME=VALUE` as `-p NAME VALUE`. A value may hold an `=`, and no name does."""
    words = []
    waiting = list(arguments)
    while waiting:
        word = waiting.pop(0)
        if joined := re.fullmatch(r"(?s)(--parameter(?==)|-p)=?(.+=.*)", word):  # as in --parameter=NAME=VALUE
            word = joined[1]
            waiting.insert(0, joined[2])
        words.append(word)
        if word in _PARAMETER_OPTION and waiting:
            name = waiting.pop(0)
            if "=" in name:
                words += [part.strip() for part in name.split("=", 1)]
                continue
            if len(waiting) > 1 and waiting[0] == "=":  # as in NAME = VALUE
                waiting.pop(0)
            if not waiting or waiting[0] in _PARAMETER_OPTION:
                raise click.UsageError(
                    tr("The value is missing in -p {name}; write -p NAME VALUE or -p NAME=VALUE", name=name)
                )
            words += [name, waiting.pop(0)]  # the value, even if it looks like another option
    return words


def layers(slug: str, files: Files, pairs: Pairs = (), warn_of_cell: bool = True) -> list["Layer"]:
    """Return what `-f` and `-p` give. In a copy of the book, a command that ignores its notebooks says so."""
    from taxas.cases.catalog import slugs
    from taxas_tool.inputs.layers import file_layer, flag_layer
    from taxas_tool.publish.book import Book

    book = Book.here()
    if slug not in slugs():  # a misspelt note is the first thing to say
        if slug in book.own_notes:
            raise InputError(
                tr("{note} is calculated by its notebook alone; use `taxas run {note} --out FOLDER`", note=slug)
            )
        hint = suggest(slug, [*slugs(), *book.own_notes])
        raise InputError(tr("There is no note '{name}'. {hint}", name=slug, hint=hint))
    if warn_of_cell and (book.root / "notes" / f"{slug}.ipynb").is_file():
        _warn_of_cell(book, slug)
    return [*(file_layer(slug, path) for path in files), flag_layer(pairs)]


def _warn_of_cell(book: "Book", slug: str) -> None:
    """Print a warning if the note's parameters cell was edited, since the command does not read it."""
    try:
        edited = ", ".join(book.case(slug).changed)
    except InputError:
        edited = tr("the values")
    if edited:
        tell_warning(
            tr(
                "this command ignores {names}, as edited in the parameters cell of notes/{note}.ipynb; only "
                "`run`, `build` and `release` read that cell. Give the values with -p or -f",
                names=edited,
                note=slug,
            )
        )


def tell(message: str) -> None:
    """Write progress or a message, away from standard output."""
    click.echo(message, err=True)


def tell_warning(message: object) -> None:
    tell(as_warning(message))


def tell_written(path: object) -> None:
    tell(tr("Wrote {path}", path=path))


def warn(cautions: Iterable["Caution"]) -> None:
    """Print each caution in the user's language, away from standard output."""
    for caution in cautions:
        tell_warning(caution)


def print_json(content: object) -> None:
    click.echo(to_json(content), nl=False)


def check_output(out: Path, suffixes: tuple[str, ...], *inputs: Path) -> None:
    """Refuse an output file of the wrong kind, or one that would replace an input."""
    if out.suffix.lower() not in suffixes:
        endings = listing(suffixes, tr("or"))
        raise InputError(tr("{file}: the output's name must end in {endings}", file=out, endings=endings))
    if out.resolve() in (path.resolve() for path in inputs):
        raise InputError(tr("{file} is also an input; give -o another name", file=out))


def save(out: Path | None, content: str | bytes) -> None:
    """Write to a file or, without one, to standard output."""
    if out is None:
        click.echo(content, nl=False)
    else:
        write_file(out, content)
        tell_written(out)


def progress(what: str, total: int | None = None) -> Callable[[], None]:
    """Return a function to call after each step. Work that ends within two seconds stays silent."""
    done = 0
    shown = time.monotonic()

    def tick() -> None:
        nonlocal done, shown
        done += 1
        if time.monotonic() - shown > 2:
            shown = time.monotonic()
            tell(tr("{what}: {done} of {total}", what=what, done=done, total=total) if total else f"{what}: {done}")

    return tick
