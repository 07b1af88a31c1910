import errno

import pytest

from taxas import InputError
from taxas.cases.case import resolve
from taxas.files.text import os_reason
from taxas_tool.inputs.layers import file_layer
from taxas_tool.records.edition import read_edition

TEXT = "# Cenário\r\nrisk_free: 4,2%\r\ndraws: 20.000\r\norigins:\r\n\trisk_free:\r\n\t\treason: não\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_parameter_file_as_windows_saves_it(tmp_path, encoding):
    (tmp_path / "p.yml").write_bytes(TEXT.encode(encoding))
    case = resolve("port-wacc", file_layer("port-wacc", tmp_path / "p.yml"))
    assert (case.changed, case.origins["risk_free"].reason) == ({"risk_free": 0.042, "draws": 20_000}, "não")


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("p.yml", "tax_rate: 1%\ntax_rate: 2%", "line 2: the key 'tax_rate' is repeated"),
        ("p.yml", "capex: [1176,5, 784]", "line 1: 1176,5 is ambiguous"),
        ("p.yml", "risks: [{name: a, probability: 0,1, impact: 5%}]", "0,1 is ambiguous"),
        ("p.yml", "tax_rate:34%", "a space after the colon"),
        ("p.yml", "", "the file is empty"),
        ("p.yml", "a: [1", "not valid YAML"),
        ("p.yml", "filing: &a [*a]", "too many values|not valid YAML"),
        ("p.json", '{"tax_rate": 0.1, "tax_rate": 0.2}', "repeated"),
        ("p.json", '{"note": "port-wacc", "parameters": {}}', "holds port-wacc"),
        ("p.pdf", "%PDF-1.7 cut", "not a readable PDF"),
    ],
)
def test_refusals(tmp_path, name, text, said):
    (tmp_path / name).write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=f"{name}.*({said})"):
        file_layer("risk-premium", tmp_path / name)


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("version: ../x", "cannot name a folder"),
        ("version: index.html", "cannot name a folder"),
        ("date: 01/02/2026", "YYYY-MM-DD"),
        ("url: javascript:alert(1)", "https://"),
        ("format_version: 2", "another version"),
        ("notes: {port: a.yml}", "there is no note 'port'"),
    ],
)
def test_bad_editions(tmp_path, line, said):
    lines = {text.split(":")[0]: text for text in ("version: 1.10", "date: 2026-01-02", "title: T", "publisher: P")}
    (tmp_path / "e.yml").write_text("\n".join(lines.values()), encoding="utf-8")
    assert read_edition(tmp_path / "e.yml").version == "1.10"
    (tmp_path / "e.yml").write_text("\n".join((lines | {line.split(":")[0]: line}).values()), encoding="utf-8")
    with pytest.raises(InputError, match=said):
        read_edition(tmp_path / "e.yml")


@pytest.mark.usefixtures("portuguese")
def test_the_systems_reason_is_in_the_users_language(tmp_path):
    with pytest.raises(InputError, match=r"não foi possível ler o arquivo \(o arquivo ou a pasta não existe\)"):
        file_layer("port-wacc", tmp_path / "none.yml")
    held = PermissionError(errno.EACCES, "The process cannot access the file")
    held.winerror = 32
    assert os_reason(held) == "está em uso por outro programa"
    assert os_reason(OSError(errno.ENOSPC, "No space left on device")) == "o disco está cheio"
    assert os_reason(OSError(9999, "Something rare")) == "Something rare"
