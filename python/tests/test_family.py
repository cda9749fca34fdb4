"""The top of the package, the command, and the guide."""

import multiprocessing
import re
import subprocess
import sys
import threading

import punchcut
import pytest
from conftest import ROOT, changed_files, tree
from punchcut.objects import Font


def test_a_family_shows_its_design(example):
    family = punchcut.open(example / "Example.designspace")
    assert [axis.tag for axis in family.axes] == ["wght"]
    assert [(m.name, m.location) for m in family.masters] == [
        ("Light", {"Weight": 300}),
        ("Bold", {"Weight": 700}),
    ]
    assert family.glyph("A")[1] is family.masters[1].font["A"]
    assert family.instance("Regular")["H"] == family.instance(wght=400)["H"]


def test_edits_are_built_and_saved(example):
    before, family = tree(example), punchcut.open(example / "Example.designspace")
    plain = family.build(instances="Bold")
    family.save()
    assert tree(example) == before
    for glyph in family.glyph("H"):
        glyph.width += 10
    family.instances[0].styleName = "Thin"
    assert len(family.build(instances="Bold")) == 1 and family.build(instances="Bold") != plain
    family.save()
    assert changed_files(before, tree(example)) == [
        "Example-Bold.ufo/glyphs/H_.glif",
        "Example-Light.ufo/glyphs/H_.glif",
        "Example.designspace",
    ]
    old = before["Example.designspace"].replace(b'"Light" filename', b'"Thin" filename')
    assert tree(example)["Example.designspace"] == old


def test_faults_say_where(example):
    family = punchcut.open(example / "Example.designspace")
    family.glyph("H")[1].contours.pop()
    with pytest.raises(punchcut.Error) as caught:
        family.build()
    assert caught.value.diagnostics[0].glyph == "H"


def test_a_glyphs_source_is_edited_in_place(glyphs_file):
    text, family = glyphs_file.read_text(), punchcut.open(glyphs_file)
    light, bold = family.glyph("I")
    assert family.instance(wght=550)["I"].width == 250
    light.unicodes = [74]
    family.save()
    assert bold.unicodes == [74]
    bold.width = 310
    family.masters[1].font.save()
    assert glyphs_file.read_text() == text.replace("= 73", "= 74").replace("= 300", "= 310")


def test_a_font_opens_a_glyphs_source_and_saves_in_either_format(glyphs_file, tmp_path):
    font = Font.open(glyphs_file)
    glyph = font["I"]
    glyph.width = 210
    font.save()
    assert "width = 210" in glyphs_file.read_text()
    glyph.width = 220
    font.save(tmp_path / "a.ufo")
    assert Font.open(tmp_path / "a.ufo")["I"].width == 220
    glyph.width = 230
    font.save()
    assert Font.open(tmp_path / "a.ufo")["I"].width == 230
    font.save(tmp_path / "b.glyphs")
    glyph.width = 240
    font.save()
    assert Font.open(tmp_path / "b.glyphs")["I"].width == 240
    assert "width = 210" in glyphs_file.read_text()


def test_convert(glyphs_file, tmp_path):
    punchcut.convert(glyphs_file, tmp_path / "ufo/Tiny.designspace")
    assert [g.width for g in punchcut.open(tmp_path / "ufo/Tiny.designspace").glyph("I")] == [
        200,
        300,
    ]


def test_a_build_lets_other_threads_run(example):
    family, done, turns = punchcut.open(example / "Example.designspace"), threading.Event(), []
    interval = sys.getswitchinterval()
    # Python itself now never switches threads, so only a call that lets go allows a turn.
    sys.setswitchinterval(1000)

    def count():
        while not done.wait(0.001):
            turns.append(1)

    thread = threading.Thread(target=count)
    try:
        thread.start()
        family.build(static=True)
        seen = len(turns)
    finally:
        done.set()
        sys.setswitchinterval(interval)
        thread.join()
    assert seen > 0


def count_glyphs(path):
    return len(Font.open(path, lazy=False))


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_forked_child_has_threads_of_its_own(ufo):
    expected = count_glyphs(ufo)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(count_glyphs, [ufo]).get(60) == expected


def test_only_the_pens_of_fonttools_are_needed():
    code = "import sys, punchcut.cu2qu, punchcut.ufolib; punchcut.open; print(*sys.modules)"
    modules = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert "punchcut.designspace" in modules
    assert not re.search(r"fontTools\.(ufoLib|designspaceLib|varLib|cu2qu|ttLib)", modules)


def test_the_command_imports_no_more_than_it_needs(example):
    command = [sys.executable, "-X", "importtime", "-m", "punchcut"]
    run = subprocess.run(
        [*command, "build", "Example.designspace"], cwd=example, capture_output=True
    )
    assert run.returncode == 0 and (example / "fonts/Example-VF.ttf").exists()
    assert b"fontTools" not in run.stderr
    assert (
        subprocess.run([*command, "build", "--no-such-flag"], capture_output=True).returncode == 2
    )


EXAMPLES = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.DOTALL)


@pytest.mark.parametrize("index", range(len(EXAMPLES)))
def test_the_guide(example, monkeypatch, index):
    monkeypatch.chdir(example.parent)
    exec(EXAMPLES[index], {})
