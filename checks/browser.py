"""Runs pages in headless Chromium."""

import html
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

REPORT = """<script>(async () => { %s })().catch((error) => ({ error: String(error) })).then(
  (value) => (document.body.textContent = "result=" + JSON.stringify(value) + "=end"))</script>"""


def chromium(page: Path, *options: str) -> str:
    """What Chromium prints for a page."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    if browser is None:
        sys.exit("this check needs Chromium on the PATH")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as profile:
        command = [browser, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
        command += ["--disable-background-networking", "--disable-component-update"]
        command += ["--disable-sync", f"--user-data-dir={profile}", *options]
        if hasattr(os, "geteuid") and os.geteuid() == 0:
            command.append("--no-sandbox")
        command.append(page.resolve().as_uri())
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    return done.stdout + done.stderr


def evaluate(page: str, script: str) -> Any:
    """What the body of an asynchronous function returns when it runs at the end of a page."""
    with tempfile.TemporaryDirectory() as work:
        file = Path(work, "page.html")
        file.write_text(page + REPORT % script)
        printed = chromium(file, "--dump-dom", "--virtual-time-budget=5000")
    found = re.search(r"<body[^>]*>result=(.*?)=end", printed)
    assert found, f"Chromium gave no result: {printed[-500:]}"
    return json.loads(html.unescape(found[1]))
