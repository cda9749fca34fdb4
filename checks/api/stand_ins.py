"""Make imports of other font libraries give punchcut's modules, as a changed import line would.

This is also a pytest plugin. The variable `PUNCHCUT_STANDS_IN` lists the packages to replace, and
the outcome of each test goes as JSON to the file that `PUNCHCUT_OUTCOMES` names.
"""

import importlib
import importlib.util
import inspect
import json
import os
import re
import shutil
import sys
from collections.abc import Iterator, Sequence
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

import pytest

STAND_INS = {
    "defcon": "punchcut.defcon",
    "ufoLib2": "punchcut.objects",
    "fontTools.ufoLib": "punchcut.ufolib",
    "fontTools.designspaceLib": "punchcut.designspace",
    "fontTools.cu2qu": "punchcut.cu2qu",
    "fontTools.varLib.models": "punchcut.models",
}
PRIVATE_NAME = re.compile(r"\b_[A-Za-z]\w*")


class Alias(ModuleType):
    """One of punchcut's modules under another library's name."""

    def __init__(self, name: str, target: ModuleType) -> None:
        super().__init__(name)
        super().__setattr__("_target", target)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """pytest looks here for the value to put back after it has patched one."""
        return dict(vars(self._target))

    def __getattr__(self, name: str) -> Any:
        try:
            return getattr(self._target, name)
        except AttributeError:
            # A file of tests may import a private name that only a few of them use.
            if re.fullmatch(r"_[A-Za-z]\w*", name):
                return object()
            raise

    def __delattr__(self, name: str) -> None:
        delattr(self._target, name)

    def __setattr__(self, name: str, value: Any) -> None:
        is_for_importing = name.startswith("__") or isinstance(value, ModuleType)
        if is_for_importing:
            super().__setattr__(name, value)
        else:
            setattr(self._target, name, value)


class Redirection:
    """An importer that never lets the real packages load, so that no test can fall back on them."""

    def __init__(self, packages: Sequence[str]) -> None:
        self.packages = packages

    def stand_in(self, name: str) -> str | None:
        # defcon keeps its tests inside the package. They are found in the temporary folder.
        if name.startswith("defcon.test"):
            return None
        for package in self.packages:
            if name == package or name.startswith(f"{package}."):
                rest = name.removeprefix(package)
                return STAND_INS[package] + rest.replace(".objects.", ".", package == "ufoLib2")
        return None

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if self.stand_in(name) is None:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        alias = Alias(spec.name, importlib.import_module(self.stand_in(spec.name) or ""))
        alias.__path__ = [str(Path.cwd() / "defcon")] if spec.name == "defcon" else []
        return alias

    def exec_module(self, module: ModuleType) -> None:
        """The stand-in has run already."""


def redirect(packages: Sequence[str]) -> None:
    """From now on, importing any of `packages` gives its stand-in."""
    loaded = [package for package in packages if package in sys.modules]
    if loaded:
        raise RuntimeError(f"{loaded} were imported before they could be replaced")
    sys.meta_path.insert(0, Redirection(packages))
    if "fontTools.varLib.models" in packages:
        # The package around it is a compiler that needs the real module, so it is left empty.
        spec = importlib.util.find_spec("fontTools.varLib")
        assert spec, "fontTools is not installed"
        sys.modules[spec.name] = importlib.util.module_from_spec(spec)


class Outcomes:
    """Records for each test its outcome, and whether any of punchcut's code ran in it."""

    def __init__(self) -> None:
        self.tests: dict[str, dict[str, Any]] = {}
        self.has_run_punchcut = False

    def watch(self, frame: FrameType, event: str, argument: Any) -> None:
        if frame.f_globals.get("__name__", "").startswith("punchcut"):
            self.has_run_punchcut = True
            sys.setprofile(None)

    @pytest.hookimpl(hookwrapper=True)
    def pytest_runtest_protocol(self, item: Any) -> Iterator[None]:
        # Decorators are left out, since their tables of cases are shared by many tests.
        body = inspect.getsource(item.function).partition("def ")[2].partition("\n")[2]
        test = {"outcome": "passed", "private": bool(PRIVATE_NAME.search(body))}
        self.tests[item.nodeid] = test
        self.has_run_punchcut = False
        sys.setprofile(self.watch)
        yield
        sys.setprofile(None)
        test["reached"] = self.has_run_punchcut
        # One of defcon's tests that fails leaves its copy of a font, and later ones trip over it.
        for copy in Path("defcon/test/testdata").glob("*Copy.ufo*"):
            shutil.rmtree(copy) if copy.is_dir() else copy.unlink()

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        test = self.tests[report.nodeid]
        if not report.passed and test["outcome"] != "failed":
            test["outcome"] = report.outcome

    def pytest_sessionfinish(self) -> None:
        Path(os.environ["PUNCHCUT_OUTCOMES"]).write_text(json.dumps(self.tests))


def pytest_configure(config: pytest.Config) -> None:
    config.pluginmanager.register(Outcomes())


redirect(os.environ.get("PUNCHCUT_STANDS_IN", "").split())
