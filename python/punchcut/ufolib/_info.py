"""The validators of font info."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from punchcut import _native, _validation
from punchcut.errors import UFOLibError

fontInfoAttributesVersion3 = {key for key, _ in _native.info_keys()}
"""The keys of fontinfo.plist in UFO 3."""
fontInfoAttributesVersion2 = {key for key, version in _native.info_keys() if version < 3}
"""The keys of fontinfo.plist in UFO 2."""

_ALWAYS_WHOLE = ("ID", "SlopeRise", "SlopeRun", "Class", "Major", "year", "CharacterSet")


def validateFontInfoVersion3ValueForAttribute(attr: str, value: Any) -> bool:
    """Whether `value` has the type and range that UFO 3 allows for `attr`."""
    if attr not in fontInfoAttributesVersion3:
        raise KeyError(attr)
    # The engine reads 1 as true and 2.0 as an integer, which the specification does not.
    if _native.info_problem(attr, True) is None:
        return isinstance(value, bool)
    if isinstance(value, float) and _validation.info_problem(attr, 1.5) is not None:
        return False
    if _validation.info_problem(attr, value) is not None:
        return False
    if attr == "guidelines":
        # fontTools takes a missing x, y or angle as 0.
        value = [{"x": 0, "y": 0, "angle": 0, **line} for line in value]
    is_compound = isinstance(value, list | tuple | Mapping)
    return not is_compound or _native.strict_info_problem(attr, value) is None


def check_info(entries: Mapping[str, Any]) -> None:
    """Raises unless font info is valid in UFO 3. The engine's message says why, if it has one."""
    _validation.check_info(entries)
    validateInfoVersion3Data(entries)


def validateFontInfoVersion2ValueForAttribute(attr: str, value: Any) -> bool:
    """Whether `value` has the type and range that UFO 2 allows for `attr`."""
    if attr not in fontInfoAttributesVersion2:
        raise KeyError(attr)
    if attr == "versionMinor":
        return isinstance(value, int)
    # UFO 2 allows fractions and negative numbers in places, which reading it tidies.
    if not attr.endswith(_ALWAYS_WHOLE) and type(value) in (int, float) and abs(value) < 2**53:
        value = _native.convert_info({attr: value}, 2, True).get(attr, value)
    return validateFontInfoVersion3ValueForAttribute(attr, value)


def _validated(data: Mapping[str, Any], is_valid: Callable[[str, Any], bool]) -> dict[str, Any]:
    for key, value in data.items():
        if not is_valid(key, value):
            raise UFOLibError(f"Invalid value for attribute {key} ({value!r}).")
    return dict(data)


def validateInfoVersion2Data(infoData: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of font info, if every value is valid in UFO 2."""
    return _validated(infoData, validateFontInfoVersion2ValueForAttribute)


def validateInfoVersion3Data(infoData: Mapping[str, Any]) -> dict[str, Any]:
    """A copy of font info, if every value is valid in UFO 3."""
    return _validated(infoData, validateFontInfoVersion3ValueForAttribute)
