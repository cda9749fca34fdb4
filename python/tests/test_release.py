import shutil
from pathlib import Path

import punchcut
import pytest
from fontTools.ttLib import TTFont

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def project(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "sources")
    return tmp_path


def test_a_release_is_written_where_the_config_says_and_returned(project):
    fonts = punchcut.release.build(project, only="variable")
    path = project / "fonts" / "variable" / "Example[wght].ttf"
    assert fonts == {path: path.read_bytes()}
    assert len(TTFont(path)["fvar"].instances) == 5


def test_a_release_can_stay_in_memory(project):
    config = project / "sources" / "config.yaml"
    fonts = punchcut.release.build(config, project / "out", only=["otf"], write=False)
    assert {path.parent for path in fonts} == {project / "out" / "otf"}
    assert not (project / "out").exists()


def test_faults_and_warnings_of_a_config_reach_python(project):
    config = project / "sources" / "config.yaml"
    config.write_text("sources: [Example.designspace]\nbuildOtf: false\n")
    with pytest.warns(punchcut.SourceWarning, match="did you mean 'buildOTF'"):
        punchcut.release.build(config, only="variable")
    config.write_text("sources: [Absent.glyphs]\n")
    with pytest.raises(punchcut.Error, match=r"config\.yaml:1: the source .* does not exist"):
        punchcut.release.build(config)
    with pytest.raises(punchcut.Error, match="no output 'woff'"):
        punchcut.release.build(config, only="woff")
