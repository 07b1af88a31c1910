"""Run notebooks with papermill, side by side, on this interpreter."""

import ast
import contextlib
import json
import logging
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from pathlib import Path
from typing import Any

import nbformat
import papermill
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from jupyter_core.utils import run_sync
from nbclient.exceptions import DeadKernelError

from taxas.language import tr
from taxas_tool.errors import BuildError
from taxas_tool.publish.notebooks import INJECTED, Cell, Job, Outputs, cell_name, code_cells, has_tag
from taxas_tool.publish.terminal import as_on_terminal
from taxas_tool.publish.watch import Watch

# An expression for the module `kernel`, which leaves no name among the notebook's variables.
_KERNEL_MODULE = "__import__('importlib').import_module('taxas_tool.publish.kernel')"
# What a cell prints goes into documents, which are in Portuguese whatever the user's language.
_KERNEL_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "TAXAS_LANG": "pt", "LANGUAGE": "pt_BR"}


def _kernel_command(sealed: bool) -> list[str]:
    launch = [
        *("-m", "ipykernel_launcher", "-f", "{connection_file}"),
        "--HistoryManager.enabled=False",
        "--IPKernelApp.exec_lines=import gc; gc.set_threshold(100_000); del gc",
    ]
    if sealed:
        return [sys.executable, "-P", *launch]  # -P: it imports nothing from the notebook's folder
    # An author's notebook may import the modules beside it, and never from bytecode, which could be stale.
    return [sys.executable, "-B", *launch, f"--IPKernelApp.code_to_run={_KERNEL_MODULE}.prepare()"]


class _ThisInterpreter(KernelSpecManager):
    """Answers every request for a kernel with this interpreter, whichever kernels the user has registered."""

    def __init__(self, sealed: bool) -> None:
        super().__init__()
        self.sealed = sealed

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        return KernelSpec(argv=_kernel_command(self.sealed), language="python", env=_KERNEL_ENVIRONMENT)


