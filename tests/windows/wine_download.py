"""What is in the zip. Some of this is for what Wine supplies, and a new Windows does not."""

import re
import subprocess
import tomllib
import zipfile
from importlib.metadata import distributions
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.windows.wine import DOWNLOAD

PROJECT = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]

# Not msvcp140.dll, for one: that comes only with other programs.
PARTS_OF_WINDOWS = {
    *(
        "advapi32",
        "bcrypt",
        "bcryptprimitives",
        "cabinet",
        "combase",
        "crypt32",
        "gdi32",
        "iphlpapi",
    ),
    *("kernel32", "msi", "msvcrt", "ntdll", "ole32", "oleaut32", "rpcrt4", "secur32", "shell32"),
    *("psapi", "shlwapi", "user32", "userenv", "version", "winmm", "ws2_32"),
}


@pytest.fixture(scope="module")
def names():
    with zipfile.ZipFile(DOWNLOAD) as archive:
        return archive.namelist()


def test_the_top_holds_little(names):
    top = {"Start easplan.cmd", "Command prompt.cmd", "README.txt", "Licenses.txt"}
    assert {name.split("/")[0] for name in names} == top | {"bin", "program"}


def test_nothing_is_for_linux_or_for_wine(names):
    assert [name for name in names if name.endswith(".so") or "bcryptprim" in name] == []


def test_explorer_can_unpack_every_name(names):
    """It stops at 260 characters, which leaves 120 for the folder that a person chooses."""
    assert [name for name in names if len(name) > 140] == []
    assert len({name.lower() for name in names}) == len(names)
    reserved = re.compile(r'(?i)(^|/)(con|prn|aux|nul|com\d|lpt\d)([./]|$)|[<>:"|?*\\]')
    assert [name for name in names if reserved.search(name)] == []


def test_every_library_is_there_with_its_license(windows):
    libraries = distributions(path=[str(windows.python.parent / "site-packages")])
    versions = {one.name: one.version for one in libraries if one.name != "easplan"}
    declared = PROJECT["dependencies"] + PROJECT["optional-dependencies"]["pdf"]
    wanted = {canonicalize_name(Requirement(one).name) for one in declared}
    assert wanted <= set(map(canonicalize_name, versions))
    text = (windows.unpacked / "Licenses.txt").read_text("utf-8")
    assert "PYTHON SOFTWARE FOUNDATION LICENSE" in text and "\ndistlib " in text
    assert "Mozilla Public" in text and "Permission is hereby granted" in text
    for name, version in versions.items():
        assert f"=\n{name} {version}\n=" in text


def test_every_dll_that_is_needed_comes_with_it_or_with_windows(windows):
    files = [one for one in windows.unpacked.rglob("*") if one.suffix in (".exe", ".dll", ".pyd")]
    listing = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", *files], text=True)
    needed = {name.lower() for name in re.findall(r"(?i)DLL Name: (\S+)\.dll", listing)}
    needed = {name for name in needed if not name.startswith("api-ms-win-")}
    assert "python311" in needed
    assert needed - {one.stem.lower() for one in files} - PARTS_OF_WINDOWS == set()


def test_every_module_loads_and_none_is_compiled_again(windows):
    script = """if True:
        import importlib, pkgutil, scheduler, sys
        compiled = []
        sys.addaudithook(lambda event, values: event == "compile" and compiled.append(values[1]))
        for module in pkgutil.walk_packages(scheduler.__path__, "scheduler."):
            if module.name != "scheduler.__main__":
                importlib.import_module(module.name)
        import apprise, bs4, docx, httpx, pdfplumber, ssl, typst, us, xlrd, zipcodes
        print([name for name in compiled if str(name).endswith(".py")])
    """
    assert windows.run(windows.python, "-c", script) == (0, "[]\n")
