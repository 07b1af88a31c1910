"""The fetcher against a loopback server that plays each service and its traps."""

import json
import re
import shutil
import ssl
import sys
import threading
from datetime import date, datetime, timedelta
from functools import partial
from hashlib import sha256
from http.server import ThreadingHTTPServer
from ipaddress import ip_address

import httpx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner
from pytest import approx

from taxas.cases.catalog import DATA
from taxas.errors import InputError
from taxas.notation.brazilian import num
from taxas_tool.cli.update import fetch as command
from taxas_tool.files.documents import read_mapping
from taxas_tool.market import fetch as fetching
from taxas_tool.market.estimate import estimate
from taxas_tool.market.fetch import download, fetch
from taxas_tool.market.fetch.services import SERVICES
from taxas_tool.market.series.sources import read_sources

from . import mock_services as mock
from .mock_services import DAYS, FRED, IPCA, TESOURO, TODAY, Services, betas, fred


@pytest.fixture
def server(monkeypatch):
    """Replies in `script` come first; None stands for the usual one."""
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), Services) as server:
        server.script, server.asked, server.released = [], [], threading.Event()
        server.down = []
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.released.set()
        server.shutdown()


@pytest.fixture
def get(server, tmp_path):
    def run(*names, today=TODAY, **keys):
        return fetch(names, tmp_path, base_url=server.url, attempts=3, pause=0, today=today, **keys)

    return run


@pytest.fixture
def typed(server, cli, monkeypatch):
    """Type `taxas fetch` in an empty folder, on the mock's day."""
    monkeypatch.setattr(fetching, "fetch", partial(fetch, today=TODAY, pause=0))
    return lambda *names: cli("fetch", *names, "--out", "dados", "--base-url", server.url)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_every_series_is_stored_raw_and_feeds_an_estimate(get, server, tmp_path):
    seen = []
    report = get(progress=lambda name, size: seen.append((name, size)))
    assert (list(report.stored), report.failed, report.unlisted) == (list(SERVICES), {}, {})
    assert report.stored["ipca"] == "1990-01-01 to 2026-11-01"
    assert (tmp_path / "ntnb" / "tesouro-direto.csv").read_bytes() == TESOURO.encode()
    assert ("ntnb/tesouro-direto.csv", len(TESOURO)) in seen
    assert len(server.asked) == len(set(server.asked))
    record = json.loads((tmp_path / "downloads.json").read_bytes())["files"]
    assert set(record) == {path.relative_to(tmp_path).as_posix() for path in tmp_path.glob("*/*")}
    for name, entry in record.items():
        assert entry["sha256"] == sha256((tmp_path / name).read_bytes()).hexdigest()
        assert entry["url"].startswith(server.url) and datetime.fromisoformat(entry["fetched_at"]).tzinfo
    assert server.agent == f"python-httpx/{httpx.__version__}"

    port = estimate("port-wacc", "2026-11", tmp_path / "sources.yml").values
    nominal, real = (FRED[code]["2025-12":"2026-11"].resample("ME").last() / 100 for code in ("DGS10", "DFII10"))
    assert port["risk_free"] == approx(nominal.mean())
    assert port["us_inflation"] == approx(((1 + nominal) / (1 + real)).mean() - 1)
    assert port["country_premium"] == approx((mock.BCRD["2025-12":"2026-11"].mean() + 0.47) / 100)
    assert [reach.month for reach in report.notes.values()] == ["2026-11"] * 3


def mean_ipca():
    return ((1 + IPCA["2021-12":] / 100).to_numpy().reshape(5, 12).prod(axis=1) - 1).round(4).mean()


def forest_inputs():
    """Work out November 2026 from the mock's own series."""
    embi_plus = mock.EMBI_PLUS[mock.EMBI_PLUS.index.day_of_year != 3] / 100
    spreads = pd.concat([embi_plus, mock.BCRD["2024-07-31":]])
    decembers = FRED["CPIAUCNS"]["1996-12":].resample("YE").last()[:"2025"]
    return {
        "unlevered_beta": 0.7,
        "debt_share": 0.75 / 1.75,
        "risk_free": FRED["DGS10"]["1995":"2026-11"].resample("ME").last().mean() / 100,
        "market_return": (1 + mock.TOTAL_RETURNS.loc[1995:]).prod() ** (1 / 31) - 1,
        "country_premium": spreads["2021-12":"2026-11"].mean() / 100,
        "us_inflation": decembers.pct_change().mean(),
        "nominal_cost_of_debt": mock.IDA.resample("ME").last().pct_change(12)["2021-12":"2026-11"].mean(),
        "inflation": mean_ipca(),
    }


