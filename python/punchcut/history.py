"""The history of a source in git, under the names of Light Table's API.

A `Family` or a `Font` stands for Glyphs' font, a `FamilyGlyph` for its glyph, and a `Glyph` for its
layer. Each has the members that start with `lt_`.
"""

from __future__ import annotations

import json
import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta, timezone
from enum import IntEnum
from typing import Any

from punchcut import _native
from punchcut._family import Family
from punchcut._native import DocumentData, FamilyData, RecordData, RestorationData, VersionData
from punchcut._subject import Source, Subject
from punchcut.errors import Error, _warn
from punchcut.objects import Font, Glyph

__all__ = [
    "Commit",
    "ComponentIntegrationPlan",
    "ComponentIntegrationStrategy",
    "DocumentState",
    "FamilyGlyph",
    "ObjectStatus",
    "Record",
    "RestorationInfo",
    "Signature",
    "Version",
    "difference",
]


class DocumentState(IntEnum):
    """Whether a source has a history to work with. It is known at once, so never `UNKNOWN`."""

    UNKNOWN = 0
    NO_FILE = 1
    NO_REPOSITORY = 2
    ERROR = 3
    OPERATIONAL = 4


class ObjectStatus(IntEnum):
    """How a glyph or a drawing compares with the latest commit."""

    UNKNOWN = 0
    UNMODIFIED = 1
    ADDED = 2
    MODIFIED = 3
    MODIFED = 3
    """As Light Table's manual spells it."""


class ComponentIntegrationStrategy(IntEnum):
    """What becomes of a component when its glyph is restored."""

    USE_BASE_COMPONENT_GLYPH = 0
    """It draws its base glyph as that is now. A base that is gone is restored."""
    INTEGRATE_COMPONENT_GLYPH = 1
    """Its base glyph is restored too, under another name if that has changed since."""
    INTEGRATE_AS_PATHS = 2
    """It becomes the contours that it drew."""


@dataclass
class ComponentIntegrationPlan:
    """A strategy for some base glyphs by name, and one for the rest."""

    strategies: Mapping[str, ComponentIntegrationStrategy]
    fallback: ComponentIntegrationStrategy


Plan = ComponentIntegrationPlan | ComponentIntegrationStrategy | None


@dataclass(frozen=True)
class Signature:
    """Who wrote or committed something, and when."""

    name: str
    email_address: str
    datetime: datetime


@dataclass(frozen=True)
class Commit:
    """A commit, with its whole hash and the first line of its message."""

    id: str
    summary: str
    author: Signature
    committer: Signature


@dataclass(frozen=True)
class Record:
    """A commit, with the source's path in it from the top of the working tree."""

    commit: Commit
    filepath: str
    _data: RecordData = field(repr=False, compare=False)


def _signature(name: str, address: str, seconds: int, minutes: int) -> Signature:
    zone = timezone(timedelta(minutes=minutes if abs(minutes) < 24 * 60 else 0))
    return Signature(name, address, datetime.fromtimestamp(seconds, zone))


def _record(data: RecordData) -> Record:
    commit, summary, filepath = data.fields()
    author, committer = (_signature(*fields) for fields in data.signatures())
    return Record(Commit(commit, summary, author, committer), filepath, data)


class Version:
    """A source as one commit has it. Changes to it reach neither git nor what is restored."""

    def __init__(self, data: VersionData, record: Record, as_family: bool) -> None:
        family = Family(data.family(), None)
        for font in family.fonts:
            font._path = None
        self._data, self._family, self.record = data, family, record
        self.font: Family | Font = family if as_family else family.default_master.font
        """A family, or its default master if the version was asked of a font."""


class FamilyGlyph(str):
    """The name of a glyph, which also leads to its drawings and their history."""

    _source: Family | Font

    @classmethod
    def _of(cls, source: Family | Font, name: str) -> FamilyGlyph:
        self = cls(name)
        self._source = source
        return self

    @property
    def name(self) -> str:
        """The name as plain text."""
        return str(self)

    @property
    def layers(self) -> list[Glyph]:
        """Every drawing of the glyph, those of the masters first."""
        fonts = self._source.fonts if isinstance(self._source, Family) else [self._source]
        layers = [layer for font in fonts for layer in font.layers if self in layer]
        return [layer[self.name] for layer in sorted(layers, key=lambda layer: not layer.default)]

    @property
    def lt_status(self) -> ObjectStatus:
        """How the glyph compares with the latest commit."""
        return _Document.of(self._source).status(self, None)

    def lt_restoration_info(self) -> RestorationInfo | None:
        """The glyph's closest match in the selected version, if there is one."""
        return _Document.of(self._source).restoration(self, None)


