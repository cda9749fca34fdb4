"""Groups."""

from punchcut import objects
from punchcut.defcon.objects.base import BaseDictObject


class Groups(BaseDictObject[str, list[str]], objects.Groups, kind="Groups"):
    """Glyph names by group name."""