def risk_inputs():
    maturities = pd.DatetimeIndex(["2035-05-15", "2040-08-15"]) - pd.Timestamp("2036-11-30")
    market = (mock.PRICES[2025] / mock.PRICES[1995]) ** (1 / 30)
    return {
        "government_bond_rate": np.interp(0, maturities.days, [0.076, 0.073]),
        "market_premium": market / (1 + FRED["DGS10"]["1996":"2025"].mean() / 100) - 1,
        "unlevered_beta": 0.45,
    }


def follow(done, cli, note):
    """Type the command that `fetch` printed for a note. Return what it said, and the file that it wrote."""
    printed = re.search(rf"taxas (estimate {note} .*)", done.stderr)[1]
    estimated = cli(*printed.replace('"', "").split())
    assert estimated.exit_code == 0, estimated.stderr
    return estimated.stderr, f"{note}.yml"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("note", "expected", "declared"),
    [
        ("forest-wacc", forest_inputs, ["EMBI do BCRD no lugar do EMBI+", "J.P. Morgan, via Ipeadata", "ANBIMA"]),
        ("risk-premium", risk_inputs, ["Tesouro Direto no lugar da taxa indicativa", "Federal Reserve, H.15"]),
    ],
)
def test_from_an_empty_folder_to_a_pdf(typed, cli, tmp_path, pdf_text, note, expected, declared):
    done = typed(note)
    assert done.exit_code == 0 and f"{note}: the files reach 2026-11, and give every input" in done.stderr
    said, parameters = follow(done, cli, note)
    assert "not estimated" not in said and "check the file" not in said and "nothing shows" not in said
    origins = read_mapping(tmp_path / parameters)["origins"]
    assert {name: float(origins[name]["value"]) for name in expected()} == approx(expected())

    assert cli("run", note, "-f", parameters, "--out", "resultado").exit_code == 0
    (pdf,) = (tmp_path / "resultado").rglob("*.pdf")
    text = pdf_text(pdf)
    for words in [*declared, "novembro de 2026", "baixado de 127.0.0.1"]:
        assert words in text


@pytest.mark.slow
def test_a_beta_that_could_not_be_fetched_is_said_to_be_the_published_one(typed, server, cli, tmp_path, pdf_text):
    server.down = ["betas.xls"]
    done = typed("risk-premium")
    assert done.exit_code == 1 and "betas was not updated" in done.stderr
    assert "this input keeps its published value: unlevered_beta." in done.stderr
    said, parameters = follow(done, cli, "risk-premium")
    assert "unlevered_beta: not estimated; keeps the published value" in said
    cli("run", "risk-premium", "-f", parameters, "--out", "resultado")
    (pdf,) = (tmp_path / "resultado").rglob("*.pdf")
    assert "O arquivo de fontes não traz betas" in pdf_text(pdf)


def test_a_month_before_the_fetched_betas_keeps_the_published_one_with_a_caution(get, server, tmp_path):
    server.script = [(200, betas("Global", 0.8, "2026-12-05")), (200, betas("US companies", 0.5, "2026-12-05"))]
    get("betas")
    origin = estimate("risk-premium", "2026-11", tmp_path / "sources.yml").origins["unlevered_beta"]
    assert origin.kind == "kept" and "O beta não foi estimado" in origin.warnings[0].portuguese
    assert fetching.reach("risk-premium", tmp_path / "sources.yml", TODAY).to_bring == ["betas"]


def test_januarys_betas_do_not_take_away_decembers(get, server, tmp_path):
    get("betas")
    server.script = [(200, betas("Global", 0.8, "2027-01-05")), (200, betas("US companies", 0.5, "2027-01-05"))]
    assert get("betas").failed == {}
    for month, forest, power in (("2026-12", 0.7, 0.45), ("2027-01", 0.8, 0.5)):
        assert estimate("forest-wacc", month, tmp_path / "sources.yml").values["unlevered_beta"] == approx(forest)
        assert estimate("risk-premium", month, tmp_path / "sources.yml").values["unlevered_beta"] == approx(power)
    assert "lacks 1 date that is stored, 2027-01-05" in get("betas").failed["betas"]


