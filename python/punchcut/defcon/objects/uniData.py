"""The names of glyphs by code point, and what Unicode says of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from punchcut.defcon._sorting import Sorter
from punchcut.defcon.objects.base import BaseDictObject
from punchcut.defcon.tools import unicodeTools

_PRIVATE_USE = range(0xE000, 0xF900), range(0xF0000, 0xFFFFE), range(0x100000, 0x10FFFE)


class UnicodeData(BaseDictObject[int, list[str]], kind="UnicodeData"):
    """A layer's glyph names by code point. It follows the glyphs; changing it does not change them.

    With `allowPseudoUnicode`, a glyph such as `a.alt` or `a_b` counts as the `a` it is named after.
    """

    def __init__(self, layer: Any = None) -> None:
        super().__init__(layer)
        self._forced: dict[str, int] = {}

    def _changed(self, event: str | None = None, data: Any = None) -> None:
        """This is an index and is not saved, so the layer stays clean and is not told."""
        layer, self._parent = self._parent, None
        self._announce("Changed")
        self._parent = layer

    def _add(self, name: str, codes: Iterable[int]) -> None:
        for code in codes:
            names = dict.setdefault(self, code, [])
            if name not in names:
                names.append(name)
            self._forced.pop(name, None)

    def addGlyphData(self, glyphName: str, values: Iterable[int]) -> None:
        """Lists a glyph under code points."""
        self._add(glyphName, values)
        self._changed()

    def removeGlyphData(self, glyphName: str, values: Iterable[int]) -> None:
        """Takes a glyph off the lists of code points."""
        for code in values:
            names = self.get(code, [])
            names[:] = [name for name in names if name != glyphName]
            if not names:
                dict.pop(self, code, None)
        self._forced.pop(glyphName, None)
        self._changed()

    def __setitem__(self, value: int, glyphList: list[str]) -> None:
        """As in defcon, this adds to the names that the code point has."""
        for name in glyphList:
            self._add(name, [value])
        self._changed()

    def __delitem__(self, value: int) -> None:
        if value in self:
            super().__delitem__(value)

    def update(self, other: Mapping[int, Iterable[str]]) -> None:
        super().update({code: list(names) for code, names in other.items()})

    def _has_glyph(self, name: str) -> bool:
        return self.layer is not None and name in self.layer

    def unicodeForGlyphName(self, glyphName: str) -> int | None:
        """A glyph's first code point."""
        glyph = None if self.layer is None else self.layer.get(glyphName)
        return None if glyph is None else glyph.unicode

    def glyphNameForUnicode(self, value: int | None) -> str | None:
        """The first glyph that has a code point."""
        return next(iter(self.get(value, ())), None)  # type: ignore[arg-type]

    def pseudoUnicodeForGlyphName(self, glyphName: str) -> int | None:
        """A glyph's code point, or else that of the glyph that its name starts with."""
        own = self.unicodeForGlyphName(glyphName)
        stem = glyphName.partition(".")[0].partition("_")[0]
        return self.unicodeForGlyphName(stem) if own is None and stem else own

    def _code(self, name: str, allow_pseudo: bool) -> int | None:
        find = self.pseudoUnicodeForGlyphName if allow_pseudo else self.unicodeForGlyphName
        return find(name)

    def forcedUnicodeForGlyphName(self, glyphName: str) -> int:
        """A glyph's code point, or else a free one for private use. The glyph does not change."""
        own = self.unicodeForGlyphName(glyphName)
        if own is not None:
            return own
        if glyphName not in self._forced:
            taken = {*self, *self._forced.values()}
            self._forced[glyphName] = next(c for c in chain(*_PRIVATE_USE) if c not in taken)
        return self._forced[glyphName]

    def glyphNameForForcedUnicode(self, value: int) -> str | None:
        """The inverse of `forcedUnicodeForGlyphName`."""
        forced = (name for name, code in self._forced.items() if code == value)
        return self.glyphNameForUnicode(value) or next(forced, None)

    def scriptForGlyphName(self, glyphName: str, allowPseudoUnicode: bool = True) -> str:
        """The name of a glyph's script, or else `Unknown`."""
        code = self._code(glyphName, allowPseudoUnicode)
        return "Unknown" if code is None else unicodeTools.script(code)

    def blockForGlyphName(self, glyphName: str, allowPseudoUnicode: bool = True) -> str:
        """The name of a glyph's block, or else `No_Block`."""
        code = self._code(glyphName, allowPseudoUnicode)
        return "No_Block" if code is None else unicodeTools.block(code)

    def categoryForGlyphName(self, glyphName: str, allowPseudoUnicode: bool = True) -> str:
        """A glyph's general category, or else `Cn`."""
        code = self._code(glyphName, allowPseudoUnicode)
        return "Cn" if code is None else unicodeTools.category(code)

    def _relative(
        self, name: str, allow_pseudo: bool, relation: Callable[[int], int | None]
    ) -> str | None:
        """The glyph of a related code point, with the same suffix if the layer has that."""
        code = self._code(name, allow_pseudo)
        relative = None if code is None else self.glyphNameForUnicode(relation(code))
        _, dot, suffix = name.partition(".")
        alike = f"{relative}{dot}{suffix}"
        return alike if relative and self._has_glyph(alike) else relative

    def decompositionBaseForGlyphName(self, glyphName: str, allowPseudoUnicode: bool = True) -> str:
        """The glyph of the letter without its accents, or else `glyphName`."""
        base = self._relative(glyphName, allowPseudoUnicode, unicodeTools.decompositionBase)
        return base or glyphName

    def closeRelativeForGlyphName(
        self, glyphName: str, allowPseudoUnicode: bool = True
    ) -> str | None:
        """The glyph that closes a bracket or quotation mark."""
        return self._relative(glyphName, allowPseudoUnicode, unicodeTools.closeRelative)

    def openRelativeForGlyphName(
        self, glyphName: str, allowPseudoUnicode: bool = True
    ) -> str | None:
        """The glyph that a bracket or quotation mark closes."""
        return self._relative(glyphName, allowPseudoUnicode, unicodeTools.openRelative)

    def sortGlyphNames(
        self,
        glyphNames: Iterable[str],
        sortDescriptors: Sequence[Mapping[str, Any]] = ({"type": "unicode"},),
    ) -> list[str]:
        """Sorts names by each descriptor in turn, within the groups that the earlier ones made.

        A descriptor has a `type`, and may have `ascending` and `allowPseudoUnicode`. The types are
        `alphabetical`, `unicode`, `script`, `category`, `block`, `suffix`, `weightedSuffix`,
        `decompositionBase`, `ligature`, `cannedDesign`, and `custom`, which needs a `function`.
        """
        groups = [list(glyphNames)]
        for descriptor in sortDescriptors:
            groups = Sorter(self, descriptor).refine(descriptor["type"], groups)
        return list(chain(*groups))
