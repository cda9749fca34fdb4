"""The command line of `cu2qu`."""

from __future__ import annotations

import argparse
import logging
import os
import sys
from collections.abc import Sequence

import punchcut
from punchcut.cu2qu.ufo import fonts_to_quadratic
from punchcut.errors import Error
from punchcut.objects import Font


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m punchcut.cu2qu", description="Converts the cubic curves of UFOs to quadratic."
    )
    add = parser.add_argument
    add("inputs", nargs="+", metavar="INPUT", help="a UFO; without -o or -d it is changed in place")
    add("--version", action="version", version=punchcut.__version__)
    add("-v", "--verbose", action="count", default=0, help="count the splines by their length")
    add("-e", "--conversion-error", type=float, metavar="EMS", help="the tolerance (0.001)")
    add("-m", "--mixed", action="store_true", help="keep curves that need several quadratic ones")
    add("--keep-direction", action="store_true", help="do not reverse the contours")
    add("-i", "--interpolatable", action="store_true", help="convert the inputs to match")
    add("-j", "--jobs", type=int, nargs="?", metavar="N", help="has no effect: all cores are used")
    output = parser.add_mutually_exclusive_group()
    output.add_argument("-o", "--output-file", metavar="UFO", help="where to save the one input")
    output.add_argument("-d", "--output-dir", metavar="FOLDER", help="where to save the inputs")
    return parser


def _targets(options: argparse.Namespace) -> list[str | None]:
    if options.output_dir is None:
        return [options.output_file] * len(options.inputs)
    names = [os.path.basename(os.path.normpath(path)) for path in options.inputs]
    return [os.path.join(options.output_dir, name) for name in names]


def _main(args: Sequence[str] | None = None) -> None:
    parser = _parser()
    options = parser.parse_args(args)
    targets = _targets(options)
    if targets[0] is not None and len(set(targets)) < len(targets):
        parser.error("several inputs would be saved under one name")
    logging.basicConfig(level=logging.INFO if options.verbose else logging.WARNING)
    fonts = [Font.open(path) for path in options.inputs]
    for group in [fonts] if options.interpolatable else [[font] for font in fonts]:
        fonts_to_quadratic(
            group,
            max_err_em=options.conversion_error,
            reverse_direction=not options.keep_direction,
            dump_stats=options.verbose > 0,
            all_quadratic=not options.mixed,
        )
    for font, target in zip(fonts, targets, strict=True):
        font.save(target, overwrite=target is not None)


def main(args: Sequence[str] | None = None) -> int:
    """Runs a command line, and returns its exit status."""
    try:
        _main(args)
    except (Error, ValueError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return 0
