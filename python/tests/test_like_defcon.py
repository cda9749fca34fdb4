"""The same edits send the same notifications from punchcut.objects as from defcon."""

import gc

import defcon
import pytest
from punchcut import objects


class Recorder:
    def __init__(self):
        self.heard = []

    def hear(self, notification):
        data = notification.data or {}
        values = {k: v for k, v in data.items() if isinstance(v, int | float | str | list)}
        self.heard.append((notification.name, values))


EDITS = """
g.width = 10
g.width = g.width
g.height = 3; g.note = "x"
g.unicodes = [1, 2]
g.markColor = "1,0,0,1"
g.lib["a"] = 1; g.lib["a"] = 1; del g.lib["a"]
g.lib.update({"a": 1}); g.lib.clear()
g.lib = {"b": 2}
g.move((1, 2))
g.rightMargin = 1
g.leftMargin = 1
g[0].move((1, 2))
g[0].identifier = "c"
g[0].removePoint(g[0][0])
g.removeContour(g[0])
g.clearContours()
g.clearAnchors()
g.appendAnchor({"x": 1, "y": 2, "name": "a"})
g.removeAnchor(g.anchors[0])
g.anchors[0].x = 1; g.anchors[0].name = "z"
g.anchors[0].move((1, 1))
g.appendGuideline({"x": 1}); g.guidelines[0].x = 2; g.clearGuidelines()
g.image.fileName = "a.png"
g.image = {**g.image, "fileName": "a.png"}
g.image.fileName = "a.png"; f.images["a.png"] = b"\\x89PNG\\r\\n\\x1a\\n"; del f.images["a.png"]
g.bottomMargin = 5
g[0].setStartPoint(1)
c.glyph.decomposeComponent(c)
c.glyph.decomposeAllComponents()
c.baseGlyph = "B"
c.move((1, 1))
c.transformation = (2, 0, 0, 2, 0, 0); c.identifier = "i"
c.glyph.removeComponent(c)
c.dirty = True
g.holdNotifications(); g.width = 1; g.width = 2; g.note = "n"; g.releaseHeldNotifications()
g.holdNotifications("Glyph.Changed"); g.width = 1; g.releaseHeldNotifications("Glyph.Changed")
g.disableNotifications(); g.width = 1; g.enableNotifications(); g.width = 2
g.disableNotifications(observer=r); g.width = 1; g.enableNotifications(observer=r)
c.postNotification("Custom", {"a": 1})
f.info.familyName = "X"
f.kerning["A", "B"] = 1; del f.kerning["A", "B"]
f.groups["x"] = ["A"]
f.features.text = "#"
f.glyphOrder = ["A"]
f.data["a"] = b"1"
f.appendGuideline({"x": 1}); f.guidelines[0].x = 3; f.removeGuideline(f.guidelines[0])
f.newLayer("b"); f.layers["b"].color = "1,1,1,1"; f.layers["b"].name = "c"; del f.layers["c"]
f.layers.defaultLayer.lib["a"] = 1
"""
# defcon also keeps the glyph order in step with these, which ufoLib2 does not.
GLYPH_SET_EDITS = ['f.newGlyph("x.alt")', 'del f["B"]', 'f["B"].name = "B.alt"']


def heard(font, edit, subjects):
    recorder = Recorder()
    names = {"f": font, "g": font["A"], "c": font["Aacute"].components[0], "r": recorder}
    # defcon makes these on first use, and announces it.
    _ = [font.info, font.kerning, font.groups, font.lib, font.features, font["B"], list(font["A"])]
    _ = [font["A"].image, font["A"].lib, font.layers.defaultLayer.lib]
    for subject in subjects(font):
        font.dispatcher.addObserver(recorder, "hear", None, subject)
    exec(edit, names)
    # defcon also announces the values of an anchor or guideline while it is making one.
    names = [name for name, _ in recorder.heard]
    start = next((i for i, name in enumerate(names) if name.endswith("WillBeAdded")), 0)
    return recorder.heard[start:]


