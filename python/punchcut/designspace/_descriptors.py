"""The parts of a designspace document."""

from __future__ import annotations

import math
import os
from dataclasses import InitVar, dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from punchcut import _native
from punchcut.errors import DesignSpaceDocumentError

if TYPE_CHECKING:
    from punchcut.designspace._document import DesignSpaceDocument

Names = dict[str, str]
# A design coordinate may also be a pair: one for x and one for y.
Location = dict[str, Any]

_REGISTERED = {
    "weight": ("wght", "Weight"),
    "width": ("wdth", "Width"),
    "optical": ("opsz", "Optical Size"),
    "slant": ("slnt", "Slant"),
    "italic": ("ital", "Italic"),
}


def posix(path: str | os.PathLike[str]) -> str:
    """A path with forward slashes."""
    return os.fspath(path).replace(os.sep, "/")


def tagForAxisName(name: str) -> tuple[str, Names]:
    """A tag and label names for an axis: the registered ones, or else made of its name."""
    tag, label = _REGISTERED.get(name.lower(), (name[:4].ljust(4, "*"), name))
    return tag, {"en": label}


def horizontal(value: Any) -> float:
    x: float = value[0] if isinstance(value, tuple) else value
    return x


def as_dict(item: object) -> dict[str, Any]:
    def plain(value: Any) -> Any:
        if isinstance(value, list):
            return [plain(each) for each in value]
        return value.asdict() if hasattr(value, "asdict") else value

    return {name: plain(value) for name, value in vars(item).items() if name[0] != "_"}


class SimpleDescriptor:
    """The base of descriptors, which are collections of attributes."""

    flavor: ClassVar[str]

    def __post_init__(self) -> None:
        """An empty container may be given as None."""
        for name, declared in getattr(self, "__dataclass_fields__", {}).items():
            if callable(declared.default_factory) and getattr(self, name) is None:
                setattr(self, name, declared.default_factory())

    def __setattr__(self, name: str, value: Any) -> None:
        is_path = name in ("path", "filename") and value is not None
        super().__setattr__(name, posix(value) if is_path else value)

    def asdict(self) -> dict[str, Any]:
        """The attributes, with each descriptor among them as a dictionary."""
        return as_dict(self)


class _Located(SimpleDescriptor):
    designLocation: Location
    localisedFamilyName: Names

    def __getattr__(self, name: str) -> Any:
        if name != "location":
            raise AttributeError(f"{type(self).__name__} has no attribute '{name}'")
        return self.designLocation

    def __setattr__(self, name: str, value: Any) -> None:
        if name == "location":
            name, value = "designLocation", value or {}
        super().__setattr__(name, value)

    def __post_init__(self, location: Location | None = None) -> None:
        super().__post_init__()
        self.designLocation = self.designLocation or location or {}

    def setFamilyName(self, familyName: str, languageCode: str = "en") -> None:
        """Sets the family name in one language."""
        self.localisedFamilyName[languageCode] = familyName

    def getFamilyName(self, languageCode: str = "en") -> str | None:
        """The family name in one language."""
        return self.localisedFamilyName.get(languageCode)


@dataclass(kw_only=True, eq=False)
class SourceDescriptor(_Located):
    """A master. `location` is another name for `designLocation`."""

    flavor = "source"

    filename: str | None = None
    """The path as the document has it, from the document's folder."""
    path: str | None = None
    """The absolute path, from which `filename` is made when the document is written."""
    font: Any = field(default=None, repr=False)
    name: str | None = None
    location: InitVar[Location | None] = None
    designLocation: Location = field(default_factory=dict)
    layerName: str | None = None
    familyName: str | None = None
    styleName: str | None = None
    localisedFamilyName: Names = field(default_factory=dict)
    copyLib: bool = False
    copyInfo: bool = False
    copyGroups: bool = False
    copyFeatures: bool = False
    muteKerning: bool = False
    muteInfo: bool = False
    mutedGlyphNames: list[str] = field(default_factory=list)

    def getFullDesignLocation(self, doc: DesignSpaceDocument) -> Location:
        """A design coordinate for every axis."""
        return {k: self.designLocation.get(k, v) for k, v in doc.newDefaultLocation().items()}


