"""What an operation on a whole source is given: a family, or a font that stands for one."""

from __future__ import annotations

from punchcut._family import Family, Master
from punchcut._native import FamilyData
from punchcut._other_fonts import unwrapped
from punchcut.objects import Font

Source = Family | Font | Master


class Subject:
    """A master of a Glyphs source stands for its family, which is only saved as a whole."""

    def __init__(self, source: Source) -> None:
        source = unwrapped(source)
        owner = source._family if isinstance(source, Master) else source
        if not isinstance(owner, Family | Font):
            raise TypeError(f"expected a punchcut Family, Master or Font, not {source!r}")
        self.owner: Family | Font = (owner._family or owner) if isinstance(owner, Font) else owner

    @property
    def path(self) -> str | None:
        owner = self.owner
        if isinstance(owner, Family):
            return owner.path
        return None if owner.path is None else owner._data.path()

    def value(self) -> FamilyData:
        owner = self.owner
        return owner._value() if isinstance(owner, Family) else FamilyData.of_font(owner._value())

    def fonts(self, value: FamilyData) -> dict[str, Font]:
        """The live fonts, by their keys in `value`."""
        live = self.owner.fonts if isinstance(self.owner, Family) else [self.owner]
        return {key: font for (key, _), font in zip(value.fonts(), live, strict=True)}

    def adopt(self, changed: FamilyData) -> None:
        """Makes the live objects show what an operation made of them."""
        for font, (_, data) in zip(self.fonts(changed).values(), changed.fonts(), strict=True):
            font._rebase(data, refresh=True)
            font.dirty = True
