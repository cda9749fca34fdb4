"""Times the Python package beside defcon, ufoLib2 and fontParts' fontshell.

    python benchmarks/python_api.py FONT.ufo [ROUNDS]

Install an optimised build first. Each figure is the best of ROUNDS runs on a freshly opened font.
"""

import gc
import sys
import time
from collections.abc import Callable
from typing import Any

import defcon
import punchcut.defcon
import ufoLib2
from fontParts import fontshell
from punchcut import objects, parts

Task = Callable[[Any], object]


def load_points(font: Any) -> None:
    for glyph in font:
        for contour in glyph:
            len(contour.points)


def move_points(font: Any, bounds: Task) -> None:
    for glyph in font:
        for contour in glyph:
            for point in contour.points:
                point.x += 1
                point.y += 1
        bounds(glyph)


def for_each(operation: Task) -> Task:
    return lambda font: [operation(glyph) for glyph in font]


def interpolate(glyph: Any) -> None:
    type(glyph)().interpolate(0.5, glyph, glyph)


def remove_overlap(glyph: Any) -> None:
    glyph.removeOverlap()


def load_defcon_points(font: Any) -> None:
    for glyph in font:
        for contour in glyph:
            len(contour)


def move_defcon_points(font: Any) -> None:
    for glyph in font:
        for contour in glyph:
            for point in contour:
                point.x += 1
                point.y += 1
            contour.dirty = True


def move_and_measure(font: Any) -> None:
    move_defcon_points(font)
    for_each(lambda glyph: glyph.bounds)(font)


DEFCON_TASKS: dict[str, Task] = {
    "Load every glyph": list,
    "Load every glyph, and reach every point": load_defcon_points,
    "Move every point": move_defcon_points,
    "Move every point, and read bounds": move_and_measure,
}
OBJECT_TASKS: dict[str, Task] = {
    "Load every glyph": list,
    "Load every glyph, and reach every point": load_points,
    "Move every point, and read bounds": lambda f: move_points(f, lambda g: g.getBounds(f)),
}
PARTS_TASKS: dict[str, Task] = {
    "Move every point, and read bounds": lambda font: move_points(font, lambda g: g.bounds),
    "`moveBy`": for_each(lambda glyph: glyph.moveBy((10, 5))),
    "`scaleBy`": for_each(lambda glyph: glyph.scaleBy(1.1)),
    "`round`": for_each(lambda glyph: glyph.round()),
    "`bounds`": for_each(lambda glyph: glyph.bounds),
    "`copy`": for_each(lambda glyph: glyph.copy()),
    "`decompose`": for_each(lambda glyph: glyph.decompose()),
    "`interpolate`": for_each(interpolate),
    "`removeOverlap`": for_each(remove_overlap),
}


def measure(opener: Callable[[str], Any], task: Task, path: str) -> float:
    """The seconds that opening the font and doing the task take."""
    gc.collect()
    start = time.perf_counter()
    task(opener(path))
    return time.perf_counter() - start


def main() -> None:
    path, rounds = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 3
    contests: list[tuple[str, Any, Any, dict[str, Task]]] = [
        ("defcon", defcon.Font, punchcut.defcon.Font, DEFCON_TASKS),
        ("ufoLib2", ufoLib2.Font.open, objects.Font.open, OBJECT_TASKS),
        ("fontshell", fontshell.RFont, parts.RFont, PARTS_TASKS),
    ]
    print("| Task | Peer | Peer's time | punchcut | Times as fast |\n|---|---|---|---|---|")
    for peer, theirs, ours, tasks in contests:
        for title, task in tasks.items():
            runs = [[measure(each, task, path) for each in (theirs, ours)] for _ in range(rounds)]
            slow, fast = (min(column) for column in zip(*runs, strict=True))
            times = f"{slow * 1000:.0f} ms | {fast * 1000:.0f} ms | {slow / fast:.1f}"
            print(f"| {title} | {peer} | {times} |", flush=True)


if __name__ == "__main__":
    main()
