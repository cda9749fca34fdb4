"""Checks the log, differences, restoring and merging in repositories of corpus families."""

import json

from checks.common.projects import Project, main

# Each source, with two of its masters.
MASTERS = {
    "corpus/oswald/sources/Oswald.glyphs": ("Regular", "Bold"),
    "corpus/jetbrains-mono/sources/JetBrainsMono.glyphs": ("Thin", "Regular"),
    "corpus/reem-kufi/sources/ReemKufi.glyphspackage": ("Regular", "Bold"),
    "corpus/public-sans/sources/ufo/PublicSans.designspace": ("Thin", "Black"),
}


def masters(project: Project) -> tuple[str, str]:
    return next(pair for path, pair in MASTERS.items() if path.endswith(project.source.name))


def changed(project: Project, revisions: str) -> set[tuple[str, str]]:
    """The glyphs with their masters, and the kerning pairs, that differ."""
    report = json.loads(project.run("diff", f"{revisions} --json"))
    layers = {(g["name"], layer["master"]) for g in report["glyphs"] for layer in g["layers"]}
    return layers | {(pair["key"], "kerning") for pair in report["kerning"]}


def log_and_restore(project: Project) -> None:
    light, bold = masters(project)
    project.commit("first")
    for message, glyph, master in [("one", "H", bold), ("two", "I", bold), ("three", "H", light)]:
        project.run("edit", f"move --by 7,0 --glyphs {glyph} --masters {master}")
        assert project.run("status").startswith(f"modified {glyph}: {master}")
        project.commit(message)
    log = json.loads(project.run("log", "--glyphs H --json"))
    found = [(entry["summary"], entry["glyphs"][0]["layers"][0]["master"]) for entry in log]
    assert found[:2] == [("three", light), ("one", bold)] and len(found) == 3, found
    project.run("restore", "HEAD~3 --glyphs H")
    assert {glyph for glyph, _ in changed(project, "HEAD~3")} == {"I", "H.001"}
    project.run("build", "--output-dir ../fonts")


def merge(project: Project) -> None:
    project.commit("first")
    project.call(project.punchcut, "git-setup")
    for branch, master, letter in zip(("-b side", "main"), masters(project), "ST", strict=True):
        project.git(f"checkout -q {branch}")
        project.run("edit", f"move --by 0,5 --glyphs H --masters {master}")
        project.run("edit", f"duplicate O O.{letter}")
        project.run("kern fit", f"--left I --right {letter} --distance 333 --write")
        project.commit(letter)
    ours, theirs = changed(project, "main~1 main"), changed(project, "main~1 side")
    project.git("merge -qm merged side")
    assert changed(project, "main~2 main") == ours | theirs and len(ours - theirs) >= 3
    assert changed(project, "side main") == ours and changed(project, "main~1 main") == theirs
    project.run("build", "--output-dir ../fonts")

    bold = masters(project)[1]
    for branch, distance in [("-b rival", 11), ("main", 22)]:
        project.git(f"checkout -q {branch}")
        project.run("edit", f"move --by {distance},0 --glyphs H --masters {bold}")
        project.commit("rival")
    printed = project.git("merge rival", status=1)
    assert any("glyph 'H' in " in line and bold in line for line in printed.splitlines()), printed
    (file,) = project.git("diff --name-only --diff-filter=U").split()
    assert "\n=======" in (project.folder / file).read_text()


if __name__ == "__main__":
    main(__doc__, [(check, source) for source in MASTERS for check in (log_and_restore, merge)])
