"""A designspace together with its masters."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, KeysView, Mapping
from typing import Any

from punchcut._files import uninterrupted
from punchcut._history_access import SourceHistory
from punchcut._native import FamilyData, FontData
from punchcut._shared_glyphs import bring_into_step
from punchcut.designspace import (
    AxisDescriptor,
    DesignSpaceDocument,
    DiscreteAxisDescriptor,
    InstanceDescriptor,
    SourceDescriptor,
)
from punchcut.designspace._plain import document_fields
from punchcut.errors import DesignSpaceDocumentError, Error, _raising
from punchcut.objects import Font, Glyph, Layer, PathLike
from punchcut.objects.font_state import GLYPHS_SUFFIXES, suffix


def _names(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


class Master:
    """A layer of a font at a location. As a container, it is the glyphs of that layer."""

    def __init__(self, family: Family, source: SourceDescriptor) -> None:
        self._family = family
        self.source = source
        """The master's entry in the designspace."""

    @property
    def font(self) -> Font:
        """The font that holds the master. An intermediate master shares another's."""
        return self._family._font_of(self.source)

    @property
    def layer(self) -> Layer:
        """The glyphs of the master."""
        return self.font.layers[self.source.layerName]

    @property
    def name(self) -> str:
        """The style name, or else the file name, followed by the layer if it is not the default."""
        source = self.source
        name = source.styleName or self.font.info.styleName or source.filename or ""
        return f"{name} ({source.layerName})" if source.layerName else name

    @property
    def location(self) -> dict[str, float]:
        """User coordinates by axis name."""
        document = self._family.designspace
        return document.map_backward(self.source.getFullDesignLocation(document))

    def keys(self) -> KeysView[str]:
        """The names of the glyphs."""
        return self.layer.keys()

    def __getitem__(self, name: str) -> Glyph:
        return self.layer[name]

    def __contains__(self, name: object) -> bool:
        return name in self.layer

    def __iter__(self) -> Iterator[Glyph]:
        return iter(self.layer)

    def __len__(self) -> int:
        return len(self.layer)

    def __repr__(self) -> str:
        return f"<punchcut.Master {self.name!r}>"


