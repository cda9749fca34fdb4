"""The fonts of other libraries, for `punchcut.glyphtools` to measure and change."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any, ClassVar
from weakref import finalize

from punchcut import _native
from punchcut._native import FamilyData, FontData
from punchcut.objects import Anchor, Font

_CATEGORIES_KEY = "public.openTypeCategories"
# The classes of GDEF, and how Glyphs spells each.
_CLASS_NUMBERS = {"unknown": 0, "base": 1, "ligature": 2, "mark": 3, "component": 4}
_GLYPHS_CATEGORIES = {
    "base": ("Letter", None),
    "ligature": ("Letter", "Ligature"),
    "mark": ("Mark", "Nonspacing"),
}


def unwrapped(item: Any) -> Any:
    """punchcut's object under one of `punchcut.parts`, or else the item itself."""
    is_wrapper = any(cls.__module__.startswith("punchcut.parts") for cls in type(item).__mro__)
    return item.naked() if is_wrapper else item


class Adapter:
    """A font whose glyphs can be drawn with a pen, as those of fontParts and ufoLib2 can."""

    def __init__(self, font: Any) -> None:
        self.font = font

    def _copy(self, names: Sequence[str]) -> Font:
        """Some glyphs as they are now, with their base glyphs, and all that gives categories."""
        source = self.font.naked() if hasattr(self.font, "naked") else self.font
        copy = Font(lib=dict(source.lib), features=source.features.text or "")
        waiting = list(names)
        while waiting:
            name = waiting.pop()
            if name in source and name not in copy:
                waiting += [part.baseGlyph for part in copy.insertGlyph(source[name]).components]
        return copy

    def to_measure(self, names: Sequence[str]) -> FontData:
        return self._copy(names)._value()

    def set_category(self, name: str, category: str, mark_class: int | None) -> None:
        family = FamilyData.of_font(self.to_measure([name]))
        changed = Font._of(
            _native.set_category(family, name, category, mark_class or 0)[0].fonts()[0][1]
        )
        for own, new in ((self.font.lib, changed.lib), (self.font[name].lib, changed[name].lib)):
            for key in set(own.keys()) - new.keys():
                del own[key]
            own.update({key: value for key, value in new.items() if own.get(key) != value})

    def duplicate(self, existing: str, new: str) -> None:
        if new in self.font:
            raise ValueError(f"there is a glyph called '{new}' already")
        if hasattr(self.font, "insertGlyph"):
            self.font.insertGlyph(self.font[existing], name=new)
        else:
            self.font[new] = self.font[existing].copy()
        self.font[new].unicodes = []


class _ReadOnce(Adapter):
    """A font that reaches the engine as a file, which takes too long to do for every call."""

    _read: ClassVar[dict[int, Any]] = {}

    def _through_a_file(self, owner: Any, name: str, write: Callable[[str], object]) -> Any:
        """The masters of `owner`, which `write` saves under `name`."""
        if id(owner) not in self._read:
            with tempfile.TemporaryDirectory() as folder:
                write(path := os.path.join(folder, name))
                if name.endswith(".glyphs"):
                    masters = _native.resolved_fonts(FamilyData.open(path))
                else:
                    masters = [_native.font_to_measure(path)]
            self._read[id(owner)] = masters
            finalize(owner, self._read.pop, id(owner), None)
        return self._read[id(owner)]

    def duplicate(self, existing: str, new: str) -> None:
        raise TypeError(f"a glyph cannot be added to a {type(self.font).__name__}")


