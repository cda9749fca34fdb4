"""Subsets compiled fonts, with the names of `fontTools.subset`.

font = TTFont("Font.ttf")
subsetter = Subsetter(Options(layout_features=["*"]))
subsetter.populate(text="Hamburgefonstiv")
subsetter.subset(font)
font.save("Small.woff2")
"""

from __future__ import annotations

import os
import sys
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import IO, Any

from punchcut import _native
from punchcut.errors import TTLibError, _raising
from punchcut.tables import TTFont

__all__ = [
    "Options",
    "Subsetter",
    "load_font",
    "main",
    "parse_gids",
    "parse_glyphs",
    "parse_unicodes",
    "save_font",
    "split",
]

# The options that are about files, or only about how fontTools goes about its work.
_OUTSIDE_THE_ENGINE: dict[str, Any] = {
    "flavor": None,
    "font_number": -1,
    "recalc_timestamp": False,
    "harfbuzz_repacker": None,
    "lazy": True,
    "verbose": False,
}
# These exist, as in fontTools, and cannot be turned on.
_UNSUPPORTED = ("with_zopfli", "pretty_svg", "timing", "xml")


class Options:
    """What a subset keeps besides its glyphs.

    Each option of `punchcut subset` is an attribute, with `_` in place of `-`.
    """

    class OptionError(Exception):
        """An option has a value that it cannot take."""

    class UnknownOptionError(OptionError):
        """An option does not exist, or is not supported."""

    flavor: str | None
    font_number: int
    recalc_timestamp: bool

    def __init__(self, **options: Any) -> None:
        vars(self).update(_native.subset_options([]))
        vars(self).update(_OUTSIDE_THE_ENGINE | dict.fromkeys(_UNSUPPORTED, False))
        self.set(**options)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"there is no option '{name}'")

    def __setattr__(self, name: str, value: Any) -> None:
        vars(self)[name] = value

    def set(self, **options: Any) -> None:
        for name, value in options.items():
            if name not in vars(self):
                raise self.UnknownOptionError(f"the option '{name}' is not supported")
            setattr(self, name, value)

    def parse_opts(
        self, argv: Iterable[str], ignore_unknown: bool | Collection[str] = ()
    ) -> list[str]:
        """Applies the options of a command line, and returns its other arguments."""
        plain, passed_on = list[str](), list[str]()
        for argument in argv:
            written, has_value, value = argument[2:].partition("=")
            written = written.rstrip("+-") if has_value else written.removeprefix("no-")
            name = written.replace("-", "_")
            if not argument.startswith("--"):
                plain.append(argument)
            elif name in _OUTSIDE_THE_ENGINE or name in _UNSUPPORTED:
                stated = int(value) if name == "font_number" else value
                setattr(self, name, stated if has_value else not argument.startswith("--no-"))
            elif name in vars(self):
                with _as_option_error():
                    vars(self).update(_native.subset_options([*self._arguments(), argument]))
            elif ignore_unknown is True or (ignore_unknown and written in ignore_unknown):
                passed_on.append(argument)
            else:
                raise self.UnknownOptionError(f"the option '{argument}' is not supported")
        return plain + passed_on

    def _arguments(self) -> list[str]:
        """The engine's options, as a command line."""
        arguments = []
        for name, default in _native.subset_options([]).items():
            value = getattr(self, name)
            if isinstance(default, bool):
                arguments.append(f"--{name}" if value else f"--no-{name}")
            else:
                items = [value] if isinstance(value, str) else value
                arguments.append(f"--{name}=" + ",".join(map(str, items)))
        return arguments

    def _checked_arguments(self) -> list[str]:
        for name in _UNSUPPORTED:
            if getattr(self, name):
                raise self.UnknownOptionError(f"the option '{name}' is not supported")
        with _as_option_error():
            _native.subset_options(self._arguments())
        return self._arguments()


@contextmanager
def _as_option_error() -> Iterator[None]:
    try:
        with _raising(TTLibError):
            yield
    except TTLibError as error:
        raise Options.OptionError(str(error)) from None


