"""Layers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from fontParts import base
from fontParts.base import normalizers

from punchcut import objects
from punchcut.objects.glyph_order import follow_in_order
from punchcut.objects.references import rename_in_font
from punchcut.parts._data import RLib
from punchcut.parts._glyph import RGlyph
from punchcut.parts._wrapper import Colored

_DISPLAY_KEY = "org.punchcut.displayOptions"
_DISPLAY_DEFAULTS = {"Fill": True, "Stroke": True, "Points": True, "Coordinates": False}


class RLayer(Colored, base.BaseLayer, forward="name"):
    """A layer."""

    glyphClass = RGlyph
    libClass = RLib

    @staticmethod
    def _blank() -> objects.Layer:
        layer = objects.Layer("")
        layer.__dict__["_name"] = None
        return layer

    def _get_lib(self) -> RLib:
        return self.libClass(self._wrapped.lib)

    def _get_tempLib(self) -> RLib:
        return self.libClass(self._wrapped.tempLib)

    def _keys(self, **kwargs: Any) -> tuple[str, ...]:
        return tuple(self._wrapped.keys())

    def _len(self, **kwargs: Any) -> int:
        return len(self._wrapped)

    def _contains(self, name: str, **kwargs: Any) -> bool:
        return name in self._wrapped

    def _getItem(self, name: str, **kwargs: Any) -> RGlyph:
        glyph = self.glyphClass.__new__(self.glyphClass)
        glyph._wrapped, glyph._layer = self._wrapped[name], self
        return glyph

    def __getitem__(self, name: str) -> RGlyph:
        if type(name) is str and name in self._wrapped:
            return self._getItem(name)
        glyph: RGlyph = super().__getitem__(name)
        return glyph

    def _iter(self, **kwargs: Any) -> Iterator[RGlyph]:
        self._wrapped._preload()
        return (self._getItem(name) for name in self._keys() if name in self._wrapped)

    def _newGlyph(self, name: str, **kwargs: Any) -> RGlyph:
        return self._put(objects.Glyph(), name)

    def _put(self, glyph: objects.Glyph, name: str) -> RGlyph:
        self._wrapped[name] = glyph
        follow_in_order(self._wrapped.font, None, name)
        return self._getItem(name)

    def _insertGlyph(self, glyph: Any, name: str, **kwargs: Any) -> Any:
        if not isinstance(glyph, RGlyph) or not kwargs.get("clear", True):
            return super()._insertGlyph(glyph, name, **kwargs)
        inserted = self._put(glyph.naked().copy(), name)
        inserted._take_image(glyph)
        return inserted

    def _removeGlyph(self, name: str, **kwargs: Any) -> None:
        del self._wrapped[name]
        follow_in_order(self._wrapped.font, name, None)

    def renameGlyph(
        self,
        oldName: str,
        newName: str,
        renameComponents: bool = True,
        renameGroups: bool = True,
        renameKerning: bool = True,
    ) -> None:
        """Renames a glyph, and as asked what refers to it. Feature code is left alone."""
        newName = normalizers.normalizeGlyphName(newName)
        self[oldName].name = newName
        if renameComponents:
            self._rename_components(oldName, newName)
        if self._wrapped.font is not None:
            rename_in_font(self._wrapped.font, oldName, newName, renameGroups, renameKerning)

    def _rename_components(self, old: str, new: str) -> None:
        for glyph in self._wrapped:
            for component in glyph.components if glyph._count("components") else ():
                if component.baseGlyph == old:
                    component.baseGlyph = new

    def setDisplayOption(
        self, options: str | Mapping[str, bool], value: bool | None = None
    ) -> None:
        """Sets `Fill`, `Stroke`, `Points`, `Coordinates` or `all`: one to `value`, or a dictionary.

        Nothing is displayed: the options are only kept, in the layer's lib.
        """
        given = {options: value} if isinstance(options, str) else dict(options)
        if unknown := given.keys() - {*_DISPLAY_DEFAULTS, "all"}:
            raise base.FontPartsError(f"there is no display option {min(unknown)!r}")
        if "all" in given:
            given = {**dict.fromkeys(_DISPLAY_DEFAULTS, given.pop("all")), **given}
        flags = {name: bool(flag) for name, flag in given.items()}
        self._wrapped.lib[_DISPLAY_KEY] = {**self.getDisplayOption(), **flags}

    def getDisplayOption(self, option: str | None = None) -> Any:
        """One display option, or a dictionary of all."""
        options = {**_DISPLAY_DEFAULTS, **self._wrapped.lib.get(_DISPLAY_KEY, {})}
        return options if option in (None, "all") else options[option]