@dataclass(kw_only=True, eq=False)
class InstanceDescriptor(_Located):
    """A named style. `location` is another name for `designLocation`."""

    flavor = "instance"

    filename: str | None = None
    path: str | None = None
    font: Any = field(default=None, repr=False)
    name: str | None = None
    location: InitVar[Location | None] = None
    locationLabel: str | None = None
    designLocation: Location = field(default_factory=dict)
    userLocation: dict[str, float] = field(default_factory=dict)
    familyName: str | None = None
    styleName: str | None = None
    postScriptFontName: str | None = None
    styleMapFamilyName: str | None = None
    styleMapStyleName: str | None = None
    localisedFamilyName: Names = field(default_factory=dict)
    localisedStyleName: Names = field(default_factory=dict)
    localisedStyleMapFamilyName: Names = field(default_factory=dict)
    localisedStyleMapStyleName: Names = field(default_factory=dict)
    glyphs: dict[str, dict[str, Any]] = field(default_factory=dict)
    """By glyph name, any of `mute`, `unicodes`, `note`, `instanceLocation` and `masters`."""
    kerning: bool = True
    info: bool = True
    lib: dict[str, Any] = field(default_factory=dict)

    def setStyleName(self, styleName: str, languageCode: str = "en") -> None:
        """Sets the style name in one language."""
        self.localisedStyleName[languageCode] = styleName

    def getStyleName(self, languageCode: str = "en") -> str | None:
        """The style name in one language."""
        return self.localisedStyleName.get(languageCode)

    def setStyleMapStyleName(self, styleMapStyleName: str, languageCode: str = "en") -> None:
        """Sets the style-map style name in one language."""
        self.localisedStyleMapStyleName[languageCode] = styleMapStyleName

    def getStyleMapStyleName(self, languageCode: str = "en") -> str | None:
        """The style-map style name in one language."""
        return self.localisedStyleMapStyleName.get(languageCode)

    def setStyleMapFamilyName(self, styleMapFamilyName: str, languageCode: str = "en") -> None:
        """Sets the style-map family name in one language."""
        self.localisedStyleMapFamilyName[languageCode] = styleMapFamilyName

    def getStyleMapFamilyName(self, languageCode: str = "en") -> str | None:
        """The style-map family name in one language."""
        return self.localisedStyleMapFamilyName.get(languageCode)

    def clearLocation(self, axisName: str | None = None) -> None:
        """Forgets the label, and the coordinates on one axis or on all."""
        self.locationLabel = None
        for name in ("designLocation", "userLocation"):
            entries = (getattr(self, name) or {}).items()
            setattr(self, name, {k: v for k, v in entries if axisName not in (None, k)})

    def getLocationLabelDescriptor(
        self, doc: DesignSpaceDocument
    ) -> LocationLabelDescriptor | None:
        """The label that the instance is placed at, if it is."""
        if self.locationLabel is None:
            return None
        label = doc.getLocationLabel(self.locationLabel)
        if label is None:
            raise DesignSpaceDocumentError(f"there is no location label '{self.locationLabel}'")
        return label

    def getFullDesignLocation(self, doc: DesignSpaceDocument) -> Location:
        """A design coordinate for every axis."""
        label = self.getLocationLabelDescriptor(doc)
        if label is not None:
            return doc.map_forward(label.userLocation)
        mapped = doc.map_forward(self.userLocation)
        return {name: self.designLocation.get(name, value) for name, value in mapped.items()}

    def getFullUserLocation(self, doc: DesignSpaceDocument) -> dict[str, float]:
        """A user coordinate for every axis."""
        return doc.map_backward(self.getFullDesignLocation(doc))


# The default of the argument would otherwise hide the attribute.
for _kind in (SourceDescriptor, InstanceDescriptor):
    delattr(_kind, "location")


@dataclass(kw_only=True, eq=False)
class RuleDescriptor(SimpleDescriptor):
    """Glyphs that replace others in parts of the designspace."""

    flavor = "rule"

    name: str | None = None
    conditionSets: list[list[dict[str, Any]]] = field(default_factory=list)
    """Each condition has an axis `name`, and a `minimum`, a `maximum` or both."""
    subs: list[tuple[str, str]] = field(default_factory=list)

    @property
    def conditions(self) -> list[dict[str, Any]]:
        """The first set of conditions, which early scripts know as the only one."""
        if not self.conditionSets:
            self.conditionSets.append([])
        return self.conditionSets[0]

    @conditions.setter
    def conditions(self, conditions: list[dict[str, Any]]) -> None:
        self.conditionSets[:1] = [conditions]


@dataclass(kw_only=True, eq=False)
class AxisMappingDescriptor(SimpleDescriptor):
    """A design location that is moved to another."""

    flavor = "mapping"

    inputLocation: dict[str, float] = field(default_factory=dict)
    outputLocation: dict[str, float] = field(default_factory=dict)
    description: str | None = None
    groupDescription: str | None = None