class Subsetter:
    """Gathers the glyphs to keep with `populate`, and cuts a font down to them with `subset`."""

    class SubsettingError(Exception):
        """A font cannot be subset as asked."""

    class MissingGlyphsSubsettingError(SubsettingError):
        """The font lacks a glyph that was asked for by name or ID."""

    class MissingUnicodesSubsettingError(SubsettingError):
        """The font lacks a character, and `ignore_missing_unicodes` is off."""

    def __init__(self, options: Options | None = None) -> None:
        self.options = options or Options()
        self.unicodes_requested: set[int] = set()
        self.glyph_names_requested: set[str] = set()
        self.glyph_ids_requested: set[int] = set()

    def populate(
        self,
        glyphs: Iterable[str] = (),
        gids: Iterable[int] = (),
        unicodes: Iterable[int] = (),
        text: str | bytes = "",
    ) -> None:
        """Adds glyphs to keep: by name, by ID, by code point, and the characters of a text."""
        self.glyph_names_requested.update(glyphs)
        self.glyph_ids_requested.update(gids)
        self.unicodes_requested.update(unicodes)
        self.unicodes_requested.update(map(ord, text.decode() if isinstance(text, bytes) else text))

    def subset(self, font: TTFont) -> None:
        """Changes the font in place. After an error it is as it was."""
        if not isinstance(font, TTFont):
            raise TypeError("the font must be a punchcut.tables.TTFont")
        binary, arguments = font._compiled(), self.options._checked_arguments()
        try:
            with _raising(TTLibError):
                binary = binary.subset(
                    list(self.unicodes_requested),
                    sorted(self.glyph_names_requested),
                    list(self.glyph_ids_requested),
                    arguments,
                    self.options.recalc_timestamp,
                )
        except TTLibError as error:
            if "lacks these glyphs" in str(error):
                raise self.MissingGlyphsSubsettingError(str(error)) from None
            if "lacks these characters" in str(error):
                raise self.MissingUnicodesSubsettingError(str(error)) from None
            raise
        font._replace(binary)


def split(
    font: TTFont,
    name: str,
    ranges: Iterable[str] | Mapping[str, Iterable[int] | None] = (),
    options: Options | None = None,
) -> dict[str, bytes]:
    """A WOFF2 file for each Unicode range and their CSS, by file names that start with `name`.

    `ranges` has the names of built-in ranges, or maps a name to its code points, or to `None` for
    a built-in one. Without any, all the built-in ranges are taken.
    """
    stated = ranges if isinstance(ranges, Mapping) else dict.fromkeys(ranges)
    listed = [(key, None if codes is None else list(codes)) for key, codes in stated.items()]
    binary, arguments = font._compiled(), (options or Options())._checked_arguments()
    with _raising(TTLibError):
        return dict(binary.split(name, listed, arguments))


def load_font(
    fontFile: str | os.PathLike[str] | IO[bytes],
    options: Options,
    checkChecksums: int = 0,
    dontLoadGlyphNames: bool = False,
    lazy: bool = True,
) -> TTFont:
    """Opens the font that `options.font_number` picks. The other arguments change nothing."""
    return TTFont(fontFile, fontNumber=options.font_number)


def save_font(font: TTFont, outfile: str | os.PathLike[str] | IO[bytes], options: Options) -> None:
    """Writes the font in the format of `options.flavor`."""
    font.flavor = options.flavor
    font.save(outfile)


def parse_unicodes(s: str) -> list[int]:
    """The code points of a list such as `U+0020-007E,20AC`, in rising order."""
    return _native.parse_numbers(s, True)


def parse_gids(s: str) -> list[int]:
    """The glyph IDs of a list such as `1-20,35`, in rising order."""
    return _native.parse_numbers(s, False)


def parse_glyphs(s: str) -> list[str]:
    """The names in a list that sets them apart with commas or spaces."""
    return s.replace(",", " ").split()


def main(args: Sequence[str] | None = None) -> int:
    """Runs `punchcut subset` with these arguments, and returns its exit status."""
    return _native.run_command(["punchcut", "subset", *(sys.argv[1:] if args is None else args)])


if __name__ == "__main__":
    sys.exit(main())
