"""Measures punchcut beside fontc, fontmake, fontTools and norad, and prints Markdown tables."""

import argparse
import re
import shutil
import subprocess
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import geometric_mean, median
from xml.etree import ElementTree

from corpus import families
from large_family import write_family
from long_history import write_history
from measure import Command, compare, row, table, tool

RUNS, FONTMAKE_RUNS = 11, 3
FAMILIES = {
    "Oswald": "oswald/sources/Oswald.glyphs",
    "JetBrains Mono": "jetbrains-mono/sources/JetBrainsMono.glyphs",
    "Noto Naskh Arabic": "noto-naskh/sources/NotoNaskhArabic.glyphspackage",
    "Noto Sans Devanagari": "noto-devanagari/sources/NotoSansDevanagari.glyphspackage",
}
# These are built only from their Glyphs sources.
MORE_FAMILIES = {
    "Public Sans": "corpus/public-sans/sources/PublicSans.glyphs",
    "Reem Kufi": "corpus/reem-kufi/sources/ReemKufi.glyphspackage",
    "Baloo Paaji": "projects/baloo-paaji/sources/BalooPaaji2.glyphs",
    "Figtree": "projects/figtree/sources/Figtree.glyphs",
    "Fira Code": "projects/fira-code/FiraCode.glyphs",
    "League Spartan": "projects/league-spartan/sources/LeagueSpartan.glyphs",
    "Noto Sans Math": "projects/noto-math/sources/NotoSansMath.glyphspackage",
    "Noto Serif Hebrew": "projects/noto-serif-hebrew/sources/NotoSerifHebrew.glyphs",
    "Rubik": "projects/rubik/sources/Rubik.glyphs",
    "Urbanist": "projects/urbanist/sources/Urbanist.glyphs",
}
SOURCE_SANS = "source-sans/Upright/SourceSans3VF-Upright.designspace"
EXTRA_LIGHT = "source-sans/Upright/Poles/pole_0/SourceSans3-ExtraLight.ufo"


def drop_fixed_axes(designspace: Path) -> None:
    """glyphsLib writes an axis with a single value for JetBrains Mono, and fontc stops at it."""
    tree = ElementTree.parse(designspace)
    axes = tree.findall("axes/axis")
    fixed = {axis.get("name") for axis in axes if len(axis.get("values", "").split()) == 1}
    for parent in list(tree.iter()):
        for child in list(parent):
            if child.tag in ("axis", "dimension", "axis-subset") and child.get("name") in fixed:
                parent.remove(child)
    tree.write(designspace)


