"""The info, groups, kerning, features and libs of a font."""

from __future__ import annotations

from typing import Any

from fontParts import base

from punchcut import objects
from punchcut.objects.info import plain
from punchcut.parts._wrapper import Wrapper


class _Entries(Wrapper):
    def _items(self) -> Any:
        return self._wrapped.items()

    def _len(self) -> int:
        return len(self._wrapped)

    def _contains(self, key: Any) -> bool:
        return key in self._wrapped

    def _getItem(self, key: Any) -> Any:
        return self._wrapped[key]

    def _setItem(self, key: Any, value: Any) -> None:
        self._wrapped[key] = value

    def _delItem(self, key: Any) -> None:
        del self._wrapped[key]

    def _iter(self) -> Any:
        return iter(list(self._wrapped))

    def _clear(self) -> None:
        self._wrapped.clear()


class RLib(_Entries, base.BaseLib):
    """The lib of a font, layer or glyph."""

    _blank = objects.Lib


class RKerning(_Entries, base.BaseKerning):
    """The kerning of a font."""

    _blank = objects.Kerning

    def _find(self, pair: tuple[str, str], default: Any = None) -> Any:
        return self._wrapped.find(pair, default)


class RGroups(_Entries, base.BaseGroups):
    """The groups of a font."""

    _blank = objects.Groups

    def _items(self) -> Any:
        return {name: tuple(members) for name, members in self._wrapped.items()}.items()

    def _getItem(self, key: str) -> tuple[str, ...]:
        return tuple(self._wrapped[key])

    def _setItem(self, key: str, value: Any) -> None:
        self._wrapped[key] = list(value)


class RFeatures(Wrapper, base.BaseFeatures, forward="text"):
    """The feature code of a font."""

    _blank = objects.Features


class RInfo(Wrapper, base.BaseInfo):
    """The info of a font."""

    _blank = objects.Info

    def _getAttr(self, attr: str) -> Any:
        value = getattr(self._wrapped, attr)
        # A list of numbers is handed over as it is, so that changing it changes the font.
        is_numbers = isinstance(value, list) and all(type(item) in (int, float) for item in value)
        if value is None and attr in _LISTS:
            return []
        return value if is_numbers else plain(value)

    def _setAttr(self, attr: str, value: Any) -> None:
        if value != self._getAttr(attr) or value is None:
            setattr(self._wrapped, attr, value)


# As in defcon, these are empty lists when they are not set.
_LISTS = {
    f"postscript{name}"
    for name in (
        "BlueValues",
        "OtherBlues",
        "FamilyBlues",
        "FamilyOtherBlues",
        "StemSnapH",
        "StemSnapV",
    )
}
