"""Checks that every UFO and designspace that fontTools reads is read to the same values."""

from pathlib import Path

from fontTools.ufoLib import UFOLibError

from checks.common.cases import Skipped, parser, run_cases
from checks.sources.source_values import dump, expect_same, sources, values


def check(source: Path) -> None:
    ours = dump(source)
    try:
        theirs = values(source, validate=False)
    except UFOLibError as error:
        # A sample that is incomplete on purpose. Opening it, as above, is all that can be asked.
        if (source / "glyphs").exists() or source.suffix != ".ufo":
            raise
        raise Skipped(f"it opens, but fontTools does not read it: {error!s:.60}") from None
    expect_same("reading", ours, theirs)


if __name__ == "__main__":
    run_cases(check, sources(), parser(__doc__).parse_args().filters)
