from dataclasses import replace

import pytest

from taxas.cases.case import resolve
from taxas.cases.catalog import load_note
from taxas.language import Bilingual
from taxas.methods.method import Correction
from taxas_tool.publish.verify.results import Recalculation
from taxas_tool.records.record import Entry


@pytest.fixture
def wrong(monkeypatch):
    """An entry whose WACC is 7%, as releases before 3.0 are made to have calculated it."""
    note = load_note("forest-wacc")
    correction = Correction(
        "3.0",
        Bilingual("A sign was wrong.", "Um sinal estava errado."),
        lambda p: note.method.compute(p).model_copy(update={"wacc": 0.07}),
    )
    monkeypatch.setitem(vars(note), "method", replace(note.method, corrections=(correction,)))
    return lambda wacc: (entry := Entry.of(resolve(note.slug))).model_copy(
        update={"results": entry.results | {"wacc": wacc}}
    )


def test_a_corrected_result_is_given_with_both_values(wrong):
    (found := Recalculation()).add(wrong(0.07), "2.9")
    assert (found.agree, found.differences) == (False, [])
    assert found.corrections[0].english == "forest-wacc, in release 3.0: A sign was wrong."
    assert found.corrections[1].english.startswith("forest-wacc.wacc was 0.07, and is now 0.0855")


@pytest.mark.parametrize(("wacc", "release"), [(0.071, "2.9"), (0.07, "3.0"), (0.07, "?")])
def test_a_correction_excuses_no_other_value_or_release(wrong, wacc, release):
    (found := Recalculation()).add(wrong(wacc), release)
    assert found.corrections == []
    assert f"recorded as {wacc}, but the recorded inputs give 0.0855" in found.differences[0].english
