"""The released site in Chromium, served from a sub-path on loopback."""

import re
import threading
import unicodedata
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urldefrag, urljoin

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

from taxas import calculate
from taxas.cases.case import resolve
from taxas.display.numbers import num, pct
from taxas_tool.pages.contribution import wording
from taxas_tool.publish.book import Book

PAGES = [f"2026.1/{name.split('.')[0]}.html" for name in Book().pages] + ["index.html", "changes.html"]
RAW = r"\{(numref|eq|cite|taxas|table)|:::|\*\*|\$\$|\\\(|\\frac|\\\$|np\.float|\bnan\b|\bNone\b"
ENGLISH = r"\b(Skip|Back to|Search|Previous|Next|Contents|Toggle|Download|Show|Hide|Copy|Link to|Main|Light|Dark|(?<!Federal Reserve )System|mode|Table|Fig\.|Sidebar|Announcement|navigation|page|Collapse|Expand|Theme|Settings)\b"  # noqa: E501
INTERFACE = """() => [...document.querySelectorAll("body *")].flatMap(e => [
  ...["aria-label", "title", "placeholder", "data-bs-original-title"].map(name => e.getAttribute(name) || ""),
  !e.children.length && !e.closest("article p, pre, script, style, svg") ? e.textContent : "",
  e.matches("button, summary") ? e.textContent : ""]).join("\\n")"""

# Preloading serves only the rules on media and orientation, and asks for imported styles at a wrong address.
AXE = {"resultTypes": ["violations"], "preload": False}


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def address(released):
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=released[0].parent)) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/caderno/"
        server.shutdown()


@pytest.fixture
def visit(browser, address):
    """Open a page. A request that leaves the site, a failed one or a console error fails the test."""
    faults, contexts = [], []

    def open_page(name, width=1280, scheme="light"):
        contexts.append(browser.new_context(viewport={"width": width, "height": 800}, color_scheme=scheme))
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.route(
            lambda url: not url.startswith(address), lambda route: (faults.append(route.request.url), route.abort())
        )
        page.on(
            "console", lambda message: message.type == "error" and faults.append(f"{message.text} {message.location}")
        )
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.goto(address + name)
        page.evaluate("async () => { await window.MathJax?.startup?.promise; }")
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.mark.parametrize("scheme", ["light", "dark"])
@pytest.mark.parametrize("width", [1280, 375])
@pytest.mark.parametrize("name", PAGES)
def test_a_page_reads_well(visit, name, width, scheme):
    page = visit(name, width, scheme)
    assert page.locator(".math").count() == page.locator(".math mjx-container").count()
    assert page.locator("[data-mjx-error], [data-mml-node=mtext][fill=red]").count() == 0
    prose = page.inner_text("body")
    if name.endswith("writing.html"):  # it teaches the markup, in samples of code
        for sample in sorted(page.locator("article pre, article code").all_inner_texts(), key=len, reverse=True):
            prose = prose.replace(sample.strip(), "", 1)
    assert re.findall(RAW, prose) == []
    assert re.findall(ENGLISH, page.evaluate(INTERFACE)) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    violations = Axe().run(page, options=AXE).response["violations"]
    serious = [(v["id"], v["nodes"][0]["html"][:200]) for v in violations if v["impact"] in ("serious", "critical")]
    assert serious == []


def test_no_link_is_broken(released):
    site = released[0]
    pages = {p.relative_to(site).as_posix(): BeautifulSoup(p.read_bytes(), "html.parser") for p in site.rglob("*.html")}
    anchors = {name: {tag["id"] for tag in page.select("[id]")} for name, page in pages.items()}
    links = {
        urljoin(name, tag.get("href") or tag.get("src"))
        for name, page in pages.items()
        for tag in page.select("[href]:not(a[href^=http]), [src]")  # a reference may link to its document
    }
    local = [urldefrag(unquote(link)) for link in links if not link.startswith("data:")]
    for name in ("port-wacc", "forest-wacc", "risk-premium"):  # where a calculator starts from the stored estimate
        for version in ("2026.1", "2026.2"):
            anchors[f"{version}/{name}.html"].add("base=2026-06")
    broken = [
        (url, at) for url, at in local if not (site / url.split("?")[0]).is_file() or (at and at not in anchors[url])
    ]
    assert len(local) > 300
    assert broken == []


