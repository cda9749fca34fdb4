"""defcon's exception."""

from punchcut.errors import DefconError

__all__ = ["DefconError"]
