"""The `lt_` members of families, fonts and glyphs. `punchcut.history` does their work."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from punchcut.errors import Error
    from punchcut.history import (
        DocumentState,
        FamilyGlyph,
        ObjectStatus,
        Record,
        RestorationInfo,
        Version,
        _Document,
    )
    from punchcut.objects import Glyph


def _document(source: Any) -> _Document:
    from punchcut.history import _Document

    return _Document.of(source)


class SourceHistory:
    """What a family or a font knows of its history in git."""

    @property
    def lt_document_state(self) -> DocumentState:
        """Whether there is a history to work with."""
        return _document(self).state()

    @property
    def lt_available_records(self) -> list[Record] | None:
        """The commits that changed the source, newest first. None outside a repository."""
        return _document(self).records()

    @property
    def lt_selected_version(self) -> Version | None:
        """The version to restore from. It can be set to a version, a record or a revision."""
        return _document(self).selected

    @lt_selected_version.setter
    def lt_selected_version(self, value: Version | Record | str | None) -> None:
        _document(self).select(value)

    def lt_version(self, record: Record | str) -> Version:
        """Reads the version of a record, or of a revision such as `HEAD~2`, and waits for it."""
        return _document(self).version(record)

    def lt_load_version(
        self, record: Record, callback: Callable[[Version | None, Error | None], object]
    ) -> bool:
        """Reads a version on another thread, and calls `callback` there with it or with an error.

        Outside a repository it does neither, and returns False.
        """
        return _document(self).load(record, callback)

    def lt_glyph_changeset_of_record(self, record: Record) -> dict[FamilyGlyph, list[Glyph]] | None:
        """The present glyphs that a record added or modified, each with those of its drawings."""
        return _document(self).changeset(record)

    def lt_glyph(self, name: str) -> FamilyGlyph:
        """A glyph with all its layers, for its status and for restoring. It may be deleted."""
        return _document(self).glyph(name)


class DrawingHistory:
    """What one drawing of a glyph, which Glyphs calls a layer, knows of its history in git."""

    @property
    def lt_status(self: Any) -> ObjectStatus:
        """How the drawing compares with the latest commit."""
        from punchcut.history import ObjectStatus

        font = self.font
        return ObjectStatus.UNKNOWN if font is None else _document(font).status(self.name, self)

    def lt_restoration_info(self: Any) -> RestorationInfo | None:
        """The drawing's closest match in the selected version, if there is one."""
        return None if self.font is None else _document(self.font).restoration(self.name, self)
