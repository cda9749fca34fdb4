"""Regions of a designspace: a range or a single value on each axis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from punchcut.errors import DesignSpaceDocumentError


@dataclass
class Range:
    """A stretch of an axis, ends included. Its default is moved inside it."""

    minimum: float
    maximum: float
    default: float = 0

    def __post_init__(self) -> None:
        if self.minimum > self.maximum:
            self.minimum, self.maximum = self.maximum, self.minimum
        self.default = sorted((self.minimum, self.default, self.maximum))[1]

    def __contains__(self, value: float | Range) -> bool:
        ends = (value.minimum, value.maximum) if isinstance(value, Range) else (value,)
        return all(self.minimum <= end <= self.maximum for end in ends)

    def intersection(self, other: Range) -> Range | None:
        """What both ranges cover, if anything."""
        low, high = max(self.minimum, other.minimum), min(self.maximum, other.maximum)
        return Range(low, high, self.default) if low <= high else None


Region = dict[str, Range | float]
ConditionSet = dict[str, Range]


def regionInRegion(region: Mapping[str, Range | float], superRegion: Region) -> bool:
    """Whether all of one region, or a location, lies in another."""

    def covers(extent: Range | float | None, part: Range | float) -> bool:
        return part in extent if isinstance(extent, Range) else part == extent

    return all(covers(superRegion.get(name), part) for name, part in region.items())


locationInRegion = regionInRegion


def _axis(doc: Any, name: str) -> Any:
    axis = doc.getAxis(name)
    if axis is None:
        raise DesignSpaceDocumentError(f"there is no axis called '{name}'")
    return axis


def userRegionToDesignRegion(doc: Any, userRegion: Region) -> Region:
    """A region in design coordinates."""
    region: Region = {}
    for name, extent in userRegion.items():
        forward = _axis(doc, name).map_forward
        if isinstance(extent, Range):
            region[name] = Range(*map(forward, (extent.minimum, extent.maximum, extent.default)))
        else:
            region[name] = forward(extent)
    return region


def getVFUserRegion(doc: Any, vf: Any) -> Region:
    """What a variable font covers. It holds each axis that it does not name at its default."""
    region: Region = {axis.name: axis.default for axis in doc.axes}
    for subset in vf.axisSubsets:
        axis = _axis(doc, subset.name)
        if hasattr(subset, "userValue"):
            region[axis.name] = subset.userValue
        elif hasattr(axis, "values"):
            raise DesignSpaceDocumentError(
                f"the variable font '{vf.name}' takes a range of the discrete axis '{axis.name}';"
                " give it one value"
            )
        else:
            low, high = max(subset.userMinimum, axis.minimum), min(subset.userMaximum, axis.maximum)
            default = axis.default if subset.userDefault is None else subset.userDefault
            region[axis.name] = Range(low, high, default)
    return region
