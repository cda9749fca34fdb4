"""The families of the checks, for benchmarks, which run as scripts outside that package."""

import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1]))

from checks.common.commands import writable_copy  # noqa: E402
from checks.common.paths import families  # noqa: E402
from checks.families.lists import release_configs  # noqa: E402

__all__ = ["families", "release_configs", "writable_copy"]
