"""The functions that scripts start from."""

from __future__ import annotations

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from punchcut.parts._font import OPEN_FONTS, RFont
from punchcut.parts._glyph import RGlyph
from punchcut.parts._layer import RLayer


def _opened(font: RFont) -> RFont:
    OPEN_FONTS[id(font.naked())] = font
    return font


def OpenFont(path: str | os.PathLike[str], showInterface: bool = True) -> RFont:
    """Opens a UFO, or the default master of a Glyphs source or designspace."""
    return _opened(RFont(path))


def OpenFonts(
    directory: str | os.PathLike[str] | Iterable[str | os.PathLike[str]],
    showInterface: bool = True,
    fileExtensions: Iterable[str] | None = None,
) -> list[RFont]:
    """Opens the fonts in a folder or in several. By default those are the `.ufo` ones."""
    folders = [directory] if isinstance(directory, str | os.PathLike) else directory
    suffixes = {suffix.lower() for suffix in fileExtensions or [".ufo"]}
    paths = (path for folder in folders for path in sorted(Path(folder).iterdir()))
    return [OpenFont(path) for path in paths if path.suffix.lower() in suffixes]


def NewFont(
    familyName: str | None = None, styleName: str | None = None, showInterface: bool = True
) -> RFont:
    """An empty font."""
    font = RFont()
    font.info.familyName, font.info.styleName = familyName, styleName
    return _opened(font)


def FontList(fonts: Iterable[RFont] | None = None) -> Any:
    """A list of fonts with fontParts' methods to sort and search it."""
    from fontParts.world import BaseFontList

    return BaseFontList(fonts or ())


def AllFonts(sortOptions: Any = None) -> Any:
    """A `FontList` of the fonts that were opened or made, and are neither closed nor dropped."""
    fonts = FontList(OPEN_FONTS.values())
    if sortOptions is not None:
        fonts.sortBy(sortOptions)
    return fonts


def CurrentFont() -> RFont | None:
    """The latest of `AllFonts`."""
    return next(reversed(list(OPEN_FONTS.values())), None)


def CurrentLayer() -> RLayer | None:
    """The default layer of `CurrentFont`."""
    font = CurrentFont()
    return None if font is None else font._get_defaultLayer()


def CurrentGlyph() -> RGlyph | None:
    """The first selected glyph of `CurrentFont`."""
    font = CurrentFont()
    return None if font is None else next(iter(font.selectedGlyphs), None)
