"""The first call of every notebook: check its parameters, whoever is running it."""

from __future__ import annotations

from typing import TYPE_CHECKING, Literal, overload

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import load_note as load_note
from taxas.cases.names import path_of as path_of
from taxas.display.origins import label_of as label_of
from taxas.errors import InputError
from taxas.language import Bilingual as Bilingual
from taxas.language import bilingual as bilingual
from taxas.language import tr as tr
from taxas.methods.fields import Caution as Caution
from taxas.methods.fields import pick as pick
from taxas.notation.code import refuse_decimal_comma as refuse_decimal_comma
from taxas.notation.code import thousands_caution as thousands_caution
from taxas.notebook.reasons import without_outdated_origins
from taxas.notebook.variables import Variables, mark_as_read, parameters_in

if TYPE_CHECKING:
    from taxas.methods import forest_wacc as forest
    from taxas.methods import port_wacc as port
    from taxas.methods import risk_premium as risk
    from taxas.methods import social_discount_rate as social
    from taxas.methods import treasury_subsidy as subsidy
    from taxas.methods import which_rate as which


@overload
def start(slug: Literal["social-discount-rate"], namespace: Variables) -> Case[social.Parameters, social.Results]: ...
@overload
def start(slug: Literal["port-wacc"], namespace: Variables) -> Case[port.Parameters, port.Results]: ...
@overload
def start(slug: Literal["forest-wacc"], namespace: Variables) -> Case[forest.Parameters, forest.Results]: ...
@overload
def start(slug: Literal["risk-premium"], namespace: Variables) -> Case[risk.Parameters, risk.Results]: ...
@overload
def start(slug: Literal["treasury-subsidy"], namespace: Variables) -> Case[subsidy.Parameters, subsidy.Results]: ...
@overload
def start(slug: Literal["which-rate"], namespace: Variables) -> Case[which.Parameters, which.Results]: ...
@overload
def start(slug: str, namespace: Variables) -> Case: ...
def start(slug: str, namespace: Variables) -> Case:
    """Return the case that a notebook's `globals()`, or a mapping of parameters, describes.

    A misspelt name or a malformed value raises `InputError`.
    """
    try:
        case = resolve(slug, without_outdated_origins(slug, Layer(parameters_in(slug, namespace))))
    except InputError as error:
        raise error.with_traceback(None) from None  # the message is all that the reader needs
    mark_as_read(namespace)
    return case
