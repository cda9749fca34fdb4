"""Feature code."""

from __future__ import annotations

from punchcut.objects.base import BaseObject, Field


class Features(BaseObject, kind="Features"):
    """A font's feature code, in Adobe's syntax. Without any it is false."""

    _fields = ("text",)

    text = Field[str]()

    def __init__(self, text: str = "") -> None:
        self.__dict__["text"] = text

    def __bool__(self) -> bool:
        return bool(self.text)

    def __str__(self) -> str:
        return self.text

    def normalize_newlines(self) -> Features:
        """Makes every line end in a line feed alone, and returns the features."""
        self.text = self._plain().replace("\r\n", "\n").replace("\r", "\n")
        return self

    def _plain(self) -> str:
        return self.text or ""