@pytest.mark.slow
def test_the_port_is_told_what_to_bring_until_it_is_brought(typed, tmp_path):
    said = typed("port-wacc").stderr
    kept = re.search(r"keep their published values: (.*)\.", said)[1].split(", ")
    assert {"market_premium", "volatility_multiplier", "real_cost_of_debt"} <= set(kept)
    brought = re.findall(r"  - (\w+): .*https://", said)
    assert brought == ["sp500_total_return", "di_futures", "debentures", "cds_10y"]

    prices = mock.IBOVESPA**0.5
    prices.rename("DI 10y").rename_axis("date").to_csv(tmp_path / "dados" / "di.csv")
    with (tmp_path / "dados" / "sources.yml").open("a", encoding="utf-8") as sources:
        sources.write("di_10y_price: di.csv\n")
    assert "di_futures" not in typed("port-wacc").stderr
    found = estimate("port-wacc", "2026-11", tmp_path / "dados" / "sources.yml")
    assert found.values["volatility_multiplier"] == approx(2)


def test_a_month_that_a_publisher_has_not_closed_is_not_offered(get):
    reach = get("risk-premium", today=date(2027, 1, 4)).notes["risk-premium"]
    assert reach.month == "2026-11" and "sp500_price: data is missing for 2026-12" in reach.problem


def test_the_ipca_of_the_hyperinflation_is_stored_and_estimated_from(get, server, tmp_path):
    assert IPCA["1990":"1999"].median() > 2
    assert get("ipca").failed == {}
    assert estimate("forest-wacc", "2026-11", tmp_path / "sources.yml").values == approx({"inflation": mean_ipca()})
    assert not any("PRECOS12" in path for path in server.asked)


@pytest.mark.parametrize("fetched_before", [False, True])
def test_the_ipca_comes_from_ipeadata_while_the_central_bank_is_down(get, server, tmp_path, fetched_before):
    def origin():
        return estimate("forest-wacc", "2026-11", tmp_path / "sources.yml").origins["inflation"]

    if fetched_before:
        get("ipca", today=date(2026, 8, 20))
    server.down = ["bcdata"]
    report = get("ipca")
    assert report.failed == {} and "HTTP 503" in report.fell_back["ipca"]
    assert (origin().value, origin().substitute, origin().warnings) == (approx(mean_ipca()), "", ())
    assert origin().evidence[-1].publisher == "IBGE, via Ipeadata"
    server.down = []
    get("ipca")
    assert [evidence.publisher for evidence in origin().evidence] == ["IBGE, via Banco Central (SGS 433)"]


def test_the_embi_goes_on_with_the_one_service_that_answers(typed, server, tmp_path):
    server.down = ["JPM366"]
    done = typed("embi")
    assert done.exit_code == 1 and "embi was only partly updated" in done.stderr
    origin = estimate("forest-wacc", "2026-11", tmp_path / "dados" / "sources.yml").origins["country_premium"]
    assert origin.value == approx(mock.BCRD["2021-12":"2026-11"].mean() / 100) and "BCRD" in origin.substitute


def test_substitutes_and_publishers_are_declared_as_in_the_edition():
    edition = read_sources(DATA / "today" / "sources.yml").roles
    for role in ("embi", "ntnb"):
        assert SERVICES[role].feeds[-1].keys["substitute"] == edition[role][-1].substitute
    errors = pd.read_csv(DATA / "today" / "substitutes.csv").set_index(["target", "candidate"])["rmse"]
    error = errors["CDS de 10 anos", "EMBI do BCRD mais a última diferença"]
    assert f"erro típico de {num(100 * error)} p.p." in SERVICES["cds_10y"].feeds[0].keys["substitute"]
    by_other_vendors = {"cds_10y", "ibovespa", "sp500_total_return", "us_cpi"}
    for role in (SERVICES.keys() & edition.keys()) - by_other_vendors:
        assert {feed.publisher for feed in SERVICES[role].feeds} <= {source.publisher for source in edition[role]}


BAD = {
    "busy": (429, ""),
    "gateway": (504, ""),
    "html": (200, "<html><body>Manutenção</body></html>"),
    "xml": (200, "<?xml version='1.0'?><erro/>"),
    "nothing": (200, ""),
    "json error": (200, '{"error": "x"}'),
    "header alone": (200, "observation_date,DGS10\n"),
    "another series": (200, fred("DFII10")),
    "cut mid-line": (200, fred("DGS10")[:-9]),
    "cut mid-number": (200, fred("DGS10")[:-2]),
    "dropped": (200, fred("DGS10")[:100], ("Content-Length", 9999)),
}


