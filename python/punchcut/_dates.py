"""Dates in property lists. The native module calls these."""

import re
from datetime import datetime, timezone


def from_text(text: str) -> datetime | str:
    """The date in `text`, which may stop at any field. Text that is no date stays text."""
    fields = [int(number) for number in re.findall(r"\d+", text)[:6]]
    try:
        year, month, day, hour, minute, second = fields + [1, 1, 1, 0, 0, 0][len(fields) :]
        return datetime(year, month, day, hour, minute, second)
    except (ValueError, OverflowError):
        return text


def to_text(value: object) -> str:
    """A date as a property list spells it. Every other kind of value has been tried by now."""
    if not isinstance(value, datetime):
        raise TypeError(f"a lib cannot hold {value!r}, which is of type {type(value).__name__}")
    if value.tzinfo is not None:
        value = value.astimezone(timezone.utc).replace(tzinfo=None)
    return value.isoformat(timespec="seconds") + "Z"