@dataclass(kw_only=True, eq=False)
class AbstractAxisDescriptor(SimpleDescriptor):
    """What both kinds of axis have. Their own values are user coordinates."""

    flavor = "axis"

    tag: Any = None
    name: Any = None
    labelNames: Names = field(default_factory=dict)
    hidden: bool = False
    map: list[tuple[float, float]] = field(default_factory=list)
    """Pairs of a user and a design coordinate."""
    axisOrdering: int | None = None
    axisLabels: list[AxisLabelDescriptor] = field(default_factory=list)
    default: Any = None

    def get_validated_map(self) -> list[tuple[float, float]]:
        """The map, each pair once. A user coordinate may not have two design coordinates."""
        pairs = list(dict.fromkeys((user, design) for user, design in self.map))
        outputs: dict[float, float] = {}
        for user, design in pairs:
            if outputs.setdefault(user, design) != design:
                raise DesignSpaceDocumentError(
                    f"Axis '{self.name}': mapping input value {user:g} has two outputs,"
                    f" {outputs[user]:g} and {design:g}"
                )
        return pairs


@dataclass(kw_only=True, eq=False)
class AxisDescriptor(AbstractAxisDescriptor):
    """An axis along which masters interpolate."""

    minimum: Any = None
    maximum: Any = None

    def serialize(self) -> dict[str, Any]:
        """The attributes, as a dictionary."""
        return {name: getattr(self, name) for name in AxisDescriptor.__dataclass_fields__}

    def map_forward(self, v: float) -> float:
        """The design coordinate for a user coordinate."""
        return _native.map_value(v, self.get_validated_map(), True) if self.map else v

    def map_backward(self, v: float | tuple[float, float]) -> float:
        """The user coordinate for a design coordinate: the least, if there are several."""
        value, pairs = horizontal(v), self.get_validated_map()
        exact = [user for user, design in pairs if design == value]
        if not pairs:
            return value
        return min(exact) if exact else _native.map_value(value, pairs, False)


@dataclass(kw_only=True, eq=False)
class DiscreteAxisDescriptor(AbstractAxisDescriptor):
    """An axis that only has stops."""

    values: list[float] = field(default_factory=list)

    def map_forward(self, value: float) -> float:
        """The design coordinate for a stop."""
        return dict(self.get_validated_map()).get(value, value)

    def map_backward(self, value: float | tuple[float, float]) -> float:
        """The stop for a design coordinate."""
        x = horizontal(value)
        return next((user for user, design in self.get_validated_map() if design == x), x)


@dataclass(kw_only=True, eq=False)
class _Label(SimpleDescriptor):
    flavor = "label"

    name: str
    elidable: bool = False
    olderSibling: bool = False
    labelNames: Names = field(default_factory=dict)

    @property
    def defaultName(self) -> str:
        """The English name."""
        return self.labelNames.get("en") or self.name


@dataclass(kw_only=True, eq=False)
class AxisLabelDescriptor(_Label):
    """The name of a stop or range on an axis."""

    userValue: float
    userMinimum: float | None = None
    userMaximum: float | None = None
    linkedUserValue: float | None = None

    def getFormat(self) -> int:
        """The format of the label's entry in the `STAT` table."""
        if self.linkedUserValue is not None:
            return 3
        return 1 if self.userMinimum is None and self.userMaximum is None else 2


@dataclass(kw_only=True, eq=False)
class LocationLabelDescriptor(_Label):
    """The name of a location."""

    userLocation: dict[str, float] = field(default_factory=dict)

    def getFullUserLocation(self, doc: DesignSpaceDocument) -> dict[str, float]:
        """A user coordinate for every axis."""
        return {axis.name: self.userLocation.get(axis.name, axis.default) for axis in doc.axes}


@dataclass(kw_only=True, eq=False)
class RangeAxisSubsetDescriptor(SimpleDescriptor):
    """The part of an axis that a variable font covers."""

    flavor = "axis-subset"

    name: str
    userMinimum: float = -math.inf
    userDefault: float | None = None
    userMaximum: float = math.inf


@dataclass(kw_only=True, eq=False)
class ValueAxisSubsetDescriptor(SimpleDescriptor):
    """The value at which a variable font holds an axis."""

    flavor = "axis-subset"

    name: str
    userValue: float


@dataclass(kw_only=True, eq=False)
class VariableFontDescriptor(SimpleDescriptor):
    """A variable font to build from a part of the designspace."""

    flavor = "variable-font"

    name: str
    filename: str | None = None
    axisSubsets: list[RangeAxisSubsetDescriptor | ValueAxisSubsetDescriptor] = field(
        default_factory=list
    )
    lib: dict[str, Any] = field(default_factory=dict)
