"""Small sources for the tests."""

import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

GLYPHS_SOURCE = """{
.formatVersion = 3;
axes = (
{
name = Weight;
tag = wght;
}
);
familyName = Tiny;
fontMaster = (
{
axesValues = (
400
);
id = light;
name = Regular;
},
{
axesValues = (
700
);
id = bold;
name = Bold;
}
);
glyphs = (
{
glyphname = I;
layers = (
{
layerId = light;
shapes = (
{
closed = 1;
nodes = (
(50,0,l),
(150,0,l),
(150,700,l),
(50,700,l)
);
}
);
width = 200;
},
{
layerId = bold;
shapes = (
{
closed = 1;
nodes = (
(50,0,l),
(250,0,l),
(250,700,l),
(50,700,l)
);
}
);
width = 300;
}
);
unicode = 73;
}
);
unitsPerEm = 1000;
versionMajor = 1;
versionMinor = 0;
}
"""


@pytest.fixture
def example(tmp_path):
    """A copy of the example family's folder."""
    return Path(shutil.copytree(ROOT / "examples", tmp_path / "examples"))


@pytest.fixture
def ufo(example):
    return example / "Example-Light.ufo"


@pytest.fixture
def glyphs_file(tmp_path):
    path = tmp_path / "Tiny.glyphs"
    path.write_text(GLYPHS_SOURCE)
    return path


def tree(folder):
    """The bytes of every file below a folder."""
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def changed_files(before, after):
    return sorted(
        name for name in before.keys() | after.keys() if before.get(name) != after.get(name)
    )


def glyph_state(glyph):
    """What a glyph of punchcut or ufoLib2 holds, as plain data."""
    contours = [
        (c.identifier, [(p.x, p.y, p.type, p.smooth, p.name, p.identifier) for p in c])
        for c in glyph
    ]
    components = [(c.baseGlyph, tuple(c.transformation), c.identifier) for c in glyph.components]
    markers = [[dict(item) for item in items] for items in (glyph.anchors, glyph.guidelines)]
    simple = glyph.name, glyph.width, glyph.height, list(glyph.unicodes), glyph.note
    return simple, contours, components, markers, dict(glyph.lib), dict(glyph.image)


def font_state(font):
    layers = {
        layer.name: (layer.color, dict(layer.lib), {g.name: glyph_state(g) for g in layer})
        for layer in font.layers
    }
    parts = [dict(part) for part in (font.groups, font.kerning, font.lib, font.data, font.images)]
    info = font.info.familyName, font.info.ascender, [dict(line) for line in font.guidelines]
    return layers, font.layers.layerOrder, parts, info, font.features.text
