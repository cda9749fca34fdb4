"""Check WOFF2 files of each outline kind: contents, size, and that Chromium loads them."""

import base64
import io
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from fontTools.ttLib import TTFont, woff2

from checks.common.browser import evaluate
from checks.common.cases import choose, conclude, parser, verdict_of
from checks.common.commands import build
from checks.common.paths import families

OSWALD = "oswald/sources/Oswald.glyphs"
BUILDS: dict[str, tuple[str, str, list[str]]] = {
    "oswald-ttf": (OSWALD, "ttf", []),
    "oswald-otf": (OSWALD, "otf", []),
    "bold-ttf": (OSWALD, "ttf", ["--instance", "Bold"]),
    "bold-otf": (OSWALD, "otf", ["--instance", "Bold"]),
    "naskh": ("noto-naskh/sources/NotoNaskhArabic.glyphspackage", "ttf", []),
    "ubuntu": ("ubuntu/source/Ubuntu-R.ufo", "ttf", []),
}
LARGEST_RATIO = 1.02

# The width of a zero in thousandths of an em, or null for a font that the browser refuses.
WIDTHS = """return %s.map((data, index) => {
  const face = new FontFace("f" + index, Uint8Array.from(atob(data), c => c.charCodeAt(0)));
  if (face.status !== "loaded") return null;
  document.fonts.add(face);
  const context = document.createElement("canvas").getContext("2d");
  context.font = "1000px f" + index;
  return context.measureText("0").width;
});"""


def browser_widths(fonts: list[bytes]) -> list[float | None]:
    encoded = json.dumps([base64.b64encode(font).decode() for font in fonts])
    widths: list[float | None] = evaluate("<!doctype html><body>", WIDTHS % encoded)
    return widths


def problems(plain: bytes, packed: bytes, width: float | None) -> Iterator[str]:
    font, unpacked = TTFont(io.BytesIO(plain)), TTFont(io.BytesIO(packed))
    for tag in set(font.reader.keys()) - {"head", "glyf", "loca"}:
        if font.reader[tag] != unpacked.reader[tag]:
            yield f"{tag} differs"
    if "glyf" in font:
        outlines, others = font["glyf"], unpacked["glyf"]
        if any(outlines[name] != others[name] for name in font.getGlyphOrder()):
            yield "glyf differs"
    advance = font["hmtx"][font.getBestCmap()[ord("0")]][0] * 1000 / font["head"].unitsPerEm
    if width is None or abs(width - advance) > 1:
        yield f"Chromium measures {width}, expected {advance}"


def main() -> None:
    args = parser(__doc__).parse_args()
    fonts = []
    for path, kind, flags in choose(BUILDS, args.filters).values():
        with tempfile.TemporaryDirectory() as out:
            source = families() / "corpus" / path
            build(args.punchcut, source, Path(out), *flags, "--format", f"{kind},woff2")
            [plain], [packed] = Path(out).glob(f"*.{kind}"), Path(out).glob("*.woff2")
            fonts.append((plain.name, plain.read_bytes(), packed.read_bytes()))
    *widths, damaged = browser_widths([font[2] for font in fonts] + [fonts[0][2][:-100]])
    if damaged is not None:
        sys.exit("Chromium accepted a damaged font, so its verdict shows nothing")
    verdicts = []
    for (name, plain_bytes, packed_bytes), width in zip(fonts, widths, strict=True):
        reference = io.BytesIO()
        woff2.compress(io.BytesIO(plain_bytes), reference)
        ratio = len(packed_bytes) / len(reference.getvalue())
        found = list(problems(plain_bytes, packed_bytes, width))
        found += ["too large"] if ratio > LARGEST_RATIO else []
        print(f"{name}: {ratio:.3f} of fontTools' size")
        verdicts.append(verdict_of(name, found))
    conclude(verdicts)


if __name__ == "__main__":
    main()
