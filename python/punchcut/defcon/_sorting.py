"""The ways of sorting glyph names. Each splits a list into ordered groups, for the next to sort."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from itertools import chain
from typing import TYPE_CHECKING, Any

from punchcut.defcon.tools import unicodeTools

if TYPE_CHECKING:
    from punchcut.defcon.objects.uniData import UnicodeData

Groups = list[list[str]]

_LIGATURE_NAMES = ("ff", "fi", "fl", "ffi", "ffl")
_LIGATURE_CODES = range(0xFB00, 0xFB07)
# Sets of alternates go last if they have letters, before that if they have figures, and so on.
_WEIGHTS = ("Lu", "Ll", "Lt"), ("N",), ("S",), ("P",), ("Lm", "M"), ("Zs",)
# The signs that come side by side in defcon's `cannedDesign` order.
_KINDRED_SIGNS = [
    "%‰‱",
    "/\\⁄|¦",
    ".,:;…!¡‼?¿",
    "'\"‘’“”‛‟‚„‹›«»",
    "@&§¶ϗℓℹ№",
    "*†‡⁂",
    "·•",
    "´`˝ˆˇ˘˜¯¨˙˚¸˛",
    "^~",
    "+−±÷×=<>≤≥≈≠",
    "©Ⓟ®™℠",
    "∑µ",
    "€ƒ",
    "¹²³",
]


def _suffix(name: str) -> str | None:
    stem, dot, suffix = name.partition(".")
    return suffix if stem and dot else None


def _grouped(names: Iterable[str], key: Callable[[str], Any]) -> dict[Any, list[str]]:
    groups: dict[Any, list[str]] = {}
    for name in names:
        groups.setdefault(key(name), []).append(name)
    return groups


def _ranked(names: Iterable[str], rank: Callable[[str], Any]) -> Groups:
    return [group for _, group in sorted(_grouped(names, rank).items())]


def _leaves(nested: list[Any]) -> Groups:
    """The lists of names in what a script's function returned, which may nest them."""
    if all(isinstance(item, str) for item in nested):
        return [nested]
    return [group for item in nested for group in _leaves(list(item))]


def _reversed(kind: str, groups: Groups) -> Groups:
    """What defcon means by descending, which depends on the type."""
    if kind in ("suffix", "custom"):
        return groups
    if kind in ("script", "category", "block", "decompositionBase"):
        return groups[::-1]
    flipped = [group[::-1] for group in groups]
    if kind == "weightedSuffix":
        flipped[0] = groups[0]
    return flipped[::-1]