def test_the_chapters_open_on_a_phone(visit):
    page = visit("2026.1/index.html", 375)
    page.locator("button.primary-toggle:visible").click()
    page.get_by_role("navigation", name="Capítulos").get_by_role("link", name="Glossário").click()
    assert page.inner_text("h1").startswith("Glossário")


def test_a_wide_table_scrolls_inside_the_page(visit):
    box = visit("2026.1/risk-premium.html", 375).locator(".pst-scrollable-table-container:has(#risk-flow)")
    assert box.evaluate("e => { e.scrollLeft = 100; return e.scrollLeft; }") == 100


@pytest.mark.parametrize(("query", "page"), [("avaliacao", "Taxa social de desconto"), ("Humaita", "Humaitá")])
def test_search_ignores_accents(visit, query, page):
    results = visit(f"2026.1/search.html?q={query}")
    results.wait_for_selector(f"ul.search a:has-text('{page}')")
    assert re.findall(ENGLISH, results.inner_text("main")) == []


def test_references_follow_abnt(visit):
    references = [
        " ".join(text.split()) for text in visit("2026.1/port-wacc.html").locator(".citation p").all_inner_texts()
    ]
    assert references == sorted(references, key=str.casefold)
    assert (
        references.count(
            "SHARPE, W. F. Capital asset prices: a theory of market equilibrium under conditions of risk. "
            "The Journal of Finance, v. 19, n. 3, p. 425-442, 1964."
        )
        == 1
    )


def test_the_switcher_keeps_the_page_and_the_old_version_points_to_the_newest(visit):
    page = visit("2026.1/port-wacc.html")
    assert page.locator("#newest").get_attribute("href") == "../2026.2/index.html"
    page.select_option("#version-switcher", "2026.2")
    page.wait_for_url("**/caderno/2026.2/port-wacc.html")
    page.wait_for_selector("#version-switcher")
    assert page.locator("#newest").count() == 0
    assert "Parâmetros alterados" in page.inner_text("article")


@pytest.mark.parametrize(("width", "scheme"), [(1280, "dark"), (375, "light")])
@pytest.mark.parametrize(
    "link",
    [
        "social-discount-rate.html#roic_mean=12&income_tax=40%25",
        "risk-premium.html#risks.0.probability=0,5&unlevered_beta=3&unknown=1",
        "treasury-subsidy.html#contracts.0.spread=30%25&contracts.1.amount=1.000",
    ],
)
def test_a_calculator_in_use_reads_well(visit, link, width, scheme):
    page = visit(f"2026.1/{link}", width, scheme)
    page.evaluate("document.querySelectorAll('#calculator details').forEach((part) => { part.open = true; })")
    assert page.locator("#calc-messages li").count() > 0
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    violations = Axe().run(page, "#calculator", options=AXE).response["violations"]
    assert [(v["id"], v["nodes"][0]["html"][:200]) for v in violations] == []


# For each note: a field, what the reader types there, and the value that it stands for.
PROPOSALS = {
    "social-discount-rate": ("roic_mean", "11,5", 0.115),
    "port-wacc": ("risk_free", "4,2", 0.042),
    "forest-wacc": ("country_premium", "0,9", 0.009),
    "risk-premium": ("government_bond_rate", "7,25", 0.0725),
    "treasury-subsidy": ("premises.tjlp", "9", 0.09),
}
FILING = {
    "author": "Associação de Exemplo",
    "title": "Revisão da taxa",
    "consultation": "Audiência pública de exemplo",
    "date": "01/12/2026",
    "request": "Pede-se um novo cálculo.\n\nE que se publique a sua memória.",
}


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (375, "dark")])
@pytest.mark.parametrize("note", PROPOSALS)
def test_a_reader_goes_from_the_front_page_to_a_contribution(visit, calculator_in, note, width, scheme):
    name, typed, value = PROPOSALS[note]
    page = visit("2026.1/index.html", width, scheme)
    page.locator(f'article a[href^="{note}.html"]').first.click()
    page.wait_for_selector("#calculator")
    reader = calculator_in(page)
    reader.field(name).fill(typed)
    page.keyboard.press("Enter")
    for key, text in FILING.items():
        reader.field(f"filing.{key}").fill(text)
    reader.field(f"origins.{name}.reason").fill("O dado mudou.")
    reader.field(f"origins.{name}.source").fill("Valor ilustrativo")
    reader.press("Ver o texto")
    page.wait_for_selector("#calc-preview h1")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    violations = Axe().run(page, options=AXE).response["violations"]
    assert [(v["id"], v["nodes"][0]["html"][:200]) for v in violations if v["impact"] in ("serious", "critical")] == []

    text, markup = reader.copied()
    sheets = reader.printed()
    assert {(round(sheet.mediabox.width), round(sheet.mediabox.height)) for sheet in sheets} == {(595, 842)}  # A4
    printed = "".join(sheet.extract_text() for sheet in sheets)
    case = resolve(note)
    headline = case.note.method.headline
    ends = [getattr(side.results, headline) for side in (case, case.vary({name: value}))]
    figures = [num(end, 0) if note == "treasury-subsidy" else pct(end) for end in ends]
    stated = wording(note)
    wanted = [FILING["author"], FILING["title"], FILING["consultation"], "1º de dezembro de 2026", "sua memória."]
    wanted += [*figures, stated["subject"], stated["formula"][0], "Justificativa: O dado mudou.", "Assinatura"]
    wanted += ["Fonte: Valor ilustrativo", "taxas verify não pode conferi-lo", "Reprodução independente"]
    for document in (text, BeautifulSoup(markup, "html.parser").get_text(), printed):
        squeezed = "".join(unicodedata.normalize("NFKC", document).split())
        assert [part for part in wanted if "".join(unicodedata.normalize("NFKC", part).split()) not in squeezed] == []
        assert re.findall(r"undefined|NaN|\[object|[{}]|Desfazer", document) == []

    (link,) = re.findall(r"http\S+#check=\S+", text)
    assert BeautifulSoup(markup, "html.parser").a["href"] == link
    assert reader.open(link).state() == reader.state()


