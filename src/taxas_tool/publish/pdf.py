"""Compile pages into a tagged PDF/A-3 that carries its own inputs and results."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

import typst

from taxas.language import tr
from taxas_tool.errors import BuildError
from taxas_tool.files.output import to_json
from taxas_tool.files.spreadsheet import to_csv
from taxas_tool.inputs.parameter_file import parameter_file
from taxas_tool.pages.citation import (
    INDEPENDENT,
    address,
    lines_under_title,
    long_date,
    standing,
    title_of,
    version_label,
)
from taxas_tool.pages.own import OWN_NOTE
from taxas_tool.publish.original import PAGES_FILE, Compiled
from taxas_tool.publish.typst_text import FALLBACK_FONT, legible, prose, quote
from taxas_tool.records.record import RECORD_FILE, Record

_TEMPLATE = Path(__file__).parent / "assets" / "template.typ"
_COVERED = (
    "O código de verificação depende dos parâmetros e de tudo o que estas páginas mostram, das quais há uma cópia "
    "anexa. O comando “taxas verify” recalcula o código e confere as páginas com essa cópia; isso atesta a coerência "
    "do arquivo, e não a autoria."
)
_CALCULATED = "Os parâmetros e os resultados também estão anexos, e o comando refaz o cálculo."
_MEDIA_TYPES = {".json": "application/json", ".yml": "application/yaml", ".csv": "text/csv", ".pdf": "application/pdf"}


def stems(record: Record) -> list[str]:
    """Return how the attachments of each entry are named."""
    if record.kind == "comparison":
        before, after = record.entries
        return [f"{before.note}-before", f"{after.note}-after"]
    return [entry.note for entry in record.entries]


def tables(record: Record) -> dict[str, str]:
    """Return each table among a record's parameters as CSV, by the name of its attachment."""
    files = {}
    for stem, entry in zip(stems(record), record.entries, strict=True):
        for name, rows in entry.parameters.items():
            if rows and isinstance(rows, list) and all(isinstance(row, dict) for row in rows):
                files[f"{stem}-{name}.csv"] = to_csv(list(rows[0]), [list(row.values()) for row in rows])
    return files


def _parameter_files(record: Record) -> dict[str, str]:
    """Return a record's parameters in forms that people open, by the names of their attachments."""
    named = zip(stems(record), record.entries, strict=True)
    return {f"{stem}.yml": parameter_file(entry.case()) for stem, entry in named} | tables(record)


def _code_label(record: Record) -> str:
    """Return the verification code, with a mark if any parameter was changed."""
    if any(entry.case().changed for entry in record.entries) or any(entry.changed for entry in record.own):
        return f"{record.code} · parâmetros alterados"
    return record.code


def _cover(record: Record, code_label: str) -> list[str | None]:
    """Return the lines under the title."""
    version = version_label(record)
    if record.status != "run":
        version += f", {long_date(record.imprint.date)} · {record.imprint.publisher}"
    slug = None if record.kind == "book" else record.names[0]
    return [version, f"Código de verificação {code_label}", address(record, slug), standing(record), INDEPENDENT]


def _colophon(record: Record) -> str:
    """Return the last paragraph: what can be verified, and what made the PDF."""
    sentences = [_COVERED, _CALCULATED] if record.entries else [_COVERED]
    sentences += [f"“{entry.title}” {OWN_NOTE}" for entry in record.own]
    # A library's version would move the code.
    made_by = f"Produzido com caderno-de-taxas {record.made_by}; as versões das bibliotecas constam de {RECORD_FILE}."
    return " ".join([*sentences, made_by])


def _typst_lines(lines: Iterable[str | None]) -> str:
    """Return a Typst array of the lines that are not empty."""
    return "(" + "".join(f"[{prose(line)}]," for line in lines if line) + ")"


def _meta(record: Record) -> str:
    """Return the Typst dictionary that the template reads."""
    publisher, day = record.imprint.publisher, record.imprint.date
    if record.filing:
        publisher = record.filing.author or publisher
        day = record.filing.date or day
    code_label = _code_label(record)
    texts = {
        "kind": record.kind,
        "title": title_of(record),
        "series": record.imprint.title,
        "publisher": publisher,
        "footer": f"{version_label(record)} · código {code_label}",
        "colophon": _colophon(record),
        "stand-in": record.stand_in,
    }
    fields = [f"{name}: {quote(legible(text))}" for name, text in texts.items()]
    fields.append(f"cover: {_typst_lines(_cover(record, code_label))}")
    fields.append(f"filing: {_typst_lines(lines_under_title(record))}")
    fields.append(f"own-title: {'true' if record.filing and record.filing.title else 'false'}")
    fields.append(f"date: (year: {day.year}, month: {day.month}, day: {day.day})")
    return f"#let meta = ({', '.join(fields)})\n"


def _attach(name: str, text: str) -> str:
    """Return the Typst line that attaches a file."""
    media_type = _MEDIA_TYPES[Path(name).suffix]
    return (
        f'#pdf.attach({quote(name)}, bytes({quote(text)}), relationship: "data", '
        f"mime-type: {quote(media_type)}, description: {quote(name)})\n"
    )


def pdf_source(record: Record, pages: list[str]) -> str:
    """Return one Typst file with everything in it but what `make_pdf` adds."""
    files = {RECORD_FILE: "to come", PAGES_FILE: "to come too"} | _parameter_files(record)
    attached = [_attach(name, text) for name, text in files.items()]
    return "".join([_meta(record), _TEMPLATE.read_text(encoding="utf-8"), *attached, *pages, "\n#colophon\n"])


def make_pdf(record: Record, source: str, name: str) -> tuple[bytes, str]:
    """Return the PDF of a record's `pdf_source`, and the code that it prints. `name` is for the error."""
    compiled = Compiled(compile_pdf(source, name))
    pages = compiled.original_pages()
    files = {PAGES_FILE: pages} | {file: text.encode() for file, text in _parameter_files(record).items()}
    hashes = {file: hashlib.sha256(content).hexdigest() for file, content in files.items()}
    record = record.model_copy(update={"attached": hashes})
    record_file = to_json(record.model_dump(mode="json")).encode()
    return compiled.finished(record.code, {PAGES_FILE: pages, RECORD_FILE: record_file}), record.code


def compile_pdf(source: str, name: str) -> bytes:
    """Return the PDF of a Typst source. `name` is for the error."""
    fonts = [str(FALLBACK_FONT.parent)]
    try:
        return typst.compile(  # type: ignore[misc]
            source.encode(), font_paths=fonts, ignore_system_fonts=True, pdf_standards=["a-3b", "ua-1"]
        )
    except typst.TypstError as error:
        raise BuildError(
            tr("{name}: the PDF could not be made ({detail:.500})", name=name, detail=str(error))
        ) from None
