"""The page of `taxas compare`: a contribution to a consultation, as `contribution` lays it out."""

from taxas.analysis.audit import fitted
from taxas.analysis.compare import SAMPLED_ORDERS, Comparison, Player
from taxas.cases.case import Case
from taxas.display import charts
from taxas.display.agreement import recomputed
from taxas.display.blocks import Block, bullets, escape, join, literal, notice, paragraphs, say, strong, table
from taxas.display.numbers import change
from taxas.display.origins import describe, holder_of, label_of, origin_of, untouched
from taxas.display.parameters import estimates
from taxas.display.provenance import details, grounds, grounds_item, grounds_list, with_origins
from taxas.methods.fields import FRACTIONS, Spec, pick
from taxas.notation.brazilian import UNDEFINED, month_name, num, pct
from taxas.notation.words import listing
from taxas_tool.pages.contribution import COLUMNS, HEADINGS, SENTENCES, formula_of, official_reference
from taxas_tool.pages.differences import changed_table, written_pair
from taxas_tool.pages.footing import footing
from taxas_tool.records.filing import Filing


def _changed_paths(comparison: Comparison) -> list[str]:
    return [path for player in comparison.contributions for path in player]


def _written_ends(comparison: Comparison, name: str) -> tuple[str, str]:
    """Write a result in the reference and in the proposal."""
    return recomputed(comparison.before, name), recomputed(comparison.after, name)


def _written_change(value: float, spec: Spec) -> str:
    """Write a difference in a result, with its sign. A rate or a plain number gets one digit more than the result."""
    return num(value, 4, sign=True) if spec.kind == "number" else change(value, spec, 3)


def _total_change(comparison: Comparison, name: str) -> str:
    """Write how far a result moves from the reference to the proposal."""
    before, after = comparison.ends(name)
    if before is None or after is None:
        return UNDEFINED
    return _written_change(after - before, comparison.after.note.outputs[name])


def _written_input(comparison: Comparison, path: str) -> tuple[str, str]:
    """Write a parameter in the reference and in the proposal."""
    old, new = pick(comparison.before.values, path), pick(comparison.after.values, path)
    return written_pair(old, new, comparison.after.note.leaves[path].spec)


def _label_with_unit(case: Case, path: str) -> str:
    """Return a parameter's label, with its unit where the value does not show it."""
    leaf = case.note.leaves[path]
    if leaf.spec.kind in ("money", "count") and leaf.spec.unit:
        return f"{leaf.label} ({leaf.spec.unit})"
    return leaf.label


def _estimated_months(case: Case) -> str:
    """Name the months for which a side's values were estimated, or nothing where none was."""
    origins = [origin_of(case, path) for path in case.changed]
    months = sorted({origin.as_of for origin in origins if origin.kind == "estimated"})
    return escape(listing(map(month_name, months))) if months else ""


def _reference_values(case: Case) -> str:
    """Say in a few words what the reference's values are."""
    if not case.changed:
        return f"os {footing(case)}"
    months = _estimated_months(case)
    if not months:
        return SENTENCES["given_values"]
    is_all_estimated = all(origin_of(case, path).kind == "estimated" for path in case.changed)
    return SENTENCES["estimated_values" if is_all_estimated else "mixed_values"].format(month=months)


def _scope(comparison: Comparison, filing: Filing) -> str:
    """Say what is compared with what, and that the proposal is not official."""
    reference = SENTENCES["named_reference" if filing.reference else "reference"]
    reference = reference.format(name=escape(filing.reference), values=_reference_values(comparison.before))
    count = len(_changed_paths(comparison))
    if count == 0:
        altered = SENTENCES["no_change"]
    elif count == 1:
        altered = SENTENCES["one_change"]
    else:
        altered = SENTENCES["many_changes"].format(count=count)
    parts = [reference, altered, SENTENCES["unofficial"]]
    if months := _estimated_months(comparison.after):
        parts.append(SENTENCES["estimated_proposal"].format(month=months))
    return " ".join(parts)