class Benchmark:
    """Each public method prints one table."""

    def __init__(self, programs: Path, corpus: Path, scratch: Path) -> None:
        self._programs, self._corpus, self._scratch = programs, corpus, scratch

    def _punchcut(self, source: Path, options: str = "") -> Command:
        return [self._programs / "punchcut", "build", source, *options.split()]

    def _fontc(self, source: Path) -> Command:
        return [tool("fontc"), "--log", "error", source]

    def _designspace(self, family: str) -> Path:
        folder = self._scratch / family
        if not folder.exists():
            command: Command = [tool("glyphs2ufo"), self._corpus / FAMILIES[family], "-m", folder]
            subprocess.run(command, check=True, capture_output=True)
            drop_fixed_axes(next(folder.glob("*.designspace")))
        return next(folder.glob("*.designspace"))

    def variable(self) -> None:
        table("Variable TTF", "punchcut", "fontc", "Share of fontc's time")
        sources, shares = [], []
        for family, path in FAMILIES.items():
            sources += [(family, self._corpus / path), (family, self._designspace(family))]
        sources += [(family, families() / path) for family, path in MORE_FAMILIES.items()]
        for family, source in sources:
            commands = [(self._punchcut(source), RUNS), (self._fontc(source), RUNS)]
            ours, theirs = compare(commands, self._scratch)
            shares.append(ours.seconds / theirs.seconds)
            row(f"{family}, `{source.suffix}`", ours, theirs, f"{shares[-1]:.2f}")
        row("Geometric mean", "", "", f"{geometric_mean(shares):.2f}")
        # fontc does not build masters whose feature code differs.
        (ours,) = compare([(self._punchcut(self._corpus / SOURCE_SANS), RUNS)], self._scratch)
        row("Source Sans, `.designspace`", ours, "fails", "")

    def fontmake(self) -> None:
        table("From Oswald", "punchcut", "fontmake", "Times as fast")
        glyphs, pathops = self._corpus / FAMILIES["Oswald"], "--overlaps-backend pathops"
        for work, source, options, their_options in [
            ("Variable TTF, from `.designspace`", self._designspace("Oswald"), "", "-o variable"),
            ("Six static TTFs", glyphs, "--static", f"-i -o ttf {pathops}"),
            ("Six static OTFs", glyphs, "--static --format otf", f"-i -o otf {pathops}"),
            ("CFF2", glyphs, "--format otf", "-o variable-cff2"),
        ]:
            fontmake: Command = [tool("fontmake"), source, *their_options.split()]
            commands = [(self._punchcut(source, options), RUNS), (fontmake, FONTMAKE_RUNS)]
            ours, theirs = compare(commands, self._scratch)
            row(work, ours, theirs, f"{theirs.seconds / ours.seconds:.0f}")

    def ttx(self) -> None:
        table("Noto Sans Devanagari", "punchcut", "fontTools", "Times as fast")
        source, folder = self._corpus / FAMILIES["Noto Sans Devanagari"], self._scratch / "ttx"
        build: Command = [tool("fontmake"), source, "-o", "variable", "--output-dir", folder]
        subprocess.run(build, cwd=self._scratch, check=True, capture_output=True)
        (font,) = folder.iterdir()
        subprocess.run([tool("ttx"), "-q", font], check=True)
        program = self._programs / "punchcut"
        instancer: Command = [tool("fonttools"), "varLib.instancer"]
        cases: list[tuple[str, Command, Command]] = [
            (work, [program, "ttx", "-o", "out", file], [tool("ttx"), "-o", "out", file])
            for work, file in [("Dump", font), ("Compile", font.with_suffix(".ttx"))]
        ]
        at = ["wght=650", "wdth=80"]
        cut: Command = [program, "instance", font, "--at", ",".join(at)]
        cases.append(("Instance", cut, [*instancer, font, *at, "-o", "out"]))
        for work, command, their_command in cases:
            ours, theirs = compare([(command, RUNS), (their_command, 5)], self._scratch)
            row(work, ours, theirs, f"{theirs.seconds / ours.seconds:.0f}")

    def load(self) -> None:
        table("Load Source Sans ExtraLight whole", "Cost", "punchcut's time as a share")
        program, source = self._programs / "load-benchmark", self._corpus / EXTRA_LIGHT
        ways = {"punchcut": "punchcut", "norad": "norad with rayon", "files": "Only read the files"}
        costs = compare([([program, way, source], 3 * RUNS) for way in ways], self._scratch)
        for label, cost in zip(ways.values(), costs, strict=True):
            row(label, cost, f"{costs[0].seconds / cost.seconds:.2f}")

    def watch(self) -> None:
        table("Rebuild Oswald after one point moves", "punchcut", "Full fontc run", "Share")
        glyphs = Path(shutil.copy(self._corpus / FAMILIES["Oswald"], self._scratch))
        glyphs.chmod(0o644)
        designspace = self._designspace("Oswald")
        glif = min(designspace.parent.glob("*.ufo/glyphs/O_.glif"))
        for source, file, before_number in [
            (designspace, glif, r'<point x="'),
            (glyphs, glyphs, r'(?s)glyphname = O;.*?\nlayerId = .*?nodes = \(\n["(]'),
        ]:
            (fontc,) = compare([(self._fontc(source), RUNS)], self._scratch)
            seconds = self._rebuild_time(source, file, before_number)
            times = (f"{value * 1000:.0f} ms" for value in (seconds, fontc.seconds))
            row(f"`{source.suffix}`", *times, f"{seconds / fontc.seconds:.2f}")

    def _rebuild_time(self, source: Path, file: Path, before_number: str) -> float:
        """From a save to the line that says that the font is written."""
        text, times = file.read_text(), []
        number = re.search(before_number + r"(-?\d+)", text)
        assert number, f"there is no point to move in {file}"
        command, font = self._punchcut(source, "--watch"), b""
        with tempfile.TemporaryDirectory() as folder:
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen(command, cwd=folder, text=True, **pipes)  # type: ignore[call-overload]
            process.stdout.readline()
            for step in range(3, 6 * RUNS, 3):
                moved = f"{text[: number.start(1)]}{int(number[1]) + step}{text[number.end(1) :]}"
                file.with_suffix(".new").write_text(moved)
                time.sleep(0.1)
                start = time.perf_counter()
                file.with_suffix(".new").replace(file)
                line = process.stdout.readline()
                times.append(time.perf_counter() - start)
                earlier, font = font, next(Path(folder).glob("fonts/*")).read_bytes()
                assert "built" in line and font != earlier, line
            process.kill()
            process.wait()
        file.write_text(text)
        return median(times)

    def history(self) -> None:
        table("1,000 commits of Oswald", "`log --glyphs H`", "`git log -p`", "Share")
        source = write_history(self._corpus / FAMILIES["Oswald"], self._scratch / "history", 1000)
        ours: Command = [self._programs / "punchcut", "log", source, "--glyphs", "H"]
        git: Command = ["git", "-C", source.parent, "log", "-p", "--", source.name]
        costs = compare([(ours, 7), (git, 7)], self._scratch)
        times = (f"{cost.seconds:.1f} s" for cost in costs)
        row("Packed repository", *times, f"{costs[0].seconds / costs[1].seconds:.2f}")

    def scale(self) -> None:
        table("Four generated masters", "punchcut", "Time against the first", "Memory")
        sizes = [(6_000, 0), (60_000, 0), (6_000, 200_000)]
        # Memory that this process took would count towards each program that it starts.
        with ProcessPoolExecutor() as pool:
            jobs = [pool.submit(write_family, self._scratch / str(size), *size) for size in sizes]
        costs = compare([(self._punchcut(job.result()), 7) for job in jobs], self._scratch)
        for (glyphs, pairs), cost in zip(sizes, costs, strict=True):
            ratios = (cost.seconds / costs[0].seconds, cost.mebibytes / costs[0].mebibytes)
            row(f"{glyphs:,} glyphs, {pairs:,} pairs", cost, *(f"{ratio:.1f}" for ratio in ratios))


if __name__ == "__main__":
    tables = [name for name in vars(Benchmark) if not name.startswith("_")]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=tables, default=tables)
    parser.add_argument("--programs", type=Path, default=Path("target/release"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        corpus = families() / "corpus"
        benchmark = Benchmark(arguments.programs.resolve(), corpus, Path(scratch))
        for name in arguments.only:
            getattr(benchmark, name)()