class RestorationInfo:
    """A glyph and drawing, with their closest match in an earlier version.

    Restoring changes the open source and saves nothing. Where it fails, it warns and gives None.
    """

    def __init__(self, data: RestorationData, subject: Subject, version: Version) -> None:
        self._data, self._subject = data, subject
        base, (font, layer), old, (old_font, old_layer) = data.fields()
        self.base_font = subject.owner
        self.base_glyph = FamilyGlyph._of(subject.owner, base)
        self.base_layer = subject.fonts(subject.value())[font].layers[layer].get(base)
        """None if the glyph has been deleted."""
        self.restoration_font = version.font
        self.restoration_glyph = FamilyGlyph._of(version._family, old)
        self.restoration_layer = version._family._fonts[old_font].layers[old_layer][old]

    def _restore(self, way: str, plan: Plan) -> tuple[FamilyGlyph, Glyph] | tuple[None, None]:
        if not isinstance(plan, ComponentIntegrationPlan):
            plan = ComponentIntegrationPlan({}, ComponentIntegrationStrategy(plan or 0))
        subject, strategies = self._subject, list(plan.strategies.items())
        try:
            result, name, (font, layer) = self._data.restore(
                subject.value(), way, strategies, plan.fallback
            )
        except Error as error:
            _warn(str(error))
            return None, None
        subject.adopt(result)
        return FamilyGlyph._of(subject.owner, name), subject.fonts(result)[font].layers[layer][name]

    def restore_glyph_as_replacement(
        self, component_integration_plan: Plan = None
    ) -> FamilyGlyph | None:
        """Puts the earlier glyph in the place of the base glyph, which is kept as `NAME.001`."""
        return self._restore("glyph", component_integration_plan)[0]

    def restore_glyph_as_alternative(
        self, component_integration_plan: Plan = None
    ) -> FamilyGlyph | None:
        """Adds the earlier glyph under a free name."""
        return self._restore("alternative", component_integration_plan)[0]

    def restore_layer_as_replacement(self, component_integration_plan: Plan = None) -> Glyph | None:
        """Puts the earlier drawing in the place of the base one, which becomes a backup layer."""
        return self._restore("layer", component_integration_plan)[1]

    def restore_layer_as_backup_layer(
        self, component_integration_plan: Plan = None
    ) -> Glyph | None:
        """Adds the earlier drawing as a backup layer."""
        return self._restore("backup", component_integration_plan)[1]

    def restore_layer_as_background(self, component_integration_plan: Plan = None) -> Glyph | None:
        """Makes the earlier drawing the background, in place of what was there."""
        return self._restore("background", component_integration_plan)[1]


def difference(old: Source | Version, new: Source | Version) -> dict[str, Any]:
    """How two sources or versions differ, in the form of `punchcut diff --json`."""
    values = [
        s._data.family() if isinstance(s, Version) else Subject(s).value() for s in (old, new)
    ]
    report: dict[str, Any] = json.loads(_native.difference(*values))
    return report


class _Document:
    """The history of one open source. Once a family has one, its masters share it."""

    def __init__(self, subject: Subject) -> None:
        self.subject = subject
        self.selected: Version | None = None
        self._opened: tuple[str | None, DocumentData] | None = None

    @classmethod
    def of(cls, source: Source) -> _Document:
        subject = Subject(source)
        owner = subject.owner
        document: _Document = vars(owner).setdefault("_history", cls(subject))
        for font in owner.fonts if isinstance(owner, Family) else ():
            vars(font)["_history"] = document
        return document

    def _data(self) -> DocumentData:
        path = self.subject.path
        is_usable = self._opened and self._opened[1].state() == DocumentState.OPERATIONAL
        if not (self._opened and is_usable and self._opened[0] == path):
            self._opened = path, DocumentData(path)
        return self._opened[1]

    def state(self) -> DocumentState:
        return DocumentState(self._data().state())

    def records(self) -> list[Record] | None:
        if self.state() != DocumentState.OPERATIONAL:
            return None
        return [_record(data) for data in self._data().records()]

    def version(self, record: Record | str) -> Version:
        data, owner = self._data(), self.subject.owner
        found = _record(data.record_at(record)) if isinstance(record, str) else record
        as_family = isinstance(owner, Family) and not owner._is_private
        return Version(data.version(found._data), found, as_family)

    def select(self, value: Version | Record | str | None) -> None:
        self.selected = self.version(value) if isinstance(value, Record | str) else value

    def load(
        self, record: Record, callback: Callable[[Version | None, Error | None], object]
    ) -> bool:
        def work() -> None:
            try:
                version = self.version(record)
            except Error as error:
                callback(None, error)
            else:
                callback(version, None)

        if self.state() != DocumentState.OPERATIONAL:
            return False
        threading.Thread(target=work).start()
        return True

    def glyph(self, name: str) -> FamilyGlyph:
        return FamilyGlyph._of(self.subject.owner, name)

    def changeset(self, record: Record) -> dict[FamilyGlyph, list[Glyph]] | None:
        if self.state() != DocumentState.OPERATIONAL:
            return None
        value = self.subject.value()
        fonts = self.subject.fonts(value)
        return {
            self.glyph(name): [fonts[font].layers[layer][name] for font, layer in places]
            for name, places in self._data().changeset(record._data, value)
        }

    def _place(self, value: FamilyData, drawing: Glyph | None) -> tuple[str, str] | None:
        if drawing is None or drawing.layer is None:
            return None
        keys = [key for key, font in self.subject.fonts(value).items() if font is drawing.font]
        return keys[0], drawing.layer.name

    def status(self, name: str, drawing: Glyph | None) -> ObjectStatus:
        value = self.subject.value()
        return ObjectStatus(self._data().status(value, name, self._place(value, drawing)))

    def restoration(self, name: str, drawing: Glyph | None) -> RestorationInfo | None:
        if self.selected is None:
            return None
        value = self.subject.value()
        data = self.selected._data.restoration(value, name, self._place(value, drawing))
        return None if data is None else RestorationInfo(data, self.subject, self.selected)
