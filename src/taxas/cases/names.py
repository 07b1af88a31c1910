"""The names that users write: which parameter each stands for, and what to say of one that stands for none."""

from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches
from functools import cache

from taxas.cases.catalog import Note, load_note
from taxas.language import tr
from taxas.methods.fields import Model, holder, specs
from taxas.notation.words import fold

# The keys of `origins` and of `filing` that a user writes, by their folded words in either language.
ORIGIN_KEYS = {"reason": "reason", "justificativa": "reason", "motivo": "reason", "source": "source", "fonte": "source"}
FILING_KEYS = {
    **dict.fromkeys(("author", "autor", "autora", "autores", "autoria"), "author"),
    **dict.fromkeys(("title", "titulo", "titulo do documento"), "title"),
    **dict.fromkeys(("consultation", "consulta", "consulta publica", "audiencia", "audiencia publica"), "consultation"),
    **dict.fromkeys(("date", "data"), "date"),
    **dict.fromkeys(("request", "pedido"), "request"),
    **dict.fromkeys(("reference", "referencia"), "reference"),
}
_SECTIONS = {"origins": "origins", "origens": "origins", "filing": "filing", "identificacao": "filing"}
# The keys that messages ask for beside a table's `file`, each with an example of its value.
_FILE_KEYS = {"dates": "dmy", "decimal": "comma", "unit": "percent", "sheet": "...", "columns": "{...}"}
# Everyday words that the labels lack, each with parts of the names that it may mean.
_EVERYDAY_WORDS = {
    "juros": ("risk_free", "cost_of_debt", "selic", "tjlp", "opportunity_cost"),
    "imposto": ("tax_rate",),
    "tributos": ("tax_rate", "income_tax"),
    "alavancagem": ("debt_share",),
    "endividamento": ("debt_share",),
    "inflacao": ("inflation", "ipca"),
    "cambio": ("currency", "usd"),
    "pais": ("country_premium", "sovereign_spread"),
}
_LINKS = ("a", "o", "e", "de", "da", "do", "das", "dos", "em", "of", "the")
_MOST_OFFERED = 3
_MISSPELT = 0.8  # the likeness, from 0 to 1, above which two spellings are taken for one


def _paths(note: Note) -> Iterator[tuple[str, str, list[str]]]:
    """Yield the path of each parameter and group, with its printed label and all of its spellings."""
    for leaf_path, leaf in note.leaves.items():
        groups: list[str] = []
        for name in leaf_path.split("."):  # each group on the way, and then the parameter
            path = ".".join([*groups, name])
            model, _ = holder(note.model, path)
            spec = specs(model)[name]
            labels_under_groups = [" ".join([*groups, label]) for label in (spec.label, *spec.aliases)]
            printed_label = leaf.label if path == leaf_path else spec.label
            yield path, printed_label, [path, *labels_under_groups, printed_label]
            groups.append(name)


@cache
def _spellings(slug: str) -> dict[str, str]:
    """Return the path of each parameter and group by its folded spellings, leaving out any that two share."""
    meanings: dict[str, set[str]] = {}
    for path, _, spellings in _paths(load_note(slug)):
        for spelling in spellings:
            meanings.setdefault(fold(spelling), set()).add(path)
    return {spelling: paths.pop() for spelling, paths in meanings.items() if len(paths) == 1}


def path_of(note: Note, written: str) -> str | None:
    """Return the parameter or group that a name or a label stands for. Case, accents and punctuation do not count."""
    if written in note.leaves:
        return written
    if "%" in written:  # folding would drop the sign, and with it the unit that the user meant
        return None
    return _spellings(note.slug).get(fold(written))


@cache
def _column_spellings(model: type[Model]) -> dict[str, str]:
    by_spelling = {}
    for name, spec in specs(model).items():
        for spelling in (*spec.loose_aliases, *spec.aliases, spec.label, name):
            by_spelling[fold(spelling)] = name
    return by_spelling


def column_of(model: type[Model], written: str) -> str | None:
    """Return the field of a table's row that a name, a label or an alias stands for."""
    if written in model.model_fields:
        return written
    return None if "%" in written else _column_spellings(model).get(fold(written))


def _likeness(one: str, other: str) -> float:
    return SequenceMatcher(None, one, other).ratio()