def _summary(comparison: Comparison) -> str:
    """Say how the result that is split moves, and then the other main results."""
    outputs = comparison.after.note.outputs
    spec = outputs[comparison.result]
    before, after = _written_ends(comparison, comparison.result)
    total = _total_change(comparison, comparison.result)
    text = SENTENCES["summary"].format(
        result=spec.label, before=strong(before), after=strong(after), change=strong(total)
    )
    if spec.kind not in FRACTIONS:  # "p.p." already ends in a full stop
        text += "."
    moves = []
    for name in comparison.shown:
        if name == comparison.result or None in comparison.ends(name):
            continue
        before, after = _written_ends(comparison, name)
        move = SENTENCES["stays" if before == after else "moves"]
        moves.append(move.format(result=outputs[name].label, before=before, after=after))
    if moves:
        text += " " + SENTENCES["other_results"].format(moves=listing(moves))
    return text


def _irr_against_cost(case: Case) -> str:
    """Write the two rates that decide on a project, with enough decimals to tell which is the greater."""
    irr, cost = case.results.equity_irr, case.results.cost_of_equity
    digits = next((digits for digits in range(2, 7) if pct(irr, digits) != pct(cost, digits)), 2)
    return SENTENCES["irr_against_cost"].format(irr=pct(irr, digits), cost=pct(cost, digits))


def _decision(comparison: Comparison) -> str:
    """Say that the proposal reverses the decision on a project, where a method makes one and it does."""
    before = getattr(comparison.before.results, "decision", "")
    after = getattr(comparison.after.results, "decision", "")
    if {before, after} != {"invest", "reject"}:
        return ""
    return SENTENCES["reversal"].format(
        before=SENTENCES[before],
        after=SENTENCES[after],
        rates_before=_irr_against_cost(comparison.before),
        rates_after=_irr_against_cost(comparison.after),
    )


def _valuation_date(comparison: Comparison) -> str:
    """Say when the present values are, where a method dates them."""
    before = getattr(comparison.before.results, "valuation_year", None)
    after = getattr(comparison.after.results, "valuation_year", None)
    if before is None:
        return ""
    return SENTENCES["valued_at" if before == after else "valued_apart"].format(before=before, after=after)


def _caveats(case: Case) -> dict[str, bool]:
    """Return what a reader should know of one side, each with whether it can change the answer."""
    caveats = {caution.portuguese: caution.decisive for caution in case.cautions}
    made_up = any(origin.fictitious for origin in case.origins.values())
    caveats |= dict.fromkeys(estimates(case), made_up)
    invented = []
    for path in untouched(case, "illustrative"):
        moves_the_result = case.note.published(path).swing or case.note.leaves[path].rows
        if moves_the_result and path not in case.omitted:
            invented.append(path)
    if invented:
        labels = listing(f"“{label_of(case, path)}”" for path in invented)
        has_a_table = any(case.note.leaves[path].rows for path in invented)  # then the result is of no real case
        caveats[SENTENCES["illustrative"].format(labels=labels)] = has_a_table
    return caveats


def _cautions(comparison: Comparison, decisive: bool) -> Block:
    """List the caveats that can change the answer, or the others. One that both sides share is said once."""
    before, after = _caveats(comparison.before), _caveats(comparison.after)
    items = []
    for text, is_decisive in (after | before).items():
        if is_decisive != decisive:
            continue
        if text not in before:
            side = "in_proposal"
        elif text not in after:
            side = "in_reference"
        else:
            side = "in_both"
        items.append(SENTENCES[side].format(caution=escape(text)))
    return bullets(items)


def _formula(slug: str) -> Block:
    """Return a note's formula, a line an equation, with its legend."""
    stated = formula_of(slug)
    lines = [escape(line.replace(" - ", " − ").replace("= -", "= −")) for line in stated.formula]
    legend = "; ".join(f"{strong(symbol)}, {escape(meaning)}" for symbol, meaning in stated.legend.items())
    return say("> " + "\\\n> ".join(lines), f"{SENTENCES['legend']} {legend}.", escape(stated.closing))


