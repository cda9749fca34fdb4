"""Says whether a static font is a variable font at one location.

Text is shaped with both, in every script, feature and language. The glyphs that stand in the same
place are then compared, since an instance has its alternates under other names.
"""

import random
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import uharfbuzz as hb
from fontTools.pens.recordingPen import RecordingPen
from fontTools.varLib.mvar import MVAR_ENTRIES
from fontTools.varLib.varStore import VarStoreInstancer

from checks.comparison.fonts import (
    COVERAGE,
    UNIT,
    Font,
    Placed,
    Run,
    ink_difference,
    runs,
    same_points,
)

# Each font rounds the advances and anchors that add up to one position.
POSITION = 4 * UNIT
# For the numbers of a paint that are not in font units, such as scales and angles.
FRACTION = 0.002
# Where a UFO states none, a static font gets those of Glyphs and a variable font those of ufo2ft,
# as with fontmake.
DEFAULTS_OF_INSTANCES = {"underlinePosition": -100, "underlineThickness": 50}
PAINT_STEPS = [
    "push_transform",
    "push_clip_glyph",
    "color",
    "linear_gradient",
    "radial_gradient",
    "sweep_gradient",
    "pop_group",
]


def metric_differences(variable: Font, static: Font) -> Iterator[str]:
    """Every number that `MVAR` can vary. The format has no way to vary those of `hhea`'s height."""
    deltas = {}
    if "MVAR" in variable.tables:
        table = variable.tables["MVAR"].table
        tags = [axis.axisTag for axis in variable.axes]
        location = dict(zip(tags, variable.hb.get_var_coords_normalized(), strict=True))
        store = VarStoreInstancer(table.VarStore, variable.axes, location)
        deltas = {record.ValueTag: store[record.VarIdx] for record in table.ValueRecord}
    for tag, (table, field) in MVAR_ENTRIES.items():
        if table in variable.tables:
            wanted = getattr(variable.tables[table], field) + deltas.get(tag, 0)
            found = getattr(static.tables[table], field)
            if abs(wanted - found) > UNIT and DEFAULTS_OF_INSTANCES.get(field) != found:
                yield f"{table}.{field} is {found}, not {wanted:.1f}"


def flattened(value: Any) -> list[float]:
    if isinstance(value, hb.ColorLine):
        return [n for stop in value.color_stops for n in (stop.offset, *flattened(stop.color))]
    if isinstance(value, hb.Color):
        return [value.red, value.green, value.blue, value.alpha]
    return [] if value is None else [float(value)]


def paint_steps(font: Font, name: str) -> list[tuple[str, list[float]]]:
    """What HarfBuzz does to paint a glyph. A glyph without colour takes two steps."""
    steps: list[tuple[str, list[float]]] = []

    def recorder(step: str) -> Any:
        return lambda *values: steps.append((step, [n for v in values for n in flattened(v)]))

    functions = hb.PaintFuncs()
    for step in PAINT_STEPS:
        getattr(functions, f"set_{step}_func")(recorder(step))
    font.hb.paint_glyph(font.gid[name], functions)
    return steps


def are_close(step: str, theirs: list[float], ours: list[float]) -> bool:
    """The last numbers of a step are in font units, unless they are angles."""
    lengths = {"push_transform": 2, "linear_gradient": 6, "radial_gradient": 6, "sweep_gradient": 4}
    first_length = len(theirs) - lengths.get(step, 0)
    for index, (wanted, found) in enumerate(zip(theirs, ours, strict=True)):
        is_angle = step == "sweep_gradient" and index >= first_length + 2
        is_length = index >= first_length and not is_angle
        # The channels of a colour are whole numbers up to 255.
        is_channel = wanted == round(wanted) and found == round(found) and max(wanted, found) > 1
        if abs(wanted - found) > (UNIT if is_length or is_channel else FRACTION):
            return False
    return True


def has_same_shape(variable: Font, static: Font, wanted: str, found: str) -> bool:
    drawn = [variable.draw(wanted, RecordingPen()).value, static.draw(found, RecordingPen()).value]
    return same_points(*drawn) or (
        ink_difference(variable.raster(wanted), static.raster(found)) <= COVERAGE
    )


