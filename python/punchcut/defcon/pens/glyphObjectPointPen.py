"""The point pen that draws into a glyph."""

from punchcut.objects.pens import UniqueIdentifierPen


class GlyphObjectPointPen(UniqueIdentifierPen):
    """Adds to a glyph. An identifier that the glyph has already is an `AssertionError`."""

    skipConflictingIdentifiers = False
    """Whether such an identifier is left out instead."""

    def _conflict(self, identifier: str) -> None:
        if not self.skipConflictingIdentifiers:
            raise AssertionError(f"the identifier '{identifier}' is in use already")
