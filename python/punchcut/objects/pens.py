"""Drawing into glyphs and out of them."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from fontTools.pens.basePen import MissingComponentError
from fontTools.pens.pointPen import AbstractPointPen, SegmentToPointPen

from punchcut._native import GlyphData
from punchcut.objects.misc import EMPTY, GlyphSet, as_transform

if TYPE_CHECKING:
    from punchcut.objects.glyph_state import GlyphState

_NO_IDENTIFIERS = "the point pen takes no identifiers, so they are left out"


class GlyphPointPen(AbstractPointPen):  # type: ignore[misc]
    """A point pen that adds what it is given to a glyph."""

    def __init__(self, glyph: GlyphState) -> None:
        self._glyph = glyph
        self._points: list[Any] | None = None
        self._identifier: str | None = None

    def beginPath(self, identifier: str | None = None, **kwargs: Any) -> None:
        """Starts a contour."""
        self._points, self._identifier = [], identifier

    def addPoint(
        self,
        pt: tuple[float, float],
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        """Adds a point to the contour."""
        if self._points is None:
            raise ValueError("Call beginPath first.")
        x, y = pt
        self._points.append((x, y, segmentType, smooth, name, identifier))

    def endPath(self) -> None:
        """Ends the contour, and adds it to the glyph."""
        if self._points is None:
            raise ValueError("Call beginPath first.")
        self._add("contours", (self._points, self._identifier))
        self._points = None

    def addComponent(
        self,
        baseGlyph: str,
        transformation: Sequence[float],
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        """Adds a component to the glyph."""
        self._add("components", (baseGlyph, transformation, identifier, None))

    def _add(self, name: str, plain: Any) -> None:
        self._glyph._part(name).append(self._glyph._new_item(name, plain))


class UniqueIdentifierPen(GlyphPointPen):
    """Leaves out an identifier that the glyph has already, as copies of its own parts do."""

    _taken: set[str] | None = None

    def _conflict(self, identifier: str) -> None:
        """Called before such an identifier is left out."""

    def _free(self, identifier: str | None) -> str | None:
        if identifier is None:
            return None
        if self._taken is None:
            self._taken = self._glyph.identifiers
        if identifier in self._taken:
            self._conflict(identifier)
            return None
        self._taken.add(identifier)
        return identifier

    def beginPath(self, identifier: str | None = None, **kwargs: Any) -> None:
        # The glyph may have changed since this pen last drew.
        self._taken = None
        super().beginPath()
        self._identifier = self._free(identifier)

    def addPoint(
        self,
        pt: tuple[float, float],
        segmentType: str | None = None,
        smooth: bool = False,
        name: str | None = None,
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        super().addPoint(pt, segmentType, smooth, name, self._free(identifier))

    def addComponent(
        self,
        baseGlyph: str,
        transformation: Sequence[float],
        identifier: str | None = None,
        **kwargs: Any,
    ) -> None:
        self._taken = None
        super().addComponent(baseGlyph, transformation, self._free(identifier))


def draw_contour(plain: Any, pen: Any) -> None:
    points, identifier = plain
    try:
        pen.beginPath(identifier=identifier)
    except TypeError:
        warnings.warn(_NO_IDENTIFIERS, stacklevel=3)
        pen.beginPath()
    for x, y, kind, smooth, name, identifier in points:
        try:
            pen.addPoint((x, y), segmentType=kind, smooth=smooth, name=name, identifier=identifier)
        except TypeError:
            warnings.warn(_NO_IDENTIFIERS, stacklevel=3)
            pen.addPoint((x, y), segmentType=kind, smooth=smooth, name=name)
    pen.endPath()


def draw_component(plain: Any, pen: Any) -> None:
    base, matrix, identifier, _ = plain
    try:
        pen.addComponent(base, as_transform(matrix), identifier=identifier)
    except TypeError:
        warnings.warn(_NO_IDENTIFIERS, stacklevel=3)
        pen.addComponent(base, as_transform(matrix))


def outline_of(drawable: Any) -> GlyphData:
    """The contours and components of a glyph of any library."""
    from punchcut.objects.glyph import Glyph

    if not isinstance(drawable, Glyph):
        source, drawable = drawable, Glyph()
        if hasattr(source, "drawPoints"):
            source.drawPoints(GlyphPointPen(drawable))
        else:
            source.draw(SegmentToPointPen(GlyphPointPen(drawable)))
    outline: GlyphData = drawable._outline()
    return outline


def finder(glyphs: GlyphSet | None, skip_missing: bool) -> Callable[[str], GlyphData]:
    """What the engine calls to find the base glyph of a component."""

    def find(name: str) -> GlyphData:
        if glyphs is not None and name in glyphs:
            glyph = glyphs[name]
            outline: Callable[[], GlyphData] | None = getattr(glyph, "_outline", None)
            return outline() if outline else outline_of(glyph)
        if skip_missing:
            return EMPTY
        raise MissingComponentError(name)

    return find
