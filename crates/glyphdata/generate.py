"""Regenerate data/ from the GlyphData in glyphsLib and the Adobe Glyph List in fontTools.

    python crates/glyphdata/generate.py

`src/table.rs` describes the files.
"""

import struct
from dataclasses import dataclass
from importlib.resources import files
from pathlib import Path
from xml.etree import ElementTree

from fontTools import agl

OUTPUT = Path(__file__).parent / "data"
SOURCE = files("glyphsLib.data")
KIND_FIELDS = ("category", "subCategory", "script", "direction")


@dataclass(frozen=True)
class Entry:
    name: str
    code: int | None
    production: str
    kind: tuple[str, ...]
    aliases: tuple[str, ...]

    @property
    def is_named_by_code(self) -> bool:
        """Whether the code point and kind say all there is to say, as with ideographs."""
        plain = not self.production and not self.aliases
        return plain and self.code is not None and self.name == code_name(self.code)


def code_name(code: int) -> str:
    return f"uni{code:04X}" if code <= 0xFFFF else f"u{code:X}"


def read_entries() -> list[Entry]:
    entries = []
    for file in ("GlyphData.xml", "GlyphData_Ideographs.xml"):
        for element in ElementTree.fromstring((SOURCE / file).read_bytes()):
            code = element.get("unicode")
            aliases = element.get("altNames", "").replace(" ", "").split(",")
            entries.append(
                Entry(
                    name=element.attrib["name"],
                    code=int(code, 16) if code else None,
                    production=element.get("production", ""),
                    kind=tuple(element.get(field, "") for field in KIND_FIELDS),
                    aliases=tuple(filter(None, aliases)),
                )
            )
    return entries


def explicit_keys(entries: list[Entry], by_code: dict[int, Entry]) -> dict[str, Entry]:
    """Every name that finds an entry, less those that the code point in the name finds."""
    keys = {entry.production: entry for entry in entries if entry.production}
    keys |= {alias: entry for entry in entries for alias in entry.aliases}
    keys |= {entry.name: entry for entry in entries}
    for code, entry in by_code.items():
        name = code_name(code)
        by_production = entry.production == name != entry.name
        if keys.get(name) == entry and (entry.is_named_by_code or by_production):
            del keys[name]
    return keys


def row(key: str, entry: Entry, kind: int) -> bytes:
    code = "" if entry.code is None else f"{entry.code:X}"
    follows_code = entry.code is not None and entry.production == code_name(entry.code)
    production = "=" if follows_code else entry.production
    return f"{key}\t{kind:03X}{code} {production}\n".encode()


def code_ranges(
    by_code: dict[int, Entry], rows: dict[Entry, int], kinds: list[tuple[str, ...]]
) -> bytes:
    ranges: list[list[int]] = []
    for code, entry in sorted(by_code.items()):
        if not entry.is_named_by_code:
            ranges.append([code, 0, rows[entry]])
        elif (
            ranges
            and ranges[-1][1]
            and ranges[-1][2] == kinds.index(entry.kind)
            and sum(ranges[-1][:2]) == code
        ):
            ranges[-1][1] += 1
        else:
            ranges.append([code, 1, kinds.index(entry.kind)])
    return b"".join(struct.pack("<IHI", *item) for item in ranges)


def write_glyph_data() -> None:
    entries = read_entries()
    kinds = sorted({entry.kind for entry in entries})
    by_code = {entry.code: entry for entry in entries if entry.code is not None}
    keys = explicit_keys(entries, by_code)
    # An entry whose name a later one took can still be found by its code point.
    reachable = set(keys.values())
    for code, entry in by_code.items():
        if entry not in reachable and not entry.is_named_by_code:
            keys[f"~{code:X}"] = entry
    names = bytearray()
    rows = {}
    for key in sorted(keys, key=str.encode):
        rows[keys[key]] = len(names)
        names += row(key, keys[key], kinds.index(keys[key].kind))
    (OUTPUT / "names.txt").write_bytes(names)
    (OUTPUT / "codes.bin").write_bytes(code_ranges(by_code, rows, kinds))
    lines = ["[" + ", ".join(f'"{field}"' for field in kind) + "],\n" for kind in kinds]
    (OUTPUT / "kinds.in").write_text("[\n" + "".join(lines) + "]\n", newline="\n")


def write_adobe_list() -> None:
    first = {name: codes[0] for name, codes in agl.LEGACY_AGL2UV.items()} | agl.AGL2UV
    lines = [
        f"{name}\t{'+' if name in agl.AGL2UV else '-'}{first[name]:X}\n" for name in sorted(first)
    ]
    (OUTPUT / "adobe.txt").write_text("".join(lines), newline="\n")


def write_notice() -> None:
    header = agl._aglText.partition("# Name:")[0].splitlines()
    adobe = "\n".join(line.lstrip("# ") for line in header if "---" not in line)
    glyph_data = (SOURCE / "GlyphData_LICENSE").read_text().strip()
    (OUTPUT / "NOTICE").write_text(
        f"names.txt, codes.bin and kinds.in are derived from GlyphData.xml:\n\n{glyph_data}\n\n\n"
        f"adobe.txt is derived from the Adobe Glyph List:\n\n{adobe.strip()}\n",
        newline="\n",
    )


if __name__ == "__main__":
    write_glyph_data()
    write_adobe_list()
    write_notice()