@pytest.mark.parametrize("trap", BAD)
def test_a_bad_reply_is_retried_a_bounded_number_of_times_and_replaces_nothing(get, server, tmp_path, trap):
    server.script = [BAD[trap]] * 2
    assert list(get("treasury_10y").stored) == ["treasury_10y"]
    before, server.script = contents(tmp_path), [BAD[trap]] * 9
    assert "(3 attempts)" in get("treasury_10y").failed["treasury_10y"]
    assert (contents(tmp_path), len(server.asked)) == (before, 6)


@pytest.mark.parametrize(
    ("role", "script", "message"),
    [
        ("treasury_10y", [(404, "")], "HTTP 404"),
        ("treasury_10y", [(200, fred("DGS10", DAYS[:-5]))], "lacks 5 dates"),
        ("ntnb", [(200, TESOURO[:-30])] * 3, "cut off"),
        ("ibovespa", [(200, '{"value": []}')], "no data"),
        ("ipca", [None, None, (406, "")], "HTTP 406"),
        ("ipca", [None, None, (404, "")], "no data, though"),
        ("ipca", [None, None, None, (200, '[{"data": "01/12/2019", "valor": "0.9"}]')], "conflicting"),
    ],
)
def test_a_role_is_replaced_whole_or_not_at_all(get, server, tmp_path, role, script, message):
    get(role)
    server.down = ["PRECOS12"]  # the IPCA's fallback
    before, server.script = contents(tmp_path), list(script)
    assert message in get(role).failed[role]
    assert contents(tmp_path) == before


def test_silence_times_out(get, server):
    server.script = [(None, "")] * 3
    assert "Timeout" in get("ibovespa", timeout=0.05).failed["ibovespa"]


def test_the_size_is_bounded(get, monkeypatch):
    monkeypatch.setattr(download, "MAX_BYTES", 100)
    assert "over the limit" in get("ibovespa").failed["ibovespa"]


def test_retry_after_is_obeyed_up_to_a_minute(get, server, monkeypatch):
    monkeypatch.setattr("time.sleep", (pauses := []).append)
    server.script = [(429, "", ("Retry-After", 7)), (429, "", ("Retry-After", 9000))]
    assert list(get("ibovespa").stored) == ["ibovespa"]
    assert pauses == [7, 60]


def test_the_users_own_sources_survive(get, write):
    path = write(mine := "# minhas fontes\nembi: meu.csv\n", "sources.yml")
    assert "embi/embi.json" in get("embi", "us_cpi").unlisted["embi"]
    assert get("embi").unlisted == {}
    assert path.read_text("utf-8").startswith(mine)
    assert {role: s[0].file for role, s in read_sources(path).roles.items()} == {
        "embi": "meu.csv",
        "us_cpi": "us_cpi/CPIAUCNS.csv",
    }


RELEASED = "format_version: 1\nembi:\n  file: embi/embi.json\n  unit: bp\n# minha nota\nus_cpi: meu.csv\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_a_folder_of_an_earlier_release_gains_the_substitute(get, write, line_end):
    path = write(RELEASED.replace("\n", line_end), "sources.yml")
    assert get("embi").unlisted == {}
    assert [bool(source.substitute) for source in read_sources(path).roles["embi"]] == [False, True]
    assert path.read_bytes().decode().endswith(f"# minha nota{line_end}us_cpi: meu.csv{line_end}")


@pytest.mark.parametrize("addition", ["  gaps: accept\n", "  # nota\n\n  gaps: accept\n"])
def test_lines_that_the_user_changed_stay(get, write, addition):
    mine = RELEASED.replace("bp\n", f"bp\n{addition}")
    path = write(mine, "sources.yml")
    assert "substitute: EMBI do BCRD" in get("embi").unlisted["embi"]
    assert path.read_text("utf-8") == mine


@pytest.mark.parametrize(
    ("role", "message"), [("ipac", "Did you mean 'ipca'"), ("di_futures", "your own file.*b3.com.br")]
)
def test_roles_are_checked_before_any_request(get, server, role, message):
    with pytest.raises(InputError, match=message):
        get("embi", role)
    assert server.asked == []


def test_the_command_goes_on_after_a_failure_and_exits_with_1(server, tmp_path):
    server.script = [(403, "")]
    done = CliRunner().invoke(command, ["ibovespa", "tips_10y", "--out", str(tmp_path), "--base-url", server.url])
    assert (done.exit_code, done.stdout) == (1, "")
    assert "ibovespa was not updated" in done.stderr and "tips_10y: stored, 2022-01-03 to 2026-12-11" in done.stderr


