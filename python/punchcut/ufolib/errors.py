"""The exceptions of `fontTools.ufoLib.errors`."""

from punchcut.errors import GlifLibError, UFOLibError, UnsupportedGLIFFormat, UnsupportedUFOFormat

__all__ = ["GlifLibError", "UFOLibError", "UnsupportedGLIFFormat", "UnsupportedUFOFormat"]
