"""Write parameters.md from the models. A test fails when the two are out of step."""

from collections.abc import Iterator
from math import isinf
from pathlib import Path

from taxas.cases.catalog import Note, load_note, slugs
from taxas.methods.fields import Spec, pick, specs


def bounds(spec: Spec) -> str:
    return "" if isinf(spec.low) else f"{spec.spell(spec.low).english} to {spec.spell(spec.high).english}"


def default(value: object, spec: Spec) -> str:
    if isinstance(value, list):
        return f"{len(value)} rows" if spec.kind == "group" else ", ".join(default(item, spec) for item in value)
    if value is None:
        return "unset"
    return value if isinstance(value, str) else spec.spell(value).english


def section(note: Note) -> Iterator[str]:
    own = {path: leaf for path, leaf in note.leaves.items() if path.split(".")[0] in note.data.inputs}
    yield f"\n## `{note.slug}`\n"
    if note.data.uses:
        groups = ", ".join(f"`{name}`" for name in note.defaults if name not in note.data.inputs)
        yield f"The groups {groups} hold those notes' parameters.\n"
    yield "| parameter | label | unit | default | origin | bounds |\n|---|---|---|---|---|---|"
    for path, leaf in own.items():
        value, origin = default(pick(note.defaults, path), leaf.spec), note.published(path).origin
        yield f"| `{path}` | {leaf.label} | {leaf.spec.unit} | {value} | {origin} | {bounds(leaf.spec)} |"
    for path, leaf in own.items():
        if leaf.rows:
            columns = ", ".join(f"`{name}` ({spec.label})" for name, spec in specs(leaf.rows).items())
            yield f"\nColumns of `{path}`: {columns}."
    yield "\n| result | label | unit |\n|---|---|---|"
    for name, spec in note.outputs.items():
        mark = " (headline)" if name == note.method.headline else ""
        yield f"| `{name}`{mark} | {spec.label} | {spec.unit} |"
    if others := [f"`{name}`" for name in note.method.results.model_fields if name not in note.outputs]:
        yield f"\nAlso in the JSON: {', '.join(others)}."


def page() -> str:
    head = (
        "# Parameters and results\n\nGenerated from the models by `python docs/parameters.py`. Rates and shares are "
        "fractions in Python and JSON.\nA result that needs a unique IRR is null when there is none, or several."
    )
    return "\n".join([head, *(line for slug in slugs() for line in section(load_note(slug)))]) + "\n"


if __name__ == "__main__":
    Path(__file__).with_suffix(".md").write_text(page(), encoding="utf-8", newline="\n")
