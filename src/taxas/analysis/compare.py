"""Split the change in a result among the changed parameters, by Shapley values."""

import random
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations, pairwise
from math import comb, fsum
from typing import Any

from taxas.analysis.sensitivity import headline_with
from taxas.cases.case import Case
from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.fields import pick
from taxas.notation.hints import suggest

EXACT_UP_TO = 12  # players; past this, orders are sampled
SAMPLED_ORDERS = 400
Player = tuple[str, ...]  # parameters that move together
Mix = frozenset[Player]  # the players that have moved to their new values, while the rest keep the old
Worth = Callable[[Mix], float]  # the result at a mix


@dataclass(frozen=True)
class Comparison:
    """Two cases of one note, and each change's part in the change of a result."""

    before: Case
    after: Case
    result: str  # the one that is split
    contributions: dict[Player, float]

    @property
    def sampled(self) -> bool:
        """Whether the contributions come from a sample of the orders of change, and not from all."""
        return len(self.contributions) > EXACT_UP_TO

    @property
    def shown(self) -> list[str]:
        """The note's main results, and the one that is split."""
        return list(dict.fromkeys([*self.after.note.method.main, self.result]))

    def ends(self, name: str) -> tuple[Any, Any]:
        """Return a result before and after."""
        return pick(self.before.results, name), pick(self.after.results, name)

    def summary(self) -> dict[str, Any]:
        """Return the comparison as plain data, for its JSON file."""
        before, after = self.ends(self.result)
        return {
            "note": self.after.note.slug,
            "headline": self.result,
            "before": before,
            "after": after,
            "contributions": {" + ".join(player): value for player, value in self.contributions.items()},
            "sampled": self.sampled,
            "results": {name: dict(zip(("before", "after"), self.ends(name), strict=True)) for name in self.shown},
        }


def shapley(players: list[Player], worth: Worth) -> dict[Player, float]:
    """Return each player's marginal effect, averaged over the orders in which the players could move."""
    if len(players) <= EXACT_UP_TO:
        effects = _effects_in_all_orders(players, worth)
    else:
        effects = _effects_in_sampled_orders(players, worth)
    return {player: fsum(parts) for player, parts in effects.items()}


def _effects_in_all_orders(players: list[Player], worth: Worth) -> dict[Player, list[float]]:
    """Return each player's effect after every mix of the others, weighted by the share of orders with that start."""
    n = len(players)
    effects: dict[Player, list[float]] = {player: [] for player in players}
    for size in range(n):
        weight = 1 / (n * comb(n - 1, size))
        for moved in map(frozenset, combinations(players, size)):
            for player in players:  # in a fixed order, which decides the first invalid mix that is met
                if player not in moved:
                    effects[player].append(weight * (worth(moved | {player}) - worth(moved)))
    return effects


def _effects_in_sampled_orders(players: list[Player], worth: Worth) -> dict[Player, list[float]]:
    """Return each player's effect in each order of a fixed sample, divided by the size of the sample."""
    effects: dict[Player, list[float]] = {player: [] for player in players}
    generator = random.Random(0)
    for _ in range(SAMPLED_ORDERS // 2):
        drawn = sorted(players, key=lambda _: generator.random())
        for order in (drawn, drawn[::-1]):  # an order and its reverse cancel each pair's interaction
            levels = [worth(frozenset(order[:size])) for size in range(len(players) + 1)]
            for player, (lower, upper) in zip(order, pairwise(levels), strict=True):
                effects[player].append((upper - lower) / SAMPLED_ORDERS)
    return effects


class _InvalidMixError(Exception):
    """Some players cannot move without others."""

    def __init__(self, mix: Mix) -> None:
        super().__init__(mix)
        self.mix = mix


def _shrink(mix: Mix, candidates: list[Player], holds: Callable[[Mix], bool]) -> Mix:
    """Drop candidates from a mix, one at a time, until none can go and leave `holds` true."""
    while True:
        spare = next((player for player in candidates if player in mix and holds(mix - {player})), None)
        if spare is None:
            return mix
        mix = mix - {spare}


def _bound_together(players: list[Player], invalid: Mix, is_valid: Callable[[Mix], bool]) -> Mix:
    """Return players that must move as one: the core of an invalid mix, and the fewest others that make it valid."""
    core = _shrink(invalid, players, lambda mix: not is_valid(mix))
    others = [player for player in players if player not in core]
    return _shrink(frozenset(players), others, is_valid)


def _merge(players: list[Player], bound: Mix, paths: list[str]) -> list[Player]:
    """Return the players with those in `bound` made into one, all in the order of `paths`."""
    merged = tuple(path for path in paths if any(path in player for player in bound))
    free = [player for player in players if player not in bound]
    return sorted([*free, merged], key=lambda player: paths.index(player[0]))


def compare(
    before: Case, after: Case, tick: Callable[[], None] = lambda: None, result: str | None = None
) -> Comparison:
    """Compare two cases of one note. Parameters that are only valid together become one player.

    `tick` is called at each calculation, to show progress. `result` is the one to split; by default, the headline.
    """
    note = after.note
    name = result or note.method.headline
    if name not in note.outputs:
        raise InputError(
            tr(
                "--result: {note} has no single-number result '{name}'. {hint}",
                note=note.slug,
                name=name,
                hint=suggest(name, note.outputs),
            )
        )
    if None in (pick(before.results, name), pick(after.results, name)):
        raise InputError(tr("{name} is undefined on one side; `taxas calc {note}` says why", name=name, note=note.slug))
    changed = [path for path in note.leaves if pick(before.values, path) != pick(after.values, path)]

    @cache
    def result_at(mix: Mix) -> float | None:
        tick()
        changes = {path: pick(after.values, path) for player in mix for path in player}
        return headline_with(before, changes, name)

    def is_valid(mix: Mix) -> bool:
        return result_at(mix) is not None

    def worth(mix: Mix) -> float:
        value = result_at(mix)
        if value is None:
            raise _InvalidMixError(mix)
        return value

    players: list[Player] = [(path,) for path in changed]
    while True:  # each failure leaves fewer players, and a single one cannot fail
        try:
            return Comparison(before, after, name, shapley(players, worth))
        except _InvalidMixError as error:
            players = _merge(players, _bound_together(players, error.mix, is_valid), changed)