def test_a_silent_host_is_not_asked_for_its_other_series(get, server):
    server.script = [(None, "")] * 3
    report = get("treasury_10y", "tips_10y", "us_cpi", timeout=0.05)
    assert (len(server.asked), report.passing) == (3, ["treasury_10y", "tips_10y", "us_cpi"])


@pytest.fixture
def proxied(server, tmp_path, monkeypatch):
    """Send every request through the server as a proxy. Return its certificate."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes
    from cryptography.hazmat.primitives import serialization as saved
    from cryptography.hazmat.primitives.asymmetric import ec

    key, name = ec.generate_private_key(ec.SECP256R1()), x509.Name.from_rfc4514_string("CN=Rede interna")
    span = datetime.now() - timedelta(2), datetime.now() + timedelta(2)
    draft = x509.CertificateBuilder(name, name, key.public_key(), 1, *span)
    draft = draft.add_extension(x509.SubjectAlternativeName([x509.IPAddress(ip_address("127.0.0.1"))]), critical=False)
    (pem := tmp_path / "network.pem").write_bytes(
        draft.sign(key, hashes.SHA256()).public_bytes(saved.Encoding.PEM)
        + key.private_bytes(saved.Encoding.PEM, saved.PrivateFormat.PKCS8, saved.NoEncryption())
    )
    server.tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    server.tls.load_cert_chain(pem)
    for variable in ("no_proxy", "all_proxy", "http_proxy", "https_proxy"):
        monkeypatch.delenv(variable, raising=False)
        monkeypatch.delenv(variable.upper(), raising=False)
    monkeypatch.setenv("https_proxy", server.url)
    return pem


@pytest.fixture
def through_proxy(server):
    return lambda folder: fetch(["ibovespa"], folder, base_url=server.url.replace("http", "https"), pause=0)


def test_tls_inspection_works_once_the_system_trusts_it(proxied, through_proxy, tmp_path, monkeypatch):
    report = through_proxy(tmp_path)
    assert (
        "SSL_CERT_FILE" in report.failed["ibovespa"]
        and "attempts" not in report.failed["ibovespa"]
        and not report.passing
    )
    monkeypatch.setattr(ssl.SSLContext, "load_default_certs", lambda trust: trust.load_verify_locations(proxied))
    assert list(through_proxy(tmp_path).stored) == ["ibovespa"]


def test_tls_inspection_works_with_the_certificate_in_a_file(proxied, through_proxy, tmp_path, monkeypatch):
    monkeypatch.setenv("SSL_CERT_FILE", str(proxied))
    assert list(through_proxy(tmp_path).stored) == ["ibovespa"]


def test_a_proxy_that_wants_a_login_is_asked_once(proxied, through_proxy, server, tmp_path):
    server.script = [407] * 4
    assert "needs a login" in through_proxy(tmp_path).failed["ibovespa"]
    assert server.asked == [server.url.removeprefix("http://")]


@pytest.mark.parametrize(("scheme", "message"), [("socks5", "pip install socksio"), ("socks4", "cannot be used")])
def test_a_proxy_that_cannot_be_used_is_named(proxied, through_proxy, server, tmp_path, monkeypatch, scheme, message):
    monkeypatch.setitem(sys.modules, "socksio", None)
    monkeypatch.setenv("https_proxy", server.url.replace("http", scheme))
    with pytest.raises(InputError, match=message):
        through_proxy(tmp_path)


def test_in_portuguese_it_writes_the_same_files_and_explains_a_failure(typed, server, tmp_path, monkeypatch):
    def written():
        record = json.loads((tmp_path / "dados" / "downloads.json").read_bytes())
        for entry in record["files"].values():
            del entry["fetched_at"]
        return record, (tmp_path / "dados" / "sources.yml").read_bytes()

    server.down = ["bcdata.sgs.433", "DFII10"]
    typed("ipca", "tips_10y")
    english = written()
    shutil.rmtree(tmp_path / "dados")
    monkeypatch.setenv("TAXAS_LANG", "pt")
    told = typed("ipca", "tips_10y").stderr
    assert written() == english
    assert "Aviso: a série ipca veio de um segundo serviço, pois o primeiro falhou" in told
    assert "Erro: a série tips_10y não foi atualizada" in told
    assert "o serviço está sobrecarregado ou fora do ar (HTTP 503) (4 tentativas)" in told
