"""`punchcut.history`, in repositories made for each test."""

import copy
import os
import queue
import subprocess
import threading

import punchcut
import pytest
from punchcut.history import (
    ComponentIntegrationPlan,
    ComponentIntegrationStrategy,
    DocumentState,
    ObjectStatus,
    difference,
)
from punchcut.objects import Font

pytestmark = pytest.mark.filterwarnings("ignore:.*has no place for")


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    env = {"PATH": os.environ["PATH"], "GIT_AUTHOR_DATE": "2024-03-01T10:00:00+0100"}
    subprocess.run(["git", *identity, *arguments], cwd=folder, env=env, check=True)


def commit(folder, message):
    git(folder, "add", "-A")
    git(folder, "commit", "-qm", message)


@pytest.fixture(params=["Example.designspace", "F.glyphs", "F.glyphspackage"])
def family(example, request):
    """A family whose second commit makes the bold `e` 900 wide."""
    if request.param != "Example.designspace":
        punchcut.convert(example / "Example.designspace", example / request.param)
    git(example, "init", "-q")
    commit(example, "first")
    family = punchcut.open(example / request.param)
    family.glyph("e")[1].width = 900
    family.save()
    commit(example, "wider")
    return family


def test_a_source_outside_git_has_a_state_and_no_records(ufo):
    assert Font().lt_document_state == DocumentState.NO_FILE
    font = Font.open(ufo)
    assert font.lt_document_state == DocumentState.NO_REPOSITORY
    assert font.lt_available_records is None and font["e"].lt_status == ObjectStatus.UNKNOWN
    assert font.lt_load_version(None, print) is False
    git(ufo.parent, "init", "-q")
    assert font.lt_available_records == [] and font["e"].lt_status == ObjectStatus.ADDED
    assert copy.deepcopy(font) == font


def test_records_changesets_and_statuses(family):
    latest, first = family.lt_available_records
    assert (latest.commit.summary, latest.filepath) == ("wider", os.path.basename(family.path))
    assert latest.commit.author.datetime.isoformat() == "2024-03-01T10:00:00+01:00"
    light, bold = family.glyph("e")
    (name, drawings), *others = family.lt_glyph_changeset_of_record(latest).items()
    assert name == "e" and len(drawings) == 1 and drawings[0] is bold and not others
    assert len(family.lt_glyph_changeset_of_record(first)) == len(family.fonts[0])
    light.width += 1
    assert (light.lt_status, bold.lt_status) == (ObjectStatus.MODIFIED, ObjectStatus.UNMODIFIED)
    assert name.lt_status == ObjectStatus.MODIFED
    changes = difference(family.lt_version("HEAD"), family)["glyphs"]
    assert [layer["master"] for layer in changes[0]["layers"]] == ["Light"]


def test_a_version_loads_on_another_thread_and_cannot_be_saved_in_place(family):
    results = queue.Queue()
    record = family.lt_available_records[1]
    assert family.lt_load_version(record, lambda *got: results.put((*got, threading.get_ident())))
    version, error, thread = results.get(timeout=60)
    assert error is None and thread != threading.get_ident() and version.record == record
    assert version.font.glyph("e")[1].width != 900
    for part in (version.font, version.font.fonts[0]):
        with pytest.raises(TypeError):
            part.save()


def test_restoring_changes_live_objects_and_is_saved(family):
    bold = family.glyph("e")[1]
    assert bold.lt_restoration_info() is None
    family.lt_selected_version = "HEAD~1"
    info = bold.lt_restoration_info()
    old = info.restoration_layer.width
    assert info.base_layer is bold and info.restoration_glyph == "e"
    assert info.restore_layer_as_background().layer.name == "public.background"
    assert info.restore_layer_as_backup_layer().width == old
    strategy = ComponentIntegrationStrategy
    plan = ComponentIntegrationPlan({"e": strategy.INTEGRATE_COMPONENT_GLYPH}, strategy(2))
    accented = family.lt_glyph("eacute").lt_restoration_info().restore_glyph_as_alternative(plan)
    assert [part.baseGlyph for part in accented.layers[1].components] == ["e.001"]
    assert info.restore_layer_as_replacement() is bold and bold.width == old
    family.save()
    saved = punchcut.open(family.path)
    assert saved.glyph("e")[1].width == saved.glyph("e.001")[1].width == old
    assert saved.fonts[1].layers["Backup"]["e"].width == 900
    assert family.lt_glyph("H").lt_restoration_info().restore_glyph_as_replacement() == "H"
    assert "H.001" in family.fonts[0]
