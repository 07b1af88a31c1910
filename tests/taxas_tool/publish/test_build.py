import json
import re
import signal
import subprocess
import sys
import time

import psutil
import pytest
from pypdf import PdfReader

from taxas import InputError
from taxas.cases.catalog import PACKAGE, slugs
from taxas_tool.publish import book as books
from taxas_tool.publish import build as building
from taxas_tool.publish import execute
from taxas_tool.publish.book import Book, read_tree
from taxas_tool.publish.build import Builder
from taxas_tool.publish.cache import Cache
from taxas_tool.publish.folder import install
from taxas_tool.publish.seal import code_cells

NOTES = slugs()[:5]


def test_the_site_has_every_file(built):
    assert {path.stem for path in (built / "pdf").iterdir()} == {"book", *NOTES}
    for slug in NOTES:
        page = (built / f"{slug}.html").read_text(encoding="utf-8")
        for name in (f"pdf/{slug}.pdf", f"workbooks/{slug}.xlsx", f"notebooks/{slug}.ipynb", f"parameters/{slug}.yml"):
            assert f'href="{name}"' in page
        assert json.loads((built / f"results/{slug}.json").read_bytes())["note"] == slug


@pytest.mark.parametrize("slug", ["port-wacc", "forest-wacc", "risk-premium"])
def test_todays_chapter_offers_each_estimate(built, root, slug):
    page = (built / "today.html").read_text(encoding="utf-8")
    stem = f"estimates/{slug}-2026-06"
    for address in (f"{slug}.html#base=2026-06", f"{stem}.xlsx", f"{stem}.yml"):
        assert f'href="{address}"' in page
    assert (built / f"{stem}.yml").read_bytes() == (root / f"data/today/{slug}.yml").read_bytes()
    assert (built / f"{stem}.xlsx").is_file()


