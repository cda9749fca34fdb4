"""Builds the package as maturin does, and puts the native `punchcut` program into the wheel.

A script that starts Python first would take longer to start than a small family takes to build.
Editable installs keep such a script, and so does a machine whose Rust is not on the PATH.
"""

import base64
import hashlib
import json
import shutil
import subprocess
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import maturin
from maturin import (
    build_editable,
    build_sdist,
    get_requires_for_build_editable,
    get_requires_for_build_sdist,
    get_requires_for_build_wheel,
)

__all__ = [
    "build_editable",
    "build_sdist",
    "build_wheel",
    "get_requires_for_build_editable",
    "get_requires_for_build_sdist",
    "get_requires_for_build_wheel",
]

EXECUTABLE_FILE = 0o100755


def build_wheel(
    wheel_directory: str,
    config_settings: Mapping[str, Any] | None = None,
    metadata_directory: str | None = None,
) -> str:
    name: str = maturin.build_wheel(wheel_directory, config_settings, metadata_directory)
    if shutil.which("cargo"):
        replace_script(Path(wheel_directory, name), build_program())
    return name


def build_program() -> Path:
    # With both packages named, Cargo chooses the features that it has just compiled.
    command = ["cargo", "build", "--release", "--locked", "--bin", "punchcut"]
    command += ["-p", "punchcut", "-p", "punchcut-python"]
    command += ["--message-format", "json-render-diagnostics"]
    for line in subprocess.check_output(command).splitlines():
        if program := json.loads(line).get("executable"):
            return Path(program)
    raise RuntimeError("Cargo built no punchcut program")


def record_line(name: str, data: bytes) -> str:
    """https://packaging.python.org/en/latest/specifications/binary-distribution-format/"""
    digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
    return f"{name},sha256={digest},{len(data)}\n"


def replace_script(wheel: Path, program: Path) -> None:
    with zipfile.ZipFile(wheel) as archive:
        files = {entry: archive.read(entry) for entry in archive.infolist()}
    (record,) = (entry for entry in files if entry.filename.endswith(".dist-info/RECORD"))
    stem = record.filename.removesuffix(".dist-info/RECORD")
    script = zipfile.ZipInfo(f"{stem}.data/scripts/{program.name}", record.date_time)
    script.create_system = 3  # Unix, whose permissions the next line holds.
    script.external_attr = EXECUTABLE_FILE << 16
    files = {script: program.read_bytes(), **files}

    lines = ""
    with zipfile.ZipFile(wheel, "w") as archive:
        for entry, data in files.items():
            if entry.filename not in (record.filename, f"{stem}.dist-info/entry_points.txt"):
                archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
                lines += record_line(entry.filename, data)
        archive.writestr(record, f"{lines}{record.filename},,\n", zipfile.ZIP_DEFLATED)