def test_the_editions_files_stand_after_the_readers_own_and_say_whose_they_are(visit):
    page = visit("2026.1/port-wacc.html#risk_free=4,2%25")
    files = page.locator("#calculator ~ .downloads").first
    assert "valores desta edição, sem nenhuma alteração" in files.inner_text()
    assert files.get_by_role("link", name="PDF desta edição").get_attribute("href") == "pdf/port-wacc.pdf"


def test_a_simulation_leaves_the_chapter_as_it_was_and_outlives_a_jump_within_it(visit):
    chapter = "() => [...document.querySelectorAll('article section section')].map((part) => part.textContent)"
    before = visit("2026.1/port-wacc.html").evaluate(chapter)
    page = visit("2026.1/port-wacc.html#risk_free=4,2%25&debt_share=0.5")
    shown = page.inner_text("output[name=wacc]")
    assert shown == pct(calculate("port-wacc", risk_free="4,2%", debt_share=0.5).wacc)
    page.get_by_role("link", name="Sensibilidade").first.click()
    assert (page.inner_text("output[name=wacc]"), page.evaluate(chapter)) == (shown, before)


def test_the_calculator_is_only_in_the_five_pages_and_only_with_javascript(released, browser, pdf_text):
    site = released[0] / "2026.1"
    pages = {path.stem for path in site.glob("*.html") if b"calculator/form.js" in path.read_bytes()}
    assert pages == {"social-discount-rate", "port-wacc", "forest-wacc", "risk-premium", "treasury-subsidy"}
    assert "Desfazer" not in pdf_text(site / "pdf/book.pdf")
    assert b"desfazer" not in (site / "searchindex.js").read_bytes()
    for scripts in (False, True):  # from a file on disk
        with browser.new_context(java_script_enabled=scripts) as context:
            (page := context.new_page()).goto((site / "port-wacc.html").as_uri())
            assert ("Imprimir a contribuição" in page.inner_text("article")) == scripts


@pytest.mark.parametrize(
    ("query", "page"), [("arrendamento", "port-wacc"), ("concessão", "risk-premium"), ("TIR", "risk-premium")]
)
def test_the_words_of_the_trade_find_their_chapter_first(visit, query, page):
    results = visit(f"2026.1/search.html?q={query}")
    results.wait_for_selector("ul.search a")
    assert results.locator("ul.search a").first.get_attribute("href").startswith(f"{page}.html")


def test_the_front_page_answers_on_a_phones_first_screen(visit):
    page = visit("2026.1/index.html", 375)
    first_rate = page.locator("table#today td", has_text="9,38%").bounding_box()  # the note's paragraph 79
    assert first_rate["y"] + first_rate["height"] < 667
    boxes = [part.bounding_box() for part in page.locator("table#today td, figure#history img").all()]
    assert len(boxes) == 5 * 4 + 1
    assert max(box["x"] + box["width"] for box in boxes) <= 375
    assert page.locator("nav .caption-text").count() == 4