@pytest.mark.parametrize("edit", EDITS.strip().splitlines())
def test_notifications(ufo, edit):
    ours, theirs = (heard(f(ufo), edit, lambda _: [None]) for f in (objects.Font, defcon.Font))
    assert ours == theirs


@pytest.mark.parametrize("edit", GLYPH_SET_EDITS)
def test_notifications_of_the_glyph_set(ufo, edit):
    def subjects(font):
        return font.layers.defaultLayer, font["B"]

    assert heard(objects.Font(ufo), edit, subjects) == heard(defcon.Font(ufo), edit, subjects)


def test_a_point_speaks_through_its_contour(ufo):
    names = [
        name
        for name, _ in heard(objects.Font(ufo), 'f["B"][0][0].x += 1', lambda f: [f["B"][0], f])
    ]
    assert names == ["Contour.PointsChanged", "Contour.Changed", "Font.Changed"]


def test_observations_are_found_and_are_weak():
    font, recorder = objects.Font(), Recorder()
    glyph = font.newGlyph("a")
    glyph.addObserver(recorder, "hear", "Glyph.Changed", identifier="org.example.a")
    (found,) = font.dispatcher.findObservations(identifier="org.example.*")
    assert found["observable"] is glyph and found["observer"] is recorder
    assert not glyph.findObservations(notification="Other")
    del recorder, found
    gc.collect()
    glyph.width = 5
    assert not glyph.findObservations()


def test_a_representation_follows_the_base_glyph(ufo):
    objects.registerRepresentationFactory(objects.Glyph, "top", lambda g, by=0: g.bounds.yMax + by)
    try:
        font = objects.Font.open(ufo)
        glyph = font["Aacute"]
        top = glyph.getRepresentation("top", by=1)
        assert glyph.representationKeys() == [("top", {"by": 1})]
        font["acutecomb"].move((0, 10))
        assert glyph.getRepresentation("top", by=1) == top + 10
        del font["acutecomb"]
        assert not glyph.hasCachedRepresentation("top", by=1)
    finally:
        objects.unregisterRepresentationFactory(objects.Glyph, "top")


def test_what_defcon_serialises_is_understood(ufo):
    theirs, glyph = defcon.Font(ufo)["A"], objects.Glyph()
    for _ in ("before defcon makes the contours", "and after"):
        glyph.setDataFromSerialization(theirs.getDataForSerialization())
        assert glyph == objects.Font(ufo)["A"]
        list(theirs)


def subjects(font):
    glyph = font["A"]
    yield from (font, font.layers, font.layers.defaultLayer, glyph, glyph[0], glyph[0][0])
    yield from (glyph.anchors[0], glyph.lib, glyph.image, font["Aacute"].components[0])
    yield from (font.info, font.kerning, font.groups, font.features, font.data)


def scramble(font):
    glyph = font["A"]
    glyph.move((3, 4))
    glyph.lib["k"], glyph.image.fileName = {"j": 1}, "a.png"
    font["Aacute"].move((1, 1))
    font.info.ascender, font.features.text = 1, "#"
    font.kerning["A", "A"], font.groups["g"], font.data["d"] = 1, [], b""
    font.renameGlyph("B", "B.alt")
    font.newLayer("more")


@pytest.mark.parametrize("index", range(15))
def test_every_object_undoes_and_serialises(ufo, index):
    font = objects.Font.open(ufo)
    subject = list(subjects(font))[index]
    before = subject.getDataForSerialization()
    assert not subject.canUndo()
    subject.prepareUndo("scramble")
    scramble(font)
    after = subject.getDataForSerialization()
    subject.undo()
    assert subject.getDataForSerialization() == before != after
    subject.redo()
    assert subject.getDataForSerialization() == after and not subject.canRedo()
    twin = list(subjects(objects.Font.open(ufo)))[index]
    twin.deserialize(subject.serialize())
    assert twin == subject
