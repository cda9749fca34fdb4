"""Checks against glyphsLib, as glyphs_to_ufo.py does, on seeded mixtures that no sample has."""

import random
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import openstep_plist

from checks.common.cases import parser, run_cases
from checks.sources.glyphs_to_ufo import check

AXES = [("Weight", "wght"), ("Width", "wdth"), ("Optical size", "opsz"), ("Italic", "ital")]
STYLES = ["Regular", "Bold", "Italic", "Light", "Bold Italic", "Condensed Regular", "Black Oblique"]
ANCHORS = [
    "top",
    "_top",
    "bottom",
    "_bottom",
    "top_1",
    "top_2",
    "entry",
    "exit",
    "topright",
    "caret_1",
]
NAMES = [
    "a",
    "f",
    "acutecomb",
    "dotbelowcomb",
    "beh-ar",
    "_part.x",
    "f_f",
    "aacute",
    "lam_alef-ar.fina",
    "f_f_i",
    "q.sc",
    "a-cy",
]

Fields = dict[str, Any]


class Generator:
    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)
        self.axes = AXES[: self.random.choice([1, 1, 2, 2, 3, 4])]
        stops = [[self.random.choice([20, 100, 160]) for _ in self.axes] for _ in range(3)]
        self.locations = [list(stop) for stop in dict.fromkeys(map(tuple, stops))]
        self.ids = [f"m{number}" for number in range(len(self.locations))]

    def sometimes(self, chance: float, fields: Fields) -> Fields:
        return {key: value for key, value in fields.items() if self.random.random() < chance}

    def parameters(self, chance: float, values: Fields) -> list[Fields]:
        return [{"name": k, "value": v} for k, v in self.sometimes(chance, values).items()]

    def stated(self, location: list[int]) -> list[Fields]:
        pairs = zip(self.axes, location, strict=True)
        return [{"Axis": name, "Location": value * 3 + 40} for (name, _), value in pairs]

    def point(self) -> list[int]:
        return [self.random.randrange(-200, 600), self.random.randrange(-200, 600)]

    def component(self, base: str) -> Fields:
        scale = self.random.choice([[-1, 1], [1, -1], [-1, -1], [0.5, 2]])
        linear = {"scale": scale, "angle": self.random.choice([90, 180, 30, -40]), "slant": [10, 0]}
        smart = {"piece": {"size": self.random.randrange(-20, 120)}} if base == "_part.x" else {}
        return {
            "ref": base,
            "pos": self.point(),
            **smart,
            **self.sometimes(0.2, linear | {"anchor": "top_2"}),
        }

    def glyph(self, index: int, name: str) -> Fields:
        anchors = self.random.sample(ANCHORS, self.random.choice([0, 1, 3]))
        bases = self.random.choices(NAMES[:index], k=self.random.randrange(4)) if index > 5 else []

        def layer(**fields: Any) -> Fields:
            path = {"closed": 1, "nodes": [[*self.point(), kind] for kind in "loocl"]}
            return fields | {
                "anchors": [{"name": anchor, "pos": self.point()} for anchor in anchors],
                "shapes": [self.component(base) for base in bases] or [path],
                "width": self.random.randrange(900),
            }

        poles = {"partSelection": {"size": 1}} if name == "_part.x" else {}
        layers = [layer(layerId=master, **poles) for master in self.ids]
        extra: list[tuple[str, Fields]] = []
        if poles:
            extra = [(master, {"partSelection": {"size": 2}}) for master in self.ids]
        elif self.random.random() < 0.2:
            for rule in self.random.sample([{"min": 90}, {"min": 130}, {"max": 60}], 2):
                extra += [(master, {"attr": {"axisRules": [rule]}}) for master in self.ids[:2]]
        elif self.random.random() < 0.2:
            extra = [(self.ids[0], {"attr": {"coordinates": [70]}})]
        for number, (master, fields) in enumerate(extra):
            layers.append(
                layer(layerId=f"{name}{number}", associatedMasterId=master, name="x", **fields)
            )
        settings = {"partsSettings": [{"name": "size", "topValue": 100}]} if poles else {}
        optional = {"export": 0, "kernLeft": "one", "kernRight": "two", "production": f"p{index}"}
        return {"glyphname": name, "layers": layers, **settings, **self.sometimes(0.25, optional)}

    def instance(self, name: str) -> Fields:
        stop = self.random.choice([10, 20, 60, 100, 160, 200])
        location = [stop, *self.random.choice(self.locations)[1:]]
        parameters = {
            "Axis Location": self.stated(location),
            "Elidable STAT Axis Value Name": "wght",
            "familyName": "Other",
            "fileName": "File",
        }
        optional = {"isBold": 1, "isItalic": 1, "exports": 0, "linkStyle": "Light", "widthClass": 3}
        return {
            "name": name,
            "axesValues": location,
            "weightClass": stop * 3 + 40,
            "customParameters": self.parameters(0.25, parameters),
            **self.sometimes(0.2, optional),
        }

    def font(self) -> Fields:
        are_stated = self.random.random() < 0.3
        names = self.random.sample(STYLES, len(self.ids))
        masters = [
            {
                "id": master,
                "name": name,
                "axesValues": location,
                "customParameters": self.parameters(
                    are_stated, {"Axis Location": self.stated(location)}
                )
                + self.parameters(0.2, {"Link Metrics With First Master": 1, "winDescent": -9}),
            }
            for master, name, location in zip(self.ids, names, self.locations, strict=True)
        ]
        parameters = {
            "Axis Mappings": {tag: {"100": 20, "400": 100, "900": 160} for _, tag in self.axes},
            "Variable Font Origin": self.ids[-1],
            "Virtual Master": [{"Axis": self.axes[-1][0], "Location": 300}],
            "codePageRanges": ["1252", "bit 29"],
            "Use Typo Metrics": 1,
            "Name Table Entry": "9 1; Someone",
            "glyphOrder": ["f", "none"],
            "Remove Features": ["mkmk"],
        }
        instances = [self.instance(name) for name in self.random.sample(STYLES, 4)]
        if self.random.random() < 0.5:
            instances.append({"name": "Regular", "type": "variable"})
        return {
            ".formatVersion": 3,
            "axes": [{"name": name, "tag": tag} for name, tag in self.axes],
            "customParameters": self.parameters(0.2, parameters),
            "familyName": "Some Family",
            "fontMaster": masters,
            "glyphs": [self.glyph(index, name) for index, name in enumerate(NAMES)],
            "instances": instances,
            "kerningLTR": {self.ids[0]: {"@MMK_L_two": {"f": 1}, "a": {"f": 2, "@MMK_R_one": 3}}},
            **self.sometimes(0.3, {"kerningRTL": {self.ids[0]: {"@MMK_R_one": {"beh-ar": 4}}}}),
        }


def generate(folder: Path, count: int) -> dict[str, Path]:
    paths = {}
    for seed in range(count):
        path = folder / f"{seed}.glyphs"
        path.write_text(openstep_plist.dumps(Generator(seed).font()))
        paths[f"seed-{seed:02}"] = path
    return paths


def main() -> None:
    options = parser(__doc__)
    options.add_argument("--count", type=int, default=60, help="how many sources")
    arguments = options.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        cases = generate(Path(scratch), arguments.count)
        run_cases(partial(check, arguments.punchcut), cases, arguments.filters)


if __name__ == "__main__":
    main()