def _word_score(word: str, path: str, own_words: set[str]) -> float:
    """Tell, from 0 to 1, how well one word fits a parameter: as one of its own words, or as an everyday one."""
    score = max(_likeness(word, own) for own in own_words)
    if len(word) >= 4 and any(own.startswith(word) for own in own_words):
        score = max(score, _MISSPELT)
    for everyday in get_close_matches(word, _EVERYDAY_WORDS, n=1, cutoff=0.85):
        if any(part in path for part in _EVERYDAY_WORDS[everyday]):
            score = max(score, _MISSPELT)
    return score if score >= _MISSPELT else 0


def _misspelt(note: Note, folded: str) -> dict[str, float]:
    """Return the likeness, by path, of the parameters and groups that a name is the closest misspelling of."""
    scores = {}
    for path, _, spellings in _paths(note):
        own_name = path.rpartition(".")[2]
        scores[path] = max(_likeness(folded, fold(spelling)) for spelling in (*spellings, own_name))
    least = max(_MISSPELT, max(scores.values()) - 0.03)
    return {path: score for path, score in scores.items() if score > least}


def _sharing_words(note: Note, folded: str) -> dict[str, float]:
    """Return the parameters that fit most of a name's words, by path, each with the share that it fits."""
    words = [word for word in folded.split() if word not in _LINKS]
    if not words:
        return {}
    scores = {}
    for path, leaf in note.leaves.items():
        own_words = set(fold(f"{path} {leaf.label}").split())
        scores[path] = sum(_word_score(word, path, own_words) for word in words) / len(words)
    least = max(0.3, 0.7 * max(scores.values()))
    return {path: score for path, score in scores.items() if score >= least}


def nearest(note: Note, written: str) -> dict[str, str]:
    """Return the labels, by path, of the few parameters that a name misspells or, failing that, shares words with."""
    folded = fold(written)[:100]
    scores = _misspelt(note, folded) or _sharing_words(note, folded)
    labels = {path: label for path, label, _ in _paths(note)}
    ranked = sorted(scores, key=lambda path: -scores[path])
    return {path: labels[path] for path in ranked[:_MOST_OFFERED]}


def offer(note: Note, written: str) -> str:
    """Return a sentence that offers the parameters nearest to a name, or else the command that lists them all."""
    near = [f"'{label}' ({path})" for path, label in nearest(note, written).items()]
    if not near:
        return tr("To see its parameters, run: taxas params {note}", note=note.slug)
    if len(near) == 1:
        return tr("Did you mean {name}?", name=near[0])
    return tr("Did you mean {names} or {last}?", names=", ".join(near[:-1]), last=near[-1])


def misplaced(written: str) -> str:
    """Say where a key of `filing` or of `origins` belongs; nothing for any other name."""
    name = written.rpartition(".")[2]
    if key := FILING_KEYS.get(fold(name)):
        return tr(
            "'{name}' belongs under 'filing'; write a line 'filing:', with no indent and no #, and indent "
            "'{key}: ...' under it, or name it filing.{key}",
            name=name,
            key=key,
        )
    if key := ORIGIN_KEYS.get(fold(name)):
        return tr(
            "'{name}' belongs under 'origins'; in a parameter file, write a line 'origins:', with no indent and no #, "
            "indent the parameter's name and a colon under it, and indent '{key}: ...' under that",
            name=name,
            key=key,
        )
    return ""


def unknown(note: Note, written: str) -> str:
    """Say that a note has no such parameter, and what the name may have been meant for."""
    if elsewhere := misplaced(written):
        return elsewhere
    if written in note.outputs:
        return tr(
            "'{name}' is a result, and cannot be set. To see the parameters that give it, run: taxas params {note}",
            name=written,
            note=note.slug,
        )
    tables = [path for path, leaf in note.leaves.items() if leaf.rows]
    if tables and written in _FILE_KEYS:
        example = f"{{file: ..., {written}: {_FILE_KEYS[written]}}}"
        return tr(
            "'{name}' goes with the name of the table's file; in place of that name, write {example}",
            name=written,
            example=example,
        )
    if section := get_close_matches(fold(written), _SECTIONS, n=1, cutoff=0.75):
        hint = tr("Did you mean {name}?", name=repr(_SECTIONS[section[0]]))
    else:
        hint = offer(note, written)
    return tr("{note} has no parameter '{name}'. {hint}", note=note.slug, name=written, hint=hint)
