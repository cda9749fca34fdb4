"""Open, script, interpolate and compile UFO, designspace and Glyphs sources.

The modules `objects`, `defcon`, `parts`, `ufolib`, `designspace`, `cu2qu` and `models` stand in
for the libraries that existing scripts import, and so do `glyphtools` and `history`. `tools` has
checks, proofs and colour layers, and `tables` opens compiled fonts.
"""

from importlib import import_module

from punchcut import _native

# Names are imported on first use, even from `typing`, so that the command starts at once.
TYPE_CHECKING = False

if TYPE_CHECKING:
    from punchcut._family import Family, Master
    from punchcut._shortcuts import build, convert, instance, open, save
    from punchcut.errors import Diagnostic, Error, SourceWarning
    from punchcut.objects import Font

__all__ = [
    "Diagnostic",
    "Error",
    "Family",
    "Font",
    "Master",
    "SourceWarning",
    "build",
    "convert",
    "instance",
    "open",
    "save",
]
__version__: str = _native.VERSION


def _public_modules() -> set[str]:
    from pkgutil import iter_modules

    return {module.name for module in iter_modules(__path__) if not module.name.startswith("_")}


if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__ and not name.startswith("_") and name in _public_modules():
            return import_module(f"punchcut.{name}")
        for module in ("errors", "_family", "_shortcuts") if name in __all__ else ():
            names = vars(import_module(f"punchcut.{module}"))
            if name in names:
                return globals().setdefault(name, names[name])
        raise AttributeError(f"module 'punchcut' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__, *_public_modules()})
