"""Builds the Windows download: Python, easplan and its libraries in one zip."""

import argparse
import compileall
import hashlib
import io
import shutil
import subprocess
import sys
import tempfile
import urllib.request
import zipfile
from collections.abc import Iterable
from http.client import HTTPException
from importlib.metadata import Distribution, distributions
from pathlib import Path
from py_compile import PycInvalidationMode

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

HERE = Path(__file__).resolve().parent

PYTHON = "3.11"
PYTHON_URL = "https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip"
# As three unrelated projects record it. It has not been compared with python.org's own file.
PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"
_STANDARD_LIBRARY = "python311.zip"
_SEARCH_PATH = "python311._pth"

_LAUNCHER = "distlib>=0.3.9,<0.5"  # holds the small program that pip makes commands from
_WINDOWS = {
    "os_name": "nt",
    "sys_platform": "win32",
    "platform_system": "Windows",
    "platform_machine": "AMD64",
}
_LICENSE_NAMES = ("licen", "copying", "notice")


class BuildError(Exception):
    """The message says what to do."""


def build(python_zip: Path | None, target: Path) -> None:
    """With no ``python_zip``, Python is downloaded."""
    if not sys.version.startswith(f"{PYTHON}."):
        raise BuildError(
            f"the download is compiled for Python {PYTHON}, which must also build it. "
            f'Remove .venv, and run "make windows PYTHON=python{PYTHON}".'
        )
    python = python_zip.read_bytes() if python_zip else download(PYTHON_URL, PYTHON_SHA256)
    with tempfile.TemporaryDirectory() as scratch:
        top, launcher = Path(scratch, "top"), Path(scratch, "launcher")
        program = top / "program"
        libraries = program / "site-packages"
        unpack_python(python, program)
        install_easplan(libraries)
        _install([_LAUNCHER], launcher)
        _write_command(launcher / "distlib" / "t64.exe", top / "bin" / "easplan.exe")
        shutil.copy(HERE / "start.py", program)
        for file in (HERE / "download").iterdir():
            _write_for_windows(top / file.name, file.read_text("ascii"))
        parts = distributions(path=[str(libraries), str(launcher)])
        _write_for_windows(top / "Licenses.txt", licenses(program / "LICENSE.txt", parts))
        _compile(libraries)
        _pack(top, target)


def download(url: str, sha256: str) -> bytes:
    advice = 'Get the file yourself, and run "make windows PYTHON_ZIP=FILE".'
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            data: bytes = response.read()
    except (OSError, HTTPException) as error:
        raise BuildError(f"{url} cannot be downloaded ({error}). {advice}") from None
    if hashlib.sha256(data).hexdigest() != sha256:
        raise BuildError(f"{url} did not have the expected checksum. {advice}")
    return data


