"""The files in `images`."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from punchcut import _native, _validation, objects
from punchcut.defcon.objects.dataSet import FileSet


def _stem_and_suffix(fileName: str) -> tuple[str, str]:
    return (fileName[:-4], fileName[-4:]) if fileName.lower().endswith(".png") else (fileName, "")


def fileNameValidator(value: Any) -> bool:
    """Whether a name is one that the UFO convention for file names could have made."""
    if not isinstance(value, str):
        return False
    # The convention puts an underscore after each capital, so take those off and apply it again.
    name = re.sub(r"(.)_", lambda m: m[0] if m[1] == m[1].lower() else m[1], value)
    return _native.file_name("", name, "", []) == value


class ImageSet(FileSet, objects.ImageSet, kind="ImageSet"):
    """The PNG files under `images/`, by name."""

    def __setitem__(self, name: str, content: bytes) -> None:
        if name not in self and not fileNameValidator(_stem_and_suffix(name)[0]):
            raise AssertionError(f"'{name}' is not a safe file name; use makeFileName")
        if not content.startswith(_validation.PNG_SIGNATURE):
            raise AssertionError(f"the image '{name}' is not a PNG file")
        super().__setitem__(name, content)

    @property
    def unreferencedFileNames(self) -> list[str]:
        """The images that no glyph of any layer shows."""
        font: Any = self.font
        if font is None:
            return []
        used = {name for layer in font.layers for name in layer.imageReferences}
        return [name for name in self if name not in used]

    def makeFileName(self, fileName: str) -> str:
        """A name like `fileName` that is safe on every disk, and is not taken."""
        return _native.file_name("", *_stem_and_suffix(str(fileName)), self.fileNames)

    def findDuplicateImage(self, data: bytes) -> str | None:
        """The name of an image that has exactly these bytes."""
        return next((name for name, content in self.items() if content == data), None)

    def reloadImages(self, fileNames: Iterable[str]) -> None:
        """Reads images again."""
        self._reload(fileNames)