def _results_table(comparison: Comparison, names: list[str], label: str, caption: str) -> Block:
    """Return some results on both sides. A dagger marks those that rest on a deduced input."""
    marked = fitted(comparison.before) | fitted(comparison.after)
    rows = []
    for name in names:
        title = comparison.after.note.outputs[name].label
        if name in marked:
            title += " †"
        rows.append([title, *_written_ends(comparison, name), _total_change(comparison, name)])
    source = "cálculo próprio"
    if marked.intersection(names):
        source += f". {SENTENCES['inferred']}"
    return table(label, caption, COLUMNS["results"], rows, source)


def _by_size(comparison: Comparison) -> list[Player]:
    """Return the changes, from the largest share to the smallest."""
    return sorted(comparison.contributions, key=lambda player: -round(abs(comparison.contributions[player]), 12))


def _shares_table(comparison: Comparison) -> Block:
    """Return each change with its values and its share. Those that move together have it on their first row."""
    spec = comparison.after.note.outputs[comparison.result]
    rows = []
    for player in _by_size(comparison):
        share = _written_change(comparison.contributions[player], spec)
        for path in player:
            rows.append([_label_with_unit(comparison.after, path), *_written_input(comparison, path), share])
            share = SENTENCES["joined_share"]
    rows.append([strong("Total"), "", "", strong(_total_change(comparison, comparison.result))])
    return table("contributions", f"Parcela de cada alteração em “{spec.label}”", COLUMNS["changes"], rows)


def _waterfall(comparison: Comparison) -> Block:
    """Return the shares as a chart, from the reference to the proposal."""
    spec = comparison.after.note.outputs[comparison.result]
    players = _by_size(comparison)
    labels = [listing(label_of(comparison.after, path) for path in player) for player in players]
    shares = [comparison.contributions[player] for player in players]
    start, _ = comparison.ends(comparison.result)
    written_start, written_end = _written_ends(comparison, comparison.result)
    ax = charts.waterfall(
        labels=["Referência", *labels, "Proposta"],
        changes=[start, *shares],
        texts=[written_start, *(_written_change(share, spec) for share in shares), written_end],
        x=f"{spec.label} ({spec.unit})" if spec.unit else spec.label,
        kind="rate" if spec.kind in FRACTIONS else "number",
    )
    return charts.figure(ax, "waterfall", "Da referência à proposta", "Cascata com a parcela de cada alteração.")


def _argued_paths(comparison: Comparison) -> list[str]:
    """Return each changed parameter, or once the group whose origin it shares, from the largest share on."""
    paths = [holder_of(comparison.after, path) for player in _by_size(comparison) for path in player]
    return list(dict.fromkeys(paths))


def _changes(comparison: Comparison) -> Block:
    """Return each change's share of the difference, its reason and source, and the tables that changed."""
    if not comparison.contributions:
        return Block()
    proposal = comparison.after
    method = []
    chart = Block()
    if len(comparison.contributions) > 1:
        method.append(SENTENCES["sampled_shares" if comparison.sampled else "shares"].format(orders=SAMPLED_ORDERS))
        chart = _waterfall(comparison)
    if any(len(player) > 1 for player in comparison.contributions):
        method.append(SENTENCES["joint_shares"])
    reasons = []
    for path in _argued_paths(comparison):
        text = grounds(origin_of(proposal, path)) or SENTENCES["unexplained"]
        reasons.append(grounds_item(label_of(proposal, path), text))
    tables = []
    for path in _changed_paths(comparison):
        leaf = proposal.note.leaves[path]
        if leaf.rows or leaf.shape is dict:
            tables.append(changed_table(comparison.before, proposal, path))
    return _shares_table(comparison) + bullets(reasons) + say(" ".join(method)) + chart + join(tables)


def _only_of_reference(comparison: Comparison) -> list[str]:
    """Return the parameters whose origin in the reference is not also the proposal's."""
    before, after = comparison.before, comparison.after
    return [path for path in with_origins(before) if before.origins[path] != after.origins.get(path)]


