"""The variation model, with the API of `fontTools.varLib.models`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from punchcut import _native
from punchcut.errors import Error, VariationModelError

__all__ = [
    "VariationModel",
    "VariationModelError",
    "normalizeLocation",
    "normalizeValue",
    "piecewiseLinearMap",
    "supportScalar",
]

T = TypeVar("T")
Location = Mapping[str, float]
Support = dict[str, tuple[float, float, float]]
AxisRanges = Mapping[str, tuple[float, float]]


def _unrounded(value: T) -> T:
    return value


def normalizeValue(
    v: float, triple: Sequence[float], extrapolate: bool = False, *, allow_decreasing: bool = False
) -> float:
    """Maps an axis's minimum, default and maximum to -1, 0 and 1."""
    lower, default, upper = triple
    if not (lower <= default <= upper or (allow_decreasing and lower >= default >= upper)):
        raise ValueError(f"an axis needs its minimum, default and maximum in order, not {triple}")
    if not extrapolate:
        v = sorted([lower, v, upper])[1]
    return _native.normalize_value(v, [lower, default, upper])


def normalizeLocation(
    location: Location,
    axes: Mapping[str, Sequence[float]],
    extrapolate: bool = False,
    *,
    validate: bool = False,
    allow_decreasing: bool = False,
) -> dict[str, float]:
    """`normalizeValue` on each of `axes`. With `validate`, `location` may name no others."""
    if validate and (unknown := location.keys() - axes.keys()):
        raise AssertionError(unknown)
    return {
        name: normalizeValue(
            location.get(name, triple[1]), triple, extrapolate, allow_decreasing=allow_decreasing
        )
        for name, triple in axes.items()
    }


def piecewiseLinearMap(v: float, mapping: Mapping[float, float]) -> float:
    """Interpolates between the nearest stops, and keeps a slope of 1 beyond the outer ones."""
    return _native.map_value(v, list(mapping.items()), True)


def supportScalar(
    location: Location,
    support: Mapping[str, Sequence[float]],
    ot: bool = True,
    extrapolate: bool = False,
    axisRanges: AxisRanges | None = None,
) -> float:
    """The influence at `location` of a region: a start, peak and end on each axis.

    With `ot`, an axis whose peak is 0, or whose range is invalid in OpenType, plays no part.
    """
    if extrapolate and axisRanges is None:
        raise TypeError("axisRanges must be passed when extrapolate is True")
    scalar = 1.0
    for axis, (lower, peak, upper) in support.items():
        if ot and (peak == 0 or not lower <= peak <= upper or lower < 0 < upper):
            continue
        if not ot and axis not in location:
            raise AssertionError(f"the location has no coordinate for '{axis}'")
        # To the engine a peak of 0 means no axis, so such a tent is measured one unit along.
        shift = 1 if peak == 0 else 0
        tent = [lower + shift, peak + shift, upper + shift]
        extent = [end + shift for end in axisRanges[axis]] if extrapolate and axisRanges else None
        scalar *= _native.tent_scalar(tent, location.get(axis, 0.0) + shift, extent)
    return scalar