@pytest.mark.parametrize("name", ["book", *NOTES])
def test_a_pdf_is_archival_tagged_and_sealed_on_every_page(built, name):
    path = built / "pdf" / f"{name}.pdf"
    reader = PdfReader(path)
    assert path.stat().st_size < 5_000_000
    assert reader.xmp_metadata.pdfaid_part == "3"
    assert "/StructTreeRoot" in reader.trailer["/Root"]
    assert "record.json" in reader.attachments
    assert not any(page.images for page in reader.pages)  # charts are vectors
    texts = [page.extract_text() for page in reader.pages]
    assert len({re.search(r"prévia não publicada · código (\S{14})", text)[1] for text in texts}) == 1
    assert [round(float(side)) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    if name == "book":  # one chapter teaches the markup, in samples of code
        chapters = [item for item in reader.outline if not isinstance(item, list)]
        at = [chapter.title for chapter in chapters].index("Como escrever no caderno")
        first, after = (reader.get_destination_page_number(chapter) for chapter in chapters[at : at + 2])
        del texts[first:after]
    assert not re.search(r"\{(?:numref|eq|cite|table)|:::|\*\*|\\[a-z]{3,}[_{ ]|np\.float|\bnan\b", "\n".join(texts))


@pytest.mark.parametrize(
    ("page", "addition", "said"),
    [
        ("forest-wacc.ipynb", "\n1 / 0", "forest-wacc.ipynb, cell 'beta'"),
        ("index.md", "\n{numref}`nowhere`", "index.md"),
    ],
)
def test_a_failure_names_its_place_and_keeps_the_output(small_book, shell, edit_cell, page, addition, said):
    install({"index.html": b"previous"}, small_book / "_build/site", "key")
    path = small_book / "notes" / page
    if page.endswith(".md"):
        path.write_text(path.read_text(encoding="utf-8") + addition, encoding="utf-8")
    else:
        edit_cell(path, "beta", lambda source: source + addition)
    stderr = shell("build", cwd=small_book, status=1).stderr
    assert said in stderr
    assert "Traceback" not in stderr
    assert read_tree(small_book / "_build/site") == {"index.html": b"previous"}


def test_an_unchanged_book_is_not_rebuilt_and_a_cached_one_has_the_same_bytes(small_book, shell, edit_cell, pdf_text):
    site = small_book / "_build/site"
    edit_cell(small_book / "notes/forest-wacc.ipynb", "parameters", lambda source: source.replace("0.0382", '"5%"'))
    assert "Running" in shell("build", cwd=small_book).stderr
    assert "parâmetros alterados; não oficial" in pdf_text(site / "pdf/book.pdf")
    cold = read_tree(site)
    assert "Up to date" in shell("build", cwd=small_book).stderr
    (site / "pdf/book.pdf").write_bytes(b"damaged")
    assert "Running" not in shell("build", cwd=small_book).stderr
    assert read_tree(site) == cold


@pytest.mark.parametrize(
    "changed", ["nothing", "edition", "prose", "code", "parameter", "table", "data", "helper", "package"]
)
def test_what_the_cache_key_covers(small_book, tmp_path, monkeypatch, edit_cell, changed):
    """A change misses the whole site's key and, unless only the cover or the prose changed, the notebook's."""
    executed, editions = [], small_book / "data/editions"
    (helpers := tmp_path / "helpers").mkdir()
    (helpers / "rates.py").write_bytes((PACKAGE / "finance/rates.py").read_bytes())
    (data := tmp_path / "data").mkdir()
    monkeypatch.setattr(books, "PACKAGE", helpers)
    monkeypatch.setattr(books, "DATA", data)
    monkeypatch.setattr(
        execute,
        "execute",
        lambda jobs, *_: ((executed.append(n) or n, [[]] * len(code_cells(job.notebook))) for n, job in jobs.items()),
    )
    monkeypatch.setattr(Builder, "_publish", lambda *_: {})
    toc = small_book / "_toc.yml"
    toc.write_text(toc.read_text(encoding="utf-8").replace("forest-wacc", "risk-premium"), encoding="utf-8")
    files = {
        "e.yml": "version: 1\ndate: 2026-01-01\ntitle: T\npublisher: P\nnotes: {risk-premium: p.yml}",
        "p.yml": "risks: r.csv\n",
        "r.csv": "name,probability,impact\na,0.1,0.1\n",
    }
    for name, text in files.items():
        (editions / name).write_text(text, encoding="utf-8")

    def build():
        return building.build(
            Builder(Book(small_book), Cache(tmp_path / "cache")), editions / "e.yml", tmp_path / "out"
        )

    def append(path, text):
        path.write_bytes(path.read_bytes() + text.encode())

    assert build()
    cells = json.loads((notebook := small_book / "notes/risk-premium.ipynb").read_bytes())["cells"]
    changes = {
        "nothing": lambda: None,
        "edition": lambda: append(editions / "e.yml", "\nexample: true"),
        "prose": lambda: edit_cell(notebook, cells[0]["id"], str.upper),
        "code": lambda: edit_cell(notebook, code_cells({"cells": cells})[-1]["id"], lambda code: code + "\n1"),
        "parameter": lambda: append(editions / "p.yml", "tax_rate: 30%"),
        "table": lambda: append(editions / "r.csv", "b,0.1,0.1\n"),
        "data": lambda: (data / "mine.csv").write_bytes(b"1"),
        "helper": lambda: append(helpers / "rates.py", "# edited"),
        "package": lambda: (
            (helpers / ".site/numpy-99.dist-info").mkdir(parents=True),
            monkeypatch.syspath_prepend(helpers / ".site"),
        ),
    }
    changes[changed]()
    assert (build(), len(executed)) == {"nothing": (False, 1), "edition": (True, 1), "prose": (True, 1)}.get(
        changed, (True, 2)
    )


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["timeout", "interrupt"])
def test_a_hung_notebook_leaves_no_kernel(small_book, edit_cell, ending):
    if ending == "interrupt" and sys.platform == "win32":
        pytest.skip("Windows cannot send Ctrl-C to one process")
    marker = small_book / "notes/pid"
    hang = "import os, pathlib\npathlib.Path('p').write_text(str(os.getpid()))\nos.rename('p', 'pid')\nwhile True: pass"
    edit_cell(small_book / "notes/forest-wacc.ipynb", "start", lambda _: hang)
    command = [sys.executable, "-m", "taxas", "build", "--timeout", "3" if ending == "timeout" else "100"]
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job ignores it, and so would ours
    with subprocess.Popen(command, cwd=small_book, stderr=subprocess.PIPE, encoding="utf-8") as process:
        while not marker.exists() and process.poll() is None:
            time.sleep(0.1)
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
        stderr = process.communicate()[1]
    assert (process.returncode, "cell 'start'" in stderr) == ((1, True) if ending == "timeout" else (130, False))
    assert "Traceback" not in stderr
    assert not psutil.pid_exists(int(marker.read_bytes()))


def test_only_our_own_files_are_replaced_or_removed(tmp_path):
    (tmp_path / "mine.txt").write_bytes(b"mine")
    install({"a": b"1", "b": b"1"}, tmp_path, "first")
    install({"a": b"2"}, tmp_path, "second")
    with pytest.raises(InputError, match="not written by taxas"):
        install({"a": b"3", "mine.txt": b"theirs"}, tmp_path)
    assert read_tree(tmp_path) == {"a": b"2", "mine.txt": b"mine"}
