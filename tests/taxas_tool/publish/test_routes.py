"""The ecosystem's own routes, and installs outside the checkout."""

import json
import shutil
import subprocess
import sysconfig

import nbclient
import nbformat
import pytest
from nbclient.exceptions import CellExecutionError

from taxas.cases.catalog import load_note, slugs
from taxas_tool.publish.book import Book, read_tree
from taxas_tool.publish.seal import is_sealed


@pytest.mark.parametrize("slug", slugs())
def test_a_notebook_holds_the_published_inputs_and_no_output(slug):
    book = Book()
    cells = book.notebook(slug)["cells"]
    source = "".join(next(cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))["source"])
    assert book.case(slug).changed == {}
    assert source.startswith("# Parâmetros")
    assert all(f"\n{name} = " in source for name in load_note(slug).model.model_fields)
    assert not any(cell.get("outputs") for cell in cells)


def test_papermill(shell, root, tmp_path):
    shell(root / "notes/port-wacc.ipynb", "out.ipynb", "-p", "risk_free", "0.042", cwd=tmp_path, module="papermill")
    text = (tmp_path / "out.ipynb").read_text(encoding="utf-8")
    assert "a média, de **9,59%**" in text  # 8.749 + 1.46 × 0.585 / 1.0204


@pytest.mark.parametrize(
    ("name", "value", "said"),
    [("risk_fre", "0.04", "Did you mean 'Taxa livre de risco' (risk_free)"), ("draws", "30.000", "like 30000")],
)
def test_papermill_refuses_a_bad_parameter(shell, root, tmp_path, name, value, said):
    notebook = root / "notes/port-wacc.ipynb"
    assert said in shell(notebook, "out.ipynb", "-p", name, value, cwd=tmp_path, module="papermill", status=1).stderr


@pytest.mark.slow
def test_run_all_twice_in_one_kernel_then_with_a_typo(root):
    notebook = nbformat.read(root / "notes/forest-wacc.ipynb", as_version=4)
    cells = [cell.source for cell in notebook.cells if cell.cell_type == "code"]
    again = [cells[0].replace("0.0382", '"5%"'), *cells[1:]]
    typo = [cells[0].replace("risk_free", "riskfree"), cells[1]]
    notebook.cells = [nbformat.v4.new_code_cell(source) for source in cells + again + typo]
    with pytest.raises(CellExecutionError, match=r"Did you mean 'Taxa livre de risco' \(risk_free\)"):
        nbclient.execute(notebook)
    assert "Parâmetros alterados" in notebook.cells[len(cells) + 1].outputs[0].data["text/html"]


@pytest.mark.slow
def test_bare_jupyter_book(small_book, edit_cell):
    def build():
        command = [shutil.which("jupyter-book", path=sysconfig.get_path("scripts")), "build", "-W", "."]
        return subprocess.run(command, cwd=small_book, capture_output=True, encoding="utf-8", errors="replace")

    done = build()
    assert done.returncode == 0, done.stdout + done.stderr
    assert "8,55% ao ano" in (small_book / "_build/html/notes/forest-wacc.html").read_text(encoding="utf-8")
    edit_cell(small_book / "notes/forest-wacc.ipynb", "parameters", lambda source: source + "\nriskfree = 0.05")
    done = build()
    assert done.returncode
    assert "Did you mean 'Taxa livre de risco' (risk_free)" in done.stdout + done.stderr


def test_a_wheel_elsewhere_gives_the_same_bytes(shell, root, tmp_path, built):
    """Another install, folder, time zone, locale, hash seed and day, with a broken `python3` kernel registered."""
    shell(
        "install",
        "--no-deps",
        "--no-build-isolation",
        "--no-index",
        "--target",
        "lib",
        root,
        cwd=tmp_path,
        module="pip",
    )
    kernel = tmp_path / "jupyter/kernels/python3/kernel.json"
    kernel.parent.mkdir(parents=True)
    kernel.write_text(json.dumps({"argv": ["nowhere"], "display_name": "x", "language": "python"}), encoding="utf-8")
    (tmp_path / "matplotlibrc").write_text("font.size: 30", encoding="utf-8")
    (empty := tmp_path / "pasta vazia").mkdir()
    environment = {"PYTHONPATH": str(tmp_path / "lib"), "JUPYTER_PATH": str(tmp_path / "jupyter")}
    environment |= {"TZ": "Asia/Tokyo", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    environment |= {"PYTHONHASHSEED": "7", "SOURCE_DATE_EPOCH": "2000000000", "MATPLOTLIBRC": str(tmp_path)}
    shell("build", cwd=empty, **environment)
    ours, theirs = read_tree(built), read_tree(empty / "_build/site")
    assert [name for name in ours if ours[name] != theirs.get(name)] == []


def test_each_notebook_is_sealed():
    """Run `python scripts/seal.py` after changing a notebook's code."""
    stems = [name.removesuffix(".ipynb") for name in Book().pages if name.endswith(".ipynb")]
    assert [stem for stem in stems if not is_sealed(Book().notebook(stem), stem in slugs())] == []