class VariationModel:
    """Regions and deltas for masters at normalised locations, one of which is the default.

    Values may be anything that can be subtracted, added, and multiplied by a number.
    """

    origLocations: list[dict[str, float]]
    """The locations in the order given, without their zeros."""
    locations: list[dict[str, float]]
    """The locations in the order of the deltas."""
    supports: list[Support]
    """The region of each delta."""
    deltaWeights: list[dict[int, float]]
    """For each delta, the influence of the earlier ones at its master."""
    mapping: list[int]
    """For each master, the index of its delta."""
    reverseMapping: list[int]
    """For each delta, the index of its master."""

    def __init__(
        self,
        locations: Sequence[Location],
        axisOrder: Sequence[str] | None = None,
        extrapolate: bool = False,
        *,
        axisRanges: AxisRanges | None = None,
    ) -> None:
        masters = [{axis: v for axis, v in each.items() if v != 0} for each in locations]
        self.axisOrder, self.extrapolate = list(axisOrder or ()), extrapolate
        extents = self.computeAxisRanges(masters)
        if axisRanges is None:
            axisRanges = extents if extrapolate else dict.fromkeys(extents, (-1, 1))
        self.axisRanges = axisRanges
        axes = [
            axis for axis in dict.fromkeys([*self.axisOrder, *sorted(extents)]) if axis in extents
        ]
        ranked = self._regions(masters, axes)
        self.locations = [masters[index] for index, _ in ranked]
        self.supports = [support for _, support in ranked]
        self.deltaWeights = []
        for count, location in enumerate(self.locations):
            scalars = (supportScalar(location, support) for support in self.supports[:count])
            self.deltaWeights.append({index: s for index, s in enumerate(scalars) if s})
        self._order(masters)

    def _regions(self, masters: list[dict[str, float]], axes: list[str]) -> list[Any]:
        """Asks the engine, whose axes end at -1 and 1, and maps its answer back."""
        exact: dict[tuple[str, float], float] = {}

        def scaled(axis: str, value: float) -> float:
            unit = value / (abs(self.axisRanges[axis][value > 0]) or 1)
            exact[axis, unit] = value
            return unit

        rows = [[scaled(axis, master.get(axis, 0)) for axis in axes] for master in masters]
        for axis in axes:
            exact[axis, -1], exact[axis, 1] = self.axisRanges[axis]
        try:
            regions = _native.master_regions(rows)
        except Error as error:
            is_clash = len(set(map(tuple, rows))) < len(rows)
            fault = "Locations must be unique." if is_clash else "Base master not found."
            raise VariationModelError(fault) from error
        ranked = []
        for index, tents in regions:
            by_axis = dict(zip(axes, tents, strict=True))
            support = {a: tuple(exact.get((a, v), v) for v in by_axis[a]) for a in masters[index]}
            ranked.append((index, support))
        return ranked

    def _order(self, masters: list[dict[str, float]]) -> None:
        self.origLocations = masters
        self.mapping = [self.locations.index(master) for master in masters]
        self.reverseMapping = [masters.index(location) for location in self.locations]
        self._parts: dict[tuple[int, ...], VariationModel] = {}

    @staticmethod
    def computeAxisRanges(locations: Sequence[Location]) -> dict[str, tuple[float, float]]:
        """The least and greatest coordinate on each axis."""
        axes = dict.fromkeys(axis for location in locations for axis in location)
        columns = {axis: [location.get(axis, 0) for location in locations] for axis in axes}
        return {axis: (min(values), max(values)) for axis, values in columns.items()}

    def reorderMasters(self, master_list: Sequence[T], mapping: Sequence[int]) -> list[T]:
        """Puts the masters in the order of `mapping`, and returns `master_list` in that order."""
        self._order([self.origLocations[index] for index in mapping])
        return [master_list[index] for index in mapping]

    def getSubModel(self, items: Sequence[Any]) -> tuple[VariationModel, Sequence[Any]]:
        """The model of the masters whose item is not None, and their items."""
        present = tuple(index for index, item in enumerate(items) if item is not None)
        if len(present) == len(items):
            return self, items
        if present not in self._parts:
            masters = [self.origLocations[index] for index in present]
            self._parts[present] = VariationModel(
                masters, self.axisOrder, self.extrapolate, axisRanges=self.axisRanges
            )
        return self._parts[present], [items[index] for index in present]

    def getDeltas(
        self, masterValues: Sequence[Any], *, round: Callable[[Any], Any] = _unrounded
    ) -> list[Any]:
        """A delta for each region. Each is rounded before the next, so errors do not add up."""
        if len(masterValues) != len(self.locations):
            raise AssertionError(f"{len(masterValues)} values for {len(self.locations)} masters")
        deltas: list[Any] = []
        for master, weights in zip(self.reverseMapping, self.deltaWeights, strict=True):
            rest = masterValues[master]
            for earlier, weight in weights.items():
                rest = rest - (deltas[earlier] if weight == 1 else deltas[earlier] * weight)
            deltas.append(round(rest))
        return deltas

    def getDeltasAndSupports(
        self, items: Sequence[Any], *, round: Callable[[Any], Any] = _unrounded
    ) -> tuple[list[Any], list[Support]]:
        """The deltas and regions of the masters whose item is not None."""
        model, values = self.getSubModel(items)
        return model.getDeltas(values, round=round), model.supports

    def getScalars(self, loc: Location) -> list[float]:
        """The influence of each region at `loc`."""
        settings = True, self.extrapolate, self.axisRanges
        return [supportScalar(loc, support, *settings) for support in self.supports]

    def getMasterScalars(self, targetLocation: Location) -> list[float]:
        """The share of each master at a location, in the order that the masters were given."""
        return self._shares(self.getScalars(targetLocation))

    def _shares(self, scalars: Sequence[float]) -> list[float]:
        shares = list(scalars)
        for index in reversed(range(len(shares))):
            for earlier, weight in self.deltaWeights[index].items():
                shares[earlier] -= shares[index] * weight
        return [shares[index] for index in self.mapping]

    @staticmethod
    def interpolateFromValuesAndScalars(values: Sequence[Any], scalars: Sequence[float]) -> Any:
        """The sum of the values, each multiplied by its scalar. It is None if all those are 0."""
        terms = [value * scalar for value, scalar in zip(values, scalars, strict=True) if scalar]
        total = terms[0] if terms else None
        for term in terms[1:]:
            total = total + term
        return total

    @staticmethod
    def interpolateFromDeltasAndScalars(deltas: Sequence[Any], scalars: Sequence[float]) -> Any:
        """The value for the results of `getDeltas` and `getScalars`."""
        return VariationModel.interpolateFromValuesAndScalars(deltas, scalars)

    def interpolateFromDeltas(self, loc: Location, deltas: Sequence[Any]) -> Any:
        """The value at `loc`, given the result of `getDeltas`."""
        return self.interpolateFromValuesAndScalars(deltas, self.getScalars(loc))

    def interpolateFromMasters(
        self,
        loc: Location,
        masterValues: Sequence[Any],
        *,
        round: Callable[[Any], Any] = _unrounded,
    ) -> Any:
        """The value at `loc`, given one for each master. As in fontTools, `round` has no effect."""
        return self.interpolateFromValuesAndScalars(masterValues, self.getMasterScalars(loc))

    def interpolateFromMastersAndScalars(
        self,
        masterValues: Sequence[Any],
        scalars: Sequence[float],
        *,
        round: Callable[[Any], Any] = _unrounded,
    ) -> Any:
        """The value for the result of `getScalars`, given one for each master."""
        deltas = self.getDeltas(masterValues, round=round)
        return self.interpolateFromValuesAndScalars(deltas, scalars)
