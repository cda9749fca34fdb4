"""Writes a Glyphs source in which every count can be chosen."""

from dataclasses import dataclass
from pathlib import Path

AXIS_END = 10_000


@dataclass(frozen=True)
class Counts:
    """How much of each thing the source has. The defaults make a small, plain family."""

    glyphs: int = 300
    backup_layers: int = 0
    masters: int = 2
    intermediate_layers: int = 0
    instances: int = 2
    axes: int = 1
    anchors: int = 1
    groups: int = 0
    rules: int = 0
    classes: int = 0
    lookups: int = 0
    component_depth: int = 0


def listed(items: list[str]) -> str:
    return "(\n" + ",\n".join(items) + "\n)"


def location(weight: int, counts: Counts) -> str:
    """All axes move together, so that a source with more axes needs no more masters."""
    return listed([str(weight)] * counts.axes)


def master_weight(master: int, counts: Counts) -> int:
    return master * AXIS_END // (counts.masters - 1)


def path(size: int) -> str:
    nodes = [
        f"({size},0,l)",
        f"({size + 60},50,o)",
        f"({size + 60},450,o)",
        f"({size},500,c)",
        "(50,500,l)",
        "(50,0,l)",
    ]
    return f"{{\nclosed = 1;\nnodes = {listed(nodes)};\n}}"


def layer(glyph: int, weight: int, head: str, counts: Counts, shift: int) -> str:
    """The last glyph is a mark. Each chain of composites starts with a drawn glyph."""
    size = 200 + weight // 100 + glyph % 37 + shift
    is_mark = glyph == counts.glyphs - 1
    is_composite = glyph % (counts.component_depth + 1) > 0 and not is_mark
    shape = f"{{\npos = ({shift + 1},0);\nref = g{glyph - 1};\n}}" if is_composite else path(size)
    anchors = []
    for index in range(0 if is_composite else counts.anchors):
        name = f"{'_' if is_mark else ''}top{index}x"
        anchors.append(f"{{\nname = {name};\npos = ({size + index},500);\n}}")
    return f"{{\nanchors = {listed(anchors)};\n{head}shapes = {listed([shape])};\nwidth = 600;\n}}"


def glyph_layers(glyph: int, counts: Counts, shift: int) -> list[str]:
    layers = []
    for master in range(counts.masters):
        weight = master_weight(master, counts)
        layers.append(layer(glyph, weight, f"layerId = m{master};\n", counts, shift))
        if glyph < counts.rules:
            edge = (glyph + 1) * AXIS_END // (counts.rules + 1)
            rules = listed([f"{{\nmin = {edge};\n}}"] + ["{\n}"] * (counts.axes - 1))
            head = f"associatedMasterId = m{master};\nattr = {{\naxisRules = {rules};\n}};\n"
            layers.append(layer(glyph, weight + 900, f"{head}layerId = a{master};\n", counts, 0))
    for index in range(counts.backup_layers):
        head = f"associatedMasterId = m0;\nlayerId = b{index};\nname = Backup;\n"
        layers.append(layer(glyph, index, head, counts, 0))
    if glyph < counts.intermediate_layers:
        weight = (glyph + 1) * AXIS_END // (counts.intermediate_layers + 2) + 1
        attributes = f"attr = {{\ncoordinates = {location(weight, counts)};\n}};\n"
        head = f"associatedMasterId = m0;\n{attributes}layerId = i;\n"
        layers.append(layer(glyph, weight + 300, head, counts, 0))
    return layers


def glyph_entry(glyph: int, counts: Counts, shift: int) -> str:
    fields = f"glyphname = g{glyph};\n"
    if glyph == counts.glyphs - 1:
        fields = f"category = Mark;\n{fields}subCategory = Nonspacing;\n"
    if glyph < counts.groups:
        fields += f"kernLeft = k{glyph};\nkernRight = k{glyph};\n"
    layers = listed(glyph_layers(glyph, counts, shift))
    return f"{{\n{fields}layers = {layers};\nunicode = {0x4E00 + glyph};\n}}"


def kerning(counts: Counts) -> str:
    """Each group is kerned against ten others."""
    text = ""
    for master in range(counts.masters):
        text += f"m{master} = {{\n"
        for group in range(counts.groups):
            text += f'"@MMK_L_k{group}" = {{\n'
            for other in sorted({(group + step * 3) % counts.groups for step in range(10)}):
                text += f'"@MMK_R_k{other}" = {-10 - (group + other) % 40 - master};\n'
            text += "};\n"
        text += "};\n"
    return f"{{\n{text}}}"


def feature_code(counts: Counts) -> str:
    bases = counts.glyphs - 1
    code = ""
    for index in range(counts.classes):
        code += f"sub @c{index} g{index % bases}' by g{(index + 1) % bases};\n"
    for index in range(counts.lookups):
        rule = f"sub g{index % bases} by g{(index + 7) % bases};"
        code += f"lookup l{index} {{ {rule} }} l{index};\n"
    return code


def write_source(file: Path, counts: Counts, shift: int = 0) -> None:
    """`shift` changes every glyph a little, to make a second version."""
    axes = [f"{{\nname = Axis{index};\ntag = AX{index:02};\n}}" for index in range(counts.axes)]
    masters, instances, classes = [], [], []
    for index in range(counts.masters):
        values = location(master_weight(index, counts), counts)
        masters.append(f"{{\naxesValues = {values};\nid = m{index};\nname = Master{index};\n}}")
    for index in range(counts.instances):
        values = location(index * AXIS_END // counts.instances, counts)
        instances.append(f"{{\naxesValues = {values};\nname = Style{index};\n}}")
    for index in range(counts.classes):
        members = " ".join(f"g{(index * step) % (counts.glyphs - 1)}" for step in (1, 7, 13, 29))
        classes.append(f'{{\ncode = "{members}";\nname = c{index};\n}}')
    feature = f'{{\ncode = "{feature_code(counts)}";\ntag = calt;\n}}'
    glyphs = [glyph_entry(glyph, counts, shift) for glyph in range(counts.glyphs)]
    file.write_text(
        f"{{\n.formatVersion = 3;\naxes = {listed(axes)};\nclasses = {listed(classes)};\n"
        f"familyName = Growing;\nfeatures = {listed([feature])};\n"
        f"fontMaster = {listed(masters)};\nglyphs = {listed(glyphs)};\n"
        f"instances = {listed(instances)};\nkerningLTR = {kerning(counts)};\n"
        "unitsPerEm = 1000;\nversionMajor = 1;\nversionMinor = 0;\n}\n"
    )