def unpack_python(data: bytes, program: Path) -> None:
    wrong = BuildError(f"that is not the embeddable zip of Python {PYTHON} for 64-bit Windows.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            needed = {"python.exe", "pythonw.exe", "LICENSE.txt", _STANDARD_LIBRARY}
            if not needed <= set(archive.namelist()) or not _is_amd64(archive.read("python.exe")):
                raise wrong
            archive.extractall(program)
    except zipfile.BadZipFile:
        raise wrong from None
    # With this file, Python ignores any other Python on the computer, and its settings.
    _write_for_windows(program / _SEARCH_PATH, f"{_STANDARD_LIBRARY}\n.\nsite-packages\n")


def _is_amd64(program: bytes) -> bool:
    """The file's header names its processor right after its signature."""
    return b"PE\0\0\x64\x86" in program[:1024]


def install_easplan(libraries: Path) -> None:
    """pip picks requirements for the system it runs on, so those for Windows are added after."""
    wanted = [f"{HERE.parent}[pdf]"]
    _install(wanted, libraries)
    while missing := missing_on_windows(libraries, Requirement("easplan[pdf]")):
        if set(missing) <= set(wanted):
            raise BuildError(f"pip did not install {', '.join(missing)}.")
        wanted += missing
        _install(missing, libraries, "--no-deps")
    shutil.rmtree(libraries / "bin", ignore_errors=True)  # commands for this system
    for record in libraries.glob("*.dist-info/direct_url.json"):  # names this checkout
        record.unlink()


def missing_on_windows(libraries: Path, root: Requirement) -> list[str]:
    installed = {canonicalize_name(one.name): one for one in distributions(path=[str(libraries)])}
    missing, seen, waiting = set(), set(), [root]
    while waiting:
        wanted = waiting.pop()
        if wanted in seen:
            continue
        seen.add(wanted)
        library = installed.get(canonicalize_name(wanted.name))
        if library is None:
            missing.add(f"{wanted.name}{wanted.specifier}")
        else:
            requirements = map(Requirement, library.requires or [])
            waiting += [one for one in requirements if _applies(one, wanted.extras)]
    return sorted(missing)


def _applies(requirement: Requirement, extras: set[str]) -> bool:
    if requirement.marker is None:
        return True
    return any(requirement.marker.evaluate({**_WINDOWS, "extra": one}) for one in {"", *extras})


def _install(requirements: list[str], folder: Path, *options: str) -> None:
    command = [sys.executable, "-m", "pip", "install", "--quiet", "--target", str(folder)]
    command += ["--platform", "win_amd64", "--python-version", PYTHON, "--only-binary", ":all:"]
    command += ["--no-compile", "--no-warn-conflicts", "--disable-pip-version-check", *options]
    if subprocess.run([*command, *requirements]).returncode:
        raise BuildError(f"pip could not install {', '.join(requirements)} for Windows.")


def _write_command(launcher: Path, command: Path) -> None:
    """The launcher, then the Python that it is to start, then a zip for that Python to run."""
    script = io.BytesIO()
    with zipfile.ZipFile(script, "w") as archive:
        archive.writestr("__main__.py", "from scheduler.cli.main import start\n\nstart()\n")
    python = b"#!<launcher_dir>\\..\\program\\python.exe\r\n"
    command.parent.mkdir()
    command.write_bytes(launcher.read_bytes() + python + script.getvalue())


def licenses(pythons: Path, parts: Iterable[Distribution]) -> str:
    sections = {"Python": pythons.read_text("utf-8", "replace")}
    for part in sorted(parts, key=lambda one: one.name.lower()):
        if part.name != "easplan":
            sections[f"{part.name} {part.version}"] = _license_of(part)
    lines = ["easplan comes with these programs and libraries. Their licenses follow.", ""]
    lines += [f"  {name}" for name in sections]
    for name, text in sections.items():
        lines += ["", "=" * 79, name, "=" * 79, "", text.strip()]
    return "\n".join(lines) + "\n"


def _license_of(part: Distribution) -> str:
    """Its license files. A few libraries come with none, and only name their license."""
    texts = [
        f"--- {file} ---\n\n{file.read_binary().decode(errors='replace')}"
        for file in part.files or []
        if any(name.lower().startswith(_LICENSE_NAMES) for name in file.parts)
        and file.suffix != ".py"
    ]
    if texts:
        return "\n\n".join(texts)
    named = _fields(part, "License-Expression", "License")
    named += [one for one in _fields(part, "Classifier") if one.startswith("License ::")]
    if not named:
        raise BuildError(f"{part.name} names no license, so it cannot be passed on.")
    origin = _fields(part, "Author", "Author-email", "Home-page", "Project-URL")
    return "\n".join(["It comes with no license file. It gives these facts:", *named, *origin])


def _fields(part: Distribution, *names: str) -> list[str]:
    return [value for name in names for value in part.metadata.get_all(name) or []]


def _write_for_windows(path: Path, text: str) -> None:
    path.write_text(text.replace("\r\n", "\n"), "utf-8", newline="\r\n")


def _compile(libraries: Path) -> None:
    """Unpacking a zip changes the files' times, so the compiled files must not go by those."""
    compiled = compileall.compile_dir(
        libraries,
        quiet=1,
        workers=0,
        stripdir=str(libraries.parent),
        invalidation_mode=PycInvalidationMode.UNCHECKED_HASH,
    )
    if not compiled:
        raise BuildError("a library could not be compiled. See above.")


def _pack(top: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    draft = target.with_suffix(".part")
    with zipfile.ZipFile(draft, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        for path in sorted(top.rglob("*")):
            if path.is_file():
                archive.write(path, path.relative_to(top))
    draft.replace(target)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("target", type=Path, help="the zip to write")
    parser.add_argument("--python-zip", type=Path, help="an embeddable zip; else it is downloaded")
    arguments = parser.parse_args()
    try:
        build(arguments.python_zip, arguments.target)
    except (BuildError, OSError) as error:
        sys.exit(f"make windows: {error}")
    print(f"Wrote {arguments.target} ({arguments.target.stat().st_size // 1_000_000} MB)")


if __name__ == "__main__":
    main()
