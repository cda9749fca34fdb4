"""Rules, evaluated on descriptors as a script holds them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any


def evaluateConditions(
    conditions: Iterable[Mapping[str, Any]], location: Mapping[str, float]
) -> bool:
    """Whether a design location meets every condition. A missing end is unbounded."""

    def is_met(condition: Mapping[str, Any]) -> bool:
        value = location[condition["name"]]
        low, high = condition.get("minimum"), condition.get("maximum")
        return (low is None or low <= value) and (high is None or value <= high)

    return all(map(is_met, conditions))


def evaluateRule(rule: Any, location: Mapping[str, float]) -> bool:
    """Whether a design location meets any of a rule's sets of conditions."""
    return any(evaluateConditions(conditions, location) for conditions in rule.conditionSets)


def processRules(
    rules: Iterable[Any], location: Mapping[str, float], glyphNames: Iterable[str]
) -> list[str]:
    """The glyph names after the rules that hold at a design location, applied in order."""
    names = list(glyphNames)
    for rule in rules:
        if evaluateRule(rule, location):
            swaps = dict(reversed(rule.subs))
            names = [swaps.get(name, name) for name in names]
    return names