class Sorter:
    """Applies one of `UnicodeData.sortGlyphNames`' descriptors. Its types are the methods."""

    def __init__(self, data: UnicodeData, descriptor: Mapping[str, Any]) -> None:
        self._data, self._descriptor = data, descriptor
        self._pseudo = descriptor.get("allowPseudoUnicode", False)

    def refine(self, kind: str, groups: Groups) -> Groups:
        if kind.startswith("_") or kind == "refine" or not hasattr(self, kind):
            raise KeyError(f"there is no way of sorting called '{kind}'")
        refined: Groups = []
        for names in filter(None, groups):
            parts = getattr(self, kind)(names)
            refined += parts if self._descriptor.get("ascending", True) else _reversed(kind, parts)
        return refined

    def _code(self, name: str) -> int | None:
        return self._data._code(name, self._pseudo)

    def _by_property(self, names: list[str], find: Any, order: list[str]) -> Groups:
        ranks = {value: rank for rank, value in enumerate(order)}
        return _ranked(names, lambda name: ranks.get(find(name, self._pseudo), len(order)))

    def alphabetical(self, names: list[str]) -> Groups:
        return [sorted(names)]

    def unicode(self, names: list[str]) -> Groups:
        groups = _grouped(names, lambda name: self._code(name) is not None)
        encoded = sorted(groups.get(True, []), key=lambda name: (self._code(name), name))
        return [encoded, groups.get(False, [])]

    def script(self, names: list[str]) -> Groups:
        return self._by_property(names, self._data.scriptForGlyphName, unicodeTools.orderedScripts)

    def block(self, names: list[str]) -> Groups:
        return self._by_property(names, self._data.blockForGlyphName, unicodeTools.orderedBlocks)

    def category(self, names: list[str]) -> Groups:
        order = unicodeTools.orderedCategories
        return self._by_property(names, self._data.categoryForGlyphName, order)

    def suffix(self, names: list[str]) -> Groups:
        return _ranked(names, lambda name: (_suffix(name) is not None, _suffix(name) or ""))

    def weightedSuffix(self, names: list[str]) -> Groups:
        """Suffixes that differ only in case make one set. Large sets come before small ones."""
        sets = _grouped(names, lambda name: _suffix(name) and str(_suffix(name)).lower())

        def weight(members: list[str]) -> tuple[Any, ...]:
            found = {self._data.categoryForGlyphName(name, self._pseudo) for name in members}
            kinds = [any(each.startswith(starts) for each in found) for starts in _WEIGHTS]
            suffix = min(_suffix(name) or "" for name in members)
            return kinds, -len(members), len(suffix), suffix

        plain = sets.pop(None, [])
        return [plain, *sorted(sets.values(), key=weight)]

    def decompositionBase(self, names: list[str]) -> Groups:
        """Each letter is followed by its accented forms. Those whose letter is absent go last."""
        relation = unicodeTools.decompositionBase
        accented = _grouped(names, lambda name: self._data._relative(name, self._pseudo, relation))
        groups = [[name, *accented.pop(name, [])] for name in accented.pop(None, [])]
        return groups + [accented[base] for base in sorted(accented)]

    def ligature(self, names: list[str]) -> Groups:
        def is_ligature(name: str) -> bool:
            stem = name.partition(".")[0]
            return "_" in stem or stem in _LIGATURE_NAMES or self._code(name) in _LIGATURE_CODES

        return _ranked(names, is_ligature)

    def custom(self, names: list[str]) -> Groups:
        function, ascending = self._descriptor["function"], self._descriptor.get("ascending", True)
        return _leaves(list(function(self._data.font, names, ascending, self._pseudo)))

    def cannedDesign(self, names: list[str]) -> Groups:
        """The order in which a designer expects to see a font."""
        forwards = Sorter(self._data, {"allowPseudoUnicode": self._pseudo})
        groups = forwards.refine("ligature", self.weightedSuffix(names))
        groups = [part for group in groups for part in _ranked(group, self._design_rank)]
        for kind in ("alphabetical", "unicode", "category", "script", "decompositionBase"):
            groups = forwards.refine(kind, groups)
        order = self._with_kindred_signs(self._with_closing_marks(list(chain(*groups))))
        return [sorted(order, key=lambda name: name.startswith(".notdef"))]

    def _design_rank(self, name: str) -> tuple[bool, bool, bool]:
        """Encoded glyphs come before others, and spaces first of all."""
        is_alternate = _suffix(name) is not None
        is_unencoded = not is_alternate and not self._data.unicodeForGlyphName(name)
        is_space = self._data.categoryForGlyphName(name, self._pseudo) == "Zs"
        return is_alternate, is_unencoded, not is_space

    def _with_closing_marks(self, names: list[str]) -> list[str]:
        order: dict[str | None, None] = {}
        present = set(names)
        for name in names:
            order[name] = order[self._data.closeRelativeForGlyphName(name, self._pseudo)] = None
        return [name for name in order if name is not None and name in present]

    def _with_kindred_signs(self, names: list[str]) -> list[str]:
        by_code = _grouped(names, self._code)
        followers: dict[str, list[str]] = {}
        for signs in _KINDRED_SIGNS:
            kin = [name for sign in signs for name in by_code.get(ord(sign), ())]
            for first, *others in _grouped(kin, _suffix).values():
                followers[first] = others
        moved = set(chain(*followers.values()))
        return [each for n in names if n not in moved for each in (n, *followers.get(n, ()))]
