"""Identifiers for the parts of a glyph."""

from collections.abc import Collection

from punchcut.objects.misc import new_identifier


def makeRandomIdentifier(existing: Collection[str]) -> str:
    """An identifier that is not among `existing`."""
    return new_identifier(existing)