class _Compiled(_ReadOnce):
    """fontTools' `TTFont`, or punchcut's."""

    def to_measure(self, names: Sequence[str]) -> FontData:
        data: FontData = self._through_a_file(self.font, "font.ttf", self.font.save)[0]
        return data

    def set_category(self, name: str, category: str, mark_class: int | None) -> None:
        from fontTools.ttLib import TTFont, newTable
        from fontTools.ttLib.tables import otTables

        if not isinstance(self.font, TTFont):
            raise TypeError("set the category in the xml of the font's GDEF table")
        if category not in _CLASS_NUMBERS:
            raise ValueError(f"the categories are {', '.join(_CLASS_NUMBERS)}, not '{category}'")
        self.font.getGlyphID(name)
        if "GDEF" not in self.font:
            self.font["GDEF"] = newTable("GDEF")
            self.font["GDEF"].table = otTables.GDEF()
            self.font["GDEF"].table.Version = 0x00010000
        table = self.font["GDEF"].table
        numbers = _CLASS_NUMBERS[category], mark_class if category == "mark" else None
        for field, number in zip(("GlyphClassDef", "MarkAttachClassDef"), numbers, strict=True):
            if number and getattr(table, field, None) is None:
                setattr(table, field, getattr(otTables, field)())
                getattr(table, field).classDefs = {}
            if number:
                getattr(table, field).classDefs[name] = number
            elif getattr(table, field, None) is not None:
                getattr(table, field).classDefs.pop(name, None)
        self._read.pop(id(self.font), None)


class _GlyphsMaster(_ReadOnce):
    """glyphsLib's `GSFontMaster`."""

    def to_measure(self, names: Sequence[str]) -> FontData:
        import glyphsLib

        source = self.font.font

        def write(path: str) -> None:
            with open(path, "w", encoding="utf-8") as file:
                glyphsLib.dump(source, file)

        index = [master.id for master in source.masters].index(self.font.id)
        data: FontData = self._through_a_file(source, "font.glyphs", write)[index]
        return data

    def set_category(self, name: str, category: str, mark_class: int | None) -> None:
        glyph = self.font.font.glyphs[name]
        if glyph is None:
            raise KeyError(name)
        if category not in _GLYPHS_CATEGORIES or mark_class:
            raise ValueError("Glyphs has only base, ligature and mark, and no attachment classes")
        glyph.category, glyph.subCategory = _GLYPHS_CATEGORIES[category]
        self._read.pop(id(self.font.font), None)


class _Babelfont(Adapter):
    """A `Font` of babelfont 3, whose default master is measured. Earlier ones are fontParts'."""

    def _copy(self, names: Sequence[str]) -> Font:
        known = [name for name in names if name in self.font.glyphs]
        copy = Font(
            lib={_CATEGORIES_KEY: {name: self.font.glyphs[name].category for name in known}}
        )
        while known:
            name = known.pop()
            layer = self.font.default_master.get_glyph_layer(name)
            if layer is not None and name not in copy:
                glyph = copy.newGlyph(name)
                glyph.width = layer.width
                glyph.anchors = [Anchor(each.x, each.y, each.name) for each in layer.anchors]
                layer.drawPoints(glyph.getPointPen())
                known += [
                    part.baseGlyph
                    for part in glyph.components
                    if part.baseGlyph in self.font.glyphs
                ]
        return copy

    def set_category(self, name: str, category: str, mark_class: int | None) -> None:
        if category not in _CLASS_NUMBERS or mark_class:
            raise ValueError(
                f"babelfont has {', '.join(_CLASS_NUMBERS)}, and no attachment classes"
            )
        self.font.glyphs[name].category = category

    def duplicate(self, existing: str, new: str) -> None:
        if new in self.font.glyphs:
            raise ValueError(f"there is a glyph called '{new}' already")
        copy = deepcopy(self.font.glyphs[existing], {id(self.font): self.font})
        copy.name, copy.codepoints, copy.production_name = new, [], None
        self.font.glyphs.append(copy)


def adapter(font: Any) -> Adapter:
    if hasattr(font, "getGlyphOrder"):
        return _Compiled(font)
    if hasattr(font, "default_master"):
        return _Babelfont(font)
    if hasattr(font, "axes") and hasattr(getattr(font, "font", None), "masters"):
        return _GlyphsMaster(font)
    if all(hasattr(font, name) for name in ("lib", "features", "keys")):
        return Adapter(font)
    raise TypeError(f"expected a font, a master or a family, not {font!r}")
