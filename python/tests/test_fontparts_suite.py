"""fontParts' own suite for environments."""

import fontParts.test
from punchcut import parts

CLASSES = {
    name[1].lower() + name[2:]: getattr(parts, name) for name in parts.__all__ if name[0] == "R"
}


def test_the_environment_suite_passes():
    assert fontParts.test.testEnvironment(lambda kind: (CLASSES[kind](), []), inApp=True)
