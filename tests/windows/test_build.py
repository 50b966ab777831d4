"""The parts of the Windows build that need no Wine and no package registry."""

import io
import threading
import zipfile
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler
from importlib.metadata import distributions

import pytest
from packaging.requirements import Requirement

from windows.build import BuildError, download, licenses, missing_on_windows, unpack_python

SHA256_OF_ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # FIPS 180-2


@pytest.fixture
def server(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def test_a_download_is_used_only_with_the_right_checksum(server, tmp_path):
    (tmp_path / "right.zip").write_bytes(b"abc")
    (tmp_path / "wrong.zip").write_bytes(b"abd")
    assert download(f"{server}/right.zip", SHA256_OF_ABC) == b"abc"
    with pytest.raises(BuildError, match=r"checksum.*PYTHON_ZIP="):
        download(f"{server}/wrong.zip", SHA256_OF_ABC)
    with pytest.raises(BuildError, match=r"cannot be downloaded.*PYTHON_ZIP="):
        download(f"{server}/gone.zip", SHA256_OF_ABC)


def python_zip(library="python311.zip", processor=b"\x64\x86"):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name in ("python.exe", "pythonw.exe", "LICENSE.txt", library):
            archive.writestr(name, b"MZ..PE\0\0" + processor)
    return data.getvalue()


@pytest.mark.parametrize(
    "wrong",
    [b"<html>", python_zip(library="python312.zip"), python_zip(processor=b"\x4c\x01")],
    ids=["not a zip", "3.12", "32-bit"],
)
def test_the_wrong_python_is_refused(tmp_path, wrong):
    with pytest.raises(BuildError, match=r"not the embeddable zip of Python 3\.11"):
        unpack_python(wrong, tmp_path)
    assert list(tmp_path.iterdir()) == []
    unpack_python(python_zip(), tmp_path)
    assert "site-packages" in (tmp_path / "python311._pth").read_text()


def install(folder, name, *fields):
    info = folder / f"{name}-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("\n".join([f"Name: {name}", "Version: 1", *fields]))


def test_what_only_windows_needs_is_found(tmp_path):
    install(
        tmp_path,
        "app",
        "Requires-Dist: Some.Lib[fast]",
        "Requires-Dist: typesetter; extra == 'pdf'",
        "Requires-Dist: tester; extra == 'dev'",
    )
    install(
        tmp_path,
        "some_lib",
        "Requires-Dist: app",
        "Requires-Dist: colors>=2; platform_system == 'Windows'",
        "Requires-Dist: loop; sys_platform == 'win32' and extra == 'fast'",
        "Requires-Dist: terminals; os_name == 'posix'",
    )
    missing = missing_on_windows(tmp_path, Requirement("app[pdf]"))
    assert missing == ["colors>=2", "loop", "typesetter"]


def test_a_library_that_names_no_license_stops_the_build(tmp_path):
    (pythons := tmp_path / "LICENSE.txt").write_text("Python's terms")
    install(tmp_path, "named", "License: BSD")
    assert "\nBSD\n" in licenses(pythons, distributions(path=[str(tmp_path)]))
    install(tmp_path, "silent")
    with pytest.raises(BuildError, match="silent names no license"):
        licenses(pythons, distributions(path=[str(tmp_path)]))
