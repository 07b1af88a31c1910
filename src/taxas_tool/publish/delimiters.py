"""Tell a formula from a price, and from text in escaped brackets. Markdown writes them all with the same signs."""

import re

_DOLLAR = re.compile(r"\\.|\$", re.DOTALL)
_LATEX = re.compile(r"\\[a-zA-Z]|\{,\}|[\w)}]\^|(?<![^\W\d]{4})[^\W_]_(\{|[^\W_]\b)")  # a command, a power or an index
_OPERATOR = re.compile(r"[=<>+×·≤≥≈]|[\w)] ?[-−*/] ?[\w(]")
_WORD = re.compile(r"\b[a-zà-ÿ]{3,}\b")

# After a letter or a digit, `$` ends a currency's symbol. It opens a formula only as in `R$^2$` or `p$<$0,05`.
_ATTACHED_FORMULA = re.compile(r"[_^<>=]|\\[a-zA-Z%]")
_START_OF_PRICE = re.compile(r"[-−+]?\d|[\s)\]/,.;:*]")
_AMOUNT = re.compile(r"\s?[-−+]?\d")
_AMOUNT_AND_CURRENCY = re.compile(r"[\d\s.,]+[ (/]([kKM]{0,2}(R|US)|BRL|USD)")
_ENDS_IN_CURRENCY = re.compile(r"\S[\s(/]+([kKM]{0,2}(R|US)|BRL|USD)\Z")
_ENDS_IN_MID_AIR = re.compile(r"[-–—+×=<>/(\[,;:]\s*\Z|\*\*[\s,.]|\*\*\Z")
_PROSE = re.compile(r"[\w,.;:%)*]\s+\(?([^\W\d_][a-zà-ÿ]|[aeoàé]\s)|\A\s*[a-zà-ÿ]{2,}\s+\w|\A\s+[aeoàé]\s\w")


def _next_dollar(text: str, start: int) -> int | None:
    """Return the position of the first dollar sign from `start` on that is not escaped."""
    return next((sign.start() for sign in _DOLLAR.finditer(text, start) if sign[0] == "$"), None)


def _reads_as_prose(content: str) -> bool:
    """Tell whether a text that starts as a price does, and has no LaTeX, goes on as a sentence."""
    if _ENDS_IN_MID_AIR.search(content):
        return True
    if "=" in content:
        return False
    is_lopsided = content[0].isspace() != content[-1].isspace()
    if is_lopsided and _AMOUNT.match(content) and not _OPERATOR.search(content):
        return True
    return bool(_PROSE.search(content) or _AMOUNT_AND_CURRENCY.fullmatch(content))


def _is_between_prices(content: str, following: str) -> bool:
    """Tell whether what stands between two dollar signs is ordinary text. `following` comes after the second."""
    if _ENDS_IN_CURRENCY.search(content) and _AMOUNT.match(following):
        return True
    second_opens = content.endswith((" ", "\n", "(")) and re.match(r"[\w\\]", following)
    if _LATEX.search(content):
        return bool(second_opens and _AMOUNT.match(content))
    if second_opens:
        return True
    if not _START_OF_PRICE.match(content):
        return False
    return following[:1].isdigit() or _reads_as_prose(content)


def closing_dollar(text: str, start: int) -> int | None:
    """Return where the formula that the `$` at `start` opens is closed, or None if that sign stands for money."""
    end = _next_dollar(text, start + 1)
    if end is None:
        return None
    content = text[start + 1 : end]
    if not content.strip():
        return None
    if start > 0 and text[start - 1].isalnum():
        return end if _ATTACHED_FORMULA.match(content) else None
    return None if _is_between_prices(content, text[end + 1 :]) else end


def escape_prices(text: str) -> str:
    """Escape each dollar sign that neither opens nor closes a formula."""
    parts: list[str] = []
    position = 0
    while True:
        start = _next_dollar(text, position)
        if start is None:
            return "".join(parts) + text[position:]
        end = closing_dollar(text, start)
        if end is None:
            parts += [text[position:start], r"\$"]
            position = start + 1
        else:
            parts.append(text[position : end + 1])
            position = end + 1


def is_one_formula(latex: str) -> bool:
    """Tell whether a cell's LaTeX output is a formula, as against a text that may have formulas in it."""
    latex = latex.strip()
    if latex.startswith((r"$\displaystyle", r"\begin{")):
        return True
    delimiters = [sign for sign in re.findall(r"\$\$?|\\.", latex) if sign in ("$", "$$", r"\(", r"\[")]
    if not delimiters:
        return _has_latex(latex) or _reads_as_formula(latex)
    is_one_pair = delimiters in (["$", "$"], ["$$", "$$"], [r"\("], [r"\["])
    return is_one_pair and latex.startswith(delimiters[0]) and latex.endswith(("$", r"\)", r"\]"))


def _is_padded(content: str) -> bool:
    return content[:1].isspace() and content[-1:].isspace()


def _has_latex(content: str) -> bool:
    """Tell whether a text has LaTeX of its own, outside any `$…$` in it."""
    return bool(_LATEX.search(re.sub(r"(?<![\w\\])\$[^$]+\$", "", content)))


def _reads_as_formula(content: str) -> bool:
    """Tell whether a text with no LaTeX is an equation, or has symbols and no word."""
    if not re.search(r"\w", content) or re.search(r"(?<![\w\\])\$", content):
        return False
    return "=" in content or not _WORD.search(content)


def is_inline_formula(content: str, starts_line: bool) -> bool:
    r"""Tell whether `\(…\)` holds a formula. Converters escape the parentheses of `(1)` at the start of a line."""
    if _has_latex(content):
        return True
    if starts_line and content.isdecimal():
        return False
    if _is_padded(content) and len(_WORD.findall(content)) == 1:
        return True
    return _reads_as_formula(content) or bool(re.search(r"\w [-+*/<>] \w", content))


def is_display_formula(content: str, stands_alone: bool) -> bool:
    r"""Tell whether `\[…\]` holds a formula. Authors and converters also escape the brackets of `[1]` and `[sic]`."""
    if _has_latex(content):
        return True
    if stands_alone and content.lstrip(" ").startswith("\n"):
        return True
    if stands_alone and _is_padded(content):
        return _reads_as_formula(content)
    if stands_alone or _is_padded(content):
        is_sum = _OPERATOR.search(content) and not re.fullmatch(r"[\d\s,/-]+", content)
        return bool(is_sum) and _reads_as_formula(content)
    return False
