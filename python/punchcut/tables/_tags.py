"""The spellings of a table's tag."""

from punchcut import _native
from punchcut.errors import TTLibError, _raising


def padded(tag: str | bytes) -> str:
    """A tag as text of four characters."""
    return (tag.decode("latin-1") if isinstance(tag, bytes) else tag).ljust(4)


def tagToIdentifier(tag: str | bytes) -> str:
    """A name for a tag that is safe in code and on any file system: `OS/2` is `O_S_2f_2`."""
    with _raising(TTLibError):
        return _native.tag_to_identifier(padded(tag))


def identifierToTag(ident: str) -> str:
    """The inverse of `tagToIdentifier`."""
    with _raising(TTLibError):
        return _native.identifier_to_tag(ident)
