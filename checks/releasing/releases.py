"""Checks that projects are released as gftools builder releases them.

The first run on the real projects takes five minutes, since it runs gftools, whose fonts it then
keeps. Generated projects cover the keys that the real ones lack.
"""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from checks.common.cases import main
from checks.common.paths import families
from checks.common.peer_commands import gftools_builder
from checks.common.references import reference_release, release
from checks.comparison.fonts import size_ratio, summary
from checks.comparison.releases import expected_files, release_differences
from checks.families.lists import release_configs
from checks.releasing.release_projects import PROJECTS

LARGEST_RATIO = 1.03
GENERATED = {project.name: project for project in PROJECTS}


def compare(name: str, theirs: Path, ours: Path) -> Iterator[str]:
    if faults := summary(release_differences(theirs, ours, with_outlines=name in GENERATED)):
        yield from faults
        return
    files = expected_files(theirs)
    both = [file for file in files if (theirs / file).exists()]
    ratio = size_ratio((theirs / file for file in both), (ours / file for file in both))
    print(f"{name}: {len(files)} files equivalent, {ratio:.3f} of the reference's size")
    if ratio > LARGEST_RATIO:
        yield f"it is over {LARGEST_RATIO} of the reference's size"


def check(punchcut: Path, name: str) -> Iterator[str]:
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        if name in GENERATED:
            root, theirs = scratch, scratch / "theirs" / "fonts"
            config = GENERATED[name].write(scratch / "ours").relative_to(scratch)
            shutil.copytree(scratch / "ours", scratch / "theirs")
            gftools_builder(scratch / "theirs" / "sources" / config.name)
        else:
            root, config = families() / "projects", release_configs()[name]
            theirs = reference_release(name, config)
        release([punchcut, "build"], root, config, scratch / "fonts")
        yield from compare(name, theirs, scratch / "fonts")


if __name__ == "__main__":
    main(__doc__, check, {name: name for name in [*release_configs(), *GENERATED]})