def colour_differences(variable: Font, static: Font, wanted: str, found: str) -> Iterator[str]:
    steps = paint_steps(variable, wanted), paint_steps(static, found)
    if [step for step, _ in steps[0]] != [step for step, _ in steps[1]]:
        yield "is painted in other steps"
        return
    for (step, theirs), (_, ours) in zip(*steps, strict=True):
        if step == "push_clip_glyph":
            layers = variable.order[int(theirs[0])], static.order[int(ours[0])]
            if not has_same_shape(variable, static, *layers):
                yield f"has another shape in its layer {layers[0]}"
        elif not are_close(step, theirs, ours):
            yield f"has the {step} {ours}, not {theirs}"


def vertical_metrics(font: Font, name: str) -> list[int]:
    glyph = font.gid[name]
    return [font.hb.get_glyph_v_advance(glyph), *font.hb.get_glyph_v_origin(glyph)]


def glyph_differences(variable: Font, static: Font, wanted: str, found: str) -> Iterator[str]:
    if not has_same_shape(variable, static, wanted, found):
        yield f"has another shape, that of {found}"
    if "vmtx" in variable.tables:
        theirs, ours = vertical_metrics(variable, wanted), vertical_metrics(static, found)
        if any(abs(a - b) > 2 * UNIT for a, b in zip(theirs, ours, strict=True)):
            yield f"has the vertical advance and origin {ours}, not {theirs}"
    if "COLR" in variable.tables:
        yield from colour_differences(variable, static, wanted, found)


def misplaced(theirs: list[Placed], ours: list[Placed]) -> int | None:
    """The index of a glyph that is placed otherwise than rounding explains.

    Rounding adds up along a cursive word or a stack of marks. So an offset is also right if it is
    right as seen from a neighbour that is itself placed rightly.
    """
    errors = np.array([placed[2:] for placed in theirs]) - np.array([p[2:] for p in ours])
    is_right = np.abs(errors).max(axis=1) <= POSITION
    doubtful = [int(index) for index in np.flatnonzero(~is_right)]
    for index in doubtful + doubtful[::-1]:
        # Two marks may stand between the letters of a word.
        for neighbour in range(max(index - 3, 0), min(index + 4, len(errors))):
            if is_right[neighbour]:
                drift = np.abs(errors[index, 1:] - errors[neighbour, 1:]).max()
                is_right[index] |= max(drift, abs(errors[index, 0])) <= POSITION
    return None if is_right.all() else int(is_right.argmin())


def shaping_differences(
    variable: Font, static: Font, run: Run, pairs: set[tuple[str, str]]
) -> Iterator[str]:
    """Adds to `pairs` the names of the glyphs that stand in the same place."""
    text, setting = run[0], run[1:]
    theirs, ours = variable.shape(*run), static.shape(*run)
    if len(theirs) != len(ours):
        yield f"{setting}: {len(ours)} glyphs, not {len(theirs)}"
        return
    pairs.update((wanted[0], found[0]) for wanted, found in zip(theirs, ours, strict=True))
    if (index := misplaced(theirs, ours)) is not None:
        wanted, found = theirs[index], ours[index]
        near = " ".join(f"U+{code:04X}" for code in text[max(wanted[1] - 1, 0) : wanted[1] + 2])
        yield f"{setting} {near}: {wanted[0]} is placed {found[2:]}, not {wanted[2:]}"


def differences(variable: Font, static: Font, reported: str) -> Iterator[str]:
    """`variable` is at the location, and `reported` has the warnings of its build."""
    if static.tables.getBestCmap().keys() != variable.tables.getBestCmap().keys():
        yield "it has other characters"
        return
    yield from metric_differences(variable, static)
    pairs: set[tuple[str, str]] = set()
    # The build has said that these features miss alternates in the variable font.
    missing = dict.fromkeys(re.findall(r"the feature '(....)' misses", reported), False)
    for text, script, language, features in runs(variable, random.Random(1)):
        # Without a script of its own, Hebrew has its marks placed by HarfBuzz and not by the font.
        if script == "Hebr" and "hebr" not in variable.hb.face.get_table_script_tags("GPOS"):
            continue
        run = (text, script, language, features | missing)
        yield from shaping_differences(variable, static, run, pairs)
    for wanted, found in sorted(pairs):
        for difference in glyph_differences(variable, static, wanted, found):
            yield f"{wanted} {difference}"
