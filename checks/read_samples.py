"""Checks that every UFO and designspace that fontTools reads is read to the same values."""

from functools import partial
from pathlib import Path

from fontTools.ufoLib import UFOLibError
from source_values import dump, expect_same, parser, report, sources, values


def check(probe: Path, source: Path) -> None:
    ours = dump(probe, source)
    try:
        theirs = values(source, validate=False)
    except UFOLibError as error:
        # A sample that is incomplete on purpose. Opening it, as above, is all that can be asked.
        if (source / "glyphs").exists() or source.suffix != ".ufo":
            raise
        print(f"fontTools does not read {source.name}: {error!s:.60}")
        return
    expect_same("reading", ours, theirs)


if __name__ == "__main__":
    arguments = parser(__doc__).parse_args()
    report(partial(check, arguments.probe), sources(arguments.shared))
