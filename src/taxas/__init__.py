"""Caderno de Taxas. The public Python interface is `calculate`, `InputError` and `__version__`."""

import warnings
from typing import Any

from taxas.errors import InputError

__all__ = ["InputError", "__version__", "calculate"]
__version__ = "1.2.0"


def calculate(note: str, /, **parameters: object) -> Any:
    """Return a note's results, with `parameters` laid over the published inputs.

    >>> round(calculate("port-wacc", risk_free="2,74%").wacc, 4)
    0.0875

    Bad input raises `InputError`; an implausible value gives a `UserWarning`.
    """
    from taxas.cases.case import Layer, resolve

    case = resolve(note, Layer(parameters))
    for caution in case.cautions:
        warnings.warn(str(caution), stacklevel=2)
    return case.results
