"""Every message has its Portuguese, with the same placeholders, and every call fills them in."""

import ast
import io
import re
import runpy
from gettext import GNUTranslations
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.pofile import read_po

ROOT = Path(__file__).resolve().parents[1]
script = runpy.run_path(ROOT / "scripts" / "messages.py")
SINGULAR = ("tr", "bilingual")
PLURAL = ("tr_plural", "bilingual_plural")


@pytest.fixture(scope="module")
def stored():
    return read_po(io.BytesIO(script["PO"].read_bytes()))


def placeholders(text):
    return {(name, spec, conversion) for _, name, spec, conversion in Formatter().parse(text) if name is not None}


def test_the_catalog_translates_the_sources_messages_and_no_others(stored):
    current = script["updated"]()
    assert script["untranslated"](current) == []
    assert {message.id for message in stored} == {message.id for message in current}


def test_the_compiled_catalog_is_the_stored_one(stored):
    compiled = GNUTranslations(io.BytesIO(script["MO"].read_bytes()))
    for message in list(stored)[1:]:
        if message.pluralizable:
            assert [compiled.ngettext(*message.id, count) for count in (1, 0)] == list(message.string)
        else:
            assert compiled.gettext(message.id) == message.string


def test_a_translation_has_the_placeholders_of_its_message(stored):
    faults = []
    for message in list(stored)[1:]:
        forms = zip(message.id, message.string, strict=True) if message.pluralizable else [(message.id, message.string)]
        for english, portuguese in forms:
            if placeholders(english) != placeholders(portuguese):
                faults.append((english, portuguese))
    assert faults == []


def calls():
    for path in sorted((ROOT / "src").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            name = getattr(node.func, "id", "") if isinstance(node, ast.Call) else ""
            if name in SINGULAR + PLURAL and path.name != "language.py":
                yield f"{path.relative_to(ROOT)}:{node.lineno}", name, node


def test_a_call_has_a_message_of_the_catalog_and_gives_exactly_its_placeholders(stored):
    faults = []
    for place, name, call in calls():
        texts = call.args[:2] if name in PLURAL else call.args
        if not all(isinstance(text, ast.Constant) for text in texts):
            faults.append(f"{place}: not a literal")
            continue
        if texts[0].value not in stored:  # Babel does not see a call inside an f-string
            faults.append(f"{place}: not in the catalog")
        wanted = {field for text in texts for field, _, _ in placeholders(text.value)}
        if name in PLURAL:
            wanted.discard("count")
        given = {keyword.arg for keyword in call.keywords}
        if wanted != given:
            faults.append(f"{place}: wants {wanted}, and is given {given}")
    assert faults == []


def own_words(node):
    """Yield the literal texts in an expression, less those of a translated message."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") in SINGULAR + PLURAL:
        return
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield node.value
    for child in ast.iter_child_nodes(node):
        yield from own_words(child)


def test_no_error_warning_or_progress_bypasses_the_catalog():
    speakers = {
        "InputError",
        "BuildError",
        "VerifyError",
        "Caution",
        "tell",
        "tell_warning",
        "echo",
        "report",
        "refuse",
    }
    faults, seen = [], 0
    for path in sorted((ROOT / "src").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and getattr(node.func, "id", getattr(node.func, "attr", "")) in speakers:
                seen += 1
                if any(re.search(r"[a-z]{2} [a-z]{2}", text) for text in own_words(node)):
                    faults.append(f"{path.relative_to(ROOT)}:{node.lineno}")
    assert seen > 100
    assert faults == []