class _Kernel(AsyncKernelManager):
    """A kernel that writes nothing to the terminal, and that another thread can kill."""

    def __init__(self, sealed: bool, stopped: threading.Event) -> None:
        super().__init__(kernel_spec_manager=_ThisInterpreter(sealed))
        self.stopped = stopped
        self.clients: list[Any] = []

    async def start_kernel(self, **options: Any) -> None:  # type: ignore[override]
        await super().start_kernel(**options, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        if self.stopped.is_set():  # the build ended while this kernel was starting
            await self.kill()

    def client(self, **options: Any) -> Any:
        """Return a new client, and remember it: papermill closes none of a kernel that it was given."""
        client = super().client(**options)
        self.clients.append(client)
        return client

    async def snapshot(self, names: list[str], timeout: int) -> dict[str, Any]:
        """Return what `kernel.snapshot` reports. The request leaves no output, and no trace in the history."""
        expressions = {"snapshot": f"{_KERNEL_MODULE}.snapshot({names!r})"}
        reply = await self.clients[-1].execute(
            "", silent=True, user_expressions=expressions, reply=True, timeout=timeout
        )
        answer = reply["content"]["user_expressions"]["snapshot"]
        if answer["status"] != "ok":
            raise RuntimeError(tr("its parameters could not be read: {detail}", detail=answer["evalue"]))
        snapshot: dict[str, Any] = json.loads(ast.literal_eval(answer["data"]["text/plain"]))
        return snapshot

    async def kill(self) -> None:
        """Kill the process, and leave its sockets to the thread that is using them."""
        if self.provisioner is not None:
            with contextlib.suppress(OSError, AttributeError):  # it may end at this very moment
                await self.provisioner.kill()

    def close(self) -> None:
        for client in self.clients:
            client.stop_channels()
        if self.has_kernel:
            with contextlib.suppress(RuntimeError, OSError):
                run_sync(self.shutdown_kernel)(now=True)


class _Progress:
    """Follows a notebook through nbclient's hooks: knows which cell is running, and checks the values that it left."""

    def __init__(self, name: str, job: Job, kernel: _Kernel, timeout: int) -> None:
        self.file = f"notes/{name}.ipynb"
        self.place = self.file
        self.job = job
        self.kernel = kernel
        self.timeout = timeout
        self.watch = Watch(json.loads(json.dumps(job.recorded)), job.has_method)
        self.snapshot: dict[str, Any] = {"cases": {}}

    def before_cell(self, cell: Cell, **_: Any) -> None:
        if not has_tag(cell, INJECTED):  # the author knows that one as part of the parameters cell
            self.place = f"{self.file}, {cell_name(self.job.notebook, cell)}"

    async def after_cell(self, cell: Cell, execute_reply: dict[str, Any], **_: Any) -> None:
        if self.job.sealed or not self.job.recorded or execute_reply["content"]["status"] != "ok":
            return
        if self.job.injected and has_tag(cell, "parameters"):  # the run's values come in the next cell
            return
        self.snapshot = await self.kernel.snapshot(list(self.job.recorded), self.timeout)
        self.watch.check_cell(self.snapshot, self.place)

    def after_notebook(self) -> None:
        self.watch.check_end(self.snapshot, self.file)


def _run(name: str, job: Job, folder: Path, timeout: int, kernel: _Kernel) -> Outputs:
    """Run one notebook's code in `folder`, and return each cell's outputs."""
    cells = code_cells(job.notebook)
    notebook = nbformat.reads(json.dumps(job.notebook | {"cells": cells}), as_version=4)
    if job.sealed:  # the next notebook finds this kernel empty
        notebook.cells.append(nbformat.v4.new_code_cell("get_ipython().reset(new_session=True)"))
    progress = _Progress(name, job, kernel, timeout)
    try:
        done = papermill.execute_notebook(
            notebook,
            None,
            json.loads(json.dumps(job.injected)),
            kernel_name="python3",
            language="python",
            progress_bar=False,
            request_save_on_cell_execute=False,
            execution_timeout=timeout,
            start_timeout=300,
            km=kernel,
            resources={"metadata": {"path": str(folder)}},
            on_cell_execute=progress.before_cell,
            on_cell_executed=progress.after_cell,
        )
    except papermill.PapermillExecutionError as error:
        problem = as_on_terminal(f"{error.ename}: {error.evalue}")
        raise BuildError(f"{progress.place}: {problem}\n\n{error.source}") from None
    except TimeoutError:
        problem = tr("still running after {seconds} s; see --timeout", seconds=timeout)
        raise BuildError(f"{progress.place}: {problem}") from None
    except (DeadKernelError, RuntimeError) as error:
        problem = tr("the kernel stopped ({detail})", detail=str(error))
        raise BuildError(f"{progress.place}: {problem}") from None
    progress.after_notebook()
    outputs = {cell.id: cell.outputs for cell in done.cells}
    plain: Outputs = json.loads(json.dumps([outputs[cell["id"]] for cell in cells]))
    return plain


def execute(
    jobs: Mapping[str, Job], folder: Path, timeout: int, meanwhile: Callable[[], object]
) -> Generator[tuple[str, Outputs], None, None]:
    """Yield each notebook's outputs as it ends. However this ends, no kernel is left.

    Sealed notebooks take turns in a worker's kernel, to save its imports. The others each have a kernel of their own,
    and run in the order of the book, since one may read what another wrote. `meanwhile` runs on this thread.
    """
    logging.getLogger("papermill").setLevel(logging.CRITICAL)
    stopped = threading.Event()
    kernels: dict[int | str, _Kernel] = {}  # by the worker's thread, or by the unsealed notebook

    def run_sealed(name: str) -> Outputs:
        worker = threading.get_ident()
        if worker not in kernels:
            kernels[worker] = _Kernel(sealed=True, stopped=stopped)
        return _run(name, jobs[name], folder, timeout, kernels[worker])

    def run_unsealed(name: str) -> Outputs:
        kernels[name] = _Kernel(sealed=False, stopped=stopped)
        with contextlib.closing(kernels[name]) as kernel:
            return _run(name, jobs[name], folder, timeout, kernel)

    side_by_side = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    in_order = ThreadPoolExecutor(1)
    try:
        running = {}
        for name, job in jobs.items():
            future = side_by_side.submit(run_sealed, name) if job.sealed else in_order.submit(run_unsealed, name)
            running[future] = name
        meanwhile()
        while running:
            for future in wait(running, 0.1, FIRST_COMPLETED).done:  # on Windows, Ctrl-C cannot end an endless wait
                yield running.pop(future), future.result()
    finally:
        for pool in (side_by_side, in_order):
            pool.shutdown(wait=False, cancel_futures=True)
        stopped.set()
        for kernel in list(kernels.values()):
            run_sync(kernel.kill)()
        for pool in (side_by_side, in_order):
            pool.shutdown()
        for kernel in kernels.values():
            kernel.close()
