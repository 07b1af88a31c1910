"""Which language a user gets, and how a message is filled in."""

import ctypes
import sys
from types import SimpleNamespace

import pytest

from taxas.language import Bilingual, bilingual, bilingual_plural, joined, language, tr
from taxas.methods.fields import Caution


@pytest.fixture
def system(monkeypatch):
    """Return a function that sets these variables alone, on Linux or on a Windows with that language's id."""

    def set_up(windows=None, **variables):
        for name in ("TAXAS_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
            monkeypatch.delenv(name, raising=False)
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setattr(sys, "platform", "win32" if windows else "linux")
        kernel32 = SimpleNamespace(GetUserDefaultUILanguage=lambda: windows)
        monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)

    return set_up


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({}, "en"),
        ({"LANG": "pt_BR.UTF-8"}, "pt"),
        ({"LANG": "pt_PT"}, "pt"),
        ({"LANG": "es_AR.UTF-8"}, "en"),
        ({"LANGUAGE": "pt_BR:en", "LANG": "en_US"}, "pt"),
        ({"LC_ALL": "C", "LANG": "pt_BR"}, "en"),
        ({"TAXAS_LANG": "en", "LANG": "pt_BR"}, "en"),
        ({"TAXAS_LANG": "PT-br", "LANG": "en_US"}, "pt"),
        ({"TAXAS_LANG": "pt "}, "pt"),  # as `set TAXAS_LANG=pt && taxas` leaves it
        ({"TAXAS_LANG": "", "LANG": "pt_BR"}, "pt"),
        ({"windows": 0x0416}, "pt"),  # Brazil
        ({"windows": 0x0816}, "pt"),  # Portugal
        ({"windows": 0x0409}, "en"),
        ({"windows": 0x0416, "LANG": "C.UTF-8"}, "pt"),
        ({"windows": 0x0416, "TAXAS_LANG": "en"}, "en"),
    ],
)
def test_the_language_is_the_chosen_one_or_else_the_systems(system, settings, expected):
    system(**settings)
    assert language() == expected


def test_a_number_has_each_languages_marks_and_a_text_stays_as_typed():
    message = "{name} = {value} is implausible (usually {low} to {high})"
    said = bilingual(message, name=Bilingual("beta", "Beta"), value=-1.5, low="0.1", high="{high}")
    assert said.english == "beta = -1.5 is implausible (usually 0.1 to {high})"
    assert said.portuguese == "Beta: o valor −1,5 está fora da faixa usual, de 0.1 a {high}."


@pytest.mark.parametrize(("count", "rows"), [(0, "0 linhas"), (1, "1 linha"), (2000, "2000 linhas")])
def test_only_one_is_singular(count, rows):
    said = bilingual_plural("a table of {count} row", "a table of {count} rows", count)
    assert said.portuguese == f"uma tabela de {rows}"


def test_what_is_printed_follows_the_language_and_what_is_stored_does_not(monkeypatch):
    caution = Caution.of(joined([Bilingual("odd", "Estranho"), "x.csv."], ": "), bilingual("check its unit"))
    assert (str(caution), tr("Interrupted.")) == ("odd: x.csv.; check its unit", "Interrupted.")
    monkeypatch.setenv("TAXAS_LANG", "pt")
    assert (str(caution), tr("Interrupted.")) == ("Estranho: x.csv. Confira a unidade.", "Interrompido.")
    assert caution == Caution("odd: x.csv.; check its unit", "Estranho: x.csv.")