class Family(SourceHistory):
    """What `punchcut.open` gives. A lone UFO is a family with one master and no axes."""

    designspace: DesignSpaceDocument
    """The axes, sources, instances and rules. Changes to it are built and saved."""

    def __init__(self, data: FamilyData, path: str | None) -> None:
        self._path = path
        self._is_private = False
        self.designspace = DesignSpaceDocument()
        self._take(data, {name: Font._of(font) for name, font in data.fonts()})

    @classmethod
    def _open(cls, path: PathLike) -> Family:
        absolute = os.path.abspath(os.fsdecode(path))
        return cls(FamilyData.open(absolute), absolute)

    @classmethod
    def _around(cls, font: Any) -> Family:
        """A family of one font. For a master of a Glyphs source, it is of a resolved copy."""
        data = font._value() if font._family is None else font._family._as_ufo(font)
        return cls(FamilyData.of_font(data), None)

    def _take(self, data: FamilyData, fonts: dict[str, Font]) -> None:
        self._data, self._fonts = data, fonts
        document = self.designspace
        document.path = self._path
        document.readerClass(None, document)._fill(data.designspace())
        document.findDefault()
        self._stored = document_fields(document)
        for source in document.sources:
            source.font = fonts.get(source.filename or "")
        self._claim_masters()

    def _claim_masters(self) -> None:
        if self._is_glyphs():
            for font in self._fonts.values():
                font._family, font._path = self, self._path

    def _is_glyphs(self) -> bool:
        return suffix(self._path or "") in GLYPHS_SUFFIXES

    def _stand_in_for_default(self, font: Font) -> None:
        """Puts a new, empty font in the place of the default master."""
        old = self.default_master.font
        font._data, font._family, self._is_private = old._data, old._family, True
        if font._family is None:
            font._path = old._path
        self._fonts = {name: font if f is old else f for name, f in self._fonts.items()}
        for source in self.designspace.sources:
            source.font = font if source.font is old else source.font

    def _font_of(self, source: SourceDescriptor) -> Font:
        if source.font is None:
            name = source.filename or ""
            if name not in self._fonts:
                beside = os.path.join(os.path.dirname(self._path or ""), name)
                self._fonts[name] = Font.open(source.path or beside, validate=False)
            source.font = self._fonts[name]
        if not isinstance(source.font, Font):
            raise TypeError(f"the font of '{source.filename}' is not a punchcut.objects.Font")
        return source.font

    def _fonts_by_name(self) -> dict[str, Font]:
        fonts: dict[str, Font] = {}
        for source in self.designspace.sources:
            if not source.filename:
                raise DesignSpaceDocumentError(f"the source {source.name!r} needs a filename")
            fonts.setdefault(source.filename, self._font_of(source))
        return fonts

    def _value(self) -> FamilyData:
        if self._is_glyphs():
            bring_into_step(self.fonts)
        fonts = [(name, font._value()) for name, font in self._fonts_by_name().items()]
        with _raising(DesignSpaceDocumentError):
            fields = document_fields(self.designspace)
            changes = {} if fields == self._stored else {"designspace": fields}
            return self._data.replace(changes, fonts)

    def _as_ufo(self, font: Any) -> FontData:
        """A master of a Glyphs source, with what only Glyphs has resolved."""
        index = [each is font for each in self.fonts].index(True)
        return self._value().as_ufos().fonts()[index][1]

    @property
    def path(self) -> str | None:
        """The absolute path of the source."""
        return self._path

    @property
    def axes(self) -> list[AxisDescriptor | DiscreteAxisDescriptor]:
        """The axes of `designspace`."""
        return self.designspace.axes

    @property
    def instances(self) -> list[InstanceDescriptor]:
        """The named instances of `designspace`."""
        return self.designspace.instances

    @property
    def masters(self) -> list[Master]:
        """One master for each source of `designspace`, intermediate ones included."""
        return [Master(self, source) for source in self.designspace.sources]

    @property
    def default_master(self) -> Master:
        """The master at the default location."""
        source = self.designspace.findDefault()
        if source is None:
            raise Error(f"{self._path}: there is no master at the default location")
        return Master(self, source)

    @property
    def fonts(self) -> list[Font]:
        """The fonts that hold the masters, each once."""
        return list(self._fonts_by_name().values())

    def glyph(self, name: str) -> list[Glyph]:
        """The drawings of a glyph, in the order of the masters that have it."""
        drawings = [master[name] for master in self.masters if name in master]
        if not drawings:
            raise KeyError(name)
        return drawings

    def build(
        self,
        output_dir: PathLike | None = None,
        *,
        formats: str | Iterable[str] = "ttf",
        static: bool = False,
        instances: str | Iterable[str] = (),
        keep_overlaps: bool = False,
        allow_incompatible: bool = False,
    ) -> dict[str, bytes]:
        """Compiles the family as it is now, and returns the fonts by file name.

        They are also written into `output_dir` if that is given. The options are those of
        `punchcut build`: `formats` are any of `ttf`, `otf` and `woff2`, and `static` or
        `instances` asks for static instances in the place of variable fonts.
        """
        settings = {
            "static": static,
            "instances": _names(instances),
            "keep_overlaps": keep_overlaps,
            "allow_incompatible": allow_incompatible,
        }
        folder = None if output_dir is None else os.fsdecode(output_dir)
        return dict(self._value().build(settings, _names(formats), folder))

    def instance(
        self,
        at: str | Mapping[str, float] | None = None,
        *,
        allow_incompatible: bool = False,
        **coordinates: float,
    ) -> Font:
        """Interpolates a new font, with nothing in it rounded.

        `at` is the name of an instance, or user coordinates by axis tag or name, which may also
        be given as keywords: `family.instance(wght=650)`.
        """
        settings: dict[str, Any] = {"allow_incompatible": allow_incompatible}
        if not isinstance(at, str):
            settings["locations"] = [{**(at or {}), **coordinates}]
        elif coordinates:
            raise TypeError("give the name of an instance or coordinates, not both")
        else:
            settings["names"] = [at]
        made = self._value().instances(settings)
        if len(made) != 1:
            raise Error(f"{len(made)} instances are called {at!r}; give the full name of one")
        font = Font._of(made[0])
        font._path = None
        return font

    def save(self, path: PathLike | None = None, *, overwrite: bool = False) -> None:
        """Saves in place, changing only the bytes that stand for an edit.

        With `path` it writes a copy, in the format that the extension names. `overwrite` allows
        replacing what is there, or files that changed on disk since they were read.
        """
        self._save(path, overwrite, follow=False)

    def _save(self, path: PathLike | None, overwrite: bool, follow: bool) -> None:
        target = self._path if path is None else os.path.abspath(os.fsdecode(path))
        if target is None:
            raise TypeError("'path' is required when saving a new family")
        for font in self.fonts:
            font._validate()
        value = self._value()
        with uninterrupted():
            value.save(target, overwrite, 0)
        if follow or (self._path and os.path.realpath(target) == os.path.realpath(self._path)):
            self._path = target
            self._rebase(FamilyData.open(target))

    def _rebase(self, data: FamilyData) -> None:
        fonts = {}
        for font, (name, saved) in zip(self.fonts, data.fonts(), strict=True):
            # Glyphs keeps some values once for all masters, so a save can change the others.
            font._rebase(saved, refresh=self._is_glyphs())
            font._path, fonts[name] = saved.path(), font
        stored = DesignSpaceDocument()
        stored.readerClass(None, stored)._fill(data.designspace())
        if document_fields(stored) != document_fields(self.designspace):
            self._take(data, fonts)
            return
        self._data, self._fonts, self._stored = data, fonts, document_fields(stored)
        self._claim_masters()

    def __deepcopy__(self, memo: dict[int, Any]) -> Family:
        """A family of the same source, with the changes so far, that goes its own way from here."""
        return type(self)(self._value(), self._path)

    def __repr__(self) -> str:
        return f"<punchcut.Family {self._path!r}>"