def _is_left_out(case: Case, path: str) -> bool:
    """Tell whether a parameter has no effect, or is an option that was left blank."""
    is_blank_option = case.note.published(path).origin == "optional" and path not in case.changed
    return path in case.omitted or (is_blank_option and pick(case.values, path) in (None, []))


def _inputs(comparison: Comparison) -> Block:
    """Return the parameters on both sides, and what those rest on that the changes have not already told."""
    before, after = comparison.before, comparison.after
    changed = _changed_paths(comparison)
    rows = []
    for path in after.note.leaves:
        if _is_left_out(before, path) and _is_left_out(after, path):
            continue
        old, new = _written_input(comparison, path)
        origin = describe(after, path)
        if path in changed:
            new = strong(new)
        elif path in after.changed and origin_of(after, path).kind == "user":
            origin = SENTENCES["as_in_reference"]
        rows.append([_label_with_unit(after, path), old, new, origin])
    source = "indicada na última coluna"
    if changed:
        source += ". Em negrito, o que mudou"
    block = table("inputs", "Parâmetros dos dois cálculos", COLUMNS["inputs"], rows, source)

    argued = _argued_paths(comparison)
    kept = [path for path in with_origins(after) if path not in argued]
    block += _under("Sobre os valores que a proposta mantém:", grounds_list(after, kept))
    return block + _under("Sobre os valores da referência:", grounds_list(before, _only_of_reference(comparison)))


def _under(opening: str, block: Block) -> Block:
    """Return a block after its heading or opening line, or nothing where it is empty."""
    return say(opening) + block if block.myst else Block()


def _signature(filing: Filing) -> Block:
    """Return the lines to sign on, which the PDF keeps together."""
    author = f"\\\n{literal(filing.author)}" if filing.author else ""
    lines = say(SENTENCES["place_and_date"], f"{SENTENCES['signature']}{author}")
    return Block(f":::{{container}} signature\n{lines.myst}\n:::", lines.plain)


def _annexes(comparison: Comparison) -> Block:
    """Return the other results, and the files and remarks behind each side's estimates."""
    before, after = comparison.before, comparison.after
    exact = type(after.note.exact(after.parameters)).model_fields  # a simulation only repeats these, with noise
    others = [name for name in after.note.outputs if name in exact and name not in comparison.shown]
    block = say("## Anexo: demais resultados")
    block += _results_table(comparison, others, "results", "Os demais resultados dos dois cálculos")
    block += _under("## Anexo: procedência dos dados da proposta", details(after, with_origins(after)))
    return block + _under(
        "## Anexo: procedência dos dados da referência", details(before, _only_of_reference(comparison))
    )


def comparison_page(comparison: Comparison, filing: Filing | None = None) -> str:
    """Return the page as MyST. The PDF's cover has the title and the rest of the filing."""
    filing = filing or Filing()
    note = comparison.after.note
    page = say(f"# {SENTENCES['title'].format(note=note.data.title)}")
    page += say(_summary(comparison), _valuation_date(comparison), _scope(comparison, filing), _decision(comparison))
    decisive = _cautions(comparison, decisive=True)
    if decisive.myst:
        page += notice(SENTENCES["attention"], decisive)
    sections = {
        "request": paragraphs(filing.request),
        "subject": say(escape(formula_of(note.slug).subject), literal(official_reference(note.slug))),
        "formula": _formula(note.slug),
        "results": _results_table(comparison, comparison.shown, "main", "Os resultados principais"),
        "changes": _changes(comparison),
        "inputs": _inputs(comparison),
        "cautions": _cautions(comparison, decisive=False),
    }
    for name, heading in HEADINGS.items():
        page += _under(f"## {heading}", sections[name])
    page += _signature(filing) + _annexes(comparison)
    page += say("## Como citar", f"```{{taxas}} citation {note.slug}\n```")
    return page.myst
